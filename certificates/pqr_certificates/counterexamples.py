"""Counterexamples: a goal is called false only at sizes where exact evaluation shows it."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from typing import assert_never

from pqr_kernel.errors import LimitError
from pqr_kernel.indices import Index
from pqr_kernel.scopes import Goal, Relation, Scope

from .interpreter import TooCostly, value_at

Evaluate = Callable[[Index, Sequence[int]], int]

_SMALL_POINTS = 1500
_SWEEP_SECONDS = 2  # with nested ranges, going through all the small points can take minutes


def is_allowed(scope: Scope, point: Sequence[int], value_of: Evaluate = value_at) -> bool:
    """Is the point within the limits and the conditions of Θ?"""
    limits = zip(point, scope.limits, strict=True)
    within = all(limit is None or value < value_of(limit, point) for value, limit in limits)
    return within and all(value_of(condition, point) for condition in scope.conditions)


def fails_at(goal: Goal, point: Sequence[int], value_of: Evaluate = value_at) -> bool:
    try:
        if not is_allowed(goal.scope, point, value_of):
            return False
        left, right = value_of(goal.left, point), value_of(goal.right, point)
    except (TooCostly, LimitError):
        return False
    match goal.relation:
        case Relation.AT_MOST:
            return left > right
        case Relation.EQUAL:
            return left != right
    assert_never(goal.relation)


def relevant(goal: Goal) -> list[int]:
    """The variables that the goal's truth depends on."""
    mask = goal.left.free | goal.right.free
    for condition in goal.scope.conditions:
        mask |= condition.free
    for level, limit in enumerate(goal.scope.limits):
        mask |= limit.free | 1 << level if limit else 0
    return [level for level in range(len(goal.scope.limits)) if mask >> level & 1]


def point_in(model: Mapping[str, int], scope: Scope) -> list[int]:
    return [max(0, model.get(f"i{level}", 0)) for level in range(len(scope.limits))]


def counterexample(
    goal: Goal, models: Sequence[Mapping[str, int]] = (), value_of: Evaluate = value_at
) -> list[int] | None:
    """Small sizes come first, by their sum; then the solvers' models, made as small as can be."""
    size, levels, started = len(goal.scope.limits), relevant(goal), time.process_time()
    for values in islice(_by_total(len(levels)), _SMALL_POINTS if len(levels) > 1 else 64):
        given = dict(zip(levels, values, strict=True))
        if fails_at(goal, point := [given.get(level, 0) for level in range(size)], value_of):
            return point
        if time.process_time() - started > _SWEEP_SECONDS:
            break
    hints = [point_in(model, goal.scope) for model in models]
    for scale in (10**2, 10**4, 10**8):
        hints.append([0 if limit else scale for limit in goal.scope.limits])
        hints += [[scale * (level == one) for level in range(size)] for one in levels[:8]]
    failing = (point for point in hints if fails_at(goal, point, value_of))
    return next((_shrunk(goal, point, value_of) for point in failing), None)


def _by_total(count: int) -> Iterator[tuple[int, ...]]:
    def adding_to(total: int, count: int) -> Iterator[tuple[int, ...]]:
        if count <= 1:
            yield (total,)[:count]
            return
        for first in range(total, -1, -1):
            yield from ((first, *rest) for rest in adding_to(total - first, count - 1))

    for total in range(_SMALL_POINTS if count else 1):
        yield from adding_to(total, count)


def _shrunk(goal: Goal, point: list[int], value_of: Evaluate) -> list[int]:
    for _ in range(3):
        for level in reversed(range(len(point))):
            low = 0
            while low < point[level]:
                smaller = list(point)
                smaller[level] = (low + point[level]) // 2 if low else 0
                if fails_at(goal, smaller, value_of):
                    point = smaller
                else:
                    low = smaller[level] + 1
    return point
