"""The elaboration of a call."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import assert_never

from pqr_kernel.indices import ZERO
from pqr_kernel.types import Arrow, Bang, Circ, List, Type

from . import core, surface
from .annotations import PRELUDE
from .calls import Solver, Spine
from .context import Context
from .diagnostics import rejected
from .functions import called, is_plainly_a_circuit, needs_a_hint
from .metavariables import Place
from .shapes import ERROR, Inferred, front, has_form, parts_of
from .surface import Name


def call(context: Context, expr: surface.Call, place: Place) -> core.Expr:
    """The arguments come first, so that only one call at a time has indices to solve."""
    _refuse_indexing(context, expr, place)
    callee, written = expr.head, [use for use in expr.uses if isinstance(use, surface.Argument)]
    is_constant = isinstance(callee, Name) and callee.text[0].isupper()
    is_constant = is_constant or isinstance(callee, surface.When)
    head = None if needs_a_hint(callee) else _head(context, callee, place)
    values = [
        None if needs_a_hint(each.value) else context.infer(each.value, place) for each in written
    ]
    head = head or context.infer(callee, place, _taking(context, values))
    solver, earlier = Solver(context.metas, place, expr.span), len(context.metas.errors)
    spine, arguments = Spine(solver, head.shape, place, expr.span), _Arguments(context, solver)
    uses: list[core.Use] = []
    if is_constant and isinstance(head, core.Reference):
        spine.force(head.span)
    remaining = iter(values)
    for use in expr.uses:
        if isinstance(front(spine.shape)[1], Inferred):  # the arguments so far say what is left
            arguments.fit()
            spine.shape = context.metas.known(spine.shape)
        match use:
            case surface.Force():
                spine.force(use.span)
            case surface.At():
                if (index := context.index(use.given, place)) is None:
                    spine.shape = ERROR
                spine.at(index or ZERO, use.span)
            case surface.Argument():
                value = next(remaining)
                spine.reach_argument()
                uses += spine.take_uses()
                to_circuit = isinstance(spine.shape, Circ)
                if to_circuit or (isinstance(spine.shape, Arrow) and not use.circuit):
                    domain, spine.shape = parts_of(spine.shape)
                    uses.append(arguments.add(use, value, domain, to_circuit))
                else:
                    spine.refuse_argument(use, uses)
                    value = value or context.infer(use.value, place)
            case _:
                assert_never(use)
    arguments.fit()
    if isinstance(head, core.Reference) and head.definition.module == PRELUDE:
        for error in context.metas.errors[earlier:]:
            from .habits import for_a_gate_call

            help = for_a_gate_call(head.definition.name, error.message, len(written))
            error.help = help or error.help
    return core.Call(expr.span, solver.solve(spine.shape)[0], head, uses + spine.take_uses())


def _refuse_indexing(context: Context, expr: surface.Call, place: Place) -> None:
    """`f qs[i]` gives `f` two lists. If `i` is no variable, that is wrong whatever `f` is."""
    operands = [expr.head, *[use.value for use in expr.uses if isinstance(use, surface.Argument)]]
    for first, second in pairwise(operands):
        is_joined = isinstance(first, Name) and first.span.end == second.span.start
        names = _summands(second.heads) if is_joined and isinstance(second, surface.Cells) else ()
        if any(name in place.names and not context.is_defined(name) for name in names):
            span = first.span.to(second.span)
            help = f"lend it, as `&{span.text}`; a Nat is read by `entry @i table`"
            raise rejected("type", f"`{span.text}` is a place, so it needs an `&`", span, help)


def _summands(parts: Iterable[surface.Expr]) -> Iterator[str]:
    for part in parts:
        if isinstance(part, surface.Arithmetic):
            yield from _summands([part.left, part.right])
        elif isinstance(part, Name):
            yield part.text


def _head(context: Context, callee: surface.Expr, place: Place) -> core.Expr:
    if isinstance(callee, surface.When):
        return context.conditioned(callee)
    return context.name(callee, place) if isinstance(callee, Name) else context.infer(callee, place)


def _taking(context: Context, values: list[core.Expr | None]) -> Type:
    """A function of these arguments."""
    shape = context.metas.unknown(Inferred)
    for value in reversed(values):
        shape = Arrow(value.shape if value else context.metas.unknown(Inferred), shape, ZERO, ZERO)
    return shape


def _are_circuit_and_function(given: Type, wanted: Type) -> bool:
    return isinstance(front(given)[1], Circ) and isinstance(front(wanted)[1], Arrow)


class _Arguments:
    """An argument is fitted at once, unless the others may say more of what it is to be."""

    def __init__(self, context: Context, solver: Solver) -> None:
        self.context, self.solver = context, solver
        self.waiting: list[tuple[core.Argument, surface.Expr, core.Expr | None, Type]] = []

    def add(
        self, written: surface.Argument, value: core.Expr | None, domain: Type, to_circuit: bool
    ) -> core.Argument:
        later = core.Fitted(value or core.Tuple(written.span, ERROR, []), None)
        argument = core.Argument(written.span, later, to_circuit)
        if (
            value
            and is_plainly_a_circuit(written.value)
            and _are_circuit_and_function(value.shape, domain)
        ):
            wires, body = called(self.context, written.value, self.solver.place)
            function: surface.Expr = surface.Lambda(wires, None, body, written.span)
            if isinstance(domain, Bang):
                function = surface.Lift(function, written.span)
            self.waiting.append((argument, function, None, domain))
        elif value is None or has_form(domain, Inferred):
            self.waiting.append((argument, written.value, value, domain))
        else:
            argument.fitted = self.solver.fitted(value, domain, "this argument", written.span)
        return argument

    def fit(self) -> None:
        waiting, self.waiting = self.waiting, []
        for argument, written, value, domain in sorted(waiting, key=lambda w: self._turn(w[2])):
            value = value or self.context.infer(
                written, self.solver.place, self.solver.so_far(domain)
            )
            argument.fitted = self.solver.fitted(value, domain, "this argument", argument.span)

    def _turn(self, value: core.Expr | None) -> int:
        """Data, then functions, then empty lists, and last the functions that have no types."""
        if value is None:
            return 3
        shape = self.context.metas.known(value.shape)
        if isinstance(shape, List) and shape.length is ZERO:
            return 2
        return 1 if isinstance(front(shape)[1], Arrow | Circ) else 0
