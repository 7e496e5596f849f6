"""What is known of the integers on one path through a function, and what follows from it.

This is Fourier-Motzkin elimination, with each product of atoms as an unknown of its own. It may
miss a consequence, which only makes a translation longer. It must never find a false one.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from math import gcd
from typing import assert_never

from pqr_kernel.errors import LimitError
from pqr_kernel.indices import Comparison, Operator

from .integers import (
    TRUE,
    Applied,
    Atom,
    Condition,
    Conditional,
    Int,
    Junction,
    Monomial,
    Sign,
    Variable,
    at_most,
    below,
    both,
    either,
    equal,
    integer,
    negated,
)

_MOST_ROWS = 200
# Work is counted in the rows that are looked at, so that the same function always gets as far.
_FOR_ONE_QUESTION, _FOR_ONE_FUNCTION = 4000, 600_000

_Row = dict[int, int]  # a sum that is at least 0, by the numbers of its unknowns; 0 is the constant


class Effort:
    def __init__(self) -> None:
        self.spent = 0
        self.answers: dict[tuple[Condition, ...], bool] = {}

    def is_impossible(self, conditions: tuple[Condition, ...]) -> bool:
        if conditions not in self.answers:
            if self.spent > _FOR_ONE_FUNCTION:
                raise LimitError("its arithmetic takes too many steps to follow")
            self.answers[conditions], cost = _is_impossible(conditions)
            self.spent += cost
        return self.answers[conditions]


@dataclass(frozen=True)
class Facts:
    known: tuple[Condition, ...] = ()
    effort: Effort = field(default_factory=Effort, compare=False)

    def given(self, condition: Condition | None) -> "Facts":
        if condition is None or condition == TRUE or condition in self.known:
            return self
        is_several = isinstance(condition, Junction) and condition.needs_all
        parts = condition.parts if isinstance(condition, Junction) and is_several else (condition,)
        return Facts((*self.known, *parts), self.effort)

    def proves(self, condition: Condition) -> bool:
        if isinstance(condition, Junction) and not condition.parts:
            return condition.needs_all
        if condition in self.known:
            return True
        if isinstance(condition, Junction) and condition.needs_all:
            return all(map(self.proves, condition.parts))
        return _is_plain(condition) or self.effort.is_impossible(self._about(negated(condition)))

    def is_natural(self, value: Int) -> bool:
        return self.proves(at_most(0, value))

    def _about(self, condition: Condition) -> tuple[Condition, ...]:
        """It, and the facts that share a variable with it or with each other."""
        found, variables = {condition: None}, condition.variables
        while more := [f for f in self.known if f not in found and f.variables & variables]:
            found |= dict.fromkeys(more)
            variables = variables.union(*[fact.variables for fact in more])
        return tuple(found)


def _is_plain(condition: Condition) -> bool:
    is_bound = isinstance(condition, Sign) and condition.symbol is Comparison.AT_LEAST
    return isinstance(condition, Sign) and is_bound and all(n > 0 for _, n in condition.value.terms)


def _atoms_in(condition: Condition) -> Iterator[Atom]:
    if isinstance(condition, Sign):
        yield from condition.value.atoms
    else:
        yield from (atom for part in condition.parts for atom in _atoms_in(part))


def _if_natural(value: Int, then: Condition, otherwise: Condition) -> Condition:
    if _is_plain(at_most(0, value)):
        return then
    return either(both(at_most(0, value), then), both(below(value, 0), otherwise))


@lru_cache(maxsize=1 << 10)
def _definition(atom: Atom) -> Condition:
    """Something that is true of it, whatever its operands are."""
    own = integer(atom)

    def is_clipped(value: Int) -> Condition:
        return _if_natural(value, equal(own, value), equal(own, 0))

    def is_one_of(condition: Condition, then: Int, otherwise: Int) -> Condition:
        return either(
            both(condition, is_clipped(then)), both(negated(condition), is_clipped(otherwise))
        )

    match atom:
        case Variable():
            return TRUE
        case Conditional(condition, then, otherwise):
            return is_one_of(condition, then, otherwise)
        case Applied(symbol, left, right):
            if symbol in (Operator.MAX, Operator.MIN):
                is_left = at_most(right, left) if symbol is Operator.MAX else at_most(left, right)
                return is_one_of(is_left, left, right)
            if symbol in (Operator.QUOTIENT, Operator.REMAINDER):
                quotient = integer(Applied(Operator.QUOTIENT, left, right))
                rest = left - quotient * right
                divides = both(at_most(0, rest), below(rest, right), at_most(own, left))
                divides = both(divides, equal(own, rest) if symbol is Operator.REMAINDER else TRUE)
                return either(at_most(right, 0), _if_natural(left, divides, equal(own, 0)))
            if symbol is Operator.POWER and (left.constant or 0) >= 2:
                return both(at_most(1, own), below(right, own))
            if symbol is Operator.LOG:
                return either(both(at_most(right, 1), equal(own, 0)), _within(own, right))
            return TRUE
    assert_never(atom)


def _within(value: Int, limit: Int) -> Condition:
    return both(at_most(1, value), below(value, limit))


@lru_cache(maxsize=1 << 14)
def _is_impossible(conditions: tuple[Condition, ...]) -> tuple[bool, int]:
    """Also the work that it took."""
    pending, defined = list(conditions), set[Atom]()
    for condition in pending:
        for atom in _atoms_in(condition):
            if atom not in defined:
                defined.add(atom)
                pending.append(_definition(atom))
    effort = Effort()
    return _every_case_fails([], pending, effort), effort.spent


def _every_case_fails(bounds: list[Int], pending: list[Condition], effort: Effort) -> bool:
    """`bounds` are at least 0."""
    bounds, pending, open_ = list(bounds), list(pending), list[Junction]()
    for condition in pending:
        if isinstance(condition, Junction) and condition.needs_all:
            pending += condition.parts
        elif isinstance(condition, Junction):
            open_.append(condition)
        elif condition.symbol is Comparison.UNEQUAL:
            open_.append(Junction(False, (below(0, condition.value), below(condition.value, 0))))
        else:
            bounds.append(condition.value)
            bounds += [-condition.value] if condition.symbol is Comparison.EQUAL else []
    if effort.spent > _FOR_ONE_QUESTION:
        return False
    if _has_no_solution([*bounds, *_multiples(bounds)], effort):
        return True
    return bool(open_) and all(
        _every_case_fails(bounds, [part, *open_[1:]], effort) for part in open_[0].parts
    )


def _multiples(bounds: list[Int]) -> Iterator[Int]:
    """Where `a*b` occurs, each linear bound on `a` is multiplied by `b`."""
    products = dict.fromkeys(m for bound in bounds for m, _ in bound.terms if len(m) == 2)
    linear = [bound for bound in bounds if bound.terms and len(bound.terms[0][0]) == 1]
    for first, second in products:
        for one, other in ((first, second), (second, first)):
            yield from (bound * integer(other) for bound in linear if one in bound.atoms)


def _has_no_solution(bounds: list[Int], effort: Effort) -> bool:
    numbers: dict[Monomial, int] = {(): 0}
    rows = [{numbers.setdefault(m, len(numbers)): n for m, n in bound.terms} for bound in bounds]
    unknowns = list(range(1, len(numbers)))
    rows += [{unknown: 1} for unknown in unknowns]
    while True:
        effort.spent += len(rows)
        rows = _tightest(rows)
        if any(len(row) == 1 and row[0] < 0 for row in rows):
            return True
        signs = Counter((unknown, n > 0) for row in rows for unknown, n in row.items())
        pairs, unknown = min(
            ((signs[u, True] * signs[u, False], u) for u in unknowns), default=(0, 0)
        )
        if not unknown or pairs > _MOST_ROWS:
            return False
        unknowns.remove(unknown)
        lows, highs = [[row for row in rows if row.get(unknown, 0) * sign > 0] for sign in (1, -1)]
        rows = [row for row in rows if unknown not in row] + [
            {k: low.get(k, 0) * -high[unknown] + high.get(k, 0) * low[unknown] for k in low | high}
            for low in lows
            for high in highs
        ]


def _tightest(rows: list[_Row]) -> list[_Row]:
    """The unknowns are whole, so a row is divided by their common factor and rounded down."""
    constants: dict[tuple[tuple[int, int], ...], int] = {}
    for row in rows:
        terms = sorted((unknown, n) for unknown, n in row.items() if unknown and n)
        factor = gcd(*[n for _, n in terms]) or 1
        key, constant = tuple([(u, n // factor) for u, n in terms]), row.get(0, 0) // factor
        constants[key] = min(constant, constants.get(key, constant))
    return [{**dict(terms), 0: constant} for terms, constant in constants.items()]
