"""Cases at the edge of a condition, which mutation testing showed to need a test of their own."""

from itertools import permutations

import pytest

from notation import index, scope_of, type_
from pqr_kernel import circuits, contexts, rules, theorems
from pqr_kernel.errors import LimitError, RuleError, Work
from pqr_kernel.facts import Fact, FactKind
from pqr_kernel.indices import (
    ONE,
    ZERO,
    Bound,
    Free,
    If,
    Num,
    Op,
    Operator,
    combine,
    meaning,
    operate,
    times,
)
from pqr_kernel.nodes import substitute
from pqr_kernel.obligations import Script, obligation
from pqr_kernel.scopes import About, Goal, Relation
from pqr_kernel.steps import Step
from pqr_kernel.subtyping import subtype
from pqr_kernel.terms import Label, Operation
from pqr_kernel.types import UNIT, List, Tensor, Wire, WireKind

TOP, N = scope_of(), scope_of("n")
QUBIT = Wire(WireKind.QUBIT, ZERO)


@pytest.mark.parametrize("names", list(permutations("abc")))
def test_one_wire_among_parameters_makes_a_context_linear(names):
    parts = [rules.var(TOP, name, t) for name, t in zip(names, (QUBIT, UNIT, UNIT), strict=True)]
    with pytest.raises(RuleError, match="a lifted term uses no linear variable"):
        rules.lift(rules.return_(rules.pair(tuple(parts))))


def test_a_context_that_does_not_change_is_not_copied():
    context = rules.pair(tuple(rules.var(TOP, name, UNIT) for name in "abc")).context
    assert contexts.bind(context, "unused", UNIT) is context


def test_one_is_a_divisor():
    assert Op(Operator.QUOTIENT, Free(0), ONE).right is ONE


def test_only_a_gate_on_a_list_has_a_size():
    gate = Operation("T", Label(0), Label(1), size=3)
    with pytest.raises(RuleError, match="^only a gate on a list has a size$"):
        circuits.typed(TOP, {0: QUBIT}, [gate])


def test_a_label_that_is_no_wire_is_refused_in_a_configuration():
    held = Step(TOP, contexts.singleton(TOP.metric, "@0", UNIT), Label(0), UNIT)
    with pytest.raises(RuleError, match="^a label has a wire type$"):
        theorems.configuration({0: QUBIT}, (), held)


def test_a_loose_variable_is_never_printed():
    with pytest.raises(RuleError, match="^every index variable is in scope$"):
        Script(linear=False).text(Bound(0))


def script(left):
    return obligation(Goal(N, left, Relation.AT_MOST, ZERO, About.EFFECT)).script


def test_a_term_gets_a_name_from_61_characters_on():
    sums = [Op(Operator.PLUS, Free(0), Num(10**digits)) for digits in (52, 53)]
    assert ["define-fun" in script(each) for each in sums] == [False, True]


def test_a_product_of_up_to_64_parts_has_its_differences_as_guards():
    def product(size):
        factor = Free(0)
        while factor.size + 4 < size:
            factor = operate(Operator.PLUS, factor, Free(0))
        return times(index("n-1", N), factor)

    assert ["(* (- i0 1)" in script(product(size)) for size in (63, 65)] == [True, False]
    even = times(index("n-1", N), If(Free(0), product(61).right, ONE))
    assert (even.size, "(* (- i0 1)" in script(even)) == (64, True)


@pytest.mark.parametrize(
    ("symbol", "left", "right", "value"),
    [
        ("%", 7, 3, 1),
        ("%", 7, 0, 7),
        ("/", 7, 0, 0),
        ("log", 2, 0, 0),
        ("log", 2, 1, 0),
        ("log", 2, 5, 3),
    ],
)
def test_the_newer_operators_on_literals(symbol, left, right, value):
    assert operate(Operator(symbol), Num(left), Num(right)) is Num(value)


def test_a_power_may_just_reach_its_limits():
    assert meaning(Operator.POWER, 2, 65536).bit_length() == 65537
    assert Op(Operator.POWER, Free(0), Num(64)).right is Num(64)
    with pytest.raises(LimitError, match="^a power has more than 65536 bits$"):
        meaning(Operator.POWER, 2, 65537)


def test_a_product_may_have_4096_terms():
    wide = [combine(Operator.PLUS, [Free(start + at) for at in range(64)]) for start in (0, 64)]
    assert len(Script(linear=True).polynomial(times(*wide))) == 4096


@pytest.mark.parametrize(
    ("text", "formula"), [("2-n", "(> (ite (>= 2 i0) (- 2 i0) 0) 0)"), ("1+n", "(> (+ 1 i0) 0)")]
)
def test_only_one_less_a_condition_is_its_negation(text, formula):
    assert Script(linear=False).formula(index(text, N)) == formula


def test_a_monomial_keeps_a_multiple_of_two():
    assert Script(linear=True).text(index("n*(n+2)", N)) == "(+ p2 (* 2 i0))"


def test_only_attained_brings_a_variable():
    largest = index("max[k<n] k", N)
    facts = Fact(FactKind.BOUNDS, largest, ZERO), Fact(FactKind.BOUNDS, largest, Free(1))
    with pytest.raises(RuleError, match="^every index variable is in scope$"):
        obligation(Goal(N, ZERO, Relation.AT_MOST, ZERO, About.EFFECT), facts)


def of_many_counts():
    """A context whose root has 4 distinct counts in all."""
    parts = [rules.var(N, f"x{at}", type_(f"List[n+{at}] Bit", N)) for at in range(4)]
    return rules.pair(tuple(parts)).context


def test_literal_counts_are_added_up():
    types = {"a": "(Bit, Bit)", "b": "List[n] Bit", "c": "(Bit, Bit, Bit)"}
    parts = [rules.var(N, name, type_(text, N)) for name, text in types.items()]
    assert rules.return_(rules.pair(tuple(parts))).effect is index("n + 5", N)


def test_a_witness_is_named_w_in_the_conditions_after_it():
    largest, total = index("max[k<n] k", N), index("sum[k<n] k", N)
    facts = (Fact(FactKind.ATTAINED, largest), Fact(FactKind.TERMWISE, total, total))
    (given,) = obligation(Goal(N, ZERO, Relation.AT_MOST, ZERO, About.EFFECT), facts).premises
    assert given.goal.scope.outer.name == "w"


@pytest.mark.parametrize(
    ("work", "amount"),
    [
        (lambda: script(Free(0)), 3),
        (lambda: Script(linear=True).formula(Free(0)), 2),
        (lambda: Script(linear=True).polynomial(times(Free(0), Free(0))), 5),
        (lambda: contexts.either(*[rules.var(TOP, "q", QUBIT).context] * 2), 2),
        (lambda: contexts.wires(N.metric, of_many_counts()), 1),
        (lambda: substitute(Tensor((List(Free(0), UNIT), UNIT)), {Free(0): ONE}), 4),
        (lambda: subtype(N, type_("![n+41] ()", N), type_("![n+42] ()", N)), 2),
    ],
)
def test_what_work_costs(work, amount):
    with pytest.raises(LimitError), Work.limited(amount - 1):
        work()
    with Work.limited(amount):
        work()


def test_a_name_need_not_be_valid_unicode():
    assert rules.var(TOP, "\ud800", QUBIT).context.linear
