"""Stop work wherever it is, but not where that would break something that is kept."""

import selectors
import signal
import sys
import time
import weakref
from collections.abc import Callable
from contextvars import copy_context
from pathlib import Path
from types import CodeType, FrameType
from typing import TypeVar

from pqr_certificates import pool

from .. import algebra
from ..language import gates

T = TypeVar("T")

_ALGEBRA = str(Path(algebra.__file__).parent)
# In these, `when` adds to the prelude, and the table of interned nodes is kept.
_DELICATE = frozenset({gates.__file__, weakref.__file__, __file__})
_TICK_SECONDS = 0.02
_GRACE_SECONDS = 0.3  # for solvers at work: to stop one costs its process, and a new start


class Interrupted(BaseException):
    """No `except Exception` takes it."""


def _run(work: Callable[[], T]) -> T:
    return copy_context().run(work)  # so that no limit on the kernel's work outlasts it


def _under_way(frame: FrameType | None) -> list[CodeType]:
    """What `_run` has called, the innermost first. Nothing, if it is not running."""
    calls = []
    while frame and frame.f_code is not _run.__code__:
        calls.append(frame.f_code)
        frame = frame.f_back
    return calls if frame else []


def _may_stop(calls: list[CodeType], waited: float) -> bool:
    """Not in an import, and in the pool of solvers only while it waits for them."""
    files = {each.co_filename for each in calls}
    if files & _DELICATE or any(name.startswith("<frozen importlib") for name in files):
        return False
    is_waiting = (calls[0].co_filename, calls[0].co_name) == (selectors.__file__, "select")
    return pool.__file__ not in files or (is_waiting and waited > _GRACE_SECONDS)


def _clear_the_algebra() -> None:
    """Its caches hold objects that are filled in bit by bit."""
    for name, module in list(sys.modules.items()):
        for each in vars(module).values() if name.startswith(algebra.__name__) else ():
            if hasattr(each, "cache_clear"):
                each.cache_clear()


def unless_unwanted(work: Callable[[], T], is_unwanted: Callable[[], bool]) -> T:
    """Raises `Interrupted` if it is. A timer asks, and goes on, since a finaliser may swallow that."""
    since: float | None = None
    was_in_algebra = False

    def tick(_: int, frame: FrameType | None) -> None:
        nonlocal since, was_in_algebra
        if (since or is_unwanted()) and (calls := _under_way(frame)):
            since = since or time.monotonic()
            if _may_stop(calls, time.monotonic() - since):
                was_in_algebra |= any(each.co_filename.startswith(_ALGEBRA) for each in calls)
                raise Interrupted

    def complain(swallowed: "sys.UnraisableHookArgs") -> None:
        if swallowed.exc_type is not Interrupted:
            usual(swallowed)

    usual, sys.unraisablehook = sys.unraisablehook, complain
    signal.signal(signal.SIGALRM, tick)
    signal.setitimer(signal.ITIMER_REAL, _TICK_SECONDS, _TICK_SECONDS)
    try:
        return _run(work)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        sys.unraisablehook = usual
        if was_in_algebra:
            _clear_the_algebra()
