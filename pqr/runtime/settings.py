"""What `--set` and `--vary` say of the parameters of Python functions."""

import ast
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from pqr_certificates.status import UsageError

from .options import Options

_UNREADABLE = (ValueError, TypeError, SyntaxError, MemoryError, RecursionError)


@dataclass(frozen=True)
class Settings:
    values: Mapping[str, object] = field(default_factory=dict)
    varied: tuple[str, ...] = ()

    @property
    def words(self) -> tuple[str, ...]:
        """As a certificate has them: `NAME=VALUE`, or the `NAME` of one that varies."""
        return tuple(
            sorted([*[f"{name}={value!a}" for name, value in self.values.items()], *self.varied])
        )

    @property
    def flags(self) -> list[str]:
        return [
            part for word in self.words for part in ("--set" if "=" in word else "--vary", word)
        ]


def _is_literal(value: object) -> bool:
    if type(value) is list or type(value) is tuple:
        return all(map(_is_literal, value))
    return type(value) in (int, bool, str, type(None)) or (
        type(value) is float and value - value == 0
    )


def _value(text: str) -> object:
    """A word that is no Python literal is a string."""
    with suppress(*_UNREADABLE):
        return ast.literal_eval(text)
    return text


def settings_from(words: Iterable[str]) -> Settings:
    parts = [word.partition("=") for word in words]
    values = [(name.strip(), _value(value)) for name, has_value, value in parts if has_value]
    return _checked(values, [name for name, has_value, _ in parts if not has_value])


def settings_of(options: Options) -> Settings:
    given = [options.set] if isinstance(options.set, str) else options.set
    varied = [options.vary] if isinstance(options.vary, str) else list(options.vary)
    if isinstance(given, Mapping):
        return _checked(list(given.items()), varied)
    for word in given:
        if not isinstance(word, str) or "=" not in word:
            raise UsageError(f"--set takes NAME=VALUE, as in swaps=False, not {word!r}")
    return _checked(list(settings_from(given).values.items()), varied)


def _checked(values: list[tuple[str, object]], varied: list[str]) -> Settings:
    names = [*[name for name, _ in values], *varied]
    for name in names:
        if not (isinstance(name, str) and name.isidentifier()):
            raise UsageError(f"{name!r} is not the name of a parameter")
        if names.count(name) > 1:
            raise UsageError(f"the parameter `{name}` is set or varied more than once")
    for name, value in values:
        if not _is_literal(value) or len(ascii(value)) > 800:
            kinds = "a number, a string, True, False, None, or a short list or tuple of those"
            raise UsageError(f"the value of `{name}` must be {kinds}")
    return Settings(dict(values), tuple(varied))
