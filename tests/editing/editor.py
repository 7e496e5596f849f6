"""An editor of our own, which speaks to a real `pqr lsp` and shares no code with it."""

import json
import queue
import re
import subprocess
import sys
import tempfile
import threading
from itertools import count

PATIENCE = 120
CAPABILITIES = {
    "general": {"positionEncodings": ["utf-8", "utf-16"]},
    "window": {"workDoneProgress": True},
    "workspace": {
        "inlayHint": {"refreshSupport": True},
        "workspaceEdit": {"documentChanges": True},
    },
    "textDocument": {
        "hover": {"contentFormat": ["markdown"]},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
    },
}


def position(text, offset):
    lines = re.split(r"\r\n|\r|\n", text[:offset])
    return {"line": len(lines) - 1, "character": len(lines[-1].encode("utf-16-le")) // 2}


def offset(text, at):
    start = [0, *[found.end() for found in re.finditer(r"\r\n|\r|\n", text)]][at["line"]]
    return start + len(text[start:].encode("utf-16-le")[: 2 * at["character"]].decode("utf-16-le"))


def covered(text, range_):
    return text[offset(text, range_["start"]) : offset(text, range_["end"])]


class Editor:
    def __init__(self, *flags, capabilities=CAPABILITIES, folder=None):
        self.log = tempfile.TemporaryFile()  # noqa: SIM115
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "pqr", "lsp", "--stdio", *flags],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self.log,
            cwd=folder,
        )
        self.texts, self.versions, self.published, self.heard = {}, {}, {}, []
        self._incoming, self._answers, self._numbers = queue.Queue(), {}, count(1)
        threading.Thread(target=self._read, daemon=True).start()
        self.greeting = self.request("initialize", processId=None, capabilities=capabilities)
        self.notify("initialized")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.stdin.close()
        try:
            self.process.wait(PATIENCE)
        finally:
            self.process.kill()
        self.log.seek(0)
        complaints = self.log.read().decode()
        assert not complaints, complaints

    def _read(self):
        while header := self.process.stdout.readline():
            while self.process.stdout.readline().strip():
                pass
            self._incoming.put(json.loads(self.process.stdout.read(int(header.split()[1]))))
        self._incoming.put(None)

    def _send(self, **message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def until(self, is_so):
        while not is_so():
            message = self._incoming.get(timeout=PATIENCE)
            assert message is not None, "the server has ended"
            if "method" not in message:
                self._answers[message["id"]] = message
            elif message["method"] == "textDocument/publishDiagnostics":
                self.published[message["params"]["uri"]] = message["params"]
            if "method" in message:
                self.heard.append(message)
                if "id" in message:
                    self._send(id=message["id"], result=None)

    def notify(self, method, **params):
        self._send(method=method, params=params)

    def start(self, method, **params):
        self._send(id=(number := next(self._numbers)), method=method, params=params or None)
        return number

    def reply(self, number):
        self.until(lambda: number in self._answers)
        return self._answers.pop(number)

    def request(self, method, **params):
        reply = self.reply(self.start(method, **params))
        assert "error" not in reply, reply
        return reply["result"]

    def open(self, uri, text, language="pqr"):
        self.texts[uri], self.versions[uri] = text, next(self._numbers)
        item = {"uri": uri, "languageId": language, "version": self.versions[uri], "text": text}
        self.notify("textDocument/didOpen", textDocument=item)
        return uri

    def close(self, uri):
        del self.texts[uri], self.versions[uri]
        self.notify("textDocument/didClose", textDocument={"uri": uri})

    def splice(self, uri, start, end, new):
        text, self.versions[uri] = self.texts[uri], next(self._numbers)
        range_ = {"start": position(text, start), "end": position(text, end)}
        self.texts[uri] = text[:start] + new + text[end:]
        self.notify(
            "textDocument/didChange",
            textDocument={"uri": uri, "version": self.versions[uri]},
            contentChanges=[{"range": range_, "text": new}],
        )

    def replace(self, uri, old, new):
        start = self.texts[uri].rindex(old)
        self.splice(uri, start, start + len(old), new)

    def rewrite(self, uri, text):
        self.texts[uri], self.versions[uri] = text, next(self._numbers)
        self.notify(
            "textDocument/didChange",
            textDocument={"uri": uri, "version": self.versions[uri]},
            contentChanges=[{"text": text}],
        )

    def shown(self, uri):
        return self.published.get(uri, {}).get("diagnostics", [])

    def diagnostics(self, uri):
        """Those of its latest text."""
        self.until(lambda: self.published.get(uri, {}).get("version") == self.versions[uri])
        return self.shown(uri)

    def at(self, method, uri, where):
        """`where` is an offset, or a piece of the text with a `|` for the cursor."""
        text = self.texts[uri]
        if isinstance(where, str):
            where = text.rindex(where.replace("|", "", 1)) + where.index("|")
        here = position(text, where)
        params = {"position": here}
        if method == "codeAction":
            params = {"range": {"start": here, "end": here}, "context": {"diagnostics": []}}
        return self.request(f"textDocument/{method}", textDocument={"uri": uri}, **params)

    def hints(self, uri):
        whole = {"start": position("", 0), "end": position(self.texts[uri], None)}
        return self.request("textDocument/inlayHint", textDocument={"uri": uri}, range=whole)

    def settled_hints(self, uri):
        self.diagnostics(uri)
        return self.hints(uri)

    def symbols(self, uri):
        return self.request("textDocument/documentSymbol", textDocument={"uri": uri})

    def apply(self, action):
        (change,) = action["edit"]["documentChanges"]
        uri = change["textDocument"]["uri"]
        assert change["textDocument"]["version"] == self.versions[uri]
        text = self.texts[uri]
        edits = [
            (
                offset(text, each["range"]["start"]),
                offset(text, each["range"]["end"]),
                each["newText"],
            )
            for each in change["edits"]
        ]
        for edit in sorted(edits, reverse=True):
            self.splice(uri, *edit)
