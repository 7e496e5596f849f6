"""The entry point: whatever happens, a short message and one of the stated exit codes."""

import gc
import io
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module

from pqr_certificates.status import Status, UsageError

from .arguments import parse
from .terminal import Terminal

INTERRUPTED = 130

_MODULES = {
    "check": "commands.proofs",
    "certify": "commands.proofs",
    "smt": "commands.proofs",
    "replay": "cli.replays",
    "run": "commands.circuits",
    "show": "commands.showing",
    "fit": "commands.budgets",
    "plot": "commands.budgets",
    "fuzz": "commands.fuzzing",
    "diff-solvers": "commands.solvers",
}


def main(words: Sequence[str]) -> int:
    arguments = parse(words)
    terminal = Terminal(getattr(arguments, "json", False))
    try:
        module = import_module(f"pqr.{_MODULES[arguments.command]}")
        return int(getattr(module, arguments.command.replace("-", "_"))(arguments, terminal))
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
    sys.set_int_max_str_digits(0)  # the stated limits bound every number
    gc.set_threshold(200_000, 20, 20)  # derivations are large and have no cycles
    status = main(sys.argv[1:] if words is None else words)
    gc.freeze()  # or the last collection walks all of them again
    sys.exit(status)
