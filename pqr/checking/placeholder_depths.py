"""Help where the depth is checked only because a wire has a placeholder, such as `Qubit{0}`.

QuRA ignores depths unless a flag asks for them, so programs that are written for it have such wires.
"""

import shlex
from collections.abc import Sequence

from pqr_kernel.metrics import Metric

from ..language import surface
from ..language.core import Definition
from ..language.diagnostics import Diagnostic


def add_help_for_placeholder_depths(
    diagnostics: Sequence[Diagnostic], claimants: Sequence[Definition], metrics: Sequence[Metric]
) -> None:
    """For a run under the `metrics` that the file names, since nobody asked for any."""
    written = [bounds for definition in claimants for bounds in definition.bounds]
    if any("depth" in bounds.by_metric for bounds in written):
        return
    others = " ".join(_option(metric) for metric in metrics if metric.name != "depth")
    for diagnostic in diagnostics:
        own = [b for d in claimants if d.name == diagnostic.definition for b in d.bounds]
        depths = _bare_depths(own) or _bare_depths(written)
        if diagnostic.metric == "depth" and depths and all(map(_is_placeholder, depths)):
            span = depths[0].span
            cause = (
                f"no --metric asks for the depth: it is checked because of `{span.text}` at {span}"
            )
            advice = (
                f"if the depths are placeholders, which QuRA ignores without -l, pass `{others}`, "
                f"or delete each `{span.text}` and each `@` that gives a depth"
            )
            diagnostic.notes = [*diagnostic.notes, cause]
            diagnostic.help = advice


def _bare_depths(written: Sequence[surface.Bounds]) -> list[surface.Bounds]:
    return [bounds for bounds in written if bounds.of_a_wire and "" in bounds.by_metric]


def _is_placeholder(bounds: surface.Bounds) -> bool:
    """It counts no layer: whoever writes `{1}` or `{d+1}` means the depth."""
    depth = bounds.by_metric[""]
    return isinstance(depth, surface.Name) or (
        isinstance(depth, surface.Literal) and not depth.value
    )


def _option(metric: Metric) -> str:
    return f"--metric {shlex.quote(metric.name)}"
