"""Which claims a source makes, and whether a certificate's theorems are those claims."""

from collections.abc import Sequence

from pqr_certificates.schema import Bare, Certificate
from pqr_kernel.metrics import BUILT_IN, Metric, metric_named

from ..errors import Status
from .diagnostics import Diagnostic, Rejected
from .faithful import Comparison
from .modules import Program, with_dependencies
from .source import Span
from .written import claimed_metrics


def default_metrics(program: Program) -> list[Metric]:
    written = [bounds for definition in program.claimants for bounds in definition.bounds]
    named = claimed_metrics(written, Bare("width", "depth"))
    ordered = ["width", *[name for name in BUILT_IN if name in named], *filter(None, named)]
    return [metric_named(name) for name in dict.fromkeys(ordered)]


def differences(
    certificate: Certificate, program: Program, wanted: Sequence[str]
) -> list[Diagnostic]:
    """With `wanted` metrics, the claims about others are left out."""
    name = program.source.name
    if certificate.source_hash != program.source.hash:
        return [
            Diagnostic(
                "stale", "the certificate is stale: it was made from another text", place=name
            )
        ]
    definitions = {definition.key: definition for definition in with_dependencies(program.own)}
    errors = [*program.errors, *[d.error for d in definitions.values() if d.error]]
    if errors:
        return errors
    comparisons: dict[Metric, Comparison] = {}
    for theorem in certificate.theorems:
        definition = definitions.get(theorem.name)
        if definition is None or definition.body is None:
            message = f"the certificate has a theorem about `{theorem.name}`, which is not in this program"
            return [Diagnostic("unfaithful", message, place=name)]
        comparison = comparisons.setdefault(theorem.scope.metric, Comparison(certificate.bare))
        try:
            comparison.compare(definition, definition.body, theorem)
        except Rejected as error:
            return [error.diagnostic]
    guesses = [diagnostic for each in comparisons.values() for _, diagnostic in each.guesses()]
    return guesses or _unproved_claims(certificate, program, wanted)


def _meaning(recorded: str | None, usual: str, wanted: Sequence[str]) -> str:
    """Of a bare annotation: the recorded one, unless that would excuse a claim that is wanted."""
    if recorded is None or recorded == "none":
        return usual
    return next(
        (name for name in wanted if name in (recorded, usual)), usual if wanted else recorded
    )


def _unproved_claims(
    certificate: Certificate, program: Program, wanted: Sequence[str]
) -> list[Diagnostic]:
    """A certificate does not get to choose which claims count."""
    stated = {(theorem.name, theorem.scope.metric.name) for theorem in certificate.theorems}
    covered = {name for name, _ in stated}
    bare = Bare(
        _meaning(certificate.bare.effect, "width", wanted),
        _meaning(certificate.bare.depth, "depth", wanted),
    )
    misread = {
        usual for usual, recorded in zip(bare, certificate.bare, strict=True) if usual != recorded
    }
    found = []
    for definition in program.claimants:
        missing: dict[str, Span] = {}
        for is_depth, bounds in definition.bounds:
            for key, metric in zip(
                bounds.by_metric, claimed_metrics([(is_depth, bounds)], bare), strict=True
            ):
                unproved = (definition.key, metric) not in stated or (not key and metric in misread)
                if unproved and (not wanted or metric in wanted):
                    missing.setdefault(
                        f"the certificate has no theorem for this bound on the {metric} of `{definition.name}`",
                        bounds.span,
                    )
        if not missing and definition.key not in covered:
            missing[f"the certificate has no theorem about `{definition.name}`"] = definition.span
        help = "certify under that metric too, or name the ones to replay with --metric"
        found += [
            Diagnostic("no-theorem", m, span, help=help, status=Status.NOT_PROVED)
            for m, span in missing.items()
        ]
    return found
