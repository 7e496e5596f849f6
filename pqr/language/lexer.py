"""Tokens, grouped by declaration."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pqr_certificates.status import Status

from .diagnostics import Diagnostic
from .source import Source, Span

KEYWORDS = frozenset({"let", "in", "forall", "lift", "force", "box", "apply", "fold", "import"})

# Symbols pasted from the paper.
_SPELLINGS = {"⊸": "-o", "λ": "\\", "∀": "forall", "−": "-", "–": "-", "−o": "-o", "–o": "-o"}
_SPELLINGS |= {"×": "*", "·": "*", "∷": "::", "⟨": "(", "⟩": ")"}
_SPELLINGS |= {"≤": "<=", "≥": ">=", "≠": "!="}

_TOKEN = re.compile(
    r"""(?:[\s\u200b\ufeff\x1a]+|--[^\n]*)*+
        (?: (?P<name>(?!λ)[^\W\d][\w']*) | (?P<number>[0-9]+) | (?P<comment>\{-)
          | (?P<symbol>!::|::|[-−–]o(?![\w'])|->|[<>=!]=|\+\+|\*\*|\.\.|.) | \Z )""",
    re.VERBOSE,
)
# What some editors take for the end of a line, and what changes the order in which text is shown.
_DECEPTIVE = re.compile(
    "[\v\f\x1c-\x1e\x85\u2028\u2029\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]"
)
_COMMENT_MARK = re.compile(r"\{-|-\}")
_WANTS_MORE = frozenset(
    {"in", "=", ".", ",", "(", "[", "$", ":", "::", "-o", "let", "++", ";", "{"}
)
_DECLARATION = re.compile(r"[\w']+\s*::|(?:(?!\blet\b|--)[^=\n\\])*(?<![<>!])=(?!=)")


class Token(NamedTuple):
    kind: str  # name, number, end, or the keyword or symbol itself
    text: str
    start: int
    end: int


def deceptive_characters(source: Source) -> list[Diagnostic]:
    """An error for the first that could show a reader another program than the one that is checked."""
    for found in _DECEPTIVE.finditer(source.text):
        is_page_break = found[0] in "\v\f"
        number, column = source.position(found.start())
        if not is_page_break or source.line(number)[column:].strip():
            effect = "ends a line in some editors" if found[0].isspace() else "reorders text"
            message = f"the character U+{ord(found[0]):04X} {effect}, so it can hide code"
            return [Diagnostic("syntax", message, Span(source, *found.span()), help="delete it")]
    return []


def skipped_pragmas(source: Source) -> list[Diagnostic]:
    """A warning for each `{-# ... #-}`, whose author expects it to do something."""
    text, position, warnings = source.text, 0, []
    if "{-#" not in text:
        return []
    while (found := _TOKEN.match(text, position)) and found.lastgroup:
        start, position = found.span(found.lastgroup)
        if found.lastgroup == "comment":
            position = _comment_end(text, start) or len(text)
            if text.startswith("{-#", start) and text.endswith("#-}", start + 3, position):
                message, span = "this pragma is skipped as a comment", Span(source, start, position)
                help = "there are no pragmas: choose a metric with --metric, or in a bound, as in `-o[gatecount: n]`"
                warnings.append(
                    Diagnostic("pragma", message, span, help=help, status=Status.PROVED)
                )
    return warnings


def declarations(source: Source) -> list[list[Token]]:
    """A name in column 1 starts a declaration, unless it can only continue the one before."""
    text, position = source.text, 0
    groups: list[list[Token]] = []
    group: list[Token] = []
    while (found := _TOKEN.match(text, position)) and (kind := found.lastgroup):
        start, position = found.span(kind)
        word = found[kind]
        if kind == "comment":
            end = _comment_end(text, start)
            position = end or len(text)
            if end:
                continue
            kind = "{-"
        elif kind == "symbol":
            kind = _SPELLINGS.get(word, word)
        elif word in KEYWORDS:
            kind = word
        in_column_1 = text[start - 1] == "\n"
        if not groups or in_column_1 and kind in ("name", "import") and _starts(text, start, group):
            group = []
            groups.append(group)
        group.append(Token(kind, word, start, position))
    for group in groups:
        group.append(Token("end", "", group[-1].end, group[-1].end))
    return groups


def with_costs_marked(source: Source) -> Iterator[tuple[list[Token], bool]]:
    """Each declaration, and whether it is of a metric or a gate. A signature makes those words names."""
    signed: set[str] = set()
    for tokens in declarations(source):
        first, second, *rest = tokens[1:] if tokens[0].text == "rec" and tokens[2:] else tokens
        is_one = tokens[0].text in ("metric", "gate") and second.kind == "name"
        if is_one and first.text == "gate":
            # `gate q = ...` is an equation that lacks its signature.
            is_one = second.text[0].isupper() or rest[0].kind == "::"
        yield tokens, is_one and first.text not in signed
        if second.kind == "::":
            signed.add(first.text)
        else:
            signed.discard(first.text)


def _starts(text: str, start: int, before: list[Token]) -> bool:
    if text[start].isupper():  # more likely a type or a gate than a definition
        return bool(_DECLARATION.match(text, start))
    return not before or before[-1].kind not in _WANTS_MORE or bool(_DECLARATION.match(text, start))


def _comment_end(text: str, start: int) -> int | None:
    depth = 0
    for mark in _COMMENT_MARK.finditer(text, start):
        depth += 1 if mark[0] == "{-" else -1
        if depth == 0:
            return mark.end()
    return None
