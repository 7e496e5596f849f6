"""How a run ends. It imports nothing, so that the command line starts quickly."""

from enum import IntEnum


class Status(IntEnum):
    """The verdict, which is also the command's exit code."""

    PROVED = 0
    REJECTED = 1
    UNUSABLE = 2
    NOT_PROVED = 3
    CONTRADICTION = 4


_WORST_FIRST = (Status.CONTRADICTION, Status.UNUSABLE, Status.REJECTED, Status.NOT_PROVED)


def worst(*statuses: Status) -> Status:
    return next((status for status in _WORST_FIRST if status in statuses), Status.PROVED)


class UsageError(Exception):
    """The work could not start: a bad option, an unreadable file, input past a stated limit."""
