"""The size of a circuit, by each metric."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import TYPE_CHECKING, Protocol

from pqr_kernel.types import WireKind

from .circuit import Circuit
from .gates import TABLE, B, Gate, Kinds, Q
from .layout import lay_out

if TYPE_CHECKING:
    import networkx

Weigh = Callable[[Gate], int]


class Metric(Protocol):
    """The weights are read only of a metric that is not built in."""

    @property
    def name(self) -> str: ...

    @property
    def weights(self) -> Mapping[str, int]: ...

    @property
    def is_depth(self) -> bool: ...


def _counts(gate: Gate) -> int:
    return int(gate.counts)


def _is_t(gate: Gate) -> int:
    return int(gate.name in ("T", "Tdg"))


_KINDS = {"width": (Q, B), "qubits": (Q,), "bits": (B,)}
_COUNTS: dict[str, Weigh] = {"gatecount": _counts, "tcount": _is_t}
_DEPTHS: dict[str, Weigh] = {"depth": _counts, "tdepth": _is_t}
_CHANGE_WIRES = {name for name, row in TABLE.items() if row.takes != row.gives}


def _by_weights(metric: Metric) -> Weigh:
    return lambda gate: metric.weights.get(gate.name, 0)


def _with(built_in: dict[str, Weigh], further: Iterable[Metric]) -> dict[str, Weigh]:
    others = [metric for metric in further if metric.name not in (*_KINDS, *built_in)]
    weighing = built_in | {metric.name: _by_weights(metric) for metric in others}
    return {name: cache(weigh) for name, weigh in weighing.items()}


def _depths(further: Iterable[Metric]) -> dict[str, Weigh]:
    return _with(_DEPTHS, [metric for metric in further if metric.is_depth])


class Measured:
    """Every built-in metric of a circuit, and the `further` ones."""

    def __init__(self, circuit: Circuit, further: Iterable[Metric] = ()) -> None:
        self.circuit, self.graph, further = circuit, graph_of(circuit), list(further)
        gates = Counter(operation.gate for operation in circuit.operations)
        counts = _with(_COUNTS, [metric for metric in further if not metric.is_depth])
        self._depths = _depths(further)
        self._ends = {  # the depth at which each operation ends
            name: self._ends_by(weigh) if any(map(weigh, gates)) else []
            for name, weigh in self._depths.items()
        }
        found = {name: width(circuit, kinds) for name, kinds in _KINDS.items()}
        found |= {
            name: sum(weigh(g) * n for g, n in gates.items()) for name, weigh in counts.items()
        }
        found |= {name: max(ends, default=0) for name, ends in self._ends.items()}
        order = [*_KINDS, *_COUNTS, *_DEPTHS, *[metric.name for metric in further]]
        self.sizes = {name: found[name] for name in order}

    def _ends_by(self, weigh: Weigh) -> list[int]:
        ends: list[int] = []
        for at, operation in enumerate(self.circuit.operations):  # their order is a topological one
            before = map(ends.__getitem__, self.graph.predecessors(at))
            ends.append(weigh(operation.gate) + max(before, default=0))
        return ends

    def critical_path(self, depth: str) -> list[int]:
        """The positions of the operations that weigh something, on one heaviest path."""
        ends, path = self._ends[depth], list[int]()
        candidates: Iterable[int] = range(len(ends))
        while (at := max(candidates, key=ends.__getitem__, default=None)) is not None and ends[at]:
            path += [at] if self._depths[depth](self.circuit.operations[at].gate) else []
            candidates = self.graph.predecessors(at)
        return path[::-1]


def size_of(circuit: Circuit, metric: Metric) -> int:
    return Measured(circuit, [metric]).sizes[metric.name]


def width(circuit: Circuit, kinds: Kinds = (Q, B)) -> int:
    """The paper's definition: a new wire adds to the width only if no discarded one is left."""
    total = outputs = sum(kind in kinds for kind in circuit.inputs.values())
    for operation in circuit.operations:
        if operation.gate.name in _CHANGE_WIRES:
            taken, given = operation.gate.kinds
            new = sum(kind in kinds for kind in given) - sum(kind in kinds for kind in taken)
            total += max(0, new - (total - outputs))
            outputs += new
    return total


def as_exported(circuit: Circuit, reuse: bool, further: Iterable[Metric] = ()) -> dict[str, int]:
    """The figures of one circuit, in which a gate on a reused wire waits for its earlier owner."""
    layout = lay_out(circuit, reuse)
    figures = {"qubits": layout.sizes[Q], "bits": layout.sizes[B]}
    for name, weigh in _depths(further).items():
        depths, deepest = dict.fromkeys(layout.places.values(), 0), 0
        for gate, inputs, outputs in circuit.operations:
            places = [layout.places[label] for label in inputs + outputs]
            depth = max(map(depths.__getitem__, places), default=0) + weigh(gate)
            depths.update(dict.fromkeys(places, depth))
            deepest = max(deepest, depth)
        figures[name] = deepest
    return figures


def can_reuse(circuit: Circuit) -> bool:
    """Is any wire made after one of its kind has ended?"""
    ended: set[WireKind] = set()
    for gate, _, _ in circuit.operations:
        if gate.name in _CHANGE_WIRES:
            if not ended.isdisjoint(gate.row.gives):
                return True
            ended.update(gate.row.takes)
    return False


def graph_of(circuit: Circuit) -> "networkx.DiGraph[int]":
    """A node for each operation, by its position, and an edge for each wire between two."""
    import networkx

    graph: networkx.DiGraph[int] = networkx.DiGraph()
    graph.add_nodes_from(range(len(circuit.operations)))
    maker = {label: at for at, op in enumerate(circuit.operations) for label in op.outputs}
    graph.add_edges_from(
        [
            (maker[label], at)
            for at, op in enumerate(circuit.operations)
            for label in op.inputs
            if label in maker
        ]
    )
    return graph
