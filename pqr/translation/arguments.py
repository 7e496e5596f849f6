"""The arguments of a call, and the parameters that they go to."""

from collections.abc import Callable
from typing import NamedTuple

from .integers import FALSE, TRUE
from .operators import truth
from .state import State
from .values import NONE, Bit, Choice, Value


class Arguments(NamedTuple):
    positional: tuple[Value, ...]
    named: dict[str, Value]

    @property
    def values(self) -> tuple[Value, ...]:
        return (*self.positional, *self.named.values())

    def bound(self, state: State, names: str) -> list[Value]:
        """A value for each of the names, in their order. One that is not given is None."""
        known = names.split()
        given = dict(zip(known, self.positional, strict=False))
        if len(self.positional) > len(known) or any(
            n not in known or n in given for n in self.named
        ):
            help = f"give only these: {', '.join(known)}" if known else "give it none"
            raise state.refusal("this call has an argument that is not understood", help)
        return [(given | self.named).get(name, NONE) for name in known]

    def cases(self, state: State, use: Callable[["Arguments"], Value]) -> Value:
        """Go on with each value that an argument may be, unless it is a choice among wires."""
        choices = [isinstance(value, Choice) and not _is_by_index(value) for value in self.values]
        if not any(choices):
            return use(self)
        at = choices.index(True)
        return state.cases(self.values[at], lambda case: self._with(at, case).cases(state, use))

    def _with(self, at: int, value: Value) -> "Arguments":
        values, count = [*self.values[:at], value, *self.values[at + 1 :]], len(self.positional)
        return Arguments(tuple(values[:count]), dict(zip(self.named, values[count:], strict=True)))


def _is_by_index(value: Value) -> bool:
    if isinstance(value, Choice):
        return bool(value.condition) and _is_by_index(value.then) and _is_by_index(value.otherwise)
    return isinstance(value, Bit)


def flag(state: State, value: Value, name: str, default: bool = False) -> bool:
    condition = (TRUE if default else FALSE) if value == NONE else truth(state, value)
    if condition not in (TRUE, FALSE):
        raise state.refusal(
            f"`{name}` is not a constant here", "write True or False, under an `if`"
        )
    return condition == TRUE
