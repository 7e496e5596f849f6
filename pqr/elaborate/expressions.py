"""A derivation for each form of expression. A hint is the type that will be needed, if it is known."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from pqr_kernel import extensions, rules, theorems
from pqr_kernel.gates import CONTROLS, GATES
from pqr_kernel.indices import ONE, ZERO, Index, Num, minus, plus
from pqr_kernel.nodes import instantiate
from pqr_kernel.scopes import Scope
from pqr_kernel.steps import Step
from pqr_kernel.types import NAT, Arrow, Bang, Forall, List, Tensor, Type

from ..syntax import tree
from ..syntax.desugar import bound_names
from ..syntax.diagnostics import rejected
from ..syntax.erasure import ASCRIBED
from ..syntax.signatures import generalise
from ..syntax.source import Span
from ..syntax.written import ANY, HOLE, Names, Reading, conforms, has_holes, index_of
from . import iteration
from .builder import SIMPLIFICATION, Builder, Origin, mismatch, shown
from .calls import Call, coerced, fitted
from .locals import Locals
from .shapes import filled, same_shape, skeleton, unknown_element, widened, without_holes


class Place(NamedTuple):
    scope: Scope
    names: Names

    def resolve(self, index: tree.Index) -> Index:
        return index_of(index, self.names, len(self.scope.limits))


def _last(expr: tree.Expr) -> tree.Expr:
    while isinstance(expr, tree.Block):
        expr = expr.body
    return expr


class Elaborator:
    def __init__(
        self,
        builder: Builder,
        definition: tree.Definition,
        reading: Reading,
        earlier: Mapping[tree.Definition, theorems.Theorem],
        elements: dict[int, Type],
    ) -> None:
        self.build, self.definition, self.reading, self.earlier = (
            builder,
            definition,
            reading,
            earlier,
        )
        self.locals = Locals(builder)
        self.elements = elements  # of each `[]` that nothing around it gives a type, by position
        self.undetermined: list[int] = []
        outermost = definition.body
        while isinstance(outermost, tree.Lift | tree.Forall | tree.Block | tree.Box):
            outermost = outermost.function if isinstance(outermost, tree.Box) else outermost.body
        self.outermost = outermost

    def infer(self, expr: tree.Expr, place: Place, hint: Type = ANY) -> Step:
        build, scope = self.build, place.scope
        match expr:
            case tree.Name():
                return self.locals.use(expr, scope)
            case tree.Call():
                return self._call(expr, place)
            case tree.Global(definition):
                return build(theorems.cite, scope, self.earlier[definition])
            case tree.Tuple([]):
                return build(rules.unit, scope)
            case tree.Tuple(parts):
                fits = isinstance(hint, Tensor) and len(hint.parts) == len(parts)
                hints = hint.fields[0] if fits else [ANY] * len(parts)
                steps = [self.infer(part, place, h) for part, h in zip(parts, hints, strict=True)]
                return build.on_values(steps, lambda *values: build(rules.pair, values))
            case tree.Block():
                return self._block(expr, place, hint)
            case tree.Nil(span):
                return build(rules.nil, scope, List(ZERO, self._element(span, hint)))
            case tree.Cons():
                return self._cons(expr, place, hint)
            case tree.Lambda():
                return self._lambda(expr, place, hint)
            case tree.Forall():
                return self._forall(expr, place, hint)
            case tree.Lift(body, span):
                return self._lift(
                    self.infer(body, place, hint.body if isinstance(hint, Bang) else ANY),
                    "`lift`",
                    span,
                )
            case tree.Fold():
                held = self._held(expr.step, place, "a fold's step")
                return iteration.fold(build, expr, held, lambda e, hint: self.infer(e, place, hint))
            case tree.Box():
                return iteration.box(build, expr, self._held(expr.function, place, "`box`"))
            case tree.Result(value):
                origin = Origin(f"the result of `{self.definition.name}`", _last(value).span)
                return fitted(build, self.infer(value, place, hint), hint, origin)
            case tree.Ascription():
                return self._ascription(expr, place)
            case tree.Literal(value):
                return build(extensions.number, scope, Num(value))
            case tree.Arithmetic(symbol, left, right):
                operands = [self._number(left, place), self._number(right, place)]
                return build.on_values(operands, partial(build, extensions.arithmetic, symbol))
        return self._primitive(expr, place)

    def _written(self, type_: tree.Type, place: Place) -> Type:
        return self.reading.type_of(type_, place.names, len(place.scope.limits))

    def _number(self, expr: tree.Expr, place: Place) -> Step:
        return self.build.weakened(self.infer(expr, place), NAT, Origin("this operand", expr.span))

    def _primitive(self, expr: tree.Primitive, place: Place) -> Step:
        indices = tuple([place.resolve(index) for index in expr.indices])
        if expr.name not in GATES:
            rule = extensions.number if expr.name == "number" else extensions.units
            return self.build(rule, place.scope, indices[0])
        size, *depths = indices if CONTROLS in GATES[expr.name].inputs else (ZERO, *indices)
        angle = tuple([self._number(number, place) for number in expr.numbers])
        return self.build(extensions.gate, place.scope, expr.name, size, tuple(depths), angle)

    def _call(self, expr: tree.Call, place: Place) -> Step:
        call = Call(self.build, self.infer(expr.head, place), expr.span)
        for use in expr.uses:
            if isinstance(use, tree.Argument):
                hint = call.domain(use.to_circuit, expr.head.span if use.to_circuit else use.span)
                call.argument(self.infer(use.value, place, hint), use.span)
            elif isinstance(use, tree.At):
                call.at(place.resolve(use.given), use.span)
            else:
                call.force(use.span)
        return self.build.trimmed(call.built(call.inferred()), expr.span)

    def _block(self, block: tree.Block, place: Place, hint: Type) -> Step:
        build, values = self.build, []
        for pattern, value in block.bindings:
            values.append(self.infer(value, place))
            parts = _parts(pattern, values[-1].type, place.scope)
            for name, type_ in zip(bound_names(pattern), parts, strict=True):
                self.locals.bind(name, type_)
        body = self.infer(block.body, place, hint)
        for (pattern, _), step in zip(reversed(block.bindings), reversed(values), strict=True):
            names = bound_names(pattern)
            for name in reversed(names):
                body = self.locals.release(name, body)
            if isinstance(pattern, tree.Name):
                body = build.let(pattern.text, step, body, pattern.span)
            else:
                body = build.on_values([step], partial(self._taken_apart, pattern, body))
        return body

    def _taken_apart(self, pattern: tree.Pattern, body: Step, whole: Step) -> Step:
        rule = rules.dest if isinstance(pattern, tree.TuplePattern) else extensions.uncons
        names = tuple([name.text for name in bound_names(pattern)])
        step = self.build(rule, names, whole, self.build.computation(body))
        help = "give the list a length such as `n+1`, or bound the index, as in `forall s < n`"
        return self.build.because(Origin("this pattern", pattern.span, help=help), step)

    def _element(self, span: Span, hint: Type) -> Type:
        if isinstance(hint, List):
            return without_holes(hint.element)
        if span.start not in self.elements:
            self.undetermined.append(span.start)
        return skeleton(unknown_element(span.start), self.elements)

    def _cons(self, expr: tree.Cons, place: Place, hint: Type) -> Step:
        build, scope = self.build, place.scope
        wanted = hint.element if isinstance(hint, List) else ANY
        tail = None if isinstance(expr.tail, tree.Nil) else self.infer(expr.tail, place, hint)
        heads = [self.infer(head, place, instantiate(wanted, HOLE)) for head in expr.heads]
        list_ = tail.type if tail else List(ZERO, heads[0].type)
        if not isinstance(list_, List):
            message = (
                f"`xs : x` adds to a list on its left, but this has type {shown(scope, list_)}"
            )
            raise rejected(
                "type", message, expr.tail.span, "the list comes first, then the element"
            )
        element = wanted
        if has_holes(wanted) or not same_shape(heads[0].type, wanted):
            reusable = list_.length is not ZERO or list_.element.loose
            reusable = reusable or not same_shape(heads[0].type, list_.element)
            element = list_.element if reusable else heads[0].type
            for offset, head in enumerate(heads):
                element = widened(scope, element, plus(list_.length, Num(offset)), head.type)
        start = List(list_.length, element)
        tail = (
            build.weakened(tail, start, Origin("this list", expr.tail.span))
            if tail
            else build(rules.nil, scope, start)
        )

        def consed(cells: Step, *values: Step) -> Step:
            for value, head in zip(values, expr.heads, strict=True):
                length, elements = cells.type.fields
                value = build.weakened(
                    value, instantiate(elements, length), Origin("this element", head.span)
                )
                cells = build.trimmed(build(rules.cons, value, cells), head.span)
            return cells

        return build.on_values([tail, *heads], consed)

    def _lambda(self, expr: tree.Lambda, place: Place, hint: Type) -> Step:
        build, outer = self.build, place.scope
        written = self._written(expr.domain, place) if expr.domain else ANY
        if expr.domain and not _gives_domain(hint, written):
            level, shared = len(outer.limits), expr is self.outermost
            hint = generalise(self._curried(expr, place), outer.metric, level, shared)
            written = ANY  # the hint has it now, with its depths counted from those left out
        while isinstance(hint, Forall):
            place = place._replace(scope=place.scope.extend(hint.name))
            hint = instantiate(hint.body, place.scope.variable)
        domain, result, claimed, _ = hint.fields
        (name,), domain = bound_names(expr.pattern), filled(written, domain)
        self.locals.bind(name, domain)
        body = build.computation(self.locals.release(name, self.infer(expr.body, place, result)))
        if expr.domain is None and not has_holes(claimed):
            if has_holes(result):
                body = build.weakened(
                    body, build.simplified(body, expr.span).type, Origin(SIMPLIFICATION, expr.span)
                )
            body = build.weakened(
                body, body.type, Origin("the bound", expr.span, is_claim=True), claimed
            )
        else:
            body = build.simplified(
                body, expr.span, types=expr.domain is not None or has_holes(result)
            )
        step = build(rules.abs_, name.text, domain, body)
        while step.scope is not outer:
            step = build(extensions.forall, build.computation(step), True)
        return step

    def _curried(self, expr: tree.Expr, place: Place) -> Type:
        """What the annotations say about a function, and about those that it returns."""
        if not isinstance(expr, tree.Lambda) or expr.domain is None:
            return ANY
        return Arrow(
            self._written(expr.domain, place), self._curried(_last(expr.body), place), HOLE, HOLE
        )

    def _forall(self, expr: tree.Forall, place: Place, hint: Type) -> Step:
        fits = isinstance(hint, Forall) and not hint.implicit
        limit = hint.fields[2] if expr.from_signature else expr.limit and place.resolve(expr.limit)
        scope = place.scope.extend(expr.name, limit)
        inner = Place(scope, {**place.names, expr.name: scope.variable})
        body = self.infer(
            expr.body, inner, instantiate(hint.fields[-1], scope.variable) if fits else ANY
        )
        if body.type.parameter:
            self.locals.refuse_linear(body, "a duplicable `forall`", expr.span)
        return self.build(extensions.forall, self._settled(body, expr.span), False)

    def _settled(self, body: Step, span: Span) -> Step:
        is_abstraction = body.rule in ("abs", "forall", "lift") and not body.context.linear
        return self.build.simplified(self.build.computation(body), span, types=not is_abstraction)

    def _lift(self, body: Step, within: str, span: Span) -> Step:
        self.locals.refuse_linear(body, within, span)
        return self.build(rules.lift, self._settled(body, span))

    def _held(self, expr: tree.Expr, place: Place, within: str) -> Step:
        step = self.infer(expr, place)
        return step if isinstance(step.type, Bang) else self._lift(step, within, expr.span)

    def _ascription(self, expr: tree.Ascription, place: Place) -> Step:
        build, scope = self.build, place.scope
        written = generalise(
            self._written(expr.type, place), scope.metric, len(scope.limits), shared=True
        )
        step, origin = (
            self.infer(expr.value, place, ANY if expr.assumed else written),
            Origin("this", expr.span),
        )
        if not expr.assumed:
            step = fitted(build, step, written, origin)
            return build.let(
                ASCRIBED, step, build(rules.var, scope, ASCRIBED, step.type), expr.span
            )
        step = coerced(build, step, written, origin)
        written, where = filled(written, step.type), expr.span.within(self.definition.module)
        if not same_shape(step.type, written):
            raise mismatch(
                scope,
                step.type,
                written,
                origin._replace(help="`!::` changes indices, never the shape of a type"),
            )
        return build.on_values(
            [step],
            lambda value: build.because(origin, build(extensions.assume, value, written, where)),
        )


def _gives_domain(hint: Type, written: Type) -> bool:
    while isinstance(hint, Forall) and hint.implicit:
        hint = hint.body
    if not isinstance(hint, Arrow) or has_holes(hint.domain):
        return False
    return conforms(skeleton(written, {}), skeleton(hint.domain, {}))


def _parts(pattern: tree.Pattern, type_: Type, scope: Scope) -> tuple[Type, ...]:
    match pattern, type_:
        case tree.Name(), _:
            return (type_,)
        case tree.TuplePattern(names), Tensor(parts) if len(names) == len(parts):
            return parts
        case tree.ConsPattern(), List(length, element):
            last = minus(length, ONE)
            return List(last, element), instantiate(element, last)
        case tree.TuplePattern(names), Tensor(parts):
            problem = f"this pattern has {len(names)} parts, but the value has {len(parts)}"
        case tree.TuplePattern(), _:
            problem = "this pattern is for a tuple"
        case _:
            problem = "this pattern is for a list"
    raise rejected("pattern", f"{problem}: its type is {shown(scope, type_)}", pattern.span)
