"""Proofs, for Coq to check, of the index goals of a certificate.

A search of our own refutes each goal's denial, and metatheory/Arithmetic checks the refutation.
"""

from collections.abc import Sequence
from textwrap import shorten
from typing import NamedTuple

from pqr_certificates.printing import Printer
from pqr_kernel.facts import Facts
from pqr_kernel.obligations import obligation
from pqr_kernel.scopes import Goal

from ..indices import SharedIndices
from ..syntax import string
from .arguments import Argument, is_linear
from .statements import entries, goal_text

__all__ = ["entries", "goals_file"]

_LONGEST_COMPLAINT = 1000


class GoalsFile(NamedTuple):
    text: str
    unproved: dict[Goal, str]  # those for which no proof was found, in words


def goals_file(goals: Sequence[tuple[Goal, Facts]], prefix: str = "") -> GoalsFile:
    """Defines `<prefix>goal_<k>` and proves `<prefix>goal_<k>_true`, for each k from 0.

    A goal for which no proof is found still has its lemma. Coq stops there, and prints the goal.
    """
    indices, unproved = SharedIndices(prefix), {}
    lines = ["From PQR Require Import Arithmetic.Tactics.", "Local Open Scope Z_scope."]
    for number, (goal, facts) in enumerate(goals):
        name, needed = f"{prefix}goal_{number}", obligation(goal, facts)
        statement = goal_text(goal, indices)
        found = Argument(f"{name}_argument", needed, facts, indices)
        tactic, complaint = "by_argument", f"{name} is not proved"
        if found.postpones:
            tactic += "_and_lia" if all(map(is_linear, needed)) else "_and_nia"
        if found.postpones or not found.is_found:
            in_words = shorten(Printer(goal.scope).goal(goal), _LONGEST_COMPLAINT)
            complaint += f": {in_words}"
            if not found.is_found:
                unproved[goal] = in_words
        lines += [
            "",
            *indices.definitions(),
            f"Definition {name} : goal := {statement}.",
            *found.definitions,
            f"Lemma {name}_true : is_true {name}.",
            f"Proof. {tactic} {found.name} || fail {string(complaint)}. Qed.",
        ]
    return GoalsFile("\n".join([*lines, ""]), unproved)
