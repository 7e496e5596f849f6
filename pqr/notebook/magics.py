"""`%%pqr` and `%pqr`."""

import argparse
import re
from collections.abc import Iterator
from contextlib import contextmanager

from IPython.core import error
from IPython.core.interactiveshell import ExecutionInfo, InteractiveShell
from IPython.display import publish_display_data

from pqr_certificates.status import UsageError

from ..checking.names import definition_named
from ..checking.program import check_program
from ..cli.arguments import options_of
from ..commands.words import assignments
from ..explaining.explanations import Explanation, breakdowns, refuse_to_explain_nothing
from ..language.modules import Program
from ..results.reports import Report
from ..runtime.options import Options, session, within_limits
from ..runtime.settings import settings_of
from ..translation.loading import load_program
from ..translation.parsing import NO_PYTHON
from .cells import Cell, Notebook
from .grammar import HelpShown, Parser, cell_parser, line_parser
from .python_cells import PythonCell, place_in_the_cell


def register(shell: InteractiveShell) -> None:
    magics = _Magics(shell)
    shell.events.register("pre_run_cell", magics.note_identity)
    shell.register_magic_function(magics.cell, "cell", "pqr")
    shell.register_magic_function(magics.line, "line", "pqr")


@contextmanager
def _without_a_traceback() -> Iterator[None]:
    """IPython shows its own UsageError as one line, and does not go on to the next cell."""
    try:
        with within_limits():
            yield
    except HelpShown:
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
        number = len(self.shell.user_ns["_ih"]) - 1
        name = f"In[{number}]"
        text, runs = f"\n{body}", False  # the first line is that of `%%pqr`
        with _without_a_traceback():
            # Before the options are read, so that the last run does not outlive one that fails.
            if "--python" in line.split():
                self.notebook.add_python(python := PythonCell(name, body, self.identity))
                python.note_bindings(self.shell.user_ns)
                runs = self._check_python(python, self._read(cell_parser(), line))
            else:
                self.notebook.add(cell := Cell(name, text, self.identity))
                self._check_pq(cell, self._read(cell_parser(), line))
        if runs:
            filename = self.shell.compile.cache(text, number)
            exec(compile(text, filename, "exec", dont_inherit=True), self.shell.user_ns)
            python.note_bindings(self.shell.user_ns)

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

    def _check_python(self, cell: PythonCell, arguments: argparse.Namespace) -> bool:
        """True if the cell is now to be run."""
        options = Options(**options_of(arguments))
        report = _checked(self._translated(cell, options), options)
        place_in_the_cell(report.diagnostics)
        self._show(report, arguments.output)
        is_python = not any(each.message.startswith(NO_PYTHON) for each in report.diagnostics)
        return arguments.run and is_python

    def line(self, line: str) -> None:
        """`%pqr explain NAME n=3` shows where a cost comes from. `%pqr reset` forgets every cell."""
        with _without_a_traceback():
            arguments = self._read(line_parser(), line)
            if arguments.command == "explain" and arguments.words:
                self._explain(arguments)
            elif arguments.command == "reset" and not arguments.words:
                self.notebook = Notebook()
            else:
                raise UsageError("write `%pqr explain NAME [n=3 ...]`, or `%pqr reset`")

    def _explain(self, arguments: argparse.Namespace) -> None:
        name, sizes = arguments.words[0], assignments(arguments.words[1:], "an index", "n=3")
        options, python = Options(**options_of(arguments)), self.notebook.functions.get(name)
        refuse_to_explain_nothing(options)
        if python:
            python.refuse_if_replaced(self.shell.user_ns)
            program = self._translated(python, options)
        elif arguments.set or arguments.vary:
            raise UsageError("--set and --vary are for the functions of a cell with --python")
        else:
            program = self.notebook.program_named(name, options.metrics)
        roots = [] if program.errors else [definition_named(program, name)]
        with session(options, every_solver=False) as panel:
            checked = check_program(program, options, panel, roots, recording=True)
            result = Explanation(name, sizes, checked.report, breakdowns(checked, sizes))
        if python:
            place_in_the_cell(checked.report.diagnostics)
        self._show(result, arguments.output)

    def _translated(self, cell: PythonCell, options: Options) -> Program:
        return load_program(cell.source(self.shell.user_ns), settings_of(options))

    def _read(self, parser: Parser, line: str) -> argparse.Namespace:
        arguments = parser.read(line)
        self.shell.user_ns.pop(arguments.output, None)
        return arguments

    def _show(self, result: Report | Explanation, variable: str | None) -> None:
        publish_display_data({"text/plain": str(result), "text/html": result._repr_html_()})
        if variable:
            self.shell.user_ns[variable] = result


def _checked(program: Program, options: Options) -> Report:
    with session(options, every_solver=False) as panel:
        return check_program(program, options, panel).report
