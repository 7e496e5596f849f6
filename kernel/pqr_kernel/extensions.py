"""Rules that the paper does not have. docs/calculus.md argues the soundness of each."""

from functools import reduce

from . import terms
from .contexts import EMPTY, union
from .errors import require
from .gates import GATES
from .indices import ONE, ZERO, Index, minus, plus
from .metrics import gate_type
from .nodes import abstract, instantiate
from .rules import take_apart
from .scopes import About, Goals, Scope, at_most, equal
from .steps import Step, common_scope, effect, outer_scope, rule, shaped, value, value_type
from .subtyping import subtype
from .types import NAT, UNIT, Forall, List, Nat, Tensor, Type


@rule
def forall(body: Step, implicit: bool, /) -> Step:
    """
    Θ, i < I; Γ ⊢c M : A ; E    i is not free in Γ    Γ is Φ if A is a parameter
    ────────────────────────────────────────────────────────────────────────────
    Θ; Γ ⊢v forall i < I. M : forall[E, #Γ] i < I. A
    """
    scope, inner, context = outer_scope(body), body.scope, body.context
    copied_wires = body.type.parameter and context.linear
    require(not copied_wires, "a duplicable abstraction uses no linear variable and no label")
    size, result = abstract(effect(body), inner.variable), abstract(body.type, inner.variable)
    type_ = Forall(inner.name, implicit, inner.limit, context.wires, size, result)
    return Step(scope, context, terms.IndexAbs(body.term), type_)


@rule
def at(abstraction: Step, index: Index, /) -> Step:
    """
    Γ ⊢v V : forall[E, J] i < I. A    H < I
    ───────────────────────────────────────
    Γ ⊢c V @ H : A{H/i} ; E{H/i}
    """
    scope, type_ = abstraction.scope, value(abstraction, Forall)
    scope.well_formed(index)
    goals = at_most(scope, plus(index, ONE), type_.limit, About.ARGUMENT) if type_.limit else ()
    result, size = instantiate(type_.body, index), instantiate(type_.effect, index)
    term = terms.IndexApp(abstraction.term, index)
    return Step(scope, abstraction.context, term, result, size, goals)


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
def number(scope: Scope, index: Index, /) -> Step:
    """
    Θ ⊢ I
    ────────────
    Φ ⊢v I : Nat
    """
    return Step(scope, EMPTY, terms.Number(scope.well_formed(index)), NAT)


@rule
def arithmetic(symbol: terms.NatOperator, left: Step, right: Step, /) -> Step:
    """
    Φ ⊢v V : Nat    Φ ⊢v W : Nat
    ────────────────────────────
    Φ ⊢v V + W : Nat
    """
    require(type(symbol) is terms.NatOperator, "an operator on Nat is one of + - * / %")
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
