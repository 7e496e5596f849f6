"""Walks over types: filling holes, comparing shapes, and simplifying what stands in them."""

from functools import lru_cache, partial
from typing import Any, assert_never, cast

from pqr_kernel.indices import (
    ONE,
    ZERO,
    Aggregate,
    Bound,
    Free,
    Index,
    maximum,
    minus,
    over,
    plus,
)
from pqr_kernel.nodes import IndexNode, Node, abstract, instantiate
from pqr_kernel.scopes import Scope
from pqr_kernel.types import (
    Arrow,
    Bang,
    Circ,
    Forall,
    List,
    Nat,
    Tensor,
    Type,
    TypeNode,
    Unit,
    Wire,
)

from ..algebra.cases import has_cases
from ..algebra.simplify import simplifier
from ..language.annotations import HOLE, has_holes
from ..language.shapes import front, parts_of, rebuilt


class AnyType(Unit):
    """In a hint, what nothing is known of."""

    parameter = bundle = False
    free = HOLE.free


ANY: Type = AnyType()


def without_kinds(shape: Type) -> Type:
    if isinstance(shape, Forall):
        body = without_kinds(shape.body)
        return Forall(shape.name, False, shape.limit, ZERO, ZERO, body, shape.condition)
    return rebuilt(shape, without_kinds)


def without_holes(type_: Type) -> Type:
    if not has_holes(type_):
        return type_
    return rebuilt(type_, without_holes, lambda index: ZERO if has_holes(index) else index)


def same_shape(given: Type, wanted: Type) -> bool:
    """Would the kernel's subtyping get as far as the indices?"""
    if given is wanted:
        return True
    match given:
        case Unit() | Nat() | Bang() | List():
            fits = True
        case Wire():
            return isinstance(wanted, Wire) and given.kind is wanted.kind
        case Tensor():
            fits = isinstance(wanted, Tensor) and len(given.parts) == len(wanted.parts)
        case Arrow() | Circ():
            if type(given) is not type(wanted):
                return False
            (takes, gives), (wanted_takes, wanted_gives) = parts_of(given), parts_of(wanted)
            return same_shape(wanted_takes, takes) and same_shape(gives, wanted_gives)
        case Forall():
            if not isinstance(wanted, Forall) or given.implicit != wanted.implicit:
                return False
            fits = given.limit is None or wanted.limit is not None
        case _:
            assert_never(given)
    same_form = fits and type(given) is type(wanted)
    return same_form and all(map(same_shape, parts_of(given), parts_of(wanted)))


def filled(written: Type, found: Type) -> Type:
    """`written`, with what `found` has in place of its holes, as far as their shapes agree."""

    def field(partial: Any, whole: Any) -> Any:
        if isinstance(partial, tuple):
            return tuple(map(filled, partial, whole)) if len(partial) == len(whole) else partial
        if isinstance(partial, TypeNode):
            return filled(cast("Type", partial), whole)
        return whole if isinstance(partial, IndexNode) and has_holes(partial) and whole else partial

    if not has_holes(written):
        return written
    if written is ANY:
        return found
    if isinstance(found, Forall) and found.implicit and not is_implicit(written):
        body = filled(_shifted(written, 0), found.body)
        return Forall(found.name, True, None, found.captured, found.effect, body, None)
    if type(written) is not type(found):
        return written
    return type(written)(*map(field, written.fields, found.fields))


def is_implicit(type_: Type) -> bool:
    return isinstance(type_, Forall) and type_.implicit


def _shifted(node: Any, depth: int) -> Any:
    """The node under one more binder."""
    if isinstance(node, tuple):
        return tuple([_shifted(part, depth) for part in node])
    if not isinstance(node, Node) or not node.loose >> depth:
        return node
    if isinstance(node, Bound):
        return Bound(node.offset + 1)
    return type(node)(
        *[_shifted(f, depth + (at in node.binds)) for at, f in enumerate(node.fields)]
    )


def needs_coercion(given: Type, wanted: Type) -> bool:
    """Are these functions, or circuits, that differ in what comes before their first argument?

    Implicit indices always count: those of the given type are instantiated afresh.
    """
    if given is wanted:
        return False
    (layers, callee), (wanted_layers, wanted_callee) = front(given), front(wanted)
    if not isinstance(callee, Arrow | Circ) or type(callee) is not type(wanted_callee):
        return False
    differ = list(map(type, layers)) != list(map(type, wanted_layers))
    return differ or any(map(is_implicit, layers + wanted_layers))


@lru_cache(maxsize=1 << 12)
def tidied(scope: Scope, type_: Type, keeping_cases: bool = False) -> Type:
    """An equal type whose outputs are in closed form. Its inputs stay as the user wrote them."""
    exact, tidy = simplifier(scope).exact, partial(tidied, keeping_cases=keeping_cases)
    match type_:
        case Wire(kind, depth):
            return Wire(kind, depth if keeping_cases and has_cases(depth) else exact(depth))
        case Tensor(parts):
            return Tensor(tuple([tidy(scope, part) for part in parts]))
        case Bang(effect, body):
            return Bang(exact(effect), tidy(scope, body))
        case Arrow(domain, codomain, effect, captured):
            return Arrow(domain, tidy(scope, codomain), exact(effect), exact(captured))
        case Circ(effect, inputs, outputs):
            return Circ(exact(effect), inputs, tidy(scope, outputs))
        case List(length, element):
            inner = scope.extend("k", length) if element.loose else scope
            k = Free(len(scope.limits))
            return List(exact(length), abstract(tidy(inner, instantiate(element, k)), k))
        case Forall(name, implicit, limit, captured, effect, body, condition):
            inner = scope.entering(type_)
            i = inner.variable
            effect = abstract(simplifier(inner).exact(instantiate(effect, i)), i)
            body = abstract(tidy(inner, instantiate(body, i)), i)
            return Forall(name, implicit, limit, exact(captured), effect, body, condition)
        case Unit() | Nat():
            return type_
    assert_never(type_)


def widened(scope: Scope, element: Type, position: Index, head: Type) -> Type:
    """The elements of a list, under its binder, with room for `head` at a position."""
    k, arithmetic = Free(len(scope.limits)), simplifier(scope)

    def bound(old: Index, new: Index) -> Index:
        if old is new or old.loose or new.loose:
            return old
        if arithmetic.at_most(new, instantiate(abstract(old, k), position)):
            return old
        if not old.free & k.free:
            return arithmetic.exact(maximum(old, new))
        before, here = minus(position, k), minus(plus(k, ONE), position)
        return maximum(over(Aggregate.MAX, before, old), over(Aggregate.MAX, here, new))

    def join(old: Type, new: Type) -> Type:
        match old, new:
            case _ if old is new:
                return old
            case Wire(), Wire():
                return Wire(old.kind, bound(old.depth, new.depth))
            case Tensor(), Tensor() if len(old.parts) == len(new.parts):
                return Tensor(tuple(map(join, old.parts, new.parts)))
            case List(), List():
                return List(old.length, join(old.element, new.element))
            case Bang(), Bang():
                return Bang(bound(old.effect, new.effect), join(old.body, new.body))
            case Circ(), Circ():
                return Circ(
                    bound(old.effect, new.effect), old.inputs, join(old.outputs, new.outputs)
                )
            case Arrow(), Arrow():
                result = join(old.codomain, new.codomain)
                return Arrow(old.domain, result, bound(old.effect, new.effect), old.captured)
        return old

    return element if element is head else abstract(join(instantiate(element, k), head), k)
