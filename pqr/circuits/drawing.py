"""A small circuit as plain text."""

from collections.abc import Mapping

from pqr_kernel.types import WireKind

from .circuit import Circuit, Operation
from .gates import Action, Gate
from .layout import REGISTERS, lay_out

_MOST_ROWS, _MOST_COLUMNS = 16, 110

_LINES = {WireKind.QUBIT: "-", WireKind.BIT: "="}


def draw(circuit: Circuit) -> str | None:
    """None if it would not fit. `*` is a control, `=` a bit, and `|` at a wire's end a discard."""
    if len(circuit.operations) > _MOST_ROWS * _MOST_COLUMNS:
        return None
    wire_names, wire_of = rows_of(circuit)
    if not 0 < len(wire_names) <= _MOST_ROWS:
        return None
    row_of = {label: 2 * wire for label, wire in wire_of.items()}
    rows = [""] * (2 * len(wire_names) - 1)
    fill = [" "] * len(rows)
    for label, kind in circuit.inputs.items():
        fill[row_of[label]] = _LINES[kind]
    for operation in circuit.operations:
        gate, inputs, outputs = operation
        mark, (_, given) = _mark(gate), gate.kinds
        if not (marks := marks_of(operation, row_of)):
            continue
        crossed = range(min(marks), max(marks) + 1)
        start, width = max(len(rows[row]) for row in crossed) + 1, len(mark)
        for row in crossed:
            rows[row] = rows[row].ljust(start, fill[row]) + marks.get(row, "|").ljust(
                width, fill[row]
            )
        for label in inputs:
            fill[row_of[label]] = " "
        for label, kind in zip(outputs, given, strict=True):
            fill[row_of[label]] = _LINES[kind]
    end = max(map(len, rows)) + 1
    if end > _MOST_COLUMNS:
        return None
    names = [""] * len(rows)
    names[::2] = wire_names
    return "\n".join(
        f"{n:<4}{row.ljust(end, f)}".rstrip() for n, row, f in zip(names, rows, fill, strict=True)
    )


def rows_of(circuit: Circuit) -> tuple[list[str], dict[int, int]]:
    """The name of each row, with qubits first, and the row of each label."""
    layout = lay_out(circuit, reuse=True)
    places = [(kind, at) for kind in WireKind for at in range(layout.sizes[kind])]
    rows = {place: row for row, place in enumerate(places)}
    names = [f"{REGISTERS[kind]}{position}" for kind, position in places]
    return names, {label: rows[place] for label, place in layout.places.items()}


def marks_of(operation: Operation, row_of: Mapping[int, int]) -> dict[int, str]:
    gate, inputs, outputs = operation
    wires, targets = inputs or outputs, gate.row.targets
    first = gate.conditions if targets is None else len(wires) - targets
    marks = {row_of[label]: "*" if at < first else _mark(gate) for at, label in enumerate(wires)}
    if gate.row.action is Action.MEASURE:
        marks[row_of[outputs[-1]]] = "v"
    return marks


def _mark(gate: Gate) -> str:
    backwards = "-" if gate.angle else "^-1"
    return gate.row.mark + (backwards if gate.inverted else "") + "/".join(map(str, gate.angle))
