"""Index judgments that are true or false by construction, as the kernel's scripts."""

from collections.abc import Callable
from random import Random

from pqr_kernel.facts import LINEAR, Fact, FactKind, Facts, Law, LawKind
from pqr_kernel.indices import (
    MAX,
    MINUS,
    ONE,
    PLUS,
    TIMES,
    ZERO,
    Aggregate,
    Comparison,
    Free,
    If,
    Index,
    Num,
    Op,
    Operator,
    Range,
    conditional,
    maximum,
    minus,
    negation,
    operate,
    plus,
    power,
    times,
)
from pqr_kernel.metrics import BUILT_IN
from pqr_kernel.nodes import abstract
from pqr_kernel.scopes import About, Goal, Relation, empty_scope

from ..algebra.values import value_of

Judgment = tuple[Goal, Facts]
Sides = tuple[Index, Index]

_TWO = Num(2)
_OPERATORS = (PLUS, PLUS, MINUS, MINUS, MAX, Operator.MIN, TIMES)
_DIVISIONS = (Operator.QUOTIENT, Operator.REMAINDER)
_EDGES = (2**15, 2**31, 2**32, 2**53, 2**63, 2**64, 10**30)  # where machine numbers end


def _half(index: Index) -> Index:
    return operate(Operator.QUOTIENT, index, _TWO)


class JudgmentGenerator:
    """Makes one judgment. Each law below holds of all naturals, so rewriting keeps the truth."""

    def __init__(self, random: Random) -> None:
        self.random = random
        self.products = int(random.random() < 0.2)  # how many non-linear ones may still be made
        self.hard = random.random() < 0.1  # deeper, with quotients among the products
        self.quotients = self.hard or not self.products
        self.large = random.random() < 0.3
        self.scope = empty_scope(BUILT_IN["width"])
        for name in "abc"[: random.randint(1, 3)]:
            self.scope = self.scope.extend(name)
        self.variables = [Free(level) for level in range(len(self.scope.limits))]

    def number(self) -> int:
        if self.large and self.random.random() < 0.4:
            return self.random.choice(_EDGES) + self.random.randint(-1, 1)
        return self.random.randint(0, 9)

    def index(self, depth: int) -> Index:
        choose = self.random.choice
        if not depth:
            leaves: list[Index] = [*self.variables, *self.variables, Num(self.number())]
            return choose(leaves)
        if self.products and self.random.random() < 0.5:
            self.products -= 1
            by = choose([TIMES, TIMES, *_DIVISIONS] if self.hard else [TIMES])
            return operate(by, plus(choose(self.variables), self.index(0)), choose(self.variables))
        if self.random.random() < 0.1:
            condition = operate(choose([*Comparison]), self.index(0), self.index(depth - 1))
            return conditional(condition, self.index(depth - 1), self.index(0))
        symbol = choose([*_OPERATORS, choose(_DIVISIONS)] if self.quotients else _OPERATORS)
        if symbol in (TIMES, *_DIVISIONS):
            factor = self.number() if symbol is TIMES else self.random.randint(0, 5)
            return operate(symbol, self.index(depth - 1), Num(factor + 2))
        return operate(symbol, self.index(depth - 1), self.index(self.random.randrange(depth)))

    def equal(self, index: Index) -> Index:
        """Another way to write the index."""
        if isinstance(index, Op):
            index = operate(index.symbol, self.equal(index.left), self.equal(index.right))
        ways = [index]
        match index:
            case Op(Operator.PLUS, Op(Operator.MAX, a, b), c):
                ways += [maximum(plus(a, c), plus(b, c))]
            case Op(Operator.PLUS, a, b):
                ways += [plus(b, a), plus(maximum(a, b), minus(a, minus(a, b)))]
            case Op(Operator.MAX, a, b):
                ways += [maximum(b, a), plus(a, minus(b, a))]
            case Op(Operator.MIN, a, b):
                ways += [minus(a, minus(a, b)), conditional(operate(Comparison.BELOW, a, b), a, b)]
            case Op(Operator.REMAINDER, a, b):
                ways += [minus(a, times(operate(Operator.QUOTIENT, a, b), b))]
            case If(condition, a, b):
                ways += [conditional(negation(condition), self.equal(b), self.equal(a))]
            case Op(Operator.MINUS, Op(Operator.MINUS, a, b), c):
                ways += [minus(a, plus(b, c)), minus(minus(a, c), b)]
            case Op(Operator.MINUS, a, b):
                ways += [minus(maximum(a, b), b), minus(plus(a, ONE), plus(b, ONE))]
            case Op(
                Operator.TIMES, Op(Operator.PLUS | Operator.MINUS | Operator.MAX as symbol, a, b), c
            ):
                ways += [operate(symbol, times(a, c), times(c, b))] * 2
            case Op(Operator.QUOTIENT, a, Num(c)):
                ways += [minus(operate(Operator.QUOTIENT, plus(a, Num(c)), Num(c)), ONE)]
            case Free() if self.hard and self.random.random() < 0.2:
                other = self.index(0)
                ways += [
                    minus(plus(index, other), other),
                    plus(_half(index), _half(plus(index, ONE))),
                ]
        return self.random.choice(ways)

    def above(self, index: Index) -> Index:
        """An index that is never smaller."""
        ways = [plus(index, self.index(0)), maximum(self.index(1), index)]
        match index:
            case Op(Operator.MINUS | Operator.QUOTIENT as symbol, a, b):
                ways += [a, *[operate(symbol, self.above(a), b)] * 2]
            case Op(Operator.TIMES, Op(Operator.QUOTIENT, a, c), b) if b is c:
                ways += [a]
            case Op(Operator.TIMES, a, b) if not isinstance(a, Num) and not isinstance(b, Num):
                ways += [_half(plus(times(a, a), times(b, b))), times(a, plus(b, ONE))]
            case Op(Operator.PLUS | Operator.MAX as symbol, a, b):
                ways += [
                    plus(a, b),
                    operate(symbol, self.above(a), b),
                    operate(symbol, a, self.above(b)),
                ]
        return self.random.choice(ways)

    def identity(self) -> Sides:
        index = self.index(self.random.randint(2, 3))
        return index, self.equal(self.equal(index) if self.hard else index)

    def inequality(self) -> Sides:
        left, right = self.identity()
        return left, self.above(right)

    def induction_step(self) -> Sides:
        """Of the sum of the first k numbers or squares, with the division multiplied out or not."""
        k = plus(self.random.choice(self.variables), Num(self.random.randint(0, 3)))
        after = plus(k, ONE)
        if self.random.random() < 0.5:
            return plus(_half(times(k, after)), after), _half(times(after, plus(k, _TWO)))

        def sixfold(n: Index) -> Index:
            return times(times(n, plus(n, ONE)), plus(times(_TWO, n), ONE))

        return plus(sixfold(k), times(Num(6), times(after, after))), sixfold(after)

    def by_laws(self) -> tuple[Sides, Facts]:
        """A power, a logarithm or a monomial is a fresh natural, so these need their laws."""
        a, b = [
            plus(self.random.choice(self.variables), Num(self.random.randint(0, 2))) for _ in "ab"
        ]
        base, whole = Num(self.random.randint(2, 5)), plus(a, b)
        added = Law(LawKind.EXPONENTS, (base, a, b, whole))
        grows = Law(LawKind.GROWTH, (_TWO, base, a, whole))
        smaller = Law(LawKind.PRODUCT, (minus(a, b), a, ZERO, b))
        return self.random.choice(
            [
                ((times(power(base, a), power(base, b)), power(base, whole)), (LINEAR, added)),
                ((power(_TWO, a), power(base, whole)), (grows,)),
                ((whole, power(_TWO, operate(Operator.LOG, _TWO, whole))), ()),
                ((times(minus(a, b), b), power(whole, _TWO)), (LINEAR, smaller)),
            ]
        )

    def _sides(self) -> tuple[Sides, Facts]:
        if not self.large and self.random.random() < 0.1:
            return self.by_laws()
        makers: list[Callable[[], Sides]] = [self.identity, self.inequality] * 20
        left, right = self.random.choice([*makers, self.induction_step])()
        if self.random.random() < 0.8:
            return (left, right), ()
        # max[k<I] (k + J) is at most I + J, and at least its first term where it has one.
        k, limit = Free(len(self.variables)), plus(self.index(0), Num(self.random.randint(0, 1)))
        if self.random.random() < 0.5:
            term = Range(Aggregate.MAX, limit, abstract(plus(k, left), k))
            return (term, plus(limit, right)), (Fact(FactKind.ATTAINED, term),)
        term = Range(Aggregate.MAX, plus(limit, ONE), abstract(plus(k, right), k))
        return (left, term), (Fact(FactKind.BOUNDS, term, ZERO),)

    def true(self) -> Judgment:
        (left, right), facts = self._sides()
        return Goal(self.scope, left, Relation.AT_MOST, right, About.EFFECT), facts

    def false(self) -> Judgment:
        """It fails by exactly one at a chosen point, and perhaps nowhere else."""
        point = [self.number() for _ in self.variables]
        if self.random.random() < 0.3:
            left, right = self.identity()
            x: Index = self.variables[0]
            target = Num(point[0])
            if self.products:  # to find the point is to factor a number
                y = self.variables[-1]
                point = [self.random.randint(2, 40) for _ in point]
                x, target = times(x, y), Num(point[0] * point[-1])
            needle = minus(ONE, plus(minus(x, target), minus(target, x)))
            return Goal(self.scope, plus(left, needle), Relation.AT_MOST, right, About.EFFECT), ()
        (left, right), facts = self._sides()
        gap = value_of(right, point) - value_of(left, point)
        return Goal(
            self.scope, plus(left, Num(gap + 1)), Relation.AT_MOST, right, About.EFFECT
        ), facts
