"""What occurrences come to over a whole call. A closed form is used only if a solver confirms it."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache

from pqr_certificates.interpreter import TooCostly
from pqr_kernel.errors import LimitError
from pqr_kernel.facts import within
from pqr_kernel.indices import (
    MAX,
    PLUS,
    ZERO,
    Aggregate,
    Free,
    If,
    Index,
    Num,
    combine,
    conditional,
    over,
)
from pqr_kernel.nodes import abstract
from pqr_kernel.scopes import About, Scope, at_most

from ..algebra.cases import has_cases, without_cases
from ..algebra.polynomials import TooLarge
from ..algebra.prove import Prover
from ..algebra.simplify import simplifier
from ..algebra.values import value_of
from .occurrences import DataBranch, Occurrence

_LARGE = 100


class Totals:
    """A count is added up through loops. Of a width or a depth, the largest is taken."""

    def __init__(self, scope: Scope, prover: Prover) -> None:
        self.scope, self.prover, self.adds_up = scope, prover, scope.metric.adds_up
        self.closed, self._over_a_loop = cache(self._closed), cache(self._closed_over)

    def total(self, occurrences: Sequence[Occurrence], start: int = 0) -> Index:
        """Within the first `start` parts of their paths, which they share."""
        shared = [part for part in occurrences[0].path[:start] if isinstance(part, Scope)]
        scope = shared[-1] if shared else self.scope
        inner: dict[Scope | DataBranch, list[Occurrence]] = {}
        parts = [each.cost for each in occurrences if len(each.path) == start]
        for each in occurrences:
            if len(each.path) > start:
                inner.setdefault(each.path[start], []).append(each)
        sides: dict[int, list[Index]] = {}
        for part, own in inner.items():
            within = self.total(own, start + 1)
            if isinstance(part, DataBranch):
                sides.setdefault(part.test, []).append(within)
            elif part.condition:
                parts.append(conditional(part.condition, within, ZERO))
            else:
                parts.append(self._over_a_loop(part, within))
        parts += [combine(MAX, each) for each in sides.values()]
        whole = combine(PLUS, parts) if self.adds_up else combine(MAX, [*dict.fromkeys(parts)])
        return self.closed(scope, whole)

    def plain(self, total: Index, bound: Index | None = None) -> Index:
        """In the words of the bound, if it is that. A peak loses the cases of small sizes."""
        arithmetic, spelt, candidates = simplifier(self.scope), [], [total]
        with suppress(LimitError, TooLarge):
            if bound and arithmetic.exact(bound) is arithmetic.exact(total):
                spelt = [bound]
            if not self.adds_up:
                candidates.append(arithmetic.loose(running := _where_it_runs(total)))
                coarse, large = arithmetic.loose(without_cases(total)), at_large_sizes(self.scope)
                if large and simplifier(large).at_most(coarse, running):
                    candidates.append(coarse)
        candidates.sort(key=lambda each: each.size)
        return next(each for each in spelt + candidates if self._holds(self.scope, total, each))

    def are_equal(self, first: Index, second: Index) -> bool:
        return self._holds(self.scope, second, first) and self._holds(self.scope, first, second)

    def _closed(self, scope: Scope, index: Index) -> Index:
        with suppress(LimitError, TooLarge):
            found = simplifier(scope).exact(index)
            if found.size <= index.size and self._holds(scope, index, found):
                return found
        return index

    def _closed_over(self, loop: Scope, each: Index) -> Index:
        outer, symbol = loop.outer or loop, Aggregate.SUM if self.adds_up else Aggregate.MAX
        whole = over(symbol, loop.limit or ZERO, abstract(each, loop.variable))
        with suppress(LimitError, TooLarge):
            if self.adds_up:
                found = simplifier(outer).exact(whole)
                return found if self._holds(outer, whole, found) else whole
            if has_cases(each) or loop.metric.is_depth:
                from ..algebra.piecewise.peaks import largest  # which loads NumPy

                found = largest(loop, each)
            else:
                found = simplifier(outer).exact(whole)
            return found if self._holds(loop, each, found) else whole
        return whole

    def _holds(self, scope: Scope, smaller: Index, larger: Index) -> bool:
        return all(self.prover.proves(at_most(scope, smaller, larger, About.EFFECT)))


def _where_it_runs(index: Index) -> Index:
    while isinstance(index, If) and ZERO in (index.then, index.otherwise):
        index = index.then if index.otherwise is ZERO else index.otherwise
    return index


def at_large_sizes(scope: Scope) -> Scope | None:
    """None if the precondition may rule those out."""
    point = [_LARGE] * len(scope.limits)
    with suppress(LimitError, TooCostly):
        if not any(scope.limits) and all(value_of(each, point) for each in scope.conditions):
            for level in range(len(point)):
                scope = scope.given(within(Num(_LARGE), Free(level)))
            return scope
    return None
