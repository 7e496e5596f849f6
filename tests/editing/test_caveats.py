"""What would look proved, or better than it is, if the editor kept silent."""

import pytest
from editor import Editor
from in_process import snapshot

from pqr.editing.checker import Checker
from pqr.editing.memory import Memory
from pqr.editing.messages import Propose
from pqr.runtime.options import Options

HEAD = "from qiskit import QuantumCircuit\n"
BODY = "def f(n):\n    qc = QuantumCircuit(n + 3)\n    qc.ccz(0, 1, 2)\n    return qc\n"


@pytest.fixture(scope="module")
def memory():
    kept = Memory(jobs=1)
    with kept.pool:
        yield kept


def findings(memory, text, path=None, *metrics):
    return Checker(Options(metrics=metrics), memory).findings(snapshot(text, path))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (
            HEAD
            + "class A:\n    # pqr: gatecount <= 0\n    def f(self): return QuantumCircuit(1)\n",
            "about no function",
        ),
        (HEAD + "# \u202e\n" + BODY, "U+202E"),
        ("# coding: unicode_escape\n" + HEAD + BODY, "Python may read other code"),
        (HEAD + BODY + "#" * (4 << 20), "larger than 4 MiB"),
    ],
    ids=["claim", "character", "encoding", "size"],
)
def test_python_about_circuits_that_check_refuses_is_not_clean(memory, tmp_path, text, reason):
    (problem,) = findings(memory, text, tmp_path / "a.py").problems
    assert problem.is_error and reason in problem.message


def test_other_python_with_such_a_fault_is_left_alone(memory, tmp_path):
    assert not findings(memory, "x = 1  # \u202e\n", tmp_path / "a.py").problems


def test_a_python_hint_has_the_notes_that_qualify_it(memory, tmp_path):
    (hint,) = findings(memory, HEAD + BODY, tmp_path / "a.py", "toffolis").hints
    assert hint.label == " toffolis: 0; see 1 note" and "leaves out the `ccz`" in hint.tooltip


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("f :: Qubit -o[gatecount: 0, tcount: 0] Qubit\nf q = hadamard q", "a.pq"),
        (HEAD + "# pqr: gatecount <= 0\n" + BODY, "a.py"),
    ],
)
def test_a_claim_that_the_servers_metrics_leave_out_says_so(memory, tmp_path, text, name):
    (problem,) = findings(memory, text, tmp_path / name, "tcount").problems
    assert (problem.code, problem.message.endswith("leaves it out: gatecount")) == (
        "unchecked",
        True,
    )


def test_no_action_writes_a_depth_that_would_be_weaker_than_the_inferred_one(memory):
    text = "f :: Qubit -o Qubit\nf q = q"
    checker = Checker(Options(metrics=["width", "depth"]), memory)
    (action,) = checker.do(Propose(snapshot(text), text.index("f q")))
    assert action.text == "[width: 1]"


def test_a_bad_request_and_one_after_the_shutdown_are_answered():
    with Editor() as editor:
        assert editor.reply(editor.start("textDocument/hover"))["error"]["code"] == -32602
        editor.request("shutdown")
        assert editor.reply(editor.start("workspace/symbol", query=""))["error"]["code"] == -32600
        editor.log.truncate(0)  # pygls logs what it could not read
