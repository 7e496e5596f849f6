"""Shapes, the core program's types: the kernel's, with every bound and depth 0, and kinds on `forall`s."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

from pqr_certificates.printing import Printer
from pqr_kernel.indices import ZERO, Free, Index
from pqr_kernel.nodes import IndexNode
from pqr_kernel.scopes import Scope
from pqr_kernel.types import Bang, Forall, Nat, Tensor, Type, TypeNode, Unit, Wire, WireKind

from .kinds import AnyKind, Kind, KindVariable


class Binder(Forall):
    """A `forall`, whose kind goes wherever its function is passed."""

    kind: AnyKind


class Unknown(Unit):
    """The elements of a `[]`, until something gives them a shape."""

    number: int


class Inferred(Unknown):
    """A type argument, or the type of a parameter that has none written. Its lengths count too."""


class TypeVariable(Nat):
    """It may hold wires, but nothing else is known of it. No derivation has one."""

    name: str
    parameter = False


QUBIT: Type = Wire(WireKind.QUBIT, ZERO)
ERROR: Type = Unknown(-1)  # the shape of what has an error: it fits everywhere


@lru_cache(maxsize=1 << 12)
def parts_of(shape: Type) -> tuple[Type, ...]:
    if isinstance(shape, Tensor):
        return shape.parts
    return tuple([field for field in shape.fields if isinstance(field, Type)])


def rebuilt(
    shape: Type, part: Callable[[Any], Type], index: Callable[[Any], Index] = lambda i: i
) -> Type:
    """The same form, around other parts and indices."""

    def field(old: Any) -> Any:
        if isinstance(old, tuple):
            return tuple([part(each) for each in old])
        if isinstance(old, TypeNode):
            return part(old)
        return index(old) if isinstance(old, IndexNode) else old

    return type(shape)(*map(field, shape.fields))


@lru_cache(maxsize=1 << 12)
def has_form(shape: Type, form: type[Type]) -> bool:
    return isinstance(shape, form) or any(has_form(part, form) for part in parts_of(shape))


def has_error(shape: Type) -> bool:
    return shape is ERROR or any(map(has_error, parts_of(shape)))


def with_kinds(shape: Type, kind_of: Callable[[Any], AnyKind] = lambda _: KindVariable()) -> Type:
    """The shape with another kind on each `forall`: by default, a new variable."""
    if not has_form(shape, Forall):
        return shape
    if isinstance(shape, Forall):
        body = with_kinds(shape.body, kind_of)
        kind = Kind.READ if _in_preconditions(shape, within=True) & 1 else kind_of(shape)
        return Binder(shape.name, False, shape.limit, ZERO, ZERO, body, shape.condition, kind)
    return rebuilt(shape, lambda part: with_kinds(part, kind_of))


@lru_cache(maxsize=1 << 12)
def _in_preconditions(shape: Type, within: bool = False) -> int:
    """The binders around the shape, as in `Node.loose`, that a precondition in it mentions."""
    found = shape.condition.loose if isinstance(shape, Forall) and shape.condition else 0
    for part in parts_of(shape):
        found |= _in_preconditions(part)
    return found >> 1 if shape.binds and not within else found


def replacing(shape: Type, new: Mapping[Type, Type]) -> Type:
    return new.get(shape) or rebuilt(shape, lambda part: replacing(part, new))


def skeleton(shape: Type) -> Type:
    """With every index 0, which is all that the elements of an empty list need."""
    return rebuilt(shape, skeleton, lambda _: ZERO)


def front(shape: Type) -> tuple[list[Bang | Forall], Type]:
    """The bangs and `forall`s that a shape starts with, and what they stand before."""
    layers = []
    while isinstance(shape, Bang | Forall):
        layers.append(shape)
        shape = shape.body
    return layers, shape


class _Unfinished(Printer):
    def index(self, index: Index, level: int = 0, spaced: bool = True) -> str:
        is_known = not isinstance(index, Free) or index.level < len(self.free)
        return super().index(index, level, spaced) if is_known else "?"

    def type(self, type_: Type, operand: bool = False) -> str:
        if isinstance(type_, TypeVariable):
            return type_.name
        return super().type(type_, operand) if not isinstance(type_, Unknown) else "_"


def shown(scope: Scope, shape: Type) -> str:
    """A shape for a message, with `?` and `_` for what is not known."""
    text = _Unfinished(scope, effects=False).type(shape)
    return f"`{text if len(text) <= 200 else text[:197] + '...'}`"
