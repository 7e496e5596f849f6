"""`%%pqr` and `%pqr`: their options, and what they show."""

import argparse
import re
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from keyword import iskeyword
from typing import NoReturn

from IPython.core import error
from IPython.core.interactiveshell import ExecutionInfo, InteractiveShell
from IPython.display import publish_display_data

from pqr_certificates.status import UsageError

from ..checking.program import check_program
from ..cli.arguments import add_proving, add_settings, options_of
from ..language.modules import Program
from ..results.reports import Report
from ..runtime.options import Options, session, within_limits
from ..runtime.settings import settings_of
from ..translation.loading import load_program
from .cells import Cell, Notebook
from .python_cells import place_in_the_cell, python_source


def register(shell: InteractiveShell) -> None:
    magics = _Magics(shell)
    shell.events.register("pre_run_cell", magics.note_identity)
    shell.register_magic_function(magics.cell, "cell", "pqr")
    shell.register_magic_function(magics.line, "line", "pqr")


class _HelpShown(Exception):
    pass


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}; see `{self.prog} --help`")

    def exit(self, status: int = 0, message: str | None = None) -> NoReturn:
        raise _HelpShown

    def read(self, line: str) -> argparse.Namespace:
        try:
            words = shlex.split(line, comments=True)
        except ValueError as problem:
            self.error(f"cannot read the options: {str(problem).lower()}")
        arguments = self.parse_intermixed_args(words)
        if arguments.json:
            self.error("a notebook has no --json: `-o NAME` keeps the result as an object")
        if (name := arguments.output) is not None and (not name.isidentifier() or iskeyword(name)):
            self.error(f"-o takes the name of a Python variable, not `{name}`")
        return arguments


def _parser(name: str, description: str) -> _Parser:
    parser = _Parser(name, "%(prog)s [OPTION ...]", description, allow_abbrev=False)
    parser.add_argument("-o", "--output", metavar="NAME", help="a variable for the result")
    add_settings(parser)
    add_proving(parser)
    return parser


def _cell_parser() -> _Parser:
    parser = _parser("%%pqr", "Check the cell, and show its bounds.")
    parser.add_argument("--python", action="store_true", help="the cell has Qiskit functions")
    parser.add_argument("--run", action="store_true", help="run that Python too")
    return parser


@contextmanager
def _without_a_traceback() -> Iterator[None]:
    """IPython shows its own UsageError as one line, and does not go on to the next cell."""
    try:
        with within_limits():
            yield
    except _HelpShown:
        pass
    except (UsageError, OSError) as problem:
        raise error.UsageError(str(problem)) from None
    except MemoryError:
        raise error.UsageError("out of memory") from None
    except KeyboardInterrupt:
        raise error.UsageError("interrupted, and nothing is proved") from None


class _Magics:
    def __init__(self, shell: InteractiveShell) -> None:
        self.shell, self.notebook = shell, Notebook()
        self.identity: str | None = None

    def note_identity(self, info: ExecutionInfo) -> None:
        self.identity = info.cell_id

    def cell(self, line: str, body: str) -> None:
        """Check the cell, and show its bounds. `%%pqr --help` lists the options."""
        name = f"In[{len(self.shell.user_ns['_ih']) - 1}]"
        text, runs = f"\n{body}", False  # the first line is that of `%%pqr`
        with _without_a_traceback():
            # Before the options are read, so that the last run does not outlive one that fails.
            if "--python" in line.split():
                self.notebook.forget(self.identity)
                runs = self._check_python(name, body, self._read(_cell_parser(), line))
            else:
                self.notebook.add(cell := Cell(name, text, self.identity))
                self._check_pq(cell, self._read(_cell_parser(), line))
        if runs:
            filename = self.shell.compile.cache(text, len(self.shell.user_ns["_ih"]) - 1)
            exec(compile(text, filename, "exec", dont_inherit=True), self.shell.user_ns)

    def _check_pq(self, cell: Cell, arguments: argparse.Namespace) -> None:
        if arguments.run or arguments.set or arguments.vary:
            raise UsageError("--run, --set and --vary are for a cell with --python")
        options = Options(**options_of(arguments))
        report = _checked(self.notebook.program_of(cell, options.metrics), options)
        if not cell.definitions and report.proved:
            report.notes = ["it only imports, so it has nothing to prove"]
        if re.search(r"(?m)^def \w+\(", cell.text) and not report.proved:
            report.notes.append("a cell of Python starts with `%%pqr --python`")
        self._show(report, arguments.output)

    def _check_python(self, name: str, body: str, arguments: argparse.Namespace) -> bool:
        """True if the cell is now to be run."""
        options = Options(**options_of(arguments))
        source = python_source(name, body, self.shell.user_ns)
        report = _checked(load_program(source, settings_of(options)), options)
        place_in_the_cell(report.diagnostics)
        self._show(report, arguments.output)
        is_python = not any("not valid Python" in each.message for each in report.diagnostics)
        return arguments.run and is_python

    def line(self, line: str) -> None:
        """`%pqr reset` forgets every cell."""
        if line.split() != ["reset"]:
            raise error.UsageError("%pqr takes `reset`")
        self.notebook = Notebook()

    def _read(self, parser: _Parser, line: str) -> argparse.Namespace:
        arguments = parser.read(line)
        self.shell.user_ns.pop(arguments.output, None)
        return arguments

    def _show(self, result: Report, variable: str | None) -> None:
        publish_display_data({"text/plain": str(result), "text/html": result._repr_html_()})
        if variable:
            self.shell.user_ns[variable] = result


def _checked(program: Program, options: Options) -> Report:
    with session(options, every_solver=False) as panel:
        return check_program(program, options, panel).report
