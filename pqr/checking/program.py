"""Check a program under each of its metrics, and gather the theorems into a certificate."""

from collections.abc import Container, Iterator, Sequence
from copy import copy
from dataclasses import replace
from typing import NamedTuple

from pqr_certificates.counterexamples import counterexample
from pqr_certificates.panel import Panel
from pqr_certificates.schema import Certificate, DefaultMetrics
from pqr_certificates.status import Status, UsageError
from pqr_certificates.verdicts import MOST_SEARCHES, Demand, Gap, Verdict
from pqr_kernel.metrics import BUILT_IN, REVERSIBILITY, Metric

from ..derive.builder import Origin
from ..derive.definitions import Derived
from ..language import surface
from ..language.annotations import PRELUDE, AnnotationResolver, claimed_metrics
from ..language.core import Definition
from ..language.defaults import default_metrics
from ..language.diagnostics import Diagnostic
from ..language.modules import Program, with_dependencies
from ..language.source import Span, is_python
from ..replaying.remarks import unchecked, warnings_about
from ..report.outcome import concluded
from ..results.reports import Report, published
from ..runtime.metrics import metrics_from
from ..runtime.options import Options
from ..runtime.settings import settings_of
from ..translation.loading import in_its_terms
from .attempts import AFRESH, Attempt, Means, Task, best_attempt
from .cost_models import about_toffolis
from .echoes import without_echoes
from .explanations import explain
from .looseness import loose_depth
from .placeholder_depths import add_help_for_placeholder_depths


class Checked(NamedTuple):
    report: Report
    certificate: Certificate
    program: Program
    attempts: dict[str, Attempt]  # by metric, if the steps were recorded


def bare_meaning(metrics: Sequence[Metric]) -> DefaultMetrics:
    effect = next((metric.name for metric in metrics if not metric.is_depth), None)
    depth = next((metric.name for metric in metrics if metric.is_depth), None)
    return DefaultMetrics(effect, depth)


def check_program(
    program: Program,
    options: Options,
    panel: Panel,
    roots: Sequence[Definition] | None = None,
    also: Sequence[str] = (),
    report_type_errors: bool = True,
    recording: bool = False,
    means: Means = AFRESH,
) -> Checked:
    """The metrics named in `also` are checked too, but change nothing about what bare annotations mean."""
    asked, further = _metrics(options.metrics, program), _metrics(also, program)
    roots = program.own if roots is None else [*roots, *[d.claims for d in roots if d.claims]]
    metrics = asked or default_metrics(
        program.claimants, program.own_metrics, program.usual_metrics
    )
    bare, required = (
        bare_meaning(metrics),
        {*(asked or default_metrics(program.own, (), program.usual_metrics)), *further},
    )
    definitions, prover = with_dependencies(roots), means.prover(panel)
    task = Task(definitions, bare, options, prover, report_type_errors, recording, means)
    found = _Findings(task, Certificate(program.source.hash, bare))
    found.certificate.python = (
        settings_of(options).words if is_python(program.source.name) else None
    )
    metrics = list(dict.fromkeys([*metrics, *further]))
    for metric in metrics:
        found.add(
            metric, best_attempt(task, metric), metric in required, metric in (*asked, *further)
        )
    if unbounded := [
        definition for definition in found.uninferred if definition not in found.verdicts
    ]:
        rest = replace(
            task, definitions=with_dependencies(unbounded)
        )  # they must still be well typed
        found.add(BUILT_IN["none"], best_attempt(rest, BUILT_IN["none"]), True, False)
    if inverting := [definition for definition in task.definitions if definition.inverts]:
        rest = replace(task, definitions=with_dependencies(inverting))
        found.add(REVERSIBILITY, best_attempt(rest, REVERSIBILITY), True, True)
    for definition in task.definitions:
        if definition.errors and report_type_errors:
            found.diagnostics += _false_lengths(definition, panel)

    claimants = [definition for definition in task.definitions if definition.module != PRELUDE]
    diagnostics = without_echoes(_merged([*program.errors, *found.diagnostics], len(metrics)))
    if not asked and BUILT_IN["depth"] not in further and "depth" not in program.usual_metrics:
        add_help_for_placeholder_depths(diagnostics, claimants, metrics)
    diagnostics += [*program.warnings, *warnings_about(claimants, bare)]
    wanted = set(roots)
    verdicts = [v for d in task.definitions if d in wanted for v in found.verdicts.get(d, ())]
    outcome = concluded(program.source.name, verdicts, diagnostics)
    outcome.notes += unchecked(claimants, [m.name for m in metrics], bare)
    outcome.notes += about_toffolis(task.definitions, metrics)
    outcome.notes += found.notes(wanted, further or metrics)
    if not program.own and all(each.status is Status.PROVED for each in diagnostics):
        outcome.status = Status.PROVED
        outcome.notes.append("it declares only gates and metrics, so it has nothing to prove")
    outcome.obligations, outcome.definitions = len(found.scripts), roots
    return Checked(
        published(in_its_terms(program, outcome)), found.certificate, program, found.attempts
    )


def _metrics(names: Sequence[str], program: Program) -> list[Metric]:
    try:
        return metrics_from(names, program.declared)
    except UsageError:
        if program.errors:  # its declaration may be one of them, and they say more
            return []
        raise


class _Findings:
    def __init__(self, task: Task, certificate: Certificate) -> None:
        self.task, self.certificate = task, certificate
        self.verdicts: dict[Definition, list[Verdict]] = {}
        self.diagnostics: list[Diagnostic] = []
        self.scripts: set[str] = set()
        self.attempts: dict[str, Attempt] = {}
        self.skipped: dict[str, None] = {}
        self.left_out: dict[str, list[Definition]] = {}
        self.uninferred: dict[Definition, None] = {}
        self.through_loops: list[tuple[Definition, Derived]] = []  # whose depths are inferred

    def add(self, metric: Metric, attempt: Attempt, is_required: bool, is_asked: bool) -> None:
        left_out = set() if is_required else self._needless_failures(metric, attempt)
        if self.task.recording:
            self.attempts[metric.name] = attempt
        self.uninferred |= dict.fromkeys(attempt.uninferred)
        for definition in attempt.task.definitions:
            claims = [m for b in definition.bounds for m in claimed_metrics(b, self.task.bare)]
            is_needless = definition in attempt.uninferred and not (
                is_asked or metric.name in claims
            )
            if definition in left_out or is_needless:
                self.left_out.setdefault(metric.name, []).append(definition)
                continue
            for diagnostic in map(copy, attempt.diagnostics(definition)):
                diagnostic.definition = definition.name
                diagnostic.metric = None if diagnostic.code == "no-inverse" else metric.name
                if definition.remark:
                    diagnostic.notes = [*diagnostic.notes, f"here {definition.remark}"]
                if definition.used_at:
                    diagnostic.related = [*diagnostic.related, (definition.used_at, "for this use")]
                self.diagnostics.append(diagnostic)
            if verdict := attempt.verdicts.get(definition):
                self.verdicts.setdefault(definition, []).append(verdict)
                self.certificate.theorems.append(verdict.theorem)
                is_inferred = metric.is_depth and not _is_claimed(definition, metric, self.task)
                if is_inferred and definition.lends and verdict.status is Status.PROVED:
                    self.through_loops.append((definition, attempt.derived[definition]))
            elif definition not in attempt.errors and definition not in attempt.uninferred:
                self.skipped[definition.name] = None
        self.certificate.facts |= attempt.facts
        self.scripts |= {part.script for whole in attempt.needed.values() for part in whole}

    def _needless_failures(self, metric: Metric, attempt: Attempt) -> set[Definition]:
        """Under a metric that only an import names, what its claims rest on must hold. No more."""
        claiming = [d for d in self.task.definitions if metric in default_metrics([d])]
        claiming = [definition for definition in claiming if definition.module != PRELUDE]
        statuses = {definition: verdict.status for definition, verdict in attempt.verdicts.items()}
        return {
            definition
            for definition in set(self.task.definitions).difference(with_dependencies(claiming))
            if statuses.get(definition) not in (Status.PROVED, Status.CONTRADICTION)
        }

    def notes(self, roots: Container[Definition], of_interest: Container[Metric]) -> Iterator[str]:
        for each in self.verdicts:
            if each.remark and each in roots:
                yield f"`{each.name}` is checked where {each.remark}, and again at the types of each use"
        for each, (theorem, _, has_loose_loop, _) in self.through_loops:
            is_wanted = each in roots and theorem.scope.metric in of_interest
            is_wanted &= self.task.means.looks_for_loose_depths
            if is_wanted and (note := loose_depth(each, theorem, has_loose_loop)):
                yield note
        if self.skipped:
            names = ", ".join(self.skipped)
            yield f"not checked, for an error in a definition that they use: {names}"
        for metric, definitions in self.left_out.items():
            if names := ", ".join(d.name for d in definitions if d in self.verdicts):
                yield f"no bound on the {metric} was found for: {names}; --metric {metric} says why"


def _is_claimed(definition: Definition, metric: Metric, task: Task) -> bool:
    stages = surface.stages_of(definition.signature)[0] if definition.signature else []
    return AnnotationResolver.of(definition, metric, task.bare).has_bound(
        stages[-1].bounds if stages else None
    )


def _false_lengths(definition: Definition, panel: Panel) -> Iterator[Diagnostic]:
    """A definition with an error has no derivation, which would otherwise find these."""
    requirements = {
        each.goal: each for each in reversed(definition.requirements) if each.is_certain
    }
    places: set[Span] = set()
    for goal, subject, span, _, problem in reversed(requirements.values()):
        is_new = span not in places and len(places) < MOST_SEARCHES
        if is_new and (point := counterexample(goal)) is not None:
            places.add(span)
            gap = Gap(Demand(goal), "satisfiable", "", tuple(point), Status.REJECTED)
            diagnostic = explain(
                gap, Origin(subject, span, problem=problem), panel, definition, None
            )
            diagnostic.definition = definition.name
            yield diagnostic


def _merged(diagnostics: list[Diagnostic], metrics: int) -> list[Diagnostic]:
    """In the order of the source. What is wrong under several metrics is said once."""
    found: dict[object, Diagnostic] = {}
    for diagnostic in diagnostics:
        first = found.setdefault((diagnostic.span, diagnostic.message), diagnostic)
        is_about_a_bound = diagnostic.code in ("false-bound", "undecided")
        if first is not diagnostic or (metrics == 1 and not is_about_a_bound):
            first.metric = None
    return sorted(
        found.values(), key=lambda d: (d.span.source.name, d.span.start) if d.span else ("", 0)
    )
