"""Walks over types: filling holes, comparing shapes, and simplifying what stands in them."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from pqr_kernel.indices import ONE, ZERO, Bound, Free, Index, Num, minus, operate, over, plus
from pqr_kernel.nodes import Node, abstract, instantiate
from pqr_kernel.scopes import Scope
from pqr_kernel.types import Arrow, Bang, Circ, Forall, List, Tensor, Type, Wire

from ..syntax.written import ANY, has_holes
from .simplify import simplifier


class ElementsFound(Exception):
    """A `[]` whose elements were unknown has met a list type, so the definition is begun again."""

    def __init__(self, position: int, element: Type) -> None:
        self.position, self.element = position, element


def unknown_element(position: int) -> Type:
    """Stands for the elements of the `[]` at a position. No program can write a tuple of one."""
    return Tensor((List(Num(position), Tensor(())),))


def _unknown_at(type_: Type) -> int | None:
    match type_:
        case Tensor((List(Num(position)),)):
            return position
    return None


def _rebuilt(type_: Type, part: Callable[[Type], Type], index: Callable[[Index], Index]) -> Type:
    def field(old: Any) -> Any:
        if isinstance(old, tuple):
            return tuple([part(each) for each in old])
        return part(old) if isinstance(old, Type) else index(old) if isinstance(old, Index) else old

    return type(type_)(*map(field, type_.fields))


def skeleton(type_: Type, found: dict[int, Type]) -> Type:
    """The shape alone, which is all that the elements of an empty list need."""
    position = _unknown_at(type_)
    if position is not None:
        return skeleton(found[position], found) if position in found else type_
    return _rebuilt(type_, lambda part: skeleton(part, found), lambda _: ZERO)


def _contains(type_: Type, part: Type) -> bool:
    inner = type_.parts if isinstance(type_, Tensor) else type_.fields
    return type_ is part or any(_contains(each, part) for each in inner if isinstance(each, Type))


def without_holes(type_: Type) -> Type:
    if not has_holes(type_):
        return type_
    return _rebuilt(type_, without_holes, lambda index: ZERO if has_holes(index) else index)


def same_shape(given: Type, wanted: Type) -> bool:
    """Would the kernel's subtyping get as far as the indices?"""
    if given is wanted:
        return True
    for this, other in ((given, wanted), (wanted, given)):
        if (position := _unknown_at(this)) is not None and not _contains(other, this):
            raise ElementsFound(position, other)
    match given, wanted:
        case Wire(), Wire():
            return given.kind == wanted.kind
        case Tensor(), Tensor():
            same_length = len(given.parts) == len(wanted.parts)
            return same_length and all(map(same_shape, given.parts, wanted.parts))
        case Arrow(), Arrow():
            return same_shape(wanted.domain, given.domain) and same_shape(
                given.codomain, wanted.codomain
            )
        case Forall(), Forall() if given.implicit != wanted.implicit or (
            given.limit and not wanted.limit
        ):
            return False
    if type(given) is not type(wanted):
        return False
    pairs = zip(given.fields, wanted.fields, strict=True)
    return all(same_shape(a, b) for a, b in pairs if isinstance(a, Type))


def filled(written: Type, found: Type) -> Type:
    """`written`, with what `found` has in place of its holes, as far as their shapes agree."""

    def field(partial: Any, whole: Any) -> Any:
        if isinstance(partial, tuple):
            return tuple(map(filled, partial, whole)) if len(partial) == len(whole) else partial
        if isinstance(partial, Type):
            return filled(partial, whole)
        return whole if isinstance(partial, Index) and has_holes(partial) and whole else partial

    if not has_holes(written):
        return written
    if written is ANY:
        return found
    if is_implicit(found) and not is_implicit(written):
        return type(found)(*[*found.fields[:-1], filled(_shifted(written, 0), found.fields[-1])])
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


def front(type_: Type) -> tuple[list[Bang | Forall], Type]:
    """The bangs and index abstractions that a type starts with, and what they stand before."""
    layers = []
    while isinstance(type_, Bang | Forall):
        layers.append(type_)
        type_ = type_.body
    return layers, type_


def needs_coercion(given: Type, wanted: Type) -> bool:
    """Are these functions, or circuits, that differ in what comes before their first argument?"""
    if given is wanted or not isinstance(given, Bang | Forall) and not isinstance(wanted, Forall):
        return False
    (layers, core), (wanted_layers, wanted_core) = front(given), front(wanted)
    if not isinstance(core, Arrow | Circ) or type(core) is not type(wanted_core):
        return False
    kinds = [
        [isinstance(x, Forall) and x.implicit + 1 for x in row] for row in (layers, wanted_layers)
    ]
    return kinds[0] != kinds[1] or 2 in kinds[0]


@lru_cache(maxsize=1 << 12)
def tidied(scope: Scope, type_: Type) -> Type:
    """An equal type whose outputs are in closed form. Its inputs stay as the user wrote them."""
    exact = simplifier(scope).exact
    match type_:
        case Wire(kind, depth):
            return Wire(kind, exact(depth))
        case Tensor(parts):
            return Tensor(tuple([tidied(scope, part) for part in parts]))
        case Bang(effect, body):
            return Bang(exact(effect), tidied(scope, body))
        case Arrow(domain, codomain, effect, captured):
            return Arrow(domain, tidied(scope, codomain), exact(effect), exact(captured))
        case Circ(effect, inputs, outputs):
            return Circ(exact(effect), inputs, tidied(scope, outputs))
        case List(length, element) if _unknown_at(element) is None:
            inner = scope.extend("k", length) if element.loose else scope
            k = Free(len(scope.limits))
            return List(exact(length), abstract(tidied(inner, instantiate(element, k)), k))
        case Forall(name, implicit, limit, captured, effect, body):
            inner = scope.extend(name, limit)
            i = inner.variable
            effect = abstract(simplifier(inner).exact(instantiate(effect, i)), i)
            body = abstract(tidied(inner, instantiate(body, i)), i)
            return Forall(name, implicit, limit, exact(captured), effect, body)
    return type_


def widened(scope: Scope, element: Type, position: Index, head: Type) -> Type:
    """The elements of a list, under its binder, with room for `head` at a position."""
    k, arithmetic = Free(len(scope.limits)), simplifier(scope)

    def bound(old: Index, new: Index) -> Index:
        if old is new or old.loose or new.loose:
            return old
        if arithmetic.at_most(new, instantiate(abstract(old, k), position)):
            return old
        if not old.free & k.free:
            return arithmetic.exact(operate("max", old, new))
        before, here = minus(position, k), minus(plus(k, ONE), position)
        return operate("max", over("max", before, old), over("max", here, new))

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
