"""The elaboration of `inverse`. That the circuit has one is a theorem of its own: see `REVERSIBILITY`."""

from itertools import takewhile

from pqr_kernel.errors import LimitError
from pqr_kernel.indices import ZERO, Free
from pqr_kernel.nodes import instantiate
from pqr_kernel.types import Arrow, Circ, List, Tensor, Type

from . import core, surface
from .calls import Solver, Spine
from .context import Context
from .diagnostics import Diagnostic
from .errors import Undetermined
from .functions import boxed, fresh, lifted, unlifted
from .kinds import Kind
from .metavariables import Place
from .shapes import ERROR, Binder, Inferred, front, has_form, parts_of
from .written import Writer

_MOST_REHEARSALS = 5  # within each other; each multiplies the work by up to five


def inverse(context: Context, expr: surface.Inverse, place: Place, hint: Type | None) -> core.Expr:
    context.definition.inverts, written = True, expr.circuit
    if isinstance(written, surface.Name | surface.Call | surface.When | surface.Inverse):
        levels = {f"${level}": Free(level) for level in range(len(place.kinds))}
        if general := _for_each_size(context, expr, place):
            return context.infer(general, place._replace(names={**place.names, **levels}))
    value = lifted(context, written, written.span, place, "`inverse`", _forwards(written, hint))
    if isinstance(front(context.metas.known(value.shape))[1], Circ):
        circuit = _as_a_circuit(context, value, place)
    else:
        circuit = boxed(context, value, written.span, place, inverted=True)
    context.nodes.append(circuit)
    return core.Inverse(expr.span, _turned(circuit.shape), circuit)


def _turned(shape: Type) -> Type:
    return Circ(ZERO, shape.outputs, shape.inputs) if isinstance(shape, Circ) else ERROR


def _forwards(function: surface.Expr, hint: Type | None) -> Type | None:
    """For a function with no type. Its body cannot show it a list, so it may take what it returns."""
    if not isinstance(hint, Arrow | Circ):
        return None
    returned, taken = parts_of(hint)
    if has_form(taken, Inferred):
        pattern = function.pattern if isinstance(function, surface.Lambda) else None
        wants_a_tuple = isinstance(pattern, surface.TuplePattern)
        may_fit = has_form(returned, List) and (isinstance(returned, Tensor) or not wants_a_tuple)
        return Arrow(returned, returned, ZERO, ZERO) if may_fit else None
    return Arrow(taken, returned, ZERO, ZERO)


def _for_each_size(context: Context, expr: surface.Inverse, place: Place) -> surface.Expr | None:
    """`inverse f` is `forall n. inverse (f @n)` if `f` still needs `n`, so that a call can give it."""
    if context.rehearsals >= _MOST_REHEARSALS:
        around = f"{_MOST_REHEARSALS} or more others, or folds on lists with no types"
        raise LimitError(f"an `inverse` is within {around}; give some of them a definition")
    whole, span = expr.circuit, expr.circuit.span
    head, uses = (whole.head, whole.uses) if isinstance(whole, surface.Call) else (whole, [])
    before, (binder, errors) = uses, _first_binder(context, whole, place)
    if errors:  # as in `map tgate`, where it comes before an argument
        before = list(takewhile(lambda use: not isinstance(use, surface.Argument), uses))
        binder, _ = _first_binder(context, surface.Call(head, before, span), place)
        is_open = (isinstance(e, Undetermined) and binder and e.name == binder.name for e in errors)
        binder = binder if any(is_open) else None
    if binder is None or not (binder.body.loose & 1 or binder.kind is Kind.READ):
        return None
    name, level = fresh(context, binder.name, place), len(place.kinds)
    writer = Writer([*[f"${outer}" for outer in range(level)], name], span)
    limit = writer.index(binder.limit) if binder.limit else None
    given = writer.index(instantiate(binder.condition, Free(level))) if binder.condition else None
    uses = [*before, surface.At(surface.Name(name, span), span), *uses[len(before) :]]
    sized = expr._replace(circuit=surface.Call(head, uses, span))
    return surface.Forall(name, limit, given, sized, expr.span)


def _first_binder(
    context: Context, expr: surface.Expr, place: Place
) -> tuple[Binder | None, list[Diagnostic]]:
    rehearsal = context.rehearsal()
    shape = unlifted(rehearsal.metas.known(rehearsal.infer(expr, place).shape))
    return shape if isinstance(shape, Binder) else None, rehearsal.errors


def _as_a_circuit(context: Context, value: core.Expr, place: Place) -> core.Expr:
    """With the forces and the ghosts that it waits for."""
    value, span = value.body if isinstance(value, core.Lift) else value, value.span
    spine = Spine(solver := Solver(context.metas, place, span), value.shape, place, span)
    spine.reach_argument()
    shape, uses = solver.solve(spine.shape)[0], spine.take_uses()
    if not uses:
        return value
    if isinstance(value, core.Call):
        return core.Call(span, shape, value.head, [*value.uses, *uses])
    return core.Call(span, shape, value, [*uses])
