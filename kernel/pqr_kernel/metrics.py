"""What is counted. The paper has `width`; every other metric is an extension."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import assert_never

from .errors import require
from .gates import GATES
from .indices import MAX, ONE, PLUS, ZERO, Aggregate, Index, combine, maximum, over, plus
from .types import UNIT, Arrow, Bang, Circ, Forall, List, Nat, Tensor, Type, Unit, Wire, WireKind


@dataclass(frozen=True, eq=False)
class Metric:
    name: str
    wires: frozenset[WireKind] = frozenset()  # the kinds of wire that cost 1
    gates: frozenset[str] = frozenset()  # the gates that count
    is_depth: bool = False
    in_version_1: bool = False  # which spells #Γ in another way

    @property
    def adds_up(self) -> bool:
        return bool(self.gates) and not self.is_depth

    def sequence(self, first: Index, second: Index) -> Index:
        """The size of one circuit after another."""
        return plus(first, second) if self.adds_up else maximum(first, second)

    def repeat(self, times: Index, body: Index) -> Index:
        """The size of a sequence of circuits, of which the k-th has size `body`."""
        return over(Aggregate.SUM if self.adds_up else Aggregate.MAX, times, body)


_PROPER_GATES = frozenset(name for name, gate in GATES.items() if gate.keeps_its_wires)

BUILT_IN = {
    metric.name: metric
    for metric in (
        Metric("width", wires=frozenset({WireKind.QUBIT, WireKind.BIT})),
        Metric("qubits", wires=frozenset({WireKind.QUBIT})),
        Metric("bits", wires=frozenset({WireKind.BIT})),
        Metric("gatecount", gates=_PROPER_GATES),
        Metric("tcount", gates=frozenset({"T"})),
        Metric("depth", gates=_PROPER_GATES, is_depth=True),
        Metric("tdepth", gates=frozenset({"T"}), is_depth=True),
        Metric("none"),
    )
}


@cache
def metric_named(name: str) -> Metric:
    """A built-in metric, or a count of chosen gates such as `gates(CNot,Toffoli)`."""
    if name in BUILT_IN:
        return BUILT_IN[name]
    chosen = frozenset(name[6:-1].split(",")).intersection(GATES)
    require(chosen and name == f"gates({','.join(sorted(chosen))})", f"{name!a} is not a metric")
    return Metric(name, gates=chosen)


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
    require(gate.has_size or size is ZERO, "only a list of controls has a size")
    counted = ONE if name in metric.gates else ZERO
    deepest = plus(combine(MAX, depths), counted)

    def bundle(kinds: Sequence[WireKind], depths: Sequence[Index]) -> Type:
        wires = zip(kinds, depths, strict=True)
        parts: list[Type] = [Wire(kind, d if metric.is_depth else ZERO) for kind, d in wires]
        if gate.has_size:
            parts[0] = List(size, parts[0])
        return UNIT if not parts else parts[0] if len(parts) == 1 else Tensor(tuple(parts))

    inputs = bundle(gate.inputs, depths)
    outputs = bundle(gate.outputs, [deepest] * len(gate.outputs))
    if metric.is_depth:
        return Circ(deepest if gate.outputs else ZERO, inputs, outputs)
    widest = maximum(count(metric, inputs), count(metric, outputs))
    return Circ(plus(widest, counted), inputs, outputs)
