"""Closed forms. An index becomes a maximum of polynomials, some of them under guards.

A guard records that a range is not empty: `max[_<n] 3` is 3 under the guard `n`, and 0 otherwise.
Nothing here is trusted; what is used of it reaches the kernel as an obligation.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import product
from typing import NamedTuple, assert_never

from pqr_certificates.interpreter import Interpreter
from pqr_kernel.indices import (
    MAX,
    ONE,
    ZERO,
    Aggregate,
    Bound,
    Free,
    Index,
    Num,
    Op,
    Operator,
    Range,
    combine,
    maximum,
    minus,
    operate,
    over,
)
from pqr_kernel.nodes import abstract, instantiate, substitute
from pqr_kernel.scopes import Scope

from .polynomials import NOTHING, Poly, TooLarge, never_negative
from .rendering import render

_MOST_PIECES = 64


class Piece(NamedTuple):
    poly: Poly
    guards: tuple[Poly, ...] = ()  # it counts only where each is at least 1


Form = tuple[Piece, ...]  # the largest piece that counts, which is never negative

_ZERO_PIECE = Piece(NOTHING)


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


def _atom(index: Index) -> Form:
    return (Piece(Poly.of(index)),)


def _few_enough(left: Form, right: Form) -> tuple[Form, Form]:
    """Two forms whose pieces can be taken in pairs."""
    if len(left) * len(right) > _MOST_PIECES:
        return (Piece(as_poly(left)),), (Piece(as_poly(right)),)
    return left, right


@lru_cache(maxsize=1 << 10)
def simplifier(scope: Scope) -> "Simplifier":
    if scope.outer is None:
        return Simplifier((), 0)
    outer = simplifier(scope.outer)
    if scope.limit is None:
        return Simplifier(outer.known, len(scope.limits))
    return outer.below(scope.variable, outer.when_positive(scope.limit))


class Simplifier(Interpreter[Form]):
    """Simplifies where the `known` polynomials, on variables below `level`, are not negative."""

    def __init__(self, known: tuple[Poly, ...], level: int) -> None:
        self.known, self.level = known, level
        self._forms: dict[Index, Form] = {}
        self._signs: dict[Poly, bool] = {}

    def exact(self, index: Index) -> Index:
        return index if index.size == 1 else index_of(self.form(index))

    def loose(self, index: Index) -> Index:
        """An upper bound that does not tell empty ranges apart."""
        return index_of(self._pruned(Piece(piece.poly) for piece in self.form(index)))

    def at_most(self, left: Index, right: Index) -> bool:
        """True if it can be shown."""
        return all(any(self._covers(r, p) for r in self.form(right)) for p in self.form(left))

    def assuming(self, facts: Iterable[Poly], level: int = 0) -> "Simplifier":
        facts = [fact for fact in facts if fact not in self.known]
        if not facts and level <= self.level:
            return self
        return Simplifier((*self.known, *facts), max(level, self.level))

    def below(self, variable: Free, limit: Piece) -> "Simplifier":
        facts = [limit.poly - variable - 1, *[guard - 1 for guard in limit.guards]]
        return self.assuming(facts, variable.level + 1)

    def when_positive(self, index: Index) -> Piece:
        """What the index equals, and what holds, wherever it is above 0."""
        form = self.form(index)
        others = [piece for piece in form if piece != _ZERO_PIECE]
        return others[0] if len(others) == 1 else Piece(as_poly(form))

    def form(self, index: Index) -> Form:
        return self.value(index)

    def value(self, index: Index, positions: tuple[Form, ...] = ()) -> Form:
        if index not in self._forms:
            try:
                self._forms[index] = (
                    _atom(index) if isinstance(index, Bound) else super().value(index)
                )
            except TooLarge:
                self._forms[index] = _atom(index)
        return self._forms[index]

    def number(self, number: int) -> Form:
        return (Piece(Poly.of(number)),)

    def variable(self, variable: Free) -> Form:
        return _atom(variable)

    def maximum_over(self, index: Range, positions: tuple[Form, ...]) -> Form:
        return self._over(index, self._maximum)

    def sum_over(self, index: Range, positions: tuple[Form, ...]) -> Form:
        return self._over(index, self._sum)

    def _over(self, index: Range, closed: Callable[[Free, Piece, Form], Form]) -> Form:
        k = Free(max(self.level, index.free.bit_length()))
        length = self.when_positive(index.limit)
        if self._nonnegative(NOTHING - length.poly):
            return (_ZERO_PIECE,)
        return closed(k, length, self.below(k, length).form(instantiate(index.body, k)))

    def apply(self, symbol: Operator, left: Form, right: Form) -> Form:
        match symbol:
            case Operator.MAX:
                return self._pruned(left + right)
            case Operator.QUOTIENT:
                share = Fraction(1, as_poly(right).constant or 1)
                whole = [piece._replace(poly=piece.poly * share) for piece in left]
                if all(piece.poly.is_whole() for piece in whole):
                    return tuple(whole)
                return _atom(operate(symbol, index_of(left), index_of(right)))
            case Operator.MINUS:
                taken = as_poly(right)
                differences = (
                    [] if left == right else [p._replace(poly=p.poly - taken) for p in left]
                )
                return self._pruned([*differences, _ZERO_PIECE])
            case Operator.PLUS:
                pairs = product(*_few_enough(left, right))
                return self._pruned(Piece(a.poly + b.poly, a.guards + b.guards) for a, b in pairs)
            case Operator.TIMES:
                return self._product(*_few_enough(left, right))
        assert_never(symbol)

    def _product(self, left: Form, right: Form) -> Form:
        if not any(
            all(self._nonnegative(p.poly) for p in form) or len(form) == 1 for form in (left, right)
        ):
            right = (Piece(as_poly(right)),)  # or two negative pieces would make a positive one
        return self._pruned(
            Piece(a.poly * b.poly, a.guards + b.guards) for a in left for b in right
        )

    def _maximum(self, k: Free, length: Piece, body: Form) -> Form:
        guards = (length.poly, *length.guards)
        filled = self.assuming(guard - 1 for guard in guards)
        last, pieces, unsolved = minus(render(length.poly), ONE), [_ZERO_PIECE], []
        for piece in body:
            if not any(poly.mentions(k) for poly in (piece.poly, *piece.guards)):
                pieces.append(Piece(piece.poly, piece.guards + guards))
                continue
            ends = self.below(k, Piece(length.poly - 1, length.guards))._peaks(piece, k)
            if not ends:
                unsolved.append(piece)
            for end in ends:
                form = filled.form(substitute(index_of([piece]), {k: last if end else ZERO}))
                pieces += [Piece(p.poly, p.guards + guards) for p in form]
        if unsolved:
            rest = over(Aggregate.MAX, index_of([length]), abstract(index_of(unsolved), k))
            pieces.append(Piece(Poly.of(rest)))
        return self._pruned(pieces)

    def _peaks(self, piece: Piece, k: Free) -> list[int]:
        """The ends of the range, 0 for the first and 1 for the last, where the piece is largest."""
        polys = (piece.poly, *piece.guards)
        for end, sign in ((1, 1), (0, -1)):
            if all(self._moves(poly * sign, k) for poly in polys):
                return [end]
        if piece.poly.is_polynomial_in(k) and not any(g.mentions(k) for g in piece.guards):
            convex = all(self._nonnegative(higher) for higher in piece.poly.powers(k)[2:])
            return [0, 1] if convex else []
        return []

    def _moves(self, poly: Poly, k: Free) -> bool:
        """Does it never go down as k goes up?"""
        if poly.is_polynomial_in(k):
            return self._nonnegative(poly.at(k, Poly.of(k) + 1) - poly)
        terms = poly.terms.items()
        return all(_monotone(atom, k, value > 0) for monomial, value in terms for atom in monomial)

    def _sum(self, k: Free, length: Piece, body: Form) -> Form:
        if len(body) == 2 and not (body[0].guards or body[1].guards):
            base, other = sorted((body[0].poly, body[1].poly), key=lambda poly: poly.mentions(k))
            summand = base + render(other - base)
        else:
            summand = as_poly(body)
        guards = (length.poly, *length.guards)
        total = self.assuming(guard - 1 for guard in guards)._closed_sum(summand, k, length.poly)
        if total is None:
            limit, term = index_of([length]), index_of(body)
            return (Piece(Poly.of(over(Aggregate.SUM, limit, abstract(term, k)))),)
        if not length.guards and self._nonnegative(length.poly) and summand.is_polynomial_in(k):
            return (Piece(total),)
        return self._pruned([Piece(total, guards), _ZERO_PIECE])

    def _closed_sum(self, summand: Poly, k: Free, length: Poly) -> Poly | None:
        """For polynomials in k, and multiples of `k - c` and `c - k`, which stop at 0."""
        if summand.is_polynomial_in(k):
            return summand.summed(k, length)
        atom = next(atom for atom in summand.atoms if atom is not k and atom.free & k.free)
        rest, *multiples = summand.powers(atom)
        inside = self.assuming((), k.level + 1).when_positive(atom)
        if len(multiples) > 1 or multiples[0].mentions(k) or inside.guards:
            return None
        offset, *slope = inside.poly.powers(k)
        if offset.mentions(k) or slope not in ([Poly.of(1)], [Poly.of(-1)]):
            return None
        low, high = (
            (offset, offset + length)
            if slope[0].constant == 1
            else (offset + 1 - length, offset + 1)
        )
        low, high = (Poly.of(k).summed(k, as_poly(self.form(render(end)))) for end in (low, high))
        others = self._closed_sum(rest, k, length)
        return None if others is None else others + multiples[0] * (high - low)

    def _pruned(self, pieces: Iterable[Piece]) -> Form:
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
            if self._nonnegative(guard - 1, [other - 1 for other in guards if other != guard]):
                guards.remove(guard)
        return Piece(piece.poly, tuple(guards))

    def _covers(self, larger: Piece, piece: Piece) -> bool:
        given = [guard - 1 for guard in piece.guards]
        counts = all(self._nonnegative(guard - 1, given) for guard in larger.guards)
        return counts and self._nonnegative(larger.poly - piece.poly, given)

    def _absorbs(self, other: Piece, piece: Piece, guard: Poly) -> bool:
        """Where the guard fails, is the piece below the other one anyway?"""
        if any(g not in piece.guards for g in other.guards):
            return False
        room, given = other.poly - piece.poly, [g - 1 for g in piece.guards]
        for atom in guard.atoms[:1]:
            if (most := (Poly.of(atom) - guard).constant) is not None and 0 <= most <= 4:
                return all(self._nonnegative(room.at(atom, n), given) for n in range(int(most) + 1))
        return self._nonnegative(room, [*given, NOTHING - guard])

    def _nonnegative(self, poly: Poly, given: Sequence[Poly] = ()) -> bool:
        if all(value > 0 for value in poly.terms.values()):
            return True
        if not given and poly in self._signs:
            return self._signs[poly]
        known = [*given, *self.known]
        known += [fact for p in (poly, *known) for atom in p.atoms for fact in _about(atom)]
        try:
            shown = never_negative(poly, list(dict.fromkeys(known)))
        except TooLarge:
            shown = False
        if not given:
            self._signs[poly] = shown
        return shown


@lru_cache(maxsize=1 << 12)
def _about(atom: Index) -> list[Poly]:
    """Polynomials in the atom that are never negative."""
    if not isinstance(atom, Op):
        return []
    plain, this = Simplifier((), 0), Poly.of(atom)
    match atom.symbol:
        case Operator.PLUS | Operator.TIMES:
            return []
        case Operator.QUOTIENT:
            left, divisor = as_poly(plain.form(atom.left)), as_poly(plain.form(atom.right))
            return [left - this * divisor, this * divisor + divisor - 1 - left]
        case Operator.MAX | Operator.MINUS:
            below = [this - piece.poly for piece in plain.form(atom) if not piece.guards]
            is_difference = atom.symbol is Operator.MINUS
            return [*below, as_poly(plain.form(atom.left)) - this] if is_difference else below
    assert_never(atom.symbol)


def rises_with_right(symbol: Operator) -> bool:
    """Every operator rises with its left operand. Does this one with its right, or does it fall?"""
    match symbol:
        case Operator.PLUS | Operator.TIMES | Operator.MAX:
            return True
        case Operator.MINUS | Operator.QUOTIENT:
            return False
    assert_never(symbol)


def _monotone(index: Index, k: Free, rising: bool) -> bool:
    if not index.free & k.free:
        return True
    match index:
        case Op(symbol, left, right):
            return _monotone(left, k, rising) and _monotone(
                right, k, rising == rises_with_right(symbol)
            )
        case Range(_, limit, body):
            return _monotone(limit, k, rising) and _monotone(body, k, rising)
        case Free() | Num() | Bound():
            return rising
    assert_never(index)
