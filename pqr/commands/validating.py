"""`validate`, the one command that runs a user's Python."""

from argparse import Namespace
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path

from pqr_certificates.status import Status, UsageError

from ..checking.names import definition_named
from ..cli.arguments import options_of
from ..cli.printing import complain
from ..cli.terminal import Terminal
from ..language.source import read_source
from ..report.data import diagnostic_data
from ..report.text import counted, notes_text, painted
from ..runtime.extras import missing_extra
from ..runtime.options import Options, session
from ..runtime.settings import settings_of
from ..translation.loading import load_program
from ..translation.program import PythonProgram
from ..validation.files import Findings, validate_program
from ..validation.functions import Validated
from ..validation.points import Point, point_text
from ..validation.running import Runner

_VERDICTS = {
    Status.PROVED: "validated",
    Status.REJECTED: "rejected",
    Status.UNUSABLE: "could not be validated",
    Status.NOT_PROVED: "not validated",
    Status.CONTRADICTION: "differs from its translation",
}


def validate(arguments: Namespace, terminal: Terminal) -> Status:
    options, path = Options(**options_of(arguments, terminal)), Path(arguments.file)
    source = read_source(path)
    warning = f"this runs the code in {path}, with your rights; what it prints is not shown"
    with session(options, every_solver=False) as panel:
        program = load_program(source, settings_of(options))
        if not isinstance(program, PythonProgram):
            raise UsageError(f"{path}: validate takes a Python file; `pqr run` tries a .pq program")
        if find_spec("qiskit") is None:
            raise missing_extra("validate needs Qiskit", "qiskit")
        is_named = arguments.name is not None and not program.errors
        roots = [definition_named(program, arguments.name)] if is_named else None
        terminal.complain(*notes_text([warning]))
        with closing(Runner(path, options.timeout)) as runner:
            findings = validate_program(program, options, panel, runner, roots)
        _tell(terminal, findings)
        terminal.data(_data(findings, warning))
    return findings.status


def _tell(terminal: Terminal, findings: Findings) -> None:
    for function in findings.functions:
        if function.compared:
            terminal.say(*_function_text(function, terminal.colour))
    complain(terminal, findings.diagnostics)
    style = {Status.PROVED: "good", Status.NOT_PROVED: "not proved"}.get(findings.status, "error")
    verdict = painted(_VERDICTS[findings.status], style, terminal.colour)
    terminal.say(*notes_text(findings.report.notes), f"{findings.report.file}: {verdict}")


def _function_text(function: Validated, colour: bool) -> list[str]:
    name, total = painted(function.name, "bold", colour), len(function.compared)
    how = "the same gates as Qiskit's" if function.is_exact else "only the bounds compared"
    extent = f" at {counted(total, 'size')} ({_extent(function.compared)})"
    ending = ", but see below" if function.diagnostics else ""
    lines = [f"{name}: {how}{extent if function.compared[0] else ''}{ending}"]
    for metric, theorem in function.bounds.items():
        times = function.attained[metric]
        attained = {0: "not attained", total: "attained"}.get(times, f"attained at {times} of them")
        lines.append(f"  {metric}: {theorem.bound}  ({attained})")
    if function.skipped:
        (point, why), more = function.skipped[0], len(function.skipped) - 1
        others = f" and {counted(more, 'other size')}" if more else ""
        lines.append(f"  not compared at {point_text(point)}{others}: {why}")
    return lines


def _extent(points: list[Point]) -> str:
    ranges = {name: sorted({point[name] for point in points}) for name in points[0]}
    return ", ".join(
        f"{name} = {sizes[0]}" if len(sizes) == 1 else f"{name} from {sizes[0]} to {sizes[-1]}"
        for name, sizes in ranges.items()
    )


def _data(findings: Findings, warning: str) -> dict[str, object]:
    functions = [
        {
            "name": each.name,
            "status": each.status,
            "gate_for_gate": each.is_exact,
            "compared": each.compared,
            "skipped": [{"sizes": point, "reason": why} for point, why in each.skipped],
            "bounds": {
                metric: {"bound": str(theorem.bound), "attained": each.attained[metric]}
                for metric, theorem in each.bounds.items()
            },
        }
        for each in findings.functions
    ]
    return {
        "file": findings.report.file,
        "status": findings.status,
        "verdict": _VERDICTS[findings.status],
        "functions": functions,
        "diagnostics": [diagnostic_data(diagnostic) for diagnostic in findings.diagnostics],
        "notes": [warning, *findings.report.notes],
    }
