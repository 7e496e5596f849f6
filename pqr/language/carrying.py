"""A lent variable is bound again to what comes back, so what lends an outer one hands it out.

`(hadamard &q; meas a)` is `let ($result, q) = (let q = hadamard q in (meas a, q)) in $result`.
"""

from collections.abc import Sequence
from dataclasses import replace

from pqr_kernel.types import UNIT, Tensor, Type

from . import core
from .core import Binding, Pattern
from .source import Span
from .surface import Name

RESULT = "$result"


def unit(span: Span) -> core.Expr:
    return core.Tuple(span, UNIT, [])


def handing(result: core.Expr, carried: Sequence[core.Variable]) -> core.Expr:
    parts = [result, *carried]
    return core.Handed(result.span, _shape(result, carried), parts) if carried else result


def _shape(result: core.Expr, carried: Sequence[core.Variable]) -> Type:
    return Tensor(tuple([part.shape for part in (result, *carried)]))


def handed(expr: core.Expr, carried: Sequence[core.Variable]) -> core.Expr:
    """The expression, ending in its value and the `carried` variables wherever it ends."""
    if isinstance(expr, core.If) and carried:
        then, otherwise = handed(expr.then, carried), handed(expr.otherwise, carried)
        return core.If(expr.span, _shape(expr, carried), expr.condition, then, otherwise)
    if not (isinstance(expr, core.Block) and carried):
        return handing(expr, carried)
    bindings, by_name = [], {variable.name: variable for variable in carried}
    for binding in expr.bindings:
        for name in () if takes_back(binding) else binding.names:
            if (hidden := by_name.get(name.text)) and hidden.name == name.text:
                by_name[name.text] = replace(hidden, name=f"${name.text}'")
                kept = [Name(by_name[name.text].name, name.span)]
                bindings.append(Binding(Pattern.WHOLE, kept, hidden, name.span, keeps_a_loan=True))
        bindings.append(binding)
    body = handed(expr.body, [*by_name.values()])
    return core.Block(expr.span, _shape(expr, carried), bindings, body)


def taking_back(value: core.Expr, carried: Sequence[core.Variable], span: Span) -> Binding:
    """`let ($result, x, y) = value`, for a value that hands these back."""
    names = [Name(RESULT, span), *[Name(each.name, each.span) for each in carried]]
    return Binding(Pattern.TUPLE if carried else Pattern.WHOLE, names, value, span)


def takes_back(binding: Binding) -> bool:
    return binding.names[0].text == RESULT
