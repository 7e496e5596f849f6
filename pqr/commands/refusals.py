"""How a command that reads one certificate says that it is invalid."""

from pathlib import Path

from pqr_certificates.reader import InvalidCertificate
from pqr_certificates.status import Status

from ..cli.printing import complain
from ..cli.terminal import Terminal
from ..replaying.certificate import invalid
from ..report.data import report_data


def report_invalid(path: Path, error: InvalidCertificate, terminal: Terminal) -> Status:
    report = invalid(str(path), error)
    complain(terminal, report.diagnostics)
    terminal.data({"status": report.status, "files": [report_data(report)]})
    return report.status
