"""The core program as a term of the calculus, which applies values only, so that it can be run.

`f (g x)` becomes `let %0 = g x in f %0`. A ghost that is left out is never read, so it is given 0.
"""

from collections.abc import Iterable
from itertools import count
from typing import assert_never

from pqr_kernel import terms
from pqr_kernel.indices import ZERO
from pqr_kernel.terms import Term
from pqr_kernel.types import Arrow, Bang, Circ, Forall

from ..language import core
from .places import Part, Replaced
from .values import Stuck

_Lets = list[tuple[str, Term]]  # what must be computed first, in order


def lowered(definitions: Iterable[core.Definition]) -> dict[core.Definition, Term]:
    """Each definition comes after those that it uses."""
    lowering = _Lowering()
    for definition in definitions:
        if definition.body is None:
            raise Stuck(f"`{definition.name}` has an error")
        lowering.values[definition] = lowering.value(definition.body, [])
    return lowering.values


def _after(lets: _Lets, last: Term) -> Term:
    term = terms.Return(last) if isinstance(last, terms.Value) else last
    for name, bound in reversed(lets):
        term = terms.Let(name, bound, term)
    return term


class _Lowering:
    def __init__(self) -> None:
        self.values: dict[core.Definition, Term] = {}
        self._numbers = count()

    def computation(self, expr: core.Expr) -> Term:
        lets: _Lets = []
        return _after(lets, self._term(expr, lets))

    def value(self, expr: core.Expr, lets: _Lets) -> Term:
        return self._held(self._term(expr, lets), lets)

    def _held(self, term: Term, lets: _Lets, always: bool = False) -> Term:
        if isinstance(term, terms.Value) and not always:
            return term
        lets.append((name := f"%{next(self._numbers)}", _after([], term)))
        return terms.Var(name)

    def _term(self, expr: core.Expr, lets: _Lets) -> Term:
        match expr:
            case core.Variable():
                return terms.Var(expr.name)
            case core.Reference():
                return terms.Definition(expr.definition.key, self.values[expr.definition])
            case core.Instance():
                return self._term(expr.means, lets)
            case core.Restored():
                return self._term(expr.value, lets)
            case core.Lend():
                return self._lend(expr)
            case core.Loop():
                step = terms.Lift(self.computation(expr.step))
                return terms.App(
                    terms.Fold(step, self.value(expr.initial, lets)), terms.Units(expr.limit)
                )
            case core.Call():
                return self._used(self._term(expr.head, lets), expr.uses, lets)
            case core.Tuple():
                parts = tuple([self.value(part, lets) for part in expr.parts])
                return terms.Pair(parts) if parts else terms.UnitValue()
            case core.Cells():
                cells = self.value(expr.tail, lets) if expr.tail else terms.Nil()
                for head in expr.heads:
                    cells = terms.Cons(self.value(head, lets), cells)
                return cells
            case core.Block():
                return self._block(expr)
            case core.Lambda():
                domain = expr.shape.domain if isinstance(expr.shape, Arrow) else expr.shape
                return terms.Abs(expr.parameter.text, domain, self.computation(expr.body))
            case core.Forall():
                return terms.IndexAbs(self.computation(expr.body))
            case core.Recursive():
                return terms.Rec(expr.name, self.computation(expr.abstraction.body))
            case core.If():
                given = expr.condition
                condition = self.value(given, lets) if isinstance(given, core.Expr) else given
                branches = self.computation(expr.then), self.computation(expr.otherwise)
                return terms.Branch(condition, *branches)
            case core.Split():
                return terms.Split(expr.position, self.value(expr.value, lets))
            case core.Append():
                return terms.Append(self.value(expr.first, lets), self.value(expr.second, lets))
            case core.Lift():
                return terms.Lift(self.computation(expr.body))
            case core.Fold():
                step = terms.Lift(self._later(expr.step, expr.uses, lets))
                fold = terms.Fold(step, self.value(expr.initial, lets))
                return terms.App(fold, self.value(expr.elements, lets))
            case core.Box():
                if not isinstance(expr.shape, Circ):
                    raise Stuck("what is boxed is no function on wires")
                function = terms.Lift(self._later(expr.function, expr.uses, lets))
                return terms.Box(expr.shape.inputs, function)
            case core.Ascription() | core.Result():
                return self._fitted(expr.fitted, lets)
            case core.Arithmetic():
                left = self.value(expr.left, lets)
                return terms.Arithmetic(expr.symbol, left, self.value(expr.right, lets))
            case core.Number():
                return terms.Number(expr.index)
            case core.Units():
                return terms.Units(expr.length)
            case core.Gate():
                angle = tuple([self.value(number, lets) for number in expr.angle])
                return terms.Gate(expr.name, expr.size, angle)
            case core.Declared():
                return terms.Declared(expr.name, expr.wires)
            case core.When():
                return terms.When(self.value(expr.gate, lets))
            case core.Inverse():
                return terms.Inverse(self.value(expr.circuit, lets))
        assert_never(expr)

    def _lend(self, lend: core.Lend) -> Term:
        is_linear = {root.name: not root.shape.parameter for root in lend.roots}
        taking, putting = _Lets(), _Lets()
        for place in [each for each in lend.places if each.selectors]:
            parts: list[Term] = [terms.Var(place.root)]
            for start, end in place.selectors:
                parts.append(Part(start, parts[-1], end))
            taking.append((place.name, terms.Return(parts.pop())))
            whole: Term = terms.Var(place.name)
            for start, end in reversed(place.selectors):
                whole = Replaced(start, parts.pop(), end, whole, is_linear[place.root])
            putting.append((place.root, terms.Return(whole)))
        roots = terms.Pair((terms.UnitValue(), *[terms.Var(root.name) for root in lend.roots]))
        names, calls = (
            ("%unit", *[place.name for place in lend.places]),
            self.value(lend.calls, taking),
        )
        return _after(taking, terms.Dest(names, calls, _after(putting, roots)))

    def _used(self, term: Term, uses: Iterable[core.Use], lets: _Lets) -> Term:
        for use in uses:
            callee = self._held(term, lets)
            match use:
                case core.Force():
                    term = terms.Force(callee)
                case core.At(_, index):
                    term = terms.IndexApp(callee, index or ZERO)
                case core.Argument(_, fitted, to_circuit):
                    argument = self._held(self._fitted(fitted, lets), lets)
                    term = (
                        terms.Apply(callee, argument) if to_circuit else terms.App(callee, argument)
                    )
                case _:
                    assert_never(use)
        return term

    def _later(self, expr: core.Expr, uses: Iterable[core.Use], lets: _Lets) -> Term:
        """The expression is evaluated now, outside the binders that its uses will stand under."""
        held, later = self._held(self._term(expr, lets), lets, always=True), _Lets()
        return _after(later, self._used(held, uses, later))

    def _fitted(self, fitted: core.Fitted, lets: _Lets) -> Term:
        value, coercion = fitted
        if coercion is None or not coercion.needed:
            return self._term(value, lets)
        term, shape, layers = self._later(value, coercion.uses, lets), coercion.shape, []
        while isinstance(shape, Bang | Forall):
            layers.append(shape)
            shape = shape.body
        for layer in reversed(layers):
            body = _after([], term)
            term = terms.Lift(body) if isinstance(layer, Bang) else terms.IndexAbs(body)
        return term

    def _block(self, block: core.Block) -> Term:
        term = self.computation(block.body)
        for binding in reversed(block.bindings):
            names, lets = tuple([name.text for name in binding.names]), _Lets()
            match binding.pattern:
                case core.Pattern.WHOLE:
                    term = terms.Let(names[0], self.computation(binding.value), term)
                case core.Pattern.TUPLE:
                    term = _after(lets, terms.Dest(names, self.value(binding.value, lets), term))
                case core.Pattern.CONS:
                    term = _after(lets, terms.Uncons(names, self.value(binding.value, lets), term))
                case _:
                    assert_never(binding.pattern)
        return term
