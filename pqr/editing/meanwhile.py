"""Types for a hover while the checker is busy. They need no solver, so the server finds them itself."""

import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

from pqr_certificates.status import UsageError

from ..runtime.options import within_limits
from .messages import Describe, Description
from .snapshots import Overlay

if TYPE_CHECKING:
    from .analysis import Analysis

_STACK_BYTES = 64 << 20  # for the deepest program that is allowed


class Meanwhile:
    def __init__(self) -> None:
        threading.stack_size(_STACK_BYTES)
        self._thread = ThreadPoolExecutor(1)  # two could intern one index as two
        self._last: Analysis | None = None

    async def description(self, question: Describe) -> Description | None:
        return await asyncio.wrap_future(self._thread.submit(self._describe, question))

    def _describe(self, question: Describe) -> Description | None:
        from .analysis import Analysis, loaded
        from .hover import description

        snapshot = question.snapshot
        try:
            with within_limits():
                if self._last is None or self._last.snapshot.serial != snapshot.serial:
                    self._last = Analysis(snapshot, loaded(snapshot, Overlay(snapshot.buffers)))
                return description(self._last, question.position)
        except UsageError:  # the check will say why
            return None
