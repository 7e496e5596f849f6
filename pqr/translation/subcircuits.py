"""One circuit within another. The file's own are written out, and any other is one gate."""

from dataclasses import replace
from typing import TypeVar

from .circuits import add_gate, broadcast, measure
from .facts import Facts
from .gates import BARRIER, INVERSES, IRREGULAR_INVERSES, MEASURE, NOT_UNITARY, STANDARD
from .integers import (
    FALSE,
    ONE,
    ZERO,
    Int,
    at_most,
    below,
    both,
    equal,
    integer,
)
from .sequences import (
    is_sequence,
    item_at,
    items_of,
    size_of,
    whole,
)
from .state import REQUIREMENTS, State
from .trees import (
    For,
    Tree,
    backwards,
    is_flat,
    items_in,
    mapped,
    written_out,
)
from .values import (
    NONE,
    Choice,
    Circuit,
    External,
    Fixed,
    Form,
    Gate,
    Operation,
    Requirement,
    Trail,
    Unknown,
    Value,
)
from .wires import NOUNS, B, Q, is_one_wire, pinned, require_distinct, width, wires

GateT = TypeVar("GateT", Gate, Operation)


def as_gate(state: State, circuit: Circuit) -> Gate:
    sizes = width(state, circuit, Q), width(state, circuit, B)
    body = state.contents(circuit.body)
    if circuit.library_name and len(body) == circuit.library_length:
        return Gate(circuit.library_name, *sizes)
    return Gate("Circuit", *sizes, wrapped(state, body))


def wrapped(state: State, body: Tree) -> Tree:
    return mapped(state.facts, body, lambda _, op: (replace(op, nesting=op.nesting + 1),))


def forbid(state: State, body: Tree, names: frozenset[str], problem: str) -> None:
    """Python raises if the body has one of these operations, or one under a condition."""

    def raising(_: Facts, operation: Operation) -> Tree:
        is_real = operation.is_exact or operation.name != BARRIER  # and not added for the depth
        is_forbidden = is_real and (operation.name in names or operation.conditions)
        return (Requirement(FALSE, problem, state.span),) if is_forbidden else ()

    state.extend(REQUIREMENTS, mapped(state.facts, body, raising))


def inverse_of(gate: GateT) -> GateT:
    is_standard = gate.is_standard and gate.name not in IRREGULAR_INVERSES
    return replace(gate, name=INVERSES.get(gate.name, gate.name), is_standard=is_standard)


def inverted(state: State, body: Tree) -> Tree:
    forbid(state, body, NOT_UNITARY, "this inverts a circuit that is not unitary")
    renamed = mapped(state.facts, body, lambda _, op: (inverse_of(op),))
    return backwards(state.facts, renamed)


def moved(state: State, body: Tree, qubits: Tree, bits: Tree) -> Tree:
    """The body on other wires: its position `k` goes to item `k` of these."""

    def onto(facts: Facts, own: Tree, targets: Tree) -> Tree:
        def target(facts: Facts, at: Int) -> Tree:
            exists = both(at_most(0, at), below(at, size_of(state, targets, facts)))
            return (whole(state, item_at(state, facts.given(exists), targets, at), "this wire"),)

        if not (len(targets) == 1 and isinstance(targets[0], For)):
            own = written_out(facts, own, 64) or own
        return mapped(facts, own, target)

    def change(facts: Facts, op: Operation) -> Tree:
        state.spend(4)
        own = (
            onto(facts, op.qubits, qubits),
            onto(facts, op.bits, bits),
            onto(facts, op.conditions, bits),
        )
        trail = Trail(op.span, (op.trail or Trail(op.span), state.trail))
        return (replace(op, qubits=own[0], bits=own[1], conditions=own[2], trail=trail),)

    return mapped(state.facts, body, change)


def place(state: State, circuit: Circuit, gate: Gate, qubits: Tree, bits: Tree) -> None:
    """One use of a gate, on exactly these wires."""
    if gate.name in ("reset", "delay", MEASURE) and size_of(state, qubits) != ONE:
        raise state.refusal("this may be given several qubits", f"use the method `{gate.name}`")
    for kind, wanted, given in ((Q, gate.qubits, qubits), (B, gate.bits, bits)):
        if wanted is not None:
            problem = f"this has another number of {NOUNS[kind]}s than it is given"
            state.require(equal(wanted, size_of(state, given)), problem)
    if gate.body is None:
        if gate.name in (*STANDARD, MEASURE):
            count = gate.qubits.offset if gate.qubits else 0
            qubits = tuple([item_at(state, state.facts, qubits, integer(k)) for k in range(count)])
            bits = (item_at(state, state.facts, bits, ZERO),) if gate.name == MEASURE else ()
        return add_gate(state, circuit, gate.name, qubits, bits, gate.is_standard)
    qubits, fence = pinned(state, circuit, qubits)
    require_distinct(state, qubits)
    require_distinct(state, bits, B)
    return state.extend(circuit.body, fence + moved(state, gate.body, qubits, bits) + fence)


def gate_from(state: State, value: Value) -> Gate:
    if isinstance(value, Circuit):
        return as_gate(state, value)
    if isinstance(value, External) or (isinstance(value, Unknown) and not value.is_own):
        return Gate("Given")
    if isinstance(value, Unknown):
        help = "pass on what a helper returns, and do not fetch it from a global or an object"
        raise value.why or state.refusal(
            "this may be a circuit of this file that was not followed", help
        )
    if not isinstance(value, Gate):
        raise state.refusal("this is not known to be a gate or a circuit", "give one of those")
    return value


def append(state: State, circuit: Circuit, gate: Gate, qargs: Value, cargs: Value) -> None:
    """Each argument is one wire, or else several to broadcast over."""
    arguments = [() if each == NONE else items_of(state, each) for each in (qargs, cargs)]
    if not any(
        is_sequence(item) or isinstance(item, Choice) and not is_one_wire(item)
        for each in arguments
        for item in items_in(each)
    ):
        qubits, bits = [
            wires(state, circuit, k, Fixed(Form.TUPLE, each))
            for k, each in zip((Q, B), arguments, strict=True)
        ]
        return place(state, circuit, gate, qubits, bits)
    flat = written_out(state.facts, arguments[0], 64)
    if (
        gate.name == MEASURE
        and flat
        and len(flat) == 1 == len(arguments[1])
        and is_flat(arguments[1])
    ):
        return measure(
            state,
            circuit,
            wires(state, circuit, Q, flat[0]),
            wires(state, circuit, B, arguments[1][0]),
        )
    if flat and not arguments[1]:
        columns = [wires(state, circuit, Q, each) for each in flat]
        if gate.name in STANDARD or all(size_of(state, each) == ONE for each in columns):
            return broadcast(state, columns, lambda row: place(state, circuit, gate, row, ()))
    help = "give one flat list of qubits, as in `[control, *register]`"
    raise state.refusal("this list of qubits has a register or a list in it", help)
