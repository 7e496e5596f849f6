"""Going through the items of a sequence."""

from collections.abc import Callable
from functools import partial
from typing import Any

from .arithmetic import clipped
from .integers import ZERO, Int, below, integer
from .loops import repeat
from .state import REQUIREMENTS, Moment, State
from .trees import For, If, Tree, substituted, within
from .values import (
    NONE,
    UNBOUND,
    Cell,
    Register,
    Spoiled,
    Stale,
    Value,
)

_MOST_GUESSES = 4  # registers whose size may end a loop over data


def each(state: State, items: Tree, use: Callable[[Any], object], name: str = "") -> None:
    """Go through the items. With a `name`, it is a loop of the file's, which may be written out."""

    def all_of(part: Tree) -> Value:
        each(state, part, use, name)
        return NONE

    for node in items:
        state.spend()
        if isinstance(node, For):

            def step(index: Int, node: For = node) -> None:
                all_of(substituted(state.facts, node.body, {node.index: index}))

            if node.count.variables.isdisjoint(state.endless):
                repeat(state, node.count, step, name)
            else:
                _over_data(state, node, step, name)
        elif isinstance(node, If):
            state.branch(
                node.condition, partial(all_of, node.then), partial(all_of, node.otherwise)
            )
        else:
            use(node)


def _over_data(state: State, loop: For, step: Callable[[Int], object], name: str) -> None:
    """It is followed for a number of steps past which each adds nothing, or else raises.

    Each of its steps is under a branch on data, so it may as well take that many.
    """
    start, losses, found = state.now, state.losses, None
    (length,) = loop.count.variables & state.endless.keys()
    in_scope = state.sizes | {each.index for each in state.steps}
    sizes = [part.size for part in within((*start.store.values(),)) if isinstance(part, Register)]
    sizes = [size for size in dict.fromkeys(sizes) if size.variables <= in_scope]
    if state.is_guessing:  # each loop of a nest would multiply the work
        raise state.endless[length]
    state.is_guessing = True
    try:
        repeat(state, integer(state.variable("steps")), step)
        later = state.now  # which stands for the state after any number of steps
        for cell, content in later.store.items():  # no later step could show what it does there
            if isinstance(content, Spoiled) and content is not start.store.get(cell, content):
                raise content.why
        if not (_grown(start, later) - {REQUIREMENTS}):
            found, sizes = ZERO, []
        for size in sizes[:_MOST_GUESSES]:
            for count in (size, size - 1, size - 2):
                if found is not None and not state.facts.proves(below(count, found)):
                    continue
                state.go_back(later)
                past = partial(_from, clipped(state.facts, count), step)
                repeat(state, integer(state.variable("steps")), past)
                if _grown(later, state.now) - {REQUIREMENTS}:
                    break
                found = count
    finally:
        state.go_back(start)
        state.losses, state.is_guessing = losses, False
    if found is None or loop.count != integer(length):
        raise state.endless[length]
    repeat(state, found, step, name)
    for cell in sorted(_assigned(start, later), key=lambda each: each.number):
        held = state.store.get(cell, UNBOUND)
        state.mix(cell, Stale((held, later.store.get(cell, UNBOUND)), state.endless[length]), held)


def _grown(before: Moment, after: Moment) -> set[Cell]:
    """The lists and circuits that have changed."""
    return {c for c, old in before.store.items() if not c.is_variable and after.store[c] is not old}


def _assigned(before: Moment, after: Moment) -> set[Cell]:
    return {c for c, new in after.store.items() if c.is_variable and before.store.get(c) is not new}


def _from(first: Int, step: Callable[[Int], object], index: Int) -> None:
    step(first + index)


def collected(state: State, items: Tree, change: Callable[[Any], Tree]) -> Tree:
    """Each item gives way to any number of others."""
    cell = state.cell()
    each(state, items, lambda item: state.extend(cell, change(item)))
    return state.contents(cell)
