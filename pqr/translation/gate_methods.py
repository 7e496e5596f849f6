"""The methods that add gates to a circuit, such as `h`, `mcx`, `measure` and `barrier`."""

from collections.abc import Callable
from functools import partial

from . import circuits
from .arguments import Arguments
from .circuits import add_gate
from .gates import BARRIER, MCP, MCX, NO_METHOD, STANDARD
from .integers import ONE
from .iteration import collected, each
from .sequences import items_of, size_of
from .state import State
from .trees import Tree
from .values import (
    NONE,
    Circuit,
    Fixed,
    Form,
    Method,
    Value,
)
from .wires import (
    B,
    Q,
    all_wires,
    wires,
)

HANDLE = "instructions"

CircuitMethod = Callable[[State, Circuit, Arguments], Value]


def added_to(circuit: Circuit) -> Value:
    """Qiskit's handle on the new gates can change them, as `c_if` and `inverse` do."""
    return Method(circuit, HANDLE)


def _standard(name: str, state: State, circuit: Circuit, given: Arguments) -> Value:
    gate = STANDARD[name]
    names = " ".join([*gate.angles, *gate.qubits, "label ctrl_state unit"])
    values = given.bound(state, names)[len(gate.angles) :]
    values, is_standard = (
        values[: len(gate.qubits)],
        all(each == NONE for each in values[len(gate.qubits) :]),
    )
    is_on_all = name == "delay" and values == [NONE]
    columns = (
        [all_wires(state, circuit, Q)]
        if is_on_all
        else [wires(state, circuit, Q, v) for v in values]
    )
    if name in ("reset", "delay"):
        each(state, columns[0], lambda qubit: add_gate(state, circuit, name, (qubit,)))
    else:
        circuits.broadcast(
            state, columns, lambda row: add_gate(state, circuit, name, row, (), is_standard)
        )
    return added_to(circuit)


def _many_controls(name: str, state: State, circuit: Circuit, given: Arguments) -> Value:
    names = "control_qubits target_qubit"
    if name == MCP:
        _, controls, target, *_ = given.bound(state, f"lam {names} ctrl_state label")
    else:
        controls, target, _, mode, *_ = given.bound(
            state, f"{names} ancilla_qubits mode ctrl_state label"
        )
        if mode != NONE and getattr(mode, "value", "") != "noancilla":
            raise state.refusal("a `mode` of `mcx` is not understood", "leave it out")
    listed = Fixed(Form.TUPLE, items_of(state, controls, "the number of controls"))
    singles = collected(state, listed.items, lambda one: _one_wire(state, circuit, one))
    add_gate(
        state,
        circuit,
        name,
        singles + _one_wire(state, circuit, target),
        (),
        len(given.values) == 2,
    )
    return added_to(circuit)


def _one_wire(state: State, circuit: Circuit, given: Value) -> Tree:
    found = wires(state, circuit, Q, given)
    if size_of(state, found) != ONE:
        raise state.refusal(
            "this may be several qubits", "give one target, and one flat list of controls"
        )
    return found


def _on_several(name: str, names: str, state: State, circuit: Circuit, given: Arguments) -> Value:
    """One instruction of the library's on all its qubits, but `unitary` spreads a 2 by 2 matrix."""
    _, qubits, *_ = given.bound(state, names)
    own = all_wires(state, circuit, Q) if qubits == NONE else wires(state, circuit, Q, qubits)

    def at_once() -> Value:
        add_gate(state, circuit, name, own)
        return NONE

    def on_each() -> Value:
        each(state, own, lambda qubit: add_gate(state, circuit, name, (qubit,)))
        return NONE

    if name == "UnitaryGate" and size_of(state, own) != ONE:
        state.branch(None, at_once, on_each)
    else:
        at_once()
    return added_to(circuit)


def _measure(state: State, circuit: Circuit, given: Arguments) -> Value:
    qubits, bits = given.bound(state, "qubit cbit")
    circuits.measure(
        state, circuit, wires(state, circuit, Q, qubits), wires(state, circuit, B, bits)
    )
    return added_to(circuit)


def _barrier(state: State, circuit: Circuit, given: Arguments) -> Value:
    Arguments((), given.named).bound(state, "label")
    qubits = [wire for each in given.positional for wire in wires(state, circuit, Q, each)]
    add_gate(
        state, circuit, BARRIER, tuple(qubits) if given.positional else all_wires(state, circuit, Q)
    )
    return added_to(circuit)


GATE_METHODS: dict[str, CircuitMethod] = {
    **{name: partial(_standard, name) for name in STANDARD if name not in NO_METHOD},
    MCX: partial(_many_controls, MCX),
    MCP: partial(_many_controls, MCP),
    "initialize": partial(_on_several, "Initialize", "params qubits normalize"),
    "prepare_state": partial(_on_several, "StatePreparation", "state qubits label normalize"),
    "unitary": partial(_on_several, "UnitaryGate", "obj qubits label"),
    "pauli": partial(_on_several, "PauliGate", "pauli_string qubits label"),
    "ms": partial(_on_several, "MSGate", "theta qubits label"),
    "measure": _measure,
    "barrier": _barrier,
}
