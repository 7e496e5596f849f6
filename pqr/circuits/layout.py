"""Give each wire of a circuit a place in a register."""

from dataclasses import dataclass, field
from heapq import heappop, heappush

from pqr_kernel.types import WireKind

from .circuit import Circuit
from .gates import Action

Place = tuple[WireKind, int]  # the register, and the position in it
REGISTERS = {WireKind.QUBIT: "q", WireKind.BIT: "c"}


@dataclass
class Layout:
    places: dict[int, Place] = field(default_factory=dict)
    sizes: dict[WireKind, int] = field(default_factory=lambda: dict.fromkeys(WireKind, 0))
    reused: set[int] = field(default_factory=set)  # labels whose place an earlier wire left unknown

    def name(self, label: int) -> str:
        kind, position = self.places[label]
        return f"{REGISTERS[kind]}[{position}]"


def lay_out(circuit: Circuit, reuse: bool) -> Layout:
    layout = Layout()
    free: dict[WireKind, list[int]] = {kind: [] for kind in WireKind}
    unknown: set[Place] = set()  # a qubit that was terminated is left at 0

    def place(label: int, kind: WireKind) -> None:
        if reuse and free[kind]:
            layout.places[label] = kind, heappop(free[kind])
            layout.reused |= {label} if layout.places[label] in unknown else set()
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
        for kind, position in map(layout.places.__getitem__, inputs):
            heappush(free[kind], position)
            if gate.row.action is Action.TERMINATE:
                unknown.discard((kind, position))
            else:
                unknown.add((kind, position))
        for label, kind in zip(outputs, given, strict=True):
            place(label, kind)
    return layout
