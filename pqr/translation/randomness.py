"""Random choices of qubits. Which are chosen is unknown, but not how many."""

from .arguments import Arguments
from .integers import Int
from .sequences import any_of, current, data_of, items_of, size_of
from .state import State
from .trees import items_in
from .values import NONE, Bit, External, Fixed, Gate, List, Method, Register, Unknown, Value


def _population(state: State, value: Value) -> Int | None:
    """Its size, if it is an integer `n`, which stands for `range(n)`, or holds single wires."""
    if isinstance(value := current(state, value), Int):
        return value
    if not isinstance(value, List | Fixed | Register):
        return None
    items = items_of(state, value)
    are_single = all(
        isinstance(i, Int | Bit) or i == Unknown(is_single=True) for i in items_in(items)
    )
    return size_of(state, items) if are_single else None


def drawn(state: State, name: str, given: Arguments) -> Value | None:
    first, *rest = given.positional or (NONE,)
    if name in ("randint", "randrange", "integers"):
        is_one = len(rest) <= 1 and all(isinstance(each, Int) for each in given.values)
        return Unknown(is_single=True) if is_one and not given.named else None
    if name not in ("shuffle", "permutation", "sample", "choice"):
        return None
    if (
        name == "choice"
        and len(given.values) == 1
        and isinstance(current(state, first), List | Fixed)
    ):
        items = items_of(state, first)
        if all(isinstance(item, Gate | Method | External) for item in items):
            return any_of(state, items)
    if (size := _population(state, first)) is None or given.named.keys() - {"size", "k", "replace"}:
        return None
    if name == "shuffle" and isinstance(first, List):
        state.write(first.cell, data_of(state, size, is_single=True).items)
        return NONE
    if name == "permutation":
        return data_of(state, size, is_single=True)
    count = next(iter(rest), given.named.get("size", given.named.get("k", NONE)))
    if name == "choice" and count == NONE:
        return Unknown(is_single=True)
    state.may_raise = True
    if name == "shuffle" or not isinstance(count, Int):
        return None
    return data_of(state, count, is_single=True)
