"""The one walk over an index outside the kernel and the evaluator, and its exact values.

Each meaning of an index is a subclass: a number, a closed form, an enclosure, a SymPy expression.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Generic, TypeVar, assert_never

from pqr_kernel.errors import LimitError
from pqr_kernel.indices import Aggregate, Bound, Free, If, Index, Num, Op, Range, Symbol, meaning

V = TypeVar("V")

_LONGEST_LOOP = 20_000
_MOST_BITS = 1 << 20


class Interpreter(ABC, Generic[V]):
    def value(self, index: Index, positions: tuple[V, ...] = ()) -> V:
        """`positions` are the values of the binders around the index, the innermost first."""
        match index:
            case Num(number):
                return self.number(number)
            case Free():
                return self.variable(index)
            case Bound(offset):
                return positions[offset]
            case Op(symbol, left, right):
                return self.apply(symbol, self.value(left, positions), self.value(right, positions))
            case If():
                return self.choice(index, positions)
            case Range():
                match index.symbol:
                    case Aggregate.MAX:
                        return self.maximum_over(index, positions)
                    case Aggregate.SUM:
                        return self.sum_over(index, positions)
                assert_never(index.symbol)
        assert_never(index)

    @abstractmethod
    def number(self, number: int) -> V: ...

    @abstractmethod
    def variable(self, variable: Free) -> V: ...

    @abstractmethod
    def apply(self, symbol: Symbol, left: V, right: V) -> V: ...

    @abstractmethod
    def choice(self, index: If, positions: tuple[V, ...]) -> V: ...

    @abstractmethod
    def maximum_over(self, index: Range, positions: tuple[V, ...]) -> V: ...

    @abstractmethod
    def sum_over(self, index: Range, positions: tuple[V, ...]) -> V: ...


class TooCostly(Exception):
    """The index has a range that is too long to go through, or very many large numbers."""


def value_at(index: Index, point: Sequence[int]) -> int:
    """`point` has a value for each variable in scope. Ranges are gone through term by term."""
    return Exact(point).value(index)


class Exact(Interpreter[int]):
    def __init__(self, point: Sequence[int]) -> None:
        self.point, self.turns = point, 0
        self.known: dict[Index, int] = {}

    def value(self, index: Index, positions: tuple[int, ...] = ()) -> int:
        if index.loose or index not in self.known:
            self.known[index] = super().value(index, positions)
        return self.known[index]

    def number(self, number: int) -> int:
        return number

    def variable(self, variable: Free) -> int:
        return self.point[variable.level]

    def apply(self, symbol: Symbol, left: int, right: int) -> int:
        if left.bit_length() + right.bit_length() > _MOST_BITS:
            raise LimitError(f"a value has more than {_MOST_BITS} bits")
        self.spend((left.bit_length() + right.bit_length()) >> 10)
        return meaning(symbol, left, right)

    def choice(self, index: If, positions: tuple[int, ...]) -> int:
        holds = self.value(index.condition, positions)
        return self.value(index.then if holds else index.otherwise, positions)

    def maximum_over(self, index: Range, positions: tuple[int, ...]) -> int:
        limit = self.value(index.limit, positions)
        constant = not index.body.loose & 1
        return max(self._terms(index, min(limit, 1) if constant else limit, positions), default=0)

    def sum_over(self, index: Range, positions: tuple[int, ...]) -> int:
        return sum(self._terms(index, self.value(index.limit, positions), positions))

    def _terms(self, index: Range, limit: int, positions: tuple[int, ...]) -> list[int]:
        self.spend(limit)
        return [self.value(index.body, (k, *positions)) for k in range(limit)]

    def spend(self, turns: int) -> None:
        self.turns += turns
        if self.turns > _LONGEST_LOOP:
            raise TooCostly
