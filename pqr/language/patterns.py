"""Nested patterns as a row of flat ones.

The variables that this adds start with `$`, so that no program can name or capture them.
"""

from collections.abc import Iterator
from itertools import count

from pqr_kernel.types import UNIT

from . import surface
from .core import Pattern
from .diagnostics import Diagnostic
from .source import Span
from .surface import Expr, Name

ARGUMENT = "$argument"  # what a function is given, where a pattern takes it apart
Flat = tuple[Pattern, list[Name], Expr, Span]


def flattened(pattern: surface.Pattern, value: Expr, errors: list[Diagnostic]) -> list[Flat]:
    """`(a, b : c) = e` is `(a, $0) = e`, then `b : c = $0`."""
    fresh, named = count(), set[str]()

    def name_for(part: surface.Pattern) -> Name:
        if isinstance(part, Name) and part.text in named:
            message = f"`{part.text}` is bound twice in this pattern"
            errors.append(Diagnostic("pattern", message, part.span))
        if not isinstance(part, Name) or part.text == "_":
            return Name(f"${next(fresh)}", part.span)
        if part.text[0].isupper():
            errors.append(Diagnostic("pattern", f"`{part.text}` cannot be a variable", part.span))
            errors[-1].help = "only gates and types start with a capital"
        named.add(part.text)
        return part

    def bindings(whole: surface.Pattern, value: Expr) -> Iterator[Flat]:
        if isinstance(whole, Name):
            yield Pattern.WHOLE, [name_for(whole)], value, whole.span
        elif not whole.parts:
            unit = surface.Ascription(value, surface.PlainType(UNIT, whole.span), False, whole.span)
            yield Pattern.WHOLE, [name_for(whole)], unit, whole.span
        else:
            names = [name_for(part) for part in whole.parts]
            is_tuple = isinstance(whole, surface.TuplePattern)
            yield Pattern.TUPLE if is_tuple else Pattern.CONS, names, value, whole.span
            for name, part in zip(names, whole.parts, strict=True):
                if not isinstance(part, Name):
                    yield from bindings(part, name)

    return list(bindings(pattern, value))
