"""The gates of a few circuits in Qiskit's library, for where `compose` writes them out.

A test compares each with Qiskit's own, gate for gate.
"""

from collections.abc import Callable, Sequence
from functools import partial

from .arguments import Arguments, flag
from .arithmetic import floor_quotient, larger
from .circuits import add_gate
from .gates import BARRIER, STANDARD
from .integers import ONE, TWO, ZERO, Int, at_most, below, integer
from .loops import repeat
from .operators import to_python
from .sequences import items_of, whole
from .state import State
from .subcircuits import inverted
from .trees import is_flat
from .values import NONE, Circuit, Constant, Value
from .wires import Q, all_wires, new_circuit, new_register

_Pair = Callable[[Int, Int], None]


class _Builder:
    def __init__(self, state: State, size: Value, least: int = 0) -> None:
        self.state, self.size = state, whole(state, size, "the number of qubits")
        state.require(at_most(least, self.size), "this circuit of the library's needs more qubits")
        self.circuit = new_circuit(state, (new_register(state, Q, self.size),))

    def number(self, given: Value, default: int) -> Int:
        found = integer(default) if given == NONE else whole(self.state, given, "this count")
        self.state.require(at_most(0, found), "this count is negative")
        return found

    def add(self, name: str, *qubits: Int) -> None:
        add_gate(self.state, self.circuit, name, qubits)

    def layer(self, name: str) -> None:
        repeat(self.state, self.size, partial(self.add, name))

    def barrier(self, is_wanted: bool) -> None:
        if is_wanted:
            add_gate(self.state, self.circuit, BARRIER, all_wires(self.state, self.circuit, Q))

    def pairs(self, entanglement: Value, default: str, use: _Pair) -> None:
        state, n = self.state, self.size
        kind = default if entanglement == NONE else to_python(entanglement)
        if kind == "circular":
            state.branch(below(2, n), lambda: use(n - 1, ZERO), lambda: None)
        if kind in ("linear", "circular"):
            repeat(state, n - 1, lambda i: use(i, i + 1))
        elif kind == "reverse_linear":
            repeat(state, n - 1, lambda i: use(n - 2 - i, n - 1 - i))
        elif kind == "full":
            repeat(state, n, lambda i: repeat(state, n - 1 - i, lambda j: use(i, i + 1 + j)))
        elif kind == "pairwise":
            repeat(state, floor_quotient(state.facts, n, TWO), lambda i: use(i * 2, i * 2 + 1))
            repeat(
                state, floor_quotient(state.facts, n - 1, TWO), lambda i: use(i * 2 + 1, i * 2 + 2)
            )
        else:
            raise state.refusal("this entanglement is not understood", "name a usual one")


def _fourier(state: State, given: Arguments) -> Circuit:
    names = "num_qubits do_swaps approximation_degree insert_barriers inverse name"
    size, swaps, degree, barriers, inverse, _ = given.bound(state, names)
    build = _Builder(state, size)
    n, dropped = build.size, build.number(degree, 0)

    def stage(i: Int) -> None:
        build.add("h", target := n - 1 - i)
        count = target - larger(state.facts, ZERO, dropped - i)
        repeat(state, count, lambda j: build.add("cp", target, target - 1 - j))
        build.barrier(flag(state, barriers, "insert_barriers"))

    repeat(state, n, stage)
    if flag(state, swaps, "do_swaps", True):
        repeat(
            state, floor_quotient(state.facts, n, TWO), lambda i: build.add("swap", i, n - 1 - i)
        )
    if flag(state, inverse, "inverse"):
        state.write(build.circuit.body, inverted(state, state.contents(build.circuit.body)))
    return build.circuit


def _wrapped_fourier(state: State, given: Arguments) -> Circuit:
    """The class has the whole transform as one instruction."""
    size, *_ = given.bound(
        state, "num_qubits approximation_degree do_swaps inverse insert_barriers name"
    )
    build = _Builder(state, size)
    add = partial(add_gate, state, build.circuit, "QFT", all_wires(state, build.circuit, Q))
    state.branch(below(0, build.size), add, lambda: None)
    return build.circuit


def _layers(
    build: _Builder,
    rotations: Sequence[str],
    entanglers: Sequence[str],
    pattern: str,
    named: dict[str, Value],
) -> Circuit:
    state = build.state
    has_barriers = flag(state, named["insert_barriers"], "insert_barriers")
    has_last = not flag(state, named["skip_final_rotation_layer"], "skip_final_rotation_layer")
    if flag(state, named["skip_unentangled_qubits"], "this") or (has_barriers and not has_last):
        raise state.refusal("these options are not understood", "leave them out")

    def rotate() -> None:
        for name in rotations:
            build.layer(name)

    def layer(_: Int) -> None:
        rotate()
        build.barrier(has_barriers)
        for name in entanglers:
            build.pairs(named["entanglement"], pattern, partial(build.add, name))
        build.barrier(has_barriers)

    repeat(state, build.number(named["reps"], 3), layer)
    if has_last:
        rotate()
    return build.circuit


def _named(state: State, given: Arguments, names: str) -> dict[str, Value]:
    return dict(zip(names.split(), given.bound(state, names), strict=True))


def _gates(state: State, given: Value, qubits: int) -> list[str]:
    items = (given,) if isinstance(given, Constant) else items_of(state, given)
    names = [to_python(each) for each in items] if is_flat(items) else [...]
    if not all(name in STANDARD and len(STANDARD[name].qubits) == qubits for name in names):
        raise state.refusal("these gates are not understood", "name standard ones")
    return [*map(str, names)]


def _ansatz(rotations: list[str], first_names: str, state: State, given: Arguments) -> Circuit:
    others = (
        "skip_unentangled_qubits skip_final_rotation_layer parameter_prefix insert_barriers name"
    )
    named = _named(state, given, f"{first_names} entanglement reps {others}")
    if named.get("su2_gates", NONE) != NONE:
        rotations = _gates(state, named["su2_gates"], 1)
    return _layers(
        _Builder(state, named["num_qubits"], 1), rotations, ["cx"], "reverse_linear", named
    )


def _n_local(state: State, given: Arguments) -> Circuit:
    first = "num_qubits rotation_blocks entanglement_blocks entanglement reps insert_barriers"
    others = "overwrite_block_parameters skip_final_rotation_layer skip_unentangled_qubits name"
    named = _named(state, given, f"{first} parameter_prefix {others}")
    rotations = _gates(state, named["rotation_blocks"], 1)
    entanglers = _gates(state, named["entanglement_blocks"], 2)
    build = _Builder(state, named["num_qubits"], 1 + bool(entanglers))
    return _layers(build, rotations, entanglers, "full", named)


def _ripple_adder(state: State, given: Arguments) -> Circuit:
    """Cuccaro's. Qiskit has each majority, and each undoing of one, as one gate."""
    size, written = given.bound(state, "num_state_qubits kind")
    n, kind = whole(state, size, "this size"), "half" if written == NONE else to_python(written)
    if kind not in ("full", "half", "fixed"):
        raise state.refusal("this kind of adder is not understood", "name it")
    state.require(at_most(1, n), "this adder has no qubits")
    build = _Builder(state, n * 2 + 1 + (kind != "fixed"))
    state.unsplit.update(each.number for each in state.contents(build.circuit.registers))
    a, carry = (ONE, ZERO) if kind == "full" else (ZERO, build.size - 1)
    build.add("MAJ", a, a + n, carry)
    repeat(state, n - 1, lambda i: build.add("MAJ", a + i + 1, a + n + i + 1, a + i))
    if kind != "fixed":
        build.add("cx", a + n - 1, a + n * 2)
    repeat(
        state, n - 1, lambda i: build.add("UMA", a + n - 1 - i, a + n * 2 - 1 - i, a + n - 2 - i)
    )
    build.add("UMA", a, a + n, carry)
    return build.circuit


def _feature_map(has_pairs: bool, state: State, given: Arguments) -> Circuit:
    size, reps, entanglement, *_ = given.bound(state, "feature_dimension reps entanglement alpha")
    build = _Builder(state, size, 1 + has_pairs)

    def phase_on(first: Int, second: Int) -> None:
        build.add("cx", first, second)
        build.add("p", second)
        build.add("cx", first, second)

    def layer(_: Int) -> None:
        build.layer("h")
        build.layer("p")
        if has_pairs:
            build.pairs(entanglement, "full", phase_on)

    repeat(state, build.number(reps, 2), layer)
    return build.circuit


MODELS: dict[str, Callable[[State, Arguments], Circuit]] = {
    "QFT": _wrapped_fourier,
    "synth_qft_full": _fourier,
    "real_amplitudes": partial(_ansatz, ["ry"], "num_qubits"),
    "efficient_su2": partial(_ansatz, ["ry", "rz"], "num_qubits su2_gates"),
    "n_local": _n_local,
    "adder_ripple_c04": _ripple_adder,
    "z_feature_map": partial(_feature_map, False),
    "zz_feature_map": partial(_feature_map, True),
}
