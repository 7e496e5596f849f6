"""The options of a run, and the solvers that they name."""

import math
import shlex
import shutil
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path

from pqr_certificates.answers import CVC5, Z3, Solver, SolverUnavailable
from pqr_certificates.panel import Panel
from pqr_certificates.pool import Pool
from pqr_certificates.status import UsageError
from pqr_kernel.errors import LimitError

DEFAULT_TIMEOUT = 10.0
_RECURSION_LIMIT = 50_000  # the stated limits on nesting keep well within it


def _silent(task: str, done: int, total: int) -> None:
    """Shows no progress."""


@dataclass(frozen=True)
class Options:
    """The options of the command line, under the same names."""

    metrics: Sequence[str] = ()
    solvers: Sequence[str] = ()
    quorum: int | None = None
    timeout: float = DEFAULT_TIMEOUT
    jobs: int | None = None
    allow_assumptions: bool = False
    progress: Callable[[str, int, int], None] = _silent
    set: Mapping[str, object] | Sequence[str] = ()
    vary: Sequence[str] = ()


def solver_from(text: str) -> Solver:
    name, has_command, command = text.partition("=")
    if has_command:
        try:
            words = tuple(shlex.split(command))
        except ValueError as error:
            raise UsageError(f"solver {name}: cannot read its command: {error}") from None
        if not name or not words:
            raise UsageError(f"a solver is given as NAME or NAME=COMMAND, not as `{text}`")
        if shutil.which(words[0]) is None:
            raise UsageError(f"solver {name}: there is no program `{words[0]}`")
        return Solver(name, words)
    if name == "yices":
        beside_python = shutil.which("yices-smt2", path=Path(sys.executable).parent)
        program = beside_python or shutil.which("yices-smt2")
        if program is None:
            from .extras import missing_extra

            raise missing_extra("solver yices is not installed", "yices")
        return Solver(name, (program,))
    if Solver(name) not in (CVC5, Z3):
        help = f"name cvc5, z3 or yices, or give {name}=COMMAND"
        raise UsageError(f"there is no solver `{name}`: {help}")
    return Solver(name)


def solvers_from(texts: Sequence[str]) -> list[Solver]:
    given = [texts] if isinstance(texts, str) else texts
    solvers = list(dict.fromkeys(map(solver_from, given))) or [Z3, CVC5]
    if len({solver.name for solver in solvers}) < len(solvers):
        raise UsageError("two solvers have the same name")
    return solvers


def validate(options: Options) -> None:
    solvers = solvers_from(options.solvers)
    if options.quorum is not None and not 1 <= options.quorum <= len(solvers):
        raise UsageError(f"the quorum must be from 1 to the number of solvers, {len(solvers)}")
    if not (math.isfinite(options.timeout) and 0 < options.timeout <= 86_400):
        raise UsageError("the timeout must be above 0 seconds, and at most a day")
    if options.jobs is not None and options.jobs < 1:
        raise UsageError("the number of jobs must be at least 1")


@contextmanager
def session(options: Options, every_solver: bool, running: Pool | None = None) -> Iterator[Panel]:
    """Solvers to work with. With `every_solver`, all must prove a goal unless a quorum is given."""
    validate(options)
    solvers = solvers_from(options.solvers)
    quorum = options.quorum or (len(solvers) if every_solver else 1)
    ask_all = every_solver or quorum > 1 or bool(options.solvers)
    with within_limits(), nullcontext(running) if running else Pool(options.jobs) as pool:
        panel = Panel(pool, solvers, quorum, options.timeout, ask_all)
        panel.progress = lambda done, total: options.progress("proving", done, total)
        yield panel


@contextmanager
def within_limits() -> Iterator[None]:
    """Room for the deepest input and the longest number allowed, and a plain error past a limit."""
    before, digits = sys.getrecursionlimit(), sys.get_int_max_str_digits()
    sys.setrecursionlimit(max(before, _RECURSION_LIMIT))
    sys.set_int_max_str_digits(0)  # a message may have a power in it
    try:
        yield
    except (LimitError, SolverUnavailable) as error:
        raise UsageError(str(error)) from None
    except RecursionError:
        raise UsageError("the input is nested too deeply") from None
    finally:
        sys.setrecursionlimit(before)
        sys.set_int_max_str_digits(digits)
