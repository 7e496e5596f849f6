"""`if` and `++`, which both need one type for two."""

from pqr_kernel import extensions, rules
from pqr_kernel.indices import (
    ZERO,
    Comparison,
    Index,
    Operator,
    conditional,
    maximum,
    minus,
    operate,
    plus,
)
from pqr_kernel.nodes import abstract, instantiate
from pqr_kernel.steps import Step, shaped
from pqr_kernel.types import List, Type

from ..language import core
from ..language.errors import NeverUsed
from ..language.joins import Side, joined
from ..language.linearity import droppable
from .builder import SIMPLIFICATION, Builder, Origin
from .types import filled, same_shape, tidied
from .wires import after_either


def _for_either(first: Index, second: Index, side: Side) -> Index:
    if side is Side.EXACTLY:
        return first
    return maximum(first, second) if side is Side.AT_LEAST else operate(Operator.MIN, first, second)


def branching(
    build: Builder, expr: core.If, number: Step | None, steps: list[Step], hint: Type
) -> Step:
    """`number` is the condition, if that is on data. Else each of the `steps` is under its own."""
    then, otherwise = steps
    scope, condition = (number.scope, None) if number else (then.scope.outer, then.scope.condition)
    either = after_either if build.lends else conditional
    choose = (lambda a, b, _: either(condition, a, b)) if condition else _for_either
    type_ = joined(then.type, otherwise.type, choose)
    if scope and build.simplifying and then.type is not otherwise.type:
        type_ = tidied(scope, build.bounded(scope, type_), build.lends)
    is_stated = hint.bundle and same_shape(type_, hint)
    type_ = filled(hint, type_) if is_stated else type_
    branches = []
    for step, other, written in ((then, otherwise, expr.then), (otherwise, then, expr.otherwise)):
        span = core.result_of(written).span
        is_own = condition and not is_stated and same_shape(step.type, type_)
        origin = Origin(SIMPLIFICATION if is_own else "this branch", span)
        step = build.weakened(build.computation(step), type_, origin)
        used = {entry.name for entry in step.context}
        for entry in other.context:
            if entry.name not in used and droppable(entry.type):
                unused = build(rules.var, step.scope, entry.name, entry.type)
                origin = Origin(f"in this branch, `{entry.name}`", span, help=NeverUsed.HELP)
                step = build.because(origin, build(extensions.drop, unused, step))
        branches.append(step)
    if number is None:
        return build.trimmed(build(extensions.if_, *branches), expr.span)
    return build.on_values([number], lambda value: build(extensions.test, value, *branches))


def appended(build: Builder, expr: core.Append, steps: list[Step]) -> Step:
    scope = steps[0].scope
    first, second = [shaped(step.type, List, "lists are joined") for step in steps]
    k = scope.extend("k").variable
    early, late = instantiate(first.element, k), instantiate(second.element, minus(k, first.length))
    is_early = operate(Comparison.BELOW, k, first.length)
    either = joined(early, late, lambda a, b, _: conditional(is_early, a, b))
    element = late if first.length is ZERO else early if second.length is ZERO else either
    if build.simplifying:
        element = tidied(scope.extend("k", plus(first.length, second.length)), element, build.lends)
    element = abstract(element, k)
    wanted = (
        List(first.length, element),
        List(second.length, extensions.shifted(scope, element, first.length)),
    )
    values = []
    for step, type_, written in zip(steps, wanted, (expr.first, expr.second), strict=True):
        subject = SIMPLIFICATION if same_shape(step.type, type_) else "this list"
        values.append(build.weakened(step, type_, Origin(subject, written.span)))
    return build.trimmed(
        build.on_values(values, lambda *both: build(extensions.append, *both)), expr.span
    )
