"""The grammar of types."""

from pqr_kernel.gates import GATES
from pqr_kernel.metrics import BUILT_IN
from pqr_kernel.types import NAT, UNIT, WireKind

from . import surface
from .diagnostics import rejected, suggestion
from .index_parser import IndexParser
from .lexer import Token
from .source import Source

_TYPE_NAMES = ("Qubit", "Bit", "Nat", "List", "Circ")


class TypeParser(IndexParser):
    def __init__(self, source: Source, tokens: list[Token]) -> None:
        super().__init__(source, tokens)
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
        if captures and [metric for metric, _ in entries] == ["", ""]:
            captured = entries.pop()[1]
        by_metric = dict(entries)
        if not entries or len(by_metric) < len(entries):
            help = "as in `[width: n, depth: 2]`"
            raise rejected("syntax", "write one bound for each metric", span, help)
        if is_depth and by_metric.keys() - {"", "depth", "tdepth"}:
            raise rejected("syntax", "a wire carries only a `depth` or a `tdepth`", span)
        self.written.append(surface.Bounds(by_metric, captured, is_depth, span))
        return self.written[-1]

    def _bound(self) -> tuple[str, surface.Index]:
        if self.tokens[self.at].text == "gates" and self.second() == "(":
            self.take()
            self.take()
            if self.kind == ")":
                raise self.unexpected("a gate")
            chosen = set(self.separated(self._gate, ")"))
            metric = f"gates({','.join(sorted(chosen))})"
        elif self.kind == "name" and self.second() == ":":
            metric, span = self.name("a metric")
            if metric not in BUILT_IN or metric == "none":
                known = [name for name in BUILT_IN if name != "none"]
                listed = f"the metrics are {', '.join(known)}, and gates(NAME, ...)"
                help = listed if metric == "gates" else suggestion(metric, known) or listed
                message = f"there is no metric `{metric}` to bound"
                raise rejected("unknown-name", message, span, help)
        else:
            return "", self.index()
        self.expect(":")
        return metric, self.index()

    def _gate(self) -> str:
        name, span = self.name("a gate")
        if name not in GATES:
            help = suggestion(name, GATES)
            raise rejected("unknown-name", f"there is no gate `{name}`", span, help)
        return name
