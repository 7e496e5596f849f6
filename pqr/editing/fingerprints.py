"""All that a derivation can read of a definition, apart from where it stands in its file."""

from collections.abc import Hashable
from dataclasses import is_dataclass
from enum import Enum
from typing import Any, NamedTuple

from pqr_kernel.metrics import Metric
from pqr_kernel.nodes import Node
from pqr_kernel.scopes import Scope
from pqr_kernel.types import Forall, Type, TypeNode

from ..derive.types import without_kinds
from ..language import core
from ..language.core import Definition
from ..language.shapes import has_form
from ..language.source import Span

_AS_THEY_ARE = str, int, Enum, frozenset, Metric, Scope


class Fingerprint(NamedTuple):
    """Two definitions with equal `words` have spans and expressions that correspond by number."""

    words: tuple[Hashable, ...]
    spans: dict[Span, int]
    expressions: dict[core.Expr, int]


def _plain(shape: Type) -> Type:
    """Each elaboration has kind variables of its own, and no derivation reads a kind."""
    return without_kinds(shape) if has_form(shape, Forall) else shape


def fingerprint(definition: Definition) -> Fingerprint:
    """It goes by fields and not by forms, so that no new form or field can be overlooked."""
    words: list[Any] = []
    spans: dict[Span, int] = {}
    expressions: dict[Any, int] = {}
    pending: list[Any] = [definition.name, definition.module, definition.key, definition.span]
    pending += [definition.signature, definition.body, definition.shape]
    pending += [definition.lends, definition.inverts, definition.function_types]
    while pending:
        part = pending.pop()
        kind = type(part)
        if kind is Span:
            words.append(spans.setdefault(part, len(spans)))
        elif part is None or isinstance(part, _AS_THEY_ARE):
            words.append(part)
        elif isinstance(part, Node):
            words.append(_plain(part) if isinstance(part, TypeNode) else part)  # type: ignore[arg-type]
        elif isinstance(part, list | tuple):
            words += kind, len(part)
            pending += part
        elif kind is dict:
            words += kind, *part
            pending += part.values()
        elif kind is Definition:
            words += kind, part.key
        elif isinstance(part, core.Typed) and part in expressions:
            words += core.Typed, expressions[part]
        elif is_dataclass(part):
            words.append(kind)
            pending += vars(part).values()
            if isinstance(part, core.Typed):
                expressions[part] = len(expressions)
            # A message quotes it, and an assumption says where.
            if isinstance(part, core.Ascription):
                words.append(part.fitted.value.span.text)
                words.append(part.assumed and part.span.within(definition.module))
        else:
            raise TypeError(f"a core program has no part of the type {kind.__name__}")
    return Fingerprint(tuple(words), spans, expressions)
