"""Replay a certificate against the program beside it, for `replay`, pytest and pre-commit alike."""

import os
import shlex

from pqr_certificates.pool import Pool
from pqr_certificates.reader import MAX_BYTES
from pqr_certificates.status import Status, UsageError

from ..language.diagnostics import Diagnostic
from ..language.folders import Pairing, pairing_of
from ..language.source import read_bytes, read_source
from ..report.outcome import Outcome, concluded, unusable
from ..runtime.options import Options, session
from .certificate import replay_certificate


def replay_pairing(pairing: Pairing, options: Options, pool: Pool | None = None) -> Outcome:
    certificate, program, problem = pairing
    if program and program.exists() and not os.path.lexists(certificate):
        missing = Diagnostic("no-certificate", "this program has no certificate")
        missing.help = f"make one with: {shlex.join(['pqr', 'certify', str(program)])}"
        missing.status, missing.place = Status.NOT_PROVED, str(program)
        return concluded(str(program), [], [missing])
    try:
        if problem:
            raise UsageError(problem)
        data, source = read_bytes(certificate, MAX_BYTES), read_source(program) if program else None
        with session(options, every_solver=True, running=pool) as panel:
            outcome = replay_certificate(str(certificate), data, source, options, panel)
    except UsageError as error:
        return unusable(str(certificate), error)
    if outcome.proved and program is None:
        beside = pairing_of(certificate).program
        why = f"{beside}; --source does that" if beside else "any source: there is none beside it"
        outcome.notes.append(f"not compared with {why}")
    return outcome
