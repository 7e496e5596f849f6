"""Places as an editor counts them: lines from 0, and columns in UTF-16 code units."""

import re
from pathlib import Path
from typing import NamedTuple

from ..language.source import Source, Span

_LINE_END = re.compile(r"\r\n|\r|\n")  # the protocol's, which are fewer than those of `splitlines`


class Position(NamedTuple):
    line: int
    character: int


class Place(NamedTuple):
    path: Path | None  # with no links in it; None for a buffer that has no file
    start: Position
    end: Position


class Buffer(Source):
    """A text that an editor holds. It counts a byte order mark, which a source drops."""

    def __post_init__(self) -> None:
        self.marks = len(self.text) - len(self.text.lstrip("\ufeff"))
        self.line_end = found[0] if (found := _LINE_END.search(self.text)) else "\n"
        super().__post_init__()


def _units(text: str) -> int:
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def _column(line: str, units: int) -> int:
    """Past the end of the line is its end, and the middle of a character is its start."""
    column = max(0, min(units, len(line)))
    while (excess := _units(line[:column]) - max(0, units)) > 0:
        column -= (excess + 1) // 2
    return column


def _marks(source: Source, line: int) -> int:
    return source.marks if line == 0 and isinstance(source, Buffer) else 0


def position_at(source: Source, offset: int) -> Position:
    number, column = source.position(min(offset, len(source.text)))
    before = source.line(number)[: column - 1]
    return Position(number - 1, _marks(source, number - 1) + _units(before))


def offset_at(source: Source, position: Position) -> int:
    line, character = position
    if line >= source.position(len(source.text))[0]:
        return len(source.text)
    column = _column(source.line(line + 1), character - _marks(source, line))
    return source.offset(line + 1) + column


def place_of(span: Span) -> Place:
    source, start, end = span
    path = source.path and source.path.resolve()
    return Place(path, position_at(source, start), position_at(source, end))


def edited(text: str, start: Position, end: Position, new: str) -> str:
    """The editor's own text, line ends and all, after one change."""
    line_ends = [found.span() for found in _LINE_END.finditer(text)]

    def offset(position: Position) -> int:
        if position.line > len(line_ends):
            return len(text)
        first = line_ends[position.line - 1][1] if position.line else 0
        last = line_ends[position.line][0] if position.line < len(line_ends) else len(text)
        return first + _column(text[first:last], position.character)

    before, after = sorted([offset(start), offset(end)])
    return text[:before] + new + text[after:]
