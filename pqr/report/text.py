"""Diagnostics and reports for a terminal."""

from collections.abc import Iterable
from itertools import groupby
from unicodedata import combining, east_asian_width

from pqr_certificates.printing import Printer
from pqr_certificates.status import Status
from pqr_kernel.theorems import stages
from pqr_kernel.types import Forall

from ..language.diagnostics import Diagnostic
from ..language.shapes import parts_of
from ..language.source import Span
from .outcome import Outcome, Statement

_LONGEST_LINE = 140
_COLOURS = {
    "error": "1;31",
    "not proved": "1;33",
    "warning": "1;33",
    "good": "1;32",
    "bold": "1",
    "margin": "34",
}

VERDICTS = {
    Status.PROVED: "proved",
    Status.REJECTED: "rejected",
    Status.UNUSABLE: "could not be checked",
    Status.NOT_PROVED: "not proved",
    Status.CONTRADICTION: "contradiction",
}


def severity(diagnostic: Diagnostic) -> str:
    milder = {Status.PROVED: "warning", Status.NOT_PROVED: "not proved"}
    return milder.get(diagnostic.status, "error")


def painted(text: str, style: str, colour: bool) -> str:
    return f"\x1b[{_COLOURS[style]}m{text}\x1b[0m" if colour else text


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def diagnostic_text(diagnostic: Diagnostic, colour: bool = False) -> str:
    kind, where = severity(diagnostic), diagnostic.span or diagnostic.place
    head = f"{painted(kind + ':', kind, colour)} {painted(diagnostic.message, 'bold', colour)}"
    lines = [f"{where}: {head}" if where else head]
    marks = [(span, "-", label) for span, label in diagnostic.related]
    marks += [(diagnostic.span, "^", diagnostic.label)] if diagnostic.span else []
    marks.sort(key=lambda mark: (mark[0].source.name, mark[0].start))
    numbers = [span.source.position(span.start)[0] for span, _, _ in marks]
    margin, shown = len(str(max(numbers, default=0))), None
    for (span, mark, label), number in zip(marks, numbers, strict=True):
        text, start, length = excerpt(span)
        if diagnostic.span and span.source is not diagnostic.span.source:
            label += f" ({span})"
        if shown != (span.source, number, text):
            lines.append(f"{painted(f' {number:>{margin}} |', 'margin', colour)} {text}".rstrip())
        shown = span.source, number, text
        edge = painted(" " * (margin + 2) + "|", "margin", colour)
        underline, style = f"{mark * length} {label}".rstrip(), kind if mark == "^" else "margin"
        lines.append(f"{edge} {' ' * start}{painted(underline, style, colour)}")
    remarks = [f"note: {note}" for note in diagnostic.notes]
    if diagnostic.metric and diagnostic.metric not in diagnostic.message:
        remarks.append(f"note: under the metric {diagnostic.metric}")
    is_allowed = diagnostic.code == "assumption" and diagnostic.status is Status.PROVED
    if diagnostic.help and not is_allowed:
        remarks.append(f"help: {diagnostic.help}")
    lines += [f"{' ' * margin}  = {remark}" for remark in remarks]
    return "\n".join(lines)


def excerpt(span: Span) -> tuple[str, int, int]:
    """The span's first line, cut to fit, and the cells of a terminal before and under the span."""
    number, column = span.source.position(span.start)
    line, start = span.source.line(number), column - 1
    cut = max(0, start - _LONGEST_LINE // 3) if len(line) > _LONGEST_LINE else 0
    opening, closing = "..." if cut else "", "..." if cut + _LONGEST_LINE < len(line) else ""
    line, start = opening + line[cut : cut + _LONGEST_LINE] + closing, start - cut + len(opening)
    end = start + span.end - span.start
    before, within = _printable(line[:start]), _printable(line[start:end])
    return _printable(line), _cells(before), max(1, _cells(within.rstrip()))


def _printable(text: str) -> str:
    return "".join("    " if c == "\t" else c if c.isprintable() else " " for c in text)


def _cells(text: str) -> int:
    return sum(2 if east_asian_width(c) in "WF" else 0 if combining(c) else 1 for c in text)


def _says_more(theorem: Statement) -> bool:
    """Does the type under the metric tell anything that its shape and its bound do not?"""
    derivation = theorem.derivation
    scope, call, result = stages(derivation.scope, derivation.type)
    if any(isinstance(stage.type, Forall) and stage.type.implicit for stage in call):
        return True
    parts = [result, *[stage.argument for stage in call]]
    return any(Printer(scope).type(p) != Printer(scope, effects=False).type(p) for p in parts)


def theorems_text(report: Outcome, colour: bool = False, in_full: bool = False) -> list[str]:
    """Each definition with its bounds. `in_full` adds each statement and what it rests on."""
    lines = []
    for name, group in groupby(report.theorems, key=lambda theorem: theorem.name):
        own = list(group)
        (unlifted,) = parts_of(own[0].derivation.type)
        shape = Printer(own[0].derivation.scope, effects=False).type(unlifted)
        heading = report.headings.get(name)
        lines.append(
            painted(heading.title, "bold", colour)
            if heading
            else f"{painted(name, 'bold', colour)} :: {shape}"
        )
        for theorem in own:
            counts = theorem.metric != "none"
            line = f"  {theorem.metric}: {theorem.bound}" if counts else "  well typed"
            if theorem.assumptions and theorem.status in (Status.PROVED, Status.NOT_PROVED):
                line += f"  (assuming {', '.join(theorem.assumptions)})"
            if theorem.status is not Status.PROVED:
                line += f"  ({painted('NOT PROVED', 'error', colour)})"
            lines.append(line)
            if counts and not heading and (in_full or _says_more(theorem)):
                lines.append(f"    type: {theorem.type}")
            if in_full:
                lines.append(f"    extensions: {', '.join(theorem.extensions) or 'none'}")
    return lines


def verdict_text(report: Outcome, colour: bool = False) -> str:
    if not report.proved:
        style = "not proved" if report.status is Status.NOT_PROVED else "error"
        return f"{report.file}: {painted(VERDICTS[report.status], style, colour)}"
    verdict = painted(VERDICTS[report.status], "good", colour)
    if assumed := {place for theorem in report.theorems for place in theorem.assumptions}:
        verdict += f" under {counted(len(assumed), 'assumption')}"
    sizes = counted(len(report.theorems), "theorem"), counted(report.obligations, "obligation")
    return f"{report.file}: {verdict} ({', '.join(sizes)})"


def notes_text(notes: Iterable[str]) -> list[str]:
    return [f"note: {note}" for note in notes]
