"""One solver in a process of its own, so that a hang or a crash costs one query.

It reads a JSON request a line, and answers each on a line. The first line that it writes is its
greeting: null, or why the solver cannot start.
"""

import gc
import json
import os
import resource
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from .answers import Answer

MAX_MEMORY = 2 << 30
_MOST_MODEL_BITS = 14_000  # Python reads no longer number from text

Solve = Callable[[str, float, bool], Answer]


def main(name: str, command: list[str], parent: int) -> None:
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # what a solver's library prints must not pass for a reply
    die_with(parent, signal.SIGTERM if command else signal.SIGKILL)
    sys.set_int_max_str_digits(0)
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY, MAX_MEMORY))
    try:
        solve, version = _external(command) if command else _embedded(name)
    except Exception as error:
        print(json.dumps(f"{type(error).__name__}: {error}"), file=replies, flush=True)
        return
    print("null", file=replies, flush=True)
    gc.freeze()  # or each full collection walks the libraries; rarer ones let solvers pile up
    for line in sys.stdin:
        ticket, script, seconds, foreign = json.loads(line)
        started = time.monotonic()
        try:
            answer = (
                solve(script, seconds, foreign) if script else Answer("unknown", None, version())
            )
        except Exception as error:
            answer = Answer("error", None, f"{type(error).__name__}: {error}"[:200])
        elapsed = time.monotonic() - started
        if answer.verdict == "unknown" and elapsed >= seconds * 0.95:
            answer = answer._replace(verdict="timeout")
        if answer.model and any(n.bit_length() > _MOST_MODEL_BITS for n in answer.model.values()):
            answer = answer._replace(model=None)
        print(json.dumps([ticket, answer._replace(seconds=elapsed)]), file=replies, flush=True)


def _embedded(name: str) -> tuple[Solve, Callable[[], str]]:
    from .embedded import Embedded

    os.chdir("/")  # z3 looks for its library in the current folder first
    solver = Embedded(name)

    def solve(script: str, seconds: float, foreign: bool) -> Answer:
        if not foreign:
            return solver.solve(script, seconds)
        from .external import interpret
        from .foreign import output

        return interpret(output(name, script, seconds), script)

    return solve, lambda: solver.version


def _external(command: list[str]) -> tuple[Solve, Callable[[], str]]:
    from .external import External

    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # unwinds, which kills the program
    solver = External(command, partial(die_with, os.getpid(), signal.SIGKILL))
    return solver.solve, lambda: solver.version


def die_with(parent: int, how: int) -> None:
    """Elsewhere than on Linux, an orphan ends when its query does."""
    if sys.platform == "linux":
        import ctypes

        set_parent_death_signal = 1
        ctypes.CDLL(None).prctl(set_parent_death_signal, int(how))
    if os.getppid() != parent:
        sys.exit(1)
