"""The meaning of an index, as the paper's figure gives it."""

from collections.abc import Callable

from pqr_kernel.indices import Bound, Free, Index, Num, Op, Range

from .values import Budget, TooLarge

Sizes = tuple[int, ...]

_MOST_BITS = 1 << 16


def _product(left: int, right: int) -> int:
    if left.bit_length() + right.bit_length() > _MOST_BITS:
        raise TooLarge
    return left * right


OPERATORS: dict[str, Callable[[int, int], int]] = {
    "+": lambda left, right: left + right,
    "-": lambda left, right: left - right if left > right else 0,
    "*": _product,
    "/": lambda left, right: left // right if right else 0,
    "%": lambda left, right: left % right if right else left,
    "max": lambda left, right: left if left > right else right,
}


def meaning(index: Index, sizes: Sizes, budget: Budget, positions: Sizes = ()) -> int:
    """`sizes` has the index context's values, and `positions` those of enclosing binders."""
    if isinstance(index, Free):
        return sizes[index.level]
    if isinstance(index, Num):
        return index.value
    if isinstance(index, Op):
        left = meaning(index.left, sizes, budget, positions)
        return OPERATORS[index.symbol](left, meaning(index.right, sizes, budget, positions))
    if isinstance(index, Bound):
        return positions[-1 - index.offset]
    if not isinstance(index, Range):
        raise TypeError(index)
    limit, result = meaning(index.limit, sizes, budget, positions), 0
    budget.spend(limit)
    for position in range(limit):
        term = meaning(index.body, sizes, budget, (*positions, position))
        result = OPERATORS["+" if index.symbol == "sum" else "max"](result, term)
    return result
