"""The critical path of a circuit: the gates that make it as deep as it is."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from ..circuits.layout import lay_out
from ..circuits.measure import Measured

Path = list[dict[str, Any]]  # for each gate: its name, its position in the circuit, and its wires

_AT_EACH_END = 4


def critical_paths(measured: Measured, depths: Iterable[str]) -> dict[str, Path]:
    """Wires have the names that they have in the drawing."""
    operations, layout = measured.circuit.operations, lay_out(measured.circuit, reuse=True)

    def described(position: int) -> dict[str, Any]:
        gate, inputs, outputs = operations[position]
        wires = [
            layout.name(label).replace("[", "").removesuffix("]") for label in inputs or outputs
        ]
        return {"gate": gate.name, "position": position, "wires": wires}

    return {depth: [*map(described, measured.critical_path(depth))] for depth in depths}


def path_text(depth: str, path: Path) -> str:
    """A long one is given by its ends, and by how many of each gate it has."""
    steps = [_step_text(step) for step in path[: 2 * _AT_EACH_END + 1]]
    if len(path) <= len(steps):
        return f"critical path of {depth}: {' > '.join(steps)}"
    steps[_AT_EACH_END:] = ["...", *map(_step_text, path[-_AT_EACH_END:])]
    tally = ", ".join(f"{n:,} {gate}" for gate, n in Counter(s["gate"] for s in path).most_common())
    return f"critical path of {depth} ({tally}):\n  {' > '.join(steps)}"


def _step_text(step: dict[str, Any]) -> str:
    wires = step["wires"]
    return " ".join([step["gate"], *(wires if len(wires) <= 4 else [*wires[:2], "...", wires[-1]])])
