"""What a call in a nest of loops waits for, at each sample."""

from collections.abc import Container, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from pqr_kernel.facts import both
from pqr_kernel.indices import (
    MAX,
    MINUS,
    ONE,
    PLUS,
    ZERO,
    Aggregate,
    Free,
    If,
    Index,
    Op,
    Range,
    maximum,
    plus,
)
from pqr_kernel.nodes import instantiate, substitute
from pqr_kernel.scopes import Scope

from ..cases import Later, call_of, has_searches, is_op, subterms, with_calls
from .pruning import pruned
from .samples import Rows, Samples, Values, samples


class NoSchedule(Exception):
    """The loops are not of a kind that has one."""


class Need(NamedTuple):
    """In `scope`, a time must be at least `least`, which may be in terms of other times."""

    scope: Scope
    least: Index


Needs = Mapping[int, list[Need]]  # by the number of the time


class Wait(NamedTuple):
    """At `points`, a time is `gap - less` or more after the time `number` at `arguments`, or after 0."""

    points: Samples
    gap: Index
    less: Index
    number: int | None = None
    arguments: Sequence[Index] = ()

    @property
    def earlier(self) -> Samples:
        """The points that it waits for."""
        values = Values(self.points)
        return Samples([values[each] for each in self.arguments], self.points.count)


def at_arguments(time: Index, arguments: Sequence[Index]) -> Index:
    return substitute(time, {Free(level): argument for level, argument in enumerate(arguments)})


def timed(index: Index, times: Mapping[int, Index]) -> Index:
    """With these times for the functions of their numbers."""
    return with_calls(
        index, lambda n, arguments: at_arguments(times[n], arguments) if n in times else None
    )


def least_time(needs: list[Need], times: Mapping[int, Index]) -> Index:
    return reduce(maximum, [pruned(scope, timed(least, times)) for scope, least in needs])


def waits_of(
    needs: list[Need], unknown: Container[int], points: Samples | None = None
) -> list[Wait]:
    return [wait for need in needs for wait in _waits(need.least, unknown, _within(need, points))]


def _within(need: Need, points: Samples | None) -> Samples:
    """These points, or else its own, where its conditions hold."""
    if points is None:
        return samples(*need)
    return points.where(points.values(reduce(both, need.scope.conditions, ONE)) > 0)


def _waits(least: Index, unknown: Container[int], points: Samples) -> list[Wait]:
    found, waiting, values = list[Wait](), set[Index](), Values(points)
    for term in subterms(least):
        is_time = isinstance(term, Later) and call_of(term)[0] in unknown
        if is_time or any(part in waiting for part in term.fields):
            waiting.add(term)

    def visit(term: Index, rows: Rows, gap: Index, less: Index) -> None:
        if not rows.any():
            return
        if isinstance(term, Range) and term.symbol is Aggregate.MAX and not term.body.loose:
            term = If(term.limit, instantiate(term.body, ZERO), ZERO)
        if isinstance(term, If):
            visit(term.then, rows & (values[term.condition] > 0), gap, less)
            visit(term.otherwise, rows & (values[term.condition] == 0), gap, less)
        elif isinstance(term, Op) and is_op(term, MAX):
            visit(term.left, rows, gap, less)
            visit(term.right, rows, gap, less)
        elif term not in waiting:
            found.append(Wait(points.where(rows), plus(term, gap), less))
        elif isinstance(term, Range) and term.symbol is Aggregate.MAX and has_searches(term):
            _, inner = points.where(rows).within(values[term.limit][rows])
            body = plus(instantiate(term.body, Free(len(points.columns))), gap)
            found.extend(w._replace(less=plus(w.less, less)) for w in _waits(body, unknown, inner))
        elif isinstance(term, Later):
            found.append(Wait(points.where(rows), gap, less, *call_of(term)))
        elif isinstance(term, Op) and is_op(term, MINUS) and term.right not in waiting:
            visit(term.left, rows, gap, plus(term.right, less))
        elif isinstance(term, Op) and is_op(term, PLUS) and not {term.left, term.right} <= waiting:
            first, second = sorted((term.left, term.right), key=lambda part: part not in waiting)
            visit(first, rows, plus(second, gap), less)
        else:
            raise NoSchedule

    visit(least, np.full(points.count, True), ZERO, ZERO)
    return found
