"""Small linear programs, in floating point. What comes of them is only a guess."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_FLOOR = -1e5
_TOLERANCE = 1e-9
_MOST_PIVOTS = 2000


def minimum(costs: Floats, rows: Floats, least: Floats) -> Floats | None:
    """The cheapest x with `rows @ x >= least`, for costs that are not negative. None if there is none.

    The dual simplex method: `edges[j]` leaves the j-th inequality that is tight, at a cost of `prices[j]`.
    """
    lengths = np.maximum(np.linalg.norm(rows, axis=1), _TOLERANCE)
    rows, least = rows / lengths[:, None], least / lengths
    point, prices, edges = np.full(len(costs), _FLOOR), costs.copy(), np.eye(len(costs))
    for _ in range(_MOST_PIVOTS):
        shortfalls = least - rows @ point
        if not len(rows) or shortfalls[worst := shortfalls.argmax()] < 1e3 * _TOLERANCE:
            return point
        gains = edges @ rows[worst]
        if not len(helping := np.flatnonzero(gains > _TOLERANCE)):
            return None
        best = helping[np.lexsort((-gains[helping], prices[helping] / gains[helping]))[0]]
        edge, price = edges[best] / gains[best], prices[best] / gains[best]
        point = point + shortfalls[worst] * edge
        edges, prices = edges - np.outer(gains, edge), np.maximum(prices - gains * price, 0)
        edges[best], prices[best] = edge, price
    return None
