"""Each gate's matrix, and inverses, as Qiskit sees them."""

import random
from math import pi

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import library as gates
from qiskit.quantum_info import Operator

from pqr.circuits.gates import TABLE, Action
from pqr.running.runs import run_theorems
from pqr_certificates.status import UsageError
from simulation import Exported
from support import check

# For each unitary gate: a function of the prelude on the qubits qs[0], qs[1], ..., and Qiskit's.
UNITARIES = {
    "Hadamard": ("hadamard", gates.HGate()),
    "PauliX": ("qnot", gates.XGate()),
    "PauliY": ("pauliY", gates.YGate()),
    "PauliZ": ("pauliZ", gates.ZGate()),
    "S": ("sgate", gates.SGate()),
    "Sdg": ("sdg", gates.SdgGate()),
    "T": ("tgate", gates.TGate()),
    "Tdg": ("tdg", gates.TdgGate()),
    "R": ("rgate @4", gates.PhaseGate(pi / 8)),
    "Rinv": ("invrgate @4", gates.PhaseGate(-pi / 8)),
    "Phase": ("phase 12 7", gates.PhaseGate(24 * pi / 7)),
    "RX": ("rx 9 7", gates.RXGate(18 * pi / 7)),
    "RY": ("ry 17 7", gates.RYGate(34 * pi / 7)),
    "CNot": ("cnot", gates.CXGate()),
    "CZ": ("cz", gates.CZGate()),
    "Swap": ("swap", gates.SwapGate()),
    "CR": ("cr @3", gates.CPhaseGate(pi / 4)),
    "CRinv": ("invcr @3", gates.CPhaseGate(-pi / 4)),
    "CPhase": ("cphase 2 5", gates.CPhaseGate(4 * pi / 5)),
    "Toffoli": ("toffoli", gates.CCXGate()),
    "CSwap": ("cswap", gates.CSwapGate()),
}


def run(panel, text, *metrics):
    report = check(panel, text, *metrics)
    assert report.proved, str(report)
    report.theorems = [each for each in report.theorems if each.name == "f"]
    return run_theorems(report, {}, 10**6)


def on_qubits(count, statements, name="f"):
    return f"{name} :: List[{count}] Qubit -o List[{count}] Qubit\n{name} qs = {statements}; qs\n"


def call(name, positions):
    function, gate = UNITARIES[name]
    return " ".join([function, *[f"&qs[{at}]" for at in positions[: gate.num_qubits]]])


def matrix(built):
    return Operator(Exported(built.qasm()).circuit)


def test_every_unitary_gate_on_qubits_is_compared():
    unitary = {name for name, row in TABLE.items() if row.action is Action.UNITARY}
    assert unitary - UNITARIES.keys() == {"MCNot", "CCNot", "CCZ"}  # which algorithms run


@pytest.mark.parametrize("name", UNITARIES)
def test_a_gate_and_its_inverse_have_qiskits_matrices(panel, name):
    gate = UNITARIES[name][1]
    forwards = on_qubits(gate.num_qubits, call(name, range(3)))
    built = run(panel, forwards, f"gates:{name}")
    assert (built.measured[f"gates({name})"], matrix(built)) == (1, Operator(gate))
    backwards = forwards.replace("f ", "g ") + "f = inverse g"
    assert matrix(run(panel, backwards)) == Operator(gate).adjoint()


@pytest.mark.parametrize("seed", range(6))
def test_a_circuit_followed_by_its_inverse_is_the_identity(panel, seed):
    choose = random.Random(seed)
    calls = [call(name, choose.sample(range(4), 3)) for name in choose.sample([*UNITARIES], 9)]
    calls[4:4] = ["mcnot &qs[0..3] &qs[3]", "barrier &qs[1..4]"]
    text = on_qubits(4, "; ".join(calls), "g")
    once, whole = (
        run(panel, text + "f = lift g"),
        run(panel, text + on_qubits(4, "g &qs; inverse g &qs")),
    )
    assert matrix(whole) == Operator(QuantumCircuit(4)) != matrix(once)
    circuit = Exported(whole.qasm()).circuit
    assert [circuit.size(), circuit.depth()] == [whole.measured[m] for m in ("gatecount", "depth")]
    assert whole.measured["gatecount"] == 2 * once.measured["gatecount"]


def test_the_inverse_of_making_a_qubit_releases_it_at_zero(panel):
    made = "g :: Qubit -o (Qubit, Qubit)\ng q = cnot (hadamard (force qinit1)) (tgate q)\n"
    built = run(panel, made + "f :: Qubit -o Qubit\nf q = inverse g (g (inverse g (g q)))")
    assert "reset" not in built.qasm() and built.measured["qubits"] == 2
    assert matrix(built) == Operator(QuantumCircuit(2))


def outcomes(panel, signature, body, *bits):
    text = f"f :: {signature} -o {signature}\nf {body}"
    return Exported(run(panel, text).qasm()).distribution(bits)


def test_reset_and_a_measurement_that_keeps_its_qubit(panel):
    assert outcomes(panel, "Qubit", "q = reset (hadamard q)", 1) == {(0,): 1}
    both = outcomes(panel, "(Qubit, Bit)", "(q, b) = measInto (hadamard q) b", 0, 1)
    assert both == {(0, 0): 0.5, (1, 1): 0.5}


@pytest.mark.parametrize("bit", [0, 1])
def test_a_conditioned_gate_acts_just_where_its_bit_is_1(panel, bit):
    found = outcomes(panel, "(Bit, (Qubit, Qubit))", "w = when Swap w", bit, 0, 1)
    assert found == {(bit, bit, 1 - bit): 1}
    assert outcomes(panel, "(Bit, Qubit)", "w = when (MakeRY 1 2) w", bit, 0) == {(bit, bit): 1}


def test_conditions_nest_and_a_reused_bit_is_cleared_where_that_matters(panel):
    nested = "f :: (Bit, (Bit, Qubit)) -o (Bit, (Bit, Qubit))\nf w = when (when S) w"
    text = run(panel, nested).qasm()
    assert "if (c[0]) { if (c[1]) s q[0]; }" in text
    assert Exported(text).circuit.data[0].operation.blocks[0].count_ops() == {"if_else": 1}
    reused = """f :: (Bit, Bit, Qubit) -o (Bit, (Qubit, Bit))
f (old, m, q) = cdiscard old; let b = force cinit0 in when PauliX (&b, &q); when MeasInto (m, (q, b))"""
    assert run(panel, reused).qasm().splitlines()[5:8] == [
        "// never runs, as its bit is 0: if (c[0]) x q[0];",
        "c[0] = 0;",
        "if (c[1]) c[0] = measure q[0];",
    ]


def test_a_barrier_aligns_its_wires_and_is_no_gate(panel):
    text = on_qubits(3, "tgate &qs[0]; barrier &qs[0..2]; barrier &qs[2..2]; tgate &qs[1]")
    built = run(panel, text, "depth", "gatecount")
    circuit = Exported(built.qasm()).circuit
    assert (
        built.bound == {"depth": 2, "gatecount": 2} == {m: built.measured[m] for m in built.bound}
    )
    assert (circuit.depth(), circuit.count_ops()) == (2, {"t": 2, "barrier": 1})


def test_the_drawing_of_the_new_gates(panel):
    text = """gate U :: (Qubit, Qubit)
f :: (Qubit, Qubit, Qubit, Bit) -o (Qubit, Qubit, Bit)
f (a, b, c, m) =
  cswap &a &b &c; tdg &a; inverse U (&a, &b); barrier [&b, &c]; measInto &c &m;
  inverse (when (MakeRX 1 8)) (&m, &a); reset &c; qterm0 c; (a, b, m)"""
    built = run(panel, text)
    assert built.drawing().splitlines() == [
        "q0  -*-Tdg-U^-1-----RX-1/8---------",
        "     |     |        |",
        "q1  -x-----U^-1-:---|--------------",
        "     |          |   |",
        "q2  -x----------:-M-|------|0>-<0|",
        "                  | |",
        "c0  ==============v=*==============",
    ]
    with pytest.raises(UsageError, match="the declared gate `U` is a black box"):
        built.qasm()


def test_the_critical_path_is_a_heaviest_one(panel):
    text = "metric ns = 10*T + CNot\n"
    text += on_qubits(
        3, "hadamard &qs[0]; qnot &qs[0]; tgate &qs[1]; cnot &qs[0] &qs[1]; tgate &qs[2]"
    )
    paths = run(panel, text, "depth:ns").critical_paths
    assert [step["gate"] for step in paths["depth"]] == ["Hadamard", "PauliX", "CNot"]
    assert paths["depth(ns)"] == [
        {"gate": "T", "position": 2, "wires": ["q1"]},
        {"gate": "CNot", "position": 3, "wires": ["q0", "q1"]},
    ]
    long = run(panel, on_qubits(1, "for i < 600 { tgate &qs[0]; hadamard &qs[0] }; tgate &qs[0]"))
    assert "critical path of depth (601 T, 600 Hadamard):\n  T q0 > Hadamard q0 >" in str(long)
