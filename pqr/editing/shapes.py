"""Where a core program binds its variables and names its definitions."""

from collections.abc import Iterator, Sequence
from typing import Any, assert_never

from pqr_kernel.indices import ONE, minus
from pqr_kernel.nodes import Node, instantiate
from pqr_kernel.scopes import Scope, empty_scope
from pqr_kernel.types import Arrow, List, Tensor, Type

from ..language import core
from ..language.annotations import SHAPES
from ..language.core import Definition, Pattern
from ..language.lengths import collected
from ..language.shapes import ERROR
from ..language.source import Span

TOP = empty_scope(SHAPES.metric)


def as_written(definition: Definition) -> Definition:
    """With its type variables, if it has any."""
    return definition.generic.opaque if definition.generic else definition


def _expressions(definition: Definition) -> Iterator[tuple[Any, Scope]]:
    """Each, with the indices around it."""
    pending: list[tuple[Any, Scope]] = [(definition.body, TOP)]
    seen: set[core.Typed] = set()
    while pending:
        part, scope = pending.pop()
        if isinstance(part, core.Typed) and part not in seen:
            seen.add(part)
            yield part, scope
            inner = scope.extend(part.name) if isinstance(part, core.Forall | core.Loop) else scope
            pending += [(each, inner) for each in vars(part).values()]
        elif isinstance(part, core.Argument):
            pending.append((part.fitted, scope))
        elif isinstance(part, list | tuple) and not isinstance(part, Span | Node | core.Annotation):
            pending += [(each, scope) for each in part]


def _parts(binding: core.Binding) -> Sequence[Type]:
    shape, unknown = binding.value.shape, [ERROR] * len(binding.names)
    match binding.pattern:
        case Pattern.WHOLE:
            return [shape]
        case Pattern.TUPLE:
            fits = isinstance(shape, Tensor) and len(shape.parts) == len(unknown)
            return shape.parts if isinstance(shape, Tensor) and fits else unknown
        case Pattern.CONS:
            if not isinstance(shape, List):
                return unknown
            last = collected(minus(shape.length, ONE))
            return List(last, shape.element), instantiate(shape.element, last)
    assert_never(binding.pattern)


def variable_bound_at(definition: Definition, span: Span) -> tuple[Type, Scope] | None:
    for expr, scope in _expressions(definition):
        bound: list[Any] = []
        if isinstance(expr, core.Lambda) and isinstance(expr.shape, Arrow):
            bound = [(expr.parameter, expr.shape.domain)]
        elif isinstance(expr, core.Block):
            bound = [pair for b in expr.bindings for pair in zip(b.names, _parts(b), strict=True)]
        for name, shape in bound:
            if name == (span.text, span):
                return shape, scope
    return None


def definition_used_at(definition: Definition, span: Span) -> Definition | None:
    """For one with type variables, it is the copy for the types of this use."""
    for expr, _ in _expressions(definition):
        if isinstance(expr, core.Reference) and expr.span == span:
            return expr.definition
    return None
