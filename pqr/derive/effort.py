"""What a depth may cost to find. Beyond that, a looser one is taken.

The limits count places and parts, never seconds, so a bound is the same on every machine.
"""

from ..language import core
from .nests import only_repeats, places_in_loops

_FOR_ALL_STARTS, _SHORT_START = 4000, 60  # parts of the depths that loops start from
_MOST_PARTS = 6000  # distinct ones, of what the calls of a nest wait for
_MOST_PARTS_REPEATED, _MOST_PLACES_REPEATED = 2000, 12


def longest_start(definition: core.Definition) -> int:
    """Of the depths by position that a loop of this definition takes over from earlier statements."""
    places = places_in_loops(definition.body) if definition.body else 0
    return max(_SHORT_START, _FOR_ALL_STARTS // max(1, places))


def most_parts(loop: core.Loop, level: int) -> int:
    """For a timetable. Where the steps are all alike, it can only gain what one overlaps the next."""
    if not only_repeats(loop, level):
        return _MOST_PARTS
    return _MOST_PARTS_REPEATED if places_in_loops(loop) <= _MOST_PLACES_REPEATED else 0
