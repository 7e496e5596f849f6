"""`range`, `zip` and their kin."""

from dataclasses import replace
from functools import partial

from .arguments import Arguments, flag
from .arithmetic import total
from .facts import Facts
from .integers import ONE, ZERO, Int, integer
from .iteration import collected
from .sequences import (
    current,
    depends_on_data,
    endless,
    item_at,
    items_of,
    positions,
    size_of,
    sliced,
    sources_of,
    span_of,
    whole,
    zipped,
)
from .state import State
from .trees import For, If, Tree, backwards, length_of, mapped, on_each_side, variables_in
from .values import NONE, Fixed, Form, Sources, Stream, Unknown, Value, unknown_from

_STEPS = "the number of steps of this loop"


def reversed_of(state: State, given: Arguments) -> Value:
    (sequence,) = given.bound(state, "sequence")
    if isinstance(data := current(state, sequence), Unknown):
        return replace(data, integers=frozenset())  # which has its length
    if not variables_in(sequence).isdisjoint(state.endless):
        raise state.refusal(f"{_STEPS} depends on unknown data", "count down from a size")
    sources = sources_of(state, sequence)
    return Stream(state.cell(backwards(state.facts, items_of(state, sequence))), sources)


def enumerate_of(state: State, given: Arguments) -> Value:
    sequence, start = given.bound(state, "iterable start")
    if isinstance(data := current(state, sequence), Unknown) and start == NONE:
        why = depends_on_data(state, data, _STEPS, data.parameter)
        return Stream(
            state.cell(endless(state, why, lambda k: Fixed(Form.TUPLE, (k, unknown_from(data))))),
            Sources(),
        )
    sources, first = (
        sources_of(state, sequence),
        ZERO if start == NONE else whole(state, start, "this start"),
    )
    return Stream(
        state.cell(_numbered(state, state.facts, items_of(state, sequence), first)), sources
    )


def _numbered(state: State, facts: Facts, items: Tree, start: Int | None) -> Tree:
    """From where the number has no formula on, it is unknown."""
    found: list[object] = []
    for node in items:
        if isinstance(node, For):
            each = length_of(inside := node.inside(facts), node.body)
            before = each and total(facts, each, node.index, integer(node.index))
            found.append(
                For(
                    node.index,
                    node.count,
                    _numbered(state, inside, node.body, start and before and start + before),
                )
            )
        elif isinstance(node, If):
            sides = zip(
                on_each_side(facts, node.condition), (node.then, node.otherwise), strict=True
            )
            found.append(
                If(node.condition, *[_numbered(state, own, side, start) for own, side in sides])
            )
        else:
            found.append(Fixed(Form.TUPLE, (start or Unknown(), node)))
        length = length_of(facts, (node,))
        start = start and length and start + length
    return tuple(found)


def zip_of(state: State, given: Arguments) -> Value:
    """Beside data of unknown length, any row may be past the end."""
    (strict,) = Arguments((), given.named).bound(state, "strict")
    parts = [current(state, each) for each in given.positional]
    known = [each for each in parts if not isinstance(each, Unknown)] or parts[:1]
    sources, is_strict = sources_of(state, *parts), flag(state, strict, "strict")
    rows = zipped(state, [items_of(state, each) for each in known], is_strict)

    def filled(_: Facts, row: Fixed) -> Tree:
        own = iter(row.items)
        full = Fixed(
            Form.TUPLE,
            tuple([unknown_from(p) if isinstance(p, Unknown) else next(own) for p in parts]),
        )
        return (full,) if is_strict else (If(None, (full,), ()),)

    return Stream(
        state.cell(rows if len(known) == len(parts) else mapped(state.facts, rows, filled)), sources
    )


def range_of(state: State, given: Arguments) -> Fixed:
    parts = given.bound(state, "start stop step")[: len(given.positional) or 1]
    if isinstance(length := parts[-1], Unknown) and length.is_length and parts[:-1] in ([], [ZERO]):
        why = depends_on_data(state, length, _STEPS, length.length_of)
        return Fixed(Form.RANGE, endless(state, why, lambda k: k))
    ends = [whole(state, part, "an end of this range") for part in parts]
    start, stop, step = (ZERO, *ends, ONE) if len(ends) == 1 else (*ends, ONE)[:3]
    return Fixed(Form.RANGE, span_of(state, start, stop, step))


def _extended(state: State, column: Tree, row: Fixed) -> Tree:
    return collected(state, column, lambda one: (Fixed(Form.TUPLE, (*row.items, one)),))


def combined(state: State, name: str, given: Arguments) -> Value | None:
    """`product`, `chain`, `pairwise`, and `combinations` of two."""
    parts = [current(state, each) for each in given.positional]
    if given.named or not parts or any(isinstance(each, Unknown) for each in parts):
        return None
    sources = sources_of(state, *parts)
    if name == "chain":
        items = tuple([item for part in parts for item in items_of(state, part)])
    elif name == "product":
        items = (Fixed(Form.TUPLE, ()),)
        for column in [items_of(state, part) for part in parts]:
            items = collected(state, items, partial(_extended, state, column))
    elif name == "pairwise":
        own = items_of(state, parts[0])
        items = zipped(state, [own, sliced(state, own, ONE, NONE, NONE)])
    elif name == "combinations" and parts[1:] == [integer(2)]:
        own = items_of(state, parts[0])

        def with_later(at: Int) -> tuple[Value, ...]:
            first = item_at(state, state.facts, own, at)
            return collected(
                state,
                sliced(state, own, at + 1, NONE, NONE),
                lambda second: (Fixed(Form.TUPLE, (first, second)),),
            )

        items = collected(state, positions(state, size_of(state, own)), with_later)
    else:
        return None
    return Stream(state.cell(items), sources)
