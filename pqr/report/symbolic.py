"""An index as a SymPy expression."""

from collections.abc import Sequence
from typing import Any

from pqr_kernel.indices import Bound, Free, Index, Num, Range

from ..errors import UsageError


def to_sympy(index: Index, names: Sequence[str]) -> Any:
    try:
        import sympy
    except ImportError:
        raise UsageError("this needs SymPy: install pqr with its `sympy` extra") from None

    class RangeMax(sympy.Function):  # type: ignore[misc]
        """The largest value of a Lambda below a limit, for which SymPy has no name."""

        @classmethod
        def eval(cls, limit: Any, body: Any) -> Any:
            return sympy.Max(0, *map(body, range(limit))) if limit.is_Integer else None

    def convert(part: Index, bound: tuple[Any, ...]) -> Any:
        match part:
            case Num(value):
                return sympy.Integer(value)
            case Free(level):
                return sympy.Symbol(names[level], integer=True, nonnegative=True)
            case Bound(offset):
                return bound[offset]
            case Range(symbol, limit, body):
                k = sympy.Dummy("k", integer=True, nonnegative=True)
                length, term = convert(limit, bound), convert(body, (k, *bound))
                if symbol == "sum":
                    return sympy.Sum(term, (k, 0, length - 1))
                return RangeMax(length, sympy.Lambda(k, term))
        symbol, a, b = (
            part.fields[0],
            convert(part.fields[1], bound),
            convert(part.fields[2], bound),
        )
        if symbol in ("+", "*"):
            return a + b if symbol == "+" else a * b
        if symbol == "/":
            return sympy.floor(a / b)
        return sympy.Max(a, b) if symbol == "max" else sympy.Max(0, a - b)

    return convert(index, ())
