"""The process that checks. It does one job at a time, and drops it when another message comes."""

import gc
import os
import signal
import sys
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import assert_never

from pqr_certificates.pool import Pool
from pqr_certificates.status import UsageError
from pqr_certificates.worker import die_with

from ..checking.program import check_program
from ..language.modules import load
from ..runtime.options import Options, session
from ..runtime.settings import Settings
from ..translation.loading import load_program
from .interruption import Interrupted, interrupted_when
from .messages import STOP, Check, Failure, Findings, Forget, Job
from .problems import problem_of
from .snapshots import Overlay, Snapshot


def _findings(snapshot: Snapshot, options: Options, pool: Pool) -> Findings:
    with session(options, False, pool) as panel:
        files, source = Overlay(snapshot.buffers), snapshot.source()
        program = load_program(source, Settings()) if snapshot.is_python else load(source, files)
        if snapshot.is_python and not program.own:
            return Findings()
        report = check_program(program, options, panel).report
        return Findings([problem_of(each, source) for each in report.diagnostics], [], files.tried)


def _done(job: Job, options: Options, pool: Pool) -> object:
    match job:
        case Check(snapshot):
            return _findings(snapshot, options, pool)
        case Forget():
            return None
    assert_never(job)


def main(descriptor: int, parent: int) -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # unwinds, which stops the solvers
    die_with(parent, signal.SIGKILL)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(2_000_000, 20, 20)
    with Connection(descriptor) as server, suppress(EOFError, ConnectionError):
        options = server.recv()
        with Pool(options.jobs) as pool:
            while True:
                if (job := server.recv()) == STOP:
                    continue  # its job was done first
                try:
                    with interrupted_when(server.poll):
                        answer = _done(job, options, pool)
                except Interrupted:
                    answer = None
                except UsageError as error:
                    answer = Failure(str(error))
                except Exception as error:
                    traceback.print_exc()
                    answer = Failure(f"a fault in pqr, which is worth a report: {error!r}")
                server.send(answer)
