"""Tell a file's own sub-circuits from library gates, which Qiskit's objects do not record."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial, wraps
from typing import Any

from qiskit import converters
from qiskit.circuit import Gate, Instruction, QuantumCircuit
from qiskit.circuit.library import get_standard_gate_name_mapping

Method = Callable[..., Any]

_MARK = "_made_by_the_validated_file"
# A circuit is the file's own once the file makes it or adds to it.
_BUILDING = {
    *filter(lambda name: callable(vars(QuantumCircuit).get(name)), get_standard_gate_name_mapping()),
    "__init__", "append", "barrier", "compose", "mcp", "mcx", "measure_all", "power", "repeat",
}  # fmt: skip
_DERIVING = {
    QuantumCircuit: (
        "assign_parameters", "compose", "copy", "copy_empty_like", "decompose", "inverse",
        "reverse_bits", "reverse_ops", "tensor", "to_gate", "to_instruction",
    ),
    Instruction: ("inverse", "repeat"),  # a copy keeps the mark by itself
    converters: ("circuit_to_gate", "circuit_to_instruction"),
}  # fmt: skip


def is_own(made: object) -> bool:
    return getattr(made, _MARK, False)


def _building(file: str, method: Method, /, *arguments: Any, **named: Any) -> Any:
    made = method(*arguments, **named)
    if sys._getframe(2).f_code.co_filename == file:
        setattr(made if isinstance(made, QuantumCircuit) else arguments[0], _MARK, True)
    return made


def _deriving(method: Method, /, *arguments: Any, **named: Any) -> Any:
    made, first = method(*arguments, **named), arguments[0] if arguments else named["circuit"]
    if is_own(first) and isinstance(made, QuantumCircuit | Instruction):
        setattr(made, _MARK, True)
    return made


def _controlling(method: Method, /, *arguments: Any, **named: Any) -> Any:
    """With no controls Qiskit gives a copy, which is one gate all the same."""
    made = method(*arguments, **named)
    if is_own(made):
        setattr(made := made.copy(), _MARK, False)
    return made


@contextmanager
def _wrapped(owner: Any, name: str, around: Method) -> Iterator[None]:
    method = getattr(owner, name)
    setattr(owner, name, wraps(method)(lambda *given, **named: around(method, *given, **named)))
    try:
        yield
    finally:
        setattr(owner, name, method)


@contextmanager
def tracking(file: str) -> Iterator[None]:
    """Meanwhile, the circuits that code of this file builds are marked, and what comes of them."""
    changes: list[tuple[Any, str, Method]] = [(Gate, "control", _controlling)]
    changes += [(owner, name, _deriving) for owner, names in _DERIVING.items() for name in names]
    changes += [(QuantumCircuit, name, partial(_building, file)) for name in _BUILDING]
    with ExitStack() as stack:
        for change in changes:
            stack.enter_context(_wrapped(*change))
        yield
