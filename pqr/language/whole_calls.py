"""A bound on the last stage of a call covers the whole call, wherever the type is written."""

from pqr_kernel.indices import ZERO, Index
from pqr_kernel.nodes import instantiate
from pqr_kernel.scopes import About, Goals, Scope, at_most
from pqr_kernel.theorems import Stage, Theorem, stages, whole_call
from pqr_kernel.types import Arrow, Circ, Forall, List, Tensor, Type

from . import surface
from .annotations import AnnotationResolver, lifted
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
    return _of_call(resolver, written, scope, stated, actual) + of_results(
        resolver, written, scope, stated, actual
    )


def of_results(
    resolver: AnnotationResolver, written: surface.Type, scope: Scope, stated: Type, actual: Type
) -> Goals:
    """The same, for the functions in the tuples and lists that a call ends in."""
    _, written = surface.stages_of(written)
    (inner, _, stated), (_, _, actual) = stages(scope, stated), stages(scope, actual)
    match written, stated, actual:
        case surface.TupleType(), Tensor(), Tensor():
            parts = zip(written.parts, stated.parts, actual.parts, strict=False)
            return tuple(
                g for w, s, a in parts if not s.bundle for g in of_value(resolver, w, inner, s, a)
            )
        case surface.ListType(), List(), List() if not stated.bundle:
            inner = inner.extend("k", stated.length)
            stated, actual = [
                instantiate(list_.element, inner.variable) for list_ in (stated, actual)
            ]
            return of_value(resolver, written.element, inner, stated, actual)
    return ()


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
        kept = [
            s if b == of_bounded else s._replace(effect=ZERO)
            for s, b in zip(call, bounded, strict=True)
        ]
        return whole_call(inner, kept)

    bound = size(claimed, of_bounded=True) if any(bounded[:-1]) else claimed[-1].effect
    needed = whole_call(inner, call) if scope.metric.adds_up else size(call, of_bounded=False)
    return at_most(inner, needed, bound, About.EFFECT)


def _is_implicit(stage: Stage) -> bool:
    return isinstance(stage.type, Forall) and stage.type.implicit
