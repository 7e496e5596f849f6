"""The elaboration of a row of `let`s and statements, and of loops."""

from collections.abc import Callable, Sequence
from typing import assert_never

from pqr_kernel.indices import ONE, ZERO, minus
from pqr_kernel.nodes import instantiate
from pqr_kernel.scopes import About, at_most
from pqr_kernel.types import UNIT, Arrow, List, Tensor, Type

from . import conditions, core, places, surface
from .calls import Solver
from .carrying import RESULT, handed, handing, taking_back, unit
from .context import Context
from .core import Pattern
from .kinds import Kind
from .lengths import collected
from .linearity import Mark
from .loans import Loans
from .metavariables import Place
from .patterns import ARGUMENT, Flat, flattened
from .shapes import ERROR, Inferred
from .source import Span
from .surface import Name

_IN_A_LOOP = "each step would use it again: lend it with `&{0}`"
_IN_A_BRANCH = "lend it with `&{0}`, or use it up in both branches of an `if ... then ... else`"
_NO_VALUE = (
    "a call gives `()` if its wires are lent, as in `hadamard &q`; else name its result with `let`"
)


def is_statement(expr: surface.Expr) -> bool:
    """Its type is `()`, whatever it holds."""
    return surface.has_braces(expr) or bool(places.lent_to(expr))


def block(context: Context, expr: surface.Block, place: Place, hint: Type | None) -> core.Expr:
    entries, last, row = list(expr.bindings), expr.body, _Row(context, place)
    if is_statement(last):
        entries, last = [*entries, surface.Statement(last)], surface.Tuple([], last.span)
    for entry in entries:
        match entry:
            case surface.Binding(pattern, value):
                for flat in flattened(pattern, value, context.errors):
                    row.bind(flat)
            case surface.IndexBinding(name, given):  # it leaves no trace: `I` stands where `h` did
                row.place = row.place.naming(name.text, context.index(given, row.place) or ZERO)
            case surface.Statement(value):
                row.statement(value)
            case _:
                assert_never(entry)
    return row.ending_in(context.lending(last, row.place, hint), expr.span)


def bound(
    context: Context,
    flat: Sequence[Flat],
    span: Span,
    place: Place,
    body: Callable[[Place], core.Expr],
) -> core.Expr:
    row = _Row(context, place)
    for each in flat:
        row.bind(each)
    return row.ending_in(body(place), span)


def ascription(context: Context, expr: surface.Ascription, place: Place) -> core.Expr:
    row, shape = _Row(context, place), context.written(expr.type, place)
    value, solver = row.value(expr.value, shape), Solver(context.metas, place, expr.span)
    help = "`!::` changes indices, never the shape of a type" if expr.assumed else ""
    fitted = solver.fitted(value, shape, "this", expr.span, help)
    solver.solve(shape, certain=not expr.assumed)
    context.definition.ascribed.append(expr.type)
    annotation, of_a_place = core.Annotation(expr.type, place.names), isinstance(value, core.Lent)
    node = core.Ascription(expr.span, shape, fitted, annotation, expr.assumed, of_a_place)
    return row.ending_in(node, expr.span)


class _Row:
    """The bindings so far. Calls that follow each other share `loans` while they can."""

    def __init__(self, context: Context, place: Place) -> None:
        self.context, self.place = context, place
        self.bindings: list[core.Binding] = []
        self.names: list[Name] = []
        self.loans: Loans | None = None

    def ending_in(self, last: core.Expr, span: Span) -> core.Expr:
        self._give_back()
        for name in reversed(self.names):
            self.context.locals.release(name)
        return core.Block(span, last.shape, self.bindings, last) if self.bindings else last

    def _give_back(self) -> None:
        if self.loans:
            lend, self.loans = self.loans.closed(), None
            self.bindings.append(taking_back(lend, lend.roots, lend.span))

    def _add(self, binding: core.Binding) -> None:
        self._give_back()
        self.bindings.append(binding)

    def value(self, written: surface.Expr, hint: Type | None = None) -> core.Expr:
        """If it lends outer variables, it is bound first, with them."""
        mark = self.context.locals.mark
        value = self.context.lending(written, self.place, hint)
        if not (carried := self.context.locals.lent_since(mark)):
            return value
        self._add(taking_back(handed(value, carried), carried, written.span))
        self.context.nodes.append(result := core.Variable(value.span, value.shape, RESULT))
        return result

    def bind(self, flat: Flat) -> None:
        pattern, names, written, span = flat
        self._add(binding := core.Binding(pattern, names, self.value(written), span))
        for name, shape in zip(names, self._parts(binding), strict=True):
            self.context.locals.bind(name, shape, self.place)
        self.names += names

    def _parts(self, binding: core.Binding) -> Sequence[Type]:
        context, place = self.context, self.place
        shape, wanted = context.metas.known(binding.value.shape), len(binding.names)
        match binding.pattern:
            case Pattern.WHOLE:
                return [shape]
            case Pattern.TUPLE:
                if isinstance(shape, Inferred):
                    shape = Tensor(tuple([context.metas.unknown(Inferred) for _ in binding.names]))
                    context.metas.fits(binding.value.shape, shape, binding.span, [])
                if isinstance(shape, Tensor) and len(shape.parts) == wanted:
                    return shape.parts
                problem = "is for a tuple"
                if isinstance(shape, Tensor):
                    problem = f"has {wanted} parts, but the value has {len(shape.parts)}"
            case Pattern.CONS:
                if isinstance(shape, List):
                    nonempty = at_most(place.scope, ONE, shape.length, About.NONEMPTY)
                    context.metas.require(nonempty, "this pattern", binding.span)
                    last = collected(minus(shape.length, ONE))
                    return List(last, shape.element), instantiate(shape.element, last)
                problem = "is for a list"
            case _:
                assert_never(binding.pattern)
        error = context.refuse(f"this pattern {problem}: its type is", binding.value, place)
        error.code, error.span = "pattern", binding.span
        return [ERROR] * wanted

    def statement(self, written: surface.Expr) -> None:
        context, mark = self.context, self.context.locals.mark
        if isinstance(written, surface.For):
            loop = self._loop(written)
            self._add(taking_back(loop, context.locals.lent_since(mark), written.span))
        elif isinstance(written, surface.If) and written.has_braces:
            with context.locals.enclosed("the braces of an `if`", UNIT, _IN_A_BRANCH):
                choice = conditions.branching(context, written, self.place)
            self._discarded(choice, mark, "a block")
        elif isinstance(written, surface.Call | surface.Ascription) and places.lent_to(written):
            call = places.lending_call(context, written, self.place, ascription)
            if not (self.loans and self.loans.admits(call)):
                self._give_back()
            self.loans = self.loans or Loans(context.numbers)
            self.loans.add(call)
        else:
            self._discarded(context.lending(written, self.place), mark)

    def _discarded(
        self, value: core.Expr, mark: Mark, what: str = "what stands before `;`"
    ) -> None:
        _require_unit(self.context, value, self.place, what)
        carried = self.context.locals.lent_since(mark)
        self._add(taking_back(handed(value, carried), carried, value.span))

    def _loop(self, written: surface.For) -> core.Expr:
        context, span, mark = self.context, written.span, self.context.locals.mark
        context.definition.lends = context.definition.loops = True
        limit = context.read(written.limit, self.place) or ZERO
        inner = self.place.under(written.name.text, limit, Kind.READ)
        with context.locals.enclosed("a loop", UNIT, _IN_A_LOOP):
            body = context.lending(written.body, inner)
        _require_unit(context, body, inner, "a block")
        carried = context.locals.lent_since(mark)
        initial = handing(unit(span), carried)
        domain = Tensor((initial.shape, UNIT))
        given, unused = Name("$given", span), Name("$unused", span)
        bindings = [
            core.Binding(
                Pattern.TUPLE, [given, unused], core.Variable(span, domain, ARGUMENT), span
            ),
            taking_back(core.Variable(span, initial.shape, given.text), carried, span),
        ]
        inside = core.Block(span, initial.shape, bindings, handed(body, carried))
        shape = Arrow(domain, initial.shape, ZERO, ZERO)
        step = core.Lambda(span, shape, Name(ARGUMENT, span), None, inside)
        return core.Loop(span, initial.shape, written.name.text, limit, initial, step)


def _require_unit(context: Context, value: core.Expr, place: Place, what: str) -> None:
    if not context.metas.fits(value.shape, UNIT, value.span, []):
        last = core.result_of(value.then if isinstance(value, core.If) else value)
        is_open = isinstance(value, core.If) and not value.span.text.endswith("}")
        help = "an `else` ends at a `;`, unless brackets are around both" if is_open else _NO_VALUE
        context.refuse(f"{what} has the type `()`, but this has type", last, place, help)
