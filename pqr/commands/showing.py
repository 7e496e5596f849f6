"""`show`."""

from argparse import Namespace
from pathlib import Path

from pqr_certificates.panel import Panel
from pqr_certificates.reader import MAX_BYTES, loads
from pqr_certificates.schema import Certificate
from pqr_certificates.status import Status, UsageError

from .. import api
from ..checking.names import definition_named
from ..checking.program import Checked, check_program
from ..cli.arguments import options_of
from ..cli.printing import complain
from ..cli.terminal import Terminal
from ..language.folders import is_certificate
from ..language.modules import with_dependencies
from ..language.source import read_bytes
from ..output.files import refuse_to_overwrite, write_atomically
from ..replaying.certificate import replay_certificate
from ..report.outcome import Outcome
from ..report.text import notes_text
from ..results.reports import Report, published
from ..runtime.options import Options, session
from ..showing.core_program import core_text
from ..showing.exhibit import exhibit, with_verdicts
from ..showing.formats import FORMATS
from ..showing.page import page

_BY_SUFFIX = {".html": "html", ".htm": "html", ".tex": "latex", ".dot": "dot", ".gv": "dot"}


def show(arguments: Namespace, terminal: Terminal) -> Status:
    path, name, output = arguments.file, arguments.name, arguments.output
    options = Options(**options_of(arguments, terminal))
    if arguments.depth is not None and arguments.depth < 0:
        raise UsageError("the depth must be a whole number from 0 up")
    if output:
        refuse_to_overwrite(output, path)
    if arguments.core:
        return _core(arguments, options, terminal)
    form = arguments.format or _BY_SUFFIX.get(output.suffix.lower() if output else "", "tree")
    with session(options, every_solver=is_certificate(path)) as panel:
        report, certificate, checked = _proved(path, name, options, panel, form == "html")
        stated = [t for t in report.theorems if name in (None, t.name.partition("~")[0], t.name)]
        if report.theorems and not stated:
            known = ", ".join(dict.fromkeys(theorem.name for theorem in report.theorems))
            raise UsageError(f"{path} has no definition `{name}`; it has: {known}")
        complain(terminal, report.diagnostics)
        if not certificate or not stated:
            terminal.data({"status": report.status})
            return report.status
        terminal.complain(*notes_text(report.notes))
        if form == "html":
            text = page(report, stated, certificate, panel, checked, depth=arguments.depth)
        else:
            shown = exhibit(path.name, with_verdicts(stated, certificate), certificate, panel)
            text = FORMATS[form](shown, arguments.depth)
    return _deliver(text, form, report, output, terminal)


def _deliver(
    text: str, form: str, report: Outcome, output: Path | None, terminal: Terminal
) -> Status:
    if output:
        write_atomically(output, text)
    terminal.say(f"wrote {output}" if output else text.rstrip("\n"))
    terminal.data({"status": report.status, "format": form, "text": text, "notes": report.notes})
    return report.status


def _core(arguments: Namespace, options: Options, terminal: Terminal) -> Status:
    """The text needs no solver. The program is checked too, so that exit 0 still means proved."""
    if is_certificate(arguments.file):
        raise UsageError("--core needs a program: a certificate holds derivations, and no source")
    if arguments.format or arguments.depth is not None:
        raise UsageError("--format and --depth are for derivations, and do not go with --core")
    program = api.program_of(arguments.file, options)
    roots = (
        [definition_named(program, arguments.name)]
        if arguments.name and not program.errors
        else program.own
    )
    with session(options, every_solver=False) as panel:
        report = check_program(program, options, panel, roots).report
        complain(terminal, report.diagnostics)
        if program.errors or any(definition.errors for definition in with_dependencies(roots)):
            terminal.data({"status": report.status})
            return report.status
        return _deliver(core_text(program, roots), "core", report, arguments.output, terminal)


def _proved(
    path: Path, name: str | None, options: Options, panel: Panel, recording: bool
) -> tuple[Report, Certificate | None, Checked | None]:
    if is_certificate(path):
        data = read_bytes(path, MAX_BYTES)
        report = published(replay_certificate(str(path), data, None, options, panel))
        return report, loads(data) if report.theorems else None, None
    program = api.program_of(path, options)
    roots = [definition_named(program, name)] if name and not program.errors else None
    checked = check_program(program, options, panel, roots, recording=recording)
    return checked.report, checked.certificate, checked
