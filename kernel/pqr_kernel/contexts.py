"""Typing contexts Φ, Γ and label contexts Q, kept as one map from names to types.

A judgment's context holds just what its term uses: weakening by parameters is left implicit, in
`bind`. The map is a persistent treap, so a step costs little however many wires are alive.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple
from zlib import crc32

from .errors import Work, require
from .indices import ONE, PLUS, ZERO, Index, Num, combine, plus, times
from .metrics import Metric, count
from .types import Type


class Entry(NamedTuple):
    rank: int
    name: str
    type: Type
    wires: Index


class Context:
    __slots__ = ("after", "before", "counts", "entry", "free", "linear")

    def __init__(self, entry: Entry, before: "Context", after: "Context") -> None:
        self.entry, self.before, self.after = entry, before, after
        self.free: int = before.free | entry.type.free | after.free
        self.linear: bool = before.linear or after.linear or not entry.type.parameter
        self.counts: Any = None  # what `wires` has worked out

    def __iter__(self) -> Iterator[Entry]:
        if self is not EMPTY:
            yield from self.before
            yield self.entry
            yield from self.after


EMPTY = Context.__new__(Context)
EMPTY.free, EMPTY.linear, EMPTY.counts = 0, False, None


def wires(metric: Metric, context: Context) -> Index:
    """#(Γ; Q), as in `2*n + m + 3`: equal counts together, in the order of the names, literals last."""
    if metric.in_version_1:
        return _sum_of_the_tree(context)
    ordered = sorted(_counts(context).items(), key=lambda pair: pair[0] is ONE)
    return combine(PLUS, [times(Num(number), each) for each, number in ordered if number])


def _counts(context: Context) -> dict[Index, int]:
    """How many variables have each count. A literal is that many times 1."""
    if context.linear and context.counts is None:
        own, context.counts = context.entry.wires, dict(_counts(context.before))
        mine = (ONE, own.value) if isinstance(own, Num) else (own, 1)
        for each, number in (mine, *_counts(context.after).items()):
            context.counts[each] = context.counts.get(each, 0) + number
        Work.spend(len(context.counts) // 4)
    return context.counts or {}


def _sum_of_the_tree(context: Context) -> Index:
    if context.linear and context.counts is None:
        before = plus(_sum_of_the_tree(context.before), context.entry.wires)
        context.counts = plus(before, _sum_of_the_tree(context.after))
    return context.counts or ZERO


def singleton(metric: Metric, name: str, type_: Type) -> Context:
    rank = crc32(name.encode(errors="replace"))
    return Context(Entry(rank, name, type_, count(metric, type_)), EMPTY, EMPTY)


def union(first: Context, second: Context) -> Context:
    """Φ, Γ1, Γ2; Q1, Q2: the two may share parameters only."""
    if first is EMPTY or second is EMPTY:
        return second if first is EMPTY else first
    if first.entry[:2] < second.entry[:2]:
        first, second = second, first
    before, shared, after = _split(second, first.entry.name)
    if shared is not None:
        require(shared.type is first.entry.type, f"{shared.name} has one type")
        require(shared.type.parameter, f"the linear {shared.name} is used once only")
    return _with(first, union(first.before, before), union(first.after, after))


def either(first: Context, second: Context) -> Context:
    """Φ, Γ; Q, for two branches: each uses all of Γ and Q."""
    linear: list[list[tuple[str, Type]]] = [[], []]
    for own, context in zip(linear, (first, second), strict=True):
        for entry in context:
            Work.spend(1)
            if entry.type.parameter:
                first = union(first, Context(entry, EMPTY, EMPTY))
            else:
                own.append((entry.name, entry.type))
    require(linear[0] == linear[1], "both branches use the same linear variables")
    return first


def bind(context: Context, name: str, type_: Type) -> Context:
    """Γ, given Γ, name : type."""
    require(not name.startswith("@"), "a variable is not named like a label")
    rest, entry = _without(context, name)
    if entry is None:
        require(type_.parameter, f"the linear {name} is used")
    else:
        require(entry.type is type_, f"{name} is used at the type of its binder")
    return rest


def _without(context: Context, name: str) -> tuple[Context, Entry | None]:
    if context is EMPTY:
        return EMPTY, None
    before, entry, after = context.before, context.entry, context.after
    if name == entry.name:
        return union(before, after), entry
    if name < entry.name:
        before, found = _without(before, name)
    else:
        after, found = _without(after, name)
    return _with(context, before, after), found


def _split(context: Context, name: str) -> tuple[Context, Entry | None, Context]:
    if context is EMPTY:
        return EMPTY, None, EMPTY
    if name == context.entry.name:
        return context.before, context.entry, context.after
    if name < context.entry.name:
        before, found, after = _split(context.before, name)
        return before, found, _with(context, after, context.after)
    before, found, after = _split(context.after, name)
    return _with(context, context.before, before), found, after


def _with(context: Context, before: Context, after: Context) -> Context:
    same = before is context.before and after is context.after
    return context if same else Context(context.entry, before, after)
