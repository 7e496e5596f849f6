"""A small circuit as plain text."""

from .circuit import Circuit, Gate
from .layout import lay_out

_MOST_ROWS, _MOST_COLUMNS = 16, 110

_MARKS = {
    "QInit0": "|0>",
    "QInit1": "|1>",
    "CInit0": "0",
    "CInit1": "1",
    "QDiscard": "|",
    "CDiscard": "|",
}
_MARKS |= {"Hadamard": "H", "PauliY": "Y", "T": "T", "Meas": "M"}
_MARKS |= dict.fromkeys(["PauliX", "CNot", "CCNot", "Toffoli", "MCNot"], "X")
_MARKS |= dict.fromkeys(["PauliZ", "CZ", "CCZ"], "Z")


def _mark(gate: Gate) -> str:
    if not gate.angle:
        return _MARKS[gate.name]
    return gate.name.removeprefix("C").replace("inv", "-").replace("Phase", "P") + "/".join(
        map(str, gate.angle)
    )


def draw(circuit: Circuit) -> str | None:
    """None if it would not fit. `*` is a control, `=` a bit, and `|` at a wire's end a discard."""
    if len(circuit.operations) > _MOST_ROWS * _MOST_COLUMNS:
        return None
    layout = lay_out(circuit, reuse=True)
    places = [(kind, at) for kind in "QB" for at in range(layout.sizes[kind])]
    if not 0 < len(places) <= _MOST_ROWS:
        return None
    row_of = {label: 2 * places.index(place) for label, place in layout.places.items()}
    rows = [""] * (2 * len(places) - 1)
    fill = [" "] * len(rows)
    for label, kind in circuit.inputs.items():
        fill[row_of[label]] = "-" if kind == "Q" else "="
    for gate, inputs, outputs in circuit.operations:
        marks = {row_of[label]: "*" for label in inputs[:-1]}
        marks |= {row_of[label]: "v" for label in outputs if gate.name == "Meas"}
        marks[row_of[(inputs or outputs)[-1]]] = _mark(gate)
        crossed = range(min(marks), max(marks) + 1)
        start, width = max(len(rows[row]) for row in crossed) + 1, len(_mark(gate))
        for row in crossed:
            rows[row] = rows[row].ljust(start, fill[row]) + marks.get(row, "|").ljust(
                width, fill[row]
            )
        for label in inputs:
            fill[row_of[label]] = " "
        for label, kind in zip(outputs, gate.kinds[1], strict=True):
            fill[row_of[label]] = "-" if kind == "Q" else "="
    end = max(map(len, rows)) + 1
    if end > _MOST_COLUMNS:
        return None
    names = [
        "" if row % 2 else f"{'qc'[places[row // 2][0] == 'B']}{places[row // 2][1]}"
        for row in range(len(rows))
    ]
    return "\n".join(
        f"{n:<4}{row.ljust(end, f)}".rstrip() for n, row, f in zip(names, rows, fill, strict=True)
    )
