"""The circuit language: wire bundles Q ⊢w l : T, circuits C : Q -> L, and their size."""

from collections.abc import Iterable
from dataclasses import dataclass

from .errors import RuleError, require
from .gates import GATES
from .indices import MAX, PLUS, ZERO, Index, Num, combine, minus, plus
from .metrics import Metric, count, gate_type, starting_at
from .nodes import instantiate
from .scopes import About, Goal, Scope, at_most, equal
from .terms import Cons, Label, Nil, Operation, Pair, Term, UnitValue
from .types import Circ, List, Tensor, Type, Unit, Wire

Labels = dict[int, Wire]


def bundle(scope: Scope, wires: Term, type_: Type, goals: list[Goal]) -> Labels:
    """The Q for which Q ⊢w wires : type. What the lengths of its lists need goes to `goals`."""
    labels: Labels = {}
    pending = [(wires, type_)]
    while pending:
        match pending.pop():
            case UnitValue(), Unit():
                pass
            case Label(number), Wire() as wire:
                require(number not in labels, f"label {number} occurs once in a bundle")
                labels[number] = wire
            case Pair(parts), Tensor(types) if len(parts) == len(types):
                pending.extend(zip(parts, types, strict=True))
            case (Nil() | Cons()) as cells, List(length, element):
                heads = _heads(cells)
                goals.extend(equal(scope, length, Num(len(heads)), About.LENGTH))
                pending.extend((h, instantiate(element, Num(k))) for k, h in enumerate(heads))
            case _:
                raise RuleError("a bundle has the shape of its type")
    return labels


def _heads(cells: Term) -> list[Term]:
    """The elements of a list, by position."""
    heads = []
    while isinstance(cells, Cons):
        heads.append(cells.head)
        cells = cells.tail
    require(isinstance(cells, Nil), "a bundle has the shape of its type")
    return heads[::-1]


@dataclass
class Circuit:
    """C : Q -> outputs, with its size. `seq` extends it in place, so a gate costs constant time."""

    scope: Scope
    outputs: Labels
    wires: Index  # #(outputs)
    size: Index
    goals: list[Goal]

    def take(self, labels: Iterable[int]) -> list[Wire]:
        require(all(n in self.outputs for n in labels), "a label is an output of the circuit")
        return [self.outputs.pop(number) for number in labels]

    def hand_over(self, labels: Labels) -> None:
        """Give up outputs, as wires of the types in `labels`."""
        for held, wanted in zip(self.take(labels), labels.values(), strict=True):
            require(held.kind == wanted.kind, "a label has the kind of wire that is asked for")
            self.goals.extend(at_most(self.scope, held.depth, wanted.depth, About.DEPTH))


def id_(scope: Scope, inputs: Labels) -> Circuit:
    """
    ─────────────
    id_Q : Q -> Q
    """
    wires = combine(PLUS, [count(scope.metric, wire) for wire in inputs.values()])
    return Circuit(scope, dict(inputs), wires, wires, [])


def seq(circuit: Circuit, operation: Operation) -> None:
    """
    C : Q -> L, H    H ⊢w l : T    K ⊢w k : U    g ∈ G(T, U)
    ────────────────────────────────────────────────────────
    C; g(l) -> k : Q -> L, K

    The size is that of C, then of g beside L. Under `width` this is the paper's definition: a
    discarded wire is reused, so the width is the most wires that are alive at once.
    """
    scope, metric = circuit.scope, circuit.scope.metric
    wanted = bundle(scope, operation.inputs, _type(metric, operation, ZERO).inputs, circuit.goals)
    held = circuit.take(wanted)
    same_kinds = [wire.kind for wire in held] == [wire.kind for wire in wanted.values()]
    require(same_kinds, "a gate is given the kinds of wire that it takes")
    gate = _type(metric, operation, combine(MAX, [wire.depth for wire in held]))
    outputs = bundle(scope, operation.outputs, gate.outputs, circuit.goals)
    require(circuit.outputs.keys().isdisjoint(outputs), "a gate's outputs are new labels")
    beside = minus(circuit.wires, count(metric, gate.inputs))
    circuit.outputs.update(outputs)
    circuit.wires = plus(beside, count(metric, gate.outputs))
    circuit.size = metric.sequence(circuit.size, plus(gate.effect, beside))


def _type(metric: Metric, operation: Operation, depth: Index) -> Circ:
    name, kept = operation.gate, operation.kept
    if kept:
        return starting_at(
            metric, depth, plus(count(metric, kept), metric.weight(name)), kept, kept
        )
    require(name in GATES, f"{name!a} is not a gate")
    return gate_type(metric, name, Num(operation.size), (depth,) * len(GATES[name].inputs))


def typed(scope: Scope, inputs: Labels, operations: Iterable[Operation]) -> Circuit:
    circuit = id_(scope, inputs)
    for operation in operations:
        seq(circuit, operation)
    return circuit
