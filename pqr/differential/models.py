"""Exact evaluation of a script over integers and truth values, to check a solver's model."""

import operator
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import reduce
from itertools import pairwise
from typing import Any

from .smtlib import Commands, Term, Unreadable, head, parse, symbol

Model = Mapping[str, int]  # a truth value is a bool

_MOST_BITS = 1 << 18
_INERT = ("set-logic", "set-option", "echo", "get-info")
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


class Unevaluable(Exception):
    """The script is ill-sorted, uses another theory, or divides by 0."""


def _times(left: int, right: int) -> int:
    if left.bit_length() + right.bit_length() > _MOST_BITS:
        raise Unevaluable
    return left * right


def _modulo(left: int, right: int) -> int:
    if not right:  # SMT-LIB leaves it to the model
        raise Unevaluable
    return left % abs(right)


_LEFT_TO_RIGHT: dict[str, tuple[type, Callable[[Any, Any], Any]]] = {
    "+": (int, operator.add),
    "-": (int, operator.sub),
    "*": (int, _times),
    "div": (int, lambda left, right: (left - _modulo(left, right)) // right),
    "mod": (int, _modulo),
    "and": (bool, operator.and_),
    "or": (bool, operator.or_),
    "xor": (bool, operator.xor),
}


def _applied(name: str, values: list[int]) -> int:
    sorts = {type(value) for value in values}
    match name, values:
        case "ite", [bool(test), then, otherwise] if type(then) is type(otherwise):
            return then if test else otherwise
        case "not", [bool(value)]:
            return not value
        case "-" | "abs", [value] if sorts == {int}:
            return -value if name == "-" else abs(value)
        case "=" | "distinct", [_, _, *_] if len(sorts) == 1:
            return len(set(values)) == (1 if name == "=" else len(values))
        case "=>", [*premises, conclusion] if premises and sorts == {bool}:
            return not all(premises) or conclusion
        case _, [_, _, *_] if name in _ORDERS and sorts == {int}:
            return all(_ORDERS[name](a, b) for a, b in pairwise(values))
        case _, [_, _, *_] if name in _LEFT_TO_RIGHT and sorts == {_LEFT_TO_RIGHT[name][0]}:
            return reduce(_LEFT_TO_RIGHT[name][1], values)
    raise Unevaluable


def value_of(term: Term, known: Model) -> int:
    match term:
        case str() if symbol(term) in known:
            return known[symbol(term)]
        case "true" | "false":
            return term == "true"
        case str() if term.isascii() and term.isdigit() and len(term) < 4000:
            return int(term)
        case ("let", tuple(bindings), body):
            inner = dict(known)
            for binding in bindings:
                if not (isinstance(name := head(binding), str) and name and len(binding) == 2):
                    raise Unevaluable
                inner[symbol(name)] = value_of(binding[1], known)
            return value_of(body, inner)
        case ("!", annotated, *_):
            return value_of(annotated, known)
        case (str(name), *arguments):
            return _applied(name, [value_of(argument, known) for argument in arguments])
    raise Unevaluable


def declared(problem: Commands) -> list[str]:
    names = [c[1] for c in problem if head(c) in ("declare-fun", "declare-const") and len(c) > 1]
    return [name for name in names if isinstance(name, str)]


def satisfies(model: Model, problem: Commands) -> bool | None:
    """None if that cannot be told."""
    known: dict[str, int] = {}
    holds = True
    try:
        for command in problem:
            match command:
                case ("declare-fun", str(name), (), sort) | ("declare-const", str(name), sort):
                    known[symbol(name)] = _of_sort(model.get(symbol(name)), sort)
                case ("define-fun", str(name), (), sort, body):
                    known[symbol(name)] = _of_sort(value_of(body, known), sort)
                case ("assert", formula):
                    holds = bool(_of_sort(value_of(formula, known), "Bool")) and holds
                case _ if command != ("check-sat",) and head(command) not in _INERT:
                    return None
    except Unevaluable:
        return None
    return holds


def _of_sort(value: int | None, sort: Term) -> int:
    if value is None or sort != ("Bool" if isinstance(value, bool) else "Int"):
        raise Unevaluable
    return value


def some_model(problem: Commands) -> Model:
    """A value of the right sort for each constant. It need not satisfy anything."""
    sorts = {c[1]: c[-1] for c in problem if str(head(c)).startswith("declare-") and len(c) > 1}
    return {symbol(name): True if sorts[name] == "Bool" else 1 for name in declared(problem)}


def asking_for_model(problem: Commands) -> Commands:
    return (
        ("set-option", ":produce-models", "true"),
        *problem,
        ("get-value", (*declared(problem),)),
    )


def read_model(reply: str) -> Model | None:
    """A solver's reply to `get-value`."""
    with suppress(Unreadable, Unevaluable):
        match parse(reply):
            case (tuple(pairs), *_) if all(isinstance(p, tuple) and len(p) == 2 for p in pairs):
                return {symbol(str(pair[0])): value_of(pair[1], {}) for pair in pairs}
    return None
