"""The values of one variable at which an index may change from one affine piece to another."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import islice, product
from math import lcm
from typing import assert_never

from pqr_kernel.indices import Comparison, Free, If, Index, Num, Op, Operator

from ..cases import is_op, parts_of, subterms
from ..polynomials import NOTHING, Coefficient, Poly
from ..rendering import render

_MOST_PIECES = 4
_LONGEST_PERIOD = 12


@lru_cache(maxsize=1 << 14)
def _pieces(index: Index, variable: Free) -> list[Poly]:
    """Polynomials, one of which it is close to wherever no difference stops at 0."""
    if isinstance(index, Num):
        return [Poly.of(index.value)]
    moves = index.free & variable.free
    if isinstance(index, If) and moves:
        return _some([*_pieces(index.then, variable), *_pieces(index.otherwise, variable)])
    if not (type(index) is Op and (moves or index.symbol in ("+", "-", "*"))):
        return [Poly.of(index)]
    left, right = _pieces(index.left, variable), _pieces(index.right, variable)
    divisor = index.right.value if isinstance(index.right, Num) else 0
    match index.symbol:
        case Operator.PLUS:
            return _some([a + b for a, b in product(left, right)])
        case Operator.MINUS:
            return _some([a - b for a, b in product(left, right)])
        case Operator.TIMES:
            return _some([a * b for a, b in product(left, right)])
        case Operator.QUOTIENT:
            return [a * Fraction(1, divisor) for a in left] if divisor else [Poly.of(index)]
        case Operator.REMAINDER:
            if 0 < divisor <= _LONGEST_PERIOD:
                return [NOTHING]
            return _some([*left, *[a - b for a, b in product(left, right)]])  # once around a ring
        case Operator.MAX | Operator.MIN:
            return _some([*left, *right])
        case Operator.POWER | Operator.LOG:
            return [Poly.of(index)]
        case Comparison():
            return [NOTHING]
    assert_never(index.symbol)


def _some(pieces: list[Poly]) -> list[Poly]:
    return list(islice(dict.fromkeys(pieces), _MOST_PIECES))


def _slope(poly: Poly, variable: Free) -> Coefficient | None:
    """None unless it is a constant."""
    moving = [m for m in poly.terms if any(atom.free & variable.free for atom in m)]
    return poly.terms.get((variable,), 0) if moving in ([], [(variable,)]) else None


def is_affine(index: Index, variable: Free) -> bool:
    """By cases, and with constant slopes."""
    return all(_slope(piece, variable) is not None for piece in _pieces(index, variable))


def _choices(index: Index, variable: Free) -> Iterator[Op]:
    for term in subterms(index):
        if type(term) is Op and term.free & variable.free and not term.loose:
            yield term


@lru_cache(maxsize=1 << 14)
def _crossings(term: Op, variable: Free) -> list[Poly]:
    if not (isinstance(term.symbol, Comparison) or term.symbol in ("-", "%", "min")):
        return []
    found = []
    for left, right in product(_pieces(term.left, variable), _pieces(term.right, variable)):
        if slope := _slope(gap := left - right, variable):
            rest = Poly({m: n for m, n in gap.terms.items() if m != (variable,)})
            found.append(rest * (-slope if abs(slope) == 1 else Fraction(-1) / slope))
    return found


def turns(index: Index, variable: Free) -> list[Poly]:
    """Where the two sides of a comparison, a difference or a minimum meet."""
    return list(
        dict.fromkeys(p for t in _choices(index, variable) for p in _crossings(t, variable))
    )


@lru_cache(maxsize=1 << 14)
def edges_of(index: Index, variable: Free) -> tuple[Index, ...]:
    """One past each of its turns that the earlier variables fix."""
    if not index.free & variable.free:
        return ()
    found = [edge for part in parts_of(index) for edge in edges_of(part, variable)]
    if type(index) is Op and not index.loose:
        fixed = [t for t in _crossings(index, variable) if _is_fixed(t, variable)]
        found += [render(turn + 1) for turn in fixed]
    return tuple(dict.fromkeys(found))


def _is_fixed(turn: Poly, variable: Free) -> bool:
    return not any(atom.free >> variable.level for monomial in turn.terms for atom in monomial)


def period(index: Index, variable: Free) -> int:
    """After how many steps its remainders repeat, if that is few."""
    divisions = [
        t for t in _choices(index, variable) if is_op(t, Operator.QUOTIENT, Operator.REMAINDER)
    ]
    divisors = [t.right.value for t in divisions if isinstance(t.right, Num) and t.right.value]
    return min(lcm(*[each for each in divisors if each <= _LONGEST_PERIOD]), _LONGEST_PERIOD)
