"""The elaboration of `\\`, `forall`, `lift` and `box`."""

from collections.abc import Callable
from functools import partial

from pqr_kernel.indices import ZERO, Index
from pqr_kernel.nodes import abstract, instantiate
from pqr_kernel.types import UNIT, Arrow, Bang, Circ, Tensor, Type

from . import core, surface
from .blocks import bound
from .calls import Solver, Spine
from .context import Context, Untyped
from .kinds import Kind, KindVariable
from .metavariables import Place
from .patterns import ARGUMENT, flattened
from .shapes import ERROR, Binder, Inferred, parts_of, with_kinds
from .source import Span
from .surface import Name


def needs_a_hint(expr: surface.Expr) -> bool:
    """Is it, or does it hold, a function whose parameter has no type?"""
    if isinstance(expr, surface.Lambda):
        return expr.domain is None or needs_a_hint(expr.body)
    if isinstance(expr, surface.Lift | surface.Forall | surface.Block):
        return needs_a_hint(expr.body)
    if isinstance(expr, surface.Box):
        return needs_a_hint(expr.function)
    if isinstance(expr, surface.Inverse):
        return needs_a_hint(expr.circuit)
    if isinstance(expr, surface.If):
        return needs_a_hint(expr.then) or needs_a_hint(expr.otherwise)
    if isinstance(expr, surface.Cells):
        return any(map(needs_a_hint, expr.heads))
    return isinstance(expr, surface.Tuple) and any(map(needs_a_hint, expr.parts))


def is_plainly_a_circuit(expr: surface.Expr) -> bool:
    """A constant, a `when` or an `inverse`, perhaps with indices. None of these builds anything."""
    if isinstance(expr, surface.Call):
        return all(isinstance(u, surface.At) for u in expr.uses) and is_plainly_a_circuit(expr.head)
    is_constant = isinstance(expr, Name) and expr.text[0].isupper()
    return is_constant or isinstance(expr, surface.When | surface.Inverse)


def called(context: Context, circuit: surface.Expr, place: Place) -> tuple[Name, surface.Expr]:
    """A parameter and a body, for the function that stands for a circuit where one is wanted."""
    wires = Name(fresh(context, "wires", place), circuit.span)
    return wires, surface.call(circuit, [surface.Argument(wires, wires.span)], circuit.span)


def fresh(context: Context, name: str, place: Place) -> str:
    while name in place.names or context.is_defined(name):
        name += "'"
    return name


def unlifted(hint: Type | None) -> Type | None:
    while isinstance(hint, Bang):
        hint = hint.body
    return hint


def function(context: Context, expr: surface.Lambda, place: Place, hint: Type | None) -> core.Expr:
    pattern, written, body, span = expr
    wanted = unlifted(hint)
    taken, result = parts_of(wanted) if isinstance(wanted, Arrow | Circ) else (None, None)
    annotation = core.Annotation(written, place.names) if written else None
    unknowns, mark = list[Type](), context.locals.mark
    domain = (
        context.written(written, place) if written else _domain(context, pattern, taken, unknowns)
    )
    inner = partial(context.lending, body, hint=result)
    found = abstraction(context, pattern, annotation, domain, span, place, inner)
    context.locals.refuse_loans(mark)
    if written is None:
        context.untyped.append(Untyped(found, place, unknowns))
    return found


def _domain(
    context: Context, pattern: surface.Pattern, hint: Type | None, unknowns: list[Type]
) -> Type:
    """The hint. Where there is none, what the pattern shows, for the body to fill in."""
    if isinstance(pattern, surface.TuplePattern):
        if hint is None or isinstance(hint, Inferred):
            parts = [_domain(context, part, None, unknowns) for part in pattern.parts]
            return Tensor(tuple(parts)) if parts else UNIT
        if isinstance(hint, Tensor) and len(hint.parts) == len(pattern.parts):
            pairs = zip(pattern.parts, hint.parts, strict=True)
            return Tensor(tuple([_domain(context, *pair, unknowns) for pair in pairs]))
    if hint is None:
        unknowns.append(context.metas.unknown(Inferred))
    return unknowns[-1] if hint is None else with_kinds(hint)


def abstraction(
    context: Context,
    pattern: surface.Pattern,
    annotation: core.Annotation | None,
    domain: Type,
    span: Span,
    place: Place,
    body: Callable[[Place], core.Expr],
) -> core.Lambda:
    parameter = Name(ARGUMENT, pattern.span)
    flat = flattened(pattern, parameter, context.errors)
    if isinstance(pattern, Name):
        _, (parameter,), _, _ = flat.pop()
    context.locals.bind(parameter, domain, place)
    inner = bound(context, flat, span, place, body)
    context.locals.release(parameter)
    shape = Arrow(domain, inner.shape, ZERO, ZERO)
    return core.Lambda(span, shape, parameter, annotation, inner)


def forall(context: Context, expr: surface.Forall, place: Place, hint: Type | None) -> core.Expr:
    limit, wanted = expr.limit and context.index(expr.limit, place), unlifted(hint)
    place = place.under(expr.name, limit, KindVariable())
    condition = expr.condition and context.read(expr.condition, place, is_condition=True)
    if isinstance(wanted, Binder):
        wanted = instantiate(wanted.body, place.scope.variable)
    return generalised(context, expr, place, condition, wanted)


def generalised(
    context: Context, expr: surface.Forall, place: Place, condition: Index | None, hint: Type | None
) -> core.Expr:
    """The `forall`, whose index is the last of `place`."""
    with context.locals.enclosed("a duplicable `forall`") as enclosure:
        body = context.infer(expr.body, place.given(condition), hint)
        enclosure.makes = body.shape
    i, limit, known = place.scope.variable, place.scope.limit, context.metas.known(body.shape)
    inside = abstract(known, i), condition and abstract(condition, i)
    shape = Binder(expr.name, False, limit, ZERO, ZERO, *inside, place.kinds[-1])
    return core.Forall(expr.span, shape, expr.name, limit, condition, body)


def lifted(
    context: Context,
    expr: surface.Expr,
    span: Span,
    place: Place,
    what: str,
    hint: Type | None,
    always: bool = False,
) -> core.Expr:
    """A fold's step and a box's function are lifted only if they are not already."""
    with context.locals.enclosed(what) as enclosure:
        body = context.infer(expr, place, unlifted(hint))
    if isinstance(context.metas.known(body.shape), Bang) and not always:
        return body
    enclosure.makes = Bang(ZERO, body.shape)
    return core.Lift(span, enclosure.makes, body)


def box(context: Context, expr: surface.Box, place: Place, hint: Type | None) -> core.Expr:
    function = lifted(context, expr.function, expr.function.span, place, "`box`", hint)
    return boxed(context, function, expr.span, place, inverted=False)


def boxed(
    context: Context, function: core.Expr, whole: Span, place: Place, inverted: bool
) -> core.Expr:
    span = function.span
    spine = Spine(solver := Solver(context.metas, place, span), function.shape, place, span)
    spine.reach_argument()
    arrow, shape = spine.shape, ERROR
    if isinstance(arrow, Arrow) and arrow.domain.bundle and arrow.codomain.bundle:
        shape, _ = solver.solve(Circ(ZERO, arrow.domain, arrow.codomain))
    else:
        from . import hints

        who = "`inverse` needs a circuit, or" if inverted else "`box` needs"
        problem = f"{who} a function from wires to wires, but this has type"
        context.refuse(problem, function, place, hints.for_a_box(arrow, inverted))
    if isinstance(shape, Circ):  # evaluation makes wires of these lengths
        context.metas.passes(shape.inputs, place, Kind.READ, span)
    return core.Box(whole, shape, function, spine.take_uses())
