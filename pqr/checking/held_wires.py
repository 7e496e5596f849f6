"""Help for a curried function whose written bounds forget the wires that it has been given.

QuRA accepts `Qubit -o[0,0] Qubit -o[2,1] ...`. The paper counts the first qubit on the first arrow.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple, assert_never

from pqr_certificates.counterexamples import counterexample
from pqr_certificates.printing import Printer
from pqr_certificates.schema import DefaultMetrics
from pqr_kernel.indices import ZERO, Index, plus
from pqr_kernel.metrics import count
from pqr_kernel.scopes import About, Goal, Relation, Scope, empty_scope

from ..algebra.simplify import simplifier
from ..derive.builder import Origin
from ..language import core, surface
from ..language.annotations import AnnotationResolver, Names, has_holes, index_of
from ..language.core import Definition
from ..language.diagnostics import Diagnostic, Rejected
from ..language.source import Span

_TOO_NARROW = "a function's wires count from the arrow that takes them"
_CAPTURE = "the `J` of `[I, J]` counts the wires that it holds from earlier arguments"


class Miscount(NamedTuple):
    """A bound or a capture count that is at odds with the wires of the arguments up to there."""

    about: About  # EFFECT or CAPTURE
    span: Span
    held: str
    written: str
    varies: bool  # with the sizes, which a call may have filled in
    metric: str
    is_bare: bool
    mended: str  # the whole annotation, or nothing if it cannot be written


def add_help_for_held_wires(
    diagnostic: Diagnostic, goal: Goal, origin: Origin, owner: Definition, bare: DefaultMetrics
) -> None:
    """Only if the goal that fails compares just what such an annotation gets wrong."""
    metric = goal.scope.metric
    is_false = diagnostic.code in ("false-bound", "type")
    if not (is_false and metric.wires and goal.about in (About.EFFECT, About.CAPTURE)):
        return
    sides = _shown(goal.scope, goal.left), _shown(goal.scope, goal.right)
    for definition, type_, scope in _types_in_question(owner, origin, goal.scope):
        miscounts: list[Miscount] = []
        with suppress(Rejected):  # an index that `let @` names is in no scope
            resolver = AnnotationResolver.of(definition, metric, bare)
            miscounts += _miscounts(type_, resolver, scope, _names_in(scope))
        if definition.remark:  # the wires of a type variable have no count that can be written
            miscounts = [each._replace(mended="") for each in miscounts]
        for each in miscounts:
            is_here = not origin.is_claim or each.span.is_within(origin.span)
            is_filled_in = each.varies and definition is not owner and each.written == sides[1]
            is_the_goal = (each.held, each.written) == sides or is_filled_in
            if each.about is goal.about and is_here and is_the_goal:
                _advise(diagnostic, origin, each, miscounts)
                if each.is_bare and each.written == "0" and metric.name == "width":
                    diagnostic.help += "; if the bounds count gates, pass `--metric gatecount`"
                return


def _advise(diagnostic: Diagnostic, origin: Origin, found: Miscount, all_: list[Miscount]) -> None:
    reason = _CAPTURE
    if found.about is About.EFFECT:
        reason = _TOO_NARROW + (", although QuRA accepts 0 there" if found.written == "0" else "")
    shortest = f"bound only the last arrow, as in `-o[{found.metric}: I]`"
    if not found.mended:
        diagnostic.help = f"{reason}: {shortest}"
        return
    diagnostic.help = f"{reason}: write `{found.mended}`, or {shortest}"
    if origin.span != found.span:  # the others may have no error of their own
        mended = {each.span: f"write {each.mended}" for each in all_ if each.mended}
        diagnostic.related = [*diagnostic.related, *mended.items()]


def _types_in_question(
    owner: Definition, origin: Origin, scope: Scope
) -> Iterator[tuple[Definition, surface.Type, Scope]]:
    """The written types that the failing term may have to fit."""
    outermost = empty_scope(scope.metric)
    if origin.subject == "this argument":
        for used in owner.uses:
            yield from ((used, *parameter) for parameter in _parameters(used, outermost))
        return
    for type_ in owner.ascribed:
        if type_.span.is_within(origin.span):
            yield owner, type_, scope
    if owner.signature and origin.subject != "this":
        yield owner, owner.signature, outermost


def _parameters(definition: Definition, scope: Scope) -> Iterator[tuple[surface.Type, Scope]]:
    """Their types, from the signature, or else from the lambdas that it starts with."""
    if definition.signature:
        for stage in surface.stages_of(definition.signature)[0]:
            if isinstance(stage, surface.ForallType):
                scope = scope.extend(stage.name)
            elif isinstance(stage, surface.ArrowType):
                yield stage.domain, scope
        return
    expr = definition.body
    while isinstance(expr, core.Lift | core.Forall | core.Lambda):
        if isinstance(expr, core.Forall):
            scope = scope.extend(expr.name)
        elif isinstance(expr, core.Lambda) and expr.domain:
            yield expr.domain.type, scope
        expr = expr.body


def _miscounts(
    type_: surface.Type,
    resolver: AnnotationResolver,
    scope: Scope,
    names: Names,
    held: Index = ZERO,
) -> Iterator[Miscount]:
    """`held` counts the wires of the arguments before this type."""
    match type_:
        case surface.ArrowType(_, domain, body):
            yield from _miscounts(domain, resolver, scope, names)
            argument = resolver.type_of(domain, names, len(scope.limits))
            given = plus(held, count(scope.metric, argument))
            if not has_holes(given):
                yield from _of_stage(type_, resolver, scope, names, held, given)
                yield from _miscounts(body, resolver, scope, names, given)
        case surface.ForallType(_, name, _, _, body):
            inner = scope.extend(name)
            names = {**names, name: inner.variable}
            yield from _of_stage(type_, resolver, inner, names, held, held)
            yield from _miscounts(body, resolver, inner, names, held)
        case surface.BangType(_, body):
            yield from _miscounts(body, resolver, scope, names)
        case surface.TupleType(parts):
            for part in parts:
                yield from _miscounts(part, resolver, scope, names)
        case surface.ListType(name, _, element):
            inner = scope.extend(name)
            yield from _miscounts(element, resolver, inner, {**names, name: inner.variable})
        case surface.CircType() | surface.WireType() | surface.PlainType() | surface.TypeVariable():
            pass
        case _:
            assert_never(type_)


def _of_stage(
    stage: surface.ArrowType | surface.ForallType,
    resolver: AnnotationResolver,
    scope: Scope,
    names: Names,
    before: Index,
    after: Index,
) -> Iterator[Miscount]:
    """`before` and `after` count the wires that are held without its argument, and with it."""
    bounds, level = stage.bounds, len(scope.limits)
    if bounds is None or not resolver.has_bound(bounds):
        return
    key = scope.metric.name if scope.metric.name in bounds.by_metric else ""
    written = bounds.by_metric[key]
    bound = index_of(written, names, level)
    captured = index_of(bounds.captured, names, level) if bounds.captured else ZERO
    is_narrow = isinstance(stage.body, surface.Stage) and _fails(
        Goal(scope, after, Relation.AT_MOST, bound, About.EFFECT)
    )
    enough = _shown(scope, after) if is_narrow else written.span.text
    mended = f"[{enough}, {_shown(scope, before)}]"
    if key:  # a named bound has no capture count, and may stand among others
        start, end = written.span.start - bounds.span.start, written.span.end - bounds.span.start
        mended = bounds.span.text[:start] + enough + bounds.span.text[end:]

    def miscount(about: About, held: Index, stated: Index) -> Miscount:
        sides = _shown(scope, held), _shown(scope, stated)
        return Miscount(
            about, bounds.span, *sides, bool(held.free), scope.metric.name, not key, mended
        )

    if is_narrow:
        yield miscount(About.EFFECT, after, bound)
    holds = Goal(scope, before, Relation.EQUAL, captured, About.CAPTURE)
    if not key and before is not ZERO and _fails(holds):
        yield miscount(About.CAPTURE, before, captured)


def _fails(goal: Goal) -> bool:
    return counterexample(goal) is not None


def _shown(scope: Scope, index: Index) -> str:
    return Printer(scope).index(simplifier(scope).exact(index))


def _names_in(scope: Scope) -> Names:
    if scope.outer is None:
        return {}
    return {**_names_in(scope.outer), **({scope.name: scope.variable} if scope.name else {})}
