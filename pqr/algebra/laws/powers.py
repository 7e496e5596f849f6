"""Laws of powers that a model breaks, or that may bring what is missing."""

from collections.abc import Iterator
from itertools import combinations, permutations

from pqr_kernel.facts import Law, LawKind
from pqr_kernel.indices import (
    MINUS,
    ONE,
    PLUS,
    TIMES,
    ZERO,
    Free,
    Index,
    Num,
    Op,
    Operator,
    minus,
    power,
    times,
)

from ..cases import is_op
from ..polynomials import power_of
from .model import Model

Power = tuple[int, Index]

_EACH_ROUND, _MOST_POWERS = 25, 24
_FEW_POWERS, _SMALL_VALUE = 4, 64


def _exponents(base: int, first: Index, second: Index, whole: Index) -> Law:
    return Law(LawKind.EXPONENTS, (Num(base), first, second, whole))


class PowerLaws:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.own = self._powers()  # those of the goal and its facts, and not of a law

    def _powers(self) -> list[Power]:
        return [found for found in map(power_of, self.model.factors.values()) if found][
            :_MOST_POWERS
        ]

    def broken(self, rounds: int, wider: bool) -> list[Law]:
        """With `wider`, also with the model's own numbers in them."""
        powers = self._powers()
        laws = [law for pair in permutations(powers, 2) for law in self._between(*pair, wider)]
        laws = laws[:_EACH_ROUND]
        if rounds > 1 or not laws:
            bases = {base for base, _ in powers}
            laws += [law for each in powers for law in _by_parts(*each, bases)]
            laws += self._of_products()
        for base, exponent in self.own if wider else ():
            small, value = self._values((base, exponent))
            if small <= _SMALL_VALUE and value != base**small:
                laws.append(_exponents(base, Num(small), ZERO, exponent))
        if wider and len({base for base, _ in self.own}) > 1:  # so that 3^n >= 2^n * 3/2 from 1
            laws += [
                _exponents(c, minus(i, ONE), ONE, i) for c, i in self.own if isinstance(i, Free)
            ]
        for (c, i), (d, k) in permutations(self.own[:_FEW_POWERS], 2) if wider else ():
            if c == d and self.model.value(i) < self.model.value(k):
                laws.append(_exponents(c, i, minus(k, i), k))
        return laws

    def _values(self, each: Power) -> tuple[int, int]:
        base, exponent = each
        return self.model.value(exponent), self.model.value(power(Num(base), exponent))

    def _between(self, first: Power, second: Power, wider: bool) -> list[Law]:
        (c, i), (d, j) = first, second
        (low, smaller), (high, larger) = self._values(first), self._values(second)
        if c < d and low <= high and smaller > larger:
            return [Law(LawKind.GROWTH, (Num(c), Num(d), i, j))]
        for gap in (0, 1, high - low) if c == d else ():
            if low + gap <= high and 0 <= gap <= (_SMALL_VALUE if wider else 3):
                excess = smaller * c**gap - larger
                if excess > 0 or (excess and low + gap == high):
                    return [_exponents(c, i, Num(gap), j)]
        return []

    def _of_products(self) -> Iterator[Law]:
        """For two powers that are multiplied, and for logarithms, of which one may be of a product."""
        factors = self.model.factors
        pairs: list[tuple[Power, Power]] = []
        for monomial in self.model.monomials:
            powers = filter(None, [power_of(factors[text]) for text in monomial if text in factors])
            pairs += combinations([each for each in powers if each in self.own], 2)
        logs = [each for each in self.own if is_op(each[1], Operator.LOG)][:_FEW_POWERS]
        if any(is_op(log.fields[2], TIMES) for _, log in logs):
            pairs += combinations(logs, 2)
        for (c, i), (d, j) in dict.fromkeys(pairs):
            wholes = [k for base, k in self.own if base == c == d and k not in (i, j)]
            for k in wholes[:_FEW_POWERS]:
                yield _exponents(c, i, j, minus(k, ONE) if is_op(k, Operator.LOG) else k)


def _by_parts(base: int, exponent: Index, bases: set[int]) -> Iterator[Law]:
    """The laws that take a power apart."""
    for factor in sorted(bases | {2, 3, 5}) if len(bases) > 1 else ():
        if factor < base and base % factor == 0:
            yield Law(LawKind.BASES, (Num(factor), Num(base // factor), exponent))
            break
    if not isinstance(exponent, Op):
        return
    left, right = exponent.left, exponent.right
    if exponent.symbol is PLUS:
        yield _exponents(base, left, right, exponent)
    if exponent.symbol is MINUS:
        yield _exponents(base, exponent, right, left)
    if exponent.symbol is Operator.LOG:  # which shows that the power is even
        yield _exponents(base, minus(exponent, ONE), ONE, exponent)
    for multiple, rest in ((left, right), (right, left)) if exponent.symbol is TIMES else ():
        if isinstance(multiple, Num) and multiple.value <= 8:
            yield _exponents(base, rest, times(minus(multiple, ONE), rest), exponent)
