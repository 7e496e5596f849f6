"""Python's sequences and iterators: their items, lengths, elements and slices."""

from collections.abc import Callable
from functools import reduce
from typing import Any

from .arithmetic import (
    chosen,
    clipped,
    decided,
    floor_quotient,
    larger,
    remainder,
    smaller,
    steps_in,
)
from .facts import Facts
from .integers import FALSE, ONE, TRUE, ZERO, Int, at_most, below, both, equal, integer, unequal
from .iteration import collected
from .state import State
from .trees import (
    For,
    If,
    Tree,
    backwards,
    is_flat,
    items_in,
    length_of,
    mapped,
    on_each_side,
    repeated,
    substituted,
)
from .values import (
    NONE,
    Bit,
    Choice,
    Constant,
    Fixed,
    Form,
    List,
    Ratio,
    Refusal,
    Register,
    Sources,
    Spoiled,
    Stream,
    Truth,
    Unknown,
    Value,
    choice,
    is_one_integer,
    unknown_from,
)

_OUT_OF_RANGE = "this index is out of range"
_FEW = 8
_FROM_SIZES = "compute it from the function's integer parameters"


class AreSizes(Exception):
    """These parameters turn out to be integers, so the function is followed again."""

    def __init__(self, names: frozenset[str]) -> None:
        self.names = names


def depends_on_data(state: State, value: Unknown, what: str, parameter: str = "") -> Refusal:
    help = f"{_FROM_SIZES} with no floats, make it a parameter itself, or give the data with --set"
    return value.why or state.refusal(f"{what} depends on unknown data", help, parameter)


def whole(state: State, value: Value, what: str) -> Int:
    """The value, where Python takes only an integer."""
    if isinstance(value, Choice):
        value = state.cases(value, lambda case: whole(state, case, what))
    if isinstance(value, Int):
        return value
    if isinstance(value, Truth):
        return chosen(state.facts, value.condition, ONE, ZERO)
    if isinstance(value, Unknown) and value.is_float:
        state.require(FALSE, f"{what} is a power with a negative exponent, which is a float")
    if isinstance(value, Unknown) and value.integers:
        raise AreSizes(value.integers)
    if isinstance(value, Unknown | Choice):
        unknown = unknown_from(value)
        raise depends_on_data(state, unknown, what, unknown.length_of)
    help = "write `//` for `/`, or put `int(...)` around it" if isinstance(value, Ratio) else ""
    raise state.refusal(f"{what} is not an integer", help or _FROM_SIZES)


def new_list(state: State, items: Tree) -> List:
    return List(state.cell(items))


def generated(state: State, count: Int, item: Callable[[Facts, Int], object]) -> Tree:
    """`item` is given the facts and the position."""
    index = state.variable("k")
    if state.facts.proves(at_most(count, 0)):
        return ()
    inside = state.facts.given(below(integer(index), count))
    return repeated(state.facts, index, count, (item(inside, integer(index)),))


def positions(state: State, count: Int) -> Tree:
    return generated(state, count, lambda _, k: k)


def data_of(state: State, count: Int, is_single: bool = False) -> Fixed:
    return Fixed(
        Form.DATA, generated(state, count, lambda *_: Unknown(is_single=is_single)), state.cell()
    )


def endless(state: State, why: Refusal, item: Callable[[Int], Value]) -> Tree:
    """The items of data of unknown length. Any may be past its end."""
    length, index = state.variable("length"), state.variable("k")
    state.endless[length] = why
    return (For(index, integer(length), (If(None, (item(integer(index)),), ()),)),)


def span_of(state: State, start: Int, stop: Int, step: Int) -> Tree:
    """The items of `range(start, stop, step)`."""
    state.require(unequal(step, 0), "the step of a range is 0")
    if state.facts.proves(at_most(1, step)):
        count = steps_in(state.facts, stop - start, step)
    elif state.facts.proves(at_most(step, -1)):
        count = steps_in(state.facts, start - stop, -step)
    else:
        raise state.refusal("this step may be positive or negative", "give each sign an `if`")
    return generated(state, count, lambda _, k: start + k * step)


def current(state: State, value: Value) -> Value:
    """A list that is no longer followed is unknown data."""
    cell = value.cell if isinstance(value, List | Stream) else getattr(value, "watched", None)
    if cell and isinstance(content := state.store.get(cell), Spoiled):
        state.give_away(value, content.why)
        return Unknown(content.why, is_own=True)
    if isinstance(value, Fixed) and cell and len(state.read(cell)) != value.age:
        why = state.refusal("registers were added since this list was taken", "take it after that")
        state.give_away(value, why)
        return Unknown(why, is_own=True)
    return value


def is_sequence(value: Value) -> bool:
    is_text = isinstance(value, Constant) and isinstance(value.value, str)
    return is_text or isinstance(value, Register | Fixed | List | Stream)


def unchanged(state: State, sources: Sources) -> None:
    for cell, content in sources:
        if state.contents(cell) is not content:
            raise state.refusal(
                "a list changes while it is gone through", "go through a copy of it"
            )


def sources_of(state: State, *values: Value) -> Sources:
    cells = [value.cell for value in values if isinstance(value, List)]
    cells += [value.watched for value in values if isinstance(value, Fixed) and value.watched]
    inner = [source for value in values if isinstance(value, Stream) for source in value.sources]
    return Sources([*[(cell, state.read(cell)) for cell in cells], *inner])


def items_of(state: State, value: Value, what: str = "the length of this") -> Tree:
    value = current(state, value)
    if isinstance(value, Choice):
        cell = state.cell()

        def add(case: Value) -> Value:
            state.extend(cell, items_of(state, case, what))
            return NONE

        state.cases(value, add)
        return state.contents(cell)
    if isinstance(value, Register):
        register = value
        return generated(state, value.size, lambda _, k: Bit(register, k))
    if isinstance(value, Fixed):
        return value.items
    if isinstance(value, List):
        return state.contents(value.cell)
    if isinstance(value, Stream):
        unchanged(state, value.sources)
        items, help = state.contents(value.cell), "make a list of it first, with `list(...)`"
        state.store[value.cell] = Spoiled(state.refusal("this iterator may be used twice", help))
        return items
    if isinstance(value, Constant) and isinstance(value.value, str):
        return tuple(map(Constant, value.value))
    if isinstance(value, Unknown):
        raise depends_on_data(state, value, what, value.parameter or value.length_of)
    raise state.refusal(
        "this is not a sequence that is understood", "use a range, a register or a list"
    )


def _irregular(state: State) -> Refusal:
    help = "go through it with `for`, or build it with no `if`"
    return state.refusal("the length of this list has no formula in the sizes", help)


def size_of(state: State, items: Tree, facts: Facts | None = None) -> Int:
    if (length := length_of(facts or state.facts, items)) is None:
        raise _irregular(state)
    return length


def item_at(state: State, facts: Facts, items: Tree, position: Int) -> Any:
    """The position exists."""
    if is_flat(items) and position.constant in range(len(items)):
        return items[position.offset]
    if len(items) > 1:
        state.spend(4)
        state.losses += position.constant is None and is_flat(items)
        front, back = items[: len(items) // 2], items[len(items) // 2 :]
        length = size_of(state, front, facts)
        condition = decided(facts, below(position, length))
        return _either_item(state, facts, condition, (front, position), (back, position - length))
    if not items:
        return ZERO  # there is no such position, so this is never reached
    if isinstance(node := items[0], If):
        sides = (node.then, position), (node.otherwise, position)
        return _either_item(state, facts, node.condition and decided(facts, node.condition), *sides)
    if not isinstance(node, For):
        return node
    if len(node.body) == 1 and is_flat(node.body):
        (item,) = node.body
        return substituted(facts.given(at_most(0, position)), item, {node.index: position})
    each = size_of(state, node.body, node.inside(facts))
    if node.index in each.variables:
        raise _irregular(state)
    facts = facts.given(both(at_most(0, position), at_most(1, each)))
    step, rest = floor_quotient(facts, position, each), remainder(facts, position, each)
    return item_at(state, facts, substituted(facts, node.body, {node.index: step}), rest)


def _either_item(state: State, facts: Facts, condition: Any, *sides: tuple[Tree, Int]) -> Any:
    if condition in (TRUE, FALSE) or not (sides[0][0] and sides[1][0]):
        return item_at(state, facts, *sides[condition == FALSE or not sides[0][0]])
    pairs = zip(on_each_side(facts, condition), sides, strict=True)
    return choice(facts, condition, *[item_at(state, own, *side) for own, side in pairs])


def from_the_start(state: State, index: Int, length: Int, problem: str) -> Int:
    """A negative index counts from the end."""
    state.require(both(at_most(-length, index), below(index, length)), problem)
    return chosen(state.facts, at_most(0, index), index, index + length)


def element(state: State, owner: Value, index: Value) -> Value:
    if isinstance(owner, Register) and isinstance(index, Int):  # by far the most common
        return Bit(owner, from_the_start(state, index, owner.size, _OUT_OF_RANGE))
    items = items_of(state, owner)
    index = current(state, index)
    if isinstance(owner, Register) and isinstance(index, List):
        return new_list(
            state, collected(state, items_of(state, index), lambda i: (element(state, owner, i),))
        )
    is_data = all(isinstance(item, Unknown) for item in items_in(items))
    if is_data or (isinstance(index, Unknown | Choice) and _has_no_wire(items)):
        state.losses += not is_data
        if all(map(is_one_integer, (*items_in(items), index))):
            return Unknown(is_single=True)
        return unknown_from(Fixed(Form.TUPLE, items), *[index] * (not is_data))
    if (
        isinstance(index, Unknown)
        and index.is_single
        and all(isinstance(i, Bit) for i in items_in(items))
    ):
        return index
    if isinstance(index, Unknown) and index.is_single and (found := any_of(state, items)):
        return found
    position = whole(state, index, "this index")
    position = from_the_start(state, position, size_of(state, items), _OUT_OF_RANGE)
    item: Value = item_at(state, state.facts, items, position)
    return item


def any_of(state: State, items: Tree) -> Value | None:
    """One of a few, such as gates, as data decides."""
    if not (is_flat(items) and 0 < len(items) <= _FEW):
        return None
    found: Value = reduce(lambda rest, item: choice(state.facts, None, item, rest), reversed(items))
    return found


def _has_no_wire(items: Tree) -> bool:
    return all(isinstance(item, Int | Constant | Unknown | Ratio) for item in items_in(items))


def sliced(state: State, items: Tree, lower: Value, upper: Value, stride: Value) -> Tree:
    step = ONE if stride == NONE else whole(state, stride, "the step of this slice")
    if lower == NONE and upper == NONE and step.constant in (1, -1):
        return items if step == ONE else backwards(state.facts, items)
    state.require(unequal(step, 0), "the step of this slice is 0")
    length, is_forwards = size_of(state, items), state.facts.proves(at_most(1, step))
    least, most = (ZERO, length) if is_forwards else (-ONE, length - 1)

    def end(given: Value, default: Int) -> Int:
        if given == NONE:
            return default
        index, facts = whole(state, given, "an end of this slice"), state.facts
        here, there = on_each_side(facts, at_most(0, index))
        ends = smaller(here, index, most), larger(there, index + length, least)
        return chosen(facts, at_most(0, index), *ends)

    start, stop = (
        end(lower, least if is_forwards else most),
        end(upper, most if is_forwards else least),
    )
    if is_forwards and lower != NONE and state.facts.is_natural(first := whole(state, lower, "")):
        start = first  # past the end the slice is empty either way
    taken = span_of(state, start, stop, step)
    if is_flat(items) and None not in (start.constant, stop.constant, step.constant):
        return tuple([items[at] for at in range(start.offset, stop.offset, step.offset)])

    def found(facts: Facts, position: Int) -> Tree:
        exists = both(at_most(0, position), below(position, length))
        return (item_at(state, facts.given(exists), items, position),)

    return mapped(state.facts, taken, found)


def zipped(state: State, columns: list[Tree], is_strict: bool = False) -> Tree:
    lengths = [size_of(state, column) for column in columns]
    count = lengths[0] if lengths else ZERO
    for length in lengths[1:]:
        if is_strict:
            state.require(equal(count, length), "these have different lengths")
        count = smaller(state.facts, count, length)

    def row(facts: Facts, k: Int) -> Fixed:
        facts = facts.given(both(*[below(k, length) for length in lengths]))
        return Fixed(Form.TUPLE, tuple([item_at(state, facts, column, k) for column in columns]))

    if count.constant is not None and any(is_flat(column) for column in columns):
        return tuple([row(state.facts, integer(k)) for k in range(count.offset)])
    return generated(state, count, row)


def times(state: State, items: Tree, count: Int) -> Tree:
    return repeated(state.facts, state.variable("k"), clipped(state.facts, count), items)
