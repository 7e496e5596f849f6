"""Any program that speaks SMT-LIB on its standard input, run once for each script."""

import os
import re
import selectors
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress

from .answers import Answer

MAX_OUTPUT = 1 << 20

_UNSUPPORTED = re.compile(r"unsupported|not support|unknown logic|non-?linear", re.IGNORECASE)
_TELLING = re.compile(r"(sat|unsat|timeout|unsupported)$|unknown\b|\(error")
_VALUE = re.compile(r"\(\s*(\w+)\s+(?:(\d{1,4000})|\(\s*-\s*(\d{1,4000})\s*\))\s*\)")


class Stopped(Exception):
    def __init__(self, answer: Answer) -> None:
        self.answer = answer


class External:
    def __init__(self, command: list[str], prepare: Callable[[], None]) -> None:
        """`prepare` runs in the program's process, before the program does."""
        self.command, self.prepare = command, prepare

    @property
    def version(self) -> str:
        with suppress(Stopped):
            status, output, _ = self._run("(get-info :version)\n", 2)
            if status == 0 and (found := re.search(r':version\s+"([ -!#-~]{1,60})"', output)):
                return found[1]
        return "unknown"

    def solve(self, script: str, seconds: float, foreign: bool) -> Answer:
        try:
            status, output, errors = self._run(script, seconds)
        except Stopped as stopped:
            return stopped.answer
        answer = interpret(output, script if foreign else None)
        if answer.verdict == "error" and _UNSUPPORTED.search(errors):
            return Answer("unsupported", None, errors.strip()[:200])
        if status < 0 or (status and answer.verdict != "unsupported" and "(error" not in output):
            cause = f"signal {-status}" if status < 0 else f"exit status {status}"
            return Answer("crash", None, f"{cause} {errors.strip()[-200:]}".strip())
        if status and answer.verdict in ("sat", "unsat"):
            return Answer("error", None, f"{answer.verdict}, but exit status {status}")
        if answer.verdict == "sat" and not foreign:
            return Answer("sat", self._model(script, seconds))
        return answer

    def _model(self, script: str, seconds: float) -> dict[str, int] | None:
        """A second run: asking in the first would be an error after `unsat`."""
        names = re.findall(r"^\(declare-fun (\w+) ", script, re.MULTILINE)
        if not names:
            return {}
        asking = f"(set-option :produce-models true)\n{script}(get-value ({' '.join(names)}))\n"
        with suppress(Stopped):
            values = _VALUE.findall(self._run(asking, seconds)[1])
            model = {name: int(up) if up else -int(down) for name, up, down in values}
            if model.keys() == set(names):
                return model
        return None

    def _run(self, script: str, seconds: float) -> tuple[int, str, str]:
        deadline = time.monotonic() + seconds
        with tempfile.TemporaryFile() as given:
            given.write(script.encode(errors="surrogateescape"))
            given.seek(0)
            pipe = subprocess.PIPE
            with subprocess.Popen(
                self.command,
                stdin=given,
                stdout=pipe,
                stderr=pipe,
                process_group=0,
                preexec_fn=self.prepare,
            ) as process:
                try:
                    output, errors = _collect(process, deadline)
                    return process.wait(max(0.05, deadline - time.monotonic())), output, errors
                except subprocess.TimeoutExpired:
                    raise Stopped(Answer("timeout")) from None
                finally:
                    with suppress(ProcessLookupError, PermissionError):
                        os.killpg(process.pid, signal.SIGKILL)  # and whatever it started


def _collect(process: "subprocess.Popen[bytes]", deadline: float) -> list[str]:
    received = [bytearray(), bytearray()]
    with selectors.DefaultSelector() as selector:
        for stream, buffer in zip((process.stdout, process.stderr), received, strict=True):
            if stream is not None:
                selector.register(stream, selectors.EVENT_READ, buffer)
        while selector.get_map():
            if time.monotonic() > deadline:
                raise Stopped(Answer("timeout"))
            ended = process.poll() is not None  # asked first, or its last words could be missed
            ready = selector.select(0.05)
            if ended and not ready:
                break  # a child of the solver holds the pipe open
            for key, _ in ready:
                chunk = os.read(key.fd, 1 << 16)
                key.data.extend(chunk)
                if not chunk:
                    selector.unregister(key.fileobj)
                if len(key.data) > MAX_OUTPUT:
                    raise Stopped(Answer("crash", None, f"more than {MAX_OUTPUT} bytes of output"))
    return [buffer.decode(errors="replace") for buffer in received]


def interpret(output: str, foreign: str | None) -> Answer:
    """A solver that skipped a command may answer about another script, so only a clean answer counts.

    A `foreign` script may echo, set options that the solver lacks, and go on after its first answer.
    """
    lines = [line.strip() for line in output.splitlines()]
    lines = [line for line in lines if line and line != "success" and not line.startswith(";")]
    if foreign is not None:
        before = foreign.partition("(check-sat")[0]
        excused = re.findall(r'\(\s*echo\s+"([^"\n]*)"', before)
        excused += ["unsupported"] * len(re.findall(r"\(\s*set-(?:option|info)\b", before))
        for line in excused:
            if line in lines and f'"{line}"' not in lines:
                lines.remove(line)
        telling = [line for line in lines if _TELLING.match(line)]
        lines = telling[:1] or lines
    rest = "" if foreign is None else output.partition("sat\n")[2]  # a model, or an unsat core
    match lines:
        case ["unsat"]:
            return Answer("unsat", None, rest)
        case ["sat"]:
            return Answer("sat", None, rest)
        case [line] if line == "timeout" or line.split()[0] == "unknown":
            return Answer("unknown")
    detail = " ".join(lines)[:200] or "no output"
    return Answer("unsupported" if _UNSUPPORTED.search(detail) else "error", None, detail)
