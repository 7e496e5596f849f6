"""Python's operations on integers. Each is exact wherever the given facts hold."""

from collections.abc import Mapping
from math import prod
from typing import assert_never

from pqr_kernel.errors import LimitError
from pqr_kernel.indices import Operator, meaning

from .facts import Facts
from .integers import (
    FALSE,
    ONE,
    TRUE,
    TWO,
    ZERO,
    Applied,
    Atom,
    Condition,
    Conditional,
    Int,
    Sign,
    Variable,
    at_most,
    below,
    equal,
    integer,
    joined,
    negated,
    polynomial,
    sign,
)

Replacements = Mapping[Variable, Int]


def decided(facts: Facts, condition: Condition) -> Condition:
    """Without the parts that the facts settle."""
    if facts.proves(condition):
        return TRUE
    if facts.proves(negated(condition)):
        return FALSE
    if isinstance(condition, Sign):
        return condition
    return joined(condition.needs_all, [decided(facts, part) for part in condition.parts])


def clipped(facts: Facts, value: Int) -> Int:
    """`max(value, 0)`."""
    if facts.is_natural(value):
        return value
    return ZERO if facts.is_natural(-value) else integer(Applied(Operator.MAX, value, ZERO))


def larger(facts: Facts, left: Int, right: Int) -> Int:
    if facts.proves(at_most(right, left)):
        return left
    if facts.proves(at_most(left, right)):
        return right
    if facts.is_natural(left) or facts.is_natural(right):
        return integer(Applied(Operator.MAX, *((right, left) if left == ZERO else (left, right))))
    return right + clipped(facts, left - right)


def smaller(facts: Facts, left: Int, right: Int) -> Int:
    if facts.proves(at_most(left, right)):
        return left
    if facts.proves(at_most(right, left)):
        return right
    if facts.is_natural(left) and facts.is_natural(right):
        return integer(Applied(Operator.MIN, left, right))
    return left - clipped(facts, left - right)


def chosen(facts: Facts, condition: Condition, then: Int, otherwise: Int) -> Int:
    if then == otherwise or (condition := decided(facts, condition)) == TRUE:
        return then
    if condition == FALSE:
        return otherwise
    here, there = facts.given(condition), facts.given(negated(condition))
    if here.proves(equal(then, otherwise)):
        return otherwise
    if there.proves(equal(then, otherwise)):
        return then
    if here.is_natural(then) and there.is_natural(otherwise):
        return integer(Conditional(condition, then, otherwise))
    more, less = [
        ZERO if here.is_natural(-change) else integer(Conditional(condition, change, ZERO))
        for change in (then - otherwise, otherwise - then)
    ]
    return otherwise + more - less


def _division(facts: Facts, symbol: Operator, value: Int, divisor: Int) -> Int:
    """The language's `/` or `%`, which takes what is negative as 0."""
    quotient = None
    if value.constant is not None and divisor.constant is not None:
        return integer(meaning(symbol, max(0, value.constant), max(0, divisor.constant)))
    if facts.is_natural(-value):
        return ZERO
    if facts.is_natural(value):
        by = divisor.constant or 0
        if by > 0 and all(n % by == 0 for atoms, n in value.terms if atoms):
            quotient = polynomial((atoms, n // by) for atoms, n in value.terms)
        elif facts.proves(below(value, divisor)):
            quotient = ZERO
    if quotient is None:
        is_whole = divisor == ONE and symbol is Operator.QUOTIENT
        return clipped(facts, value) if is_whole else integer(Applied(symbol, value, divisor))
    return quotient if symbol is Operator.QUOTIENT else value - quotient * divisor


def steps_in(facts: Facts, distance: Int, step: Int) -> Int:
    """The length of `range(0, distance, step)` for a positive step, or less than 0 for none."""
    return (
        distance if step == ONE else _division(facts, Operator.QUOTIENT, distance + step - 1, step)
    )


def floor_quotient(facts: Facts, value: Int, divisor: Int) -> Int:
    """`value // divisor`, for a positive divisor. One of the two quotients is always 0."""
    above = _division(facts, Operator.QUOTIENT, value, divisor)
    if facts.is_natural(value):
        return above
    return above - _division(facts, Operator.QUOTIENT, divisor - 1 - value, divisor)


def remainder(facts: Facts, value: Int, divisor: Int) -> Int:
    """`value % divisor`, for a positive divisor."""
    for shifted in (value, value + divisor):
        if facts.is_natural(shifted):
            return _division(facts, Operator.REMAINDER, shifted, divisor)
    mirrored = divisor - 1 - _division(facts, Operator.REMAINDER, -value - 1, divisor)
    return chosen(
        facts, at_most(0, value), _division(facts, Operator.REMAINDER, value, divisor), mirrored
    )


def power(facts: Facts, base: Int, exponent: Int) -> Int:
    """The exponent is a constant, or else the base is one above 1. A negative exponent counts as 0."""
    if (times := exponent.constant) is not None:
        if times > 3000:
            raise LimitError("a power is too large")
        return prod([base] * times, start=ONE)
    if 0 < exponent.offset <= 64 and facts.is_natural(exponent - exponent.offset):
        rest = Applied(Operator.POWER, base, exponent - exponent.offset)
        return power(facts, base, integer(exponent.offset)) * integer(rest)
    return integer(Applied(Operator.POWER, base, exponent))


def log2_up(value: Int) -> Int:
    if value.constant is not None:
        return integer(meaning(Operator.LOG, 2, max(0, value.constant)))
    atom = next(value.atoms)
    if isinstance(atom, Applied) and value == integer(Applied(Operator.POWER, TWO, atom.right)):
        return clipped(Facts(), atom.right)
    return integer(Applied(Operator.LOG, TWO, value))


def total(facts: Facts, each: Int, index: Variable, count: Int) -> Int | None:
    """The sum of `each` over `index < count`, for a natural count, if it has a closed form."""
    pairs = count * (count - 1)
    sums = {
        0: count,
        1: _division(facts, Operator.QUOTIENT, pairs, TWO),
        2: _division(facts, Operator.QUOTIENT, pairs * (count * 2 - 1), integer(6)),
    }
    doubling, found = Applied(Operator.POWER, TWO, integer(index)), ZERO
    for atoms, n in each.terms:
        varying = [atom for atom in atoms if index in integer(atom).variables]
        factor = polynomial([(tuple([atom for atom in atoms if atom not in varying]), n)])
        if varying == [doubling]:
            found += factor * (power(facts, TWO, count) - 1)
        elif set(varying) <= {index} and len(varying) in sums:
            found += factor * sums[len(varying)]
        else:
            return None
    return found


def rewritten(facts: Facts, value: Int, replacements: Replacements) -> Int:
    """With naturals in the place of some variables, and as plain as the facts allow."""
    if all(isinstance(atom, Variable) and atom not in replacements for atom in value.atoms):
        return value
    found = ZERO
    for atoms, n in value.terms:
        found += prod([_atom(facts, atom, replacements) for atom in atoms], start=integer(n))
    return found


def rewritten_condition(facts: Facts, given: Condition, replacements: Replacements) -> Condition:
    if isinstance(given, Sign):
        return sign(given.symbol, rewritten(facts, given.value, replacements))
    parts = [rewritten_condition(facts, part, replacements) for part in given.parts]
    return joined(given.needs_all, parts)


def _atom(facts: Facts, atom: Atom, replacements: Replacements) -> Int:
    match atom:
        case Variable():
            return replacements.get(atom, integer(atom))
        case Conditional(condition, then, otherwise):
            condition = rewritten_condition(facts, condition, replacements)
            here, there = facts.given(condition), facts.given(negated(condition))
            then = clipped(here, rewritten(here, then, replacements))
            otherwise = clipped(there, rewritten(there, otherwise, replacements))
            return chosen(facts, condition, then, otherwise)
        case Applied(symbol, left, right):
            left, right = [rewritten(facts, side, replacements) for side in (left, right)]
            if symbol is Operator.MAX:
                return clipped(facts, larger(facts, left, right))
            if symbol is Operator.MIN:
                return smaller(facts, clipped(facts, left), clipped(facts, right))
            if symbol is Operator.POWER:
                return power(facts, left, right)
            return (
                log2_up(right) if symbol is Operator.LOG else _division(facts, symbol, left, right)
            )
    assert_never(atom)
