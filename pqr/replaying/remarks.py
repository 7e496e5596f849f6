"""Written bounds that say less than their author may think."""

from collections.abc import Collection, Iterable, Iterator

from pqr_certificates.schema import DefaultMetrics
from pqr_certificates.status import Status

from ..language import surface
from ..language.annotations import claimed_metrics
from ..language.core import Definition
from ..language.diagnostics import Diagnostic


def unchecked(
    claimants: Iterable[Definition], metrics: Collection[str], bare: DefaultMetrics
) -> list[str]:
    """A note for each metric that has bounds, but is not among those that were asked for."""
    lines: dict[tuple[str, str], dict[int, None]] = {}
    for definition in claimants:
        for bounds in definition.bounds:
            source, start, _ = bounds.span
            where = f" of {source.name}" if definition.module else ""
            for metric in claimed_metrics(bounds, bare):
                what = f"bounds on {metric}"
                if metric in (None, "none"):
                    what = "bare depths {I}" if bounds.of_a_wire else "bare bounds [I]"
                elif metric in metrics:
                    continue
                lines.setdefault((what, where), {})[source.position(start)[0]] = None
    return [f"unchecked: {what}, on {_lines([*at])}{where}" for (what, where), at in lines.items()]


def _lines(numbers: list[int]) -> str:
    listed = ", ".join(map(str, numbers if len(numbers) <= 8 else [*numbers[:8], "..."]))
    return f"lines {listed}" if len(numbers) > 1 else f"line {listed}"


def partial_bounds(claimants: Iterable[Definition], bare: DefaultMetrics) -> Iterator[Diagnostic]:
    """A warning for each metric that is bounded before the last stage of a call, and not on it."""
    for definition in claimants:
        for type_ in filter(None, [definition.signature, *definition.ascribed]):
            *earlier, last = [stage.bounds for stage in surface.stages_of(type_)[0]] or [None]
            covered = set(claimed_metrics(last, bare) if last else ())
            subject = f"`{definition.name}`" if type_ is definition.signature else "the function"
            message = f"this bounds only what {subject} builds before it takes its last argument"
            for bounds in filter(None, earlier):
                if not covered.issuperset(claimed_metrics(bounds, bare)):
                    warning = Diagnostic("partial-bound", message, bounds.span)
                    warning.help = "to bound the whole call, put it on the last arrow"
                    warning.status, warning.definition = Status.PROVED, definition.name
                    yield warning
