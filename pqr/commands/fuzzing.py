"""`fuzz`."""

import shlex
import time
from argparse import Namespace
from contextlib import closing
from dataclasses import replace
from hashlib import sha256
from pathlib import Path

from pqr_certificates.pool import core_count
from pqr_certificates.status import Status, UsageError

from ..cli.arguments import options_of
from ..cli.printing import complain
from ..cli.terminal import Terminal
from ..crosscheck.campaign import METRICS, RULES, Failure, batches, run_batch
from ..crosscheck.generator import FEATURES
from ..crosscheck.near_misses import every_rewrite
from ..crosscheck.properties import Examiner, Tally
from ..crosscheck.retyping import Broken
from ..language.source import Source, read_source
from ..output.files import make_folder, write_atomically
from ..running.sizes import refuse_other_arguments
from ..runtime.metrics import names_from
from ..runtime.options import Options, session, validate
from ..runtime.parallel import in_order
from .words import extent_of

_DEFAULT_COUNT, _DEFAULT_TIMEOUT, _MOST_SITES = 200, 0.5, 10


def fuzz(arguments: Namespace, terminal: Terminal) -> Status:
    options = replace(Options(timeout=_DEFAULT_TIMEOUT), **options_of(arguments))
    validate(options)
    if arguments.file:
        return _again(arguments.file, options, terminal)
    count, seconds = extent_of(arguments, _DEFAULT_COUNT)
    started, jobs, tally = time.time(), options.jobs or core_count(), Tally()
    tasks = batches(arguments.seed, count, started + seconds, replace(options, jobs=1))
    failure, interrupted = None, False
    try:
        with closing(in_order(run_batch, tasks, jobs, 2 * jobs)) as outcomes:
            for outcome in outcomes:
                tally.add(outcome.tally)
                if failure := outcome.failure:
                    break
                done = tally.counts["programs"] if count else int(time.time() - started)
                terminal.progress("programs" if count else "seconds", done, count or int(seconds))
    except KeyboardInterrupt:
        interrupted = True
    terminal.say(*_summary(tally, arguments.seed))
    found = failure and _record(failure, arguments.output, terminal)
    status = Status.CONTRADICTION if failure else Status.PROVED
    counts = {name.replace(" ", "_"): tally.counts[name] for name in _COUNTS}
    reached = {"rules": tally.rules, "features": tally.features, "metrics": tally.metrics}
    terminal.data(
        {
            "status": status,
            "seed": arguments.seed,
            **counts,
            **reached,
            "failure": found,
            "interrupted": interrupted,
        }
    )
    return status


_COUNTS = (
    "programs",
    "programs not proved",
    "near misses",
    "near misses accepted",
    "runs",
    "exact runs",
    "theorems compared",
    "forgeries",
    "forgeries accepted",
)


def _summary(tally: Tally, seed: int) -> list[str]:
    programs, unproved, misses, accepted, runs, exact, compared, forged, passed = (
        tally.counts[name] for name in _COUNTS
    )
    missed = sorted((RULES | FEATURES) - tally.rules.keys() - tally.features.keys())
    unreached = f"; not reached: {', '.join(missed)}" if missed else ""
    metrics = ", ".join(f"{name} {number:,}" for name, number in sorted(tally.metrics.items()))
    return [
        f"programs     {programs:,} with seed {seed}; {unproved:,} of them could not be proved",
        f"metrics      {metrics}",
        f"near misses  {misses:,}; {accepted:,} of them were accepted, and run",
        f"theorems     {compared:,} were compared with the core program's circuits",
        f"forgeries    {forged:,}; {passed:,} of them were accepted, and build the same circuits",
        f"rules        {len(tally.rules)} of {len(RULES)} reached{unreached}",
        f"runs         {runs:,}; the bound was exact in {exact:,} ({exact / max(runs, 1):.0%})",
    ]


def _record(failure: Failure, folder: Path, terminal: Terminal) -> dict[str, str]:
    path = folder / f"failure-{sha256(failure.text.encode()).hexdigest()[:8]}.pq"
    command = shlex.join(["pqr", "fuzz", str(path), "--metric", failure.metric])
    terminal.say("", f"FAILED: {failure.problem}", "", failure.text)
    make_folder(folder)
    notes = [failure.problem, f"Reproduce with: {command}"]
    write_atomically(
        path, "".join(f"-- {' '.join(note.split())}\n" for note in notes) + failure.text
    )
    terminal.say(f"wrote {path}; reproduce it with: {command}")
    return {"file": str(path), "problem": failure.problem, "command": command}


def _again(path: Path, options: Options, terminal: Terminal) -> Status:
    """The properties, of the `main` of one file."""
    source, problem, status = read_source(path), None, Status.PROVED
    metrics = names_from(options.metrics) or dict.fromkeys(METRICS)
    if "none" in metrics:
        raise UsageError("there is nothing to measure under the metric none")
    with session(options, every_solver=False) as panel:
        examiner = Examiner(panel)
        try:
            for metric in metrics:
                checked = examiner.check(source, metric)
                if not checked.report.proved:
                    complain(terminal, checked.report.diagnostics)
                    status = checked.report.status
                    break
                refuse_other_arguments(checked.report.theorem("main", metric))
                examiner.examine(source, checked, metric)
                examiner.one_meaning(source, checked, metric)
                for text in every_rewrite(source.text, _MOST_SITES):
                    examiner.changed(source, checked, Source("changed.pq", text), metric)
                terminal.say(f"{path}: every property holds under {metric}")
        except Broken as broken:
            problem, status = str(broken), Status.CONTRADICTION
            terminal.say(f"{path}: FAILED: {problem}")
    terminal.data(
        {"status": status, "failure": problem and {"file": str(path), "problem": problem}}
    )
    return status
