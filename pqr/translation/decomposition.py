"""`decompose()`: a sub-circuit loses its wrapper, and a standard gate gives way to its definition."""

from dataclasses import replace

from .conditioning import EMPTY_BLOCK
from .facts import Facts
from .gates import BARRIER, MEASURE
from .state import State
from .trees import Tree, mapped
from .values import Operation

# Each gate of a definition, with the positions of its qubits. A test compares these with Qiskit's.
_WRITTEN = {
    "h x y p r u u2 u3": "u 0",
    "z s sdg t tdg rz u1": "p 0",
    "rx ry": "r 0",
    "sx": "sdg 0, h 0, sdg 0",
    "sxdg": "s 0, h 0, s 0",
    "cy": "sdg 1, cx 01, s 1",
    "cz": "h 1, cx 01, h 1",
    "ch": "s 1, h 1, t 1, cx 01, tdg 1, h 1, sdg 1",
    "cs": "t 0, cx 01, tdg 1, cx 01, t 1",
    "csdg": "tdg 0, cx 01, t 1, cx 01, tdg 1",
    "csx": "h 1, cs 01, h 1",
    "cp cu1": "p 0, cx 01, p 1, cx 01, p 1",
    "crx": "s 1, cx 01, ry 1, cx 01, ry 1, sdg 1",
    "cry": "ry 1, cx 01, ry 1, cx 01",
    "crz": "rz 1, cx 01, rz 1, cx 01",
    "cu": "p 0, p 0, p 1, cx 01, u 1, cx 01, u 1",
    "cu3": "p 0, p 1, cx 01, u 1, cx 01, u 1",
    "swap": "cx 01, cx 10, cx 01",
    "iswap": "s 0, h 0, s 1, cx 01, cx 10, h 1",
    "dcx": "cx 01, cx 10",
    "ecr": "s 0, sx 1, cx 01, x 0",
    "rxx": "h 0, h 1, cx 01, rz 1, cx 01, h 0, h 1",
    "ryy": "sxdg 0, sxdg 1, cx 01, rz 1, cx 01, sx 0, sx 1",
    "rzz": "cx 01, rz 1, cx 01",
    "rzx": "h 1, cx 01, rz 1, cx 01, h 1",
    "ccz": "h 2, ccx 012, h 2",
    "cswap": "cx 21, ccx 012, cx 21",
    "ccx": "h 2, cx 12, tdg 2, cx 02, t 2, cx 12, t 1, tdg 2, cx 02, cx 01, t 0, tdg 1, cx 01, t 2, h 2",
    "rccx": "h 2, t 2, cx 12, tdg 2, cx 02, t 2, cx 12, tdg 2, h 2",
}
DEFINITIONS = {
    name: [(part.split()[0], [*map(int, part.split()[1])]) for part in parts.split(",")]
    for names, parts in _WRITTEN.items()
    for name in names.split()
}
_ELEMENTARY = (BARRIER, MEASURE, EMPTY_BLOCK, "cx", "id", "reset", "delay")


def decomposed(state: State, body: Tree) -> Tree:
    def once(_: Facts, op: Operation) -> Tree:
        state.spend()
        if op.nesting:
            return (replace(op, nesting=op.nesting - 1),)
        if op.name in _ELEMENTARY and op.is_standard:
            return (op,)
        if op.name not in DEFINITIONS or not op.is_standard:
            line = op.span.source.position(op.span.start)[0]
            help = "leave `decompose` out: this file's own sub-circuits are written out anyway"
            raise state.refusal(
                f"what `decompose` makes of the gate on line {line} is not known", help
            )
        parts = DEFINITIONS[op.name]
        return tuple(
            [replace(op, name=name, qubits=tuple([op.qubits[k] for k in at])) for name, at in parts]
        )

    return mapped(state.facts, body, once)
