"""Diagnostics as an editor shows them."""

from collections.abc import Iterator
from pathlib import Path

from pqr_certificates.status import Status

from ..checking.program import Checked
from ..language.annotations import claimed_metrics
from ..language.diagnostics import Diagnostic
from ..language.source import Files, Source, Span
from .messages import Problem
from .outline import Outline, Sort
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


def unchecked(path: Path | None, reason: str) -> Problem:
    start = place_of(Span(Source("", "", path), 0, 0))
    return Problem(start, True, "unusable", f"could not be checked: {reason}")


def unchecked_claims(checked: Checked) -> Iterator[Diagnostic]:
    """Under `--metric`, a claim about another metric would look as if it held."""
    places: dict[Span, dict[str, None]] = {}
    for bounds in [each for definition in checked.program.own for each in definition.bounds]:
        for metric in claimed_metrics(bounds, checked.certificate.bare):
            if metric not in checked.attempts or metric == "none":
                places.setdefault(bounds.span, {})[metric or "a bare bound"] = None
    for span, metrics in places.items():
        message = f"unchecked, since the server's --metric leaves it out: {', '.join(metrics)}"
        yield Diagnostic("unchecked", message, span, status=Status.PROVED)


def problems_in(source: Source, diagnostics: list[Diagnostic], files: Files) -> list[Problem]:
    """What is wrong in another file stands there, and the import that leads to it says so."""
    problems = [problem_of(each, source) for each in diagnostics]
    elsewhere: dict[Path, list[Problem]] = {}
    for problem, diagnostic in zip(problems, diagnostics, strict=True):
        path = problem.place.path
        is_ours = diagnostic.span is None or diagnostic.span.source is source
        if path and not is_ours and diagnostic.status is not Status.PROVED:
            elsewhere.setdefault(path, []).append(problem)
    for path, found in elsewhere.items():
        first = found[0].message.partition("\n")[0]
        more = f" (and {len(found) - 1} more)" if found[1:] else ""
        related = tuple([(each.place, each.message.partition("\n")[0]) for each in found])
        is_error = any(each.is_error for each in found)
        place = place_of(_import_of(path, source, files))
        message = f"in {path.name}: {first}{more}"
        problems.append(Problem(place, is_error, "in-an-import", message, related))
    return problems


def _import_of(path: Path, source: Source, files: Files) -> Span:
    """The first import that reaches this file."""
    outline, seen = Outline(source), set[Path]()

    def reaches(importer: Outline, module: str) -> bool:
        imported = importer.imported(module, files)
        if not (imported and imported.path) or imported.path.resolve() in seen:
            return False
        seen.add(imported.path.resolve())
        inner = Outline(imported)
        modules = [each.name for each in inner.entries if each.sort is Sort.IMPORT]
        return path in seen or any(reaches(inner, each) for each in modules)

    imports = [each for each in outline.entries if each.sort is Sort.IMPORT]
    found = (each.name_span for each in imports if reaches(outline, each.name))
    return next(found, Span(source, 0, 0))
