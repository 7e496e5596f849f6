"""Each fact is true of the real values, and `unsat` never comes back for a false judgment."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from notation import index, scope_of
from pqr.algebra.prove import Prover
from pqr.algebra.simplify import simplifier
from pqr_certificates.interpreter import value_at
from pqr_certificates.schema import goal_key
from pqr_kernel.errors import LimitError
from pqr_kernel.facts import LINEAR, Law, LawKind, definition
from pqr_kernel.indices import MINUS, ONE, TWO, Free, Num, Operator, operate, plus
from pqr_kernel.obligations import obligation
from pqr_kernel.scopes import About, Goal, Relation
from strategies import BASES, conditions, indices, points, value

S, FOUR = scope_of("n", "m"), [Free(level) for level in range(4)]
SMALL = indices(2, 1)
EXPONENTS = indices(2, 0) | st.builds(
    operate, st.sampled_from([Operator.PLUS, MINUS]), indices(2, 0), indices(2, 0)
)
LAWS = {
    LawKind.LINEAR: (),
    LawKind.PRODUCT: (SMALL, SMALL, SMALL, SMALL),
    LawKind.EXPONENTS: (BASES, EXPONENTS, EXPONENTS, EXPONENTS),
    LawKind.BASES: (BASES, BASES, EXPONENTS),
    LawKind.GROWTH: (BASES, BASES, EXPONENTS, EXPONENTS),
}


def laws(kind):
    return st.builds(Law, st.just(kind), st.tuples(*LAWS[kind]))


@pytest.mark.parametrize("kind", LawKind)
@settings(max_examples=60)
@given(st.data())
def test_a_law_is_true_of_any_indices(kind, data):
    statement = data.draw(laws(kind)).statement()
    assert all(value(statement, point) for point in points(2))


@pytest.mark.parametrize(
    "law",
    [
        Law(LawKind.PRODUCT, tuple(FOUR)),
        *[Law(LawKind.EXPONENTS, (Num(c), *FOUR[:3])) for c in (2, 3)],
        *[Law(LawKind.BASES, (TWO, Num(c), FOUR[0])) for c in (2, 5)],
        *[Law(LawKind.GROWTH, (Num(c), Num(5 - c), *FOUR[:2])) for c in (2, 3)],
    ],
    ids=lambda law: law.kind,
)
def test_a_law_is_true_at_every_small_point_and_is_no_triviality(law):
    statement = law.statement()
    assert all(value(statement, point) for point in points(4, below=5))
    assert statement is not ONE or law.indices[:2] == (Num(3), TWO)


@pytest.mark.parametrize("text", ["n/m", "n/0", "n/1", "n/3", "2^n", "7^n", "log2(n)"])
def test_what_is_always_asserted_of_a_fresh_natural_is_true(text):
    statement = definition(index(text, S))
    assert all(value(statement, point) for point in points(2, below=18))


@settings(max_examples=300)
@given(indices(2, 3), conditions(2, 0))
def test_the_kernel_the_evaluator_and_the_closed_forms_agree(term, condition):
    arithmetic = simplifier(S.given(condition))
    exact, loose = arithmetic.exact(term), arithmetic.loose(term)
    for point in points(2, below=5):
        assert value_at(term, point) == (real := value(term, point))
        assert not value(condition, point) or value(exact, point) == real <= value(loose, point)


def settled(panel, judgment):
    prover = Prover(panel)
    prover.settle([judgment], patient=False)
    key = goal_key(judgment)
    is_linear = all("QF_LIA" in part.script for part in prover.obligations[key])
    return prover.is_proved(key) and is_linear, prover.counterexamples.get(key)


def goal(text):
    judgment, _, condition = text.partition(" given ")
    scope = scope_of("n", "m", "k", *[f"| {condition}"] * bool(condition))
    relation = Relation.EQUAL if " = " in judgment else Relation.AT_MOST
    left, right = judgment.rsplit(f" {relation} ", 1)
    return Goal(scope, index(left, scope), relation, index(right, scope), About.EFFECT)


@pytest.mark.parametrize(
    "text",
    [
        "max(1, max[e<n] e+2+(n-1-e)*1) = n+1",
        "max[j<n] j+1+(n-1-j)*1 = n",
        "sum[j<n] j+1 = n*(n+1)/2",
        "sum[j<n+1] j*j <= n*(n+1)*(2*n+1)/6",
        "2*n*m <= n*n + m*m",
        "n*n = n*(n+1)/2 + n*(n-1)/2",
        "max[j<n] j^3 = (n-1)^3",
        "max[j<n] j*(n-j) <= n*n/4",
        "n/m*m + n%m = n",
        "n/m <= n/k given 1 <= k and k <= m",
        "4^n = 2^(2*n)",
        "2^n * 3^n = 6^n",
        "2^(n/2) * 2^(n/2) <= 2^n",
        "2^k * 2^(n-1-k) * 2 = 2^n given k < n",
        "log2(n) <= 10 given n <= 1024",
        "log2(2^n) = n",
        "2^log2(n) <= 2*n given n >= 1",
        "log2(n - n/2) + 1 <= log2(n) given n >= 2",
        "sum[j<n] j * 2^j <= n * 2^n",
        "sum[j<n] 3^j = (3^n - 1)/2",
        "sum[j<n] min(n-1-j, m) <= n*m - m*(m+1)/2 given m < n",
        "sum[j<n] (if j % 2 == 0 then 1 else 0) = (n+1)/2",
        "max[j<n] 2^j + n - j <= 2^n",
    ],
)
def test_proved_by_linear_scripts(panel, text):
    assert settled(panel, goal(text)) == (True, None)


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("1 <= max[j<n] 1", [0, 0, 0]),
        ("max[i<2] max[j<i] 1 <= 0", [0, 0, 0]),
        ("n <= n - m + m - m", [1, 1, 0]),
        ("(n-1)*m + m <= n*m", [0, 1, 0]),
        ("2 * 2^(n-1) <= 2^n", [0, 0, 0]),
        ("n % m + 1 <= m", [0, 0, 0]),
        ("2^n <= n^3 + 2", [10, 0, 0]),
        ("log2(n) <= 20", [2**20 + 1, 0, 0]),
        ("n <= 2 given n != 3 and n != 4", [5, 0, 0]),
    ],
)
def test_refuted(panel, text, point):
    assert settled(panel, goal(text)) == (False, point)


def holds(judgment):
    allowed = [p for p in points(2) if all(value(c, p) for c in judgment.scope.conditions)]
    return all(value(judgment.left, point) <= value(judgment.right, point) for point in allowed)


def test_unsat_never_comes_back_for_a_false_judgment_with_the_facts_that_are_found(panel):
    outcomes = []

    @settings(max_examples=150)
    @given(
        indices(2, 3),
        indices(2, 2),
        st.sampled_from(["other", "same", "less", "loose"]),
        st.none() | conditions(2, 0),
    )
    def judged(left, other, kind, condition):
        arithmetic = simplifier(scope := S.given(condition))
        right = {"other": other, "loose": left}.get(kind, arithmetic.exact(left))
        left = {
            "less": plus(left, operate(MINUS, ONE, other)),
            "loose": arithmetic.loose(left),
        }.get(kind, left)
        judgment = Goal(scope, left, Relation.AT_MOST, right, About.EFFECT)
        (proved,) = Prover(panel).proves([judgment])
        assert holds(judgment) or not proved
        outcomes.append((holds(judgment), proved))

    judged()
    assert min(outcomes.count((True, True)), outcomes.count((False, False))) >= 20


@settings(max_examples=150)
@given(
    indices(2, 2),
    st.lists(st.sampled_from(LawKind).flatmap(laws), max_size=4),
    st.sampled_from(points(2)),
    st.booleans(),
)
def test_a_script_has_a_model_at_any_point_whichever_laws_are_chosen(
    panel, term, chosen, point, linear
):
    """The judgment is false at that point alone, by exactly one."""
    scope = scope_of("n", "m", f"| n == {point[0]} and m == {point[1]}")
    left, right = (
        (plus(term, ONE), Num(value(term, point)))
        if linear
        else (Num(value(term, point) + 1), term)
    )
    judgment = Goal(scope, left, Relation.AT_MOST, right, About.EFFECT)
    script = obligation(judgment, (*[LINEAR] * linear, *chosen)).script
    panel.settle([script], patient=False)
    assert "unsat" not in [answer.verdict for answer in panel.answers[script].values()]
    assert panel.standing(script) == "satisfiable" or "QF_NIA" in script


def test_exact_evaluation_refuses_a_value_that_is_too_large():
    square = index("n*n", scope_of("n"))
    assert value_at(square, [2**500_000]) == 2**1_000_000
    with pytest.raises(LimitError, match="a value has more than 1048576 bits"):
        value_at(square, [2**600_000])
