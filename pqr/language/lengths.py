"""The little arithmetic that shapes need: collecting a length's terms, and solving for an index."""

from collections import Counter
from functools import lru_cache
from itertools import count

from pqr_kernel.indices import (
    MINUS,
    ONE,
    PLUS,
    TIMES,
    TWO,
    Aggregate,
    Free,
    Index,
    Num,
    Op,
    Operator,
    combine,
    minus,
    operate,
    over,
    plus,
    power,
    times,
)
from pqr_kernel.nodes import abstract

Terms = Counter[Index]  # a sum of multiples; those of ONE are the constant


def _terms(index: Index) -> Terms:
    """Any other form is a term by itself, which is right whatever it means."""
    if isinstance(index, Num):
        return +Counter({ONE: index.value})
    if isinstance(index, Op) and index.symbol is Operator.PLUS:
        return _terms(index.left) + _terms(index.right)
    if isinstance(index, Op) and index.symbol is Operator.MINUS:
        return _difference(_terms(index.left), _terms(index.right))
    if isinstance(index, Op) and index.symbol is Operator.TIMES:
        for factor, other in ((index.left, index.right), (index.right, index.left)):
            if isinstance(factor, Num):
                return Counter({term: factor.value * n for term, n in _terms(other).items()})
    return Counter({index: 1})


def _difference(left: Terms, right: Terms) -> Terms:
    """(a + c) - (b + c) is a - b, and (a - b) - c is a - (b + c), though differences stop at 0."""
    left, right = left - right, right - left
    if not left or not right:
        return left
    first = _sum(left)
    if isinstance(first, Op) and first.symbol is Operator.MINUS:
        return _difference(_terms(first.left), _terms(first.right) + right)
    return Counter({minus(first, _sum(right)): 1})


def _sum(terms: Terms) -> Index:
    constant_last = sorted(terms, key=lambda term: term is ONE)
    return combine(Operator.PLUS, [times(Num(terms[term]), term) for term in constant_last])


@lru_cache(maxsize=1 << 12)
def collected(length: Index) -> Index:
    """An equal length that is no larger, so that a long row of calls does not nest it deep."""
    return min(length, _sum(_terms(length)), key=lambda index: index.size)


def constant_of(index: Index) -> int:
    """The literal that it adds."""
    return _terms(index)[ONE]


def after_steps(start: Index, length: Free, following: Index, steps: Free) -> Index:
    """A length that each step takes to `following`, if that adds to it or scales it. Else `start`.

    Variables after `steps` are other such lengths.
    """
    for ratio in [part for part in following.fields if isinstance(part, Num)]:
        if following is operate(Operator.QUOTIENT, length, ratio):
            return operate(Operator.QUOTIENT, start, power(ratio, steps))
    if [*_terms(following)] == [length]:
        return times(start, power(Num(_terms(following)[length]), steps))
    terms = _signed(collected(following))
    if terms.pop(length, 0) != 1 or any(term.free >> steps.level + 1 for term in terms):
        return start
    added, taken = [
        over(Aggregate.SUM, steps, abstract(collected(_sum(side)), steps))
        for side in (+terms, -terms)
    ]
    return collected(minus(plus(start, added), taken))


def solution(wanted: Index, unknown: Free, given: Index) -> Index | None:
    """The only value at which `wanted` can equal `given`, if it is `a*unknown + rest`.

    For `unknown` there may also be a power with it in the exponent, as in `2^(k+1)`.
    """
    if wanted is unknown:
        return collected(given)
    rest = _terms(wanted)
    open_terms = [term for term in rest if term.free & unknown.free]
    if len(open_terms) != 1:
        return None
    (term,) = open_terms
    factor = rest.pop(term)
    terms = _difference(_terms(given), rest)
    if any(multiple % factor for multiple in terms.values()):
        value = operate(Operator.QUOTIENT, _sum(terms), Num(factor))
    else:
        value = _sum(Counter({term: multiple // factor for term, multiple in terms.items()}))
    if isinstance(term, Op) and term.symbol is Operator.POWER and isinstance(term.left, Num):
        exponent = _exponent(term.left, value)
        return exponent and solution(term.right, unknown, exponent)
    return value if term is unknown else None


def _exponent(base: Num, whole: Index) -> Index | None:
    """The exponent at which the base gives `whole`, if it ever does."""
    if isinstance(whole, Num):
        return Num(next(n for n in count() if base.value**n >= whole.value))
    uncut = {term: n for term, n in _signed(whole).items() if n}
    if list(uncut.values()) == [1]:  # as where the two parts of a list are joined again
        (whole,) = uncut
    if isinstance(whole, Op) and whole.symbol is Operator.POWER and whole.left is base:
        return whole.right
    if isinstance(whole, Op) and whole.symbol in (TIMES, Operator.QUOTIENT):
        left, right = _exponent(base, whole.left), _exponent(base, whole.right)
        if left and right:
            return _sum(_terms(plus(left, right) if whole.symbol is TIMES else minus(left, right)))
    if (
        base is TWO
        and isinstance(whole, Op)
        and whole.symbol is MINUS
        and all(map(_is_power, whole.fields[1:]))
    ):
        return _exponent(base, whole.right)  # what is left of a power is one only if half is taken
    return operate(Operator.LOG, TWO, whole) if base is TWO else None


def _is_power(index: Index) -> bool:
    """Of 2, or half of one."""
    if isinstance(index, Op) and index.symbol is Operator.QUOTIENT and index.right is TWO:
        index = index.left
    return isinstance(index, Op) and index.symbol is Operator.POWER and index.left is TWO


def _signed(index: Index) -> Terms:
    """Its terms, were no difference to stop at 0."""
    if not (isinstance(index, Op) and index.symbol in (PLUS, MINUS)):
        return Counter({index: 1})
    terms = _signed(index.left)
    (terms.update if index.symbol is PLUS else terms.subtract)(_signed(index.right))
    return terms
