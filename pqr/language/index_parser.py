"""The grammar of indices and conditions."""

from collections.abc import Iterator
from contextlib import contextmanager

from pqr_kernel.indices import MAX_EXPONENT, Aggregate, Comparison, Operator

from . import surface
from .cursor import Cursor
from .diagnostics import rejected
from .lexer import Token
from .source import Source
from .surface import Index, IndexOp, Literal

_COMPARISONS = frozenset(Comparison)
_CONTINUES_AN_INDEX = _COMPARISONS | {"+", "-", "-o", "*", "/", "%", "^", "**"}


class IndexParser(Cursor):
    """An index is `bare` straight after `@`, where it has no brackets and arguments may follow it."""

    def __init__(self, source: Source, tokens: list[Token]) -> None:
        super().__init__(source, tokens)
        self.indices: list[str] = []  # those in scope, which beat a word such as `if`

    @contextmanager
    def under(self, index: str) -> Iterator[None]:
        self.indices.append(index)
        yield
        self.indices.pop()

    def index(self, bare: bool = False) -> Index:
        first, depth = self.at, self.depth
        self.deeper()
        left = self._product(bare)
        while self.kind in ("+", "-", "-o"):
            self.deeper()
            symbol = self.take().kind
            if symbol == "-o":  # no arrow follows an index, so this subtracts a variable `o`
                self.at -= 1
                token = self.tokens[self.at]
                self.tokens[self.at] = Token("name", "o", token.start + 1, token.end)
                symbol, self.kind = "-", "name"
            left = IndexOp(Operator(symbol), left, self._product(bare), self.since(first))
        self.depth = depth
        return left

    def _product(self, bare: bool) -> Index:
        first, depth = self.at, self.depth
        left = self._power(bare)
        while self.kind in ("*", "/") or (self.kind == "%" and not bare):
            self.deeper()
            left = IndexOp(Operator(self.take().kind), left, self._power(bare), self.since(first))
        self.depth = depth
        return left

    def _power(self, bare: bool) -> Index:
        first, base = self.at, self._factor(bare)
        if not self.accept("^"):
            return base
        self.deeper()
        exponent, span = self._power(bare), self.since(first)
        if not isinstance(base, Literal) and not isinstance(exponent, Literal):
            help = "write a number for one of them, as in `2^m` or `n^3`"
            if isinstance(base, surface.Name) and isinstance(exponent, surface.Name):
                above = f"2^({exponent.text}*log2({base.text}))"
                help = f"write a number for one of them, or `{above}`, which is never smaller"
            raise rejected("syntax", "a power has a number as its base or its exponent", span, help)
        if (
            not isinstance(base, Literal)
            and isinstance(exponent, Literal)
            and exponent.value > MAX_EXPONENT
        ):
            raise rejected("limit", f"an index is raised to a power above {MAX_EXPONENT}", span)
        return IndexOp(Operator.POWER, base, exponent, span)

    def _factor(self, bare: bool) -> Index:
        first = self.at
        if self.kind == "number":
            return self.literal()
        if self.accept("("):
            inner = self.index()
            self.expect(")")
            return inner
        name = self.name("an index")
        if name.text == "if" and "if" not in self.indices:
            condition = self.condition()
            self.expect_word("then")
            then = self.index()
            self.expect_word("else")
            return surface.IndexIf(condition, then, self.index(bare), self.since(first))
        if name.text in list(Aggregate) and self.accept("["):
            variable = self.name("an index variable").text
            self.expect("<")
            limit = self.index()
            self.expect("]")
            with self.under(variable):
                body = self.index(bare)
            return surface.IndexRange(
                Aggregate(name.text), variable, limit, body, self.since(first)
            )
        is_variable = bare and name.text in self.indices and name.text != "max"
        if name.text in ("max", "min", "log2") and not is_variable and self.accept("("):
            return self._function(name.text, self.separated(self.index, ")"), first)
        return name

    def _function(self, name: str, parts: list[Index], first: int) -> Index:
        span = self.since(first)
        if name == "log2" and len(parts) == 1:
            return IndexOp(Operator.LOG, Literal(2, span), parts[0], span)
        if name == "log2" or len(parts) < 2:
            wanted = "one index" if name == "log2" else "two or more indices"
            raise rejected("syntax", f"`{name}` takes {wanted}", span)

        def balanced(parts: list[Index]) -> Index:
            if len(parts) == 1:
                return parts[0]
            half = (len(parts) + 1) // 2
            return IndexOp(Operator(name), balanced(parts[:half]), balanced(parts[half:]), span)

        return balanced(parts)

    def condition(self) -> Index:
        first, depth = self.at, self.depth
        self.deeper()
        found = self._conjunction()
        while self.accept_word("or"):
            self.deeper()
            found = IndexOp(Operator.MAX, found, self._conjunction(), self.since(first))
        self.depth = depth
        return found

    def _conjunction(self) -> Index:
        first, found = self.at, self._comparison()
        while self.accept_word("and"):
            self.deeper()
            found = IndexOp(Operator.MIN, found, self._comparison(), self.since(first))
        return found

    def _comparison(self) -> Index:
        first = self.at
        if self.second() not in _CONTINUES_AN_INDEX and self.accept_word("not"):
            self.deeper()
            denied = self._comparison()
            return IndexOp(Operator.MINUS, Literal(1, denied.span), denied, self.since(first))
        if self.kind == "(" and self._encloses_a_condition():
            self.take()
            inner = self.condition()
            self.expect(")")
            return inner
        left = self.index()
        if self.kind not in _COMPARISONS:
            raise self.unexpected("a comparison, one of `<` `<=` `==` `!=` `>=` `>`")
        found = IndexOp(Comparison(self.take().kind), left, self.index(), self.since(first))
        if self.kind in _COMPARISONS:
            help = "join them with `and`, as in `1 <= m and m < n`"
            raise rejected("syntax", "comparisons cannot be chained", self.here(), help)
        return found

    def _encloses_a_condition(self) -> bool:
        """Brackets that hold an index are followed by the rest of its comparison."""
        depth = 0
        for at in range(self.at, len(self.tokens) - 1):
            depth += {"(": 1, ")": -1}.get(self.tokens[at].kind, 0)
            if depth == 0:
                return self.tokens[at + 1].kind not in _CONTINUES_AN_INDEX
        return True

    def binder(self) -> tuple[str, Index | None, Index | None]:
        """`i.`, with perhaps `< I` and `| C` before the dot."""
        name = self.name("an index variable").text
        limit = self.index() if self.accept("<") else None
        with self.under(name):
            condition = self.condition() if self.accept("|") else None
        self.expect(".")
        return name, limit, condition
