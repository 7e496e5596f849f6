"""Bugs to plant in the translator."""

import inspect
import textwrap
from contextlib import contextmanager
from importlib import import_module
from pkgutil import iter_modules
from typing import NamedTuple

from pqr import translation


class Bug(NamedTuple):
    old: str  # which only one function has
    new: str
    feature: str  # of the generated functions that may expose it
    miss: str | None = None


BUGS = {
    "a negative quotient is rounded towards 0": Bug("divisor - 1 - value", "-value", "assignment"),
    "a range with a step loses its last item": Bug("distance + step - 1", "distance", "range"),
    "enumerate ignores its start": Bug('whole(state, start, "this start")', "ZERO", "enumerate"),
    "a counter keeps its first value": Bug("first + sum_", "first", "counter"),
    "a while ends one step early": Bug(
        "rest, integer(-factor))", "rest - 1, integer(-factor))", "while"
    ),
    "an inverse keeps its order": Bug("backwards(state.facts, renamed)", "renamed", "inverse"),
    "a sub-circuit stays on the first qubits": Bug(
        "moved(state, gate.body, qubits, bits)", "gate.body", "compose"
    ),
    "a copy is the same circuit": Bug("body=copy.body", "body=circuit.body", "copy"),
    "unknown data always takes the second branch": Bug(
        "condition and decided(self.facts, condition)",
        "decided(self.facts, condition or FALSE)",
        "unknown data",
    ),
    "unknown code changes nothing": Bug(
        "self.spoil(part, why)", "pass", "unknown code", "unknown code"
    ),
}


def _functions():
    for found in iter_modules(translation.__path__):
        module = import_module(f"{translation.__name__}.{found.name}")
        for owner in [module, *filter(inspect.isclass, vars(module).values())]:
            for function in filter(inspect.isfunction, vars(owner).values()):
                if function.__code__.co_filename == module.__file__:
                    yield function


@contextmanager
def planted(bug):
    old, new, *_ = BUGS[bug]
    (function,) = {each for each in _functions() if old in inspect.getsource(each)}
    text, sound, defined = textwrap.dedent(inspect.getsource(function)), function.__code__, {}
    assert text.count(old) == 1
    exec(text.replace(old, new), dict(function.__globals__), defined)
    function.__code__ = defined[function.__name__].__code__
    try:
        yield
    finally:
        function.__code__ = sound
