"""What the syntax of a goal says of how hard it is, before any solver is asked."""

from collections.abc import Iterator

from pqr_kernel.indices import POWER, TIMES, Index, Num, Operator, Range
from pqr_kernel.scopes import Goal

from .cases import is_op, parts_of, subterms


def _terms(goal: Goal) -> Iterator[Index]:
    for index in (goal.left, goal.right, *goal.scope.conditions, *filter(None, goal.scope.limits)):
        yield from subterms(index)


def _is_linear(term: Index) -> bool:
    if is_op(term, TIMES):
        return any(isinstance(factor, Num) for factor in parts_of(term))
    if is_op(term, Operator.QUOTIENT, Operator.REMAINDER):
        return isinstance(parts_of(term)[1], Num)
    return not is_op(term, POWER, Operator.LOG)


def is_linear(goal: Goal) -> bool:
    return all(map(_is_linear, _terms(goal)))


def has_only_fixed_products(goal: Goal) -> bool:
    """Is it about the positions or steps of a loop, and has products, but none of those?"""
    moving = sum(1 << level for level, limit in enumerate(goal.scope.limits) if limit)
    products = [term for term in _terms(goal) if not _is_linear(term)]
    return bool(moving and products) and not any(term.free & moving for term in products)


def has_powers(goal: Goal) -> bool:
    """A logarithm is defined by one."""
    return any(is_op(term, POWER, Operator.LOG) for term in _terms(goal))


def has_open_ranges(goal: Goal) -> bool:
    return any(isinstance(term, Range) and term.body.loose for term in _terms(goal))
