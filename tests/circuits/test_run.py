"""`pqr run`, and its circuits as Qiskit sees them."""

import cmath
import json
import sys
from pathlib import Path

import pytest

from pqr.running.runs import run_theorems
from simulation import Exported, bits_of, number_of
from support import PROOFS, check

QFT = PROOFS / "qft.pq"
BORROWS = """
f :: forall n. Qubit -o (Qubit, Bit)
f n q =
  let q = fold(\\(q, _) :: (Qubit, ()).
    let (a, q) = cnot (force qinit1) q in
    let (b, q) = ccz (meas a) q in
    let _ = cdiscard b in
    q, q, range @n) in
  (q, meas (force qinit1))
"""


def run(panel, text, name, **sizes):
    report = check(panel, text)
    report.theorems = [report.theorem(name)]
    return run_theorems(report, sizes, 10**6)


def test_the_papers_circuit_of_width_three(pqr):
    outcome = pqr("run", QFT, "qft", "n=3", "--qasm", "qft.qasm")
    assert outcome.status == 0
    assert outcome.out.splitlines()[2:10] == [
        "q0  --------*--*--H-",
        "            |  |",
        "q1  ---*--H-|--R2---",
        "       |    |",
        "q2  -H-R2---R3------",
        "",
        "metric     measured  bound",
        "width             3      3  n",
    ]
    assert Exported(Path("qft.qasm").read_text()).circuit.count_ops() == {"h": 3, "cp": 3}


@pytest.mark.parametrize("n", range(1, 6))
def test_the_qft_is_the_dft_and_qiskit_measures_it_alike(panel, n):
    ours = run(panel, QFT.read_text(), "qft", n=n)
    exported = Exported(ours.qasm())
    places = [int(place) for _, place in exported.outputs]
    for given in range(2**n):
        state = exported.state(bits_of(given, n))
        for basis, amplitude in enumerate(state.data):
            found = number_of([basis >> place & 1 for place in places])
            assert amplitude == pytest.approx(
                cmath.exp(2j * cmath.pi * given * found / 2**n) / 2 ** (n / 2)
            )
    circuit = exported.circuit
    assert [circuit.num_qubits, circuit.size(), circuit.depth()] == [
        ours.measured[m] for m in ("qubits", "gatecount", "depth")
    ]


def test_discarded_wires_are_reused_unless_that_is_switched_off(pqr, write):
    write("a.pq", BORROWS)
    measured = json.loads(pqr("run", "a.pq", "f", "n=3", "--qasm", "a", "--json").out)["measured"]
    pqr("run", "a.pq", "f", "n=3", "--qasm", "b", "--no-reuse")
    reused, apart = (Exported(Path(name).read_text()) for name in "ab")
    assert (
        (reused.circuit.num_qubits, reused.circuit.num_clbits)
        == (measured["qubits"], measured["bits"])
        == (2, 1)
    )
    assert (apart.circuit.num_qubits, apart.circuit.num_clbits) == (5, 4)
    assert reused.distribution([0]) == apart.distribution([0]) == {(1, 1): 1}
    assert apart.circuit.size() - apart.circuit.count_ops()["x"] == measured["gatecount"] == 10


def test_every_gate_is_exported(panel):
    text = """f :: (Qubit, Qubit, Qubit) -o (List[2] Qubit, Qubit, Bit)
f (a, b, c) =
  let a = rgate @40 (invrgate @3 (tgate (pauliZ (pauliY (qnot a))))) in
  let (a, b) = cz (phase 3 8 a) (phase 1 0 b) in
  let (a, b) = invcr @1 a b in
  let (a, b) = cphase (7 % 4 * 2 / 3) 3 a b in
  let (a, b, c) = toffoli a b c in
  let (k, c) = ccnot (force cinit0) c in
  let (cs, c) = mcnot [a, b] c in
  (cs, c, k)"""
    qasm = run(panel, text, "f").qasm()
    for line in ("p(-pi/4) q[0];", "p(3*pi/4) q[0];", "p(0) q[1];", "cp(4*pi/3) q[0], q[1];"):
        assert line in qasm.splitlines()
    gates = {"x": 1, "y": 1, "z": 1, "t": 1, "p": 4, "cz": 1, "cp": 2, "ccx": 2, "if_else": 1}
    assert Exported(qasm).circuit.count_ops() == gates


@pytest.mark.parametrize(
    ("text", "sizes", "gates"),
    [
        ("f = \\a :: Qubit. \\b :: Qubit. cnot a b", {}, 1),
        ("f = forall n. box (lift \\qs :: List[n] Qubit. mcnot qs (force qinit0))", {"n": 4}, 1),
        ("f = hadamard (force qinit0)", {}, 1),
        (
            "f = forall n. fold(\\(q, _) :: (Qubit, ()). tgate q, force qinit0, range @n)",
            {"n": 30_000},
            30_000,
        ),
        ("f = \\q :: Qubit.\n" + "  let q = tgate q in\n" * 3000 + "  q", {}, 3000),
    ],
    ids=["curried", "boxed", "no arguments", "long list", "long program"],
)
def test_what_can_be_run(panel, text, sizes, gates):
    assert run(panel, text, "f", **sizes).measured["gatecount"] == gates


@pytest.mark.parametrize(
    ("file", "words", "message"),
    [
        ("qft", "fourier", "has no definition `fourier`; it has: rev, qlen, rotate, qftStep, qft"),
        ("qft", "qft", "`qft` needs a size for the index `n`"),
        ("qft", "qft n=-1", "`n` must be a whole number from 0 up"),
        ("qft", "qft n=three", "`n` must be a whole number from 0 up"),
        ("qft", "qft n=1 m=1", "has no index `m`; its indices are: n"),
        ("qft", "qft n=1000000000000", "past the limit of 2,000,000 gates, wires and list cells"),
        ("qft", "qft n=9 --limit 50", "past the limit of 50 gates"),
        ("overview", "iter w=1 n=1", "`iter` needs a function as an argument"),
    ],
)
def test_bad_input(pqr, file, words, message):
    outcome = pqr("run", PROOFS / f"{file}.pq", *words.split())
    assert (outcome.status, message in outcome.err) == (2, True), outcome.err


def test_a_circuit_above_its_bound_is_a_contradiction(pqr, write):
    write("liar.py", "print('unsat')")
    write("a.pq", "f :: forall n. List[n] Qubit -o[2] List[n] Qubit\nf n qs = qs\n")
    outcome = pqr("run", "a.pq", "f", "n=3", "--solver", f"liar={sys.executable} liar.py")
    assert outcome.status == 4
    assert "the circuit has width 3, above its bound of 2" in outcome.err
