"""What a script may assert beyond its goal. Each is a condition that is true of the real values.

So `unsat` is a proof whichever facts were chosen.
"""

from dataclasses import dataclass
from enum import StrEnum, auto
from functools import cached_property, partial
from typing import assert_never

from .errors import RuleError, require
from .indices import (
    ONE,
    TWO,
    ZERO,
    Aggregate,
    Comparison,
    Index,
    Num,
    Op,
    Operator,
    Range,
    conditional,
    maximum,
    negation,
    operate,
    plus,
    power,
    times,
)
from .nodes import instantiate
from .scopes import About, Goal, Relation, Scope

both, below = partial(operate, Operator.MIN), partial(operate, Comparison.BELOW)
same, within = partial(operate, Comparison.EQUAL), partial(operate, Comparison.AT_MOST)


def implies(given: Index, then: Index) -> Index:
    return maximum(negation(given), then)


def definition(term: Op) -> Index:
    """What a script always asserts of I / J, c^I and log2(I), each of which is a fresh natural."""
    left, right = term.left, term.right
    if term.symbol is Operator.QUOTIENT:
        multiple = times(right, term)
        rounded = both(within(multiple, left), below(left, plus(multiple, right)))
        return conditional(same(right, ZERO), same(term, ZERO), rounded)
    if term.symbol is Operator.POWER:
        return both(below(right, term), implies(same(right, ZERO), same(term, ONE)))
    is_least = maximum(same(term, ZERO), below(power(TWO, term), times(TWO, right)))
    return both(within(right, power(TWO, term)), is_least)


class LawKind(StrEnum):
    LINEAR = auto()
    PRODUCT = auto()
    EXPONENTS = auto()
    BASES = auto()
    GROWTH = auto()


@dataclass(frozen=True)
class Law:
    """A law of arithmetic, at any indices. The bases c and c' are literals from 2.

    linear                  nothing: it has the script multiply out, and name each monomial
    product    a b c d      a ≤ b and c ≤ d imply a*d + b*c ≤ a*c + b*d
    exponents  c I J K      I + J ≤ K implies c^I * c^J ≤ c^K, and likewise ≥
    bases      c c' I       c^I * c'^I = (c*c')^I
    growth     c c' I J     c ≤ c' and I ≤ J imply c^I ≤ c'^J
    """

    kind: LawKind
    indices: tuple[Index, ...] = ()

    def statement(self) -> Index:
        match self.kind:
            case LawKind.LINEAR:
                return ONE
            case LawKind.PRODUCT:
                a, b, c, d = self.indices
                mixed, matched = plus(times(a, d), times(b, c)), plus(times(a, c), times(b, d))
                return implies(both(within(a, b), within(c, d)), within(mixed, matched))
            case LawKind.EXPONENTS:
                c, i, j, k = self._with_bases(1)
                product, whole = times(power(c, i), power(c, j)), power(c, k)
                at_most = implies(within(plus(i, j), k), within(product, whole))
                return both(at_most, implies(within(k, plus(i, j)), within(whole, product)))
            case LawKind.BASES:
                c, other, i = self._with_bases(2)
                return same(times(power(c, i), power(other, i)), power(times(c, other), i))
            case LawKind.GROWTH:
                c, other, i, j = self._with_bases(2)
                given = both(within(c, other), within(i, j))
                return implies(given, within(power(c, i), power(other, j)))
        assert_never(self.kind)

    def _with_bases(self, count: int) -> tuple[Index, ...]:
        proper = all(isinstance(c, Num) and c.value >= 2 for c in self.indices[:count])
        require(proper, "a base is a literal from 2")
        return self.indices


class FactKind(StrEnum):
    ATTAINED = auto()
    BOUNDS = auto()
    UPPER = auto()
    LOWER = auto()
    TERMWISE = auto()


@dataclass(frozen=True, eq=False)
class Fact:
    """A fact about `term`, which is `max[k<I] J` or `sum[k<I] J`; `index` is H, F or the other sum.

    attained   max    term = 0, or w < I and term = J{w/k}; w is the next variable in scope
    bounds     max    H < I implies J{H/k} ≤ term
    upper      sum    term ≤ F{I/k},           given k < I ⊨ F + J ≤ F{k+1/k}
    lower      sum    F{I/k} ≤ term + F{0/k},  given k < I ⊨ F{k+1/k} ≤ F + J
    termwise   sum    I ≤ I' implies term ≤ sum[k<I'] J',  given k < I ⊨ J ≤ J'

    What is given is an obligation of its own, with its own `facts`.
    """

    kind: FactKind
    term: Index
    index: Index = ZERO
    facts: "Facts" = ()

    @cached_property
    def height(self) -> int:
        return 1 + max((each.height for each in self.facts if isinstance(each, Fact)), default=0)

    def statement(self, scope: Scope) -> tuple[Index, Goal | None]:
        """What it asserts, and what it is given: that assumes Θ and k < I, and no other fact."""
        require(type(self.kind) is FactKind, f"the kernel offers no fact {self.kind!a}")
        of_a_maximum = self.kind in (FactKind.ATTAINED, FactKind.BOUNDS)
        term = _range(scope, self.term, Aggregate.MAX if of_a_maximum else Aggregate.SUM)
        needless = of_a_maximum and self.facts
        require(not needless, "only a fact with a condition has facts of its own")
        inner, index, limit = scope.extend("k", term.limit), self.index, term.limit
        k, each = inner.variable, instantiate(term.body, inner.variable)
        match self.kind:
            case FactKind.ATTAINED:  # w stands where k does
                require(index is ZERO, "attained takes no index")
                return maximum(same(term, ZERO), both(below(k, limit), same(term, each))), None
            case FactKind.BOUNDS:
                one = instantiate(term.body, scope.well_formed(index))
                return implies(below(index, limit), within(one, term)), None
            case FactKind.UPPER | FactKind.LOWER:
                scope.well_formed(Range(Aggregate.SUM, ONE, index))  # F is under k alone
                added = plus(instantiate(index, k), each)
                following = instantiate(index, plus(k, ONE))
                if self.kind is FactKind.UPPER:
                    step = Goal(inner, added, Relation.AT_MOST, following, About.INDUCTION)
                    return within(term, instantiate(index, limit)), step
                step = Goal(inner, following, Relation.AT_MOST, added, About.INDUCTION)
                return within(instantiate(index, limit), plus(term, instantiate(index, ZERO))), step
            case FactKind.TERMWISE:
                other = _range(scope, index, Aggregate.SUM)
                larger = instantiate(other.body, k)
                given = Goal(inner, each, Relation.AT_MOST, larger, About.SUMMAND)
                return implies(within(limit, other.limit), within(term, other)), given
        assert_never(self.kind)


Facts = tuple[Fact | Law, ...]
LINEAR = Law(LawKind.LINEAR)


def _range(scope: Scope, term: Index, symbol: Aggregate) -> Range:
    if not (isinstance(term, Range) and term.symbol is symbol):
        raise RuleError(f"the fact is about a bounded {symbol}")
    return scope.well_formed(term)
