"""Products of two inequalities, which rule out a solution whose monomials are not their factors' products."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations_with_replacement, permutations
from math import prod

from .polynomials import Inequality, Monomial, collected, multiply, opposite, tighten


def are_true_products(values: Mapping[Monomial, int]) -> bool:
    return all(
        value == prod(values.get((factor,), 0) for factor in monomial)
        for monomial, value in values.items()
    )


def broken_products(
    holding: Sequence[Inequality], values: Mapping[Monomial, int]
) -> Iterator[tuple[Inequality, Inequality, Inequality]]:
    """Two inequalities that the values meet, and their product, which has no new monomial and fails."""
    factors = sorted({m[:at] + m[at + 1 :] for m in values for at in range(len(m))} - {()})
    factors = sorted({*factors, *[(x,) for m in values if len(m) > 1 for x in m]})
    usable = {(), *factors}
    candidates = [
        each
        for each in dict.fromkeys([*holding, *_comparisons(factors, values)])
        if all(monomial in usable for monomial, _ in each)
    ]
    for first, second in combinations_with_replacement(candidates, 2):
        product = tighten(multiply(first, second))
        is_known = all(not monomial or monomial in values for monomial, _ in product)
        if is_known and sum(c * values[m] if m else c for m, c in product) < 0:
            yield first, second, product


def _comparisons(factors: list[Monomial], values: Mapping[Monomial, int]) -> Iterator[Inequality]:
    """What the values say of each factor: whether it is 0, and which others it equals."""
    for factor in factors:
        yield ((factor, 1),)
        positive = (((), -1), (factor, 1))
        yield positive if values.get(factor, 0) else opposite(positive)
    for left, right in permutations(factors, 2):
        if values.get(left, 0) == values.get(right, 0):
            yield collected([(left, 1), (right, -1)])
