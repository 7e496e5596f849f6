"""An index without the cases that no sample comes to."""

from collections.abc import Iterator
from functools import lru_cache, reduce

import numpy as np

from pqr_kernel.indices import (
    MAX,
    MINUS,
    ONE,
    PLUS,
    TIMES,
    ZERO,
    Aggregate,
    Comparison,
    If,
    Index,
    Num,
    Op,
    Operator,
    conditional,
    maximum,
    minus,
    operate,
    over,
    plus,
)
from pqr_kernel.scopes import Scope

from ..cases import is_op, opposite
from ..polynomials import Poly, TooLarge
from ..rendering import render
from .samples import Rows, Samples, Values, samples

_FEWEST_ROWS = 100  # on which two indices must agree, before one may stand for the other


@lru_cache(maxsize=1 << 10)
def pruned(scope: Scope, index: Index) -> Index:
    """An index that is equal on every sample, and mostly shorter."""
    if index.size == 1:
        return index
    points = samples(scope, index)
    try:
        return _Pruner(points).index(index, np.full(points.count, True))
    except TooLarge:
        return index


def operands(index: Index, symbol: Operator) -> Iterator[Index]:
    """Of a row of the same operator."""
    if isinstance(index, Op) and is_op(index, symbol):
        yield from (*operands(index.left, symbol), *operands(index.right, symbol))
    else:
        yield index


def _are_enough(rows: Rows) -> bool:
    return bool(np.count_nonzero(rows) >= _FEWEST_ROWS)


class _Pruner:
    """`rows` are the samples at which the index in hand matters."""

    def __init__(self, points: Samples) -> None:
        self.values = Values(points)

    def _agree(self, first: Index, second: Index, rows: Rows) -> bool:
        differ = self.values[first] != self.values[second]
        return _are_enough(rows) and not (differ & rows).any()

    def _split(self, condition: Index, rows: Rows) -> tuple[Rows, Rows]:
        holds = self.values[condition] > 0
        return rows & holds, rows & ~holds

    def index(self, index: Index, rows: Rows) -> Index:
        if isinstance(index, If):
            return self._choice(index, rows)
        if type(index) is not Op:
            return index
        if isinstance(index.symbol, Comparison):
            return self._condition(index, rows)
        if index.symbol in (MAX, Operator.MIN):
            return self._extreme(index, Operator(index.symbol), rows)
        parts = operate(index.symbol, self.index(index.left, rows), self.index(index.right, rows))
        plain = render(self._polynomial(parts, rows))
        return plain if plain.size <= parts.size and self._agree(plain, parts, rows) else parts

    def _polynomial(self, index: Index, rows: Rows) -> Poly:
        """A difference that never stops at 0 here is taken apart too."""
        if isinstance(index, Num):
            return Poly.of(index.value)
        if isinstance(index, Op) and is_op(index, PLUS, TIMES, MINUS):
            left, right = self._polynomial(index.left, rows), self._polynomial(index.right, rows)
            if index.symbol is not MINUS:
                return left + right if index.symbol is PLUS else left * right
            if not (rows & (self.values[index.left] < self.values[index.right])).any():
                return left - right
        return Poly.of(index)

    def _choice(self, index: If, rows: Rows) -> Index:
        holding, failing = self._split(index.condition, rows)
        if not (holding.any() and failing.any()):
            taken = index.then if holding.any() else index.otherwise
            return self.index(taken, rows) if _are_enough(rows) else index
        then, otherwise = self.index(index.then, holding), self.index(index.otherwise, failing)
        for branch, others in ((then, failing), (otherwise, holding)):
            if self._agree(branch, index, others):
                return branch
        condition = self._condition(index.condition, rows)
        if isinstance(otherwise, If) and otherwise.then is then:
            either = self._condition(maximum(condition, otherwise.condition), rows)
            return conditional(either, then, otherwise.otherwise)
        return conditional(condition, then, otherwise)

    def _condition(self, condition: Index, rows: Rows) -> Index:
        holding, failing = self._split(condition, rows)
        if not (holding.any() and failing.any()):
            return Num(int(holding.any())) if _are_enough(rows) else condition
        if isinstance(condition, Op) and isinstance(condition.symbol, Comparison):
            return self._comparison(condition, rows)
        return self.index(condition, rows)

    def _comparison(self, condition: Op, rows: Rows) -> Index:
        """With each term on the side where it is added."""
        left, right = self.index(condition.left, rows), self.index(condition.right, rows)
        difference = self._polynomial(left, rows) - self._polynomial(right, rows)
        sides = [
            Poly({m: n for m, n in p.terms.items() if n > 0}) for p in (difference, difference * -1)
        ]
        plain = operate(condition.symbol, render(sides[0]), render(sides[1]))
        own = operate(condition.symbol, left, right)
        return plain if plain.size <= own.size and self._agree(plain, own, rows) else own

    def _extreme(self, index: Op, symbol: Operator, rows: Rows) -> Index:
        """The longest operands go first, if the others give the same without them."""
        kept, whole = list(dict.fromkeys(operands(index, symbol))), self.values[index]
        attaining = {part: rows & (self.values[part] == whole) for part in kept}
        tally = np.sum([*attaining.values()], axis=0)
        for part in sorted(kept, key=lambda part: -part.size) if _are_enough(rows) else ():
            if not (attaining[part] & (tally == 1)).any():
                kept.remove(part)
                tally -= attaining[part]
        parts = [self.index(part, rows) for part in kept]
        return reduce(lambda left, right: operate(symbol, left, right), parts)


def with_guards(scope: Scope, index: Index) -> Index:
    """The same, with `max[_<g] x` for each `if` that only adds to it, as a loose bound drops those."""
    if isinstance(index, Op) and is_op(index, PLUS, MAX):
        return operate(
            index.symbol, with_guards(scope, index.left), with_guards(scope, index.right)
        )
    if not isinstance(index, If):
        return index
    condition, then, otherwise = index.fields
    for guard, larger, other in (
        (condition, then, otherwise),
        (opposite(condition), otherwise, then),
    ):
        if other is ZERO or samples(scope.given(guard), index).at_most(other, larger):
            guarded = with_guards(scope.given(guard), larger)
            for part in operands(guard, Operator.MIN):
                guarded = over(Aggregate.MAX, _room(part), guarded)
            return maximum(with_guards(scope, other), guarded)
    return index


def _room(condition: Index) -> Index:
    """An index that is above 0 just where the condition holds."""
    if isinstance(condition, Op) and condition.symbol in ("<", "<=", ">", ">="):
        smaller, larger = condition.fields[1:][:: 1 if condition.symbol[0] == "<" else -1]
        return minus(plus(larger, ONE) if condition.symbol[-1] == "=" else larger, smaller)
    return condition
