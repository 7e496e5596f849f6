"""One metric: derive each definition, prove what is needed, and have the trusted code judge it."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pqr_certificates import reliance
from pqr_certificates.panel import Panel
from pqr_certificates.schema import DefaultMetrics, goal_key
from pqr_certificates.verdicts import Gap, Judge, Verdict
from pqr_kernel.metrics import Metric
from pqr_kernel.scopes import About, Goal

from ..algebra.prove import Prover
from ..derive.builder import SIMPLIFICATION, Origin
from ..derive.definitions import Module
from ..language.claims import compared
from ..language.core import Definition
from ..language.diagnostics import Diagnostic
from ..runtime.options import Options
from .explanations import explain
from .held_wires import add_help_for_held_wires


class Means(NamedTuple):
    """What derives and what proves. An editor's remember earlier checks; all is judged anew."""

    module: Callable[..., Module] = Module
    prover: Callable[[Panel], Prover] = Prover
    looks_for_loose_depths: bool = True  # by building circuits, for a note


AFRESH = Means()


@dataclass
class Task:
    """What stays the same from one metric to the next."""

    definitions: list[Definition]  # each after those that it uses
    bare: DefaultMetrics
    options: Options
    prover: Prover
    report_type_errors: bool
    recording: bool = False  # which expression each step is for
    means: Means = AFRESH


class Attempt:
    def __init__(
        self, task: Task, metric: Metric, unsimplified: Collection[Definition] = ()
    ) -> None:
        self.task, prover = task, task.prover
        module = task.means.module(
            metric, task.bare, unsimplified, task.report_type_errors, prover, task.recording
        )
        for done, definition in enumerate(task.definitions):
            task.options.progress(f"deriving {metric.name}", done, len(task.definitions))
            module.add(definition)
        self.derived, self.errors, self.uninferred = (
            module.derived,
            module.errors,
            module.uninferred,
        )
        theorems = {derived.theorem: definition for definition, derived in module.derived.items()}
        self.compared = compared(theorems, {d.key: d for d in module.derived}, task.bare)
        self.errors |= {theorems[t]: [error] for t, error in self.compared.refused.items()}

        owners = reliance.owners(module.theorems)
        goals = {goal_key(goal): goal for owner in owners for goal in owner.goals}
        goals |= {goal_key(d.goal): d.goal for each in self.compared.demands.values() for d in each}
        prover.settle(goals.values())
        self.facts = {key: prover.facts[key] for key in goals}
        self.needed = {key: prover.obligations[key] for key in goals}

        judge = Judge(
            self.needed, prover.panel, task.options.allow_assumptions, self._refute, math.inf
        )
        refused = {t for t in module.theorems if t not in self.compared.demands}  # and stand-ins
        verdicts = judge.verdicts(module.theorems, self.compared.demands, refused)
        self.unfounded = reliance.resting_on(module.theorems, refused)
        self.verdicts: dict[Definition, Verdict] = {
            theorems[verdict.theorem]: verdict
            for verdict in verdicts
            if verdict.theorem not in refused
        }

    def _refute(self, goal: Goal, models: list[dict[str, int]]) -> Sequence[int] | None:
        return self.task.prover.counterexamples.get(goal_key(goal))  # it has searched

    def origin(self, definition: Definition, gap: Gap) -> Origin | None:
        """None if the gap is in a definition that this one uses."""
        (goal, place), (theorem, origins, *_) = gap.demand, self.derived[definition]
        if (goal, place is not None) in origins:
            return origins[goal, place is not None]
        if span := self.compared.demands[theorem].get(gap.demand):
            if goal.about is not About.EFFECT:
                return Origin(SIMPLIFICATION, span)
            help = "a bound on the last stage covers the whole call: bound the earlier ones too"
            return Origin("the whole call of this", span, help=help)
        return None

    def own_gaps(self, definition: Definition) -> list[tuple[Gap, Origin]]:
        """Where a place may not be lent, the steps that cut it out fail too, and say nothing more."""
        origins = [(gap, self.origin(definition, gap)) for gap in self.verdicts[definition].gaps]
        found = [(gap, origin) for gap, origin in origins if origin]
        return [(gap, origin) for gap, origin in found if origin.problem] or found

    def diagnostics(self, definition: Definition) -> Iterator[Diagnostic]:
        yield from self.errors.get(definition, ())
        if definition in self.uninferred:
            yield self.uninferred[definition]
        if verdict := self.verdicts.get(definition):
            runnable = None if verdict.theorem in self.unfounded else verdict.theorem
            places = set()
            for gap, origin in self.own_gaps(definition):
                if (origin.span, gap.status) not in places:
                    places.add((origin.span, gap.status))
                    found = explain(gap, origin, self.task.prover.panel, definition, runnable)
                    goal, bare = gap.demand.goal, self.task.bare
                    add_help_for_held_wires(found, goal, origin, definition, bare)
                    yield found


def best_attempt(task: Task, metric: Metric) -> Attempt:
    """A closed form that the solvers cannot confirm must not cost the user a proof."""
    attempt = Attempt(task, metric)
    unsimplified = {
        definition
        for definition in attempt.verdicts
        for gap, origin in attempt.own_gaps(definition)
        if gap.standing != "disputed" and origin.subject == SIMPLIFICATION
    }
    return Attempt(task, metric, unsimplified) if unsimplified else attempt
