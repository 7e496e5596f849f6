"""What a theorem rests on: goals, assumptions and extensions, those of what it cites included."""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from typing import Any, TypeVar, assert_never, cast

from pqr_kernel import terms
from pqr_kernel.errors import Work
from pqr_kernel.gates import GATES
from pqr_kernel.indices import (
    ZERO,
    Aggregate,
    Bound,
    Comparison,
    Free,
    If,
    Index,
    Num,
    Op,
    Operator,
    Range,
)
from pqr_kernel.nodes import Node
from pqr_kernel.steps import Step, walk
from pqr_kernel.theorems import Theorem
from pqr_kernel.types import Arrow, Bang, Circ, Forall, List, Nat, Tensor, Type, Unit, Wire

H = TypeVar("H", bound=Hashable)
Owner = Step | Theorem

INVERSE = "inverse"

_IN_THE_PAPER = (Operator.PLUS, Operator.MINUS, Operator.TIMES, Operator.MAX)
_RULES = {
    "forall": "index abstraction",
    "at": "index abstraction",
    "rec": "recursion",
    "if": "branch on indices",
    "test": "branch on data",
    "split": "splitting and joining lists",
    "append": "splitting and joining lists",
    "uncons": "taking a list apart",
    "drop": "taking a list apart",
    "assume": "assumption",
    "units": "list of units",
    "declared": "declared gate",
    "when": "conditioned gate",
    "inverse": INVERSE,
}
# These need T gates, at some angle or size. A declared gate may too.
_NOT_CLIFFORD = "T Tdg R Rinv Phase RX RY CR CRinv CPhase Toffoli CSwap MCNot"
_CLIFFORD = GATES.keys() - _NOT_CLIFFORD.split()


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
    if owner.rule == "cite":
        _, cited = owner.given
        return [cited]
    return owner.premises


def assumed_at(owner: Owner) -> str | None:
    """The place of its `!::`, if its goals may be assumed. A `vsub` keeps its premise's term."""
    if isinstance(owner, Step) and owner.rule == "assume" and isinstance(owner.term, terms.Assume):
        return owner.term.place
    return None


def resting_on(theorems: Sequence[Theorem], some: Collection[Theorem]) -> set[Theorem]:
    """Those among `some`, and those that cite one of them, however indirectly."""
    found = inherited(theorems if some else [], lambda owner: [True] if owner in some else [])
    return {theorem for theorem, marks in found.items() if marks}


def uncounted_gates(theorems: Sequence[Theorem]) -> dict[Theorem, frozenset[str]]:
    """For each theorem about T gates, the gates that it leaves out and that are not Clifford."""

    def own(owner: Owner) -> list[str]:
        if isinstance(owner, Step) and isinstance(gate := owner.term, terms.Gate | terms.Declared):
            counted = owner.scope.metric.weight(gate.name) is not ZERO
            return [] if counted or gate.name in _CLIFFORD else [gate.name]
        return []

    return inherited([each for each in theorems if each.scope.metric.weights.get("T")], own)


def extensions(theorems: Sequence[Theorem]) -> dict[Theorem, frozenset[str]]:
    """What each theorem uses that the paper's proof of soundness does not cover."""
    known: dict[Node, frozenset[str]] = {}

    def within(node: Any) -> frozenset[str]:
        if isinstance(node, tuple):
            return frozenset().union(*map(within, node))
        if not isinstance(node, Node):
            return frozenset()
        if node not in known:
            known[node] = within(node.fields).union(_features(cast("Index | Type", node)))
        return known[node]

    def own(owner: Owner) -> frozenset[str]:
        if isinstance(owner, Theorem):
            metric = owner.scope.metric.name
            return within(owner.bound).union([] if metric == "width" else [f"metric {metric}"])
        used = within(owner.type) | within(owner.effect)
        return used | {_RULES[owner.rule]} if owner.rule in _RULES else used

    return inherited(theorems, own)


def _features(node: Index | Type) -> list[str]:
    match node:
        case Forall():
            parts = {"bounded index": node.limit, "precondition": node.condition}
            return ["index abstraction", *[name for name, part in parts.items() if part]]
        case Bang(effect):
            return [] if effect is ZERO else ["bang with an effect"]
        case List(_, element):
            return ["position-dependent list"] if element.loose & 1 else []
        case Tensor(parts):
            return [] if len(parts) == 2 else ["wide tuple"]
        case Nat():
            return ["Nat"]
        case Range(symbol):
            return [] if symbol is Aggregate.MAX else [f"bounded {symbol}"]
        case If() | Op(Comparison()):
            return ["condition"]
        case Op(symbol):
            return [] if symbol in _IN_THE_PAPER else [symbol.name.lower()]
        case Num() | Free() | Bound() | Unit() | Wire() | Arrow() | Circ():
            return []
    assert_never(node)
