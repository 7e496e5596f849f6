"""The command that renews a certificate. It is loaded only once one has been refused."""

import shlex
from pathlib import Path

from pqr_certificates.schema import Certificate
from pqr_kernel.metrics import REVERSIBILITY

from ..language.claims import USUAL
from ..language.defaults import default_metrics
from ..language.modules import Program


def renewal_help(name: str, program: Program, certificate: Certificate) -> str:
    words = ["pqr", "certify", program.source.name]
    if Path(program.source.name).with_suffix(".cert") != Path(name):
        words += ["-o", name]
    stated = [theorem.scope.metric.name for theorem in certificate.theorems]
    stated = [name for name in stated if name != REVERSIBILITY.name]
    metrics = dict.fromkeys([*filter(None, certificate.bare), *stated])
    defaults = {metric.name for metric in default_metrics(program.claimants, program.own_metrics)}
    if not defaults.issuperset(metrics) or certificate.bare.effect != USUAL.effect:
        words += [word for metric in metrics for word in ("--metric", metric)]
    names = {theorem.name for theorem in certificate.theorems}
    related = any(definition.key in names for definition in program.own)
    doubt = "" if related else "they share no definition; if this is the right program, "
    return f"{doubt}renew the certificate with: {shlex.join(words)}"
