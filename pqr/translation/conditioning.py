"""Gates under `if_test`."""

from dataclasses import replace
from typing import Any

from .arithmetic import decided
from .facts import Facts
from .gates import BARRIER
from .integers import FALSE, TRUE, ZERO, at_most, both, either, negated
from .state import State
from .trees import For, If, Tree, branched, is_flat, items_in, mapped, substituted, written_out
from .values import Circuit, Fixed, Form, Operation, Unknown, Value
from .wires import B, Q, all_wires, wires

EMPTY_BLOCK = "EmptyBlock"
_MOST_CONDITIONS = 8  # bits that one gate is put under; more are waited for in another way


def tested_bits(state: State, circuit: Circuit, condition: Value) -> tuple[Tree, bool]:
    """The bits of `(bit, value)` or `(register, value)`. Any other condition may be on all."""
    pair = condition.items if isinstance(condition, Fixed) and condition.form is Form.TUPLE else ()
    if len(pair) == 2 and is_flat(pair) and not isinstance(pair[0], Unknown):
        return wires(state, circuit, B, pair[0]), True
    return all_wires(state, circuit, B), False


def conditioned(
    state: State, circuit: Circuit, body: Tree, condition: tuple[Tree, bool], beside: Tree
) -> Tree:
    """A block under a condition on these bits. `beside` is the block that this is the `else` of.

    Each gate counts. Qiskit's own `depth()` has the block as one layer, and its `size()` counts an
    empty one, so the wires of its gates are aligned, and an empty one gets a gate.
    """
    facts, (bits, is_exact) = state.facts, condition
    few = written_out(facts, bits, _MOST_CONDITIONS) if is_exact else None
    operations = list(items_in(beside + body))
    is_simple = is_flat(beside + body) and all(is_flat(each.qubits) for each in operations)
    used = [qubit for each in operations for qubit in each.qubits] if is_simple else None
    qubits = all_wires(state, circuit, Q) if used is None else tuple(dict.fromkeys(used))
    is_aligned = len(
        {(each.qubits, each.bits, each.conditions) for each in operations}
    ) <= 1 and not any(isinstance(node, For) for node in beside + body)
    if is_aligned and len(operations) == 1 and not is_flat(body):
        is_aligned = all(
            isinstance(node, If) and is_flat(node.then + node.otherwise) for node in body
        )
    fence: Tree = (
        () if is_aligned else (Operation(BARRIER, qubits, (), state.span, is_exact=False),)
    )

    written = tuple(
        dict.fromkeys(bit for each in operations for bit in each.bits + each.conditions)
    )
    if fence and written:
        written = written if is_simple and is_flat(written) else all_wires(state, circuit, B)
        waits = mapped(facts, written, lambda _, bit: (replace(fence[0], conditions=(bit,)),))
        fence = (*waits, *waits)

    def under(_: Facts, op: Operation) -> Tree:
        if op.name == BARRIER:
            return (op,)
        if few is not None:
            return (replace(op, conditions=tuple(dict.fromkeys(op.conditions + few))),)
        wait = Operation(BARRIER, op.qubits, (), state.span, is_exact=False)
        waits = mapped(facts, bits, lambda _, bit: (replace(wait, conditions=(bit,)),))
        return (*waits, op, *waits)

    filled = body if beside else _never_empty(state, facts, body, bits)
    return (
        *fence,
        *mapped(facts, filled, lambda f, op: (op,) if op.name == EMPTY_BLOCK else under(f, op)),
        *fence,
    )


def _never_empty(state: State, facts: Facts, body: Tree, bits: Tree) -> Tree:
    empty = _emptiness(facts, body)
    return (
        *body,
        *branched(
            decided(facts, empty),
            (Operation(EMPTY_BLOCK, (), bits, state.span, is_exact=False),),
            (),
        ),
    )


def _emptiness(facts: Facts, body: Tree) -> Any:
    """A condition that holds at least where no choice of data gives the body a gate."""
    parts = []
    for node in body:
        if isinstance(node, For):
            inner = _emptiness(facts, node.body)
            parts.append(
                either(at_most(node.count, 0), substituted(facts, inner, {node.index: ZERO}))
            )
        elif isinstance(node, If):
            then, otherwise, test = (
                _emptiness(facts, node.then),
                _emptiness(facts, node.otherwise),
                node.condition,
            )
            parts.append(
                either(both(test, then), both(negated(test), otherwise))
                if test
                else both(then, otherwise)
            )
        else:
            parts.append(TRUE if node.name == BARRIER else FALSE)
    return both(*parts)
