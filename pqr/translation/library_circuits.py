"""The gates of a few circuits in Qiskit's library, for where `compose` writes them out.

A test compares each with Qiskit's own, gate for gate.
"""

from collections.abc import Callable
from functools import partial

from .arguments import Arguments, flag
from .arithmetic import floor_quotient, larger
from .circuits import add_gate
from .gates import BARRIER
from .integers import TWO, ZERO, Int, at_most, below, integer
from .loops import repeat
from .operators import to_python
from .sequences import whole
from .state import State
from .subcircuits import inverted
from .values import NONE, Circuit, Value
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


def _two_local(
    rotations: tuple[str, ...], first_names: str, state: State, given: Arguments
) -> Circuit:
    names = "entanglement reps skip_unentangled_qubits skip_final_rotation_layer parameter_prefix insert_barriers name"
    size, *others, entanglement, reps, skips, skips_last, _, barriers, _ = given.bound(
        state, f"{first_names} {names}"
    )
    if any(each != NONE for each in others) or flag(state, skips, "skip_unentangled_qubits"):
        raise state.refusal("these gates are not understood", "leave them out")
    build, has_barriers = _Builder(state, size, 1), flag(state, barriers, "insert_barriers")
    has_last = not flag(state, skips_last, "skip_final_rotation_layer")
    if has_barriers and not has_last:
        raise state.refusal("these barriers are not understood", "leave them out")

    def rotate() -> None:
        for name in rotations:
            build.layer(name)

    def layer(_: Int) -> None:
        rotate()
        build.barrier(has_barriers)
        build.pairs(entanglement, "reverse_linear", partial(build.add, "cx"))
        build.barrier(has_barriers)

    repeat(state, build.number(reps, 3), layer)
    if has_last:
        rotate()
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
    "real_amplitudes": partial(_two_local, ("ry",), "num_qubits"),
    "efficient_su2": partial(_two_local, ("ry", "rz"), "num_qubits su2_gates"),
    "z_feature_map": partial(_feature_map, False),
    "zz_feature_map": partial(_feature_map, True),
}
