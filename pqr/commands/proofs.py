"""`check` and `certify`. What prints is loaded late, so that the solvers start first."""

from argparse import Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING

from pqr_certificates.status import Status, UsageError, worst

from .. import api
from ..cli.arguments import options_of
from ..cli.terminal import Terminal
from ..runtime.options import Options, validate, within_limits
from .slips import for_a_file

if TYPE_CHECKING:
    from ..report.outcome import Outcome


def check(arguments: Namespace, terminal: Terminal) -> Status:
    return _each_file(arguments, terminal, api.check)


def certify(arguments: Namespace, terminal: Terminal) -> Status:
    if arguments.output and len(arguments.files) > 1:
        raise UsageError("-o names one certificate, but several programs are given")
    return _each_file(
        arguments, terminal, lambda path, **o: api.certify(path, arguments.output, **o)
    )


def _each_file(arguments: Namespace, terminal: Terminal, work: Callable[..., "Outcome"]) -> Status:
    options, statuses, data = options_of(arguments, terminal), [], []
    validate(Options(**options))
    for position, path in enumerate(arguments.files):
        try:
            report = work(path, **options)
        except UsageError as error:
            from ..report.outcome import unusable

            report = unusable(str(path), error)
        if report.diagnostics and not report.theorems:
            advice = for_a_file(path, position == 0, bool(arguments.metrics))
            report.diagnostics[0].help = advice or report.diagnostics[0].help
        from ..cli.printing import tell
        from ..report.data import report_data

        with within_limits():
            tell(terminal, report)
        statuses.append(report.status)
        data += [report_data(report)] if terminal.as_json else []
    terminal.data({"status": worst(*statuses), "files": data})
    return worst(*statuses)
