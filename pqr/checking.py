"""Check a program: elaborate it, compare the result with its source, and prove the obligations."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from pqr_certificates import reliance
from pqr_certificates.panel import Panel
from pqr_certificates.replay import Replayed, judge
from pqr_certificates.schema import Bare, Certificate, goal_key
from pqr_kernel.metrics import Metric

from . import results
from .elaborate.builder import SIMPLIFICATION
from .elaborate.definitions import Module
from .elaborate.prove import Prover
from .errors import Status, worst
from .options import Options, metrics_from
from .report.claims import partial_claims, unchecked
from .report.gaps import explain, status_of, theorem_of
from .syntax.diagnostics import Diagnostic, Rejected
from .syntax.faithful import Comparison
from .syntax.modules import PRELUDE, Program, with_dependencies
from .syntax.statements import default_metrics
from .syntax.tree import Definition


@dataclass
class Checked:
    report: results.Report
    certificate: Certificate
    theorems: dict[tuple[Definition, str], results.Theorem] = field(default_factory=dict)


def bare_meaning(metrics: Sequence[Metric]) -> Bare:
    effect = next((metric.name for metric in metrics if not metric.is_depth), None)
    return Bare(effect, next((metric.name for metric in metrics if metric.is_depth), None))


def check_program(
    program: Program,
    options: Options,
    panel: Panel,
    roots: Sequence[Definition] | None = None,
    further: Sequence[Metric] = (),
    objecting: bool = True,
) -> Checked:
    """`further` metrics are checked too, but change nothing about what bare annotations mean."""
    metrics = metrics_from(options.metrics) or default_metrics(program)
    bare = bare_meaning(metrics)
    metrics = list(dict.fromkeys([*metrics, *further]))
    roots = program.own if roots is None else roots
    run = _Run(program, options, panel, with_dependencies(roots), bare, objecting)
    for metric in metrics:
        run.check(metric)
    report = run.checked.report
    order = {definition: at for at, definition in enumerate(run.definitions)}
    wanted = set(roots)
    stated = sorted(run.checked.theorems.items(), key=lambda item: order[item[0][0]])
    report.theorems = [theorem for (definition, _), theorem in stated if definition in wanted]
    report.diagnostics = _merged([*program.errors, *run.diagnostics], len(metrics))
    report.diagnostics += [warning for root in roots for warning in partial_claims(root)]
    report.status = worst(
        *[d.status for d in report.diagnostics], *[t.status for t in report.theorems]
    )
    report.notes = [*unchecked(run.definitions, metrics, bare), *run.notes()]
    needed = run.prover.obligations
    report.obligations = len(
        {part.script for key in run.checked.certificate.facts for part in needed[key]}
    )
    return run.checked


class _Run:
    def __init__(
        self,
        program: Program,
        options: Options,
        panel: Panel,
        definitions: list[Definition],
        bare: Bare,
        objecting: bool,
    ) -> None:
        self.objecting = objecting
        self.options, self.definitions, self.bare = options, definitions, bare
        self.prover = Prover(panel)
        self.diagnostics: list[Diagnostic] = []
        self.skipped: dict[str, None] = {}
        report = results.Report(program.source.name, Status.PROVED)
        self.checked = Checked(report, Certificate(program.source.hash, bare))

    def notes(self) -> list[str]:
        names = ", ".join(self.skipped)
        return (
            [f"not checked, for an error in a definition that they use: {names}"] if names else []
        )

    def check(self, metric: Metric) -> None:
        module, judged = self._attempt(metric, set())
        # A closed form that the solvers cannot confirm must not cost the user a proof.
        unsimplified = {
            definition
            for definition, replayed in judged.items()
            for gap in replayed.gaps
            if gap.standing != "disputed"
            and (origin := module.derived[definition].origins.get((gap.goal, False)))
            and origin.subject == SIMPLIFICATION
        }
        if unsimplified:
            module, judged = self._attempt(metric, unsimplified)
        self._compare(module)
        for definition in self.definitions:
            if definition in module.errors:
                self._report(module.errors[definition], definition, metric)
            if definition in judged:
                self._conclude(definition, module, judged[definition])
            elif definition not in module.errors:
                self.skipped[definition.name] = None

    def _attempt(
        self, metric: Metric, unsimplified: set[Definition]
    ) -> tuple[Module, dict[Definition, Replayed]]:
        module = Module(metric, self.bare, unsimplified, self.objecting)
        for done, definition in enumerate(self.definitions):
            self.options.progress(f"deriving {metric.name}", done, len(self.definitions))
            module.add(definition)
        theorems = module.theorems
        module.goals = {goal_key(g): g for owner in reliance.owners(theorems) for g in owner.goals}
        self.prover.settle(module.goals.values())
        judged = {
            each.theorem: each
            for each in judge(theorems, self.prover.obligations, self.prover.panel)
        }
        return module, {definition: judged[d.theorem] for definition, d in module.derived.items()}

    def _compare(self, module: Module) -> None:
        comparison = Comparison(self.bare)
        for definition, derived in module.derived.items():
            try:
                if definition.body is not None:
                    comparison.compare(definition, definition.body, derived.theorem)
            except Rejected as error:
                module.errors[definition] = error.diagnostic
        for definition, diagnostic in comparison.guesses():
            module.errors.setdefault(definition, diagnostic)
        for definition in self.definitions:
            if definition in module.errors or not module.unfounded.isdisjoint(definition.uses):
                module.unfounded.add(definition)
        self.checked.certificate.theorems += module.theorems
        self.checked.certificate.facts |= {key: self.prover.facts[key] for key in module.goals}

    def _report(self, diagnostic: Diagnostic, definition: Definition, metric: Metric) -> None:
        self.diagnostics.append(replace(diagnostic, definition=definition.name, metric=metric.name))

    def _conclude(self, definition: Definition, module: Module, replayed: Replayed) -> None:
        statuses = [Status.REJECTED] if definition in module.unfounded else []
        origins, assumptions, places = module.derived[definition].origins, [], set()
        for gap in replayed.gaps:
            point = self.prover.counterexamples.get(goal_key(gap.goal))
            statuses.append(status_of(gap, point, self.options.allow_assumptions))
            assumptions += [gap.place] if gap.place else []
            origin = origins.get((gap.goal, gap.place is not None))
            if (
                origin
                and definition not in module.errors
                and (origin.span, statuses[-1]) not in places
            ):
                places.add((origin.span, statuses[-1]))
                runnable = None if definition in module.unfounded else replayed.theorem
                diagnostic = explain(
                    gap, origin, point, self.prover.panel, definition.name, runnable
                )
                diagnostic.status = statuses[-1]
                self._report(diagnostic, definition, module.metric)
        if definition.module != PRELUDE and definition not in module.errors:
            stated = theorem_of(replayed, definition.key, worst(*statuses))
            self.checked.theorems[definition, module.metric.name] = stated


def _merged(diagnostics: list[Diagnostic], metrics: int) -> list[Diagnostic]:
    """In the order of the source. What is wrong under several metrics is said once."""
    found: dict[object, Diagnostic] = {}
    for diagnostic in diagnostics:
        first = found.setdefault((diagnostic.span, diagnostic.message), diagnostic)
        if first is not diagnostic or (
            metrics == 1 and diagnostic.code not in ("false-bound", "undecided")
        ):
            first.metric = None
    return sorted(
        found.values(), key=lambda d: (d.span.source.name, d.span.start) if d.span else ("", 0)
    )
