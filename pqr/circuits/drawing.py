"""A small circuit as plain text."""

from pqr_kernel.types import WireKind

from .circuit import Circuit
from .gates import Action, Gate
from .layout import REGISTERS, lay_out

_MOST_ROWS, _MOST_COLUMNS = 16, 110

_LINES = {WireKind.QUBIT: "-", WireKind.BIT: "="}


def draw(circuit: Circuit) -> str | None:
    """None if it would not fit. `*` is a control, `=` a bit, and `|` at a wire's end a discard."""
    if len(circuit.operations) > _MOST_ROWS * _MOST_COLUMNS:
        return None
    layout = lay_out(circuit, reuse=True)
    places = [(kind, at) for kind in WireKind for at in range(layout.sizes[kind])]
    if not 0 < len(places) <= _MOST_ROWS:
        return None
    row_of = {label: 2 * places.index(place) for label, place in layout.places.items()}
    rows = [""] * (2 * len(places) - 1)
    fill = [" "] * len(rows)
    for label, kind in circuit.inputs.items():
        fill[row_of[label]] = _LINES[kind]
    for gate, inputs, outputs in circuit.operations:
        mark, (_, given) = _mark(gate), gate.kinds
        wires, targets = inputs or outputs, gate.row.targets
        first = gate.conditions if targets is None else len(wires) - targets
        marks = {row_of[label]: "*" if at < first else mark for at, label in enumerate(wires)}
        if gate.row.action is Action.MEASURE:
            marks[row_of[outputs[-1]]] = "v"
        if not marks:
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
    names[::2] = [f"{REGISTERS[kind]}{position}" for kind, position in places]
    return "\n".join(
        f"{n:<4}{row.ljust(end, f)}".rstrip() for n, row, f in zip(names, rows, fill, strict=True)
    )


def _mark(gate: Gate) -> str:
    backwards = "-" if gate.angle else "^-1"
    return gate.row.mark + (backwards if gate.inverted else "") + "/".join(map(str, gate.angle))
