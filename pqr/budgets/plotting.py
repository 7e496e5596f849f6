"""A proved bound as a curve, and measured circuits as points."""

import io
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib.util import find_spec

from pqr_certificates.interpreter import TooCostly
from pqr_certificates.status import Status, UsageError, worst
from pqr_kernel.errors import LimitError

from ..algebra.values import value_of
from ..language.diagnostics import Diagnostic
from ..results.reports import Report, Theorem
from ..running.runs import LimitReached, run_theorems
from ..running.sizes import outside_limits, point_of, written_indices
from ..runtime.extras import missing_extra

FORMATS = ("png", "svg")

_ON_THE_CURVE, _MEASURED = 200, 21
_LARGEST_DRAWN = 10**300


@dataclass
class Curves:
    """By metric, and then by size."""

    name: str
    index: str
    formulas: dict[str, str]
    bound: dict[str, dict[int, int]]
    measured: dict[str, dict[int, int]]
    status: Status = Status.PROVED
    diagnostics: list[Diagnostic] = field(default_factory=list)
    uncounted: dict[str, list[str]] = field(default_factory=dict)  # what a T count leaves out
    too_large: int | None = None  # the size from which no circuit was built


def require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise missing_extra("drawing needs matplotlib", "plot")


def _spread(first: int, last: int, most: int) -> list[int]:
    return [*range(first, last, max(1, -((first - last) // (most - 1)))), last]


def _formula(theorem: Theorem) -> str:
    depths = [name for name in theorem.bound.variables if name not in written_indices(theorem)]
    return ", ".join([str(theorem.bound), *[f"{name} = 0" for name in depths]])


def curves_of(
    report: Report,
    index: str,
    span: tuple[int, int],
    sizes: Mapping[str, int],
    limit: int,
    progress: Callable[[str, int, int], None],
) -> Curves:
    """`report` is about one definition, which is proved."""
    theorems = [theorem for theorem in report.theorems if theorem.metric != "none"]
    if not theorems:
        raise UsageError("there is nothing to draw under the metric none")
    first, formulas = theorems[0], {theorem.metric: _formula(theorem) for theorem in theorems}
    curves = Curves(
        first.name, index, formulas, {m: {} for m in formulas}, {m: {} for m in formulas}
    )

    curves.uncounted = {theorem.metric: theorem.uncounted for theorem in theorems}

    def allowed(candidates: Sequence[int]) -> list[int]:
        points = {size: point_of(first, {**sizes, index: size}) for size in candidates}
        return [size for size, point in points.items() if not outside_limits(first, point)]

    try:
        chosen = allowed(_spread(*span, _MEASURED))
        for size in sorted({*chosen, *allowed(_spread(*span, _ON_THE_CURVE))}):
            for t in theorems:
                value = value_of(t.bound.index, point_of(t, {**sizes, index: size}))
                curves.bound[t.metric][size] = value
                if max(size, value) > _LARGEST_DRAWN:
                    raise TooCostly
    except (TooCostly, LimitError):
        raise UsageError("these sizes are too large to draw: give a smaller range") from None
    if not chosen:
        raise UsageError(f"the signature of `{first.name}` allows no size in this range")
    for done, size in enumerate(chosen):
        progress("measuring", done, len(chosen))
        try:
            run = run_theorems(report, {**sizes, index: size}, limit)
        except LimitReached:
            curves.too_large = size
            break
        curves.status = worst(curves.status, run.status)
        curves.diagnostics += run.diagnostics
        for metric in formulas if run.measured else ():
            curves.measured[metric][size] = run.measured[metric]
    return curves


def picture(curves: Curves, sizes: Mapping[str, int], format_: str) -> bytes:
    import matplotlib
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    columns = min(len(curves.formulas), 3)
    rows = -(-len(curves.formulas) // columns)
    figure = Figure(figsize=(4.8 * columns, 3.8 * rows), layout="constrained")
    figure.suptitle(" ".join([curves.name, *[f"{name}={size}" for name, size in sizes.items()]]))
    for place, (metric, formula) in enumerate(curves.formulas.items(), 1):
        axes = figure.add_subplot(rows, columns, place)
        formula = formula if len(formula) <= 44 else formula[:41] + "..."
        for points, style, label in (
            (curves.bound[metric], "-", f"proved: {formula}"),
            (curves.measured[metric], "o", "measured"),
        ):
            xs, ys = [float(size) for size in points], [float(y) for y in points.values()]
            axes.plot(xs, ys, style, label=label, markersize=4, clip_on=False)
        axes.set(xlabel=curves.index, ylabel=metric)
        if uncounted := curves.uncounted.get(metric):
            axes.set_title(f"leaves out {', '.join(uncounted)}", fontsize="small")
        axes.set_ylim(0, max(1, axes.get_ylim()[1]))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator("auto", integer=True))
        axes.grid(alpha=0.3)
        axes.legend()
    drawn = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "pqr", "svg.fonttype": "none"}):
        figure.savefig(drawn, format=format_, dpi=120, metadata={"Date": None})
    return drawn.getvalue()
