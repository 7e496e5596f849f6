"""Every command on a Python file."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import pqr as api

GHZ = """\
from qiskit import QuantumCircuit
open("was-run", "w").close()

# pqr: gatecount <= n + extra
def GHZ(n, extra=0, label="a[{[{"):
    qc = QuantumCircuit(n, name=label)
    qc.h(0)
    for i in range(1, n):
        qc.cx(0, i)
    for _ in range(extra):
        qc.rzz(1, 0, 1)
    return qc
"""


def claiming(claim):
    return GHZ.replace("gatecount <= n + extra", claim)


@pytest.fixture(autouse=True)
def never_run(tmp_path):
    yield
    assert not (tmp_path / "was-run").exists()


def test_check_prints_the_call_and_three_bounds(pqr, write):
    status, out, _ = pqr("check", write("g.py", GHZ))
    assert status == 0
    assert out.startswith(
        "GHZ(n), with extra=0, label='a[{[{', if n >= 1\n  qubits: n\n  gatecount: n\n  depth: n\n"
    )


def test_a_certificate_records_what_was_set_and_varied(pqr, write):
    words = ["--vary", "extra", "--set", "label=[[[['x']]]]"]
    assert pqr("certify", write("g.py", GHZ), *words).status == 0
    for replayed in (["g.cert", "--source", "g.py"], ["g.cert"], ["."]):
        status, out, _ = pqr("replay", *replayed)
        assert status == 0
        assert "certified with --vary extra --set 'label=[[[[" in out
        assert replayed == ["."] or out.startswith("GHZ")
    write("g.py", GHZ + "\n")
    status, _, err = pqr("replay", ".")
    assert status == 1
    assert "renew the certificate with: pqr certify g.py --vary extra --set" in err


def test_a_certificate_is_refused_under_other_settings(pqr, write):
    pqr("certify", write("g.py", GHZ), "--set", "extra=1")
    write("g.cert", Path("g.cert").read_text().replace("extra=1", "extra=2"))
    status, _, err = pqr("replay", "g.cert", "--source", "g.py")
    assert status == 1
    assert "g.py:" in err
    assert "GHZ" in err


def test_a_claim_needs_its_theorem(pqr, write):
    pqr("certify", write("g.py", GHZ), "--metric", "depth")
    status, _, err = pqr("replay", ".")
    assert status == 3
    assert (
        "g.py:4:8: not proved: the certificate has no theorem for this bound on the gatecount"
        in err
    )


def test_in_a_folder_a_file_counts_if_it_has_a_claim_or_a_certificate(pqr, write):
    pqr("certify", write("one.pq", "one = force qinit0"))
    write("one.py", "print('a script of the same name')")
    write("plain.py", claiming("").replace("# pqr:", "") + "'# pqr: in a string'")
    assert pqr("replay", ".").out.endswith("1 file: 1 proved\n")
    assert "is the certificate of one.pq" in pqr("certify", "one.py").err
    pqr("certify", "plain.py")
    assert pqr("replay", ".").out.endswith("2 files: 2 proved\n")
    write("g.py", GHZ)
    status, _, err = pqr("replay", ".")
    assert status == 3
    assert "g.py: not proved: this program has no certificate" in err


@pytest.mark.parametrize("named", ["g.py", "."])
def test_pytest_replays_it_and_does_not_import_it(pqr, write, named):
    pqr("certify", write("g.py", GHZ))
    command = [sys.executable, "-m", "pytest", "-q", "--pqr", named]
    assert "1 passed" in subprocess.run(command, capture_output=True, text=True).stdout


@pytest.mark.parametrize(
    ("claim", "said"),
    [
        ("gatecount <= n - 1", "the bound on the gatecount of `GHZ` does not hold"),
        ("qubits <= n, depth <= n // 2", "the bound on the depth of `GHZ` does not hold"),
        ("gatecount <= (n - 3) * (n - 3) - (n - 3) ** 2 + n - 1", "does not hold"),
        ("gatecount <= min(n - 5 + 4, 3) + (n - 4)", "does not hold"),
        ("gatecount <= n - 1 + 4 * 2**(n - 4)", "an exponent in this claim may be negative"),
        ("gatecount <= n + 9 // (n - 4)", "a divisor in this claim may be negative"),
        ("gatecount < n", "a claim is a metric, `<=` and a bound"),
        ("gatecount <= n -- 1", "a claim is a metric, `<=` and a bound"),
        ("gatecount <= n +", "expected an index"),
        ("gatecount <= m", "`m` is not a size of this function"),
        ("gatecuont <= n", "there is no metric `gatecuont`"),
        ("gatecount <= n; gatecount <= 0", "one claim for each metric"),
    ],
)
def test_a_false_or_malformed_claim(pqr, write, claim, said):
    status, _, err = pqr("check", write("g.py", claiming(claim)))
    assert status == 1
    assert err.startswith("g.py:4:")
    assert said in err


def test_a_difference_in_a_claim_does_not_stop_at_0_on_the_way(pqr, write):
    """Over the naturals, `2 - n + n` would be at least `n`."""
    assert "does not hold" in pqr("check", write("g.py", claiming("gatecount <= 2 - n + n"))).err


@pytest.mark.parametrize(
    "text", [GHZ + "# pqr: depth <= 0\n", GHZ.replace("qc.h(0)", "# pqr: depth <= 0")]
)
def test_a_claim_about_no_function_is_an_error(pqr, write, text):
    status, _, err = pqr("check", write("g.py", text))
    assert status == 1
    assert "this claim is about no function" in err


def test_the_standard_metrics_count_declared_gates(pqr, write):
    write("g.py", claiming("twoQubit <= n - 1"))
    assert pqr("check", "g.py").status == 0
    assert "twoQubit of `GHZ` does not hold" in pqr("check", "g.py", "--set", "extra=1").err


def test_a_function_that_is_refused_spoils_no_other(pqr, write):
    write(
        "g.py",
        GHZ + "\ndef other(n):\n    qc = QuantumCircuit(n)\n    unknown(qc)\n    return qc\n",
    )
    status, out, err = pqr("check", "g.py")
    assert (status, "gatecount: n" in out, err[:9]) == (3, True, "g.py:16:5")
    assert pqr("run", "g.py", "GHZ", "n=3").status == 0


def test_a_size_past_those_that_are_tried_is_found_by_the_solvers(pqr, write):
    text = GHZ.replace("qc.cx(0, i)", "qc.cx(0, i % 1000)")
    status, _, err = pqr("check", write("g.py", text), "--metric", "qubits")
    assert status == 1
    assert err.count("error:") == 1
    assert "g.py:9:9: error: `GHZ` raises at n = 1001: this is given one qubit twice" in err


def test_run_builds_the_first_branch_and_says_so(pqr, write):
    text = GHZ.replace("n, extra", "n, secret, extra").replace(
        "qc.cx(0, i)", "qc.cx(0, i) if secret[i] else None"
    )
    result = json.loads(pqr("run", write("g.py", text), "GHZ", "n=4", "--json").out)
    assert result["measured"]["gatecount"] == result["bound"]["gatecount"] == 4
    assert "where unknown data picks a branch, this circuit has the first" in result["notes"]
    assert "does not follow angles" in pqr("run", "g.py", "GHZ", "n=4", "--qasm", "g.qasm").err


def test_the_translation_checks_as_it_is_printed(pqr, write):
    assert pqr("translate", write("g.py", GHZ), "--vary", "extra", "-o", "g.pq").status == 0
    assert "gatecount: n + extra" in pqr("check", "g.pq").out
    assert "would overwrite a program" in pqr("translate", "g.py", "-o", "g.pq").err
    assert "takes a Python file" in pqr("translate", "g.pq").err


def test_the_other_commands_and_the_api(pqr, write):
    write("g.py", GHZ)
    assert "n=7" in pqr("fit", "g.py", "GHZ", "--budget", "gatecount=9", "--set", "extra=2").out
    assert pqr("plot", "g.py", "GHZ", "n=1..4", "-o", "g.svg").out.endswith("wrote g.svg\n")
    assert pqr("show", "g.py", "GHZ", "--depth", "1").out.startswith("GHZ: qubits <= n (proved)")
    assert (
        pqr("show", "--core", "g.py", "-o", "core.pq").status == pqr("check", "core.pq").status == 0
    )
    assert (
        pqr("validate", write("v.py", GHZ.replace("open(", "# "))).out.count("the same gates") == 1
    )
    assert api.check("g.py", set={"extra": 2}).bound("GHZ", "gatecount").at(n=3) == 5
    assert api.run("g.py", "GHZ", {"n": 3, "extra": 4}, vary=["extra"]).measured["gatecount"] == 7
    assert api.replay(api.certify("g.py").certificate, source="g.py").proved


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--set", "extar=1"], "did you mean `extra`?"),
        (["--set", "extra"], "--set takes NAME=VALUE"),
        (["--set", "extra={}"], "the value of `extra` must be"),
        (["--set", "extra=1", "--vary", "extra"], "more than once"),
        (["--vary", "1"], "not the name of a parameter"),
    ],
)
def test_a_bad_setting(pqr, write, words, said):
    status, _, err = pqr("check", write("g.py", GHZ), *words)
    assert (status, said in err) == (2, True)


@pytest.mark.parametrize(
    ("text", "status", "said"),
    [
        ("def f(:\n", 1, "this is not valid Python"),
        ("return 1\n", 1, "this is not valid Python"),
        ("# coding: utf-7\n" + GHZ, 1, "Python may read other code"),
        (GHZ + "# \u202e\n", 1, "can hide code"),
        ("", 3, "no function at the top level"),
        (GHZ + "from elsewhere import *\n", 3, "may stand for something else"),
    ],
)
def test_a_bad_file(pqr, write, text, status, said):
    outcome = pqr("check", write("g.py", text))
    assert (outcome.status, said in outcome.err) == (status, True)


def test_what_looks_like_a_claim_or_a_count_and_is_none_gets_a_note(pqr, write):
    text = GHZ.replace("    qc = Q", '    """pqr: depth <= 0"""\n    qc = Q').replace(
        "h(0)", "mcx(range(1, n), 0)"
    )
    out = pqr("check", write("g.py", text), "--metric", "twoQubit").out
    assert "the docstring of `GHZ` says is no claim" in out
    assert "an `mcx` or `mcp` counts under its own name" in out


def test_a_claim_does_not_loosen_the_bound_that_is_printed(pqr, write):
    out = pqr("check", write("g.py", claiming("gatecount <= n*n"))).out
    assert "  gatecount: n\n" in out
    assert "the claim of `GHZ` holds: gatecount <= n*n" in out
    assert api.run("g.py", "GHZ", {"n": 3}).bound["gatecount"] == 3
    assert pqr("run", "g.py", "GHZ", "n=3", "--set", "extra=3").status == 1


def test_a_size_keeps_a_name_that_is_a_word_of_the_language(pqr, write):
    text = """\
import builtins, qiskit
# pqr: gatecount <= sum
def swap(max, min, sum):
    qc = qiskit.QuantumCircuit(builtins.max(max, min) + 1)
    for let in range(builtins.min(min, sum)):
        qc.h(0)
    return qc
"""
    sizes = {"max": 1, "min": 4, "sum": 3}
    assert api.run(write("g.py", text), "swap", sizes).bound == {
        "qubits": 5,
        "gatecount": 3,
        "depth": 3,
    }


def test_settings_are_refused_where_they_could_not_count(pqr, write):
    outcome = pqr("check", write("one.pq", "one = force qinit0"), "--set", "n=1")
    assert (outcome.status, "for the parameters of Python functions" in outcome.err) == (2, True)
    with pytest.raises(api.UsageError, match="the certificate records them"):
        api.replay(api.certify(write("g.py", GHZ)).certificate, source="g.py", set={"extra": 1})


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('"python":[]', '"python":["1=2"]', "python is a list of `NAME=VALUE` and `NAME`"),
        ('"python":[]', r'"python":["a=\u001b"]', "python is a list of `NAME=VALUE` and `NAME`"),
        ('"version":2', '"version":1', "unknown field 'python'"),
    ],
)
def test_a_bad_record_of_the_settings(pqr, write, old, new, reason):
    pqr("certify", write("g.py", GHZ), "--metric", "gatecount")
    outcome = pqr("replay", write("g.cert", Path("g.cert").read_text().replace(old, new, 1)))
    assert (outcome.status, reason in outcome.err) == (1, True)


def test_a_helper_is_excused_only_if_it_has_no_claim(pqr, write):
    text = """\
from qiskit import QuantumCircuit
def on(register):
    return QuantumCircuit(register.size)
def main(n):
    return on(QuantumCircuit(n + 1).qregs[0])
"""
    outcome = pqr("check", write("g.py", text))
    assert (outcome.status, "`on` is bounded only where it is called" in outcome.out) == (0, True)
    outcome = pqr("check", write("g.py", text.replace("def on", "# pqr: qubits <= 1\ndef on")))
    assert (outcome.status, "`on` cannot be translated" in outcome.err) == (3, True)
