"""When each call in a nest of loops is done, as a function of the loops' indices.

A call that waits for no long chain of its own repetitions gets its exact time. The others get the least
affine times at which each comes after what it waits for: a schedule, as in a polyhedral compiler.
"""

import numpy as np

from pqr_kernel.indices import ZERO, Index

from .affine import affine_times
from .samples import Samples
from .waits import Need, Needs, NoSchedule, least_time, timed, waits_of

_LONGEST_TIME = 200
_LONGEST_CHAIN, _MOST_FOLLOWED = 3, 4000


def schedule(needs: Needs, level: int, is_exact: bool) -> dict[int, Index]:
    """A time for each number. The variables from `level` on are the loops' indices, and positions."""
    reached = {
        n: {wait.number for wait in waits_of(own, needs)} - {None} for n, own in needs.items()
    }
    for between in needs:
        for earlier in reached.values():
            earlier |= reached[between] if between in earlier else set()
    times: dict[int, Index] = {}
    for number in sorted(needs, key=lambda n: len(reached[n] | {n})):
        if number in times:
            continue
        cycle = [n for n in needs if n in reached[number] and number in reached[n]]
        known = {
            n: ZERO for n in needs if n not in cycle
        } | times  # the others are never waited for
        own = {
            n: [Need(s, timed(least, known)) for s, least in needs[n]] for n in cycle or [number]
        }
        if (exact := _exact_times(own)) is None and is_exact:
            raise NoSchedule
        times |= exact or affine_times(own, level)
    return times


def _exact_times(needs: Needs) -> dict[int, Index] | None:
    """Each round of putting in the times settles one more link of every chain."""
    times: dict[int, Index] = dict.fromkeys(needs, ZERO)
    if (rounds := _longest_chain(needs)) is None:
        return None
    for _ in range(rounds):
        times = {n: least_time(own, times) for n, own in needs.items()}
    return times if all(each.size <= _LONGEST_TIME for each in times.values()) else None


def _longest_chain(needs: Needs) -> int | None:
    """Of calls that each wait for the next. None if it is long."""
    reached: dict[int, Samples | None] = dict.fromkeys(needs)
    for length in range(1, _LONGEST_CHAIN + 1):
        earlier: dict[int, list[Samples]] = {}
        for number, points in reached.items():
            for wait in waits_of(needs[number], needs, points):
                if wait.number is not None:
                    earlier.setdefault(wait.number, []).append(wait.earlier)
        if not earlier:
            return length
        reached = {number: _together(parts) for number, parts in earlier.items()}
    return None


def _together(parts: list[Samples]) -> Samples:
    columns = [np.concatenate(each) for each in zip(*[part.columns for part in parts], strict=True)]
    count = sum(part.count for part in parts)
    return Samples(columns, count).where(np.arange(0, count, 1 + count // _MOST_FOLLOWED))
