"""The grammar of declarations, expressions and patterns, by recursive descent."""

from . import tree
from .diagnostics import Rejected, rejected
from .lexer import Token, declarations
from .source import Source, Span
from .type_parser import TypeParser

_STARTS_OPERAND = frozenset(
    {"name", "number", "(", "[", "\\", "let", "forall", "lift", "force", "box", "apply", "fold"}
)
_MAX_ERRORS = 100


def parse(source: Source, primitives: bool = False) -> list[tree.Declaration]:
    """A declaration that does not parse is kept as its error, and the next is still read."""
    found: list[tree.Declaration] = []
    errors = 0
    for tokens in declarations(source):
        try:
            found.append(_Parser(source, tokens, primitives).declaration())
        except Rejected as error:
            name = tokens[0].text if tokens[0].kind == "name" else None
            found.append(
                tree.Unparsed(
                    name,
                    tokens[1].kind == "::",
                    error.diagnostic,
                    Span(source, tokens[0].start, tokens[0].end),
                )
            )
            errors += 1
            if errors == _MAX_ERRORS:
                break
    return found


class _Parser(TypeParser):
    def __init__(self, source: Source, tokens: list[Token], primitives: bool) -> None:
        super().__init__(source, tokens)
        self.primitives = primitives

    def declaration(self) -> tree.Declaration:
        found: tree.Declaration
        if self.accept("import"):
            path = [self.name("a module, as in `import std.lists`").text]
            while self.accept("."):
                path.append(self.name("a module").text)
            found = tree.Import(".".join(path), self.since(0))
        else:
            name = self.name("a definition")
            if self.accept("::"):
                found = tree.Signature(name, self.type(), self.written)
            else:
                parameters = []
                while self.kind in ("name", "("):
                    parameters.append(self._simple_pattern())
                self.expect("=", "`=`" if parameters else "`=` or `::`")
                found = tree.Equation(name, parameters, self.expression(), self.written)
        if self.kind != "end":
            error = self.unexpected("the end of the declaration")
            if self.kind == "=" or (self.kind == "name" and self.second() in ("=", "name", "(")):
                error.diagnostic.help = (
                    error.diagnostic.help or "a new declaration must start in column 1"
                )
            raise error
        return found

    def pattern(self) -> tree.Pattern:
        first, depth = self.at, self.depth
        self.deeper()
        found = self._simple_pattern()
        while self.accept(":"):
            self.deeper()
            found = tree.ConsPattern([found, self._simple_pattern()], self.since(first))
        self.depth = depth
        return found

    def _simple_pattern(self) -> tree.Pattern:
        first = self.at
        if not self.accept("("):
            return self.name("a pattern")
        parts = self.separated(self.pattern, ")")
        return parts[0] if len(parts) == 1 else tree.TuplePattern(parts, self.since(first))

    def expression(self) -> tree.Expr:
        first, depth = self.at, self.depth
        self.deeper()
        found = self._sum()
        if self.kind == ":":
            heads = []
            while self.accept(":"):
                heads.append(self._sum())
            found = tree.Cons(found, heads, self.since(first))
        while self.kind in ("::", "!::"):
            self.deeper()
            assumed = self.take().kind == "!::"
            found = tree.Ascription(found, self.type(), assumed, self.since(first))
        if self.accept("$"):
            argument = self.expression()
            found = tree.Call(
                found, [tree.Argument(argument, False, argument.span)], self.since(first)
            )
        self.depth = depth
        return found

    def _sum(self) -> tree.Expr:
        first, depth = self.at, self.depth
        found = self._term()
        while self.kind in ("+", "-"):
            self.deeper()
            found = tree.Arithmetic(self.take().kind, found, self._term(), self.since(first))
        self.depth = depth
        return found

    def _term(self) -> tree.Expr:
        first, depth = self.at, self.depth
        found = self._application()
        while self.kind in ("*", "/", "%"):
            self.deeper()
            found = tree.Arithmetic(self.take().kind, found, self._application(), self.since(first))
        self.depth = depth
        return found

    def _application(self) -> tree.Expr:
        first, depth = self.at, self.depth
        head = self._operand_expression()
        uses: list[tree.Use] = []
        while self.kind == "@" or (self.kind in _STARTS_OPERAND and self.kind != "let"):
            self.deeper()
            start = self.at
            if self.accept("@"):
                uses.append(tree.At(self.index(), self.since(start)))
            else:
                uses.append(tree.Argument(self._operand_expression(), False, self.since(start)))
        self.depth = depth
        return tree.Call(head, uses, self.since(first)) if uses else head

    def _operand_expression(self) -> tree.Expr:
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
            return parts[0] if len(parts) == 1 else tree.Tuple(parts, self.since(first))
        if kind == "[":
            parts, span = self.separated(self.expression, "]"), self.since(first)
            return tree.Cons(tree.Nil(span), parts, span) if parts else tree.Nil(span)
        if kind == "\\":
            pattern = self.pattern()
            self.expect("::", "the parameter's type, as in `\\x :: Qubit. ...`")
            domain = self.type()
            self.expect(".")
            return tree.Lambda(pattern, domain, self.expression(), self.since(first))
        if kind == "forall":
            return tree.Forall(*self.binder(), False, self.expression(), self.since(first))
        if kind == "apply":
            circuit, wires = self._exactly(2, "`apply` takes a circuit and its wires")
            return tree.Call(circuit, [tree.Argument(wires, True, wires.span)], self.since(first))
        if kind == "fold":
            step, initial, cells = self._exactly(
                3, "`fold` takes a step, an initial value and a list"
            )
            return tree.Fold(step, initial, cells, self.since(first))
        self.deeper()
        operand = self.expression() if self.accept("$") else self._operand_expression()
        self.depth -= 1
        span = self.since(first)
        if kind == "force":
            return tree.Call(operand, [tree.Force(span)], span)
        return tree.Lift(operand, span) if kind == "lift" else tree.Box(operand, span)

    def _exactly(self, wanted: int, message: str) -> list[tree.Expr]:
        first = self.at
        self.expect("(")
        parts = self.separated(self.expression, ")")
        if len(parts) != wanted:
            raise rejected("syntax", f"{message}, and is given {len(parts)}", self.since(first))
        return parts

    def _block(self) -> tree.Expr:
        first, bindings = self.at, []
        while self.accept("let"):
            keyword = self.at - 1
            pattern = self.pattern()
            self.expect("=")
            bindings.append(tree.Binding(pattern, self.expression()))
            if not self.accept("in"):
                error = self.unexpected("`in`")
                error.diagnostic.related.append(
                    (self.since(keyword).to(pattern.span), "for this `let`")
                )
                raise error
        return tree.Block(bindings, self.expression(), self.since(first))

    def _primitive(self) -> tree.Expr:
        first = self.at
        self.take()
        name = self.name("a primitive").text
        numbers = self.separated(self.expression, ")") if self.accept("(") else []
        indices = self.separated(self.index, "}") if self.accept("{") else []
        return tree.Primitive(name, numbers, indices, self.since(first))
