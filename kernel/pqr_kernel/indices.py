"""Indices:  I, J ::= i | n | I + J | I - J | I * J | max(I, J) | max[k<I] J

Extensions: sum[k<I] J | min(I, J) | I / J | I % J | c^I | I^c | log2(I) | I < J | if C then I else J
All are total: subtraction stops at 0, a maximum over an empty range is 0, and so is I / 0.

A condition C is an index, and holds where it is not 0. A comparison is 1 or 0, so `and` is a
minimum, `or` is a maximum, and `not C` is 1 - C.
"""

from collections.abc import Sequence
from enum import StrEnum
from functools import lru_cache
from operator import eq, ge, gt, le, lt, ne
from typing import Any, Final, assert_never

from .errors import LimitError, require
from .nodes import Bound, Free, IndexNode, instantiate

__all__ = ["Bound", "Free"]

MAX_LITERAL_BITS = 4096
MAX_POWER_BITS = 1 << 16
MAX_EXPONENT = 64


class Operator(StrEnum):
    PLUS = "+"
    MINUS = "-"
    TIMES = "*"
    QUOTIENT = "/"
    REMAINDER = "%"
    POWER = "^"
    LOG = "log"  # of its right operand, rounding up; the left is the base, 2
    MAX = "max"
    MIN = "min"


class Comparison(StrEnum):
    BELOW = "<"
    AT_MOST = "<="
    EQUAL = "=="
    UNEQUAL = "!="
    AT_LEAST = ">="
    ABOVE = ">"


Symbol = Operator | Comparison


class Aggregate(StrEnum):
    MAX = "max"
    SUM = "sum"


# Python is slow to look a member up, and every step adds and takes maxima.
PLUS: Final = Operator.PLUS
MINUS: Final = Operator.MINUS
TIMES: Final = Operator.TIMES
MAX: Final = Operator.MAX
POWER: Final = Operator.POWER

_HOLDS = dict(zip(Comparison, (lt, le, eq, ne, ge, gt), strict=True))


class Num(IndexNode):
    value: int

    def __post_init__(self) -> None:
        require(self.value >= 0, "a literal is a natural")
        if self.value.bit_length() > MAX_LITERAL_BITS:
            raise LimitError(f"a number has more than {MAX_LITERAL_BITS} bits")


class Op(IndexNode):
    symbol: Symbol
    left: "Index"
    right: "Index"

    def __post_init__(self) -> None:
        require(type(self.symbol) in (Operator, Comparison), "an operator is one of the kernel's")
        if self.symbol is POWER and isinstance(self.right, Num) and self.right.value > MAX_EXPONENT:
            raise LimitError(f"an index is raised to a power above {MAX_EXPONENT}")
        if self.symbol is POWER:
            literal = self.right if isinstance(self.right, Num) else self.left
            is_proper = isinstance(literal, Num) and literal.value >= 2
            require(is_proper, "a power has a literal base or a literal exponent")

    def rebuild(self, *fields: Any) -> "Index":
        return operate(*fields)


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


class If(IndexNode):
    condition: "Index"
    then: "Index"
    otherwise: "Index"

    def rebuild(self, *fields: Any) -> "Index":
        return conditional(*fields)


Index = Num | Free | Bound | Op | Range | If

ZERO: Index = Num(0)
ONE: Index = Num(1)
TWO: Index = Num(2)


def meaning(symbol: Symbol, left: int, right: int) -> int:
    match symbol:
        case Operator.PLUS:
            return left + right
        case Operator.MINUS:
            return max(0, left - right)
        case Operator.TIMES:
            return left * right
        case Operator.QUOTIENT:
            return left // right if right else 0
        case Operator.REMAINDER:
            return left % right if right else left
        case Operator.POWER:
            if (left.bit_length() - 1) * right > MAX_POWER_BITS:
                raise LimitError(f"a power has more than {MAX_POWER_BITS} bits")
            return int(left**right)
        case Operator.LOG:
            return max(0, right - 1).bit_length()
        case Operator.MAX:
            return max(left, right)
        case Operator.MIN:
            return min(left, right)
        case Comparison():
            return int(_HOLDS[symbol](left, right))
    assert_never(symbol)


@lru_cache(maxsize=1 << 14, typed=True)
def operate(symbol: Symbol, left: Index, right: Index) -> Index:
    """`left symbol right`. Literals and units are folded; all other arithmetic is the solvers'."""
    require(symbol is not Operator.LOG or left is TWO, "a logarithm has the base 2")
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
    if symbol is POWER and (left is ONE or right is ONE):
        return left
    if symbol is POWER and ZERO in (left, right):  # I^0 is 1, and 0^J is 1 at 0 alone
        return minus(ONE, right)
    if isinstance(left, Num) and isinstance(right, Num):
        return Num(meaning(symbol, left.value, right.value))
    return Op(symbol, left, right)


def conditional(condition: Index, then: Index, otherwise: Index) -> Index:
    if isinstance(condition, Num) or then is otherwise:
        return otherwise if condition is ZERO else then
    return If(condition, then, otherwise)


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


def power(base: Index, exponent: Index) -> Index:
    return operate(POWER, base, exponent)


def negation(condition: Index) -> Index:
    return operate(MINUS, ONE, condition)


def combine(symbol: Operator, indices: Sequence[Index]) -> Index:
    """The sum or the maximum of any number of indices, as a balanced tree."""
    if len(indices) <= 1:
        return indices[0] if indices else ZERO
    half = (len(indices) + 1) // 2
    return operate(symbol, combine(symbol, indices[:half]), combine(symbol, indices[half:]))
