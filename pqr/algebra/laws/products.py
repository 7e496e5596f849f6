"""Products of two comparisons that a model breaks."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import combinations, islice, product

from pqr_kernel.facts import Law, LawKind
from pqr_kernel.indices import (
    ONE,
    PLUS,
    TIMES,
    ZERO,
    Aggregate,
    Free,
    Index,
    Num,
    Op,
    Operator,
    Range,
    combine,
    minus,
    operate,
    plus,
    power,
    times,
)

from ..cases import is_op, parts_of
from ..polynomials import power_of
from .model import Difference, Model, Monomial, equals_of, scaled

_EACH_ROUND, _MOST_BY_CASES = 25, 120
_MOST_PAIRS, _LONGEST_PRODUCT = 4000, 30
_SMALL_VALUE, _LONGEST_PERIOD, _HIGHEST_DEGREE = 8, 30, 5


def _signs(value: int) -> list[tuple[int, int]]:
    """Each s and i for which `s*value - i` is not negative, the weaker first."""
    sign = 1 if value > 0 else -1
    return [(sign, 0), (sign, 1)] if value else [(1, 0), (-1, 0)]


@lru_cache(maxsize=1 << 12)
def _degree(index: Index) -> int:
    """About that of the polynomials that it is tied to."""
    parts = [_degree(part) for part in parts_of(index)]
    is_sum = isinstance(index, Range) and index.symbol is Aggregate.SUM
    if is_sum or is_op(index, TIMES):
        return sum(parts)
    return max(parts, default=0 if isinstance(index, Num) else 1)


class ProductLaws:
    def __init__(self, model: Model, known: dict[Law, str]) -> None:
        self.model, self.known = model, known
        degrees = [sum(_degree(model.factors[text]) for text in m) for m in model.monomials]
        self.degree = max(
            [2, *map(len, model.monomials), *[min(d, _HIGHEST_DEGREE) for d in degrees]]
        )
        self._products: dict[tuple[Difference, Difference], dict[Monomial, int]] = {}

    def broken(self, rounds: int, wider: bool) -> list[Law]:
        """With `wider`, also of comparisons that the script does not make."""
        model = self.model
        wrong = [
            monomial for monomial in model.monomials if model.of(monomial) != model.real(monomial)
        ]
        cases = {text: ties for text in list(model.factors) if (ties := self._ties_of(text))}
        if laws := self._by_cases(wrong, cases):
            wrong = [monomial for monomial in wrong if cases.keys().isdisjoint(monomial)]
        if rounds > 2:
            laws += self._by_residues(wrong)
        if wider:
            self._compare_more(wrong)
        ranked = []
        pairs = (pair for monomial in sorted(wrong, key=len) for pair in self._pairs_with(monomial))
        for first, second in dict.fromkeys(islice(pairs, _MOST_PAIRS)):
            terms = self._product(first, second)
            new = sum(len(m) > 1 and m not in model.monomials for m in terms)
            is_near = min(len(first), len(second)) == 1 or new <= 1
            if max(map(len, terms)) <= self.degree and (is_near or wider):
                ranked.append(((new, len(first) * len(second)), first, second))
        enough = len(laws) + _EACH_ROUND
        for _, first, second in sorted(ranked, key=lambda entry: entry[0]):
            laws += [law for law in self._weakest(first, second) if law not in self.known]
            if len(laws) >= enough:
                break
        return laws

    def _ties_of(self, text: str) -> list[Difference]:
        """What ties a factor to others in the model's case: each difference is not negative there."""
        model, term = self.model, self.model.factors[text]
        equal = (p for p in equals_of(term) if model.value(p[0]) == model.value(p[1]))
        ties = [model.difference(*pair) for pair in islice(equal, 1)]
        if isinstance(term, Range):
            ties = [each for each in model.containing[text,] if len(each) > 1][:2]
        if isinstance(term, Op) and is_op(term, Operator.QUOTIENT) and isinstance(term.right, Num):
            least = times(term.right, term)
            ends = least, plus(least, minus(term.right, ONE))
            return [model.excess(ends[0], term.left), model.excess(term.left, ends[1])]
        return [
            scaled(tie, sign) for tie in ties for sign in (1, -1) if sign * model.total(tie) >= 0
        ]

    def _by_cases(self, wrong: list[Monomial], cases: dict[str, list[Difference]]) -> list[Law]:
        """Each such factor's ties, times the rest of its monomial; and so on for what those bring."""
        laws, pending = list[Law](), list(wrong)
        for monomial in pending:  # grows as it is read
            at = next((at for at, text in enumerate(monomial) if text in cases), None)
            if at is not None and len(laws) < _MOST_BY_CASES:
                rest = ((monomial[:at] + monomial[at + 1 :], 1),)
                for tie in cases[monomial[at]]:
                    terms = self._product(tie, rest)
                    if max(map(len, terms), default=0) <= self.degree:
                        laws += [law] if (law := self._law(tie, rest)) not in self.known else []
                        pending += [m for m in terms if len(m) > 1 and m not in pending]
        return laws

    def _by_residues(self, wrong: list[Monomial]) -> list[Law]:
        """That `n*(n+1)/2` leaves no remainder follows from n = 2*(n/2) + r, for the model's r."""
        model = self.model
        for term in list(model.factors.values()):
            if (
                isinstance(term, Op)
                and is_op(term, Operator.QUOTIENT)
                and isinstance(term.right, Num)
            ):
                divisor, top = term.right, model.polynomial(term.left)
                error = sum([n * (model.of(m) - model.real(m)) for m, n in top.items()])
                if 1 < divisor.value <= _LONGEST_PERIOD and error % divisor.value:
                    if laws := self._by_even_powers(top, divisor.value):
                        return laws
                    cases = {}
                    for text, x in list(model.factors.items()):
                        if isinstance(x, Free) and term.left.free & x.free:
                            whole = times(divisor, operate(Operator.QUOTIENT, x, divisor))
                            rest = Num(model.value(x) % divisor.value)
                            tie = model.difference(plus(whole, rest), x)
                            cases[text] = [tie, scaled(tie, -1)]
                    model.catch_up()
                    return self._by_cases([m for m in wrong if cases.keys() >= set(m)], cases)
        return []

    def _by_even_powers(self, monomials: Iterable[Monomial], divisor: int) -> list[Law]:
        """That `n*2^n/4` leaves no remainder follows from 2^n = 4 * 2^(n-2), or from a small n."""
        model, laws, cases = self.model, list[Law](), dict[str, list[Difference]]()
        for text in dict.fromkeys(text for monomial in monomials for text in monomial):
            base, exponent = power_of(model.factors[text]) or (1, ONE)
            steps = next((j for j in range(1, divisor) if base**j % divisor == 0), None)
            if steps is None:
                continue
            if (small := model.value(exponent)) < steps:
                steps, rest = small, ZERO
            else:
                rest = minus(exponent, Num(steps))
            laws.append(Law(LawKind.EXPONENTS, (Num(base), rest, Num(steps), exponent)))
            parts = times(Num(base**steps), power(Num(base), rest))
            tie = model.difference(parts, model.factors[text])
            cases[text] = [tie, scaled(tie, -1)]
        model.catch_up()
        laws += self._by_cases([m for m in monomials if len(m) > 1], cases)
        return [law for law in laws if law not in self.known]

    def _compare_more(self, wrong: list[Monomial]) -> None:
        """Factors with each other, and with their values, where those are small."""
        model = self.model
        texts = list(dict.fromkeys(text for monomial in wrong for text in monomial))[:12]
        model.compared += combinations([model.factors[text] for text in texts], 2)
        values = {model.factors[text]: model.of((text,)) for text in texts}
        model.compared += [(factor, Num(n)) for factor, n in values.items() if n <= _SMALL_VALUE]
        model.catch_up()

    def _pairs_with(self, monomial: Monomial) -> Iterator[tuple[Difference, Difference]]:
        """The comparisons whose product has the monomial."""
        positions = range(len(monomial))
        halves = combinations(positions, 2) if len(monomial) == 4 else ()
        for chosen in [*combinations(positions, 1), *halves]:
            part = tuple([monomial[at] for at in chosen])
            rest = tuple([monomial[at] for at in positions if at not in chosen])
            both = [{((m, 1),): None} | self.model.containing.get(m, {}) for m in (part, rest)]
            for first, second in product(*both):
                if len(first) * len(second) <= _LONGEST_PRODUCT:
                    yield min(first, second), max(first, second)

    def _product(self, first: Difference, second: Difference) -> dict[Monomial, int]:
        if (first, second) not in self._products:
            terms = self._products[first, second] = {}
            for (x, a), (y, b) in product(first, second):
                monomial = tuple(sorted(x + y))
                terms[monomial] = terms.get(monomial, 0) + a * b
        return self._products[first, second]

    def _weakest(self, first: Difference, second: Difference) -> list[Law]:
        """The weakest law on the two that the model breaks. Where one is 0, it is given both ways."""
        a, b = self.model.total(first), self.model.total(second)
        error = self.model.total(self._product(first, second).items()) - a * b
        for (s, i), (t, j) in product(_signs(a), _signs(b)) if error else ():
            if (s * a - i) * (t * b - j) + s * t * error < 0:
                one, other = scaled(first, s, i), scaled(second, t, j)
                pairs = [(one, other)]
                if a == 0 or b == 0:
                    pairs.append((scaled(one, -1), other) if a == 0 else (one, scaled(other, -1)))
                return [self._law(*pair) for pair in pairs]
        return []

    def _law(self, first: Difference, second: Difference) -> Law:
        """That two differences that are not negative have no negative product."""

        def side(difference: Difference, sign: int) -> Index:
            terms = [(monomial, n * sign) for monomial, n in difference if n * sign > 0]
            factors = [[Num(n), *[self.model.factors[text] for text in m]] for m, n in terms]
            return combine(PLUS, [combine(TIMES, each) for each in factors])

        sides = [side(difference, sign) for difference in (first, second) for sign in (-1, 1)]
        return Law(LawKind.PRODUCT, tuple(sides))
