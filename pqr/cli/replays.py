"""`replay`."""

from argparse import Namespace

from .. import api
from ..errors import Status, UsageError, worst
from ..report.data import report_data
from .common import options_of, tell, unusable
from .terminal import Terminal


def replay(arguments: Namespace, terminal: Terminal) -> Status:
    reports = []
    for path in arguments.paths:
        try:
            reports.append(api.replay(path, arguments.source, **options_of(arguments, terminal)))
        except UsageError as error:
            reports.append(unusable(str(path), error))
        tell(terminal, reports[-1], in_full=True)
    status = worst(*[report.status for report in reports])
    terminal.data({"status": status, "files": [report_data(report) for report in reports]})
    return status
