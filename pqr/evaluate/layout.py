"""Give each wire of a circuit a place in a register."""

from dataclasses import dataclass, field
from heapq import heappop, heappush

from .circuit import Circuit

Place = tuple[str, int]  # the register, Q or B, and the position in it


@dataclass
class Layout:
    places: dict[int, Place] = field(default_factory=dict)
    sizes: dict[str, int] = field(default_factory=lambda: {"Q": 0, "B": 0})
    reused: set[int] = field(default_factory=set)  # labels whose place held another wire before


def lay_out(circuit: Circuit, reuse: bool) -> Layout:
    layout = Layout()
    free: dict[str, list[int]] = {"Q": [], "B": []}

    def place(label: int, kind: str) -> None:
        if reuse and free[kind]:
            layout.places[label] = kind, heappop(free[kind])
            layout.reused.add(label)
        else:
            layout.places[label] = kind, layout.sizes[kind]
            layout.sizes[kind] += 1

    for label, kind in circuit.inputs.items():
        place(label, kind)
    for gate, inputs, outputs in circuit.operations:
        taken, given = gate.kinds
        if taken == given:
            layout.places.update(
                zip(outputs, [layout.places[label] for label in inputs], strict=True)
            )
            continue
        for label in inputs:
            heappush(free[taken], layout.places[label][1])
        for label in outputs:
            place(label, given)
    return layout
