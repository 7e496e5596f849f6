"""Guess bounds for the functions that a recursion defines. Whoever uses a guess must prove it.

Each function is evaluated at small sizes. A candidate is offered only if, at those, it is at least
what its equation gives from the candidates at smaller sizes, as the induction will need.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from itertools import islice, product
from random import Random
from typing import NamedTuple

from pqr_certificates.counterexamples import is_allowed
from pqr_certificates.interpreter import Exact, TooCostly, value_at
from pqr_kernel.errors import LimitError
from pqr_kernel.indices import (
    MAX,
    ONE,
    TWO,
    ZERO,
    Aggregate,
    Comparison,
    Free,
    Index,
    Num,
    Range,
    combine,
    conditional,
    maximum,
    minus,
    operate,
    over,
    plus,
    power,
    times,
)
from pqr_kernel.nodes import abstract, substitute
from pqr_kernel.scopes import Scope

from .cases import Unsolved, call_of, has_unsolved, replaced, subterms, without_ifs
from .interpolation import SIZE, Point, fitted, log2
from .polynomials import TooLarge
from .simplify import open_ranges, simplifier

_SIZES = [*range(20), 23, 27, 31, 32, 33, 47, 64, 65]
# For a precondition that allows few of those.
_LARGER_SIZES = [*range(66, 140), 256, 257, 512, 1024]
_BASE_CASES = 3  # the smallest sizes, which need not follow the pattern
_MOST_VALUES, _FEW_VALUES = 30_000, 300
_LONG = 8  # parts of a loose candidate, which count against it as a factor of 1.4 does
_LONGEST = 120
_LONGEST_RANGE, _SAMPLES = 1024, 12
_TOO_MUCH = (TooCostly, LimitError, TooLarge, RecursionError)

Valuation = Callable[[int, Point], int]  # of the function with that number


class Equation(NamedTuple):
    """A function of the variables of `scope`, of which the first is the one that falls."""

    scope: Scope
    value: Index  # with `unsolved` in it
    written: Index | None  # a bound that is claimed of it


class _Step(Exact):
    """One equation, at one point. A call that is on no smaller size is an error, and counts 0 here."""

    def __init__(self, point: Point, smaller: Valuation) -> None:
        super().__init__(point)
        self.smaller = smaller

    def value(self, index: Index, positions: tuple[int, ...] = ()) -> int:
        if not isinstance(index, Unsolved):
            return super().value(index, positions)
        number, arguments = call_of(index)
        point = tuple([self.value(argument, positions) for argument in arguments])
        return self.smaller(number, point) if point and point[0] < self.point[0] else 0

    def maximum_over(self, index: Range, positions: tuple[int, ...]) -> int:
        """A long range, such as the positions of a list of 2^n, is only sampled, at its ends too."""
        limit = self.value(index.limit, positions)
        if limit <= _LONGEST_RANGE:
            return super().maximum_over(index, positions)
        self.spend(_SAMPLES)
        places = [(limit - 1) * share // _SAMPLES for share in range(_SAMPLES + 1)]
        return max([self.value(index.body, (place, *positions)) for place in places])


class Guesser:
    def __init__(self, equations: dict[int, Equation], most_values: int = _MOST_VALUES) -> None:
        self.equations, self.most_values = equations, most_values
        self.chosen: dict[int, Index] = {}
        self._tried: set[tuple[int, Index]] = set()
        self._least: dict[tuple[int, Point], int] = {}

    def choose(self, number: int) -> Index | None:
        """A bound that has not been tried for this function, if one is left."""
        with suppress(*_TOO_MUCH):
            for candidate in self._candidates(number):
                if (number, candidate) not in self._tried:
                    self._tried.add((number, candidate))
                    self.chosen[number] = candidate
                    return candidate
        return None

    def _candidates(self, number: int) -> Iterator[Index]:
        """The written one, those that are exact, and then the closest; among like ones the shortest."""
        scope, value, written = self.equations[number]
        if not has_unsolved(value):
            yield from (simplifier(scope).exact(value), value)
            return
        lines = _lines(scope, value)
        points = sorted(point for line in lines for point in line)
        if not points:  # the precondition allows no small size
            yield from [written] if written else []
            return
        ceiling = written if written and self._is_inductive(number, written, points) else None
        yield from [ceiling] if ceiling else []
        some = [point for line in lines[:8] for point in line[_BASE_CASES:][::-5]] or points

        def rank(candidate: Index) -> tuple[int, int]:
            """0 if it is exact, and one more for each factor of about 1.4; then its size."""
            values = [(value_at(candidate, p) + 1, self._least_value(number, p) + 1) for p in some]
            ratio = max([Fraction(*pair) for pair in values], default=1)
            looseness = int(ratio**2).bit_length() + candidate.size // _LONG
            return looseness if ratio > 1 else 0, candidate.size

        def is_good(candidate: Index) -> bool:
            with suppress(*_TOO_MUCH):
                is_within = not ceiling or all(
                    value_at(candidate, p) <= value_at(ceiling, p) for p in some
                )
                return is_within and self._is_inductive(number, candidate, [*some, *points])
            return False

        ranks: dict[Index, tuple[int, int]] = {}
        close, looser = self._close(number, lines), self._looser(number, points[0], some)
        for stage, is_last in ((close, False), (looser, True)):
            for each in filter(_is_presentable, stage):
                with suppress(*_TOO_MUCH):
                    ranks[each] = rank(each)
            ranked = [
                each
                for each in sorted(ranks, key=ranks.__getitem__)
                if is_last or not ranks[each][0]
            ]
            good = map(simplifier(scope).exact, filter(is_good, ranked))
            yield from islice(good, None if is_last else 2)

    def _least_value(self, number: int, point: Point) -> int:
        if (number, point) not in self._least:
            self.most_values -= 1
            if self.most_values < 0:
                raise TooCostly
            value = _Step(point, self._least_value).value(self.equations[number].value)
            self._least[number, point] = value
        return self._least[number, point]

    def _is_inductive(self, number: int, candidate: Index, points: Sequence[Point]) -> bool:
        bounds = self.chosen | {number: candidate}

        def smaller(other: int, point: Point) -> int:
            return (
                value_at(bounds[other], point)
                if other in bounds
                else self._least_value(other, point)
            )

        value = self.equations[number].value
        return all(
            _Step(point, smaller).value(value) <= value_at(candidate, point) for point in points
        )

    def _with_calls(self, number: int, own: Index) -> Index:
        """Its equation, with `own` for itself, and for each other function its guess or 0."""
        value, bounds = self.equations[number].value, self.chosen | {number: own}
        arguments = {term.right for term in subterms(value) if isinstance(term, Unsolved)}
        calls = [t for t in subterms(value) if isinstance(t, Unsolved) and t not in arguments]
        done: dict[Index, Index] = {}
        for call in calls:
            other, given = call_of(call)
            at = {Free(level): replaced(each, done) for level, each in enumerate(given)}
            done[call] = ZERO if call.loose else substitute(bounds.get(other, ZERO), at)
        return replaced(value, done)

    def _base(self, number: int, size: int) -> Index:
        return substitute(self._with_calls(number, ZERO), {SIZE: Num(size)})

    def _close(self, number: int, lines: list[list[Point]]) -> Iterator[Index]:
        """Those that may be exact, at least from some size."""
        scope, value, _ = self.equations[number]
        arithmetic = simplifier(scope)
        yield from [
            each.written for each in self.equations.values() if each.written and each.scope is scope
        ]
        yield from [
            bound for other, bound in self.chosen.items() if self.equations[other].scope is scope
        ]
        unrolled: Index = ZERO
        for _ in range(2):
            unrolled = arithmetic.loose(without_ifs(self._with_calls(number, unrolled), -1))
            yield unrolled
        k, smallest = Free(len(scope.limits)), min(line[0][0] for line in lines)
        base = arithmetic.exact(self._base(number, smallest))
        local = substitute(self._with_calls(number, ZERO), {SIZE: plus(k, Num(smallest + 1))})
        total = over(Aggregate.SUM, minus(SIZE, Num(smallest)), abstract(local, k))
        total = arithmetic.exact(plus(total, base))
        yield total
        others = [Free(level) for level in range(1, len(scope.limits)) if value.free >> level & 1]
        fits = []
        with suppress(*_TOO_MUCH):
            values = [
                {p: self._least_value(number, p) for p in line[_BASE_CASES:]} for line in lines
            ]
            values = [line for line in values if len(line) > 12]
            large = [
                line for line in values if all(next(iter(line))[each.level] > 9 for each in others)
            ]
            fits = [fit for fit in (fitted(large, others), fitted(values[:1], ())) if fit]
            fits = [*map(arithmetic.exact, fits)]
        with suppress(*_TOO_MUCH):
            yield from self._by_doubling(number, lines[0][0])
        for fit in [*fits, combine(MAX, fits)] if fits else ():
            yield from (fit, maximum(fit, base))
            yield conditional(operate(Comparison.EQUAL, SIZE, Num(smallest)), base, fit)

    def _by_doubling(self, number: int, point: Point) -> list[Index]:
        """For a recursion that halves: fit the sizes 2^j in j, and round other sizes up to those."""
        brief = Guesser(self.equations, _FEW_VALUES)
        values = {
            (j, *point[1:]): brief._least_value(number, (2**j, *point[1:])) for j in range(3, 18)
        }
        fit = fitted([values], ())
        return [substitute(fit, {SIZE: log2(SIZE)})] if fit else []

    def _looser(self, number: int, first: Point, points: Sequence[Point]) -> Iterator[Index]:
        """A multiple of a rate of growth, times 1 or what a call costs by itself."""
        scope, value, _ = self.equations[number]
        arithmetic, k = simplifier(scope), Free(len(scope.limits))
        start = arithmetic.loose(self._base(number, first[0]))
        own = abstract(substitute(without_ifs(self._with_calls(number, ZERO), -1), {SIZE: k}), k)
        others = [Free(level) for level in range(1, k.level) if value.free >> level & 1]
        units = [
            ONE,
            arithmetic.loose(over(Aggregate.MAX, plus(SIZE, ONE), own)),
            reduce(plus, others, ONE),
        ]
        for unit, rate in product(dict.fromkeys(units), _rates()):
            shape = times(rate, unit)
            with suppress(*_TOO_MUCH):
                sizes = [
                    (self._least_value(number, p) - value_at(start, p), value_at(shape, p))
                    for p in points
                ]
                least = max([1, *[-(-needed // size) for needed, size in sizes if size]])
                for multiple in map(Num, (least, least + 1, 2 * least)) if least < 100 else ():
                    yield from (times(multiple, shape), plus(times(multiple, shape), start))
                    yield plus(times(multiple, minus(shape, unit)), start)


def _is_presentable(index: Index) -> bool:
    return index.size <= _LONGEST and not open_ranges(index) and not has_unsolved(index)


def _rates() -> list[Index]:
    n, log, after = SIZE, log2(SIZE), plus(SIZE, ONE)
    slow = [
        ONE,
        log,
        log2(after),
        times(log, log),
        n,
        after,
        times(n, log),
        times(after, log2(after)),
    ]
    middling = [times(n, times(log, log)), *[power(Num(base), log) for base in (2, 3, 4, 7, 8)]]
    polynomial = [power(n, Num(degree)) for degree in (2, 3, 4)]
    fast = [power(Num(base), n) for base in (2, 3, 4, 5, 8, 16)]
    return [
        *slow,
        *middling,
        *polynomial,
        *fast,
        times(after, power(TWO, n)),
        power(TWO, times(n, n)),
    ]


def _lines(scope: Scope, value: Index) -> list[list[Point]]:
    """Rows of points on which only the size varies: where the other variables are small, and large."""
    count, random = len(scope.limits) - 1, Random(0)
    mask = reduce(
        int.__or__, [each.free for each in (value, *scope.conditions, *filter(None, scope.limits))]
    )
    used = [bool(mask >> level & 1 or scope.limits[level]) for level in range(1, count + 1)]
    rows = [[n] * count for n in (0, 1, 2)] + [
        [random.randrange(6) for _ in used] for _ in range(2)
    ]
    wanted = (sum(used) + 1) * (sum(used) + 2) // 2 + 2  # enough for a quadratic
    rows += [[random.randrange(70, 100) for _ in used] for _ in range(min(wanted, 17))]
    rows += [
        [random.randrange(10, 16) for _ in used]
        for _ in range(min(wanted, 17) if scope.conditions or any(scope.limits) else 0)
    ]
    lines = []
    for row in dict.fromkeys(
        tuple([n * is_used for n, is_used in zip(row, used, strict=True)]) for row in rows
    ):
        points = ((size, *row) for size in (*_SIZES, *_LARGER_SIZES))
        if line := list(islice((p for p in points if is_allowed(scope, p)), len(_SIZES))):
            lines.append(line)
    return lines
