"""The largest value of an index over the last variable of a scope.

What is affine by cases peaks at an end of the range or beside a change of case. So those are the only
values to try, and the samples show which of them are needed.
"""

from functools import lru_cache, reduce
from operator import mul

from pqr_kernel.facts import below, both, within
from pqr_kernel.indices import (
    MAX,
    PLUS,
    ZERO,
    Aggregate,
    If,
    Index,
    Num,
    Op,
    Range,
    conditional,
    maximum,
    minus,
    operate,
    over,
)
from pqr_kernel.nodes import abstract, substitute
from pqr_kernel.scopes import Scope

from ..cases import is_op
from ..polynomials import Poly, TooLarge
from ..rendering import render
from ..simplify import open_ranges, simplifier
from .pruning import has_cases, pruned, with_guards
from .samples import Samples, samples
from .turns import period, turns

_MOST_CANDIDATES = 400
_LONGEST = 400  # parts of a peak that is still of use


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
def peak(scope: Scope, index: Index) -> Index | None:
    """None if a sample shows that it peaks elsewhere."""
    if not index.free & scope.variable.free:
        return conditional(below(ZERO, scope.limit or ZERO), index, ZERO)
    points = samples(scope, index)
    candidates, heights = _candidates(scope, index), {}
    for candidate, is_inside in candidates.items():
        there = Samples([*points.columns[:-1], points.values(candidate)], points.count)
        heights[candidate] = [*map(mul, there.values(index), points.values(is_inside))]
    highest = [max(row) for row in zip(*heights.values(), strict=True)]
    if any(own > found for own, found in zip(points.values(index), highest, strict=True)):
        return None
    reaching = {
        candidate: {row for row, height in enumerate(column) if height == highest[row] > 0}
        for candidate, column in heights.items()
    }
    left, found = set().union(*reaching.values()), ZERO
    while left:
        best = max(reaching, key=lambda each: (len(reaching[each] & left), -each.size))
        left, found = (
            left - reaching[best],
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
    return closed(without_cases(index))


def without_cases(index: Index) -> Index:
    """At least the index: the larger branch of each `if` that it grows with."""
    if isinstance(index, If):
        return maximum(without_cases(index.then), without_cases(index.otherwise))
    if isinstance(index, Range) and index.symbol is Aggregate.MAX:
        return over(index.symbol, index.limit, without_cases(index.body))
    if isinstance(index, Op) and is_op(index, PLUS, MAX):
        return operate(index.symbol, without_cases(index.left), without_cases(index.right))
    return index
