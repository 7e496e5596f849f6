"""A derivation for a loop: a fold over `range`, whose accumulator is the variables that it lends."""

from pqr_kernel import extensions, rules
from pqr_kernel.indices import ONE, ZERO, plus
from pqr_kernel.nodes import substitute
from pqr_kernel.scopes import Scope
from pqr_kernel.steps import Step, shaped
from pqr_kernel.types import UNIT, Arrow, Circ, List, Tensor, Type

from ..language import core
from ..language.shapes import has_form
from .builder import SIMPLIFICATION, Origin
from .deriving import Deriving, Place


class Loop:
    def __init__(self, deriver: Deriving, expr: core.Loop, place: Place) -> None:
        self.deriver, self.build, self.expr, self.outer = deriver, deriver.build, expr, place.scope
        self.limit, self.origin = place.placed(expr.limit), Origin(SIMPLIFICATION, expr.span)
        self.scope = place.scope.extend(expr.name, self.limit)
        self.i = self.scope.variable
        self.place = Place(self.scope, (*place.variables, self.i))
        self.initial = deriver.derive(expr.initial, place)

    def unchanging(self) -> Step:
        """With no depths, each step gives back the types that it takes."""
        whole = self.fold(self.initial.type, self.initial, self.step(self.initial.type))
        return self.build.simplified(whole, self.expr.span, types=False)

    def step(self, accumulator: Type, scope: Scope | None = None) -> Step:
        build, locals_, function = self.build, self.deriver.locals, self.expr.step
        locals_.bind(function.parameter, domain := Tensor((accumulator, UNIT)))
        body = self.deriver.derive(function.body, self.place._replace(scope=scope or self.scope))
        body = build.computation(locals_.release(function.parameter, body))
        if not self.scope.metric.is_depth:
            body = build.simplified(body, self.expr.span, types=False)
        return build(rules.abs_, function.parameter.text, domain, body)

    def fold(self, invariant: Type, initial: Step, step: Step) -> Step:
        build, function = self.build, shaped(step.type, Arrow, "a step is a function")
        first, following = [substitute(invariant, {self.i: i}) for i in (ZERO, plus(self.i, ONE))]
        function = Arrow(Tensor((invariant, UNIT)), following, function.effect, function.captured)
        origin = self.origin
        if has_form(invariant, Arrow) or has_form(invariant, Circ):
            help = "a function that a loop lends must come back with the costs that it had"
            origin = Origin("what a step of this loop hands back", self.expr.span, help=help)
        lifted = build(rules.lift, build.computation(build.weakened(step, function, origin)))
        folding = build(
            rules.fold, lifted, build.weakened(initial, first, self.origin), List(self.limit, UNIT)
        )
        return build(rules.app, folding, build(extensions.units, self.outer, self.limit))
