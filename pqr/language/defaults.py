"""The metrics that are checked when none is asked for. Replay goes by the claims instead."""

from collections.abc import Iterable

from pqr_kernel.metrics import BUILT_IN, Metric, metric_named

from .annotations import claimed_metrics
from .claims import USUAL
from .core import Definition


def default_metrics(definitions: Iterable[Definition]) -> list[Metric]:
    """The width, and each metric that these definitions have a bound for."""
    named = [m for d in definitions for bounds in d.bounds for m in claimed_metrics(bounds, USUAL)]
    ordered = ["width", *[name for name in BUILT_IN if name in named], *filter(None, named)]
    return [metric_named(name) for name in dict.fromkeys(ordered)]
