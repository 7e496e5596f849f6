"""Written indices and types as text again, with other names for some of their variables."""

from collections.abc import Mapping
from typing import assert_never

from pqr_kernel.indices import Operator
from pqr_kernel.types import UNIT

from ..language import surface

Renamed = Mapping[str, str]  # no new name is a word of the source, so none is captured


def index_text(index: surface.Index, renamed: Renamed, operand: bool = False) -> str:
    match index:
        case surface.Literal(value):
            return str(value)
        case surface.Name(text):
            return renamed.get(text, text)
        case surface.IndexOp(Operator.MAX, left, right):
            return f"max({index_text(left, renamed)}, {index_text(right, renamed)})"
        case surface.IndexOp(symbol, left, right):
            chained = isinstance(left, surface.IndexOp) and left.symbol is symbol
            first = index_text(left, renamed, not (chained or _is_term_of(left, symbol)))
            second = index_text(right, renamed, not _is_term_of(right, symbol))
            text = f"{first}{symbol}{second}"
        case surface.IndexRange(symbol, name, limit, body):
            binder = f"{renamed.get(name, name)}<{index_text(limit, renamed)}"
            text = f"{symbol}[{binder}] {index_text(body, renamed)}"
        case _:
            assert_never(index)
    return f"({text})" if operand else text


def _is_term_of(index: surface.Index, symbol: Operator) -> bool:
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
        case surface.TupleType(parts):
            return f"({', '.join(map(part, parts))})"
        case surface.ListType(name, length, element):
            position = "" if name == "_" else f"{renamed.get(name, name)}<"
            return f"List[{position}{index_text(length, renamed)}] {part(element, True)}"
        case surface.BangType(bounds, body):
            return f"!{_bounds_text(bounds, renamed)}({part(body)})"
        case surface.CircType(bounds, domain, body):
            return f"Circ{_bounds_text(bounds, renamed)}({part(domain)}, {part(body)})"
        case surface.ArrowType(bounds, domain, body):
            text = f"{part(domain, True)} -o{_bounds_text(bounds, renamed)} {part(body)}"
        case surface.ForallType(bounds, name, limit, body):
            below = f" < {index_text(limit, renamed)}" if limit else ""
            text = f"forall{_bounds_text(bounds, renamed)} {renamed.get(name, name)}{below}. {part(body)}"
        case _:
            assert_never(type_)
    return f"({text})" if operand else text


def _bounds_text(bounds: surface.Bounds | None, renamed: Renamed) -> str:
    if bounds is None:
        return ""
    entries = [
        f"{metric}: {index_text(index, renamed)}" if metric else index_text(index, renamed)
        for metric, index in bounds.by_metric.items()
    ]
    if bounds.captured:
        entries.append(index_text(bounds.captured, renamed))
    return f"{{{', '.join(entries)}}}" if bounds.of_a_wire else f"[{', '.join(entries)}]"
