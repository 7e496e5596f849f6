"""Call a function of a module that is loaded, in this process."""

import inspect
import random
import reprlib
import traceback
from collections.abc import Callable, Mapping
from copy import deepcopy
from textwrap import shorten
from typing import Any

import numpy

from .making_up import made_up
from .messages import Failure, Real, Reply, Request, Trouble
from .writing_out import circuit_in, written_out

_LONGEST_MESSAGE = 200


def failure_of(error: BaseException, file: str) -> Failure:
    """At the last line of the file that the exception passed."""
    passed = traceback.walk_tb(error.__traceback__)
    lines = [line for frame, line in passed if frame.f_code.co_filename == file]
    line = lines[-1] if lines else None
    if isinstance(error, SystemExit):
        return Failure(Trouble.RAISED, f"called `sys.exit({error.code!r})`", line)
    text = shorten(f"{type(error).__name__}: {error}", _LONGEST_MESSAGE, placeholder=" ...")
    is_the_machines = isinstance(error, ImportError | MemoryError | OSError | EOFError)
    trouble = Trouble.NO_ANSWER if is_the_machines else Trouble.RAISED
    return Failure(trouble, f"raised {text.removesuffix(':')}", line)


def answer(names: Mapping[str, Any], file: str, request: Request) -> Reply:
    """The circuits of the first calls that work, or else the failure of the first."""
    function = names.get(request.function)
    if not callable(function):
        return Failure(Trouble.NO_ANSWER, "is no function once the file has run")
    parameters = inspect.signature(function).parameters
    annotations = {name: str(parameter.annotation) for name, parameter in parameters.items()}
    tries = made_up(request, annotations)
    if not request.data and not request.lengths:
        tries = iter([{}] * request.wanted)  # random numbers may differ
    found, failures = list[Real](), list[Failure]()
    for data in tries:
        result = _attempt(function, {**request.arguments, **data}, file, len(found))
        if isinstance(result, Failure):
            failures.append(result)
            continue
        shown = ", ".join(f"{name} = {reprlib.repr(value)}" for name, value in data.items())
        found.append(result._replace(made_up=" ".join(shown.split())))
        if len(found) == request.wanted:
            break
    return found or failures[0]


def _attempt(
    function: Callable[..., object], arguments: dict[str, object], file: str, seed: int
) -> Real | Failure:
    random.seed(seed)
    numpy.random.seed(seed)
    named, parameters = deepcopy(arguments), inspect.signature(function).parameters.values()
    first = [named.pop(p.name, p.default) for p in parameters if p.kind is p.POSITIONAL_ONLY]
    try:
        result = function(*first, **named)
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # a panic in Qiskit's Rust is no `Exception`
        return failure_of(error, file)
    if (circuit := circuit_in(result)) is None:
        what = f"returned a `{type(result).__name__}`, which is not one circuit"
        return Failure(Trouble.NO_CIRCUIT, what)
    return written_out(circuit)
