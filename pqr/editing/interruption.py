"""Stop work wherever it is, but not where that would break something that is kept."""

import selectors
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

from pqr_certificates import pool

_TICK_SECONDS = 0.02
_GRACE_SECONDS = 0.3  # for solvers at work: to stop one costs its process, and a new start


class Interrupted(BaseException):
    """No `except Exception` takes it."""


def _files_under_way(frame: FrameType | None) -> list[str]:
    """The innermost first."""
    files = []
    while frame:
        files.append(frame.f_code.co_filename)
        frame = frame.f_back
    return files


def _may_stop(frame: FrameType | None, waited: float) -> bool:
    """Not in an import, and in the pool of solvers only while it waits for them."""
    files = _files_under_way(frame)
    if any(name.startswith("<frozen importlib") for name in files):
        return False
    if pool.__file__ not in files:
        return True
    is_waiting = frame is not None and frame.f_code.co_name == "select"
    return is_waiting and files[0] == selectors.__file__ and waited > _GRACE_SECONDS


@contextmanager
def interrupted_when(is_unwanted: Callable[[], bool]) -> Iterator[None]:
    """A timer asks. It goes on after it has raised, since a finaliser would swallow that."""
    since: float | None = None
    is_at_work = True

    def tick(_: int, frame: FrameType | None) -> None:
        nonlocal since
        is_here = frame is not None and frame.f_code.co_filename == __file__
        if is_at_work and not is_here and (since or is_unwanted()):
            since = since or time.monotonic()
            if _may_stop(frame, time.monotonic() - since):
                raise Interrupted

    signal.signal(signal.SIGALRM, tick)
    signal.setitimer(signal.ITIMER_REAL, _TICK_SECONDS, _TICK_SECONDS)
    try:
        yield
    finally:
        is_at_work = False
        signal.setitimer(signal.ITIMER_REAL, 0)
