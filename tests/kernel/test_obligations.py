"""The encoding: its exact text, and the facts that it refuses."""

import pytest

from notation import goals_text, index, scope_of
from pqr_kernel.errors import LimitError, RuleError
from pqr_kernel.facts import LINEAR, Fact, FactKind
from pqr_kernel.indices import (
    ONE,
    Bound,
    Free,
    Operator,
    maximum,
    operate,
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
        (Fact(FactKind.BOUNDS, MAXIMUM, ONE), "(or (not (< 1 i0)) (<= (+ 1 i1) m4))", []),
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
            "(or (not (<= i0 i1)) (<= s4 s6))",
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


@pytest.mark.parametrize(
    ("text", "asserted"),
    [
        ("min(n, m)", "(not (<= (ite (>= i0 i1) i1 i0) 0))"),
        ("n^3", "(not (<= (* (* i0 i0) i0) 0))"),
        ("n % 2", "(not (<= (- i0 (* 2 t4)) 0))"),
        ("n / m", "(ite (= i1 0) (= t4 0) (and (<= (* i1 t4) i0) (< i0 (+ (* i1 t4) i1))))"),
        ("2^n", "(and (< i0 t4) (or (not (= i0 0)) (= t4 1)))"),
        ("log2(n)", "(and (<= i0 t6) (or (= t4 0) (< t6 (* 2 i0))))"),
        ("2^log2(n)", "(not (<= t6 0))"),
        (
            "if n != 1 and not n > m then 2 else 3",
            "(not (<= (ite (and (not (= i0 1)) (not (> i0 i1))) 2 3) 0))",
        ),
    ],
)
def test_how_each_form_is_printed(text, asserted):
    assert f"(assert {asserted})\n" in obligation(goal(text, "0")).script


def test_a_condition_is_asserted():
    scope = scope_of("n", "| n >= 1 or n == 0")
    assert "(assert (or (>= i0 1) (= i0 0)))" in obligation(goal("n", "0", scope=scope)).script
    assert "(assert (> i0 0))" in obligation(goal("n", "0", scope=S.given(Free(0)))).script


def test_a_linear_script_names_each_monomial_once_and_keeps_a_difference_whole():
    script = obligation(goal("(n+2)^2 + (n-1)*m", "m*(n-1) + n*n"), (LINEAR,)).script
    assert script.startswith("(set-logic QF_LIA)") and script.count("(declare-fun p") == 2
    assert "(assert (not (<= (+ (+ p4 (* 4 i0) 4) p6) (+ p6 p4))))" in script


def test_multiplying_out_is_limited():
    names = [f"a{at}" for at in range(14)]
    whole = goal("*".join(f"({name}+1)" for name in names), "0", scope=scope_of(*names))
    with pytest.raises(LimitError, match="^a product has more than 4096 terms$"):
        obligation(whole, (LINEAR,))
