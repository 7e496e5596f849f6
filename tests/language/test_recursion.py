"""`rec`: what is inferred through it, what is claimed of it, and how far it evaluates."""

import json
import subprocess
import sys

import pytest

import pqr as api
from pqr import Status, UsageError
from support import CASES, certificate_of, check, replay

REPEAT = "rep :: forall n. Qubit -o Qubit\nrep n q = fold(\\(q, _) :: (Qubit, ()). tgate q, q, range @n)\n"
HALVES = "let (l, r) = split @(n/2) qs in"


def on_a_qubit(base, step, stop="n == 0", bound=""):
    signature = f"rec f :: forall n. forall m. Qubit -o{bound} Qubit"
    return f"{REPEAT}{signature}\nf n m q = if {stop} then {base} else {step}"


def on_a_list(step, bound=""):
    signature = f"rec f :: forall n. List[n] Qubit -o{bound} List[n] Qubit"
    return f"import std.lists\n{signature}\nf n qs = if n <= 1 then qs else {step}"


TREE = f"{HALVES} let (l : a, r : b) = (f l, f r) in let (a, b) = cnot a b in (l : a) ++ (r : b)"
POWER = "rec f :: forall n. !(Qubit -o Qubit) -o Qubit -o Qubit\n"
POWER += "f n g q = if n == 0 then g q else f @(n-1) g (f @(n-1) g q)"
FRESH = "rec f :: forall n. List[n] Qubit\nf = forall n. if n == 0 then [] else f @(n-1) : tgate (force qinit0)"
ANCILLA = "let (q, a) = cnot q (force qinit0) in let _ = qdiscard (f @(n-1) @m a) in q"


@pytest.mark.parametrize(
    ("text", "metric", "bound"),
    [
        (on_a_qubit("q", "f @(n-1) @m (rep @m q)"), "tcount", "n*m"),
        (on_a_qubit("q", "f @(n-1) @m (rep @n q)"), "depth", "n*(n+1)/2 + d"),
        (on_a_qubit("rep @m q", "f @(n-1) @(2*m) q"), "tcount", "m*2^n"),
        (on_a_qubit("q", "f @(n/2) @m (tgate q)"), "tcount", "log2(n + 1)"),
        (
            on_a_qubit("tgate q", "rep @(4*2^n) (f @(n-1) @m (f @(n-1) @m (f @(n-1) @m q)))"),
            "tcount",
            "3^(n+2) - 2^(n+3)",
        ),
        (
            on_a_qubit("q", "f @(n-1) @m (rep @(min(n-1, m)) q)"),
            "tcount",
            "if n <= m then n*(n-1)/2 else m*(2*n-m-1)/2",
        ),
        (on_a_qubit("q", ANCILLA), "width", "n + 1"),
        (on_a_list(TREE), "depth", "d + log2(n)"),
        (
            on_a_list(f"{HALVES} map hadamard (f l ++ f r)"),
            "gatecount",
            "n*log2(n) + n - 2^log2(n)",
        ),
        (POWER, "depth", "c*2^n + d"),
        (FRESH, "depth", "1"),
        # No closed form is exact for these, so a looser one is found.
        (on_a_qubit("tgate q", "f @(n-1) @m (f @(n-2) @m q)", stop="n < 2"), "tcount", "2^n"),
        (on_a_qubit("q", "f @(n/3) @m (tgate q)"), "tcount", "log2(n + 1)"),
    ],
)
def test_inferred(panel, text, metric, bound):
    report = replay(panel, certificate_of(panel, text, metric), text, metrics=[metric])
    assert str(report.bound("f", metric)) == bound


@pytest.mark.parametrize("left", ["f k =", "f = forall k."])
def test_its_first_parameter_may_have_another_name(panel, left):
    text = f"rec f :: forall n | n > 0. Qubit\n{left} if k == 1 then force qinit0 else tgate (f @(k-1))"
    report = replay(panel, certificate_of(panel, text, "tcount"), text, metrics=["tcount"])
    assert str(report.bound("f", "tcount")) == "n - 1"


def test_a_true_claim_need_not_be_inductive(panel):
    assert check(panel, on_a_list(TREE, "[gatecount: n]"), "gatecount").proved


def test_a_false_claim_is_refuted_with_what_is_needed(panel):
    text = on_a_qubit("tgate q", "tgate (f @(n-1) @m (f @(n-1) @m q))", bound="[tcount: 2^n]")
    (error,) = check(panel, text, "tcount").diagnostics
    assert (error.code, error.counterexample) == ("false-bound", {"n": 1})
    assert error.notes[0] == "the program needs 2^(n+1) - 1"


@pytest.mark.parametrize(
    ("step", "point"),
    [
        ("let g = f in g @n @m q", {"n": 1}),
        ("f @m @m q", {"n": 1, "m": 1}),
        ("(\\g :: !(forall k. forall m. Qubit -o Qubit). g @0 @m q) f", None),
    ],
    ids=["through a variable", "on another index", "as an argument"],
)
def test_its_name_is_never_free_of_the_limit(panel, step, point):
    report = check(panel, on_a_qubit("q", step))
    assert (report.status, report.diagnostics[0].counterexample) == (Status.REJECTED, point)
    assert ("may never end" if point else "forall n2 < n.") in report.diagnostics[0].message


def test_its_own_call_must_meet_its_precondition(panel):
    text = "rec f :: forall n | n >= 1. Nat\nf n = f @(n-1)"
    (error,) = check(panel, text).diagnostics
    assert (error.code, error.counterexample) == ("precondition", {"n": 1})


def test_an_assumed_end_is_found_out_by_a_run():
    step = "(f !:: !(forall k < n+1. forall m. Qubit -o Qubit)) @n @m q"
    run = api.run(on_a_qubit("q", step), "f", {"n": 1, "m": 0}, allow_assumptions=True)
    assert run.status is Status.NOT_PROVED and "on no smaller index" in run.diagnostics[0].message


TOWER = "import std.registers\nrec f :: forall n. forall m. List[m] Qubit -o{} List[m] Qubit\n"
TOWER += "f n m qs = if n {} then qs else let _ = qdiscardAll (f @(n-1) (qinitAll @(2^m))) in qs\n"
USER = "g :: List[1] Qubit -o{} List[1] Qubit\ng qs = f @1 qs"


def test_a_bound_that_nobody_claimed_and_that_is_not_found_is_a_note(panel):
    text = TOWER.format("", "== 0") + USER.format("")
    report = check(panel, text)
    assert (report.proved, report.diagnostics) == (True, [])
    assert report.notes == ["no bound on the width was found for: f, g; --metric width says why"]
    assert replay(panel, certificate_of(panel, text), text).proved
    assert api.run(text, "g").measured["width"] == 3


@pytest.mark.parametrize(("claim", "metrics"), [("", ["width"]), ("[width: 3]", [])])
def test_it_is_not_proved_if_it_was_asked_for_or_a_claim_needs_it(panel, claim, metrics):
    report = check(panel, TOWER.format("", "== 0") + USER.format(claim), *metrics)
    assert (report.status, report.diagnostics[0].code) == (Status.NOT_PROVED, "cannot-infer")


def test_with_no_bound_it_must_still_end(panel):
    report = check(panel, TOWER.format("", "== 1"))
    assert (report.status, report.diagnostics[0].code) == (Status.REJECTED, "endless")


def test_a_hundred_thousand_calls_deep():
    text = on_a_qubit("q", "if m > 0 then q else if m > 1 then q else tgate (f @(n-1) @m q)")
    assert api.run(text, "f", {"n": 100_000, "m": 0}).measured["tcount"] == 100_000


@pytest.mark.parametrize("step", ["f @(n-1) @m q", "f @(n-1) @m (f @(n-1) @m q)"])
def test_calls_that_build_nothing_are_within_the_limit_too(step):
    with pytest.raises(UsageError, match="evaluation went past the limit of 5,000"):
        api.run(on_a_qubit("q", step), "f", {"n": 10**9, "m": 0}, limit=5000)


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (
            "run holds/three_calls.pq thirds k=1000000000000",
            "a power or a product is too large to evaluate",
        ),
        (
            "run holds/powers_of_a_gate.pq powers t=100",
            "an exponential bound puts the circuit far past the limit",
        ),
        (
            "run holds/windows.pq lookups n=1 w=1000000000 --metric width",
            "is too large to evaluate",
        ),
        (
            "fit holds/windows.pq lookups w=1000000000 --budget tcount=9",
            "a power has more than 65536 bits",
        ),
    ],
)
def test_a_power_that_is_too_large_is_refused(pqr, words, reason):
    command, file, *rest = words.split()
    status, out, _ = pqr(command, CASES / file, *rest, "--json")
    assert (status, reason in json.loads(out)["error"]) == (2, True)


def test_a_counterexample_is_not_sought_where_a_power_is_too_large(panel):
    text = f"{REPEAT}f :: forall n | n > 1000000000. Qubit -o[tcount: 2^n] Qubit\nf n q = rep @(2^n + 1) q"
    report = check(panel, text, "tcount")
    assert (report.status, report.diagnostics[0].code) == (Status.NOT_PROVED, "undecided")


def test_a_counterexample_may_have_thousands_of_digits():
    claim = "f :: forall n | n >= 14. Qubit -o[tcount: 2^(2^n)] Qubit"
    text = f"{REPEAT}{claim}\nf n q = rep @(2^(2^n) + 1) q"
    script = (
        f"import pqr; print(pqr.check({text!r}, metrics=['tcount']).diagnostics[0].counterexample)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "{'n': 14}\n", done.stderr


def test_a_bound_that_the_known_facts_do_not_imply_is_not_blamed_on_the_timeout(panel):
    text = """rec f :: forall n. Qubit -o[tcount: sum[k<n] n/2^(k+1)] Qubit
f n q = if n > 0 { for i < n/2 { tgate &q }; f @(n/2) &q }; q"""
    (error,) = check(panel, text, "tcount").diagnostics
    assert error.code == "undecided" and "more time will not help" in error.help
