"""Guess how the depths in a fold's accumulator grow with its step. The kernel checks the guess.

Each depth is tried as `start + rate(0) + ... + rate(s-1)`: first with no rate, then with that of the
fastest wire that feeds it, then with the largest growth anywhere in the step, and last with
the largest in any step and any branch.
"""

from collections.abc import Iterator, Sequence

from pqr_kernel.indices import (
    MAX,
    ONE,
    ZERO,
    Aggregate,
    Free,
    Index,
    combine,
    maximum,
    minus,
    over,
    plus,
)
from pqr_kernel.nodes import abstract, substitute
from pqr_kernel.scopes import Scope
from pqr_kernel.types import Type

from ..algebra.cases import has_unsolved, without_ifs
from ..algebra.operations import choices_in
from ..algebra.rendering import render
from ..algebra.simplify import open_ranges, simplifier
from .inference import Inference

Values = dict[Free, Index]


def step_indices(
    scope: Scope,
    unknowns: Sequence[Free],
    step: tuple[Type, Type, Type],
    initial: Type,
    element: Type,
) -> Values | None:
    """The step's left-out indices, in terms of the fold's index, the last variable of `scope`.

    `step` is what it takes, the accumulator and an element, and then what it returns.
    """
    accumulator, taken, returned = step
    s, level = scope.variable, len(scope.limits) + len(unknowns)

    def solved(unknowns: Sequence[Free], wanted: Type, given: Type) -> Inference:
        inference = Inference(scope, unknowns, level + len(unknowns))
        inference.argument(wanted, given)
        inference.solve()
        return inference

    from_element = solved(unknowns, taken, element)
    from_initial = solved(unknowns, substitute(accumulator, {s: ZERO}), initial)
    fixed: Values = {
        u: from_element.values.get(u, ZERO) for u in unknowns if not accumulator.free & u.free
    }
    for inference in (from_initial, from_element):
        fixed |= {u: inference.values[u] for u in unknowns if u in inference.exact}
    moving = [unknown for unknown in unknowns if unknown not in fixed]
    if not moving:
        return fixed
    following = {u: Free(level + number) for number, u in enumerate(moving)}
    wanted = substitute(substitute(accumulator, fixed), {s: plus(s, ONE), **following})
    needs = solved(list(following.values()), wanted, substitute(returned, fixed)).values
    mask = sum(unknown.free for unknown in moving)
    needs = {u: simplifier(scope).exact(need) for u, need in needs.items()}
    recurrence = _Recurrence(
        scope, {u: without_ifs(needs.get(following[u], ZERO), mask) for u in moving}
    )
    starts = {
        u: maximum(
            from_initial.values.get(u, ZERO),
            recurrence.at_any_step(from_element.values.get(u, ZERO)),
        )
        for u in moving
    }
    for rates in recurrence.rates():
        if (values := recurrence.solution(starts, rates)) is not None:
            return fixed | values
    return None


class _Recurrence:
    def __init__(self, scope: Scope, following: Values) -> None:
        self.scope, self.following, self.s = scope, following, scope.variable
        self.inside, self.outside = simplifier(scope), simplifier(scope.outer or scope)

    def at_any_step(self, index: Index) -> Index:
        if not index.free & self.s.free:
            return index
        return self.outside.loose(
            over(Aggregate.MAX, self.scope.limit or ZERO, abstract(index, self.s))
        )

    def rates(self) -> Iterator[Values]:
        yield dict.fromkeys(self.following, ZERO)
        growth = {
            (u, v): g for u in self.following for v in self.following if (g := self._growth(u, v))
        }
        feeders = {u: [u] for u in self.following}
        for reached in feeders.values():
            for feeder in reached:  # grows as it is read
                reached += [v for u, v in growth if u is feeder and v not in reached]
        yield {u: combine(MAX, [growth.get((v, v), ZERO) for v in feeders[u]]) for u in feeders}
        largest = {
            u: combine(MAX, [g for (v, _), g in growth.items() if v in feeders[u]]) for u in feeders
        }
        yield largest
        yield {u: self.at_any_step(without_ifs(rate, -1)) for u, rate in largest.items()}

    def _growth(self, after: Free, before: Free) -> Index | None:
        """How much deeper one wire ends than another began, if there is a path between them."""
        others = {unknown: ZERO for unknown in self.following if unknown is not before}
        form = self.inside.form(substitute(self.following[after], others))
        gains = [piece.poly - before for piece in form if piece.poly.mentions(before)]
        gains = [gain for gain in gains if not gain.mentions(before)]
        return self.inside.exact(combine(MAX, [render(gain) for gain in gains])) if gains else None

    def solution(self, starts: Values, rates: Values) -> Values | None:
        s, t = self.s, Free(self.s.level + 1)
        grown = {
            u: over(Aggregate.SUM, s, abstract(substitute(rate, {s: t}), t))
            for u, rate in rates.items()
        }
        starts = {u: self.outside.exact(start) for u, start in starts.items()}
        anywhere = self.outside.assuming((), s.level + 1)  # the start must hold with no step too
        for _ in range(len(starts) + 2):
            values = {
                u: anywhere.loose(plus(starts[u], self.inside.loose(grown[u]))) for u in starts
            }
            short = {}
            for u, following in self.following.items():
                now, after = values, substitute(grown[u], {s: plus(s, ONE)})
                if has_unsolved(rates[u]) or (
                    choices_in(rates[u]) and not open_ranges(self.inside.exact(grown[u]))
                ):
                    # The simplifier would not see that one more term makes the longer sum.
                    now, after = (
                        {v: plus(starts[v], grown[v]) for v in starts},
                        plus(grown[u], rates[u]),
                    )
                excess = minus(substitute(following, now), after)
                needed = self.at_any_step(self.inside.loose(excess))
                if not self.outside.at_most(needed, starts[u]):
                    short[u] = self.outside.exact(maximum(starts[u], needed))
            if not short:
                return values
            starts |= short
        return None
