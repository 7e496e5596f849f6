"""`check`, `certify` and `smt`."""

import re
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from pqr_certificates.status import Status, UsageError, worst

from .. import api
from ..cli.common import complain, options_of, tell
from ..cli.terminal import Terminal
from ..language.source import read_bytes
from ..output.files import make_folder, write_atomically
from ..report.data import report_data
from ..report.outcome import Outcome, unusable
from ..report.text import counted
from ..runtime.options import Options, validate, within_limits


def check(arguments: Namespace, terminal: Terminal) -> Status:
    return _each_file(arguments, terminal, api.check)


def certify(arguments: Namespace, terminal: Terminal) -> Status:
    if arguments.output and len(arguments.files) > 1:
        raise UsageError("-o names one certificate, but several programs are given")
    return _each_file(
        arguments, terminal, lambda path, **o: api.certify(path, arguments.output, **o)
    )


def _each_file(arguments: Namespace, terminal: Terminal, work: Callable[..., Outcome]) -> Status:
    options, statuses, data = options_of(arguments, terminal), [], []
    validate(Options(**options))
    for path in arguments.files:
        try:
            report = work(path, **options)
        except UsageError as error:
            report = unusable(str(path), error)
        with within_limits():
            tell(terminal, report)
        statuses.append(report.status)
        data += [report_data(report)] if terminal.as_json else []
    terminal.data({"status": worst(*statuses), "files": data})
    return worst(*statuses)


def smt(arguments: Namespace, terminal: Terminal) -> Status:
    from pqr_certificates.reader import MAX_BYTES, InvalidCertificate, loads

    from ..replaying.certificate import invalid
    from ..showing.scripts import scripts_of

    folder: Path = arguments.output
    try:
        with within_limits():
            scripts = scripts_of(loads(read_bytes(arguments.certificate, MAX_BYTES)))
    except InvalidCertificate as error:
        report = invalid(str(arguments.certificate), error)
        complain(terminal, report.diagnostics)
        terminal.data({"status": report.status, "files": [report_data(report)]})
        return report.status
    make_folder(folder)
    for name, script in scripts.items():
        write_atomically(folder / name, script)
    ours = re.compile(r"(obligation|assumed)-\d+\.smt2")
    others = sorted(
        p.name for p in folder.iterdir() if ours.fullmatch(p.name) and p.name not in scripts
    )
    terminal.say(f"wrote {counted(len(scripts), 'script')} to {folder}")
    if others:
        terminal.complain(
            f"note: {counted(len(others), 'older script')} in {folder}, from {others[0]} on, are not this certificate's"
        )
    terminal.data({"status": 0, "scripts": [str(folder / name) for name in scripts]})
    return Status.PROVED
