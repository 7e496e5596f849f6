"""The typing rules of the paper, in its order. Each computes its conclusion from its premises.

In the drawings Θ is left out where it does not change, and Γ stands for Φ, Γ; Q. `I then J` is the
metric's sequence, which is max(I, J) in the paper. A value of a parameter type never has a linear
context, so a premise Φ ⊢v V : !A needs no check of its Φ.
"""

from functools import reduce

from . import circuits, terms
from .contexts import EMPTY, bind, singleton, union, wires
from .errors import require
from .indices import ONE, ZERO, Index, minus, plus
from .metrics import count
from .nodes import abstract, instantiate, substitute
from .scopes import About, Goal, Scope, at_most
from .steps import Step, common_scope, effect, outer_scope, rule, shaped, value, value_type
from .subtyping import subtype
from .types import UNIT, Arrow, Bang, Circ, List, Tensor, Type, Wire


@rule
def unit(scope: Scope, /) -> Step:
    """
    ──────────
    Φ ⊢v * : 1
    """
    return Step(scope, EMPTY, terms.UnitValue(), UNIT)


@rule
def lab(scope: Scope, number: int, wire: Type, /) -> Step:
    """
    ─────────────────
    Φ; l : w ⊢v l : w
    """
    require(isinstance(wire, Wire), "a label has a wire type")
    context = singleton(scope.metric, f"@{number}", scope.well_formed(wire))
    return Step(scope, context, terms.Label(number), wire)


@rule
def var(scope: Scope, name: str, type_: Type, /) -> Step:
    """
    Θ ⊢ A
    ─────────────────
    Φ, x : A ⊢v x : A
    """
    require(not name.startswith("@"), "a variable is not named like a label")
    context = singleton(scope.metric, name, scope.well_formed(type_))
    return Step(scope, context, terms.Var(name), type_)


@rule
def abs_(name: str, domain: Type, body: Step, /) -> Step:
    """
    Γ, x : A ⊢c M : B ; I
    ───────────────────────────
    Γ ⊢v λx. M : A -o[I, #Γ] B
    """
    context = bind(body.context, name, body.scope.well_formed(domain))
    arrow = Arrow(domain, body.type, effect(body), wires(body.scope.metric, context))
    return Step(body.scope, context, terms.Abs(name, domain, body.term), arrow)


@rule
def app(function: Step, argument: Step, /) -> Step:
    """
    Γ1 ⊢v V : A -o[I, J] B    Γ2 ⊢v W : A
    ─────────────────────────────────────
    Γ1, Γ2 ⊢c V W : B ; I
    """
    scope, arrow = common_scope(function, argument), value(function, Arrow)
    require(value_type(argument) is arrow.domain, "the argument has the function's domain")
    context = union(function.context, argument.context)
    term = terms.App(function.term, argument.term)
    return Step(scope, context, term, arrow.codomain, arrow.effect)


@rule
def lift(body: Step, /) -> Step:
    """
    Φ ⊢c M : A ; I
    ────────────────────  (the paper has I = 0)
    Φ ⊢v lift M : ![I] A
    """
    require(not body.context.linear, "a lifted term uses no linear variable and no label")
    return Step(body.scope, body.context, terms.Lift(body.term), Bang(effect(body), body.type))


@rule
def force(lifted: Step, /) -> Step:
    """
    Φ ⊢v V : ![I] A
    ────────────────────
    Φ ⊢c force V : A ; I
    """
    bang = value(lifted, Bang)
    return Step(lifted.scope, lifted.context, terms.Force(lifted.term), bang.body, bang.effect)


@rule
def circ(scope: Scope, boxed: terms.Boxed, type_: Circ, /) -> Step:
    """
    C : Q -> L    Q ⊢w l : T    L ⊢w k : U    size(C) ≤ I
    ─────────────────────────────────────────────────────
    Φ ⊢v (l, C, k) : Circ[I](T, U)
    """
    goals: list[Goal] = []
    inputs = circuits.bundle(scope, boxed.inputs, scope.well_formed(type_).inputs, goals)
    circuit = circuits.typed(scope, inputs, boxed.operations)
    circuit.hand_over(circuits.bundle(scope, boxed.outputs, type_.outputs, goals))
    require(not circuit.outputs, "every output of the circuit is in its output bundle")
    fits = at_most(scope, circuit.size, type_.effect, About.EFFECT)
    return Step(scope, EMPTY, boxed, type_, goals=(*goals, *circuit.goals, *fits))


@rule
def apply(circuit: Step, bundle: Step, /) -> Step:
    """
    Γ1 ⊢v V : Circ[I](T, U)    Γ2 ⊢v W : T
    ──────────────────────────────────────
    Γ1, Γ2 ⊢c apply(V, W) : U ; I
    """
    scope, type_ = common_scope(circuit, bundle), value(circuit, Circ)
    require(value_type(bundle) is type_.inputs, "the wires have the circuit's input type")
    context = union(circuit.context, bundle.context)
    return Step(scope, context, terms.Apply(circuit.term, bundle.term), type_.outputs, type_.effect)


@rule
def box(lifted: Step, /) -> Step:
    """
    Φ ⊢v V : ![0](T -o[I, J] U)
    ─────────────────────────────────
    Φ ⊢c box_T V : Circ[I](T, U) ; 0
    """
    arrow = _lifted_function(lifted)
    type_ = Circ(arrow.effect, arrow.domain, arrow.codomain)
    return Step(lifted.scope, lifted.context, terms.Box(arrow.domain, lifted.term), type_, ZERO)


@rule
def nil(scope: Scope, type_: Type, /) -> Step:
    """
    Θ ⊢ List[k<0] A
    ──────────────────────
    Φ ⊢v nil : List[k<0] A
    """
    require(isinstance(type_, List) and type_.length is ZERO, "nil is a list of length 0")
    return Step(scope, EMPTY, terms.Nil(), scope.well_formed(type_))


@rule
def cons(head: Step, tail: Step, /) -> Step:
    """
    Γ1 ⊢v V : A{I/k}    Γ2 ⊢v W : List[k<I] A
    ─────────────────────────────────────────
    Γ1, Γ2 ⊢v cons V W : List[k<I+1] A
    """
    scope, list_ = common_scope(head, tail), value(tail, List)
    element = instantiate(list_.element, list_.length)
    require(value_type(head) is element, "the head has the element type at its position")
    longer = List(plus(list_.length, ONE), list_.element)
    return Step(scope, union(head.context, tail.context), terms.Cons(head.term, tail.term), longer)


@rule
def fold(step: Step, initial: Step, list_: Type, /) -> Step:
    """
    Θ; Γ ⊢v W : B{0/i}    Θ, i < I; Φ ⊢v V : ![0](B ⊗ A{I-1-i/k} -o[J, J'] B{i+1/i})
    Θ ⊢ List[k<I] A       E = #Γ, then for each i < I: J + #(List[k<I-1-i] A)
    ────────────────────────────────────────────────────────────────────────────────
    Θ; Γ ⊢v fold_i V W : List[k<I] A -o[E, #Γ] B{I/i}
    """
    scope, metric, arrow = initial.scope, initial.scope.metric, _lifted_function(step)
    outer, held = outer_scope(step.scope, step.context), wires(metric, initial.context)
    require(outer is scope, "the step is under the fold's index context and its index")
    list_ = shaped(scope.well_formed(list_), List, "a fold is over a list")
    require(step.scope.limit is list_.length, "the fold's index is below the length of the list")
    domain = shaped(arrow.domain, Tensor, "the step takes a pair")
    require(len(domain.parts) == 2, "the step takes a pair")
    i, (accumulator, element) = step.scope.variable, domain.parts
    waiting = List(minus(minus(list_.length, ONE), i), list_.element)
    require(
        element is instantiate(list_.element, waiting.length), "the step takes the next element"
    )
    following = substitute(accumulator, {i: plus(i, ONE)})
    require(arrow.codomain is following, "the step returns the next accumulator")
    first = substitute(accumulator, {i: ZERO})
    require(value_type(initial) is first, "the initial value is the accumulator at step 0")
    each = abstract(plus(arrow.effect, count(metric, waiting)), i)
    size = metric.sequence(held, metric.repeat(list_.length, each))
    type_ = Arrow(list_, substitute(accumulator, {i: list_.length}), size, held)
    context = union(step.context, initial.context)
    return Step(scope, context, terms.Fold(step.term, initial.term), type_)


@rule
def dest(names: tuple[str, ...], tuple_: Step, body: Step, /) -> Step:
    """
    Γ1 ⊢v V : A ⊗ B    Γ2, x : A, y : B ⊢c M : C ; I
    ────────────────────────────────────────────────
    Γ1, Γ2 ⊢c let (x, y) = V in M : C ; I
    """
    term = terms.Dest(names, tuple_.term, body.term)
    return take_apart(term, names, value(tuple_, Tensor).parts, tuple_, body)


@rule
def pair(parts: tuple[Step, ...], /) -> Step:
    """
    Γ1 ⊢v V : A    Γ2 ⊢v W : B
    ──────────────────────────
    Γ1, Γ2 ⊢v (V, W) : A ⊗ B
    """
    require(len(parts) >= 2, "a tuple has at least two components")
    type_ = Tensor(tuple([value_type(part) for part in parts]))
    context = reduce(union, [part.context for part in parts])
    return Step(common_scope(*parts), context, terms.Pair(tuple([p.term for p in parts])), type_)


@rule
def return_(result: Step, /) -> Step:
    """
    Γ ⊢v V : A
    ───────────────────────
    Γ ⊢c return V : A ; #Γ
    """
    type_, size = value_type(result), wires(result.scope.metric, result.context)
    return Step(result.scope, result.context, terms.Return(result.term), type_, size)


@rule
def let(name: str, bound: Step, body: Step, /) -> Step:
    """
    Γ1 ⊢c M : A ; I    Γ2, x : A ⊢c N : B ; J
    ───────────────────────────────────────────────
    Γ1, Γ2 ⊢c let x = M in N : B ; I + #Γ2 then J
    """
    scope, bystanders = common_scope(bound, body), bind(body.context, name, bound.type)
    size = scope.metric.sequence(plus(effect(bound), wires(scope.metric, bystanders)), effect(body))
    term = terms.Let(name, bound.term, body.term)
    return Step(scope, union(bound.context, bystanders), term, body.type, size)


@rule
def vsub(premise: Step, type_: Type, /) -> Step:
    """
    Γ ⊢v V : A    A <: B
    ────────────────────
    Γ ⊢v V : B
    """
    scope = premise.scope
    goals = subtype(scope, value_type(premise), scope.well_formed(type_))
    return Step(scope, premise.context, premise.term, type_, None, goals)


@rule
def csub(premise: Step, type_: Type, size: Index, /) -> Step:
    """
    Γ ⊢c M : A ; I    A <: B    I ≤ J
    ─────────────────────────────────
    Γ ⊢c M : B ; J
    """
    scope = premise.scope
    goals = subtype(scope, premise.type, scope.well_formed(type_))
    goals += at_most(scope, effect(premise), scope.well_formed(size), About.EFFECT)
    return Step(scope, premise.context, premise.term, type_, size, goals)


def take_apart(
    term: terms.Term, names: tuple[str, ...], types: tuple[Type, ...], whole: Step, body: Step
) -> Step:
    """The conclusion of a rule that names the parts of a value in a body."""
    require(len(names) == len(types), "there is one name for each part")
    require(len(set(names)) == len(names), "the names are distinct")
    context = body.context
    for name, type_ in zip(names, types, strict=True):
        context = bind(context, name, type_)
    context = union(whole.context, context)
    return Step(common_scope(whole, body), context, term, body.type, effect(body))


def _lifted_function(lifted: Step) -> Arrow:
    bang = value(lifted, Bang)
    require(bang.effect is ZERO, "the function costs nothing to force")
    return shaped(bang.body, Arrow, "a function is lifted")
