"""Python's built-in functions, and the methods of lists, strings and integers."""

import ast
from collections.abc import Callable
from functools import partial, reduce

from . import iterators
from .arguments import Arguments
from .arithmetic import larger, log2_up, smaller
from .integers import FALSE, ONE, ZERO, Int, at_most
from .library import data_from, to_integer, unknown_call
from .operators import arithmetic_on_data, binary, computed, lost, to_python, truth
from .sequences import (
    current,
    is_sequence,
    item_at,
    items_of,
    new_list,
    size_of,
    sliced,
    unchanged,
    whole,
)
from .state import State
from .syntax import words
from .trees import backwards, length_of, written_out
from .values import (
    NO,
    NONE,
    YES,
    Cell,
    Constant,
    External,
    Fixed,
    Form,
    Hopeless,
    List,
    Sources,
    Stream,
    Truth,
    Unknown,
    Value,
    unknown_from,
)

REFLECTIVE = frozenset({"eval", "exec", "globals", "locals"})
_READERS = frozenset(words("print repr str format type id hash callable hasattr ascii"))
_CALCULATORS = frozenset(
    words("all any bin chr complex divmod float frozenset hex oct ord set sorted sum")
)
_ON_CONSTANTS: dict[str, Callable[..., object]] = {
    "str": str,
    "float": float,
    "bin": bin,
    "ord": ord,
    "int": int,
}
_OF_TEXT = frozenset(words("lower upper strip startswith endswith count"))
READING_METHODS = _OF_TEXT | {"copy", "index", "format", "zfill", "join", "replace", "tolist"}

_Builtin = Callable[[State, Arguments], Value]


def call(state: State, name: str, given: Arguments) -> Value:
    if name in REFLECTIVE or (name == "vars" and not given.values):
        raise Hopeless(state.refusal(f"`{name}` can reach every variable", "leave it out"))
    if (
        name in _ON_CONSTANTS
        and not given.named
        and (found := computed(_ON_CONSTANTS[name], *given.positional))
    ):
        return found
    if name in ("exit", "quit"):
        state.require(FALSE, "")
    if name in _UNDERSTOOD:
        return given.cases(state, lambda case: _UNDERSTOOD[name](state, case))
    if name in _READERS:
        lost(state, *[each for each in given.values if isinstance(each, Stream)])
        return NONE if name == "print" else Unknown()
    if name == "sum":  # of nothing, it is the start itself
        state.give_away(given.values[1:], state.refusal("`sum` may give this back", "use a loop"))
    if name in _CALCULATORS or name.endswith("Error"):
        return data_from(state, given.values)
    return unknown_call(state, f"`{name}`", given.values)


def _len(state: State, given: Arguments) -> Value:
    value = current(state, given.bound(state, "obj")[0])
    if isinstance(value, Unknown):
        return Unknown(value.why, length_of=value.parameter, is_length=True)
    return (is_sequence(value) and length_of(state.facts, items_of(state, value))) or Unknown()


def _collection(form: Form, state: State, given: Arguments) -> Value:
    value = current(state, given.bound(state, "iterable")[0])
    if isinstance(value, Unknown):
        return Unknown(value.why, value.is_own, parameter=value.parameter)
    items = items_of(state, value) if given.values else ()
    return new_list(state, items) if form is Form.LIST else Fixed(form, items)


def _int(state: State, given: Arguments) -> Value:
    if len(given.values) != 1:
        return data_from(state, given.values)
    (number,) = given.values
    return (
        whole(state, number, "this")
        if isinstance(number, Truth)
        else to_integer(state, "int", number)
    )


def _extreme(pick: Callable[..., Int], state: State, given: Arguments) -> Value:
    parts = given.positional
    if len(parts) == 1 and isinstance(current(state, parts[0]), List | Fixed) and not given.named:
        parts = written_out(state.facts, items_of(state, parts[0]), 16) or parts
    if given.named or not all(isinstance(each, Int | Unknown) for each in parts) or not parts:
        found = data_from(state, given.values)
        if len(parts) > 1 or "default" in given.named:  # it is one of them
            state.give_away(
                given.values, state.refusal("which of these it gives is not known", "use `if`")
            )
        return found
    if any(isinstance(each, Unknown) for each in parts):
        return arithmetic_on_data(*parts) if len(parts) > 1 else unknown_from(*parts)
    return reduce(partial(pick, state.facts), parts)


def _size(state: State, number: Int) -> Int:
    return larger(state.facts, number, ZERO) + larger(state.facts, -number, ZERO)


def _round(state: State, given: Arguments) -> Value:
    is_alone = len(given.positional) == 1 and not given.named
    if is_alone and isinstance(number := given.positional[0], Int):
        return number
    return (is_alone and computed(round, *given.positional)) or data_from(state, given.values)


def _abs(state: State, given: Arguments) -> Value:
    (number,) = given.bound(state, "x")
    if isinstance(number, Int):
        return _size(state, number)
    return computed(abs, number) or arithmetic_on_data(number)


def _bool(state: State, given: Arguments) -> Value:
    condition = truth(state, given.bound(state, "x")[0])
    return Truth(condition) if condition else Unknown()


def _pow(state: State, given: Arguments) -> Value:
    if len(given.positional) != 2 or given.named:
        return data_from(state, given.values)
    return binary(state, ast.Pow, *given.positional)


def _divmod(state: State, given: Arguments) -> Value:
    parts = given.bound(state, "a b")
    return Fixed(Form.TUPLE, (binary(state, ast.FloorDiv, *parts), binary(state, ast.Mod, *parts)))


def _isinstance(state: State, given: Arguments) -> Value:
    value, kinds = given.bound(state, "obj kinds")
    listed = kinds.items if isinstance(kinds, Fixed) else (kinds,)
    names = {each.name if isinstance(each, External) else "" for each in listed}
    own = "int" if isinstance(value, Int) else "list" if isinstance(value, List) else ""
    own = type(value.value).__name__ if isinstance(value, Constant) else own
    if own == "int" and state.has_numpy_integers:
        return Unknown()
    if own and f"builtins.{own}" in names:
        return YES
    others = {f"builtins.{name}" for name in ("str", "float", "list", "tuple", "dict")}
    if own and not isinstance(value, Constant) and names <= others:
        return NO
    return Unknown()


_UNDERSTOOD: dict[str, _Builtin] = {
    "range": iterators.range_of,
    "reversed": iterators.reversed_of,
    "enumerate": iterators.enumerate_of,
    "zip": iterators.zip_of,
    "len": _len,
    "list": partial(_collection, Form.LIST),
    "tuple": partial(_collection, Form.TUPLE),
    "int": _int,
    "min": partial(_extreme, smaller),
    "max": partial(_extreme, larger),
    "abs": _abs,
    "round": _round,
    "bool": _bool,
    "pow": _pow,
    "divmod": _divmod,
    "isinstance": _isinstance,
}


def on_a_list(state: State, own: List, name: str, given: Arguments) -> Value:
    cell, count = own.cell, len(given.positional)
    if given.named or (name, count) not in _OF_LISTS:
        return on_data(state, own, name, given)
    if name == "append":
        state.extend(cell, given.positional)
    elif name == "extend":
        (more,) = given.positional
        state.extend(cell, items_of(state, more))
        unchanged(state, more.sources if isinstance(more, Stream) else Sources())
    elif name == "copy":
        return new_list(state, state.contents(cell))
    elif name == "reverse":
        state.write(cell, backwards(state.facts, state.contents(cell)))
    else:
        return _at_an_end(state, cell, name, given.positional)
    return NONE


_OF_LISTS = {
    ("append", 1),
    ("extend", 1),
    ("copy", 0),
    ("reverse", 0),
    ("pop", 0),
    ("pop", 1),
    ("insert", 2),
}


def _at_an_end(state: State, cell: Cell, name: str, given: tuple[Value, ...]) -> Value:
    items, at = state.contents(cell), to_python(given[0]) if given else -1
    if name == "insert" and at == 0:
        state.write(cell, (given[1], *items))
        return NONE
    if name == "insert" or at not in (0, -1):
        raise state.refusal(f"`{name}` in the middle of a list is not understood", "use slices")
    length = size_of(state, items)
    state.require(at_most(1, length), "this list is empty")
    rest = (
        sliced(state, items, ONE, NONE, NONE) if at == 0 else sliced(state, items, NONE, -ONE, NONE)
    )
    state.write(cell, rest)
    taken: Value = item_at(state, state.facts, items, ZERO if at == 0 else length - 1)
    return taken


def on_data(state: State, owner: Value, name: str, given: Arguments) -> Value:
    """A method of anything that is no circuit and no gate."""
    if isinstance(owner, Int) and name == "bit_length":
        return log2_up(_size(state, owner) + 1)
    if isinstance(owner, Constant) and isinstance(owner.value, str):
        found = (
            name in _OF_TEXT
            and not given.named
            and computed(getattr(owner.value, name), *given.positional)
        )
        return found or data_from(state, given.values)
    if isinstance(owner, Fixed) and (name, owner.form) in (
        ("copy", Form.LIST),
        ("tolist", Form.ARRAY),
    ):
        return new_list(state, owner.items)
    if isinstance(owner, Unknown) and owner.is_container:
        why = state.refusal(
            "this is put in a container that is not followed", "keep it in a variable"
        )
        for value in given.values:
            state.keep(value, why)
        return Unknown(is_own=True)
    if name in READING_METHODS and not isinstance(owner, Unknown):
        return data_from(state, (owner, *given.values))
    found = unknown_call(state, f"`{name}`", (owner, *given.values))
    is_data = isinstance(owner, Unknown) and not owner.why
    return Unknown(None, found.is_own) if is_data else found
