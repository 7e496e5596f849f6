"""Indices:  I, J ::= i | n | I + J | I - J | I * J | max(I, J) | max[k<I] J

Extensions: `sum[k<I] J`, and `I / c`, rounding down, for a literal c > 0.
Subtraction stops at 0, and a maximum over an empty range is 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from typing import Any, Final, assert_never

from .errors import LimitError, require
from .nodes import Bound, Free, IndexNode, instantiate

__all__ = ["ONE", "ZERO", "Aggregate", "Bound", "Free", "Index", "Num", "Op", "Operator", "Range"]

MAX_LITERAL_BITS = 4096


class Operator(StrEnum):
    PLUS = "+"
    MINUS = "-"
    TIMES = "*"
    QUOTIENT = "/"
    MAX = "max"


class Aggregate(StrEnum):
    MAX = "max"
    SUM = "sum"


# Python is slow to look a member up, and every step adds and takes maxima.
PLUS: Final = Operator.PLUS
MINUS: Final = Operator.MINUS
TIMES: Final = Operator.TIMES
MAX: Final = Operator.MAX


@dataclass(eq=False)
class Num(IndexNode):
    value: int

    def __post_init__(self) -> None:
        require(self.value >= 0, "a literal is a natural")
        if self.value.bit_length() > MAX_LITERAL_BITS:
            raise LimitError(f"a number has more than {MAX_LITERAL_BITS} bits")


@dataclass(eq=False)
class Op(IndexNode):
    symbol: Operator
    left: "Index"
    right: "Index"

    def __post_init__(self) -> None:
        require(type(self.symbol) is Operator, "an operator is one of + - * / max")
        positive_literal = isinstance(self.right, Num) and self.right.value > 0
        divides = self.symbol is Operator.QUOTIENT
        require(not divides or positive_literal, "a divisor is a literal above 0")

    def rebuild(self, *fields: Any) -> "Index":
        return operate(*fields)


@dataclass(eq=False)
class Range(IndexNode):
    """`max[k<limit] body` or `sum[k<limit] body`."""

    symbol: Aggregate
    limit: "Index"
    body: "Index"
    binds = (2,)

    def __post_init__(self) -> None:
        require(type(self.symbol) is Aggregate, "a range is a max or a sum")

    def rebuild(self, *fields: Any) -> "Index":
        return over(*fields)


Index = Num | Free | Bound | Op | Range

ZERO: Index = Num(0)
ONE: Index = Num(1)


def meaning(symbol: Operator, left: int, right: int) -> int:
    match symbol:
        case Operator.PLUS:
            return left + right
        case Operator.MINUS:
            return max(0, left - right)
        case Operator.TIMES:
            return left * right
        case Operator.QUOTIENT:
            return left // right
        case Operator.MAX:
            return max(left, right)
    assert_never(symbol)


@lru_cache(maxsize=1 << 14, typed=True)
def operate(symbol: Operator, left: Index, right: Index) -> Index:
    """`left symbol right`. Literals and units are folded; all other arithmetic is the solvers'."""
    if right is ZERO and symbol in (PLUS, MINUS, MAX):
        return left
    if left is ZERO and symbol in (PLUS, MAX):
        return right
    if symbol is TIMES and (left is ZERO or right is ONE):
        return left
    if symbol is TIMES and (right is ZERO or left is ONE):
        return right
    if symbol is MAX and left is right:
        return left
    if isinstance(left, Num) and isinstance(right, Num) and right.value:
        return Num(meaning(symbol, left.value, right.value))
    return Op(symbol, left, right)


def over(symbol: Aggregate, limit: Index, body: Index) -> Index:
    """`symbol[k<limit] body`. A sum of equal terms is a product, as in the paper's wire count."""
    if symbol is Aggregate.SUM and not body.loose & 1:
        return times(limit, instantiate(body, ZERO))
    if ZERO in (limit, body):
        return ZERO
    return Range(symbol, limit, body)


def plus(left: Index, right: Index) -> Index:
    return operate(PLUS, left, right)


def minus(left: Index, right: Index) -> Index:
    return operate(MINUS, left, right)


def times(left: Index, right: Index) -> Index:
    return operate(TIMES, left, right)


def maximum(left: Index, right: Index) -> Index:
    return operate(MAX, left, right)


def combine(symbol: Operator, indices: Sequence[Index]) -> Index:
    """The sum or the maximum of any number of indices, as a balanced tree."""
    if len(indices) <= 1:
        return indices[0] if indices else ZERO
    half = (len(indices) + 1) // 2
    return operate(symbol, combine(symbol, indices[:half]), combine(symbol, indices[half:]))
