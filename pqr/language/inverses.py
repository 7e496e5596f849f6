"""The elaboration of `inverse`. That the circuit has one is a theorem of its own: see `REVERSIBILITY`."""

from pqr_kernel.indices import ZERO, Free
from pqr_kernel.nodes import instantiate
from pqr_kernel.types import Arrow, Bang, Circ, Forall, List, Type

from . import core, surface
from .calls import Solver, Spine
from .context import Context
from .functions import boxed, lifted
from .metavariables import Place
from .shapes import ERROR, Inferred, front, has_form, parts_of
from .written import Writer

_MOST_REHEARSALS = 6  # within each other; each doubles the work


def inverse(context: Context, expr: surface.Inverse, place: Place, hint: Type | None) -> core.Expr:
    context.definition.inverts, written = True, expr.circuit
    if isinstance(written, surface.Name | surface.Call | surface.When | surface.Inverse):
        levels = {f"${level}": Free(level) for level in range(len(place.kinds))}
        if general := _for_each_size(context, expr, place):
            return context.infer(general, place._replace(names={**place.names, **levels}))
    value = lifted(context, written, written.span, place, "`inverse`", _forwards(hint))
    if isinstance(front(context.metas.known(value.shape))[1], Circ):
        circuit = _as_a_circuit(context, value, place)
    else:
        circuit = boxed(context, value, written.span, place, "`inverse` needs a circuit, or")
    context.nodes.append(circuit)
    return core.Inverse(expr.span, _turned(circuit.shape), circuit)


def _turned(shape: Type) -> Type:
    return Circ(ZERO, shape.outputs, shape.inputs) if isinstance(shape, Circ) else ERROR


def _forwards(hint: Type | None) -> Type | None:
    """For a function with no type. Its body cannot show it a list, so it may take what it returns."""
    if not isinstance(hint, Arrow | Circ):
        return None
    returned, taken = parts_of(hint)
    if has_form(taken, Inferred):
        return Arrow(returned, returned, ZERO, ZERO) if has_form(returned, List) else None
    return Arrow(taken, returned, ZERO, ZERO)


def _for_each_size(context: Context, expr: surface.Inverse, place: Place) -> surface.Expr | None:
    """`inverse f` is `forall n. inverse (f @n)` if `n` is in a length, which a call can then solve."""
    if context.rehearsals >= _MOST_REHEARSALS:
        return None
    rehearsal, span = context.rehearsal(), expr.circuit.span
    binder = rehearsal.metas.known(rehearsal.infer(expr.circuit, place).shape)
    while isinstance(binder, Bang):
        binder = binder.body
    if not (isinstance(binder, Forall) and binder.body.loose & 1) or rehearsal.errors:
        return None
    name, level = binder.name, len(place.kinds)
    while name in place.names or context.is_defined(name):
        name += "'"
    writer = Writer([*[f"${outer}" for outer in range(level)], name], span)
    limit = writer.index(binder.limit) if binder.limit else None
    condition = (
        writer.index(instantiate(binder.condition, Free(level))) if binder.condition else None
    )
    call = expr.circuit if isinstance(expr.circuit, surface.Call) else None
    uses = [*(call.uses if call else ()), surface.At(surface.Name(name, span), span)]
    sized = expr._replace(circuit=surface.Call(call.head if call else expr.circuit, uses, span))
    return surface.Forall(name, limit, condition, sized, expr.span)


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
