"""Calls of what is imported: Qiskit's classes, numbers and arrays, and code that is unknown."""

import math
from dataclasses import replace

from . import methods
from .arguments import Arguments
from .arithmetic import log2_up
from .gates import BARRIER, MCP, MCX, MEASURE, STANDARD
from .integers import FALSE, ONE, ZERO, Int, at_most, integer
from .iterators import combined, range_of
from .library_circuits import MODELS
from .operators import arithmetic_on_data, computed, fits_a_float, lost, rounded
from .randomness import drawn
from .sequences import current, data_of, items_of, whole
from .state import FIXED_LISTS, State
from .syntax import words
from .trees import is_flat, items_in, length_of
from .values import (
    NONE,
    Circuit,
    Constant,
    External,
    Fixed,
    Form,
    Gate,
    List,
    Logarithm,
    Ratio,
    Refusal,
    Unknown,
    Value,
    is_plain,
    unknown_from,
)
from .wires import B, Q, new_circuit, new_register

_CONSTANTS = {
    f"{module}.{name}": getattr(math, name) for module in ("math", "numpy") for name in ("pi", "e")
}
# These modules change nothing that they are given, unless a name says so.
_CALCULATORS = words(
    "math cmath numpy scipy sympy random secrets fractions decimal statistics time itertools networkx"
)
_CHANGERS = ("shuffle", "put", "place", "copyto", "fill", ".at")
_BEFORE_COMPILING = "return the circuit as it is built, and transpile it in the caller"
# These do not even keep it.
_READERS = ("logging.", "warnings.", "qiskit.quantum_info.", "qiskit.visualization.", "qiskit.qasm")
_MAKERS = (
    "default_rng",
    "RandomState",
    "Generator",
    "Random",
    "getLogger",
)  # of objects that are as harmless
_LIBRARY = ("qiskit.circuit.library.", "qiskit.synthesis.")

_REGISTERS = {"QuantumRegister": Q, "AncillaRegister": Q, "ClassicalRegister": B}
_BY_CLASS = {gate.class_name: name for name, gate in STANDARD.items()}
_INSTRUCTIONS = words(
    "Initialize Isometry LinearFunction StatePreparation MCXGrayCode MCXRecursive MCXVChain"
)
# The parameter that gives the width of a gate, where it stands, and `a`, `b` of the width `a*x + b`.
_WIDTHS = {
    "QFTGate": ("num_qubits", 0, 1, 0),
    "Barrier": ("num_qubits", 0, 1, 0),
    "MCXGate": ("num_ctrl_qubits", 0, 1, 1),
    "MCPhaseGate": ("num_ctrl_qubits", 1, 1, 1),
    "HalfAdderGate": ("num_state_qubits", 0, 2, 1),
    "FullAdderGate": ("num_state_qubits", 0, 2, 2),
    "ModularAdderGate": ("num_state_qubits", 0, 2, 0),
    "MultiplierGate": ("num_state_qubits", 0, 4, 0),
}
_NAMES = {"Barrier": BARRIER, "MCXGate": MCX, "MCPhaseGate": MCP}
# Where the length of a random or constant array stands among the positional arguments.
_SHAPES = {"zeros": 0, "ones": 0, "empty": 0, "full": 0, "random": 0, "rand": 0, "randn": 0}
_SHAPES |= {"uniform": 2, "normal": 2, "randint": 2, "integers": 2, "choice": 1, "linspace": 2}


def imported(name: str) -> Value:
    return Constant(_CONSTANTS[name]) if name in _CONSTANTS else External(name)


def call(state: State, name: str, given: Arguments) -> Value:
    root, last = name.partition(".")[0], name.rpartition(".")[2]
    if root == "qiskit" and (found := _of_qiskit(state, name, last, given)):
        return found
    if name == "copy.deepcopy" and isinstance(first := next(iter(given.values), NONE), Circuit):
        return methods.on_a_circuit(state, first, "copy", Arguments((), {}))
    if name == "copy.copy" and len(given.values) == 1 and isinstance(given.values[0], Circuit):
        return given.values[0]  # a shallow copy shares its gates
    if name in ("sys.exit", "os._exit"):
        state.require(FALSE, "")
    if last in _MAKERS and root in (*_CALCULATORS, "logging"):
        return External(f"{name}()")
    if root in ("random", "numpy") and (found := drawn(state, last, given)):
        return found
    if name.startswith(_READERS):
        return unknown_from(*filter(is_plain, given.values))
    if root not in _CALCULATORS or "out" in given.named or any(word in name for word in _CHANGERS):
        return unknown_call(state, f"`{last}`", given.values)
    if root in ("math", "numpy") and (found := _on_numbers(state, root, last, given)):
        return found
    if root == "numpy" and (found := _array(state, name, last, given)):
        return found
    if root == "itertools" and (found := combined(state, last, given)):
        return found
    if last == "log2" and is_plain(given.values):
        return arithmetic_on_data(*given.values)
    arrays = [each for each in given.values if isinstance(each, Fixed) and each.form is Form.ARRAY]
    state.give_away(
        tuple(arrays), state.refusal(f"`{last}` may hand out this array", "use a range")
    )
    return data_from(state, given.values)


def data_from(state: State, values: tuple[Value, ...]) -> Unknown:
    """The result of code that only calculates. A list is safe from it, but not what the list holds."""
    lost(state, *values)
    held = [
        items_of(state, v) if isinstance(current(state, v), List | Fixed) else (v,) for v in values
    ]
    found = unknown_from(*[Fixed(Form.TUPLE, items) for items in held])
    return replace(found, length_of="")


def unknown_call(state: State, what: str, values: tuple[Value, ...]) -> Unknown:
    help = "define it in this file, or give it a copy"
    why = state.refusal(f"{what} is unknown code, and may change what it is given", help)
    state.give_away(values, why)
    help = _BEFORE_COMPILING if what == "`transpile`" else "define it in this file"
    why = state.refusal(f"{what} is unknown code, so what it returns is not known", help)
    found = unknown_from(*values)
    return Unknown(found.why or why, found.is_own)


def _of_qiskit(state: State, name: str, last: str, given: Arguments) -> Value | None:
    if last == "QuantumCircuit":
        return given.cases(state, lambda case: _circuit(state, case))
    if last in _REGISTERS:
        size, _ = given.bound(state, "size name")
        return new_register(
            state, _REGISTERS[last], whole(state, size, "the size of this register")
        )
    if last == "ParameterVector":
        _, length = given.bound(state, "name length")
        if not isinstance(length, Int):
            return Unknown()
        state.require(at_most(0, length), "the length of this vector is negative")
        return data_of(state, length)
    if last == "Parameter" or name.startswith("qiskit.circuit.classical."):
        return Unknown()
    if last in _BY_CLASS:
        gate = STANDARD[_BY_CLASS[last]]
        is_standard = len(given.positional) <= len(gate.angles) and "ctrl_state" not in given.named
        return Gate(_BY_CLASS[last], integer(len(gate.qubits)), ZERO, is_standard=is_standard)
    if last == "Measure":
        return Gate(MEASURE, ONE, ONE)
    if last in ("C3XGate", "C4XGate"):
        return Gate(MCX, integer(int(last[1]) + 1), ZERO)
    first = next(iter(given.values), NONE)
    if last in ("circuit_to_gate", "circuit_to_instruction") and isinstance(first, Circuit):
        return methods.on_a_circuit(state, first, last.removeprefix("circuit_"), Arguments((), {}))
    if not (name.startswith(_LIBRARY) or last in ("Barrier", "Gate")):
        return None
    if last in MODELS and (found := _modelled(state, last, given)):
        return found
    state.may_raise = True  # its constructor checks its arguments
    is_gate = last.endswith("Gate") or last in (*_INSTRUCTIONS, *_WIDTHS)
    return Gate(
        _NAMES.get(last, last), _width(last, given), is_circuit=not is_gate, is_standard=False
    )


def _modelled(state: State, name: str, given: Arguments) -> Circuit | None:
    """With arguments that the model does not know, it is a circuit of unknown gates."""
    start = state.now
    try:
        circuit = MODELS[name](state, given)
    except Refusal:
        state.go_back(start)
        return None
    return replace(circuit, library_name=name, library_length=len(state.contents(circuit.body)))


def _width(name: str, given: Arguments) -> Int | None:
    if name not in _WIDTHS or (name == "MultiplierGate" and len(given.values) > 1):
        return None
    parameter, at, factor, more = _WIDTHS[name]
    size = given.positional[at] if at < len(given.positional) else given.named.get(parameter)
    return size * factor + more if isinstance(size, Int) else None


def _circuit(state: State, given: Arguments) -> Circuit:
    Arguments((), given.named).bound(state, "name global_phase metadata")
    circuit, parts = new_circuit(state), given.positional
    if any(isinstance(each, Int) or (isinstance(each, Unknown) and not each.why) for each in parts):
        sizes = Arguments(parts, {}).bound(state, "qubits bits")[: len(parts)]
        counts = [whole(state, size, "the size of this circuit") for size in sizes]
        made = [new_register(state, *pair) for pair in zip((Q, B), counts, strict=False)]
        # Qiskit makes no register of size 0.
        state.unsplit.update(r.number for r in made if not state.facts.proves(at_most(1, r.size)))
        parts = tuple(made)
    methods.add_registers(state, circuit, Arguments(parts, {}))
    return circuit


def _on_numbers(state: State, root: str, name: str, given: Arguments) -> Value | None:
    if len(given.positional) != 1 or given.named:
        return None
    (number,) = given.positional
    if name in ("floor", "ceil") and (
        exact := state.cases(number, lambda case: to_integer(state, name, case))
    ):
        return (
            Ratio(exact, ONE)
            if root == "numpy" and isinstance(exact, Int) and not isinstance(number, Int)
            else exact
        )
    if name == "log2" and isinstance(number, Int) and fits_a_float(number):
        if root == "math":
            state.require(at_most(1, number), "this takes the logarithm of a number below 1")
        return Logarithm(number)
    return computed(math.sqrt, number) if name == "sqrt" else None


def to_integer(state: State, how: str, number: Value) -> Value:
    """`how` is `floor`, `ceil` or `int`."""
    if found := computed(int if how == "int" else getattr(math, how), number):
        return found
    if isinstance(number, Logarithm):
        state.require(at_most(1, number.of), "the logarithm of a number below 1 is no integer")
        return log2_up(number.of) if how == "ceil" else log2_up(number.of + 1) - 1
    if isinstance(number, Ratio):
        return rounded(state, how, number)
    if isinstance(number, Int):
        return number
    found = arithmetic_on_data(number)
    return replace(found, is_single=how == "int" and not found.integers)


def _array(state: State, name: str, last: str, given: Arguments) -> Value | None:
    parts = given.positional
    state.has_numpy_integers |= last in ("arange", "array")
    if (
        last == "arange"
        and parts
        and not given.named
        and all(isinstance(each, Int) for each in parts)
    ):
        return Fixed(Form.ARRAY, range_of(state, given).items, FIXED_LISTS)
    if (
        last == "array"
        and len(given.values) == 1
        and isinstance(current(state, given.values[0]), List | Fixed)
    ):
        items = items_of(state, given.values[0])
        if all(isinstance(item, Int) for item in items_in(items)):
            return Fixed(Form.ARRAY, items, FIXED_LISTS)
        if is_plain(items) and (length := length_of(state.facts, items)):
            return data_of(state, length)
    if last not in _SHAPES or len(parts) > 3 or "axis" in given.named or not is_plain(given.values):
        return None
    shape = parts[_SHAPES[last]] if _SHAPES[last] < len(parts) else None
    shape = next(
        (given.named[key] for key in ("size", "shape", "num") if key in given.named), shape
    )
    if isinstance(shape, Fixed) and shape.items and is_flat(shape.items):
        shape = shape.items[0]
    return (
        data_of(state, shape) if isinstance(shape, Int) and "retstep" not in given.named else None
    )
