"""The least affine times for calls that wait for each other, by a linear program over the samples."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import reduce
from math import ceil
from operator import or_
from typing import NamedTuple

import numpy as np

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
from pqr_kernel.nodes import abstract
from pqr_kernel.scopes import Scope

from ..cases import is_op
from ..polynomials import NOTHING, Poly
from ..rendering import render
from ..simplify import open_ranges, simplifier
from .pruning import pruned
from .samples import HUGE, LARGE, Rows, Samples, Values
from .simplex import Floats, minimum
from .waits import Needs, NoSchedule, Wait, at_arguments, least_time, waits_of

_LONGEST_START = 80
_MOST_TERMS, _MOST_UNKNOWNS, _MOST_ROWS = 14, 300, 400
_GRAIN = 12  # a multiple is a whole number of twelfths


class _Table(NamedTuple):
    """One wait, with a row for each point: `mine @ x[number] - theirs @ x[earlier] >= least`."""

    number: int
    earlier: int | None
    mine: Floats
    theirs: Floats
    least: Floats
    is_modest: Rows  # the others only test the solution, which must not lean on a largest size


def affine_times(needs: Needs, level: int) -> dict[int, Index]:
    """A time is affine, but no less than its start, which is what it would be with no wait at all."""
    waits = {n: waits_of(own, needs) for n, own in needs.items()}
    everywhere = [wait for own in waits.values() for wait in own]
    starts = {n: least_time(own, dict.fromkeys(needs, ZERO)) for n, own in needs.items()}
    starts = {n: start for n, start in starts.items() if start.size <= _LONGEST_START}
    terms, scopes = {}, {n: own[0].scope for n, own in needs.items()}
    for number, scope in scopes.items():
        waits[number] = [*_beyond_starts(number, waits[number], starts)]
        wanted = [ONE, *_terms(scope, everywhere, level), starts.get(number, ZERO)]
        terms[number] = _independent(list(dict.fromkeys(wanted)), waits[number], scope)
    tables = [_table(n, wait, terms, scopes[n]) for n, own in waits.items() for wait in own]
    slopes = _slopes(terms, tables)
    roundings: list[Callable[[float], Fraction]] = [_nearest, lambda x: Fraction(ceil(x - 0.04))]
    for rounded in roundings:
        multiples = {n: [Fraction(0), *map(rounded, own[1:])] for n, own in slopes.items()}
        if (constants := _constants(multiples, tables)) is not None:
            times = {n: _sum(terms[n], multiples[n], constants[n]) for n in needs}
            return {n: pruned(scopes[n], maximum(times[n], starts.get(n, ZERO))) for n in needs}
    raise NoSchedule


def _beyond_starts(number: int, waits: list[Wait], starts: Mapping[int, Index]) -> Iterator[Wait]:
    """What the affine part of a time must meet: not its own start, but those of the others."""
    later = [wait for wait in waits if wait.number is not None]
    yield from later if later and number in starts else waits
    for points, gap, less, earlier, arguments in later:
        if earlier is not None and earlier in starts:
            yield Wait(points, plus(at_arguments(starts[earlier], arguments), gap), less)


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


def _terms(scope: Scope, waits: list[Wait], level: int) -> list[Index]:
    """What a time in this scope may be a sum of multiples of."""
    depth = len(scope.limits)
    indices = [Free(each) for each in range(level, depth)]
    sizing = [*filter(None, scope.limits[level:]), *[a for w in waits for a in w.arguments[level:]]]
    sizes = reduce(or_, [each.free for each in sizing], 0)
    found: list[Index] = [*indices, *[Free(each) for each in range(level) if sizes >> each & 1]]
    found += [part for wait in waits for part in _parts(plus(wait.gap, wait.less))]
    for weight in [p for w in waits if w.number is not None for p in _parts(plus(w.gap, w.less))]:
        for i in indices if not weight.free >> depth else ():
            found.append(simplifier(scope).exact(over(Aggregate.SUM, i, abstract(weight, i))))
    before = [w.gap for w in waits if w.number is None and not w.gap.free >> level]
    found.append(pruned(scope, reduce(maximum, dict.fromkeys(before), ZERO)))
    return [each for each in found if not each.free >> depth and not open_ranges(each)]


def _matrix(points: Samples, terms: list[Index]) -> Floats:
    values = Values(points)
    return np.array([values[term] for term in terms], float).reshape(len(terms), points.count).T


def _is_modest(points: Samples, scope: Scope) -> Rows:
    sizes = [
        column for column, limit in zip(points.columns, scope.limits, strict=False) if not limit
    ]
    return np.asarray(reduce(np.maximum, sizes, np.zeros(points.count)) <= 3 * LARGE)


def _independent(terms: list[Index], waits: list[Wait], scope: Scope) -> list[Index]:
    """Without each that is a sum of multiples of those before it, wherever the call waits."""
    modest = [np.flatnonzero(_is_modest(wait.points, scope))[:_MOST_ROWS] for wait in waits]
    parts = [_matrix(w.points.where(rows), terms) for w, rows in zip(waits, modest, strict=True)]
    matrix = np.concatenate([np.zeros((0, len(terms))), *parts])
    matrix /= matrix.max(axis=1, keepdims=True)
    kept, basis = [ONE], list[Floats]()
    for term, column in zip(terms, matrix.T, strict=True):
        rest = column
        for other in 2 * basis:  # the second time takes off the rounding errors of the first
            rest = rest - (rest @ other) * other
        if np.linalg.norm(rest) > 1e-7 * np.linalg.norm(column):
            basis.append(rest / np.linalg.norm(rest))
            kept += [] if term is ONE else [term]
    return kept[:_MOST_TERMS]


def _table(number: int, wait: Wait, terms: Mapping[int, list[Index]], scope: Scope) -> _Table:
    mine = _matrix(wait.points, terms[number])
    theirs = _matrix(wait.earlier, [] if wait.number is None else terms[wait.number])
    least = (wait.points.values(wait.gap) - wait.points.values(wait.less)).astype(float)
    largest = np.abs(np.column_stack([mine, theirs, least])).max(axis=1)
    is_exact = largest < 2.0**44
    is_modest = _is_modest(wait.points, scope) & (largest <= 100 * HUGE)
    return _Table(
        number, wait.number, mine[is_exact], theirs[is_exact], least[is_exact], is_modest[is_exact]
    )


def _slopes(terms: Mapping[int, list[Index]], tables: list[_Table]) -> dict[int, list[float]]:
    """The multiples that make the times least on the whole, at the large sizes above all."""
    ends = np.cumsum([len(own) for own in terms.values()])
    places = {
        n: slice(end - len(own), end) for (n, own), end in zip(terms.items(), ends, strict=True)
    }
    if ends[-1] > _MOST_UNKNOWNS:
        raise NoSchedule
    costs, blocks = np.full(ends[-1], 1e-9), [np.zeros((0, ends[-1] + 1))]
    for number, earlier, mine, theirs, least, is_modest in tables:
        rows = np.flatnonzero(is_modest)[:_MOST_ROWS]
        scale = mine[rows].max(axis=1, initial=1)
        costs[places[number]] += (np.where(scale >= LARGE / 4, 1, 0.01) / scale) @ mine[rows]
        blocks.append(block := np.zeros((len(rows), ends[-1] + 1)))
        block[:, places[number]], block[:, -1] = mine[rows], least[rows]
        if earlier is not None:
            block[:, places[earlier]] -= theirs[rows]
    whole = np.concatenate(blocks)
    if (point := minimum(costs, whole[:, :-1], whole[:, -1])) is None:
        raise NoSchedule
    return {number: point[place].tolist() for number, place in places.items()}


def _nearest(slope: float) -> Fraction:
    fractions = (Fraction(round(slope * each), each) for each in (1, 2, 3, 4, 6))
    return next((each for each in fractions if abs(each - slope) < 0.04), Fraction(ceil(slope)))


def _constants(
    multiples: Mapping[int, list[Fraction]], tables: list[_Table]
) -> dict[int, Fraction] | None:
    """The least that do with these multiples: longest paths, if no cycle gains."""
    whole = {n: np.array([float(_GRAIN * each) for each in own]) for n, own in multiples.items()}
    gaps = []
    for number, earlier, mine, theirs, least, is_modest in tables:
        gap = (
            _GRAIN * least
            - mine @ whole[number]
            + (0 if earlier is None else theirs @ whole[earlier])
        )
        if is_modest.any() and gap.max() > gap[is_modest].max() + _GRAIN * LARGE:
            return None
        gaps += [(number, earlier, int(gap.max()))] if len(gap) else []
    found: dict[int | None, int] = {None: 0}
    for _ in range(len(multiples) + 2):
        before = dict(found)
        for number, earlier, most in gaps:
            if earlier in found:
                found[number] = max(found[earlier] + most, found.get(number, found[earlier] + most))
        if found == before:
            return {number: Fraction(found.get(number, 0), _GRAIN) for number in multiples}
    return None


def _sum(terms: list[Index], multiples: list[Fraction], constant: Fraction) -> Index:
    parts = [Poly.of(term) * each for term, each in zip(terms[1:], multiples[1:], strict=True)]
    return render(sum(parts, NOTHING) + constant)
