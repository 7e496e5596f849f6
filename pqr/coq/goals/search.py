"""Looks for a refutation of some conditions. It is deterministic, and its work is limited."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from math import floor
from typing import NamedTuple

from pqr_kernel.errors import LimitError, Work
from pqr_kernel.indices import Index

from .clauses import clauses_for
from .learning import Learner
from .polynomials import Monomial, Polynomial, add, constant, tighten
from .products import (
    Product,
    Values,
    are_true_products,
    products_in_known_monomials,
    products_in_new_monomials,
    tangents,
)
from .refutations import Given, Literal, Multiplied, Postponed, RefutationWriter, Step, needed_by
from .simplex import Number

MOST_WORK = 30_000_000  # the hardest goal in proofs/ takes a thirtieth of it
MOST_CUTS = 300  # before a case is left to `lia`
MOST_GUESSES = (
    60  # rounds of products beyond the goal's own monomials, before a case is left to `nia`
)
MOST_POSTPONED = 32
_PRODUCTS_AT_ONCE = 20


class Refutation(NamedTuple):
    steps: list[str]
    postpones: bool


def refute(conditions: Sequence[Index], is_linear: bool) -> Refutation | None:
    """If it `is_linear`, the certificate's facts are to be enough, and nothing is left to `nia`."""
    try:
        with Work.limited(MOST_WORK):
            search = _Search(conditions, is_linear)
            last = search.run()
    except LimitError:
        return None
    if last is None:
        return None
    steps = needed_by(last)
    texts = RefutationWriter(search.learner.inequalities).texts(steps)
    return Refutation(texts, any(isinstance(step, Postponed) for step in steps))


class _Search:
    """It follows the simplex's solution, and decides only in a clause which that solution breaks."""

    def __init__(self, conditions: Sequence[Index], is_linear: bool) -> None:
        self.learner, self._is_linear = Learner(), is_linear
        self._clauses: list[Sequence[Literal]] = []
        self._cuts = self._guesses = self._postponed = 0
        for text, inequalities in clauses_for(conditions):
            self._add(Given([self.learner.literal(each) for each in inequalities], text))
        self._given = list(self._clauses)

    def _add(self, clause: Step) -> None:
        self._clauses.append(clause.literals)
        self.learner.add(clause)

    def run(self) -> Step | None:
        while True:
            self.learner.settle()
            if self.learner.refutation is not None:
                return self.learner.refutation
            if literal := self._mending():
                self.learner.decide(literal)
            elif not self._rule_out_solution():
                return None

    def _mending(self) -> Literal | None:
        """Of the literals that would mend a broken clause, the one most seen in recent conflicts."""
        true, activity, is_met = self.learner.true, self.learner.activity, self.learner.is_met
        Work.spend(2 * len(self._clauses))
        best, highest = None, -1.0
        for clause in self._clauses:
            if true.keys().isdisjoint(clause):
                undecided = [each for each in clause if -each not in true]
                better = [each for each in undecided if activity[abs(each)] > highest]
                if better and not any(map(is_met, undecided)):
                    best = max(better, key=lambda each: activity[abs(each)])
                    highest = activity[abs(best)]
        return best

    def _rule_out_solution(self) -> bool:
        """The solution meets every clause. It is no counterexample if it has a fraction or a false product."""
        simplex = self.learner.simplex
        values = {monomial: simplex.value(each) for monomial, each in simplex.monomials.items()}
        if forms := simplex.fractional_forms():
            self._cuts += 1
            return self._postpone() if self._cuts > MOST_CUTS else self._cut(forms, values)
        whole = {monomial: int(value) for monomial, value in values.items()}
        return not are_true_products(whole) and self._multiply(whole)

    def _cut(self, forms: list[tuple[int, Polynomial]], values: Mapping[Monomial, Number]) -> bool:
        _, form = min(forms, key=lambda each: (each[0], sum(abs(c) for _, c in each[1])))
        value = sum(coefficient * values[monomial] for monomial, coefficient in form)
        above = self.learner.literal(tighten(add(form, constant(-floor(value) - 1))))
        self.learner.decide(-above)
        return True

    def _multiply(self, values: Values) -> bool:
        holding = [self.learner.inequality(literal) for literal in self._case()]
        if self._add_products(products_in_known_monomials(holding, values)):
            return True
        if self._is_linear:
            return False
        self._guesses += 1
        if self._guesses > MOST_GUESSES:
            return self._postpone()
        return (
            self._add_products(products_in_new_monomials(holding, values))
            or self._add_products(tangents(values))
            or self._postpone()
        )

    def _add_products(self, products: Iterator[Product]) -> bool:
        literal, chosen = self.learner.literal, list(islice(products, _PRODUCTS_AT_ONCE))
        for first, second, whole in chosen:
            self._add(Multiplied([-literal(first), -literal(second), literal(whole)]))
        return bool(chosen)

    def _case(self) -> list[Literal]:
        """Literals that the solution meets, and that imply every given clause."""
        case: dict[Literal, None] = {}
        for clause in self._given:
            if case.keys().isdisjoint(clause):
                met = filter(self.learner.is_met, clause)
                case[min(met, key=lambda each: each not in self.learner.true)] = None
        return list(case)

    def _postpone(self) -> bool:
        self._postponed += 1
        self._add(Postponed([-literal for literal in self._case()]))
        return self._postponed <= MOST_POSTPONED
