"""Tell the editor of a check that takes a while, so that no errors is not taken for "proved"."""

import asyncio
from contextlib import suppress
from itertools import count

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

from .documents import Documents

_QUIET_SECONDS = 0.5


class Progress:
    def __init__(self, server: LanguageServer, documents: Documents) -> None:
        self.server, self.documents = server, documents

    async def show(self) -> None:
        window, bar = self.server.client_capabilities.window, self.server.work_done_progress
        for token in map("pqr-{}".format, count()) if window and window.work_done_progress else ():
            await self.documents.is_busy.wait()
            await asyncio.sleep(_QUIET_SECONDS)
            if self.documents.is_busy.is_set():
                with suppress(JsonRpcException):  # the editor may refuse
                    await bar.create_async(token)
                    bar.begin(token, types.WorkDoneProgressBegin("pqr", message="checking"))
                    await self.documents.settled()
                    bar.end(token, types.WorkDoneProgressEnd())
