"""Replay a certificate, and tie its theorems to a source file."""

import shlex
from collections.abc import Sequence
from pathlib import Path

from pqr_certificates import reader
from pqr_certificates.panel import Panel
from pqr_certificates.replay import Gap, Replayed, judge, obligations
from pqr_certificates.schema import Certificate

from .elaborate.refute import counterexample
from .errors import Status, worst
from .options import Options, metrics_from
from .report.claims import partial_claims
from .report.gaps import describe, status_of, theorem_of
from .results import Report
from .syntax.diagnostics import Diagnostic
from .syntax.modules import PRELUDE, Program, load
from .syntax.source import Source, read_bytes
from .syntax.statements import default_metrics, differences

_MOST_GAPS_EXPLAINED = 20


def read_certificate(path: Path) -> Certificate:
    return reader.loads(read_bytes(path, reader.MAX_BYTES))


def invalid(name: str, error: reader.InvalidCertificate) -> Report:
    place = name if error.line is None else f"{name}:{error.line}:1"
    diagnostic = Diagnostic(
        "invalid-certificate", f"invalid certificate: {error.reason}", place=place
    )
    return Report(name, Status.REJECTED, diagnostics=[diagnostic])


def replay_certificate(
    name: str, data: bytes, source: Source | None, options: Options, panel: Panel
) -> Report:
    wanted = [metric.name for metric in metrics_from(options.metrics)]
    panel.start()
    try:
        certificate = reader.loads(data)
        whole = list(certificate.theorems)
        certificate.theorems = [t for t in whole if not wanted or t.scope.metric.name in wanted]
        needed = obligations(certificate)
    except reader.InvalidCertificate as error:
        return invalid(name, error)
    report = Report(name, Status.PROVED)
    proved = {theorem.scope.metric.name for theorem in certificate.theorems}
    for metric in wanted:
        if metric not in proved:
            message = f"the certificate has no theorem about {metric}"
            report.diagnostics.append(
                Diagnostic("no-theorem", message, status=Status.NOT_PROVED, place=name)
            )
    if source is not None:
        program = load(source)
        report.diagnostics += differences(certificate, program, wanted)
        command = _renewal(
            name, program, [theorem.scope.metric.name for theorem in whole], certificate
        )
        report.diagnostics += [warning for own in program.own for warning in partial_claims(own)]
        names = {theorem.name for theorem in whole}
        related = any(definition.key in names for definition in program.own)
        doubt = "" if related else "they share no definition; if this is the right program, "
        for diagnostic in report.diagnostics:
            if diagnostic.code in ("stale", "unfaithful"):
                diagnostic.help = f"{doubt}renew the certificate with: {command}"
    if Status.REJECTED not in [diagnostic.status for diagnostic in report.diagnostics]:
        scripts = dict.fromkeys(
            part.script for obligation in needed.values() for part in obligation
        )
        panel.settle(scripts)
        report.obligations = len(scripts)
        _conclude(report, judge(certificate.theorems, needed, panel), source, options, panel)
    if source is not None and certificate.bare.effect not in (None, "width", "none"):
        report.notes.append(f"bare bounds [I] were read as {certificate.bare.effect}")
    if source is not None and certificate.bare.depth not in (None, "depth"):
        report.notes.append(f"bare depths {{I}} were read as {certificate.bare.depth}")
    report.status = worst(
        *[d.status for d in report.diagnostics], *[t.status for t in report.theorems]
    )
    return report


def _conclude(
    report: Report, judged: list[Replayed], source: Source | None, options: Options, panel: Panel
) -> None:
    statuses: dict[Gap, Status] = {}
    for replayed in judged:
        theorem = replayed.theorem
        for gap in replayed.gaps:
            if gap in statuses:
                continue
            explained = len(statuses) < _MOST_GAPS_EXPLAINED
            models = [answer.model for answer in panel.answers[gap.script].values() if answer.model]
            point = counterexample(gap.goal, models) if explained else None
            statuses[gap] = status_of(gap, point, options.allow_assumptions)
            if explained or gap.place or statuses[gap] is Status.CONTRADICTION:
                diagnostic = describe(gap, point, panel)
                diagnostic.status, diagnostic.definition = statuses[gap], theorem.name
                diagnostic.place = _place(gap, report.file, source)
                diagnostic.notes.append(
                    f"in the theorem about the {theorem.scope.metric.name} of `{theorem.name}`"
                )
                report.diagnostics.append(diagnostic)
        status = worst(*[statuses[gap] for gap in replayed.gaps])
        report.theorems.append(theorem_of(replayed, theorem.name, status))
    first = {theorem.name: at for at, theorem in reversed(list(enumerate(report.theorems)))}
    own = [
        t
        for t in report.theorems
        if not t.name.startswith(f"{PRELUDE}.") or t.status is not Status.PROVED
    ]
    report.theorems = sorted(own or report.theorems, key=lambda theorem: first[theorem.name])


def _place(gap: Gap, certificate: str, source: Source | None) -> str:
    if gap.place is None:
        return certificate
    program = Path(source.name) if source else Path(certificate).with_suffix(".pq")
    *module, line, column = gap.place.split(":")
    return f"{program.parent.joinpath(*module[0].split('.')).with_suffix('.pq') if module else program}:{line}:{column}"


def _renewal(name: str, program: Program, metrics: Sequence[str], certificate: Certificate) -> str:
    source = program.source
    words = ["pqr", "certify", source.name]
    if Path(source.name).with_suffix(".cert") != Path(name):
        words += ["-o", name]
    metrics = list(dict.fromkeys([*filter(None, certificate.bare), *metrics]))
    defaults = [metric.name for metric in default_metrics(program)]
    if not set(metrics) <= set(defaults) or certificate.bare.effect != "width":
        words += [word for metric in metrics for word in ("--metric", metric)]
    return shlex.join(words)
