"""What the core program shows of a nest of loops, before anything is derived."""

from collections.abc import Iterator

from pqr_kernel.indices import TIMES, ZERO, Free, Index, Num, Op, Operator
from pqr_kernel.nodes import substitute

from ..algebra.cases import is_op, subterms
from ..algebra.piecewise.turns import is_affine
from ..algebra.polynomials import power_of
from ..language import core

_DEEPEST, _DEEPEST_SEARCH = 5, 2  # loops in a nest that a timetable is sought for


def _statements(expr: core.Expr, level: int) -> Iterator[tuple[core.Lend | core.Loop, int]]:
    """Each with the number of index variables around it. Those within functions are left out."""
    if isinstance(expr, core.Lend | core.Loop):
        yield expr, level
    if isinstance(expr, core.Loop):
        yield from _statements(expr.step.body, level + 1)
    elif isinstance(expr, core.Block):
        for part in [*[binding.value for binding in expr.bindings], expr.body]:
            yield from _statements(part, level)
    elif isinstance(expr, core.If):
        yield from (*_statements(expr.then, level), *_statements(expr.otherwise, level))


def _indices(loop: core.Loop, level: int) -> Iterator[tuple[Index, range]]:
    """Its limits and the ends of its places, each with the levels of the loops around it."""
    for statement, depth in _statements(loop, level):
        if isinstance(statement, core.Loop):
            yield statement.limit, range(level, depth)
            continue
        ends = [
            end for place in statement.places for each in place.selectors for end in each if end
        ]
        yield from [(end, range(level, depth)) for end in ends]


def places_in_loops(expr: core.Expr) -> int:
    """Each costs some goals, all of which are as long as the depths that its loop starts from."""
    while isinstance(expr, core.Lift | core.Forall | core.Lambda | core.Result):
        expr = expr.fitted.value if isinstance(expr, core.Result) else expr.body
    lends = [each for each, depth in _statements(expr, 0) if depth and isinstance(each, core.Lend)]
    return sum(len(each.places) for each in lends)


def only_repeats(loop: core.Loop, level: int) -> bool:
    """Is it a row of other loops, whose places and limits are the same at each step?"""
    indices = [*_indices(loop, level)]
    is_nested = any(len(levels) > 1 for _, levels in indices)
    return is_nested and not any(index.free >> level & 1 for index, _ in indices)


def is_affine_nest(loop: core.Loop, level: int) -> bool:
    """Are its places and its limits affine in its indices, of which the first is at `level`?"""
    return all(
        len(levels) <= _DEEPEST and all(is_affine(index, Free(each)) for each in levels)
        for index, levels in _indices(loop, level)
    )


def is_strided_nest(loop: core.Loop, level: int) -> bool:
    """Does it go through a list by a stride or around a ring whose size is a variable?

    One that only repeats itself does not, nor does a tree: those are exact step by step.
    """
    indices = [*_indices(loop, level)]
    terms = [
        t for index, _ in indices for t in subterms(index) if isinstance(t, Op) and t.free >> level
    ]
    sized = [t for t in terms if not isinstance(t.left, Num) and not isinstance(t.right, Num)]
    return (
        any(is_op(term, TIMES, Operator.REMAINDER, Operator.QUOTIENT) for term in sized)
        and any(index.free >> level & 1 for index, _ in indices)
        and not any(map(power_of, terms))
        and all(len(levels) <= _DEEPEST_SEARCH for _, levels in indices)
    )


def _parts(loop: core.Loop) -> dict[str, int]:
    """Where each variable that it carries stands in the accumulator."""
    parts = loop.initial.parts if isinstance(loop.initial, core.Handed) else []
    return {part.name: at for at, part in enumerate(parts) if isinstance(part, core.Variable)}


def stretch_starts(loop: core.Loop, level: int) -> dict[int, list[Index]]:
    """For each part of the accumulator, the places that a step may start its stretch at.

    There are none where a stride is a literal: if those steps were apart, they would have a timetable.
    """
    parts, found = _parts(loop), dict[int, list[Index]]()
    for statement, depth in _statements(loop, level):
        for place in statement.places if isinstance(statement, core.Lend) else ():
            if place.root in parts:
                inner = {Free(each): ZERO for each in range(level + 1, depth)}
                start = substitute(place.selectors[0].start, inner) if place.selectors else ZERO
                if not start.free & Free(level).free or is_affine(start, Free(level)):
                    return {}
                found.setdefault(parts[place.root], []).append(start)
    return found


def written_invariants(loop: core.Loop) -> Iterator[tuple[int, core.Ascription]]:
    """The statements `&x :: A` that its body starts with, each with the part of the accumulator for `x`."""
    parts, body = _parts(loop), loop.step.body
    inner = body.body if isinstance(body, core.Block) else body
    for lend in (
        [binding.value for binding in inner.bindings] if isinstance(inner, core.Block) else ()
    ):
        if not (isinstance(lend, core.Lend) and isinstance(lend.calls, core.Block)):
            return
        for call in [binding.value for binding in lend.calls.bindings]:
            if not (isinstance(call, core.Restored) and isinstance(call.value, core.Ascription)):
                return
            if isinstance(place := call.value.fitted.value, core.Lent) and place.name in parts:
                yield parts[place.name], call.value
