"""Sequences whose length depends on the sizes: items, in loops and branches.

A circuit's gates, a list's elements and the conditions under which Python raises all have this form.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeVar, cast

from pqr_kernel.indices import Comparison, Operator

from .arithmetic import (
    Replacements,
    chosen,
    clipped,
    decided,
    rewritten,
    rewritten_condition,
    steps_in,
    total,
)
from .facts import Facts
from .integers import (
    FALSE,
    ONE,
    TRUE,
    TWO,
    ZERO,
    Applied,
    Condition,
    Int,
    Junction,
    Sign,
    Variable,
    at_most,
    below,
    both,
    equal,
    integer,
    negated,
    unequal,
)

T = TypeVar("T")
Tree = tuple[Any, ...]  # of `For`, `If` and items


class Term:
    """A frozen dataclass whose fields may mention the indices of loops."""


@dataclass(frozen=True)
class For(Term):
    index: Variable
    count: Int  # none if it is negative
    body: Tree

    def inside(self, facts: Facts) -> Facts:
        return facts.given(below(integer(self.index), self.count))


@dataclass(frozen=True)
class If(Term):
    condition: Condition | None  # None where unknown data decides
    then: Tree
    otherwise: Tree


def on_each_side(facts: Facts, condition: Condition | None) -> tuple[Facts, Facts]:
    return facts.given(condition), facts.given(condition and negated(condition))


def repeated(facts: Facts, index: Variable, count: Int, body: Tree) -> Tree:
    if not body or facts.proves(at_most(count, 0)):
        return ()
    if count == ONE:
        return substituted(facts, body, {index: ZERO})
    loop, only = For(index, count, body), body[0]
    if (
        len(body) == 1
        and isinstance(only, If)
        and only.condition
        and not (only.then and only.otherwise)
    ):
        test = only.condition if only.then else negated(only.condition)
        if (runs := _steps_where(facts, loop, test)) is not None:
            return tuple(
                [
                    node
                    for run in runs
                    for node in _strided(facts, loop, only.then or only.otherwise, *run)
                ]
            )
    return (loop,)


def _steps_where(facts: Facts, loop: For, test: Condition) -> list[tuple[Int, Int, int]] | None:
    """The steps that meet the test, as ranges. None unless these are plainly within the loop's."""
    i, count = integer(loop.index), loop.count
    if not isinstance(test, Sign):
        return None
    parity = integer(Applied(Operator.REMAINDER, i, TWO))
    for first in (0, 1):
        if test in (equal(parity, first), unequal(parity, 1 - first)):
            return [(integer(first), count, 2)]
    for direction in (1, -1):
        turn = i - test.value * direction  # where the value is 0
        is_within = loop.index not in turn.variables and facts.proves(
            both(at_most(-1, turn), at_most(turn, count))
        )
        if is_within and test.symbol is Comparison.AT_LEAST:
            if direction == 1 and facts.is_natural(turn):
                return [(turn, count, 1)]
            if direction == -1 and facts.proves(below(turn, count)):
                return [(ZERO, turn + 1, 1)]
        if is_within and test.symbol is Comparison.UNEQUAL:
            return [(ZERO, turn, 1), (turn + 1, count, 1)]
    return None


def _strided(facts: Facts, loop: For, body: Tree, start: Int, stop: Int, step: int) -> Tree:
    own = For(loop.index, steps_in(facts, stop - start, integer(step)), body)
    body = substituted(own.inside(facts), body, {loop.index: start + integer(loop.index) * step})
    return repeated(facts, loop.index, own.count, body)


def branched(condition: Condition | None, then: Tree, otherwise: Tree) -> Tree:
    if condition == FALSE:
        return otherwise
    return then if condition == TRUE or then == otherwise else (If(condition, then, otherwise),)


def substituted(facts: Facts, given: T, replacements: Replacements) -> T:
    """With naturals in the place of some variables, and as plain as the facts allow."""
    found: Any = given
    if isinstance(given, Int):
        found = rewritten(facts, given, replacements)
    elif isinstance(given, Sign | Junction):
        found = decided(facts, rewritten_condition(facts, given, replacements))
    elif type(given) is tuple and isinstance(found, tuple):
        found = tuple([each for part in found for each in _spliced(facts, part, replacements)])
    elif isinstance(given, Term):
        parts = {name: substituted(facts, part, replacements) for name, part in vars(given).items()}
        found = replace(cast(Any, given), **parts)
    return cast(T, found)


def _spliced(facts: Facts, node: object, replacements: Replacements) -> Tree:
    if isinstance(node, For):
        loop = For(node.index, substituted(facts, node.count, replacements), node.body)
        body = substituted(loop.inside(facts), node.body, replacements)
        return repeated(facts, loop.index, loop.count, body)
    if isinstance(node, If):
        condition = substituted(facts, node.condition, replacements)
        here, there = on_each_side(facts, condition)
        then = () if condition == FALSE else substituted(here, node.then, replacements)
        otherwise = () if condition == TRUE else substituted(there, node.otherwise, replacements)
        return branched(condition, then, otherwise)
    return (substituted(facts, node, replacements),)


def within(given: object) -> Iterator[object]:
    """It, and all that it is made of, down to integers and conditions."""
    yield given
    if type(given) is tuple or isinstance(given, Term):
        for part in given if type(given) is tuple else vars(given).values():
            yield from within(part)


def variables_in(given: object) -> frozenset[Variable]:
    parts = [part for part in within(given) if isinstance(part, Int | Sign | Junction)]
    return frozenset().union(*[part.variables for part in parts])


def items_in(tree: Tree) -> Iterator[Any]:
    for node in tree:
        if isinstance(node, For | If):
            yield from items_in(node.body if isinstance(node, For) else node.then + node.otherwise)
        else:
            yield node


def is_flat(tree: Tree) -> bool:
    return not any(isinstance(node, For | If) for node in tree)


def mapped(facts: Facts, tree: Tree, change: Callable[[Facts, Any], Tree]) -> Tree:
    """Each item gives way to any number of others."""
    found: list[object] = []
    for node in tree:
        if isinstance(node, For):
            body = mapped(node.inside(facts), node.body, change)
            found += [For(node.index, node.count, body)] if body else []
        elif isinstance(node, If):
            here, there = on_each_side(facts, node.condition)
            sides = mapped(here, node.then, change), mapped(there, node.otherwise, change)
            found += branched(node.condition, *sides)
        else:
            found += change(facts, node)
    return tuple(found)


def backwards(facts: Facts, tree: Tree) -> Tree:
    found: list[object] = []
    for node in reversed(tree):
        if isinstance(node, For):
            inside, mirror = node.inside(facts), node.count - 1 - integer(node.index)
            body = substituted(inside, backwards(inside, node.body), {node.index: mirror})
            found.append(For(node.index, node.count, body))
        elif isinstance(node, If):
            here, there = on_each_side(facts, node.condition)
            then, otherwise = backwards(here, node.then), backwards(there, node.otherwise)
            found.append(If(node.condition, then, otherwise))
        else:
            found.append(node)
    return tuple(found)


def length_of(facts: Facts, tree: Tree) -> Int | None:
    """None if data decides it, or if it has no closed form."""
    found = ZERO
    for node in tree:
        own: Int | None = ONE
        if isinstance(node, For):
            each = length_of(node.inside(facts), node.body)
            own = each and total(facts, each, node.index, clipped(facts, node.count))
        elif isinstance(node, If):
            here, there = on_each_side(facts, node.condition)
            then, otherwise = length_of(here, node.then), length_of(there, node.otherwise)
            own = then if then == otherwise else None
            if node.condition and then and otherwise:
                own = chosen(facts, node.condition, then, otherwise)
        if own is None:
            return None
        found += own
    return found


def written_out(facts: Facts, tree: Tree, most: int) -> Tree | None:
    """Its items, if they are the same few at every size."""
    found: list[object] = []
    for node in tree:
        if isinstance(node, If) or (isinstance(node, For) and node.count.constant is None):
            return None
        if not isinstance(node, For):
            found.append(node)
            continue
        if len(found) + node.count.offset > most:
            return None
        for step in range(node.count.offset):
            body = substituted(facts, node.body, {node.index: integer(step)})
            if (items := written_out(facts, body, most - len(found))) is None:
                return None
            found += items
    return tuple(found) if len(found) <= most else None
