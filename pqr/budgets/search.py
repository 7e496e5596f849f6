"""The largest size at which indices in one variable stay within their budgets, exactly.

They need not be monotone. On a stretch of sizes, each index lies between two polynomials. If those
do not settle the whole stretch, it is halved, down to single sizes, which are evaluated.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from math import comb, prod
from typing import NamedTuple, assert_never

from pqr_certificates.interpreter import Interpreter, TooCostly
from pqr_kernel.indices import Free, Index, Num, Op, Operator, Range

from ..algebra.polynomials import NOTHING, Poly, TooLarge
from ..algebra.values import value_of

SIZE = Free(0)

_MOST_STRETCHES = 20_000
_LONGEST_PERIOD = 36


class Unsettled(Exception):
    """The search could not tell."""


class Constraint(NamedTuple):
    bound: Index  # in SIZE alone
    budget: int

    def holds_at(self, size: int) -> bool:
        return value_of(self.bound, [size]) <= self.budget


class Between(NamedTuple):
    low: Poly  # never negative
    high: Poly


class Stretch(NamedTuple):
    """The sizes first + step*x, for x from 0 to `length`, or with no end. SIZE stands for x."""

    first: int
    step: int
    length: int | None

    def never_negative(self, poly: Poly) -> bool:
        """By the signs of its coefficients; on a finite stretch, of those in Bernstein's basis."""
        powers = [power.constant or 0 for power in poly.powers(SIZE)]
        if self.length is None:
            return min(powers) >= 0
        degree, scaled = len(powers) - 1, [c * self.length**k for k, c in enumerate(powers)]
        return all(
            sum(comb(degree - k, j - k) * scaled[k] for k in range(j + 1)) >= 0
            for j in range(degree + 1)
        )

    def halves(self) -> tuple["Stretch", "Stretch"]:
        half = self.first // self.step + 8 if self.length is None else self.length // 2
        rest = None if self.length is None else self.length - half - 1
        later = Stretch(self.first + self.step * (half + 1), self.step, rest)
        return self._replace(length=half), later


class _Enclosure(Interpreter[Between]):
    """Two polynomials that an index lies between, on one stretch."""

    def __init__(self, stretch: Stretch) -> None:
        self.stretch, self.never_negative = stretch, stretch.never_negative

    def number(self, number: int) -> Between:
        return Between(Poly.of(number), Poly.of(number))

    def variable(self, variable: Free) -> Between:
        size = Poly.of(SIZE) * self.stretch.step + self.stretch.first
        return Between(size, size)

    def apply(self, symbol: Operator, left: Between, right: Between) -> Between:
        match symbol:
            case Operator.PLUS:
                return Between(left.low + right.low, left.high + right.high)
            case Operator.TIMES:
                return Between(left.low * right.low, left.high * right.high)
            case Operator.QUOTIENT:
                return self._quotient(left, int(right.low.constant or 1))
            case Operator.MAX:
                return self._larger(left, right)
            case Operator.MINUS:
                high = left.high - right.low
                if not self.never_negative(high):
                    high = NOTHING if self.never_negative(high * -1) else left.high
                return Between(self._at_least_zero(left.low - right.high), high)
        assert_never(symbol)

    def sum_over(self, index: Range, positions: tuple[Between, ...]) -> Between:
        limit = self.value(index.limit, positions)
        if not limit.high.terms:
            return Between(NOTHING, NOTHING)
        half = limit.low * Fraction(1, 2)  # at least half of its terms are in its upper half
        upper_half = self.value(index.body, (Between(half, limit.high), *positions))
        low = self._at_least_zero(half - 1) * upper_half.low
        return Between(low, limit.high * self._highest_term(index, limit, positions))

    def maximum_over(self, index: Range, positions: tuple[Between, ...]) -> Between:
        limit = self.value(index.limit, positions)
        if not limit.high.terms:
            return Between(NOTHING, NOTHING)
        high = self._highest_term(index, limit, positions)
        if not self.never_negative(limit.low - 1):
            return Between(NOTHING, high)
        first, last = Between(NOTHING, NOTHING), Between(limit.low - 1, limit.high - 1)
        tried = (first, self._quotient(limit, 2), last)
        samples = [self.value(index.body, (k, *positions)) for k in tried]
        return Between(reduce(self._larger, samples).low, high)

    def _highest_term(self, index: Range, limit: Between, positions: tuple[Between, ...]) -> Poly:
        last = limit.high - 1 if self.never_negative(limit.low - 1) else limit.high
        return self.value(index.body, (Between(NOTHING, last), *positions)).high

    def _at_least_zero(self, poly: Poly) -> Poly:
        return poly if self.never_negative(poly) else NOTHING

    def _larger(self, a: Between, b: Between) -> Between:
        low = a.low if self.never_negative(a.low - b.low) else b.low
        highs = [x.high for x, y in ((a, b), (b, a)) if self.never_negative(x.high - y.high)]
        return Between(low, highs[0] if highs else a.high + b.high)

    def _quotient(self, a: Between, divisor: int) -> Between:
        share, remainder = Fraction(1, divisor), a.low.terms.get((), 0) % divisor
        if a.low == a.high and ((a.low - remainder) * share).denominator == 1:
            return Between((a.low - remainder) * share, (a.low - remainder) * share)
        return Between(self._at_least_zero((a.low - (divisor - 1)) * share), a.high * share)


def _divisors(index: Index) -> Iterator[int]:
    if isinstance(index, Op) and index.symbol is Operator.QUOTIENT and isinstance(index.right, Num):
        yield index.right.value
    for part in index.fields:
        yield from _divisors(part) if isinstance(part, Index) else ()


class Search:
    def __init__(self, constraints: Sequence[Constraint]) -> None:
        self.constraints, self.stretches = constraints, 0
        # Within one residue, a quotient by a divisor of the period is a polynomial.
        period = prod({divisor for c in constraints for divisor in _divisors(c.bound)})
        self.period = period if period <= _LONGEST_PERIOD else 1

    def last(self, fitting: bool, most: int | None = None) -> float | int | None:
        """The largest size up to `most` that fits, or that does not; infinity if there is no end."""
        lengths = [
            None if most is None else (most - at) // self.period for at in range(self.period)
        ]
        starts = [
            Stretch(at, self.period, n) for at, n in enumerate(lengths) if n is None or n >= 0
        ]
        try:
            found = [self._last(stretch, fitting) for stretch in starts]
        except (TooCostly, TooLarge):
            raise Unsettled from None
        return max((size for size in found if size is not None), default=None)

    def _last(self, whole: Stretch, fitting: bool) -> float | int | None:
        pending = [whole]
        while pending:
            self.stretches += 1
            if self.stretches > _MOST_STRETCHES:
                raise Unsettled
            first, step, length = stretch = pending.pop()
            fits = self._fits(stretch)
            if fits is None:
                pending += stretch.halves()
            elif fits == fitting:
                return float("inf") if length is None else first + step * length
        return None

    def _fits(self, stretch: Stretch) -> bool | None:
        """Whether all of the stretch fits or none of it; None if that is not clear."""
        if stretch.length == 0:
            return all(constraint.holds_at(stretch.first) for constraint in self.constraints)
        if stretch.first.bit_length() > 4096:
            raise Unsettled
        everywhere = True
        for index, budget in self.constraints:
            low, high = _Enclosure(stretch).value(index)
            if stretch.never_negative(low - budget - Fraction(1, 2)):
                return False
            everywhere &= stretch.never_negative(Poly.of(budget + Fraction(1, 2)) - high)
        return everywhere or None
