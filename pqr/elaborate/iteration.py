"""`fold` and `box`, which both take a lifted function and instantiate it for themselves."""

from collections.abc import Callable

from pqr_kernel import extensions, rules
from pqr_kernel.indices import ONE, ZERO, Free, Index, minus, plus
from pqr_kernel.nodes import instantiate, substitute
from pqr_kernel.steps import Step
from pqr_kernel.types import Arrow, Bang, Forall, List, Tensor, Type

from ..syntax import tree
from ..syntax.diagnostics import rejected
from ..syntax.erasure import STEP
from ..syntax.written import ANY, HOLE
from .builder import Builder, Origin, mismatch, shown
from .calls import Call
from .recurrences import step_indices
from .shapes import same_shape

_SMALL_EFFECT = 24
_STEP_HELP = "a step is written `forall s. \\(accumulator, element) :: (B, A). ...`"


def fold(
    build: Builder, expr: tree.Fold, held: Step, infer: Callable[[tree.Expr, Type], Step]
) -> Step:
    scope, span = held.scope, expr.step.span
    name, indexed = "s", False
    match held.type:
        case Bang(_, Forall(name, False)):
            indexed = True
    planned = scope.extend(name)
    s = planned.variable
    call = Call(build, build(rules.var, planned, STEP, held.type), span)
    call.force(span)
    if indexed:
        call.at(s, span)
    call.reach_argument()
    match call.type:
        case Arrow(Tensor((accumulator, taken)), returned):
            pass
        case _:
            message = f"a fold's step takes a pair, but this has type {shown(scope, held.type)}"
            raise rejected("type", message, span, _STEP_HELP)

    holes: dict[Free, Index] = dict.fromkeys(call.unknowns, HOLE)
    initial = infer(expr.initial, substitute(accumulator, {s: ZERO, **holes}))
    elements = infer(expr.elements, ANY)
    list_ = elements.type
    if not isinstance(list_, List):
        raise rejected(
            "type",
            f"`fold` needs a list, but this has type {shown(scope, list_)}",
            expr.elements.span,
        )
    inner = scope.extend(name, list_.length)
    element = instantiate(list_.element, minus(minus(list_.length, ONE), s))
    origins = (
        Origin("the fold's initial value", expr.initial.span),
        Origin("an element of this list", expr.elements.span),
        Origin(
            "what the fold's step returns",
            span,
            help=f"step `{name}` must return the accumulator of step `{name}+1`",
        ),
    )
    for given, wanted, origin in zip(
        (initial.type, element, returned), (accumulator, taken, accumulator), origins, strict=True
    ):
        if not same_shape(given, wanted):
            swapped = same_shape(initial.type, taken) and same_shape(element, accumulator)
            origin = origin._replace(help=_STEP_HELP) if swapped else origin
            raise mismatch(inner, substitute(given, holes), substitute(wanted, holes), origin)

    values = (
        step_indices(
            inner, list(call.unknowns), (accumulator, taken, returned), initial.type, element
        )
        if holes
        else {}
    )
    if values is None:
        message = "cannot infer how the depths in this fold's accumulator grow"
        raise rejected(
            "cannot-infer",
            message,
            span,
            f"write them in the step's type, as in `Qubit{{2*{name}}}`",
        )
    step = call.built(values, build(rules.var, inner, STEP, held.type))
    accumulator, taken, arrow = (
        substitute(type_, values) for type_ in (accumulator, taken, call.type)
    )
    costs = arrow.fields[2:]
    following = substitute(accumulator, {s: plus(s, ONE)})
    early = Origin(
        "what the step builds before it takes its argument", span, help="move that inside its `\\`"
    )
    step = build.weakened(step, arrow, early, ZERO)
    step = build.weakened(step, Arrow(Tensor((accumulator, taken)), following, *costs), origins[2])
    step = build.weakened(
        step, Arrow(Tensor((accumulator, element)), following, *costs), origins[1]
    )
    initial = build.weakened(initial, substitute(accumulator, {s: ZERO}), origins[0])

    def folded(initial: Step, elements: Step) -> Step:
        return build(
            rules.app, build(rules.fold, build(rules.lift, step), initial, list_), elements
        )

    result = build.let(STEP, held, build.on_values([initial, elements], folded), expr.span)
    # The function around it simplifies a small maximum in the same obligation as its own effect.
    small = not scope.metric.adds_up and result.effect and result.effect.size <= _SMALL_EFFECT
    return build.simplified(result, expr.span, effects=not small)


def box(build: Builder, expr: tree.Box, held: Step) -> Step:
    """Where the function takes wires of any depth, so does the circuit."""
    scope, span = held.scope, expr.function.span
    call = Call(build, build(rules.var, scope, STEP, held.type), span)
    call.force(span)
    call.reach_argument()
    if not (isinstance(call.type, Arrow) and call.type.domain.bundle and call.type.codomain.bundle):
        message = f"`box` needs a function from wires to wires, but this has type {shown(scope, held.type)}"
        raise rejected("type", message, span, "a function of several wires takes them as one tuple")
    call.refuse_open_lengths({})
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
