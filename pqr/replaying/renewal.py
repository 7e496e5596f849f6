"""The command that renews a certificate. It is loaded only once one has been refused."""

import shlex
from pathlib import Path

from pqr_certificates.schema import Certificate
from pqr_kernel.metrics import REVERSIBILITY

from ..language.defaults import default_metrics
from ..language.modules import Program
from ..language.source import is_python
from ..runtime.settings import settings_from


def renewal_help(name: str, program: Program, certificate: Certificate) -> str:
    words = ["pqr", "certify", program.source.name]
    if Path(program.source.name).with_suffix(".cert") != Path(name):
        words += ["-o", name]
    stated = [theorem.scope.metric.name for theorem in certificate.theorems]
    stated = [name for name in stated if name != REVERSIBILITY.name]
    metrics = dict.fromkeys([*filter(None, certificate.bare), *stated])
    defaults = {
        metric.name
        for metric in default_metrics(program.claimants, program.own_metrics, program.usual_metrics)
    }
    if not defaults.issuperset(metrics) or certificate.bare.effect != program.usual_metrics[0]:
        words += [word for metric in metrics for word in ("--metric", metric)]
    if is_python(program.source.name):
        words += settings_from(certificate.python or ()).flags
    names = {theorem.name for theorem in certificate.theorems}
    related = any(definition.key in names for definition in program.own)
    doubt = "" if related else "they share no definition; if this is the right program, "
    return f"{doubt}renew the certificate with: {shlex.join(words)}"
