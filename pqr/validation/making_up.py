"""Values for the parameters that the translation takes for unknown data."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle, islice, product

import numpy
from qiskit.circuit.library import QFTGate

from .messages import Request

_MOST_TRIES = 300
_LONG = 64  # enough for most indices at small sizes
_ANNOTATIONS = {
    "gate": r"Gate|Instruction|Operation|Circuit",
    "matrix": r"ndarray|NDArray|(list|List|Sequence)\[(list|List|Sequence)",
    "pairs": r"\[(tuple|Tuple)",
    "ints": r"\[(int|bool)",
    "floats": r"list|List|Sequence|Iterable|tuple|ndarray|NDArray",
    "string": r"\bstr\b",
    "bool": r"\bbool\b",
    "int": r"\bint\b",
    "float": r"float|complex|Parameter",
}


def _repeated(pattern: Sequence[object], length: int) -> list[object]:
    return list(islice(cycle(pattern), length))


def _sequences(length: int) -> list[tuple[str, object]]:
    """All ones come first, since they tend to take the branch that has the gate."""
    return [
        ("string", "1" * length),
        ("ints", [1] * length),
        ("floats", [0.3 + 0.1 * at for at in range(length)]),
        ("string", ("10" * length)[:length]),
        ("ints", _repeated([0, 1], length)),
        ("string", "0" * length),
        ("ints", list(range(length))),
        ("pairs", _repeated([(0, 1)], length)),
        ("matrix", numpy.ones((length, length))),
        ("string", ("XYZI" * length)[:length]),
    ]


def _anything(sizes: Sequence[int]) -> list[tuple[str, object]]:
    first = sizes[0] if sizes else 3
    near = [size + step for step in (0, -1, 1) for size in sizes if size + step >= 0]
    lengths = dict.fromkeys([first, _LONG, *near])
    string, *lists = [each for length in lengths for each in _sequences(length)]
    numbers = [("int", 2**first - 1), ("float", 0.3), ("int", 1), ("int", 0)]
    gates = [("gate", QFTGate(width)) for width in dict.fromkeys([1, 2, *near]) if width]
    return [string, *numbers, *lists, ("bool", True), ("bool", False), *gates]


def _likeliest_first(values: list[tuple[str, object]], annotation: str) -> list[object]:
    """What the annotation names is tried alone, if it names anything."""
    kinds = [kind for kind, sign in _ANNOTATIONS.items() if re.search(sign, annotation)]
    named = [value for kind in kinds for each, value in values if each == kind]
    return named or [value for _, value in values]


def made_up(request: Request, annotations: Mapping[str, str]) -> Iterator[dict[str, object]]:
    """Arguments to try in turn. With no unknown data, there is one try with none."""
    values = {name: _anything(request.sizes) for name in request.data}
    values |= {name: _sequences(length) for name, length in request.lengths.items()}
    choices = [_likeliest_first(each, annotations.get(name, "")) for name, each in values.items()]
    for chosen in islice(_fairly([len(each) for each in choices]), _MOST_TRIES):
        yield {name: each[at] for name, each, at in zip(values, choices, chosen, strict=True)}


def _fairly(limits: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Every choice of positions, with the early values of all parameters before any late one."""
    for last in range(max(limits, default=1)):
        for chosen in product(*[range(min(limit, last + 1)) for limit in limits]):
            if max(chosen, default=0) == last:
                yield chosen
