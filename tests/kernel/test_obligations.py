"""The encoding: its exact text, the facts that it refuses, and that `unsat` is never wrong."""

from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from notation import goals_text, index, scope_of
from pqr.algebra.prove import Prover
from pqr.algebra.simplify import simplifier
from pqr.circuits.arithmetic import meaning
from pqr.circuits.values import Budget
from pqr_certificates.schema import goal_key
from pqr_kernel.errors import RuleError
from pqr_kernel.facts import Fact, FactKind
from pqr_kernel.indices import (
    MAX,
    MINUS,
    ONE,
    PLUS,
    TIMES,
    Aggregate,
    Bound,
    Free,
    Num,
    Operator,
    maximum,
    operate,
    over,
    plus,
    times,
)
from pqr_kernel.nodes import abstract
from pqr_kernel.obligations import obligation
from pqr_kernel.scopes import About, Goal, Relation

S, WITH_K = scope_of("n", "m"), scope_of("n", "m", "k")


def i(text):
    return index(text, S)


def under_k(text):
    return abstract(index(text, WITH_K), Free(2))


def goal(left, right, relation="<=", scope=S):
    return Goal(scope, index(left, scope), Relation(relation), index(right, scope), About.EFFECT)


def test_a_whole_script():
    script = obligation(goal("j - 1", "n/2", scope=scope_of("n", "j<n"))).script
    assert script.split("\n") == [
        "(set-logic QF_LIA)",
        "(declare-fun i0 () Int)",
        "(assert (>= i0 0))",
        "(declare-fun i1 () Int)",
        "(assert (>= i1 0))",
        "(assert (< i1 i0))",
        "(declare-fun t5 () Int)",
        "(assert (>= t5 0))",
        "(assert (and (<= (* 2 t5) i0) (< i0 (+ (* 2 t5) 2))))",
        "(assert (not (<= (ite (>= i1 1) (- i1 1) 0) t5)))",
        "(check-sat)",
        "",
    ]


@pytest.mark.parametrize(
    ("left", "logic"), [("2*n", "QF_LIA"), ("n*2", "QF_LIA"), ("n+m", "QF_LIA"), ("n*m", "QF_NIA")]
)
def test_the_weakest_logic_is_named(left, logic):
    assert obligation(goal(left, "0")).script.startswith(f"(set-logic {logic})\n")


def test_the_differences_in_a_product_become_its_guards():
    product_ = "(ite (>= i1 2) (ite (>= i0 1) (* (* (- i0 1) i1) (- i1 2)) 0) 0)"
    assert product_ in obligation(goal("(n-1)*m*(m-2)", "0")).script


def test_a_script_is_linear_in_the_shared_goal():
    nest = square = Free(0)
    for _ in range(15):
        nest = maximum(operate(Operator.MINUS, nest, ONE), nest)
    script = obligation(Goal(S, nest, Relation.EQUAL, Free(0), About.EFFECT)).script
    assert len(script) < 3000
    for _ in range(15):
        square = times(square, square)
    assert len(obligation(Goal(S, square, Relation.EQUAL, Free(0), About.EFFECT)).script) < 3000
    assert "(define-fun t4 () Int (ite (>= (ite" in script


MAXIMUM, SUM = i("max[k<n] k+m"), i("sum[k<n] k")


@pytest.mark.parametrize(
    ("fact", "statement", "condition"),
    [
        (Fact(FactKind.ATTAINED, MAXIMUM), "(or (= m4 0) (and (< i2 i0) (= m4 (+ i2 i1))))", []),
        (Fact(FactKind.BOUNDS, MAXIMUM, ONE), "(=> (< 1 i0) (<= (+ 1 i1) m4))", []),
        (
            Fact(FactKind.UPPER, SUM, under_k("k*m")),
            "(<= s4 (* i0 i1))",
            ["induction: k*m + k <= (k+1)*m, given k < n"],
        ),
        (
            Fact(FactKind.LOWER, SUM, under_k("k+m")),
            "(<= (+ i0 i1) (+ s4 i1))",
            ["induction: k + 1 + m <= k + m + k, given k < n"],
        ),
        (
            Fact(FactKind.TERMWISE, SUM, i("sum[k<m] 2*k")),
            "(=> (<= i0 i1) (<= s4 s6))",
            ["summand: k <= 2*k, given k < n"],
        ),
    ],
)
def test_what_each_fact_states_and_needs(fact, statement, condition):
    whole = obligation(goal("n", "m"), (fact,))
    assert whole.script.split("\n")[-4] == f"(assert {statement})"
    assert goals_text(part.goal for part in whole) == [*condition, "effect: n <= m"]


def test_each_witness_is_a_variable_of_its_own_and_conditions_have_their_own_facts():
    attained = Fact(FactKind.ATTAINED, MAXIMUM)
    whole = obligation(
        goal("n", "m"), (attained, attained, Fact(FactKind.UPPER, SUM, ONE, (attained,)))
    )
    assert "(< i2 i0)" in whole.script
    assert "(< i3 i0)" in whole.script
    assert "(< i5 i0)" in whole.premises[0].script
    assert "(< i2 i0)" not in whole.premises[0].script


@pytest.mark.parametrize(
    ("fact", "condition"),
    [
        (Fact("false", SUM), "the kernel offers no fact 'false'"),
        (Fact(FactKind.ATTAINED, SUM), "the fact is about a bounded max"),
        (Fact(FactKind.BOUNDS, Free(0)), "the fact is about a bounded max"),
        (Fact(FactKind.UPPER, MAXIMUM), "the fact is about a bounded sum"),
        (Fact(FactKind.TERMWISE, SUM, MAXIMUM), "the fact is about a bounded sum"),
        (Fact(FactKind.ATTAINED, MAXIMUM, ONE), "attained takes no index"),
        (
            Fact(FactKind.BOUNDS, MAXIMUM, ONE, (Fact(FactKind.ATTAINED, MAXIMUM),)),
            "only a fact with a condition has facts of its own",
        ),
        (
            Fact(FactKind.ATTAINED, i("max[k<2] max[j<k] 1").body),
            "every index variable is in scope",
        ),
        (Fact(FactKind.BOUNDS, MAXIMUM, Free(2)), "every index variable is in scope"),
        (Fact(FactKind.UPPER, SUM, Free(2)), "every index variable is in scope"),
        (Fact(FactKind.LOWER, SUM, Bound(1)), "every index variable is in scope"),
    ],
)
def test_refused_facts(fact, condition):
    with pytest.raises(RuleError) as refusal:
        obligation(goal("n", "m"), (fact,))
    assert refusal.value.condition == condition


def test_a_goal_has_no_stray_variable():
    with pytest.raises(RuleError, match="every index variable is in scope"):
        obligation(Goal(S, Free(2), Relation.AT_MOST, Free(0), About.EFFECT))


def settled(panel, judgment):
    prover = Prover(panel)
    prover.settle([judgment], patient=False)
    return prover.is_proved(goal_key(judgment)), prover.counterexamples.get(goal_key(judgment))


@pytest.mark.parametrize(
    ("left", "relation", "right"),
    [
        ("max(1, max[e<n] e+2+(n-1-e)*1)", "=", "n+1"),
        ("max[j<n] j+1+(n-1-j)*1", "=", "n"),
        ("sum[k<n] k+1", "=", "n*(n+1)/2"),
        ("sum[k<n+1] k*k", "<=", "n*(n+1)*(2*n+1)/6"),
    ],
)
def test_proved(panel, left, relation, right):
    assert settled(panel, goal(left, right, relation)) == (True, None)


@pytest.mark.parametrize(
    ("left", "right", "point"),
    [
        ("1", "max[k<n] 1", [0, 0]),
        ("max[i<2] max[j<i] 1", "0", [0, 0]),
        ("n", "n - m + m - m", [1, 1]),
    ],
)
def test_refuted(panel, left, right, point):
    assert settled(panel, goal(left, right)) == (False, point)


def indices(variables, height):
    leaves = st.builds(Num, st.integers(0, 3)) | st.builds(Free, st.integers(0, variables - 1))
    if not height:
        return leaves
    part = st.deferred(lambda: indices(variables, height - 1))
    body = st.deferred(lambda: indices(variables + 1, height - 1))
    return st.one_of(
        st.builds(
            over,
            st.sampled_from([Aggregate.MAX, Aggregate.MAX, Aggregate.SUM]),
            part,
            body.map(lambda b: abstract(b, Free(variables))),
        ),
        st.builds(operate, st.sampled_from([MINUS, PLUS, MAX, TIMES]), part, part),
        st.builds(operate, st.just(Operator.QUOTIENT), part, st.builds(Num, st.integers(1, 3))),
        leaves,
    )


def values(term):
    return [meaning(term, point, Budget(10**7)) for point in product(range(4), repeat=2)]


def test_unsat_never_comes_back_for_a_false_judgment(panel):
    outcomes = []

    @settings(max_examples=150)
    @given(indices(2, 3), indices(2, 2), st.sampled_from(["other", "same", "less", "loose"]))
    def judged(left, other, kind):
        arithmetic = simplifier(S)
        assert values(arithmetic.exact(left)) == values(left)
        right = {"other": other, "loose": left}.get(kind, arithmetic.exact(left))
        left = {
            "less": plus(left, operate(Operator.MINUS, ONE, other)),
            "loose": arithmetic.loose(left),
        }.get(kind, left)
        proved, _ = settled(panel, Goal(S, left, Relation.AT_MOST, right, About.EFFECT))
        holds = all(a <= b for a, b in zip(values(left), values(right), strict=True))
        assert holds or not proved
        outcomes.append((holds, proved))

    judged()
    assert min(outcomes.count((True, True)), outcomes.count((False, False))) >= 20
