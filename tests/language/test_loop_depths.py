"""Depths through loops: which are exact, and what is said of the others."""

import pytest

import notation
from campaigns.nests import trial
from pqr import Status
from pqr.algebra import prove
from pqr.algebra.prove import Prover
from pqr.derive import effort, timing
from pqr.running.runs import run_theorems
from pqr_kernel.scopes import About, at_most
from support import check

CHAIN = "for i < n-1 { cnot &qs[i] &qs[i+1] }"
FOURIER = "for i < n { hadamard &qs[i]; for j < n-1-i { cr @(j+2) &qs[i+1+j] &qs[i] } }"
WALL = "for i < n/2 { cz &qs[2*i] &qs[2*i+1] }; for i < (n-1)/2 { cz &qs[2*i+1] &qs[2*i+2] }"


def program(statements, type_="List[n] Qubit", bound=""):
    arrow = f"-o[depth: {bound}]" if bound else "-o"
    return f"f :: forall n. forall m. {type_} {arrow} {type_}\nf n m qs = {statements}; qs"


EXACT = {
    "two layers that miss each other": (
        program("for i < (n+1)/2 { tgate &qs[2*i] }; for i < n/2 { tgate &qs[2*i+1] }"),
        "d + 1",
    ),
    "a chain up and down": (
        program(f"{CHAIN}; for i < n-1 {{ cnot &qs[n-2-i] &qs[n-1-i] }}"),
        "2*n + d - 2",
    ),
    "chains that overlap": (
        program(f"for r < m {{ for i < n {{ hadamard &qs[i] }}; {CHAIN} }}"),
        "n + 3*m + d - 3",
    ),
    "a brick wall": (program(f"for r < m {{ {WALL} }}"), "2*m + d"),
    "a swap network": (
        program("for l < n { for j < n-1 { if j % 2 == l % 2 { cz &qs[j] &qs[j+1] } } }"),
        "n + d",
    ),
    "the Fourier transform": (program(FOURIER), "2*n + d - 1"),
    "its other triangle": (
        program("for j < n { for k < j { cz &qs[j] &qs[k] }; hadamard &qs[j] }"),
        "2*n + d - 1",
    ),
    "a band of it": (program(FOURIER.replace("< n-1-i", "< min(m, n-1-i)")), "2*n + d - 1"),
    "a tree that doubles": (
        program("for l < n { for j < 2^l { cnot &qs[j] &qs[j+2^l] } }", "List[2^n] Qubit"),
        "n + d",
    ),
    "a tree by strides": (
        program(
            "for l < n { for j < 2^(n-1-l) { cnot &qs[j*2^(l+1)] &qs[j*2^(l+1)+2^l] } }",
            "List[2^n] Qubit",
        ),
        "n + d",
    ),
    "chains on a grid": (
        program(
            "for y < n { for x < m-1 { cz &qs[y][x] &qs[y][x+1] } };"
            "for y < n-1 { for x < m { cz &qs[y][x] &qs[y+1][x] } }",
            "List[n] List[m] Qubit",
        ),
        "n + m + d - 2",
    ),
    "the rows of a flat grid": (
        program("for y < n { for x < m/2 { cz &qs[y*m+2*x] &qs[y*m+2*x+1] } }", "List[n*m] Qubit"),
        "d + 1",
    ),
    "a layer around a ring": (program("for i < n { tgate &qs[(i+m) % n] }"), "d + 1"),
    "steps that grow": (program("for i < n { for j < i { tgate &qs[0] } }"), "n*(n-1)/2 + d"),
    "slices that grow": (program("for i < n { mcnot &qs[0..i] &qs[i] }"), "n + d"),
    "a recursion on slices": (
        "rec "
        + program(
            "if n > 1 { cnot &qs[0] &qs[n/2]; f @(n/2) @m &qs[0..n/2]; f @(n-n/2) @m &qs[n/2..n] }"
        ),
        "d + log2(n)",
    ),
}


@pytest.mark.parametrize(("text", "bound"), EXACT.values(), ids=EXACT)
def test_the_inferred_depth_is_exact(panel, text, bound):
    report = check(panel, text, "depth")
    assert (str(report.bound("f", "depth")), report.notes) == (bound, [])
    for n, m in [(0, 0), (1, 1), (2, 1), (6, 3), (7, 4)]:
        run = run_theorems(report, {"n": n, "m": m}, 10**6)
        assert run.status is Status.PROVED
        assert n < 6 or run.measured["depth"] == run.bound["depth"]


def test_a_claim_may_be_exact_at_small_sizes_too(panel):
    assert check(panel, program(WALL, bound="min(n - 1, 2)")).proved
    (error,) = check(panel, program(WALL, bound="min(n - 2, 2)")).diagnostics
    assert "really exceeds the claim" in error.notes[-1] and error.counterexample["n"] == 2


HEAP = "for i < n-1 {{ {} cnot &qs[i/2] &qs[i+1] }}"
INVARIANT = (
    "&qs :: List[k<n] Qubit{{depth: if k > i then 0 else 2*log2(k+2) - {} + min(i - 2*k, 2)}};"
)


def test_a_loose_depth_gets_a_note_and_an_invariant_does_better(panel):
    (note,) = check(panel, program(HEAP.format("")), "depth").notes
    assert "may be loose: at n = 7, m = 5 it is 6, and the circuit has 4" in note
    (error,) = check(panel, program(HEAP.format(""), bound="2*log2(n+1)")).diagnostics
    assert "over-approximates" in error.notes[-1] and "its invariant" in error.help
    assert check(panel, program(HEAP.format(INVARIANT.format(2)), bound="2*log2(n+1)")).proved


@pytest.mark.parametrize(
    ("statements", "message"),
    [
        (HEAP.format(INVARIANT.format(4)), "after a step, `qs` has a wire of depth"),
        (
            f"tgate &qs[0]; {HEAP.format(INVARIANT.format(2))}",
            "before the first step, `qs` has a wire",
        ),
    ],
)
def test_a_false_invariant(panel, statements, message):
    (error,) = check(
        panel, program(statements, "List[n+1] Qubit").replace("k<n]", "k<n+1]")
    ).diagnostics
    assert error.status is Status.REJECTED and error.message.startswith(message)


def test_a_budget_has_the_note_only_if_it_is_on_the_depth(pqr, write):
    path = write("heap.pq", program(HEAP.format("")))
    for budget, is_noted in (("depth=9", True), ("width=9", False)):
        outcome = pqr("fit", path, "f", "--budget", budget, "--metric", "depth")
        assert (outcome.status, "may be loose" in outcome.out) == (0, is_noted)


def test_a_loop_that_cannot_be_run_is_said_to_be_counted_step_by_step(panel):
    text = "f :: forall n. !(Qubit -o Qubit) -o Qubit -o Qubit\nf n g q = for i < n { for j < i { g &q } }; q"
    (note,) = check(panel, text, "depth").notes
    assert "steps are counted one after another" in note


def test_a_written_depth_of_the_inputs_is_no_sign_of_a_loose_bound(panel):
    text = """f :: forall n. forall d. List[n] Qubit{depth: d} -o List[n] Qubit
f n d qs = for i < n/2 { cnot &qs[2*i] &qs[2*i+1] }; qs"""
    report = check(panel, text, "depth")
    assert report.proved and not report.notes
    assert str(report).startswith("f :: forall n. forall d. List[n] Qubit -o List[n] Qubit\n")


def test_with_no_loop_the_note_asks_for_no_invariant(panel):
    text = """g :: (Qubit, Qubit) -o (Qubit, Qubit)
g (a, b) = (tgate a, b)
f :: (Qubit, Qubit) -o (Qubit, Qubit)
f (a, b) = tgate &b; g (&a, &b); (a, b)"""
    (note,) = check(panel, text, "depth").notes
    assert note.endswith(
        "takes all its wires at one depth, unless its signature gives each its own"
    )


def test_a_wrong_guess_costs_no_proof(panel, monkeypatch):
    from pqr.algebra.piecewise import affine

    monkeypatch.setattr(affine, "_sum", lambda terms, *_: terms[0])
    report = check(panel, program(FOURIER), "depth")
    assert report.proved and "may be loose" in report.notes[0]


def test_a_linear_guess_is_refuted_by_the_solvers_alone(panel):
    step, prover = notation.scope_of("n", "i<n"), Prover(panel)
    true, false = [
        at_most(step, notation.index(text, step), notation.index("n", step), About.DEPTH)
        for text in ("i + 1", "i + 2")
    ]
    assert not prover.proves_all([*true, *false]) and not prover.counterexamples
    assert prover.proves_all(true)
    prover.settle(false)
    assert [*prover.counterexamples.values()] == [[1, 0]]


def test_a_product_of_sizes_in_a_loop_needs_no_search_for_laws(panel, monkeypatch):
    monkeypatch.setattr(prove, "LawSearch", None)
    step = notation.scope_of("n", "m", "i<n")
    sides = [notation.index(text, step) for text in ("n*m + i + 1", "n*m + n")]
    assert Prover(panel).proves(at_most(step, *sides, About.DEPTH)) == [True]


def test_a_long_row_of_loops_that_is_repeated_gets_no_timetable(panel, monkeypatch):
    sizes, schedule = [], timing.schedule

    def recorded(needs, *given, **named):
        sizes.append(len(needs))
        return schedule(needs, *given, **named)

    monkeypatch.setattr(timing, "schedule", recorded)
    layers = "; ".join(["for i < n { tgate &qs[i] }"] * 13)
    report = check(panel, program(f"for r < m {{ {layers} }}"), "depth")
    assert str(report.bound("f", "depth")) == "13*m + d" and set(sizes) == {1}


def test_depths_that_are_too_long_are_levelled_before_a_loop(panel, monkeypatch):
    text = program(f"{CHAIN}; {CHAIN}")
    assert str(check(panel, text, "depth").bound("f", "depth")) == "n + d + 1"
    monkeypatch.setattr(effort, "_FOR_ALL_STARTS", 0)
    monkeypatch.setattr(effort, "_SHORT_START", 0)
    report = check(panel, text, "depth")
    assert str(report.bound("f", "depth")) == "2*n + d - 2" and "may be loose" in report.notes[0]


def test_a_depth_with_many_cases_in_a_product_gets_a_closed_form(panel):
    first = "if i+i < n and i+2 < n and i+2 != i+i { cz &qs[i+i] &qs[i+2] }"
    second = "for j < m { if 2*j < n and j < n and j != 2*j { cnot &qs[2*j] &qs[j] } }"
    report = check(panel, program(f"for i < n {{ {first}; {second} }}"), "depth")
    assert report.proved and "max[" not in str(report.bound("f", "depth"))


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 7, 8, 10, 11, 23])
@pytest.mark.long
def test_a_generated_nest_is_within_its_bounds_and_is_what_qiskit_builds(panel, seed):
    _, ratio, is_noted = trial(panel, seed)
    assert ratio == 1 or is_noted


@pytest.mark.parametrize(
    ("statements", "count"),
    [
        (
            "for i < n { for j < min(m+1, n-i) { tgate &qs[i] } }",
            "if m < n then (m+1)*(2*n-m)/2 else n*(n+1)/2",
        ),
        ("for l < log2(n) { for j < min(2^l, n-2^l) { tgate &qs[j] } }", "n - 1"),
        ("for l < n { for j < (n - l%2)/2 { tgate &qs[j] } }", "n*(n-1)/2"),
        ("for p < 2 { for x < (n-p)/2 { tgate &qs[x] } }", "n - 1"),
    ],
)
def test_the_count_of_a_nest_has_a_closed_form(panel, statements, count):
    assert str(check(panel, program(statements), "tcount").bound("f", "tcount")) == count
