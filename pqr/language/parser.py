"""The grammar of declarations, expressions and patterns, by recursive descent."""

from pqr_kernel.terms import NatOperator

from . import surface
from .diagnostics import Rejected, rejected
from .lexer import Token, declarations
from .source import Source, Span
from .type_parser import TypeParser

_STARTS_OPERAND = frozenset(
    {"name", "number", "(", "[", "\\", "let", "forall", "lift", "force", "box", "apply", "fold"}
)
_MAX_ERRORS = 100


def parse(source: Source, primitives: bool = False) -> list[surface.Declaration]:
    """A declaration that does not parse is kept as its error, and the next is still read."""
    found: list[surface.Declaration] = []
    errors = 0
    for tokens in declarations(source):
        try:
            found.append(_Parser(source, tokens, primitives).declaration())
        except Rejected as error:
            name = tokens[0].text if tokens[0].kind == "name" else None
            span = Span(source, tokens[0].start, tokens[0].end)
            found.append(surface.Unparsed(name, tokens[1].kind == "::", error.diagnostic, span))
            errors += 1
            if errors == _MAX_ERRORS:
                break
    return found


def _call(head: surface.Expr, uses: list[surface.Use], span: Span) -> surface.Call:
    """`(f x) y` is `f x y`: one call, whose later arguments can determine its earlier indices."""
    if isinstance(head, surface.Call):
        return surface.Call(head.head, head.uses + uses, span)
    return surface.Call(head, uses, span)


class _Parser(TypeParser):
    def __init__(self, source: Source, tokens: list[Token], primitives: bool) -> None:
        super().__init__(source, tokens)
        self.primitives = primitives

    def declaration(self) -> surface.Declaration:
        found: surface.Declaration
        if self.accept("import"):
            path = [self.name("a module, as in `import std.lists`").text]
            while self.accept("."):
                path.append(self.name("a module").text)
            found = surface.Import(".".join(path), self.since(0))
        else:
            name = self.name("a definition")
            if self.accept("::"):
                found = surface.Signature(name, self.type(), self.written)
            else:
                parameters = []
                while self.kind in ("name", "("):
                    parameters.append(self._simple_pattern())
                self.expect("=", "`=`" if parameters else "`=` or `::`")
                found = surface.Equation(name, parameters, self.expression(), self.written)
        if self.kind != "end":
            error = self.unexpected("the end of the declaration")
            if self.kind == "=" or (self.kind == "name" and self.second() in ("=", "name", "(")):
                help = "a new declaration must start in column 1"
                error.diagnostic.help = error.diagnostic.help or help
            raise error
        return found

    def pattern(self) -> surface.Pattern:
        first, depth = self.at, self.depth
        self.deeper()
        found = self._simple_pattern()
        while self.accept(":"):
            self.deeper()
            found = surface.ConsPattern([found, self._simple_pattern()], self.since(first))
        self.depth = depth
        return found

    def _simple_pattern(self) -> surface.Pattern:
        first = self.at
        if not self.accept("("):
            return self.name("a pattern")
        parts = self.separated(self.pattern, ")")
        return parts[0] if len(parts) == 1 else surface.TuplePattern(parts, self.since(first))

    def expression(self) -> surface.Expr:
        first, depth = self.at, self.depth
        self.deeper()
        found = self._sum()
        if self.kind == ":":
            heads = []
            while self.accept(":"):
                heads.append(self._sum())
            tail: surface.Expr | None = found
            if isinstance(found, surface.Cells):
                tail, heads = found.tail, found.heads + heads
            found = surface.Cells(tail, heads, self.since(first))
        while self.kind in ("::", "!::"):
            self.deeper()
            assumed = self.take().kind == "!::"
            found = surface.Ascription(found, self.type(), assumed, self.since(first))
        if self.accept("$"):
            argument = self.expression()
            found = _call(found, [surface.Argument(argument, argument.span)], self.since(first))
        self.depth = depth
        return found

    def _sum(self) -> surface.Expr:
        first, depth = self.at, self.depth
        found = self._term()
        while self.kind in ("+", "-"):
            self.deeper()
            symbol = NatOperator(self.take().kind)
            found = surface.Arithmetic(symbol, found, self._term(), self.since(first))
        self.depth = depth
        return found

    def _term(self) -> surface.Expr:
        first, depth = self.at, self.depth
        found = self._application()
        while self.kind in ("*", "/", "%"):
            self.deeper()
            symbol = NatOperator(self.take().kind)
            found = surface.Arithmetic(symbol, found, self._application(), self.since(first))
        self.depth = depth
        return found

    def _application(self) -> surface.Expr:
        first, depth = self.at, self.depth
        head = self._operand_expression()
        uses: list[surface.Use] = []
        while self.kind == "@" or (self.kind in _STARTS_OPERAND and self.kind != "let"):
            self.deeper()
            start = self.at
            if self.accept("@"):
                uses.append(surface.At(self.index(), self.since(start)))
            else:
                uses.append(surface.Argument(self._operand_expression(), self.since(start)))
        self.depth = depth
        return _call(head, uses, self.since(first)) if uses else head

    def _operand_expression(self) -> surface.Expr:
        first, kind = self.at, self.kind
        if kind == "name":
            return self.name("a name")
        if kind == "number":
            return self.literal()
        if kind == "#" and self.primitives:
            return self._primitive()
        if kind not in _STARTS_OPERAND:
            raise self.unexpected("an expression")
        if kind == "let":
            return self._block()
        self.take()
        if kind == "(":
            parts = self.separated(self.expression, ")")
            return parts[0] if len(parts) == 1 else surface.Tuple(parts, self.since(first))
        if kind == "[":
            return surface.Cells(None, self.separated(self.expression, "]"), self.since(first))
        if kind == "\\":
            pattern = self.pattern()
            self.expect("::", "the parameter's type, as in `\\x :: Qubit. ...`")
            domain = self.type()
            self.expect(".")
            return surface.Lambda(pattern, domain, self.expression(), self.since(first))
        if kind == "forall":
            return surface.Forall(*self.binder(), self.expression(), self.since(first))
        if kind == "apply":
            circuit, wires = self._exactly(2, "`apply` takes a circuit and its wires")
            argument = surface.Argument(wires, wires.span, circuit.span)
            return _call(circuit, [argument], self.since(first))
        if kind == "fold":
            usage = "`fold` takes a step, an initial value and a list"
            step, initial, cells = self._exactly(3, usage)
            return surface.Fold(step, initial, cells, self.since(first))
        self.deeper()
        operand = self.expression() if self.accept("$") else self._operand_expression()
        self.depth -= 1
        span = self.since(first)
        if kind == "force":
            return _call(operand, [surface.Force(span)], span)
        return surface.Lift(operand, span) if kind == "lift" else surface.Box(operand, span)

    def _exactly(self, wanted: int, message: str) -> list[surface.Expr]:
        first = self.at
        self.expect("(")
        parts = self.separated(self.expression, ")")
        if len(parts) != wanted:
            raise rejected("syntax", f"{message}, and is given {len(parts)}", self.since(first))
        return parts

    def _block(self) -> surface.Expr:
        first, bindings = self.at, []
        while self.accept("let"):
            keyword = self.at - 1
            pattern = self.pattern()
            self.expect("=")
            bindings.append(surface.Binding(pattern, self.expression()))
            if not self.accept("in"):
                error = self.unexpected("`in`")
                opening = self.since(keyword).to(pattern.span)
                error.diagnostic.related.append((opening, "for this `let`"))
                raise error
        return surface.Block(bindings, self.expression(), self.since(first))

    def _primitive(self) -> surface.Expr:
        first = self.at
        self.take()
        name = self.name("a primitive").text
        numbers = self.separated(self.expression, ")") if self.accept("(") else []
        indices = self.separated(self.index, "}") if self.accept("{") else []
        return surface.Primitive(name, numbers, indices, self.since(first))
