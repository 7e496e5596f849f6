"""The largest value of an index over the last variable of a scope.

What is affine by cases peaks at an end of the range or beside a change of case. So those are the only
values to try, and the samples show which of them are needed.
"""

from functools import lru_cache, reduce

import numpy as np

from pqr_kernel.facts import below, both, within
from pqr_kernel.indices import (
    ONE,
    ZERO,
    Aggregate,
    Index,
    Num,
    conditional,
    maximum,
    minus,
    over,
    plus,
)
from pqr_kernel.nodes import abstract, substitute
from pqr_kernel.scopes import Scope

from ..cases import coarse, has_cases, without_cases
from ..polynomials import Poly, TooLarge
from ..rendering import render
from ..simplify import open_ranges, simplifier
from .pruning import pruned, with_guards
from .samples import Samples, Values, samples
from .turns import period, turns

_MOST_CANDIDATES = 400
_LONGEST = 400  # parts of a peak that is still of use
_LONGEST_WITH_CASES = 40  # parts of an index whose closed form is sought case by case


def _candidates(scope: Scope, index: Index) -> dict[Index, Index]:
    """Each value to try, with the condition that it is in the range."""
    t, limit = scope.variable, scope.limit or ZERO
    reach = period(index, t)
    found = {minus(limit, Num(back + 1)): below(Num(back), limit) for back in range(reach)}
    for by in (0, *range(-reach, 0), *range(1, reach + 1)):
        for turn in turns(index, t) if len(found) < _MOST_CANDIDATES else ():
            value, whole = render(turn + by), (turn + by) * turn.denominator
            added = Poly({monomial: n for monomial, n in whole.terms.items() if n > 0})
            is_natural = within(render(added - whole), render(added))
            inside = below(value, limit)
            found.setdefault(value, inside if added == whole else both(is_natural, inside))
    return found | {Num(first): below(Num(first), limit) for first in range(reach)}


def _at(scope: Scope, index: Index, candidate: Index, is_inside: Index) -> Index:
    return conditional(is_inside, substitute(index, {scope.variable: candidate}), ZERO)


def at_every_turn(scope: Scope, index: Index) -> Index:
    """The peak, with nothing left out, for an index whose values cannot be compared yet."""
    return reduce(maximum, [_at(scope, index, *each) for each in _candidates(scope, index).items()])


@lru_cache(maxsize=1 << 10)
def peak(scope: Scope, index: Index, is_rising: bool = False) -> Index | None:
    """None if a sample shows that it peaks elsewhere. One that `is_rising` peaks where it is last above 0."""
    if not index.free & scope.variable.free:
        return conditional(below(ZERO, scope.limit or ZERO), index, ZERO)
    height = conditional(index, plus(scope.variable, ONE), ZERO) if is_rising else index
    points = samples(scope, index)
    candidates, values = _candidates(scope, index), Values(points)
    own, heights = values[height], []
    steady = {term: known for term, known in values.items() if not term.free & scope.variable.free}
    for candidate, is_inside in candidates.items():
        there = Values(Samples([*points.columns[:-1], values[candidate]], points.count))
        there.update(steady)
        heights.append(there[height] * values[is_inside])
    highest = np.max(heights, axis=0)
    if (own > highest).any():
        return None
    reaching = {each: column == highest for each, column in zip(candidates, heights, strict=True)}
    left, found = highest > 0, ZERO
    while left.any():
        best = max(reaching, key=lambda each: (np.count_nonzero(reaching[each] & left), -each.size))
        left, found = (
            left & ~reaching[best],
            maximum(found, _at(scope, index, best, candidates[best])),
        )
    return found


def largest(scope: Scope, index: Index, sampling: bool = True) -> Index:
    """At least the peak, in whatever form can be found. Without `sampling` it is no guess."""
    outer, t, limit = scope.outer or scope, scope.variable, scope.limit or ZERO

    def closed(body: Index) -> Index:
        return simplifier(outer).exact(over(Aggregate.MAX, limit, abstract(body, t)))

    if not has_cases(index) and not (open_ranges(found := closed(index)) and sampling):
        return found
    if sampling and not open_ranges(index):
        try:
            top = peak(scope, pruned(scope, index))
        except TooLarge:
            top = None
        if top is not None and (top := pruned(outer, top)).size <= _LONGEST:
            return with_guards(outer, top)
    if has_cases(plain := without_cases(index)) and plain.size > _LONGEST_WITH_CASES:
        return simplifier(outer).loose(coarse(plain, t, minus(limit, ONE)))
    found = closed(plain)
    return closed(simplifier(scope).loose(plain)) if open_ranges(found) else found
