"""What holds of each theorem, given the solvers' answers. Every command takes its verdict from here."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from pqr_kernel.errors import RuleError, Work
from pqr_kernel.metrics import REVERSIBILITY
from pqr_kernel.obligations import Obligation, obligation
from pqr_kernel.scopes import Goal
from pqr_kernel.theorems import Theorem

from . import reliance
from .counterexamples import counterexample
from .panel import Panel, Standing
from .printing import Printer
from .reader import FREE_WORK, WORK_PER_LINE, InvalidCertificate
from .schema import Certificate, GoalKey, goal_key
from .status import Status, worst

MOST_SEARCHES = 20  # for a counterexample; a gap after them stays undecided

_WORST_FIRST: tuple[Standing, ...] = ("disputed", "satisfiable", "undecided", "proved")


class Demand(NamedTuple):
    """A goal that a theorem needs. `place` is that of its `!::`, if it may be assumed."""

    goal: Goal
    place: str | None = None


class Gap(NamedTuple):
    """A demand that the solvers did not prove. At `point`, exact evaluation shows it false."""

    demand: Demand
    standing: Standing
    script: str
    point: tuple[int, ...] | None
    status: Status


@dataclass(frozen=True)
class Verdict:
    theorem: Theorem
    status: Status
    gaps: list[Gap]
    type: str
    extensions: list[str]
    uncounted: list[str]  # the gates that need T gates, and that a count of T leaves out


def given_inverses(verdicts: Sequence[Verdict]) -> list[Verdict]:
    """What uses `inverse` is proved only beside its theorem of reversibility, which is not listed."""
    exist = {v.theorem.name: v.status for v in verdicts if v.theorem.scope.metric is REVERSIBILITY}
    return [
        replace(each, status=worst(each.status, exist.get(each.theorem.name, Status.NOT_PROVED)))
        if reliance.INVERSE in each.extensions
        else each
        for each in verdicts
        if each.theorem.scope.metric is not REVERSIBILITY
    ]


def obligations(
    certificate: Certificate, further: Iterable[Goal] = ()
) -> dict[GoalKey, Obligation]:
    """Each distinct goal that a theorem needs, with the facts that the certificate chose for it."""
    found: dict[GoalKey, Obligation] = {}
    needing = [*[owner.goals for owner in reliance.owners(certificate.theorems)], further]
    with Work.limited(FREE_WORK + WORK_PER_LINE * len(needing)):
        for goals in needing:
            for goal in goals:
                Work.spend(1)
                if (key := goal_key(goal)) not in found:
                    try:
                        found[key] = obligation(goal, certificate.facts.get(key, ()))
                    except RuleError as error:
                        raise InvalidCertificate(None, f"a fact is refused: {error}") from None
    return found


@dataclass
class Judge:
    """The panel has been asked about each script of `needed`."""

    needed: Mapping[GoalKey, Obligation]
    panel: Panel
    allow_assumptions: bool = False
    refute: Callable[[Goal, list[dict[str, int]]], Sequence[int] | None] = counterexample
    most_searches: float = MOST_SEARCHES

    def __post_init__(self) -> None:
        self._gaps: dict[Demand, Gap] = {}

    def verdicts(
        self,
        theorems: Sequence[Theorem],
        further: Mapping[Theorem, Iterable[Demand]],
        refused: Collection[Theorem] = (),
    ) -> list[Verdict]:
        """The comparison with a source adds `further` demands, and has `refused` some theorems."""

        def own_gaps(owner: reliance.Owner) -> list[Gap]:
            demands = [Demand(goal, reliance.assumed_at(owner)) for goal in owner.goals]
            demands += further.get(owner, ()) if isinstance(owner, Theorem) else ()
            return [gap for demand in demands if (gap := self.gap(demand))]

        with Work.limited(4 * FREE_WORK + 1000 * len(theorems)):
            gaps = reliance.inherited(theorems, own_gaps)
            unfounded = reliance.resting_on(theorems, refused)
            used, uncounted = reliance.extensions(theorems), reliance.uncounted_gates(theorems)
            order = {gap: at for at, gap in enumerate(self._gaps.values())}
            return [
                Verdict(
                    theorem,
                    worst(
                        Status.REJECTED if theorem in unfounded else Status.PROVED,
                        *[gap.status for gap in gaps[theorem]],
                    ),
                    sorted(gaps[theorem], key=order.__getitem__),
                    Printer(theorem.derivation.scope).type(theorem.derivation.type),
                    sorted(used[theorem]),
                    sorted(uncounted.get(theorem, ())),
                )
                for theorem in theorems
            ]

    def gap(self, demand: Demand) -> Gap | None:
        """None if the demand is proved."""
        scripts = [part.script for part in self.needed[goal_key(demand.goal)]]
        script = min(scripts, key=lambda script: _WORST_FIRST.index(self.panel.standing(script)))
        standing = self.panel.standing(script)
        if standing != "proved" and demand not in self._gaps:
            answers = self.panel.answers.get(script, {}).values()
            models = [answer.model for answer in answers if answer.model]
            searching = len(self._gaps) < self.most_searches
            found = self.refute(demand.goal, models) if searching else None
            point = None if found is None else tuple(found)
            status = self._status(demand, standing, refuted=point is not None)
            self._gaps[demand] = Gap(demand, standing, script, point, status)
        return self._gaps.get(demand)

    def _status(self, demand: Demand, standing: Standing, refuted: bool) -> Status:
        if standing == "disputed":
            return Status.CONTRADICTION
        if demand.place is not None:
            # Even an assumed length could hide the step of a loop that has no inverse.
            is_allowed = self.allow_assumptions and demand.goal.scope.metric is not REVERSIBILITY
            return Status.PROVED if is_allowed else Status.NOT_PROVED
        return Status.REJECTED if refuted else Status.NOT_PROVED
