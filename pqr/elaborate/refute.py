"""Counterexamples: a goal is called false only at sizes where exact evaluation shows it."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from pqr_kernel.errors import LimitError
from pqr_kernel.indices import Bound, Free, Index, Num, Range
from pqr_kernel.nodes import substitute
from pqr_kernel.scopes import Goal

from .simplify import Simplifier

_SMALL_POINTS = 1500
_LONGEST_LOOP = 20_000


class TooCostly(Exception):
    """The index has a range that is too long to go through, and no closed form."""


def value_of(index: Index, point: Sequence[int]) -> int:
    """Ranges are gone through term by term. Only one too long for that is put in closed form."""
    try:
        return _Evaluation(point).value(index, ())
    except TooCostly:
        values = {Free(level): Num(value) for level, value in enumerate(point)}
        return _Evaluation(()).value(Simplifier((), 0).exact(substitute(index, values)), ())


class _Evaluation:
    def __init__(self, point: Sequence[int]) -> None:
        self.point, self.turns = point, 0
        self.known: dict[Index, int] = {}

    def value(self, index: Index, bound: tuple[int, ...]) -> int:
        match index:
            case Num(value):
                return value
            case Free(level):
                return self.point[level]
            case Bound(offset):
                return bound[offset]
        if index.loose or index not in self.known:
            self.known[index] = self._compound(index, bound)
        return self.known[index]

    def _compound(self, index: Index, bound: tuple[int, ...]) -> int:
        if isinstance(index, Range):
            limit = self.value(index.limit, bound)
            if index.symbol == "max" and not index.body.loose & 1:
                limit = min(limit, 1)
            self.turns += limit
            if self.turns > _LONGEST_LOOP:
                raise TooCostly
            terms = [self.value(index.body, (k, *bound)) for k in range(limit)]
            return sum(terms) if index.symbol == "sum" else max(terms, default=0)
        symbol, left, right = index.fields
        a, b = self.value(left, bound), self.value(right, bound)
        if symbol in ("+", "-"):
            return a + b if symbol == "+" else max(0, a - b)
        return a * b if symbol == "*" else a // b if symbol == "/" else max(a, b)


def fails_at(goal: Goal, point: Sequence[int]) -> bool:
    try:
        limits = zip(point, goal.scope.limits, strict=True)
        if any(limit is not None and value >= value_of(limit, point) for value, limit in limits):
            return False
        left, right = value_of(goal.left, point), value_of(goal.right, point)
    except (TooCostly, LimitError):
        return False
    return left > right or (goal.relation == "=" and left != right)


def relevant(goal: Goal) -> list[int]:
    """The variables that the goal's truth depends on."""
    mask = goal.left.free | goal.right.free
    for level, limit in enumerate(goal.scope.limits):
        mask |= limit.free | 1 << level if limit else 0
    return [level for level in range(len(goal.scope.limits)) if mask >> level & 1]


def counterexample(goal: Goal, models: Sequence[Mapping[str, int]] = ()) -> list[int] | None:
    """Small sizes come first, by their sum; then the solvers' models, made as small as can be."""
    size, levels = len(goal.scope.limits), relevant(goal)
    for values in islice(_by_total(len(levels)), _SMALL_POINTS if len(levels) > 1 else 64):
        given = dict(zip(levels, values, strict=True))
        if fails_at(goal, point := [given.get(level, 0) for level in range(size)]):
            return point
    hints = [[max(0, model.get(f"i{level}", 0)) for level in range(size)] for model in models]
    for scale in (10**2, 10**4, 10**8):
        hints.append([0 if limit else scale for limit in goal.scope.limits])
        hints += [[scale * (level == one) for level in range(size)] for one in levels[:8]]
    return next((_shrunk(goal, point) for point in hints if fails_at(goal, point)), None)


def _by_total(count: int) -> Iterator[tuple[int, ...]]:
    def adding_to(total: int, count: int) -> Iterator[tuple[int, ...]]:
        if count <= 1:
            yield (total,)[:count]
            return
        for first in range(total, -1, -1):
            yield from ((first, *rest) for rest in adding_to(total - first, count - 1))

    for total in range(_SMALL_POINTS if count else 1):
        yield from adding_to(total, count)


def _shrunk(goal: Goal, point: list[int]) -> list[int]:
    for _ in range(3):
        for level in reversed(range(len(point))):
            low = 0
            while low < point[level]:
                smaller = [
                    *point[:level],
                    (low + point[level]) // 2 if low else 0,
                    *point[level + 1 :],
                ]
                if fails_at(goal, smaller):
                    point = smaller
                else:
                    low = smaller[level] + 1
    return point
