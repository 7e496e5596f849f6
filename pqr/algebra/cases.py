"""The syntax of conditions, and of the indices that choose between two values."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple, assert_never

from pqr_kernel.indices import (
    MAX,
    MINUS,
    ONE,
    PLUS,
    ZERO,
    Aggregate,
    Bound,
    Comparison,
    Free,
    If,
    Index,
    Num,
    Op,
    Operator,
    Range,
    Symbol,
    conditional,
    negation,
    operate,
    over,
)
from pqr_kernel.nodes import abstract, instantiate

_CLEAR = 500  # a level that is past those of any scope in use
_OPPOSITES = [
    (Comparison.BELOW, Comparison.AT_LEAST),
    (Comparison.AT_MOST, Comparison.ABOVE),
    (Comparison.EQUAL, Comparison.UNEQUAL),
]
OPPOSITE = {a: b for pair in _OPPOSITES for a, b in (pair, pair[::-1])}


class Unsolved(Op):
    """The value of a function that is not known yet: `left` numbers it, `right` has its arguments.

    To what does not look for it, it is a sum: something that grows with its arguments.
    """

    def rebuild(self, *fields: Index) -> Index:
        return type(self)(self.symbol, *fields[1:])


class Later(Unsolved):
    """The time of a call in a loop, which is larger at each later step."""


def unsolved(number: int, arguments: Sequence[Index], kind: type[Unsolved] = Unsolved) -> Index:
    """The function of that number, at these arguments."""
    rest: Index = ZERO
    for argument in reversed(arguments):
        rest = Unsolved(PLUS, argument, rest)
    return kind(PLUS, Num(number), rest)


def call_of(term: Unsolved) -> tuple[int, list[Index]]:
    """The number of the function, and its arguments."""
    number, rest, arguments = term.left, term.right, []
    while isinstance(rest, Unsolved):
        arguments.append(rest.left)
        rest = rest.right
    return number.fields[0], arguments


def with_calls(index: Index, new: Callable[[int, list[Index]], Index | None]) -> Index:
    """With what `new` gives for each call of an unsolved function, where it gives anything."""
    done: dict[Index, Index] = {}

    def visit(term: Index, level: int) -> Index:
        if term in done:
            return done[term]
        if isinstance(term, Unsolved):
            done[term] = new(*call_of(term)) or term
        elif isinstance(term, Range):
            body = visit(instantiate(term.body, Free(level)), level + 1)
            done[term] = over(term.symbol, visit(term.limit, level), abstract(body, Free(level)))
        elif isinstance(term, Op | If):
            done[term] = term.rebuild(
                *[visit(f, level) if isinstance(f, Index) else f for f in term.fields]
            )
        return done.get(term, term)

    return visit(index, max(index.free.bit_length(), _CLEAR))


def has_unsolved(index: Index) -> bool:
    return any(isinstance(term, Unsolved) for term in subterms(index))


def is_op(index: Index, *symbols: Symbol) -> bool:
    return type(index) is Op and index.symbol in symbols


def denied(condition: Index) -> Index | None:
    """C, of `not C`."""
    is_negation = isinstance(condition, Op) and condition.symbol is MINUS and condition.left is ONE
    return condition.right if isinstance(condition, Op) and is_negation else None


def opposite(condition: Index) -> Index:
    if isinstance(condition, Op) and isinstance(condition.symbol, Comparison):
        return operate(OPPOSITE[condition.symbol], condition.left, condition.right)
    return negation(condition)


def parts_of(index: Index) -> list[Index]:
    if isinstance(index, Op | Range):
        return [*index.fields[1:]]
    return [*index.fields] if isinstance(index, If) else []


@lru_cache(maxsize=1 << 12)
def subterms(index: Index) -> tuple[Index, ...]:
    """Each distinct one, after its parts."""
    seen: dict[Index, None] = {}

    def visit(term: Index) -> None:
        if term.size > 1:
            for part in term.fields if type(term) is If else term.fields[1:]:
                if part not in seen:
                    visit(part)
        seen[term] = None

    visit(index)
    return tuple(seen)


def replaced(index: Index, new: dict[Index, Index]) -> Index:
    """The keys of `new` have no loose variable."""
    done = dict(new)
    for term in subterms(index):
        if term not in done:
            fields = [done[f] if isinstance(f, Index) else f for f in term.fields]
            done[term] = term.rebuild(*fields) if isinstance(term, Op | Range | If) else term
    return done[index]


class Decision(NamedTuple):
    """An index is `then` if `smaller + gap <= larger`, and else `otherwise`."""

    smaller: Index
    gap: int
    larger: Index
    then: Index
    otherwise: Index

    @property
    def condition(self) -> Index:
        symbol = Comparison.BELOW if self.gap else Comparison.AT_MOST
        return operate(symbol, self.smaller, self.larger)


def decisions(term: Index) -> list[Decision]:
    """The ways to see an `if`, a comparison or a minimum as a choice by one inequality."""
    if isinstance(term, If):
        return _by(term.condition, term.then, term.otherwise)
    if isinstance(term, Op) and isinstance(term.symbol, Comparison):
        return _by(term, ONE, ZERO)
    if isinstance(term, Op) and term.symbol is Operator.MIN:
        return [Decision(term.left, gap, term.right, term.left, term.right) for gap in (0, 1)]
    return []


def _by(condition: Index, then: Index, otherwise: Index) -> list[Decision]:
    if inner := denied(condition):
        return _by(inner, otherwise, then)
    if not isinstance(condition, Op):
        return [Decision(ZERO, 1, condition, then, otherwise)]
    symbol, a, b = condition.symbol, condition.left, condition.right
    if symbol is Operator.MIN:
        return _by(a, conditional(b, then, otherwise), otherwise)
    if symbol is MAX:
        return _by(a, then, conditional(b, then, otherwise))
    if not isinstance(symbol, Comparison):
        return [Decision(ZERO, 1, condition, then, otherwise)]
    match symbol:
        case Comparison.BELOW | Comparison.AT_MOST:
            return [Decision(a, int(symbol is Comparison.BELOW), b, then, otherwise)]
        case Comparison.EQUAL:
            at_most = conditional(operate(Comparison.AT_MOST, a, b), then, otherwise)
            return [Decision(a, 1, b, otherwise, at_most)]
        case Comparison.UNEQUAL | Comparison.AT_LEAST | Comparison.ABOVE:
            return _by(opposite(condition), otherwise, then)
    assert_never(symbol)


def has_cases(index: Index) -> bool:
    return any(isinstance(term, If) for term in subterms(index))


def has_searches(index: Index) -> bool:
    """Has it a maximum over a range, of something that only some steps of the range give?"""
    ranges = (t for t in subterms(index) if isinstance(t, Range) and t.symbol is Aggregate.MAX)
    return any(term.body.loose & 1 and has_cases(term.body) for term in ranges)


def without_cases(index: Index) -> Index:
    """At least the index: the larger branch of each `if` that it grows with."""
    if isinstance(index, If):
        return operate(MAX, without_cases(index.then), without_cases(index.otherwise))
    if isinstance(index, Range):
        return over(index.symbol, index.limit, without_cases(index.body))
    if isinstance(index, Op) and is_op(index, PLUS, MAX):
        return operate(index.symbol, without_cases(index.left), without_cases(index.right))
    return index


def without_ifs(index: Index, variables: int) -> Index:
    """With the larger branch for each `if` whose value depends on these variables."""
    done: dict[Index, Index] = {}
    for term in subterms(index):
        fields = [done[f] if isinstance(f, Index) else f for f in term.fields]
        done[term] = term.rebuild(*fields) if isinstance(term, Op | Range | If) else term
        if isinstance(term, If) and (term.then.free | term.otherwise.free) & variables:
            done[term] = operate(MAX, *fields[1:])
    return done[index]


def coarse(index: Index, k: Free, last: Index) -> Index:
    """An index with no `if`, and no `k`, that is at least this one for each `k` up to `last`.

    Each part goes to its own extreme, which needs no search.
    """

    @cache
    def extreme(term: Index, sign: int) -> Index:
        if isinstance(term, If):
            branches = extreme(term.then, sign), extreme(term.otherwise, sign)
            return operate(MAX if sign > 0 else Operator.MIN, *branches)
        if isinstance(term, Range):
            return over(term.symbol, extreme(term.limit, sign), extreme(term.body, sign))
        if not (isinstance(term, Op) and (term.free & k.free or has_cases(term))):
            return (last if sign > 0 else ZERO) if term is k else term
        left, right = directions(term)
        if left and right:
            return term.rebuild(
                term.symbol, extreme(term.left, sign * left), extreme(term.right, sign * right)
            )
        if sign < 0:
            return ZERO
        return ONE if isinstance(term.symbol, Comparison) else extreme(term.left, 1)

    return extreme(index, 1)


def _is_positive(index: Index) -> bool:
    if not isinstance(index, Op):
        return isinstance(index, Num) and index.value > 0
    if is_op(index, Operator.PLUS):
        return _is_positive(index.left) or _is_positive(index.right)
    is_product = is_op(index, Operator.TIMES) and _is_positive(index.right)
    return (is_product or is_op(index, Operator.POWER)) and _is_positive(index.left)


def directions(term: Op) -> tuple[int, int]:
    """For each operand: 1 if the term never falls as it rises, -1 if it never rises, and else 0."""
    match term.symbol:
        case Operator.PLUS | Operator.TIMES | Operator.MAX | Operator.MIN:
            return 1, 1
        case Operator.POWER | Operator.LOG:  # a literal base is at least 2, and so is an exponent
            return 1, 1
        case Operator.MINUS:
            return 1, -1
        case Operator.QUOTIENT:  # it is 0 where the divisor is
            return 1, -1 if _is_positive(term.right) else 0
        case Operator.REMAINDER | Comparison():
            return 0, 0
    assert_never(term.symbol)


def is_monotone(index: Index, k: Free, direction: int) -> bool:
    """Does it never fall as k rises, for the direction 1; or never rise, for -1?"""
    if not index.free & k.free:
        return True
    match index:
        case Op():
            operands = zip((index.left, index.right), directions(index), strict=True)
            return all(is_monotone(operand, k, direction * own) for operand, own in operands)
        case Range(_, limit, body):
            return is_monotone(limit, k, direction) and is_monotone(body, k, direction)
        case If(condition, then, otherwise):
            branches = is_monotone(then, k, direction) and is_monotone(otherwise, k, direction)
            return branches and not condition.free & k.free
        case Free() | Num() | Bound():
            return direction == 1
    assert_never(index)
