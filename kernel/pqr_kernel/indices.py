"""Indices:  I, J ::= i | n | I + J | I - J | I * J | max(I, J) | max[k<I] J

Extensions: `sum[k<I] J`, and `I / c`, rounding down, for a literal c > 0.
Subtraction stops at 0, and a maximum over an empty range is 0.
"""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from .errors import LimitError, require
from .nodes import Bound, Free, Index, instantiate

__all__ = ["ONE", "ZERO", "Bound", "Free", "Index", "Num", "Op", "Range"]

MAX_LITERAL_BITS = 4096

_MEANING: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": lambda left, right: max(0, left - right),
    "*": operator.mul,
    "/": operator.floordiv,
    "max": max,
}


@dataclass(eq=False)
class Num(Index):
    value: int

    def __post_init__(self) -> None:
        require(self.value >= 0, "a literal is a natural")
        if self.value.bit_length() > MAX_LITERAL_BITS:
            raise LimitError(f"a number has more than {MAX_LITERAL_BITS} bits")


@dataclass(eq=False)
class Op(Index):
    symbol: str
    left: Index
    right: Index

    def __post_init__(self) -> None:
        require(self.symbol in _MEANING, "an operator is one of + - * / max")
        positive_literal = isinstance(self.right, Num) and self.right.value > 0
        require(self.symbol != "/" or positive_literal, "a divisor is a literal above 0")

    def rebuild(self, *fields: Any) -> Index:
        return operate(*fields)


@dataclass(eq=False)
class Range(Index):
    """`max[k<limit] body` or `sum[k<limit] body`."""

    symbol: str
    limit: Index
    body: Index
    binds = (2,)

    def __post_init__(self) -> None:
        require(self.symbol in ("max", "sum"), "a range is a max or a sum")

    def rebuild(self, *fields: Any) -> Index:
        return over(*fields)


ZERO: Index = Num(0)
ONE: Index = Num(1)


def operate(symbol: str, left: Index, right: Index) -> Index:
    """`left symbol right`. Literals and units are folded; all other arithmetic is the solvers'."""
    if right is ZERO and symbol in ("+", "-", "max"):
        return left
    if left is ZERO and symbol in ("+", "max"):
        return right
    if symbol == "*" and (left is ZERO or right is ONE):
        return left
    if symbol == "*" and (right is ZERO or left is ONE):
        return right
    if symbol == "max" and left is right:
        return left
    if isinstance(left, Num) and isinstance(right, Num) and right.value and symbol in _MEANING:
        return Num(_MEANING[symbol](left.value, right.value))
    return Op(symbol, left, right)


def over(symbol: str, limit: Index, body: Index) -> Index:
    """`symbol[k<limit] body`. A sum of equal terms is a product, as in the paper's wire count."""
    if symbol == "sum" and not body.loose & 1:
        return operate("*", limit, instantiate(body, ZERO))
    if symbol in ("max", "sum") and ZERO in (limit, body):
        return ZERO
    return Range(symbol, limit, body)


def plus(left: Index, right: Index) -> Index:
    return operate("+", left, right)


def minus(left: Index, right: Index) -> Index:
    return operate("-", left, right)


def combine(symbol: str, indices: Sequence[Index]) -> Index:
    """The sum or the maximum of any number of indices, as a balanced tree."""
    if len(indices) <= 1:
        return indices[0] if indices else ZERO
    half = (len(indices) + 1) // 2
    return operate(symbol, combine(symbol, indices[:half]), combine(symbol, indices[half:]))
