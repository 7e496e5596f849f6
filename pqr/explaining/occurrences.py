"""Follow a derivation as its term would run, and note each call and loop with what surrounds it.

A function that is written in the definition is followed into wherever it is called. One that is
handed to other code is not, since the derivation does not say how often that calls it.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from pqr_kernel import terms
from pqr_kernel.contexts import bind, wires
from pqr_kernel.errors import RuleError
from pqr_kernel.indices import ONE, PLUS, ZERO, Free, Index, combine, minus, plus
from pqr_kernel.metrics import count
from pqr_kernel.nodes import N, instantiate, substitute
from pqr_kernel.scopes import Scope
from pqr_kernel.steps import Step, shaped, walk
from pqr_kernel.theorems import Theorem, stages
from pqr_kernel.types import UNIT, Arrow, Bang, Circ, Forall, List, Type

from ..derive.recording import Sources
from ..language import core
from ..language.shapes import parts_of
from .expressions import site_of

_VISITS_PER_STEP = 20  # local functions that call each other twice would double it each time
_DELAYED = ("abs", "lift", "forall", "rec", "fold")
_PASSED_ON = ("vsub", "csub", "return")


class DataBranch(NamedTuple):
    """One side of an `if` that data decides."""

    test: int
    side: int


Path = tuple[Scope | DataBranch, ...]  # each scope adds a loop's index, or a condition


class Occurrence(NamedTuple):
    """Its `cost` is for one run, under `scope`. A width counts the wires that stand by."""

    step: Step
    path: Path
    scope: Scope
    cost: Index
    is_outermost: bool


class Followed(NamedTuple):
    occurrences: list[Occurrence]  # the first is for the wires of the inputs
    of_the_result: list[Occurrence]  # the rest of the call, if it ends in a function from elsewhere
    unfollowed: set[Step]  # that may also run where no occurrence says so

    @property
    def outermost(self) -> list[Occurrence]:
        return [each for each in self.occurrences if each.is_outermost] + self.of_the_result


class _Around(NamedTuple):
    path: Path
    scope: Scope
    standing_by: Index
    is_in_a_site: bool = False
    lent: tuple[core.Expr, Index] | None = None  # the calls of a loan, and all wires alive in it

    def within(self, scope: Scope) -> "_Around":
        return self._replace(path=(*self.path, scope), scope=scope)

    def beside(self, more: Index) -> "_Around":
        return self._replace(standing_by=plus(self.standing_by, more))


class _Known(NamedTuple):
    """What the variables of a step stand for."""

    indices: tuple[Index, ...]
    functions: Mapping[str, "_Function"]

    def placed(self, node: N) -> N:
        values = {Free(level): value for level, value in enumerate(self.indices)}
        return substitute(node, {old: new for old, new in values.items() if old is not new})

    def under(self, index: Index) -> "_Known":
        return self._replace(indices=(*self.indices, index))

    def binding(self, name: str, function: "_Function | None") -> "_Known":
        if function is None and name not in self.functions:
            return self
        others = {other: each for other, each in self.functions.items() if other != name}
        return self._replace(functions=others | ({name: function} if function else {}))


class _Function(NamedTuple):
    step: Step
    known: _Known


def followed(theorem: Theorem, sources: Sources, indices: Sequence[Index]) -> Followed:
    """A whole call, with these values for the variables of the theorem's scope."""
    follower, metric = _Follower(theorem, sources), theorem.scope.metric
    _, call, _ = stages(theorem.derivation.scope, theorem.derivation.type)
    around, remaining = _Around((), theorem.scope, ZERO), iter(indices)
    inputs = [_Known(tuple(indices), {}).placed(count(metric, stage.argument)) for stage in call]
    function, rest = follower.visit(theorem.derivation, _Known((), {}), around), list[Occurrence]()
    for at, stage in enumerate(call):
        waiting = around.beside(combine(PLUS, inputs[at + 1 :]))
        index = next(remaining) if isinstance(stage.type, Forall) else ZERO
        if function:
            function = follower.through(stage.type, function, index, waiting)
            continue
        step, type_ = follower.result
        cost, result = _after_a_stage(type_, index)
        follower.result = step, result
        rest.append(Occurrence(step, (), around.scope, plus(cost, waiting.standing_by), True))
    start = Occurrence(theorem.derivation, (), theorem.scope, combine(PLUS, inputs), True)
    return Followed([start, *follower.occurrences], rest, follower.unfollowed)


def _after_a_stage(type_: Type, index: Index) -> tuple[Index, Type]:
    """Its cost, and what it gives."""
    if isinstance(type_, Forall):
        return instantiate(type_.effect, index), instantiate(type_.body, index)
    if not isinstance(type_, Bang | Arrow | Circ):
        raise RuleError("a result has the stages of the type that it is weakened to")
    return type_.effect, parts_of(type_)[-1]


class _Follower:
    def __init__(self, theorem: Theorem, sources: Sources) -> None:
        self.sources, self.metric = sources, theorem.scope.metric
        self.occurrences: list[Occurrence] = []
        self.unfollowed: set[Step] = set()
        # The last value that is no known function, with its type before any claim weakens it.
        self.result: tuple[Step, Type] = theorem.derivation, UNIT
        self._handed_on: dict[int, _Function] = {}
        self._visits_left = _VISITS_PER_STEP * len([*walk([theorem.derivation], set())])

    def visit(self, step: Step, known: _Known, around: _Around) -> _Function | None:
        """The step's value, if that is a function whose text is known."""
        while True:  # along a row of bindings, which may be long
            self._visits_left -= 1
            around, form = self._noted(step, known, around), step.term
            if step.rule in _PASSED_ON:
                (step,) = step.premises
            elif isinstance(form, terms.Let):
                bound, step = step.premises
                others = wires(self.metric, bind(step.context, form.name, bound.type))
                value = self.visit(bound, known, around.beside(known.placed(others)))
                known = known.binding(form.name, value)
            elif isinstance(form, terms.Dest | terms.Uncons | terms.Drop):
                whole, step = step.premises
                self._hand_on(self.visit(whole, known, around))
                for name in () if isinstance(form, terms.Drop) else form.names:
                    known = known.binding(name, None)
            else:
                if (value := self._value(step, known, around)) is None and not step.type.bundle:
                    self.result = step, known.placed(step.type)
                return value

    def through(
        self, stage: Type, function: _Function, index: Index, around: _Around
    ) -> _Function | None:
        """One stage of the whole call, which is followed however long the last one took."""
        self._visits_left = max(self._visits_left, 1)
        if isinstance(stage, Forall):
            return self._given_index(function, index, around)
        if isinstance(stage, Arrow):
            return self._called(function, None, around)
        return self._forced(function, around)

    def _noted(self, step: Step, known: _Known, around: _Around) -> _Around:
        for expr in reversed(self.sources.get(step, ()) if self.metric.wires else ()):
            # The pieces that a list is cut into add up to the same, in a far longer formula.
            if isinstance(expr, core.Lend):
                own = known.placed(wires(self.metric, step.context))
                around = around._replace(lent=(expr.calls, plus(around.standing_by, own)))
            elif around.lent and expr is around.lent[0]:
                own = known.placed(wires(self.metric, step.context))
                around = around._replace(standing_by=minus(around.lent[1], own), lent=None)
        if step.effect is None or site_of(step, self.sources) is None:
            return around
        cost = plus(known.placed(step.effect), around.standing_by)
        self.occurrences.append(
            Occurrence(step, around.path, around.scope, cost, not around.is_in_a_site)
        )
        return around._replace(is_in_a_site=True)

    def _value(self, step: Step, known: _Known, around: _Around) -> _Function | None:
        if isinstance(form := step.term, terms.Var):
            return known.functions.get(form.name)
        if step.rule in _DELAYED:
            if step.rule == "fold":
                self._hand_on(self.visit(step.premises[1], known, around))
            return _Function(step, known)
        if isinstance(form, terms.Branch):
            self._branches(step, known, around)
            return None
        values = [self.visit(premise, known, around) for premise in step.premises]
        if isinstance(form, terms.Force):
            return self._forced(values[0], around)
        if isinstance(form, terms.IndexApp):
            return self._given_index(values[0], known.placed(form.index), around)
        if isinstance(form, terms.App):
            return self._called(values[0], values[1], around)
        for value in values:
            self._hand_on(value)
        return None

    def _branches(self, step: Step, known: _Known, around: _Around) -> None:
        test = self._visits_left  # which no other visit has
        for side, branch in enumerate(step.premises[-2:]):
            if step.rule == "if" and branch.scope.condition:
                inside = around.within(around.scope.given(known.placed(branch.scope.condition)))
            else:
                inside = around._replace(path=(*around.path, DataBranch(test, side)))
            self._hand_on(self.visit(branch, known, inside))

    def _forced(self, function: _Function | None, around: _Around) -> _Function | None:
        if function is None or function.step.rule == "rec":  # which then takes its index
            return function
        return self._entered(function, function.known, around)

    def _given_index(
        self, function: _Function | None, index: Index, around: _Around
    ) -> _Function | None:
        if function is None:
            return None
        known, form = function.known.under(index), function.step.term
        known = known.binding(form.name, None) if isinstance(form, terms.Rec) else known
        return self._entered(function, known, around)

    def _called(
        self, function: _Function | None, argument: _Function | None, around: _Around
    ) -> _Function | None:
        if function and isinstance(form := function.step.term, terms.Abs):
            if self._visits_left > 0:
                return self._entered(function, function.known.binding(form.name, argument), around)
            self._hand_on(function)
        elif function:
            self._fold(function, around)
        self._hand_on(argument)
        return None

    def _entered(self, function: _Function, known: _Known, around: _Around) -> _Function | None:
        if self._visits_left > 0:
            return self.visit(function.step.premises[0], known, around)
        self._hand_on(function)
        return None

    def _fold(self, fold: _Function, around: _Around) -> None:
        lifted, arrow = fold.step.premises[0], shaped(fold.step.type, Arrow, "a fold is a function")
        list_ = shaped(arrow.domain, List, "a fold is over a list")
        scope = around.scope.extend(lifted.scope.name, fold.known.placed(list_.length))
        known = fold.known.under(scope.variable)
        waiting = List(minus(minus(list_.length, ONE), lifted.scope.variable), list_.element)
        inside = around.within(scope).beside(known.placed(count(self.metric, waiting)))
        step = self._forced(self.visit(lifted, known, inside), inside)
        self._hand_on(self._called(step, None, inside))

    def _hand_on(self, function: _Function | None) -> None:
        """Unknown code may now call it, and so the functions that it mentions."""
        if function is None or id(function) in self._handed_on:
            return
        self._handed_on[id(function)] = function
        self.unfollowed.update([*walk([function.step], self.unfollowed)])
        for entry in function.step.context:
            self._hand_on(function.known.functions.get(entry.name))
