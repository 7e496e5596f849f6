"""Closed forms of maxima and sums, on top of those of the operators.

Nothing here is trusted by replay; what is used of it reaches the kernel as an obligation.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import permutations
from math import prod

from pqr_kernel.indices import (
    MAX,
    ONE,
    PLUS,
    ZERO,
    Aggregate,
    Comparison,
    Free,
    If,
    Index,
    Num,
    Operator,
    Range,
    combine,
    conditional,
    minus,
    operate,
    over,
    plus,
    times,
)
from pqr_kernel.nodes import abstract, instantiate, substitute
from pqr_kernel.scopes import Scope

from .cases import Decision, decisions, is_monotone, is_op, parts_of, replaced, subterms
from .forms import ZERO_PIECE, Exhausted, Form, Piece, Splits, as_poly, index_of
from .operations import Operations, choices_in
from .polynomials import NOTHING, Poly, power_of
from .rendering import render

_MOST_SPLITS, _MOST_EFFORT = 3, 6000
_LARGEST_SPLIT = 150  # parts of the body of a range that is cut
_LARGEST_CLOSED = 100  # a longer closed form says less than its range
_LONGEST_PERIOD = 6
LONGEST_UNROLLED = 8


@lru_cache(maxsize=1 << 10)
def simplifier(scope: Scope) -> "Simplifier":
    if scope.outer is None:
        return Simplifier((), 0)
    outer = simplifier(scope.outer)
    if scope.condition is not None:
        return outer.given(scope.condition)
    if scope.limit is None:
        return Simplifier(outer.known, len(scope.limits))
    return outer.below(scope.variable, outer.when_positive(scope.limit))


def open_ranges(index: Index) -> list[Range]:
    """Those that no closed form was found for."""
    return [term for term in subterms(index) if isinstance(term, Range) and term.body.loose & 1]


def _has_guards(atom: Index) -> bool:
    """Is it a choice, with a range in it?"""
    is_choice = isinstance(atom, If) or is_op(atom, Operator.MIN)
    return is_choice and any(isinstance(term, Range) for term in subterms(atom))


class Simplifier(Operations):
    def loose(self, index: Index) -> Index:
        """An upper bound that does not tell empty ranges apart."""
        pieces = []
        for poly, _ in self.form(index):
            rising = [
                choice
                for choice in poly.atoms
                if _has_guards(choice) and all(n > 0 for m, n in poly.terms.items() if choice in m)
            ]
            for choice in rising:
                poly = poly.at(choice, as_poly(self.form(self._looser(choice))))
            pieces.append(Piece(poly))
        return self.by_cases(index_of(self.pruned(pieces)))

    def _looser(self, choice: Index) -> Index:
        if isinstance(choice, If):
            then = self.given(choice.condition).loose(choice.then)
            return conditional(
                choice.condition, then, self.given(choice.condition, False).loose(choice.otherwise)
            )
        return operate(Operator.MIN, *map(self.loose, parts_of(choice)))

    def maximum_over(self, index: Range, positions: tuple[Form, ...]) -> Form:
        return self._over(index, self._maximum)

    def sum_over(self, index: Range, positions: tuple[Form, ...]) -> Form:
        return self._over(index, self._sum)

    def _over(self, index: Range, closed: Callable[[Free, Piece, Form], Form]) -> Form:
        k = Free(max(self.level, index.free.bit_length()))
        length = self.when_positive(index.limit)
        if self.nonnegative(NOTHING - length.poly):
            return (ZERO_PIECE,)
        body = (inside := self.below(k, length)).form(instantiate(index.body, k))
        found, term = closed(k, length, body), index_of(body)
        may_cut = self.splits.depth < _MOST_SPLITS and term.size <= _LARGEST_SPLIT
        splits = Splits(self.splits.depth + 1, self.splits.effort or iter(range(_MOST_EFFORT)))
        for other in inside._rearranged(index, k, term) if may_cut else ():
            if len(open_ranges(index_of(found))) <= len(open_ranges(term)):
                break
            with suppress(*[] if self.splits.effort else [Exhausted]):
                form = Simplifier(self.known, self.level, splits).form(other)
                closed_form = index_of(form)
                found = (
                    form
                    if not open_ranges(closed_form) and closed_form.size <= _LARGEST_CLOSED
                    else found
                )
        return found

    def _rearranged(self, whole: Range, k: Free, body: Index) -> Iterator[Index]:
        """The same range: term by term, by cases, cut at a choice, by residues, or backwards."""
        limit, combined = whole.limit, PLUS if whole.symbol is Aggregate.SUM else MAX

        def part(length: Index, term: Index, position: Index = k) -> Index:
            return over(whole.symbol, length, abstract(substitute(term, {k: position}), k))

        if isinstance(limit, Num) and limit.value <= LONGEST_UNROLLED:
            yield combine(combined, [substitute(body, {k: Num(n)}) for n in range(limit.value)])
        if whole.symbol is Aggregate.SUM:
            yield from self._filling(k, limit, body)
        moving = [term for term in subterms(body) if term.free & k.free and not term.loose]
        for term in moving:
            if isinstance(term, If) and not term.condition.free & k.free:
                branches = [replaced(body, {term: value}) for value in (term.then, term.otherwise)]
                yield conditional(term.condition, *[part(limit, each) for each in branches])
                break
        for term in moving:
            if cuts := [cut for way in decisions(term) if (cut := self._cut(way, k))]:
                at, *values = min(cuts, key=lambda cut: cut[0].size)
                early, late = [replaced(body, {term: value}) for value in values]
                both = operate(combined, part(at, early), part(minus(limit, at), late, plus(at, k)))
                in_two = conditional(
                    operate(Comparison.AT_MOST, limit, at), part(limit, early), both
                )
                if is_op(at, Operator.MINUS):  # it is a polynomial only where it is above 0
                    yield conditional(
                        operate(Comparison.BELOW, *parts_of(at)[::-1]), in_two, part(limit, late)
                    )
                yield in_two
                break
        for divisor in [term.fields[2] for term in moving if is_op(term, Operator.REMAINDER)][:1]:
            if isinstance(divisor, Num) and 0 < (period := divisor.value) <= _LONGEST_PERIOD:
                lengths = [plus(limit, Num(period - 1 - r)) for r in range(period)]
                parts = [
                    part(
                        operate(Operator.QUOTIENT, length, divisor),
                        body,
                        plus(times(divisor, k), Num(r)),
                    )
                    for r, length in enumerate(lengths)
                ]
                yield combine(combined, parts)
        if any(power_of(term) and is_monotone(term, k, -1) for term in moving):
            yield part(limit, body, minus(minus(limit, ONE), k))

    def _filling(self, k: Free, limit: Index, body: Index) -> Iterator[Index]:
        """Steps of `min(portion, room - used)`, where `used` adds up the portions, fill the room."""
        for portion, left in permutations(parts_of(body)) if is_op(body, Operator.MIN) else ():
            poly = self.when_positive(left).poly
            used = Poly({m: -n for m, n in poly.terms.items() if any(a.free & k.free for a in m)})
            added = minus(substitute(render(used), {k: plus(k, ONE)}), render(used))
            if used.terms and self.form(added) == self.form(portion):
                first, last = [substitute(render(used), {k: end}) for end in (ZERO, limit)]
                yield minus(operate(Operator.MIN, render(poly + used), last), first)

    def _cut(self, way: Decision, k: Free) -> tuple[Index, Index, Index] | None:
        """The k from which the choice goes the other way, and its values before and from there."""
        room = as_poly(self.form(way.larger)) - as_poly(self.form(way.smaller)) - way.gap
        rest, *slopes = room.powers(k)
        slope = slopes[0].constant if len(slopes) == 1 else None
        if not slope or rest.mentions(k) or room.denominator > 1:
            return None
        step = Num(abs(int(slope)))
        reach = render(rest - slope if slope < 0 else rest * -1 + slope - 1)
        at = reach if step is ONE else operate(Operator.QUOTIENT, reach, step)
        return (at, way.then, way.otherwise) if slope < 0 else (at, way.otherwise, way.then)

    def _maximum(self, k: Free, length: Piece, body: Form) -> Form:
        guards = (length.poly, *length.guards)
        filled = self.assuming(guard - 1 for guard in guards)
        last, pieces, unsolved = minus(render(length.poly), ONE), [ZERO_PIECE], []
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
        return self.pruned(pieces)

    def _peaks(self, piece: Piece, k: Free) -> list[int]:
        """The ends of the range, 0 for the first and 1 for the last, where the piece is largest."""
        polys = (piece.poly, *piece.guards)
        for end, sign in ((1, 1), (0, -1)):
            if all(self._moves(poly * sign, k) for poly in polys):
                return [end]
        term = index_of([Piece(piece.poly)])
        moves = any(choice.free & k.free for choice in choices_in(term))
        if moves and not any(guard.mentions(k) for guard in piece.guards):
            return [1] if self.at_most(term, substitute(term, {k: plus(k, ONE)})) else []
        if piece.poly.is_polynomial_in(k) and not any(g.mentions(k) for g in piece.guards):
            convex = all(self.nonnegative(higher) for higher in piece.poly.powers(k)[2:])
            return [0, 1] if convex else []
        return []

    def _moves(self, poly: Poly, k: Free) -> bool:
        """Does it never go down as k goes up?"""
        if poly.is_polynomial_in(k):
            return self.nonnegative(poly.at(k, Poly.of(k) + 1) - poly)
        if all(
            power_of(a) and a.fields[2] is k for a in poly.atoms if a is not k and a.free & k.free
        ):
            following = poly.at(k, Poly.of(k) + 1)
            for each in poly.atoms:
                if (found := power_of(each)) and found[1] is k:
                    following = following.at(each, Poly.of(each) * found[0])
            if self.nonnegative(following - poly):
                return True
        terms = poly.terms.items()
        return all(
            is_monotone(atom, k, 1 if value > 0 else -1)
            for monomial, value in terms
            for atom in monomial
        )

    def _sum(self, k: Free, length: Piece, body: Form) -> Form:
        if len(body) == 2 and not (body[0].guards or body[1].guards):
            base, other = sorted((body[0].poly, body[1].poly), key=lambda poly: poly.mentions(k))
            summand = base + render(other - base)
        else:
            summand = as_poly(body)
        is_plain = not length.guards and self.nonnegative(length.poly)
        if is_plain and (total := self._smooth_sum(summand, k, length.poly)) is not None:
            return (Piece(total),)
        guards = (length.poly, *length.guards)
        total = self.assuming(guard - 1 for guard in guards)._closed_sum(summand, k, length.poly)
        if total is None:
            limit, term = index_of([length]), index_of(body)
            return (Piece(Poly.of(over(Aggregate.SUM, limit, abstract(term, k)))),)
        return self.pruned([Piece(total, guards), ZERO_PIECE])

    def _smooth_sum(self, summand: Poly, k: Free, length: Poly) -> Poly | None:
        """For polynomials in k, each perhaps times a power `c^k`."""
        by_ratio: dict[int, Poly] = {}
        for monomial, multiple in summand.terms.items():
            powers = {each: p[0] for each in monomial if (p := power_of(each)) and p[1] is k}
            ratio = prod(powers.get(each, 1) for each in monomial)
            rest = Poly({tuple([each for each in monomial if each not in powers]): multiple})
            by_ratio[ratio] = by_ratio.get(ratio, NOTHING) + rest
        total = NOTHING
        for ratio, poly in by_ratio.items():
            if not poly.is_polynomial_in(k):
                return None
            if ratio == 1:
                total += poly.summed(k, length)
            else:
                partial = poly.geometric_sum(k, ratio)
                total += partial.at(k, length) * self.raised(ratio, length) - partial.at(k, 0)
        return total

    def _closed_sum(self, summand: Poly, k: Free, length: Poly) -> Poly | None:
        """Also for multiples of `k - c` and `c - k`, which stop at 0."""
        if (total := self._smooth_sum(summand, k, length)) is not None:
            return total
        atom = next(
            a
            for a in summand.atoms
            if a is not k and a.free & k.free and not (power_of(a) and a.fields[2] is k)
        )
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
