"""Looks for a refutation of some conditions. It is deterministic, and its work is limited."""

from collections.abc import Sequence
from itertools import islice
from math import floor
from typing import NamedTuple

from pqr_kernel.errors import LimitError, Work
from pqr_kernel.indices import Index

from .clauses import clauses_for
from .learning import Learner
from .polynomials import add, constant, tighten
from .products import are_true_products, broken_products
from .refutations import Given, Literal, Multiplied, Postponed, RefutationWriter, Step, needed_by

MOST_WORK = 50_000_000
MOST_CUTS = 300  # before a case is left to `lia`
MOST_POSTPONED = 32
_PRODUCTS_AT_ONCE = 20


class Refutation(NamedTuple):
    text: str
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
    text = RefutationWriter(search.learner.inequalities).text(steps)
    return Refutation(text, any(isinstance(step, Postponed) for step in steps))


class _Search:
    """It follows the simplex's solution, and decides only in a clause which that solution breaks."""

    def __init__(self, conditions: Sequence[Index], is_linear: bool) -> None:
        self.learner, self._is_linear = Learner(), is_linear
        self._clauses: list[Sequence[Literal]] = []
        self._cuts = self._postponed = 0
        for text, inequalities in clauses_for(conditions):
            self._add(Given([self.learner.literal(each) for each in inequalities], text))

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
        Work.spend(len(self._clauses))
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
        learner, simplex = self.learner, self.learner.simplex
        values = {monomial: simplex.value(each) for monomial, each in simplex.monomials.items()}
        if forms := simplex.fractional_forms():
            self._cuts += 1
            if self._cuts > MOST_CUTS:
                return self._postpone()
            _, form = min(forms, key=lambda each: (each[0], sum(abs(c) for _, c in each[1])))
            value = sum(c * values[monomial] for monomial, c in form)
            learner.decide(-learner.literal(tighten(add(form, constant(-floor(value) - 1)))))
            return True
        whole = {monomial: int(value) for monomial, value in values.items()}
        if are_true_products(whole):
            return False
        holding = [learner.inequality(literal) for literal in self._case()]
        products = list(islice(broken_products(holding, whole), _PRODUCTS_AT_ONCE))
        for first, second, product in products:
            factors = [-learner.literal(first), -learner.literal(second)]
            self._add(Multiplied([*factors, learner.literal(product)]))
        return bool(products) or (not self._is_linear and self._postpone())

    def _case(self) -> list[Literal]:
        """Literals that the solution meets, and that imply every clause."""
        case: dict[Literal, None] = {}
        for clause in self._clauses:
            if case.keys().isdisjoint(clause):
                met = filter(self.learner.is_met, clause)
                case[min(met, key=lambda each: each not in self.learner.true)] = None
        return list(case)

    def _postpone(self) -> bool:
        self._cuts, self._postponed = 0, self._postponed + 1
        self._add(Postponed([-literal for literal in self._case()]))
        return self._postponed <= MOST_POSTPONED
