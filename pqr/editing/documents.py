"""The open documents: which need a check, and what the last one found."""

import asyncio
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from .link import Link
from .messages import Check, Failure, Findings, Forget, Problem
from .positions import Place, Position
from .snapshots import Snapshot, stamp_of

_PAUSE_SECONDS = 0.03  # before a check, in which more keys may come
_WATCH_SECONDS = 1.0


@dataclass(eq=False)
class Document:
    uri: str
    path: Path | None
    name: str
    text: str
    version: int
    real_path: Path | None = field(init=False)
    serial: int = 0  # changes with its text, and with that of what it imports
    findings: Findings = field(default_factory=Findings)  # of the last check that ended
    is_current: asyncio.Event = field(default_factory=asyncio.Event)  # are they about this serial?

    def __post_init__(self) -> None:
        self.real_path = self.path and Path(os.path.realpath(self.path))

    def may_read(self, path: Path) -> bool:
        """What a check that is under way has read is not known yet."""
        tried = map(os.path.realpath, self.findings.tried)
        return not self.is_current.is_set() or str(path) in tried


class Documents:
    def __init__(self, link: Link, on_findings: Callable[[Document], None]) -> None:
        self.link, self._on_findings = link, on_findings
        self.open: dict[str, Document] = {}  # the one that was last edited comes last
        self._serials = count(1)
        self._checking: asyncio.Task[None] | None = None
        self._chores: set[asyncio.Task[object]] = set()  # the loop keeps no task alive

    def snapshot(self, document: Document) -> Snapshot:
        buffers = {
            each.real_path: each.text
            for each in self.open.values()
            if each.real_path and each.name.lower().endswith(".pq")
        }
        about = document.uri, document.serial, document.name, document.path
        return Snapshot(*about, document.text, buffers)

    def changed(self, document: Document) -> None:
        """It is new, or has a new text."""
        self.open.pop(document.uri, None)
        self.open[document.uri] = document
        self._outdate([document, *self._importers(document)])

    def close(self, document: Document) -> None:
        del self.open[document.uri]
        self._outdate(self._importers(document))
        chore = asyncio.create_task(self.link.ask(Forget(document.uri)))
        self._chores.add(chore)
        chore.add_done_callback(self._chores.discard)

    def look_at_the_disk(self) -> None:
        outdated = [
            document
            for document in self.open.values()
            if document.is_current.is_set()
            and any(stamp_of(path) != stamp for path, stamp in document.findings.tried.items())
        ]
        if outdated:
            self._outdate(outdated)

    async def watch_the_disk(self) -> None:
        """Not every editor tells of changes there, and none does outside its project."""
        while True:
            await asyncio.sleep(_WATCH_SECONDS)
            self.look_at_the_disk()

    async def current_findings(self, document: Document, seconds: float) -> Findings | None:
        """About its text and its imports as they are now, if they come in time."""
        self.look_at_the_disk()
        serial = document.serial
        with suppress(TimeoutError):
            await asyncio.wait_for(document.is_current.wait(), seconds)
        is_current = document.is_current.is_set() and document.serial == serial
        return document.findings if is_current else None

    def _importers(self, imported: Document) -> list[Document]:
        path = imported.real_path
        return [each for each in self.open.values() if path and each.may_read(path)]

    def _outdate(self, documents: Iterable[Document]) -> None:
        for document in documents:
            document.serial = next(self._serials)
            document.is_current.clear()
        if self._checking:
            self._checking.cancel()
        self._checking = asyncio.create_task(self._check_outdated())

    async def _check_outdated(self) -> None:
        await asyncio.sleep(_PAUSE_SECONDS)
        for document in reversed(list(self.open.values())):
            if not document.is_current.is_set():
                found = await self.link.ask(Check(self.snapshot(document)))
                document.findings = _failed(document, found) if type(found) is Failure else found
                document.is_current.set()
                self._on_findings(document)


def _failed(document: Document, failure: Failure) -> Findings:
    start = Place(document.real_path, Position(0, 0), Position(0, 0))
    problem = Problem(start, True, "unusable", f"could not be checked: {failure.message}")
    return Findings([problem], [], document.findings.tried)
