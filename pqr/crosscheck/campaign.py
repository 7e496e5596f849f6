"""Hypothesis draws programs and their near misses, and shrinks the first that breaks a property."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import NamedTuple

from hypothesis import HealthCheck, Phase, Verbosity, given, seed, settings
from hypothesis import strategies as st
from hypothesis.errors import Flaky

from pqr_certificates.schema import FORMS
from pqr_kernel.metrics import BUILT_IN

from ..language.source import Source
from ..runtime.metrics import names_from
from ..runtime.options import Options, session
from .costs import WEIGHTED
from .generator import program
from .near_misses import Change, near_miss, rewritten
from .properties import Examiner, Tally
from .retyping import Broken

RULES = frozenset({*FORMS["step"], "lab", "circ"})
METRICS = (
    *[name for name in BUILT_IN if name != "none"],
    *["width", "depth", "gates(CNot,QInit0)", WEIGHTED, f"depth({WEIGHTED})"],
)
BATCH = 50
_NEAR_MISSES, _REWRITES = 3, 2
_SHRINKING_SECONDS = 60
_UNEVEN = "the metric weighs each gate and its inverse alike"  # which one of METRICS does not


class Failure(NamedTuple):
    text: str
    metric: str
    problem: str


class Batch(NamedTuple):
    seed: str
    size: int
    deadline: float  # on the clock of `time.time`
    options: Options


@dataclass
class Outcome:
    tally: Tally
    failure: Failure | None = None


def batches(
    first_seed: int, programs: int | None, deadline: float, options: Options
) -> Iterator[Batch]:
    """What is tried depends on the seed alone, however the batches are spread over processes."""
    for number in count():
        size = BATCH if programs is None else min(BATCH, programs - number * BATCH)
        if size <= 0 or time.time() > deadline:
            return
        yield Batch(f"{first_seed}.{number}", size, deadline, options)


class _Enough(BaseException):
    """Ends the search from within, which Hypothesis lets only a BaseException do."""


class Search:
    def __init__(self, batch: Batch, examiner: Examiner) -> None:
        self.batch, self.examiner, self.tally = batch, examiner, examiner.tally
        self.metrics: Sequence[str] = [
            name for name in names_from(batch.options.metrics) if name != "none"
        ] or METRICS
        self.tried: set[str] = set()
        self.failure: Failure | None = None
        self.deadline = batch.deadline

    def attempt(self, below: Callable[[int], int]) -> None:
        metric = self.metrics[below(len(self.metrics))]
        changes = [Change(below(100), below(100), below(100)) for _ in range(_NEAR_MISSES)]
        text, features = program(below, metric)  # Hypothesis needs every choice made before we stop
        if time.time() > self.deadline or (not self.failure and len(self.tried) == self.batch.size):
            raise _Enough
        if text in self.tried and not self.failure:  # Hypothesis repeats itself
            return
        if not self.failure:
            self.tried.add(text)
            self.tally.counts["programs"] += 1
        rewrites = [*dict.fromkeys(rewritten(text, change) for change in changes[:_REWRITES])]
        bound = self._guarded(text, metric, partial(self._program, rewrites))
        if bound is None:
            return
        self.examiner.tally.features.update(features)
        self.examiner.tally.metrics[metric] += 1
        for changed in dict.fromkeys(near_miss(text, metric, bound, change) for change in changes):
            if changed != text:
                self._guarded(changed, metric, self._near_miss)

    def _program(self, rewrites: Iterable[str], source: Source, metric: str) -> str | None:
        checked = self.examiner.check(source, metric)
        if not checked.report.proved:
            refusals = [d.message for d in checked.report.diagnostics]
            is_expected = refusals and all(_UNEVEN in message for message in refusals)
            self.examiner.tally.counts[
                "inverses refused" if is_expected else "programs not proved"
            ] += 1
            return None
        self.examiner.examine(source, checked, metric)
        self.examiner.one_meaning(source, checked, metric)
        for text in rewrites:
            if text != source.text:
                self.examiner.changed(source, checked, Source("changed.pq", text), metric)
        return str(checked.report.bound("main", metric))

    def _near_miss(self, source: Source, metric: str) -> None:
        checked = self.examiner.check(source, metric)
        self.examiner.tally.counts["near misses"] += 1
        if checked.report.proved:
            self.examiner.tally.counts["near misses accepted"] += 1
            self.examiner.evaluate(checked, metric)

    def _guarded(
        self, text: str, metric: str, test: Callable[[Source, str], str | None]
    ) -> str | None:
        try:
            return test(Source("generated.pq", text), metric)
        except Exception as error:
            problem = str(error) if isinstance(error, Broken) else f"a crash: {error!r}"
        if not self.failure:
            self.deadline = time.time() + _SHRINKING_SECONDS
            self.examiner.tally = Tally()  # what shrinking tries is not counted
        if not self.failure or len(text) <= len(self.failure.text):
            self.failure = Failure(text, metric, problem)
        raise Broken(problem)


def run_batch(batch: Batch) -> Outcome:
    with session(batch.options, every_solver=False) as panel:
        search = Search(batch, Examiner(panel))

        @seed(batch.seed)
        @settings(
            max_examples=100 * batch.size,
            phases=[Phase.generate, Phase.shrink],
            suppress_health_check=list(HealthCheck),
            verbosity=Verbosity.quiet,
            report_multiple_bugs=False,
            deadline=None,
            database=None,
            derandomize=False,
        )
        @given(st.data())
        def properties_hold(data: st.DataObject) -> None:
            search.attempt(lambda limit: data.draw(st.integers(0, limit - 1)) if limit > 1 else 0)

        try:
            properties_hold()
        except _Enough:
            pass
        except (Broken, Flaky):  # a solver's timeout can make a failure flaky
            if not search.failure:
                raise
    return Outcome(search.tally, search.failure)
