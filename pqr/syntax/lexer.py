"""Tokens, grouped by declaration."""

import re
from typing import NamedTuple

from .source import Source

KEYWORDS = frozenset({"let", "in", "forall", "lift", "force", "box", "apply", "fold", "import"})

# Symbols pasted from the paper.
_SPELLINGS = {"⊸": "-o", "λ": "\\", "∀": "forall", "−": "-", "–": "-", "−o": "-o", "–o": "-o"}
_SPELLINGS |= {"×": "*", "·": "*", "∷": "::", "⟨": "(", "⟩": ")"}

_TOKEN = re.compile(
    r"""(?:[\s\u200b\ufeff\x1a]+|--[^\n]*)*+
        (?: (?P<name>(?!λ)[^\W\d][\w']*) | (?P<number>[0-9]+) | (?P<comment>\{-)
          | (?P<symbol>!::|::|[-−–]o(?![\w'])|->|.) | \Z )""",
    re.VERBOSE,
)
_COMMENT_MARK = re.compile(r"\{-|-\}")
_WANTS_MORE = frozenset({"in", "=", ".", ",", "(", "[", "$", ":", "::", "-o", "let"})
_DECLARATION = re.compile(r"[\w']+\s*::|(?:(?!\blet\b|--)[^=\n\\])*=")


class Token(NamedTuple):
    kind: str  # name, number, end, or the keyword or symbol itself
    text: str
    start: int
    end: int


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
        starts = (
            text[start - 1] == "\n" and kind in ("name", "import") and _starts(text, start, group)
        )
        if starts or not groups:
            group = []
            groups.append(group)
        group.append(Token(kind, word, start, position))
    for group in groups:
        group.append(Token("end", "", group[-1].end, group[-1].end))
    return groups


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
