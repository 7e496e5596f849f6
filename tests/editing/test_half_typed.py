"""Every prefix of a program, with every kind of request. The editor fails on any error or traceback."""

import pytest
from editor import Editor

from support import ROOT

SHORT = """\
f :: Qubit -o[1] Qubit
f 𝑞 = {- 😀 -} for i < 2 { tgate &𝑞 }; 𝑞
"""
VARIED = """\
gate U :: (Qubit, Qubit)\r
metric c = T + 2*U\r
rec r :: forall n. Qubit{0} -o[c: n, gates(T): n] Qubit\r
r n q = if n == 0 then q else r @(n - 1) (tgate q)\r
same :: a -o a\r
same x = x\r
p = \\(a, b : c) :: (Qubit, List[1] Qubit). let @k = 2 in\r
  inverse U (&a, &c); (same a, fold(\\(s, x). s : x, [], b : c) !:: List[k - 1] Qubit)\r
import std.lists\r
"""
QISKIT = """\
# pqr: qubits <= 2
def f():
 c = QuantumCircuit(2)  # 😀
 return c
"""
IMPORT = "from qiskit import QuantumCircuit\n"


def type_out(editor, uri, text, language="pqr", given=""):
    """The number of prefixes that had a diagnostic."""
    editor.open(uri, given, language)
    wrong = 0
    for end, character in enumerate(text, len(given)):
        editor.splice(uri, end, end, character)
        editor.at("completion", uri, end + 1)  # these two come while the check runs
        editor.symbols(uri)
        wrong += bool(found := editor.diagnostics(uri))
        assert "unusable" not in [each["code"] for each in found], found
        for method in ("hover", "definition", "codeAction"):
            editor.at(method, uri, end * 7 // 8 if end % 2 else end)
        editor.hints(uri)
    assert editor.diagnostics(uri) == [] or "!::" in text
    editor.close(uri)
    return wrong


def test_every_prefix_of_short_programs():
    with Editor() as editor:
        assert type_out(editor, "untitled:a", SHORT) > len(SHORT) / 2
        assert type_out(editor, "untitled:b", QISKIT, "python", IMPORT) < len(QISKIT) / 2


@pytest.mark.long
def test_every_prefix_of_longer_programs():
    python = (ROOT / "benchmarks" / "qiskit_fourier.py").read_text()
    with Editor() as editor:
        assert type_out(editor, "untitled:a", VARIED) > len(VARIED) / 2
        type_out(editor, "untitled:fourier.py", python)
