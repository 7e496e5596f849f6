"""`show`."""

from argparse import Namespace
from pathlib import Path

from pqr_certificates.panel import Panel
from pqr_certificates.reader import MAX_BYTES
from pqr_certificates.schema import Certificate

from .. import api
from ..checking import check_program
from ..errors import Status, UsageError
from ..files import refuse_to_overwrite, write_atomically
from ..folders import is_certificate
from ..options import Options, session
from ..replaying import read_certificate, replay_certificate
from ..report.derivations.exhibit import exhibit
from ..report.derivations.formats import FORMATS
from ..report.text import VERDICTS
from ..results import Report
from ..syntax.source import read_bytes
from .common import complain, options_of
from .terminal import Terminal

_BY_SUFFIX = {".html": "html", ".htm": "html", ".tex": "latex", ".dot": "dot", ".gv": "dot"}


def show(arguments: Namespace, terminal: Terminal) -> Status:
    path, name, output = arguments.file, arguments.name, arguments.output
    options = Options(**options_of(arguments, terminal))
    if arguments.depth is not None and arguments.depth < 0:
        raise UsageError("the depth must be a whole number from 0 up")
    if output:
        refuse_to_overwrite(output, path)
    with session(options, every_solver=is_certificate(path)) as panel:
        report, certificate = _proved(path, name, options, panel)
        stated = {
            (t.name, t.metric): t
            for t in report.theorems
            if name in (None, t.name.partition("~")[0], t.name)
        }
        if report.theorems and not stated:
            known = ", ".join(dict.fromkeys(theorem.name for theorem in report.theorems))
            raise UsageError(f"{path} has no definition `{name}`; it has: {known}")
        complain(terminal, report.diagnostics)
        if not certificate or not stated:
            terminal.data({"status": report.status})
            return report.status
        by_name = {(t.name, t.scope.metric.name): t for t in certificate.theorems}
        theorems = [
            (by_name[key], ", assuming ".join([VERDICTS[theorem.status], *theorem.assumptions]))
            for key, theorem in stated.items()
        ]
        form = arguments.format or _BY_SUFFIX.get(output.suffix.lower() if output else "", "tree")
        text = FORMATS[form](exhibit(path.name, theorems, certificate, panel), arguments.depth)
    if output:
        write_atomically(output, text)
    terminal.say(f"wrote {output}" if output else text.rstrip("\n"))
    terminal.data({"status": report.status, "format": form, "text": text})
    return report.status


def _proved(
    path: Path, name: str | None, options: Options, panel: Panel
) -> tuple[Report, Certificate | None]:
    if is_certificate(path):
        report = replay_certificate(str(path), read_bytes(path, MAX_BYTES), None, options, panel)
        return report, read_certificate(path) if report.theorems else None
    program = api.program_of(path)
    roots = [program.named(name)] if name and not program.errors else None
    checked = check_program(program, options, panel, roots)
    return checked.report, checked.certificate
