"""The grammar of indices and types."""

from pqr_kernel.gates import GATES
from pqr_kernel.indices import MAX, Aggregate, Operator
from pqr_kernel.metrics import BUILT_IN
from pqr_kernel.types import NAT, UNIT, WireKind

from . import surface
from .cursor import Cursor
from .diagnostics import rejected, suggestion
from .lexer import Token
from .source import Source

_TYPE_NAMES = ("Qubit", "Bit", "Nat", "List", "Circ")


class TypeParser(Cursor):
    def __init__(self, source: Source, tokens: list[Token]) -> None:
        super().__init__(source, tokens)
        self.written: list[surface.Bounds] = []

    def index(self) -> surface.Index:
        first, depth = self.at, self.depth
        self.deeper()
        left = self._product()
        while self.kind in ("+", "-", "-o"):
            self.deeper()
            symbol = self.take().kind
            if symbol == "-o":  # no arrow follows an index, so this subtracts a variable `o`
                self.at -= 1
                token = self.tokens[self.at]
                self.tokens[self.at] = Token("name", "o", token.start + 1, token.end)
                symbol, self.kind = "-", "name"
            left = surface.IndexOp(Operator(symbol), left, self._product(), self.since(first))
        self.depth = depth
        return left

    def _product(self) -> surface.Index:
        first, depth = self.at, self.depth
        left = self._factor()
        while self.kind in ("*", "/"):
            self.deeper()
            symbol, right = self.take().kind, self._factor()
            if symbol == "/" and not (isinstance(right, surface.Literal) and right.value):
                raise rejected("syntax", "an index is divided only by a number above 0", right.span)
            left = surface.IndexOp(Operator(symbol), left, right, self.since(first))
        self.depth = depth
        return left

    def _factor(self) -> surface.Index:
        first = self.at
        if self.kind == "number":
            return self.literal()
        if self.accept("("):
            inner = self.index()
            self.expect(")")
            return inner
        name = self.name("an index")
        if name.text in list(Aggregate) and self.accept("["):
            variable = self.name("an index variable").text
            self.expect("<")
            limit = self.index()
            self.expect("]")
            symbol = Aggregate(name.text)
            return surface.IndexRange(symbol, variable, limit, self.index(), self.since(first))
        if name.text == "max" and self.accept("("):
            parts = self.separated(self.index, ")")
            if len(parts) < 2:
                raise rejected("syntax", "`max` takes two or more indices", self.since(first))
            return self._maximum(parts, first)
        return name

    def _maximum(self, parts: list[surface.Index], first: int) -> surface.Index:
        if len(parts) == 1:
            return parts[0]
        half = (len(parts) + 1) // 2
        left, right = self._maximum(parts[:half], first), self._maximum(parts[half:], first)
        return surface.IndexOp(MAX, left, right, self.since(first))

    def type(self) -> surface.Type:
        first = self.at
        self.deeper()
        found = self._operand()
        if self.accept("-o"):
            bounds = self._bounds("[", True)
            found = surface.ArrowType(bounds, found, self.type(), self.since(first))
        self.depth -= 1
        return found

    def binder(self) -> tuple[str, surface.Index | None]:
        """`i.` or `i < I.`"""
        name = self.name("an index variable").text
        limit = self.index() if self.accept("<") else None
        self.expect(".")
        return name, limit

    def _operand(self) -> surface.Type:
        first = self.at
        if self.accept("forall"):
            bounds = self._bounds("[", True)
            return surface.ForallType(bounds, *self.binder(), self.type(), self.since(first))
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
            return surface.ListType(position, length, self._inner_operand(), self.since(first))
        if name == "Circ":
            bounds = self._bounds("[")
            self.expect("(")
            parts = self.separated(self.type, ")")
            if len(parts) != 2:
                raise rejected("syntax", "`Circ` takes an input and an output type", span)
            return surface.CircType(bounds, parts[0], parts[1], self.since(first))
        help = suggestion(name, _TYPE_NAMES)
        raise rejected("unknown-name", f"there is no type `{name}`", span, help)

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
