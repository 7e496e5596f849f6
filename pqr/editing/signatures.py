"""Where in the text of a signature a bound stands, or would stand."""

from collections.abc import Iterator
from typing import NamedTuple, assert_never

from ..language import surface
from ..language.lexer import declarations
from ..language.source import Source, Span


class Edit(NamedTuple):
    span: Span
    text: str

    def applied(self) -> str:
        source, start, end = self.span
        return source.text[:start] + self.text + source.text[end:]


def _after(span: Span, kind: str) -> int:
    """The end of the first token of this kind."""
    groups = declarations(Source("", span.text))
    return span.start + next(t.end for tokens in groups for t in tokens if t.kind == kind)


def _opening(stage: surface.Stage) -> int:
    """Where its brackets would open."""
    match stage:
        case surface.ArrowType(_, domain, body):
            return _after(Span(stage.span.source, domain.span.end, body.span.start), "-o")
        case surface.ForallType():
            return _after(stage.span, "forall")
        case surface.CircType():
            return _after(stage.span, "name")
        case surface.BangType():
            return _after(stage.span, "!")
    assert_never(stage)


def last_bounds(signature: surface.Type) -> surface.Bounds | None:
    stages, _ = surface.stages_of(signature)
    return stages[-1].bounds if stages else None


def with_bounds(signature: surface.Type, name: Span, listed: str) -> Edit:
    """On its last stage, where they cover the whole call. `name` is that of the signature."""
    source, (stages, _) = name.source, surface.stages_of(signature)
    if not stages:  # its `!` was left out
        at = _after(Span(source, name.end, signature.span.start), "::")
        return Edit(Span(source, at, at), f" ![{listed}]")
    if bounds := stages[-1].bounds:
        last = bounds.span.end - 1
        return Edit(Span(source, last, last), f", {listed}")
    at = _opening(stages[-1])
    gap = " " if source.text[at : at + 1].isalpha() else ""
    return Edit(Span(source, at, at), f"[{listed}]{gap}")


def bounds_on_results(type_: surface.Type) -> Iterator[surface.Bounds]:
    """Those that a definition must meet, the last first. What is in its inputs, it is given."""
    match type_:
        case surface.ArrowType() | surface.ForallType() | surface.CircType() | surface.BangType():
            if type_.bounds and not isinstance(type_.body, surface.Stage):
                yield type_.bounds
            yield from bounds_on_results(type_.body)
            if type_.bounds and isinstance(type_.body, surface.Stage):
                yield type_.bounds
        case surface.WireType(_, bounds):
            yield from [bounds] if bounds else []
        case surface.TupleType(parts):
            for part in parts:
                yield from bounds_on_results(part)
        case surface.ListType(_, _, element):
            yield from bounds_on_results(element)
        case surface.PlainType() | surface.TypeVariable():
            pass
        case _:
            assert_never(type_)


def entry_span(bounds: surface.Bounds, key: str) -> Span:
    """The whole of one index between the brackets, with any brackets of its own."""
    source, start, end = bounds.span
    inside = bounds.by_metric[key].span.start
    tokens = [t for group in declarations(Source("", bounds.span.text)) for t in group if t.text]
    depth, first, last = 0, end, end
    is_starting = True
    for token in tokens[1:]:
        if depth == 0 and token.kind in (",", ":", "]", "}"):
            if start + token.start > inside:
                break
            is_starting = True
            continue
        first, last = start + token.start if is_starting else first, start + token.end
        is_starting = False
        depth += {"(": 1, "[": 1, ")": -1, "]": -1}.get(token.kind, 0)
    return Span(source, first, last)
