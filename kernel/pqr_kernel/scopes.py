"""The index context Θ, well-formedness under it, and the semantic judgments Θ ⊨ I ≤ J."""

from dataclasses import dataclass
from enum import StrEnum, auto
from typing import NamedTuple

from .errors import require
from .indices import ONE, Index, Num
from .metrics import Metric
from .nodes import Free, Interned, N, instantiate
from .types import Forall


@dataclass(eq=False)
class Scope(metaclass=Interned):
    """Θ, under one metric: empty, or `outer` and one more entry.

    That is a variable, perhaps below a limit, or else a `condition`, which Θ takes to hold.
    """

    metric: Metric
    outer: "Scope | None"
    name: str
    limit: Index | None
    condition: Index | None

    def summarise(self, _: object) -> None:
        self.limits: tuple[Index | None, ...] = ()  # one for each variable
        self.conditions: tuple[Index, ...] = ()
        if (outer := self.outer) is not None:
            require(self.metric is outer.metric, "an index context has one metric")
            self.limits, self.conditions = outer.limits, outer.conditions
            if self.condition is not None:
                self.conditions += (outer.well_formed(self.condition),)
            else:
                self.limits += (self.limit and outer.well_formed(self.limit),)
            if self.limits:
                self.variable = Free(len(self.limits) - 1)  # the last

    def extend(self, name: str, limit: Index | None = None) -> "Scope":
        return Scope(self.metric, self, name, limit, None)

    def given(self, condition: Index | None) -> "Scope":
        return self if condition is None else Scope(self.metric, self, "", None, condition)

    def entering(self, binder: Forall) -> "Scope":
        """Θ, i < I, C, for `forall i < I | C`."""
        inner = self.extend(binder.name, binder.limit)
        return inner.given(binder.condition and instantiate(binder.condition, inner.variable))

    def well_formed(self, node: N) -> N:
        """Θ ⊢ I and Θ ⊢ A. The paper's rules come to this: every free variable is in Θ."""
        in_scope = not node.loose and not node.free >> len(self.limits)
        require(in_scope, "every index variable is in scope")
        return node


def empty_scope(metric: Metric) -> Scope:
    return Scope(metric, None, "", None, None)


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
    CONDITION = auto()
    SPLIT = auto()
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


def holds(scope: Scope, condition: Index | None) -> Goals:
    return () if condition is None else at_most(scope, ONE, condition, About.CONDITION)
