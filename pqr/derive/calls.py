"""Calls, with a value for each ghost and implicit index, and the coercion of function values."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import NamedTuple, assert_never

from pqr_kernel import extensions, rules
from pqr_kernel.errors import RuleError
from pqr_kernel.indices import ZERO, Free, Index
from pqr_kernel.nodes import instantiate, substitute
from pqr_kernel.scopes import Scope
from pqr_kernel.steps import Step, shaped
from pqr_kernel.types import Arrow, Bang, Circ, Forall, Type

from ..algebra.cases import has_cases
from ..language import core
from ..language.annotations import HOLE, Variables, placed
from ..language.erasure import VIEW
from ..language.shapes import front, parts_of
from ..language.source import Span
from .builder import RECURSIVE_CALL, SIMPLIFICATION, Builder, Origin, mismatch
from .inference import Inference, arguments_of
from .types import filled, is_implicit, needs_coercion
from .wires import Leaf, at_any_position, leaves, with_depths


class _Argument(NamedTuple):
    span: Span
    step: Step
    coercion: core.Coercion | None


class Call:
    """A call is planned on types first, so that later arguments can determine earlier ghosts."""

    def __init__(self, builder: Builder, callee: Step, variables: Variables, span: Span) -> None:
        self.builder, self.callee, self.variables, self.span = builder, callee, variables, span
        self.scope, self.type = callee.scope, callee.type
        self.uses: list[core.Force | core.At | _Argument] = []  # with the derivation's indices
        self.unknowns: dict[Free, Forall] = {}
        self.arguments: list[tuple[Type, Type]] = []

    def use(self, use: core.Force | core.At) -> None:
        match use:
            case core.Force():
                self.uses.append(use)
                self.type = shaped(self.type, Bang, "what is forced is lifted").body
            case core.At():
                self._at(use.index and placed(use.index, self.variables), use.span)
            case _:
                assert_never(use)

    def _at(self, index: Index | None, span: Span) -> None:
        binder = shaped(self.type, Forall, "an index is given to a forall")
        if index is None:
            index = Free(len(self.scope.limits) + len(self.unknowns))
            self.unknowns[index] = binder
        self.uses.append(core.At(span, index))
        self.type = instantiate(binder.body, index)

    def reach_argument(self, uses: Iterable[core.Force | core.At] = ()) -> None:
        """Past these uses, and then past the implicit indices, which the core does not have."""
        for use in uses:
            self.use(use)
        while is_implicit(self.type):
            self._at(None, self.span)

    def domain(self) -> Type:
        """What the next argument must be, with holes for the indices that are still unknown."""
        self.reach_argument()
        if not isinstance(self.type, Arrow | Circ):
            raise RuleError("an argument is given to a function or a circuit")
        domain, _ = parts_of(self.type)
        return substitute(domain, dict.fromkeys(self.unknowns, HOLE)) if self.unknowns else domain

    def argument(self, argument: Step, coercion: core.Coercion | None, span: Span) -> None:
        domain, self.type = parts_of(self.type)
        if self.builder.lends and self.scope.metric.is_depth and self.unknowns:
            argument = self._levelled(argument, domain, span)
        self.arguments.append((domain, argument.type))
        self.uses.append(_Argument(span, argument, coercion))

    def _levelled(self, argument: Step, domain: Type, span: Span) -> Step:
        """With one depth for all of a list, where the callee takes no more than that."""
        scope, build, origin = self.scope, self.builder, Origin(SIMPLIFICATION, span)
        unknowns: dict[Free, Index] = dict.fromkeys(self.unknowns, ZERO)
        wanted = leaves(scope, substitute(domain, unknowns))

        def level(wire: Leaf, sampling: bool) -> Index:
            varies = wire.path not in wanted or wanted[wire.path].depth.free >> len(scope.limits)
            if varies or not (has_cases(wire.depth) and wire.depth.free >> len(scope.limits)):
                return wire.depth
            return at_any_position(scope, wire, sampling)

        if build.sampling:
            argument = build.guessed(
                argument, with_depths(scope, argument.type, partial(level, sampling=True)), origin
            )
        return build.weakened(
            argument, with_depths(scope, argument.type, partial(level, sampling=False)), origin
        )

    def inferred(self) -> dict[Free, Index]:
        if not self.unknowns:
            return {}
        level = len(self.scope.limits) + len(self.unknowns)
        inference = Inference(self.scope, list(self.unknowns), level)
        for wanted, given in self.arguments:
            inference.argument(wanted, given)
        return dict.fromkeys(self.unknowns, ZERO) | inference.solve()

    def built(self, values: Mapping[Free, Index], callee: Step | None = None) -> Step:
        build, step = self.builder, callee or self.callee
        for use in self.uses:
            match use:
                case core.Force():
                    step = build.on_values([step], partial(build, rules.force))
                case core.At():
                    span, index = use.span, use.index
                    index = values.get(index, index) if isinstance(index, Free) else index
                    step = build.on_values([step], partial(self._instance, index or ZERO, span))
                case _Argument():
                    span, argument, coercion = use
                    rule = rules.app if isinstance(step.type, Arrow) else rules.apply
                    domain, _ = parts_of(step.type)
                    origin = Origin("this argument", span)
                    argument = fitted(build, argument, coercion, domain, self.variables, origin)
                    step = build.on_values([step, argument], partial(build, rule))
                case _:
                    assert_never(use)
        return step

    def _instance(self, index: Index, span: Span, value: Step) -> Step:
        step = self.builder(extensions.at, value, index)
        subject = RECURSIVE_CALL if value.type is self.builder.recursive else "this index"
        return self.builder.because(Origin(subject, span), step) if step.goals else step


def fitted(
    build: Builder,
    step: Step,
    coercion: core.Coercion | None,
    wanted: Type,
    variables: Variables,
    origin: Origin,
) -> Step:
    """The step at the wanted type, whose holes it fills."""
    step = coerced(build, step, coercion, wanted, variables, origin)
    return step if step.type is wanted else build.weakened(step, filled(wanted, step.type), origin)


def coerced(
    build: Builder,
    step: Step,
    coercion: core.Coercion | None,
    wanted: Type,
    variables: Variables,
    origin: Origin,
) -> Step:
    """A function or circuit, rewrapped in the bangs and index abstractions of the wanted type."""
    if coercion is None or not (coercion.needed or needs_coercion(step.type, wanted)):
        return step
    layers, _ = front(step.type)
    if any(x.effect not in (ZERO, x.captured if isinstance(x, Forall) else ZERO) for x in layers):
        help = "it builds something before it takes its argument, so write its `force` and `@` out"
        raise mismatch(step.scope, step.type, wanted, origin._replace(help=help))

    def view(scope: Scope, wanted: Type, variables: Variables) -> Step:
        if isinstance(wanted, Bang):
            return build(rules.lift, build.computation(view(scope, wanted.body, variables)))
        if isinstance(wanted, Forall):
            inner = scope.entering(wanted)
            variables = variables if wanted.implicit else (*variables, inner.variable)
            body = view(inner, instantiate(wanted.body, inner.variable), variables)
            return build(extensions.forall, build.computation(body), wanted.implicit)
        call = Call(build, build(rules.var, scope, VIEW, step.type), variables, origin.span)
        call.reach_argument(coercion.uses)
        call.arguments += arguments_of(call.type, wanted)
        return call.built(call.inferred())

    return build.let(VIEW, step, view(step.scope, wanted, variables), origin.span)
