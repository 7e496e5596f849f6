"""Written indices and types as the kernel's, under one metric, with holes for what is left out."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from pqr_certificates.schema import Bare
from pqr_kernel.indices import ZERO, Free, Index, Num, operate, over
from pqr_kernel.metrics import Metric
from pqr_kernel.nodes import MAX_VARIABLES, Node, abstract, instantiate
from pqr_kernel.types import NAT, UNIT, Arrow, Bang, Circ, Forall, List, Tensor, Type, Wire

from . import tree
from .diagnostics import rejected, suggestion
from .modules import PRELUDE

Names = Mapping[str, Index]


class Hole(Index):
    free = 1 << MAX_VARIABLES  # in no scope, so the kernel would refuse it


class AnyType(Type):
    free = 1 << MAX_VARIABLES


HOLE, ANY = Hole(), AnyType()


def has_holes(node: Node) -> bool:
    return bool(node.free >> MAX_VARIABLES)


def index_of(index: tree.Index, names: Names, level: int) -> Index:
    """`level` is the first that no variable in scope has."""
    match index:
        case tree.Literal(value):
            return Num(value)
        case tree.Name(text, span):
            if text not in names or text == "_":
                help = (
                    suggestion(text, names) or f"bind it with `forall {text}.`; a Nat is no index"
                )
                raise rejected("unknown-name", f"the index `{text}` is not in scope", span, help)
            return names[text]
        case tree.IndexOp(symbol, left, right):
            return operate(symbol, index_of(left, names, level), index_of(right, names, level))
    body = index_of(index.body, {**names, index.name: Free(level)}, level + 1)
    return over(index.symbol, index_of(index.limit, names, level), abstract(body, Free(level)))


def claimed_metrics(bounds: Iterable[tuple[bool, tree.Bounds]], bare: Bare) -> list[str | None]:
    """The metric that each written bound is about, or None for a bare one that has no meaning."""
    return [
        metric or (bare.depth if is_depth else bare.effect)
        for is_depth, written in bounds
        for metric in written.by_metric
    ]


@dataclass(frozen=True)
class Reading:
    """Which of a definition's annotations are about a metric."""

    metric: Metric
    bare_effect: bool
    bare_depth: bool

    @staticmethod
    def of(definition: tree.Definition, metric: Metric, bare: Bare) -> "Reading":
        if definition.module == PRELUDE:
            return Reading(metric, False, True)
        return Reading(metric, bare.effect == metric.name, bare.depth == metric.name)

    def type_of(self, type_: tree.Type, names: Names, level: int) -> Type:
        def go(inner: tree.Type) -> Type:
            return self.type_of(inner, names, level)

        def effect(bounds: tree.Bounds | None) -> Index:
            return self._bound(bounds, self.bare_effect, names, level)

        match type_:
            case tree.BaseType("()"):
                return UNIT
            case tree.BaseType("Nat"):
                return NAT
            case tree.BaseType(kind, bounds):
                if not self.metric.is_depth:
                    return Wire(kind, ZERO)
                return Wire(kind, self._bound(bounds, self.bare_depth, names, level))
            case tree.TupleType(parts):
                return Tensor(tuple([go(part) for part in parts]))
            case tree.BangType(bounds, body):
                return Bang(effect(bounds), go(body))
            case tree.ArrowType(bounds, domain, body):
                return Arrow(
                    go(domain), go(body), effect(bounds), self._captured(bounds, names, level)
                )
            case tree.CircType(bounds, domain, body):
                inputs, outputs = go(domain), go(body)
                if not (inputs.bundle and outputs.bundle):
                    message = "a circuit takes and gives only wires, and tuples and lists of them"
                    raise rejected("type", message, (body if inputs.bundle else domain).span)
                return Circ(effect(bounds), inputs, outputs)
        variable = Free(level)
        inner = {**names, type_.name: variable}
        if isinstance(type_, tree.ListType):
            element = abstract(self.type_of(type_.element, inner, level + 1), variable)
            return List(index_of(type_.length, names, level), element)
        return Forall(
            type_.name,
            False,
            index_of(type_.limit, names, level) if type_.limit else None,
            self._captured(type_.bounds, names, level),
            abstract(self._bound(type_.bounds, self.bare_effect, inner, level + 1), variable),
            abstract(self.type_of(type_.body, inner, level + 1), variable),
        )

    def _bound(self, bounds: tree.Bounds | None, bare: bool, names: Names, level: int) -> Index:
        if self.metric.name == "none":
            return ZERO
        if bounds is None:
            return HOLE
        keys = [self.metric.name, *([""] if bare else [])]
        written = [bounds.by_metric[key] for key in keys if key in bounds.by_metric]
        if len(written) > 1:
            raise rejected("syntax", f"there are two bounds for {self.metric.name}", bounds.span)
        return index_of(written[0], names, level) if written else HOLE

    def _captured(self, bounds: tree.Bounds | None, names: Names, level: int) -> Index:
        if bounds and self.bare_effect and "" in bounds.by_metric and self.metric.name != "none":
            return index_of(bounds.captured, names, level) if bounds.captured else ZERO
        return HOLE if self.metric.wires else ZERO


def conforms(written: Type, found: Type, relative: bool = False) -> bool:
    """Is `found` the written type with its holes filled?

    With `relative`, a written depth may count from an implicit index, as in a function's inputs.
    """

    def same(a: Index, b: Index) -> bool:
        return a is HOLE or a is b or (relative and b is operate("+", HOLE, a))

    def go(a: Type, b: Type) -> bool:
        match a, b:
            case _ if a is b:
                return True
            case Forall(), Forall() if a.implicit == b.implicit:
                outside = a.limit is b.limit and same(a.captured, b.captured)
                return outside and same(a.effect, b.effect) and go(a.body, b.body)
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
                return (
                    same(a.effect, b.effect) and go(a.inputs, b.inputs) and go(a.outputs, b.outputs)
                )
            case Arrow(), Arrow():
                costs = same(a.effect, b.effect) and same(a.captured, b.captured)
                return costs and go(a.domain, b.domain) and go(a.codomain, b.codomain)
        return False

    return go(written, found)
