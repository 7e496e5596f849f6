"""From the surface syntax to the core program. After an error it goes on, with the shape ERROR."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import assert_never

from pqr_kernel.errors import LimitError, RuleError
from pqr_kernel.gates import GATES
from pqr_kernel.indices import ONE, ZERO, Free, Num, minus, plus
from pqr_kernel.metrics import gate_type
from pqr_kernel.nodes import abstract, instantiate, substitute
from pqr_kernel.scopes import About, at_most, empty_scope
from pqr_kernel.types import NAT, UNIT, Arrow, Bang, Circ, List, Tensor, Type

from . import conditions, core, lists, surface
from .annotations import SHAPES, index_of, lifted
from .calls import Solver, Spine
from .context import Context
from .core import Definition, Pattern
from .diagnostics import Diagnostic, Rejected, rejected
from .errors import STEP_HELP
from .kinds import Kind, KindVariable
from .lengths import collected
from .linearity import Enclosure
from .metavariables import Place
from .patterns import ARGUMENT, Flat, flattened
from .shapes import ERROR, Binder, front, parts_of, skeleton
from .source import Span
from .surface import Name

_TOP = Place(empty_scope(SHAPES.metric), {}, (), ())


def elaborate(
    definition: Definition, equation: surface.Equation | None, visible: Mapping[str, Definition]
) -> None:
    """Give the definition its core program and its shape, or its errors. Its equation may not parse."""
    elaborator, shape = _Elaborator(definition, visible), ERROR
    try:
        if definition.signature:
            shape = definition.shape = elaborator.written(lifted(definition.signature), _TOP)
        if equation and not (definition.signature and shape is ERROR):
            definition.body = elaborator.equation(equation, shape)
            shape = shape if definition.signature else definition.body.shape
        elaborator.metas.generalise(shape)
    except (Rejected, RuleError, LimitError, RecursionError) as error:
        definition.errors.append(failure_in(definition, error))


def failure_in(definition: Definition, error: Exception) -> Diagnostic:
    if isinstance(error, Rejected):
        return error.diagnostic
    if isinstance(error, RuleError):
        message = f"the kernel refuses `{definition.name}`: {error}"
        return Diagnostic("type", message, definition.span)
    problem = error if isinstance(error, LimitError) else "it is nested too deeply"
    return rejected("limit", f"in `{definition.name}`, {problem}", definition.span).diagnostic


class _Elaborator(Context):
    def __init__(self, definition: Definition, visible: Mapping[str, Definition]) -> None:
        super().__init__(definition)
        self.visible = visible
        self.nodes: list[core.Expr] = []
        self.stands_for: dict[str, str] = {}  # the signature's name for an index parameter

    def equation(self, equation: surface.Equation, shape: Type) -> core.Expr:
        name, signature = equation.name, self.definition.signature
        if signature is None and equation.parameters:
            if name.text in ("type", "data"):
                raise rejected("parameters", "types cannot be declared or given a name", name.span)
            message = f"`{name.text}` has parameters but no signature"
            help = f"write `{name.text} :: ...` above it, or use `\\x :: Type. ...`"
            raise rejected("parameters", message, equation.parameters[0].span, help)
        body: core.Expr
        if signature and self.definition.is_recursive:
            body = self._recursive(equation, lifted(signature).body, shape)
        elif signature and isinstance(shape, Bang):
            inner = self.check(equation, lifted(signature).body, shape.body, _TOP)
            body = core.Lift(name.span, Bang(ZERO, inner.shape), inner)
        else:
            inner = self.infer(equation.body, _TOP)
            body = core.Lift(name.span, Bang(ZERO, inner.shape), inner)
        self.locals.judge()
        for node in self.nodes:
            node.shape = self.metas.known(node.shape, finally_=True)
        body.shape = self.metas.known(body.shape, finally_=True)
        return body

    def _recursive(
        self, equation: surface.Equation, written: surface.Type, shape: Type
    ) -> core.Expr:
        name, (binder,), body = equation.name, parts_of(shape), equation.body
        if not isinstance(binder, Binder):
            message = f"`{name.text}` is recursive, so its type must start with a `forall`"
            help = "each call of itself then has a smaller first index, which is why it ends"
            raise rejected("type", message, written.span, help)
        if not equation.parameters and isinstance(body, surface.Forall):
            inner = _TOP.under(body.name, None, Kind.READ)
            limit = body.limit and self.index(body.limit, _TOP)
            condition = body.condition and self.index(body.condition, inner)
            stated = binder.condition and instantiate(binder.condition, inner.scope.variable)
            if limit in (None, binder.limit) and condition in (None, stated):
                equation = equation._replace(
                    parameters=[Name(body.name, body.span)], body=body.body
                )
        self.metas.flows.add(Kind.READ, binder.kind, binder.name, name.span)
        smaller = Binder(binder.name, False, Free(0), *binder.fields[3:])
        self.locals.bind(name, Bang(ZERO, smaller), _TOP)
        abstraction = self.check(equation, written, binder, _TOP) if equation.parameters else None
        if not isinstance(abstraction, core.Forall):
            message = f"`{name.text}` is recursive, so its first index must be a parameter"
            raise rejected(
                "parameters", message, name.span, f"write `{name.text} {binder.name} = ...`"
            )
        return core.Recursive(name.span, shape, name.text, abstraction)

    def check(
        self, rest: surface.Equation, written: surface.Type, shape: Type, place: Place
    ) -> core.Expr:
        """The parameters that are left, and the body, against what is left of the signature."""
        if not rest.parameters:
            subject, span = f"the result of `{rest.name.text}`", surface.result_of(rest.body).span
            fitted = self._fitted(rest.body, shape, place, subject, span)
            return core.Result(rest.body.span, shape, fitted, written)
        first, others = rest.parameters[0], rest._replace(parameters=rest.parameters[1:])
        if not isinstance(written, surface.ArrowType | surface.BangType | surface.ForallType):
            message = "there are more parameters than the signature has"
            raise rejected("parameters", message, first.span)
        span, after = written.bounds.span if written.bounds else written.span, written.body
        *_, inner = parts_of(shape)
        if isinstance(shape, Arrow):
            body = partial(self.check, others, after, inner)
            return self._lambda(first, None, shape.domain, span, place, body)
        if not isinstance(shape, Binder):
            with self._enclosed("`lift`", shape):
                return core.Lift(span, shape, self.check(rest, after, inner, place))
        if not isinstance(first, Name):
            message = f"this parameter stands for the index `{shape.name}`, so it must be a name"
            raise rejected("parameters", message, first.span, f"write `{shape.name}` before it")
        self.stands_for[first.text] = shape.name
        place = place.under(first.text, shape.limit, shape.kind)
        i = place.scope.variable
        condition = shape.condition and instantiate(shape.condition, i)
        with self._enclosed("a duplicable `forall`", shape):
            checked = self.check(others, after, instantiate(inner, i), place.given(condition))
        return core.Forall(span, shape, first.text, shape.limit, condition, checked)

    def infer(self, expr: surface.Expr, place: Place) -> core.Expr:
        self.nodes.append(node := self._infer(expr, place))
        return node

    def _infer(self, expr: surface.Expr, place: Place) -> core.Expr:
        match expr:
            case Name():
                if expr.text[0].isupper():  # a constant, which is a call of its definition
                    return self._call(surface.Call(expr, [], expr.span), place)
                return self._name(expr, place)
            case surface.Call():
                return self._call(expr, place)
            case surface.Tuple(written, span):
                parts = [self.infer(part, place) for part in written]
                shapes = tuple([part.shape for part in parts])
                return core.Tuple(span, Tensor(shapes) if parts else UNIT, parts)
            case surface.Cells():
                return lists.cells(self, expr, place)
            case surface.Block(bindings, body, span):
                flat: list[Flat | surface.IndexBinding] = []
                for each in bindings:
                    flat += (
                        flattened(*each, self.errors)
                        if isinstance(each, surface.Binding)
                        else [each]
                    )
                return self._block(flat, span, place, partial(self.infer, body))
            case surface.If():
                return conditions.branching(self, expr, place)
            case surface.Split():
                return lists.split(self, expr, place)
            case surface.Append():
                return lists.append(self, expr, place)
            case surface.Lambda(pattern, domain, body, span):
                annotation = core.Annotation(domain, place.names)
                shape, inner = self.written(domain, place), partial(self.infer, body)
                return self._lambda(pattern, annotation, shape, span, place, inner)
            case surface.Forall():
                return self._forall(expr, place)
            case surface.Lift(body, span):
                return self._lifted(body, span, place, "`lift`", always=True)
            case surface.Fold():
                return self._fold(expr, place)
            case surface.Box():
                return self._box(expr, place)
            case surface.Ascription():
                return self._ascription(expr, place)
            case surface.Literal(value, span):
                return core.Number(span, NAT, Num(value))
            case surface.Arithmetic(symbol, left, right, span):
                operands = self._nat(left, place), self._nat(right, place)
                return core.Arithmetic(span, NAT, symbol, *operands)
            case surface.Primitive():
                return self._primitive(expr, place)
        assert_never(expr)

    @contextmanager
    def _enclosed(self, what: str, makes: Type | None = None) -> Iterator[Enclosure]:
        enclosure = self.locals.enclosure = Enclosure(what, self.locals.enclosure, makes)
        yield enclosure
        self.locals.enclosure = enclosure.outer

    def _fitted(
        self, expr: surface.Expr, wanted: Type, place: Place, subject: str, span: Span
    ) -> core.Fitted:
        value, solver = self.infer(expr, place), Solver(self.metas, place, span)
        fitted = solver.fitted(value, wanted, subject, span)
        solver.solve(wanted)
        return fitted

    def _nat(self, expr: surface.Expr, place: Place) -> core.Expr:
        return self._fitted(expr, NAT, place, "this operand", expr.span).value

    def _name(self, name: Name, place: Place) -> core.Expr:
        text, span = name
        if text in self.locals.visible:
            return core.Variable(span, self.locals.use(name), text)
        if used := self.visible.get(text):
            self.definition.uses[used] = None
            return core.Reference(span, self.metas.instance(used), used)
        from . import hints

        known = [*self.visible, *self.locals.visible]
        help = hints.for_a_name(text, known, self.definition.name, place.names, self.stands_for)
        self.errors.append(Diagnostic("unknown-name", f"`{text}` is not defined", span, help=help))
        return core.Variable(span, ERROR, text)

    def _call(self, expr: surface.Call, place: Place) -> core.Expr:
        """The arguments come first, so that only one call at a time has indices to solve."""
        is_constant = isinstance(expr.head, Name) and expr.head.text[0].isupper()
        callee = expr.head
        head = self._name(callee, place) if isinstance(callee, Name) else self.infer(callee, place)
        arguments = [use.value for use in expr.uses if isinstance(use, surface.Argument)]
        values = iter([self.infer(argument, place) for argument in arguments])
        solver = Solver(self.metas, place, expr.span)
        uses: list[core.Use] = []
        spine = Spine(solver, head.shape, place, expr.span)
        if is_constant and isinstance(head, core.Reference):
            spine.force(head.span)
        for use in expr.uses:
            span = use.span
            match use:
                case surface.Force():
                    spine.force(span)
                case surface.At():
                    if (index := self.index(use.given, place)) is None:
                        spine.shape = ERROR
                    spine.at(index or ZERO, span)
                case surface.Argument():
                    to_circuit, value = use.circuit is not None, next(values)
                    spine.reach_argument()
                    uses += spine.take_uses()
                    if isinstance(spine.shape, Circ if to_circuit else Arrow):
                        domain, spine.shape = parts_of(spine.shape)
                        fitted = solver.fitted(value, domain, "this argument", span)
                        uses.append(core.Argument(span, fitted, to_circuit))
                    else:
                        spine.refuse_argument(use, uses)
                case _:
                    assert_never(use)
        return core.Call(expr.span, solver.solve(spine.shape)[0], head, uses + spine.take_uses())

    def _block(
        self,
        flat: Sequence[Flat | surface.IndexBinding],
        span: Span,
        place: Place,
        body: Callable[[Place], core.Expr],
    ) -> core.Expr:
        """`let @h = I` leaves no trace: `I` stands wherever `h` did."""
        bindings = []
        for each in flat:
            if isinstance(each, surface.IndexBinding):
                place = place.naming(each.name.text, self.index(each.given, place) or ZERO)
                continue
            pattern, names, value, where = each
            bindings.append(core.Binding(pattern, names, self.infer(value, place), where))
            for name, shape in zip(names, self._parts(bindings[-1], place), strict=True):
                self.locals.bind(name, shape, place)
        last = body(place)
        for binding in reversed(bindings):
            for name in reversed(binding.names):
                self.locals.release(name)
        return core.Block(span, last.shape, bindings, last) if bindings else last

    def _parts(self, binding: core.Binding, place: Place) -> Sequence[Type]:
        shape, wanted = self.metas.known(binding.value.shape), len(binding.names)
        match binding.pattern:
            case Pattern.WHOLE:
                return [shape]
            case Pattern.TUPLE:
                if isinstance(shape, Tensor) and len(shape.parts) == wanted:
                    return shape.parts
                problem = "is for a tuple"
                if isinstance(shape, Tensor):
                    problem = f"has {wanted} parts, but the value has {len(shape.parts)}"
            case Pattern.CONS:
                if isinstance(shape, List):
                    nonempty = at_most(place.scope, ONE, shape.length, About.NONEMPTY)
                    self.metas.require(nonempty, "this pattern", binding.span)
                    last = collected(minus(shape.length, ONE))
                    return List(last, shape.element), instantiate(shape.element, last)
                problem = "is for a list"
            case _:
                assert_never(binding.pattern)
        error = self.refuse(f"this pattern {problem}: its type is", binding.value, place)
        error.code, error.span = "pattern", binding.span
        return [ERROR] * wanted

    def _lambda(
        self,
        pattern: surface.Pattern,
        annotation: core.Annotation | None,
        domain: Type,
        span: Span,
        place: Place,
        body: Callable[[Place], core.Expr],
    ) -> core.Expr:
        parameter = Name(ARGUMENT, pattern.span)
        flat = flattened(pattern, parameter, self.errors)
        if isinstance(pattern, Name):
            _, (parameter,), _, _ = flat.pop()
        self.locals.bind(parameter, domain, place)
        inner = self._block(flat, span, place, body)
        self.locals.release(parameter)
        shape = Arrow(domain, inner.shape, ZERO, ZERO)
        return core.Lambda(span, shape, parameter, annotation, inner)

    def _forall(self, expr: surface.Forall, place: Place) -> core.Expr:
        limit, kind = expr.limit and self.index(expr.limit, place), KindVariable()
        place = place.under(expr.name, limit, kind)
        condition = expr.condition and self.read(expr.condition, place, is_condition=True)
        with self._enclosed("a duplicable `forall`") as enclosure:
            body = self.infer(expr.body, place.given(condition))
            enclosure.makes = body.shape
        i = place.scope.variable
        inside = abstract(body.shape, i), condition and abstract(condition, i)
        shape = Binder(expr.name, False, limit, ZERO, ZERO, *inside, kind)
        return core.Forall(expr.span, shape, expr.name, limit, condition, body)

    def _lifted(
        self, expr: surface.Expr, span: Span, place: Place, what: str, always: bool = False
    ) -> core.Expr:
        """A fold's step and a box's function are lifted only if they are not already."""
        with self._enclosed(what) as enclosure:
            body = self.infer(expr, place)
        if isinstance(self.metas.known(body.shape), Bang) and not always:
            return body
        enclosure.makes = Bang(ZERO, body.shape)
        return core.Lift(span, enclosure.makes, body)

    def _fold(self, expr: surface.Fold, place: Place) -> core.Expr:
        span = expr.step.span
        step = self._lifted(expr.step, span, place, "a fold's step")
        initial, elements = self.infer(expr.initial, place), self.infer(expr.elements, place)
        layers, _ = front(self.metas.known(step.shape))
        if not (list_ := self.list_shape(elements, "`fold`", place)):
            return core.Fold(expr.span, ERROR, step, "s", [], initial, elements)
        index = next((layer for layer in layers[1:2] if isinstance(layer, Binder)), None)
        name = index.name if index else "s"
        inner = place.under(name, list_.length, Kind.READ)
        solver, s = Solver(self.metas, inner, span), inner.scope.variable
        spine = Spine(solver, step.shape, inner, span)
        spine.force(span)
        if index:
            spine.at(s, span)
        spine.reach_argument()
        fold = core.Fold(expr.span, ERROR, step, name, spine.take_uses(), initial, elements)
        pair, returned = parts_of(spine.shape) if isinstance(spine.shape, Arrow) else (UNIT, UNIT)
        if not (isinstance(pair, Tensor) and len(pair.parts) == 2):
            if pair is not ERROR:
                self.refuse("a fold's step takes a pair, but this has type", step, place, STEP_HELP)
            return fold
        (accumulator, taken), known_errors = pair.parts, len(self.errors)
        element = instantiate(list_.element, minus(minus(list_.length, ONE), s))
        swapped = skeleton(element) is skeleton(accumulator) is not skeleton(taken)
        help = STEP_HELP if swapped else ""
        solver.fit(element, taken, "an element of this list", elements.span, help)
        first = substitute(accumulator, {s: ZERO})
        solver.fit(initial.shape, first, "the fold's initial value", initial.span, help)
        accumulator, values = solver.solve(accumulator)
        last, returned = Solver(self.metas, inner, span), substitute(returned, values)
        help = help or f"step `{name}` must return the accumulator of step `{name}+1`"
        following = substitute(accumulator, {s: plus(s, ONE)})
        last.fit(returned, following, "what the fold's step returns", span, help)
        result, _ = last.solve(substitute(accumulator, {s: list_.length}))
        fold.shape = result if len(self.errors) == known_errors else ERROR
        return fold

    def _box(self, expr: surface.Box, place: Place) -> core.Expr:
        span = expr.function.span
        function = self._lifted(expr.function, span, place, "`box`")
        spine = Spine(solver := Solver(self.metas, place, span), function.shape, place, span)
        spine.reach_argument()
        arrow, shape = spine.shape, ERROR
        if isinstance(arrow, Arrow) and arrow.domain.bundle and arrow.codomain.bundle:
            shape, _ = solver.solve(Circ(ZERO, arrow.domain, arrow.codomain))
        else:
            problem = "`box` needs a function from wires to wires, but this has type"
            help = "a function of several wires takes them as one tuple"
            self.refuse(problem, function, place, help)
        if isinstance(shape, Circ):  # evaluation makes wires of these lengths
            self.metas.passes(shape.inputs, place, Kind.READ, span)
        return core.Box(expr.span, shape, function, spine.take_uses())

    def _ascription(self, expr: surface.Ascription, place: Place) -> core.Expr:
        value, shape = self.infer(expr.value, place), self.written(expr.type, place)
        solver = Solver(self.metas, place, expr.span)
        help = "`!::` changes indices, never the shape of a type" if expr.assumed else ""
        fitted = solver.fitted(value, shape, "this", expr.span, help)
        solver.solve(shape, certain=not expr.assumed)
        self.definition.ascribed.append(expr.type)
        annotation = core.Annotation(expr.type, place.names)
        return core.Ascription(expr.span, shape, fitted, annotation, expr.assumed)

    def _primitive(self, expr: surface.Primitive, place: Place) -> core.Expr:
        indices = [index_of(index, place.names, len(place.kinds)) for index in expr.indices]
        has_size = expr.name not in GATES or GATES[expr.name].has_size
        size, *depths = indices if has_size else [ZERO, *indices]
        self.metas.passes(size, place, Kind.READ, expr.span)
        if expr.name == "number":
            return core.Number(expr.span, NAT, size)
        if expr.name == "units":
            return core.Units(expr.span, List(size, UNIT), size)
        shape = gate_type(SHAPES.metric, expr.name, size, (ZERO,) * len(depths))
        angle = [self._nat(number, place) for number in expr.numbers]
        return core.Gate(expr.span, shape, expr.name, size, tuple(depths), angle)
