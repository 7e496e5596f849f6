"""A theorem for each definition, under one metric."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from pqr_certificates.schema import Bare, GoalKey
from pqr_kernel import theorems
from pqr_kernel.contexts import EMPTY
from pqr_kernel.errors import LimitError, RuleError
from pqr_kernel.indices import ZERO, Index
from pqr_kernel.metrics import Metric
from pqr_kernel.scopes import Goal, empty_scope
from pqr_kernel.steps import Step
from pqr_kernel.terms import UnitValue
from pqr_kernel.theorems import Theorem, stages, whole_call
from pqr_kernel.types import UNIT, Type

from ..syntax import tree
from ..syntax.diagnostics import Diagnostic, Rejected, rejected
from ..syntax.signatures import Claim, claim, with_effects
from ..syntax.source import Span
from ..syntax.written import ANY, Reading, has_holes
from .builder import SIMPLIFICATION, Builder, Origin
from .expressions import Elaborator, Place
from .shapes import ElementsFound, filled, without_holes
from .simplify import simplifier


class Derived(NamedTuple):
    theorem: Theorem
    origins: dict[tuple[Goal, bool], Origin]


@dataclass
class Module:
    """A definition that has an error stands for its signature, so that its users are checked too.

    Such theorems, and those that cite them, are `unfounded`: they are never reported as proved.
    """

    metric: Metric
    bare: Bare
    unsimplified: Collection[tree.Definition] = ()
    objecting: bool = True

    def __post_init__(self) -> None:
        self.derived: dict[tree.Definition, Derived] = {}
        self.errors: dict[tree.Definition, Diagnostic] = {}
        self.unfounded: set[tree.Definition] = set()
        self._citable: dict[tree.Definition, Theorem] = {}
        self._build = Builder(self.objecting)
        self.goals: dict[GoalKey, Goal] = {}

    @property
    def theorems(self) -> list[Theorem]:
        return list(self._citable.values())

    def add(self, definition: tree.Definition) -> None:
        reading, stated = Reading.of(definition, self.metric, self.bare), None
        span = definition.span
        if not self.unfounded.isdisjoint(definition.uses):
            self.unfounded.add(definition)
        try:
            stated = claim(definition.signature, reading) if definition.signature else None
            if definition.error:
                raise Rejected(definition.error)
            if definition.body and all(used in self._citable for used in definition.uses):
                self._citable[definition] = self._derive(
                    definition, definition.body, reading, stated
                )
                self.derived[definition] = Derived(self._citable[definition], self._build.origins)
                return
        except Rejected as error:
            self.errors[definition] = definition.error or error.diagnostic
        except (LimitError, RecursionError) as error:
            problem = error if isinstance(error, LimitError) else "it is nested too deeply"
            self.errors[definition] = rejected(
                "limit", f"in `{definition.name}`, {problem}", span
            ).diagnostic
        except RuleError as error:
            self.errors[definition] = rejected(
                "type", f"the kernel refuses `{definition.name}`: {error}", span
            ).diagnostic
        self.unfounded.add(definition)
        if stated:
            stand_in = Step(
                empty_scope(self.metric), EMPTY, UnitValue(), without_holes(stated.type)
            )
            self._citable[definition] = Theorem(definition.key, stand_in, stand_in.scope, ZERO, ())

    def _derive(
        self, definition: tree.Definition, body: tree.Expr, reading: Reading, stated: Claim | None
    ) -> Theorem:
        build, elements = self._build, dict[int, Type]()
        while True:
            build.begin(body.span, definition not in self.unsimplified)
            elaborator = Elaborator(build, definition, reading, self._citable, elements)
            try:
                step = elaborator.infer(
                    body, Place(empty_scope(self.metric), {}), stated.type if stated else ANY
                )
            except ElementsFound as found:
                elements[found.position] = found.element
                continue
            if not elaborator.undetermined:
                break
            elements |= dict.fromkeys(elaborator.undetermined, UNIT)
        origin = Origin(SIMPLIFICATION, body.span)
        if stated is None or definition.signature is None:
            return self._theorem(definition.key, step, self._figure(step.type, loose=True), origin)
        type_ = filled(stated.type, step.type)
        step = build.weakened(
            step, type_, Origin("the signature", definition.signature.span, is_claim=True)
        )
        if stated.whole_call is None:
            _, call, _ = stages(step.scope, stated.type)
            return self._theorem(
                definition.key, step, self._figure(type_, has_holes(call[-1].effect)), origin
            )
        origin = Origin("the bound", _last_bound(definition.signature), is_claim=True)
        scope, call, _ = stages(step.scope, type_)
        as_written = with_effects(type_, {len(call) - 1: stated.whole_call})
        if simplifier(scope).at_most(
            whole_call(scope, stages(step.scope, as_written)[1]), stated.whole_call
        ):
            step = build.weakened(step, as_written, origin)
        return self._theorem(definition.key, step, stated.whole_call, origin)

    def _figure(self, type_: Type, loose: bool) -> Index:
        scope, call, _ = stages(empty_scope(self.metric), type_)
        size = whole_call(scope, call)
        if not self._build.simplifying:
            return size
        if loose:
            return simplifier(scope).loose(size)
        exact, written = simplifier(scope).exact(size), call[-1].effect
        as_good = written.size <= exact.size and simplifier(scope).exact(written) is exact
        return written if as_good else exact

    def _theorem(self, name: str, step: Step, bound: Index, origin: Origin) -> Theorem:
        theorem = theorems.theorem(name, step, bound)
        for goal in theorem.goals:
            self._build.origins.setdefault((goal, False), origin)
        return theorem


def _last_bound(type_: tree.Type) -> Span:
    span = type_.span
    while isinstance(type_, tree.BangType | tree.ForallType | tree.ArrowType | tree.CircType):
        span, type_ = type_.bounds.span if type_.bounds else span, type_.body
    return span
