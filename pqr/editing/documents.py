"""The open documents: which need a check, and what the last one found."""

import asyncio
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

from ..language.source import MAX_BYTES, is_python
from .link import Link
from .messages import Check, Failure, Findings, Forget, Job
from .outline import Outline, is_the_prelude
from .positions import Buffer
from .problems import unchecked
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
    shows_hints: bool = False  # the editor has been given some
    tries_again: bool = False  # at its next check, where a solver ran out of time
    _outline: tuple[str, Outline] | None = None

    def __post_init__(self) -> None:
        self.real_path = self.path and Path(os.path.realpath(self.path))

    def outline(self) -> Outline | None:
        """None for Python, whose own server knows its names."""
        if is_python(self.name) or len(self.text) > MAX_BYTES:
            return None
        if self._outline is None or self._outline[0] is not self.text:
            self._outline = self.text, Outline(Buffer(self.name, self.text, self.path))
        return self._outline[1]

    def may_read(self, path: Path) -> bool:
        """What a check that is under way has read is not known yet."""
        tried = map(os.path.realpath, self.findings.tried)
        return not self.is_current.is_set() or str(path) in tried


Listener = Callable[[Document], None]


class Documents:
    def __init__(self, link: Link, on_findings: Listener, on_outdated: Listener) -> None:
        """`on_outdated` is for a document that did not change itself, so the editor cannot know."""
        self.link, self._on_findings, self._on_outdated = link, on_findings, on_outdated
        self.open: dict[str, Document] = {}  # the one that was last edited comes last
        self.is_busy = asyncio.Event()
        self._serials = count(1)
        self._checking: asyncio.Task[None] | None = None
        self._questions: set[asyncio.Task[Any]] = set()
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
        document.is_current.clear()
        self._outdate([document, *self._importers(document)])

    def close(self, document: Document) -> None:
        del self.open[document.uri]
        self._outdate(self._importers(document))
        chore = asyncio.create_task(self.link.ask(Forget(document.uri)))
        self._chores.add(chore)
        chore.add_done_callback(self._chores.discard)

    def saved(self, document: Document) -> None:
        """A timeout is remembered, or each key would wait for it again. This is how to retry."""
        if document.findings.ran_out_of_time and document.is_current.is_set():
            document.tries_again = True
            self._outdate([document])
        self.look_at_the_disk()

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
        text = document.text
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while not document.is_current.is_set():
                    await document.is_current.wait()
        is_current = document.is_current.is_set() and document.text is text
        return document.findings if is_current else None

    async def answer(self, document: Document, question: Job) -> Any:
        """It goes before all other work, which is taken up again. None if the document changes."""
        serial = document.serial
        self._outdate([])
        while document.serial == serial and document.uri in self.open:
            self._questions.add(asking := asyncio.create_task(self.link.ask(question)))
            try:
                await asyncio.wait([asking])
            finally:
                asking.cancel()
                self._questions.discard(asking)
            if not asking.cancelled():
                found = asking.result()
                return None if type(found) is Failure or document.serial != serial else found
            await self.settled()
        return None

    async def settled(self) -> None:
        """Until no document waits for a check."""
        while self._checking and not self._checking.done():
            await asyncio.wait([self._checking])

    def _importers(self, imported: Document) -> list[Document]:
        path = imported.real_path
        return [each for each in self.open.values() if path and each.may_read(path)]

    def _outdate(self, documents: Iterable[Document]) -> None:
        for document in documents:
            document.serial = next(self._serials)
            if document.is_current.is_set():
                document.is_current.clear()
                self._on_outdated(document)
            self.is_busy.set()
        for task in filter(None, [self._checking, *self._questions]):
            task.cancel()
        self._checking = asyncio.create_task(self._check_outdated())

    async def _check_outdated(self) -> None:
        await asyncio.sleep(_PAUSE_SECONDS)
        for document in reversed(list(self.open.values())):
            if not document.is_current.is_set():
                found: Findings | Failure = Findings()
                if not is_the_prelude(document.path):
                    job = Check(self.snapshot(document), document.tries_again)
                    document.tries_again = False
                    found = await self.link.ask(job)
                if isinstance(found, Failure):
                    problem = unchecked(document.path, found.message)
                    found = Findings(
                        [problem], [], {p: stamp_of(p) for p in document.findings.tried}, True
                    )
                document.findings = found
                document.is_current.set()
                self._on_findings(document)
        self.is_busy.clear()
