"""A condition on data, as it is written."""

from collections.abc import Callable

from pqr_certificates.printing import Printer
from pqr_kernel import terms
from pqr_kernel.indices import Free, Index, Op
from pqr_kernel.scopes import Scope

from ..language import core


def data_condition(
    scope: Scope, condition: core.Expr | terms.Term, name: Callable[[str], str] = str
) -> str:
    """It is printed as an index is, with each Nat variable as one more index."""
    printer = Printer(scope)

    def index(number: core.Expr | terms.Term) -> Index:
        if isinstance(number, core.Arithmetic | terms.Arithmetic):
            return Op(number.symbol, index(number.left), index(number.right))
        if isinstance(number, core.Number | terms.Number):
            return number.index
        text = name(number.name) if isinstance(number, core.Variable | terms.Var) else "..."
        if text not in printer.free:
            printer.free.append(text)
        return Free(printer.free.index(text))

    return printer.condition(index(condition))
