"""The elaboration of `:`, `split` and `++`."""

from pqr_kernel.extensions import shifted
from pqr_kernel.indices import ZERO, Num, minus, plus
from pqr_kernel.nodes import instantiate
from pqr_kernel.scopes import About, at_most
from pqr_kernel.types import List, Tensor, Type

from . import core, surface
from .calls import Solver
from .context import Context
from .lengths import collected
from .metavariables import Place
from .shapes import ERROR, with_kinds


def cells(context: Context, expr: surface.Cells, place: Place, hint: Type | None) -> core.Expr:
    tail = expr.tail and context.infer(expr.tail, place)
    each = hint.element if isinstance(hint, List) and not hint.element.loose else None
    heads = [context.infer(head, place, each) for head in expr.heads]
    list_ = context.metas.known(tail.shape) if tail else List(ZERO, context.metas.unknown())
    if not isinstance(list_, List):
        problem = "`xs : x` adds to a list on its left, but this has type"
        context.refuse(problem, tail or heads[0], place, "the list comes first, then the element")
        return core.Cells(expr.span, ERROR, tail, heads)
    solver, length = Solver(context.metas, place, expr.span), collected(list_.length)
    begins = bool(heads) and length is ZERO and not list_.element.loose
    # Its kinds are its own, so that an element that reads an index does not make another do so.
    element = with_kinds(context.metas.known(heads[0].shape) if begins else list_.element)
    for offset, head in enumerate(heads):
        position = plus(length, Num(offset))
        solver.fit(head.shape, instantiate(element, position), "this element", head.span)
    if tail and not context.metas.fits(list_.element, element, tail.span, []):
        wanted = instantiate(list_.element, length)
        solver.fit(heads[0].shape, wanted, "this element", heads[0].span)
    shape = List(collected(plus(length, Num(len(heads)))), element)
    solver.solve(shape, certain=False)  # a written type may let the lengths differ by position
    return core.Cells(expr.span, shape, tail, heads)


def split(context: Context, expr: surface.Split, place: Place) -> core.Expr:
    position, value = context.read(expr.position, place), context.infer(expr.value, place)
    if not (whole := context.list_shape(value, "`split`", place)) or position is None:
        return core.Split(expr.span, ERROR, ZERO, value)
    within = at_most(place.scope, position, whole.length, About.SPLIT)
    context.metas.require(within, "this `split`", expr.span)
    left = collected(minus(whole.length, position))
    rest = List(left, shifted(place.scope, whole.element, position))
    return core.Split(expr.span, Tensor((List(position, whole.element), rest)), position, value)


def append(context: Context, expr: surface.Append, place: Place) -> core.Expr:
    values = context.infer(expr.first, place), context.infer(expr.second, place)
    first, second = [context.list_shape(value, "`++`", place) for value in values]
    if not (first and second):
        return core.Append(expr.span, ERROR, *values)
    element = with_kinds(second.element if first.length is ZERO else first.element)
    solver = Solver(context.metas, place, expr.span)
    for list_, start, value in ((first, ZERO, values[0]), (second, first.length, values[1])):
        wanted = List(list_.length, shifted(place.scope, element, start))
        solver.fit(list_, wanted, "this list", value.span)
    shape = List(collected(plus(first.length, second.length)), element)
    solver.solve(shape, certain=False)  # a written type may let the lengths differ by position
    return core.Append(expr.span, shape, *values)
