"""A program's text, however it was saved, and places in it."""

import codecs
import hashlib
import os
import stat
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from pqr_certificates.status import UsageError

MAX_BYTES = 4 << 20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(eq=False)
class Source:
    name: str
    text: str
    path: Path | None = None

    def __post_init__(self) -> None:
        if len(self.text) > MAX_BYTES:
            raise UsageError(f"{self.name}: the program is larger than {MAX_BYTES >> 20} MiB")
        self.text = self.text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")

    @property
    def hash(self) -> str:
        """Of the text as UTF-8 with Unix line ends, so that an editor or git cannot change it."""
        return hashlib.sha256(self.text.encode(errors="replace")).hexdigest()

    @cached_property
    def _line_starts(self) -> list[int]:
        starts = [0]
        for line in self.text.split("\n"):
            starts.append(starts[-1] + len(line) + 1)
        return starts

    def position(self, offset: int) -> tuple[int, int]:
        """The line and the column, both from 1. A tab is one column."""
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1

    def offset(self, line: int) -> int:
        return self._line_starts[line - 1]

    def line(self, number: int) -> str:
        return self.text[self._line_starts[number - 1] : self._line_starts[number] - 1]


class Span(NamedTuple):
    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    def to(self, last: "Span") -> "Span":
        return Span(self.source, self.start, last.end)

    def is_within(self, outer: "Span") -> bool:
        return self.source is outer.source and outer.start <= self.start <= self.end <= outer.end

    def within(self, module: str) -> str:
        """The place as a certificate gives it, without the path of any machine."""
        line, column = self.source.position(self.start)
        return f"{module}:{line}:{column}".lstrip(":")

    def __str__(self) -> str:
        line, column = self.source.position(self.start)
        return f"{self.source.name}:{line}:{column}"


def is_python(name: str) -> bool:
    return name.lower().endswith(".py")


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if stat.S_ISDIR(os.stat(path).st_mode):
            raise UsageError(f"{path}: this is a folder, not a file")
        with open(path, "rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError as error:
        from .filenames import nearest_file

        raise UsageError(f"{path}: cannot read it: {error.strerror}{nearest_file(path)}") from None
    except (OSError, ValueError) as error:
        raise UsageError(f"{path}: cannot read it: {getattr(error, 'strerror', error)}") from None
    if len(data) > limit:
        raise UsageError(f"{path}: the file is larger than the limit of {limit >> 20} MiB")
    return data


def read_source(path: Path) -> Source:
    return Source(str(path), decode(read_bytes(path, MAX_BYTES), str(path)), path)


class Files:
    """Where imports are read. An editor puts its unsaved buffers before the disk."""

    def has(self, path: Path) -> bool:
        return path.is_file()

    def read(self, path: Path) -> Source:
        return read_source(path)


DISK = Files()


def decode(data: bytes, name: str) -> str:
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:4].count(0) == 2 and data[:2].count(0) == 1:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        # Code is ASCII in every legacy code page, so a wrong guess changes only the comments.
        text = "\0" if encoding else data.decode("cp1252", errors="replace")
    if any(control in text for control in "\0\1\2\3\4\5\6"):
        raise UsageError(f"{name}: this is not a text file")
    return text
