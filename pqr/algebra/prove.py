"""Settle goals: choose facts, ask the solvers, look for a counterexample, and try harder."""

from collections.abc import Iterable
from dataclasses import replace

from pqr_certificates.counterexamples import counterexample
from pqr_certificates.panel import Panel
from pqr_certificates.schema import GoalKey, goal_key
from pqr_kernel.obligations import Fact, FactKind, Obligation, condition, obligation
from pqr_kernel.scopes import Goal

from .facts import EFFORTS, choose
from .values import value_of

_DEEPEST_CONDITION = 6


class Prover:
    def __init__(self, panel: Panel) -> None:
        self.panel = panel
        self.facts: dict[GoalKey, tuple[Fact, ...]] = {}
        self.obligations: dict[GoalKey, Obligation] = {}  # the last that was tried for each goal
        self.counterexamples: dict[GoalKey, list[int]] = {}

    def is_proved(self, key: GoalKey) -> bool:
        return all(self.panel.standing(part.script) == "proved" for part in self.obligations[key])

    def settle(self, goals: Iterable[Goal], patient: bool = True, depth: int = 0) -> None:
        """Every choice of facts gets a brief try before any gets a long one."""
        pending = {goal_key(goal): goal for goal in goals}
        pending = {key: goal for key, goal in pending.items() if self._is_open(key)}
        for waiting in (False, True) if patient else (False,):
            for effort in EFFORTS:
                self._attempt(pending, effort, waiting, depth)
                pending = {key: goal for key, goal in pending.items() if self._is_open(key)}

    def _is_open(self, key: GoalKey) -> bool:
        if key not in self.obligations:
            return True
        disputed = any(self.panel.standing(p.script) == "disputed" for p in self.obligations[key])
        return not (disputed or key in self.counterexamples or self.is_proved(key))

    def _attempt(self, goals: dict[GoalKey, Goal], effort: int, patient: bool, depth: int) -> None:
        plans = {key: _conditions(goal, choose(goal, effort)) for key, goal in goals.items()}
        if depth == _DEEPEST_CONDITION:
            plans = {key: [p for p in plan if p[1] is None] for key, plan in plans.items()}
        needed = [given for plan in plans.values() for _, given in plan if given]
        if needed:
            self.settle(needed, patient, depth + 1)
        for key, plan in plans.items():
            self.facts[key] = tuple(
                replace(fact, facts=self.facts[goal_key(given)]) if given else fact
                for fact, given in plan
                if not given or self._is_usable(goal_key(given))
            )
            self.obligations[key] = obligation(goals[key], self.facts[key])
        self.panel.settle([self.obligations[key].script for key in goals], patient)
        for key, goal in goals.items():
            if not self.is_proved(key):
                answers = self.panel.answers.get(self.obligations[key].script, {}).values()
                models = [answer.model for answer in answers if answer.model]
                point = counterexample(goal, models, value_of)
                if point is not None:
                    self.counterexamples[key] = point

    def _is_usable(self, key: GoalKey) -> bool:
        """A disputed condition is kept, so that the dispute is reported."""
        standings = {self.panel.standing(part.script) for part in self.obligations[key]}
        return standings <= {"proved", "disputed"}


def _conditions(goal: Goal, facts: list[Fact]) -> list[tuple[Fact, Goal | None]]:
    scope, found = goal.scope, []
    for fact in facts:
        found.append((fact, condition(scope, fact)))
        if fact.kind is FactKind.ATTAINED:
            scope = scope.extend("w")
    return found
