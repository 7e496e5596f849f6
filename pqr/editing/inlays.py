"""The bounds that were left out, where they would be written. Only what is proved outright."""

from collections.abc import Iterator, Sequence

from ..language.annotations import claimed_metrics
from ..language.core import Definition
from ..language.source import Span
from ..replaying.gaps import clipped
from ..report.outcome import Statement, t_count_note
from ..report.text import counted, notes_text
from ..results.reports import is_input_depth
from .analysis import Analysis, holds_outright
from .messages import Hint
from .outline import Outline
from .positions import position_at
from .shapes import as_written
from .signatures import last_bounds, with_bounds

_PROVED = "Inferred and proved, for a whole call:"
_LONGEST = 120  # characters of one bound; its tooltip has all


def proved_bounds(analysis: Analysis) -> dict[Definition, list[Statement]]:
    """Of its own definitions, as `check` prints them."""
    by_key: dict[str, list[Statement]] = {}
    for each in analysis.checked.report.theorems if analysis.checked else ():
        if each.metric != "none" and holds_outright(each):
            by_key.setdefault(each.name, []).append(each)
    return {each: by_key[each.key] for each in analysis.program.own if each.key in by_key}


def left_out(
    analysis: Analysis, definition: Definition, statements: Sequence[Statement]
) -> list[Statement]:
    signature = as_written(definition).signature
    bounds, checked = signature and last_bounds(signature), analysis.checked
    written = claimed_metrics(bounds, checked.certificate.bare) if bounds and checked else []
    return [each for each in statements if each.metric not in written]


def legend(statements: Sequence[Statement]) -> list[str]:
    """What the reader cannot tell from the source."""
    notes: dict[str, None] = {}
    for each in statements:
        binders = enumerate(each.bound.binders)
        for binder in [b for at, b in binders if b.implicit and each.bound.index.free >> at & 1]:
            if is_input_depth(binder):
                notes[f"`{binder.name}` is the depth of input wires."] = None
            else:
                what = "cost of" if binder.name.startswith("c") else "number of wires held by"
                notes[f"`{binder.name}` is the {what} a function that it is given."] = None
        if each.uncounted:
            name = each.name.rpartition(".")[2].partition("~")[0]
            note = t_count_note(name, each.metric, each.uncounted, statements)
            notes[f"{note[0].upper()}{note[1:]}."] = None
    return [*notes]


def _listed(statements: Sequence[Statement]) -> str:
    return ", ".join(f"{each.metric}: {clipped(str(each.bound), _LONGEST)}" for each in statements)


def _tooltip(statements: Sequence[Statement], notes: Sequence[str]) -> str:
    bounds = [f"{each.metric} <= {each.bound}" for each in statements]
    return "\n".join([_PROVED, *bounds, *notes])


def signed_names(outline: Outline) -> dict[int, Span]:
    """The name of each definition where it is first written, by the start of its equation."""
    return {each.tokens[0].start: each.name_span for each in outline.entries if each.tokens}


def hints(analysis: Analysis) -> Iterator[Hint]:
    if analysis.snapshot.is_python:
        yield from _for_python(analysis)
        return
    source = analysis.program.source
    names = signed_names(analysis.outline)
    for definition, proved in proved_bounds(analysis).items():
        if statements := left_out(analysis, definition, proved):
            listed = _listed(statements)
            if definition.remark:
                listed += f", where {definition.remark.replace('`', '')}"
            at, label = definition.span.end, f" [{listed}]"
            if signature := as_written(definition).signature:
                (_, at, _), label = with_bounds(signature, names[definition.span.start], listed)
            yield Hint(position_at(source, at), label, _tooltip(statements, legend(statements)))


def _for_python(analysis: Analysis) -> Iterator[Hint]:
    """At the end of the line of the `def`, with the values and the sizes that they are for."""
    source, checked = analysis.program.source, analysis.checked
    for definition, statements in proved_bounds(analysis).items():
        title = checked.report.headings[definition.key].title if checked else ""
        line, _ = source.position(definition.span.start)
        end = source.offset(line) + len(source.line(line))
        conditions = title.partition(")")[2].removeprefix(", ")
        label = f" {_listed(statements)}" + (f"; {conditions}" if conditions else "")
        # Such as that a library's circuit counts as one gate, without which a figure misleads.
        notes = [n for n in checked.report.notes if f"`{definition.name}`" in n] if checked else []
        notes = [note for note in notes if not note.startswith("the claim of")]
        label += f"; see {counted(len(notes), 'note')}" if notes else ""
        tooltip = f"{title}\n{_tooltip(statements, [*notes_text(notes)])}"
        yield Hint(position_at(source, end), label, tooltip)
