"""A polynomial as an index that a person wants to read. Where it is negative, the index is 0."""

from collections import Counter
from fractions import Fraction
from functools import lru_cache, reduce
from math import gcd, prod
from typing import Any

from pqr_kernel.indices import (
    MAX_EXPONENT,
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
    power,
    times,
)

from .polynomials import Monomial, Poly, monomial_order, never_negative, power_of

_ROOTS = [Fraction(r) for r in (0, 1, 2, -1, -2, -3, -4, -5)] + [Fraction(-n, 2) for n in (1, 3, 5)]


@lru_cache(maxsize=1 << 12)
def render(poly: Poly) -> Index:
    denominator = poly.denominator
    if denominator == 1:
        return _expanded(poly)
    halved = {atom for m, n in poly.terms.items() if n.denominator > 1 for atom in m}
    apart = Poly({m: n for m, n in poly.terms.items() if m and n > 0 and halved.isdisjoint(m)})
    if apart.terms and never_negative(poly - apart, []):
        return plus(render(poly - apart), _expanded(apart))
    whole = poly * denominator
    return operate(Operator.QUOTIENT, _factored(whole) or _expanded(whole), Num(denominator))


def _times(factors: list[Index]) -> Index:
    return reduce(lambda left, right: times(left, right), factors, ONE)


def _sum(terms: list[Index]) -> Index:
    return reduce(plus, terms, ZERO) if len(terms) <= 16 else combine(PLUS, terms)


def _term(multiple: int, monomial: Monomial, with_exponents: bool) -> Index:
    """With `4^n` for `2^n * 2^n`, `2^(n+m)` for `2^n * 2^m`, and `2^(n+1)` for `2 * 2^n`."""
    factors, bases = list[Index](), dict[Index, int]()
    for atom, count in Counter(monomial).items():
        if found := power_of(atom):
            bases[found[1]] = bases.get(found[1], 1) * found[0] ** count
        elif with_exponents and count <= MAX_EXPONENT:
            factors.append(power(atom, Num(count)))
        else:
            factors += [atom] * count
    for base in dict.fromkeys(bases.values()):
        exponents = [exponent for exponent, own in bases.items() if own == base]
        shift = next((n for n in range(1, multiple.bit_length()) if base**n == multiple), 0)
        multiple //= base**shift
        factors.append(power(Num(base), _sum([*exponents, Num(shift)])))
    return _times([Num(multiple), *factors])


def _expanded(poly: Poly) -> Index:
    """A square stays `n*n`, unless a higher power stands beside it."""
    is_high = any(m.count(atom) > 2 and not power_of(atom) for m in poly.terms for atom in m)

    def term(monomial: Monomial) -> Index:
        return _term(abs(int(poly.terms[monomial])), monomial, is_high)

    def growth(monomial: Monomial) -> tuple[int, Any]:
        return -prod(p[0] for p in map(power_of, monomial) if p), monomial_order(monomial)

    monomials = sorted(poly.terms, key=growth)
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
