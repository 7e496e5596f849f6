"""What several commands share."""

from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from ..language.diagnostics import Diagnostic
from ..report.outcome import Outcome
from ..report.text import diagnostic_text, notes_text, theorems_text, verdict_text
from .terminal import Terminal

_OPTIONS = ("metrics", "solvers", "quorum", "timeout", "jobs", "allow_assumptions")


def options_of(arguments: Namespace, terminal: Terminal | None = None) -> dict[str, Any]:
    given = {name: getattr(arguments, name, None) for name in _OPTIONS}
    given = {name: value for name, value in given.items() if value is not None}
    return given | {"progress": terminal.progress} if terminal else given


def complain(terminal: Terminal, diagnostics: Iterable[Diagnostic]) -> None:
    terminal.complain(*[diagnostic_text(d, terminal.error_colour) + "\n" for d in diagnostics])


def tell(terminal: Terminal, report: Outcome, in_full: bool = False) -> None:
    if not terminal.as_json:
        terminal.say(*theorems_text(report, terminal.colour, in_full))
        complain(terminal, report.diagnostics)
        terminal.say(*notes_text(report.notes), verdict_text(report, terminal.colour))
