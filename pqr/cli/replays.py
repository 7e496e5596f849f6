"""`replay`."""

from argparse import Namespace
from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

from pqr_certificates.pool import Pool, core_count

from .. import api
from ..errors import Status, UsageError, worst
from ..folders import Pairing, is_program, pairing_of, pairings_in, replay_pairing
from ..options import Options, validate, within_limits
from ..parallel import in_order
from ..report.data import report_data
from ..report.text import VERDICTS, counted, diagnostic_text, verdict_text
from ..results import Report, unusable
from .common import options_of, tell
from .terminal import Terminal


class _Told(NamedTuple):
    """A report in a form that can leave its process."""

    status: Status
    complaints: list[str]
    lines: list[str]
    data: dict[str, Any]


def replay(arguments: Namespace, terminal: Terminal) -> Status:
    paths, options = arguments.paths, Options(**options_of(arguments))
    validate(options)
    if len(paths) == 1 and not paths[0].is_dir() and not is_program(paths[0]):
        return _one(paths[0], arguments.source, options_of(arguments, terminal), terminal)
    if arguments.source:
        raise UsageError(
            "--source goes with one certificate; in a folder, each is checked against the program beside it"
        )
    tasks = list(dict.fromkeys(task for path in paths for task in _tasks(path)))
    jobs, told = options.jobs or core_count(), list[_Told]()
    processes = min(jobs, len(tasks))
    with Pool(jobs // processes) as pool:  # each process starts workers of its own in it

        def work(task: Pairing | tuple[str]) -> _Told:
            if isinstance(task, Pairing):
                return _told(replay_pairing(task, options, pool), terminal)
            name, _, problem = task[0].partition(": ")
            return _told(unusable(name, UsageError(problem)), terminal)

        with closing(in_order(work, tasks, processes, len(tasks))) as results:
            for result in results:
                terminal.complain(*result.complaints)
                terminal.say(*result.lines)
                told.append(result)
                terminal.progress("replaying", len(told), len(tasks))
    statuses = Counter(result.status for result in told)
    counts = ", ".join(f"{statuses[s]} {VERDICTS[s]}" for s in Status if statuses[s])
    terminal.say(f"{counted(len(told), 'file')}: {counts}")
    terminal.data({"status": worst(*statuses), "files": [result.data for result in told]})
    return worst(*statuses)


def _tasks(path: Path) -> list[Pairing | tuple[str]]:
    """A folder that cannot be used stands as its problem, so that it does not stop the others."""
    try:
        if path.is_dir():
            return [*pairings_in(path)]
    except UsageError as error:
        return [(str(error),)]
    return [pairing_of(path) if is_program(path) else Pairing(path, None)]


def _told(report: Report, terminal: Terminal) -> _Told:
    complaints = [diagnostic_text(d, terminal.error_colour) + "\n" for d in report.diagnostics]
    lines = [verdict_text(report, terminal.colour), *[f"  note: {note}" for note in report.notes]]
    return _Told(report.status, complaints, lines, report_data(report) if terminal.as_json else {})


def _one(path: Path, source: Path | None, options: dict[str, Any], terminal: Terminal) -> Status:
    try:
        report = api.replay(path, source, **options)
    except UsageError as error:
        report = unusable(str(path), error)
    if report.proved and not source and (beside := pairing_of(path).program):
        report.notes.append(f"not compared with {beside}; --source does that")
    with within_limits():
        tell(terminal, report, in_full=True)
    terminal.data({"status": report.status, "files": [report_data(report)]})
    return report.status
