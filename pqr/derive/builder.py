"""Kernel steps, shared where they are equal, each remembered with the place that needs it."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from pqr_certificates.status import Status
from pqr_kernel import rules
from pqr_kernel.indices import Index
from pqr_kernel.scopes import Goal, Scope
from pqr_kernel.steps import Step
from pqr_kernel.types import Type

from ..algebra import piecewise
from ..algebra.cases import has_cases, has_unsolved, without_cases
from ..algebra.goals import is_linear
from ..algebra.prove import Prover
from ..algebra.simplify import open_ranges, simplifier
from ..language.diagnostics import Diagnostic, Rejected
from ..language.errors import Mismatch
from ..language.source import Span
from .types import same_shape, tidied
from .wires import Leaf, with_depths, without_dead_cases

SIMPLIFICATION = "a simplification"
RECURSIVE_CALL = "this recursive call"
_TALLEST_TYPE, _LARGEST_TYPE = 14, 400
_SHORT, _LONGEST, _TALLEST = 60, 2000, 180  # parts of a depth with cases, and its height
_FEW = 12  # statements that may leave the longest depths


class NotInferred(Rejected):
    """No bound was found under this metric. That is no error, unless one was claimed or asked for."""

    def __init__(self, message: str, span: Span, help: str) -> None:
        super().__init__(
            Diagnostic("cannot-infer", message, span, help=help, status=Status.NOT_PROVED)
        )


class Origin(NamedTuple):
    """Why a goal is needed. `subject` names what must fit, as in "this argument"."""

    subject: str
    span: Span
    is_claim: bool = False  # the goal's right side is a bound that the user wrote at `span`
    help: str = ""
    problem: str = ""  # what is wrong with the subject, if it is about a place


class Builder:
    def __init__(self, report_type_errors: bool, prover: Prover | None) -> None:
        """Without `report_type_errors`, it is left to the kernel to refuse a wrong shape."""
        self.report_type_errors, self.prover = report_type_errors, prover
        self._steps: dict[tuple[Any, ...], Step] = {}
        self.origins: dict[tuple[Goal, bool], Origin] = {}  # by goal, and whether it is assumed
        self.simplifying = True
        self.lends = False  # the definition has places, so its depths have cases
        self.sampling = False  # and they may be simplified by guesses
        self.long_depths = 0  # that statements have left
        self.traces = 0  # that are under way
        self.has_loose_loop = False
        self.recursive: Type | None = None  # the definition's own type, as its body sees it

    def __call__(self, rule: Callable[..., Step], *given: Any) -> Step:
        step = self._steps.get((rule, given))
        if step is None:
            step = self._steps[rule, given] = rule(*given)
        return step

    def because(self, origin: Origin, step: Step) -> Step:
        for goal in step.goals:
            self.origins.setdefault((goal, step.rule == "assume"), origin)
        return step

    def is_own(self, goal: Goal) -> bool:
        """Does a choice of the derivation need it, and nothing that the user wrote?"""
        origin = self.origins.get((goal, False))
        return origin is not None and origin.subject == SIMPLIFICATION

    def computation(self, step: Step) -> Step:
        return self(rules.return_, step) if step.effect is None else step

    def on_values(self, operands: Sequence[Step], build: Callable[..., Step]) -> Step:
        """Evaluate the operands from left to right, then build from their values."""
        values: list[Step] = []
        temporaries: list[tuple[str, Step]] = []
        for step in operands:
            if step.effect is not None:
                temporaries.append((f"%{len(temporaries)}", step))
                step = self(rules.var, step.scope, temporaries[-1][0], step.type)
            values.append(step)
        result = build(*values)
        for name, step in reversed(temporaries):
            result = self.let(name, step, result, None)
        return result

    def let(self, name: str, bound: Step, body: Step, span: Span | None) -> Step:
        step = self(rules.let, name, self.computation(bound), self.computation(body))
        # Now and then, so that a long row of lets neither nests deep nor needs a solver for each.
        if step.effect and step.effect.height > 24 and step.effect.height % 12 == 1:
            return self.simplified(step, span, types=False)
        return step

    def weakened(
        self, step: Step, type_: Type, origin: Origin, effect: Index | None = None
    ) -> Step:
        """The step at a supertype, and perhaps with a larger effect."""
        effect = effect or step.effect
        if type_ is step.type and effect is step.effect:
            return step
        if not same_shape(step.type, type_) and self.report_type_errors:
            raise mismatch(step.scope, step.type, type_, origin)
        if effect is None:
            return self.because(origin, self(rules.vsub, step, type_))
        return self.because(origin, self(rules.csub, self.computation(step), type_, effect))

    def simplified(
        self, step: Step, span: Span | None, types: bool = True, effects: bool = True
    ) -> Step:
        if not self.simplifying and max(step.type.height, (step.effect or step.type).height) < 200:
            return step
        effect = self.closed(step.scope, step.effect) if step.effect and effects else None
        origin = Origin(SIMPLIFICATION, span or self.fallback)
        if types and self.sampling and step.scope.metric.is_depth:
            step = self.guessed(step, without_dead_cases(step.scope, step.type), origin)
        type_ = tidied(step.scope, step.type, self.lends) if types else step.type
        return self.weakened(step, type_, origin, effect)

    def guessed(self, step: Step, type_: Type, origin: Origin, effect: Index | None = None) -> Step:
        """Weakened, if that can be proved. Else as it is."""
        weaker = self.weakened(step, type_, origin, effect)
        return weaker if weaker is step or self.are_proved(weaker.goals) else step

    def are_proved(self, guesses: Sequence[Goal], is_thorough: bool = False) -> bool:
        """Samples must do for a recursion's unsolved bounds, of which nothing can be proved yet."""
        is_open = any(has_unsolved(side) for goal in guesses for side in (goal.left, goal.right))
        if is_open or self.prover is None:
            return all(map(piecewise.seems_true, guesses))
        # A solver refutes a linear goal as fast as it proves one, but the search for laws does not.
        if not all(is_linear(goal) or piecewise.seems_true(goal) for goal in guesses):
            return False
        return self.prover.proves_all(guesses, is_thorough)

    def closed(self, scope: Scope, effect: Index, loose: bool = False) -> Index:
        """A sum over cases that has no closed form stays as it is: another spelling is slow to prove."""
        arithmetic = simplifier(scope)
        if self.lends and scope.metric.is_depth and effect.size > max(2 * _SHORT, self._longest):
            effect = without_cases(effect)
        found = arithmetic.loose(effect) if loose else arithmetic.exact(effect)
        is_stuck = self.lends and any(has_cases(each.body) for each in open_ranges(found))
        return effect if is_stuck and scope.metric.adds_up else found

    @property
    def _longest(self) -> int:
        """A statement costs as much as the depths are long, so the more there are, the less is kept."""
        return max(_SHORT, _LONGEST * _FEW // max(_FEW, self.long_depths))

    def bounded(self, scope: Scope, type_: Type) -> Type:
        """A supertype, without the cases of depths that have grown too long."""

        def depth(wire: Leaf) -> Index:
            self.long_depths += wire.depth.size > _SHORT
            if wire.depth.size > self._longest or wire.depth.height > _TALLEST:
                return simplifier(wire.scope).loose(without_cases(wire.depth))
            return wire.depth

        return with_depths(scope, type_, depth) if self.lends and scope.metric.is_depth else type_

    def trimmed(self, step: Step, span: Span) -> Step:
        """Simplified, if its type has begun to grow."""
        # Depths by position are tall from the start, and each simplification is one more goal.
        may_wait = self.sampling and step.scope.metric.is_depth and step.type.size <= _LARGEST_TYPE
        is_tall = step.type.height > _TALLEST_TYPE
        return self.simplified(step, span) if is_tall and not may_wait else step

    def begin(self, span: Span, simplifying: bool, lends: bool) -> None:
        """Start on another definition, at `span`."""
        self.origins, self.fallback, self.simplifying = {}, span, simplifying
        self.recursive, self.has_loose_loop, self.long_depths = None, False, 0
        self.lends, self.sampling = lends, lends and simplifying


def mismatch(scope: Scope, given: Type, wanted: Type, origin: Origin) -> Rejected:
    return Rejected(Mismatch(scope, given, wanted, origin.subject, origin.span, origin.help))
