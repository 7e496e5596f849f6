"""Places, in constant time. The calculus cuts a list and joins it again; here it is an array."""

from pqr_kernel import terms
from pqr_kernel.indices import Index

from .values import Budget, Cells, Stuck, Value, array_of


class Part(terms.Split):
    """The element at `position`, or the slice from there to `end`."""

    end: Index | None


class Replaced(Part):
    """The list with `new` for that part. Only a linear list may be changed in place."""

    new: terms.Term
    is_linear: bool


def _items(budget: Budget, cells: Cells, start: int, end: int | None) -> list[Value]:
    if not start <= (start + 1 if end is None else end) <= cells.length:
        raise Stuck("a place does not exist")
    if cells.items is None:
        budget.spend(cells.length)
        cells.items = cells.elements()
    return cells.items


def part(budget: Budget, cells: Cells, start: int, end: int | None) -> Value:
    items = _items(budget, cells, start, end)
    if end is None:
        return items[start]
    budget.calls_left -= end - start
    return array_of(items[start:end], owns=False)


def replaced(
    budget: Budget, cells: Cells, start: int, end: int | None, new: Value, is_linear: bool
) -> Cells:
    items = _items(budget, cells, start, end)
    if not cells.owns:
        budget.calls_left -= cells.length
        cells = array_of(items := list(items), owns=is_linear)
    if end is None:
        items[start] = new
    elif new.length == end - start:
        items[start:end] = new.elements()
    else:
        raise Stuck("a slice comes back with another length")
    return cells
