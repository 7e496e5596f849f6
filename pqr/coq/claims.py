"""What an export claims of each theorem of a certificate, and under which names."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

from pqr_certificates import reliance
from pqr_kernel.indices import Index
from pqr_kernel.metrics import REVERSIBILITY
from pqr_kernel.scopes import Goal, Relation
from pqr_kernel.steps import walk
from pqr_kernel.terms import Term
from pqr_kernel.theorems import Theorem

from . import statements
from .goals import entries
from .names import identifier
from .terms import term_text


class Judgment(NamedTuple):
    """What tells goals apart in Coq: the order of Θ counts, but not its names or its metric."""

    entries: Hashable
    left: Index
    relation: Relation
    right: Index


def judgment_of(goal: Goal) -> Judgment:
    return Judgment(entries(goal.scope), goal.left, goal.relation, goal.right)


class Assumption(NamedTuple):
    goal: Goal
    place: str
    hypothesis: str


@dataclass
class Claim:
    theorem: Theorem
    term: str  # the name of its term
    goals: list[Judgment]  # of its own derivation
    assumed: list[Judgment]  # those of what it cites included
    name: str
    statement: str
    inverses: tuple[str, str] | None  # under reversibility: the name and text of a second statement


class Claims:
    def __init__(self, theorems: list[Theorem]) -> None:
        self.terms: dict[str, str] = {}  # the text of each name
        self.required: dict[Judgment, Goal] = {}
        self.assumptions: dict[Judgment, Assumption] = {}
        self._taken: set[str] = set()
        self._by_text: dict[tuple[str, str], str] = {}
        self._by_term: dict[tuple[str, Term], str] = {}

        terms = [self._term(theorem) for theorem in theorems]
        self._sort_goals(theorems)
        order = {judgment: at for at, judgment in enumerate(self.assumptions)}
        assumed = reliance.inherited(
            theorems, lambda owner: order.keys() & map(judgment_of, owner.goals)
        )
        self.each = [
            self._claim(theorem, term, sorted(assumed[theorem], key=order.__getitem__))
            for theorem, term in zip(theorems, terms, strict=True)
        ]

    def places(self, claim: Claim) -> list[str]:
        """Those of the `!::` that the claim rests on."""
        return [*dict.fromkeys(self.assumptions[each].place for each in claim.assumed)]

    def _term(self, theorem: Theorem) -> str:
        """A definition has one term under all the metrics, unless its indices differ."""
        title, term = theorem.name, theorem.derivation.term
        text = term_text(term, lambda cited: self._by_term[cited.name, cited.value])
        if (title, text) not in self._by_text:
            has_another = any(title == other for other, _ in self._by_text)
            name = self._new(title, *[theorem.scope.metric.name] * has_another, "term")
            self._by_text[title, text], self.terms[name] = name, text
        self._by_term[title, term] = self._by_text[title, text]
        return self._by_text[title, text]

    def _sort_goals(self, theorems: list[Theorem]) -> None:
        """As in replay, nothing is assumed under reversibility. Nor is what has to be proved anyway."""
        assumable: dict[Judgment, tuple[Goal, str]] = {}
        for owner in reliance.owners(theorems):
            place = None if owner.scope.metric is REVERSIBILITY else reliance.assumed_at(owner)
            for goal in owner.goals:
                if place is None:
                    self.required.setdefault(judgment_of(goal), goal)
                else:
                    assumable.setdefault(judgment_of(goal), (goal, place))
        for judgment, (goal, place) in assumable.items():
            if judgment not in self.required:
                text = statements.hypothesis(goal, self.terms)
                self.assumptions[judgment] = Assumption(goal, place, text)

    def _claim(self, theorem: Theorem, term: str, assumed: list[Judgment]) -> Claim:
        owners: list[reliance.Owner] = [*walk([theorem.derivation], set()), theorem]
        goals = [*dict.fromkeys(judgment_of(goal) for owner in owners for goal in owner.goals)]
        name = self._new(theorem.name, theorem.scope.metric.name)
        hypotheses = "".join(f"({self.assumptions[each].hypothesis}) ->\n  " for each in assumed)
        statement = hypotheses + statements.statement(theorem, term, self.terms)
        inverses = None
        if theorem.scope.metric is REVERSIBILITY:
            text = statements.inverses_exist(theorem, term, self.terms)
            inverses = self._new(theorem.name, "inverses_exist"), text
        return Claim(theorem, term, goals, assumed, name, statement, inverses)

    def _new(self, *words: str) -> str:
        self._taken.add(name := identifier("_".join(words), self._taken))
        return name


def lacking_inverses(theorems: list[Theorem]) -> list[str]:
    """The definitions that use `inverse`, and have no theorem that the inverses exist."""
    covered = {each.name for each in theorems if each.scope.metric is REVERSIBILITY}
    used = reliance.extensions(theorems)
    using = [each.name for each in theorems if reliance.INVERSE in used[each]]
    return [name for name in dict.fromkeys(using) if name not in covered]
