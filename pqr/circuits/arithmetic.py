"""The meaning of an index, as the paper's figure gives it, and arithmetic on `Nat`."""

from collections.abc import Callable
from operator import add
from typing import assert_never

from pqr_kernel.indices import (
    Aggregate,
    Bound,
    Comparison,
    Free,
    If,
    Index,
    Num,
    Op,
    Operator,
    Range,
    Symbol,
)

from .values import Budget, NumberTooLarge

Sizes = tuple[int, ...]
_MOST_BITS = 1 << 16


def _difference(left: int, right: int) -> int:
    return left - right if left > right else 0


def _product(left: int, right: int) -> int:
    if left.bit_length() + right.bit_length() > _MOST_BITS:
        raise NumberTooLarge
    return left * right


def _quotient(left: int, right: int) -> int:
    return left // right if right else 0


def _remainder(left: int, right: int) -> int:
    return left % right if right else left


def _power(base: int, exponent: int) -> int:
    if base > 1 and exponent * (base.bit_length() - 1) > _MOST_BITS:
        raise NumberTooLarge
    return int(base**exponent)


def _logarithm(_: int, number: int) -> int:
    below = max(0, number.bit_length() - 1)
    return below if number <= 1 << below else below + 1


_COMPARISONS: dict[Comparison, Callable[[int, int], int]] = {
    Comparison.BELOW: lambda left, right: int(left < right),
    Comparison.AT_MOST: lambda left, right: int(left <= right),
    Comparison.EQUAL: lambda left, right: int(left == right),
    Comparison.UNEQUAL: lambda left, right: int(left != right),
    Comparison.AT_LEAST: lambda left, right: int(left >= right),
    Comparison.ABOVE: lambda left, right: int(left > right),
}


def operation(symbol: Symbol | Aggregate) -> Callable[[int, int], int]:
    if isinstance(symbol, Comparison):
        return _COMPARISONS[symbol]
    match symbol:
        case Operator.PLUS | Aggregate.SUM:
            return add
        case Operator.MINUS:
            return _difference
        case Operator.TIMES:
            return _product
        case Operator.QUOTIENT:
            return _quotient
        case Operator.REMAINDER:
            return _remainder
        case Operator.POWER:
            return _power
        case Operator.LOG:
            return _logarithm
        case Operator.MAX | Aggregate.MAX:
            return max
        case Operator.MIN:
            return min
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
        case If():
            holds = meaning(index.condition, sizes, budget, positions)
            return meaning(index.then if holds else index.otherwise, sizes, budget, positions)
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
