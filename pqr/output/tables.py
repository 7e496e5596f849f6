"""Tables, for a terminal and for a notebook."""

from collections.abc import Sequence
from html import escape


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


def html_table(caption: str, rows: Sequence[Sequence[object]]) -> str:
    def row(tag: str, cells: Sequence[object]) -> str:
        opened = f'<{tag} style="text-align:left">'
        return f"<tr>{''.join(f'{opened}{escape(str(cell))}</{tag}>' for cell in cells)}</tr>"

    body = row("th", rows[0]) + "".join(row("td", cells) for cells in rows[1:])
    return f"<table><caption>{escape(caption)}</caption>{body}</table>"


def html_texts(texts: Sequence[str | None]) -> str:
    return "".join(f"<pre>{escape(text)}</pre>" for text in texts if text)
