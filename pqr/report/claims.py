"""Written bounds that say less than their author may think."""

from collections.abc import Iterator, Sequence

from pqr_certificates.schema import Bare
from pqr_kernel.metrics import Metric

from ..errors import Status
from ..syntax import tree
from ..syntax.diagnostics import Diagnostic
from ..syntax.modules import PRELUDE
from ..syntax.written import claimed_metrics


def unchecked(
    definitions: Sequence[tree.Definition], metrics: Sequence[Metric], bare: Bare
) -> list[str]:
    """A note for each metric that has bounds, but was not asked for."""
    checked = {metric.name for metric in metrics} - {"none"}
    lines: dict[tuple[str, str], dict[int, None]] = {}
    for definition in definitions:
        for is_depth, bounds in definition.bounds if definition.module != PRELUDE else ():
            for metric in claimed_metrics([(is_depth, bounds)], bare):
                if metric not in checked:
                    what = "bare depths {I}" if is_depth else "bare bounds [I]"
                    what = what if metric in (None, "none") else f"bounds on {metric}"
                    source = bounds.span.source
                    where = f" of {source.name}" * bool(definition.module)
                    lines.setdefault((what, where), {})[source.position(bounds.span.start)[0]] = (
                        None
                    )
    return [
        f"unchecked: {what}, on {_lines(list(found))}{where}"
        for (what, where), found in lines.items()
    ]


def _lines(numbers: list[int]) -> str:
    listed = ", ".join(map(str, numbers[:8])) + ", ..." * (len(numbers) > 8)
    return f"line{'s' * (len(numbers) > 1)} {listed}"


def partial_claims(definition: tree.Definition) -> Iterator[Diagnostic]:
    """A warning for a metric that is bounded before the last arrow, and not on it."""
    type_, stages = definition.signature, []
    while isinstance(type_, tree.BangType | tree.ForallType | tree.ArrowType | tree.CircType):
        stages.append(type_.bounds)
        type_ = type_.body
    last = stages[-1].by_metric if stages and stages[-1] else {}
    for bounds in filter(None, stages[:-1]):
        if "" not in last and bounds.by_metric.keys() - last.keys() - {""}:
            yield Diagnostic(
                "partial-bound",
                f"this bounds only what `{definition.name}` builds before it takes its last argument",
                bounds.span,
                help="to bound the whole call, put it on the last arrow",
                status=Status.PROVED,
                definition=definition.name,
            )
