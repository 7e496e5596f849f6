"""Proofs, for Coq to check, of the index goals of a certificate."""

from collections.abc import Sequence

from pqr_kernel.facts import Facts
from pqr_kernel.scopes import Goal

from ..indices import SharedIndices
from .statements import entries, goal_text

__all__ = ["entries", "goals_file"]


def goals_file(goals: Sequence[tuple[Goal, Facts]], prefix: str = "") -> str:
    """Defines `<prefix>goal_<k>` and proves `<prefix>goal_<k>_true`, for each k from 0."""
    indices = SharedIndices(prefix)
    lines = ["From PQR Require Import Soundness.Indices Checker.Goals."]
    for number, (goal, _) in enumerate(goals):
        name, text = f"{prefix}goal_{number}", goal_text(goal, indices)
        lines += [
            *indices.definitions(),
            f"Definition {name} : goal := {text}.",
            f"Lemma {name}_true : is_true {name}.",
            "Proof. cbv -[Nat.add Nat.sub Nat.mul Nat.max Nat.min N.to_nat lt]. intros. lia. Qed.",
        ]
    return "\n".join([*lines, ""])
