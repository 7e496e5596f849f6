"""The command."""

import json

import pytest

from pqr.commands import validating
from pqr.validation import functions

GHZ = """from qiskit import QuantumCircuit


def ghz(n, last=False):
    qc = QuantumCircuit(n)
    qc.h(0)
    for i in range(1, n):
        qc.cx(i - 1, i)
    if last:
        qc.x(-1)
    return qc
"""
MARKS = """from qiskit import QuantumCircuit


def marks(n, secret):
    qc = QuantumCircuit(n)
    for i in range(n):
        if secret[i] == "1":
            qc.x(i)
    return qc
"""


def tampered(write, change, text=GHZ):
    """A file whose Qiskit is changed by an import, which no translation can see."""
    write("tamper.py", f"from qiskit import QuantumCircuit as Q\n{change}\n")
    return write("f.py", text + "import tamper\n")


def test_a_function_that_is_its_translation(pqr, write):
    status, out, err = pqr("validate", write("f.py", GHZ + "print('noise')\n"))
    assert status == 0 and err.startswith("note: this runs the code in f.py")
    assert out.splitlines()[0] == "ghz: the same gates as Qiskit's at 8 sizes (n from 1 to 8)"
    assert "  gatecount: n  (attained)" in out and out.endswith("f.py: validated\n")
    assert "noise" not in out + err


def test_a_name_a_setting_and_json(pqr, write):
    path = write("f.py", GHZ + MARKS)
    status, out, err = pqr("validate", path, "ghz", "--set", "last=True", "--json")
    result = json.loads(out)
    (function,) = result["functions"]
    assert (status, result["status"], err) == (0, 0, "")
    assert "runs the code" in result["notes"][0]
    assert function["gate_for_gate"] and function["compared"][0] == {"n": 1}
    assert function["bounds"]["gatecount"]["attained"] == 8


def test_unknown_data_is_made_up_and_only_bounds_are_compared(pqr, write):
    status, out, _ = pqr("validate", write("f.py", MARKS))
    assert status == 0 and "marks: only the bounds compared at 8 sizes" in out
    assert "  gatecount: n  (attained)" in out


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (
            "Q.cx = lambda qc, a, b, cx=Q.cx: cx(qc, b, a) if b == 2 else cx(qc, a, b)",
            "at n = 3: Qiskit's gate 3 is `cx q2, q1`, where the translation has `CNot q1, q2`",
        ),
        ("Q.cx = Q.cz", "at n = 2: Qiskit's gate 2 is `cz q0, q1`, where"),
        ("Q.h = lambda qc, q: None", "at n = 1: the translation has `Hadamard q0` after"),
        ("Q.h = lambda qc, q, h=Q.h: h(qc, [q, q])", "above the proved bound of 1"),
    ],
)
def test_a_difference(pqr, write, change, reason):
    status, _, err = pqr("validate", tampered(write, change))
    assert status == 4 and reason in err
    assert "f.py:4:5: error: `ghz` differs from its translation" in err


def test_a_bound_that_is_exceeded_names_the_data(pqr, write):
    path = tampered(write, "Q.x = lambda qc, q: qc.h([q, q])", MARKS)
    status, _, err = pqr("validate", path)
    assert status == 4 and "gatecount 2, above the proved bound of 1" in err
    assert "it was called with secret = '1'" in err


def test_raising_at_an_admitted_size_points_at_its_line(pqr, write):
    status, _, err = pqr("validate", tampered(write, "Q.cx = lambda *_: 1 / 0"))
    assert status == 4 and "f.py:8:9: error: `ghz` at n = 2 raised ZeroDivisionError" in err
    assert err.count("error:") == 1 and "Traceback" not in err


@pytest.mark.parametrize(
    ("text", "expected", "reason"),
    [
        (GHZ + "import absent\n", 2, "f.py:12:1: error: importing the file raised ModuleNotFound"),
        (GHZ + "import sys\nsys.exit()\n", 2, "importing the file called `sys.exit(None)`"),
        (MARKS.replace("secret[i]", "secret.absent"), 3, "no value that was made up for secret"),
        (GHZ.replace("qc.h(0)", "eval('print')(qc)"), 3, "f.py:6:"),
        (GHZ.replace("def ghz", "# pqr: gatecount <= n - 1\ndef ghz"), 1, "gatecount"),
    ],
)
def test_what_is_not_validated_is_not_exit_0(pqr, write, text, expected, reason):
    status, out, err = pqr("validate", write("f.py", text))
    assert (status, reason in err) == (expected, True), err
    assert "f.py: validated" not in out and "Traceback" not in err


def test_circuits_that_are_all_too_large_are_not_validated(pqr, write, monkeypatch):
    monkeypatch.setattr(functions, "_LIMIT", 1)
    status, _, err = pqr("validate", write("f.py", GHZ))
    assert status == 3 and "was compared at no size: at n = 8, its circuit is too large" in err


def test_a_file_with_no_function_is_not_validated(pqr, write):
    status, out, _ = pqr("validate", write("f.py", "x = 1\n"))
    assert status != 0 and "f.py: validated" not in out


def test_it_takes_only_python(pqr, write):
    status, _, err = pqr("validate", write("f.pq", "f q = hadamard q\n"))
    assert status == 2 and "takes a Python file" in err


def test_without_qiskit_nothing_runs(pqr, write, monkeypatch, tmp_path):
    monkeypatch.setattr(validating, "find_spec", lambda name: None)
    status, _, err = pqr("validate", write("f.py", GHZ + "open('ran', 'w')\n"))
    assert status == 2 and "needs Qiskit" in err and not (tmp_path / "ran").exists()
