"""The elaboration of `if`. Its condition is on indices, or on data if it mentions a Nat."""

from collections.abc import Callable, Collection

from pqr_kernel.indices import (
    ZERO,
    Comparison,
    Free,
    Index,
    Op,
    conditional,
    negation,
)
from pqr_kernel.nodes import substitute
from pqr_kernel.types import NAT, Type

from . import core, surface
from .calls import Solver
from .context import Context
from .diagnostics import rejected
from .errors import BRANCH_HELP
from .joins import Choose, Side, joined
from .lengths import collected
from .metavariables import Place
from .shapes import with_kinds
from .surface import Name


def branching(
    context: Context, expr: surface.If, place: Place, hint: Type | None = None
) -> core.If:
    condition = _condition(context, expr.condition, place)
    on_indices = None if isinstance(condition, core.Expr) else condition
    places = place.given(on_indices), place.given(on_indices and negation(on_indices))
    values, branches = list[core.Expr](), []
    for written, inner in zip((expr.then, expr.otherwise), places, strict=True):
        with context.locals.branch(surface.result_of(written).span, inner.scope) as branch:
            values.append(context.lending(written, inner, hint))
        branches.append(branch)
    context.locals.join(*branches)
    then, otherwise = [context.metas.known(value.shape) for value in values]
    length = _length_by(on_indices) if on_indices else lambda first, *_: first
    shape = with_kinds(joined(then, otherwise, length))
    for value, inner, branch in zip(values, places, branches, strict=True):
        solver = Solver(context.metas, inner, branch.span)
        solver.fit(value.shape, shape, "this branch", branch.span, BRANCH_HELP)
        solver.solve(shape)
    return core.If(expr.span, shape, condition, *values)


def _condition(context: Context, written: surface.Index, place: Place) -> Index | core.Expr:
    def number(index: surface.Index) -> core.Expr:
        return core.Number(index.span, NAT, context.read(index, place) or ZERO)

    def variable(name: Name) -> core.Expr:
        shape = context.metas.known(context.locals.visible[name.text].shape)
        value = core.Variable(name.span, shape, name.text)
        if context.metas.fits(shape, NAT, name.span, []):
            context.locals.use(name)
        else:
            problem = f"a condition compares indices and Nats, but `{name.text}` has type"
            help = "a bit controls a gate through `when`, as in `when PauliX (&m, &q)`"
            context.refuse(problem, value, place, help if value.shape.bundle else "")
        return value

    data = {n.text for n in surface.names_in(written) if context.locals.is_innermost(n.text, place)}
    if data:
        return _on_data(written, data, variable, number)
    return context.read(written, place) or core.Number(written.span, NAT, ZERO)


def _on_data(
    condition: surface.Index,
    variables: Collection[str],
    variable: Callable[[surface.Name], core.Expr],
    number: Callable[[surface.Index], core.Expr],
) -> core.Expr:
    """The condition as a Nat. Each part that mentions none of the `variables` is a `number`."""
    if not any(name.text in variables for name in surface.names_in(condition)):
        return number(condition)
    if isinstance(condition, surface.Name):
        return variable(condition)
    if not isinstance(condition, surface.IndexOp):
        message = "a Nat cannot stand in a range, or in an `if` between indices"
        raise rejected("type", message, condition.span, "work it out in a `let` before the `if`")
    symbol, left, right, span = condition
    operands = [_on_data(side, variables, variable, number) for side in (left, right)]
    return core.Arithmetic(span, NAT, symbol, *operands)


def _length_by(condition: Index) -> Choose:
    """The length after an `if`. Where the condition fixes a variable, one branch's may do for both."""

    def choose(then: Index, otherwise: Index, _: Side) -> Index:
        then, otherwise = collected(then), collected(otherwise)
        if (
            isinstance(condition, Op)
            and isinstance(condition.left, Free)
            and condition.symbol in (Comparison.EQUAL, Comparison.UNEQUAL)
        ):
            fixed = {condition.left: condition.right}
            if collected(substitute(then, fixed)) is collected(substitute(otherwise, fixed)):
                return otherwise if condition.symbol is Comparison.EQUAL else then
        return conditional(condition, then, otherwise)

    return choose
