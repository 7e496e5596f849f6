"""From the surface syntax to the core program. After an error it goes on, with the shape ERROR."""

from collections.abc import Mapping
from functools import partial
from itertools import zip_longest
from typing import NamedTuple, assert_never

from pqr_kernel.errors import LimitError, RuleError
from pqr_kernel.indices import ZERO, Free, Num
from pqr_kernel.nodes import instantiate
from pqr_kernel.scopes import empty_scope
from pqr_kernel.types import NAT, UNIT, Arrow, Bang, Circ, Tensor, Type

from . import (
    applications,
    blocks,
    conditions,
    core,
    folds,
    functions,
    gates,
    instances,
    inverses,
    lists,
    surface,
)
from .annotations import SHAPES, lifted
from .context import Context
from .core import Definition
from .diagnostics import Diagnostic, Rejected, rejected
from .errors import NeedsAType
from .kinds import Kind
from .metavariables import Place
from .shapes import ERROR, Binder, Inferred, TypeVariable, front, has_error, parts_of, replacing
from .surface import Name
from .written import Writer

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
        definition.lends |= any(used.lends for used in definition.uses)
        definition.inverts |= any(used.inverts for used in definition.uses)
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


class _GenericUse(NamedTuple):
    node: core.Instance
    used: Definition
    types: list[Type]
    place: Place


class _Elaborator(Context):
    def __init__(self, definition: Definition, visible: Mapping[str, Definition]) -> None:
        super().__init__(definition)
        self.visible = visible
        self.stands_for: dict[str, str] = {}  # the signature's name for an index parameter
        self.generic_uses: list[_GenericUse] = []
        self.itself: Type | None = None  # the shape of a recursive definition's name in its body

    def rehearsal(self) -> Context:
        own = self.definition
        copy = Definition(own.name, own.module, own.key, own.span, own.signature)
        copy.is_recursive, copy.lengths = own.is_recursive, own.lengths
        other = _Elaborator(copy, self.visible)
        other.itself, other.rehearsals = self.itself, self.rehearsals + 1
        other.metas.inherit(self.metas)
        for local in self.locals.visible.values():
            other.locals.bind(local.name, local.shape, local.place)
        return other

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
        self._complete()
        self.locals.judge()
        for node in self.nodes:
            node.shape = self.metas.known(node.shape, finally_=True)
        body.shape = self.metas.known(body.shape, finally_=True)
        return body

    def _complete(self) -> None:
        """What had to wait until all that can be known is."""
        for function, place, unknowns in self.untyped:
            domain = self.metas.known(parts_of(function.shape)[0], finally_=True)
            is_open = any(isinstance(self.metas.known(each), Inferred) for each in unknowns)
            if not self.errors and (is_open or domain.free >> len(place.kinds)):
                self.errors.append(NeedsAType(function.parameter.span))
            elif not domain.free >> len(place.kinds):
                names = {f"${level}": Free(level) for level in range(len(place.kinds))}
                written = Writer([*names], function.parameter.span).type(domain)
                function.domain = core.Annotation(written, names)
        for use in self.generic_uses:
            self._instantiate(use)

    def _instantiate(self, use: _GenericUse) -> None:
        node, used, place = use.node, use.used, use.place
        types = [self.metas.known(each, finally_=True) for each in use.types]
        if any(each.free >> len(place.kinds) for each in types) and not self.errors:
            message = f"`{used.name}` is used at a type whose lengths are not in scope here"
            self.errors.append(Diagnostic("cannot-infer", message, node.span))
        is_opaque = self.definition.generic and self.definition.generic.opaque is self.definition
        is_known = not any(each.free >> len(place.kinds) or has_error(each) for each in types)
        if is_opaque or not used.generic or used.generic.opaque.errors:
            self.definition.uses[used] = None
            return
        if not is_known:  # after an error; `used` itself may share its key with an instance
            return
        found, lengths = instances.instance(used, used.generic, types, elaborate)
        self.definition.uses[found] = None
        found.used_at = found.used_at or node.span
        node.means = head = core.Reference(node.span, self.metas.instance(found), found)
        level = len(place.kinds)
        node.means = instances.given_lengths(head, lengths, found.is_recursive, level, node.span)
        binders = [layer for layer in front(head.shape)[0] if isinstance(layer, Binder)]
        for binder, length in zip(binders[found.is_recursive :], lengths, strict=False):
            self.metas.passes(length, place, binder.kind, node.span)
        fits = self.metas.fits(node.means.shape, node.shape, node.span, [])  # for the kinds' sake
        if not fits and not found.errors:
            raise RuleError("an instance has the shape of its definition")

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
        self.itself = Bang(ZERO, smaller)
        self.locals.bind(name, self.itself, _TOP)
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
        is_a_circuit = not rest.parameters and functions.is_plainly_a_circuit(rest.body)
        if (
            is_a_circuit
            and isinstance(front(shape)[1], Arrow)
            and self._is_a_circuit(rest.body, place)
        ):
            rest = self._with_a_parameter(rest, shape, place)
        if not rest.parameters:
            subject, span = f"the result of `{rest.name.text}`", surface.result_of(rest.body).span
            fitted = self.fitted(self.lending(rest.body, place, shape), shape, place, subject, span)
            return core.Result(rest.body.span, shape, fitted, written)
        first, others = rest.parameters[0], rest._replace(parameters=rest.parameters[1:])
        if not isinstance(written, surface.ArrowType | surface.BangType | surface.ForallType):
            message = "there are more parameters than the signature has"
            help = "each arrow takes one, and a tuple is one: `f (a, b) = ...` for `(A, B) -o ...`"
            raise rejected("parameters", message, first.span, help)
        span, after = written.bounds.span if written.bounds else written.span, written.body
        *_, inner = parts_of(shape)
        if isinstance(shape, Arrow):
            body = partial(self.check, others, after, inner)
            return functions.abstraction(self, first, None, shape.domain, span, place, body)
        if not isinstance(shape, Binder):
            with self.locals.enclosed("`lift`", shape):
                return core.Lift(span, shape, self.check(rest, after, inner, place))
        if not isinstance(first, Name):
            message = f"this parameter stands for the index `{shape.name}`, so it must be a name"
            help = (
                f"write `{shape.name}` before it; parameters have no commas, as in `f n qs = ...`"
            )
            raise rejected("parameters", message, first.span, help)
        self.stands_for[first.text] = shape.name
        place = place.under(first.text, shape.limit, shape.kind)
        i = place.scope.variable
        condition = shape.condition and instantiate(shape.condition, i)
        with self.locals.enclosed("a duplicable `forall`", shape):
            checked = self.check(others, after, instantiate(inner, i), place.given(condition))
        return core.Forall(span, shape, first.text, shape.limit, condition, checked)

    def _is_a_circuit(self, expr: surface.Expr, place: Place) -> bool:
        return isinstance(front(self.rehearsal().infer(expr, place).shape)[1], Circ)

    def _with_a_parameter(
        self, rest: surface.Equation, shape: Type, place: Place
    ) -> surface.Equation:
        """`f = inverse g` is `f n wires = inverse g wires`, if `f` is a function."""
        indices = [layer.name for layer in front(shape)[0] if isinstance(layer, Binder)]
        if indices:
            return rest._replace(
                parameters=[Name(functions.fresh(self, indices[0], place), rest.body.span)]
            )
        wires, body = functions.called(self, rest.body, place)
        return rest._replace(parameters=[wires], body=body)

    def infer(self, expr: surface.Expr, place: Place, hint: Type | None = None) -> core.Expr:
        mark, node = self.locals.mark, self.lending(expr, place, hint)
        self.locals.refuse_loans(mark)
        return node

    def lending(self, expr: surface.Expr, place: Place, hint: Type | None = None) -> core.Expr:
        self.nodes.append(node := self._infer(expr, place, hint and self.metas.known(hint)))
        return node

    def _infer(self, expr: surface.Expr, place: Place, hint: Type | None) -> core.Expr:
        if blocks.is_statement(expr):
            expr = surface.Block([surface.Statement(expr)], surface.Tuple([], expr.span), expr.span)
        match expr:
            case Name():
                if expr.text[0].isupper():  # a constant, which is a call of its definition
                    return self.call(surface.Call(expr, [], expr.span), place)
                return self.name(expr, place)
            case surface.Call():
                return self.call(expr, place)
            case surface.Tuple(written, span):
                hints = hint.parts if isinstance(hint, Tensor) else ()
                hinted = zip_longest(written, hints[: len(written)])
                parts = [self.infer(part, place, each) for part, each in hinted]
                shapes = tuple([part.shape for part in parts])
                return core.Tuple(span, Tensor(shapes) if parts else UNIT, parts)
            case surface.Cells():
                return lists.cells(self, expr, place, hint)
            case surface.Block():
                return blocks.block(self, expr, place, hint)
            case surface.If():
                return conditions.branching(self, expr, place, hint)
            case surface.For():
                raise RuleError("a loop is a statement")
            case surface.Lent():
                return self._lent(expr)
            case surface.Split():
                return lists.split(self, expr, place)
            case surface.Append():
                return lists.append(self, expr, place)
            case surface.Lambda():
                return functions.function(self, expr, place, hint)
            case surface.Forall():
                return functions.forall(self, expr, place, hint)
            case surface.Lift(body, span):
                return functions.lifted(self, body, span, place, "`lift`", hint, always=True)
            case surface.Fold():
                return folds.fold(self, expr, place)
            case surface.Box():
                return functions.box(self, expr, place, hint)
            case surface.Ascription():
                return blocks.ascription(self, expr, place)
            case surface.Literal(value, span):
                return core.Number(span, NAT, Num(value))
            case surface.Arithmetic(symbol, left, right, span):
                operands = self._nat(left, place), self._nat(right, place)
                return core.Arithmetic(span, NAT, symbol, *operands)
            case surface.Primitive():
                return gates.primitive(self, expr, place)
            case surface.Declared():
                return gates.declared(self, expr, place)
            case surface.When():
                return self.call(surface.Call(expr, [], expr.span), place)
            case surface.Inverse():
                return inverses.inverse(self, expr, place, hint)
        assert_never(expr)

    def is_defined(self, name: str) -> bool:
        return name in self.locals.visible or name in self.visible

    def call(self, expr: surface.Call, place: Place) -> core.Expr:
        return applications.call(self, expr, place)

    def _lent(self, expr: surface.Lent) -> core.Expr:
        if lent := self.places.pop(expr.span.start, None):
            return lent
        message = "`&` lends a place to a call, so it stands in an argument, or in a tuple or a list that is one"
        self.errors.append(Diagnostic("type", message, expr.span, help="as in `cnot &a &qs[i]`"))
        return core.Variable(expr.span, ERROR, expr.root.text)

    def _nat(self, expr: surface.Expr, place: Place) -> core.Expr:
        return self.fitted(self.infer(expr, place), NAT, place, "this operand", expr.span).value

    def name(self, name: Name, place: Place) -> core.Expr:
        text, span = name
        if local := self.locals.visible.get(text):
            variable = core.Variable(span, self.locals.use(name), text)
            if local.number or local.shape is not self.itself:
                return variable
            own = [Free(level + 1) for level in range(len(self.definition.lengths))]
            return instances.given_lengths(variable, own, True, len(place.kinds), span)
        if (used := self.visible.get(text)) and used.generic:
            types = [self.metas.unknown(Inferred) for _ in used.generic.variables]
            variables: list[Type] = [*map(TypeVariable, used.generic.variables)]
            shape = self.metas.instance(used.generic.opaque)
            shape = replacing(shape, dict(zip(variables, types, strict=True)))
            node = core.Instance(span, shape, core.Reference(span, ERROR, used))
            self.generic_uses.append(_GenericUse(node, used, types, place))
            return node
        if used:
            self.definition.uses[used] = None
            return core.Reference(span, self.metas.instance(used), used)
        from . import hints

        known = [*self.visible, *self.locals.visible]
        help = hints.for_a_name(name, known, self.definition.name, place.names, self.stands_for)
        self.errors.append(Diagnostic("unknown-name", f"`{text}` is not defined", span, help=help))
        return core.Variable(span, ERROR, text)

    def conditioned(self, expr: surface.When) -> core.Expr:
        def named(name: Name) -> Definition | None:
            return None if name.text in self.locals.visible else self.visible.get(name.text)

        if isinstance(expr.gate, Name) and not self.is_defined(expr.gate.text):
            return self.name(expr.gate, _TOP)
        try:
            used = gates.conditioned(expr.gate, named, elaborate)
        except Rejected as error:
            self.errors.append(error.diagnostic)
            return core.Variable(expr.span, ERROR, "when")
        self.definition.uses[used] = None
        return core.Reference(expr.span, used.shape, used)
