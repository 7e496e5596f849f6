"""Which problems each file shows. Several documents may find the same one in a file they import."""

from collections.abc import Collection, Iterator
from pathlib import Path

from lsprotocol import types

from .documents import Document
from .messages import Problem
from .positions import Place, Position


def lsp_position(position: Position) -> types.Position:
    return types.Position(*position)


def lsp_range(place: Place) -> types.Range:
    return types.Range(lsp_position(place.start), lsp_position(place.end))


def uri_of(path: Path | None, seen_from: Document, documents: Collection[Document]) -> str:
    """An open file keeps the spelling that the editor gave it."""
    owners = [each for each in (seen_from, *documents) if each.real_path == path]
    return owners[0].uri if owners or path is None else path.as_uri()


class Publisher:
    def __init__(self) -> None:
        self._shown: dict[str, list[types.Diagnostic]] = {}

    def updates(
        self, documents: Collection[Document], checked: Document | None
    ) -> Iterator[types.PublishDiagnosticsParams]:
        """For each file whose problems have changed, and last for the one that was `checked`."""
        found: dict[str, dict[tuple[Place, str], types.Diagnostic]] = {}
        for document in documents:
            for problem in document.findings.problems if document.is_current.is_set() else ():
                uri = uri_of(problem.place.path, document, documents)
                key = problem.place, problem.message.partition("\n")[0]
                if uri == document.uri or key not in found.get(uri, ()):  # its own comes first
                    diagnostic = lsp_diagnostic(problem, document, documents)
                    found.setdefault(uri, {})[key] = diagnostic
        waiting = {each.uri for each in documents if not each.is_current.is_set()}
        versions = {each.uri: each.version for each in documents}
        own = [checked.uri] if checked else []
        for uri in [*sorted((found.keys() | self._shown.keys()) - waiting - {*own}), *own]:
            diagnostics = [*found.get(uri, {}).values()]
            if diagnostics != self._shown.pop(uri, []) or uri in own:
                yield types.PublishDiagnosticsParams(uri, diagnostics, versions.get(uri))
            if diagnostics:
                self._shown[uri] = diagnostics


def lsp_diagnostic(
    problem: Problem, finder: Document, documents: Collection[Document]
) -> types.Diagnostic:
    related = [
        types.DiagnosticRelatedInformation(
            types.Location(uri_of(place.path, finder, documents), lsp_range(place)), label
        )
        for place, label in problem.related
    ]
    severities, sizes = types.DiagnosticSeverity, problem.counterexample
    return types.Diagnostic(
        lsp_range(problem.place),
        problem.message,
        severity=severities.Error if problem.is_error else severities.Warning,
        code=problem.code,
        source="pqr",
        related_information=related or None,
        data=None if sizes is None else {"counterexample": dict(sizes)},
    )
