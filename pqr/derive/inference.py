"""Work out the ghosts and implicit indices of a call, from the types of its value arguments."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pqr_kernel.indices import (
    MAX,
    ZERO,
    Aggregate,
    Free,
    Index,
    Num,
    Operator,
    combine,
    minus,
    operate,
    over,
    plus,
)
from pqr_kernel.nodes import abstract, instantiate, substitute
from pqr_kernel.scopes import Scope
from pqr_kernel.types import Arrow, Bang, Circ, Forall, List, Tensor, Type, Wire

from ..algebra.rendering import render
from ..algebra.simplify import simplifier
from ..language.annotations import has_holes
from ..language.joins import Side
from ..language.shapes import parts_of
from .types import needs_coercion

Ranges = tuple[tuple[Free, Index | None], ...]  # the binders gone under: a list's, or a forall's


AT_LEAST, EXACTLY, AT_MOST = Side


class _Constraint(NamedTuple):
    wanted: Index  # has the unknowns
    relation: Side
    given: Index
    ranges: Ranges


def arguments_of(callee: Type, like: Type) -> Iterable[tuple[Type, Type]]:
    """The domains of a curried callee, each beside that of a type that it is to be used at."""
    while type(callee) is type(like) and isinstance(callee, Arrow | Circ):
        (domain, callee), (other, like) = parts_of(callee), parts_of(like)
        yield domain, other


class Inference:
    """Finds the least values for which each given type is a subtype of the wanted one."""

    def __init__(self, scope: Scope, unknowns: Sequence[Free], level: int) -> None:
        self.scope, self.unknowns, self.level = scope, unknowns, level
        self.mask = sum(unknown.free for unknown in unknowns)
        self.arithmetic = simplifier(scope)
        self.constraints: list[_Constraint] = []
        self.coerced: list[tuple[Type, Type]] = []
        self.values: dict[Free, Index] = {}
        self.exact: set[Free] = set()

    def argument(self, wanted: Type, given: Type) -> None:
        if wanted.free & self.mask and needs_coercion(given, wanted):
            self.coerced.append((wanted, given))
        else:
            self._relate(wanted, given, AT_LEAST, ())

    def solve(self) -> dict[Free, Index]:
        """The unknowns that something constrains."""
        self._equations()
        for wanted, given in self.coerced:
            self._through_coercion(substitute(wanted, self.values), given)
        self._equations()
        while self._inequality(every=True) or self._inequality(every=False):
            pass
        return self.values

    def _fresh(self) -> Free:
        self.level += 1
        return Free(self.level - 1)

    def _relate(self, wanted: Type, given: Type, sign: Side, ranges: Ranges) -> None:
        def bound(a: Index, b: Index, relation: Side, ranges: Ranges = ranges) -> None:
            if a.free & self.mask and not has_holes(b):
                self.constraints.append(_Constraint(a, relation, b, ranges))

        match wanted, given:
            case _ if not wanted.free & self.mask:
                pass
            case Wire(), Wire():
                bound(wanted.depth, given.depth, sign)
            case Tensor(), Tensor():
                for a, b in dict.fromkeys(zip(wanted.parts, given.parts, strict=False)):
                    self._relate(a, b, sign, ranges)
            case List(), List():
                bound(wanted.length, given.length, EXACTLY)
                if given.length is not ZERO and wanted.element.free & self.mask:
                    k = self._fresh()
                    a, b = instantiate(wanted.element, k), instantiate(given.element, k)
                    self._relate(a, b, sign, (*ranges, (k, given.length)))
            case Bang(), Bang():
                bound(wanted.effect, given.effect, sign)
                self._relate(wanted.body, given.body, sign, ranges)
            case Arrow(), Arrow():
                bound(wanted.effect, given.effect, sign)
                bound(wanted.captured, given.captured, EXACTLY)
                self._relate(wanted.domain, given.domain, -sign, ranges)
                self._relate(wanted.codomain, given.codomain, sign, ranges)
            case Circ(), Circ():
                bound(wanted.effect, given.effect, sign)
                self._relate(wanted.inputs, given.inputs, -sign, ranges)
                self._relate(wanted.outputs, given.outputs, sign, ranges)
            case Forall(), Forall():
                bound(wanted.captured, given.captured, EXACTLY)
                i = self._fresh()
                inner = (*ranges, (i, wanted.limit))
                bound(instantiate(wanted.effect, i), instantiate(given.effect, i), sign, inner)
                self._relate(instantiate(wanted.body, i), instantiate(given.body, i), sign, inner)

    def _through_coercion(self, wanted: Type, given: Type) -> None:
        """Instantiate the given function as the coercion will, and relate what is left."""
        ranges: Ranges = ()
        forwarded, own = [], []
        while isinstance(wanted, Bang | Forall):
            if isinstance(wanted, Forall):
                ranges += ((self._fresh(), wanted.limit),)
                forwarded += [] if wanted.implicit else [ranges[-1][0]]
                wanted = instantiate(wanted.body, ranges[-1][0])
            else:
                wanted = wanted.body
        while isinstance(given, Bang | Forall):
            if isinstance(given, Bang):
                given = given.body
            elif forwarded and not given.implicit:
                given = instantiate(given.body, forwarded.pop(0))
            else:
                own.append(self._fresh())
                given = instantiate(given.body, own[-1])
        inner = Inference(self.scope, own, self.level)
        for domain, argument in arguments_of(given, wanted):
            inner.argument(domain, argument)
        values = dict.fromkeys(own, ZERO) | inner.solve()
        self._relate(wanted, substitute(given, values), AT_LEAST, ranges)

    def _equations(self) -> None:
        progress = True
        while progress:
            progress = False
            for constraint in self.constraints:
                for unknown in self._open() if constraint.relation == EXACTLY else ():
                    if (value := self._isolated(constraint, unknown)) is not None:
                        self.values[unknown], progress = value, True
                        self.exact.add(unknown)

    def _inequality(self, every: bool) -> bool:
        """Settle one unknown: with `every`, only one whose lower bounds can all be worked out."""
        for relation in (AT_LEAST,) if every else (AT_LEAST, AT_MOST):
            for unknown in self._open():
                own = [
                    c
                    for c in self.constraints
                    if c.relation == relation and c.wanted.free & unknown.free
                ]
                bounds = [self._isolated(constraint, unknown) for constraint in own]
                known = list(dict.fromkeys(bound for bound in bounds if bound is not None))
                if known and not (every and None in bounds):
                    several = len(known) > 1 and relation == AT_LEAST
                    self.values[unknown] = (
                        self.arithmetic.exact(combine(MAX, known)) if several else known[0]
                    )
                    return True
        return False

    def _open(self) -> list[Free]:
        return [unknown for unknown in self.unknowns if unknown not in self.values]

    def _isolated(self, constraint: _Constraint, unknown: Free) -> Index | None:
        """From `a*unknown + rest` against `given`: `(given - rest)/a`, for every position."""
        wanted, relation, value, ranges = constraint
        if not wanted.free & unknown.free:
            return None
        value = substitute(value, self.values) if value.free & self.mask else value
        if wanted is not unknown:
            piece = self.arithmetic.when_positive(substitute(wanted, self.values))
            rest, *slope = piece.poly.powers(unknown)
            factor = slope[0].constant if len(slope) == 1 else None
            if not factor or factor < 0 or factor.denominator != 1 or rest.mentions(unknown):
                return None
            taken, added = render(rest), render(rest * -1)
            value = minus(plus(value, added), taken)
            if factor > 1:
                rounded = plus(value, Num(int(factor) - 1)) if relation == AT_LEAST else value
                value = operate(Operator.QUOTIENT, rounded, Num(int(factor)))
            value = self.arithmetic.exact(value)
        for variable, limit in reversed(ranges):
            if value.free & variable.free:
                if limit is None or relation != AT_LEAST:
                    value = self.arithmetic.exact(substitute(value, {variable: ZERO}))
                else:
                    limit = substitute(limit, self.values)
                    value = self.arithmetic.loose(
                        over(Aggregate.MAX, limit, abstract(value, variable))
                    )
        return None if value.free & self.mask else value
