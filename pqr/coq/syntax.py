"""Coq's notation for strings, lists, options and applications. Each result can be an argument."""

from collections.abc import Iterable


def string(text: str) -> str:
    """It needs `string_scope`, which Coq opens by itself for an argument of type `string`."""
    return '"' + text.replace('"', '""') + '"'


def list_of(elements: Iterable[str]) -> str:
    return f"[{'; '.join(elements)}]"


def option(element: str | None) -> str:
    return "None" if element is None else applied("Some", element)


def flag(holds: bool) -> str:
    return "true" if holds else "false"


def applied(head: str, *arguments: str) -> str:
    return f"({head} {' '.join(arguments)})" if arguments else head


def bare(argument: str) -> str:
    """Without the parentheses that made it an argument."""
    return argument[1:-1] if argument.startswith("(") else argument
