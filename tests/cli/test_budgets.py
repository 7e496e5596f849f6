import json
from contextlib import suppress
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import strategies
from pqr.algebra.values import value_of
from pqr.budgets.enclosures import SIZE
from pqr.budgets.search import Constraint, Search, Unsettled
from pqr_certificates.interpreter import TooCostly
from pqr_kernel.errors import LimitError
from pqr_kernel.indices import MAX, MINUS, PLUS, TIMES, Aggregate, Bound, Num, Op, Operator, Range
from support import PROOFS

ADDER = PROOFS / "adder.pq"


def with_gates(bound, indices="forall n."):
    names = " ".join(word.rstrip(".") for word in indices.split()[1::2] if word[0].isalpha())
    return f"f :: {indices} Qubit -o[gatecount: {bound}] Qubit\nf {names} q = q\n"


@pytest.fixture
def fit(pqr):
    def fitted(*words):
        status, out, _ = pqr("fit", *words, "--json")
        assert status == 0, out
        return json.loads(out)

    return fitted


def test_a_million_wires(fit):
    found = fit(ADDER, "adder", "--budget", "width=1000000")
    assert (found["n"], found["binding"], found["bound"]) == (499_999, ["width"], {"width": 10**6})


def test_the_budget_that_binds_is_named(pqr):
    status, out, _ = pqr(
        "fit", ADDER, "adder", "--budget", "width=1000", "--budget", "gatecount=601"
    )
    assert status == 0 and "the largest size that fits is n=100; gatecount binds" in out


def test_with_a_depth_budget_wires_are_counted_without_reuse(pqr, fit):
    rounds = PROOFS / "repetition_code.pq", "rounds", "r=10", "--budget", "qubits=1000"
    assert fit(*rounds)["n"] == 499
    found = fit(*rounds, "--budget", "depth=21")
    assert (found["n"], found["reuse"], found["bound"]["qubits"]) == (90, False, 991)
    assert "without reuse" in pqr("fit", *rounds, "--budget", "depth=21").out


@pytest.mark.parametrize(
    ("bound", "budget", "size", "answer", "gap"),
    [
        ("n*(n+1)/2", 10**30, 1414213562373094, "largest", None),
        ("(1000000-n) + (n-1000000)", 5, 1000005, "largest", 999994),
        ("n*(2000000-n) + n/1000", 3000, 3000999, "largest", 1999999),
        ("n + 7", 6, None, "none", None),
        ("n - (n-9)", 9, None, "every", None),
        ("100 - n", 90, None, "endless", 9),
        ("n - 2*(n/2)", 0, None, "endless", 999),
        ("sum[k<n] k*k", 10**12, 14422, "largest", None),
        ("max[k<n] k*(n-k)", 2500, 100, "largest", None),
        ("sum[k<n] k/2", 2450, 100, "largest", None),
        ("2^n - 1", 10**6, 19, "largest", None),
        ("n*2^n + 2 - 2^(n+1)", 10**30, 93, "largest", None),
        ("3^n - 2^n", 10**6, 12, "largest", None),
        ("2^n - n^3", 0, 9, "largest", 1),
        ("n^3 - 2^n", 0, None, "endless", 9),
        ("log2(n)", 100, 2**100, "largest", None),
        ("n*log2(n) + n - 2^log2(n)", 10**6, 62678, "largest", None),
        ("min(n, 9)", 9, None, "every", None),
        ("1000/n + n", 70, 51, "largest", 19),
        ("n % 7", 3, None, "endless", 1000),
        ("if n <= 100 then n*n else n", 500, 500, "largest", 100),
    ],
)
def test_bounds_of_every_shape(fit, write, bound, budget, size, answer, gap):
    found = fit(write("f.pq", with_gates(bound)), "f", "--budget", f"gatecount={budget}")
    assert (found["n"], found["answer"], found["gap"]) == (size, answer, gap)


def test_the_limit_of_an_index_binds(fit, write):
    program = write(
        "f.pq", "f :: forall m. forall n < m. List[n] Qubit -o List[n] Qubit\nf m n qs = qs"
    )
    found = fit(program, "f", "m=8", "--budget", "width=100")
    assert (found["n"], found["binding"]) == (7, ["the limit of n"])


@pytest.mark.parametrize(
    ("condition", "budget", "found"),
    [
        ("n >= 1", 10, (10, "largest", None, ["gatecount"])),
        ("n % 4 == 1", 20, (17, "largest", None, ["gatecount"])),
        ("n == 2^log2(n)", 1000, (512, "largest", None, ["gatecount"])),
        ("n >= 3 and n < 8", 100, (7, "largest", None, ["the precondition"])),
        ("n >= 30", 10, (None, "none", None, ["gatecount"])),
    ],
)
def test_only_sizes_that_meet_the_precondition_count(fit, write, condition, budget, found):
    text = f"f :: forall n | {condition}. Qubit -o[gatecount: n] Qubit\nf n q = q"
    answer = fit(write("f.pq", text), "f", "--budget", f"gatecount={budget}")
    assert tuple(answer[key] for key in ("n", "answer", "gap", "binding")) == found


@settings(max_examples=300)
@given(
    strategies.indices(1, 2, most=9),
    strategies.conditions(1, 1),
    st.integers(0, 200),
    st.booleans(),
)
def test_the_search_is_right_or_silent_about_every_form(index, condition, budget, fitting):
    constraint = Constraint(index, budget)
    sizes = [n for n in range(13) if value_of(condition, [n]) and constraint.holds_at(n) == fitting]
    assert Search([constraint], condition).last(fitting, most=12) == max(sizes, default=None)
    with suppress(Unsettled, LimitError, TooCostly):
        search = Search([constraint], condition)
        search.stretches = 19_800  # so that it gives up soon
        if (last := search.last(fitting)) != float("inf"):
            beyond = [(-1 if last is None else last) + step for step in (1, 2, 3, 8, 21)]
            assert not [
                n for n in beyond if value_of(condition, [n]) and constraint.holds_at(n) == fitting
            ]


def indices(leaves):
    def grown(parts):
        divided = st.builds(lambda a, c: Op(Operator.QUOTIENT, a, Num(c)), parts, st.integers(1, 7))
        return (
            st.builds(Op, st.sampled_from([PLUS, MINUS, MINUS, TIMES, MAX]), parts, parts) | divided
        )

    return st.recursive(
        st.sampled_from(leaves) | st.builds(Num, st.integers(0, 40)), grown, max_leaves=6
    )


RANGES = st.builds(Range, st.sampled_from(Aggregate), indices([SIZE]), indices([SIZE, Bound(0)]))


@settings(max_examples=400)
@given(indices([SIZE]) | RANGES, st.integers(0, 200), st.booleans())
def test_the_search_agrees_with_trying_each_size(index, budget, fitting):
    constraint = Constraint(index, budget)
    try:
        found = Search([constraint]).last(fitting, most=40)
    except Unsettled:
        assert isinstance(index, Range)
        return
    later = range(40, -1 if found is None else found - 1, -1)
    assert [size for size in later if constraint.holds_at(size) == fitting] == [found] * (
        found is not None
    )
    if not isinstance(index, Range) and (last := Search([constraint]).last(fitting)) != float(
        "inf"
    ):
        beyond = [(-1 if last is None else last) + step for step in (1, 2, 3, 50, 1001, 10**9)]
        assert all(constraint.holds_at(size) != fitting for size in beyond)


@pytest.mark.parametrize(
    ("words", "status", "reason"),
    [
        ([ADDER, "adder", "--budget", "widht=3"], 2, "did you mean `width`"),
        ([ADDER, "adder", "--budget", "width=-3"], 2, "whole number"),
        ([ADDER, "adder", "n=3", "--budget", "width=3"], 2, "no size to vary"),
        ([ADDER, "adder", "m=3", "--budget", "width=3"], 2, "has no index `m`"),
        (
            [PROOFS / "shor.pq", "orderFinding", "--budget", "width=9"],
            2,
            "fix all but one, as in t=4",
        ),
        (
            [PROOFS / "multi_controlled_not.pq", "ladder", "--budget", "width=9"],
            2,
            "as an argument",
        ),
        (["false.pq", "f", "--budget", "width=9"], 1, "false.pq:"),
    ],
)
def test_what_cannot_be_fitted(pqr, write, words, status, reason):
    write("false.pq", "f :: forall n. List[n] Qubit -o[n-1] List[n] Qubit\nf n qs = qs")
    outcome = pqr("fit", *words)
    assert outcome.status == status and reason in outcome.err


def test_a_plot_has_the_curve_and_the_points(pqr, tmp_path):
    status, out, _ = pqr(
        "plot", ADDER, "adder", "n=1..4", "--metric", "width", "-o", "a.svg", "--json"
    )
    drawn = json.loads(out)
    assert status == 0 and drawn["bound"] == drawn["measured"] == {
        "width": {"1": 4, "2": 6, "3": 8, "4": 10}
    }
    assert "proved: 2*n + 2" in "".join(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())
    status, _, err = pqr("plot", ADDER, "adder", "n=0..1000000", "--limit", 1000)
    assert status == 0 and "from n=50000 on" in err
    assert (tmp_path / "adder.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (["-o", "a.gif"], "ends in .png or .svg"),
        (["n=5..1"], "from the smaller size"),
        (["n=1..3", "n=2"], "give one index a range"),
        (["k=1..3"], "has no index `k`"),
    ],
)
def test_what_cannot_be_plotted(pqr, words, reason):
    status, _, err = pqr("plot", ADDER, "adder", *words)
    assert status == 2 and reason in err
