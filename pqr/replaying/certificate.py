"""Replay a certificate, and tie its theorems to a source file."""

import shlex
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from pqr_certificates import reader
from pqr_certificates.metric_names import nickname_in
from pqr_certificates.panel import Panel
from pqr_certificates.reliance import INVERSE
from pqr_certificates.schema import Certificate, DefaultMetrics
from pqr_certificates.status import Status, UsageError
from pqr_certificates.verdicts import MOST_SEARCHES, Gap, Judge, Verdict, obligations
from pqr_kernel.gates import GATES
from pqr_kernel.metrics import REVERSIBILITY, Metric
from pqr_kernel.scopes import Relation
from pqr_kernel.steps import walk
from pqr_kernel.theorems import Theorem

from ..language.annotations import PRELUDE
from ..language.claims import USUAL, Compared, differences
from ..language.comments import CLAIMS
from ..language.comparison import another_program
from ..language.diagnostics import Diagnostic
from ..language.gates import is_a_gate
from ..language.modules import Program
from ..language.source import Source, is_python
from ..language.vocabulary import Vocabulary, nicknamed
from ..report.outcome import Outcome, concluded
from ..runtime.metrics import metrics_from
from ..runtime.options import Options
from ..runtime.settings import Settings, settings_from, settings_of
from ..translation.loading import in_its_terms, load_program
from .gaps import describe
from .remarks import unchecked, warnings_about

_INVERSES_BY_NAME = (
    "that the inverses exist is proved of a term with the same name, and only a source shows it to be "
    "the same circuit; the bounds hold either way"
)


def invalid(name: str, error: reader.InvalidCertificate) -> Outcome:
    place = name if error.line is None else f"{name}:{error.line}:1"
    message = f"invalid certificate: {error.reason}"
    return concluded(name, [], [Diagnostic("invalid-certificate", message, place=place)])


def replay_certificate(
    name: str, data: bytes, source: Source | None, options: Options, panel: Panel
) -> Outcome:
    if settings_of(options).words:
        raise UsageError("replay takes no `set` or `vary`: the certificate records them")
    panel.start()
    try:
        whole = reader.loads(data)
        program = source and load_program(source, _settings(whole, source))
        asked = metrics_from(options.metrics, program.declared if program else _declared_in(whole))
        wanted = [metric.name for metric in asked]
        theorems = [each for each in whole.theorems if not asked or _is_about(each, asked)]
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
        diagnostics += _unfounded_inverses(verdicts, name)
    for diagnostic in diagnostics:
        if program and diagnostic.code in ("stale", "unfaithful"):
            from .renewal import renewal_help

            diagnostic.help = renewal_help(name, program, whole)

    outcome = concluded(name, _worth_printing(verdicts, whole), diagnostics)
    outcome.obligations = len(scripts)
    if program:
        _remark(outcome, program, certificate, wanted)
    elif any(INVERSE in verdict.extensions for verdict in verdicts):
        outcome.notes.append(_INVERSES_BY_NAME)
    if whole.python:
        outcome.notes.append(f"certified with {shlex.join(settings_from(whole.python).flags)}")
    return in_its_terms(program, outcome) if program else outcome


def _settings(certificate: Certificate, source: Source) -> Settings:
    """Those of a stale certificate may not fit the source any more."""
    is_current = is_python(source.name) and certificate.source_hash == source.hash
    return settings_from(certificate.python or ()) if is_current else Settings()


def _declared_in(certificate: Certificate) -> Vocabulary:
    metrics = {theorem.scope.metric for theorem in certificate.theorems}
    named = {name: metric.weights for metric in metrics if (name := nickname_in(metric.name))}
    gates = {gate: gate for metric in metrics for gate in metric.weights if gate not in GATES}
    return Vocabulary(gates, {name: nicknamed(name, weights) for name, weights in named.items()})


def _is_about(theorem: Theorem, asked: Sequence[Metric]) -> bool:
    """That inverses exist is needed under every metric."""
    return theorem.scope.metric is REVERSIBILITY or any(
        (metric.name, metric.weights) == (theorem.scope.metric.name, theorem.scope.metric.weights)
        for metric in asked
    )


def _unfounded_inverses(verdicts: list[Verdict], place: str) -> Iterator[Diagnostic]:
    founded = {v.theorem.name for v in verdicts if v.theorem.scope.metric is REVERSIBILITY}
    for name in dict.fromkeys(v.theorem.name for v in verdicts if INVERSE in v.extensions):
        if name not in founded:
            message = f"the certificate has no theorem that the inverses in `{name}` exist"
            yield Diagnostic("no-theorem", message, status=Status.NOT_PROVED, place=place)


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


def _worth_printing(verdicts: list[Verdict], certificate: Certificate) -> list[Verdict]:
    """By definition. What is proved about the prelude, and about single gates, is left out."""
    order = {each.theorem.name: at for at, each in reversed(list(enumerate(verdicts)))}
    given = {name for name in order if name.startswith(f"{PRELUDE}.") or is_a_gate(name)}
    if (
        certificate.python is not None
    ):  # a function may start in upper case, but only its claims cite it
        theorems = [each.theorem for each in verdicts if not each.theorem.name.startswith(CLAIMS)]
        steps = walk([theorem.derivation for theorem in theorems], set())
        given = {part.name for step in steps for part in step.given if isinstance(part, Theorem)}
    own = [v for v in verdicts if v.status is not Status.PROVED or v.theorem.name not in given]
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
    written = [bounds for each in program.claimants for bounds in each.bounds]
    if bare.depth not in (None, USUAL.depth) and any(
        b.of_a_wire and "" in b.by_metric for b in written
    ):
        outcome.notes.append(f"bare depths {{I}} were read as {bare.depth}")


def _place(gap: Gap, certificate: str, source: Source | None) -> str:
    if gap.demand.place is None:
        return certificate
    program = Path(source.name) if source else Path(certificate).with_suffix(".pq")
    *module, line, column = gap.demand.place.split(":")
    if module:
        program = program.parent / f"{module[0].replace('.', '/')}.pq"
    return f"{program}:{line}:{column}"
