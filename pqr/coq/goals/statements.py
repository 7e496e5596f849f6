"""A goal of the kernel as a term of Coq's type `goal`."""

from typing import Literal, NamedTuple

from pqr_kernel.indices import Index
from pqr_kernel.scopes import Goal, Relation, Scope

from ..indices import SharedIndices

_RELATIONS = {Relation.AT_MOST: "IsAtMost", Relation.EQUAL: "IsEqual"}


class Entry(NamedTuple):
    constructor: Literal["AnySize", "SizeBelow", "Provided"]
    argument: Index | None


def entries(scope: Scope) -> tuple[Entry, ...]:
    """From the outside in, without names. Unlike `goal_key`, it keeps each condition in its place."""
    found = []
    while scope.outer is not None:
        if scope.condition is not None:
            found.append(Entry("Provided", scope.condition))
        else:
            found.append(Entry("AnySize" if scope.limit is None else "SizeBelow", scope.limit))
        scope = scope.outer
    return tuple(reversed(found))


def goal_text(goal: Goal, indices: SharedIndices) -> str:
    given = "; ".join(
        constructor if argument is None else f"{constructor} {indices.text(argument)}"
        for constructor, argument in entries(goal.scope)
    )
    left, right = indices.text(goal.left), indices.text(goal.right)
    return f"Goal [{given}] {left} {_RELATIONS[goal.relation]} {right}"
