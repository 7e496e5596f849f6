"""A bound on the last stage of a call covers the whole call, wherever the type is written."""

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
    _, result = surface.stages_of(written)
    (inner, _, stated), (_, _, actual) = stages(scope, stated), stages(scope, actual)
    parts = list(zip(parts_of(stated), parts_of(actual), strict=False))
    match result:
        case surface.TupleType():
            inside = zip(result.parts, parts, strict=False)
            goals = [of_value(resolver, w, inner, s, a) for w, (s, a) in inside if not s.bundle]
            return tuple(goal for each in goals for goal in each)
        case surface.ListType() if isinstance(stated, List) and not stated.bundle:
            inner = inner.extend("k", stated.length)
            elements = [instantiate(element, inner.variable) for element in parts[0]]
            return of_value(resolver, result.element, inner, *elements)
        case surface.ListType() | surface.WireType() | surface.PlainType():
            return ()
    assert_never(result)


def _of_call(
    resolver: AnnotationResolver, written: surface.Type, scope: Scope, stated: Type, actual: Type
) -> Goals:
    """Subtyping has each bounded stage within its bound, so this is about what the others add."""
    (inner, claimed, _), (_, call, _) = stages(scope, stated), stages(scope, actual)
    has_bound = iter([resolver.has_bound(stage.bounds) for stage in surface.stages_of(written)[0]])
    bounded = [not _is_implicit(stage) and next(has_bound, False) for stage in claimed]
    free = [stage for stage, is_bounded in zip(call, bounded, strict=True) if not is_bounded]
    if not bounded or not bounded[-1] or all(stage.effect is ZERO for stage in free):
        return ()

    def size(call: list[Stage], of_bounded: bool) -> Index:
        pairs = zip(call, bounded, strict=True)
        kept = [stage if b == of_bounded else stage._replace(effect=ZERO) for stage, b in pairs]
        return whole_call(inner, kept)

    bound = size(claimed, of_bounded=True) if any(bounded[:-1]) else claimed[-1].effect
    needed = whole_call(inner, call) if scope.metric.adds_up else size(call, of_bounded=False)
    return at_most(inner, needed, bound, About.EFFECT)


def _is_implicit(stage: Stage) -> bool:
    return isinstance(stage.type, Forall) and stage.type.implicit
