"""The elaboration of one call that is lent places, with what must hold of them.

`cnot &a &qs[i]` is `let (a, $place) = cnot a $place`, while `$place` is out of `qs`.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import combinations
from typing import NamedTuple

from pqr_kernel.extensions import shifted
from pqr_kernel.facts import same, within
from pqr_kernel.indices import ONE, ZERO, Comparison, Index, Num, maximum, minus, operate, plus
from pqr_kernel.nodes import instantiate
from pqr_kernel.scopes import About, Goals, at_most, holds
from pqr_kernel.types import List, Tensor

from . import core, surface
from .calls import Solver
from .context import Context
from .core import Binding, Pattern, Requirement, Selector
from .diagnostics import Diagnostic
from .lengths import collected
from .metavariables import Place
from .shapes import ERROR
from .source import Span
from .surface import Name

_COMES_BACK = (
    "each place comes back as it was lent; without `&`, the call's result is yours to name"
)
MISSING, OVERLAP = "does not exist", "overlap"


class LendingCall(NamedTuple):
    bindings: list[Binding]  # the call, and the taking apart of what it hands back
    places: list[core.Lent]
    roots: dict[str, core.Variable]
    requirements: list[Requirement]
    mentions: set[str]  # the variables that it uses and is not lent
    span: Span


def lent_to(expr: surface.Expr) -> list[surface.Lent]:
    """The places in the arguments of a call. An ascription is a call of the identity."""
    if isinstance(expr, surface.Ascription):
        return [expr.value] if isinstance(expr.value, surface.Lent) else []
    uses = expr.uses if isinstance(expr, surface.Call) else ()
    return [p for use in uses if isinstance(use, surface.Argument) for p in _places_in(use.value)]


def _places_in(expr: surface.Expr) -> Iterator[surface.Lent]:
    if isinstance(expr, surface.Lent):
        yield expr
    elif isinstance(expr, surface.Tuple | surface.Cells):
        parts = expr.parts if isinstance(expr, surface.Tuple) else [expr.tail, *expr.heads]
        for part in parts:
            yield from () if part is None else _places_in(part)


def lending_call(
    context: Context,
    expr: surface.Call | surface.Ascription,
    place: Place,
    ascription: Callable[[Context, surface.Ascription, Place], core.Expr],
) -> LendingCall:
    context.definition.lends, written = True, lent_to(expr)
    requirements: list[Requirement] = []
    places = [_place(context, each, place, requirements) for each in written]
    errors_before = len(context.errors)
    places = _apart(context, places, place, requirements)
    overlaps = slice(errors_before, len(context.errors))
    context.places |= {each.span.start: lent for each, lent in zip(written, places, strict=True)}
    context.definition.requirements += requirements
    before = len(context.locals.mentioned)
    call = (
        context.call(expr, place)
        if isinstance(expr, surface.Call)
        else ascription(context, expr, place)
    )
    context.nodes.append(call)
    if call.shape is ERROR and len(context.errors) > overlaps.stop:  # as where a `;` is missing
        del context.errors[overlaps]
    roots = {}
    for name in (each.root for each in written if each.root.text in context.locals.visible):
        if name.text not in roots:
            context.locals.lend(name)
            shape = context.locals.visible[name.text].shape
            roots[name.text] = core.Variable(name.span, shape, name.text)
    mentions = set(context.locals.mentioned[before:])
    bindings = _handed_back(context, call, place)
    sound = [each for each in places if each.shape is not ERROR]
    return LendingCall(bindings, sound, roots, requirements, mentions, expr.span)


def _text(lent: core.Lent | surface.Lent) -> str:
    return f"`{' '.join(lent.span.text[1:].split())}`"


def _place(
    context: Context, written: surface.Lent, place: Place, requirements: list[Requirement]
) -> core.Lent:
    """A selector after a slice counts from its start, so a slice can only come last."""
    root, span, scope = written.root, written.span, place.scope
    if root.text not in context.locals.visible:
        if context.name(root, place).shape is not ERROR:
            message = f"`{root.text}` is a definition, and only a variable can be lent"
            context.errors.append(Diagnostic("type", message, span))
        return core.Lent(span, ERROR, root.text, root.text, ())
    shape = context.metas.known(context.locals.visible[root.text].shape)
    selectors: list[Selector] = []
    for first, last in written.selectors:
        start, end = context.read(first, place), last and context.read(last, place)
        list_ = context.list_shape(core.Variable(span, shape, root.text), "`[...]`", place)
        if list_ is None or start is None or (last and end is None):
            return core.Lent(span, ERROR, root.text, root.text, ())
        start, end = collected(start), end and collected(end)
        goals = at_most(scope, end or plus(start, ONE), list_.length, About.SPLIT)
        goals += at_most(scope, start, end, About.SPLIT) if end else ()
        requirements += _requirements(goals, _text(written), span, MISSING)
        if end is None:
            shape = instantiate(list_.element, start)
        else:
            shape = List(collected(minus(end, start)), shifted(scope, list_.element, start))
        if selectors and selectors[-1].end is not None:
            offset = selectors.pop().start
            start, end = collected(plus(offset, start)), end and collected(plus(offset, end))
        selectors.append(Selector(start, end))
    key = root.text, tuple(selectors)
    name = context.place_names.setdefault(key, f"$place{len(context.place_names)}")
    return core.Lent(span, shape, name if selectors else root.text, *key)


def _requirements(goals: Goals, subject: str, span: Span, problem: str) -> list[Requirement]:
    return [Requirement(goal, subject, span, True, problem) for goal in goals]


def end_of(selector: Selector) -> Index:
    return selector.end or plus(selector.start, ONE)


def is_before(first: Selector, second: Selector) -> bool:
    """Is it plain from their terms that the first ends where the second starts, or earlier?"""
    end = end_of(first)
    if isinstance(end, Num) and isinstance(second.start, Num):
        return end.value <= second.start.value
    return collected(minus(end, second.start)) is ZERO


def _differ(first: Selector, second: Selector) -> Index:
    """The condition that they have no element in common."""
    if is_before(first, second) or is_before(second, first):
        return ONE
    if first.end is None and second.end is None:
        return operate(Comparison.UNEQUAL, first.start, second.start)
    empty = [same(each.start, each.end) for each in (first, second) if each.end]
    ordered = [within(end_of(first), second.start), within(end_of(second), first.start)]
    return reduce(maximum, [*ordered, *empty])


def _apart(
    context: Context, places: list[core.Lent], place: Place, requirements: list[Requirement]
) -> list[core.Lent]:
    """Require that no two overlap. One that does so at every size is an error here, and has no shape."""
    refused: set[core.Lent] = set()
    for first, second in combinations(places, 2):
        if first.root != second.root or ERROR in (first.shape, second.shape):
            continue
        levels = zip(first.selectors, second.selectors, strict=False)
        differences = [_differ(a, b) for a, b in levels if a != b]
        subject, span = f"{_text(first)} and {_text(second)}", first.span.to(second.span)
        if not differences:
            refused.add(second)
            is_same = first.selectors == second.selectors
            problem = "are the same place" if is_same else f"{OVERLAP}: one is within the other"
            context.errors.append(Diagnostic("overlap", f"{subject} {problem}", span))
        elif ONE not in differences:
            goals = holds(place.scope, reduce(maximum, differences))
            requirements += _requirements(goals, subject, span, OVERLAP)
    for each in refused:
        each.shape = ERROR
    return places


def _holds_a_place(value: core.Expr) -> bool:
    return isinstance(value, core.Lent) or any(map(_holds_a_place, _parts(value)))


def _parts(value: core.Expr) -> Sequence[core.Expr]:
    if isinstance(value, core.Cells):
        return [value.tail, *value.heads] if value.tail else value.heads
    return value.parts if isinstance(value, core.Tuple) else ()


def _handed_back(context: Context, call: core.Expr, place: Place) -> list[Binding]:
    """The call returns the arguments that hold places, as a tuple if there are several."""
    uses = call.uses if isinstance(call, core.Call) else ()
    given = [use.fitted.value for use in uses if isinstance(use, core.Argument)]
    given += [call.fitted.value] if isinstance(call, core.Ascription) else []
    if call.shape is ERROR or not (held := [*filter(_holds_a_place, given)]):
        return []
    shapes = Tensor(tuple([each.shape for each in held]))
    whole = held[0] if len(held) == 1 else core.Tuple(call.span, shapes, held)
    solver = Solver(context.metas, place, call.span)
    solver.fit(call.shape, whole.shape, "what this call hands back", call.span, _COMES_BACK)
    solver.solve(whole.shape)
    context.nodes.append(restored := core.Restored(call.span, whole.shape, call))
    return list(_taken_apart(context, whole, restored))


def _taken_apart(context: Context, like: core.Expr, value: core.Expr) -> Iterator[Binding]:
    """Name each part of the value for the place that stands there in `like`."""

    def name_for(part: core.Expr | None) -> Name:
        if isinstance(part, core.Lent):
            return Name(part.name, part.span)
        if part and not _holds_a_place(part) and not context.metas.known(part.shape).parameter:
            message = "this comes back with the places beside it, and then it is lost"
            help = "name it with `let`, and lend it too"
            context.errors.append(Diagnostic("never-used", message, part.span, help=help))
        return Name(f"$back{next(context.numbers)}", value.span)

    named: list[tuple[Name, core.Expr | None]] = []
    if isinstance(like, core.Cells):
        for head in reversed(like.heads):
            rest = like.tail if head is like.heads[0] else None
            named += [(name_for(rest), rest), (name_for(head), head)]
            yield Binding(Pattern.CONS, [name for name, _ in named[-2:]], value, value.span)
            value = core.Variable(value.span, like.shape, named[-2][0].text)
    else:
        named = [(name_for(part), part) for part in _parts(like) or [like]]
        pattern = Pattern.TUPLE if _parts(like) else Pattern.WHOLE
        yield Binding(pattern, [name for name, _ in named], value, value.span)
    for name, part in named:
        if part and _parts(part) and _holds_a_place(part):
            yield from _taken_apart(context, part, core.Variable(part.span, part.shape, name.text))
