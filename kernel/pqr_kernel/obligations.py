"""A goal as a stand-alone, quantifier-free SMT-LIB 2.6 script, whose `unsat` proves it.

Each bounded maximum, bounded sum and quotient becomes a fresh natural. The script asserts only
facts that are true of the real values, so `unsat` is a proof whichever facts were chosen.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum, auto
from functools import cached_property
from typing import assert_never

from .errors import RuleError, Work, require
from .indices import ONE, TIMES, ZERO, Aggregate, Bound, Free, Index, Num, Op, Operator, Range, plus
from .nodes import instantiate
from .scopes import About, Goal, Relation, Scope

_LARGEST_PRODUCT = 64  # that is printed whole, without its sharing
_LONGEST_INLINE = 60  # longer terms get a name, so a script is linear in the shared goal


class FactKind(StrEnum):
    ATTAINED = auto()
    BOUNDS = auto()
    UPPER = auto()
    LOWER = auto()
    TERMWISE = auto()


@dataclass(frozen=True, eq=False)
class Fact:
    """A fact about `term`, which is `max[k<I] J` or `sum[k<I] J`; `index` is H, F or the other sum.

    attained   max    term = 0, or w < I and term = J{w/k}; w is the next variable in scope
    bounds     max    H < I implies J{H/k} ≤ term
    upper      sum    term ≤ F{I/k},           given k < I ⊨ F + J ≤ F{k+1/k}
    lower      sum    F{I/k} ≤ term + F{0/k},  given k < I ⊨ F{k+1/k} ≤ F + J
    termwise   sum    I ≤ I' implies term ≤ sum[k<I'] J',  given k < I ⊨ J ≤ J'

    What is given is an obligation of its own, with its own `facts`.
    """

    kind: FactKind
    term: Index
    index: Index = ZERO
    facts: tuple["Fact", ...] = ()

    @cached_property
    def height(self) -> int:
        return 1 + max((fact.height for fact in self.facts), default=0)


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


def obligation(goal: Goal, facts: tuple[Fact, ...] = ()) -> Obligation:
    script, scope = _Script(), goal.scope
    for level, limit in enumerate(scope.limits):
        name = script.text(Free(level))
        if limit is not None:
            script.state(f"(< {name} {script.text(limit)})")
    sides = [script.text(scope.well_formed(side)) for side in (goal.left, goal.right)]
    premises = []
    for fact in facts:
        given = condition(scope, fact)
        require(given or not fact.facts, "only a fact with a condition has facts of its own")
        if given:
            premises.append(obligation(given, fact.facts))
        if fact.kind is FactKind.ATTAINED:
            scope = scope.extend("w")
        script.state(_statement(script, scope, fact))
    script.state(f"(not ({goal.relation} {sides[0]} {sides[1]}))")
    return Obligation(goal, script.finish(), tuple(premises))


def condition(scope: Scope, fact: Fact) -> Goal | None:
    """What a fact is given. It assumes Θ and k < I, and none of the other facts."""
    require(type(fact.kind) is FactKind, f"the kernel offers no fact {fact.kind!a}")
    match fact.kind:
        case FactKind.ATTAINED | FactKind.BOUNDS:
            _range(scope, fact.term, Aggregate.MAX)
            require(fact.kind is FactKind.BOUNDS or fact.index is ZERO, "attained takes no index")
            return None
        case FactKind.UPPER:
            inner, added, following = _induction(scope, fact)
            return Goal(inner, added, Relation.AT_MOST, following, About.INDUCTION)
        case FactKind.LOWER:
            inner, added, following = _induction(scope, fact)
            return Goal(inner, following, Relation.AT_MOST, added, About.INDUCTION)
        case FactKind.TERMWISE:
            sums = [_range(scope, term, Aggregate.SUM) for term in (fact.term, fact.index)]
            inner = scope.extend("k", sums[0].limit)
            summand, other = [instantiate(term.body, inner.variable) for term in sums]
            return Goal(inner, summand, Relation.AT_MOST, other, About.SUMMAND)
    assert_never(fact.kind)


def _induction(scope: Scope, fact: Fact) -> tuple[Scope, Index, Index]:
    """Θ, k < I, and under it F + J and F{k+1/k}."""
    term = _range(scope, fact.term, Aggregate.SUM)
    scope.well_formed(Range(Aggregate.SUM, ONE, fact.index))  # F is under k, and no other binder
    inner = scope.extend("k", term.limit)
    k = inner.variable
    added = plus(instantiate(fact.index, k), instantiate(term.body, k))
    return inner, added, instantiate(fact.index, plus(k, ONE))


def _range(scope: Scope, term: Index, symbol: Aggregate) -> Range:
    if not (isinstance(term, Range) and term.symbol is symbol):
        raise RuleError(f"the fact is about a bounded {symbol}")
    return scope.well_formed(term)


def _statement(script: "_Script", scope: Scope, fact: Fact) -> str:
    text = script.text
    of_a_maximum = fact.kind in (FactKind.ATTAINED, FactKind.BOUNDS)
    term = _range(scope, fact.term, Aggregate.MAX if of_a_maximum else Aggregate.SUM)
    name, limit = text(term), text(term.limit)
    match fact.kind:
        case FactKind.ATTAINED:
            w, body = text(scope.variable), text(instantiate(term.body, scope.variable))
            return f"(or (= {name} 0) (and (< {w} {limit}) (= {name} {body})))"
        case FactKind.BOUNDS:
            body = text(instantiate(term.body, scope.well_formed(fact.index)))
            return f"(=> (< {text(fact.index)} {limit}) (<= {body} {name}))"
        case FactKind.UPPER:
            return f"(<= {name} {text(instantiate(fact.index, term.limit))})"
        case FactKind.LOWER:
            last = text(instantiate(fact.index, term.limit))
            return f"(<= {last} {text(plus(term, instantiate(fact.index, ZERO)))})"
        case FactKind.TERMWISE:
            other = _range(scope, fact.index, Aggregate.SUM)
            return f"(=> (<= {limit} {text(other.limit)}) (<= {name} {text(other)}))"
    assert_never(fact.kind)


class _Script:
    """Prints indices, declaring what they need. No name comes from a user's file."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.printed: dict[Index, str] = {}
        self.logic = "QF_LIA"

    def state(self, formula: str) -> None:
        self.lines.append(f"(assert {formula})")

    def finish(self) -> str:
        return "\n".join([f"(set-logic {self.logic})", *self.lines, "(check-sat)", ""])

    def text(self, index: Index) -> str:
        Work.spend(1)
        if index not in self.printed:
            self.printed[index] = self._print(index)
        return self.printed[index]

    def _natural(self, name: str) -> str:
        self.lines.append(f"(declare-fun {name} () Int)")
        self.state(f"(>= {name} 0)")
        return name

    def _print(self, index: Index) -> str:
        match index:
            case Num(number):
                return str(number)
            case Free(level):
                return self._natural(f"i{level}")
            case Range(symbol):  # never looked into: only an instance of its body is printed
                return self._natural(f"{symbol[0]}{len(self.lines)}")
            case Op(symbol, left, right):
                if symbol is TIMES and not isinstance(left, Num) and not isinstance(right, Num):
                    self.logic = "QF_NIA"
                    if index.size <= _LARGEST_PRODUCT:
                        return self._product(index)
                return self._operation(symbol, self.text(left), self.text(right))
            case Bound():
                raise RuleError("every index variable is in scope")
        assert_never(index)

    def _product(self, product: Index) -> str:
        """A product is 0 unless each difference in it is a true one. Solvers can multiply that out."""
        guards = []

        def factor(index: Index) -> str:
            match index:
                case Op(Operator.TIMES, left, right):
                    return f"(* {factor(left)} {factor(right)})"
                case Op(Operator.MINUS, left, right):
                    guards.append(f"(>= {self.text(left)} {self.text(right)})")
                    return f"(- {self.text(left)} {self.text(right)})"
            return self.text(index)

        text = factor(product)
        for guard in dict.fromkeys(guards):
            text = f"(ite {guard} {text} 0)"
        return self._named(text)

    def _operation(self, symbol: Operator, a: str, b: str) -> str:
        match symbol:
            case Operator.PLUS | Operator.TIMES:
                return self._named(f"({symbol} {a} {b})")
            case Operator.MINUS:
                return self._named(f"(ite (>= {a} {b}) (- {a} {b}) 0)")
            case Operator.MAX:
                return self._named(f"(ite (>= {a} {b}) {a} {b})")
            case Operator.QUOTIENT:
                name = self._natural(f"t{len(self.lines)}")
                self.state(f"(and (<= (* {b} {name}) {a}) (< {a} (+ (* {b} {name}) {b})))")
                return name
        assert_never(symbol)

    def _named(self, text: str) -> str:
        if len(text) <= _LONGEST_INLINE:
            return text
        name = f"t{len(self.lines)}"
        self.lines.append(f"(define-fun {name} () Int {text})")
        return name
