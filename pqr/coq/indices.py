"""The kernel's indices as terms of Coq's type `index`. Each text can be an argument."""

from collections.abc import Callable
from typing import assert_never

from pqr_kernel.indices import (
    Aggregate,
    Bound,
    Comparison,
    Free,
    If,
    Index,
    Num,
    Op,
    Operator,
    Range,
    Symbol,
)

from .syntax import bare

SYMBOLS: dict[Symbol, str] = {
    symbol: symbol.name.title().replace("_", "") for symbol in (*Operator, *Comparison)
}
AGGREGATES = {Aggregate.MAX: "MaxOver", Aggregate.SUM: "SumOver"}

_LONGEST_INLINE = 120


def index_text(index: Index) -> str:
    """Written out whole, as a tree."""
    return _node(index, index_text)


def _node(index: Index, part: Callable[[Index], str]) -> str:
    match index:
        case Num(value):
            return f"(Num {value})"
        case Free(level):
            return f"(Free {level})"
        case Bound(offset):
            return f"(Bound {offset})"
        case Op(symbol, left, right):
            return f"(Op {SYMBOLS[symbol]} {part(left)} {part(right)})"
        case Range(aggregate, limit, body):
            return f"(Range {AGGREGATES[aggregate]} {part(limit)} {part(body)})"
        case If(condition, then, otherwise):
            return f"(If {part(condition)} {part(then)} {part(otherwise)})"
    assert_never(index)


class SharedIndices:
    """Names each long index, so that a file is linear in the shared indices and not in their trees."""

    def __init__(self, prefix: str = "") -> None:
        self._prefix = prefix
        self._texts: dict[Index, str] = {}
        self._unwritten: list[str] = []

    def text(self, index: Index) -> str:
        if index not in self._texts:
            text = _node(index, self.text)
            if len(text) > _LONGEST_INLINE:
                name = f"{self._prefix}index_{len(self._texts)}"
                self._unwritten.append(f"Definition {name} := {bare(text)}.")
                text = name
            self._texts[index] = text
        return self._texts[index]

    def definitions(self) -> list[str]:
        """Those made since the last call. They go before the texts that were given since then."""
        lines, self._unwritten = self._unwritten, []
        return lines
