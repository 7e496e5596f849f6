"""A polynomial as an index that a person wants to read. Where it is negative, the index is 0."""

from fractions import Fraction
from functools import lru_cache, reduce
from math import gcd

from pqr_kernel.indices import (
    ONE,
    PLUS,
    ZERO,
    Index,
    Num,
    Operator,
    combine,
    minus,
    operate,
    plus,
    times,
)

from .polynomials import Monomial, Poly, monomial_order

_ROOTS = [Fraction(r) for r in (0, 1, 2, -1, -2, -3, -4, -5)] + [Fraction(-n, 2) for n in (1, 3, 5)]


@lru_cache(maxsize=1 << 12)
def render(poly: Poly) -> Index:
    denominator = poly.denominator
    if denominator == 1:
        return _expanded(poly)
    whole = poly * denominator
    return operate(Operator.QUOTIENT, _factored(whole) or _expanded(whole), Num(denominator))


def _times(factors: list[Index]) -> Index:
    return reduce(lambda left, right: times(left, right), factors, ONE)


def _sum(terms: list[Index]) -> Index:
    return reduce(plus, terms, ZERO) if len(terms) <= 16 else combine(PLUS, terms)


def _expanded(poly: Poly) -> Index:
    def term(monomial: Monomial) -> Index:
        return _times([Num(abs(int(poly.terms[monomial]))), *monomial])

    monomials = sorted(poly.terms, key=monomial_order)
    added = [term(m) for m in monomials if poly.terms[m] > 0]
    taken = [term(m) for m in monomials if poly.terms[m] < 0]
    return (
        reduce(minus, taken if len(taken) <= 3 else [_sum(taken)], _sum(added)) if added else ZERO
    )


def _factored(poly: Poly) -> Index | None:
    """`n*(n+1)*(2*n+1)`. A factor `n - c` comes only after those that are 0 wherever it is negative."""
    factors: list[Index] = []
    for atom in sorted(poly.atoms, key=lambda atom: monomial_order((atom,))):
        found: list[Fraction] = []
        for root in _ROOTS:
            while not poly.at(atom, root).terms and (root <= 0 or root - 1 in found):
                found.append(root)
                factors.append(_expanded((Poly.of(atom) - root) * root.denominator))
                poly = _divided(poly, atom, root) * Fraction(1, root.denominator)
    if not factors or all(value < 0 for value in poly.terms.values()):
        return None
    content = gcd(*[int(value) for value in poly.terms.values()])
    return _times([Num(content), *factors, _expanded(poly * Fraction(1, content))])


def _divided(poly: Poly, atom: Index, root: Fraction) -> Poly:
    """poly / (atom - root), by Horner's rule."""
    quotient = carried = Poly({})
    for coefficient in reversed(poly.powers(atom)[1:]):
        carried = carried * root + coefficient
        quotient = quotient * atom + carried
    return quotient
