"""Diagnostics and reports as JSON. docs/commands.md lists the keys, which never change meaning."""

from itertools import groupby
from typing import Any

from ..language.diagnostics import Diagnostic
from ..language.source import Span
from .outcome import Outcome, Statement
from .text import VERDICTS, severity


def span_data(span: Span) -> dict[str, Any]:
    line, column = span.source.position(span.start)
    end_line, end_column = span.source.position(span.end)
    return {
        "file": span.source.name,
        "line": line,
        "column": column,
        "end_line": end_line,
        "end_column": end_column,
    }


def diagnostic_data(diagnostic: Diagnostic) -> dict[str, Any]:
    return {
        "severity": severity(diagnostic),
        "code": diagnostic.code,
        "message": diagnostic.message,
        "place": str(diagnostic.span or diagnostic.place) or None,
        "span": diagnostic.span and span_data(diagnostic.span),
        "label": diagnostic.label or None,
        "related": [
            {"span": span_data(span), "label": label} for span, label in diagnostic.related
        ],
        "notes": diagnostic.notes,
        "help": diagnostic.help or None,
        "definition": diagnostic.definition,
        "metric": diagnostic.metric,
        "counterexample": diagnostic.counterexample,
    }


def _theorem_data(theorem: Statement) -> dict[str, Any]:
    stated = {"verdict": VERDICTS[theorem.status], "bound": str(theorem.bound)}
    others = ("type", "assumptions", "extensions", "uncounted")
    return stated | {key: getattr(theorem, key) for key in others}


def report_data(report: Outcome) -> dict[str, Any]:
    definitions: list[dict[str, Any]] = [
        {"name": name, "theorems": {theorem.metric: _theorem_data(theorem) for theorem in theorems}}
        for name, theorems in groupby(report.theorems, key=lambda theorem: theorem.name)
    ]
    for definition in definitions:
        if heading := report.headings.get(definition["name"]):
            definition["title"] = heading.title
    return {
        "file": report.file,
        "status": int(report.status),
        "verdict": VERDICTS[report.status],
        "definitions": definitions,
        "diagnostics": [diagnostic_data(diagnostic) for diagnostic in report.diagnostics],
        "notes": report.notes,
        "obligations": report.obligations,
    }
