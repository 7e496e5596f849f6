"""What the server asks of the checking process, and what comes back."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from .positions import Place, Position
from .snapshots import Snapshot, Stamp


class Check(NamedTuple):
    """Its answer is `Findings`."""

    snapshot: Snapshot
    tries_again: bool = False  # where a solver ran out of time


class Describe(NamedTuple):
    """Its answer is a `Description`, or None."""

    snapshot: Snapshot
    position: Position


class Propose(NamedTuple):
    """Its answer is a list of `Action`s, for the definition whose name is at this offset."""

    snapshot: Snapshot
    offset: int


class Forget(NamedTuple):
    """The document is closed."""

    uri: str


Job = Check | Describe | Propose | Forget

STOP = "stop"  # the job at hand, which is then answered with None


class Failure(NamedTuple):
    """The answer to a job that could not be done."""

    message: str


class Problem(NamedTuple):
    place: Place
    is_error: bool
    code: str
    message: str  # with its notes and its help
    related: tuple[tuple[Place, str], ...] = ()
    counterexample: tuple[tuple[str, int], ...] | None = None


class Hint(NamedTuple):
    position: Position
    label: str
    tooltip: str


class Description(NamedTuple):
    place: Place
    markdown: str


class Action(NamedTuple):
    title: str
    place: Place
    text: str  # for that place
    mends: tuple[Problem, ...]


@dataclass
class Findings:
    problems: list[Problem] = field(default_factory=list)
    hints: list[Hint] = field(default_factory=list)
    tried: dict[Path, Stamp] = field(default_factory=dict)  # the files that it rests on
    ran_out_of_time: bool = False
