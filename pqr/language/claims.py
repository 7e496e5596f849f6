"""Which claims a source makes, and whether a certificate's theorems are those claims."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from pqr_certificates.metric_names import nickname_in
from pqr_certificates.schema import Certificate, DefaultMetrics
from pqr_certificates.status import Status
from pqr_certificates.verdicts import Demand
from pqr_kernel.metrics import REVERSIBILITY
from pqr_kernel.theorems import Theorem

from .annotations import claimed_metrics
from .comparison import compare
from .core import Definition
from .diagnostics import Diagnostic, Rejected
from .modules import Program, with_dependencies
from .source import Span

USUAL = DefaultMetrics("width", "depth")


@dataclass
class Compared:
    """Theorems beside their definitions: what more each must prove, or why it is about another."""

    demands: dict[Theorem, dict[Demand, Span]] = field(default_factory=dict)
    refused: dict[Theorem, Diagnostic] = field(default_factory=dict)


def compared(
    theorems: Iterable[Theorem], definitions: Mapping[str, Definition], bare: DefaultMetrics
) -> Compared:
    found = Compared()
    for theorem in theorems:
        if theorem.name not in definitions:
            message = f"the certificate has a theorem about `{theorem.name}`, which is not in this program"
            found.refused[theorem] = Diagnostic("unfaithful", message)
            continue
        try:
            found.demands[theorem] = compare(definitions[theorem.name], theorem, bare)
        except Rejected as error:
            found.refused[theorem] = error.diagnostic
    return found


def differences(
    certificate: Certificate, program: Program, wanted: Sequence[str]
) -> tuple[list[Diagnostic], Compared]:
    """With `wanted` metrics, the claims about others are left out."""
    name = program.source.name
    if certificate.source_hash != program.source.hash:
        message = "the certificate is stale: it was made from another text"
        return [Diagnostic("stale", message, place=name)], Compared()
    definitions = {definition.key: definition for definition in with_dependencies(program.own)}
    if errors := [*program.errors, *[error for d in definitions.values() for error in d.errors]]:
        return errors, Compared()
    for metric in dict.fromkeys(theorem.scope.metric for theorem in certificate.theorems):
        own = program.declared.metrics.get(nickname_in(metric.name) or "", metric)
        if own.weights != metric.weights:
            message = f"the certificate has other weights for `{metric.name}` than this program"
            return [Diagnostic("unfaithful", message, place=name)], Compared()
    found = compared(certificate.theorems, definitions, certificate.bare)
    for error in found.refused.values():
        error.place = name
        return [error], found
    return _unproved_claims(certificate, program, wanted), found


def _meaning(recorded: str | None, usual: str | None, wanted: Sequence[str]) -> str | None:
    """Of a bare annotation: the recorded one, unless that would excuse a claim that is wanted."""
    if recorded is None or recorded == "none":
        return usual
    asked = (name for name in wanted if name in (recorded, usual))
    return next(asked, usual if wanted else recorded)


def _unproved_claims(
    certificate: Certificate, program: Program, wanted: Sequence[str]
) -> list[Diagnostic]:
    """A certificate does not get to choose which claims count."""
    stated = {(theorem.name, theorem.scope.metric.name) for theorem in certificate.theorems}
    covered = {name for name, metric in stated if metric != REVERSIBILITY.name}
    bare = DefaultMetrics(*map(_meaning, certificate.bare, USUAL, [wanted] * 2))
    misread = set(bare) - set(certificate.bare)
    found = []
    for definition in program.claimants:
        missing: dict[str, Span] = {}
        for bounds in definition.bounds:
            for key, metric in zip(bounds.by_metric, claimed_metrics(bounds, bare), strict=True):
                unproved = (definition.key, metric) not in stated or (not key and metric in misread)
                if unproved and (not wanted or metric in wanted):
                    missing.setdefault(f"for this bound on the {metric} of", bounds.span)
        if not missing and definition.key not in covered:
            missing["about"] = definition.span
        for what, span in missing.items():
            message = f"the certificate has no theorem {what} `{definition.name}`"
            help = "certify under that metric too, or name the ones to replay with --metric"
            found.append(Diagnostic("no-theorem", message, span, help=help))
            found[-1].status = Status.NOT_PROVED
    return found
