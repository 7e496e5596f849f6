"""Shapes as if they had been written, and the type variables in what is."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar, assert_never, cast

from pqr_kernel.indices import Bound, Free, If, Index, Num, Op, Range
from pqr_kernel.types import Arrow, Bang, Circ, Forall, List, Nat, Tensor, Type, Unit, Wire

from . import surface
from .shapes import TypeVariable
from .source import Span

T = TypeVar("T")


def _is_syntax(node: Any) -> bool:
    return isinstance(node, tuple | list) and not isinstance(node, Span)


def type_variables_in(node: Any) -> Iterator[surface.TypeVariable]:
    if isinstance(node, surface.TypeVariable):
        yield node
    elif _is_syntax(node):
        for part in node:
            yield from type_variables_in(part)


def with_types(node: T, types: Mapping[str, surface.Type]) -> T:
    """A type or an equation, with these for its type variables."""

    def visit(part: Any) -> Any:
        if isinstance(part, surface.TypeVariable):
            return types[part.name]._replace(span=part.span)
        if not _is_syntax(part):
            return part
        return [*map(visit, part)] if isinstance(part, list) else type(part)(*map(visit, part))

    return cast(T, visit(node))


class Writer:
    """Writes a shape with no bounds. `free` has a name for each of its index variables."""

    def __init__(self, free: Sequence[str], span: Span, bound: tuple[str, ...] = ()) -> None:
        self.free, self.span, self.bound = free, span, bound

    def _under(self) -> tuple[str, "Writer"]:
        name = "k"
        while name in self.free or name in self.bound:
            name += "'"
        return name, Writer(self.free, self.span, (name, *self.bound))

    def index(self, index: Index) -> surface.Index:
        match index:
            case Num(value):
                return surface.Literal(value, self.span)
            case Free(level):
                return surface.Name(self.free[level], self.span)
            case Bound(offset):
                return surface.Name(self.bound[offset], self.span)
            case Op(symbol, left, right):
                return surface.IndexOp(symbol, self.index(left), self.index(right), self.span)
            case Range(symbol, limit, body):
                name, inner = self._under()
                parts = self.index(limit), inner.index(body)
                return surface.IndexRange(symbol, name, *parts, self.span)
            case If(condition, then, otherwise):
                branches = self.index(then), self.index(otherwise)
                return surface.IndexIf(self.index(condition), *branches, self.span)
        assert_never(index)

    def type(self, shape: Type) -> surface.Type:
        span = self.span
        match shape:
            case TypeVariable():
                return surface.TypeVariable(shape.name, span)
            case Unit() | Nat():
                return surface.PlainType(shape, span)
            case Wire(kind):
                return surface.WireType(kind, None, span)
            case Tensor(parts):
                return surface.TupleType([*map(self.type, parts)], span)
            case List(length, element):
                name, inner = self._under()
                position = name if element.loose & 1 else "_"
                return surface.ListType(position, self.index(length), inner.type(element), span)
            case Bang(_, body):
                return surface.BangType(None, self.type(body), span)
            case Arrow(domain, body):
                return surface.ArrowType(None, self.type(domain), self.type(body), span)
            case Circ(_, domain, body):
                return surface.CircType(None, self.type(domain), self.type(body), span)
            case Forall():
                name, inner = self._under()
                limit = self.index(shape.limit) if shape.limit else None
                condition = inner.index(shape.condition) if shape.condition else None
                return surface.ForallType(
                    None, name, limit, condition, inner.type(shape.body), span
                )
        assert_never(shape)
