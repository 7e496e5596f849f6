"""Prove a Python file's bounds, and validate each function that was translated."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from pqr_certificates.panel import Panel
from pqr_certificates.status import Status, worst

from ..checking.program import check_program
from ..language.comments import CLAIMS
from ..language.core import Definition
from ..language.diagnostics import Diagnostic
from ..results.reports import Report
from ..runtime.options import Options
from ..translation.program import PythonProgram
from .functions import METRICS, Call, CannotImport, Validated, Validation


@dataclass
class Findings:
    report: Report
    functions: list[Validated] = field(default_factory=list)
    errors: list[Diagnostic] = field(default_factory=list)  # those of no one function

    @property
    def diagnostics(self) -> list[Diagnostic]:
        own = [diagnostic for each in self.functions for diagnostic in each.diagnostics]
        return [*self.report.diagnostics, *self.errors, *own]

    @property
    def status(self) -> Status:
        is_empty = not any(each.compared for each in self.functions)
        statuses = [self.report.status, *[diagnostic.status for diagnostic in self.diagnostics]]
        return worst(*statuses, Status.NOT_PROVED if is_empty else Status.PROVED)


def validate_program(
    program: PythonProgram,
    options: Options,
    panel: Panel,
    call: Call,
    roots: Sequence[Definition] | None = None,
) -> Findings:
    also = METRICS if options.metrics else ()
    findings = Findings(check_program(program, options, panel, roots, also).report)
    chosen = [
        definition
        for definition in (program.own if roots is None else roots)
        if definition.name in program.functions
        and not (definition.errors or definition.key.startswith(CLAIMS))
    ]
    try:
        for done, definition in enumerate(chosen):
            options.progress("comparing", done, len(chosen))
            translated, theorems = program.functions[definition.name], findings.report.theorems
            validation = Validation(program.source, definition, translated, theorems, call)
            findings.functions.append(validation.run())
    except CannotImport as error:
        findings.errors.append(error.diagnostic)
    return findings
