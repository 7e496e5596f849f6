"""What is asked of the process that runs a user's code, and what it answers."""

from collections.abc import Mapping
from enum import Enum, auto
from typing import NamedTuple


class Request(NamedTuple):
    function: str
    arguments: Mapping[str, object]
    lengths: Mapping[str, int]  # of the lists and strings that must be made up
    data: tuple[str, ...]  # the other parameters that must be made up
    sizes: tuple[int, ...]  # from which the lengths of data are guessed
    wanted: int  # how many circuits, where data may change them


class Applied(NamedTuple):
    """A gate, on wires that are numbered as Qiskit numbers them."""

    name: str
    qubits: tuple[int, ...]
    bits: tuple[int, ...] = ()
    conditions: frozenset[int] = frozenset()
    is_inverted: bool = False

    def __str__(self) -> str:
        wires = [*[f"q{at}" for at in self.qubits], *[f"c{at}" for at in self.bits]]
        name = f"inverse {self.name}" if self.is_inverted else self.name
        conditions = ", ".join(f"c{at}" for at in sorted(self.conditions))
        return f"{name} {', '.join(wires)}".strip() + (f" if {conditions}" if conditions else "")


class Listing(NamedTuple):
    qubits: int
    bits: int
    gates: list[Applied]


class Real(NamedTuple):
    """A circuit that a function returned."""

    listing: Listing
    measured: dict[str, int]  # by Qiskit, under the names of our metrics
    made_up: str = ""  # the data that it was called with


class Trouble(Enum):
    RAISED = auto()
    NO_CIRCUIT = auto()  # it returned something else
    NO_ANSWER = auto()  # it hung, crashed, or lacks something on this machine
    NO_IMPORT = auto()  # of the file itself


class Failure(NamedTuple):
    trouble: Trouble
    what: str  # a predicate, such as "raised ValueError: too narrow"
    line: int | None = None  # in the user's file


Reply = list[Real] | Failure
