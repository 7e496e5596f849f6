"""When each call in a nest of loops is done, as a function of the loops' indices.

A call that waits for no chain of its own repetitions gets its exact time. The others get the least
affine times at which each comes after what it waits for: a schedule, as in a polyhedral compiler.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from math import ceil
from typing import NamedTuple

from pqr_kernel.indices import (
    MAX,
    MINUS,
    ONE,
    PLUS,
    TIMES,
    ZERO,
    Aggregate,
    Free,
    If,
    Index,
    Num,
    Op,
    Range,
    maximum,
    over,
    plus,
)
from pqr_kernel.nodes import abstract, instantiate, substitute
from pqr_kernel.scopes import Scope

from ..cases import Unsolved, call_of, is_op, subterms, with_calls
from ..polynomials import NOTHING, Poly
from ..rendering import render
from ..simplify import open_ranges, simplifier
from .pruning import pruned
from .samples import HUGE, LARGE, Later, Samples, samples
from .simplex import Inequality, minimum

_LONGEST_TIME = 150
_MOST_TERMS, _MOST_UNKNOWNS = 14, 240


class NoSchedule(Exception):
    """The loops are not of a kind that has one."""


class Need(NamedTuple):
    """In `scope`, a time must be at least `least`, which may be in terms of other times."""

    scope: Scope
    least: Index


class _Wait(NamedTuple):
    """At `points`, a time is `gap` or more after that of the function `number` at `arguments`, or after 0."""

    points: Samples
    gap: Index
    number: int | None = None
    arguments: Sequence[Index] = ()


def timed(index: Index, times: Mapping[int, Index]) -> Index:
    """With these times for the functions of their numbers."""

    def time(number: int, arguments: list[Index]) -> Index | None:
        given = {Free(level): argument for level, argument in enumerate(arguments)}
        return substitute(times[number], given) if number in times else None

    return with_calls(index, time)


def schedule(needs: Mapping[int, list[Need]], level: int) -> dict[int, Index]:
    """A time for each number. The variables from `level` on are the loops' indices, and positions."""
    waits = {n: [w for need in own for w in _waits(need, needs)] for n, own in needs.items()}
    reached = {n: {w.number for w in own if w.number is not None} for n, own in waits.items()}
    for between in needs:
        for earlier in reached.values():
            earlier |= reached[between] if between in earlier else set()
    times: dict[int, Index] = {}
    for number in sorted(needs, key=lambda n: len(reached[n] | {n})):
        if number in times:
            continue
        cycle = [n for n in needs if n in reached[number] and number in reached[n]]
        known = {
            n: ZERO for n in needs if n not in cycle
        } | times  # the others are never waited for
        own = {
            n: [Need(s, timed(least, known)) for s, least in needs[n]] for n in cycle or [number]
        }
        exact = ZERO if cycle else reduce(maximum, [pruned(*need) for need in own[number]])
        times |= _affine(own, level) if cycle or exact.size > _LONGEST_TIME else {number: exact}
    return times


def _waits(need: Need, unknown: Mapping[int, object]) -> list[_Wait]:
    points, found = samples(*need), list[_Wait]()
    waiting: set[Index] = set()
    for term in subterms(need.least):
        is_time = isinstance(term, Later) and call_of(term)[0] in unknown
        if is_time or any(part in waiting for part in term.fields):
            waiting.add(term)

    def visit(term: Index, rows: list[int], gap: Index) -> None:
        if not rows:
            return
        if isinstance(term, Range) and term.symbol is Aggregate.MAX and not term.body.loose:
            term = If(term.limit, instantiate(term.body, ZERO), ZERO)
        if isinstance(term, If):
            holds = points.values(term.condition)
            visit(term.then, [row for row in rows if holds[row]], gap)
            visit(term.otherwise, [row for row in rows if not holds[row]], gap)
        elif isinstance(term, Op) and is_op(term, MAX):
            visit(term.left, rows, gap)
            visit(term.right, rows, gap)
        elif term not in waiting:
            found.append(_Wait(points.where(rows), plus(term, gap)))
        elif isinstance(term, Unsolved):
            found.append(_Wait(points.where(rows), gap, *call_of(term)))
        elif isinstance(term, Op) and is_op(term, PLUS) and not {term.left, term.right} <= waiting:
            first, second = sorted((term.left, term.right), key=lambda part: part not in waiting)
            visit(first, rows, plus(second, gap))
        else:
            raise NoSchedule

    visit(need.least, [*range(points.count)], ZERO)
    return found


def _parts(index: Index) -> Iterator[Index]:
    """What its value is a sum of multiples of, in one case or another."""
    if isinstance(index, If):
        yield from (*_parts(index.then), *_parts(index.otherwise))
    elif isinstance(index, Range) and not index.body.loose:
        yield from _parts(index.body)
    elif isinstance(index, Op) and (
        is_op(index, PLUS, MINUS, MAX) or is_op(index, TIMES) and isinstance(index.left, Num)
    ):
        yield from (*_parts(index.left), *_parts(index.right))
    elif not isinstance(index, Num):
        yield index


def _terms(scope: Scope, waits: list[_Wait], level: int) -> list[Index]:
    """What a time in this scope may be a sum of multiples of, besides 1."""
    depth = len(scope.limits)
    indices = [Free(each) for each in range(level, depth)]
    sizes = reduce(int.__or__, [limit.free for limit in scope.limits[level:] if limit], 0)
    for wait in waits:
        sizes |= reduce(int.__or__, [each.free for each in wait.arguments[level:]], 0)
    found: list[Index] = [*indices, *[Free(each) for each in range(level) if sizes >> each & 1]]
    found += [part for wait in waits for part in _parts(wait.gap)]
    for weight in [p for w in waits if w.number is not None for p in _parts(w.gap)]:
        for i in indices if not weight.free >> depth else ():
            total = over(Aggregate.SUM, i, abstract(weight, i))
            found.append(simplifier(scope).exact(total))
    starts = [w.gap for w in waits if w.number is None and not w.gap.free >> level]
    found.append(pruned(scope, reduce(maximum, dict.fromkeys(starts), ZERO)))
    return [
        each for each in dict.fromkeys(found) if not each.free >> depth and not open_ranges(each)
    ]


def _independent(terms: list[Index], points: Samples) -> list[Index]:
    """Without each that is a sum of multiples of 1 and those before it, at these points."""
    prime, kept, pivots = 2**61 - 1, list[Index](), list[tuple[int, list[int]]]()
    for term in [ONE, *terms]:
        column = [value % prime for value in points.values(term)]
        for row, pivot in pivots:
            column = [
                (a * pivot[row] - b * column[row]) % prime
                for a, b in zip(column, pivot, strict=True)
            ]
        if any(column) or term is ONE and not kept:
            pivots += (
                [(next(row for row, a in enumerate(column) if a), column)] if any(column) else []
            )
            kept.append(term)
    return kept[:_MOST_TERMS]


_Row = tuple[int, tuple[int, ...], int | None, tuple[int, ...], int]  # a wait at one point


def _affine(needs: Mapping[int, list[Need]], level: int) -> dict[int, Index]:
    waits = {n: [w for need in own for w in _waits(need, needs)] for n, own in needs.items()}
    everywhere = [wait for own in waits.values() for wait in own]
    terms = {
        n: _independent(_terms(own[0].scope, everywhere, level), samples(own[0].scope))
        for n, own in needs.items()
    }
    rows: dict[_Row, None] = {}
    for number, own in waits.items():
        for points, gap, earlier, arguments in own:
            before = Samples([*map(points.values, arguments)], points.count)
            theirs = _tuples(before, terms[earlier] if earlier is not None else [])
            cases = zip(_tuples(points, terms[number]), theirs, points.values(gap), strict=True)
            sizes = zip([0] * points.count, *points.columns, strict=True)
            for (mine, others, least), point in zip(cases, sizes, strict=True):
                if max(point) <= 3 * LARGE and max(least, *mine, *others) <= 100 * HUGE:
                    rows[number, mine, earlier, others, least] = None
    slopes = _slopes(terms, [*rows])
    for rounded in (_nearest, lambda slope: Fraction(ceil(slope - 0.04))):
        multiples = {n: [Fraction(0), *map(rounded, own[1:])] for n, own in slopes.items()}
        if (constants := _constants(multiples, [*rows])) is not None:
            return {
                n: render(
                    sum([Poly.of(t) * m for t, m in zip(terms[n], own, strict=True)], NOTHING)
                    + constants[n]
                )
                for n, own in multiples.items()
            }
    raise NoSchedule


def _tuples(points: Samples, terms: list[Index]) -> list[tuple[int, ...]]:
    return [*zip(*map(points.values, terms), strict=True)] if terms else [()] * points.count


def _nearest(slope: float) -> Fraction:
    fractions = (Fraction(round(slope * each), each) for each in (1, 2, 3, 4, 6))
    return next((each for each in fractions if abs(each - slope) < 0.04), Fraction(ceil(slope)))


def _slopes(terms: Mapping[int, list[Index]], rows: list[_Row]) -> dict[int, list[float]]:
    """The multiples that make the times least on the whole, at the large sizes above all."""
    first, costs = {}, list[float]()
    for number, own in terms.items():
        first[number] = len(costs)
        costs += [1e-6] * len(own)
    if len(costs) > _MOST_UNKNOWNS:
        raise NoSchedule
    for number, mine in {(number, mine) for number, mine, _, _, _ in rows}:
        weight = (1 if max(mine) >= LARGE // 4 else 0.01) / max(mine)
        for at, value in enumerate(mine, first[number]):
            costs[at] += weight * value
    inequalities: dict[tuple[tuple[int, float], ...], int] = {}
    for number, mine, earlier, others, least in rows:
        multiples = dict(enumerate(map(float, mine), first[number]))
        for at, value in enumerate(others, 0 if earlier is None else first[earlier]):
            multiples[at] = multiples.get(at, 0) - value
        key = tuple([pair for pair in multiples.items() if pair[1]])
        inequalities[key] = max(least, inequalities.get(key, least))
    if (point := minimum(costs, [Inequality(*each) for each in inequalities.items()])) is None:
        raise NoSchedule
    return {n: point[first[n] : first[n] + len(own)] for n, own in terms.items()}


def _constants(
    multiples: Mapping[int, list[Fraction]], rows: list[_Row]
) -> dict[int, Fraction] | None:
    """The least that do with these multiples: longest paths, if no cycle gains."""
    whole = {n: [int(12 * each) for each in own] for n, own in multiples.items()}
    gaps: dict[tuple[int, int | None], int] = {}
    for number, mine, earlier, others, least in rows:
        gap = 12 * least - sum(map(int.__mul__, mine, whole[number]))
        gap += 0 if earlier is None else sum(map(int.__mul__, others, whole[earlier]))
        gaps[number, earlier] = max(gap, gaps.get((number, earlier), gap))
    found: dict[int | None, int] = {None: 0}
    for _ in range(len(multiples) + 2):
        before = dict(found)
        for (number, earlier), gap in gaps.items():
            if earlier in found:
                found[number] = max(found[earlier] + gap, found.get(number, found[earlier] + gap))
        if found == before:
            return {number: Fraction(found.get(number, 0), 12) for number in multiples}
    return None
