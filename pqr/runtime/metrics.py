"""The metrics that a user asks for by name."""

import re
from collections.abc import Sequence

from pqr_certificates.metric_names import nickname_in
from pqr_certificates.status import UsageError
from pqr_kernel.metrics import Metric

from ..language.modules import standard_metrics
from ..language.vocabulary import UnknownName, Vocabulary


def spelt(text: str) -> str:
    """A metric's name as a signature spells it: `depth:CZ,CNot` is `depth(CNot,CZ)`."""
    if not isinstance(text, str):
        raise UsageError(f"a metric is given by its name, not as {text!r}")
    if listed := re.fullmatch(r"(gates|depth)[:(=](.*?)\)?", text):
        return f"{listed[1]}({','.join(sorted({name.strip() for name in listed[2].split(',')}))})"
    return text


def names_from(texts: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(map(spelt, [texts] if isinstance(texts, str) else texts)))


def metric_from(text: str, declared: Vocabulary) -> Metric:
    """Those of `std.metrics` need no import."""
    name = spelt(text)
    if nickname_in(name) not in (None, *declared.metrics):
        declared = Vocabulary(declared.gates, standard_metrics() | declared.metrics)
    try:
        if listed := re.fullmatch(r"(gates|depth)\((.*)\)", name, re.DOTALL):
            return declared.of(listed[1], listed[2].split(","))
        return declared.metric(name)
    except UnknownName as error:
        raise UsageError(f"{error.message}; {error.help}") from None


def metrics_from(texts: Sequence[str], declared: Vocabulary) -> list[Metric]:
    return [metric_from(name, declared) for name in names_from(texts)]
