"""What the server asks of the checking process, and what comes back."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from .positions import Place, Position
from .snapshots import Snapshot, Stamp


class Check(NamedTuple):
    """Its answer is `Findings`."""

    snapshot: Snapshot


class Forget(NamedTuple):
    """The document is closed."""

    uri: str


Job = Check | Forget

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


@dataclass
class Findings:
    problems: list[Problem] = field(default_factory=list)
    hints: list[Hint] = field(default_factory=list)
    tried: dict[Path, Stamp] = field(default_factory=dict)  # the files that it rests on
