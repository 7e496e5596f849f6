"""Sequences whose length depends on the sizes: items, in loops and branches.

A circuit's gates, a list's elements and the conditions under which Python raises all have this form.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeVar, cast

from .arithmetic import (
    Replacements,
    chosen,
    clipped,
    decided,
    rewritten,
    rewritten_condition,
    total,
)
from .facts import Facts
from .integers import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Condition,
    Int,
    Junction,
    Sign,
    Variable,
    at_most,
    below,
    integer,
    negated,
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
    return substituted(facts, body, {index: ZERO}) if count == ONE else (For(index, count, body),)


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
    elif type(given) is tuple:
        found = tuple([each for part in given for each in _spliced(facts, part, replacements)])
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
    return tuple(found)
