"""The protocol: its life cycle, and the editor's documents."""

import asyncio
import logging
import os
import signal
import sys
from collections.abc import Generator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams, JsonRpcInvalidRequest
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method
from pygls.protocol.json_rpc import RPCRequest

from .. import __version__
from ..cli.main import INTERRUPTED
from ..language.source import is_python
from .documents import Document, Documents
from .link import Link
from .positions import Position, edited
from .progress import Progress
from .publishing import Publisher
from .requests import answer_requests, refreshes_hints


class _BadRequest(NamedTuple):
    id: int | str


class _Protocol(LanguageServerProtocol):
    """We keep the texts. pygls would end a line at a form feed, where no editor does."""

    _server: "Server"

    def structure_message(self, data: dict[str, Any]) -> Any:
        """pygls would leave a request with bad parameters unanswered."""
        try:
            return super().structure_message(data)
        except JsonRpcException:
            if not ("id" in data and "method" in data):
                raise
            return _BadRequest(data["id"])

    def handle_message(self, message: Any) -> None:
        if isinstance(message, _BadRequest):
            self._send_response(message.id, error=JsonRpcInvalidParams().to_response_error())
        elif self._shutdown and isinstance(message, RPCRequest):
            self._send_response(message.id, error=JsonRpcInvalidRequest().to_response_error())
        else:
            super().handle_message(message)

    @lsp_method(types.INITIALIZE)
    def lsp_initialize(
        self, params: types.InitializeParams
    ) -> Generator[Any, Any, types.InitializeResult]:
        if params.capabilities.general:
            params.capabilities.general.position_encodings = None  # so it is UTF-16
        self._server.start_watching()
        return (yield from super().lsp_initialize(params))

    @lsp_method(types.TEXT_DOCUMENT_DID_OPEN)
    def lsp_text_document__did_open(self, params: types.DidOpenTextDocumentParams) -> None:
        self._server.documents.changed(_document(params.text_document))

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: types.DidChangeTextDocumentParams) -> None:
        if document := self._server.documents.open.get(params.text_document.uri):
            for change in params.content_changes:
                document.text = _after(change, document.text)
            document.version = params.text_document.version
            self._server.documents.changed(document)

    @lsp_method(types.TEXT_DOCUMENT_DID_CLOSE)
    def lsp_text_document__did_close(self, params: types.DidCloseTextDocumentParams) -> None:
        if document := self._server.documents.open.get(params.text_document.uri):
            self._server.documents.close(document)
            self._server.publish(None)


def _document(item: types.TextDocumentItem) -> Document:
    name, path = item.uri, None
    # No file may have such a name, or it may be a circle of links.
    with suppress(ValueError, OSError, RuntimeError):
        parts = urlsplit(item.uri)
        name = unquote(parts.path, errors="surrogateescape")
        if parts.scheme == "file" and Path(name).resolve():
            path = Path(name)
    if item.language_id == "python" and not is_python(name):
        name += ".py"
    return Document(item.uri, path, name, item.text, item.version)


def _after(change: types.TextDocumentContentChangeEvent, text: str) -> str:
    if not isinstance(change, types.TextDocumentContentChangePartial):
        return change.text
    start, end = [Position(at.line, at.character) for at in (change.range.start, change.range.end)]
    return edited(text, start, end, change.text)


class Server(LanguageServer):
    def __init__(self, link: Link) -> None:
        super().__init__("pqr", __version__, protocol_cls=_Protocol)
        self.documents = Documents(link, self.publish, self._refresh_hints)
        self._publisher = Publisher()
        self.was_shut_down = False
        self._progress = Progress(self, self.documents)
        answer_requests(self, self.documents)

        @self.feature(types.TEXT_DOCUMENT_DID_SAVE)
        def saved(params: types.DidSaveTextDocumentParams) -> None:
            if document := self.documents.open.get(params.text_document.uri):
                self.documents.saved(document)

        @self.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
        def changed_on_disk(*_: object) -> None:
            self.documents.look_at_the_disk()

        @self.feature(types.SHUTDOWN)
        def shut_down(*_: object) -> None:
            self.was_shut_down = True

    def start_watching(self) -> None:
        work = self.documents.watch_the_disk(), self._progress.show()
        self._watching = [asyncio.create_task(each) for each in work]

    def publish(self, checked: Document | None) -> None:
        for update in self._publisher.updates(self.documents.open.values(), checked):
            self.text_document_publish_diagnostics(update)
        if checked:
            self._refresh_hints(checked)

    def _refresh_hints(self, document: Document) -> None:
        if refreshes_hints(self) and (document.findings.hints or document.shows_hints):
            self.workspace_inlay_hint_refresh(None)


def serve(link: Link) -> int:
    """Until the editor leaves. The protocol wants exit 1 if it did not say `shutdown` first."""

    def stop(*_: object) -> None:
        link.close()
        os._exit(INTERRUPTED)  # a thread that reads the input would keep us waiting

    logging.getLogger("pygls").setLevel(logging.ERROR)  # it warns of each message that we ignore
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, stop)
    with os.fdopen(os.dup(sys.stdout.fileno()), "wb") as output:  # which pygls closes
        server = Server(link)
        server.start_io(sys.stdin.buffer, output)
    return 0 if server.was_shut_down else 1
