"""What a derivation proves: the type of a definition, and a bound on the whole of a call to it."""

from dataclasses import dataclass
from typing import NamedTuple, assert_never

from . import circuits, terms
from .contexts import EMPTY
from .errors import Work, require
from .indices import ONE, ZERO, Free, Index, plus
from .metrics import REVERSIBILITY, count
from .nodes import instantiate, substitute
from .scopes import About, Goals, Scope, at_most
from .steps import Step, rule, shaped, value
from .types import UNIT, Arrow, Bang, Circ, Forall, List, Nat, Tensor, Type, Unit, Wire


class Stage(NamedTuple):
    """One part of a call: a force, an index, an argument, or the wires of a circuit."""

    type: Type
    effect: Index
    argument: Type


def stages(scope: Scope, type_: Type) -> tuple[Scope, list[Stage], Type]:
    """Use a value until only data is left: the indices taken, the stages, and the result."""
    found: list[Stage] = []
    while True:
        match type_:
            case Bang(effect, body):
                found.append(Stage(type_, effect, UNIT))
            case Forall():
                scope = scope.entering(type_)
                found.append(Stage(type_, instantiate(type_.effect, scope.variable), UNIT))
                body = instantiate(type_.body, scope.variable)
            case Arrow(argument, body, effect) | Circ(effect, argument, body):
                found.append(Stage(type_, effect, argument))
            case Unit() | Nat() | Wire() | Tensor() | List():
                return scope, found, type_
            case _:
                assert_never(type_)
        type_ = body


def whole_call(scope: Scope, call: list[Stage]) -> Index:
    """The effect that `let` gives the stages in a row: arguments to come are the bystanders."""
    size: Index = ZERO
    waiting: Index = ZERO
    for stage in reversed(call):
        size = scope.metric.sequence(plus(stage.effect, waiting), size)
        waiting = plus(count(scope.metric, stage.argument), waiting)
    return size


@dataclass(frozen=True, eq=False)
class Theorem:
    """∅ ⊢v V : ![I] A, and for all the indices in `scope` a whole call is within `bound`."""

    name: str
    derivation: Step
    scope: Scope
    bound: Index
    goals: Goals


def theorem(name: str, derivation: Step, bound: Index) -> Theorem:
    type_ = value(derivation, Bang)
    require(derivation.scope.outer is None, "a theorem has no free index variable")
    require(derivation.context is EMPTY, "a theorem has no free variable and no label")
    scope, call, _ = stages(derivation.scope, type_)
    goals = at_most(scope, whole_call(scope, call), scope.well_formed(bound), About.EFFECT)
    if scope.metric is REVERSIBILITY:
        goals += _inverses_exist(derivation.scope, type_, {})
    return Theorem(name, derivation, scope, bound, goals)


def _inverses_exist(outer: Scope, type_: Type, inputs: dict[Free, Index]) -> Goals:
    """In a call, and in the circuits and functions that it returns, given that its inputs have them."""
    scope, call, result = stages(outer, type_)
    binders = enumerate([s.type for s in call if isinstance(s.type, Forall)], len(outer.limits))
    inputs = inputs | {Free(level): ZERO for level, binder in binders if binder.implicit}
    goals = at_most(scope, substitute(whole_call(scope, call), inputs), ONE, About.EFFECT)
    parts = result.parts if isinstance(result, Tensor) else ()
    if isinstance(result, List):
        scope = scope.extend("k", result.length)
        parts = (instantiate(result.element, scope.variable),)
    Work.spend(len(parts))
    return goals + tuple(goal for part in parts for goal in _inverses_exist(scope, part, inputs))


@rule
def cite(scope: Scope, earlier: Theorem, /) -> Step:
    """
    ∅ ⊢v V : ![I] A is a theorem
    ────────────────────────────  (extension)
    Φ ⊢v V : ![I] A
    """
    require(earlier.scope.metric is scope.metric, "the cited theorem is about the same metric")
    term = terms.Definition(earlier.name, earlier.derivation.term)
    return Step(scope, EMPTY, term, earlier.derivation.type)


def configuration(
    inputs: circuits.Labels, operations: tuple[terms.Operation, ...], program: Step
) -> circuits.Circuit:
    """
    C : Q -> L, H    ∅; ∅; H ⊢ M : A ; I
    ────────────────────────────────────  (or a value, with no I)
    Q ⊢ (C, M) : A ; I ; L

    The result has the outputs L, the size of C, and the goals that this judgment rests on.
    """
    require(program.scope.outer is None, "a configuration has no free index variable")
    held: circuits.Labels = {}
    for entry in program.context:
        require(entry.name.startswith("@"), "a configuration has no free variable")
        held[int(entry.name[1:])] = shaped(entry.type, Wire, "a label has a wire type")
    circuit = circuits.typed(program.scope, inputs, operations)
    circuit.hand_over(held)
    return circuit
