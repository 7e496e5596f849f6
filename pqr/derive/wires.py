"""The depths in a type, wire by wire, and how they change when a place is put back."""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import NamedTuple

from pqr_kernel.extensions import shifted
from pqr_kernel.facts import below, both, same, within
from pqr_kernel.indices import ONE, ZERO, Free, If, Index, conditional, maximum, minus, negation
from pqr_kernel.nodes import abstract, instantiate
from pqr_kernel.scopes import Scope
from pqr_kernel.steps import shaped
from pqr_kernel.types import List, Tensor, Type, Wire

from ..algebra import piecewise
from ..algebra.cases import has_cases
from ..algebra.simplify import simplifier
from ..language.core import Selector
from ..language.joins import Side, joined
from ..language.lengths import collected

Path = tuple[int, ...]  # through tuples


class Leaf(NamedTuple):
    """A wire in a type. `scope` ends in its position in each list around it."""

    path: Path
    scope: Scope
    depth: Index


def with_depths(scope: Scope, type_: Type, depth: Callable[[Leaf], Index], path: Path = ()) -> Type:
    if isinstance(type_, Wire):
        return Wire(type_.kind, depth(Leaf(path, scope, type_.depth)))
    if isinstance(type_, Tensor):
        parts = enumerate(type_.parts)
        return Tensor(tuple([with_depths(scope, part, depth, (*path, at)) for at, part in parts]))
    if isinstance(type_, List):
        inner = scope.extend("k", type_.length)
        element = with_depths(inner, instantiate(type_.element, inner.variable), depth, path)
        return List(type_.length, abstract(element, inner.variable))
    return type_


def leaves(scope: Scope, type_: Type) -> dict[Path, Leaf]:
    found: dict[Path, Leaf] = {}
    with_depths(scope, type_, lambda leaf: found.setdefault(leaf.path, leaf).depth)
    return found


def positions(scope: Scope, leaf: Leaf) -> Iterator[Scope]:
    """The scopes that end in each of its positions, the innermost first."""
    inner = leaf.scope
    while inner is not scope and inner.outer:
        yield inner
        inner = inner.outer


def at_any_position(scope: Scope, leaf: Leaf, sampling: bool) -> Index:
    depth = leaf.depth
    for inner in positions(scope, leaf):
        if depth.free & inner.variable.free:
            depth = piecewise.largest(inner, depth, sampling)
    return depth


def deepest(scope: Scope, wires: Sequence[Leaf], sampling: bool) -> Index:
    """One depth for all, which does not tell empty lists apart."""
    depths = [at_any_position(scope, leaf, sampling) for leaf in wires]
    return simplifier(scope).loose(reduce(maximum, dict.fromkeys(depths), ZERO))


def without_dead_cases(scope: Scope, type_: Type) -> Type:
    """A guess at an equal type."""

    def pruned(wire: Leaf) -> Index:
        return piecewise.pruned(wire.scope, wire.depth) if has_cases(wire.depth) else wire.depth

    return with_depths(scope, type_, pruned)


def chosen(condition: Index, new: Type, old: Type) -> Type:
    """The lengths of `old`, with the depths of `new` where the condition holds."""

    def choose(before: Index, after: Index, side: Side) -> Index:
        return before if side is Side.EXACTLY else conditional(condition, after, unless(before))

    def unless(depth: Index) -> Index:
        """Without an earlier depth of the same place."""
        if not isinstance(depth, If):
            return depth
        rest = unless(depth.otherwise)
        return (
            rest if depth.condition is condition else conditional(depth.condition, depth.then, rest)
        )

    return joined(old, new, choose)


def at_place(scope: Scope, whole: Type, selectors: Sequence[Selector]) -> Type:
    for start, end in selectors:
        element = shaped(whole, List, "a place is in a list").element
        if end is None:
            whole = instantiate(element, start)
        else:
            whole = List(collected(minus(end, start)), shifted(scope, element, start))
    return whole


def with_place(
    level: int, whole: Type, selectors: Sequence[Selector], part: Type, hit: Index = ONE
) -> Type:
    """The type of a variable, once `part` is at this place in it. `level` is the first that is free."""
    if not selectors:
        return chosen(hit, part, whole)
    (start, end), list_, k = selectors[0], shaped(whole, List, "a place is in a list"), Free(level)
    here = same(k, start) if end is None else both(within(start, k), below(k, end))
    if end is not None:
        part = instantiate(shaped(part, List, "a slice is a list").element, minus(k, start))
    hit = here if hit is ONE else both(hit, here)
    element = with_place(level + 1, instantiate(list_.element, k), selectors[1:], part, hit)
    return List(list_.length, abstract(element, k))


def after_either(condition: Index, then: Index, otherwise: Index) -> Index:
    """`if condition ...`, where each branch has put some places in front of the same earlier depth."""
    tails = [otherwise]
    while isinstance(tails[-1], If):
        tails.append(tails[-1].otherwise)
    shared = then
    while shared not in tails and isinstance(shared, If):
        shared = shared.otherwise
    if shared not in tails or shared.size < 8:
        return conditional(condition, then, otherwise)

    def before(depth: Index, guard: Index, rest: Index) -> Index:
        if depth is shared or not isinstance(depth, If):
            return rest
        return conditional(
            both(guard, depth.condition), depth.then, before(depth.otherwise, guard, rest)
        )

    return before(then, condition, before(otherwise, negation(condition), shared))
