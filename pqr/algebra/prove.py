"""Settle goals: choose facts, ask the solvers, look for a counterexample, and try harder."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

from pqr_certificates.answers import Z3, Query
from pqr_certificates.counterexamples import counterexample, fails_at, point_in
from pqr_certificates.panel import FIRST_TRY_SECONDS, Panel
from pqr_certificates.schema import GoalKey, goal_key
from pqr_kernel.errors import LimitError
from pqr_kernel.facts import LINEAR, Fact, FactKind, Facts, LawKind
from pqr_kernel.obligations import Obligation, obligation
from pqr_kernel.scopes import Goal

from .facts import EFFORTS, choose
from .goals import has_only_fixed_products, has_open_ranges, has_powers
from .laws.search import MOST_ROUNDS, LawSearch
from .values import value_of

Try = tuple[bool, bool]  # is it patient, and is it linear?

_KEPT = {"proved", "disputed"}  # the second, so that the dispute is reported
_DEEPEST_CONDITION = 6
_LAWS_FOR_A_GUESS = 300  # after which a search is slow, and seldom ends well
_LARGEST_SIZE = 200  # at which a model is checked, if that means going through a range
_ROUNDS_BEFORE_A_SWEEP = 10  # of the search for laws, which cannot end well if the goal is false


class _WrongGuess(Exception):
    """No time is to be spent on the others, nor on a small counterexample, which nobody would see."""


class Prover:
    def __init__(self, panel: Panel) -> None:
        self.panel = panel
        self.facts: dict[GoalKey, Facts] = {}
        self.obligations: dict[GoalKey, Obligation] = {}  # the last that was tried for each goal
        self.counterexamples: dict[GoalKey, list[int]] = {}
        self._searches: dict[tuple[GoalKey, str], LawSearch | None] = {}
        self._swept: set[GoalKey] = set()
        self._guesses: set[GoalKey] = set()  # that are being tried, and all stand or fall together
        self._is_thorough = False  # in the search for their laws
        self._wrong: set[GoalKey] = set()  # of the earlier guesses

    def is_proved(self, key: GoalKey) -> bool:
        return all(self.panel.standing(part.script) == "proved" for part in self.obligations[key])

    def proves(self, goals: Iterable[Goal]) -> list[bool]:
        """Whether a linear script proves each, in a brief try by at least one solver."""
        self._settle(goals := list(goals), [(False, True)], 0)
        # The others get their full time, or a slow one would make `certify` lose what `check` finds.
        scripts = [part.script for goal in goals for part in self.obligations[goal_key(goal)]]
        self.panel.settle(filter(self._has_one_proof, scripts))
        return [self.is_proved(goal_key(goal)) for goal in goals]

    def _has_one_proof(self, script: str) -> bool:
        return any(each.verdict == "unsat" for each in self.panel.answers.get(script, {}).values())

    def proves_all(self, guesses: Sequence[Goal], is_thorough: bool = False) -> bool:
        """The same, of guesses. It stops at the first that a solver's model refutes."""
        pending = {goal_key(goal): goal for goal in guesses}
        if not self._wrong.isdisjoint(pending):
            return False
        self._guesses, self._is_thorough = set(pending), is_thorough
        try:
            return all(self.proves(guesses))
        except _WrongGuess:
            return False
        finally:
            self._guesses = set()

    def settle(self, goals: Iterable[Goal], patient: bool = True) -> None:
        """Every choice of facts gets a brief try before any gets a long one. Linear scripts come first."""
        self._settle(goals, list(product((False, True) if patient else (False,), (True, False))), 0)

    def _settle(self, goals: Iterable[Goal], tries: Sequence[Try], depth: int) -> None:
        pending = {goal_key(goal): goal for goal in goals}
        for (done, (patient, linear)), effort in product(enumerate(tries, 1), EFFORTS):
            if pending := {key: goal for key, goal in pending.items() if self._is_open(key)}:
                plans = self._plans(pending, effort, tries[:done], depth)
                for key in self._without_laws(pending, plans) if done == 1 else ():
                    del pending[key], plans[key]
                self._attempt(pending, self._with_laws(pending, plans, linear), patient)

    def _is_open(self, key: GoalKey) -> bool:
        if key not in self.obligations:
            return True
        disputed = any(self.panel.standing(p.script) == "disputed" for p in self.obligations[key])
        return not (disputed or key in self.counterexamples or self.is_proved(key))

    def _plans(
        self, goals: dict[GoalKey, Goal], effort: int, tries: Sequence[Try], depth: int
    ) -> dict[GoalKey, Facts]:
        """The facts about each goal's ranges, of those whose conditions can be proved."""
        plans = {key: _conditions(goal, choose(goal, effort)) for key, goal in goals.items()}
        if depth == _DEEPEST_CONDITION:
            plans = {key: [p for p in plan if p[1] is None] for key, plan in plans.items()}
        needed = [given for plan in plans.values() for _, given in plan if given]
        self._settle(needed, tries, depth + 1)
        return {
            key: tuple(
                replace(fact, facts=self.facts[goal_key(given)]) if given else fact
                for fact, given in plan
                if not given or self._is_usable(goal_key(given))
            )
            for key, plan in plans.items()
        }

    def _is_usable(self, key: GoalKey) -> bool:
        standings = {self.panel.standing(part.script) for part in self.obligations[key]}
        return standings <= _KEPT

    def _without_laws(
        self, goals: dict[GoalKey, Goal], plans: dict[GoalKey, Facts]
    ) -> list[GoalKey]:
        """Those that are proved with each product as a mere name, which saves them a search.

        After a loop of depth `n*m`, that is in every goal, and hardly any needs to look into it.
        """
        tried = {}
        for key, goal in goals.items():
            if key not in self.obligations and has_only_fixed_products(goal):
                with suppress(LimitError):
                    tried[key] = obligation(goal, (*plans[key], LINEAR))
        self.panel.settle([each.script for each in tried.values()], patient=False)
        settled = [key for key in tried if self.panel.standing(tried[key].script) in _KEPT]
        for key in settled:
            self.obligations[key], self.facts[key] = tried[key], (*plans[key], LINEAR)
        return settled

    def _with_laws(
        self, goals: dict[GoalKey, Goal], plans: dict[GoalKey, Facts], linear: bool
    ) -> dict[GoalKey, Obligation]:
        """Where no linear script is found, one with products keeps the laws of powers that were tried."""
        plain = {key: obligation(goals[key], facts) for key, facts in plans.items()}
        searches = {key: self._search(key, plain[key], plans[key]) for key in plans}
        running = {key: search for key, search in searches.items() if search}
        self._advance(running, _ROUNDS_BEFORE_A_SWEEP)
        for key, search in running.items():
            if search.core is None:
                self._refute(key, goals[key], [{f"i{at}": n for at, n in enumerate(search.point)}])
        self._advance(running, MOST_ROUNDS)
        for key, search in running.items():
            laws = [law for law in search.laws if law.kind is not LawKind.PRODUCT]
            if linear:
                laws = [LINEAR, *(search.core or ())]
            with suppress(LimitError):
                plain[key] = obligation(goals[key], (*plans[key], *laws))
                plans[key] += tuple(laws)
        self.facts |= plans
        return plain

    def _search(self, key: GoalKey, plain: Obligation, facts: Facts) -> LawSearch | None:
        if (key, plain.script) not in self._searches:
            search = None
            if "QF_NIA" in plain.script or _may_have_a_power(plain, facts):
                with suppress(LimitError):
                    search = LawSearch(plain.goal, facts)
            self._searches[key, plain.script] = search if search and search.is_needed else None
        return self._searches[key, plain.script]

    def _advance(self, searches: dict[GoalKey, LawSearch], rounds: int) -> None:
        seconds = max(self.panel.seconds / 4, FIRST_TRY_SECONDS)  # of z3's, for one goal in all
        while going := [
            (key, search)
            for key, search in searches.items()
            if search.rounds < rounds and self._may_go_on(key, search)
        ]:
            queries = [Query(Z3, s.question(), seconds, foreign=True) for _, s in going]
            for number, answer in self.panel.pool.ask(queries):
                key, search = going[number]
                search.learn(answer)
                is_false = search.point and _is_quickly_refuted(search.goal, search.point)
                search.is_over |= bool(is_false) or search.seconds > seconds

    def _may_go_on(self, key: GoalKey, search: LawSearch) -> bool:
        is_brief = key in self._guesses and not self._is_thorough
        is_spent = is_brief and len(search.laws) > _LAWS_FOR_A_GUESS
        return not (search.is_over or is_spent or key in self.counterexamples)

    def _attempt(
        self, goals: dict[GoalKey, Goal], tried: dict[GoalKey, Obligation], patient: bool
    ) -> None:
        self.obligations |= tried
        self.panel.settle([each.script for each in tried.values()], patient)
        for key, goal in goals.items():
            if not self.is_proved(key):
                answers = self.panel.answers.get(tried[key].script, {}).values()
                self._refute(key, goal, [answer.model for answer in answers if answer.model])

    def _refute(self, key: GoalKey, goal: Goal, models: list[dict[str, int]]) -> None:
        """The small sizes are swept once. After that, only a model that refutes it starts a search."""
        points = (point_in(model, goal.scope) for model in models)
        if key in self._guesses:
            if any(_is_quickly_refuted(goal, point) for point in points):
                self._wrong.add(key)
                raise _WrongGuess
            return
        is_worth_it = key not in self._swept or any(fails_at(goal, p, value_of) for p in points)
        if is_worth_it and key not in self.counterexamples:
            self._swept.add(key)
            if (point := counterexample(goal, models, value_of)) is not None:
                self.counterexamples[key] = point


def _is_quickly_refuted(goal: Goal, point: Sequence[int]) -> bool:
    """At the large sizes that solvers like, it takes long to go through a range."""
    is_slow = max(point, default=0) > _LARGEST_SIZE and has_open_ranges(goal)
    return not is_slow and fails_at(goal, point)


def _may_have_a_power(plain: Obligation, facts: Facts) -> bool:
    """A script declares a name for each power, but also for each quotient."""
    if "(declare-fun t" not in plain.script:
        return False
    is_closed_form = any(f.kind in (FactKind.UPPER, FactKind.LOWER) for f in facts)
    return is_closed_form or has_powers(plain.goal)


def _conditions(goal: Goal, facts: list[Fact]) -> list[tuple[Fact, Goal | None]]:
    scope, found = goal.scope, []
    for fact in facts:
        _, given = fact.statement(scope)
        found.append((fact, given))
        if fact.kind is FactKind.ATTAINED:
            scope = scope.extend("w")
    return found
