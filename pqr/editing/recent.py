"""A store that forgets what has gone unused the longest."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Generic, TypeVar

V = TypeVar("V")


@dataclass
class Clock:
    """What the stores of one memory share."""

    check: int = 0  # the number of the one under way
    # How often something was made or used that a solver's lack of time had a say in.
    doubts: int = 0


@dataclass(slots=True)
class _Entry(Generic[V]):
    value: V
    weight: int
    is_doubtful: bool
    last_check: int


class Recent(Generic[V]):
    def __init__(self, clock: Clock, capacity: int) -> None:
        self.clock, self.capacity = clock, capacity
        self._entries: dict[Hashable, _Entry[V]] = {}

    def get(self, key: Hashable) -> V | None:
        if (entry := self._entries.get(key)) is None:
            return None
        entry.last_check = self.clock.check
        self.clock.doubts += entry.is_doubtful
        return entry.value

    def put(self, key: Hashable, value: V, weight: int, is_doubtful: bool = False) -> None:
        self._entries[key] = _Entry(value, weight, is_doubtful, self.clock.check)
        self.clock.doubts += is_doubtful

    def forget_doubts(self) -> None:
        self._entries = {key: each for key, each in self._entries.items() if not each.is_doubtful}

    def trim(self) -> None:
        """Down to the capacity, besides what the last check used, however much that was."""
        older = [item for item in self._entries.items() if item[1].last_check < self.clock.check]
        excess = sum(entry.weight for _, entry in older) - self.capacity
        for key, entry in sorted(older, key=lambda item: item[1].last_check) if excess > 0 else ():
            if excess > 0:
                del self._entries[key]
                excess -= entry.weight
