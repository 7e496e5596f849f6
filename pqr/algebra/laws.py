"""Look for the laws of products and powers that make a goal's linear script `unsat`.

A solver's model gives each monomial and each power a value of its own. Laws that the model breaks
are added, until there is no model. Those in the unsat core are kept. Any choice is sound.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import combinations, islice, permutations, product
from math import prod

from pqr_certificates.answers import WANTS_A_CORE, Answer
from pqr_kernel.errors import LimitError
from pqr_kernel.facts import Facts, Law, LawKind
from pqr_kernel.indices import (
    MAX,
    MINUS,
    ONE,
    PLUS,
    TIMES,
    ZERO,
    Comparison,
    Free,
    If,
    Index,
    Num,
    Op,
    Operator,
    combine,
    minus,
    operate,
    plus,
    power,
    times,
)
from pqr_kernel.obligations import Script
from pqr_kernel.scopes import Goal

from .cases import is_op
from .polynomials import power_of

Monomial = tuple[str, ...]  # the texts of its factors in the script
Difference = tuple[tuple[Monomial, int], ...]  # of the two sides of a comparison

MOST_ROUNDS = 40
_EACH_ROUND = 25
_WIDER_FROM = 8  # the round from which comparisons that the script does not make are tried too
_LONGEST_DIFFERENCE, _LONGEST_PRODUCT = 12, 30
_MOST_POWERS, _SMALL_VALUE = 24, 64


class _Listening(Script):
    """Notes the comparisons that it prints."""

    def __init__(self) -> None:
        super().__init__(linear=True)
        self.compared: list[tuple[Index, Index]] = []

    def formula(self, condition: Index) -> str:
        if isinstance(condition, Op) and isinstance(condition.symbol, Comparison):
            self.compared.append((condition.left, condition.right))
        return super().formula(condition)


class LawSearch:
    """Give `question()` to z3 and its answer to `learn`, until it `is_over`. `core` is then set, or None."""

    def __init__(self, goal: Goal, facts: Facts) -> None:
        self.goal, self.script = goal, _Listening()
        self.script.deny(goal, facts)
        limits = [(Free(level), limit) for level, limit in enumerate(goal.scope.limits) if limit]
        self.script.compared += [*limits, (goal.left, goal.right)]
        self.laws: dict[Law, str] = {}  # each with its formula
        self.core: list[Law] | None = None
        self.point: list[int] = []  # the last model's sizes
        self.rounds, self.is_over = 0, False
        self._factors: dict[str, Index] = {}
        self._values: dict[Monomial, int] = {}
        self._containing: dict[Monomial, dict[Difference, None]] = {}
        self._products: dict[tuple[Difference, Difference], dict[Monomial, int]] = {}
        self._noted = 0
        self._catch_up()
        self._degree = max(map(len, self.script.monomials), default=1)

    @property
    def is_needed(self) -> bool:
        return bool(self.script.monomials or self._powers())

    def question(self) -> str:
        self._catch_up()
        self._asked = [*[(text,) for text in self._factors], *self.script.monomials]
        terms = [self.script.monomials.get(monomial) or monomial[0] for monomial in self._asked]
        lines = [WANTS_A_CORE, *self.script.lines]
        lines += [f"(assert (! {law} :named law{at}))" for at, law in enumerate(self.laws.values())]
        lines += [f"(define-fun v{at} () Int {term})" for at, term in enumerate(terms)]
        wanted = " ".join(f"v{at}" for at in range(len(terms)))
        return "\n".join(
            [*lines, "(push 1)", "(check-sat)", f"(get-value ({wanted}))", "(get-unsat-core)"]
        )

    def learn(self, answer: Answer) -> None:
        self.rounds, self.is_over = self.rounds + 1, True
        if answer.verdict == "unsat":
            used = {int(number) for number in re.findall(r"\blaw(\d+)", answer.detail)}
            self.core = [law for at, law in enumerate(self.laws) if at in used]
        values = re.findall(r"\(v\d+\s+(\d{1,1000})\)", answer.detail)
        if answer.verdict != "sat" or len(values) != len(self._asked):
            return
        self._values = dict(zip(self._asked, map(int, values), strict=True))
        self.point = [self._values[f"i{level}",] for level in range(len(self.goal.scope.limits))]
        known = len(self.laws)
        with suppress(LimitError):
            for wider in (False, True)[self.rounds >= _WIDER_FROM :]:
                if len(self.laws) == known:
                    self._add([*self._about_powers(wider), *self._about_products(wider)])
            self.is_over = len(self.laws) == known or self.rounds == MOST_ROUNDS

    def _add(self, laws: Iterable[Law]) -> None:
        for law in laws:
            if law not in self.laws and (statement := law.statement()) is not ONE:
                compared = len(self.script.compared)
                self.laws[law] = self.script.formula(statement)
                if law.kind is LawKind.PRODUCT:  # or they would be multiplied in turn, without end
                    del self.script.compared[compared:]
                else:
                    self._degree = max(self._degree, 2)

    # What the script compares.

    def _catch_up(self) -> None:
        script = self.script
        while self._noted < len(script.printed) or script.compared:
            for term, text in list(islice(script.printed.items(), self._noted, None)):
                self._noted += 1
                if script.polynomial(term) == {(text,): 1} and text not in self._factors:
                    self._factors[text] = term
                    script.compared += [(ZERO, term), *_compared_by(term)]
            compared, script.compared = script.compared, []
            for left, right in compared:
                self._note(left, right)

    def _note(self, left: Index, right: Index) -> None:
        terms = dict(self.script.polynomial(right))
        for monomial, multiple in self.script.polynomial(left).items():
            terms[monomial] = terms.get(monomial, 0) - multiple
        difference = tuple(sorted((m, n) for m, n in terms.items() if n))
        if 0 < len(difference) <= _LONGEST_DIFFERENCE:
            difference = _scaled(difference, 1 if difference[-1][1] > 0 else -1)
            for monomial, _ in difference:
                self._containing.setdefault(monomial, {})[difference] = None

    def _of(self, monomial: Monomial) -> int:
        """Its value in the model, or the real one if the script does not have it."""
        if monomial not in self._values:
            return prod(self._values[factor,] for factor in monomial)
        return self._values[monomial]

    def _value(self, index: Index) -> int:
        return sum(n * self._of(m) for m, n in self.script.polynomial(index).items())

    # Products.

    def _about_products(self, wider: bool) -> list[Law]:
        wrong = [m for m in self.script.monomials if self._of(m) != prod(self._of((f,)) for f in m)]
        if wider:
            self._compare_more(wrong)
        ranked = []
        for first, second in dict.fromkeys(pair for m in wrong for pair in self._pairs_with(m)):
            terms = self._product(first, second)
            new = sum(len(m) > 1 and m not in self.script.monomials for m in terms)
            is_simple = min(len(first), len(second)) == 1
            if max(map(len, terms)) <= self._degree and (is_simple or wider or new <= 1):
                ranked.append(((new, len(first) * len(second)), first, second, terms))
        laws: list[Law] = []
        for _, first, second, terms in sorted(ranked, key=lambda entry: entry[0]):
            laws += [law for law in self._broken(first, second, terms) if law not in self.laws]
            if len(laws) >= _EACH_ROUND:
                break
        return laws

    def _compare_more(self, wrong: list[Monomial]) -> None:
        """Factors with each other, and with their values, where those are small."""
        texts = list(dict.fromkeys(text for monomial in wrong for text in monomial))[:12]
        for first, second in combinations(texts, 2):
            self._note(self._factors[first], self._factors[second])
        for text in texts:
            if (value := self._of((text,))) <= _SMALL_VALUE:
                self._note(self._factors[text], Num(value))

    def _pairs_with(self, monomial: Monomial) -> Iterator[tuple[Difference, Difference]]:
        """The comparisons whose product has the monomial."""
        positions = range(len(monomial))
        for chosen in [*combinations(positions, 1), *combinations(positions, 2)][
            : 4 * len(monomial)
        ]:
            part = tuple([monomial[at] for at in chosen])
            rest = tuple([monomial[at] for at in positions if at not in chosen])
            ones, others = [{((m, 1),): None} | self._containing.get(m, {}) for m in (part, rest)]
            for first, second in product(ones, others) if rest else ():
                if len(first) * len(second) <= _LONGEST_PRODUCT:
                    yield min(first, second), max(first, second)

    def _product(self, first: Difference, second: Difference) -> dict[Monomial, int]:
        if (first, second) not in self._products:
            terms = self._products[first, second] = {}
            for (x, a), (y, b) in product(first, second):
                monomial = tuple(sorted(x + y))
                terms[monomial] = terms.get(monomial, 0) + a * b
        return self._products[first, second]

    def _broken(
        self, first: Difference, second: Difference, terms: dict[Monomial, int]
    ) -> list[Law]:
        """The weakest law on the two that the model breaks. Where one is 0, it is given both ways."""
        a, b = [sum(n * self._of(m) for m, n in each) for each in (first, second)]
        error = sum(n * self._of(m) for m, n in terms.items()) - a * b
        for (s, i), (t, j) in product(_signs(a), _signs(b)) if error else ():
            if (s * a - i) * (t * b - j) + s * t * error < 0:
                one, other = _scaled(first, s, i), _scaled(second, t, j)
                laws = [(one, other)]
                if a == 0 or b == 0:
                    laws.append((_scaled(one, -1), other) if a == 0 else (one, _scaled(other, -1)))
                return [Law(LawKind.PRODUCT, (*self._sides(x), *self._sides(y))) for x, y in laws]
        return []

    def _sides(self, difference: Difference) -> tuple[Index, Index]:
        """The smaller and the larger, of a difference that is not negative."""

        def total(sign: int) -> Index:
            terms = [(m, n * sign) for m, n in difference if n * sign > 0]
            factors = [[Num(n), *[self._factors[text] for text in m]] for m, n in terms]
            return combine(PLUS, [combine(TIMES, each) for each in factors])

        return total(-1), total(1)

    # Powers.

    def _powers(self) -> list[tuple[int, Index]]:
        return [found for found in map(power_of, self._factors.values()) if found][:_MOST_POWERS]

    def _about_powers(self, wider: bool) -> list[Law]:
        powers, laws = self._powers(), list[Law]()
        at = {(c, i): (self._value(i), self._value(power(Num(c), i))) for c, i in powers}
        for (c, i), (d, j) in permutations(powers, 2):
            (low, smaller), (high, larger) = at[c, i], at[d, j]
            if c < d and low <= high and smaller > larger:
                laws.append(Law(LawKind.GROWTH, (Num(c), Num(d), i, j)))
            for gap in (0, 1, high - low) if c == d and low <= high else ():
                exact = low + gap == high
                if (
                    low + gap <= high
                    and gap <= _SMALL_VALUE
                    and (smaller * c**gap > larger or (exact and smaller * c**gap != larger))
                ):
                    laws.append(_exponents(c, i, Num(gap), j))
                    break
        laws = laws[:_EACH_ROUND]
        for c, i in powers:
            if self.rounds > 1 or not laws:
                laws += _by_parts(c, i, {base for base, _ in powers})
            if wider and at[c, i][0] <= _SMALL_VALUE and at[c, i][1] != c ** at[c, i][0]:
                laws.append(_exponents(c, Num(at[c, i][0]), ZERO, i))
        for (c, i), (d, j) in combinations(powers, 2) if wider else ():
            if c == d and any(is_op(each, Operator.LOG) for each in (i, j)):
                wholes = [
                    k
                    for base, k in powers
                    if base == c and k not in (i, j) and is_op(k, Operator.LOG)
                ]
                laws += [_exponents(c, i, j, k) for k in wholes[:3] if len(powers) < _MOST_POWERS]
        return laws


def _exponents(base: int, first: Index, second: Index, whole: Index) -> Law:
    return Law(LawKind.EXPONENTS, (Num(base), first, second, whole))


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


def _compared_by(term: Index) -> list[tuple[Index, Index]]:
    """What decides the value of a factor, and what it then equals."""
    if isinstance(term, If):
        return [(term, term.then), (term, term.otherwise)]
    if not isinstance(term, Op):
        return []
    left, right = term.left, term.right
    if term.symbol is MINUS:
        return [(left, right), (plus(term, right), left)]
    if term.symbol in (MAX, Operator.MIN):
        return [(left, right), (term, left), (term, right)]
    if term.symbol is Operator.REMAINDER:
        return [(plus(term, times(right, operate(Operator.QUOTIENT, left, right))), left)]
    return []


def _signs(value: int) -> list[tuple[int, int]]:
    """Each s and i for which `s*value - i` is not negative, the weaker first."""
    sign = 1 if value > 0 else -1
    return [(sign, 0), (sign, 1)] if value else [(1, 0), (-1, 0)]


def _scaled(difference: Difference, sign: int, less: int = 0) -> Difference:
    terms = {monomial: sign * multiple for monomial, multiple in difference}
    terms[()] = terms.get((), 0) - less
    return tuple(sorted((m, n) for m, n in terms.items() if n))
