"""Put every query to every solver, a batch at a time, and keep only the counts and the findings."""

import time
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from itertools import islice
from pathlib import Path

from pqr_certificates.answers import Answer, Query, Solver
from pqr_certificates.pool import Pool

from ..runtime.options import DEFAULT_TIMEOUT
from .asking import ask
from .findings import Findings
from .judging import Fault, Kind, is_crash, judge
from .queries import Family
from .shrinking import Shrinker

_GENERATED_TIMEOUT, _WITH_A_COMMAND = 0.25, 2.0  # a command also needs time to start
_BATCH_SECONDS, _LARGEST_BATCH = 3.0, 400


class Campaign:
    def __init__(
        self, pool: Pool, solvers: Sequence[Solver], timeout: float | None, folder: Path
    ) -> None:
        self.pool, self.solvers, self.timeout = pool, solvers, timeout
        for solver in solvers:
            pool.start(solver)
        self.versions = {solver: pool.version(solver) or "unknown" for solver in solvers}
        self.findings = Findings(folder, self.versions)
        self.queries: Counter[str | None] = Counter()  # by their expected answer
        self.outcomes: dict[Solver, Counter[str]] = {solver: Counter() for solver in solvers}
        self.seconds = dict.fromkeys(solvers, 0.0)
        self.refusals: dict[Solver, str] = {}  # the first of each solver
        self._pending: list[tuple[Fault, float]] = []

    @property
    def failed(self) -> bool:
        return any(finding.fault.kind is not Kind.SLOW for finding in self.findings.all)

    def run(
        self, families: Iterable[Family], deadline: float, progress: Callable[[], None]
    ) -> None:
        """What has been answered is judged and written, also when this is interrupted."""
        waiting, size, upcoming = iter(families), 4, list[Family]()

        def meanwhile() -> None:
            """The next batch is generated while the solvers work on this one."""
            progress()
            upcoming.extend(islice(waiting, len(upcoming) < size))

        try:
            while time.monotonic() < deadline:
                batch = [*upcoming, *islice(waiting, max(0, size - len(upcoming)))]
                if not batch:
                    break
                started = time.monotonic()
                upcoming.clear()
                self._ask(batch, deadline, meanwhile)
                quick = time.monotonic() - started < _BATCH_SECONDS
                size = min(2 * size, _LARGEST_BATCH) if quick else max(size // 2, 1)
                self._record(shrink=True)
        finally:
            self._record(shrink=False)

    def _limit(self, family: Family) -> float:
        brief = _WITH_A_COMMAND if any(s.command for s in self.solvers) else _GENERATED_TIMEOUT
        return self.timeout or (brief if family.generated else DEFAULT_TIMEOUT)

    def _ask(self, batch: list[Family], deadline: float, meanwhile: Callable[[], None]) -> None:
        answered = [[dict[Solver, Answer]() for _ in family.cases] for family in batch]
        asked = [
            (Query(solver, case.script, self._limit(family), case.foreign), answers)
            for family, of_family in zip(batch, answered, strict=True)
            for case, answers in zip(family.cases, of_family, strict=True)
            for solver in self.solvers
        ]
        try:
            with closing(ask(self.pool, [query for query, _ in asked])) as replies:
                for number, answer in replies:
                    query, answers = asked[number]
                    answers[query.solver] = answer
                    meanwhile()
                    if time.monotonic() > deadline:
                        break
        finally:
            for family, of_family in zip(batch, answered, strict=True):
                self._judge(family, of_family)

    def _judge(self, family: Family, answered: list[dict[Solver, Answer]]) -> None:
        in_order = [{s: answers[s] for s in self.solvers if s in answers} for answers in answered]
        judged = judge(family, in_order, self._limit(family))
        self.queries[family.expected] += sum(map(bool, answered))
        for solver, column, seconds in judged.outcomes:
            self.outcomes[solver][column] += 1
            self.seconds[solver] += seconds
        for case, answers in zip(family.cases, in_order, strict=True):
            for solver, answer in answers.items():
                if answer.verdict in ("unsupported", "error") and not is_crash(answer):
                    self.refusals.setdefault(solver, f"{case.origin}: {answer.detail}")
        for fault in judged.faults:
            self._pending.append((fault, self._limit(family)))
            if fault.kind is Kind.SLOW and fault.solver:
                self.outcomes[fault.solver]["slow"] += 1

    def _record(self, shrink: bool) -> None:
        while self._pending:
            fault, limit = self._pending.pop(0)
            if not self.findings.absorbs(fault):
                shrinker = Shrinker(self.pool, fault, limit)
                try:
                    if shrink:
                        shrinker.run()
                finally:
                    self.findings.add(shrinker.fault, limit)
