"""Choose which facts about its maxima and sums a goal is given. Any choice is sound."""

from typing import assert_never

from pqr_kernel.facts import Fact, FactKind, below
from pqr_kernel.indices import (
    ONE,
    ZERO,
    Aggregate,
    Bound,
    Free,
    If,
    Index,
    Num,
    Op,
    Operator,
    Range,
    combine,
    conditional,
    minus,
    operate,
    over,
    times,
)
from pqr_kernel.nodes import MAX_VARIABLES, Node, abstract, instantiate
from pqr_kernel.scopes import Goal, Relation, Scope

from .cases import directions
from .forms import Piece
from .polynomials import Poly
from .simplify import LONGEST_UNROLLED, simplifier

EFFORTS = (0, 1)
_MOST_FACTS = 600


def choose(goal: Goal, effort: int) -> list[Fact]:
    """The facts to try. Those with a condition are kept only if it is proved."""
    chooser = _Chooser(goal.scope, effort)
    for limit in goal.scope.limits:
        if limit is not None:
            chooser.visit(limit, True)
    for condition in goal.scope.conditions:
        chooser.both_ways(condition)
    for side, from_above in ((goal.left, True), (goal.right, False)):
        chooser.visit(side, from_above)
        if goal.relation is Relation.EQUAL:
            chooser.visit(side, not from_above)
    return chooser.finish()


def _has(node: Node, symbol: Aggregate, variable: Free | None = None) -> bool:
    """Is there a range of this kind that no closed form was found for?"""
    if isinstance(node, Range) and node.symbol is symbol and node.body.loose & 1:
        return variable is None or bool(node.free & variable.free)
    return any(_has(part, symbol, variable) for part in node.fields if isinstance(part, Node))


class _Chooser:
    def __init__(self, scope: Scope, effort: int) -> None:
        self.scope, self.effort = scope, effort
        self.facts: list[Fact] = []
        self.seen: set[tuple[Index, bool]] = set()
        self.points: list[Index] = [
            Free(level) for level, limit in enumerate(scope.limits) if limit or effort
        ]
        self.from_below: list[Range] = []
        self.tried: set[tuple[Range, Index]] = set()
        self.open_sums: dict[bool, list[Range]] = {True: [], False: []}

    def visit(self, index: Index, from_above: bool) -> None:
        """Find what bounds the index from above, or from below."""
        if index.size == 1 or (index, from_above) in self.seen or self._full():
            return
        self.seen.add((index, from_above))
        match index:
            case Op(_, left, right):
                for operand, direction in zip((left, right), directions(index), strict=True):
                    if direction:
                        self.visit(operand, from_above == (direction > 0))
                    else:
                        self.both_ways(operand)
            case If(condition, then, otherwise):
                self.both_ways(condition)
                self.visit(then, from_above)
                self.visit(otherwise, from_above)
            case Range(symbol, limit):
                self.visit(limit, from_above)
                match symbol:
                    case Aggregate.SUM:
                        self._sum(index, from_above)
                    case Aggregate.MAX:
                        self._maximum(index, from_above)
                    case _:
                        assert_never(symbol)
            case Num() | Free() | Bound():
                pass
            case _:
                assert_never(index)

    def both_ways(self, index: Index) -> None:
        self.visit(index, True)
        self.visit(index, False)

    def _maximum(self, term: Range, from_above: bool) -> None:
        if not from_above:
            self.from_below.append(term)
            return
        self.facts.append(Fact(FactKind.ATTAINED, term))
        self.scope = self.scope.extend("w")
        witness = self.scope.variable
        if term.body.loose:
            self.points.append(witness)
        self.visit(instantiate(term.body, witness), True)

    def finish(self) -> list[Fact]:
        for _ in range(2):  # the first round may bring more witnesses
            for term in self.from_below:  # grows as it is read
                for point in self._points_of(term):
                    if (term, point) not in self.tried and not self._full():
                        self.tried.add((term, point))
                        self.facts.append(Fact(FactKind.BOUNDS, term, point))
                        self.visit(instantiate(term.body, point), False)
        for smaller in self.open_sums[True][:6]:
            for larger in self.open_sums[False][:6]:
                if smaller is not larger:
                    self.facts.append(Fact(FactKind.TERMWISE, smaller, larger))
        return self.facts

    def _full(self) -> bool:
        return len(self.facts) >= _MOST_FACTS or len(self.scope.limits) > MAX_VARIABLES - 100

    def _points_of(self, term: Range) -> list[Index]:
        if not term.body.loose:
            return [ZERO]
        last = minus(term.limit, ONE)
        points = [ZERO, last]
        if self.effort or _has(simplifier(self.scope).exact(term), Aggregate.MAX):
            points += self.points
        if self.effort:
            points += [
                operate(Operator.QUOTIENT, term.limit, Num(2)),
                *[minus(last, point) for point in self.points],
            ]
            points += map(
                Num, range(min(term.limit.value, 32) if isinstance(term.limit, Num) else 2)
            )
        return points

    def _sum(self, term: Range, from_above: bool) -> None:
        k, outer = Free(len(self.scope.limits)), simplifier(self.scope)
        length = outer.when_positive(term.limit)
        up_to_the_end = (
            outer
            if length.guards or len(outer.form(term.limit)) > 1
            else outer.below(k, Piece(length.poly + 1))
        )
        if up_to_the_end is outer:  # k <= I, where I is no polynomial
            up_to_the_end = outer.assuming([Poly.of(outer.exact(term.limit)) - k], k.level + 1)
        partial = up_to_the_end.exact(over(Aggregate.SUM, k, term.body))
        is_short = isinstance(term.limit, Num) and term.limit.value <= LONGEST_UNROLLED
        if isinstance(term.limit, Num) and is_short and _has(partial, Aggregate.SUM, k):
            steps = [Num(step) for step in range(term.limit.value)]
            parts = [conditional(below(n, k), instantiate(term.body, n), ZERO) for n in steps]
            partial = combine(Operator.PLUS, parts)
        if _has(partial, Aggregate.SUM, k):
            self.open_sums[from_above].append(term)
            if not from_above:
                return
            partial = times(k, over(Aggregate.MAX, term.limit, term.body))
        elif self.effort:
            self.open_sums[from_above].append(term)
        self._induction(term, abstract(partial, k), from_above)

    def _induction(self, term: Range, partial: Index, from_above: bool) -> None:
        self.facts.append(Fact(FactKind.UPPER if from_above else FactKind.LOWER, term, partial))
        self.visit(instantiate(partial, term.limit), from_above)
        if not from_above:
            self.visit(instantiate(partial, ZERO), True)
