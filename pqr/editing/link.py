"""The server's end of the checking process."""

import asyncio
import json
import os
import subprocess
import sys
from contextlib import suppress
from multiprocessing.connection import Pipe
from pathlib import Path
from typing import Any, Self

from ..runtime.options import Options
from .messages import STOP, Failure, Job

_GRACE_SECONDS = 3

# -P and our own path: an editor starts us in the user's folder, whose files must never be run.
_START = (
    "import sys, json; sys.path[:], *given = json.loads(sys.argv[1]);"
    "from pqr.editing.checker import main; main(*given)"
)


def _import_path() -> list[str]:
    """Ours, without the current folder that `python -m` adds, unless that is where pqr lies."""
    home = Path(__file__).absolute().parents[2]
    return [str(p) for p in map(Path.absolute, map(Path, sys.path)) if p == home or p != Path.cwd()]


class Link:
    def __init__(self, options: Options) -> None:
        self.options = options
        self._turn = asyncio.Lock()
        self._start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _start(self) -> None:
        self._connection, theirs = Pipe()
        with theirs:
            given = json.dumps([_import_path(), theirs.fileno(), os.getpid()])
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, given],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,  # Ctrl-C reaches us alone
            )
        self._connection.send(self.options)

    def close(self) -> None:
        self._process.terminate()
        self._connection.close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_GRACE_SECONDS)
        self._process.kill()
        self._process.wait()

    async def ask(self, job: Job) -> Any:
        """The answer, or a `Failure`. Jobs take turns, and to cancel this stops its job."""
        await self._turn.acquire()
        loop = asyncio.get_running_loop()
        answer: asyncio.Future[Any] = loop.create_future()
        if self._process.poll() is not None:
            self.close()
            self._start()
        self._send(job)
        loop.add_reader(self._connection.fileno(), self._receive, answer)
        try:
            return await asyncio.shield(answer)
        except asyncio.CancelledError:
            if not answer.done():
                self._send(STOP)
            raise

    def _send(self, message: object) -> None:
        with suppress(OSError):  # a process that has died shows when its answer is read
            self._connection.send(message)

    def _receive(self, answer: asyncio.Future[Any]) -> None:
        asyncio.get_running_loop().remove_reader(self._connection.fileno())
        try:
            answer.set_result(self._connection.recv())
        except (EOFError, OSError):
            self.close()
            answer.set_result(Failure("the checker was killed, perhaps for lack of memory"))
        self._turn.release()
