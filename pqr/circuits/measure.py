"""The size of a circuit, by each metric."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from pqr_kernel.types import WireKind

from .circuit import Circuit, Operation
from .gates import TABLE, B, Kinds, Q
from .layout import lay_out

if TYPE_CHECKING:
    import networkx

_KINDS = {"width": (Q, B), "qubits": (Q,), "bits": (B,)}
_CHANGE_WIRES = {name for name, row in TABLE.items() if row.takes != row.gives}


def is_gate(operation: Operation) -> bool:
    """Initialising and discarding a wire are no gates."""
    return bool(operation.inputs and operation.outputs)


def is_t(operation: Operation) -> bool:
    return operation.gate.name == "T"


def measure(circuit: Circuit, further: Iterable[str] = ()) -> dict[str, int]:
    """Every built-in metric, and the counts of chosen gates among `further`."""
    names, graph = Counter(op.gate.name for op in circuit.operations), graph_of(circuit)
    sizes = {name: width(circuit, kinds) for name, kinds in _KINDS.items()}
    sizes["gatecount"], sizes["tcount"] = sum(map(is_gate, circuit.operations)), names["T"]
    sizes["depth"] = _longest_path(graph, circuit, is_gate)
    sizes["tdepth"] = _longest_path(graph, circuit, is_t) if names["T"] else 0
    for name in further:
        if name not in sizes:
            sizes[name] = sum(names[gate] for gate in name.removeprefix("gates(")[:-1].split(","))
    return sizes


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


def as_exported(circuit: Circuit, reuse: bool) -> dict[str, int]:
    """The figures of one circuit, in which a gate on a reused wire waits for its earlier owner."""
    layout = lay_out(circuit, reuse)
    figures = {"qubits": layout.sizes[Q], "bits": layout.sizes[B]}
    for name, counts in (("depth", is_gate), ("tdepth", is_t)):
        depths = dict.fromkeys(layout.places.values(), 0)
        for operation in circuit.operations:
            places = [layout.places[label] for label in operation.inputs + operation.outputs]
            depth = max(map(depths.__getitem__, places)) + counts(operation)
            depths.update(dict.fromkeys(places, depth))
        figures[name] = max(depths.values(), default=0)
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


def _longest_path(
    graph: "networkx.DiGraph[int]", circuit: Circuit, counts: Callable[[Operation], bool]
) -> int:
    depths: list[int] = []
    for at, operation in enumerate(circuit.operations):  # their order is a topological one
        before = map(depths.__getitem__, graph.predecessors(at))
        depths.append(counts(operation) + max(before, default=0))
    return max(depths, default=0)
