"""Polynomials with rational coefficients, over atoms: indices that are treated as unknown naturals."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from itertools import islice, product
from math import comb, lcm, prod
from random import Random
from typing import Any

from pqr_kernel.indices import POWER, Free, Index, Num, Op
from pqr_kernel.nodes import IndexNode, Node

Monomial = tuple[Index, ...]
Coefficient = int | Fraction

_MOST_TERMS = 300
_SEARCH_STEPS = 60
_SAMPLES = (0, 0, 1, 1, 2, 3, 20, 100)


class TooLarge(Exception):
    """Multiplying out would do more harm than good."""


@lru_cache(maxsize=1 << 14)
def order(node: Node) -> tuple[Any, ...]:
    """A sort key that is the same in every run, with variables first."""
    fields = [order(field) if isinstance(field, Node) else field for field in node.fields]
    return node.size, type(node).__name__, *fields


def power_of(atom: Index) -> tuple[int, Index] | None:
    """c and I, of `c^I`."""
    if isinstance(atom, Op) and atom.symbol is POWER and isinstance(atom.left, Num):
        return atom.left.value, atom.right
    return None


@lru_cache(maxsize=1 << 14)
def monomial_order(monomial: Monomial) -> tuple[Any, ...]:
    return -len(monomial), tuple([order(atom) for atom in monomial])


class Poly:
    __slots__ = ("_hash", "terms")

    def __init__(self, terms: Mapping[Monomial, Coefficient]) -> None:
        self.terms = {monomial: value for monomial, value in terms.items() if value}
        self._hash = 0

    @staticmethod
    def of(value: "Poly | Index | Coefficient") -> "Poly":
        if isinstance(value, Poly):
            return value
        return Poly({(value,): 1} if isinstance(value, IndexNode) else {(): value})

    def __hash__(self) -> int:
        self._hash = self._hash or hash(frozenset(self.terms.items()))
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Poly) and self.terms == other.terms

    def __add__(self, other: "Poly | Index | Coefficient") -> "Poly":
        return self.adding(Poly.of(other), 1)

    def __sub__(self, other: "Poly | Index | Coefficient") -> "Poly":
        return self.adding(Poly.of(other), -1)

    def adding(self, other: "Poly", multiple: Coefficient) -> "Poly":
        terms = dict(self.terms)
        for monomial, value in other.terms.items():
            terms[monomial] = terms.get(monomial, 0) + multiple * value
        return Poly(terms)

    def __mul__(self, other: "Poly | Index | Coefficient") -> "Poly":
        if isinstance(other, int):
            return Poly({monomial: value * other for monomial, value in self.terms.items()})
        factor = Poly.of(other)
        if (
            min(len(self.terms), len(factor.terms)) > 1
            and len(self.terms) * len(factor.terms) > _MOST_TERMS
        ):
            raise TooLarge
        terms: dict[Monomial, Coefficient] = {}
        for (left, a), (right, b) in product(self.terms.items(), factor.terms.items()):
            monomial = tuple(sorted(left + right, key=order)) if left and right else left or right
            terms[monomial] = terms.get(monomial, 0) + a * b
        return Poly(terms)

    @property
    def key(self) -> list[tuple[Any, ...]]:
        return sorted((monomial_order(monomial), value) for monomial, value in self.terms.items())

    @property
    def atoms(self) -> list[Index]:
        return list(dict.fromkeys(atom for monomial in self.terms for atom in monomial))

    @property
    def denominator(self) -> int:
        return lcm(*[value.denominator for value in self.terms.values()])

    @property
    def constant(self) -> Coefficient | None:
        return None if any(self.terms) else self.terms.get((), 0)

    def mentions(self, variable: Free) -> bool:
        return any(atom.free & variable.free for atom in self.atoms)

    def is_polynomial_in(self, variable: Free) -> bool:
        return all(atom is variable or not atom.free & variable.free for atom in self.atoms)

    def powers(self, atom: Index) -> list["Poly"]:
        """The coefficient of each power of the atom."""
        degree = max((monomial.count(atom) for monomial in self.terms), default=0)
        found: list[dict[Monomial, Coefficient]] = [{} for _ in range(degree + 1)]
        for monomial, value in self.terms.items():
            found[monomial.count(atom)][tuple(a for a in monomial if a is not atom)] = value
        return [Poly(terms) for terms in found]

    def at(self, atom: Index, value: "Poly | Index | Coefficient") -> "Poly":
        result = NOTHING
        for coefficient in reversed(self.powers(atom)):
            result = result * value + coefficient
        return result

    def summed(self, variable: Free, limit: "Poly") -> "Poly":
        """The sum for `variable` from 0 to `limit - 1`."""
        total = NOTHING
        for power, coefficient in enumerate(self.powers(variable)):
            closed = NOTHING
            for value in reversed(_power_sum(power)):
                closed = closed * limit + value
            total += coefficient * closed
        return total

    def geometric_sum(self, variable: Free, ratio: int) -> "Poly":
        """The Q for which `Q * ratio^k` grows by `self * ratio^k` from k to k + 1."""
        found, rest, k = NOTHING, self, Poly.of(variable)
        while rest.terms:
            *lower, highest = rest.powers(variable)
            term = highest * Poly({(variable,) * len(lower): Fraction(1, ratio - 1)})
            found, rest = found + term, rest - term.at(variable, k + 1) * ratio + term
        return found

    def divided(self, divisor: "Poly") -> "Poly | None":
        """If the divisor is one term, and goes into each of these."""
        if len(divisor.terms) != 1:
            return None
        ((factors, multiple),) = divisor.terms.items()
        terms = [(_quotient(m, factors), Fraction(n) / multiple) for m, n in self.terms.items()]
        whole = {m: n for m, n in terms if m is not None and n.denominator == 1}
        return Poly(whole) if len(whole) == len(terms) else None

    def is_whole(self, least: Callable[[Index], int] = lambda exponent: 0) -> bool:
        """Is it an integer at all integers? Its values up to its degree decide that.

        A power has only some remainders, from the `least` that its exponent can be.
        """
        if (denominator := self.denominator) == 1:
            return True
        atoms = self.atoms
        grids: list[Sequence[int]] = [range(len(self.powers(atom))) for atom in atoms]
        for at, atom in enumerate(atoms):
            if (found := power_of(atom)) and denominator <= 256:
                first = least(found[1])
                exponents = range(first, first + denominator + 1)
                grids[at] = sorted({pow(found[0], each, denominator) for each in exponents})
        if prod(map(len, grids)) > 4096:
            return False
        points = (dict(zip(atoms, point, strict=True)) for point in product(*grids))
        return all(self.value(point).denominator == 1 for point in points)

    def value(self, point: Mapping[Index, Coefficient]) -> Coefficient:
        return sum(value * prod(point[atom] for atom in m) for m, value in self.terms.items())


NOTHING = Poly({})


@cache
def _power_sum(power: int) -> list[Fraction]:
    """The coefficients of 0^p + ... + (n-1)^p, from n^(p+1) = sum of (k+1)^(p+1) - k^(p+1)."""
    if power > 20:
        raise TooLarge
    found = [Fraction(0)] * (power + 1) + [Fraction(1)]
    for lower in range(power):
        for degree, value in enumerate(_power_sum(lower)):
            found[degree] -= comb(power + 1, lower) * value
    return [value / (power + 1) for value in found]


def never_negative(poly: Poly, known: Sequence[Poly]) -> bool:
    """Try to show that `poly` is a sum of multiples of the `known` polynomials, none negative."""
    pending, known = [_whole(poly)], [*map(_whole, known)]
    for step in range(_SEARCH_STEPS):
        if step == len(pending) or (step == 1 and _is_seen_negative(pending[0], tuple(known))):
            return False
        poly = pending[step]
        negative = [monomial for monomial, value in poly.terms.items() if value < 0]
        if not negative:
            return True
        ways = _cancellations(poly, min(negative, key=monomial_order), known)
        pending += islice(ways, _SEARCH_STEPS - len(pending))
    return False


@lru_cache(maxsize=1 << 12)
def _whole(poly: Poly) -> Poly:
    """A positive multiple, which has its sign and no fractions: those are slow."""
    factor = poly.denominator
    return Poly({monomial: int(value * factor) for monomial, value in poly.terms.items()})


def _is_seen_negative(poly: Poly, known: tuple[Poly, ...]) -> bool:
    """A point where it is negative saves a search that must fail."""
    lowering = {atom for monomial, value in poly.terms.items() if value < 0 for atom in monomial}
    free = {atom: 1000 * (atom in lowering) for atom in poly.atoms}
    return any(poly.value(free | point) < 0 for point in _points_within(known))


@lru_cache(maxsize=1 << 10)
def _points_within(known: tuple[Poly, ...]) -> list[dict[Index, int]]:
    atoms, random = list(dict.fromkeys(a for fact in known for a in fact.atoms)), Random(0)
    rows = dict.fromkeys(tuple(random.choices(_SAMPLES, k=len(atoms))) for _ in range(60))
    points = (dict(zip(atoms, row, strict=True)) for row in rows)
    return [point for point in points if all(fact.value(point) >= 0 for fact in known)]


def _cancellations(poly: Poly, target: Monomial, known: Sequence[Poly]) -> Iterable[Poly]:
    """A multiple of `poly` without its negative term in `target`, in each way that something known allows."""
    value = poly.terms[target]
    for fact in known:
        for monomial, weight in fact.terms.items():
            if weight < 0 and (rest := _quotient(target, monomial)) is not None:
                scaled = poly * -weight if value % weight else poly
                times = scaled.terms[target] // weight
                yield scaled.adding(fact * Poly({rest: 1}) if rest else fact, -times)
    for atom in dict.fromkeys(target):  # x*x >= x
        larger = tuple(sorted((*target, atom), key=order))
        if poly.terms.get(larger, 0) > 0:
            yield poly + Poly({larger: value, target: -value})


def _quotient(monomial: Monomial, divisor: Monomial) -> Monomial | None:
    rest = list(monomial)
    for atom in divisor:
        if atom not in rest:
            return None
        rest.remove(atom)
    return tuple(rest)
