"""The kernel's metrics as those of Model.v."""

from pqr_kernel.metrics import BUILT_IN, REVERSIBILITY, Metric

from .syntax import applied, list_of, string


def metric_text(metric: Metric) -> str:
    """Model.v has the built-in ones under the same names. Any other is given by its weights."""
    if metric is REVERSIBILITY:
        return "Reversibility"
    if metric.name in BUILT_IN:
        return metric.name
    table = list_of(f"({string(gate)}%string, {n}%N)" for gate, n in metric.weights.items())
    return applied("Depth" if metric.is_depth else "Count", applied("Listed", table))
