"""The largest size at which indices in one variable stay within their budgets, exactly.

They need not be monotone. On a stretch of sizes, each index has an enclosure. If those do not settle
the whole stretch, it is halved, down to single sizes, which are evaluated.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import prod
from typing import NamedTuple

from pqr_certificates.interpreter import TooCostly
from pqr_kernel.indices import ONE, Index, Num, Op, Operator

from ..algebra.cases import subterms
from ..algebra.polynomials import Poly, TooLarge
from ..algebra.values import value_of
from .enclosures import Enclosure, Stretch

_MOST_STRETCHES = 20_000
_LONGEST_PERIOD = 36


class Unsettled(Exception):
    """The search could not tell."""


class Constraint(NamedTuple):
    bound: Index  # in SIZE alone
    budget: int

    def holds_at(self, size: int) -> bool:
        return value_of(self.bound, [size]) <= self.budget


def _divisors(index: Index) -> Iterator[int]:
    for term in subterms(index):
        divides = isinstance(term, Op) and term.symbol in (Operator.QUOTIENT, Operator.REMAINDER)
        if divides and isinstance(divisor := term.fields[2], Num) and divisor.value:
            yield divisor.value


class Search:
    """Only sizes that meet the `precondition` count, whether as fitting or as not."""

    def __init__(self, constraints: Sequence[Constraint], precondition: Index = ONE) -> None:
        self.constraints, self.precondition, self.stretches = constraints, precondition, 0
        # Within one residue, a quotient by a divisor of the period is a polynomial.
        indices = [precondition, *[constraint.bound for constraint in constraints]]
        period = prod({divisor for index in indices for divisor in _divisors(index)})
        self.period = period if period <= _LONGEST_PERIOD else 1

    def last(self, fitting: bool, most: int | None = None) -> float | int | None:
        """The largest size up to `most` that fits, or that does not; infinity if there is no end."""
        lengths = [
            None if most is None else (most - at) // self.period for at in range(self.period)
        ]
        starts = [
            Stretch(at, self.period, n) for at, n in enumerate(lengths) if n is None or n >= 0
        ]
        found = [self._find(start, fitting, from_the_end=True) for start in starts]
        ends = [
            float("inf") if n is None else first + step * n
            for first, step, n in filter(None, found)
        ]
        return max(ends, default=None)

    def next_allowed(self, least: int) -> int | None:
        starts = [Stretch(least + at, self.period, None) for at in range(self.period)]
        found = [self._find(start, None, from_the_end=False) for start in starts]
        return min((stretch.first for stretch in found if stretch), default=None)

    def _find(self, whole: Stretch, fitting: bool | None, from_the_end: bool) -> Stretch | None:
        """A part of it that is all allowed, and that all fits or all does not, as is asked."""
        pending = [whole]
        while pending:
            self.stretches += 1
            stretch = pending.pop()
            if self.stretches > _MOST_STRETCHES or stretch.first.bit_length() > 4096:
                raise Unsettled
            try:
                allowed = self._is_allowed(stretch)
                fits = fitting if fitting is None or allowed is False else self._fits(stretch)
            except (TooCostly, TooLarge):
                raise Unsettled from None
            if allowed and fits == fitting:
                return stretch
            if allowed is not False and fits in (None, fitting):
                pending += stretch.halves()[:: 1 if from_the_end else -1]
        return None

    def _is_allowed(self, stretch: Stretch) -> bool | None:
        if stretch.length == 0 or isinstance(self.precondition, Num):
            return bool(value_of(self.precondition, [stretch.first]))
        enclosure = Enclosure(stretch)
        return enclosure.truth(enclosure.value(self.precondition))

    def _fits(self, stretch: Stretch) -> bool | None:
        """Whether all of the stretch fits or none of it; None if that is not clear."""
        if stretch.length == 0:
            return all(constraint.holds_at(stretch.first) for constraint in self.constraints)
        everywhere = True
        for index, budget in self.constraints:
            low, high = Enclosure(stretch).value(index)
            if stretch.never_negative(low - budget - Fraction(1, 2)):
                return False
            room = high and Poly.of(budget + Fraction(1, 2)) - high
            everywhere &= room is not None and stretch.never_negative(room)
        return everywhere or None
