"""The form of each operator, and of `if`."""

from abc import ABC
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from itertools import product
from math import prod
from typing import assert_never

from pqr_kernel.errors import LimitError
from pqr_kernel.indices import (
    ONE,
    POWER,
    TWO,
    ZERO,
    Comparison,
    Free,
    If,
    Index,
    Num,
    Op,
    Operator,
    Symbol,
    conditional,
    meaning,
    operate,
    plus,
    power,
)
from pqr_kernel.nodes import substitute

from .cases import decisions, denied, is_op, opposite, replaced, subterms
from .forms import ZERO_PIECE, Form, Forms, Piece, as_poly, atom, index_of
from .polynomials import NOTHING, Poly, monomial_order, order, power_of
from .rendering import render

_MOST_PIECES = 64
_MOST_CASES = 3  # conditions that one index is split on
_SMALL = 120  # parts of an index that is worth a split
_LARGEST_MULTIPLE, _LARGEST_SHIFT = 16, 64  # in an exponent that is taken apart


def _few_enough(left: Form, right: Form) -> tuple[Form, Form]:
    """Two forms whose pieces can be taken in pairs."""
    if len(left) * len(right) > _MOST_PIECES:
        return (Piece(as_poly(left)),), (Piece(as_poly(right)),)
    return left, right


def _single(form: Form) -> Poly | None:
    return form[0].poly if len(form) == 1 and not form[0].guards else None


def choices_in(index: Index, most: int = _MOST_CASES) -> list[Index]:
    """Its `if`s and minima, outermost first. None of a large index, or of one with too many."""
    terms = subterms(index) if index.size <= _SMALL * most // _MOST_CASES else ()
    found = [t for t in terms if not t.loose and (isinstance(t, If) or is_op(t, Operator.MIN))]
    conditions = {term.condition if isinstance(term, If) else term for term in found}
    return found[::-1] if len(conditions) <= most else []


def _cases(index: Index, choice: Index) -> tuple[Index, Index, Index]:
    """The condition of one of its choices, and the index where that holds and where it does not."""
    if isinstance(choice, If):
        alike = [t for t in _ifs(index) if not t.loose and t.condition is choice.condition]
        then = replaced(index, {term: term.then for term in alike})
        return choice.condition, then, replaced(index, {term: term.otherwise for term in alike})
    way = decisions(choice)[0]
    return (
        way.condition,
        replaced(index, {choice: way.then}),
        replaced(index, {choice: way.otherwise}),
    )


def _prime_factors(number: int) -> Counter[int]:
    """A factor with no small divisor is taken whole."""
    found: Counter[int] = Counter()
    for divisor in range(2, 100):
        while number % divisor == 0:
            found[divisor] += 1
            number //= divisor
    return found + Counter([number] if number > 1 else [])


class Operations(Forms, ABC):
    def exact(self, index: Index) -> Index:
        return index if index.size == 1 else self.by_cases(index_of(self.form(index)))

    def by_cases(self, index: Index) -> Index:
        """With its first choice on the outside, if that is shorter: `min(n, m) + (n - m)` is `n`."""
        choices = choices_in(index)
        if not choices or choices[0] is index:
            return index
        other = index_of(self.form(conditional(*_cases(index, choices[0]))))
        return other if other.size < index.size else index

    def at_most(self, left: Index, right: Index) -> bool:
        """True if it can be shown."""
        if self.is_within(left, right):
            return True
        both = Op(Comparison.AT_MOST, index_of(self.form(left)), index_of(self.form(right)))
        for choice in choices_in(both, 2 * _MOST_CASES)[:1]:
            condition, *cases = _cases(both, choice)
            return all(
                self.given(condition, holds).at_most(case.left, case.right)
                if isinstance(case, Op)
                else case is ONE
                for holds, case in zip((True, False), cases, strict=True)
            )
        return False

    def apply(self, symbol: Symbol, left: Form, right: Form) -> Form:
        match symbol:
            case Operator.MAX:
                return self.pruned(left + right)
            case Operator.PLUS:
                pairs = product(*_few_enough(left, right))
                return self.pruned(Piece(a.poly + b.poly, a.guards + b.guards) for a, b in pairs)
            case Operator.TIMES:
                return self._product(*_few_enough(left, right))
            case Operator.MINUS:
                return self._difference(left, right)
            case Operator.MIN:
                return self._minimum(left, right)
            case Operator.QUOTIENT:
                return self._quotient(left, right)
            case Operator.REMAINDER:
                return self._remainder(left, right)
            case Operator.POWER:
                return self._power(left, right)
            case Operator.LOG:
                return self._logarithm(right)
            case Comparison():
                return _leaf(self.decided(operate(symbol, index_of(left), index_of(right))))
        assert_never(symbol)

    def _product(self, left: Form, right: Form) -> Form:
        if not any(
            all(self.nonnegative(p.poly) for p in form) or len(form) == 1 for form in (left, right)
        ):
            right = (Piece(as_poly(right)),)  # or two negative pieces would make a positive one
        pairs = product(left, right)
        return self.pruned(
            Piece(self._merged(a.poly * b.poly), a.guards + b.guards) for a, b in pairs
        )

    def _merged(self, poly: Poly) -> Poly:
        """With `2^n` for `2^k * 2^(n-k)`."""
        for monomial, multiple in list(poly.terms.items()):
            for base, exponent in filter(None, map(power_of, monomial)):
                if is_op(exponent, Operator.MINUS):
                    own = [(p := power_of(each)) is not None and p[0] == base for each in monomial]
                    exponents = [
                        each.fields[2] for each, is_own in zip(monomial, own, strict=True) if is_own
                    ]
                    whole = _single(self.form(reduce(plus, exponents)))
                    if len(exponents) > 1 and whole is not None:
                        rest = tuple(
                            [each for each, is_own in zip(monomial, own, strict=True) if not is_own]
                        )
                        poly += self.raised(base, whole) * Poly({rest: multiple}) - Poly(
                            {monomial: multiple}
                        )
                    break
        return poly

    def _difference(self, left: Form, right: Form) -> Form:
        whole, inner = _single(left), _single(tuple([p for p in right if p != ZERO_PIECE]))
        if whole is not None and inner is not None and len(right) == 2 and inner.denominator == 1:
            added = Poly({monomial: n for monomial, n in inner.terms.items() if n > 0})
            if added.constant is None and all(n > 0 for n in (whole - added).terms.values()):
                smaller = self._minimum((Piece(added),), (Piece(added - inner),))  # n - (n - m)
                return self.apply(Operator.PLUS, (Piece(whole - added),), smaller)
        taken = as_poly(right)
        differences = [] if left == right else [p._replace(poly=p.poly - taken) for p in left]
        return self.pruned([*differences, ZERO_PIECE])

    def _minimum(self, left: Form, right: Form) -> Form:
        for smaller, larger in ((left, right), (right, left)):
            if self.covers(larger, smaller):
                return smaller
        shared, *rest = _shared(left, right)
        first, second = sorted(rest, key=order)
        return (Piece(shared + as_poly(_leaf(operate(Operator.MIN, first, second)))),)

    def _is_below(self, left: Form, right: Form) -> bool:
        return self.covers(right, self.apply(Operator.PLUS, left, self.number(1)))

    def _is_whole(self, poly: Poly) -> bool:
        def least(exponent: Index) -> int:
            return next(n for n in (3, 2, 1, 0) if self.is_within(Num(n), exponent))

        return poly.is_whole(least)

    def _quotient(self, left: Form, right: Form) -> Form:
        divisor = as_poly(right)
        if divisor.constant:
            shares = [(p, p.poly * Fraction(1, divisor.constant)) for p in left]
            if all(self._is_whole(share) for _, share in shares):
                return tuple([piece._replace(poly=share) for piece, share in shares])
            excess = [share.terms.get((), 0) % 1 for _, share in shares]
            floors = [
                p._replace(poly=share - over)
                for (p, share), over in zip(shares, excess, strict=True)
            ]
            if all(self._is_whole(piece.poly) for piece in floors):
                return self.pruned(floors)
        elif divisor == NOTHING or self._is_below(left, right):
            return (ZERO_PIECE,)
        elif (
            self.nonnegative(divisor - 1) and (whole := as_poly(left).divided(divisor)) is not None
        ):
            return (Piece(whole),)
        return _leaf(operate(Operator.QUOTIENT, index_of(left), index_of(right)))

    def _remainder(self, left: Form, right: Form) -> Form:
        quotient, whole, divisor = self._quotient(left, right), as_poly(left), as_poly(right)
        if quotient == (ZERO_PIECE,):
            return left
        if (rest := (whole - as_poly(quotient) * divisor).constant) is not None:
            return self.number(int(rest))
        if divisor.constant and whole.denominator == 1:
            left = (Piece(Poly({m: n % divisor.constant for m, n in whole.terms.items()})),)
        return _leaf(operate(Operator.REMAINDER, index_of(left), index_of(right)))

    def _power(self, left: Form, right: Form) -> Form:
        term = power(index_of(left), index_of(right))
        if not isinstance(term, Op) or term.symbol is not POWER:
            return self.form(term)
        if isinstance(term.right, Num):
            found = left
            for _ in range(term.right.value - 1):
                found = self.apply(Operator.TIMES, found, left)
            return found
        exponent, base = _single(right), int(as_poly(left).constant or 0)
        return atom(term) if exponent is None else (Piece(self.raised(base, exponent)),)

    def raised(self, base: int, exponent: Poly) -> Poly:
        """A power, over those of primes: `4^(n+1)` is `4 * 2^n * 2^n`. The exponent is not negative."""
        shift = int(exponent.terms.get((), 0))
        if exponent.denominator > 1 or abs(shift) > _LARGEST_SHIFT:
            return as_poly(_leaf(power(Num(base), render(exponent))))
        shift = shift if shift <= 0 or self.nonnegative(exponent - shift) else 0
        rest, exponents = exponent - shift, list[Index]()
        for monomial in sorted(rest.terms, key=monomial_order, reverse=True):
            multiple = int(rest.terms[monomial])
            without = rest - Poly({monomial: multiple})
            if monomial and 0 < multiple <= _LARGEST_MULTIPLE and self.nonnegative(without):
                rest = without
                exponents += [render(Poly({monomial: 1}))] * multiple
        exponents += [] if rest == NOTHING else [render(rest)]
        primes = _prime_factors(base)
        if primes.total() * len(exponents) > 4 * _LARGEST_MULTIPLE:
            return as_poly(_leaf(power(Num(base), render(exponent))))
        factors = [
            as_poly(_leaf(power(Num(p), each))) for p in primes.elements() for each in exponents
        ]
        return prod(factors, start=Poly.of(Fraction(base) ** int(shift)))

    def _logarithm(self, number: Form) -> Form:
        for monomial, multiple in terms.items() if len(terms := as_poly(number).terms) == 1 else ():
            powers = [found for found in map(power_of, monomial) if found and found[0] == 2]
            up, down = multiple.numerator, multiple.denominator
            if (
                monomial
                and len(powers) == len(monomial)
                and down.bit_count() == 1
                and (up == 1 or down == 1)
            ):
                exponents = [as_poly(self.form(exponent)) for _, exponent in powers]
                return (
                    Piece(
                        sum(exponents, NOTHING) + (up - 1).bit_length() - (down - 1).bit_length()
                    ),
                )
        return _leaf(operate(Operator.LOG, TWO, index_of(number)))

    def decided(self, condition: Index) -> Index:
        """An equal condition: 1 or 0, if it can be shown."""
        if inner := denied(condition):
            return opposite(self.decided(inner))
        if isinstance(condition, Op) and is_op(condition, Operator.MIN, Operator.MAX):
            is_and, first = condition.symbol is Operator.MIN, self.decided(condition.left)
            second = self.given(first, holds=is_and).decided(condition.right)
            for one, other in ((first, second), (second, first)):
                if isinstance(one, Num):
                    return other if (one is ONE) == is_and else one
            return operate(condition.symbol, first, second)
        if not isinstance(condition, Op) or not isinstance(condition.symbol, Comparison):
            return self.decided(Op(Comparison.ABOVE, condition, ZERO))
        left, right = self.form(condition.left), self.form(condition.right)
        orders = {-1, 0, 1}  # that the two sides may still be in
        for sign, smaller, larger in ((1, left, right), (-1, right, left)):
            if self.covers(larger, smaller):
                orders -= {sign, 0} if self._is_below(smaller, larger) else {sign}
        truths = {meaning(condition.symbol, 1 + sign, 1) for sign in orders}
        if len(truths) <= 1:
            return Num(min(truths, default=0))
        return operate(condition.symbol, index_of(left), index_of(right))

    def choice(self, index: If, positions: tuple[Form, ...]) -> Form:
        condition = self.decided(index.condition)
        if isinstance(condition, Num):
            return self.form(conditional(condition, index.then, index.otherwise))
        holding, failing = self.given(condition), self.given(condition, holds=False)
        forms = holding.form(index.then), failing.form(index.otherwise)
        then, otherwise = map(index_of, forms)
        if then.size + otherwise.size <= _SMALL and len(_ifs(plus(then, otherwise))) <= 1:
            a, b = (
                holding._orders(condition, then, otherwise),
                failing._orders(opposite(condition), otherwise, then),
            )
            if all(a) or all(b):  # one branch does for both
                return self.form(otherwise if all(a) else then)
            for symbol, side in ((Operator.MIN, 0), (Operator.MAX, 1)):
                is_constant = isinstance(then, Num) and isinstance(otherwise, Num)
                if a[side] and b[side] and not is_constant:
                    return self.form(operate(symbol, then, otherwise))
        shared, then, otherwise = _shared(*forms)
        return self.apply(
            Operator.PLUS, (Piece(shared),), _leaf(conditional(condition, then, otherwise))
        )

    def _orders(self, condition: Index, first: Index, second: Index) -> tuple[bool, bool]:
        """Is the first at most the second, and at least it? The condition holds here."""
        if isinstance(condition, Op) and isinstance(condition.left, Free):
            variable, value = condition.left, condition.right
            if isinstance(value, Num) and value.value <= _LARGEST_SHIFT:
                for each in {value, Num(max(0, value.value - 1))}:
                    if self.is_within(variable, each) and self.is_within(each, variable):
                        with suppress(LimitError):
                            first, second = [
                                substitute(i, {variable: each}) for i in (first, second)
                            ]
        return self.is_within(first, second), self.is_within(second, first)


def _ifs(index: Index) -> list[If]:
    return [term for term in subterms(index) if isinstance(term, If)]


def _leaf(index: Index) -> Form:
    """The index as an atom, unless it has folded to a number."""
    return (Piece(Poly.of(index.value)),) if isinstance(index, Num) else atom(index)


def _shared(left: Form, right: Form) -> tuple[Poly, Index, Index]:
    """The terms, other than a constant, that two sums both have; and what is left of each."""
    a, b = _single(left), _single(right)
    if a is None or b is None or any(n < 0 or n % 1 for p in (a, b) for n in p.terms.values()):
        return NOTHING, index_of(left), index_of(right)
    shared = Poly({m: min(n, b.terms.get(m, 0)) for m, n in a.terms.items() if m})
    return shared, render(a - shared), render(b - shared)
