"""What is counted. The paper has `width`; every other metric is an extension."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import assert_never

from .errors import Work, require
from .gates import GATES, INVERSES
from .indices import MAX, ONE, PLUS, ZERO, Aggregate, Index, Num, combine, maximum, over, plus
from .types import UNIT, Arrow, Bang, Circ, Forall, List, Nat, Tensor, Type, Unit, Wire, WireKind


@dataclass(frozen=True, eq=False)
class Metric:
    name: str
    wires: frozenset[WireKind] = frozenset()  # the kinds of wire that cost 1
    weights: Mapping[str, int] = field(default_factory=dict)  # of the gates that count
    declared: int = 0  # the weight of a declared gate that has none of its own
    adds_up: bool = False
    is_depth: bool = False
    in_version_1: bool = False  # which spells #Γ in another way

    def weight(self, gate: str) -> Index:
        return Num(self.weights.get(gate, 0 if gate in GATES else self.declared))

    @property
    def weighs_inverses_alike(self) -> bool:
        return all(self.weight(gate) is self.weight(other) for gate, other in INVERSES)

    def sequence(self, first: Index, second: Index) -> Index:
        """The size of one circuit after another."""
        return plus(first, second) if self.adds_up else maximum(first, second)

    def repeat(self, times: Index, body: Index) -> Index:
        """The size of a sequence of circuits, of which the k-th has size `body`."""
        return over(Aggregate.SUM if self.adds_up else Aggregate.MAX, times, body)


_EACH = {name: 1 for name, gate in GATES.items() if gate.counts}
_METRICS = [
    Metric("width", wires=frozenset({WireKind.QUBIT, WireKind.BIT})),
    Metric("qubits", wires=frozenset({WireKind.QUBIT})),
    Metric("bits", wires=frozenset({WireKind.BIT})),
    Metric("gatecount", weights=_EACH, declared=1, adds_up=True),
    Metric("tcount", weights={"T": 1, "Tdg": 1}, adds_up=True),
    Metric("depth", weights=_EACH, declared=1, is_depth=True),
    Metric("tdepth", weights={"T": 1, "Tdg": 1}, is_depth=True),
    Metric("none"),
]
BUILT_IN = {metric.name: metric for metric in _METRICS}

# The largest weight in a circuit, which `inverse` doubles. So 0 is a circuit that has an inverse,
# 1 is one that may not, and more is one that holds the inverse of such a circuit.
REVERSIBILITY = Metric("reversibility", weights={n: 1 - g.reversible for n, g in GATES.items()})


@lru_cache(maxsize=1 << 14)
def count(metric: Metric, type_: Type) -> Index:
    """The wire count #(A)."""
    match type_:
        case Unit() | Nat() | Bang() | Circ():
            return ZERO
        case Wire(kind):
            return ONE if kind in metric.wires else ZERO
        case Tensor(parts):
            return combine(PLUS, [count(metric, part) for part in parts])
        case List(length, element):
            return over(Aggregate.SUM, length, count(metric, element))
        case Arrow() | Forall():
            return ZERO if type_.parameter else type_.captured
    assert_never(type_)


@lru_cache(maxsize=1 << 10)
def gate_type(metric: Metric, name: str, size: Index, depths: tuple[Index, ...]) -> Circ:
    """g in G(T, U), with its cost, on inputs of the given depths."""
    require(name in GATES, f"{name!a} is not a gate")
    gate = GATES[name]
    require(len(depths) == len(gate.inputs), "there is one depth for each input")
    require(gate.has_size or size is ZERO, "only a gate on a list has a size")
    weight = metric.weight(name)
    deepest = plus(combine(MAX, depths), weight)

    def bundle(kinds: Sequence[WireKind], depths: Sequence[Index]) -> Type:
        wires = zip(kinds, depths, strict=True)
        parts: list[Type] = [Wire(kind, d if metric.is_depth else ZERO) for kind, d in wires]
        if gate.has_size:
            parts[0] = List(size, parts[0])
        return UNIT if not parts else parts[0] if len(parts) == 1 else Tensor(tuple(parts))

    inputs = bundle(gate.inputs, depths)
    outputs = bundle(gate.outputs, [deepest] * len(gate.outputs))
    if metric.is_depth:  # a wire that just ends adds nothing to the path that led to it
        return Circ(deepest if gate.outputs or weight is not ZERO else ZERO, inputs, outputs)
    widest = maximum(count(metric, inputs), count(metric, outputs))
    return Circ(plus(widest, weight), inputs, outputs)


def starting_at(metric: Metric, depth: Index, size: Index, inputs: Type, outputs: Type) -> Circ:
    """Circ[I](T, U) from D. Under a depth that is Circ[D+I](T{D}, U{D+I}), and otherwise D is ignored."""
    start, end = (depth, plus(depth, size)) if metric.is_depth else (ZERO, ZERO)
    return Circ(plus(start, size), at_depth(inputs, start), at_depth(outputs, end))


def at_depth(wires: Type, depth: Index) -> Type:
    """T{D}: the same wires, all at one depth."""
    if isinstance(wires, Tensor):
        Work.spend(len(wires.parts))
        return Tensor(tuple([at_depth(part, depth) for part in wires.parts]))
    if isinstance(wires, List):
        return List(wires.length, at_depth(wires.element, depth))
    return Wire(wires.kind, depth) if isinstance(wires, Wire) else wires
