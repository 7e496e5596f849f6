"""Many points of a scope at once: small sizes, large ones, and the edges of an index's cases."""

import operator
from collections.abc import Sequence
from functools import lru_cache
from math import prod
from typing import Any, NamedTuple, assert_never

import numpy as np
from numpy.typing import NDArray

from pqr_kernel.errors import RuleError
from pqr_kernel.indices import (
    ZERO,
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
    plus,
)
from pqr_kernel.nodes import instantiate
from pqr_kernel.scopes import Goal, Relation, Scope

from ..cases import Unsolved, call_of, has_searches, is_op, subterms
from ..polynomials import power_of
from .turns import edges_of

Column = NDArray[np.int64]  # a value for each point
Rows = NDArray[np.bool_]  # some of the points

_SMALL, LARGE, HUGE = 17, 1000, 100_000
_POINTS, _MOST_POINTS, _MOST_VALUES = 1 << 12, 1 << 15, 1 << 23
_LONGEST_RANGE = 300  # that is gone through
_CEILING = 1 << 56  # at which a value stops growing
_COMPARE = dict(zip(Comparison, ("lt", "le", "eq", "ne", "ge", "gt"), strict=True))


def _applied(symbol: Symbol, left: Column, right: Column) -> Any:
    match symbol:
        case Operator.PLUS:
            return np.minimum(left + right, _CEILING)
        case Operator.MINUS:
            return np.maximum(left - right, 0)
        case Operator.TIMES:
            return left * np.minimum(right, _CEILING // np.maximum(left, 1))
        case Operator.QUOTIENT:
            return np.where(right, left // np.maximum(right, 1), 0)
        case Operator.REMAINDER:
            return np.where(right, left % np.maximum(right, 1), left)
        case Operator.POWER:
            fits = np.log2(np.maximum(left, 1)) * right < np.log2(_CEILING)
            return np.where(fits, left ** np.where(fits, right, 0), _CEILING)
        case Operator.LOG:
            return np.frexp(np.maximum(right - 1, 0))[1].astype(np.int64)
        case Operator.MAX:
            return np.maximum(left, right)
        case Operator.MIN:
            return np.minimum(left, right)
        case Comparison():
            return getattr(operator, _COMPARE[symbol])(left, right).astype(np.int64)
    assert_never(symbol)


class Samples:
    """What it cannot work out, such as an unsolved function, gets arbitrary but steady values."""

    def __init__(self, columns: Sequence[Column], count: int) -> None:
        self.columns, self.count = columns, count

    def where(self, rows: Rows | Column) -> "Samples":
        taken = np.flatnonzero(rows) if rows.dtype == np.bool_ else rows
        return Samples([column.take(taken) for column in self.columns], len(taken))

    def within(self, limits: Column) -> tuple[Column, "Samples"]:
        """Each point with each value below its limit, as one more variable; and the row of each."""
        rows = np.repeat(np.arange(self.count), limits)
        steps = np.arange(len(rows)) - np.repeat(np.cumsum(limits) - limits, limits)
        return rows, Samples([*[column[rows] for column in self.columns], steps], len(rows))

    def values(self, index: Index) -> Column:
        return Values(self)[index]

    def at_most(self, left: Index, right: Index) -> bool:
        values = Values(self)
        return bool((values[left] <= values[right]).all())


class Values(dict[Index, Column]):
    """Those of each index that it is asked for, at these points."""

    def __init__(self, points: Samples) -> None:
        self.points = points

    def __missing__(self, index: Index) -> Column:
        found: Column = self._computed(index)
        self[index] = found
        return found

    def _computed(self, index: Index) -> Any:
        columns = self.points.columns
        match index:
            case Num(value):
                return np.full(self.points.count, min(value, _CEILING), np.int64)
            case Free(level):
                return columns[level]
            case Unsolved():
                number, arguments = call_of(index)
                return self._arbitrary(number, [self[argument] for argument in arguments])
            case Op(Operator.TIMES, Num(factor), right) if factor < _CEILING:
                return factor * np.minimum(self[right], _CEILING // factor)
            case Op(Operator.QUOTIENT, left, Num(divisor)) if 0 < divisor < _CEILING:
                return self[left] // divisor  # NumPy is much slower to divide by a column
            case Op(symbol, left, right):
                return _applied(symbol, self[left], self[right])
            case If(condition, then, otherwise):
                return np.where(self[condition], self[then], self[otherwise])
            case Range(symbol, limit, body):
                if symbol is Aggregate.MAX and not body.loose:
                    return np.where(self[limit], self[instantiate(body, ZERO)], 0)
                if symbol is Aggregate.MAX and self[limit].max(initial=0) <= _LONGEST_RANGE:
                    rows, inner = self.points.within(self[limit])
                    found = np.zeros(self.points.count, np.int64)
                    np.maximum.at(found, rows, inner.values(instantiate(body, Free(len(columns)))))
                    return found
                used = [column for level, column in enumerate(columns) if index.free >> level & 1]
                return self._arbitrary(index.size, used)
            case Bound():
                raise RuleError("every index variable is in scope")
        assert_never(index)

    def _arbitrary(self, seed: int, arguments: list[Column]) -> Any:
        prime, mixed = 2**31 - 1, self[Num(seed)]
        for argument in [*arguments, self[ZERO]]:
            mixed = ((mixed + argument + 12345) % prime) ** 2 % prime
        return 1 + (mixed >> 2) % np.array([3, 30, LARGE, 10 * HUGE])[mixed % 4]


@lru_cache(maxsize=1 << 6)
def samples(scope: Scope, about: Index = ZERO) -> Samples:
    """The same scope and index always give the same points."""
    indices = [about, *scope.conditions, *filter(None, scope.limits)]
    edges = []
    for level in range(len(scope.limits)):
        edges.append(tuple(dict.fromkeys(e for i in indices for e in edges_of(i, Free(level)))))
    if has_searches(about):  # they are gone through, so all sizes stay small
        return _points(scope, tuple(edges), -1, _POINTS // 4)
    corners = prod(
        sorted(1 + len(each) for each in edges)[-3:]
    )  # where several cases change at once
    wanted = min(16 * corners, _MOST_POINTS, _MOST_VALUES // about.size)
    count = max(_POINTS, 1 << wanted.bit_length() - 1 if wanted else 0)
    return _points(scope, tuple(edges), _in_exponents(scope, indices), count)


def _in_exponents(scope: Scope, indices: list[Index]) -> int:
    """The variables that must stay small, as in `Node.free`."""
    small = 0
    for term in (term for index in indices for term in subterms(index)):
        small |= term.free if power_of(term) and not _has_a_logarithm(term) else 0
    for level, limit in reversed(list(enumerate(scope.limits))):
        small |= limit.free if limit and small >> level & 1 and not _has_a_logarithm(limit) else 0
    return small


def _has_a_logarithm(index: Index) -> bool:
    return any(is_op(term, Operator.LOG) for term in subterms(index))


@lru_cache(maxsize=1 << 6)
def _points(scope: Scope, edges: tuple[tuple[Index, ...], ...], small: int, count: int) -> Samples:
    """`edges` has, for each variable, values that are one past where a case changes."""
    if scope.outer is None:
        return Samples([], count)
    outer_edges = edges if scope.condition else edges[:-1]
    outer = _points(scope.outer, outer_edges, small, count)
    if needed := scope.condition or scope.limit:
        rows = np.flatnonzero(outer.values(needed))
        if len(rows) < count // 8 and count <= _POINTS:  # few meet it, so look among more
            outer = _points(scope.outer, outer_edges, small, 8 * count)
            rows = np.flatnonzero(outer.values(needed))
        outer = outer.where(np.resize(rows, count if len(rows) else 0))
    if scope.condition:
        return outer
    is_small = bool(small >> scope.variable.level & 1)
    return Samples([*outer.columns, _column(outer, scope.limit, edges[-1], is_small)], outer.count)


class _Draws(NamedTuple):
    """The random numbers for one variable. They are slow to make, and every scope can share them."""

    size: Column  # for a variable with no limit
    share: NDArray[np.float64]  # of its limit
    end: Column  # from either end
    is_at_an_end: Rows
    beside: list[tuple[Column, Column, Column]]  # which rows, beside which other, and how far off


@lru_cache(maxsize=1 << 6)
def _draws(level: int, count: int) -> _Draws:
    random = np.random.RandomState(level)
    share, kind = random.random_sample((2, count))
    most = np.select([kind < 0.3, kind < 0.58, kind < 0.7, kind < 0.94], [3, 8, 24, LARGE], HUGE)
    size = (np.where(most < LARGE, share, (1 + share) / 2) * most).astype(np.int64)
    end, beside = random.choice([0, 0, 1, 2, -1, -1, -2, -3], count), []
    for chance, offsets in ((0.15, [-1, 0, 0, 1]), (0.4, [-2, -1, -1, 0])):
        rows = np.flatnonzero(random.random_sample(count) < chance)
        others = random.randint(1 << 30, size=len(rows))
        beside.append((rows, others, random.choice(offsets, len(rows))))
    return _Draws(size, share, end, kind < 0.6, beside)


def _column(outer: Samples, limit: Index | None, edges: Sequence[Index], is_small: bool) -> Any:
    """The values of one more variable: by themselves, beside another variable, or beside an edge."""
    draws, values = _draws(len(outer.columns), outer.count), Values(outer)
    if limit is None:
        own, ceiling = draws.size, np.full(outer.count, _SMALL if is_small else _CEILING)
    else:
        ceiling = values[limit]
        own = np.where(draws.is_at_an_end, draws.end, (draws.share * ceiling).astype(np.int64))
    own = own % ceiling
    neighbours = outer.columns, [values[edge] for edge in edges]
    for others, (rows, which, offsets) in zip(neighbours, draws.beside, strict=True):
        if others:
            near = np.array(others)[which % len(others), rows] + offsets
            own[rows] = np.where((near >= 0) & (near < ceiling[rows]), near, own[rows])
    return own


def seems_true(goal: Goal) -> bool:
    """False only if a sample refutes it, which one with an open range cannot."""
    both = plus(goal.left, goal.right)
    if any(isinstance(term, Range) and term.body.loose for term in subterms(both)):
        return True
    points = samples(goal.scope, both)
    is_equation = goal.relation is Relation.EQUAL
    return points.at_most(goal.left, goal.right) and (
        not is_equation or points.at_most(goal.right, goal.left)
    )
