"""Have the solvers prove every obligation of a certificate afresh, and say what then holds."""

from dataclasses import dataclass
from typing import NamedTuple

from pqr_kernel.errors import RuleError, Work
from pqr_kernel.obligations import Obligation, obligation
from pqr_kernel.scopes import Goal
from pqr_kernel.steps import Step
from pqr_kernel.theorems import Theorem

from . import reliance
from .panel import Panel, Standing
from .printing import Printer
from .reader import FREE_WORK, WORK_PER_LINE, InvalidCertificate
from .schema import Certificate, GoalKey, goal_key

_WORST_FIRST: tuple[Standing, ...] = ("disputed", "satisfiable", "undecided", "proved")


class Gap(NamedTuple):
    """A goal that the solvers did not prove. `place` is that of its `!::`, if it is assumed."""

    goal: Goal
    standing: Standing
    script: str
    place: str | None


@dataclass(frozen=True)
class Replayed:
    theorem: Theorem
    type: str
    bound: str
    extensions: list[str]
    gaps: list[Gap]  # with none, the theorem is proved


def obligations(certificate: Certificate) -> dict[GoalKey, Obligation]:
    """Each distinct goal that a theorem needs, with the facts that the certificate chose for it."""
    found: dict[GoalKey, Obligation] = {}
    needing = list(reliance.owners(certificate.theorems))
    with Work.limited(FREE_WORK + WORK_PER_LINE * len(needing)):
        for owner in needing:
            for goal in owner.goals:
                Work.spend(1)
                if (key := goal_key(goal)) not in found:
                    try:
                        found[key] = obligation(goal, certificate.facts.get(key, ()))
                    except RuleError as error:
                        raise InvalidCertificate(None, f"a fact is refused: {error}") from None
    return found


def replay(certificate: Certificate, panel: Panel) -> list[Replayed]:
    needed = obligations(certificate)
    panel.settle(part.script for whole in needed.values() for part in whole)
    return judge(certificate.theorems, needed, panel)


def judge(
    theorems: list[Theorem], needed: dict[GoalKey, Obligation], panel: Panel
) -> list[Replayed]:
    """What holds of each theorem, given the answers that the panel has."""
    order: dict[Gap, int] = {}

    def own_gaps(owner: reliance.Owner) -> list[Gap]:
        place = owner.given[2] if isinstance(owner, Step) and owner.rule == "assume" else None
        gaps = []
        for goal in owner.goals:
            scripts = [part.script for part in needed[goal_key(goal)]]
            worst = min(scripts, key=lambda script: _WORST_FIRST.index(panel.standing(script)))
            if panel.standing(worst) != "proved":
                gaps.append(Gap(goal, panel.standing(worst), worst, place))
                order.setdefault(gaps[-1], len(order))
        return gaps

    with Work.limited(4 * FREE_WORK + 1000 * len(theorems)):
        gaps, used = reliance.inherited(theorems, own_gaps), reliance.extensions(theorems)
        return [
            Replayed(
                theorem,
                Printer(theorem.derivation.scope).type(theorem.derivation.type),
                Printer(theorem.scope).index(theorem.bound),
                sorted(used[theorem]),
                sorted(gaps[theorem], key=order.__getitem__),
            )
            for theorem in theorems
        ]
