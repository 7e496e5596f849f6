"""Rules that the paper does not have. metatheory/Soundness/Extensions.v proves each sound."""

from functools import reduce

from . import terms
from .contexts import EMPTY, Context, bind, either, union, wires
from .errors import RuleError, require
from .gates import GATES
from .indices import (
    ONE,
    TWO,
    ZERO,
    Comparison,
    Free,
    Index,
    Operator,
    Symbol,
    conditional,
    maximum,
    minus,
    negation,
    plus,
    times,
)
from .metrics import BUILT_IN, REVERSIBILITY, at_depth, count, gate_type, starting_at
from .nodes import abstract, instantiate
from .rules import take_apart
from .scopes import About, Goals, Scope, at_most, equal, holds
from .steps import Step, common_scope, effect, outer_scope, rule, shaped, value, value_type
from .subtyping import subtype
from .types import NAT, UNIT, Bang, Circ, Forall, List, Nat, Tensor, Type, Wire, WireKind


@rule
def forall(body: Step, implicit: bool, /) -> Step:
    """
    Θ, i < I, C; Γ ⊢c M : A ; E    i is not free in Γ    Γ is Φ if A is a parameter
    ───────────────────────────────────────────────────────────────────────────────
    Θ; Γ ⊢v forall i < I | C. M : forall[E, #Γ] i < I | C. A
    """
    scope, type_ = _abstraction(body, body.context, implicit)
    copied_wires = body.type.parameter and body.context.linear
    require(not copied_wires, "a duplicable abstraction uses no linear variable and no label")
    return Step(scope, body.context, terms.IndexAbs(body.term), type_)


def _abstraction(body: Step, context: Context, implicit: bool) -> tuple[Scope, Forall]:
    condition = body.scope.condition
    inner = body.scope.outer if condition and body.scope.outer else body.scope
    scope, i = outer_scope(inner, context), inner.variable
    under = abstract(effect(body), i), abstract(body.type, i), condition and abstract(condition, i)
    return scope, Forall(inner.name, implicit, inner.limit, wires(scope.metric, context), *under)


@rule
def at(abstraction: Step, index: Index, /) -> Step:
    """
    Γ ⊢v V : forall[E, J] i < I | C. A    H < I    C{H/i}
    ─────────────────────────────────────────────────────
    Γ ⊢c V @ H : A{H/i} ; E{H/i}
    """
    scope, type_ = abstraction.scope, value(abstraction, Forall)
    scope.well_formed(index)
    goals = at_most(scope, plus(index, ONE), type_.limit, About.ARGUMENT) if type_.limit else ()
    goals += holds(scope, type_.condition and instantiate(type_.condition, index))
    result, size = instantiate(type_.body, index), instantiate(type_.effect, index)
    term = terms.IndexApp(abstraction.term, index)
    return Step(scope, abstraction.context, term, result, size, goals)


@rule
def rec(name: str, body: Step, /) -> Step:
    """
    Θ, n < I, C; Φ, f : ![0] forall[E{m/n}, 0] m < n | C{m/n}. A{m/n} ⊢c M : A ; E    n is not free in Φ
    ────────────────────────────────────────────────────────────────────────────────────────────────────
    Θ; Φ ⊢v rec f. forall n < I | C. M : ![0] forall[E, 0] n < I | C. A
    """
    _, own = _abstraction(body, EMPTY, False)
    smaller = Forall(own.name, False, body.scope.variable, *own.fields[3:])
    context = bind(body.context, name, Bang(ZERO, smaller))
    require(not context.linear, "a recursive term uses no linear variable and no label")
    scope, type_ = _abstraction(body, context, False)
    return Step(scope, context, terms.Rec(name, body.term), Bang(ZERO, type_))


@rule
def if_(then: Step, otherwise: Step, /) -> Step:
    """
    Θ, C; Γ ⊢c M : A ; I    Θ, not C; Γ ⊢c N : A ; J
    ──────────────────────────────────────────────────────
    Θ; Γ ⊢c if C then M else N : A ; if C then I else J
    """
    scope, condition = then.scope.outer, then.scope.condition
    if scope is None or condition is None:
        raise RuleError("the first branch is under a condition")
    is_opposite = otherwise.scope is scope.given(negation(condition))
    require(is_opposite, "the second branch is under the negation of that condition")
    size = conditional(condition, effect(then), effect(otherwise))
    return Step(scope, *_branches(condition, then, otherwise), size)


@rule
def test(number: Step, then: Step, otherwise: Step, /) -> Step:
    """
    Φ ⊢v V : Nat    Γ ⊢c M : A ; I    Γ ⊢c N : A ; J
    ────────────────────────────────────────────────
    Γ ⊢c if V then M else N : A ; max(I, J)
    """
    value(number, Nat)
    scope, size = common_scope(number, then, otherwise), maximum(effect(then), effect(otherwise))
    context, term, type_ = _branches(number.term, then, otherwise)
    return Step(scope, union(number.context, context), term, type_, size)


def _branches(
    condition: Index | terms.Term, then: Step, otherwise: Step
) -> tuple[Context, terms.Term, Type]:
    require(then.type is otherwise.type, "both branches have the same type")
    term = terms.Branch(condition, then.term, otherwise.term)
    return either(then.context, otherwise.context), term, then.type


@rule
def split(position: Index, list_: Step, /) -> Step:
    """
    Γ ⊢v V : List[k<I] A    J ≤ I
    ────────────────────────────────────────────────────
    Γ ⊢v split @J V : List[k<J] A ⊗ List[k<I-J] A{J+k/k}
    """
    scope, whole = list_.scope, value(list_, List)
    goals = at_most(scope, scope.well_formed(position), whole.length, About.SPLIT)
    rest = List(minus(whole.length, position), shifted(scope, whole.element, position))
    type_ = Tensor((List(position, whole.element), rest))
    return Step(scope, list_.context, terms.Split(position, list_.term), type_, None, goals)


@rule
def append(first: Step, second: Step, /) -> Step:
    """
    Γ1 ⊢v V : List[k<I] A    Γ2 ⊢v W : List[k<J] A{I+k/k}
    ─────────────────────────────────────────────────────
    Γ1, Γ2 ⊢v V ++ W : List[k<I+J] A
    """
    scope, start, rest = common_scope(first, second), value(first, List), value(second, List)
    continues = rest.element is shifted(scope, start.element, start.length)
    require(continues, "the second list has the elements that follow those of the first")
    type_ = List(plus(start.length, rest.length), start.element)
    term = terms.Append(first.term, second.term)
    return Step(scope, union(first.context, second.context), term, type_)


def shifted(scope: Scope, element: Type, start: Index) -> Type:
    """A{J+k/k}, under the binder of k."""
    k = Free(len(scope.limits))
    moved: Type = abstract(instantiate(element, plus(start, k)), k)
    return moved


@rule
def uncons(names: tuple[str, ...], list_: Step, body: Step, /) -> Step:
    """
    Γ1 ⊢v V : List[k<I] A    1 ≤ I    Γ2, xs : List[k<I-1] A, x : A{I-1/k} ⊢c M : B ; J
    ───────────────────────────────────────────────────────────────────────────────────
    Γ1, Γ2 ⊢c let xs : x = V in M : B ; J
    """
    type_ = value(list_, List)
    last = minus(type_.length, ONE)
    parts = (List(last, type_.element), instantiate(type_.element, last))
    step = take_apart(terms.Uncons(names, list_.term, body.term), names, parts, list_, body)
    step.goals = at_most(list_.scope, ONE, type_.length, About.NONEMPTY)
    return step


@rule
def drop(dropped: Step, body: Step, /) -> Step:
    """
    Γ1 ⊢v V : List[k<I] A    I = 0    Γ2 ⊢c M : B ; J
    ─────────────────────────────────────────────────  (or a tuple of such lists and parameters)
    Γ1, Γ2 ⊢c drop V in M : B ; J
    """

    def empty(type_: Type) -> Goals:
        if type_.parameter:
            return ()
        if isinstance(type_, Tensor):
            return tuple(goal for part in dict.fromkeys(type_.parts) for goal in empty(part))
        length = shaped(type_, List, "only lists are dropped").length
        return equal(dropped.scope, length, ZERO, About.EMPTY)

    step = take_apart(terms.Drop(dropped.term, body.term), (), (), dropped, body)
    step.goals = empty(value_type(dropped))
    return step


@rule
def assume(premise: Step, type_: Type, place: str, /) -> Step:
    """
    Γ ⊢v V : A    A <: B, whose goals a user may choose to assume
    ─────────────────────────────────────────────────────────────
    Γ ⊢v V !:: B : B
    """
    scope = premise.scope
    goals = subtype(scope, value_type(premise), scope.well_formed(type_))
    return Step(
        scope, premise.context, terms.Assume(premise.term, type_, place), type_, None, goals
    )


@rule
def gate(
    scope: Scope, name: str, size: Index, depths: tuple[Index, ...], angle: tuple[Step, ...], /
) -> Step:
    """
    g ∈ G(T, U) costs I    Φ ⊢v V : Nat, for each V of its angle
    ────────────────────────────────────────────────────────────
    Φ ⊢v g(V...) : Circ[I](T, U)
    """
    for index in (size, *depths):
        scope.well_formed(index)
    type_ = gate_type(scope.metric, name, size, depths)
    require(len(angle) == GATES[name].angle, "the gate is given the numbers of its angle")
    for number in angle:
        value(number, Nat)
        require(number.scope is scope, "the premises share one index context and metric")
    context = reduce(union, [number.context for number in angle], EMPTY)
    return Step(scope, context, terms.Gate(name, size, tuple(v.term for v in angle)), type_)


@rule
def declared(scope: Scope, name: str, wires: Type, depth: Index, /) -> Step:
    """
    g is no gate of ours, and weighs J    Θ ⊢ T
    ───────────────────────────────────────────  (without bits in T, it is taken as unitary)
    Φ ⊢v g : Circ[#T + J](T, T) from D
    """
    require(name not in GATES, "a declared gate is not named like a built-in one")
    metric, has_bits = scope.metric, count(BUILT_IN["bits"], scope.well_formed(wires)) is not ZERO
    weight = ONE if metric is REVERSIBILITY and has_bits else metric.weight(name)
    size = plus(count(metric, wires), weight)
    type_ = starting_at(metric, scope.well_formed(depth), size, wires, wires)
    return Step(scope, EMPTY, terms.Declared(name, wires), type_)


@rule
def when(gate: Step, depth: Index, /) -> Step:
    """
    Φ ⊢v g : Circ[I](T, T)    g is one gate
    ─────────────────────────────────────────────────────
    Φ ⊢v when g : Circ[#Bit + I](Bit ⊗ T, Bit ⊗ T) from D
    """
    scope, circuit, bit = gate.scope, value(gate, Circ), Wire(WireKind.BIT, ZERO)
    require(isinstance(gate.term, terms.Gate | terms.Declared | terms.When), "it is of one gate")
    kept = at_depth(circuit.inputs, ZERO)
    require(at_depth(circuit.outputs, ZERO) is kept, "the gate returns the wires that it takes")
    size, both = plus(count(scope.metric, bit), circuit.effect), Tensor((bit, kept))
    type_ = starting_at(scope.metric, scope.well_formed(depth), size, both, both)
    return Step(scope, gate.context, terms.When(gate.term), type_)


@rule
def inverse(forwards: Step, depth: Index, /) -> Step:
    """
    Φ ⊢v V : Circ[I](T, U)    each gate weighs as its inverse does
    ──────────────────────────────────────────────────────────────  (2*I under reversibility)
    Φ ⊢v inverse V : Circ[I](U, T) from D
    """
    scope, metric, circuit = forwards.scope, forwards.scope.metric, value(forwards, Circ)
    require(metric.weighs_inverses_alike, "the metric weighs each gate and its inverse alike")
    size = times(TWO, circuit.effect) if metric is REVERSIBILITY else circuit.effect
    type_ = starting_at(metric, scope.well_formed(depth), size, circuit.outputs, circuit.inputs)
    return Step(scope, forwards.context, terms.Inverse(forwards.term), type_)


@rule
def number(scope: Scope, index: Index, /) -> Step:
    """
    Θ ⊢ I
    ────────────
    Φ ⊢v I : Nat
    """
    return Step(scope, EMPTY, terms.Number(scope.well_formed(index)), NAT)


@rule
def arithmetic(symbol: Symbol, left: Step, right: Step, /) -> Step:
    """
    Φ ⊢v V : Nat    Φ ⊢v W : Nat
    ────────────────────────────  (and likewise each operator and comparison)
    Φ ⊢v V + W : Nat
    """
    require(type(symbol) in (Operator, Comparison), "an operator is one of the kernel's")
    value(left, Nat)
    value(right, Nat)
    term = terms.Arithmetic(symbol, left.term, right.term)
    return Step(common_scope(left, right), union(left.context, right.context), term, NAT)


@rule
def units(scope: Scope, length: Index, /) -> Step:
    """
    Θ ⊢ I
    ────────────────────────────
    Φ ⊢v [*, ..., *] : List[I] 1
    """
    return Step(scope, EMPTY, terms.Units(scope.well_formed(length)), List(length, UNIT))
