"""Trees, query counts and rotations in proofs/ do what they should, at the published cost."""

import re
from itertools import product
from math import asin, gcd, pi, sin
from random import Random

import numpy as np
import pytest
from qiskit.circuit.library import RYGate
from qiskit.quantum_info import Operator

from pqr.checking.names import definition_named
from pqr.checking.program import check_program
from pqr.language.modules import load
from pqr.language.source import Source
from pqr.running.runs import run_theorems
from pqr.runtime.options import Options
from simulation import Exported, bits_of, number_of, readings
from support import PROOFS


def log2(n):
    return (n - 1).bit_length()


def matrix_of(circuit):
    """From its inputs to its outputs, the first of each being the least significant."""
    n = len(circuit.inputs)
    rows, columns = (
        [sum((x >> k & 1) << int(at) for k, (_, at) in enumerate(ends)) for x in range(2**n)]
        for ends in (circuit.outputs, circuit.inputs)
    )
    return Operator(circuit.circuit).data[np.ix_(rows, columns)]


def circuits_of(panel, text, name):
    """The circuits of a definition by their sizes, were its text a file in proofs/."""
    program = load(Source("variant.pq", text, PROOFS / "variant.pq"))
    report = check_program(
        program, Options(("width",)), panel, [definition_named(program, name)]
    ).report
    assert report.proved, str(report)
    return lambda **sizes: Exported(run_theorems(report, sizes, 10**6).qasm())


def opened(file, gate, definition):
    """The file's text, with a definition of `oracle` in the place of its black box."""
    text = re.sub(rf", gates\({gate}\): [^]]*", "", (PROOFS / f"{file}.pq").read_text())
    text = re.sub(rf"gate {gate} :: (.*)\. (.*)", rf"oracle :: \1. \2 -o \2\n{definition}", text)
    return text.replace(gate, "oracle")


@pytest.mark.parametrize("n", [1, 2, 3, 5, 8, 11])
def test_the_tree_makes_the_ghz_state(circuit, n):
    amplitudes = circuit("ghz_tree", "ghzTree", n=n).state().data
    assert [amplitudes[0], amplitudes[-1]] == pytest.approx([0.5**0.5] * 2)


def test_the_ghz_tree_attains_its_figures(run):
    for n in [*range(1, 19), 100]:
        measured = run("ghz_tree", "ghzTree", ("depth", "gates:CNot"), n=n).measured
        assert (measured["depth"], measured["gates(CNot)"]) == (log2(n) + 1, n - 1)


@pytest.mark.parametrize("n", [2, 3, 4, 5, 6, 7, 9, 16, 33])
def test_the_toffoli_tree_is_a_multi_controlled_not(run, n):
    tree = Exported(run("toffoli_tree", "toffoliTree", n=n).qasm(reuse=False))
    assert set(tree.circuit.count_ops()) == {"ccx"}
    gates = [[tree.circuit.find_bit(q).index for q in each.qubits] for each in tree.circuit.data]
    inputs, outputs = ([int(at) for _, at in ends] for ends in (tree.inputs, tree.outputs))
    full = 2**n - 1
    patterns = range(2**n) if n < 10 else [0, full, *[full - 2**k for k in range(n)]]
    for controls, target in product(patterns, [0, 1]):
        ones = {at for at, bit in zip(inputs, (*bits_of(controls, n), target), strict=True) if bit}
        for first, second, negated in gates:
            ones ^= {negated} if {first, second} <= ones else set()
        wanted = (*bits_of(controls, n), target ^ (controls == full))
        assert ones == {at for at, bit in zip(outputs, wanted, strict=True) if bit}


def test_the_toffoli_tree_attains_its_figures(run):
    for n in [*range(2, 19), 100]:
        tree = run("toffoli_tree", "toffoliTree", ("width", "gates:Toffoli", "depth:Toffoli"), n=n)
        figures = [tree.measured[each] for each in ("width", "gates(Toffoli)", "depth(Toffoli)")]
        assert figures == [2 * n - 1, 2 * n - 3, 2 * log2(n) - 1]


@pytest.mark.parametrize(("n", "m"), [(1, 0), (3, 0), (3, 1), (4, 2), (5, 1), (5, 3), (5, 4)])
def test_the_approximate_transform_drops_just_the_small_angles(circuit, n, m):
    matrix = matrix_of(circuit("approximate_fourier", "approximateFourier", n=n, m=m))
    kept = [(j, k) for j, k in product(range(n), repeat=2) if n - 1 - m <= j + k < n]
    for x, y in product(range(2**n), repeat=2):
        turns = sum((x >> j & y >> k & 1) << j + k for j, k in kept) / 2**n
        assert matrix[y, x] == pytest.approx(np.exp(2j * pi * turns) / 2 ** (n / 2))


def test_the_approximate_transform_attains_its_figures(run):
    for n, m in [(size, kept) for size in (1, 2, 3, 8, 13) for kept in range(size)]:
        transform = run(
            "approximate_fourier", "approximateFourier", ("gates:CR", "depth"), n=n, m=m
        )
        assert transform.measured["gates(CR)"] == n * m - m * (m + 1) // 2
        assert transform.measured["depth"] == (2 * n - 1 if m else 1)


def test_estimation_reads_each_phase_of_the_black_box(panel):
    turns = "oracle m (c, qs) = for i < m { cphase (nat @(5 + i)) 16 &c &qs[i] }; (c, qs)"
    text = opened("black_box_estimation", "ControlledU", turns)
    estimate = circuits_of(panel, text, "estimateBlackBox")
    for state, phase in enumerate([0, 5, 6, 11]):
        given = bits_of(state, 2)
        assert estimate(t=4, m=2).distribution(given) == {bits_of(phase, 4) + given: 1}
    coarse = estimate(t=3, m=1).distribution([1])
    assert {number_of(row[:3]) for row, chance in coarse.items() if chance > 0.4} == {2, 3}


def test_estimation_attains_its_queries(run):
    for t, m in product(range(8), [0, 3]):
        estimate = run("black_box_estimation", "estimateBlackBox", ("gates:ControlledU",), t=t, m=m)
        assert estimate.measured["gates(ControlledU)"] == 2**t - 1


def test_grover_finds_the_marked_item_at_each_size(panel):
    text = opened("grover_queries", "Oracle", "oracle n wires = marks @n 45 wires")
    search = circuits_of(panel, text, "groverSearch")
    for n in range(1, 8):
        chance = readings(search(n=n))[45 % 2**n]
        rounds = int(pi / 4 * 2 ** (n / 2))
        assert chance == pytest.approx(sin((2 * rounds + 1) * asin(2 ** (-n / 2))) ** 2, abs=1e-5)
        assert chance >= 1 - 2**-n


def test_grover_takes_the_published_number_of_queries(run):
    for n in range(16):
        search = run("grover_queries", "groverSearch", ("gates:Oracle",), n=n)
        assert search.measured["gates(Oracle)"] == int(pi / 4 * 2 ** (n / 2))


@pytest.mark.long
def test_one_control_qubit_factors_fifteen(circuit):
    finding = circuit("beauregard", "beauregard", ("qubits",), n=4, t=3, a=7, modulus=15)
    assert finding.circuit.num_qubits == 2 * 4 + 3
    peaks = readings(finding)
    assert peaks == dict.fromkeys([0, 2, 4, 6], 0.25)
    order = 2**3 // gcd(*peaks)
    assert {gcd(7 ** (order // 2) + side, 15) for side in (1, -1)} == {3, 5}


@pytest.mark.long
def test_one_control_qubit_reads_as_a_whole_register_would(circuit):
    """The order is 3, so that each conditioned rotation matters."""
    finding = circuit("beauregard", "beauregard", ("qubits",), n=3, t=4, a=2, modulus=7)
    assert finding.circuit.num_qubits == 2 * 3 + 3
    spectra = [np.fft.fft(np.arange(16) % 3 == residue) / 16 for residue in range(3)]
    wanted = sum(abs(spectrum) ** 2 for spectrum in spectra)
    assert readings(finding) == pytest.approx(dict(enumerate(wanted)), abs=1e-5)


def is_multiplexed(circuit, table, b):
    """The target is the most significant qubit. The global phase counts too."""
    choices = np.eye(len(table))
    blocks = [RYGate(2 * pi * a / b).to_matrix() for a in table]
    wanted = sum(np.kron(block, np.diag(row)) for block, row in zip(blocks, choices, strict=True))
    return np.allclose(matrix_of(circuit), wanted)


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_the_multiplexed_rotation_turns_by_each_entry_of_a_table(panel, n):
    table = Random(n).sample(range(300), 2**n)
    wires = f"(List[{n}] Qubit, Qubit)"
    text = f"""import multiplexed_rotation
turn :: {wires} -o {wires}
turn wires = multiplexedRotation @{n} {table} 97 wires"""
    assert is_multiplexed(circuits_of(panel, text, "turn")(), table, 97)


@pytest.mark.parametrize("n", [1, 2, 5])
def test_the_multiplexed_rotation_attains_its_figures(circuit, n):
    rotation = circuit("multiplexed_rotation", "squares", n=n, a=3, b=101)
    assert rotation.circuit.count_ops() == {"cx": 2**n, "ry": 2**n}
    assert is_multiplexed(rotation, [3 * j * j for j in range(2**n)], 101)
