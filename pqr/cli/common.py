"""What several commands share."""

import math
import re
from argparse import Namespace
from collections.abc import Iterable, Sequence
from typing import Any

from ..errors import UsageError
from ..report.text import diagnostic_text, theorems_text, verdict_text
from ..results import Report
from ..syntax.diagnostics import Diagnostic
from .terminal import Terminal

_OPTIONS = ("metrics", "solvers", "quorum", "timeout", "jobs", "allow_assumptions")


def options_of(arguments: Namespace, terminal: Terminal | None = None) -> dict[str, Any]:
    given = {
        name: value for name in _OPTIONS if (value := getattr(arguments, name, None)) is not None
    }
    return given | {"progress": terminal.progress} if terminal else given


def extent_of(arguments: Namespace, default: int) -> tuple[int | None, float]:
    """How many cases a campaign tries, if that is limited, and for how many seconds at most."""
    count, seconds = arguments.count, arguments.seconds
    if count is not None and count < 1:
        raise UsageError("the count must be at least 1")
    if seconds is not None and not 0 < seconds < math.inf:
        raise UsageError("the seconds must be a number above 0")
    return (default if seconds is None and count is None else count), seconds or math.inf


def assignments(words: Sequence[str], what: str, example: str) -> dict[str, int]:
    """`name=number`, for sizes and for budgets."""
    found: dict[str, int] = {}
    for word in words:
        name, has_value, value = word.rpartition("=")
        if not has_value or not name:
            raise UsageError(f"`{word}` does not give a number to {what}, as {example} does")
        if not re.fullmatch(r"[0-9]+(_[0-9]+)*", value) or len(value) > 1000:
            raise UsageError(f"`{name}` must be a whole number from 0 up, not `{value[:40]}`")
        if name in found:
            raise UsageError(f"`{name}` is given twice")
        found[name] = int(value)
    return found


def complain(terminal: Terminal, diagnostics: Iterable[Diagnostic]) -> None:
    terminal.complain(*[diagnostic_text(d, terminal.error_colour) + "\n" for d in diagnostics])


def tell(terminal: Terminal, report: Report, in_full: bool = False) -> None:
    if not terminal.as_json:
        terminal.say(*theorems_text(report.theorems, terminal.colour, in_full))
        complain(terminal, report.diagnostics)
        terminal.say(
            *[f"note: {note}" for note in report.notes], verdict_text(report, terminal.colour)
        )
