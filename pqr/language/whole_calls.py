"""A bound on the last stage of a call covers the whole call, wherever the type is written."""

from itertools import pairwise
from typing import assert_never

from pqr_kernel.indices import ZERO, Index
from pqr_kernel.nodes import instantiate
from pqr_kernel.scopes import About, Goals, Scope, at_most
from pqr_kernel.theorems import Stage, Theorem, stages, whole_call
from pqr_kernel.types import Arrow, Circ, Forall, List, Type

from . import surface
from .annotations import AnnotationResolver, lifted
from .shapes import parts_of
from .signatures import Claim

_Part = tuple[surface.Type, Scope, Type, Type]  # as written, its scope, as stated, and as it is


def of_signature(
    resolver: AnnotationResolver, signature: surface.Type, claimed: Claim, theorem: Theorem
) -> Goals:
    """What is left to prove, when the theorem's type is the one that is claimed."""
    scope, type_ = theorem.derivation.scope, theorem.derivation.type
    inner, call, _ = stages(scope, type_)
    if claimed.whole_call is theorem.bound:
        return ()
    if claimed.whole_call is not None:
        return at_most(inner, whole_call(inner, call), claimed.whole_call, About.EFFECT)
    if isinstance(call[-1].type, Arrow | Circ):  # the claimed type has the earlier stages idle
        return ()
    return _of_call(resolver, lifted(signature), scope, type_, type_)


def of_value(
    resolver: AnnotationResolver, written: surface.Type, scope: Scope, stated: Type, actual: Type
) -> Goals:
    """For a value of type `actual`, which is given the type `stated`, as `written` asks."""
    own = _of_call(resolver, written, scope, stated, actual)
    return own + of_results(resolver, written, scope, stated, actual)


def of_results(
    resolver: AnnotationResolver, written: surface.Type, scope: Scope, stated: Type, actual: Type
) -> Goals:
    """The same, for the functions in the tuples and lists that a call ends in."""
    results = _results(written, scope, stated, actual)
    return tuple(goal for result in results for goal in of_value(resolver, *result))


def of_input(
    resolver: AnnotationResolver, written: surface.Type, scope: Scope, taken: Type
) -> Goals:
    """What a function takes is known only by its type, so no cost may hide in what that leaves out."""
    return of_value(resolver, written, scope, taken, taken) + of_inputs(
        resolver, written, scope, taken
    )


def of_inputs(
    resolver: AnnotationResolver, written: surface.Type, scope: Scope, stated: Type
) -> Goals:
    """The same, for each input of a call, and of the functions that it ends in."""
    inner, call, _ = stages(scope, stated)
    explicit, goals = [stage for stage in call if not _is_implicit(stage)], Goals()
    for part, stage in zip(surface.stages_of(written)[0], explicit, strict=True):
        if isinstance(part, surface.ArrowType) and not stage.argument.bundle:
            goals += of_input(resolver, part.domain, inner, stage.argument)
    for result, inner, type_, _ in _results(written, scope, stated, stated):
        goals += of_inputs(resolver, result, inner, type_)
    return goals


def _results(written: surface.Type, scope: Scope, stated: Type, actual: Type) -> list[_Part]:
    """The parts of the tuple or the list that a call ends in, if they may hold functions."""
    _, result = surface.stages_of(written)
    (inner, _, stated), (_, _, actual) = stages(scope, stated), stages(scope, actual)
    parts = list(zip(parts_of(stated), parts_of(actual), strict=False))
    match result:
        case surface.TupleType():
            inside = zip(result.parts, parts, strict=False)
            return [(w, inner, s, a) for w, (s, a) in inside if not s.bundle]
        case surface.ListType() if isinstance(stated, List) and not stated.bundle:
            inner = inner.extend("k", stated.length)
            stated, actual = [instantiate(element, inner.variable) for element in parts[0]]
            return [(result.element, inner, stated, actual)]
        case surface.ListType() | surface.WireType() | surface.PlainType() | surface.TypeVariable():
            return []
    assert_never(result)


def _of_call(
    resolver: AnnotationResolver, written: surface.Type, scope: Scope, stated: Type, actual: Type
) -> Goals:
    """Subtyping has each bounded stage within its bound, so this is about what the others add."""
    (inner, claimed, _), (_, call, _) = stages(scope, stated), stages(scope, actual)
    has_bound = iter([resolver.has_bound(stage.bounds) for stage in surface.stages_of(written)[0]])
    bounded = [not _is_implicit(stage) and next(has_bound, False) for stage in claimed]
    adds = [
        not b and not _only_holds(*pair) for b, pair in zip(bounded, pairwise(call), strict=False)
    ]
    if not bounded or not bounded[-1] or not any(adds):
        return ()

    def size(call: list[Stage], counted: list[bool]) -> Index:
        pairs = zip(call, counted, strict=False)
        return whole_call(
            inner, [stage if c else stage._replace(effect=ZERO) for stage, c in pairs]
        )

    bound = size(claimed, bounded) if any(bounded[:-1]) else claimed[-1].effect
    needed = whole_call(inner, call) if scope.metric.adds_up else size(call, [*adds, False])
    return at_most(inner, needed, bound, About.EFFECT)


def _only_holds(stage: Stage, following: Stage) -> bool:
    """It costs just the wires that the next stage holds, so it is no larger than that one."""
    holder = following.type
    return stage.effect is (holder.captured if isinstance(holder, Arrow | Forall) else ZERO)


def _is_implicit(stage: Stage) -> bool:
    return isinstance(stage.type, Forall) and stage.type.implicit
