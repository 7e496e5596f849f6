"""Values at run time. A label is an int, and a tuple is a tuple, with () for the unit."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

Value = Any


class Stuck(Exception):
    """No rule of the semantics applies, which a well-typed program never comes to."""


class TooLarge(Exception):
    """Evaluation went past its limit."""


class NumberTooLarge(TooLarge):
    """A product or a power has more bits than any limit allows."""


class Budget:
    """Counts gates, wires, list cells and recursive calls, before they are made. Other calls count for a little."""

    CALLS_PER_ITEM = 16

    def __init__(self, limit: int) -> None:
        self.left, self.calls_left = limit, limit * self.CALLS_PER_ITEM
        self.deepest = max(limit // 4, 100_000)  # calls that wait for another, each in memory

    def spend(self, amount: int) -> None:
        self.left -= amount
        if self.left < 0:
            raise TooLarge


class Natural(NamedTuple):
    value: int


class Cells:
    """A list. The head is its last element, so `[a, b]` has the head `b`.

    Once a place in it is asked for, it also has its `items` in an array. One that `owns` that array
    has no other user, so it is changed in place, and gets a head and a tail only when asked for them.
    """

    __slots__ = ("head", "items", "length", "owns", "tail")

    def __init__(self, tail: "Cells", head: Value) -> None:
        self.tail, self.head = tail, head
        self.length: int = tail.length + 1
        self.items: list[Value] | None = None
        self.owns = False

    def __getattr__(self, name: str) -> Any:
        if name not in ("head", "tail") or not self.length or self.items is None:
            raise AttributeError(name)
        self.tail, self.head, self.owns = list_of(self.items[:-1]), self.items[-1], False
        return getattr(self, name)

    def elements(self) -> list[Value]:
        if self.items is not None:
            return list(self.items)
        found, cells = [], self
        while cells.length:
            found.append(cells.head)
            cells = cells.tail
        return found[::-1]


def array_of(items: list[Value], owns: bool) -> Cells:
    cells = Cells.__new__(Cells)
    cells.items, cells.length, cells.owns = items, len(items), owns
    return cells


NIL = array_of([], owns=False)


def list_of(elements: Iterable[Value], cells: Cells = NIL) -> Cells:
    for element in elements:
        cells = Cells(cells, element)
    return cells


class Recursive:
    """A lifted abstraction, which is made before its `body`, since that holds it.

    Within a call it has a `limit`, so that a recursion that would not end is stuck at once.
    """

    __slots__ = ("body", "limit")

    def __init__(self, body: Value = None, limit: int | None = None) -> None:
        self.body, self.limit = body, limit

    def __call__(self, how: str, index: Value) -> Value:
        if how == "force":
            return self
        if how == "at" and self.limit is not None and index >= self.limit:
            raise Stuck("a recursive call is on no smaller index")
        return self.body(how, index)


def labels_in(value: Value) -> Iterator[int]:
    """The labels of a value, from left to right."""
    if type(value) is int:
        yield value
    elif type(value) in (tuple, Cells):
        for part in value if type(value) is tuple else value.elements():
            yield from labels_in(part)


def relabelled(bundle: Value, labels: Iterator[int]) -> Value:
    """The same arrangement, of other labels."""
    if type(bundle) is int:
        return next(labels)
    if type(bundle) is tuple:
        return tuple([relabelled(part, labels) for part in bundle])
    if type(bundle) is Cells:
        return list_of([relabelled(part, labels) for part in bundle.elements()])
    raise Stuck("a circuit is given, or returns, something other than wires")


def same_arrangement(first: Value, second: Value) -> bool:
    if type(first) is not type(second):
        return False
    if type(first) is Cells:
        first, second = first.elements(), second.elements()
    return type(first) is int or (
        len(first) == len(second) and all(map(same_arrangement, first, second))
    )
