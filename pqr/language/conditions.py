"""The condition of an `if`: one on indices, or one on data if it mentions a Nat."""

from collections.abc import Callable, Collection, Iterator
from typing import assert_never

from pqr_kernel.indices import Comparison, Index, Op, conditional
from pqr_kernel.nodes import Free, substitute
from pqr_kernel.types import NAT

from . import core, surface
from .diagnostics import rejected
from .joins import Choose, Side
from .lengths import collected


def names_in(index: surface.Index, bound: Collection[str] = ()) -> Iterator[surface.Name]:
    """Those that no range within it binds."""
    match index:
        case surface.Name():
            yield from [] if index.text in bound else [index]
        case surface.Literal():
            pass
        case surface.IndexOp(_, left, right):
            yield from (*names_in(left, bound), *names_in(right, bound))
        case surface.IndexRange(_, name, limit, body):
            yield from (*names_in(limit, bound), *names_in(body, {*bound, name}))
        case surface.IndexIf(condition, then, otherwise):
            for part in (condition, then, otherwise):
                yield from names_in(part, bound)
        case _:
            assert_never(index)


def on_data(
    condition: surface.Index,
    variables: Collection[str],
    variable: Callable[[surface.Name], core.Expr],
    number: Callable[[surface.Index], core.Expr],
) -> core.Expr:
    """The condition as a Nat. Each part that mentions none of the `variables` is a `number`."""
    if not any(name.text in variables for name in names_in(condition)):
        return number(condition)
    if isinstance(condition, surface.Name):
        return variable(condition)
    if not isinstance(condition, surface.IndexOp):
        message = "a Nat cannot stand in a range, or in an `if` between indices"
        raise rejected("type", message, condition.span, "work it out in a `let` before the `if`")
    symbol, left, right, span = condition
    operands = [on_data(side, variables, variable, number) for side in (left, right)]
    return core.Arithmetic(span, NAT, symbol, *operands)


def length_by(condition: Index) -> Choose:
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
