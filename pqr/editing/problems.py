"""Diagnostics as an editor shows them."""

from pqr_certificates.status import Status

from ..language.diagnostics import Diagnostic
from ..language.source import Source, Span
from .messages import Problem
from .positions import place_of


def _message(diagnostic: Diagnostic) -> str:
    """The lines of `pqr check`, without its excerpt."""
    kind = "not proved: " if diagnostic.status is Status.NOT_PROVED else ""
    label = f" ({diagnostic.label})" if diagnostic.label else ""
    lines = [kind + diagnostic.message + label, *[f"note: {note}" for note in diagnostic.notes]]
    if diagnostic.metric and diagnostic.metric not in diagnostic.message:
        lines.append(f"note: under the metric {diagnostic.metric}")
    is_allowed = diagnostic.code == "assumption" and diagnostic.status is Status.PROVED
    if diagnostic.help and not is_allowed:
        lines.append(f"help: {diagnostic.help}")
    return "\n".join(lines)


def problem_of(diagnostic: Diagnostic, source: Source) -> Problem:
    """One that has no place stands at the start of `source`."""
    sizes = diagnostic.counterexample
    return Problem(
        place_of(diagnostic.span or Span(source, 0, 0)),
        diagnostic.status not in (Status.PROVED, Status.NOT_PROVED),
        diagnostic.code,
        _message(diagnostic),
        tuple([(place_of(span), label) for span, label in diagnostic.related]),
        None if sizes is None else tuple(sizes.items()),
    )
