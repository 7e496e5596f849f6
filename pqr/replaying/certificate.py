"""Replay a certificate, and tie its theorems to a source file."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from pqr_certificates import reader
from pqr_certificates.panel import Panel
from pqr_certificates.schema import Certificate, DefaultMetrics
from pqr_certificates.status import Status
from pqr_certificates.verdicts import MOST_SEARCHES, Gap, Judge, Verdict, obligations
from pqr_kernel.scopes import Relation

from ..language.annotations import PRELUDE
from ..language.claims import USUAL, Compared, differences
from ..language.comparison import another_program
from ..language.diagnostics import Diagnostic
from ..language.modules import Program, load
from ..language.source import Source
from ..report.outcome import Outcome, concluded
from ..runtime.options import Options, metrics_from
from .gaps import describe
from .remarks import unchecked, warnings_about


def invalid(name: str, error: reader.InvalidCertificate) -> Outcome:
    place = name if error.line is None else f"{name}:{error.line}:1"
    message = f"invalid certificate: {error.reason}"
    return concluded(name, [], [Diagnostic("invalid-certificate", message, place=place)])


def replay_certificate(
    name: str, data: bytes, source: Source | None, options: Options, panel: Panel
) -> Outcome:
    wanted = [metric.name for metric in metrics_from(options.metrics)]
    panel.start()
    try:
        whole, program = reader.loads(data), source and load(source)
        theorems = [t for t in whole.theorems if not wanted or t.scope.metric.name in wanted]
        certificate = replace(whole, theorems=theorems)
        diagnostics, found = list[Diagnostic](), Compared()
        if program:
            diagnostics, found = differences(certificate, program, wanted)
        needed = obligations(certificate, [d.goal for each in found.demands.values() for d in each])
    except reader.InvalidCertificate as error:
        return invalid(name, error)

    for metric in wanted:
        if all(theorem.scope.metric.name != metric for theorem in theorems):
            message = f"the certificate has no theorem about {metric}"
            missing = Diagnostic("no-theorem", message, status=Status.NOT_PROVED, place=name)
            diagnostics.append(missing)
    scripts, verdicts = {}, []
    if all(diagnostic.status is Status.NOT_PROVED for diagnostic in diagnostics):
        scripts = dict.fromkeys(part.script for parts in needed.values() for part in parts)
        panel.settle(scripts)
        judge = Judge(needed, panel, options.allow_assumptions)
        verdicts = judge.verdicts(theorems, found.demands, found.refused)
        diagnostics[:0] = _explained(verdicts, found, name, source, panel)
    for diagnostic in diagnostics:
        if program and diagnostic.code in ("stale", "unfaithful"):
            from .renewal import renewal_help

            diagnostic.help = renewal_help(name, program, whole)

    outcome = concluded(name, _worth_printing(verdicts), diagnostics)
    outcome.obligations = len(scripts)
    if program:
        _remark(outcome, program, certificate, wanted)
    return outcome


def _explained(
    verdicts: list[Verdict], found: Compared, name: str, source: Source | None, panel: Panel
) -> Iterator[Diagnostic]:
    """Each gap once, with the first theorem that has it."""
    first = {gap: each.theorem for each in reversed(verdicts) for gap in each.gaps}
    gaps = dict.fromkeys(gap for each in verdicts for gap in each.gaps)
    for number, gap in enumerate(gaps):
        if number < MOST_SEARCHES or gap.demand.place or gap.status is Status.CONTRADICTION:
            theorem, diagnostic = first[gap], describe(gap, panel)
            diagnostic.span = found.demands.get(theorem, {}).get(gap.demand)
            is_false = gap.status is Status.REJECTED
            if diagnostic.span and is_false and gap.demand.goal.relation is Relation.EQUAL:
                diagnostic = another_program(theorem.name, diagnostic.span).diagnostic
            diagnostic.definition, diagnostic.place = theorem.name, _place(gap, name, source)
            metric = theorem.scope.metric.name
            diagnostic.notes.append(f"in the theorem about the {metric} of `{theorem.name}`")
            yield diagnostic


def _worth_printing(verdicts: list[Verdict]) -> list[Verdict]:
    """By definition. What is proved about the prelude is left out."""
    order = {each.theorem.name: at for at, each in reversed(list(enumerate(verdicts)))}
    prelude = {name for name in order if name.startswith(f"{PRELUDE}.")}
    own = [v for v in verdicts if v.status is not Status.PROVED or v.theorem.name not in prelude]
    return sorted(own or verdicts, key=lambda verdict: order[verdict.theorem.name])


def _remark(
    outcome: Outcome, program: Program, certificate: Certificate, wanted: Sequence[str]
) -> None:
    bare, outcome.definitions = certificate.bare, program.own
    outcome.diagnostics += [*program.warnings, *warnings_about(program.claimants, bare)]
    if wanted:
        meant = DefaultMetrics(bare.effect or USUAL.effect, bare.depth or USUAL.depth)
        outcome.notes += unchecked(program.claimants, wanted, meant)
    if bare.effect not in (None, USUAL.effect, "none"):
        outcome.notes.append(f"bare bounds [I] were read as {bare.effect}")
    if bare.depth not in (None, USUAL.depth):
        outcome.notes.append(f"bare depths {{I}} were read as {bare.depth}")


def _place(gap: Gap, certificate: str, source: Source | None) -> str:
    if gap.demand.place is None:
        return certificate
    program = Path(source.name) if source else Path(certificate).with_suffix(".pq")
    *module, line, column = gap.demand.place.split(":")
    if module:
        program = program.parent / f"{module[0].replace('.', '/')}.pq"
    return f"{program}:{line}:{column}"
