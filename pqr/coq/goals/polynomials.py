"""Polynomials over numbered atoms, in the normal form of metatheory/Arithmetic/Polynomials.v."""

from collections.abc import Iterable
from math import gcd

from pqr_kernel.errors import Work

Monomial = tuple[int, ...]  # its factors, in order
Polynomial = tuple[tuple[Monomial, int], ...]  # in order, and no coefficient is 0
Inequality = Polynomial  # says that it is at least 0


def collected(terms: Iterable[tuple[Monomial, int]]) -> Polynomial:
    sums: dict[Monomial, int] = {}
    for monomial, coefficient in terms:
        sums[monomial] = sums.get(monomial, 0) + coefficient
    return tuple(sorted(term for term in sums.items() if term[1]))


def constant(number: int) -> Polynomial:
    return (((), number),) if number else ()


def add(*polynomials: Polynomial) -> Polynomial:
    return collected(term for each in polynomials for term in each)


def scale(factor: int, polynomial: Polynomial) -> Polynomial:
    return tuple((monomial, factor * each) for monomial, each in polynomial)


def multiply(left: Polynomial, right: Polynomial) -> Polynomial:
    Work.spend(len(left) * len(right))
    return collected((tuple(sorted(m + n)), c * d) for m, c in left for n, d in right)


def split_constant(polynomial: Polynomial) -> tuple[int, Polynomial]:
    if polynomial and not polynomial[0][0]:
        return polynomial[0][1], polynomial[1:]
    return 0, polynomial


def opposite(inequality: Inequality) -> Inequality:
    number, rest = split_constant(inequality)
    return constant(-1 - number) + scale(-1, rest)


def tighten(inequality: Inequality) -> Inequality:
    """Over the integers, 0 ≤ 2x - 1 is 0 ≤ x - 1."""
    number, rest = split_constant(inequality)
    divisor = gcd(*[coefficient for _, coefficient in rest]) or 1
    return constant(number // divisor) + tuple((m, c // divisor) for m, c in rest)
