"""Printing: results on standard output, diagnostics and progress on standard error."""

import json
import os
import sys
import time
from collections.abc import Iterable
from typing import Any, TextIO

_BAR = 24


def has_colour(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


class Terminal:
    def __init__(self, as_json: bool) -> None:
        self.as_json = as_json
        self.colour, self.error_colour = has_colour(sys.stdout), has_colour(sys.stderr)
        self._next_bar = time.monotonic() + 0.5 if sys.stderr.isatty() else float("inf")
        self._bar_shown = False

    def say(self, *lines: str) -> None:
        if not self.as_json:
            self._write(sys.stdout, lines)

    def complain(self, *lines: str) -> None:
        if not self.as_json:
            self._write(sys.stderr, lines)

    def data(self, result: dict[str, Any]) -> None:
        if self.as_json:
            self._write(sys.stdout, [json.dumps(result, indent=2)])

    def fail(self, message: str, status: int) -> None:
        self.data({"status": status, "error": message})
        self._write(sys.stderr, [f"pqr: {message}"])

    def progress(self, task: str, done: int, total: int) -> None:
        if time.monotonic() >= self._next_bar:
            self._next_bar, self._bar_shown = time.monotonic() + 0.1, True
            bar = "#" * (_BAR * min(done, total) // max(total, 1))
            line = f"{task} [{bar:<{_BAR}}] {done}/{total}"
            print(f"\r\x1b[K{line}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._bar_shown:
            self._bar_shown = False
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)

    def _write(self, stream: TextIO, lines: Iterable[str]) -> None:
        """A reader that has gone away changes neither the work nor the verdict."""
        self.clear()
        try:
            stream.write("".join(line + "\n" for line in lines))
            stream.flush()
        except OSError as error:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
            if not isinstance(error, BrokenPipeError):
                raise
