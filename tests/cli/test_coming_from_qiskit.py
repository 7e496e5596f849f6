"""The slips of someone who knows Qiskit: in a .pq file, in a Python file, and on the command line."""

import importlib.metadata
from pathlib import Path

import pytest

from pqr.language.modules import load
from pqr.language.source import Source
from pqr.runtime.extras import missing_extra
from support import check

ONE = "f :: Qubit -o Qubit\nf q = "
TWO = "f :: (Qubit, Qubit) -o (Qubit, Qubit)\nf (a, b) = "
THREE = "f :: (Qubit, Qubit, Qubit) -o (Qubit, Qubit, Qubit)\n"
LIST = "f :: forall n. List[n] Qubit -o List[n] Qubit\n"
MANY = LIST + "f n qs = "


def helps(text):
    program = load(Source("t.pq", text))
    errors = [*program.errors, *[error for each in program.own for error in each.errors]]
    assert errors
    return "\n".join(error.help for error in errors)


@pytest.mark.parametrize(
    ("text", "help"),
    [
        (TWO + "cx a b", "that gate is `cnot`"),
        (TWO + "cx(a, b)", "that gate is `cnot`"),
        (ONE + "H &q; q", "that gate is `hadamard`"),
        (ONE + "x q", "that gate is `qnot`"),
        (ONE + "t &q; q", "that gate is `tgate`"),
        (ONE + "pauliX q", "that gate is `qnot`"),
        (ONE + "sx &q; q", "`gate SX :: Qubit`"),
        (TWO + "rzz &a &b; (a, b)", "`gate RZZ :: (Qubit, Qubit)`"),
        (THREE + "f (a, b, c) = ccnot &a &b &c; (a, b, c)", "`ccx` is `toffoli"),
        (THREE + "f (a, b, c) = CCNot (a, b, c)", "`ccx` is `toffoli"),
        (THREE + "f (a, b, c) = ccz a b c", "`hadamard &t; toffoli"),
        (THREE + "f a b c = toffoli a b c", "a tuple is one"),
        (TWO + "CNot &a &b; (a, b)", "as one tuple"),
        (TWO + "cnot &a, &b; (a, b)", "with no commas"),
        (TWO + "qc.cx(a, b)", "there are no methods"),
        (TWO + "cnot &a &b", "end them with the wires to return"),
        (TWO + "cnot &a &b;", "after the last `;` comes the result"),
        (ONE + "rz 0.5 &q; q", "that gate is `phase`"),
        (ONE + "ry 1 &q; q", "a/b of a turn"),
        (ONE + "ry pi 2 &q; q", "a/b of a turn"),
        ("def f(n):\n  return n", "ends in .py"),
        ("from qiskit import QuantumCircuit", "need no import"),
        ("f = QuantumRegister 3", "`qinitAll @n`"),
        ("import std.registers\nf = forall n. let qs = qinitAll n in qs", "pass it as `@n`"),
        ("f : Qubit -o Qubit", "two colons"),
        ("f :: Qubit[3] -o ()", "`List[n] Qubit`"),
        ("f :: List[Qubit] -o ()", "`List[n] Qubit`"),
        ("f :: forall n, m. ()", "`forall n. forall m.`"),
        (LIST + "f(n, qs) = qs", "parameters have no commas"),
        (MANY + "for q in qs { hadamard &q }; qs", "a loop counts positions"),
        (MANY + "for i < n//2 { hadamard &qs[i] }; qs", "rounds down already"),
        (MANY + "if n == 1: hadamard &qs[0]; qs", "`if i == 0 { ... }`"),
        (MANY + "if n == 1 { () } elif n == 2 { () }; qs", "`else if`"),
        (MANY + "while n > 0 { () }; qs", "there is no `while`"),
        (MANY + "\n  m = n/2;\n  qs", "`let @m = ... in`"),
        (MANY + '"""a layer""" qs', "a comment starts with `--`"),
        ("f :: Qubit -o[gatecount <= 1] Qubit", "with a colon"),
        ("f :: forall n. Qubit -o[depth: O(n)] Qubit", "has its constants"),
    ],
)
def test_a_habit_in_a_program(text, help):
    assert help in helps(text)


@pytest.mark.parametrize(
    ("text", "help"),
    [
        (TWO + "cnot x b", "that gate is"),
        (ONE + "let y = t in q", "that gate is"),
        (ONE + "ccnot (force cinit0) ()", "toffoli"),
        ("ccnot = \\b :: Bit. b\n" + ONE + "ccnot q", "toffoli"),
        (MANY + "hadamard &qs[0]; for i <= n { () }; qs", "with a colon"),
    ],
)
def test_what_only_looks_like_a_habit(text, help):
    assert help not in helps(text)


def test_a_wrong_argument_is_not_hidden_behind_its_echo(panel):
    (error,) = check(panel, TWO + "cnot(&a, &b); (a, b)").diagnostics
    assert error.message.startswith("this argument has type")
    (error,) = check(panel, ONE + "meas q").diagnostics
    assert error.message.startswith("the result of `f` has type")


def test_a_missing_qubit_shows_how_a_precondition_is_written(panel):
    text = MANY + "cnot &qs[0] &qs[1]; qs"
    assert "`forall n | n >= 2.`" in check(panel, text).diagnostics[0].help
    assert check(panel, text.replace("forall n.", "forall n | n >= 2.")).proved


IMPORT = "from qiskit import QuantumCircuit, transpile\n"


def python(*lines, above="", result="qc"):
    body = "".join(f"    {line}\n" for line in ("qc = QuantumCircuit(3)", *lines))
    return f"{IMPORT}{above}\ndef f(n: int, reps=2):\n{body}    return {result}\n"


@pytest.mark.parametrize(
    ("text", "status", "help"),
    [
        (IMPORT + "qc = QuantumCircuit(3)", 3, "put the code from line 2 on in a function"),
        (IMPORT + "def f(n):\n  qc = QuantumCircuit(n)", 3, "let `f` end by returning"),
        (IMPORT + "def f(qc):\n  qc.h(0)", 3, "calls any function that adds gates"),
        (IMPORT + "class A:\n  def f(self): return QuantumCircuit(1)", 3, "the method of `A`"),
        (python(result="transpile(qc)"), 3, "transpile it in the caller"),
        (python("for i in range(int(n ** 0.5)): qc.h(0)"), 3, "make it a parameter itself"),
        (python(above="# pqr: depth <= O(n)"), 1, "has its constants"),
        (python(above="# pqr: depth <= 2.5*n"), 1, "`5*n/2`"),
        (python(above="# pqr: depth <= n and qubits <= 3"), 1, "commas between them"),
        (python(above="# pqr: gates:CNot <= n"), 1, "written `gates(CNot)`"),
        (python(above="# pqr: metric cost = 2*T"), 1, "`pqr translate"),
    ],
)
def test_a_slip_in_python(pqr, write, text, status, help):
    outcome = pqr("translate", write("a.py", text))
    assert (outcome.status, help in outcome.err) == (status, True)


def test_a_claim_without_its_colon_does_not_pass_in_silence(pqr, write):
    note = "the comment on line 2 is no claim"
    assert note in pqr("check", write("a.py", python(above="# pqr depth <= 0"))).out
    prose = python(above="# pqr reads this file")
    assert note not in pqr("translate", write("a.py", prose), "--json").out


def test_a_metric_that_misses_the_gates_it_seems_to_count_gets_a_note(pqr, write):
    text = python("qc.ccx(0, 1, 2)", "qc.ccz(0, 1, 2)", "qc.rz(1, 0)", above="# pqr: tcount <= 7")
    write("a.py", text)

    def notes(*metrics):
        return pqr("check", "a.py", *[f"--metric={name}" for name in metrics]).out

    said = notes("tcount", "gatecount", "gates:Phase", "gates:CCNot")
    assert "use the metric `t7` or `t4`" in said
    assert "`gates(Phase)` leaves out the `rz` of `f`, which is the gate `RZ`" in said
    assert "the Toffolis here are counted by `toffolis`" in said
    assert (said.count("the T count of"), "claims." in said, "`ccz`" in said) == (1, False, False)
    said = notes("tcount", "t7", "toffolis", "rotations")
    assert "`toffolis` leaves out the `ccz` of `f`, which is the gate `CCPauliZ`" in said
    assert ("use the metric" in said, "`rz`" in said, said.count("`ccz`")) == (False, False, 1)


@pytest.mark.parametrize(
    ("command", "help"),
    [
        ("", "start with `pqr check FILE`"),
        ("chain.py --metric depth", "as in: pqr check chain.py --metric depth"),
        ("chain.py certify", "as in: pqr certify chain.py"),
        ("chain.cert", "as in: pqr replay chain.cert"),
        ("chek chain.py", "did you mean `check`?"),
        ("zzz", "the commands are check, "),
        ("check chain", "did you mean `chain.py`?"),
        ("run chian.py f", "did you mean `chain.py`?"),
        ("check .", "as in ./*.pq"),
        ("check n=3", "`--set n=3` fixes one"),
        ("check chain.py:f", "give only files"),
        ("check no.py f", "give only files"),
        ("check no.py --metric depth gatecount", "give --metric once for each"),
        ("check chain.py --metrics depth", "did you mean `--metric`?"),
        ("check chain.py -m depth", "did you mean `--metric`?"),
        ("check chain.py --metric size", "counted by `gatecount`"),
        ("check chain.py --metric cx_count", "counted by `gates(CNot)`"),
        ("check chain.py --metric t", "counted by `tcount`"),
        ("check chain.py --metric t_count", "did you mean `tcount`?"),
        ("check chain.py --metric gates:rz", "that gate is `RZ` here"),
        ("check chain.py --metric gates:ccz", "`CCZ` is a Z under a classical bit"),
        ("check chain.py --metric cost=2*T", "weights are declared in a .pq file"),
        ("run chain.py", "`pqr check FILE` lists them"),
        ("run chain.py n=3", "the name stands alone"),
        ("run chain.py f --n 3", "a size is written n=3"),
        ("run chain.py f n=3 reps=3", "pass --vary reps too"),
        ("fit chain.py f depth=9", "each budget follows a --budget"),
        ("fit chain.py f --budget depth=9 qubits=5", "a --budget of its own"),
        ("fit chain.py f --budget depth=1e6", "write it out"),
    ],
)
def test_a_slip_on_the_command_line(pqr, write, command, help):
    write("chain.py", python("for i in range(n): qc.rz(1, 0)"))
    status, _, err = pqr(*command.split())
    assert (status, help in err) == (2, True), err


@pytest.mark.parametrize(
    ("name", "text", "help"),
    [
        ("a.pq", "import qiskit", "need no import"),
        ("a.ipynb", '{"cells": []}', "a notebook is not"),
        ("a.qasm", "OPENQASM 3;", "QASM is not"),
    ],
)
def test_a_file_of_another_kind(pqr, write, name, text, help):
    status, _, err = pqr("check", write(name, text))
    assert (status, help in err) == (1, True)


def test_other_spellings_that_can_mean_only_one_thing(pqr, write):
    write("a.pq", "f = forall n. \\q :: Qubit. for i < n { tgate &q }; q")
    assert pqr("run", "a.pq", "f", "n", "=", "3").out.startswith("f n=3\n")
    assert "fits is n=9;" in pqr("fit", "a.pq", "f", "--budget", "tcount<=9").out
    assert pqr("help", "fit") == pqr("fit", "--help")


def test_a_missing_extra_names_its_packages(monkeypatch):
    declared = ["numpy", "matplotlib<4,>=3.11; extra == 'plot'", "sympy; extra == 'sympy'"]
    monkeypatch.setattr(importlib.metadata, "requires", lambda _: declared)
    assert str(missing_extra("no", "plot")).endswith("pip install 'matplotlib<4,>=3.11'")
    assert str(missing_extra("no", "other")) == "no: install pqr with its `other` extra"


def test_certify_says_that_one_function_with_no_bound_holds_back_the_certificate(pqr, write):
    text = python() + "def g():\n    return transpile(QuantumCircuit(1))\n"
    status, out, _ = pqr("certify", write("a.py", text))
    assert (status, "a.cert is not written until all" in out) == (3, True)
    assert not Path("a.cert").exists()
    assert "not written" not in pqr("certify", write("a.py", python())).out
