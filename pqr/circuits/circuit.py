"""Circuits, and `append`."""

from itertools import count, islice, repeat
from typing import NamedTuple, assert_never

from pqr_kernel.types import (
    Arrow,
    Bang,
    Circ,
    Forall,
    List,
    Nat,
    Tensor,
    Type,
    Unit,
    Wire,
    WireKind,
)

from .arithmetic import Sizes, meaning
from .gates import Gate
from .values import Budget, Stuck, Value, labels_in, list_of, relabelled, same_arrangement


class Operation(NamedTuple):
    gate: Gate
    inputs: tuple[int, ...]
    outputs: tuple[int, ...]


class Boxed(NamedTuple):
    inputs: Value
    circuit: "Circuit"
    outputs: Value


def inverse(forwards: Value) -> Value:
    if type(forwards) is Gate:
        return forwards.inverse()
    if type(forwards) is not Boxed:
        raise Stuck("what is inverted is no circuit")
    circuit, backwards = forwards.circuit, Circuit(forwards.circuit.budget)
    circuit.budget.spend(len(circuit.operations))
    backwards.inputs, backwards.alive = circuit.alive, circuit.inputs
    backwards.operations = [
        Operation(gate.inverse(), outputs, inputs)
        for gate, inputs, outputs in reversed(circuit.operations)
    ]
    return Boxed(forwards.outputs, backwards, forwards.inputs)


class Circuit:
    """`id_inputs; operations...`, whose outputs are the labels that are `alive`."""

    def __init__(self, budget: Budget) -> None:
        self.budget, self.fresh = budget, count()
        self.inputs: dict[int, WireKind] = {}
        self.alive: dict[int, WireKind] = {}
        self.operations: list[Operation] = []

    def fresh_labels(self, type_: Type, sizes: Sizes, positions: Sizes = ()) -> Value:
        """A bundle of new inputs."""
        match type_:
            case Unit():
                return ()
            case Wire(kind):
                self.budget.spend(1)
                label = next(self.fresh)
                self.inputs[label] = self.alive[label] = kind
                return label
            case Tensor(parts):
                return tuple([self.fresh_labels(part, sizes, positions) for part in parts])
            case List(length, element):
                cells = meaning(length, sizes, self.budget, positions)
                self.budget.spend(cells)
                return list_of(
                    self.fresh_labels(element, sizes, (*positions, k)) for k in range(cells)
                )
            case Nat() | Bang() | Arrow() | Circ() | Forall():
                raise Stuck("fresh labels are needed for something other than wires")
        assert_never(type_)

    def append(self, applied: Value, wires: Value) -> Value:
        """Add a gate, or a copy of a boxed circuit under fresh labels, on the wires."""
        if type(applied) is Gate:
            return self._append_gate(applied, wires)
        if type(applied) is not Boxed or not same_arrangement(applied.inputs, wires):
            raise Stuck("a circuit is applied to wires that do not fit its inputs")
        renamed = dict(zip(labels_in(applied.inputs), labels_in(wires), strict=True))
        self.budget.spend(len(renamed))
        for gate, inputs, outputs in applied.circuit.operations:
            added = self._add(gate, tuple([renamed[label] for label in inputs]))
            renamed.update(zip(outputs, added, strict=True))
        return relabelled(applied.outputs, (renamed[label] for label in labels_in(applied.outputs)))

    def _append_gate(self, gate: Gate, wires: Value) -> Value:
        if gate.conditions or gate.declared is not None or gate.row.has_size:
            labels = tuple(labels_in(wires))
            self.budget.spend(len(labels))
            return relabelled(wires, iter(self._add(gate, labels)))
        outputs = self._add(gate, wires if type(wires) is tuple else (wires,))
        return outputs[0] if len(outputs) == 1 else outputs

    def _add(self, gate: Gate, inputs: tuple[int, ...]) -> tuple[int, ...]:
        taken, given = gate.kinds
        self.budget.spend(1)
        if tuple(map(self.alive.pop, inputs, repeat(None))) != taken:
            raise Stuck(f"{gate.name} is applied to wires that it does not take, or that are gone")
        outputs = tuple(islice(self.fresh, len(given)))
        self.alive.update(zip(outputs, given, strict=True))
        self.operations.append(Operation(gate, inputs, outputs))
        return outputs

    def close(self, outputs: Value) -> None:
        """Each wire that is alive must be in the result, once."""
        if sorted(labels_in(outputs)) != sorted(self.alive):
            raise Stuck("the result does not hold each of the circuit's outputs exactly once")
