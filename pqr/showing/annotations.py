"""Written indices and types as text again, with other names for some of their variables."""

import re
from collections.abc import Mapping
from typing import assert_never

from pqr_kernel.indices import Comparison, Operator, Symbol
from pqr_kernel.types import UNIT

from ..language import surface

Renamed = Mapping[str, str]  # a name, or in brackets what `let @` named


def _under(name: str, renamed: Renamed) -> tuple[str, Renamed]:
    """A binder's name, which captures nothing that another name stands for."""
    taken = {w for old, new in renamed.items() if old != name for w in re.findall(r"[\w']+", new)}
    new = name
    while new in taken:
        new += "'"
    return new, {**renamed, name: new}


def index_text(index: surface.Index, renamed: Renamed, operand: bool = False) -> str:
    match index:
        case surface.Literal(value):
            return str(value)
        case surface.Name(text):
            return renamed.get(text, text)
        case surface.IndexOp(Operator.MAX | Operator.MIN as symbol, left, right):
            return f"{symbol}({index_text(left, renamed)}, {index_text(right, renamed)})"
        case surface.IndexOp(Operator.LOG, _, right):
            return f"log2({index_text(right, renamed)})"
        case surface.IndexOp(symbol, left, right):
            chained = (
                isinstance(left, surface.IndexOp) and left.symbol is symbol is not Operator.POWER
            )
            first = index_text(left, renamed, not (chained or _is_term_of(left, symbol)))
            second = index_text(right, renamed, not _is_term_of(right, symbol))
            text = f"{first}{symbol}{second}"
        case surface.IndexRange(symbol, name, limit, body):
            name, inner = _under(name, renamed)
            text = f"{symbol}[{name}<{index_text(limit, renamed)}] {index_text(body, inner)}"
        case surface.IndexIf(condition, then, otherwise):
            branches = index_text(then, renamed), index_text(otherwise, renamed)
            text = f"if {condition_text(condition, renamed)} then {branches[0]} else {branches[1]}"
        case _:
            assert_never(index)
    return f"({text})" if operand else text


def condition_text(condition: surface.Index, renamed: Renamed) -> str:
    if not isinstance(condition, surface.IndexOp):
        raise ValueError("a written condition is a comparison, or is made of them")
    symbol, left, right, _ = condition
    if isinstance(symbol, Comparison):
        return f"{index_text(left, renamed, True)} {symbol} {index_text(right, renamed, True)}"
    if symbol is Operator.MINUS:
        return f"not ({condition_text(right, renamed)})"
    word = "and" if symbol is Operator.MIN else "or"
    return f"({condition_text(left, renamed)}) {word} ({condition_text(right, renamed)})"


def _is_term_of(index: surface.Index, symbol: Symbol) -> bool:
    """A product needs no brackets in a sum or a difference. Anything else gets them."""
    is_product = isinstance(index, surface.IndexOp) and index.symbol is Operator.TIMES
    return is_product and symbol in (Operator.PLUS, Operator.MINUS)


def type_text(type_: surface.Type, renamed: Renamed, operand: bool = False) -> str:
    def part(inner: surface.Type, operand: bool = False) -> str:
        return type_text(inner, renamed, operand)

    match type_:
        case surface.PlainType(plain):
            return "()" if plain is UNIT else "Nat"
        case surface.WireType(kind, bounds):
            return f"{kind}{_bounds_text(bounds, renamed)}"
        case surface.TypeVariable(name):
            return name
        case surface.TupleType(parts):
            return f"({', '.join(map(part, parts))})"
        case surface.ListType(name, length, element):
            new, inner = _under(name, renamed)
            position = "" if name == "_" else f"{new}<"
            return (
                f"List[{position}{index_text(length, renamed)}] {type_text(element, inner, True)}"
            )
        case surface.BangType(bounds, body):
            return f"!{_bounds_text(bounds, renamed)}({part(body)})"
        case surface.CircType(bounds, domain, body):
            return f"Circ{_bounds_text(bounds, renamed)}({part(domain)}, {part(body)})"
        case surface.ArrowType(bounds, domain, body):
            text = f"{part(domain, True)} -o{_bounds_text(bounds, renamed)} {part(body)}"
        case surface.ForallType(bounds, name, limit, condition, body):
            name, inner = _under(name, renamed)
            below = f" < {index_text(limit, renamed)}" if limit else ""
            given = f" | {condition_text(condition, inner)}" if condition else ""
            text = f"forall{_bounds_text(bounds, inner, renamed)} {name}{below}{given}. {type_text(body, inner)}"
        case _:
            assert_never(type_)
    return f"({text})" if operand else text


def _bounds_text(
    bounds: surface.Bounds | None, renamed: Renamed, outside: Renamed | None = None
) -> str:
    if bounds is None:
        return ""
    entries = [
        f"{metric}: {index_text(index, renamed)}" if metric else index_text(index, renamed)
        for metric, index in bounds.by_metric.items()
    ]
    if bounds.captured:
        entries.append(index_text(bounds.captured, renamed if outside is None else outside))
    return f"{{{', '.join(entries)}}}" if bounds.of_a_wire else f"[{', '.join(entries)}]"
