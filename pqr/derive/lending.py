"""A derivation for a row of calls that are lent places."""

from pqr_kernel import rules
from pqr_kernel.indices import PLUS, Index, combine, minus, negation, plus
from pqr_kernel.metrics import count
from pqr_kernel.scopes import Scope
from pqr_kernel.steps import Step, effect
from pqr_kernel.types import List, Tensor, Type

from ..algebra import piecewise
from ..algebra.cases import has_cases, has_searches
from ..algebra.simplify import simplifier
from ..language import core
from ..language.annotations import placed
from ..language.carrying import RESULT
from ..language.comparison import required
from ..language.surface import Name
from . import branches
from .builder import SIMPLIFICATION, Origin
from .cuts import Cutter, pieces_of
from .deriving import Deriving, Place
from .types import ANY, tidied
from .wires import at_place, leaves, with_place, without_dead_cases


def lend(deriver: Deriving, expr: core.Lend, place: Place) -> Step:
    build = deriver.build
    for each in expr.requirements:
        goal = required(each, place.scope, place.variables)
        build.origins.setdefault(
            (goal, False), Origin(each.subject, each.span, problem=each.problem)
        )
    roots = {root.name: deriver.locals.use(root.name, place.scope, ANY).type for root in expr.roots}
    return _planned(deriver, expr, expr.plan, expr.means, roots, place)


def _planned(
    deriver: Deriving,
    expr: core.Lend,
    plan: core.Plan,
    means: core.Expr,
    roots: dict[str, Type],
    place: Place,
) -> Step:
    if isinstance(plan, list) or not isinstance(means, core.If):
        cuts = [
            cut._replace(selector=_placed(cut.selector, place))
            for cut in plan
            if isinstance(cut, core.Cut)
        ]
        return _with_cuts(deriver, expr, cuts, roots, place)
    condition = place.placed(plan.condition)
    cases = (
        (plan.then, means.then, condition),
        (plan.otherwise, means.otherwise, negation(condition)),
    )
    steps = [
        _planned(deriver, expr, own, meaning, roots, place._replace(scope=place.scope.given(given)))
        for own, meaning, given in cases
    ]
    return branches.branching(deriver.build, means, None, steps, ANY)


def _placed(selector: core.Selector, place: Place) -> core.Selector:
    return core.Selector(place.placed(selector.start), selector.end and place.placed(selector.end))


def _with_cuts(
    deriver: Deriving, expr: core.Lend, cuts: list[core.Cut], roots: dict[str, Type], place: Place
) -> Step:
    build, scope, origin = deriver.build, place.scope, Origin(SIMPLIFICATION, expr.span)
    cutter = Cutter(build, scope, roots, origin)
    selectors = {p.name: [_placed(each, place) for each in p.selectors] for p in expr.places}
    parts = {p.name: at_place(scope, roots[p.root], selectors[p.name]) for p in expr.places}
    for cut, pieces in zip(cuts, pieces_of(scope, roots, cuts), strict=True):
        cutter.take(cut, pieces)
    calls, returned = _calls(deriver, expr, cutter.types, parts, place)
    cutter.let((RESULT, *[each.name for each in expr.places]), calls)
    after = dict(roots)
    _, *places = returned.parts if isinstance(returned, Tensor) else [returned]
    for each, type_ in zip(expr.places, places, strict=True):
        after[each.root] = with_place(
            len(scope.limits), after[each.root], selectors[each.name], type_
        )
    if deriver.timing is None:
        after = {name: build.bounded(scope, type_) for name, type_ in after.items()}
    for cut, pieces in reversed([*zip(cuts, pieces_of(scope, after, cuts), strict=True)]):
        cutter.put(cut, pieces)
    handed = (build(rules.unit, scope), *[cutter.variable(*root) for root in after.items()])
    step = cutter.around(build(rules.pair, handed))
    if not (cuts and scope.metric.wires):
        return step
    held, lent = (
        _wires(scope, [*roots.values()]),
        _wires(scope, [*parts.values()]),
    )
    size = plus(held, minus(effect(calls), lent))  # which the kernel has as a sum of the pieces
    return build.weakened(step, step.type, origin, simplifier(scope).exact(size))


def _wires(scope: Scope, types: list[Type]) -> Index:
    return combine(PLUS, [count(scope.metric, each) for each in types])


def _calls(
    deriver: Deriving, expr: core.Lend, exact: dict[str, Type], parts: dict[str, Type], place: Place
) -> tuple[Step, Type]:
    """The kernel gives each place its `exact` type, and the calls see it as one of the `parts`.

    They come with a supertype of theirs, which they are weakened to as the places are put back.
    """
    build, scope, timing = deriver.build, place.scope, deriver.timing
    names, origin = (
        [Name(each.name, each.span) for each in expr.places],
        Origin(SIMPLIFICATION, expr.span),
    )
    for name in names:
        seen = parts[name.text]
        is_hard = any(has_searches(wire.depth) for wire in leaves(scope, seen).values())
        plain = [seen] if is_hard else []  # two goals are easier then than one
        if timing:
            seen = timing.read(scope, seen)
        elif build.sampling and scope.metric.is_depth:
            part = build.weakened(
                build(rules.var, scope, name.text, exact[name.text]), seen, origin
            )
            seen = build.guessed(part, without_dead_cases(scope, seen), origin).type
        deriver.locals.bind(name, exact[name.text], seen_as=[*plain, seen])
    with deriver.timed_by(None):
        calls = build.computation(deriver.derive(expr.calls, place))
    for name in reversed(names):
        calls = deriver.locals.release(name, calls)
    if timing:
        return timing.written(expr, calls, origin)
    if build.sampling and has_cases(effect(calls)) and scope.metric.is_depth:
        calls = build.guessed(calls, calls.type, origin, piecewise.pruned(scope, effect(calls)))
    is_tidied = build.sampling and scope.metric.is_depth
    return calls, tidied(scope, calls.type, keeping_cases=True) if is_tidied else calls.type


def restored(deriver: Deriving, expr: core.Restored, place: Place) -> Step:
    step = deriver.derive(expr.value, place)
    help = "a place comes back with the lengths that it had"
    wanted = _with_lengths(step.type, placed(expr.shape, place.variables))
    return deriver.build.weakened(
        step, wanted, Origin("what this call hands back", expr.span, help=help)
    )


def _with_lengths(type_: Type, shape: Type) -> Type:
    if isinstance(type_, List) and isinstance(shape, List):
        return List(shape.length, _with_lengths(type_.element, shape.element))
    if (
        isinstance(type_, Tensor)
        and isinstance(shape, Tensor)
        and len(type_.parts) == len(shape.parts)
    ):
        return Tensor(tuple(map(_with_lengths, type_.parts, shape.parts)))
    return type_
