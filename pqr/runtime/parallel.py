"""Work spread over processes, none of which outlives the command."""

import multiprocessing
import os
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

from pqr_certificates.status import UsageError
from pqr_certificates.worker import die_with

T = TypeVar("T")
R = TypeVar("R")


_work: list[Callable[[Any], Any]] = []  # in a worker: inherited, so it need not be picklable


def _perform(task: Any) -> Any:
    return _work[-1](task)


def _prepare(parent: int, work: Callable[[Any], Any]) -> None:
    _work.append(work)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    die_with(parent, signal.SIGKILL)


def in_order(
    work: Callable[[T], R], tasks: Iterable[T], jobs: int, ahead: int
) -> Generator[R, None, None]:
    """The result of each task. At most `ahead` tasks are taken before their results are."""
    if jobs == 1:
        yield from map(work, tasks)
        return
    others = set(multiprocessing.active_children())
    # A fresh Python would import from the current folder.
    context = multiprocessing.get_context("fork")
    executor = ProcessPoolExecutor(jobs, context, _prepare, (os.getpid(), work))
    pending: deque[Future[R]] = deque()
    try:
        for task in tasks:
            pending.append(executor.submit(_perform, task))
            if len(pending) >= ahead:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    except BrokenProcessPool:
        raise UsageError("a worker process was killed, perhaps for lack of memory") from None
    finally:
        for process in set(multiprocessing.active_children()) - others:
            process.kill()
        executor.shutdown()
