"""What Qiskit does to a circuit: its wires, the gates on them, and one circuit within another."""

from collections.abc import Callable
from dataclasses import replace
from itertools import combinations
from typing import Any

from pqr_kernel.types import WireKind

from .arithmetic import chosen
from .facts import Facts
from .gates import BARRIER, INVERSES, MCX, MEASURE, NOT_UNITARY, STANDARD
from .integers import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Int,
    at_most,
    below,
    both,
    either,
    equal,
    integer,
    negated,
    unequal,
)
from .loops import collected, each, repeat
from .sequences import (
    current,
    from_the_start,
    is_sequence,
    item_at,
    items_of,
    positions,
    size_of,
    sliced,
    whole,
    zipped,
)
from .state import REQUIREMENTS, State
from .trees import (
    For,
    If,
    Tree,
    backwards,
    is_flat,
    items_in,
    length_of,
    mapped,
    substituted,
    written_out,
)
from .values import (
    NONE,
    Bit,
    Choice,
    Circuit,
    External,
    Fixed,
    Form,
    Gate,
    Operation,
    Register,
    Requirement,
    Unknown,
    Value,
)

Q, B = WireKind.QUBIT, WireKind.BIT
_NOUNS = {Q: "qubit", B: "bit"}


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
) -> tuple[Int, Any, Int]:
    """Where the registers end; under what condition the `wanted` one is among them, and where."""
    is_there, offset = FALSE, ZERO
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
    noun = _NOUNS[kind]
    if isinstance(wire, Choice) and wire.condition:
        wire = state.cases(wire, lambda case: position(state, circuit, kind, case))
        return whole(state, wire, f"this {noun}")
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
    if isinstance(given, Choice) and given.condition and not _is_one_wire(given):
        cell = state.cell()
        state.cases(
            given, lambda case: _done(state.extend(cell, wires(state, circuit, kind, case)))
        )
        return state.contents(cell)
    if not is_sequence(given):
        return (position(state, circuit, kind, given),)
    return collected(state, items_of(state, given), lambda w: (position(state, circuit, kind, w),))


def _is_one_wire(value: Value) -> bool:
    if isinstance(value, Choice):
        return _is_one_wire(value.then) and _is_one_wire(value.otherwise)
    return isinstance(value, Int | Bit)


def _done(_: None) -> Value:
    return NONE


def all_wires(state: State, circuit: Circuit, kind: WireKind) -> Tree:
    return positions(state, width(state, circuit, kind))


def require_distinct(state: State, given: Tree, kind: WireKind = Q) -> None:
    def apart(first: Tree, second: Tree) -> None:
        problem = f"this is given one {_NOUNS[kind]} twice"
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
                lambda s=s: _done(require_distinct(state, s, kind))
                for s in (node.then, node.otherwise)
            ]  # type: ignore[misc]
            state.branch(node.condition, *sides)


def add_gate(state: State, circuit: Circuit, name: str, qubits: Tree, bits: Tree = ()) -> None:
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
    state.extend(circuit.body, (Operation(name, qubits, bits, state.span),))


def _where_one(
    state: State, column: Tree, one: Callable[[Any], None], many: Callable[[], None]
) -> None:
    state.branch(
        equal(size_of(state, column), 1),
        lambda: _done(one(item_at(state, state.facts, column, ZERO))),
        lambda: _done(many()),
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


def as_gate(state: State, circuit: Circuit) -> Gate:
    sizes = width(state, circuit, Q), width(state, circuit, B)
    body = state.contents(circuit.body)
    return (
        Gate(circuit.library_name, *sizes)
        if circuit.library_name
        else Gate("Circuit", *sizes, body)
    )


def forbid(state: State, body: Tree, names: frozenset[str], problem: str) -> None:
    """Python raises if the body has one of these operations, or one under a condition."""

    def raising(_: Facts, operation: Operation) -> Tree:
        is_forbidden = operation.name in names or operation.conditions
        return (Requirement(FALSE, problem, state.span),) if is_forbidden else ()

    state.extend(REQUIREMENTS, mapped(state.facts, body, raising))


def inverse_name(name: str) -> str:
    return INVERSES.get(name, name)


def inverted(state: State, body: Tree) -> Tree:
    forbid(state, body, NOT_UNITARY, "this inverts a circuit that is not unitary")
    renamed = mapped(state.facts, body, lambda _, op: (replace(op, name=inverse_name(op.name)),))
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
        state.spend()
        own = (
            onto(facts, op.qubits, qubits),
            onto(facts, op.bits, bits),
            onto(facts, op.conditions, bits),
        )
        return (replace(op, qubits=own[0], bits=own[1], conditions=own[2]),)

    return mapped(state.facts, body, change)


def place(state: State, circuit: Circuit, gate: Gate, qubits: Tree, bits: Tree) -> None:
    """One use of a gate, on exactly these wires."""
    for kind, wanted, given in ((Q, gate.qubits, qubits), (B, gate.bits, bits)):
        if wanted is not None:
            problem = f"this has another number of {_NOUNS[kind]}s than it is given"
            state.require(equal(wanted, size_of(state, given)), problem)
    if gate.body is None:
        if gate.name in (*STANDARD, MEASURE):
            count = gate.qubits.offset if gate.qubits else 0
            qubits = tuple([item_at(state, state.facts, qubits, integer(k)) for k in range(count)])
            bits = (item_at(state, state.facts, bits, ZERO),) if gate.name == MEASURE else ()
        return add_gate(state, circuit, gate.name, qubits, bits)
    require_distinct(state, qubits)
    require_distinct(state, bits, B)
    return state.extend(circuit.body, moved(state, gate.body, qubits, bits))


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
        is_sequence(item) or isinstance(item, Choice) and not _is_one_wire(item)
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
