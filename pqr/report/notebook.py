"""Results as HTML, for a notebook."""

from collections.abc import Sequence
from html import escape
from typing import TYPE_CHECKING

from ..results import Report
from .tables import fit_notes, fit_rows, fit_title, run_rows, run_title
from .text import VERDICTS, diagnostic_text, verdict_text

if TYPE_CHECKING:
    from ..budgets.fitting import Fit
    from ..running import Run


def html_table(caption: str, rows: Sequence[Sequence[object]]) -> str:
    def row(tag: str, cells: Sequence[object]) -> str:
        opened = f'<{tag} style="text-align:left">'
        return f"<tr>{''.join(f'{opened}{escape(str(cell))}</{tag}>' for cell in cells)}</tr>"

    body = row("th", rows[0]) + "".join(row("td", cells) for cells in rows[1:])
    return f"<table><caption>{escape(caption)}</caption>{body}</table>"


def _verbatim(texts: Sequence[str | None]) -> str:
    return "".join(f"<pre>{escape(text)}</pre>" for text in texts if text)


def report_html(report: Report) -> str:
    rows = [
        [t.name, t.metric, t.bound, ", assuming ".join([VERDICTS[t.status], *t.assumptions])]
        for t in report.theorems
    ]
    table = html_table(verdict_text(report), [["definition", "metric", "bound", "verdict"], *rows])
    return table + _verbatim([*map(diagnostic_text, report.diagnostics), *report.notes])


def run_html(run: "Run") -> str:
    diagnostics = map(diagnostic_text, [*run.report.diagnostics, *run.diagnostics])
    return html_table(run_title(run), run_rows(run)) + _verbatim([run.drawing(), *diagnostics])


def fit_html(fit: "Fit") -> str:
    diagnostics = map(diagnostic_text, fit.report.diagnostics)
    return html_table(fit_title(fit), fit_rows(fit)) + _verbatim([*fit_notes(fit), *diagnostics])
