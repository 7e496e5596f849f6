"""A circuit on a grid, for a page to draw."""

from typing import NamedTuple

from pqr_kernel.types import WireKind

from .circuit import Circuit
from .drawing import marks_of, rows_of


class Placed(NamedTuple):
    """A gate, with the mark of the text drawing on each of its rows."""

    column: int
    name: str
    is_declared: bool
    marks: list[tuple[int, str]]


class Stretch(NamedTuple):
    """Of a wire, between two columns. An input starts at -1, and an output ends past the last."""

    row: int
    start: int
    end: int
    is_bit: bool


class Diagram(NamedTuple):
    rows: list[str]
    columns: int
    gates: list[Placed]
    wires: list[Stretch]


def diagram(circuit: Circuit, with_angles: bool) -> Diagram:
    rows, row_of = rows_of(circuit)
    free, gates, wires = [0] * len(rows), list[Placed](), list[Stretch]()
    alive = {label: (-1, kind is WireKind.BIT) for label, kind in circuit.inputs.items()}
    for operation in circuit.operations:
        gate, inputs, outputs = operation
        shown = gate if with_angles else gate._replace(angle=(), inverted=False)
        if not (marks := marks_of(operation._replace(gate=shown), row_of)):
            continue
        top, bottom = min(marks), max(marks) + 1
        column = max(free[top:bottom])
        free[top:bottom] = [column + 1] * (bottom - top)
        gates.append(Placed(column, gate.name, gate.declared is not None, [*marks.items()]))
        for label in inputs:
            start, is_bit = alive.pop(label)
            wires.append(Stretch(row_of[label], start, column, is_bit))
        for label, kind in zip(outputs, gate.kinds[1], strict=True):
            alive[label] = column, kind is WireKind.BIT
    end = max(free, default=0)
    wires += [Stretch(row_of[label], start, end, bit) for label, (start, bit) in alive.items()]
    return Diagram(rows, end, gates, wires)
