"""A shorter bound that is the same at large sizes: `n` for `n/2 + (n+1)/2`."""

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from itertools import combinations_with_replacement
from math import prod

import numpy as np

from pqr_kernel.indices import MAX, ZERO, Free, Index, plus
from pqr_kernel.nodes import substitute
from pqr_kernel.scopes import Scope

from ..cases import has_unsolved, subterms
from ..interpolation import polynomial_through
from ..polynomials import Poly, power_of
from ..rendering import render
from ..simplify import open_ranges, simplifier
from .pruning import operands
from .samples import LARGE, Samples, samples

_SMALL = 12
_MOST_TERMS = 40


def neater(scope: Scope, exact: Index, bound: Index) -> Iterator[Index]:
    """Guesses for a `bound` on `exact`, the shortest first. None is below that on any sample."""
    if open_ranges(bound) or has_unsolved(bound):
        return
    points = samples(scope, exact)
    variables = [Free(level) for level in range(len(scope.limits)) if bound.free >> level & 1]
    sizes = reduce(np.minimum, map(points.values, variables), np.full(points.count, LARGE))
    large = points.where(np.flatnonzero(sizes > _SMALL)[: 4 * _MOST_TERMS])
    guesses = [*operands(bound, MAX), *_polynomial(bound, variables, large)]
    guesses += [
        plus(simplifier(scope).loose(substitute(bound, {v: ZERO})), v) for v in variables[-1:]
    ]
    for guess in sorted(dict.fromkeys(guesses), key=lambda each: each.size):
        is_close = large.count and large.at_most(guess, bound)
        if guess.size < bound.size and is_close and points.at_most(exact, guess):
            yield guess


def _polynomial(bound: Index, variables: list[Free], points: Samples) -> Iterator[Index]:
    rows = zip(*[column.tolist() for column in points.columns], strict=True)
    values = dict(zip(rows, map(Fraction, points.values(bound).tolist()), strict=False))
    factors = [Poly.of(1), *map(Poly.of, variables)]
    for degree in () if any(map(power_of, subterms(bound))) else (1, 2, 3):
        products = combinations_with_replacement(factors, degree)
        basis = [prod(each, start=Poly.of(1)) for each in products]
        if len(basis) < min(_MOST_TERMS, len(values)) and (
            fit := polynomial_through(basis, values)
        ):
            yield render(fit)
            return
