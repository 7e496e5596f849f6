"""The programs in proofs/ are the real algorithms, as Qiskit runs them."""

from itertools import product
from math import asin, gcd, sin

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from simulation import bits_of, readings


def result(circuit, *registers):
    """The one certain outcome. Each register is a number and its length."""
    given = sum((bits_of(*register) for register in registers), ())
    ((row, chance),) = circuit.distribution(given).items()
    assert chance == 1
    return row


def leaves_ancillas_clean(circuit, bits):
    outputs = {int(place) for _, place in circuit.outputs}
    others = [place for place in range(circuit.circuit.num_qubits) if place not in outputs]
    branches = circuit.branches(bits)
    return len(branches) == 1 and branches[0][1].probabilities(others)[0] == pytest.approx(1)


def test_teleportation_moves_any_state(circuit):
    teleport = circuit("teleportation", "teleport")
    ((_, start),), ((_, end),) = teleport.inputs, teleport.outputs
    whole = QuantumCircuit(*teleport.circuit.qregs, *teleport.circuit.cregs)
    whole.u(0.7, 1.1, 0.3, int(start))
    whole.compose(teleport.circuit, inplace=True)
    whole.u(-0.7, -0.3, -1.1, int(end))
    teleport.circuit = whole
    assert result(teleport, (0, 1)) == (0,) and len(teleport.branches([0])) == 4
    assert result(circuit("teleportation", "teleportAll", n=2), (1, 2)) == (1, 0)


def test_superdense_coding_delivers_both_bits(circuit):
    send = circuit("superdense", "sendAll", n=2)
    assert all(result(send, (bits, 4)) == bits_of(bits, 4) for bits in range(16))


@pytest.mark.parametrize("n", [0, 1, 4])
def test_ghz(circuit, n):
    amplitudes = circuit("ghz", "ghz", n=n).state().data
    assert [amplitudes[0], amplitudes[-1]] == pytest.approx([0.5**0.5] * 2)


@pytest.mark.parametrize("n", [1, 3])
def test_deutsch_jozsa_tells_constant_from_balanced(circuit, n):
    assert readings(circuit("deutsch_jozsa", "constant", n=n)) == {0: 1}
    assert 0 not in readings(circuit("deutsch_jozsa", "balanced", n=n))


@pytest.mark.parametrize("secret", [0, 1, 6, 11])
def test_bernstein_vazirani_reads_the_secret(circuit, secret):
    found = circuit("bernstein_vazirani", "bernsteinVazirani", n=4, secret=secret)
    assert readings(found) == {secret: 1}


def test_simon_reads_just_what_is_orthogonal_to_the_period(circuit):
    assert readings(circuit("simon", "allOnes", n=2)) == dict.fromkeys([0, 3, 5, 6], 0.25)


@pytest.mark.parametrize(("a", "b", "same"), [(2, 2, 1), (1, 3, 0.5), (0, 1, 0.5)])
def test_the_swap_test_measures_the_overlap(circuit, a, b, same):
    chances = circuit("swap_test", "swapTest", n=2).distribution(bits_of(a + 4 * b, 4))
    assert sum(chance for row, chance in chances.items() if not row[0]) == pytest.approx(same)


@pytest.mark.parametrize(("name", "sign"), [("fourier", 1), ("inverseFourier", -1)])
@pytest.mark.parametrize("n", [1, 2, 4])
def test_the_fourier_transforms_have_the_matrix_of_the_dft(circuit, name, sign, n):
    fourier = circuit("fourier", name, n=n)

    def row(number, ends):
        return sum(
            bit << int(place) for bit, (_, place) in zip(bits_of(number, n), ends, strict=True)
        )

    matrix = Operator(fourier.circuit).data
    for x, y in product(range(2**n), repeat=2):
        wanted = np.exp(sign * 2j * np.pi * x * y / 2**n) / 2 ** (n / 2)
        assert matrix[row(y, fourier.outputs), row(x, fourier.inputs)] == pytest.approx(wanted)


def test_seven_t_gates_make_a_toffoli(circuit):
    toffoli = QuantumCircuit(3)
    toffoli.ccx(0, 1, 2)
    assert Operator(circuit("clifford_t", "toffoliT").circuit) == Operator(toffoli)


@pytest.mark.parametrize("name", ["multiControlledNot", "multiControlledNotT"])
@pytest.mark.parametrize("n", [0, 2])
def test_the_multi_controlled_not(circuit, name, n):
    gate = circuit("multi_controlled_not", name, n=n)
    for *controls, target in product([0, 1], repeat=n + 2):
        bits = (*controls, target)
        assert gate.distribution(bits) == {(*controls, target ^ all(controls)): 1}
        assert not n or leaves_ancillas_clean(gate, bits)


@pytest.mark.parametrize("n", [1, 3])
def test_the_adders_add_and_the_comparator_compares(circuit, n):
    adder, draper = circuit("adder", "adder", n=n), circuit("fourier_adder", "fourierAdder", n=n)
    comparator = circuit("comparator", "lessThan", n=n)
    for a, b in product(range(2**n), repeat=2):
        assert result(adder, (a, n), (b, n)) == bits_of(a, n) + bits_of(a + b, n + 1)
        assert result(draper, (a, n), (b, n)) == bits_of(a, n) + bits_of(a + b, n)
        assert result(comparator, (a, n), (b, n)) == (*bits_of(a, n), *bits_of(b, n), a < b)
        for each in (adder, comparator):
            assert leaves_ancillas_clean(each, bits_of(a, n) + bits_of(b, n))


@pytest.mark.parametrize(("n", "rounds", "item"), [(2, 1, 2), (3, 2, 5), (4, 3, 3)])
def test_grover_finds_the_marked_item(circuit, n, rounds, item):
    chance = readings(circuit("grover", "search", n=n, r=rounds, item=item))[item]
    assert chance == pytest.approx(sin((2 * rounds + 1) * asin(2 ** (-n / 2))) ** 2, abs=1e-5)
    assert chance > 0.94


def test_phase_estimation_reads_the_phase(circuit):
    assert readings(circuit("phase_estimation", "estimateTurn", t=4, a=11, b=16)) == {11: 1}
    third = readings(circuit("phase_estimation", "estimateTurn", t=4, a=1, b=3))
    assert max(third, key=third.get) == 5


def test_each_round_of_the_repetition_code_locates_the_error(circuit):
    rounds = circuit("repetition_code", "rounds", n=3, r=2)
    assert rounds.circuit.num_qubits == 7
    for data in product([0, 1], repeat=4):
        syndrome = tuple(data[at] ^ data[at + 1] for at in range(3))
        assert rounds.distribution(data) == {data + syndrome * 2: 1}


@pytest.mark.parametrize(("a", "modulus"), [(3, 5), (6, 7)])
def test_the_modular_adder_adds_under_both_controls(circuit, a, modulus):
    adder = circuit("modular_adder", "modularAdder", n=3, a=a, modulus=modulus)
    for controls, b in product(range(4), range(modulus)):
        total = (b + a * (controls == 3)) % modulus
        assert result(adder, (controls, 2), (b, 4)) == bits_of(controls, 2) + bits_of(total, 4)
        assert leaves_ancillas_clean(adder, bits_of(controls + 4 * b, 6))


@pytest.mark.parametrize(("a", "modulus"), [(2, 5), (5, 7)])
def test_the_modular_multiplier_multiplies_in_place(circuit, a, modulus):
    multiplier = circuit("modular_multiplier", "modularMultiplier", n=3, a=a, modulus=modulus)
    for control, x in [(0, 3), *[(1, x) for x in range(modulus)]]:
        wanted = (control, *bits_of(x * a**control % modulus, 3))
        assert result(multiplier, (control, 1), (x, 3)) == wanted
    assert leaves_ancillas_clean(multiplier, (1, 0, 1, 0))


@pytest.mark.long
def test_order_finding_finds_the_order_and_so_factors_fifteen(circuit):
    peaks = readings(circuit("shor", "orderFinding", n=4, t=3, a=7, modulus=15))
    assert peaks == dict.fromkeys([0, 2, 4, 6], 0.25)
    order = 2**3 // gcd(*peaks)
    assert {gcd(7 ** (order // 2) + side, 15) for side in (1, -1)} == {3, 5}


@pytest.mark.long
def test_order_finding_where_the_order_is_no_power_of_two(circuit):
    peaks = readings(circuit("shor", "orderFinding", n=3, t=3, a=2, modulus=7))
    assert sorted(sorted(peaks, key=peaks.get)[-3:]) == [0, 3, 5]  # nearest to 8 * k/3
