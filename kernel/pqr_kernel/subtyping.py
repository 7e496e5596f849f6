"""Θ ⊢s A <: B. The types direct the derivation, so a rule just returns the goals that it needs."""

from functools import lru_cache
from typing import Any, assert_never

from .errors import Work, require
from .nodes import instantiate
from .scopes import About, Goals, Scope, at_most, equal, holds
from .types import Arrow, Bang, Circ, Forall, List, Nat, Tensor, Type, Unit, Wire


@lru_cache(maxsize=1 << 12)
def subtype(scope: Scope, sub: Type, sup: Type) -> Goals:
    if sub is sup:  # the paper's unit, and its wire where there is no depth
        return ()
    require(type(sub) is type(sup), "a subtype has the same shape")
    goals = _by_rule(scope, sub, sup)
    Work.spend(1 + len(goals))
    return tuple(dict.fromkeys(goals))


def _by_rule(scope: Scope, sub: Type, sup: Any) -> Goals:
    """`sup` has the form of `sub`."""
    match sub:
        case Unit() | Nat():
            return ()
        case Wire():
            return _wire(scope, sub, sup)
        case Bang():
            return _bang(scope, sub, sup)
        case Tensor():
            return _tensor(scope, sub, sup)
        case Arrow():
            return _arrow(scope, sub, sup)
        case List():
            return _list(scope, sub, sup)
        case Circ():
            return _circ(scope, sub, sup)
        case Forall():
            return _forall(scope, sub, sup)
    assert_never(sub)


def _wire(scope: Scope, sub: Wire, sup: Wire) -> Goals:
    """
    I ≤ J
    ────────────  (extension: depth)
    w{I} <: w{J}
    """
    require(sub.kind == sup.kind, "a subtype has the same kind of wire")
    return at_most(scope, sub.depth, sup.depth, About.DEPTH)


def _bang(scope: Scope, sub: Bang, sup: Bang) -> Goals:
    """
    A <: B    I ≤ J
    ────────────────
    ![I] A <: ![J] B
    """
    return subtype(scope, sub.body, sup.body) + at_most(scope, sub.effect, sup.effect, About.EFFECT)


def _tensor(scope: Scope, sub: Tensor, sup: Tensor) -> Goals:
    """
    A1 <: A2    B1 <: B2
    ────────────────────
    A1 ⊗ B1 <: A2 ⊗ B2
    """
    require(len(sub.parts) == len(sup.parts), "a subtype has as many components")
    Work.spend(len(sub.parts))
    pairs = zip(sub.parts, sup.parts, strict=True)
    return tuple(goal for a, b in dict.fromkeys(pairs) for goal in subtype(scope, a, b))


def _arrow(scope: Scope, sub: Arrow, sup: Arrow) -> Goals:
    """
    A2 <: A1    B1 <: B2    I1 ≤ I2    J1 = J2
    ──────────────────────────────────────────
    A1 -o[I1, J1] B1 <: A2 -o[I2, J2] B2
    """
    return (
        subtype(scope, sup.domain, sub.domain)
        + subtype(scope, sub.codomain, sup.codomain)
        + at_most(scope, sub.effect, sup.effect, About.EFFECT)
        + equal(scope, sub.captured, sup.captured, About.CAPTURE)
    )


def _list(scope: Scope, sub: List, sup: List) -> Goals:
    """
    I = J    Θ, k < I ⊢ A <: B
    ──────────────────────────
    List[k<I] A <: List[k<J] B
    """
    inner = scope.extend("k", sub.length)
    elements = [instantiate(element, inner.variable) for element in (sub.element, sup.element)]
    return equal(scope, sub.length, sup.length, About.LENGTH) + subtype(inner, *elements)


def _circ(scope: Scope, sub: Circ, sup: Circ) -> Goals:
    """
    T2 <: T1    U1 <: U2    I ≤ J
    ──────────────────────────────────  (without depths, <: on bundles is the paper's <:>)
    Circ[I](T1, U1) <: Circ[J](T2, U2)
    """
    return (
        subtype(scope, sup.inputs, sub.inputs)
        + subtype(scope, sub.outputs, sup.outputs)
        + at_most(scope, sub.effect, sup.effect, About.EFFECT)
    )


def _forall(scope: Scope, sub: Forall, sup: Forall) -> Goals:
    """
    I' ≤ I    J = J'    under Θ, i < I', C':    C    E ≤ E'    A <: A'
    ───────────────────────────────────────────────────────────────────  (extension)
    forall[E, J] i < I | C. A <: forall[E', J'] i < I' | C'. A'
    """
    require(sub.implicit == sup.implicit, "a subtype has the same implicit indices")
    require(sub.limit is None or sup.limit is not None, "a bounded index does not become unbounded")
    narrower = at_most(scope, sup.limit, sub.limit, About.LIMIT) if sub.limit and sup.limit else ()
    inner = scope.entering(sup)
    i = inner.variable
    return (
        narrower
        + equal(scope, sub.captured, sup.captured, About.CAPTURE)
        + holds(inner, sub.condition and instantiate(sub.condition, i))
        + at_most(inner, instantiate(sub.effect, i), instantiate(sup.effect, i), About.EFFECT)
        + subtype(inner, instantiate(sub.body, i), instantiate(sup.body, i))
    )
