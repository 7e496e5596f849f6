"""Written bounds that say less than their author may think."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from pqr_certificates.counterexamples import counterexample
from pqr_certificates.schema import DefaultMetrics
from pqr_certificates.status import Status
from pqr_kernel.indices import ONE, ZERO, Num
from pqr_kernel.nodes import Node
from pqr_kernel.scopes import About, Goal, Relation, empty_scope
from pqr_kernel.theorems import stages

from ..language import surface
from ..language.annotations import SHAPES, claimed_metrics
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


def warnings_about(claimants: Sequence[Definition], bare: DefaultMetrics) -> list[Diagnostic]:
    found = [*_partial_bounds(claimants, bare), *_unmet_preconditions(claimants)]
    return [*{(each.span, each.message): each for each in found}.values()]  # instances repeat them


def _unmet_preconditions(claimants: Iterable[Definition]) -> Iterator[Diagnostic]:
    """Under a precondition that nothing meets, every bound holds."""
    for definition in claimants:
        scope, _, _ = stages(empty_scope(SHAPES.metric), definition.shape)
        if scope.conditions and not definition.errors:
            numbers = [n for c in scope.conditions for n in _literals(c)][:8]
            near = [
                dict.fromkeys([f"i{at}" for at in range(len(scope.limits))], n) for n in numbers
            ]
            if counterexample(Goal(scope, ONE, Relation.AT_MOST, ZERO, About.EFFECT), near) is None:
                message = f"no small size meets the precondition of `{definition.name}`"
                span = definition.signature.span if definition.signature else definition.span
                warning = Diagnostic("unmet-precondition", message, span, status=Status.PROVED)
                warning.notes = ["its bounds say nothing of any size that does not"]
                warning.definition = definition.name
                yield warning


def _literals(index: Node) -> Iterator[int]:
    yield from [index.value] if isinstance(index, Num) else []
    for part in index.fields:
        yield from _literals(part) if isinstance(part, Node) else ()


def _partial_bounds(claimants: Iterable[Definition], bare: DefaultMetrics) -> Iterator[Diagnostic]:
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
