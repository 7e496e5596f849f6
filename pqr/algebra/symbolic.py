"""An index as a SymPy expression. SymPy is imported with this module."""

from collections.abc import Sequence
from typing import Any, assert_never

import sympy

from pqr_certificates.interpreter import Interpreter
from pqr_kernel.indices import Comparison, Free, If, Index, Op, Operator, Range, Symbol, meaning

from .cases import denied

_MOST_TERMS = 10_000


class _Ranged(sympy.Function):  # type: ignore[misc]
    """Of a limit and a Lambda. `Max` takes it for a natural, and a literal limit works it out."""

    is_integer = is_nonnegative = True

    @staticmethod
    def terms(limit: Any, body: Any) -> list[Any]:
        return [body(sympy.Integer(k)) for k in range(limit)]


class RangeMax(_Ranged):
    @classmethod
    def eval(cls, limit: Any, body: Any) -> Any:
        return sympy.Max(0, *cls.terms(limit, body)) if limit.is_Integer else None


class RangeSum(_Ranged):
    """Stands where SymPy's own `Sum` would make `Max` raise, or would not be worked out."""

    @classmethod
    def eval(cls, limit: Any, body: Any) -> Any:
        small = limit.is_Integer and limit <= _MOST_TERMS
        return sympy.Add(*cls.terms(limit, body)) if small else None

    def doit(self, **hints: Any) -> Any:
        return self.as_sum().doit(**hints) if self.args[0].is_Integer else self

    def as_sum(self) -> Any:
        limit, body = self.args
        k = sympy.Dummy("k", integer=True, nonnegative=True)
        return sympy.Sum(body(k), (k, 0, limit - 1))


class Log2(sympy.Function):  # type: ignore[misc]
    """Rounding up, and exact for every integer. `.rewrite(log)` gives it in SymPy's own functions."""

    is_integer = is_nonnegative = True

    @classmethod
    def eval(cls, number: Any) -> Any:
        return sympy.Integer(meaning(Operator.LOG, 2, int(number))) if number.is_Integer else None

    def _eval_rewrite_as_log(self, number: Any, **_: Any) -> Any:
        return sympy.ceiling(sympy.log(sympy.Max(1, number), 2))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = rf"\left\lceil\log_2\left({printer.doprint(self.args[0])}\right)\right\rceil"
        return f"{text}^{{{exp}}}" if exp else text


def _quotient(left: Any, right: Any) -> Any:
    if right.is_positive:
        return sympy.floor(left / right)
    return sympy.floor(left / sympy.Max(1, right)) * sympy.Min(1, right)


def _with_own_sums(expression: Any) -> Any:
    """SymPy's `Sum` wherever SymPy can deal with it."""
    if isinstance(expression, sympy.Add | sympy.Mul):
        return expression.func(*map(_with_own_sums, expression.args))
    if isinstance(expression, RangeSum):
        limit, body = expression.args
        # In SymPy 1.14, `Sum(floor(k/3), (k, 0, 0))` sometimes works out to -1.
        if not limit.has(_Ranged) and not body.has(_Ranged, sympy.floor):
            return expression.as_sum()
    return expression


class _Symbolic(Interpreter[Any]):
    def __init__(self, names: Sequence[str]) -> None:
        self.names = names

    def number(self, number: int) -> Any:
        return sympy.Integer(number)

    def variable(self, variable: Free) -> Any:
        return sympy.Symbol(self.names[variable.level], integer=True, nonnegative=True)

    def apply(self, symbol: Symbol, left: Any, right: Any) -> Any:
        match symbol:
            case Operator.PLUS:
                return left + right
            case Operator.MINUS:
                return sympy.Max(0, left - right)
            case Operator.TIMES:
                return left * right
            case Operator.QUOTIENT:
                return _quotient(left, right)
            case Operator.REMAINDER:
                return left - right * _quotient(left, right)
            case Operator.POWER:
                return left**right
            case Operator.LOG:
                return Log2(right)
            case Operator.MAX:
                return sympy.Max(left, right)
            case Operator.MIN:
                return sympy.Min(left, right)
            case Comparison():
                return sympy.Piecewise((1, sympy.Rel(left, right, str(symbol))), (0, True))
        assert_never(symbol)

    def choice(self, index: If, positions: tuple[Any, ...]) -> Any:
        then, otherwise = self.value(index.then, positions), self.value(index.otherwise, positions)
        return sympy.Piecewise((then, self._holds(index.condition, positions)), (otherwise, True))

    def _holds(self, condition: Index, positions: tuple[Any, ...]) -> Any:
        if inner := denied(condition):
            return sympy.Not(self._holds(inner, positions))
        if isinstance(condition, Op) and isinstance(condition.symbol, Comparison):
            sides = [self.value(side, positions) for side in (condition.left, condition.right)]
            return sympy.Rel(*sides, str(condition.symbol))
        if isinstance(condition, Op) and condition.symbol in (Operator.MIN, Operator.MAX):
            parts = [self._holds(part, positions) for part in (condition.left, condition.right)]
            return sympy.And(*parts) if condition.symbol is Operator.MIN else sympy.Or(*parts)
        return self.value(condition, positions) > 0

    def maximum_over(self, index: Range, positions: tuple[Any, ...]) -> Any:
        return RangeMax(*self._opened(index, positions))

    def sum_over(self, index: Range, positions: tuple[Any, ...]) -> Any:
        return RangeSum(*self._opened(index, positions))

    def _opened(self, index: Range, positions: tuple[Any, ...]) -> tuple[Any, Any]:
        k = sympy.Dummy("k", integer=True, nonnegative=True)
        body = sympy.Lambda(k, self.value(index.body, (k, *positions)))
        return self.value(index.limit, positions), body


def to_sympy(index: Index, names: Sequence[str]) -> Any:
    return _with_own_sums(_Symbolic(names).value(index))
