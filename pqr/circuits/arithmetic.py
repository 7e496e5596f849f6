"""The meaning of an index, as the paper's figure gives it, and arithmetic on `Nat`."""

from collections.abc import Callable
from operator import add
from typing import assert_never

from pqr_kernel.indices import Aggregate, Bound, Free, Index, Num, Op, Operator, Range
from pqr_kernel.terms import NatOperator

from .values import Budget, TooLarge

Sizes = tuple[int, ...]
_MOST_BITS = 1 << 16


def _difference(left: int, right: int) -> int:
    return left - right if left > right else 0


def _product(left: int, right: int) -> int:
    if left.bit_length() + right.bit_length() > _MOST_BITS:
        raise TooLarge
    return left * right


def _quotient(left: int, right: int) -> int:
    return left // right if right else 0


def _remainder(left: int, right: int) -> int:
    return left % right if right else left


def operation(symbol: Operator | NatOperator | Aggregate) -> Callable[[int, int], int]:
    match symbol:
        case Operator.PLUS | NatOperator.PLUS | Aggregate.SUM:
            return add
        case Operator.MINUS | NatOperator.MINUS:
            return _difference
        case Operator.TIMES | NatOperator.TIMES:
            return _product
        case Operator.QUOTIENT | NatOperator.QUOTIENT:
            return _quotient
        case NatOperator.REMAINDER:
            return _remainder
        case Operator.MAX | Aggregate.MAX:
            return max
    assert_never(symbol)


def meaning(index: Index, sizes: Sizes, budget: Budget, positions: Sizes = ()) -> int:
    """`sizes` has the index context's values, and `positions` those of enclosing binders."""
    match index:
        case Free():
            return sizes[index.level]
        case Num():
            return index.value
        case Bound():
            return positions[-1 - index.offset]
        case Op():
            left = meaning(index.left, sizes, budget, positions)
            return operation(index.symbol)(left, meaning(index.right, sizes, budget, positions))
        case Range():
            limit, result = meaning(index.limit, sizes, budget, positions), 0
            budget.spend(limit)
            combined = operation(index.symbol)
            for position in range(limit):
                result = combined(
                    result, meaning(index.body, sizes, budget, (*positions, position))
                )
            return result
    assert_never(index)
