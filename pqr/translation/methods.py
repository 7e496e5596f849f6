"""The attributes and methods of circuits and gates."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from . import circuits, subcircuits
from .arguments import Arguments, flag
from .circuits import add_gate
from .conditioning import conditioned, tested_bits
from .decomposition import decomposed
from .gate_methods import GATE_METHODS, CircuitMethod, added_to
from .gates import BARRIER, CONTROLLED, MCP, MCX, NOT_UNITARY, STANDARD
from .integers import ONE, ZERO, Int, at_most, both, equal
from .iteration import each
from .sequences import generated, positions, size_of, span_of, times, whole
from .state import State
from .syntax import words
from .trees import Tree, backwards, items_in, mapped
from .values import (
    NO,
    NONE,
    Circuit,
    Fixed,
    Form,
    Gate,
    Method,
    Operation,
    Register,
    Unknown,
    Value,
)
from .wires import (
    B,
    Q,
    add_register,
    all_wires,
    bits_of,
    new_circuit,
    new_register,
    registers_of,
    width,
    wires,
)

LABELS = frozenset({"name", "label", "metadata", "global_phase"})  # that may be read and set
_MOST_DECOMPOSITIONS = 10
_FIGURES = frozenset({"num_parameters", "parameters", "num_ancillas", "params"})
_READING = words("count_ops depth draw find_bit has_register num_nonlocal_gates size width")
_HELP = {
    "for_loop": "use Python's `for`",
    "remove_final_measurements": "leave the measurements out instead",
    "measure_active": "use `measure_all` or `measure`",
    **dict.fromkeys(
        ["mcrx", "mcry", "mcrz"], "it adds many gates; append `RZGate(...).control(k)` or its kin"
    ),
}


def attribute(state: State, owner: Circuit | Gate, name: str) -> Value:
    if name in LABELS or name in _FIGURES:
        return Unknown()
    if isinstance(owner, Gate):
        known = {"num_qubits": owner.qubits, "num_clbits": owner.bits}
        return (known[name] or Unknown()) if name in known else Method(owner, name)
    kind = B if name in ("num_clbits", "clbits", "cregs") else Q
    if name in ("num_qubits", "num_clbits"):
        return width(state, owner, kind)
    live = owner.registers, len(state.contents(owner.registers))  # Qiskit hands out its own lists
    if name in ("qubits", "clbits"):
        return Fixed(Form.LIST, bits_of(state, owner, kind), *live)
    if name in ("qregs", "cregs"):
        registers = registers_of(state, owner, kind)
        if any(each.number in state.unsplit for each in items_in(registers)):
            raise state.refusal(
                "the registers of this circuit are not followed", "use its `qubits`"
            )
        return Fixed(Form.LIST, registers, *live)
    if name in _METHODS or name in _READING:
        return Method(owner, name)
    help = _HELP.get(name, "build the circuit with gate methods, `append` and `compose`")
    raise state.refusal(f"`{name}` of a circuit is not understood", help)


def on_a_circuit(state: State, circuit: Circuit, name: str, given: Arguments) -> Value:
    if name in _READING:
        state.give_away(given.values, state.refusal(f"`{name}` is given code", "leave it out"))
        return Unknown()
    return given.cases(state, lambda case: _METHODS[name](state, circuit, case))


def _copied(state: State, circuit: Circuit) -> Circuit:
    copy = new_circuit(state, state.contents(circuit.registers), state.contents(circuit.body))
    return replace(circuit, registers=copy.registers, body=copy.body)


def _measure_all(state: State, circuit: Circuit, given: Arguments) -> Value:
    inplace, add_bits = given.bound(state, "inplace add_bits")
    target = circuit if flag(state, inplace, "inplace", True) else _copied(state, circuit)
    count, first = width(state, target, Q), ZERO
    if flag(state, add_bits, "add_bits", True):
        first = width(state, target, B)
        add_register(state, target, new_register(state, B, count))
    state.require(
        at_most(first + count, width(state, target, B)), "there are fewer bits than qubits"
    )
    add_gate(state, target, BARRIER, positions(state, count))
    circuits.measure(
        state, target, positions(state, count), generated(state, count, lambda _, k: first + k)
    )
    return NONE if target is circuit else target


def add_registers(state: State, circuit: Circuit, given: Arguments) -> Value:
    for value in given.bound(state, "") if given.named else given.positional:
        if isinstance(value, Fixed) and value.form is Form.UNPACKED:
            each(state, value.items, partial(add_register, state, circuit))
            continue
        if not isinstance(value, Register):
            why = value.why if isinstance(value, Unknown) else None
            help = (
                "make it with `QuantumRegister(size)` or `ClassicalRegister(size)`, from the sizes"
            )
            raise why or state.refusal("this is not known to be a register", help)
        add_register(state, circuit, value)
    return NONE


def _append(state: State, circuit: Circuit, given: Arguments) -> Value:
    gate, qargs, cargs, _ = given.bound(state, "instruction qargs cargs copy")
    subcircuits.append(state, circuit, subcircuits.gate_from(state, gate), qargs, cargs)
    return added_to(circuit)


def _compose(state: State, circuit: Circuit, given: Arguments) -> Value:
    other, qubits, bits, front, inplace, wrap, _ = given.bound(
        state, "other qubits clbits front inplace wrap copy"
    )
    is_wrapped = flag(state, wrap, "wrap")
    gate = subcircuits.gate_from(state, other)
    if isinstance(other, Circuit) and not is_wrapped:
        gate = replace(gate, body=state.contents(other.body))
    if not is_wrapped and (gate.is_circuit or not isinstance(other, Circuit | Gate)):
        help = "`append` it, which makes it one gate, or write its gates in this file"
        message = "`compose` writes out a circuit whose gates are not known"
        raise (other.why if isinstance(other, Unknown) else None) or state.refusal(message, help)
    target = circuit if flag(state, inplace, "inplace") else _copied(state, circuit)
    if gate.bits not in (None, ZERO) and (is_wrapped or isinstance(other, Circuit)):
        state.branch(
            both(equal(width(state, target, B), 0), at_most(1, gate.bits or ZERO)),
            partial(_adopt_bits, state, target, other, is_wrapped),
            lambda: None,
        )
    places = []
    for kind, own, count in ((Q, qubits, gate.qubits), (B, bits, gate.bits or ZERO)):
        if own == NONE and count is not None:
            state.require(
                at_most(count, width(state, target, kind)), "this is wider than the circuit"
            )
        default = all_wires(state, target, kind) if count is None else positions(state, count)
        places.append(default if own == NONE else wires(state, target, kind, own))
    scratch = new_circuit(state, state.contents(target.registers))
    subcircuits.place(state, scratch, gate, *places)
    added = state.contents(scratch.body)
    if qubits == NONE and gate.qubits is None:  # it is on the first few, and all is never less
        added = tuple([replace(each, is_exact=False) for each in added])
    if flag(state, front, "front"):
        state.write(target.body, added + state.contents(target.body))
    else:
        state.extend(target.body, added)
    return NONE if target is circuit else target


def _adopt_bits(state: State, target: Circuit, other: Value, is_wrapped: bool) -> None:
    """A circuit that has no bits takes over those of the one that is composed onto it."""
    if is_wrapped or not isinstance(other, Circuit):
        raise state.refusal(
            "this is composed onto a circuit that has no bits", "give it its bits first"
        )
    each(state, registers_of(state, other, B), partial(add_register, state, target))


def _tensor(state: State, circuit: Circuit, given: Arguments) -> Value:
    other, inplace = given.bound(state, "other inplace")
    if not isinstance(other, Circuit) or flag(state, inplace, "inplace"):
        raise state.refusal(
            "this `tensor` is not understood", "`compose` both onto a wider circuit"
        )
    sizes = {kind: (width(state, other, kind), width(state, circuit, kind)) for kind in (Q, B)}
    registers = [new_register(state, kind, low + high) for kind, (low, high) in sizes.items()]
    above = [span_of(state, low, low + high, ONE) for low, high in sizes.values()]
    body = state.contents(other.body) + subcircuits.moved(
        state, state.contents(circuit.body), *above
    )
    return _with_other_registers(state, tuple(registers), body)


def _with_other_registers(state: State, registers: Tree, body: Tree) -> Circuit:
    """How Qiskit splits its wires into registers is not followed."""
    found = new_circuit(state, registers, body)
    state.unsplit.update(each.number for each in registers)
    return found


def _changed(change: Callable[[State, Circuit, Tree], Tree], names: str) -> CircuitMethod:
    def method(state: State, circuit: Circuit, given: Arguments) -> Value:
        given.bound(state, names)
        copy = _copied(state, circuit)
        state.write(copy.body, change(state, circuit, state.contents(copy.body)))
        return copy

    return method


def _inverse(state: State, circuit: Circuit, given: Arguments) -> Value:
    copy = _copied(state, circuit)
    state.write(copy.body, _inverted(state, state.contents(copy.body), given))
    return copy


def _inverted(state: State, body: Tree, given: Arguments) -> Tree:
    """An annotated inverse has no definition to decompose."""
    is_plain = given.bound(state, "annotated")[0] in (NONE, NO)
    found = subcircuits.inverted(state, body)
    return (
        found
        if is_plain
        else mapped(state.facts, found, lambda _, op: (replace(op, is_standard=False),))
    )


def _decompose(state: State, circuit: Circuit, given: Arguments) -> Value:
    which, reps = given.bound(state, "gates_to_decompose reps")
    count = 1 if reps == NONE else whole(state, reps, "`reps`").constant
    if which != NONE or count is None or count > _MOST_DECOMPOSITIONS:
        help = "leave it out: this file's own sub-circuits are written out anyway"
        raise state.refusal("`decompose` is understood only of all gates, a few times", help)
    body = state.contents(circuit.body)
    for _ in range(count):
        body = decomposed(state, body)
    return new_circuit(state, state.contents(circuit.registers), body)


def _reverse_bits(state: State, circuit: Circuit, given: Arguments) -> Value:
    given.bound(state, "")
    turned = [backwards(state.facts, all_wires(state, circuit, kind)) for kind in (Q, B)]
    body = subcircuits.moved(state, state.contents(circuit.body), *turned)
    registers = [new_register(state, kind, width(state, circuit, kind)) for kind in (Q, B)]
    return _with_other_registers(state, tuple(registers), body)


def _assign_parameters(state: State, circuit: Circuit, given: Arguments) -> Value:
    _, inplace, *_ = given.bound(state, "parameters inplace flat_input strict")
    return NONE if flag(state, inplace, "inplace") else _copied(state, circuit)


def _repeat(state: State, circuit: Circuit, given: Arguments) -> Value:
    (exponent,) = given.bound(state, "reps" if "reps" in given.named else "power")
    if isinstance(exponent, Unknown) and exponent.is_float:
        raise state.refusal("this power may be a fraction", "use a whole number")
    count = whole(state, exponent, "this power")
    if not state.facts.is_natural(count):
        raise state.refusal("this power may be negative", "use `inverse()`, and a power from 0 up")
    once = new_circuit(state)
    subcircuits.place(
        state,
        once,
        subcircuits.as_gate(state, circuit),
        *[all_wires(state, circuit, k) for k in (Q, B)],
    )
    return new_circuit(
        state, state.contents(circuit.registers), times(state, state.contents(once.body), count)
    )


def _to_gate(state: State, circuit: Circuit, given: Arguments) -> Value:
    problem = "`to_gate` takes only unitary gates: no barrier, measurement or bit"
    state.require(equal(width(state, circuit, B), 0), problem)
    outermost = mapped(
        state.facts, state.contents(circuit.body), lambda _, op: () if op.nesting else (op,)
    )
    subcircuits.forbid(state, outermost, NOT_UNITARY | {BARRIER}, problem)
    return _to_instruction(state, circuit, given)


def _to_instruction(state: State, circuit: Circuit, given: Arguments) -> Value:
    given.bound(state, "parameter_map label")
    return subcircuits.as_gate(state, circuit)


def _control(state: State, circuit: Circuit, given: Arguments) -> Value:
    controls = new_register(state, Q, _controls(state, given))
    found = new_circuit(state, (controls, *registers_of(state, circuit, Q)))
    qubits = all_wires(state, found, Q)
    state.cases(
        _controlled(state, subcircuits.as_gate(state, circuit), controls.size),
        lambda gate: subcircuits.place(
            state, found, subcircuits.gate_from(state, gate), qubits, ()
        ),
    )
    return found


def _if_test(state: State, circuit: Circuit, given: Arguments) -> Value:
    condition, body, qubits, bits, _ = given.bound(state, "condition true_body qubits clbits label")
    if not isinstance(body, Circuit):
        raise state.refusal("this `if_test` is not understood", "write `with qc.if_test(...):`")
    scratch = new_circuit(state, state.contents(circuit.registers))
    places = [
        () if own == NONE else wires(state, circuit, kind, own)
        for kind, own in ((Q, qubits), (B, bits))
    ]
    gate = replace(subcircuits.as_gate(state, body), body=state.contents(body.body))
    subcircuits.place(state, scratch, gate, *places)
    fence = (Operation(BARRIER, places[0], (), state.span, is_exact=False),) * (
        size_of(state, places[0]) != ONE
    )
    block = conditioned(
        state, circuit, state.contents(scratch.body), tested_bits(state, circuit, condition), ()
    )
    state.extend(circuit.body, fence + block + fence)
    return added_to(circuit)


_METHODS: dict[str, CircuitMethod] = {
    **GATE_METHODS,
    "measure_all": _measure_all,
    "add_register": add_registers,
    "append": _append,
    "_append": _append,
    "compose": _compose,
    "tensor": _tensor,
    "copy": _changed(lambda _, __, body: body, "name"),
    "copy_empty_like": _changed(lambda *_: (), "name vars_mode"),
    "inverse": _inverse,
    "reverse_ops": _changed(lambda state, _, body: backwards(state.facts, body), ""),
    "decompose": _decompose,
    "reverse_bits": _reverse_bits,
    "assign_parameters": _assign_parameters,
    "repeat": _repeat,
    "power": _repeat,
    "to_gate": _to_gate,
    "to_instruction": _to_instruction,
    "control": _control,
    "if_test": _if_test,
}


def _controls(state: State, given: Arguments) -> Int:
    controls, *_ = given.bound(state, "num_ctrl_qubits label ctrl_state annotated")
    count = ONE if controls == NONE else whole(state, controls, "the number of controls")
    state.require(at_most(0, count), "the number of controls is negative")
    return count


def _controlled(state: State, gate: Gate, count: Int) -> Value:
    if gate.body is not None and not state.facts.proves(at_most(1, count)):
        # With no control it is the circuit itself, but under another name.
        itself = mapped(state.facts, gate.body, lambda _, op: (replace(op, is_exact=False),))
        controlled = partial(_controlled, state, gate, count)
        return state.branch(at_most(1, count), controlled, lambda: replace(gate, body=itself))
    qubits, name = gate.qubits and gate.qubits + count, gate.name
    if name in ("x", "cx", "ccx", MCX):
        return Gate(MCX, qubits, ZERO, is_standard=False)
    if count == ONE and name in CONTROLLED:
        return Gate(CONTROLLED[name], qubits, ZERO, is_standard=False)
    if name in ("p", "cp", MCP):
        return Gate(MCP, qubits, ZERO)
    plain = STANDARD[name].pq_name if name in STANDARD else name.removeprefix("Controlled")
    return Gate(f"Controlled{plain}", qubits, ZERO)


def on_a_gate(state: State, gate: Gate, name: str, given: Arguments) -> Value:
    if name == "control":
        return _controlled(state, gate, _controls(state, given))
    if name == "inverse":
        plain = replace(gate, is_standard=gate.is_standard and not given.values)
        return replace(
            subcircuits.inverse_of(plain), body=gate.body and _inverted(state, gate.body, given)
        )
    if name == "copy":
        return gate
    if name in ("to_gate", "to_instruction") and gate.body is None:
        return replace(gate, is_circuit=False)
    if name == "power" and not gate.is_circuit:
        return Gate("Power", gate.qubits, ZERO)
    if name == "repeat" and gate.body is not None:
        return replace(
            gate,
            body=times(
                state,
                subcircuits.wrapped(state, gate.body),
                whole(state, given.bound(state, "n")[0], "this count"),
            ),
        )
    what = f"the library's circuit `{gate.name}`" if gate.is_circuit else "a gate"
    raise state.refusal(
        f"`{name}` of {what} is not understood", "`append` it to a circuit as it is"
    )
