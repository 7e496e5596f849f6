"""The largest size at which indices in one variable stay within their budgets, exactly.

They need not be monotone. On a stretch of sizes, each index lies between two polynomials. If those
do not settle the whole stretch, it is halved, down to single sizes, which are evaluated.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial, reduce
from math import comb, prod
from typing import NamedTuple

from pqr_kernel.indices import Bound, Free, Index, Num, Op, Range

from ..elaborate.polynomials import NOTHING, Poly, TooLarge
from ..elaborate.refute import TooCostly, value_of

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

    def enclose(self, index: Index, bound: tuple[Between, ...] = ()) -> Between:
        match index:
            case Num(value):
                return Between(Poly.of(value), Poly.of(value))
            case Bound(offset):
                return bound[offset]
            case Range():
                return self._range(index, bound)
            case Op(symbol, left, right):
                return self._operation(
                    symbol, self.enclose(left, bound), self.enclose(right, bound)
                )
        size = Poly.of(SIZE) * self.step + self.first
        return Between(size, size)

    def _at_least_zero(self, poly: Poly) -> Poly:
        return poly if self.never_negative(poly) else NOTHING

    def _operation(self, symbol: str, a: Between, b: Between) -> Between:
        if symbol == "+":
            return Between(a.low + b.low, a.high + b.high)
        if symbol == "*":
            return Between(a.low * b.low, a.high * b.high)
        if symbol == "/":
            return self._quotient(a, int(b.low.constant or 1))
        if symbol == "max":
            low = a.low if self.never_negative(a.low - b.low) else b.low
            highs = [x.high for x, y in ((a, b), (b, a)) if self.never_negative(x.high - y.high)]
            return Between(low, highs[0] if highs else a.high + b.high)
        high = a.high - b.low
        if not self.never_negative(high):
            high = NOTHING if self.never_negative(high * -1) else a.high
        return Between(self._at_least_zero(a.low - b.high), high)

    def _quotient(self, a: Between, divisor: int) -> Between:
        share, remainder = Fraction(1, divisor), a.low.terms.get((), 0) % divisor
        if a.low == a.high and ((a.low - remainder) * share).denominator == 1:
            return Between((a.low - remainder) * share, (a.low - remainder) * share)
        return Between(self._at_least_zero((a.low - (divisor - 1)) * share), a.high * share)

    def _range(self, index: Range, bound: tuple[Between, ...]) -> Between:
        limit = self.enclose(index.limit, bound)
        if not limit.high.terms:
            return Between(NOTHING, NOTHING)
        has_terms = self.never_negative(limit.low - 1)

        def body(first: Poly, last: Poly) -> Between:
            return self.enclose(index.body, (Between(first, last), *bound))

        high = body(NOTHING, limit.high - has_terms).high
        if index.symbol == "sum":  # at least half of its terms are in its upper half
            half = limit.low * Fraction(1, 2)
            low = self._at_least_zero(half - 1) * body(half, limit.high).low
            return Between(low, limit.high * high)
        if not has_terms:
            return Between(NOTHING, high)
        last = Between(limit.low - 1, limit.high - 1)
        samples = [body(*k) for k in ((NOTHING, NOTHING), self._quotient(limit, 2), last)]
        return Between(reduce(partial(self._operation, "max"), samples).low, high)


def _divisors(index: Index) -> Iterator[int]:
    if isinstance(index, Op) and index.symbol == "/" and isinstance(index.right, Num):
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
            low, high = stretch.enclose(index)
            if stretch.never_negative(low - budget - Fraction(1, 2)):
                return False
            everywhere &= stretch.never_negative(Poly.of(budget + Fraction(1, 2)) - high)
        return everywhere or None
