"""Tables for a terminal."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..budgets.fitting import Fit
    from ..running import Run


def table(rows: Sequence[Sequence[object]], numbers: Sequence[int] = ()) -> str:
    """Columns two spaces apart; those at the positions in `numbers` are set to the right."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = (
        "  ".join(
            c.rjust(w) if at in numbers else c.ljust(w)
            for at, (c, w) in enumerate(zip(row, widths, strict=True))
        )
        for row in cells
    )
    return "\n".join(line.rstrip() for line in lines)


def run_rows(run: "Run") -> list[list[object]]:
    proved = {theorem.metric: theorem.bound for theorem in run.report.theorems}
    rows: list[list[object]] = [
        [metric, size, run.bound.get(metric, ""), proved.get(metric, "")]
        for metric, size in run.measured.items()
    ]
    return [["metric", "measured", "bound", ""], *rows]


def run_title(run: "Run") -> str:
    return " ".join([run.name, *[f"{name}={size}" for name, size in run.sizes.items()]])


def run_text(run: "Run") -> str:
    if not run.measured:
        return "\n".join(map(str, [*run.report.diagnostics, *run.diagnostics]))
    parts = [run_title(run), run.drawing(), table(run_rows(run), numbers=(1, 2))]
    return "\n\n".join(filter(None, parts))


def fit_title(fit: "Fit") -> str:
    binding = " and ".join(fit.binding)
    answers = {
        "largest": f"the largest size that fits is {fit.index}={fit.size}; {binding} "
        + ("binds" if len(fit.binding) == 1 else "bind"),
        "none": f"no size fits; {fit.index}=0 exceeds {binding}",
        "every": "every size fits",
        "endless": "there is no largest size that fits",
        "unknown": "cannot tell which sizes fit: the bound "
        + ("has no closed form that settles it" if fit.report.proved else "is not proved"),
    }
    return f"{fit.name}: {answers[fit.answer]}"


def fit_rows(fit: "Fit") -> list[list[object]]:
    heading: list[object] = ["metric", "budget", f"at {fit.index}={fit.size or 0}"]
    return [heading, *[[metric, fit.budget[metric], size] for metric, size in fit.bound.items()]]


def fit_notes(fit: "Fit") -> list[str]:
    notes = []
    if fit.gap is not None:
        notes.append(f"note: {fit.index}={fit.gap} does not fit, although a larger size does")
    if not fit.reuse:
        notes.append(
            "note: wires are counted without reuse, since reusing one can deepen a circuit"
        )
    return notes


def fit_text(fit: "Fit") -> str:
    figures = table(fit_rows(fit), numbers=(1, 2)) if fit.bound else ""
    return "\n\n".join(filter(None, [fit_title(fit), figures, "\n".join(fit_notes(fit))]))
