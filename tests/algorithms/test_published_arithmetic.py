"""The published adders and the table lookup compute what they should, at the published cost."""

import shutil
from cmath import exp, pi
from collections import defaultdict
from itertools import cycle, product
from random import Random

import pytest

import pqr
from simulation import Exported, bits_of
from support import PROOFS

EIGHTHS = {"t": 1, "s": 2, "z": 4, "cz": 4, "tdg": 7}


def gates_of(exported):
    """Each operation, with the places of its qubits and of its bits."""
    circuit = exported.circuit
    for each in circuit.data:
        wires = each.qubits, each.clbits
        yield each.operation, *[[circuit.find_bit(wire).index for wire in own] for own in wires]


def after_gate(state, name, qubits):
    """A state has an amplitude for each basis state that occurs in it."""
    *controls, target = [1 << qubit for qubit in qubits]
    following = defaultdict(complex)
    for basis, amplitude in state.items():
        if name == "h":
            following[basis & ~target] += amplitude / 2**0.5
            following[basis | target] += amplitude / 2**0.5 * (-1 if basis & target else 1)
        elif not all(basis & control for control in controls):
            following[basis] = amplitude
        elif name in ("x", "cx", "ccx"):
            following[basis ^ target] = amplitude
        else:
            following[basis] = amplitude * exp(1j * pi / 4 * EIGHTHS[name] * bool(basis & target))
    return {basis: amplitude for basis, amplitude in following.items() if abs(amplitude) > 1e-9}


def assert_maps(exported, rows):
    """The sum of the rows' inputs becomes that of their outputs, with no phase and clean ancillas.

    The measurements get set outcomes, which must tell nothing of the inputs.
    """

    def state_of(ends, side):
        return {
            sum(bit << int(at) for bit, (_, at) in zip(row[side], ends, strict=True)): 1
            for row in rows
        }

    state, read, outcomes = state_of(exported.inputs, 0), {}, cycle([1, 0, 1])
    for operation, qubits, bits in gates_of(exported):
        place = 1 << qubits[0]
        if operation.name == "measure":
            outcome = read[bits[0]] = next(outcomes)
            state = {b & ~place: a * 2**0.5 for b, a in state.items() if bool(b & place) == outcome}
        elif operation.name == "reset":
            assert not any(basis & place for basis in state)
        elif operation.name != "if_else":
            state = after_gate(state, operation.name, qubits)
        elif read[bits[0]] == operation.condition[1]:
            state = after_gate(state, operation.blocks[0].data[0].operation.name, qubits)
    assert state == pytest.approx(state_of(exported.outputs, 1))


def summands(n):
    """Every pair of small numbers. Of larger ones, a carry from each bit to the top, and some more."""
    if n <= 4:
        return [*product(range(2**n), repeat=2)]
    random = Random(n)
    pairs = [(2**n - 1, 2**i) for i in range(n)] + [(2**n - 1, 2**n - 1), (2**n - 1, 0), (0, 0)]
    return pairs + [(random.getrandbits(n), random.getrandbits(n)) for _ in range(40)]


def assert_adds(exported, n, outputs):
    """`outputs` gives each register that comes out, as a number and its length."""
    rows = [
        (bits_of(a, n) + bits_of(b, n), sum((bits_of(*each) for each in outputs(a, b)), ()))
        for a, b in summands(n)
    ]
    assert_maps(exported, rows)


def largest_within_a_million_t_gates(file, name):
    return pqr.fit(PROOFS / f"{file}.pq", name, {"tcount": 10**6}).size


def test_the_temporary_and_is_computed_and_erased_with_no_phase(circuit):
    rows = [((x, y), (x, y, x & y)) for x, y in product([0, 1], repeat=2)]
    compute, erase = (circuit("temporary_and", name) for name in ("computeAnd", "uncomputeAnd"))
    assert_maps(compute, rows)
    for (x, y), given in rows:
        assert compute.state((x, y)).data[x + 2 * y + 4 * (x & y)] == pytest.approx(1)
        for measured, (weight, state, _) in enumerate(erase.branches(given)):
            assert (weight, state.data[x + 2 * y + 4 * measured]) == pytest.approx((0.5, 1))


@pytest.mark.parametrize("n", [1, 2, 3, 4, 7, 12])
def test_gidneys_adder(run, n):
    built = run("gidney_adder", "adder", ("tcount", "qubits"), n=n)
    assert_adds(Exported(built.qasm()), n, lambda a, b: [(a, n), (a + b, n)])
    assert built.bound == {"tcount": 4 * n - 4, "qubits": 3 * n - 1}
    assert built.bound.items() <= built.measured.items()
    assert not built.report.theorem("adder", "tcount").uncounted


def test_gidneys_adder_adds_in_qiskit_whatever_is_measured(circuit):
    adder = circuit("gidney_adder", "adder", n=3)
    for a, b in [(7, 1), (3, 3), (5, 6), (0, 2)]:
        found = adder.distribution(bits_of(a, 3) + bits_of(b, 3))
        assert found == {bits_of(a, 3) + bits_of(a + b, 3): 1}


def test_the_widest_adder_for_a_million_t_gates():
    assert largest_within_a_million_t_gates("gidney_adder", "adder") == 250_001


def depth_in(exported, *names):
    return exported.circuit.depth(lambda each: each.operation.name in names)


@pytest.mark.parametrize("n", [2, 3, 4, 5, 8, 21])
def test_cuccaros_adder(run, n):
    built = run("cuccaro_adder", "adder", n=n)
    adder = Exported(built.qasm())
    assert_adds(adder, n, lambda a, b: [(a, n), (a + b, n + 1)])
    counts = defaultdict(int, adder.circuit.count_ops())
    assert (counts["ccx"], counts["cx"], counts["x"]) == (2 * n - 1, 5 * n - 3, 2 * n - 4)
    assert (built.measured["width"], built.measured["depth"]) == (2 * n + 2, 2 * n + 4)
    assert depth_in(adder, "ccx", "cx") == 2 * n + 4 and depth_in(adder, "ccx") == 2 * n - 1


def log(n):
    """Rounded down."""
    return n.bit_length() - 1


@pytest.mark.parametrize("n", [1, 2, 3, 4, 5, 6, 7, 10, 12, 16, 23, 33])
def test_the_lookahead_adder(run, n):
    built = run("lookahead_adder", "adder", n=n)
    adder = Exported(built.qasm())
    assert_adds(adder, n, lambda a, b: [(a, n), (b, n), (a + b, n + 1)])
    ones, counts = n.bit_count(), adder.circuit.count_ops()
    assert counts == {"ccx": 5 * n - 3 * ones - 3 * log(n) - 1, "cx": 3 * n - 1}
    assert built.measured["width"] == 3 * n + 1 + (n - ones - log(n))
    assert built.bound["width"] - built.measured["width"] == ones - 1
    if n >= 4:
        assert built.measured["depth"] == log(n) + log(n // 3) + 7
        assert depth_in(adder, "ccx") == log(n) + log(n // 3) + 4


def lookahead_by_rounds(n):
    """The gates as loops over the rounds. p[t, m] spans the bits from m * 2^t to the next such."""

    def p(t, m):
        return ("p", t, m) if t else ("b", m)

    def join(t, middle):
        """Carries the bit at `middle` over the block of 2^t bits that follows it."""
        return ("z", middle), p(t, middle >> t), ("z", middle + 2**t)

    xors = [(("a", i), ("b", i)) for i in range(1, n)]
    levels = range(1, log(n) + 1)
    p_rounds = [
        (p(t - 1, 2 * m), p(t - 1, 2 * m + 1), p(t, m)) for t in levels for m in range(1, n >> t)
    ]
    return [
        *[(("a", i), ("b", i), ("z", i + 1)) for i in range(n)],
        *xors,
        *p_rounds,
        *[join(t - 1, 2**t * m + 2 ** (t - 1)) for t in levels for m in range(n >> t)],
        *[
            join(t - 1, 2**t * m)
            for t in reversed(levels)
            for m in range(1, (n - 2 ** (t - 1) >> t) + 1)
        ],
        *reversed(p_rounds),
        *[(("b", i), ("z", i)) for i in range(n)],
        (("a", 0), ("z", 0)),
        *xors,
    ]


@pytest.mark.parametrize("n", [1, 3, 8, 10, 15, 27])
def test_the_recursion_builds_the_rounds_of_the_lookahead_adder(circuit, n):
    numbers = {}

    def histories(gates, inputs):
        """A wire's number stands for all the gates that lead to it, in their order."""
        wires = {wire: -at for at, wire in enumerate(inputs, 1)}
        for gate in gates:
            before = tuple(wires.get(wire) for wire in gate)
            wires |= {
                w: numbers.setdefault((at, before), len(numbers)) for at, w in enumerate(gate)
            }
        return sorted(wires.values())

    adder = circuit("lookahead_adder", "adder", n=n)
    built = histories([q for _, q, _ in gates_of(adder)], [int(at) for _, at in adder.inputs])
    assert built == histories(lookahead_by_rounds(n), product("ab", range(n)))


def assert_looks_up(exported, table, w):
    k = (len(table) - 1).bit_length()
    rows = [
        [(control, *bits_of(at, k), *bits_of(out, w)) for out in (before, before ^ word * control)]
        for control, (at, word), before in product([0, 1], enumerate(table), [0, 5])
    ]
    assert_maps(exported, rows)


@pytest.mark.parametrize("length", [1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 13])
def test_the_table_lookup(run, length):
    built = run("table_lookup", "squares", ("tcount", "qubits"), L=length, w=7)
    assert_looks_up(Exported(built.qasm()), [at * at for at in range(length)], 7)
    k = (length - 1).bit_length()
    assert built.bound == {"tcount": 4 * length - 4, "qubits": (1 + k + 7) + k}
    assert built.bound.items() <= built.measured.items()
    assert not built.report.theorem("squares", "tcount").uncounted


def test_a_lookup_in_a_written_table(tmp_path):
    for name in ("table_lookup", "temporary_and"):
        shutil.copy(PROOFS / f"{name}.pq", tmp_path)
    table, program = [3, 0, 2, 7, 1], tmp_path / "written.pq"
    program.write_text(f"import table_lookup\nwritten = lookup @{len(table)} @2 {table}\n")
    lookup = Exported(pqr.run(program, "written").qasm())
    assert_looks_up(lookup, table, 2)
    assert lookup.distribution((1, *bits_of(2, 3), 1, 0)) == {(1, *bits_of(2, 3), 1, 1): 1}


def test_the_longest_table_for_a_million_t_gates():
    assert largest_within_a_million_t_gates("table_lookup", "squares") == 250_001
