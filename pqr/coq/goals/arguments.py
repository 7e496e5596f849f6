"""A goal's facts and refutations as a term of Coq's type `argument`."""

from typing import NamedTuple, assert_never

from pqr_kernel.facts import Fact, FactKind, Facts, Law, LawKind
from pqr_kernel.indices import Comparison, Free, Index, Op
from pqr_kernel.obligations import Obligation
from pqr_kernel.scopes import Goal, Relation

from ..indices import SharedIndices
from .search import refute
from .statements import entries


class Argument(NamedTuple):
    """If the search has failed, `text` is an argument that Coq refuses."""

    text: str
    is_found: bool
    postpones: bool


def argument(obligation: Obligation, facts: Facts, indices: SharedIndices) -> Argument:
    scope, conditions = obligation.goal.scope, _conditions(obligation.goal)
    givens = iter(obligation.premises)
    openings, parts = [], []
    for fact in facts:
        if isinstance(fact, Law) and fact.kind is LawKind.LINEAR:
            continue  # products are always multiplied out
        text = " ".join([fact.kind.title(), *map(indices.text, _arguments(fact))])
        statement, given = (
            (fact.statement(), None) if isinstance(fact, Law) else fact.statement(scope)
        )
        conditions.append(statement)
        if isinstance(fact, Fact) and given is not None:
            parts.append(argument(next(givens), fact.facts, indices))
            openings.append(f"(UsingGiven ({text}) {parts[-1].text}\n  ")
        else:
            openings.append(f"(Using ({text})\n  ")
        scope = scope.extend("w") if fact.kind is FactKind.ATTAINED else scope
    refutation = refute(conditions, is_linear=is_linear(obligation))
    if refutation is None:
        parts.append(Argument("(Refute Done)", is_found=False, postpones=False))
    else:
        parts.append(Argument(f"(Refute {refutation.text})", True, refutation.postpones))
    return Argument(
        "".join(openings) + parts[-1].text + ")" * len(openings),
        all(part.is_found for part in parts),
        any(part.postpones for part in parts),
    )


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
