"""A goal as a stand-alone, quantifier-free SMT-LIB 2.6 script, whose `unsat` proves it.

Each range, quotient, power and logarithm becomes a fresh natural, and in a linear script so does
each monomial. Only what is true of their real values is asserted.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import assert_never

from .errors import LimitError, RuleError, Work
from .facts import LINEAR, FactKind, Facts, Law, definition
from .indices import (
    MAX,
    MINUS,
    ONE,
    PLUS,
    POWER,
    TIMES,
    Bound,
    Comparison,
    Free,
    If,
    Index,
    Num,
    Op,
    Operator,
    Range,
    minus,
    operate,
    power,
    times,
)
from .scopes import Goal

MAX_MONOMIALS = 4096
_LARGEST_PRODUCT = 64  # that is printed whole, without its sharing
_LONGEST_INLINE = 60  # longer terms get a name, so a script is linear in the shared goal
_SPELLINGS = {Comparison.EQUAL: "(= %s %s)", Comparison.UNEQUAL: "(not (= %s %s))"}

Polynomial = dict[tuple[str, ...], int]  # a monomial is the sorted texts of its factors


@dataclass(frozen=True)
class Obligation:
    goal: Goal
    script: str
    premises: tuple["Obligation", ...]

    def __iter__(self) -> Iterator["Obligation"]:
        """The goal is proved once the script of each of these is `unsat`."""
        for premise in self.premises:
            yield from premise
        yield self


def obligation(goal: Goal, facts: Facts = ()) -> Obligation:
    script = Script(linear=LINEAR in facts)
    premises = tuple([obligation(*given) for given in script.deny(goal, facts)])
    lines = [f"(set-logic {script.logic})", *script.lines, "(check-sat)", ""]
    return Obligation(goal, "\n".join(lines), premises)


class Script:
    """Prints indices, declaring what they need. No name comes from a user's file."""

    def __init__(self, linear: bool) -> None:
        self.linear, self.logic = linear, "QF_LIA"
        self.lines: list[str] = []
        self.printed: dict[Index, str] = {}
        self.monomials: dict[tuple[str, ...], str] = {}
        self._polynomials: dict[Index, Polynomial] = {}

    def deny(self, goal: Goal, facts: Facts) -> list[tuple[Goal, Facts]]:
        """Assert Θ, the facts, and that the goal is false. Gives what the facts are given."""
        scope, premises = goal.scope, []
        for level, limit in enumerate(scope.limits):
            name = self.text(Free(level))
            if limit is not None:
                self._state(f"(< {name} {self.text(limit)})")
        for condition in scope.conditions:
            self._state(self.formula(condition))
        sides = [self.text(scope.well_formed(side)) for side in (goal.left, goal.right)]
        for fact in facts:
            if isinstance(fact, Law):
                statement = scope.well_formed(fact.statement())
            else:
                statement, given = fact.statement(scope)
                premises += [(given, fact.facts)] if given else []
                scope = scope.extend("w") if fact.kind is FactKind.ATTAINED else scope
            if statement is not ONE:
                self._state(self.formula(statement))
        self._state(f"(not ({goal.relation} {sides[0]} {sides[1]}))")
        return premises

    def _state(self, formula: str) -> None:
        self.lines.append(f"(assert {formula})")

    def formula(self, condition: Index) -> str:
        """That the index is not 0."""
        Work.spend(1)
        if isinstance(condition, If):
            return f"(ite {' '.join(map(self.formula, condition.fields))})"
        if isinstance(condition, Op):
            symbol, left, right = condition.fields
            if isinstance(symbol, Comparison):
                form = _SPELLINGS.get(symbol, f"({symbol} %s %s)")
                return form % (self.text(left), self.text(right))
            if symbol in (Operator.MIN, MAX):
                word = "or" if symbol is MAX else "and"
                return f"({word} {self.formula(left)} {self.formula(right)})"
            if symbol is MINUS and left is ONE:
                return f"(not {self.formula(right)})"
        return f"(> {self.text(condition)} 0)"

    def text(self, index: Index) -> str:
        Work.spend(1)
        if index not in self.printed:
            self.printed[index] = self._print(index)
        return self.printed[index]

    def _natural(self, name: str) -> str:
        self.lines.append(f"(declare-fun {name} () Int)")
        self._state(f"(>= {name} 0)")
        return name

    def _print(self, index: Index) -> str:
        match index:
            case Num(number):
                return str(number)
            case Free(level):
                return self._natural(f"i{level}")
            case Range(symbol):  # never looked into: only an instance of its body is printed
                return self._natural(f"{symbol[0]}{len(self.lines)}")
            case Op():
                return self._named(self._operation(index))
            case If(condition, then, otherwise):
                parts = self.formula(condition), self.text(then), self.text(otherwise)
                return self._named(f"(ite {' '.join(parts)})")
            case Bound():
                raise RuleError("every index variable is in scope")
        assert_never(index)

    def _operation(self, term: Op) -> str:
        symbol, left, right = term.symbol, term.left, term.right
        if symbol is POWER and isinstance(right, Num):
            return self.text(_as_a_product(term))
        if symbol is TIMES and not isinstance(left, Num) and not isinstance(right, Num):
            if self.linear:
                return self._multiplied_out(term)
            self.logic = "QF_NIA"
            if term.size <= _LARGEST_PRODUCT:
                return self._product(term)
        a, b = self.text(left), self.text(right)
        match symbol:
            case Operator.PLUS | Operator.TIMES:
                return f"({symbol} {a} {b})"
            case Operator.MINUS:
                return f"(ite (>= {a} {b}) (- {a} {b}) 0)"
            case Operator.MAX:
                return f"(ite (>= {a} {b}) {a} {b})"
            case Operator.MIN:
                return f"(ite (>= {a} {b}) {b} {a})"
            case Operator.REMAINDER:
                return f"(- {a} {self.text(times(right, operate(Operator.QUOTIENT, left, right)))})"
            case Operator.QUOTIENT | Operator.POWER | Operator.LOG:
                if term not in self.printed:  # the definition of log2(I) has brought 2^log2(I)
                    self.printed[term] = self._natural(f"t{len(self.lines)}")
                    self._state(self.formula(definition(term)))
                return self.printed[term]
            case Comparison():
                return f"(ite {self.formula(term)} 1 0)"
        assert_never(symbol)

    def _product(self, whole: Index) -> str:
        """A product is 0 unless each difference in it is a true one. Solvers can multiply that out."""
        guards = []

        def factor(index: Index) -> str:
            if isinstance(index, Op) and index.symbol is TIMES:
                return f"(* {factor(index.left)} {factor(index.right)})"
            if isinstance(index, Op) and index.symbol is MINUS:
                guards.append(f"(>= {self.text(index.left)} {self.text(index.right)})")
                return f"(- {self.text(index.left)} {self.text(index.right)})"
            return self.text(index)

        text = factor(whole)
        for guard in dict.fromkeys(guards):
            text = f"(ite {guard} {text} 0)"
        return text

    def _multiplied_out(self, whole: Index) -> str:
        parts = []
        for factors, multiple in self.polynomial(whole).items():
            if len(factors) > 1 and factors not in self.monomials:
                self.monomials[factors] = self._natural(f"p{len(self.lines)}")
            name = self.monomials.get(factors) or "".join(factors)
            is_scaled = name and multiple > 1
            parts.append(f"(* {multiple} {name})" if is_scaled else name or str(multiple))
        return parts[0] if len(parts) == 1 else f"(+ {' '.join(parts)})"

    def polynomial(self, index: Index) -> Polynomial:
        """Products distribute over + alone. All else is a factor: a difference, too, which stops at 0."""
        if isinstance(index, Op) and index.symbol is POWER and isinstance(index.right, Num):
            index = _as_a_product(index)
        if not (isinstance(index, Op) and index.symbol in (PLUS, TIMES)):
            return {(): index.value} if isinstance(index, Num) else {(self.text(index),): 1}
        if index not in self._polynomials:
            left, right = self.polynomial(index.left), self.polynomial(index.right)
            terms = [*left.items(), *right.items()]
            if index.symbol is TIMES:
                if len(left) * len(right) > MAX_MONOMIALS:
                    raise LimitError(f"a product has more than {MAX_MONOMIALS} terms")
                pairs = product(left.items(), right.items())
                terms = [(tuple(sorted(x + y)), a * b) for (x, a), (y, b) in pairs]
            found = self._polynomials[index] = Counter()
            for factors, multiple in terms:
                Work.spend(1 + len(factors))
                found[factors] = Num(found[factors] + multiple).value  # which limits its size
        return self._polynomials[index]

    def _named(self, text: str) -> str:
        if len(text) <= _LONGEST_INLINE:
            return text
        name = f"t{len(self.lines)}"
        self.lines.append(f"(define-fun {name} () Int {text})")
        return name


def _as_a_product(term: Op) -> Index:
    """I^c is I^(c-1) * I."""
    return times(power(term.left, minus(term.right, ONE)), term.left)
