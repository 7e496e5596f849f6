"""A document at one moment, with the open buffers that its imports may read."""

import os
from dataclasses import dataclass
from pathlib import Path

from ..language.source import Files, Source, is_python
from .positions import Buffer

Stamp = tuple[int, ...] | None  # changes whenever a file on the disk does; None if there is none


def stamp_of(path: Path) -> Stamp:
    try:
        found = os.stat(path)
    except (OSError, ValueError):
        return None
    return found.st_mtime_ns, found.st_ctime_ns, found.st_size, found.st_ino


@dataclass(frozen=True)
class Snapshot:
    uri: str
    serial: int  # which no other snapshot has
    name: str
    path: Path | None
    text: str
    buffers: dict[Path, str]  # by paths with no links in them

    @property
    def is_python(self) -> bool:
        return is_python(self.name)

    def source(self) -> Buffer:
        return Buffer(self.name, self.text, self.path)


class Overlay(Files):
    """Open buffers come before the disk. It notes each path that is tried, found or not."""

    def __init__(self, buffers: dict[Path, str]) -> None:
        self.buffers = buffers
        self.tried: dict[Path, Stamp] = {}

    def _buffer(self, path: Path) -> str | None:
        self.tried.setdefault(path, stamp_of(path))  # before it is read, so no change is missed
        return self.buffers.get(Path(os.path.realpath(path)))

    def has(self, path: Path) -> bool:
        return self._buffer(path) is not None or os.path.isfile(path)

    def read(self, path: Path) -> Source:
        text = self._buffer(path)
        return super().read(path) if text is None else Buffer(str(path), text, path)
