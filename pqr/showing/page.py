"""One self-contained HTML page: each theorem's costs by line, its circuit, and its derivation."""

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from html import escape
from pathlib import Path, PurePath
from typing import Any

from pqr_certificates.panel import Panel
from pqr_certificates.schema import Certificate
from pqr_certificates.status import Status, UsageError

from ..checking.program import Checked
from ..derive.recording import Sources
from ..explaining import text
from ..explaining.breakdowns import Breakdown, Share
from ..explaining.explanations import breakdown_of
from ..report.outcome import Heading
from ..report.text import VERDICTS, diagnostic_text
from ..results.reports import Report, Theorem
from ..translation.writing import ANGLE
from .exhibit import Exhibit, Line, exhibit, with_verdicts
from .small_circuits import Small, small_circuit

_FILES = {"STYLE": "page.css", "CIRCUIT": "circuit.js", "DERIVATION": "derivation.js"}
_FILES |= {"VIEW": "view.js"}
_LONGEST_CALL = 70


def page(
    report: Report,
    stated: Sequence[Theorem],
    certificate: Certificate,
    panel: Panel,
    checked: Checked | None,
    sizes: Mapping[str, int] | None = None,
    depth: int | None = None,
) -> str:
    """`checked` has recorded its steps. Without it there is no source, as for a certificate."""
    title, sources = PurePath(report.file).name, Sources()
    for attempt in checked.attempts.values() if checked else ():
        for derived in attempt.derived.values():
            sources |= derived.sources
    shown = exhibit(title, with_verdicts(stated, certificate), certificate, panel, sources)
    circuits: dict[str, Small | str] = {}
    for theorem in stated:
        if theorem.status is Status.PROVED and theorem.name not in circuits:
            own = next((each for each in report.definitions if each.key == theorem.name), None)
            has_angles = theorem.name not in report.headings  # a translation does not follow them
            circuits[theorem.name] = small_circuit(theorem, own, sizes or {}, has_angles)
    views = []
    for theorem, (_, root) in zip(stated, shown.headings, strict=True):
        small, heading = circuits.get(theorem.name), report.headings.get(theorem.name)
        at = sizes or _drawn_sizes(theorem, small)
        breakdown = breakdown_of(checked, theorem, at) if checked else None
        view = {
            "name": theorem.name,
            "title": heading.title if heading else theorem.name,
            "metric": theorem.metric,
            "claim": f"{shown.lines[root].type} ({text.standing_text(theorem)})",
            "isProved": theorem.status is Status.PROVED,
            "root": root,
            "addsUp": theorem.bound.scope.metric.adds_up,
        }
        views.append(view | (_costs(breakdown, at, shown) if breakdown else {}))
    data = {
        "views": views,
        "circuits": {
            name: _circuit(small, report.headings.get(name)) for name, small in circuits.items()
        },
        "problems": [diagnostic_text(each) for each in report.diagnostics],
        "notes": report.notes,
        "hasSource": checked is not None,
        "isPython": bool(report.headings),
        "verdict": "" if report.proved else VERDICTS[report.status],
        "lines": [*map(_without_angles, shown.lines)] if report.headings else shown.lines,
        "obligations": shown.obligations,
        "depth": depth,
    }
    return _filled(title, data)


def _drawn_sizes(theorem: Theorem, small: Small | str | None) -> Mapping[str, int]:
    """If they are all that the bound needs."""
    with suppress(UsageError):
        if isinstance(small, Small):
            theorem.bound.at(small.sizes)
            return small.sizes
    return {}


def _without_angles(line: Line) -> Line:
    return line._replace(term=line.term.replace(f" {ANGLE}", " ..."))


def _circuit(small: Small | str, of_python: Heading | None) -> object:
    if isinstance(small, str):
        return small
    caption = "The circuit of the translation" if of_python else "The circuit"
    caption += f" at {text.sizes_text(small.sizes)}" if small.sizes else ""
    if of_python and of_python.branches_on_data:
        caption += ", with the first side of each undecided branch. Python may build another."
    return {"caption": caption, **small.diagram._asdict()}


def _costs(breakdown: Breakdown, sizes: Mapping[str, int], shown: Exhibit) -> dict[str, Any]:
    top = breakdown.total_value

    def share(each: Share, earlier: Sequence[Share]) -> dict[str, Any]:
        words = " ".join(each.text[: 4 * _LONGEST_CALL].split())
        return {
            "text": words if len(words) <= _LONGEST_CALL else f"{words[:_LONGEST_CALL]}...",
            "formula": text.formula_text(each),
            "value": text.value_text(each) if sizes else "",
            "percentage": text.percentage(breakdown, each),
            "bar": min(100, 100 * each.value // top) if top and each.value else 0,
            "isPeak": each.is_peak,
            "isInner": any(each.span.is_within(other.span) for other in earlier),
            "lastLine": each.span.source.position(each.span.end)[0],
            "steps": [*dict.fromkeys([shown.numbers[step] for step in each.steps])],
        }

    def source_line(line: text.SourceLine) -> dict[str, Any]:
        shares = [share(each, line.shares[:at]) for at, each in enumerate(line.shares)]
        return {"number": line.number, "text": line.span.text, "shares": shares}

    return {
        "claim": text.claim_text(breakdown, sizes),
        "sizes": text.sizes_text(sizes),
        "legend": text.legend(breakdown),
        "source": [*map(source_line, text.source_lines(breakdown))],
        "conclusions": [*text.conclusions(breakdown, sizes)],
        "remarks": breakdown.remarks,
    }


def _filled(title: str, data: object) -> str:
    """Whatever came from a user's file is escaped here, and the scripts keep it as text."""
    folder = Path(__file__).with_name("template")
    parts = {mark: (folder / name).read_text(encoding="utf-8") for mark, name in _FILES.items()}
    parts["TITLE"] = escape(title)
    parts["DATA"] = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    template = (folder / "page.html").read_text(encoding="utf-8")
    return re.sub(r"@([A-Z]+)@", lambda mark: parts[mark[1]], template)
