"""`replay`."""

from argparse import Namespace
from collections import Counter
from contextlib import closing
from typing import Any, NamedTuple

from pqr_certificates.pool import Pool, core_count
from pqr_certificates.status import Status, UsageError, worst

from ..language.folders import Pairing, is_program, pairings_of
from ..replaying.pairings import replay_pairing
from ..report.data import report_data
from ..report.outcome import Outcome
from ..report.text import VERDICTS, counted, diagnostic_text, notes_text, verdict_text
from ..runtime.options import Options, validate, within_limits
from ..runtime.parallel import in_order
from .arguments import options_of
from .printing import tell
from .terminal import Terminal


class RenderedReport(NamedTuple):
    """An outcome in a form that can leave its process."""

    status: Status
    complaints: list[str]
    lines: list[str]
    data: dict[str, Any]


def replay(arguments: Namespace, terminal: Terminal) -> Status:
    paths, options = arguments.paths, Options(**options_of(arguments))
    validate(options)
    with within_limits():
        if len(paths) == 1 and not paths[0].is_dir() and not is_program(paths[0]):
            options = Options(**options_of(arguments, terminal))
            source = arguments.source if paths[0].exists() else None
            outcome = replay_pairing(Pairing(paths[0], source), options)
            tell(terminal, outcome, in_full=True)
            terminal.data({"status": outcome.status, "files": [report_data(outcome)]})
            return outcome.status
        if arguments.source:
            others = "each of several is compared with the program beside it"
            raise UsageError(f"--source goes with one certificate; {others}")
        return _several(pairings_of(paths), options, terminal)


def _several(pairings: list[Pairing], options: Options, terminal: Terminal) -> Status:
    jobs, reports = options.jobs or core_count(), list[RenderedReport]()
    processes = min(jobs, len(pairings))
    with Pool(jobs // processes) as pool:  # each process starts workers of its own in it

        def work(pairing: Pairing) -> RenderedReport:
            return _rendered(replay_pairing(pairing, options, pool), terminal)

        with closing(in_order(work, pairings, processes, len(pairings))) as results:
            for report in results:
                terminal.complain(*report.complaints)
                terminal.say(*report.lines)
                reports.append(report)
                terminal.progress("replaying", len(reports), len(pairings))
    statuses = Counter(report.status for report in reports)
    counts = ", ".join(f"{statuses[s]} {VERDICTS[s]}" for s in Status if statuses[s])
    terminal.say(f"{counted(len(reports), 'file')}: {counts}")
    terminal.data({"status": worst(*statuses), "files": [report.data for report in reports]})
    return worst(*statuses)


def _rendered(outcome: Outcome, terminal: Terminal) -> RenderedReport:
    complaints = [diagnostic_text(d, terminal.error_colour) + "\n" for d in outcome.diagnostics]
    lines = [verdict_text(outcome, terminal.colour), *[f"  {n}" for n in notes_text(outcome.notes)]]
    data = report_data(outcome) if terminal.as_json else {}
    return RenderedReport(outcome.status, complaints, lines, data)
