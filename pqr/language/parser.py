"""The grammar of declarations, expressions and patterns, by recursive descent."""

from collections.abc import Container, Iterator
from contextlib import contextmanager

from pqr_kernel.indices import Operator

from . import surface
from .cost_parser import CostParser
from .diagnostics import Rejected, rejected
from .lexer import Token, with_costs_marked
from .source import Source, Span
from .vocabulary import Vocabulary

_STARTS_OPERAND = frozenset(
    {
        "name",
        "number",
        "(",
        "[",
        "&",
        "\\",
        "let",
        "forall",
        "lift",
        "force",
        "box",
        "apply",
        "fold",
    }
)
_WORDS = frozenset({"if", "then", "else", "for", "split", "inverse", "when"})
_MAX_ERRORS = 100


def parse(
    source: Source,
    defined: Container[str] = (),
    vocabulary: Vocabulary | None = None,
    primitives: bool = False,
) -> Iterator[surface.Declaration]:
    """A declaration that does not parse is given as its error, and the next is still read.

    A name that is `defined` by then beats a word such as `if`, so read each after the one before.
    """
    errors, recursive = 0, set[str]()
    for tokens, declares in with_costs_marked(source):
        is_recursive = tokens[0].text == "rec" and [t.kind for t in tokens[1:3]] == ["name", "::"]
        if is_recursive:
            tokens = tokens[1:]
            recursive.add(tokens[0].text)
        parser = _Parser(source, tokens, defined, vocabulary or Vocabulary(), primitives)
        word, is_signature = tokens[0].text, tokens[1].kind == "::"
        if word in recursive and not is_signature:
            recursive.remove(word)
            parser.variables.append(word)
        try:
            yield parser.metric_or_gate() if declares else parser.declaration(is_recursive)
        except Rejected as error:
            name = word if tokens[0].kind == "name" and not declares else None
            span = Span(source, tokens[0].start, tokens[0].end)
            yield surface.Unparsed(name, is_signature, error.diagnostic, span)
            errors += 1
            if errors == _MAX_ERRORS:
                break


def _is_a_value(branch: surface.Expr) -> bool:
    """Then its `if` is no statement, and a `;` after the `else` can only belong to that branch."""
    last = surface.result_of(branch)
    is_tuple = isinstance(last, surface.Tuple) and bool(last.parts)
    return is_tuple or isinstance(
        last, surface.Name | surface.Cells | surface.Append | surface.Literal
    )


class _Parser(CostParser):
    def __init__(
        self,
        source: Source,
        tokens: list[Token],
        defined: Container[str],
        vocabulary: Vocabulary,
        primitives: bool,
    ) -> None:
        super().__init__(source, tokens, vocabulary)
        self.defined, self.primitives = defined, primitives
        self.variables: list[str] = []  # those in scope that are named like one of the words

    def _word(self) -> str:
        """The next token, if it is a word of the language and no name in scope."""
        text = self.tokens[self.at].text
        is_word = text in _WORDS and text not in self.variables and text not in self.defined
        return text if is_word else ""

    def _bind(self, pattern: surface.Pattern) -> None:
        if not isinstance(pattern, surface.Name):
            for part in pattern.parts:
                self._bind(part)
        elif pattern.text in _WORDS:
            self.variables.append(pattern.text)

    @contextmanager
    def _scope(self) -> Iterator[None]:
        variables, indices = len(self.variables), len(self.indices)
        yield
        del self.variables[variables:], self.indices[indices:]

    def declaration(self, is_recursive: bool) -> surface.Declaration:
        found: surface.Declaration
        if self.accept("import"):
            path = [self.name("a module, as in `import std.lists`").text]
            while self.accept("."):
                path.append(self.name("a module").text)
            found = surface.Import(".".join(path), self.since(0))
        else:
            name = self.name("a definition")
            if self.accept("::"):
                type_, variables = self.type(), self.type_variables
                found = surface.Signature(name, type_, self.written, is_recursive, variables)
            else:
                parameters = []
                while self.kind in ("name", "("):
                    parameters.append(parameter := self._simple_pattern())
                    self._bind(parameter)
                    self.indices += [parameter.text] if isinstance(parameter, surface.Name) else []
                self.expect("=", "`=`" if parameters else "`=` or `::`")
                found = surface.Equation(name, parameters, self.sequence(), self.written)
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

    def sequence(self) -> surface.Expr:
        """`e; e; ...`, or one expression."""
        first, found = self.at, self.expression()
        return self._block(first, [surface.Statement(found)]) if self.accept(";") else found

    def _block(self, first: int, entries: list[surface.Entry]) -> surface.Expr:
        """The rest of a row of `let`s and statements, which is flat however long it is."""
        with self._scope():
            while True:
                while self.accept("let"):
                    entries.append(self._binding(self.since(self.at - 1)))
                if self.kind == "}" and isinstance(entries[-1], surface.Statement):
                    return surface.Block(entries, surface.Tuple([], self.here()), self.since(first))
                last = self.expression()
                if not self.accept(";"):
                    return surface.Block(entries, last, self.since(first))
                entries.append(surface.Statement(last))

    def _braces(self) -> surface.Expr:
        first = self.at
        self.expect("{")
        body = surface.Tuple([], self.here()) if self.kind == "}" else self.sequence()
        if not self.accept("}"):
            error = self.unexpected("`;` or `}`")
            opener = Span(self.source, self.tokens[first].start, self.tokens[first].end)
            error.diagnostic.related.append((opener, "opened here"))
            raise error
        return body

    def expression(self) -> surface.Expr:
        first, depth = self.at, self.depth
        self.deeper()
        found = self._sum()
        while self.kind in (":", "++"):
            self.deeper()
            if self.accept("++"):
                found = surface.Append(found, self._sum(), self.since(first))
                continue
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
            found = surface.call(
                found, [surface.Argument(argument, argument.span)], self.since(first)
            )
        self.depth = depth
        return found

    def _sum(self) -> surface.Expr:
        first, depth = self.at, self.depth
        found = self._term()
        while self.kind in ("+", "-"):
            self.deeper()
            symbol = Operator(self.take().kind)
            found = surface.Arithmetic(symbol, found, self._term(), self.since(first))
        self.depth = depth
        return found

    def _term(self) -> surface.Expr:
        first, depth = self.at, self.depth
        found = self._application()
        while self.kind in ("*", "/", "%"):
            self.deeper()
            symbol = Operator(self.take().kind)
            found = surface.Arithmetic(symbol, found, self._application(), self.since(first))
        self.depth = depth
        return found

    def _application(self) -> surface.Expr:
        first, depth = self.at, self.depth
        head = self._operand_expression()
        uses: list[surface.Use] = []
        while self.kind == "@" or (self.kind in _STARTS_OPERAND and self.kind != "let"):
            if self._word() in ("then", "else"):
                break
            if not uses and self.tokens[self.at - 1].kind == "}" and surface.has_braces(head):
                raise self.unexpected("`;` after the `}`")
            self.deeper()
            start = self.at
            if self.accept("@"):
                uses.append(surface.At(self.index(bare=True), self.since(start)))
            else:
                uses.append(surface.Argument(self._operand_expression(), self.since(start)))
        self.depth = depth
        return surface.call(head, uses, self.since(first)) if uses else head

    def _operand_expression(self) -> surface.Expr:
        first, kind = self.at, self.kind
        if kind == "name":
            return self._after_word() if self._word() else self.name("a name")
        if kind == "number":
            return self.literal()
        if kind == "#" and self.primitives:
            return self._primitive()
        if kind not in _STARTS_OPERAND:
            raise self.unexpected("an expression")
        if kind == "let":
            return self._block(first, [])
        self.take()
        if kind == "&":
            return self._lent(first)
        if kind == "(":
            parts = self.separated(self.sequence, ")")
            return parts[0] if len(parts) == 1 else surface.Tuple(parts, self.since(first))
        if kind == "[":
            return surface.Cells(None, self.separated(self.sequence, "]"), self.since(first))
        if kind == "\\":
            pattern = self.pattern()
            domain = self.type() if self.accept("::") else None
            self.expect(".", "`.`" if domain else "`.`, or `::` and the parameter's type")
            with self._scope():
                self._bind(pattern)
                return surface.Lambda(pattern, domain, self.sequence(), self.since(first))
        if kind == "forall":
            name, limit, condition = self.binder()
            with self.under(name):
                return surface.Forall(name, limit, condition, self.sequence(), self.since(first))
        if kind == "apply":
            circuit, wires = self._exactly(2, "`apply` takes a circuit and its wires")
            argument = surface.Argument(wires, wires.span, circuit.span)
            return surface.call(circuit, [argument], self.since(first))
        if kind == "fold":
            usage = "`fold` takes a step, an initial value and a list"
            step, initial, cells = self._exactly(3, usage)
            return surface.Fold(step, initial, cells, self.since(first))
        operand = self._taken()
        span = self.since(first)
        if kind == "force":
            return surface.call(operand, [surface.Force(span)], span)
        return surface.Lift(operand, span) if kind == "lift" else surface.Box(operand, span)

    def _lent(self, first: int) -> surface.Expr:
        """A `[` belongs to the place only if no space comes before it, so a list may follow."""
        root, selectors = self.name("a variable to lend, as in `&qs[i]`"), []
        while self.kind == "[" and self.tokens[self.at].start == self.tokens[self.at - 1].end:
            self.take()
            start = self.index()
            selectors.append(surface.Selector(start, self.index() if self.accept("..") else None))
            self.expect("]")
        return surface.Lent(root, selectors, self.since(first))

    def _taken(self) -> surface.Expr:
        """What `lift`, `force`, `box`, `split`, `inverse` or `when` takes."""
        self.deeper()
        operand = self.expression() if self.accept("$") else self._operand_expression()
        self.depth -= 1
        return operand

    def _after_word(self) -> surface.Expr:
        first = self.at
        if self.accept_word("split"):
            self.expect("@", "the position, as in `split @j xs`")
            return surface.Split(self.index(bare=True), self._taken(), self.since(first))
        if self.accept_word("inverse"):
            return surface.Inverse(self._taken(), self.since(first))
        if self.accept_word("when"):
            gate, span = self._taken(), self.since(first)
            if isinstance(gate, surface.Call):  # its indices and its angle may as well follow
                return surface.Call(surface.When(gate.head, span), gate.uses, span)
            return surface.When(gate, span)
        if self.accept_word("for"):
            name = self.name("an index, as in `for i < n { ... }`")
            self.expect("<", "`<`, as in `for i < n { ... }`")
            limit = self.index()
            with self.under(name.text):
                return surface.For(name, limit, self._braces(), self.since(first))
        if not self.accept_word("if"):
            raise self.unexpected("an expression")
        condition = self.condition()
        if self.kind == "{":
            return self._if_statement(first, condition)
        if not self.accept_word("then"):
            raise self.unexpected("`then` or `{`")
        then = self.sequence()
        if not self.accept_word("else"):
            error = self.unexpected("`else`")
            error.diagnostic.related.append((self.since(first).to(condition.span), "for this `if`"))
            raise error
        otherwise = self.sequence() if _is_a_value(then) else self.expression()
        return surface.If(condition, then, otherwise, self.since(first))

    def _if_statement(self, first: int, condition: surface.Index) -> surface.Expr:
        then = self._braces()
        otherwise: surface.Expr = surface.Tuple([], self.since(self.at - 1))
        if self.is_word("else") and (following := self.tokens[self.at + 1].text) in ("{", "if"):
            self.take()
            self.deeper()
            start = self.at
            if following == "if" and self.accept_word("if"):
                otherwise = self._if_statement(start, self.condition())
            else:
                otherwise = self._braces()
        return surface.If(condition, then, otherwise, self.since(first), has_braces=True)

    def _exactly(self, wanted: int, message: str) -> list[surface.Expr]:
        first = self.at
        self.expect("(")
        parts = self.separated(self.sequence, ")")
        if len(parts) != wanted:
            raise rejected("syntax", f"{message}, and is given {len(parts)}", self.since(first))
        return parts

    def _binding(self, keyword: Span) -> surface.Binding | surface.IndexBinding:
        is_index = self.accept("@")
        pattern = self.name("an index variable") if is_index else self.pattern()
        self.expect("=")
        binding: surface.Binding | surface.IndexBinding
        if is_index and isinstance(pattern, surface.Name):
            binding = surface.IndexBinding(pattern, self.index())
            self.indices.append(pattern.text)
        else:
            binding = surface.Binding(pattern, self.sequence())
            self._bind(pattern)
        if not self.accept("in"):
            error = self.unexpected("`in`")
            error.diagnostic.related.append((keyword.to(pattern.span), "for this `let`"))
            raise error
        return binding

    def _primitive(self) -> surface.Expr:
        first = self.at
        self.take()
        name = self.name("a primitive").text
        numbers = self.separated(self.expression, ")") if self.accept("(") else []
        indices = self.separated(self.index, "}") if self.accept("{") else []
        return surface.Primitive(name, numbers, indices, self.since(first))
