"""Diagnostics and reports for a terminal."""

import unicodedata
from itertools import groupby

from pqr_certificates.printing import Printer
from pqr_kernel.theorems import stages
from pqr_kernel.types import Forall

from ..errors import Status
from ..results import Report, Theorem
from ..syntax.diagnostics import Diagnostic
from ..syntax.source import Span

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
    return {Status.PROVED: "warning", Status.NOT_PROVED: "not proved"}.get(
        diagnostic.status, "error"
    )


def painted(text: str, style: str, colour: bool) -> str:
    return f"\x1b[{_COLOURS[style]}m{text}\x1b[0m" if colour else text


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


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
        text, start, length = _excerpt(span)
        if diagnostic.span and span.source is not diagnostic.span.source:
            label += f" ({span})"
        if shown != (span.source, number, text):
            lines.append(f"{painted(f' {number:>{margin}} |', 'margin', colour)} {text}".rstrip())
        shown = span.source, number, text
        underline = painted(
            f"{mark * length} {label}".rstrip(), kind if mark == "^" else "margin", colour
        )
        lines.append(
            f"{painted(' ' * (margin + 2) + '|', 'margin', colour)} {' ' * start}{underline}"
        )
    lines += [f"{' ' * margin}  = note: {note}" for note in diagnostic.notes]
    if diagnostic.metric and diagnostic.metric not in diagnostic.message:
        lines.append(f"{' ' * margin}  = note: under the metric {diagnostic.metric}")
    if diagnostic.help and not (
        diagnostic.code == "assumption" and diagnostic.status is Status.PROVED
    ):
        lines.append(f"{' ' * margin}  = help: {diagnostic.help}")
    return "\n".join(lines)


def _excerpt(span: Span) -> tuple[str, int, int]:
    """The span's first line, cut to fit, and the cells of a terminal before and under the span."""
    number, column = span.source.position(span.start)
    line, start = span.source.line(number), column - 1
    if len(line) > _LONGEST_LINE:
        cut = max(0, start - _LONGEST_LINE // 3)
        rest = "..." * (cut + _LONGEST_LINE < len(line))
        line, start = (
            "..." * bool(cut) + line[cut : cut + _LONGEST_LINE] + rest,
            start - cut + 3 * bool(cut),
        )
    pieces = (
        line[:start],
        line[start : start + span.end - span.start],
        line[start + span.end - span.start :],
    )
    before, within, after = (
        "".join("    " if c == "\t" else c if c.isprintable() else " " for c in p) for p in pieces
    )
    return before + within + after, _cells(before), max(1, _cells(within.rstrip()))


def _cells(text: str) -> int:
    return sum(
        2 if unicodedata.east_asian_width(c) in "WF" else not unicodedata.combining(c) for c in text
    )


def _says_more(theorem: Theorem) -> bool:
    """Does the type under the metric tell anything that its shape and its bound do not?"""
    derivation = theorem.derivation
    scope, call, result = stages(derivation.scope, derivation.type)
    if any(isinstance(stage.type, Forall) and stage.type.implicit for stage in call):
        return True
    parts = [result, *[stage.argument for stage in call]]
    return any(Printer(scope).type(p) != Printer(scope, effects=False).type(p) for p in parts)


def theorems_text(
    theorems: list[Theorem], colour: bool = False, in_full: bool = False
) -> list[str]:
    """Each definition with its bounds. `in_full` adds each statement and what it rests on."""
    lines = []
    for name, group in groupby(theorems, key=lambda theorem: theorem.name):
        own = list(group)
        shape = Printer(own[0].derivation.scope, effects=False).type(
            own[0].derivation.type.fields[1]
        )
        lines.append(f"{painted(name, 'bold', colour)} :: {shape}")
        for theorem in own:
            holds = (
                theorem.status is Status.PROVED
                or theorem.status is Status.NOT_PROVED
                and theorem.assumptions
            )
            remarks = (
                [f"assuming {', '.join(theorem.assumptions)}"]
                if theorem.assumptions and holds
                else []
            )
            remarks += (
                [] if theorem.status is Status.PROVED else [painted("NOT PROVED", "error", colour)]
            )
            figure = (
                "well typed" if theorem.metric == "none" else f"{theorem.metric}: {theorem.bound}"
            )
            lines.append(f"  {figure}" + "".join(f"  ({remark})" for remark in remarks))
            if theorem.metric != "none" and (in_full or _says_more(theorem)):
                lines.append(f"    type: {theorem.type}")
            if in_full:
                lines.append(f"    extensions: {', '.join(theorem.extensions) or 'none'}")
    return lines


def verdict_text(report: Report, colour: bool = False) -> str:
    style = (
        "good" if report.proved else "not proved" if report.status is Status.NOT_PROVED else "error"
    )
    verdict = painted(VERDICTS[report.status], style, colour)
    assumed = {place for theorem in report.theorems for place in theorem.assumptions}
    if not report.proved:
        return f"{report.file}: {verdict}"
    verdict += f" under {counted(len(assumed), 'assumption')}" if assumed else ""
    sizes = counted(len(report.theorems), "theorem"), counted(report.obligations, "obligation")
    return f"{report.file}: {verdict} ({', '.join(sizes)})"


def report_text(report: Report) -> str:
    lines = [*theorems_text(report.theorems), *map(diagnostic_text, report.diagnostics)]
    return "\n".join([*lines, *[f"note: {note}" for note in report.notes], verdict_text(report)])
