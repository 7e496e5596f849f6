"""An index as a maximum of polynomials, some of them under guards, and what is known of their signs.

A guard records that a range is not empty: `max[_<n] 3` is 3 under the guard `n`, and 0 otherwise.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import islice
from typing import NamedTuple, Self, assert_never

from pqr_certificates.interpreter import Interpreter
from pqr_kernel.indices import (
    MAX,
    ONE,
    ZERO,
    Aggregate,
    Bound,
    Comparison,
    Free,
    Index,
    Num,
    Op,
    Operator,
    combine,
    maximum,
    over,
)

from .cases import OPPOSITE, Unsolved, denied, is_op
from .polynomials import NOTHING, Poly, TooLarge, never_negative, power_of
from .rendering import render
from .witnesses import is_refuted


class Piece(NamedTuple):
    poly: Poly
    guards: tuple[Poly, ...] = ()  # it counts only where each is at least 1


Form = tuple[Piece, ...]  # the largest piece that counts, which is never negative

ZERO_PIECE = Piece(NOTHING)


def index_of(form: Sequence[Piece]) -> Index:
    def guarded(piece: Piece) -> Index:
        return reduce(
            lambda body, g: over(Aggregate.MAX, render(g), body), piece.guards, render(piece.poly)
        )

    parts = [guarded(piece) for piece in form]
    return (
        reduce(lambda a, b: maximum(a, b), parts, ZERO) if len(parts) < 9 else combine(MAX, parts)
    )


def as_poly(form: Form) -> Poly:
    """The form as one polynomial, if need be as an atom."""
    return form[0].poly if len(form) == 1 else Poly.of(index_of(form))


def atom(index: Index) -> Form:
    return (Piece(Poly.of(index)),)


class Splits(NamedTuple):
    """How many of the ranges around have been cut in parts, and what is left of the effort for that."""

    depth: int = 0
    effort: Iterator[int] | None = None  # each search for a sign takes as many as it knows facts


class Exhausted(Exception):
    """Cutting a range in parts has taken too long."""


class Forms(Interpreter[Form]):
    """Works where the `known` polynomials, on variables below `level`, are not negative."""

    def __init__(self, known: tuple[Poly, ...], level: int, splits: Splits | None = None) -> None:
        self.known, self.level, self.splits = known, level, splits or Splits()
        self._forms: dict[Index, Form] = {}
        self._signs: dict[Poly, bool] = {}
        self._given: dict[Index, Self] = {}

    def assuming(self, facts: Iterable[Poly], level: int = 0) -> Self:
        facts = [fact for fact in facts if fact not in self.known]
        if not facts and level <= self.level:
            return self
        return type(self)((*self.known, *facts), max(level, self.level), self.splits)

    def below(self, variable: Free, limit: Piece) -> Self:
        facts = [limit.poly - variable - 1, *[guard - 1 for guard in limit.guards]]
        return self.assuming(facts, variable.level + 1)

    def given(self, condition: Index, holds: bool = True) -> Self:
        """Of a condition it learns what a row of inequalities can say, so nothing from an `or`."""
        if inner := denied(condition):
            return self.given(inner, not holds)
        if not isinstance(condition, Op) or not isinstance(condition.symbol, Comparison):
            if isinstance(condition, Op) and is_op(condition, Operator.MIN if holds else MAX):
                return self.given(condition.left, holds).given(condition.right, holds)
            return self.given(Op(Comparison.ABOVE, condition, ZERO), holds)
        symbol = condition.symbol if holds else OPPOSITE[condition.symbol]
        if (key := Op(symbol, condition.left, condition.right)) not in self._given:
            self._given[key] = self.assuming(self._implied(symbol, key.left, key.right))
        return self._given[key]

    def _implied(self, symbol: Comparison, left: Index, right: Index) -> list[Poly]:
        match symbol:
            case Comparison.BELOW | Comparison.AT_MOST:
                return self._room(left, int(symbol is Comparison.BELOW), right)
            case Comparison.ABOVE | Comparison.AT_LEAST:
                return self._room(right, int(symbol is Comparison.ABOVE), left)
            case Comparison.EQUAL:
                return self._room(left, 0, right) + self._room(right, 0, left)
            case Comparison.UNEQUAL:
                ordered = [
                    (a, b) for a, b in ((left, right), (right, left)) if self.is_within(a, b)
                ]
                return [fact for a, b in ordered for fact in self._room(a, 1, b)]
        assert_never(symbol)

    def _room(self, smaller: Index, gap: int, larger: Index) -> list[Poly]:
        """What `smaller + gap <= larger` says."""
        is_positive = gap or self.is_within(ONE, smaller)
        most = self.when_positive(larger) if is_positive else Piece(as_poly(self.form(larger)))
        least = [piece.poly for piece in self.form(smaller) if not piece.guards]
        return [*[most.poly - poly - gap for poly in least], *[guard - 1 for guard in most.guards]]

    def is_within(self, left: Index, right: Index) -> bool:
        """True if it can be shown, with no split into cases."""
        return self.covers(self.form(right), self.form(left))

    def covers(self, larger: Form, smaller: Form) -> bool:
        return all(any(self._covers(r, p) for r in larger) for p in smaller)

    def when_positive(self, index: Index) -> Piece:
        """What the index equals, and what holds, wherever it is above 0."""
        form = self.form(index)
        others = [piece for piece in form if piece != ZERO_PIECE]
        return others[0] if len(others) == 1 else Piece(as_poly(form))

    def form(self, index: Index) -> Form:
        return self.value(index)

    def value(self, index: Index, positions: tuple[Form, ...] = ()) -> Form:
        if index not in self._forms:
            try:
                is_opaque = isinstance(index, Bound | Unsolved)
                self._forms[index] = atom(index) if is_opaque else super().value(index)
            except TooLarge:
                self._forms[index] = atom(index)
        return self._forms[index]

    def number(self, number: int) -> Form:
        return (Piece(Poly.of(number)),)

    def variable(self, variable: Free) -> Form:
        return atom(variable)

    def pruned(self, pieces: Iterable[Piece]) -> Form:
        """The same maximum, without the guards and the pieces that make no difference."""
        distinct = list(dict.fromkeys(self._with_fewest_guards(piece) for piece in pieces))
        if len(distinct) == 1:
            return (distinct[0],)
        for at, piece in enumerate(distinct):
            for guard in piece.guards:
                kept = tuple(g for g in distinct[at].guards if g != guard)
                if any(self._absorbs(other, Piece(piece.poly, kept), guard) for other in distinct):
                    distinct[at] = Piece(piece.poly, kept)
        best: list[Piece] = []
        for piece in sorted(
            distinct, key=lambda p: (len(p.guards), p.poly.key, [g.key for g in p.guards])
        ):
            if not any(self._covers(other, piece) for other in best):
                best = [other for other in best if not self._covers(piece, other)] + [piece]
        return tuple(best)

    def _with_fewest_guards(self, piece: Piece) -> Piece:
        if not piece.guards:
            return piece
        guards = sorted(dict.fromkeys(piece.guards), key=lambda guard: guard.key)
        for guard in list(guards):
            if self.nonnegative(guard - 1, [other - 1 for other in guards if other != guard]):
                guards.remove(guard)
        return Piece(piece.poly, tuple(guards))

    def _covers(self, larger: Piece, piece: Piece) -> bool:
        given = [guard - 1 for guard in piece.guards]
        counts = all(self.nonnegative(guard - 1, given) for guard in larger.guards)
        return counts and self.nonnegative(larger.poly - piece.poly, given)

    def _absorbs(self, other: Piece, piece: Piece, guard: Poly) -> bool:
        """Where the guard fails, is the piece below the other one anyway?"""
        if any(g not in piece.guards for g in other.guards):
            return False
        room, given = other.poly - piece.poly, [g - 1 for g in piece.guards]
        for each in guard.atoms[:1]:
            if (most := (Poly.of(each) - guard).constant) is not None and 0 <= most <= 4:
                return all(self.nonnegative(room.at(each, n), given) for n in range(int(most) + 1))
        return self.nonnegative(room, [*given, NOTHING - guard])

    def nonnegative(self, poly: Poly, given: Sequence[Poly] = ()) -> bool:
        if all(value > 0 for value in poly.terms.values()):
            return True
        if not given and poly in self._signs:
            return self._signs[poly]
        known = [*given, *self.known]
        if is_refuted(poly, known):
            return False
        known += [
            fact for p in (poly, *known) for each in p.atoms for fact in _about(type(self), each)
        ]
        if self.splits.effort and next(islice(self.splits.effort, len(known), None), None) is None:
            raise Exhausted
        try:
            known += _about_powers(poly, known)
            shown = never_negative(poly, list(dict.fromkeys(known)))
        except TooLarge:
            shown = False
        if not given:
            self._signs[poly] = shown
        return shown


@lru_cache(maxsize=1 << 12)
def _about(forms: type[Forms], term: Index) -> list[Poly]:
    """Polynomials in an atom that are never negative."""
    if not isinstance(term, Op):
        return []
    plain, this = forms((), 0), Poly.of(term)
    left, right = as_poly(plain.form(term.left)), as_poly(plain.form(term.right))
    match term.symbol:
        case Operator.PLUS | Operator.TIMES:
            return []
        case Operator.QUOTIENT:
            rest = left - this * right
            return [rest, right - 1 - rest if right.constant else left - this]
        case Operator.REMAINDER:
            return [left - this, *([right - 1 - this] if right.constant else [])]
        case Operator.POWER:
            least = [right + 1] if isinstance(term.left, Num) else []
            if isinstance(term.right, Op) and term.right.symbol is Operator.LOG:
                least.append(as_poly(plain.form(term.right.right)))
            return [this - poly for poly in least]
        case Operator.LOG:
            return [right - this]
        case Operator.MIN:
            return [left - this, right - this]
        case Operator.MAX | Operator.MINUS:
            below = [this - piece.poly for piece in plain.form(term) if not piece.guards]
            return [*below, left - this] if term.symbol is Operator.MINUS else below
        case Comparison():
            return [Poly.of(1) - this]
    assert_never(term.symbol)


def _about_powers(poly: Poly, known: list[Poly]) -> list[Poly]:
    """From the least that an exponent can be, a power is that large, and outgrows a smaller base's."""
    powers = {each: found for each in poly.atoms if (found := power_of(each))}
    facts = []
    for each, (base, exponent) in powers.items():
        least = next((n for n in (2, 1) if never_negative(Poly.of(exponent) - n, known)), 0)
        share = Poly.of(each) * Fraction(1, base**least)
        facts.append(share - 1)
        smaller = [(other, c) for other, (c, own) in powers.items() if own is exponent and c < base]
        facts += [share - Poly.of(other) * Fraction(1, c**least) for other, c in smaller]
    return facts
