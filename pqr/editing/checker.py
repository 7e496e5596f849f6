"""The process that checks. It does one job at a time, and drops it when another message comes."""

import gc
import os
import signal
import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import Connection
from typing import assert_never

from pqr_certificates.status import UsageError
from pqr_certificates.worker import die_with

from ..runtime.options import Options, within_limits
from .actions import Proposer
from .analysis import Analysis, analysed
from .hover import description
from .inlays import hints
from .interruption import Interrupted, unless_unwanted
from .memory import Memory
from .messages import STOP, Action, Check, Describe, Failure, Findings, Forget, Job, Propose
from .problems import problems_in, unchecked, unchecked_claims
from .snapshots import Overlay, Snapshot

_IDLE_SECONDS = 1.0  # before garbage is collected, which no key should wait for


class Checker:
    def __init__(self, options: Options, memory: Memory) -> None:
        self.options, self.memory = options, memory
        self.analyses: dict[str, Analysis] = {}  # the last of each open document

    def do(self, job: Job) -> object:
        with within_limits():
            match job:
                case Check(snapshot, tries_again):
                    if tries_again:
                        self.memory.forget_doubts()
                    return self.findings(snapshot)
                case Describe(snapshot, position):
                    analysis = self._analysis(snapshot)
                    return analysis and description(analysis, position)
                case Propose(snapshot, offset):
                    analysis = self._analysis(snapshot)
                    return analysis and self._actions(analysis, offset)
                case Forget(uri):
                    self.analyses.pop(uri, None)
                    return None
            assert_never(job)

    def findings(self, snapshot: Snapshot) -> Findings:
        files, doubts = Overlay(snapshot.buffers), self.memory.clock.doubts
        self.analyses.pop(snapshot.uri, None)
        try:
            analysis = analysed(snapshot, files, self.options, self.memory)
        except UsageError as error:
            return Findings([unchecked(snapshot.path, str(error))], [], files.tried)
        self.analyses[snapshot.uri] = analysis
        diagnostics = analysis.checked.report.diagnostics if analysis.checked else []
        if analysis.checked and self.options.metrics:
            diagnostics = [*diagnostics, *unchecked_claims(analysis.checked)]
        problems = problems_in(analysis.program.source, diagnostics, files)
        return Findings(
            problems, [*hints(analysis)], files.tried, self.memory.clock.doubts > doubts
        )

    def _analysis(self, snapshot: Snapshot) -> Analysis | None:
        """None if it cannot be checked. The process that did check it may have been killed."""
        known = self.analyses.get(snapshot.uri)
        if known is None or known.snapshot.serial != snapshot.serial:
            self.findings(snapshot)
        return self.analyses.get(snapshot.uri)

    def _actions(self, analysis: Analysis, offset: int) -> list[Action]:
        def check(text: str, also: Sequence[str]) -> Analysis:
            edited = replace(analysis.snapshot, text=text)
            return analysed(edited, Overlay(edited.buffers), self.options, self.memory, also)

        if offset not in analysis.actions and (definition := analysis.definition_at(offset)):
            analysis.actions[offset] = Proposer(analysis, definition, check).actions()
        return analysis.actions.get(offset, [])


def _answer(checker: Checker, job: Job, server: Connection) -> object:
    try:
        return unless_unwanted(lambda: checker.do(job), server.poll)
    except Interrupted:
        return None
    except UsageError as error:
        return Failure(str(error))
    except Exception as error:
        traceback.print_exc()
        return Failure(f"a fault in pqr, which is worth a report: {error!r}")


def main(descriptor: int, parent: int) -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # unwinds, which stops the solvers
    die_with(parent, signal.SIGKILL)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(500_000, 5, 5)
    gc.freeze()
    with Connection(descriptor) as server, suppress(EOFError, ConnectionError):
        options = server.recv()
        memory = Memory(options.jobs)
        checker = Checker(options, memory)
        with memory.pool, within_limits():
            while True:
                if not server.poll(_IDLE_SECONDS):
                    gc.collect()
                if (job := server.recv()) != STOP:  # else its job was done first
                    server.send(_answer(checker, job, server))
