"""An index without the cases that no sample comes to."""

from collections.abc import Iterator
from functools import lru_cache, reduce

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

from ..cases import is_op, opposite, subterms
from ..polynomials import Poly, TooLarge
from ..rendering import render
from .samples import Samples, samples

Rows = list[int]
_FEWEST_ROWS = 5  # on which two indices must agree, before one may stand for the other


def has_cases(index: Index) -> bool:
    return any(isinstance(term, If) for term in subterms(index))


@lru_cache(maxsize=1 << 10)
def pruned(scope: Scope, index: Index) -> Index:
    """An index that is equal on every sample, and mostly shorter."""
    if index.size == 1:
        return index
    points = samples(scope, index)
    try:
        return _Pruner(points).index(index, [*range(points.count)])
    except TooLarge:
        return index


def operands(index: Index, symbol: Operator) -> Iterator[Index]:
    """Of a row of the same operator."""
    if isinstance(index, Op) and is_op(index, symbol):
        yield from (*operands(index.left, symbol), *operands(index.right, symbol))
    else:
        yield index


class _Pruner:
    """`rows` are the samples at which the index in hand matters."""

    def __init__(self, points: Samples) -> None:
        self.values = points.values

    def _agree(self, first: Index, second: Index, rows: Rows) -> bool:
        a, b = self.values(first), self.values(second)
        return len(rows) >= _FEWEST_ROWS and all(a[row] == b[row] for row in rows)

    def _split(self, condition: Index, rows: Rows) -> tuple[Rows, Rows]:
        holds = self.values(condition)
        return [row for row in rows if holds[row]], [row for row in rows if not holds[row]]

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
            a, b = self.values(index.left), self.values(index.right)
            if all(a[row] >= b[row] for row in rows):
                return left - right
        return Poly.of(index)

    def _choice(self, index: If, rows: Rows) -> Index:
        holding, failing = self._split(index.condition, rows)
        if not holding or not failing:
            return self.index(index.then if holding else index.otherwise, rows) if rows else index
        then, otherwise = self.index(index.then, holding), self.index(index.otherwise, failing)
        for branch, others in ((then, failing), (otherwise, holding)):
            if self._agree(branch, index, others):
                return branch
        return conditional(self._condition(index.condition, rows), then, otherwise)

    def _condition(self, condition: Index, rows: Rows) -> Index:
        holding, failing = self._split(condition, rows)
        if not holding or not failing:
            return Num(int(bool(holding))) if len(rows) >= _FEWEST_ROWS else condition
        if not isinstance(condition, Op):
            return self.index(condition, rows)
        if isinstance(condition.symbol, Comparison):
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
        kept, whole = list(dict.fromkeys(operands(index, symbol))), self.values(index)
        attaining = {part: {r for r in rows if self.values(part)[r] == whole[r]} for part in kept}
        for part in sorted(kept, key=lambda part: -part.size) if len(rows) >= _FEWEST_ROWS else ():
            others = [attaining[other] for other in kept if other is not part]
            if others and attaining[part] <= set().union(*others):
                kept.remove(part)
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
