"""A source as a program, in either language. The translator is loaded only for Python."""

from pqr_certificates.status import UsageError

from ..language.modules import Program, load
from ..language.source import Source, is_python
from ..report.outcome import Outcome
from ..runtime.settings import Settings


def load_program(source: Source, settings: Settings) -> Program:
    if is_python(source.name):
        from .program import load_python

        return load_python(source, settings)
    if settings.words:
        raise UsageError(
            f"{source.name}: --set and --vary are for the parameters of Python functions"
        )
    return load(source)


def in_its_terms(program: Program, outcome: Outcome) -> Outcome:
    if is_python(program.source.name):
        from .messages import presented
        from .program import PythonProgram

        if isinstance(program, PythonProgram):
            presented(program, outcome)
    return outcome
