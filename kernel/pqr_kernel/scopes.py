"""The index context Θ, well-formedness under it, and the semantic judgments Θ ⊨ I ≤ J."""

from dataclasses import dataclass
from enum import StrEnum, auto
from typing import NamedTuple

from .errors import require
from .indices import Index, Num
from .metrics import Metric
from .nodes import Free, Interned, N


@dataclass(eq=False)
class Scope(metaclass=Interned):
    """Θ, under one metric: empty, or `outer` and one more variable, perhaps below a limit."""

    metric: Metric
    outer: "Scope | None"
    name: str  # for printing
    limit: Index | None

    def summarise(self, _: object) -> None:
        self.limits: tuple[Index | None, ...] = ()
        if self.outer is not None:
            require(self.metric is self.outer.metric, "an index context has one metric")
            if self.limit is not None:
                self.outer.well_formed(self.limit)
            self.variable = Free(len(self.outer.limits))
            self.limits = (*self.outer.limits, self.limit)

    def extend(self, name: str, limit: Index | None = None) -> "Scope":
        return Scope(self.metric, self, name, limit)

    def well_formed(self, node: N) -> N:
        """Θ ⊢ I and Θ ⊢ A. The paper's rules come to this: every free variable is in Θ."""
        in_scope = not node.loose and not node.free >> len(self.limits)
        require(in_scope, "every index variable is in scope")
        return node


def empty_scope(metric: Metric) -> Scope:
    return Scope(metric, None, "", None)


class Relation(StrEnum):
    AT_MOST = "<="
    EQUAL = "="


class About(StrEnum):
    """What a goal compares. It is for messages, and changes nothing about the goal's truth."""

    EFFECT = auto()
    DEPTH = auto()
    LENGTH = auto()
    CAPTURE = auto()
    LIMIT = auto()
    ARGUMENT = auto()
    NONEMPTY = auto()
    EMPTY = auto()
    SUMMAND = auto()
    INDUCTION = auto()


class Goal(NamedTuple):
    """Θ ⊨ left ≤ right, or Θ ⊨ left = right."""

    scope: Scope
    left: Index
    relation: Relation
    right: Index
    about: About


Goals = tuple[Goal, ...]


def at_most(scope: Scope, left: Index, right: Index, about: About) -> Goals:
    literal = isinstance(left, Num) and isinstance(right, Num) and left.value <= right.value
    return () if left is right or literal else (Goal(scope, left, Relation.AT_MOST, right, about),)


def equal(scope: Scope, left: Index, right: Index, about: About) -> Goals:
    return () if left is right else (Goal(scope, left, Relation.EQUAL, right, about),)
