"""Calls: the forces and index arguments that the source leaves out, and the coercion of functions."""

from collections.abc import Callable
from functools import reduce
from operator import or_
from typing import NamedTuple

from pqr_kernel.errors import LimitError
from pqr_kernel.indices import ONE, ZERO, Free, Index, plus
from pqr_kernel.nodes import MAX_NESTING, MAX_VARIABLES, instantiate, substitute
from pqr_kernel.scopes import About, Scope, at_most, holds
from pqr_kernel.subtyping import subtype
from pqr_kernel.types import Arrow, Bang, Circ, Forall, List, Type

from . import core, surface
from .diagnostics import Diagnostic
from .errors import Mismatch, Undetermined
from .kinds import Kind
from .lengths import solution
from .metavariables import Equations, Metavariables, Place
from .shapes import ERROR, Binder, Inferred, Unknown, front, has_form, rebuilt, shown
from .source import Span


class _LeftOut(NamedTuple):
    use: core.At
    binder: Binder
    place: Place


class Solver:
    """Solves the indices that one call leaves out, from the lengths of its arguments.

    For `reverse qs`, with `qs :: List[m+1] Qubit`, it finds `force reverse @(m+1) qs`. An index
    that no length solves stays left out, and must be a ghost.
    """

    def __init__(self, metas: Metavariables, place: Place, span: Span) -> None:
        self.metas, self.place, self.span = metas, place, span
        self.left_out: dict[Free, _LeftOut] = {}
        self.equations: dict[int, Equations] = {}  # by how many index variables they are under
        self.fits: list[tuple[Scope, Type, Type, str, Span]] = []
        self._inferred_before = len(metas.inferred)

    def unknown(self, use: core.At, binder: Binder, place: Place) -> Free:
        """It is numbered from the top, clear of every variable that a shape can be under."""
        level = MAX_VARIABLES - 1 - len(self.left_out)
        if level < len(place.kinds) + MAX_NESTING:
            raise LimitError("a call leaves out too many indices")
        self.left_out[Free(level)] = _LeftOut(use, binder, place)
        return Free(level)

    def fit(self, given: Type, wanted: Type, subject: str, span: Span, help: str = "") -> None:
        if given is wanted:
            return
        if self.metas.fits(given, wanted, span, self._equations_at(self.place)):
            self.fits.append((self.place.scope, given, wanted, subject, span))
        else:
            given, wanted = self.metas.known(given), self.metas.known(wanted)
            self.metas.errors.append(Mismatch(self.place.scope, given, wanted, subject, span, help))

    def fitted(
        self, value: core.Expr, wanted: Type, subject: str, span: Span, help: str = ""
    ) -> core.Fitted:
        """A function or a circuit is coerced, to the bangs and `forall`s that are wanted."""
        given, wanted = self.metas.known(value.shape), self.metas.known(wanted)
        if given is wanted and given.bundle:
            return core.Fitted(value, None)
        (layers, callee), (wanted_layers, wanted_callee) = front(given), front(wanted)
        forms, wanted_forms = [type(x) for x in layers], [type(x) for x in wanted_layers]
        if (
            not isinstance(callee, Arrow | Circ)
            or type(callee) is not type(wanted_callee)
            or forms.count(Binder) < wanted_forms.count(Binder)
            or (not given.parameter and (wanted.parameter or Bang in wanted_forms))
        ):
            self.fit(given, wanted, subject, span, help)
            return core.Fitted(value, None)
        spine, inner = Spine(self, given, self.place, span), wanted
        while isinstance(inner, Bang | Forall):
            if isinstance(inner, Binder):
                spine.place = spine.place.under(inner.name, None, inner.kind)
                spine.at(spine.place.scope.variable, span, check_limit=False)
                inner = instantiate(inner.body, spine.place.scope.variable)
            else:
                inner = inner.body
        spine.reach_argument()
        if not self.metas.fits(spine.shape, inner, span, self._equations_at(spine.place)):
            self.metas.errors.append(Mismatch(self.place.scope, given, wanted, subject, span, help))
        else:
            self.fits.append((spine.place.scope, spine.shape, inner, subject, span))
        return core.Fitted(value, core.Coercion(wanted, spine.take_uses(), forms != wanted_forms))

    def solve(self, result: Type, certain: bool = True) -> tuple[Type, dict[Free, Index]]:
        """Fill in the index arguments. Gives the shape of the result, and their values."""
        inferred = {each: self.metas.known(each) for each in self._inferred()}
        result = self.metas.known(result) if inferred else result
        needed = self._free_in(result)
        values = self._values(needed) if self.left_out else {}
        result, unsolved = substitute(result, values) if values else result, 0
        for unknown, (use, binder, place) in self.left_out.items():
            if unknown in values:
                use.index = values[unknown]
                self.metas.passes(values[unknown], place, binder.kind, use.span)
            elif needed & unknown.free:
                self.metas.errors.append(Undetermined(binder.name, use.span))
            else:
                self.metas.flows.add(binder.kind, Kind.GHOST, binder.name, use.span)
            unsolved |= 0 if unknown in values else unknown.free
        for each, shape in inferred.items():
            self.metas.revise(each, ERROR if shape.free & unsolved else substitute(shape, values))
        for scope, given, wanted, subject, span in self.fits:
            sides = [self.metas.known(substitute(side, values)) for side in (given, wanted)]
            if not any(side.free >> len(scope.limits) or has_form(side, Unknown) for side in sides):
                for goal in subtype(scope, *sides):
                    is_outer = not (goal.left.free | goal.right.free) >> len(self.place.kinds)
                    self.metas.require((goal,), subject, span, certain and is_outer)
        return ERROR if result.free & unsolved else result, values

    def so_far(self, shape: Type) -> Type:
        """With the indices that are solved by now, and nothing known of a list whose length is not."""
        unknowns = sum(unknown.free for unknown in self.left_out)

        def closed(part: Type) -> Type:
            if isinstance(part, List) and part.length.free & unknowns:
                return self.metas.unknown(Inferred)
            return rebuilt(part, closed) if part.free & unknowns else part

        return closed(substitute(self.metas.known(shape), self._values(unknowns)))

    def _inferred(self) -> list[Type]:
        return self.metas.inferred[self._inferred_before :]

    def _free_in(self, result: Type) -> int:
        """The variables of the result and of the type arguments, as in `Node.free`."""
        return reduce(or_, [self.metas.known(each).free for each in self._inferred()], result.free)

    def _equations_at(self, place: Place) -> Equations:
        return self.equations.setdefault(len(place.kinds), [])

    def _values(self, in_result: int) -> dict[Free, Index]:
        """A list may be empty, and then its elements' lengths mean nothing. So those come last.

        They never solve a ghost that stands in no result, which stays a derivation's to choose.
        """
        values: dict[Free, Index] = {}
        needed = {
            unknown: each
            for unknown, each in self.left_out.items()
            if each.binder.kind is not Kind.GHOST or in_result & unknown.free
        }
        while (
            self._solve_some(values, self.left_out, lambda around: not around)
            or self._solve_some(values, needed, lambda around: ZERO not in around)
            or self._solve_some(values, needed, bool)
        ):
            pass
        return values

    def _solve_some(
        self,
        values: dict[Free, Index],
        wanted: dict[Free, _LeftOut],
        may_use: Callable[[tuple[Index, ...]], bool],
    ) -> bool:
        """One round, through the unknowns in order. Was any solved?"""
        unknowns, before = sum(unknown.free for unknown in self.left_out), len(values)
        for unknown, left_out in wanted.items():
            for a, b, around in self._equations_at(left_out.place):
                if unknown not in values and (a.free | b.free) & unknown.free and may_use(around):
                    a, b = substitute(a, values), substitute(b, values)
                    this, other = (a, b) if a.free & unknown.free else (b, a)
                    alone = this.free & unknowns == unknown.free and not other.free & unknowns
                    if alone and (value := solution(this, unknown, other)) is not None:
                        values[unknown] = value
        return len(values) > before


class Spine:
    """The uses of one callee, in order, and the shape that they leave."""

    def __init__(self, solver: Solver, shape: Type, place: Place, span: Span) -> None:
        self.solver, self.metas, self.place, self.span = solver, solver.metas, place, span
        self.shape = self.metas.known(shape)
        self._uses: list[core.Force | core.At] = []

    def take_uses(self) -> list[core.Force | core.At]:
        """Those since the last were taken."""
        uses, self._uses = self._uses, []
        return uses

    def refuse(self, problem: str, span: Span, help: str = "") -> None:
        if self.shape is not ERROR:
            message = f"{problem} a value of type {shown(self.place.scope, self.shape)}"
            self.metas.errors.append(Diagnostic("type", message, span, help=help))
        self.shape = ERROR

    def refuse_argument(self, argument: surface.Argument, after: list[core.Use]) -> None:
        from . import hints

        problem = (
            "`apply` needs a circuit, but is given"
            if argument.circuit
            else "an argument is given to"
        )
        self.refuse(
            problem,
            argument.circuit or argument.span,
            hints.for_a_surplus(self.shape, argument, after),
        )

    def force(self, span: Span) -> None:
        if not isinstance(self.shape, Bang):
            self.refuse("`force` needs a lifted value, but is given", span)
            return
        self._uses.append(core.Force(span))
        self.shape = self.shape.body

    def at(self, index: Index, span: Span, check_limit: bool = True) -> None:
        while isinstance(self.shape, Bang):
            self.force(span)
        if not isinstance(binder := self.shape, Binder):
            self.refuse("an index is given to", span, "only a `forall` takes an index")
            return
        self.metas.passes(index, self.place, binder.kind, span)
        if check_limit and not binder.free >> len(self.place.kinds):
            scope, limit, condition = self.place.scope, binder.limit, binder.condition
            goals = at_most(scope, plus(index, ONE), limit, About.ARGUMENT) if limit else ()
            goals += holds(scope, condition and instantiate(condition, index))
            self.metas.require(goals, "this index", span)
        self._uses.append(core.At(span, index))
        self.shape = instantiate(binder.body, index)

    def reach_argument(self) -> None:
        while isinstance(layer := self.shape, Bang | Binder):
            if isinstance(layer, Bang):
                self.force(self.span)
                continue
            self._uses.append(use := core.At(self.span, None))
            if layer.body.loose:
                self.shape = instantiate(layer.body, self.solver.unknown(use, layer, self.place))
            else:  # it stands in no length, so none can solve it
                self.metas.flows.add(layer.kind, Kind.GHOST, layer.name, self.span)
                self.shape = layer.body
