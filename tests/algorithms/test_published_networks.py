"""Networks and lattices from papers do what they should, and attain their figures."""

from functools import cache
from itertools import combinations, product
from math import pi
from random import Random

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.quantum_info import Clifford, Operator, Pauli, SparsePauliOp

from pqr.checking.names import definition_named
from pqr.circuits.call import build_definition
from pqr.circuits.qasm import to_qasm
from pqr.circuits.values import labels_in
from pqr.language.modules import load
from pqr.language.source import read_source
from simulation import Exported, bits_of, number_of
from support import PROOFS


@cache
def program(file):
    return load(read_source(PROOFS / f"{file}.pq"))


def built(file, name, *sizes):
    """With no proof, which only the tests of the figures wait for."""
    return build_definition(definition_named(program(file), name), sizes, 10**7)


def exported(*definition):
    return Exported(to_qasm(built(*definition), False))


def places(ends):
    return [int(at) for _, at in ends]


def simulated(call, given, meaning):
    """The values of the outputs, where `meaning` says what each gate does to those of its wires."""
    (argument,) = call.arguments
    values = dict(zip(labels_in(argument), given, strict=True))
    for gate, inputs, outputs in call.circuit.operations:
        taken = tuple(values.pop(label) for label in inputs)
        if gate.name == "QInit0":
            left = (0,)
        elif gate.name == "QTerm0":
            assert taken == (0,)
            left = ()
        else:
            left = meaning(gate, taken)
        values.update(zip(outputs, left, strict=True))
    return tuple(values[label] for label in labels_in(call.result))


def compare(gate, bits):
    assert gate.name == "Compare" and bits[-1] == 0
    w = len(bits) // 2
    a, b = bits[:w], bits[w:-1]
    return (*b, *a, 1) if number_of(a) > number_of(b) else bits


def after_sorting(sorter, words, w):
    bits = simulated(sorter, [bit for word in words for bit in bits_of(word, w)], compare)
    return [number_of(bits[at * w : at * w + w]) for at in range(len(words))]


@pytest.mark.parametrize("k", range(4))
def test_the_bitonic_sorter_sorts_all_rows_of_bits_and_so_any_words(k):
    sorter = built("bitonic_sorter", "sort", k, 1)
    for words in product((0, 1), repeat=2**k):
        assert after_sorting(sorter, words, 1) == sorted(words)


@pytest.mark.parametrize(("k", "w"), [(1, 2), (4, 3), (6, 5)])
def test_the_bitonic_sorter_sorts_longer_words(k, w):
    sorter, random = built("bitonic_sorter", "sort", k, w), Random(0)
    for _ in range(10):
        words = [random.randrange(2**w) for _ in range(2**k)]
        assert after_sorting(sorter, words, w) == sorted(words)


@pytest.mark.parametrize(("k", "w"), [(0, 1), (0, 3), (1, 1), (1, 2), (2, 1), (3, 5), (4, 2)])
def test_karatsuba_multiplies_and_releases_only_zeros(k, w):
    multiplier, n, random = built("karatsuba", "multiply", k, w), w * 2**k, Random(0)
    short, long = w + k, 2 * w + k

    def on_words(gate, bits):
        if gate.name == "CNot":
            return bits[0], bits[0] ^ bits[1]
        size = short if len(bits) == 2 * short else long
        source, target = bits[:-size], bits[-size:]
        term = {
            "Add": number_of(source),
            "MultiplyAdd": number_of(source[:short]) * number_of(source[short:]),
        }[gate.name]
        return source + bits_of(number_of(target) + (-term if gate.inverted else term), size)

    some = range(2**n) if n <= 4 else [0, 1, 2**n - 1, *[random.getrandbits(n) for _ in range(3)]]
    for x, y in product(some, repeat=2):
        factors = bits_of(x, n) + bits_of(y, n)
        found = simulated(multiplier, factors + bits_of(0, 2 * n), on_words)
        assert found == factors + bits_of(x * y, 2 * n)


@pytest.mark.parametrize("n", [*range(10), 24, 25])
def test_in_the_swap_network_every_pair_meets_once_and_the_order_is_reversed(n):
    network, line, met = built("swap_network", "swapNetwork", n), list(range(n)), []

    def swap(gate, pair):
        left, right = map(line.index, pair)
        assert gate.name == "Swap" and right == left + 1
        line[left], line[right] = line[right], line[left]
        met.append(tuple(sorted(pair)))
        return pair[::-1]

    assert list(simulated(network, range(n), swap)) == line == list(reversed(range(n)))
    assert sorted(met) == list(combinations(range(n), 2))


def is_the_product_formula(step, h, w, a, b, m):
    """exp(-i t B) exp(-i t A), where A is the Hamiltonian's bonds and B its field, at t = 1."""
    assert step.inputs == step.outputs
    at, coupling, field = places(step.inputs), -pi * a / m, -pi * b / m
    bonds = [(y * w + x, y * w + x + 1) for y in range(h) for x in range(w - 1)]
    bonds += [(site, site + w) for site in range((h - 1) * w)]
    formula = QuantumCircuit(h * w)
    for terms in (
        [("ZZ", [at[p], at[q]], -coupling) for p, q in bonds],
        [("X", [site], -field) for site in at],
    ):
        if terms:
            part = SparsePauliOp.from_sparse_list(terms, h * w)
            formula.append(PauliEvolutionGate(part, 1), formula.qubits)
    return Operator(step.circuit).equiv(Operator(formula.decompose()))


@pytest.mark.parametrize("n", range(1, 7))
def test_a_step_of_the_ising_chain(n):
    assert is_the_product_formula(exported("ising", "chain", n, 2, 5, 17), 1, n, 2, 5, 17)


@pytest.mark.parametrize(("h", "w"), [(1, 1), (1, 3), (5, 1), (2, 2), (2, 3), (3, 2), (4, 2)])
def test_a_step_of_the_ising_grid(h, w):
    step = exported("ising", "grid", h, w, 2, 5, 17)
    assert is_the_product_formula(step, h, w, 2, 5, 17)
    assert not is_the_product_formula(step, h, w, 5, 2, 17)


def stabilisers(d):
    """Each as its kind and its data qubits, in the order of a round's bits."""

    def faces(rows, columns, kinds):
        for y, x in product(rows, columns):
            corners = product({y, y + 1} - {-1, d}, {x, x + 1} - {-1, d})
            if (kind := "XZ"[(y + x) % 2]) in kinds:
                yield kind, {row * d + column for row, column in corners}

    inner, edges = range(d - 1), (-1, d - 1)
    return [
        *faces(inner, inner, "XZ"),
        *[face for edge in edges for face in faces([edge], inner, "X")],
        *[face for edge in edges for face in faces(inner, [edge], "Z")],
    ]


@pytest.mark.parametrize("d", range(1, 8))
def test_a_round_of_the_surface_code_measures_its_stabilisers(d):
    round_ = exported("surface_code", "round", d)
    whole, data = round_.circuit, places(round_.inputs)
    assert places(round_.outputs[: d * d]) == data and whole.num_qubits == 2 * d * d - 1
    read = {
        whole.find_bit(each.clbits[0]).index: whole.find_bit(each.qubits[0]).index
        for each in whole.data
        if each.name == "measure"
    }
    ancillas = [read[bit] for bit in places(round_.outputs[d * d :])]
    assert whole.count_ops().get("cx", 0) == 4 * d * (d - 1) and len(ancillas) == d * d - 1
    clifford = Clifford(whole.remove_final_measurements(inplace=False))

    def pauli(kind, qubits):
        return Pauli("".join(kind if at in qubits else "I" for at in range(whole.num_qubits))[::-1])

    def on_data(kind, sites):
        return pauli(kind, {data[site] for site in sites})

    # Seen from the start, a measurement is of its stabiliser and of its own ancilla, which is 0.
    for ancilla, stabiliser in zip(ancillas, stabilisers(d), strict=True):
        measured = pauli("Z", {ancilla})
        assert measured.evolve(clifford, frame="h") == measured.dot(on_data(*stabiliser))
    for logical in (on_data("X", range(0, d * d, d)), on_data("Z", range(d))):
        assert logical.evolve(clifford, frame="h") == logical


@pytest.mark.parametrize("d", [3, 4])
def test_a_fault_halfway_through_a_face_spreads_across_its_logical_operator(d):
    round_ = exported("surface_code", "round", d)
    whole, data, visits = round_.circuit, places(round_.inputs), {}
    for each in whole.data:
        if each.name == "cx":
            control, target = (whole.find_bit(qubit).index for qubit in each.qubits)
            face, site = (("Z", target), control) if control in data else (("X", control), target)
            visits.setdefault(face, []).append(data.index(site))
    orders = {
        (kind, *[site - sites[0] for site in sites])
        for (kind, _), sites in visits.items()
        if len(sites) == 4
    }
    assert orders == {("X", 0, 1, d, d + 1), ("Z", 0, d, 1, d + 1)}


ANGLES = {"a": 2, "b": 5, "m": 17}
FIGURES = {
    ("bitonic_sorter", "sort", "width gates:Compare depth"): [
        {"k": k, "w": w} for k in range(6) for w in (1, 3)
    ],
    ("karatsuba", "multiply", "width gates:MultiplyAdd gates:Add"): [
        {"k": k, "w": w} for k in range(4) for w in (1, 3)
    ],
    ("swap_network", "swapNetwork", "gates:Swap depth"): [{"n": n} for n in range(3, 12)],
    ("ising", "chain", "gates:CNot depth"): [{"n": n, **ANGLES} for n in range(3, 8)],
    ("ising", "grid", "gates:CNot depth"): [
        {"h": h, "w": w, **ANGLES} for h, w in product((3, 4, 5), repeat=2)
    ],
    ("surface_code", "round", "qubits depth"): [{"d": d} for d in range(3, 8)],
}


@pytest.mark.long
@pytest.mark.parametrize(("file", "name", "metrics"), FIGURES)
def test_the_proved_figures_are_attained(run, file, name, metrics):
    for sizes in FIGURES[file, name, metrics]:
        result = run(file, name, tuple(metrics.split()), **sizes)
        assert len(result.bound) == len(metrics.split())
        assert result.bound.items() <= result.measured.items(), sizes
