"""`fold` and `box`, which both take a lifted function and instantiate it for themselves."""

from collections.abc import Callable

from pqr_kernel import extensions, rules
from pqr_kernel.indices import ONE, ZERO, Free, Index, minus, plus
from pqr_kernel.nodes import instantiate, substitute
from pqr_kernel.steps import Step, shaped
from pqr_kernel.types import Arrow, List, Tensor, Type

from ..language import core
from ..language.annotations import HOLE, Variables
from ..language.erasure import STEP
from .builder import Builder, NotInferred, Origin, mismatch
from .calls import Call
from .recurrences import step_indices
from .types import ANY, same_shape

_SMALL_EFFECT = 24


def fold(
    build: Builder,
    expr: core.Fold,
    variables: Variables,
    held: Step,
    derive: Callable[[core.Expr, Type], Step],
) -> Step:
    scope, span, name = held.scope, expr.step.span, expr.name
    planned = scope.extend(name)
    s = planned.variable
    call = Call(build, build(rules.var, planned, STEP, held.type), (*variables, s), span)
    call.reach_argument(expr.uses)
    function = shaped(call.type, Arrow, "the step is a function")
    accumulator, taken = shaped(function.domain, Tensor, "the step takes a pair").parts
    returned = function.codomain

    holes: dict[Free, Index] = dict.fromkeys(call.unknowns, HOLE)
    initial = derive(expr.initial, substitute(accumulator, {s: ZERO, **holes}))
    elements = derive(expr.elements, ANY)
    list_ = shaped(elements.type, List, "a fold is over a list")
    inner = scope.extend(name, list_.length)
    element = instantiate(list_.element, minus(minus(list_.length, ONE), s))
    of_initial = Origin("the fold's initial value", expr.initial.span)
    of_element = Origin("an element of this list", expr.elements.span)
    help = f"step `{name}` must return the accumulator of step `{name}+1`"
    of_result = Origin("what the fold's step returns", span, help=help)
    for given, wanted, origin in (
        (initial.type, accumulator, of_initial),
        (element, taken, of_element),
        (returned, accumulator, of_result),
    ):
        if not same_shape(given, wanted):
            raise mismatch(inner, substitute(given, holes), substitute(wanted, holes), origin)

    values: dict[Free, Index] | None = {}
    if holes:
        parts = (accumulator, taken, returned)
        values = step_indices(inner, list(call.unknowns), parts, initial.type, element)
    if values is None:
        message = "cannot infer how the depths in this fold's accumulator grow"
        help = f"write them in the step's type, as in `Qubit{{2*{name}}}`"
        raise NotInferred(message, span, help)
    step = call.built(values, build(rules.var, inner, STEP, held.type))
    accumulator, taken = substitute(accumulator, values), substitute(taken, values)
    function = substitute(function, values)
    costs = function.effect, function.captured
    following = substitute(accumulator, {s: plus(s, ONE)})
    early = Origin(
        "what the step builds before it takes its argument", span, help="move that inside its `\\`"
    )
    step = build.weakened(step, function, early, ZERO)
    step = build.weakened(step, Arrow(Tensor((accumulator, taken)), following, *costs), of_result)
    step = build.weakened(
        step, Arrow(Tensor((accumulator, element)), following, *costs), of_element
    )
    initial = build.weakened(initial, substitute(accumulator, {s: ZERO}), of_initial)

    def folded(initial: Step, elements: Step) -> Step:
        return build(
            rules.app, build(rules.fold, build(rules.lift, step), initial, list_), elements
        )

    result = build.let(STEP, held, build.on_values([initial, elements], folded), expr.span)
    # The function around it simplifies a small maximum in the same obligation as its own effect.
    small = not scope.metric.adds_up and result.effect and result.effect.size <= _SMALL_EFFECT
    return build.simplified(result, expr.span, effects=not small)


def box(build: Builder, expr: core.Box, variables: Variables, held: Step) -> Step:
    """Where the function takes wires of any depth, so does the circuit."""
    scope, span = held.scope, expr.function.span
    call = Call(build, build(rules.var, scope, STEP, held.type), variables, span)
    call.reach_argument(expr.uses)
    values: dict[Free, Index] = dict.fromkeys(call.unknowns, ZERO)
    for unknown, binder in call.unknowns.items():
        if call.type.free & unknown.free:
            scope = scope.extend(binder.name)
            values[unknown] = scope.variable
    function = call.built(values, build(rules.var, scope, STEP, held.type))
    early = Origin(
        "what the boxed function builds before it takes its wires",
        span,
        help="move that inside its `\\`",
    )
    result = build(
        rules.box, build(rules.lift, build.weakened(function, function.type, early, ZERO))
    )
    while result.scope is not held.scope:
        result = build(extensions.forall, build.computation(result), True)
    return build.let(STEP, held, result, expr.span)
