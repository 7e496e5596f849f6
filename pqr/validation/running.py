"""Start the process that runs a user's file, and hold it to a time limit."""

import math
import os
import signal
import subprocess
import sys
from contextlib import suppress
from multiprocessing import Pipe
from pathlib import Path

from .messages import Failure, Reply, Request, Trouble

_QISKIT_SECONDS = 120
_IMPORT_SHARE = 3  # a file's imports may take as long as this many calls


class Runner:
    """The process starts at the first call, and again after a hang or a crash."""

    def __init__(self, path: Path, seconds: float) -> None:
        self.path, self.seconds = path.resolve(), seconds
        self._process: subprocess.Popen[bytes] | None = None
        self._unusable: Failure | None = None

    def __call__(self, request: Request) -> Reply:
        if self._process is None and self._unusable is None:
            self._unusable = self._start()
        if self._unusable is not None:
            return self._unusable
        with suppress(OSError):  # if it has ended, the reply says how
            self._child.send(request)
        return self._reply(self.seconds)

    def _start(self) -> Failure | None:
        self._child, theirs = Pipe()
        to_import = _IMPORT_SHARE * self.seconds
        words = [str(theirs.fileno()), str(self.path), str(math.ceil(2 * to_import))]
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-B", "-m", f"{__package__}.child", *words],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"MPLBACKEND": "agg"},  # or `show()` waits for a window
                pass_fds=[theirs.fileno()],
                process_group=0,
            )
        for seconds in (_QISKIT_SECONDS, to_import):
            if isinstance(reply := self._reply(seconds), Failure):
                self.close()
                return reply._replace(trouble=Trouble.NO_IMPORT)
        return None

    def _reply(self, seconds: float) -> Reply:
        try:
            if self._child.poll(seconds):
                reply: Reply = self._child.recv()
                return reply
        except (EOFError, OSError):
            status = self.close()
            how = f"signal {-status}" if status < 0 else f"exit status {status}"
            return Failure(Trouble.NO_ANSWER, f"ended its process, with {how}")
        self.close()
        return Failure(Trouble.NO_ANSWER, f"took more than {seconds:g} s; --timeout allows more")

    def close(self) -> int:
        """Ends the process and what it started, and gives its status."""
        if (process := self._process) is None:
            return 0
        self._process = None
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
        self._child.close()
        return process.wait()
