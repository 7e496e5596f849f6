"""Worker processes that answer queries, at most `jobs` at a time."""

import json
import os
import selectors
import shutil
import subprocess
import sys
import time
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Self

from .answers import WANTS_A_CORE, Answer, Query, Solver, SolverUnavailable

_START_SECONDS = 60
_GRACE_SECONDS = 2  # for a solver that overruns its own time limit
_WORTH_A_PROCESS = 40  # quick queries that take as long as starting another worker

# -P and our own path: a `z3.py` in the folder being checked must not stand in for the solver.
_START = (
    "import sys, json; sys.path[:], *given = json.loads(sys.argv[1]);"
    "from pqr_certificates.worker import main; main(*given)"
)


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _import_path() -> list[str]:
    """Ours, with the current folder last: `python -m` puts it first."""
    folders = [os.path.abspath(folder) for folder in sys.path]
    return sorted(folders, key=lambda folder: folder == os.getcwd())


class _Worker:
    def __init__(self, solver: Solver) -> None:
        if solver.command and shutil.which(solver.command[0]) is None:
            raise SolverUnavailable(
                f"solver {solver.name}: there is no program {solver.command[0]}"
            )
        given = json.dumps([_import_path(), solver.name, solver.command, os.getpid()])
        (requests, self.requests), (self.replies, replies) = os.pipe(), os.pipe()
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, given],
            stdin=requests,
            stdout=replies,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # Ctrl-C reaches us alone, and we stop the workers
        )
        os.close(requests)
        os.close(replies)
        self.solver, self.greeted, self.received = solver, False, b""
        self.number, self.allowed, self.deadline = -1, 0.0, 0.0
        self.ticket = ""  # a reply must repeat it, so that none is taken for another query's

    def send(self, number: int, query: Query) -> None:
        # A command may run twice, the second time for its model.
        self.number, self.allowed = number, query.seconds * (2 if self.solver.command else 1)
        self.allowed += _GRACE_SECONDS + len(query.script) / 50_000
        self.deadline = time.monotonic() + (self.allowed if self.greeted else _START_SECONDS)
        self.ticket = os.urandom(8).hex()
        request = (json.dumps([self.ticket, *query[1:]]) + "\n").encode()
        with suppress(BrokenPipeError):  # a dead worker shows when its reply is read
            while request:
                request = request[os.write(self.requests, request) :]

    def receive(self) -> Answer | None:
        chunk = os.read(self.replies, 1 << 16)
        if not chunk:
            if not self.greeted:
                raise SolverUnavailable(f"solver {self.solver.name} did not start")
            return Answer("crash", None, f"the process ended with status {self.process.wait()}")
        *lines, self.received = (self.received + chunk).split(b"\n")
        for line in lines:
            reply = json.loads(line)
            if self.greeted:
                if reply[0] == self.ticket:
                    return Answer(*reply[1])
                continue
            if reply is not None:
                raise SolverUnavailable(f"solver {self.solver.name} did not start: {reply}")
            self.greeted, self.deadline = True, time.monotonic() + self.allowed
        return None

    def stop(self) -> None:
        self.process.terminate()
        os.close(self.requests)
        os.close(self.replies)
        if self.solver.command:
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(_GRACE_SECONDS)
        self.process.kill()
        self.process.wait()


class Pool:
    def __init__(self, jobs: int | None = None) -> None:
        self.jobs = jobs or core_count()
        self.workers: list[_Worker] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for worker in list(self.workers):
            self._retire(worker)

    def start(self, solver: Solver) -> None:
        """Have a worker load the solver while the caller does something else."""
        if all(worker.solver != solver for worker in self.workers):
            self.workers.append(_Worker(solver))

    def version(self, solver: Solver) -> str:
        ((_, answer),) = self.ask([Query(solver, "", 5)])
        return answer.detail

    def ask(self, queries: Sequence[Query]) -> Iterator[tuple[int, Answer]]:
        """Each query's position and its answer, as they come."""
        waiting: dict[Solver, deque[int]] = {}
        for number, query in enumerate(queries):
            waiting.setdefault(query.solver, deque()).append(number)
        busy: list[_Worker] = []
        started = time.monotonic()
        with selectors.DefaultSelector() as selector:
            try:
                while busy or any(waiting.values()):
                    slow = time.monotonic() - started > 0.5
                    while len(busy) < self.jobs and (worker := self._free(waiting, busy, slow)):
                        number = waiting[worker.solver].popleft()
                        busy.append(worker)
                        selector.register(worker.replies, selectors.EVENT_READ, worker)
                        worker.send(number, queries[number])
                    ready = [key.data for key, _ in selector.select(0.25)]
                    for worker in list(busy):
                        answer = worker.receive() if worker in ready else None
                        late = worker not in ready and time.monotonic() > worker.deadline
                        if answer or late:
                            busy.remove(worker)
                            selector.unregister(worker.replies)
                            # A foreign script may have set options for the whole process.
                            script = queries[worker.number].script.removeprefix(WANTS_A_CORE)
                            spoilt = late or "set-option" in script
                            if spoilt or worker.process.poll() is not None:
                                self._retire(worker)
                            yield worker.number, answer or Answer("timeout", seconds=worker.allowed)
            finally:
                for worker in busy:  # or its late answer would be taken for the next query's
                    self._retire(worker)

    def _free(
        self, waiting: dict[Solver, deque[int]], busy: list[_Worker], slow: bool
    ) -> _Worker | None:
        """A worker for the solver that has fewest at work, started if the work is worth it."""
        at_work = {s: sum(w.solver == s for w in busy) for s, queue in waiting.items() if queue}
        for solver in sorted(at_work, key=at_work.__getitem__):
            for worker in [w for w in self.workers if w.solver == solver and w not in busy]:
                if not worker.greeted or worker.process.poll() is None:
                    return worker
                self._retire(worker)
            if slow or not at_work[solver] or len(waiting[solver]) > _WORTH_A_PROCESS:
                self.workers.append(_Worker(solver))
                return self.workers[-1]
        return None

    def _retire(self, worker: _Worker) -> None:
        if worker in self.workers:
            self.workers.remove(worker)
            worker.stop()
