"""A position in one declaration's tokens, and the errors of reading them."""

from collections.abc import Callable
from typing import TypeVar

from .diagnostics import Rejected, rejected
from .lexer import Token
from .source import Source, Span
from .surface import Literal, Name

MAX_NESTING = 1000
MAX_DIGITS = 1000
MAX_NAME = 200

T = TypeVar("T")


class Cursor:
    def __init__(self, source: Source, tokens: list[Token]) -> None:
        self.source, self.tokens = source, tokens
        self.at, self.depth = 0, 0
        self.kind = tokens[0].kind

    def take(self) -> Token:
        token = self.tokens[self.at]
        self.at += 1
        self.kind = self.tokens[self.at].kind
        return token

    def accept(self, kind: str) -> bool:
        if self.kind != kind:
            return False
        self.take()
        return True

    def expect(self, kind: str, wanted: str = "") -> Token:
        if self.kind != kind:
            raise self.unexpected(wanted or f"`{kind}`")
        return self.take()

    def is_word(self, word: str) -> bool:
        """Words that came after the keywords are names to the lexer, so programs may still use them."""
        return self.tokens[self.at].text == word

    def accept_word(self, word: str) -> bool:
        return self.is_word(word) and bool(self.take())

    def expect_word(self, word: str) -> None:
        if not self.accept_word(word):
            raise self.unexpected(f"`{word}`")

    def second(self) -> str:
        return self.tokens[min(self.at + 1, len(self.tokens) - 1)].kind

    def here(self) -> Span:
        token = self.tokens[self.at]
        return Span(self.source, token.start, token.end)

    def since(self, first: int) -> Span:
        return Span(self.source, self.tokens[first].start, self.tokens[self.at - 1].end)

    def name(self, wanted: str) -> Name:
        _, text, start, end = self.expect("name", wanted)
        span = Span(self.source, start, end)
        if len(text) > MAX_NAME:
            raise rejected("limit", f"a name is longer than {MAX_NAME} characters", span)
        return Name(text, span)

    def literal(self) -> Literal:
        _, text, start, end = self.take()
        span = Span(self.source, start, end)
        if len(text) > MAX_DIGITS:
            raise rejected("limit", f"a number has more than {MAX_DIGITS} digits", span)
        return Literal(int(text), span)

    def separated(self, item: Callable[[], T], closer: str) -> list[T]:
        """Items between commas, after an opening bracket and up to its `closer`."""
        opener = self.since(self.at - 1)
        items = [] if self.kind == closer else [item()]
        while self.accept(","):
            items.append(item())
        if not self.accept(closer):
            error = self.unexpected(f"`,` or `{closer}`")
            error.diagnostic.related.append((opener, "opened here"))
            raise error
        return items

    def deeper(self) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise rejected("limit", f"this is nested more than {MAX_NESTING} deep", self.here())

    def unexpected(self, wanted: str) -> Rejected:
        from . import hints

        token = self.tokens[self.at]
        found = f"`{token.text[:40]}`" if token.text.isprintable() else ascii(token.text)
        number, column = self.source.position(token.start)
        line = self.source.line(number)
        help = hints.for_syntax(token.text, line[: column - 1], line[column - 1 :])
        if self.kind == "end":
            found = "the end of the declaration"
            if not help and self.source.text[token.end :].strip():
                help = "a name in column 1 starts a new declaration; indent the rest of this one"
        return rejected("syntax", f"expected {wanted}, found {found}", self.here(), help)
