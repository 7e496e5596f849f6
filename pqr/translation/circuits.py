"""Adding gates to a circuit, with Qiskit's rules for lists of qubits."""

from collections.abc import Callable
from typing import Any

from .gates import BARRIER, MCX, MEASURE
from .integers import (
    ONE,
    ZERO,
    Int,
    at_most,
    both,
    equal,
)
from .iteration import each
from .sequences import (
    item_at,
    size_of,
    sliced,
    whole,
    zipped,
)
from .state import State
from .trees import (
    Tree,
    is_flat,
    length_of,
    written_out,
)
from .values import (
    NONE,
    Circuit,
    Operation,
)
from .wires import B, pinned, require_distinct


def add_gate(
    state: State,
    circuit: Circuit,
    name: str,
    qubits: Tree,
    bits: Tree = (),
    is_standard: bool = True,
) -> None:
    qubits, fence = pinned(state, circuit, qubits)
    if name != BARRIER:
        require_distinct(state, qubits)
        require_distinct(state, bits, B)
    if name == MCX and (few := written_out(state.facts, qubits, 3)) and len(few) > 1:
        name, qubits = "cx" if len(few) == 2 else "ccx", few
    elif name == MCX and not (qubits and is_flat(qubits[-1:])):  # the target stands alone
        count = size_of(state, qubits)
        state.require(at_most(1, count), "this gate has no target")
        target = whole(state, item_at(state, state.facts, qubits, count - 1), "this target")
        qubits = (*sliced(state, qubits, NONE, -ONE, NONE), target)
    operation = Operation(
        name, qubits, bits, state.span, is_standard=is_standard, trail=state.trail
    )
    state.extend(circuit.body, (*fence, operation, *fence))


def _where_one(
    state: State, column: Tree, one: Callable[[Any], None], many: Callable[[], None]
) -> None:
    state.branch(
        equal(size_of(state, column), 1),
        lambda: one(item_at(state, state.facts, column, ZERO)),
        many,
    )


def broadcast(state: State, columns: list[Tree], add: Callable[[Tree], None]) -> None:
    """One gate for each row. Of two arguments, one that is a single qubit goes with all of the other."""
    if len(columns) == 1:
        if (length := length_of(state.facts, columns[0])) is not None:
            state.require(at_most(1, length), "this gate is given an empty list of qubits")
        return each(state, columns[0], lambda qubit: add((qubit,)))
    lengths = [size_of(state, column) for column in columns]
    state.require(
        both(*[at_most(1, n) for n in lengths]), "this gate is given an empty list of qubits"
    )

    def in_rows() -> None:
        each(state, zipped(state, columns, is_strict=True), lambda row: add(row.items))

    if len(columns) > 2 or state.facts.proves(equal(*lengths)):
        return in_rows()
    first, second = columns

    def to_one() -> None:
        _where_one(state, second, lambda b: each(state, first, lambda a: add((a, b))), in_rows)

    if lengths[1] == ONE:
        return to_one()
    return _where_one(state, first, lambda a: each(state, second, lambda b: add((a, b))), to_one)


def measure(state: State, circuit: Circuit, qubits: Tree, bits: Tree) -> None:
    def add(qubit: Int, bit: Int) -> None:
        add_gate(state, circuit, MEASURE, (qubit,), (bit,))

    def in_rows() -> None:
        each(state, zipped(state, [qubits, bits], is_strict=True), lambda row: add(*row.items))

    def from_one(qubit: Int) -> None:
        state.require(at_most(1, size_of(state, bits)), "this measures into no bit")
        each(state, bits, lambda bit: add(qubit, bit))

    if state.facts.proves(equal(size_of(state, qubits), size_of(state, bits))):
        in_rows()
    else:
        _where_one(state, qubits, from_one, in_rows)
