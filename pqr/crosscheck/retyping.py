"""The paper's theorems about what evaluation builds: subject reduction, and concatenation."""

from collections.abc import Iterable, Sequence
from functools import reduce

from pqr_kernel import circuits, extensions, rules, terms, theorems
from pqr_kernel.indices import ZERO, Free, Index, Num
from pqr_kernel.nodes import instantiate, substitute
from pqr_kernel.scopes import Goal, Relation, Scope
from pqr_kernel.steps import Step, walk
from pqr_kernel.types import UNIT, Circ, Forall, List, Tensor, Type, Wire, WireKind

from ..circuits import circuit as built
from ..circuits.arithmetic import meaning
from ..circuits.call import Built
from ..circuits.machine import Machine
from ..circuits.measure import width
from ..circuits.values import Budget, Cells, Natural, Value, list_of

_LIMIT = 1_000_000


class Broken(Exception):
    """A property does not hold."""


def _bundle(value: Value) -> terms.Term:
    if type(value) is int:
        return terms.Label(value)
    if type(value) is Cells:
        nil: terms.Term = terms.Nil()
        return reduce(lambda tail, head: terms.Cons(_bundle(head), tail), value.elements(), nil)
    return terms.Pair(tuple(map(_bundle, value))) if value else terms.UnitValue()


def _operations(operations: Iterable[built.Operation]) -> tuple[terms.Operation, ...]:
    return tuple(map(_operation, operations))


def _operation(operation: built.Operation) -> terms.Operation:
    gate, inputs, outputs = operation
    if gate.conditions or gate.declared is not None:
        kept = Tensor((UNIT, UNIT, *[Wire(kind, ZERO) for kind in gate.kinds[0]]))
        taken, given = _bundle(((), (), *inputs)), _bundle(((), (), *outputs))
        return terms.Operation(gate.name, taken, given, kept=kept)

    def side(labels: tuple[int, ...]) -> terms.Term:
        parts = (
            (list_of(labels[: gate.size]), *labels[gate.size :]) if gate.row.has_size else labels
        )
        return _bundle(parts[0] if len(parts) == 1 else parts)

    return terms.Operation(gate.name, side(inputs), side(outputs), gate.size)


def _labels(kinds: dict[int, WireKind]) -> circuits.Labels:
    return {label: Wire(kind, ZERO) for label, kind in kinds.items()}


def _typed(scope: Scope, value: Value, type_: Type) -> Step:
    """The value, derived as far as can be at the given type."""
    if type(value) is int:
        return rules.lab(scope, value, type_)
    if isinstance(type_, Forall):  # a boxed circuit that takes wires of any depth
        return _typed(scope, Machine(_LIMIT).use("at", value, 1), instantiate(type_.body, Num(1)))
    if type(value) is built.Boxed and isinstance(type_, Circ):
        operations = _operations(value.circuit.operations)
        return rules.circ(
            scope, terms.Boxed(_bundle(value.inputs), operations, _bundle(value.outputs)), type_
        )
    if type(value) is tuple and isinstance(type_, Tensor) and len(value) == len(type_.parts):
        return rules.pair(tuple(map(_typed, [scope] * len(value), value, type_.parts)))
    if type(value) is Cells and isinstance(type_, List):
        step = rules.nil(scope, List(ZERO, type_.element))
        for position, head in enumerate(value.elements()):
            step = rules.cons(_typed(scope, head, instantiate(type_.element, Num(position))), step)
    elif type(value) is Natural:
        step = extensions.number(scope, ZERO)
    elif value == ():
        step = rules.unit(scope)
    else:
        raise Broken("subject reduction: the result does not have the shape of its type")
    return rules.vsub(step, type_)


def number(index: Index, sizes: Sequence[int] = ()) -> int:
    return meaning(index, tuple(sizes), Budget(_LIMIT))


def _holds(goal: Goal, point: tuple[int, ...] = ()) -> bool:
    """Every variable here is the position in a list, so each of its values can be tried."""
    if len(point) < len(goal.scope.limits):
        limit = number(goal.scope.limits[len(point)] or ZERO, point)
        return all(_holds(goal, (*point, position)) for position in range(limit))
    left, right = number(goal.left, point), number(goal.right, point)
    return left == right or (left < right and goal.relation is Relation.AT_MOST)


def subject_reduction(derivation: Step, sizes: Sequence[int], run: Built, size: int) -> set[str]:
    """The kernel types the final configuration, and finds the measured `size`. Gives the rules used."""
    _, _, result = theorems.stages(derivation.scope, derivation.type)
    result = substitute(result, {Free(level): Num(value) for level, value in enumerate(sizes)})
    step = _typed(derivation.scope, run.result, result)
    circuit = theorems.configuration(
        _labels(run.circuit.inputs), _operations(run.circuit.operations), step
    )
    steps = list(walk([step], set()))
    for goal in [*circuit.goals, *[goal for each in steps for goal in each.goals]]:
        if not _holds(goal):
            raise Broken(f"subject reduction: the result's {goal.about} is not what its type says")
    if circuit.outputs:
        raise Broken("subject reduction: the result does not hold every output")
    if number(circuit.size) != size:
        raise Broken("subject reduction: the kernel and the evaluator differ on the circuit's size")
    return {each.rule for each in steps}


def concatenation(scope: Scope, whole: built.Circuit, cut: int) -> None:
    """For C : Q -> L, H and D : H -> K:  C::D : Q -> L, K, of width max(C's, D's + |L|) at most."""
    first, second = built.Circuit(whole.budget), built.Circuit(whole.budget)
    first.inputs, first.operations = whole.inputs, whole.operations[:cut]
    second.operations = whole.operations[cut:]
    between = circuits.typed(scope, _labels(first.inputs), _operations(first.operations)).outputs
    taken = {label for operation in second.operations for label in operation.inputs}
    second.inputs = {label: wire.kind for label, wire in between.items() if label in taken}
    passing = between.keys() - taken
    last = circuits.typed(scope, _labels(second.inputs), _operations(second.operations)).outputs
    if whole.alive.keys() != passing | last.keys():
        raise Broken("concatenation: the outputs are not those of the two parts")
    if width(whole) > max(width(first), width(second) + len(passing)):
        raise Broken("concatenation: the whole is wider than its two parts allow")
