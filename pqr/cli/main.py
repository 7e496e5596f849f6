"""The entry point: whatever happens, a short message and one of the stated exit codes."""

import gc
import io
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module

from pqr_certificates.status import Status, UsageError

from .arguments import parse_replay
from .terminal import Terminal

INTERRUPTED = 130


def main(words: Sequence[str]) -> int:
    """`replay` loads nothing of the other commands, so that its exit 0 rests on none of them."""
    others = None if list(words[:1]) == ["replay"] else import_module("pqr.commands.grammar")
    arguments = others.parse(words) if others else parse_replay(words[1:])
    terminal = Terminal(arguments.json)
    try:
        command = (
            others.command_of(arguments) if others else import_module("pqr.cli.replays").replay
        )
        return int(command(arguments, terminal))
    except (UsageError, OSError) as error:
        terminal.fail(str(error), Status.UNUSABLE)
    except MemoryError:
        terminal.fail("out of memory", Status.UNUSABLE)
    except KeyboardInterrupt:
        terminal.fail("interrupted", INTERRUPTED)
        return INTERRUPTED
    finally:
        terminal.clear()
    return Status.UNUSABLE


def run(words: Sequence[str] | None = None) -> None:
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # unwinds, as Ctrl-C does
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy's would spin on the solvers' cores
    sys.set_int_max_str_digits(0)  # the stated limits bound every number
    gc.set_threshold(2_000_000, 20, 20)  # derivations are large and have no cycles
    status = main(sys.argv[1:] if words is None else words)
    gc.freeze()  # or the last collection walks all of them again
    sys.exit(status)
