"""The metrics that are checked when none is asked for. Replay goes by the claims instead."""

from collections.abc import Iterable

from pqr_certificates.metric_names import nickname_in
from pqr_kernel.metrics import BUILT_IN, Metric

from .annotations import claimed_metrics
from .claims import USUAL
from .core import Definition


def default_metrics(
    definitions: Iterable[Definition],
    declared: Iterable[Metric] = (),
    usual: Iterable[str] = ("width",),
) -> list[Metric]:
    """The `usual` ones, each metric that has a bound here, and each that is `declared` and has none."""
    written = [bounds for definition in definitions for bounds in definition.bounds]
    named = {*usual, *[name for bounds in written for name in claimed_metrics(bounds, USUAL)]}
    built_in = [metric for name, metric in BUILT_IN.items() if name in named]
    others = [metric for bounds in written for metric in bounds.metrics.values()]
    bounded = {nickname_in(metric.name) for metric in others}
    return [*dict.fromkeys([*built_in, *others, *[m for m in declared if m.name not in bounded]])]
