"""What an index in one variable lies between, on a stretch of sizes.

The two sides are polynomials in x, the position on the stretch, and in powers `c^x`.
"""

from fractions import Fraction
from functools import reduce
from math import ceil, comb, floor, prod
from typing import NamedTuple, assert_never

from pqr_certificates.interpreter import Interpreter
from pqr_kernel.indices import (
    MAX_POWER_BITS,
    Comparison,
    Free,
    If,
    Index,
    Num,
    Op,
    Operator,
    Range,
    Symbol,
    meaning,
    power,
)

from ..algebra.polynomials import NOTHING, Poly, power_of

SIZE = Free(0)

_DEGREE = 8  # of the polynomial that stands below a power


class Between(NamedTuple):
    low: Poly  # never negative
    high: Poly | None  # None if no bound is known


def _exactly(value: Poly | int) -> Between:
    return Between(Poly.of(value), Poly.of(value))


def _by_base(poly: Poly) -> list[tuple[int, Poly]]:
    """The polynomial that multiplies each `c^x`, the largest c first, down to 1."""
    found = {1: NOTHING}
    for monomial, multiple in poly.terms.items():
        base = prod(each[0] for each in map(power_of, monomial) if each)
        found[base] = found.get(base, NOTHING) + Poly({(SIZE,) * monomial.count(SIZE): multiple})
    return sorted(found.items(), key=lambda pair: -pair[0])


class Stretch(NamedTuple):
    """The sizes first + step*x, for x from 0 to `length`, or with no end. SIZE stands for x."""

    first: int
    step: int
    length: int | None

    def never_negative(self, poly: Poly) -> bool:
        """What multiplies a power is carried down to the next smaller one, never gaining by it."""
        (base, carried), *rest = _by_base(poly)
        for smaller, own in rest:
            ratio = Fraction(base, smaller)
            if self._is_never_negative(carried):  # r^x >= (1 + x*(1 - 1/r)/D)^D
                linear = Poly.of(SIZE) * ((1 - 1 / ratio) / _DEGREE) + 1
                carried = prod([linear] * _DEGREE, start=carried)
            elif self._is_short_for(base) and self._is_never_negative(carried * -1):
                carried *= ratio ** (self.length or 0)
            else:
                return False
            base, carried = smaller, carried + own
        return self._is_never_negative(carried)

    def _is_short_for(self, base: int) -> bool:
        return self.length is not None and self.length * base.bit_length() <= 2 * MAX_POWER_BITS

    def _is_never_negative(self, poly: Poly) -> bool:
        """By the signs of its coefficients; on a finite stretch, of those in Bernstein's basis."""
        powers = [power.constant or 0 for power in poly.powers(SIZE)]
        if self.length is None:
            return min(powers) >= 0
        degree, scaled = len(powers) - 1, [c * self.length**k for k, c in enumerate(powers)]
        return all(
            sum(comb(degree - k, j - k) * scaled[k] for k in range(j + 1)) >= 0
            for j in range(degree + 1)
        )

    def extremes(self, value: Between) -> tuple[int, int | None]:
        """Two numbers that it lies between."""
        least = value.low.value({atom: int(atom is not SIZE) for atom in value.low.atoms})
        if not self.never_negative(value.low - least):
            least = self._at_the_end(value.low) or 0
            least = least if self.never_negative(value.low - least) else 0
        if value.high is None:
            return ceil(least), None
        start = value.high.value({atom: int(atom is not SIZE) for atom in value.high.atoms})
        rising = Poly({m: n for m, n in value.high.terms.items() if n > 0 or not m})
        tried = [start, self._at_the_end(value.high), self._at_the_end(rising)]
        most = (n for n in tried if n is not None and self.never_negative(Poly.of(n) - value.high))
        return ceil(least), next(map(floor, most), None)

    def _at_the_end(self, poly: Poly) -> Fraction | int | None:
        parts = _by_base(poly)
        if self.length is None or (parts[0][0] > 1 and not self._is_short_for(parts[0][0])):
            return None
        length = self.length
        return sum([part.value({SIZE: length}) * base**length for base, part in parts], Fraction(0))

    def halves(self) -> tuple["Stretch", "Stretch"]:
        half = self.first // self.step + 8 if self.length is None else self.length // 2
        rest = None if self.length is None else self.length - half - 1
        later = Stretch(self.first + self.step * (half + 1), self.step, rest)
        return self._replace(length=half), later


class Enclosure(Interpreter[Between]):
    def __init__(self, stretch: Stretch) -> None:
        self.stretch, self.never_negative = stretch, stretch.never_negative

    def value(self, index: Index, positions: tuple[Between, ...] = ()) -> Between:
        found = super().value(index, positions)
        if (parts := power_of(index)) and parts[0] == 2 and found.low != found.high:
            log = parts[1]
            if isinstance(log, Op) and log.symbol is Operator.LOG:  # I <= 2^log2(I) <= 2*I + 1
                low, high = self.value(log.right, positions)
                return Between(low, high and high * 2 + 1)
        return found

    def truth(self, condition: Between) -> bool | None:
        """Whether it holds on all of the stretch or on none of it; None if that is not clear."""
        if self._is_below(_exactly(0), condition):
            return True
        return False if self._is_below(condition, _exactly(1)) else None

    def _is_below(self, a: Between, b: Between, gap: int = 1) -> bool:
        """Is a + gap <= b, for a gap of 0 or 1? Both are integers, so a fraction less will do."""
        return a.high is not None and self.never_negative(b.low - a.high - gap + Fraction(1, 2))

    def number(self, number: int) -> Between:
        return _exactly(number)

    def variable(self, variable: Free) -> Between:
        return _exactly(Poly.of(SIZE) * self.stretch.step + self.stretch.first)

    def apply(self, symbol: Symbol, left: Between, right: Between) -> Between:
        match symbol:
            case Operator.PLUS:
                return Between(
                    left.low + right.low, left.high and right.high and left.high + right.high
                )
            case Operator.TIMES:
                return _product(left, right)
            case Operator.MINUS:
                return self._difference(left, right)
            case Operator.QUOTIENT:
                return self._quotient(left, right)
            case Operator.REMAINDER:
                rest = self._difference(left, _product(self._quotient(left, right), right))
                is_small = rest.low != rest.high and self.truth(right) and right.high
                return Between(rest.low, right.high - 1) if is_small and right.high else rest
            case Operator.POWER:
                return self._power(left, right)
            case Operator.LOG:
                return self._logarithm(right)
            case Operator.MAX:
                return Between(
                    self._higher(left.low, right.low), self._above(left.high, right.high)
                )
            case Operator.MIN:
                highs = [high for high in (left.high, right.high) if high]
                high = (
                    highs[-1]
                    if highs and self.never_negative(highs[0] - highs[-1])
                    else next(iter(highs), None)
                )
                return Between(self._below(left.low, right.low), high)
            case Comparison():
                orders = {-1, 0, 1}  # that the two sides may be in
                for sign, smaller, larger in ((1, left, right), (-1, right, left)):
                    if self._is_below(smaller, larger, gap=0):
                        orders -= {sign, 0} if self._is_below(smaller, larger) else {sign}
                truths = [meaning(symbol, 1 + sign, 1) for sign in orders]
                return Between(Poly.of(min(truths)), Poly.of(max(truths)))
        assert_never(symbol)

    def choice(self, index: If, positions: tuple[Between, ...]) -> Between:
        holds = self.truth(self.value(index.condition, positions))
        if holds is not None:
            return self.value(index.then if holds else index.otherwise, positions)
        a, b = self.value(index.then, positions), self.value(index.otherwise, positions)
        return Between(self._below(a.low, b.low), self._above(a.high, b.high))

    def sum_over(self, index: Range, positions: tuple[Between, ...]) -> Between:
        limit = self.value(index.limit, positions)
        if limit.high == NOTHING:
            return limit
        half = limit.low * Fraction(1, 2)  # at least half of its terms are in its upper half
        upper_half = self.value(index.body, (Between(half, limit.high), *positions))
        low = self._at_least_zero(half - 1) * upper_half.low
        highest = self._highest_term(index, limit, positions)
        return Between(low, limit.high and highest and limit.high * highest)

    def maximum_over(self, index: Range, positions: tuple[Between, ...]) -> Between:
        limit = self.value(index.limit, positions)
        if limit.high == NOTHING:
            return limit
        high = self._highest_term(index, limit, positions)
        if not self.never_negative(limit.low - 1):
            return Between(NOTHING, high)
        last = Between(limit.low - 1, limit.high and limit.high - 1)
        tried = (_exactly(0), self._quotient(limit, _exactly(2)), last)
        samples = [self.value(index.body, (k, *positions)).low for k in tried]
        return Between(reduce(self._higher, samples), high)

    def _highest_term(
        self, index: Range, limit: Between, positions: tuple[Between, ...]
    ) -> Poly | None:
        last = limit.high and limit.high - int(self.never_negative(limit.low - 1))
        return self.value(index.body, (Between(NOTHING, last), *positions)).high

    def _at_least_zero(self, poly: Poly) -> Poly:
        return poly if self.never_negative(poly) else NOTHING

    def _higher(self, a: Poly, b: Poly) -> Poly:
        return a if self.never_negative(a - b) else b

    def _above(self, a: Poly | None, b: Poly | None) -> Poly | None:
        if a is None or b is None:
            return None
        return next((x for x, y in ((a, b), (b, a)) if self.never_negative(x - y)), a + b)

    def _below(self, a: Poly, b: Poly) -> Poly:
        for x, y in ((a, b), (b, a)):
            if self.never_negative(y - x):
                return x
        return Poly.of(min(self.stretch.extremes(Between(low, None))[0] for low in (a, b)))

    def _difference(self, a: Between, b: Between) -> Between:
        high = a.high and a.high - b.low
        if high and not self.never_negative(high):
            high = NOTHING if self.never_negative(high * -1) else a.high
        return Between(self._at_least_zero(a.low - b.high) if b.high else NOTHING, high)

    def _quotient(self, a: Between, b: Between) -> Between:
        least, most = self.stretch.extremes(b)
        if most == 0 or self._is_below(a, b):
            return _exactly(0)
        if least == most and a.low == a.high:
            whole = (a.low - a.low.terms.get((), 0) % least) * Fraction(1, least)
            if whole.denominator == 1:
                return _exactly(whole)
        low, high = NOTHING, a.high and a.high * Fraction(1, max(1, least))
        if least and most:
            low = self._at_least_zero((a.low - (most - 1)) * Fraction(1, most))
        if least and least != most:  # where both sides grow, it may come to rest
            first = floor(Fraction(self.stretch.extremes(a)[0], least))
            for each in dict.fromkeys([first, 1]):
                if low == NOTHING and self._is_below(_product(_exactly(each), b), a, gap=0):
                    low = Poly.of(each)
            if self._is_below(a, _product(_exactly(first + 1), b)):
                high = Poly.of(first)
        return Between(low, high)

    def _power(self, base: Between, exponent: Between) -> Between:
        """One of the two is a number, and the base is at least 2 if it is."""
        if base.low != base.high or not (c := base.low.constant) or c == 1:
            return reduce(_product, [base] * int(exponent.low.constant or 0), _exactly(1))
        c = int(c)
        least, most = self.stretch.extremes(exponent)
        largest = MAX_POWER_BITS // c.bit_length()

        def raised(poly: Poly | None, number: int | None) -> Poly | None:
            if (
                poly
                and poly.denominator == 1
                and poly.atoms == [SIZE]
                and len(poly.powers(SIZE)) == 2
            ):
                start, slope = [int(each.constant or 0) for each in poly.powers(SIZE)]
                if 0 <= start <= largest and 0 < slope * c.bit_length() <= 256:
                    return Poly.of(power(Num(c**slope), SIZE)) * int(c**start)
            return Poly.of(c**number) if number is not None and number <= largest else None

        return Between(
            raised(exponent.low, min(least, largest)) or NOTHING, raised(exponent.high, most)
        )

    def _logarithm(self, number: Between) -> Between:
        least, most = self.stretch.extremes(number)
        low = meaning(Operator.LOG, 2, least)
        if most is not None:
            return Between(Poly.of(low), Poly.of(meaning(Operator.LOG, 2, most)))
        # log2(I) <= l + log2(I / 2^l) <= l + 1 + I / 2^l
        return Between(Poly.of(low), number.high and number.high * Fraction(1, 2**low) + low + 1)


def _product(a: Between, b: Between) -> Between:
    if NOTHING in (a.high, b.high):
        return _exactly(0)
    return Between(a.low * b.low, a.high and b.high and a.high * b.high)
