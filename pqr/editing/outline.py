"""A file's declarations, from its tokens alone, so that they are there while it does not parse."""

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cache
from pathlib import Path

from pqr_certificates.status import UsageError

from ..language.lexer import Token, with_costs_marked
from ..language.modules import LIBRARY
from ..language.source import Files, Source, Span, read_source

PRELUDE_PATH = (LIBRARY / "prelude.pq").resolve()


class Sort(Enum):
    DEFINITION = auto()
    GATE = auto()
    METRIC = auto()
    IMPORT = auto()


@dataclass(eq=False)
class Entry:
    """A definition has a signature, an equation, or both. Each other sort has only `tokens`."""

    sort: Sort
    name: str
    name_span: Span  # the first time that it is written
    signature: list[Token] = field(default_factory=list)
    tokens: list[Token] = field(default_factory=list)

    def span_of(self, tokens: list[Token]) -> Span:
        return Span(self.name_span.source, tokens[0].start, tokens[-1].end)

    @property
    def span(self) -> Span:
        return self.span_of(self.signature + self.tokens)

    @property
    def is_recursive(self) -> bool:
        return bool(self.signature) and self.signature[1].kind != "::"

    @property
    def heading(self) -> str:
        """What it says of itself, on one line."""
        if self.sort is Sort.DEFINITION and not self.signature:
            return self.name
        tokens, text = (self.signature or self.tokens)[:-1], ""
        for before, token in zip([tokens[0], *tokens], tokens, strict=False):
            text += (" " if before.end < token.start else "") + token.text
        return text

    @property
    def comment(self) -> str:
        """The lines of `--` straight above it."""
        source, lines = self.name_span.source, list[str]()
        number = source.position(self.name_span.start)[0] - 1
        while number >= 1 and (line := source.line(number)).startswith("--"):
            lines.insert(0, line.lstrip("-").strip())
            number -= 1
        return " ".join(lines)


class Outline:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.entries: list[Entry] = []
        self._groups: list[tuple[list[Token], Entry | None]] = []
        signed: dict[str, Entry] = {}
        for tokens, declares in with_costs_marked(source):
            self._groups.append((tokens, self._entry(tokens, declares, signed)))

    def _entry(self, tokens: list[Token], declares: bool, signed: dict[str, Entry]) -> Entry | None:
        def added(sort: Sort, first: Token, last: Token) -> Entry:
            span = Span(self.source, first.start, last.end)
            self.entries.append(Entry(sort, "".join(span.text.split()), span))
            return self.entries[-1]

        first, second, *rest = tokens
        if declares:
            entry = added(Sort.GATE if first.text == "gate" else Sort.METRIC, second, second)
        elif first.kind == "import" and rest:
            entry = added(Sort.IMPORT, second, tokens[-1])
        elif first.kind != "name":
            return None
        elif second.kind == "::" or (first.text == "rec" and rest and rest[0].kind == "::"):
            name = first if second.kind == "::" else second
            entry = signed[name.text] = added(Sort.DEFINITION, name, name)
            entry.signature = tokens
            return entry
        else:
            is_signed = first.text in signed
            entry = signed.pop(first.text) if is_signed else added(Sort.DEFINITION, first, first)
        entry.tokens = tokens
        return entry

    def around(self, offset: int) -> tuple[list[Token], Entry | None]:
        """The last declaration that starts by this offset."""
        earlier = (each for each in reversed(self._groups) if each[0][0].start <= offset)
        return next(earlier, ([], None))

    def name_at(self, offset: int) -> Token | None:
        """The cursor may stand at either end of it."""
        names = [token for token in self.around(offset)[0] if token.kind == "name"]
        return next((each for each in names if each.start <= offset <= each.end), None)

    def imported(self, module: str, files: Files) -> Source | None:
        parts = module.split(".")
        folder = LIBRARY if parts[0] == "std" else self.source.path and self.source.path.parent
        for suffix in (".pq", ".PQ") if folder and all(map(str.isidentifier, parts)) else ():
            with suppress(UsageError):
                if folder and files.has(path := folder.joinpath(*parts).with_suffix(suffix)):
                    return files.read(path)
        return None

    def visible(self, offset: int, files: Files) -> dict[tuple[bool, str], Entry]:
        """What can be named there, by whether it is a metric and by its name. Imports do not pass theirs on."""
        found = {}
        for entry in [*_prelude().entries, *self._before(offset, files)]:
            key = entry.sort is Sort.METRIC, entry.name
            is_own = entry.name_span.source is self.source
            if is_own or entry.sort is not Sort.METRIC or key not in found:
                found[key] = entry
        return found

    def _before(self, offset: int, files: Files) -> Iterator[Entry]:
        _, here = self.around(offset)
        ended = [each for each in self.entries if each.tokens and each.tokens[0].start <= offset]
        for entry in sorted(ended, key=lambda each: each.tokens[0].start):
            if entry.sort is not Sort.IMPORT:
                yield from [entry] if entry is not here or entry.is_recursive else []
            elif source := self.imported(entry.name, files):
                yield from (e for e in Outline(source).entries if e.sort is not Sort.IMPORT)


@cache
def _prelude() -> Outline:
    return Outline(read_source(PRELUDE_PATH))


def is_the_prelude(path: Path | None) -> bool:
    """It has primitives, which no program may write, so it cannot be checked as one."""
    return path is not None and os.path.realpath(path) == str(PRELUDE_PATH)
