"""A linear script as the search sees it: its factors, what it compares, and a model's values."""

from collections.abc import Iterable
from itertools import islice
from math import prod

from pqr_kernel.facts import Facts
from pqr_kernel.indices import (
    MAX,
    MINUS,
    ZERO,
    Comparison,
    Free,
    If,
    Index,
    Op,
    Operator,
    operate,
    plus,
    times,
)
from pqr_kernel.obligations import Script
from pqr_kernel.scopes import Goal

Monomial = tuple[str, ...]  # the texts of its factors in the script
Difference = tuple[tuple[Monomial, int], ...]  # of the two sides of a comparison

_LONGEST_DIFFERENCE = 12


def scaled(difference: Difference, sign: int, less: int = 0) -> Difference:
    terms = {monomial: sign * multiple for monomial, multiple in difference}
    terms[()] = terms.get((), 0) - less
    return tuple(sorted((m, n) for m, n in terms.items() if n))


def equals_of(term: Index) -> list[tuple[Index, Index]]:
    """For a factor that is defined by cases, the two sides of the equation in each case."""
    if isinstance(term, If):
        return [(term, term.then), (term, term.otherwise)]
    if not isinstance(term, Op):
        return []
    left, right = term.left, term.right
    if term.symbol is MINUS:
        return [(plus(term, right), left), (term, ZERO)]
    if term.symbol in (MAX, Operator.MIN):
        return [(term, left), (term, right)]
    if term.symbol is Operator.REMAINDER:
        return [(plus(term, times(right, operate(Operator.QUOTIENT, left, right))), left)]
    return []


class Model(Script):
    def __init__(self, goal: Goal, facts: Facts) -> None:
        super().__init__(linear=True)
        self.factors: dict[str, Index] = {}
        self.values: dict[Monomial, int] = {}
        self.containing: dict[Monomial, dict[Difference, None]] = {}  # the comparisons that have it
        self.compared: list[tuple[Index, Index]] = []  # since it last caught up
        self._seen = 0
        self.deny(goal, facts)
        limits = [(Free(level), limit) for level, limit in enumerate(goal.scope.limits) if limit]
        self.compared += [*limits, (goal.left, goal.right)]
        self.catch_up()

    def formula(self, condition: Index) -> str:
        if isinstance(condition, Op) and isinstance(condition.symbol, Comparison):
            self.compared.append((condition.left, condition.right))
        return super().formula(condition)

    def catch_up(self) -> None:
        """With all that has been printed."""
        while self._seen < len(self.printed) or self.compared:
            for term, text in list(islice(self.printed.items(), self._seen, None)):
                self._seen += 1
                if self.polynomial(term) == {(text,): 1} and text not in self.factors:
                    self.factors[text] = term
                    self.compared += [(ZERO, term), *equals_of(term)]
                    if isinstance(term, Op) and term.symbol in (MINUS, MAX, Operator.MIN):
                        self.compared.append((term.left, term.right))
            compared, self.compared = self.compared, []
            for difference in [self.difference(left, right) for left, right in compared]:
                for monomial, _ in difference if len(difference) <= _LONGEST_DIFFERENCE else ():
                    self.containing.setdefault(monomial, {})[difference] = None

    def excess(self, smaller: Index, larger: Index) -> Difference:
        terms = dict(self.polynomial(larger))
        for monomial, multiple in self.polynomial(smaller).items():
            terms[monomial] = terms.get(monomial, 0) - multiple
        return scaled(tuple(terms.items()), 1)

    def difference(self, left: Index, right: Index) -> Difference:
        """One way round or the other, but the same way each time."""
        difference = self.excess(left, right)
        return difference if not difference or difference[-1][1] > 0 else scaled(difference, -1)

    def real(self, monomial: Monomial) -> int:
        """The product of its factors' values. One that the solver has not seen yet counts 0."""
        return prod([self.values.get((factor,), 0) for factor in monomial])

    def of(self, monomial: Monomial) -> int:
        return self.values[monomial] if monomial in self.values else self.real(monomial)

    def total(self, terms: Iterable[tuple[Monomial, int]]) -> int:
        return sum([multiple * self.of(monomial) for monomial, multiple in terms])

    def value(self, index: Index) -> int:
        return self.total(self.polynomial(index).items())
