"""Stop work wherever it is, but not where that would break something that is kept."""

import selectors
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType

from pqr_certificates import pool

from .. import algebra
from ..language import gates

_ALGEBRA = str(Path(algebra.__file__).parent)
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
    """Not in an import, nor where `when` adds to the prelude; in the pool, only while it waits."""
    files = _files_under_way(frame)
    if gates.__file__ in files or any(name.startswith("<frozen importlib") for name in files):
        return False
    if pool.__file__ not in files:
        return True
    is_waiting = frame is not None and frame.f_code.co_name == "select"
    return is_waiting and files[0] == selectors.__file__ and waited > _GRACE_SECONDS


def _clear_the_algebra() -> None:
    """Its caches hold objects that are filled in bit by bit."""
    for name, module in list(sys.modules.items()):
        for each in vars(module).values() if name.startswith(algebra.__name__) else ():
            if hasattr(each, "cache_clear"):
                each.cache_clear()


@contextmanager
def interrupted_when(is_unwanted: Callable[[], bool]) -> Iterator[None]:
    """A timer asks. It goes on after it has raised, since a finaliser would swallow that."""
    since: float | None = None
    is_at_work, was_in_algebra = True, False

    def tick(_: int, frame: FrameType | None) -> None:
        nonlocal since, was_in_algebra
        is_here = frame is not None and frame.f_code.co_filename == __file__
        if is_at_work and not is_here and (since or is_unwanted()):
            since = since or time.monotonic()
            if _may_stop(frame, time.monotonic() - since):
                was_in_algebra |= any(f.startswith(_ALGEBRA) for f in _files_under_way(frame))
                raise Interrupted

    signal.signal(signal.SIGALRM, tick)
    signal.setitimer(signal.ITIMER_REAL, _TICK_SECONDS, _TICK_SECONDS)
    try:
        yield
    finally:
        is_at_work = False
        signal.setitimer(signal.ITIMER_REAL, 0)
        if was_in_algebra:
            _clear_the_algebra()
