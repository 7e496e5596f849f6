"""Many points of a scope at once: small sizes, large ones, and the edges of an index's cases."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from operator import add, mul
from random import Random
from typing import assert_never

from pqr_kernel.errors import RuleError
from pqr_kernel.indices import (
    ZERO,
    Aggregate,
    Bound,
    Free,
    If,
    Index,
    Num,
    Op,
    Operator,
    Range,
    Symbol,
    meaning,
)
from pqr_kernel.nodes import instantiate
from pqr_kernel.scopes import Goal, Relation, Scope

from ..cases import Unsolved, call_of, subterms
from ..rendering import render
from .turns import turns

Column = list[int]  # a value for each point

LARGE, HUGE = 1000, 100_000
_POINTS = 360
_LARGEST_EXPONENT = 512
_OPERATIONS: dict[Symbol, Callable[[int, int], int]] = {
    Operator.PLUS: add,
    Operator.TIMES: mul,
    Operator.MAX: max,
    Operator.MIN: min,
    Operator.MINUS: lambda a, b: a - b if a > b else 0,
    Operator.POWER: lambda a, b: int(a ** min(b, _LARGEST_EXPONENT)),
}


class Later(Unsolved):
    """An unsolved function that is known to grow with its arguments, in their lexicographic order."""


class Samples:
    """What it cannot work out, such as an unsolved function, gets arbitrary but steady values."""

    def __init__(self, columns: Sequence[Column], count: int) -> None:
        self.columns, self.count = columns, count
        self._values: dict[Index, Column] = {}

    def where(self, rows: Sequence[int]) -> "Samples":
        return Samples([[column[row] for row in rows] for column in self.columns], len(rows))

    def values(self, index: Index) -> Column:
        if index not in self._values:
            self._values[index] = self._computed(index)
        return self._values[index]

    def _computed(self, index: Index) -> Column:
        match index:
            case Num(value):
                return [value] * self.count
            case Free(level):
                return self.columns[level]
            case Unsolved():
                number, arguments = call_of(index)
                rows = zip([number] * self.count, *map(self.values, arguments), strict=True)
                return [*map(_rank if isinstance(index, Later) else _arbitrary, rows)]
            case Op(symbol, left, right):
                operation = _OPERATIONS.get(symbol) or partial(meaning, symbol)
                return [*map(operation, self.values(left), self.values(right))]
            case If():
                cases = zip(*map(self.values, index.fields), strict=True)
                return [then if holds else otherwise for holds, then, otherwise in cases]
            case Range(symbol, limit, body):
                if symbol is Aggregate.MAX and not body.loose:
                    return self.values(If(limit, instantiate(body, ZERO), ZERO))
                used = [c for level, c in enumerate(self.columns) if index.free >> level & 1]
                return [*map(_arbitrary, zip([index.size] * self.count, *used, strict=True))]
            case Bound():
                raise RuleError("every index variable is in scope")
        assert_never(index)

    def at_most(self, left: Index, right: Index) -> bool:
        return all(a <= b for a, b in zip(self.values(left), self.values(right), strict=True))


def _arbitrary(row: tuple[int, ...]) -> int:
    number = hash(row) >> 8
    return (number >> 4) % (3, 30, LARGE, 10 * HUGE)[number % 4]


def _rank(row: tuple[int, ...]) -> int:
    rank = 1
    for value in row:
        rank = rank << 40 | value
    return rank


def samples(scope: Scope, about: Index = ZERO) -> Samples:
    """The same scope and index always give the same points."""
    indices = [about, *scope.conditions, *filter(None, scope.limits)]
    edges = []
    for level in range(len(scope.limits)):
        found = [render(turn + 1) for index in indices for turn in turns(index, Free(level))]
        edges.append(tuple(dict.fromkeys(each for each in found if not each.free >> level)))
    return _points(scope, tuple(edges), max([_POINTS, *[6 * len(each) for each in edges]]))


@lru_cache(maxsize=1 << 8)
def _points(scope: Scope, edges: tuple[tuple[Index, ...], ...], count: int) -> Samples:
    """`edges` has, for each variable, values that are one past where a case changes."""
    if scope.outer is None:
        return Samples([], count)
    needed = scope.condition or scope.limit
    outer_edges = edges if scope.condition else edges[:-1]
    outer = _points(scope.outer, outer_edges, count)
    if needed:
        rows = [row for row, value in enumerate(outer.values(needed)) if value]
        if len(rows) < count // 4 and count < 8 * _POINTS:  # few meet it, so look among more
            outer = _points(scope.outer, outer_edges, 4 * count)
            rows = [row for row, value in enumerate(outer.values(needed)) if value]
        outer = outer.where([rows[row % len(rows)] for row in range(count)] if rows else [])
    if scope.condition:
        return outer
    random, near = Random(len(scope.limits)), [outer.values(edge) for edge in edges[-1]]
    limits, column = outer.values(scope.limit) if scope.limit else [0] * outer.count, Column()
    for row, limit in enumerate(limits):
        value = -1
        if near and row % 2:  # each edge in turn
            turn, offset = divmod(row // 2, len(near))
            value = near[offset][row] - (1, 0, 2)[turn % 3]
        elif outer.columns and random.random() < 0.15:
            value = random.choice(outer.columns)[row] + random.choice((-1, 0, 0, 1))
        if value < 0 or 0 < limit <= value:
            value = _below(limit, random) if limit else _size(random)
        column.append(value)
    return Samples([*outer.columns, column], outer.count)


def _size(random: Random) -> int:
    kind, spread = random.random(), random.random()
    most = 8 if kind < 0.5 else 24 if kind < 0.65 else LARGE if kind < 0.92 else HUGE
    return int(most * spread) if most < LARGE else int(most * (1 + spread) / 2)


def _below(limit: int, random: Random) -> int:
    near_an_end = (0, 0, 1, 2, -1, -1, -2, -3, limit // 2, limit // 2 - 1)
    return random.choice(near_an_end) % limit if random.random() < 0.7 else random.randrange(limit)


def seems_true(goal: Goal) -> bool:
    """False only if a sample refutes it, which one with an open range cannot."""
    both = Op(Operator.PLUS, goal.left, goal.right)
    if any(
        isinstance(t, Range) and (t.body.loose or t.symbol is Aggregate.SUM) for t in subterms(both)
    ):
        return True
    points = samples(goal.scope, both)
    is_equation = goal.relation is Relation.EQUAL
    return points.at_most(goal.left, goal.right) and (
        not is_equation or points.at_most(goal.right, goal.left)
    )
