"""What is shown under the mouse: a name's type, a definition's bounds, an expression's cost."""

from collections.abc import Iterator

from pqr_certificates.printing import Printer
from pqr_certificates.status import Status
from pqr_kernel.scopes import Scope
from pqr_kernel.types import Bang, Type

from ..explaining.expressions import cost_at
from ..language import core
from ..language.annotations import claimed_metrics
from ..language.core import Definition
from ..language.lexer import Token
from ..language.modules import prelude
from ..language.shapes import ERROR, shown
from ..language.source import Span
from ..replaying.gaps import clipped
from ..report.outcome import Statement
from .analysis import Analysis
from .binders import Binder, Names
from .inlays import legend
from .messages import Description
from .navigation import meaning_at
from .outline import Entry, Sort
from .positions import Position, offset_at, place_of
from .shapes import TOP, as_written, definition_used_at, variable_bound_at
from .snapshots import Overlay

STILL_CHECKING = "Costs are shown once the check is done."

_LONGEST_QUOTE = 60


def description(analysis: Analysis, position: Position) -> Description | None:
    """Before the check is done, it has the types alone."""
    source = analysis.program.source
    outline, offset = analysis.outline, offset_at(source, position)
    tokens, entry = outline.around(offset)
    is_on_a_token = any(token.start <= offset < token.end for token in tokens)
    if not (is_on_a_token or outline.name_at(offset)):
        return None
    own = analysis.definition_at(entry.tokens[0].start) if entry and entry.tokens else None
    span, parts = None, []
    if meaning := meaning_at(outline, offset, Overlay(analysis.snapshot.buffers)):
        span = Span(source, meaning.token.start, meaning.token.end)
        offset = span.start
        if meaning.binder:
            parts += _local(analysis, own, meaning.binder, span)
        elif meaning.entry and meaning.entry.sort is not Sort.IMPORT:
            used = own if meaning.entry is entry else own and definition_used_at(own, span)
            parts += _declared(analysis, meaning.entry, used or _loaded(analysis, meaning.entry))
    if own and (cost := _cost(analysis, own, offset)):
        span = span if parts else cost[0]
        parts.append(cost[1])
    if parts and not analysis.checked:
        parts.append(STILL_CHECKING)
    return Description(place_of(span), "\n\n".join(parts)) if span and parts else None


def _code(text: str) -> str:
    return f"```pq\n{text}\n```"


def _shape(scope: Scope, shape: Type) -> str:
    return shown(scope, shape).strip("`")


def _line(statement: Statement, figure: str) -> str:
    """Nothing stands bare unless it is proved."""
    caveats = [] if statement.status is Status.PROVED else ["**not proved**"]
    if statement.assumptions:
        caveats.append(f"assuming {', '.join(statement.assumptions)}")
    caveat = f" ({', '.join(caveats)})" if caveats else ""
    return f"- {statement.metric}: `{clipped(figure)}`{caveat}"


def _local(analysis: Analysis, own: Definition | None, binder: Binder, span: Span) -> list[str]:
    token: Token = binder.token
    bound_at = Span(span.source, token.start, token.end)
    found = own and variable_bound_at(as_written(own), bound_at)
    if own and found:
        shape, scope = found
        is_lent = span.source.text[: span.start].rstrip().endswith("&")
        types = "" if is_lent else "\n".join(_types_by_metric(analysis, own, span))
        return [_code(f"{token.text} :: {_shape(scope, shape)}"), *filter(None, [types])]
    is_parameter = binder.kind is Names.EITHER and own is not None and own.body is not None
    if binder.kind is Names.INDICES or is_parameter:
        return [
            f"`{token.text}` is an index: a whole number that is fixed before the circuit is built."
        ]
    return []


def _types_by_metric(analysis: Analysis, own: Definition, span: Span) -> Iterator[str]:
    """Those that say more than the shape: a wire's depth, or a function's cost."""
    for statement in analysis.statements(own) if analysis.checked and not own.generic else ():
        derived = analysis.checked and analysis.checked.attempts[statement.metric].derived[own]
        types: dict[str, None] = {}
        for step, expressions in derived.sources.items() if derived else ():
            first = expressions[0]
            if isinstance(first, core.Variable) and first.span == span:
                text = Printer(step.scope).type(step.type)
                if text != Printer(step.scope, effects=False).type(step.type):
                    types[text] = None
        if len(types) == 1:  # a branch may have been derived for several cases
            yield _line(statement, *types)


def _loaded(analysis: Analysis, entry: Entry) -> Definition | None:
    """The definition that this declaration made."""
    program, name = analysis.program, entry.name_span
    start = entry.tokens[0].start if entry.tokens and entry.sort is Sort.DEFINITION else name.start
    imported = [each for module in program.imported.values() for each in module]
    for each in (*program.own, *imported, *prelude().values()):
        if (each.span.start, each.span.source.text) == (start, name.source.text):
            return each
    return None


def _declared(analysis: Analysis, entry: Entry, definition: Definition | None) -> Iterator[str]:
    shape = as_written(definition).shape if definition else ERROR
    if entry.sort is Sort.DEFINITION and not entry.signature and isinstance(shape, Bang):
        yield _code(f"{entry.name} :: {_shape(TOP, shape.body)}")
    else:
        yield _code(entry.heading)
    if entry.comment:
        yield entry.comment
    statements = [*analysis.statements(definition)] if definition else []
    if definition and statements:
        where = f", where {definition.remark}" if definition.remark else ""
        lines = [_line(each, str(each.bound)) for each in statements]
        yield "\n".join([f"A whole call{where}:", *lines])
        yield from legend(statements)
    if definition and analysis.checked:  # its signature is shown, and must not pass for a theorem
        bare = analysis.checked.certificate.bare
        claimed = {m for bounds in definition.bounds for m in claimed_metrics(bounds, bare) if m}
        if lacking := sorted(claimed - {each.metric for each in statements}):
            yield f"What it claims is **not proved** here for: {', '.join(lacking)}."


def _cost(analysis: Analysis, own: Definition, offset: int) -> tuple[Span, str] | None:
    attempts = analysis.checked.attempts if analysis.checked else {}
    costs = [
        (statement, cost)
        for statement in analysis.statements(own)
        if (cost := cost_at(attempts[statement.metric].derived[own].sources, offset))
    ]
    if not costs:
        return None
    span = costs[0][1].span
    quoted = clipped(" ".join(span.text.split()), _LONGEST_QUOTE).replace("`", "'")
    where = f", where {own.remark}" if own.remark else ""
    lines = [f"`{quoted}`, each time that it runs{where}:"]
    for statement, cost in costs:
        metric = statement.derivation.scope.metric
        what = " (that its last gate reaches)" if metric.is_depth else ""
        what = " (of its own wires)" if metric.wires else what
        lines += [_line(statement, cost.formula) + what] if cost.span == span else []
    return span, "\n".join(lines)
