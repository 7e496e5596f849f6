"""Products of two inequalities, which rule out a solution whose monomials are not their factors' products."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations_with_replacement, permutations, product
from math import prod
from typing import NamedTuple

from .polynomials import (
    Inequality,
    Monomial,
    add,
    collected,
    constant,
    multiply,
    opposite,
    tighten,
)

Values = Mapping[Monomial, int]


class Product(NamedTuple):
    """The solution meets the first and the second, and not the whole."""

    first: Inequality
    second: Inequality
    whole: Inequality


def are_true_products(values: Values) -> bool:
    return all(value == _of_factors(monomial, values) for monomial, value in values.items())


def products_in_known_monomials(holding: Sequence[Inequality], values: Values) -> Iterator[Product]:
    factors = _factors(values)
    usable = {(), *factors}
    candidates = [
        each
        for each in dict.fromkeys([*holding, *_comparisons(factors, values)])
        if all(monomial in usable for monomial, _ in each)
    ]
    for found in _broken(combinations_with_replacement(candidates, 2), values):
        if all(not monomial or monomial in values for monomial, _ in found.whole):
            yield found


def products_in_new_monomials(holding: Sequence[Inequality], values: Values) -> Iterator[Product]:
    """Each multiplies an inequality by a factor. None is of a higher degree than the goal."""
    degree = max(map(len, values))
    pairs = [
        (each, ((factor, 1),))
        for each, factor in product(holding, _factors(values))
        if all(len(monomial + factor) <= degree for monomial, _ in each)
    ]
    return _broken(pairs, values)


def tangents(values: Values) -> Iterator[Product]:
    """They make each product right where a factor has its present value."""

    def sides(monomial: Monomial) -> list[Inequality]:
        value = _value(monomial, values)
        return [add(((monomial, sign),), constant(-sign * value)) for sign in (1, -1)]

    for monomial in values:
        if len(monomial) > 1:
            yield from _broken(product(sides(monomial[:1]), sides(monomial[1:])), values)


def _broken(pairs: Iterable[tuple[Inequality, Inequality]], values: Values) -> Iterator[Product]:
    for first, second in pairs:
        whole = tighten(multiply(first, second))
        if sum(coefficient * _value(monomial, values) for monomial, coefficient in whole) < 0:
            yield Product(first, second, whole)


def _value(monomial: Monomial, values: Values) -> int:
    return values[monomial] if monomial in values else _of_factors(monomial, values)


def _of_factors(monomial: Monomial, values: Values) -> int:
    return prod(values.get((factor,), 0) for factor in monomial)


def _factors(values: Values) -> list[Monomial]:
    """The atoms of each product, and what is left of it without one."""
    return sorted(
        {
            part
            for monomial in values
            for at in range(len(monomial) if len(monomial) > 1 else 0)
            for part in ((monomial[at],), monomial[:at] + monomial[at + 1 :])
        }
    )


def _comparisons(factors: list[Monomial], values: Values) -> Iterator[Inequality]:
    """What the values say of each factor: whether it is 0, and which others it equals."""
    for factor in factors:
        yield ((factor, 1),)
        positive = (((), -1), (factor, 1))
        yield positive if _value(factor, values) else opposite(positive)
    for left, right in permutations(factors, 2):
        if _value(left, values) == _value(right, values):
            yield collected([(left, 1), (right, -1)])
