"""Small sizes at which a polynomial is negative, which save a search for its sign that must fail."""

from collections.abc import Iterable
from functools import lru_cache, reduce
from operator import and_, mul
from random import Random

from pqr_certificates.interpreter import TooCostly, value_at
from pqr_kernel.errors import LimitError
from pqr_kernel.indices import Index, Range

from .cases import subterms
from .polynomials import Poly

_POINTS, _VARIABLES = 64, 12
_EVERYWHERE = (1 << _POINTS) - 1


def is_refuted(poly: Poly, known: Iterable[Poly]) -> bool:
    """Is it negative at a point where none of the known is?"""
    negative = _signs(poly)[0]
    return bool(negative and reduce(and_, [_signs(fact)[1] for fact in known], negative))


@lru_cache(maxsize=1)
def _points() -> list[list[int]]:
    """A later variable is often a loop's, so it is mostly below the one before it."""
    random, points = Random(0), []
    for _ in range(_POINTS):
        point = [random.randrange(random.choice((4, 12)))]
        for _ in range(_VARIABLES - 1):
            point.append(
                random.randrange(random.choice((2, 4, 10, 1 + point[-1], 1 + point[0] // 2)))
            )
        points.append(point)
    return points


@lru_cache(maxsize=1 << 12)
def _values(atom: Index) -> list[int] | None:
    has_a_loop = any(isinstance(term, Range) and term.body.loose for term in subterms(atom))
    if atom.loose or atom.free >> _VARIABLES or has_a_loop:
        return None
    try:
        return [value_at(atom, point) for point in _points()]
    except (TooCostly, LimitError):
        return None


@lru_cache(maxsize=1 << 13)
def _signs(poly: Poly) -> tuple[int, int]:
    """The points where it is negative, and those where it is not, as sets of bits."""
    total, denominator = [0] * _POINTS, poly.denominator
    for monomial, multiple in poly.terms.items():
        term = [int(multiple * denominator)] * _POINTS
        for atom in monomial:
            if (values := _values(atom)) is None:
                return 0, 0
            term = [*map(mul, term, values)]
        total = [*map(int.__add__, total, term)]
    negative = sum([1 << at for at, value in enumerate(total) if value < 0])
    return negative, _EVERYWHERE ^ negative
