"""Tables for a terminal."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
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
