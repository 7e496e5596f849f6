"""The grammar of types."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from pqr_kernel.metrics import Metric
from pqr_kernel.types import NAT, UNIT, WireKind

from . import surface
from .diagnostics import rejected, suggestion
from .index_parser import IndexParser
from .lexer import Token
from .source import Source
from .vocabulary import UnknownName, Vocabulary

_TYPE_NAMES = ("Qubit", "Bit", "Nat", "List", "Circ")


class TypeParser(IndexParser):
    def __init__(self, source: Source, tokens: list[Token], vocabulary: Vocabulary) -> None:
        super().__init__(source, tokens)
        self.vocabulary = vocabulary
        self.written: list[surface.Bounds] = []
        self.type_variables: list[str] = []

    def type(self) -> surface.Type:
        first = self.at
        self.deeper()
        found = self._operand()
        if self.accept("-o"):
            bounds = self._bounds("[", True)
            found = surface.ArrowType(bounds, found, self.type(), self.since(first))
        self.depth -= 1
        return found

    def _operand(self) -> surface.Type:
        first = self.at
        if self.accept("forall"):
            with self.under(self._name_after_bounds()):
                bounds = self._bounds("[", True)
            name, limit, condition = self.binder()
            with self.under(name):
                body = self.type()
            return surface.ForallType(bounds, name, limit, condition, body, self.since(first))
        if self.accept("!"):
            return surface.BangType(self._bounds("["), self._inner_operand(), self.since(first))
        if self.accept("("):
            parts = self.separated(self.type, ")")
            if not parts:
                return surface.PlainType(UNIT, self.since(first))
            return parts[0] if len(parts) == 1 else surface.TupleType(parts, self.since(first))
        name, span = self.name("a type")
        if name == "Nat":
            return surface.PlainType(NAT, span)
        if name in list(WireKind):
            return surface.WireType(WireKind(name), self._bounds("{"), self.since(first))
        if name == "List":
            self.expect("[", "the list's length, as in `List[n]`")
            position = "_"
            if self.second() == "<":
                position = self.name("an index variable").text
                self.take()
            length = self.index()
            self.expect("]")
            with self.under(position):
                return surface.ListType(position, length, self._inner_operand(), self.since(first))
        if name == "Circ":
            bounds = self._bounds("[")
            self.expect("(")
            parts = self.separated(self.type, ")")
            if len(parts) != 2:
                raise rejected("syntax", "`Circ` takes an input and an output type", span)
            return surface.CircType(bounds, parts[0], parts[1], self.since(first))
        if name[0].islower() and self.kind not in ("[", "{"):
            self.type_variables += [] if name in self.type_variables else [name]
            return surface.TypeVariable(name, span)
        help = suggestion(name, _TYPE_NAMES)
        raise rejected("unknown-name", f"there is no type `{name}`", span, help)

    def _name_after_bounds(self) -> str:
        """In `forall[I] i.`, the bound is under the index that follows it."""
        depth = 0
        for token in (
            map(self.tokens.__getitem__, range(self.at, len(self.tokens)))
            if self.kind == "["
            else ()
        ):
            if depth == 0 and token.kind != "[":
                return token.text
            depth += {"[": 1, "]": -1}.get(token.kind, 0)
        return ""

    def _inner_operand(self) -> surface.Type:
        self.deeper()
        operand = self._operand()
        self.depth -= 1
        return operand

    def _bounds(self, opener: str, captures: bool = False) -> surface.Bounds | None:
        first, is_depth = self.at, opener == "{"
        if not self.accept(opener):
            return None
        entries = self.separated(self._bound, "}" if is_depth else "]")
        span, captured = self.since(first), None
        if captures and [metric for metric, _ in entries] == [None, None]:
            captured = entries.pop()[1]
        by_metric = {metric.name if metric else "": index for metric, index in entries}
        metrics = {metric.name: metric for metric, _ in entries if metric}
        if not entries or len(by_metric) < len(entries):
            help = "as in `[width: n, depth: 2]`"
            raise rejected("syntax", "write one bound for each metric", span, help)
        if is_depth and not all(metric.is_depth for metric in metrics.values()):
            message = "a wire carries only a `depth` or a `tdepth`, or one such as `depth(CNot)`"
            raise rejected("syntax", message, span)
        self.written.append(surface.Bounds(by_metric, captured, is_depth, span, metrics))
        return self.written[-1]

    def _bound(self) -> tuple[Metric | None, surface.Index]:
        if self.tokens[self.at].text in ("gates", "depth") and self.second() == "(":
            function, _ = self.take().text, self.take()
            if self.kind == ")":
                raise self.unexpected("a gate")
            names = self.separated(lambda: self.name("a gate"), ")")
            with looked_up(names):
                metric = self.vocabulary.of(function, [name.text for name in names])
        elif self.kind == "name" and self.second() == ":":
            with looked_up([name := self.name("a metric")], " to bound"):
                if (metric := self.vocabulary.metric(name.text)).name == "none":
                    raise UnknownName("none", "there is no metric `none`", "it counts nothing")
        else:
            return None, self.index()
        self.expect(":")
        return metric, self.index()


@contextmanager
def looked_up(names: Sequence[surface.Name], ending: str = "") -> Iterator[None]:
    """What is not found is an error where it is written."""
    try:
        yield
    except UnknownName as error:
        span = next(name.span for name in names if name.text == error.name)
        refusal = rejected("unknown-name", error.message + ending, span, error.help)
        refusal.diagnostic.notes = [
            "a file sees what it declares above, and what its own imports declare"
        ]
        raise refusal from None
