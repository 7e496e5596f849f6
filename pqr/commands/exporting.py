"""`coq`."""

import shlex
from argparse import Namespace
from pathlib import Path

from pqr_certificates.reader import MAX_BYTES, InvalidCertificate, loads
from pqr_certificates.status import Status
from pqr_certificates.verdicts import obligations

from ..cli.terminal import Terminal
from ..coq.claims import lacking_inverses
from ..coq.export import Export, exported
from ..coq.folder import holds_an_export, write_folder
from ..language.source import read_bytes
from ..report.text import counted
from ..runtime.options import within_limits
from .refusals import report_invalid


def coq(arguments: Namespace, terminal: Terminal) -> Status:
    folder: Path = arguments.output
    status = _export(arguments.certificate, folder, terminal)
    if status is not Status.PROVED and holds_an_export(folder):
        terminal.complain(f"note: {folder} still holds an earlier export")
    return status


def _export(path: Path, folder: Path, terminal: Terminal) -> Status:
    try:
        with within_limits():
            certificate = loads(data := read_bytes(path, MAX_BYTES))
            obligations(certificate)  # which refuses a fact that is misused
            if lacking := lacking_inverses(certificate.theorems):
                reason = f"`{lacking[0]}` uses `inverse`, and has no theorem of reversibility"
                terminal.fail(f"{path}: not proved: {reason}", Status.NOT_PROVED)
                return Status.NOT_PROVED
            export = exported(certificate, data)
    except InvalidCertificate as error:
        status = report_invalid(path, error, terminal)
        if path.suffix in (".pq", ".py"):
            terminal.complain(f"note: `pqr certify {path}` makes a certificate of a program")
        return status
    write_folder(folder, export.files)
    _tell(export, folder, terminal)
    return Status.PROVED


def _tell(export: Export, folder: Path, terminal: Terminal) -> None:
    claims, _, unproved = export
    theorems = [
        {
            "name": name,
            "definition": claim.theorem.name,
            "metric": claim.theorem.scope.metric.name,
            "assumptions": claims.places(claim),
            "unproved": [unproved[goal] for goal in claim.goals if goal in unproved],
        }
        for claim in claims.each
        for name in [claim.name, *(claim.inverses or ())[:1]]
    ]
    command = f"make -C {shlex.quote(str(folder))}"
    terminal.say(f"wrote {counted(len(theorems), 'theorem')} to {folder}; to check: {command}")
    for claim in claims.each:
        if places := ", ".join(claims.places(claim)):
            terminal.complain(f"note: {claim.name} has as a hypothesis what `!::` says at {places}")
        if goal := next((unproved[each] for each in claim.goals if each in unproved), None):
            terminal.complain(
                f"warning: `make` will fail: {claim.name} needs {goal}, of which no proof was found. "
                "`pqr replay` can tell whether it is false."
            )
    terminal.data({"status": 0, "folder": str(folder), "theorems": theorems})
