"""A derivation for each form of the core program."""

from collections.abc import Mapping
from functools import partial
from typing import assert_never

from pqr_kernel import extensions, rules, terms, theorems
from pqr_kernel.errors import RuleError
from pqr_kernel.indices import ONE, ZERO, Num, minus, negation, plus
from pqr_kernel.nodes import instantiate
from pqr_kernel.steps import Step, shaped
from pqr_kernel.types import Arrow, Bang, Forall, List, Tensor, Type

from ..language import core
from ..language.annotations import HOLE, AnnotationResolver, conforms, has_holes, placed
from ..language.core import Definition, Pattern
from ..language.erasure import ASCRIBED
from ..language.shapes import has_form, skeleton
from ..language.signatures import ascribed, generalise
from ..language.source import Span
from ..language.surface import Name
from . import branches, inverses, iteration, lending, loops
from .builder import SIMPLIFICATION, Builder, Origin, mismatch
from .calls import Call, coerced, fitted
from .deriving import Deriving, Place
from .effort import longest_start
from .locals import Locals
from .types import ANY, filled, same_shape, widened, without_holes, without_kinds

NONEMPTY_HELP = "give the list a length such as `n+1`, or bound the index, as in `forall s < n`"
SPLIT_HELP = (
    "rule those sizes out with an `if`, or with a precondition such as `forall n | n >= 1.`"
)
_FUNCTIONS = core.Lambda | core.Forall | core.Lift


class Deriver(Deriving):
    def __init__(
        self,
        builder: Builder,
        definition: Definition,
        resolver: AnnotationResolver,
        earlier: Mapping[Definition, theorems.Theorem],
    ) -> None:
        super().__init__(builder, resolver, longest_start(definition))
        self.definition, self.earlier = definition, earlier
        outermost = definition.body
        while isinstance(outermost, core.Lift | core.Forall | core.Block | core.Box):
            outermost = outermost.function if isinstance(outermost, core.Box) else outermost.body
        self.outermost = outermost

    def derive(self, expr: core.Expr, place: Place, hint: Type = ANY) -> Step:
        build, (scope, variables) = self.build, place
        if self.timing and isinstance(expr, _FUNCTIONS):
            with self.timed_by(None):  # its body is run at other times than those of the loops here
                return self.derive(expr, place, hint)
        match expr:
            case core.Instance():
                return self.derive(expr.means, place, hint)
            case core.Lend():
                return lending.lend(self, expr, place)
            case core.Restored():
                return lending.restored(self, expr, place)
            case core.Loop():
                return self._loop(expr, place)
            case core.Variable():
                return self.locals.use(expr.name, scope, hint)
            case core.Call():
                return self._call(expr, place)
            case core.Reference():
                return build(theorems.cite, scope, self.earlier[expr.definition])
            case core.Tuple():
                return self._tuple(expr.parts, place, hint)
            case core.Block():
                return self._block(expr, place, hint)
            case core.Cells():
                return self._cells(expr, place, hint)
            case core.Lambda():
                return self._lambda(expr, place, hint)
            case core.Forall():
                return self._forall(expr, place, hint)
            case core.Lift():
                body = self.derive(expr.body, place, hint.body if isinstance(hint, Bang) else ANY)
                return build(rules.lift, self._settled(body, expr.span))
            case core.Fold():
                held = self.derive(expr.step, place)
                return iteration.fold(
                    build, expr, variables, held, lambda e, h: self.derive(e, place, h)
                )
            case core.Box():
                return iteration.box(build, expr, variables, self.derive(expr.function, place))
            case core.Result():
                value, coercion = expr.fitted
                origin = Origin(
                    f"the result of `{self.definition.name}`", core.result_of(value).span
                )
                return fitted(
                    build, self.derive(value, place, hint), coercion, hint, variables, origin
                )
            case core.If():
                return self._if(expr, place, hint)
            case core.Split():
                return self._split(expr, place)
            case core.Append():
                element = (
                    List(HOLE, hint.element)
                    if isinstance(hint, List) and not hint.element.loose
                    else ANY
                )
                lists = [self.derive(part, place, element) for part in (expr.first, expr.second)]
                return branches.appended(build, expr, lists)
            case core.Recursive():
                raise RuleError("only a whole definition is recursive")
            case core.Ascription():
                return self._ascription(expr, place)
            case core.Number():
                return build(extensions.number, scope, place.placed(expr.index))
            case core.Units():
                return build(extensions.units, scope, place.placed(expr.length))
            case core.Arithmetic():
                operands = [self.derive(expr.left, place), self.derive(expr.right, place)]
                return build.on_values(operands, partial(build, extensions.arithmetic, expr.symbol))
            case core.Gate():
                size, depths = place.placed(expr.size), tuple(map(place.placed, expr.depths))
                angle = tuple([self.derive(number, place) for number in expr.angle])
                return build(extensions.gate, scope, expr.name, size, depths, angle)
            case core.Declared():
                wires, depth = placed(expr.wires, variables), place.placed(expr.depth)
                return build(extensions.declared, scope, expr.name, wires, depth)
            case core.When():
                return build(
                    extensions.when, self.derive(expr.gate, place), place.placed(expr.depth)
                )
            case core.Inverse():
                return inverses.inverse(build, expr, variables, self.derive(expr.circuit, place))
        assert_never(expr)

    def _loop(self, expr: core.Loop, place: Place) -> Step:
        if not place.scope.metric.is_depth:
            return loops.Loop(self, expr, place).unchanging()
        from .invariants import loop_under_a_depth  # which loads NumPy

        return loop_under_a_depth(self, expr, place)

    def _written(self, annotation: core.Annotation, place: Place) -> Type:
        return self.resolver.annotated(annotation, place.variables, place.scope)

    def _tuple(self, parts: list[core.Expr], place: Place, hint: Type) -> Step:
        if not parts:
            return self.build(rules.unit, place.scope)
        hints = hint.parts if isinstance(hint, Tensor) else ()
        hints = hints if len(hints) == len(parts) else (ANY,) * len(parts)
        steps = [self.derive(part, place, h) for part, h in zip(parts, hints, strict=True)]
        return self.build.on_values(steps, lambda *values: self.build(rules.pair, values))

    def _if(self, expr: core.If, place: Place, hint: Type) -> Step:
        number, scopes = None, [place.scope] * 2
        if isinstance(expr.condition, core.Expr):
            number = self.derive(expr.condition, place)
        else:
            condition = place.placed(expr.condition)
            scopes = [place.scope.given(each) for each in (condition, negation(condition))]
        pairs = zip((expr.then, expr.otherwise), scopes, strict=True)
        steps = [self.derive(branch, place._replace(scope=scope), hint) for branch, scope in pairs]
        return branches.branching(self.build, expr, number, steps, hint)

    def _split(self, expr: core.Split, place: Place) -> Step:
        def split(whole: Step) -> Step:
            step = self.build(extensions.split, place.placed(expr.position), whole)
            return self.build.because(Origin("this `split`", expr.span, help=SPLIT_HELP), step)

        step = self.build.on_values([self.derive(expr.value, place)], split)
        return self.build.trimmed(step, expr.span)

    def _call(self, expr: core.Call, place: Place) -> Step:
        call = Call(self.build, self.derive(expr.head, place), place.variables, expr.span)
        for use in expr.uses:
            if isinstance(use, core.Argument):
                value, coercion = use.fitted
                call.argument(self.derive(value, place, call.domain()), coercion, use.span)
            else:
                call.use(use)
        return self.build.trimmed(call.built(call.inferred()), expr.span)

    def _block(self, block: core.Block, place: Place, hint: Type) -> Step:
        build, values = self.build, []
        for binding in block.bindings:
            values.append(step := self.derive(binding.value, place))
            is_open = isinstance(step.term, terms.Nil) and has_form(step.type, Arrow)
            for name, type_ in zip(binding.names, _parts(binding, step.type), strict=True):
                self.locals.bind(name, type_, is_open and binding.pattern is Pattern.WHOLE)
        body = self.derive(block.body, place, hint)
        for binding, step in zip(reversed(block.bindings), reversed(values), strict=True):
            if isinstance(step.term, terms.Nil) and binding.pattern is Pattern.WHOLE:
                step = build(
                    rules.nil, place.scope, self.locals.visible[binding.names[0].text].type
                )
            for name in reversed(binding.names):
                body = self.locals.release(name, body)
            body = self._bound(binding, step, body)
        return body

    def _bound(self, binding: core.Binding, value: Step, body: Step) -> Step:
        build, names = self.build, tuple([name.text for name in binding.names])
        match binding.pattern:
            case Pattern.WHOLE:
                return build.let(names[0], value, body, binding.span)
            case Pattern.TUPLE:
                rule = rules.dest
            case Pattern.CONS:
                rule = extensions.uncons
            case _:
                assert_never(binding.pattern)

        def taken_apart(whole: Step) -> Step:
            step = build(rule, names, whole, build.computation(body))
            return build.because(Origin("this pattern", binding.span, help=NONEMPTY_HELP), step)

        return build.on_values([value], taken_apart)

    def _cells(self, expr: core.Cells, place: Place, hint: Type) -> Step:
        build, scope = self.build, place.scope
        wanted = hint.element if isinstance(hint, List) else ANY
        if not expr.heads:
            own = skeleton(without_kinds(shaped(expr.shape, List, "nil is a list").element))
            return build(
                rules.nil, scope, List(ZERO, own if wanted is ANY else without_holes(wanted))
            )
        heads = [self.derive(head, place, instantiate(wanted, HOLE)) for head in expr.heads]
        is_open = isinstance(expr.tail, core.Variable) and self.locals.is_open(expr.tail.name)
        tail = expr.tail and self.derive(
            expr.tail, place, List(ZERO, heads[0].type) if is_open else List(HOLE, wanted)
        )
        list_ = shaped(tail.type if tail else List(ZERO, heads[0].type), List, "a tail is a list")
        element = wanted
        if has_holes(wanted) or not same_shape(heads[0].type, wanted):
            reusable = list_.length is not ZERO or list_.element.loose
            reusable = reusable or not same_shape(heads[0].type, list_.element)
            element = list_.element if reusable else heads[0].type
            for offset, head in enumerate(heads):
                element = widened(scope, element, plus(list_.length, Num(offset)), head.type)
        start = List(list_.length, element)
        if tail and expr.tail:
            tail = build.weakened(tail, start, Origin("this list", expr.tail.span))

        def consed(cells: Step, *values: Step) -> Step:
            for value, head in zip(values, expr.heads, strict=True):
                so_far = shaped(cells.type, List, "a tail is a list")
                type_ = instantiate(so_far.element, so_far.length)
                value = build.weakened(value, type_, Origin("this element", head.span))
                cells = build.trimmed(build(rules.cons, value, cells), head.span)
            return cells

        return build.on_values([tail or build(rules.nil, scope, start), *heads], consed)

    def _lambda(self, expr: core.Lambda, place: Place, hint: Type) -> Step:
        build, outer = self.build, place.scope
        written = self._written(expr.domain, place) if expr.domain else ANY
        if expr.domain and not _gives_domain(hint, written):
            level, shared = len(outer.limits), expr is self.outermost
            hint = generalise(self._curried(expr, place), self.resolver, level, shared)
            written = ANY  # the hint has it now, with its depths counted from those left out
        while isinstance(hint, Forall):
            place = place._replace(scope=place.scope.extend(hint.name))
            hint = instantiate(hint.body, place.scope.variable)
        arrow = shaped(hint, Arrow, "a parameter has an arrow in the signature")
        name, domain, result = expr.parameter, filled(written, arrow.domain), arrow.codomain
        self.locals.bind(name, domain)
        body = build.computation(self.locals.release(name, self.derive(expr.body, place, result)))
        if expr.domain is None and not has_holes(arrow.effect):
            if has_holes(result):
                simpler = build.simplified(body, expr.span).type
                body = build.weakened(body, simpler, Origin(SIMPLIFICATION, expr.span))
            origin = Origin("the bound", expr.span, is_claim=True)
            body = build.weakened(body, body.type, origin, arrow.effect)
        else:
            body = build.simplified(
                body, expr.span, types=expr.domain is not None or has_holes(result)
            )
        step = build(rules.abs_, name.text, domain, body)
        while step.scope is not outer:
            step = build(extensions.forall, build.computation(step), True)
        return step

    def _curried(self, expr: core.Expr, place: Place) -> Type:
        """What the annotations say about a function, and about those that it returns."""
        if not isinstance(expr, core.Lambda) or expr.domain is None:
            return ANY
        result = self._curried(core.result_of(expr.body), place)
        return Arrow(self._written(expr.domain, place), result, HOLE, HOLE)

    def _forall(self, expr: core.Forall, place: Place, hint: Type) -> Step:
        body = self._under(expr, place, hint)
        return self.build(extensions.forall, self._settled(body, expr.span), False)

    def _under(self, expr: core.Forall, place: Place, hint: Type) -> Step:
        scope = place.scope.extend(expr.name, expr.limit and place.placed(expr.limit))
        variables = (*place.variables, scope.variable)
        scope = scope.given(expr.condition and placed(expr.condition, variables))
        fits = isinstance(hint, Forall) and not hint.implicit
        hint = instantiate(hint.body, scope.variable) if fits and isinstance(hint, Forall) else ANY
        return self.derive(expr.body, Place(scope, variables), hint)

    def recursive_body(self, expr: core.Recursive, place: Place, own: Type, hint: Type) -> Step:
        """What stands under its first index, where its name has the type `own`."""
        self.locals = Locals(self.build)
        self.locals.bind(Name(expr.name, expr.span), own)
        return self._settled(self._under(expr.abstraction, place, hint), expr.span)

    def _settled(self, body: Step, span: Span) -> Step:
        is_abstraction = body.rule in ("abs", "forall", "lift") and not body.context.linear
        return self.build.simplified(self.build.computation(body), span, types=not is_abstraction)

    def _ascription(self, expr: core.Ascription, place: Place) -> Step:
        build, (scope, variables), (value, coercion) = self.build, place, expr.fitted
        written, origin = ascribed(self.resolver, expr, variables, scope), Origin("this", expr.span)
        step = self.derive(value, place, ANY if expr.assumed else written)
        if not expr.assumed:
            step = fitted(build, step, coercion, written, variables, origin)
            return build.let(
                ASCRIBED, step, build(rules.var, scope, ASCRIBED, step.type), expr.span
            )
        step = coerced(build, step, coercion, written, variables, origin)
        written, where = filled(written, step.type), expr.span.within(self.definition.module)
        if not same_shape(step.type, written):
            raise mismatch(scope, step.type, written, origin)
        return build.on_values(
            [step],
            lambda value: build.because(origin, build(extensions.assume, value, written, where)),
        )


def _gives_domain(hint: Type, written: Type) -> bool:
    while isinstance(hint, Forall) and hint.implicit:
        hint = hint.body
    if not isinstance(hint, Arrow) or has_holes(hint.domain):
        return False
    return conforms(skeleton(written), skeleton(hint.domain))


def _parts(binding: core.Binding, type_: Type) -> tuple[Type, ...]:
    match pattern := binding.pattern:
        case Pattern.WHOLE:
            return (type_,)
        case Pattern.TUPLE:
            parts = shaped(type_, Tensor, "a tuple is taken apart").parts
            if len(parts) != len(binding.names):
                raise RuleError("a pattern has a name for each part")
            return parts
        case Pattern.CONS:
            list_ = shaped(type_, List, "a list is taken apart")
            last = minus(list_.length, ONE)
            return List(last, list_.element), instantiate(list_.element, last)
    assert_never(pattern)
