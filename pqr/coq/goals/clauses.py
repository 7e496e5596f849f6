"""Conditions as clauses of inequalities. Atoms and clauses are numbered as in Arithmetic/Clauses.v."""

from collections import deque
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from functools import partial
from typing import NamedTuple, assert_never

from pqr_kernel.errors import Work
from pqr_kernel.indices import (
    MINUS,
    ONE,
    PLUS,
    POWER,
    TIMES,
    TWO,
    ZERO,
    Comparison,
    If,
    Index,
    Num,
    Op,
    Operator,
)

from .polynomials import Inequality, Polynomial, add, constant, multiply, opposite, scale, tighten


class Claim(Enum):
    """What a clause says of its atom. A goal needs few of these, as most atoms are bounded on one side."""

    NOT_ABOVE = auto()  # it is no larger than its real value
    NOT_BELOW = auto()
    EXACT = auto()  # it serves for both
    TRUE_ONLY_IF = auto()  # as a condition
    TRUE_IF = auto()


class Condition(NamedTuple):
    """That an index is not 0, or that it is. Unlike the kernel's constructors, this folds nothing."""

    term: Index
    holds: bool = True


class GivenClause(NamedTuple):
    """One of its inequalities holds. `step` is how Coq comes by it."""

    step: str
    inequalities: tuple[Inequality, ...]


_Clauses = list[tuple[Claim, list[Condition]]]
_plus, _times = partial(Op, PLUS), partial(Op, TIMES)
_yes, _no = Condition, partial(Condition, holds=False)


def _at_most(left: Index, right: Index) -> Condition:
    return Condition(Op(Comparison.AT_MOST, left, right))


def _below(left: Index, right: Index) -> Condition:
    return Condition(Op(Comparison.BELOW, left, right))


def _clauses_of(x: Index) -> _Clauses:
    if isinstance(x, Op):
        return _clauses_of_operation(x)
    if not isinstance(x, If):
        return []
    c, a, b = x.condition, x.then, x.otherwise
    return [
        (Claim.NOT_ABOVE, [_no(c), _at_most(x, a)]),
        (Claim.NOT_ABOVE, [_yes(c), _at_most(x, b)]),
        (Claim.NOT_BELOW, [_no(c), _at_most(a, x)]),
        (Claim.NOT_BELOW, [_yes(c), _at_most(b, x)]),
        (Claim.TRUE_ONLY_IF, [_no(x), _no(c), _yes(a)]),
        (Claim.TRUE_ONLY_IF, [_no(x), _yes(c), _yes(b)]),
        (Claim.TRUE_IF, [_yes(x), _no(c), _no(a)]),
        (Claim.TRUE_IF, [_yes(x), _yes(c), _no(b)]),
        (Claim.NOT_ABOVE, [_at_most(x, _plus(a, b))]),
    ]


def _clauses_of_operation(x: Op) -> _Clauses:
    symbol, a, b = x.symbol, x.left, x.right
    match symbol:
        case Operator.PLUS | Operator.TIMES:
            return []
        case Operator.MINUS:
            return [
                (Claim.NOT_ABOVE, [_at_most(_plus(x, b), a), _at_most(x, ZERO)]),
                (Claim.NOT_BELOW, [_at_most(a, _plus(x, b))]),
                (Claim.NOT_ABOVE, [_at_most(x, a)]),
            ]
        case Operator.MAX:
            return [
                (Claim.NOT_ABOVE, [_at_most(x, a), _at_most(x, b)]),
                (Claim.NOT_BELOW, [_at_most(a, x)]),
                (Claim.NOT_BELOW, [_at_most(b, x)]),
                (Claim.TRUE_ONLY_IF, [_no(x), _yes(a), _yes(b)]),
                (Claim.TRUE_IF, [_yes(x), _no(a)]),
                (Claim.TRUE_IF, [_yes(x), _no(b)]),
                (Claim.NOT_ABOVE, [_at_most(x, _plus(a, b))]),
            ]
        case Operator.MIN:
            return [
                (Claim.NOT_ABOVE, [_at_most(x, a)]),
                (Claim.NOT_ABOVE, [_at_most(x, b)]),
                (Claim.NOT_BELOW, [_at_most(a, x), _at_most(b, x)]),
                (Claim.TRUE_ONLY_IF, [_no(x), _yes(a)]),
                (Claim.TRUE_ONLY_IF, [_no(x), _yes(b)]),
                (Claim.TRUE_IF, [_yes(x), _no(a), _no(b)]),
            ]
        case Operator.QUOTIENT:
            return [
                (Claim.EXACT, [_at_most(ONE, b), _at_most(x, ZERO)]),
                (Claim.EXACT, [_at_most(_times(b, x), a)]),
                (Claim.EXACT, [_at_most(b, ZERO), _below(a, _plus(_times(b, x), b))]),
            ]
        case Operator.REMAINDER:
            whole = _plus(x, _times(b, Op(Operator.QUOTIENT, a, b)))
            return [(Claim.EXACT, [_at_most(whole, a)]), (Claim.EXACT, [_at_most(a, whole)])]
        case Operator.POWER:
            return [
                (Claim.EXACT, [_at_most(a, ONE), _below(b, x)]),
                (Claim.EXACT, [_at_most(a, ONE), _at_most(ONE, b), _at_most(x, ONE)]),
            ]
        case Operator.LOG:
            power = Op(POWER, TWO, x)
            return [
                (Claim.EXACT, [_at_most(b, power)]),
                (Claim.EXACT, [_at_most(x, ZERO), _below(power, _times(TWO, b))]),
            ]
        case Comparison():
            return _clauses_of_comparison(x)
    assert_never(symbol)


def _clauses_of_comparison(x: Op) -> _Clauses:
    a, b = x.left, x.right
    clauses = [
        (Claim.NOT_ABOVE, [_at_most(x, ONE)]),
        (Claim.NOT_ABOVE, [_yes(x), _at_most(x, ZERO)]),
        (Claim.NOT_BELOW, [_no(x), _at_most(ONE, x)]),
    ]
    if x.symbol is Comparison.EQUAL:
        clauses += [
            (Claim.TRUE_ONLY_IF, [_no(x), _at_most(a, b)]),
            (Claim.TRUE_ONLY_IF, [_no(x), _at_most(b, a)]),
            (Claim.TRUE_IF, [_yes(x), _below(a, b), _below(b, a)]),
        ]
    if x.symbol is Comparison.UNEQUAL:
        clauses += [
            (Claim.TRUE_ONLY_IF, [_no(x), _below(a, b), _below(b, a)]),
            (Claim.TRUE_IF, [_yes(x), _at_most(a, b)]),
            (Claim.TRUE_IF, [_yes(x), _at_most(b, a)]),
        ]
    return clauses


def _atoms_of(conditions: Sequence[Index]) -> list[Index]:
    """The last that is found is first."""
    known: dict[Index, None] = {}

    def visit(x: Index) -> None:
        Work.spend(1)
        if isinstance(x, Num) or x in known:
            return
        for part in x.fields if isinstance(x, If) else x.fields[1:] if isinstance(x, Op) else ():
            visit(part)
        symbol = x.symbol if isinstance(x, Op) else None
        if symbol is Operator.REMAINDER:
            known[Op(Operator.QUOTIENT, *x.fields[1:])] = None
        if symbol not in (PLUS, TIMES):
            known[x] = None
        if symbol is Operator.LOG:
            known[Op(POWER, TWO, x)] = None

    for condition in conditions:
        visit(condition)
    return list(reversed(known))


_CONNECTIVES = (Operator.MAX, Operator.MIN, Comparison.EQUAL, Comparison.UNEQUAL)
_GAPS = {Comparison.AT_MOST: 0, Comparison.AT_LEAST: 0, Comparison.BELOW: 1, Comparison.ABOVE: 1}


def clauses_for(conditions: Sequence[Index]) -> list[GivenClause]:
    """The conditions, and what is needed of the indices in them, from the outside in."""
    return list(_Encoding(conditions).clauses())


class _Encoding:
    def __init__(self, conditions: Sequence[Index]) -> None:
        self._conditions, self._atoms = conditions, _atoms_of(conditions)
        self._numbers = {atom: number for number, atom in enumerate(self._atoms, 1)}
        self._polynomials: dict[Index, Polynomial] = {}
        self._needed: set[tuple[Index, Claim]] = set()
        self._waiting: deque[tuple[Index, Claim]] = deque()

    def clauses(self) -> Iterator[GivenClause]:
        for place, condition in enumerate(self._conditions):
            yield GivenClause(f"Asserted {place}", (self._inequality(Condition(condition)),))
        while self._waiting:
            atom, needed = self._waiting.popleft()
            for place, (claim, clause) in enumerate(_clauses_of(atom)):
                if claim is needed:
                    inequalities = tuple([self._inequality(each, atom, claim) for each in clause])
                    yield GivenClause(f"Clause {self._numbers[atom]} {place}", inequalities)

    def _need(self, atom: Index, *claims: Claim) -> None:
        for claim in claims:
            if (atom, claim) not in self._needed:
                self._needed.add((atom, claim))
                self._waiting.append((atom, claim))

    def _inequality(
        self, condition: Condition, owner: Index | None = None, claim: Claim | None = None
    ) -> Inequality:
        """It also asks for the clauses that keep it from holding falsely. `owner` is being defined."""
        term, holds = condition
        while isinstance(term, Op) and term.symbol is MINUS and term.left is ONE:
            term, holds = term.right, not holds
        smaller, larger, gap = ZERO, term, 1
        if isinstance(term, Op) and isinstance(term.symbol, Comparison) and term.symbol in _GAPS:
            smaller, larger, gap = term.left, term.right, _GAPS[term.symbol]
            if term.symbol in (Comparison.AT_LEAST, Comparison.ABOVE):
                smaller, larger = larger, smaller
        difference = add(
            self._polynomial(larger), scale(-1, self._polynomial(smaller)), constant(-gap)
        )
        inequality = tighten(difference) if holds else opposite(tighten(difference))
        if isinstance(term, If) or isinstance(term, Op) and term.symbol in _CONNECTIVES:
            if term is not owner or claim in (Claim.NOT_ABOVE, Claim.NOT_BELOW):
                self._need(term, Claim.TRUE_ONLY_IF if holds else Claim.TRUE_IF)
            return inequality
        for monomial, coefficient in inequality:
            for atom in [self._atoms[factor - 1] for factor in monomial]:
                if len(monomial) > 1:
                    self._need(atom, Claim.NOT_ABOVE, Claim.NOT_BELOW, Claim.EXACT)
                elif atom is not owner:
                    side = Claim.NOT_ABOVE if coefficient > 0 else Claim.NOT_BELOW
                    self._need(atom, side, Claim.EXACT)
        return inequality

    def _polynomial(self, x: Index) -> Polynomial:
        if x not in self._polynomials:
            self._polynomials[x] = self._multiplied_out(x)
        return self._polynomials[x]

    def _multiplied_out(self, x: Index) -> Polynomial:
        if isinstance(x, Num):
            return constant(x.value)
        if isinstance(x, Op) and x.symbol in (PLUS, TIMES):
            left, right = self._polynomial(x.left), self._polynomial(x.right)
            return add(left, right) if x.symbol is PLUS else multiply(left, right)
        if isinstance(x, Op) and x.symbol is POWER and isinstance(x.right, Num):
            product = constant(1)
            for _ in range(x.right.value):
                product = multiply(product, self._polynomial(x.left))
            return product
        return (((self._numbers[x],), 1),)
