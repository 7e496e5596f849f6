"""`translate`."""

from argparse import Namespace

from pqr_certificates.status import Status, UsageError, worst

from .. import api
from ..cli.arguments import options_of
from ..cli.printing import complain
from ..cli.terminal import Terminal
from ..language.source import is_python
from ..output.files import refuse_to_overwrite, write_atomically
from ..report.data import diagnostic_data
from ..report.outcome import Outcome
from ..report.text import notes_text
from ..runtime.options import Options
from ..translation.loading import in_its_terms
from ..translation.program import PythonProgram


def translate(arguments: Namespace, terminal: Terminal) -> Status:
    """Nothing is proved: exit 0 says only that each function was translated."""
    path, output = arguments.file, arguments.output
    if output:
        refuse_to_overwrite(output, path)
    program = (
        api.program_of(path, Options(**options_of(arguments))) if is_python(path.name) else None
    )
    if not isinstance(program, PythonProgram):
        raise UsageError(f"{path}: `translate` takes a Python file, whose name ends in .py")
    errors = [
        *program.errors,
        *[error for definition in program.own for error in definition.errors],
    ]
    status = worst(Status.PROVED, *[error.status for error in errors])
    outcome = in_its_terms(program, Outcome(str(path), status, diagnostics=errors))
    if output and program.text:
        write_atomically(output, program.text)
    terminal.say(*[f"wrote {output}" if output else program.text.rstrip("\n")] * bool(program.text))
    complain(terminal, outcome.diagnostics)
    terminal.complain(*notes_text(outcome.notes))
    diagnostics = [diagnostic_data(each) for each in outcome.diagnostics]
    terminal.data(
        {
            "status": outcome.status,
            "text": program.text,
            "diagnostics": diagnostics,
            "notes": outcome.notes,
        }
    )
    return outcome.status
