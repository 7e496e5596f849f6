"""Cases at the edge of a condition, which mutation testing showed to need a test of their own."""

from itertools import permutations

import pytest

from notation import index, scope_of, type_
from pqr_kernel import circuits, contexts, rules, theorems
from pqr_kernel.errors import LimitError, RuleError, Work
from pqr_kernel.facts import Fact, FactKind
from pqr_kernel.indices import ONE, ZERO, Bound, Free, Num, Op, Operator, operate, times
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


def test_only_a_gate_with_a_list_of_controls_has_its_size_read():
    gate = Operation("T", Label(0), Label(1), size=3)
    assert circuits.typed(TOP, {0: QUBIT}, [gate]).size is ONE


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


def test_a_witness_is_named_w_in_the_conditions_after_it():
    largest, total = index("max[k<n] k", N), index("sum[k<n] k", N)
    facts = (Fact(FactKind.ATTAINED, largest), Fact(FactKind.TERMWISE, total, total))
    (given,) = obligation(Goal(N, ZERO, Relation.AT_MOST, ZERO, About.EFFECT), facts).premises
    assert given.goal.scope.outer.name == "w"


@pytest.mark.parametrize(
    ("work", "amount"),
    [
        (lambda: script(Free(0)), 3),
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
