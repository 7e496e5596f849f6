"""Files as people save them."""

import json
import os
import re
import subprocess

import pytest

from support import PQR, PROOFS

GOOD = """-- Größe: one more wire
f :: forall n. List[n] Qubit -o[n+1] List[n+1] Qubit
f n qs =
  let q = force qinit0 in
  qs : q
"""
BAD = GOOD.replace("qs : q", "qs : p")

SAVED = {
    "a byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "a legacy code page": lambda text: text.encode("cp1252"),
    "another code page": lambda text: text.replace("Größe", "размер").encode("koi8-r"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace("  ", "\t\t"),
    "non-breaking spaces": lambda text: text.replace(" ", "\xa0"),
    "non-breaking spaces in a code page": lambda text: text.replace(" ", "\xa0").encode("cp1252"),
    "no final newline": str.rstrip,
    "the paper's symbols": lambda text: text.replace("-o", "⊸").replace("forall", "∀"),
}


@pytest.mark.parametrize("how", SAVED)
def test_the_same_verdict_at_the_same_place(pqr, write, how):
    assert pqr("check", write("good.pq", SAVED[how](GOOD))).status == 0
    status, _, err = pqr("check", write("bad.pq", SAVED[how](BAD)))
    assert status == 1 and "bad.pq:5:8: error" in err


def test_symbols_from_the_paper_work_or_are_named(pqr, write):
    text = "f = ∀n. λqs :: List[n−1] Qubit. qs"
    assert "width: n - 1" in pqr("check", write("a.pq", text)).out
    status, _, err = pqr("check", write("b.pq", "f :: Qubit ⊗ Qubit ⊸ ()\nf x = ()"))
    assert status == 1 and "b.pq:1:12" in err and "(A, B)" in err


def test_a_name_with_capitals_spaces_and_accents(pqr, write, tmp_path):
    program = write("mes données/é t é.PQ", GOOD)
    assert pqr("certify", program).status == 0
    assert (tmp_path / "mes données/é t é.cert").exists()
    write(program, SAVED["CRLF"](GOOD))
    assert pqr("replay", "mes données").status == 0


def test_output_survives_an_ascii_locale(write, tmp_path):
    write("é.pq", BAD.replace("qs : p", "qs : π"))
    ascii_ = {
        "LC_ALL": "C",
        "PYTHONUTF8": "0",
        "PYTHONCOERCECLOCALE": "0",
        "PYTHONIOENCODING": "ascii",
    }
    for words, status in ((["check", "é.pq"], 1), (["run", PROOFS / "qft.pq", "qft", "n=2"], 0)):
        done = subprocess.run(
            [*PQR, *words], cwd=tmp_path, env=os.environ | ascii_, capture_output=True
        )
        assert done.returncode == status and b"Traceback" not in done.stderr
        assert done.stdout.isascii() and b"qft n=2" in done.stdout or b":5:8: error" in done.stderr


def test_a_closed_pipe_changes_no_verdict():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(
        [*PQR, "check", PROOFS / "qft.pq"], stdout=writing, stderr=subprocess.PIPE
    )
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize("words", [["--help"], ["check", "a.pq"], ["certify", "a.pq"]])
def test_help_and_a_syntax_error_load_no_solver(write, tmp_path, words):
    write("a.pq", "f = (")
    watch = (
        "import sys; sys.addaudithook(lambda event, _: event == 'subprocess.Popen' and print('z3'))"
    )
    code = f"{watch}; from pqr.cli.main import run; run()"
    done = subprocess.run(
        [PQR[0], "-X", "importtime", "-c", code, *words],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert "pqr.cli.main" in done.stderr
    assert not re.search(r"\b(pysmt|z3|cvc5|networkx|hypothesis)\b", done.stderr + done.stdout)


TOO_MUCH = {
    "a large file": (lambda: "-- " + "x" * (4 << 20), "4 MiB"),
    "brackets": (lambda: "f = " + "(" * 100_000 + ")" * 100_000, "nested"),
    "lambdas": (lambda: "f = " + "\\x :: (). " * 50_000 + "()", "nested"),
    "a type": (lambda: "f :: " + "!" * 100_000 + "()\nf = ()", "nested"),
    "an index": (lambda: "f :: forall[" + "n+" * 100_000 + "n] n. ()\nf n = ()", "nested"),
    "a pattern": (
        lambda: "f = let " + "(x, " * 50_000 + "y" + ")" * 50_000 + " = () in ()",
        "nested",
    ),
    "arguments": (lambda: "f = hadamard" + " ()" * 100_000, "nested"),
    "a literal": (lambda: "f = range @" + "9" * 100_000, "digits"),
    "a product of literals": (lambda: "f = range @(" + "*".join(["9" * 1000] * 9) + ")", "bits"),
    "a type that doubles": (
        lambda: "f = let x = () in " + "let x = (x, x) in " * 60 + "x",
        "parts",
    ),
}


@pytest.mark.parametrize("what", TOO_MUCH)
def test_past_a_limit(pqr, write, what):
    text, reason = TOO_MUCH[what]
    status, out, _ = pqr("check", write("a.pq", text()), "--json")
    assert status == 2 and reason in json.loads(out)["files"][0]["diagnostics"][0]["message"]
