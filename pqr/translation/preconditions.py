"""The sizes at which a function does not raise.

Its own `raise`s and `assert`s give a precondition as they stand. For the other ways to raise, small
sizes are tried. That the precondition is enough at every size is then for the kernel to prove.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, count, permutations, product, takewhile
from typing import NamedTuple

from pqr_kernel.errors import LimitError

from .arithmetic import decided
from .facts import Facts
from .integers import (
    Condition,
    Int,
    Point,
    Sign,
    Variable,
    at_most,
    both,
    either,
    holds_at,
    integer,
    negated,
    unequal,
    value_at,
)
from .trees import For, If, Tree, variables_in
from .values import Requirement

_SMALL = 5  # a function that raises from this size on, and not below, is at fault
_GRIDS = {1: range(25), 2: range(13), 3: range(9), 4: (0, 1, 2, 3, 5, 6), 5: (0, 1, 2, 5, 6)}
_COARSEST, _MOST_POINTS = (0, 1, 5), 7000
_MOST_STEPS, _MOST_STEPS_IN_ALL = 3000, 300_000  # at one point, and at all
_FARTHEST = 3  # between two sizes that a precondition compares


class Failure(NamedTuple):
    point: Point
    requirement: Requirement
    depends_on_data: bool


def intended(requirements: Tree) -> Condition:
    parts = []
    for node in requirements:
        if isinstance(node, If) and (test := node.condition):
            parts += [
                either(negated(test), intended(node.then)),
                either(test, intended(node.otherwise)),
            ]
        elif isinstance(node, Requirement) and not node.problem:
            parts.append(node.condition)
    return both(*parts)


def _failures(
    tree: Tree, point: Point, steps: Iterator[int], is_data: bool = False
) -> Iterator[Failure]:
    for node in tree:
        next(steps)
        if isinstance(node, For):
            for index in range(value_at(node.count, point)):
                yield from _failures(node.body, {**point, node.index: index}, steps, is_data)
        elif isinstance(node, If) and node.condition:
            side = node.then if holds_at(node.condition, point) else node.otherwise
            yield from _failures(side, point, steps, is_data)
        elif isinstance(node, If):
            yield from _failures(node.then + node.otherwise, point, steps, True)
        elif not holds_at(node.condition, point):
            yield Failure(point, node, is_data)


def _counted(in_all: Iterator[int]) -> Iterator[int]:
    yield from takewhile(lambda _: next(in_all) < _MOST_STEPS_IN_ALL, range(_MOST_STEPS))
    raise LimitError("too many steps")


def failure_at(requirements: Tree, point: Point) -> Failure | None:
    return next(_failures(requirements, point, _counted(count())), None)


def _literals(condition: Condition) -> Iterator[int]:
    if isinstance(condition, Sign):
        yield abs(condition.value.offset)
        yield from (
            abs(atom.right.offset) for atom in condition.value.atoms if hasattr(atom, "right")
        )
    else:
        yield from (number for part in condition.parts for number in _literals(part))


def _points(sizes: Sequence[Variable], near: set[int]) -> list[Point]:
    grid = {*_GRIDS.get(len(sizes), _COARSEST), *[n + more for n in near for more in range(-1, 3)]}
    if len(grid) ** len(sizes) > _MOST_POINTS:
        rows = [(n,) * len(sizes) for n in grid]
    else:
        rows = list(product(grid, repeat=len(sizes)))
    return [
        dict(zip(sizes, row, strict=True)) for row in sorted(rows, key=lambda row: (sum(row), row))
    ]


def _first_that_works(requirements: Tree, sizes: Sequence[Variable]) -> list[int]:
    """With all sizes equal, since one that is large is on no grid."""

    def works(size: int) -> bool:
        with suppress(LimitError):
            return failure_at(requirements, dict.fromkeys(sizes, size)) is None
        return False

    enough = next((2**k for k in range(3, 31) if works(2**k)), None)
    return [bisect_left(range(enough), True, 1, key=works)] if enough else []


def inferred(requirements: Tree, sizes: Sequence[Variable]) -> Condition | Failure:
    """The weakest precondition of a simple form, or a failure that none rules out."""
    written, used = intended(requirements), variables_in(requirements)
    sizes = [size for size in sizes if size in used]
    near = {*_literals(written), *_first_that_works(requirements, sizes)}
    good, bad, excluded = list[Point](), list[Failure](), list[Failure]()
    steps = count()  # at all points
    for point in _points(sizes, near - {0, 1, 2, 3, 4}):
        failure = None
        with suppress(LimitError):  # then it is left to the kernel
            failure = next(_failures(requirements, point, _counted(steps)), None)
        if failure:
            (bad if holds_at(written, point) else excluded).append(failure._replace(point=point))
        elif holds_at(written, point):
            good.append(point)
    if not good and (bad or excluded):
        failures = bad or excluded
        return next(
            (each for each in failures if min(each.point.values(), default=0) >= _SMALL),
            failures[-1],
        )
    apart = [
        unequal(integer(first), integer(second))
        for first, second in combinations(sizes, 2)
        if {(p[first] > p[second]) - (p[first] < p[second]) for p in good} == {-1, 1}
    ]
    bad = [each for each in bad if holds_at(both(*apart), each.point)]
    margins = _margins(sizes, good)

    def admitted(own: dict[Int, int]) -> list[Failure]:
        return [
            each
            for each in bad
            if all(value_at(value, each.point) >= least for value, least in own.items())
        ]

    if remaining := admitted(margins):
        return remaining[0]
    for value in list(margins):
        del margins[value]
        if needing_it := admitted(margins):
            margins[value] = 1 + max(value_at(value, each.point) for each in needing_it)
    return _tidied(
        [*[at_most(least, value) for value, least in margins.items()], *apart, *_parts(written)]
    )


def _margins(sizes: Sequence[Variable], good: list[Point]) -> dict[Int, int]:
    """The strongest precondition that may be taken: a least value for each size, and for some differences."""
    found = {
        integer(size): max(_SMALL, min((p[size] for p in good if p[size]), default=0))
        for size in sizes
    }
    has_a_large = any(all(p[size] >= found[integer(size)] for size in sizes) for p in good)
    if not has_a_large:  # then no size that works may be passed over
        found = {integer(size): min((p[size] for p in good), default=0) for size in sizes}
    differences = {}
    within = [point for point in good if min(point.values(), default=2) >= 2] or good
    for difference in _differences([*map(integer, sizes)]):
        if (least := min((value_at(difference, p) for p in within), default=0)) >= -_FARTHEST:
            differences[difference] = least
    # What comes first is the first to be dropped, if the rest will do.
    plain = {
        value: least for value, least in differences.items() if sum(n for _, n in value.terms) == 0
    }
    return (
        {value: least for value, least in differences.items() if value not in plain} | found | plain
    )


def _differences(sizes: list[Int]) -> Iterator[Int]:
    for first, second in permutations(sizes, 2):
        yield from (first - second, first - second * 2)
    for first, second, third in permutations(sizes, 3) if len(sizes) <= 4 else ():
        yield from (first - second - third, first - second * third)


def _parts(condition: Condition) -> tuple[Condition, ...]:
    return Facts().given(condition).known


def _tidied(parts: list[Condition]) -> Condition:
    kept = list(dict.fromkeys(parts))
    for at in range(len(kept)):
        kept[at] = decided(Facts().given(both(*kept[:at], *kept[at + 1 :])), kept[at])
    return both(*kept)
