"""Python's integers, as polynomials with signed coefficients over naturals; and conditions on them.

Each atom is a natural, so `positive part - negative part` is an index of the language. Like the
language's operators, an atom takes an operand that is negative as 0.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import prod
from typing import assert_never

from pqr_kernel.errors import LimitError
from pqr_kernel.indices import Comparison, Operator, meaning

_MOST_TERMS, _LONGEST = 400, 2500


@dataclass(frozen=True)
class Variable:
    number: int
    name: str

    @cached_property
    def key(self) -> str:
        return f"{self.number:09}{self.name}"


@dataclass(frozen=True)
class Applied:
    symbol: Operator
    left: Int
    right: Int

    @cached_property
    def key(self) -> str:
        return f"~{self.symbol}({self.left.key},{self.right.key})"


@dataclass(frozen=True)
class Conditional:
    condition: Condition
    then: Int
    otherwise: Int

    @cached_property
    def key(self) -> str:
        return f"~if({self.condition.key},{self.then.key},{self.otherwise.key})"


Atom = Variable | Applied | Conditional
Monomial = tuple[Atom, ...]


@dataclass(frozen=True, eq=False)
class Int:
    """The terms are in an order that depends on nothing else, with the constant last."""

    terms: tuple[tuple[Monomial, int], ...]

    @cached_property
    def key(self) -> str:
        return "+".join(f"{n:x}*{'*'.join(atom.key for atom in atoms)}" for atoms, n in self.terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Int) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    @property
    def constant(self) -> int | None:
        return None if self.terms and self.terms[0][0] else self.offset

    @property
    def offset(self) -> int:
        return self.terms[-1][1] if self.terms and not self.terms[-1][0] else 0

    @property
    def atoms(self) -> Iterator[Atom]:
        return (atom for atoms, _ in self.terms for atom in atoms)

    @cached_property
    def variables(self) -> frozenset[Variable]:
        return frozenset().union(*map(_variables_in, self.atoms))

    def __add__(self, other: Int | int) -> Int:
        return _sum(self, integer(other))

    def __neg__(self) -> Int:
        return Int(tuple([(atoms, -n) for atoms, n in self.terms]))

    def __sub__(self, other: Int | int) -> Int:
        return self + -integer(other)

    def __mul__(self, other: Int | int) -> Int:
        return _product(self, integer(other))


@lru_cache(maxsize=1 << 14)
def _sum(left: Int, right: Int) -> Int:
    return polynomial([*left.terms, *right.terms])


@lru_cache(maxsize=1 << 14)
def _product(left: Int, right: Int) -> Int:
    return polynomial(
        (tuple(sorted(first + second, key=lambda atom: atom.key)), a * b)
        for first, a in left.terms
        for second, b in right.terms
    )


def polynomial(terms: Iterable[tuple[Monomial, int]]) -> Int:
    sums: dict[Monomial, int] = {}
    for atoms, n in terms:
        sums[atoms] = sums.get(atoms, 0) + n
    if len(sums) > _MOST_TERMS or any(
        n.bit_length() > 3000 or len(m) > 32 for m, n in sums.items()
    ):
        raise LimitError("a number or a formula is too large")
    kept = [term for term in sums.items() if term[1]]
    if sum(len(atom.key) for atoms, _ in kept for atom in atoms) > _LONGEST:
        raise LimitError("a formula is too large")
    return Int(tuple(sorted(kept, key=lambda t: (-len(t[0]), [atom.key for atom in t[0]]))))


@lru_cache(maxsize=1 << 10)
def _constant(number: int) -> Int:
    return polynomial([((), number)])


def integer(given: Int | Atom | int) -> Int:
    if isinstance(given, int):
        return _constant(int(given))
    return given if isinstance(given, Int) else Int((((given,), 1),))


ZERO, ONE, TWO = integer(0), integer(1), integer(2)


def _variables_in(atom: Atom) -> frozenset[Variable]:
    match atom:
        case Variable():
            return frozenset({atom})
        case Applied(_, left, right):
            return left.variables | right.variables
        case Conditional(condition, then, otherwise):
            return condition.variables | then.variables | otherwise.variables
    assert_never(atom)


@dataclass(frozen=True)
class Sign:
    """`value >= 0`, `value == 0` or `value != 0`."""

    symbol: Comparison
    value: Int

    @property
    def key(self) -> str:
        return f"{self.value.key}{self.symbol}0"

    @property
    def variables(self) -> frozenset[Variable]:
        return self.value.variables


@dataclass(frozen=True)
class Junction:
    needs_all: bool
    parts: tuple[Condition, ...]

    @property
    def key(self) -> str:
        return f"{self.needs_all}({','.join(part.key for part in self.parts)})"

    @property
    def variables(self) -> frozenset[Variable]:
        return frozenset().union(*[part.variables for part in self.parts])


Condition = Sign | Junction
TRUE, FALSE = Junction(True, ()), Junction(False, ())


def sign(symbol: Comparison, value: Int) -> Condition:
    if value.constant is not None:
        return TRUE if meaning(symbol, value.constant, 0) else FALSE
    is_backwards = symbol is not Comparison.AT_LEAST and value.terms[0][1] < 0
    return Sign(symbol, -value if is_backwards else value)


def at_most(left: Int | int, right: Int | int) -> Condition:
    return sign(Comparison.AT_LEAST, integer(right) - left)


def below(left: Int | int, right: Int | int) -> Condition:
    return at_most(integer(left) + 1, right)


def equal(left: Int | int, right: Int | int) -> Condition:
    return sign(Comparison.EQUAL, integer(left) - right)


def unequal(left: Int | int, right: Int | int) -> Condition:
    return negated(equal(left, right))


def joined(needs_all: bool, parts: Iterable[Condition]) -> Condition:
    flat: list[Condition] = []
    for part in parts:
        flat += part.parts if isinstance(part, Junction) and part.needs_all == needs_all else [part]
    if (settled := FALSE if needs_all else TRUE) in flat:
        return settled
    kept = tuple(dict.fromkeys(flat))
    return kept[0] if len(kept) == 1 else Junction(needs_all, kept)


def both(*parts: Condition) -> Condition:
    return joined(True, parts)


def either(*parts: Condition) -> Condition:
    return joined(False, parts)


def negated(condition: Condition) -> Condition:
    if isinstance(condition, Junction):
        return joined(not condition.needs_all, map(negated, condition.parts))
    if condition.symbol is Comparison.AT_LEAST:
        return below(condition.value, 0)
    is_equal = condition.symbol is Comparison.EQUAL
    return Sign(Comparison.UNEQUAL if is_equal else Comparison.EQUAL, condition.value)


Point = Mapping[Variable, int]


def value_at(value: Int, point: Point) -> int:
    return sum(n * prod([_atom_at(atom, point) for atom in atoms]) for atoms, n in value.terms)


def _atom_at(atom: Atom, point: Point) -> int:
    match atom:
        case Variable():
            return point[atom]
        case Applied(symbol, left, right):
            return meaning(symbol, max(0, value_at(left, point)), max(0, value_at(right, point)))
        case Conditional(condition, then, otherwise):
            return max(0, value_at(then if holds_at(condition, point) else otherwise, point))
    assert_never(atom)


def holds_at(condition: Condition, point: Point) -> bool:
    if isinstance(condition, Sign):
        return bool(meaning(condition.symbol, value_at(condition.value, point), 0))
    return (all if condition.needs_all else any)(holds_at(part, point) for part in condition.parts)
