"""How commands print an outcome."""

from collections.abc import Iterable

from ..language.diagnostics import Diagnostic
from ..report.outcome import Outcome
from ..report.text import diagnostic_text, notes_text, theorems_text, verdict_text
from .terminal import Terminal


def complain(terminal: Terminal, diagnostics: Iterable[Diagnostic]) -> None:
    terminal.complain(*[diagnostic_text(d, terminal.error_colour) + "\n" for d in diagnostics])


def tell(terminal: Terminal, report: Outcome, in_full: bool = False) -> None:
    if not terminal.as_json:
        terminal.say(*theorems_text(report, terminal.colour, in_full))
        complain(terminal, report.diagnostics)
        terminal.say(*notes_text(report.notes), verdict_text(report, terminal.colour))
