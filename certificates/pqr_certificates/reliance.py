"""What a theorem rests on: goals, assumptions and extensions, those of what it cites included."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from pqr_kernel.errors import Work
from pqr_kernel.indices import ZERO, Op, Range
from pqr_kernel.nodes import Node
from pqr_kernel.steps import Step, walk
from pqr_kernel.theorems import Theorem
from pqr_kernel.types import Bang, Forall, List, Nat, Tensor

H = TypeVar("H", bound=Hashable)
Owner = Step | Theorem

_RULES = {
    "forall": "index abstraction",
    "at": "index abstraction",
    "uncons": "taking a list apart",
    "drop": "taking a list apart",
    "assume": "assumption",
    "units": "list of units",
}


def owners(theorems: Iterable[Theorem]) -> Iterator[Owner]:
    """Every step and theorem once, after all that it rests on."""
    seen: set[Step] = set()
    for theorem in theorems:
        yield from walk([theorem.derivation], seen)
        yield theorem


def inherited(
    theorems: Sequence[Theorem], own: Callable[[Owner], Iterable[H]]
) -> dict[Theorem, frozenset[H]]:
    """For each theorem, the union of `own` over all that it rests on."""
    found: dict[Owner, frozenset[H]] = {}
    nothing: frozenset[H] = frozenset()
    for owner in owners(theorems):
        gathered = frozenset(own(owner)) or nothing
        for above in _above(owner):
            if not gathered:
                gathered = found[above]
            elif found[above] is not gathered and not found[above] <= gathered:
                Work.spend((len(gathered) + len(found[above])) // 8)
                gathered |= found[above]
        found[owner] = gathered
    return {theorem: found[theorem] for theorem in theorems}


def _above(owner: Owner) -> Sequence[Owner]:
    if isinstance(owner, Theorem):
        return [owner.derivation]
    return owner.given[1:] if owner.rule == "cite" else owner.premises


def extensions(theorems: Sequence[Theorem]) -> dict[Theorem, frozenset[str]]:
    """What each theorem uses that the paper's proof of soundness does not cover."""
    known: dict[Node, frozenset[str]] = {}

    def within(node: Any) -> frozenset[str]:
        if isinstance(node, tuple):
            return frozenset().union(*map(within, node))
        if not isinstance(node, Node):
            return frozenset()
        if node not in known:
            known[node] = within(node.fields).union(_features(node))
        return known[node]

    def own(owner: Owner) -> frozenset[str]:
        if isinstance(owner, Theorem):
            metric = owner.scope.metric.name
            return within(owner.bound).union([] if metric == "width" else [f"metric {metric}"])
        used = within(owner.type) | within(owner.effect)
        return used | {_RULES[owner.rule]} if owner.rule in _RULES else used

    return inherited(theorems, own)


def _features(node: Node) -> list[str]:
    match node:
        case Forall():
            return ["index abstraction"] + (["bounded index"] if node.limit else [])
        case Bang(effect) if effect is not ZERO:
            return ["bang with an effect"]
        case List(_, element) if element.loose & 1:
            return ["position-dependent list"]
        case Tensor(parts) if len(parts) != 2:
            return ["wide tuple"]
        case Nat():
            return ["Nat"]
        case Range("sum"):
            return ["bounded sum"]
        case Op("/"):
            return ["quotient"]
    return []
