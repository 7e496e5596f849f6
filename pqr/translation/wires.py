"""A circuit's registers, and the positions that the arguments of a gate stand for."""

import re
from functools import partial
from itertools import combinations

from pqr_kernel.types import WireKind

from .arithmetic import chosen
from .facts import Facts
from .gates import BARRIER
from .integers import (
    FALSE,
    TRUE,
    ZERO,
    Condition,
    Int,
    at_most,
    both,
    either,
    integer,
    negated,
    unequal,
)
from .iteration import collected, each
from .loops import repeat
from .sequences import (
    current,
    depends_on_data,
    from_the_start,
    is_sequence,
    items_of,
    positions,
    size_of,
    whole,
)
from .state import State
from .trees import (
    For,
    If,
    Tree,
    items_in,
    mapped,
    substituted,
    variables_in,
    written_out,
)
from .values import (
    Bit,
    Choice,
    Circuit,
    Operation,
    Register,
    Unknown,
    Value,
)

Q, B = WireKind.QUBIT, WireKind.BIT
NOUNS = {Q: "qubit", B: "bit"}


def new_circuit(state: State, registers: Tree = (), body: Tree = ()) -> Circuit:
    return Circuit(state.cell(registers), state.cell(body))


def new_register(state: State, kind: WireKind, size: Int) -> Register:
    state.require(at_most(0, size), "the size of this register is negative")
    return Register(state.number(), kind, size)


def registers_of(state: State, circuit: Circuit, kind: WireKind) -> Tree:
    tree = state.contents(circuit.registers)
    return mapped(state.facts, tree, lambda _, each: (each,) if each.kind is kind else ())


def add_register(state: State, circuit: Circuit, register: Register) -> None:
    if any(
        each.number == register.number
        for each in items_in(registers_of(state, circuit, register.kind))
    ):
        raise state.refusal("this register may be in the circuit already", "add each register once")
    state.extend(circuit.registers, (register,))


def bits_of(state: State, circuit: Circuit, kind: WireKind) -> Tree:
    return mapped(state.facts, registers_of(state, circuit, kind), lambda _, r: items_of(state, r))


def width(state: State, circuit: Circuit, kind: WireKind) -> Int:
    return _layout(state, state.facts, registers_of(state, circuit, kind), ZERO, None)[0]


def _layout(
    state: State, facts: Facts, registers: Tree, start: Int, wanted: Register | None
) -> tuple[Int, Condition, Int]:
    """Where the registers end; under what condition the `wanted` one is among them, and where."""
    is_there: Condition = FALSE
    offset = ZERO
    for node in registers:
        if isinstance(node, For) or (isinstance(node, If) and node.condition is None):
            help = "decide them from the sizes, and outside any loop"
            raise state.refusal(
                "which registers this circuit has depends on data or on a loop", help
            )
        if isinstance(node, If) and (test := node.condition):
            then = _layout(state, facts.given(test), node.then, start, wanted)
            otherwise = _layout(state, facts.given(negated(test)), node.otherwise, start, wanted)
            start = chosen(facts, test, then[0], otherwise[0])
            if (here := either(both(test, then[1]), both(negated(test), otherwise[1]))) != FALSE:
                is_there, offset = here, chosen(facts.given(here), test, then[2], otherwise[2])
        else:
            if wanted and node.number == wanted.number:
                is_there, offset = TRUE, start
            start += node.size
    return start, is_there, offset


def position(state: State, circuit: Circuit, kind: WireKind, wire: Value) -> Int:
    noun = NOUNS[kind]
    if isinstance(wire, Choice) and wire.condition:
        wire = state.cases(wire, lambda case: position(state, circuit, kind, case))
        return whole(state, wire, f"this {noun}")
    if isinstance(wire, Unknown) and wire.is_single and kind is Q:
        state.anywhere.add(variable := state.variable("qubit"))
        state.endless[variable] = depends_on_data(state, wire, "this qubit")
        return integer(variable)
    if not isinstance(wire, Bit):
        index = whole(state, wire, f"this {noun}")
        return from_the_start(
            state, index, width(state, circuit, kind), f"this {noun} is out of range"
        )
    registers = registers_of(state, circuit, kind)
    _, is_there, offset = _layout(state, state.facts, registers, ZERO, wire.register)
    if is_there == FALSE:  # Qiskit may yet take it for a bit of another register with its name
        help = "use an integer, or a register that was added to this circuit"
        raise state.refusal(f"this is not known to be a {noun} of the circuit", help)
    state.require(is_there, f"this {noun} is not in the circuit")
    return offset + wire.offset


def wires(state: State, circuit: Circuit, kind: WireKind, given: Value) -> Tree:
    """The positions that one argument of a gate stands for."""
    given = current(state, given)
    if isinstance(given, Choice) and given.condition and not is_one_wire(given):
        cell = state.cell()
        state.cases(given, lambda case: state.extend(cell, wires(state, circuit, kind, case)))
        return state.contents(cell)
    if isinstance(given, Unknown) and re.search("s$|list|reg", given.parameter):
        help = f"if it is one {NOUNS[kind]}, write `{given.parameter}: int`"
        raise state.refusal(f"`{given.parameter}` may be a list of any length", help)
    if not is_sequence(given):
        return (position(state, circuit, kind, given),)
    return collected(state, items_of(state, given), lambda w: (position(state, circuit, kind, w),))


def is_one_wire(value: Value) -> bool:
    if isinstance(value, Choice):
        return is_one_wire(value.then) and is_one_wire(value.otherwise)
    return isinstance(value, Int | Bit)


def all_wires(state: State, circuit: Circuit, kind: WireKind) -> Tree:
    return positions(state, width(state, circuit, kind))


def pinned(state: State, circuit: Circuit, qubits: Tree) -> tuple[Tree, Tree]:
    """Qubits to put a gate on, and what goes before and after it.

    Where data chooses them, the first few will do between barriers: that is never less deep.
    """
    if variables_in(qubits).isdisjoint(state.anywhere):
        return qubits, ()
    count, everywhere = size_of(state, qubits), all_wires(state, circuit, Q)
    state.require(at_most(count, width(state, circuit, Q)), "this needs more qubits than there are")
    state.may_raise, first = True, positions(state, count)
    fence = Operation(BARRIER, everywhere, (), state.span, is_exact=False)
    return written_out(state.facts, first, len(qubits)) or first, (fence,)


def require_distinct(state: State, given: Tree, kind: WireKind = Q) -> None:
    def apart(first: Tree, second: Tree) -> None:
        problem = f"this is given one {NOUNS[kind]} twice"
        each(
            state,
            first,
            lambda a: each(state, second, lambda b: state.require(unequal(a, b), problem)),
        )

    for first, second in combinations(given, 2):
        apart((first,), (second,))
    for node in given:
        if isinstance(node, For):

            def step(index: Int, node: For = node) -> None:
                own = substituted(state.facts, node.body, {node.index: index})
                require_distinct(state, own, kind)
                apart(own, (For(node.index, index, node.body),))

            repeat(state, node.count, step)
        elif isinstance(node, If):
            sides = [
                partial(require_distinct, state, side, kind) for side in (node.then, node.otherwise)
            ]
            state.branch(node.condition, *sides)
