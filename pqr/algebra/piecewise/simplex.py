"""Small linear programs, in floating point. What comes of them is only a guess."""

from collections.abc import Iterable, Sequence
from math import hypot
from typing import NamedTuple

_FLOOR = -1e4
_TOLERANCE = 1e-9
_MOST_PIVOTS = 3000


class Inequality(NamedTuple):
    """The sum of `multiple * x[position]` is at least `least`."""

    terms: tuple[tuple[int, float], ...]
    least: float

    def shortfall(self, point: Sequence[float]) -> float:
        return self.least - sum([multiple * point[position] for position, multiple in self.terms])


def _normalised(row: Inequality) -> Inequality:
    size = hypot(*[multiple for _, multiple in row.terms]) or 1
    return Inequality(
        tuple([(at, multiple / size) for at, multiple in row.terms]), row.least / size
    )


def minimum(costs: Sequence[float], inequalities: Iterable[Inequality]) -> list[float] | None:
    """The cheapest point that meets them all, for costs that are not negative. None if there is none.

    The dual simplex method: `edges[j]` leaves the j-th inequality that is tight, at a cost of `prices[j]`.
    """
    rows, size = [*map(_normalised, inequalities)], len(costs)
    point, prices, unmet = [_FLOOR] * size, list(costs), list[Inequality]()
    edges = [[float(i == j) for i in range(size)] for j in range(size)]
    for _ in range(_MOST_PIVOTS):
        unmet = [row for row in unmet if row.shortfall(point) > 1e3 * _TOLERANCE]
        if not unmet:
            unmet = [row for row in rows if row.shortfall(point) > 1e3 * _TOLERANCE]
            unmet = sorted(unmet, key=lambda row: -row.shortfall(point))[: 4 * size]
        if not unmet:
            return point
        row = max(unmet, key=lambda row: row.shortfall(point))
        gains = [sum([multiple * edge[at] for at, multiple in row.terms]) for edge in edges]
        helping = [j for j in range(size) if gains[j] > _TOLERANCE]
        if not helping:
            return None
        best = min(helping, key=lambda j: (prices[j] / gains[j], -gains[j]))
        edge, price = [each / gains[best] for each in edges[best]], prices[best] / gains[best]
        distance = row.shortfall(point)
        point = [x + distance * step for x, step in zip(point, edge, strict=True)]
        for j, gain in enumerate(gains):
            if gain and j != best:
                edges[j] = [own - gain * step for own, step in zip(edges[j], edge, strict=True)]
                prices[j] = max(0.0, prices[j] - gain * price)
        edges[best], prices[best] = edge, price
    return None
