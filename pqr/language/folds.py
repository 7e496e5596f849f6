"""The elaboration of `fold`."""

from pqr_kernel.errors import LimitError
from pqr_kernel.indices import ONE, ZERO, Free, Index, minus, plus
from pqr_kernel.nodes import abstract, instantiate, substitute
from pqr_kernel.types import UNIT, Arrow, List, Tensor, Type

from . import core, surface
from .calls import Solver, Spine
from .context import Context
from .errors import STEP_HELP
from .functions import lifted, needs_a_hint
from .kinds import Kind, KindVariable
from .lengths import after_steps
from .metavariables import Equations, Place
from .shapes import ERROR, Binder, Inferred, Unknown, front, parts_of, rebuilt, skeleton

_STEP = "a fold's step"
_UNNAMED = "s'"  # the index of a step that names none
_MOST_REHEARSALS = 10  # within each other; each doubles the work


def fold(context: Context, expr: surface.Fold, place: Place) -> core.Expr:
    span, is_typed = expr.step.span, not needs_a_hint(expr.step)
    step = lifted(context, expr.step, span, place, _STEP, None) if is_typed else None
    initial, elements = context.infer(expr.initial, place), context.infer(expr.elements, place)
    list_ = context.list_shape(elements, "`fold`", place)
    step = step or _untyped_step(
        context, expr.step, initial.shape, list_ or List(ZERO, ERROR), place
    )
    layers, _ = front(context.metas.known(step.shape))
    if not list_:
        return core.Fold(expr.span, ERROR, step, "s", [], initial, elements)
    index = next((layer for layer in layers[1:2] if isinstance(layer, Binder)), None)
    name = index.name if index else "s"
    inner = place.under(name, list_.length, Kind.READ)
    solver, s = Solver(context.metas, inner, span), inner.scope.variable
    spine = Spine(solver, step.shape, inner, span)
    spine.force(span)
    if index:
        spine.at(s, span)
    spine.reach_argument()
    fold = core.Fold(expr.span, ERROR, step, name, spine.take_uses(), initial, elements)
    pair, returned = parts_of(spine.shape) if isinstance(spine.shape, Arrow) else (UNIT, UNIT)
    if not (isinstance(pair, Tensor) and len(pair.parts) == 2):
        if pair is not ERROR:
            context.refuse("a fold's step takes a pair, but this has type", step, place, STEP_HELP)
        return fold
    (accumulator, taken), known_errors = pair.parts, len(context.errors)
    element = _element(list_, s)
    swapped = skeleton(element) is skeleton(accumulator) is not skeleton(taken)
    help = STEP_HELP if swapped else ""
    solver.fit(element, taken, "an element of this list", elements.span, help)
    first = substitute(accumulator, {s: ZERO})
    solver.fit(initial.shape, first, "the fold's initial value", initial.span, help)
    accumulator, values = solver.solve(accumulator)
    last, returned = Solver(context.metas, inner, span), substitute(returned, values)
    help = help or f"step `{name}` must return the accumulator of step `{name}+1`"
    following = substitute(accumulator, {s: plus(s, ONE)})
    last.fit(returned, following, "what the fold's step returns", span, help)
    result, _ = last.solve(substitute(accumulator, {s: list_.length}))
    fold.shape = result if len(context.errors) == known_errors else ERROR
    return fold


def _element(list_: List, step: Free) -> Type:
    element: Type = instantiate(list_.element, minus(minus(list_.length, ONE), step))
    return element


def _untyped_step(
    context: Context, written: surface.Expr, initial: Type, list_: List, place: Place
) -> core.Expr:
    """It is given `forall s < length`, unless it has a `forall` of its own or needs none."""
    body = written.body if isinstance(written, surface.Lift) else written
    named = body if isinstance(body, surface.Forall) else None
    name, function = (named.name, named.body) if named else (_UNNAMED, body)
    while not named and name in place.names:
        name += "'"
    inner = place.under(name, list_.length, KindVariable())
    s = inner.scope.variable
    accumulator = _accumulator(context, function, initial, _element(list_, s), inner)
    hint: Type = Arrow(Tensor((accumulator, _element(list_, s))), accumulator, ZERO, ZERO)
    if named or hint.free & s.free:
        length = f"${s.level}"
        place = place._replace(names={**place.names, length: list_.length})
        limit = named and named.limit or surface.Name(length, written.span)
        written = surface.Forall(name, limit, named and named.condition, function, written.span)
        hint = Binder(name, False, list_.length, ZERO, ZERO, abstract(hint, s), None, Kind.READ)
    return lifted(context, written, written.span, place, _STEP, hint)


def _accumulator(
    context: Context, step: surface.Expr, initial: Type, element: Type, place: Place
) -> Type:
    """Its shape at the step that is the last index of `place`.

    The step is rehearsed with a variable for each length, to see how it changes them.
    """
    s, starts = place.scope.variable, dict[Free, Index]()

    def opened(shape: Type) -> Type:
        nonlocal place
        if type(shape) is Unknown and shape is not ERROR:
            return context.metas.unknown(Inferred)
        if isinstance(shape, List):
            place = place.under(f"$length{len(starts)}", None, Kind.READ)
            starts[length := place.scope.variable] = shape.length
            is_open = type(shape.element) is Unknown
            return List(length, opened(shape.element) if is_open else shape.element)
        return rebuilt(shape, opened) if isinstance(shape, Tensor) else shape

    before = opened(context.metas.known(initial))
    if not starts:
        return before
    if context.rehearsals == _MOST_REHEARSALS:
        raise LimitError(f"more than {_MOST_REHEARSALS} folds on lists are nested with no types")
    rehearsal = context.rehearsal()
    found = rehearsal.infer(step, place, Arrow(Tensor((before, element)), before, ZERO, ZERO))
    _, result = front(rehearsal.metas.known(found.shape))
    after, changes = result.codomain if isinstance(result, Arrow) else before, Equations()
    rehearsal.metas.fits(after, before, step.span, changes)
    following = {wanted: given for given, wanted, _ in changes}
    lengths = {
        length: after_steps(start, length, following.get(length, length), s)
        for length, start in starts.items()
    }
    return substitute(rehearsal.metas.known(before), lengths)
