"""`diff-solvers`."""

import math
import time
from argparse import Namespace
from collections.abc import Iterator
from itertools import chain
from typing import Any

from pqr_certificates.pool import Pool
from pqr_certificates.status import Status, UsageError

from ..cli.arguments import options_of
from ..cli.terminal import Terminal
from ..differential.campaign import Campaign
from ..differential.findings import Finding
from ..differential.judging import COLUMNS, Kind
from ..differential.queries import Family, files_of, from_file, generated
from ..output.tables import table
from ..report.text import counted
from ..runtime.options import Options, solvers_from, validate, within_limits
from .words import extent_of

_DEFAULT_COUNT = 500
_COUNTED = (*COLUMNS, "slow")


def diff_solvers(arguments: Namespace, terminal: Terminal) -> Status:
    options = Options(**options_of(arguments))
    validate(options)
    files = files_of(arguments.paths)
    count, seconds = extent_of(arguments, 0 if files else _DEFAULT_COUNT)
    started, interrupted, unusable, files_read = time.monotonic(), False, [], 0

    def from_files() -> Iterator[Family]:
        nonlocal files_read
        for files_read, path in enumerate(files):  # noqa: B007 (the progress bar reads it)
            try:
                yield from from_file(path, arguments.seed)
            except UsageError as error:
                unusable.append(str(error))
                terminal.complain(f"pqr: {error}")

    def progress() -> None:
        if count:
            terminal.progress("queries", campaign.queries.total(), count)
        elif seconds < math.inf:
            terminal.progress("seconds", int(time.monotonic() - started), int(seconds))
        else:
            terminal.progress("files", files_read, len(files))

    with within_limits(), Pool(options.jobs) as pool:
        campaign = Campaign(
            pool, solvers_from(options.solvers), arguments.timeout, arguments.output
        )
        try:
            families = chain(from_files(), generated(arguments.seed, count))
            campaign.run(families, time.monotonic() + seconds, progress)
        except KeyboardInterrupt:
            interrupted = True
    elapsed = time.monotonic() - started
    status = Status.UNUSABLE if unusable else Status.PROVED
    if campaign.failed:
        status = Status.CONTRADICTION
    if campaign.queries.total() or not unusable:
        terminal.say(*_summary(campaign, elapsed))
        if interrupted:
            terminal.say("interrupted")
    terminal.data(
        {"status": status, "seed": arguments.seed, "seconds": round(elapsed, 2)}
        | _data(campaign)
        | {"errors": unusable, "interrupted": interrupted}
    )
    return status


def _summary(campaign: Campaign, elapsed: float) -> list[str]:
    queries = campaign.queries
    rows: list[list[object]] = [["solver", "version", *_COUNTED, "time"]]
    for solver, outcomes in campaign.outcomes.items():
        counts = [f"{outcomes[column]:,}" for column in _COUNTED]
        rows.append(
            [solver.name, campaign.versions[solver], *counts, f"{campaign.seconds[solver]:.1f} s"]
        )
    lines = [
        f"{queries.total():,} {'query' if queries.total() == 1 else 'queries'} in {elapsed:.1f} s: "
        f"{queries['unsat']:,} known to be unsat, {queries['sat']:,} known to be sat, {queries[None]:,} others",
        "",
        table(rows, numbers=range(2, len(rows[0]))),
        "",
    ]
    for finding in campaign.findings.all:
        lines.append(f"{finding.title}, {counted(finding.occurrences, 'time')}: {finding.path}")
        lines.append(f"  reproduce it with: {finding.command}")
    lines += _notes(campaign)
    return lines if campaign.failed else [*lines, "no wrong answer and no crash"]


def _notes(campaign: Campaign) -> list[str]:
    notes = [f"note: {solver.name} refused {what}" for solver, what in campaign.refusals.items()]
    for solver, outcomes in campaign.outcomes.items():
        if solver.command and outcomes["crashed"] == outcomes.total() > 0:
            notes.append(f"note: {solver.name} answered nothing; does it read its standard input?")
    for finding in campaign.findings.all:
        fault = finding.fault
        agreed = len(fault.answers) > 1 and len({a.verdict for a in fault.answers.values()}) == 1
        if fault.case.foreign and agreed and fault.kind in (Kind.WRONG_SAT, Kind.WRONG_UNSAT):
            notes.append(f"note: all solvers agree on {fault.case.origin}; is its :status right?")
    return list(dict.fromkeys(notes))


def _data(campaign: Campaign) -> dict[str, Any]:
    solvers = {
        solver.name: {
            "version": campaign.versions[solver],
            **{column.replace(" ", "_"): outcomes[column] for column in _COUNTED},
            "seconds": round(campaign.seconds[solver], 2),
            "first_refusal": campaign.refusals.get(solver),
        }
        for solver, outcomes in campaign.outcomes.items()
    }
    return {
        "queries": campaign.queries.total(),
        "expected": {answer: campaign.queries[answer] for answer in ("unsat", "sat")},
        "solvers": solvers,
        "findings": [_finding_data(finding) for finding in campaign.findings.all],
    }


def _finding_data(finding: Finding) -> dict[str, Any]:
    fault = finding.fault
    return {
        "kind": fault.kind,
        "solver": fault.solver and fault.solver.name,
        "answers": {solver.name: answer.verdict for solver, answer in fault.answers.items()},
        "occurrences": finding.occurrences,
        "origins": finding.origins,
        "file": str(finding.path),
        "command": finding.command,
    }
