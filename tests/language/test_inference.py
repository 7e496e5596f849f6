"""What is inferred, what may be left out, and what bare annotations mean."""

import pytest

from pqr import Status
from pqr.language.modules import LIBRARY, prelude
from pqr_kernel.metrics import BUILT_IN
from support import CASES, ROOT, certificate_of, check, replay

FOURIER = (CASES / "holds" / "fourier_terse.pq").read_text()
EACH = "fold(forall s. \\(done, q) :: (List[s] Qubit, Qubit). done : {}, [], qs)"
TIMES = "fold(forall {0}. \\(q, _) :: (Qubit, ()). {1}, q, range @({2}))"
TWICE = "twice :: !(Qubit -o Qubit) -o Qubit -o Qubit\ntwice g q = g (g q)\n"


def over_list(gate):
    return f"f :: forall n. List[n] Qubit -o List[n] Qubit\nf n qs = {EACH.format(gate)}"


def on_qubit(body):
    return f"f :: forall n. Qubit{{0}} -o Qubit\nf n q = {body}"


@pytest.mark.parametrize(
    ("text", "metric", "bound"),
    [
        (FOURIER + "f = forall n. fourier @n", "gatecount", "n*(n+1)/2"),
        (FOURIER + "f = forall n. fourier @n", "gates:CR", "n*(n-1)/2"),
        (FOURIER + "f = forall n. fourier @(2*n+1)", "width", "2*n + 1"),
        (over_list("tgate (hadamard q)"), "gatecount", "2*n"),
        (over_list("tgate (hadamard q)"), "tcount", "n"),
        (over_list("tgate (hadamard q)"), "depth", "d + 2"),
        (over_list("tgate (hadamard q)"), "tdepth", "d + 1"),
        (over_list("q"), "bits", "0"),
        (on_qubit(TIMES.format("s", "tgate (tgate q)", "3*n+5")), "depth", "6*n + 10"),
        (
            on_qubit(TIMES.format("s", TIMES.format("t", "tgate q", "(s+1)*(s+1)"), "n")),
            "tcount",
            "n*(n+1)*(2*n+1)/6",
        ),
        (
            on_qubit(TIMES.format("s", TIMES.format("t", "tgate q", "s+1"), "n")),
            "depth",
            "n*(n+1)/2",
        ),
        (
            on_qubit(TIMES.format("s", TIMES.format("t", "tgate q", "s/3"), "n")),
            "tcount",
            "sum[k<n] k/3",
        ),
        (TWICE + on_qubit("twice (lift (twice tgate)) q"), "depth", "4"),
        (TWICE + "f = twice", "gatecount", "2*c"),
        ("f = \\g :: Qubit -o[depth: 2] Qubit. \\q :: Qubit{0}. g (tgate q)", "depth", "3"),
        ("f :: Qubit -o[depth: 2] Qubit\nf q = tgate q", "depth", "d + 2"),
        ("f :: Qubit -o forall d. Qubit\nf q d = tgate q", "depth", "d' + 1"),
        ("f = let xs = [] in xs : force qinit0", "width", "1"),
        (
            "hadamard = \\q :: Qubit. tgate (hadamard q)\nf = hadamard $ force qinit0",
            "gatecount",
            "2",
        ),
        ("f = \\(_ : (a, b) : c) :: List[2] (Bit, Bit). (c, b, a)", "bits", "4"),
        (
            "f = forall n. box (lift \\qs :: List[n] Qubit. mcnot qs (force qinit0))",
            "qubits",
            "n + 1",
        ),
    ],
)
def test_inferred_bounds_are_certified(panel, text, metric, bound):
    replayed = replay(panel, certificate_of(panel, text, metric), text, metrics=[metric])
    assert replayed.proved
    assert str(replayed.theorems[-1].bound) == bound


@pytest.mark.parametrize(
    ("binders", "cost"),
    [("", "max[k<n] (k+1)*(k+2)*(2*k+3)/6"), ("forall k < n.", "(k+1)*(k+2)*(2*k+3)/6")],
)
def test_a_polynomial_is_largest_at_the_end_of_its_range(panel, binders, cost):
    text = (
        f"f :: forall n. {binders} !(Qubit -o[{cost}] Qubit) -o[0] Qubit -o[BOUND] Qubit\n"
        f"f = forall n. {binders} \\g :: !(Qubit -o[{cost}] Qubit). \\q :: Qubit. g q"
    )
    squares = "n*(n+1)*(2*n+1)/6"
    certificate = certificate_of(panel, text.replace("BOUND", squares), "gatecount")
    assert replay(panel, certificate).proved
    lowered = check(panel, text.replace("BOUND", f"{squares} - 1"), "gatecount")
    assert [d.code for d in lowered.diagnostics if d.status == Status.REJECTED] == ["false-bound"]


def test_both_solvers_confirm_the_depth_of_the_fourier_transform(panel):
    report = check(panel, (ROOT / "tests/programs/fourier_by_folds.pq").read_text(), "depth")
    bounds = {theorem.name: str(theorem.bound) for theorem in report.theorems}
    assert report.proved
    assert bounds["fourier"] == bounds["inverseFourier"] == "n*(n+1)/2 + d"


@pytest.mark.parametrize("metric", BUILT_IN)
def test_the_kernel_checks_the_whole_prelude(panel, metric):
    text = "\n".join(f"use{at} = {name}" for at, name in enumerate(prelude()))
    assert len(check(panel, text, metric).theorems) == len(prelude()) > 45
    assert check(panel, text, metric).proved


def test_only_the_prelude_writes_primitives(panel):
    report = check(panel, (LIBRARY / "prelude.pq").read_text())
    assert "expected an expression, found `#`" in report.diagnostics[0].message


BARE = "f :: Qubit{0} -o[1] Qubit{2}\nf q = tgate (hadamard q)"


@pytest.mark.parametrize(
    ("metrics", "checked", "status", "notes"),
    [
        ([], ["width", "depth"], Status.PROVED, []),
        (["width"], ["width"], Status.PROVED, ["unchecked: bare depths {I}, on line 1"]),
        (["tdepth"], ["tdepth"], Status.PROVED, ["unchecked: bare bounds [I], on line 1"]),
        (["depth", "tcount", "gatecount"], ["depth", "tcount", "gatecount"], Status.PROVED, []),
        (["depth", "gatecount", "tcount"], ["depth", "gatecount", "tcount"], Status.REJECTED, []),
    ],
)
def test_bare_annotations(panel, metrics, checked, status, notes):
    report = check(panel, BARE, *metrics)
    assert ([t.metric for t in report.theorems], report.status, report.notes) == (
        checked,
        status,
        notes,
    )


GUESSED = """
tag :: forall c. !(Qubit -o[gatecount: c, width: c] Qubit) -o {}
{}
cheap :: Qubit -o Qubit
cheap q = q
"""


@pytest.mark.parametrize(
    "text",
    [
        GUESSED.format("Qubit -o Qubit", f"tag c g q = {TIMES.format('s', 'tgate q', 'c')}")
        + "f = tag cheap",
        GUESSED.format("Qubit -o Qubit", "tag c g q = rgate @c q") + "f = tag cheap",
        GUESSED.format("!(List[c] Bit -o List[c] Bit)", "tag c g = lift \\xs :: List[c] Bit. xs")
        + "f = tag cheap",
        GUESSED.format("List[c] Bit -o List[c] Bit", "tag c g xs = xs")
        + "f = box (lift (tag cheap))",
    ],
    ids=["a count", "an angle", "a length in the result", "a boxed length"],
)
def test_an_index_that_can_change_the_circuit_is_never_taken_from_a_bound(panel, text):
    (error,) = check(panel, text, "width", "gatecount").diagnostics
    is_a_length = "List[c]" in text
    reason = (
        "cannot be inferred: no argument determines it"
        if is_a_length
        else "is left out, but it can change the circuit"
    )
    assert error.message == f"the index `c` {reason}"


def test_an_assumption_is_no_hypothesis_of_other_obligations(panel):
    text = "f :: forall n. List[n] Qubit -o[width: 0] List[0] Qubit\nf n qs = qs !:: List[0] Qubit"
    report = check(panel, text, allow_assumptions=True)
    assert [d.code for d in report.diagnostics] == ["false-bound", "assumption"]
    assert report.status is Status.REJECTED


def test_an_assumption_keeps_the_shape_of_a_type(panel):
    (error,) = check(panel, "f = \\b :: Bit. b !:: Qubit", allow_assumptions=True).diagnostics
    assert error.help == "`!::` changes indices, never the shape of a type"


def test_a_timeout_is_neither_a_proof_nor_a_refutation(pqr, write):
    write("a.pq", over_list("q").replace("-o", "-o[width: n+1]"))
    outcome = pqr("check", "a.pq", "--solver", "slow=sleep 60", "--timeout", "0.05")
    assert (outcome.status, "could not decide" in outcome.err, "slow: timeout" in outcome.err) == (
        3,
        True,
        True,
    )
