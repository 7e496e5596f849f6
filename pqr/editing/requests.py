"""The editor's questions. Names need only the tokens; types, costs and edits come from the checker."""

import asyncio
import re
from contextlib import suppress

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from ..language.source import Span
from .completion import completions
from .documents import Document, Documents
from .meanwhile import Meanwhile
from .messages import Action, Describe, Description, Propose
from .navigation import definition_at
from .outline import Entry, Outline, Sort, is_the_prelude
from .positions import Position, offset_at, place_of
from .publishing import lsp_diagnostic, lsp_position, lsp_range, uri_of
from .snapshots import Overlay

# How long a request waits for a check. An editor that we can tell of new hints need not wait long.
_BRIEFLY, _A_WHILE, _LONG = 1.0, 3.0, 8.0

_MOST_DEFINITIONS = 8
_MARKUP = re.compile(r"```pq\n|\n```|`|\*\*(?=not proved)|(?<=not proved)\*\*")

_QUICK_FIX, _REWRITE = types.CodeActionKind.QuickFix, types.CodeActionKind.RefactorRewrite
_SYMBOLS = {
    Sort.DEFINITION: types.SymbolKind.Function,
    Sort.GATE: types.SymbolKind.Constructor,
    Sort.METRIC: types.SymbolKind.Constant,
}


def refreshes_hints(server: LanguageServer) -> bool:
    workspace = server.client_capabilities.workspace
    return bool(workspace and workspace.inlay_hint and workspace.inlay_hint.refresh_support)


def _position(position: types.Position) -> Position:
    return Position(position.line, position.character)


def _range(span: Span) -> types.Range:
    return lsp_range(place_of(span))


def answer_requests(server: LanguageServer, documents: Documents) -> None:
    answers = _Answers(server, documents)

    @server.feature(types.TEXT_DOCUMENT_HOVER)
    async def hover(params: types.HoverParams) -> types.Hover | None:
        return await answers.hover(params)

    @server.feature(types.TEXT_DOCUMENT_INLAY_HINT)
    async def hints(params: types.InlayHintParams) -> list[types.InlayHint]:
        return await answers.hints(params)

    @server.feature(
        types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions([_QUICK_FIX, _REWRITE])
    )
    async def actions(params: types.CodeActionParams) -> list[types.CodeAction] | None:
        return await answers.actions(params)

    @server.feature(types.TEXT_DOCUMENT_DEFINITION)
    def definition(params: types.DefinitionParams) -> types.Location | None:
        return answers.definition(params)

    @server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    def symbols(params: types.DocumentSymbolParams) -> object:
        return answers.symbols(params)

    @server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(["&", "@"]))
    def completion(params: types.CompletionParams) -> list[types.CompletionItem] | None:
        return answers.completion(params)


class _Answers:
    def __init__(self, server: LanguageServer, documents: Documents) -> None:
        self.server, self.documents, self.meanwhile = server, documents, Meanwhile()

    def _program(self, named: types.TextDocumentIdentifier) -> tuple[Document, Outline] | None:
        """None unless it is open, and in our language."""
        document = self.documents.open.get(named.uri)
        outline = document and document.outline()
        return (document, outline) if document and outline else None

    def _files(self, document: Document) -> Overlay:
        return Overlay(self.documents.snapshot(document).buffers)

    def definition(self, params: types.DefinitionParams) -> types.Location | None:
        if not (program := self._program(params.text_document)):
            return None
        document, outline = program
        offset = offset_at(outline.source, _position(params.position))
        if not (span := definition_at(outline, offset, self._files(document))):
            return None
        uri = uri_of(place_of(span).path, document, self.documents.open.values())
        return types.Location(uri, _range(span))

    def completion(self, params: types.CompletionParams) -> list[types.CompletionItem] | None:
        if not (program := self._program(params.text_document)):
            return None
        document, outline = program
        offset = offset_at(outline.source, _position(params.position))
        return completions(outline, offset, self._files(document))

    def symbols(
        self, params: types.DocumentSymbolParams
    ) -> list[types.DocumentSymbol] | list[types.SymbolInformation] | None:
        if not (program := self._program(params.text_document)):
            return None
        entries = [each for each in program[1].entries if each.sort in _SYMBOLS]
        abilities = self.server.client_capabilities.text_document
        symbols = abilities and abilities.document_symbol
        if symbols and symbols.hierarchical_document_symbol_support:
            return [
                types.DocumentSymbol(
                    e.name, _SYMBOLS[e.sort], _range(e.span), _range(e.name_span), _detail(e)
                )
                for e in entries
            ]
        uri = params.text_document.uri
        return [
            types.SymbolInformation(types.Location(uri, _range(e.span)), e.name, _SYMBOLS[e.sort])
            for e in entries
        ]

    async def hover(self, params: types.HoverParams) -> types.Hover | None:
        program = self._program(params.text_document)
        if not program or is_the_prelude(program[0].path):
            return None
        document, text = program[0], program[0].text
        found = await self._description(document, _position(params.position))
        if not found or document.text is not text:
            return None
        abilities = self.server.client_capabilities.text_document
        formats = (abilities and abilities.hover and abilities.hover.content_format) or ()
        contents = types.MarkupContent(types.MarkupKind.Markdown, found.markdown)
        if types.MarkupKind.Markdown not in formats:
            plain = _MARKUP.sub("", found.markdown)
            contents = types.MarkupContent(types.MarkupKind.PlainText, plain)
        return types.Hover(contents, lsp_range(found.place))

    async def _description(self, document: Document, position: Position) -> Description | None:
        documents = self.documents
        if await documents.current_findings(document, _BRIEFLY):
            with suppress(TimeoutError):
                async with asyncio.timeout(_A_WHILE):
                    question = Describe(documents.snapshot(document), position)
                    found: Description | None = await documents.answer(document, question)
                    return found
        return await self.meanwhile.description(Describe(documents.snapshot(document), position))

    async def hints(self, params: types.InlayHintParams) -> list[types.InlayHint]:
        if not (document := self.documents.open.get(params.text_document.uri)):
            return []
        seconds = _BRIEFLY if refreshes_hints(self.server) else _LONG
        findings = await self.documents.current_findings(document, seconds)
        first, last = _position(params.range.start), _position(params.range.end)
        found = [h for h in findings.hints if first <= h.position <= last] if findings else []
        document.shows_hints |= bool(found)
        kind = types.InlayHintKind.Type
        return [
            types.InlayHint(lsp_position(each.position), each.label, kind, tooltip=each.tooltip)
            for each in found
        ]

    async def actions(self, params: types.CodeActionParams) -> list[types.CodeAction] | None:
        program = self._program(params.text_document)
        if not program or is_the_prelude(program[0].path):
            return None
        document, outline = program
        offsets = _definitions_in_question(outline, params)
        if not offsets or not await self.documents.current_findings(document, _A_WHILE):
            return []
        snapshot, found = self.documents.snapshot(document), list[Action]()
        for offset in offsets:
            found += await self.documents.answer(document, Propose(snapshot, offset)) or []
            if document.serial != snapshot.serial:
                return []
        wanted = tuple(params.context.only or [""])
        actions = [self._action(document, each) for each in found]
        return [each for each in actions if each.kind and each.kind.startswith(wanted)]

    def _action(self, document: Document, action: Action) -> types.CodeAction:
        """With the text's version where the editor takes one, so that it refuses a stale edit."""
        edits = [types.TextEdit(lsp_range(action.place), action.text)]
        workspace = self.server.client_capabilities.workspace
        edit = types.WorkspaceEdit(changes={document.uri: edits})
        if workspace and workspace.workspace_edit and workspace.workspace_edit.document_changes:
            named = types.OptionalVersionedTextDocumentIdentifier(document.uri, document.version)
            edit = types.WorkspaceEdit(document_changes=[types.TextDocumentEdit(named, edits)])
        mended = [lsp_diagnostic(p, document, self.documents.open.values()) for p in action.mends]
        kind = _QUICK_FIX if mended else _REWRITE
        return types.CodeAction(action.title, kind, mended or None, bool(mended), edit=edit)


def _detail(entry: Entry) -> str | None:
    return entry.heading.replace("::", "=", 1).partition("= ")[2] or None


def _definitions_in_question(outline: Outline, params: types.CodeActionParams) -> list[int]:
    """Where the equations start of those that the range touches. Each costs a check, so few."""
    start, end = [
        offset_at(outline.source, _position(p)) for p in (params.range.start, params.range.end)
    ]
    touched = [
        each.tokens[0].start
        for each in outline.entries
        if each.sort is Sort.DEFINITION and each.tokens
        if each.span.start <= end and start <= each.span.end
    ]
    return touched[:_MOST_DEFINITIONS]
