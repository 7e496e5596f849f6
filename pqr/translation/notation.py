"""Integers and conditions as the language writes them."""

from collections.abc import Mapping
from typing import assert_never

from pqr_kernel.indices import Comparison, Operator

from .integers import (
    Applied,
    Atom,
    Condition,
    Conditional,
    Int,
    Junction,
    Monomial,
    Variable,
    integer,
    polynomial,
)


class Notation:
    def __init__(self, names: Mapping[Variable, str]) -> None:
        self.names = names

    def index(self, value: Int) -> str:
        """`max(value, 0)`: what is added comes first, so a difference stops at 0 only if the whole does."""
        added = [self._term(atoms, n) for atoms, n in value.terms if n > 0]
        taken = [self._term(atoms, -n) for atoms, n in value.terms if n < 0]
        if isinstance(atom := next(value.atoms, None), Conditional) and value == integer(atom):
            return self._atom(atom)[1:-1]
        return " - ".join([" + ".join(added), *taken]) if added else "0"

    def operand(self, value: Int) -> str:
        text = self.index(value)
        return text if text.replace("'", "_").replace("_", "a").isalnum() else f"({text})"

    def compared(self, value: Int) -> str:
        """An `else` would take in what follows."""
        text = self.index(value)
        return f"({text})" if text.startswith("if ") else text

    def _term(self, atoms: Monomial, factor: int) -> str:
        is_alone = len(atoms) == 1 and factor == 1
        parts = [
            text if is_alone or not _is_division(atom) else f"({text})"
            for atom in atoms
            for text in [self._atom(atom)]
        ]
        return "*".join([str(factor)] * (factor != 1 or not atoms) + parts)

    def _atom(self, atom: Atom) -> str:
        match atom:
            case Variable():
                return self.names[atom]
            case Conditional(condition, then, otherwise):
                return f"(if {self.condition(condition)} then {self.operand(then)} else {self.index(otherwise)})"
            case Applied(symbol, left, right):
                if symbol is Operator.LOG:
                    return f"log2({self.index(right)})"
                if symbol is Operator.MAX and right.constant == 0:
                    return self.operand(left)
                if symbol in (Operator.MAX, Operator.MIN):
                    return f"{symbol}({self.index(left)}, {self.index(right)})"
                between = f" {symbol} " if symbol is Operator.REMAINDER else symbol
                return f"{self.operand(left)}{between}{self.operand(right)}"
        assert_never(atom)

    def condition(self, condition: Condition) -> str:
        """Each side of a comparison is a sum, so none stops at 0."""
        if isinstance(condition, Junction):
            parts = [
                f"({self.condition(p)})" if isinstance(p, Junction) else self.condition(p)
                for p in condition.parts
            ]
            word = " and " if condition.needs_all else " or "
            return word.join(parts) or ("0 == 0" if condition.needs_all else "0 == 1")
        left = polynomial(term for term in condition.value.terms if term[1] > 0)
        right, symbol = left - condition.value, str(condition.symbol)
        if condition.symbol is Comparison.AT_LEAST and right.constant is None:
            is_strict = right.offset == 1
            left, right, symbol = right - is_strict, left, "<" if is_strict else "<="
        return f"{self.compared(left)} {symbol} {self.compared(right)}"


def _is_division(atom: Atom) -> bool:
    return isinstance(atom, Applied) and atom.symbol in (Operator.QUOTIENT, Operator.REMAINDER)
