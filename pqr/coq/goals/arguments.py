"""A goal's facts and refutations as a term of Coq's type `argument`."""

from typing import assert_never

from pqr_kernel.facts import Fact, FactKind, Facts, Law, LawKind
from pqr_kernel.indices import Comparison, Free, Index, Op
from pqr_kernel.obligations import Obligation
from pqr_kernel.scopes import Goal, Relation

from ..indices import SharedIndices
from .search import refute
from .statements import entries

_STEPS_IN_A_DEFINITION = 500  # a term of many thousands would overflow Coq's stack


class Argument:
    """`definitions` end with that of `name`. Where the search has failed, Coq will refuse it."""

    def __init__(self, name: str, needed: Obligation, facts: Facts, indices: SharedIndices) -> None:
        self.name, self._indices = name, indices
        self.definitions: list[str] = []
        self.is_found, self.postpones = True, False
        text = self._text(needed, facts)
        self.definitions.append(f"Definition {name} := {text}.")

    def _text(self, needed: Obligation, facts: Facts) -> str:
        scope, conditions = needed.goal.scope, _conditions(needed.goal)
        premises, uses = iter(needed.premises), []
        for fact in facts:
            if fact.kind is LawKind.LINEAR:
                continue  # products are always multiplied out
            text = " ".join([fact.kind.title(), *map(self._indices.text, _arguments(fact))])
            use = f"Using ({text})"
            if isinstance(fact, Law):
                statement = fact.statement()
            else:
                statement, given = fact.statement(scope)
                scope = scope.extend("w") if fact.kind is FactKind.ATTAINED else scope
                if given is not None:
                    use = f"UsingGiven ({text}) {self._text(next(premises), fact.facts)}"
            conditions.append(statement)
            uses.append(use)
        return _nested([*uses, "Refute"], self._refutation(conditions, is_linear(needed)))

    def _refutation(self, conditions: list[Index], linear: bool) -> str:
        found, rest = refute(conditions, linear), "Done"
        if found is None:
            self.is_found = False
            return rest
        self.postpones |= found.postpones
        steps = found.steps
        while len(steps) > _STEPS_IN_A_DEFINITION:
            steps, last = steps[:-_STEPS_IN_A_DEFINITION], steps[-_STEPS_IN_A_DEFINITION:]
            name = f"{self.name}_{len(self.definitions)}"
            self.definitions.append(f"Definition {name} := {_nested(last, rest)}.")
            rest = name
        return _nested(steps, rest)


def _nested(functions: list[str], innermost: str) -> str:
    return "".join(f"({each} " for each in functions) + innermost + ")" * len(functions)


def is_linear(obligation: Obligation) -> bool:
    return obligation.script.startswith("(set-logic QF_LIA)")


def _conditions(goal: Goal) -> list[Index]:
    """The context and the denial, in the order and the form that Coq's `check_goal` gives them."""
    conditions: list[Index] = []
    level = 0
    for constructor, index in entries(goal.scope):
        if index is not None:
            is_limit = constructor == "SizeBelow"
            conditions.append(Op(Comparison.BELOW, Free(level), index) if is_limit else index)
        level += constructor != "Provided"
    if goal.relation is Relation.AT_MOST:
        return [*conditions, Op(Comparison.BELOW, goal.right, goal.left)]
    return [*conditions, Op(Comparison.UNEQUAL, goal.left, goal.right)]


def _arguments(fact: Fact | Law) -> tuple[Index, ...]:
    """Those of its constructor in Coq, which takes a range as its limit and its body."""
    if isinstance(fact, Law):
        return fact.indices
    term: tuple[Index, ...] = fact.term.fields[1:]
    match fact.kind:
        case FactKind.ATTAINED:
            return term
        case FactKind.BOUNDS | FactKind.UPPER | FactKind.LOWER:
            return (*term, fact.index)
        case FactKind.TERMWISE:
            return (*term, *fact.index.fields[1:])
    assert_never(fact.kind)
