"""Written indices and types as the kernel's, under one metric, with holes for what is left out."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import assert_never

from pqr_certificates.schema import DefaultMetrics
from pqr_kernel.indices import ZERO, Free, Index, Num, conditional, operate, over, plus
from pqr_kernel.metrics import BUILT_IN, Metric
from pqr_kernel.nodes import MAX_VARIABLES, N, Node, abstract, instantiate, substitute
from pqr_kernel.scopes import Scope
from pqr_kernel.types import Arrow, Bang, Circ, Forall, List, Tensor, Type, Wire

from . import surface
from .core import Annotation, Definition
from .diagnostics import rejected
from .shapes import TypeVariable

PRELUDE = "prelude"

Names = Mapping[str, Index]
Variables = tuple[Free, ...]  # where each index variable of the core stands in a derivation


class Hole(Free):
    """An index that is left out. It is in no scope, so the kernel would refuse it."""

    def __post_init__(self) -> None:
        self.free = 1 << self.level


HOLE: Index = Hole(MAX_VARIABLES)


def has_holes(node: Node) -> bool:
    return bool(node.free >> MAX_VARIABLES)


def lifted(type_: surface.Type) -> surface.BangType:
    """A signature, with its leading `!` if that was left out."""
    bang = surface.BangType
    return type_ if isinstance(type_, bang) else bang(None, type_, type_.span)


def placed(index: N, variables: Variables) -> N:
    """An index or a shape of the core, in a derivation."""
    if not index.free or variables[-1].level < len(variables):  # none has moved
        return index
    return substitute(index, {Free(level): variable for level, variable in enumerate(variables)})


def index_of(index: surface.Index, names: Names, level: int) -> Index:
    """`level` is the first that no variable in scope has."""
    match index:
        case surface.Literal(value):
            return Num(value)
        case surface.Name(text, span):
            if text not in names or text == "_":
                from . import hints

                help = hints.for_an_index(text, names)
                raise rejected("unknown-name", f"the index `{text}` is not in scope", span, help)
            return names[text]
        case surface.IndexOp(symbol, left, right):
            return operate(symbol, index_of(left, names, level), index_of(right, names, level))
        case surface.IndexRange(symbol, name, limit, body):
            term = index_of(body, {**names, name: Free(level)}, level + 1)
            return over(symbol, index_of(limit, names, level), abstract(term, Free(level)))
        case surface.IndexIf(condition, then, otherwise):
            return conditional(*[index_of(i, names, level) for i in (condition, then, otherwise)])
    assert_never(index)


def claimed_metrics(bounds: surface.Bounds, bare: DefaultMetrics) -> list[str | None]:
    """The metric that each written bound is about, or None for a bare one that has no meaning."""
    default = bare.depth if bounds.of_a_wire else bare.effect
    return [metric or default for metric in bounds.by_metric]


@dataclass(frozen=True)
class AnnotationResolver:
    """Which of a definition's annotations are about a metric."""

    metric: Metric
    bare_effect: bool
    bare_depth: bool
    function_types: frozenset[Type] = frozenset()  # those that stand for a type variable

    @staticmethod
    def of(definition: Definition, metric: Metric, bare: DefaultMetrics) -> "AnnotationResolver":
        if definition.module == PRELUDE:
            return AnnotationResolver(metric, False, True)
        is_bare = bare.effect == metric.name, bare.depth == metric.name
        return AnnotationResolver(metric, *is_bare, definition.function_types)

    def has_bound(self, bounds: surface.Bounds | None) -> bool:
        keys = bounds.by_metric if bounds and self.metric.name != "none" else {}
        return self.metric.name in keys or (self.bare_effect and "" in keys)

    def annotated(self, annotation: Annotation, variables: Variables, scope: Scope) -> Type:
        names = {name: placed(index, variables) for name, index in annotation.names.items()}
        return self.type_of(annotation.type, names, len(scope.limits))

    def type_of(self, type_: surface.Type, names: Names, level: int) -> Type:
        def go(inner: surface.Type) -> Type:
            return self.type_of(inner, names, level)

        def effect(bounds: surface.Bounds | None) -> Index:
            return self._bound(bounds, self.bare_effect, names, level)

        match type_:
            case surface.PlainType(plain):
                return plain
            case surface.WireType(kind, bounds):
                if not self.metric.is_depth:
                    return Wire(kind, ZERO)
                return Wire(kind, self._bound(bounds, self.bare_depth, names, level))
            case surface.TypeVariable(name):
                return TypeVariable(name)
            case surface.TupleType(parts):
                return Tensor(tuple([go(part) for part in parts]))
            case surface.BangType(bounds, body):
                return Bang(effect(bounds), go(body))
            case surface.ArrowType(bounds, domain, body):
                sides = go(domain), go(body)
                return Arrow(*sides, effect(bounds), self._captured(bounds, names, level))
            case surface.CircType(bounds, domain, body):
                inputs, outputs = go(domain), go(body)
                if not (inputs.bundle and outputs.bundle):
                    message = "a circuit takes and gives only wires, and tuples and lists of them"
                    raise rejected("type", message, (body if inputs.bundle else domain).span)
                return Circ(effect(bounds), inputs, outputs)
            case surface.ListType(name, length, element):
                inside = self.type_of(element, {**names, name: Free(level)}, level + 1)
                return List(index_of(length, names, level), abstract(inside, Free(level)))
            case surface.ForallType(bounds, name, limit, condition, body):
                inner, i = {**names, name: Free(level)}, Free(level)
                below = index_of(limit, names, level) if limit else None
                given = abstract(index_of(condition, inner, level + 1), i) if condition else None
                cost = abstract(self._bound(bounds, self.bare_effect, inner, level + 1), i)
                inside = abstract(self.type_of(body, inner, level + 1), i)
                captured = self._captured(bounds, names, level)
                return Forall(name, False, below, captured, cost, inside, given)
        assert_never(type_)

    def _bound(self, bounds: surface.Bounds | None, bare: bool, names: Names, level: int) -> Index:
        if self.metric.name == "none":
            return ZERO
        if bounds is None:
            return HOLE
        keys = [self.metric.name, *([""] if bare else [])]
        written = [bounds.by_metric[key] for key in keys if key in bounds.by_metric]
        if len(written) > 1:
            raise rejected("syntax", f"there are two bounds for {self.metric.name}", bounds.span)
        return index_of(written[0], names, level) if written else HOLE

    def _captured(self, bounds: surface.Bounds | None, names: Names, level: int) -> Index:
        if bounds and self.bare_effect and "" in bounds.by_metric and self.metric.name != "none":
            return index_of(bounds.captured, names, level) if bounds.captured else ZERO
        return HOLE if self.metric.wires else ZERO


SHAPES = AnnotationResolver(BUILT_IN["none"], bare_effect=False, bare_depth=False)


def conforms(written: Type, found: Type, relative: bool = False) -> bool:
    """Is `found` the written type with its holes filled?

    With `relative`, a written depth may count from an implicit index, as in a function's inputs.
    """

    def same(a: Index, b: Index) -> bool:
        return a is HOLE or a is b or (relative and b is plus(HOLE, a))

    def go(a: Type, b: Type) -> bool:
        match a, b:
            case _ if a is b:
                return True
            case Forall(), Forall() if a.implicit == b.implicit:
                indices = a.limit is b.limit and a.condition is b.condition
                costs = same(a.captured, b.captured) and same(a.effect, b.effect)
                return indices and costs and go(a.body, b.body)
            case _, Forall(_, True, None) if b.effect is b.captured:
                return go(a, instantiate(b.body, HOLE))
            case Wire(), Wire():
                return a.kind == b.kind and same(a.depth, b.depth)
            case Tensor(), Tensor():
                return len(a.parts) == len(b.parts) and all(map(go, a.parts, b.parts))
            case List(), List():
                return a.length is b.length and go(a.element, b.element)
            case Bang(), Bang():
                return same(a.effect, b.effect) and go(a.body, b.body)
            case Circ(), Circ():
                wires = go(a.inputs, b.inputs) and go(a.outputs, b.outputs)
                return wires and same(a.effect, b.effect)
            case Arrow(), Arrow():
                costs = same(a.effect, b.effect) and same(a.captured, b.captured)
                return costs and go(a.domain, b.domain) and go(a.codomain, b.codomain)
        return False

    return go(written, found)
