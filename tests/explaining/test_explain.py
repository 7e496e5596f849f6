"""The command, and the function of the API."""

import json
from pathlib import Path

import pytest

import pqr as api
from support import PROOFS

GHZ = """import std.registers
ghz :: forall n | n >= 1. List[n] Qubit
ghz n =
\tlet qs = qinitAll @n in
\thadamard &qs[0]; for i < n-1 { cnot &qs[i] &qs[i+1] };  -- \x1b[31m
\tqs
"""


def test_the_text(pqr, write):
    assert pqr("explain", write("a.pq", GHZ), "ghz", "n=4", "--metric", "gatecount") == (
        0,
        """\
ghz: gatecount <= n, which is 4 at n=4 (proved, if n >= 1)
What each call and loop adds, over all its runs:

gatecount  n=4         |
                     2 | ghz :: forall n | n >= 1. List[n] Qubit
                     3 | ghz n =
0            0   0%  4 |     let qs = qinitAll @n in
                     5 |     hadamard &qs[0]; for i < n-1 { cnot &qs[i] &qs[i+1] };  --  [31m
1            1  25%    |     ^^^^^^^^^^^^^^^
n - 1        3  75%    |                      ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
n - 1        3  75%    |                                    ^^^^^^^^^^^^^^^^^^^^
                     6 |     qs

in all: n, which is 4 at n=4
""",
        "",
    )


def test_a_width_alone_points_to_a_count_and_a_cost_of_nothing_has_no_table(pqr, write):
    assert "add --metric gatecount" in pqr("explain", write("a.pq", GHZ), "ghz").out
    assert pqr("explain", "a.pq", "ghz", "--metric", "tcount").out.count("\n") == 1


def test_the_json(pqr, write):
    result = json.loads(
        pqr("explain", write("a.pq", GHZ), "ghz", "n=4", "--metric", "depth", "--json").out
    )
    depth = result["metrics"]["depth"]
    assert (result["status"], depth["verdict"], depth["peak_steps"]) == (0, "proved", {"i": 2})
    assert depth["bound"] == depth["total"] == {"formula": "n", "value": 4}
    assert [(s["kind"], s["span"]["line"], s["value"], s["is_peak"]) for s in depth["shares"]] == [
        *[("call", 4, 0, False), ("call", 5, 1, False), ("loop", 5, 4, False), ("call", 5, 4, True)]
    ]


def test_the_function():
    found = api.explain(GHZ, "ghz", {"n": 4}, metrics=["gatecount"])
    assert [(each.text, each.value) for each in found.shares["gatecount"][:2]] == [
        *[("qinitAll @n", 0), ("hadamard &qs[0]", 1)]
    ]
    assert found and "in all: n" in str(found) and "&amp;qs[0]" in found._repr_html_()


def test_a_figure_of_thousands_of_digits_and_a_depth_for_the_inputs():
    text = "rec f :: forall n. Qubit -o[gatecount: 3^n] Qubit\nf n q = tgate q"
    assert len(str(api.explain(text, "f", {"n": 10_000}, metrics=["gatecount"]))) > 4300
    found = api.explain("f = \\q :: Qubit. tgate q", "f", {"d": 4}, metrics=["tcount", "depth"])
    assert [shares[0].value for shares in found.shares.values()] == [1, 5]


def test_a_false_claim_is_never_called_proved(pqr, write):
    text = "f :: Qubit -o[gatecount: 1] Qubit\nf q = hadamard (tgate q)\n"
    status, out, err = pqr("explain", write("a.pq", text), "f", "--metric", "gatecount")
    assert (status, "does not hold" in err, "in all: 2" in out) == (1, True, True)
    assert out.startswith("f: gatecount <= 1 (NOT PROVED)")


def test_an_allowed_assumption_is_named(pqr, write):
    text = "f :: Qubit -o Qubit\nf q = (tgate @0 !:: Qubit -o[tcount: 0] Qubit) q"
    words = "explain", write("a.pq", text), "f", "--metric", "tcount"
    assert pqr(*words)[:2] == (3, "")
    assert "(proved, assuming 2:" in pqr(*words, "--allow-assumptions").out


@pytest.mark.parametrize(
    ("words", "status", "reason"),
    [
        ("a.pq ghz m=3", 2, "there is no index `m`; the indices are: n"),
        ("a.pq ghz n=0", 2, "the precondition n >= 1 is false at n = 0"),
        ("a.pq ghz n=-1", 2, "must be a whole number"),
        ("a.pq gz", 2, "has no definition `gz`"),
        ("a.pq ghz -o a.txt", 2, "needs a name that ends in .html"),
        ("a.pq ghz --metric none", 2, "has no cost to explain"),
        ("two.pq f n=1", 2, "needs a value for the index `m`"),
        ("two.pq f n=1 m=1", 2, "the index `m` must be below 1"),
        ("a.py f n=1 reps=3", 2, "pass --vary reps too"),
        ("a.cert ghz", 2, "is a certificate, which has no source"),
        ("broken.pq f", 1, "error"),
    ],
)
def test_refusals(pqr, write, words, status, reason):
    write("a.pq", GHZ)
    write(
        "two.pq", "f :: forall n. forall m < n. List[n+m] Qubit -o List[n+m] Qubit\nf n m qs = qs"
    )
    write("broken.pq", "f = \\q :: Qubit. (q,")
    write("a.py", "from qiskit import *\ndef f(n, reps=2):\n  return QuantumCircuit(n)")
    write("a.cert", (PROOFS / "ghz.cert").read_text())
    outcome = pqr("explain", *words.split())
    assert (outcome.status, outcome.out, reason in outcome.err) == (status, "", True)
    assert not Path("a.txt").exists()
