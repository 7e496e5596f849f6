"""A breakdown as text: the source, with each share in the margin."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from pqr_certificates.status import Status

from ..language.source import Span
from ..report.text import counted, excerpt, notes_text, painted
from ..results.reports import Theorem
from .breakdowns import Breakdown, Share

_WIDEST_FORMULA = 36  # a longer one becomes a footnote


class SourceLine(NamedTuple):
    """With the shares that start on it."""

    number: int
    span: Span
    shares: list[Share]


def source_lines(breakdown: Breakdown) -> Iterator[SourceLine]:
    by_line: dict[int, list[Share]] = {}
    for share in breakdown.shares:
        by_line.setdefault(share.line, []).append(share)
    for source, start, end in breakdown.definitions:
        for number in range(source.position(start)[0], source.position(end)[0] + 1):
            first = source.offset(number)
            span = Span(source, first, first + len(source.line(number)))
            yield SourceLine(number, span, by_line.get(number, []))


def sizes_text(sizes: Mapping[str, int]) -> str:
    return " ".join(f"{name}={size}" for name, size in sizes.items())


def _with_value(formula: str, value: int | None, sizes: Mapping[str, int]) -> str:
    is_plain = value is None or formula == str(value)
    return formula if is_plain else f"{formula}, which is {value} at {sizes_text(sizes)}"


def standing_text(theorem: Theorem) -> str:
    parts = ["proved" if theorem.status is Status.PROVED else "NOT PROVED"]
    parts += [f"assuming {place}" for place in theorem.assumptions]
    parts += [f"if {theorem.bound.precondition}"] if theorem.bound.precondition else []
    return ", ".join(parts)


def claim_text(breakdown: Breakdown, sizes: Mapping[str, int]) -> str:
    bound = _with_value(breakdown.bound, breakdown.bound_value, sizes)
    return f"{breakdown.theorem.metric} <= {bound} ({standing_text(breakdown.theorem)})"


def legend(breakdown: Breakdown) -> str:
    if breakdown.adds_up:
        return "What each call and loop adds, over all its runs:"
    if breakdown.theorem.bound.scope.metric.is_depth:
        return "The depth that each call and loop reaches:"
    return "The most wires that are alive during each call and loop:"


def conclusions(breakdown: Breakdown, sizes: Mapping[str, int]) -> Iterator[str]:
    """What the shares come to, or where they peak."""
    if breakdown.adds_up:
        yield f"in all: {_with_value(breakdown.total, breakdown.total_value, sizes)}"
        return
    if not breakdown.definitions:
        return
    peaks = [share for share in breakdown.shares if share.is_peak]
    if not peaks:
        yield f"peak: {_with_value(breakdown.total, breakdown.total_value, sizes)}, before any call"
        return
    first, steps = peaks[0], sizes_text(breakdown.peak_steps)
    if first.value is None and len({share.formula for share in peaks}) > 1:
        lines = dict.fromkeys(f"{share.formula} on line {share.line}" for share in peaks)
        yield f"peak: {', or '.join(lines)}"
        return
    figure = first.formula if first.value is None else first.value
    again = f", and at {counted(len(peaks) - 1, 'more place')}" if len(peaks) > 1 else ""
    yield f"peak: {figure} on line {first.line}{f', in the step {steps}' if steps else ''}{again}"


def percentage(breakdown: Breakdown, share: Share) -> int | None:
    """Of a count. Only all of it is 100, and only none is 0."""
    whole = breakdown.total_value
    if not (breakdown.adds_up and whole) or share.value is None:
        return None
    rounded = (200 * share.value + whole) // (2 * whole)
    return min(max(rounded, share.value > 0), 99 + (share.value >= whole))


def value_text(share: Share) -> str:
    return "" if share.value is None else str(share.value) if share.runs else "-"


def formula_text(share: Share) -> str:
    return f"{share.formula} per call" if share.per_call else share.formula


def breakdown_text(breakdown: Breakdown, title: str, sizes: Mapping[str, int], colour: bool) -> str:
    heading = painted(f"{title}: {claim_text(breakdown, sizes)}", "bold", colour)
    is_free = breakdown.total == "0" and all(each.formula == "0" for each in breakdown.shares)
    if is_free or not breakdown.definitions:
        return "\n".join([heading, *notes_text(breakdown.remarks)])
    footnotes: dict[str, int] = {}

    def figures(share: Share) -> list[str]:
        formula, part = formula_text(share), percentage(breakdown, share)
        if len(formula) > _WIDEST_FORMULA:
            formula = f"[{footnotes.setdefault(formula, len(footnotes) + 1)}]"
        value = value_text(share) if sizes else ""
        return [formula, value, "peak" if share.is_peak else "" if part is None else f"{part}%"]

    rows = [([breakdown.theorem.metric, sizes_text(sizes), "", ""], "")]
    for number, span, shares in source_lines(breakdown):
        is_alone = len(shares) == 1
        own = figures(shares[0]) if is_alone else ["", "", ""]
        shown, _, _ = excerpt(span)
        rows.append(([*own, str(number)], shown))
        for share in () if is_alone else shares:
            text, start, length = excerpt(share.span)
            is_cut = text != shown
            under = text[start : start + length] if is_cut else "^" * length
            rows.append(([*figures(share), ""], " " * (2 if is_cut else start) + under))
    widths = [max(map(len, column)) for column in zip(*[cells for cells, _ in rows], strict=True)]
    lines = [heading, legend(breakdown), ""]
    for (formula, *others), text in rows:
        cells = [cell.rjust(width) for cell, width in zip(others, widths[1:], strict=True) if width]
        margin = "  ".join([formula.ljust(widths[0]), *cells])
        lines.append(f"{margin} {painted('|', 'margin', colour)} {text}".rstrip())
    lines += ["", *[f"[{number}] {formula}" for formula, number in footnotes.items()]]
    return "\n".join([*lines, *conclusions(breakdown, sizes), *notes_text(breakdown.remarks)])
