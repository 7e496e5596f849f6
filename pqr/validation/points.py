"""The small sizes at which a function is tried."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from random import Random

Point = dict[str, int]

LARGEST = 130
_LEVELS, _EACH_LEVEL, _DRAWS = 8, 5, 200


def small_points(names: Sequence[str], admits: Callable[[Point], bool]) -> list[Point]:
    """A few for each of the least values that the largest size can have. They are always the same."""
    if not names:
        return [{}] if admits({}) else []
    levels = (
        list(islice(filter(admits, _with_largest(names, largest)), _EACH_LEVEL))
        for largest in range(LARGEST + 1)
    )
    return [point for level in islice(filter(None, levels), _LEVELS) for point in level]


def _with_largest(names: Sequence[str], largest: int) -> Iterator[Point]:
    random, seen = Random(largest), set[tuple[int, ...]]()
    for _ in range(_DRAWS if len(names) > 1 else 1):
        sizes = [random.randint(0, largest) for _ in names]
        sizes[random.randrange(len(names))] = largest
        if tuple(sizes) not in seen:
            seen.add(tuple(sizes))
            yield dict(zip(names, sizes, strict=True))


def point_text(point: Point) -> str:
    return ", ".join(f"{name} = {size}" for name, size in point.items())
