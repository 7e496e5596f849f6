"""A theorem for each definition, under one metric."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import NamedTuple

from pqr_certificates.schema import DefaultMetrics
from pqr_kernel import theorems
from pqr_kernel.contexts import EMPTY
from pqr_kernel.errors import LimitError, RuleError
from pqr_kernel.indices import ZERO, Index
from pqr_kernel.metrics import REVERSIBILITY, Metric
from pqr_kernel.scopes import About, Goal, at_most, empty_scope
from pqr_kernel.steps import Step
from pqr_kernel.terms import UnitValue
from pqr_kernel.theorems import Theorem, stages, whole_call
from pqr_kernel.types import Type

from ..algebra import piecewise
from ..algebra.prove import Prover
from ..algebra.simplify import simplifier
from ..language import core, surface
from ..language.annotations import AnnotationResolver, has_holes
from ..language.core import Definition
from ..language.diagnostics import Diagnostic, Rejected
from ..language.elaboration import failure_in
from ..language.errors import RefusedByKernel
from ..language.signatures import Claim, claim, with_effects
from ..language.source import Span
from .builder import SIMPLIFICATION, Builder, NotInferred, Origin
from .deriving import Place
from .expressions import Deriver
from .inverses import whole_call_origins
from .recording import RecordingDeriver, Sources, sources_of
from .recursion import Recursion
from .types import ANY, filled, without_holes

_NEAT = 7  # parts of a bound that is short enough as it is


class Derived(NamedTuple):
    theorem: Theorem
    origins: dict[tuple[Goal, bool], Origin]
    has_loose_loop: bool
    sources: Sources  # empty, unless they were recorded


@dataclass
class Module:
    """A definition that has an error stands for its signature, so that its users are checked too.

    The comparison with the source refuses such a stand-in, so nothing that cites it is proved.
    """

    metric: Metric
    bare: DefaultMetrics
    unsimplified: Collection[Definition] = ()
    report_type_errors: bool = True
    prover: Prover | None = None  # to check the guesses for a recursion or a loop
    recording: bool = False  # which expression each step is for

    def __post_init__(self) -> None:
        self.derived: dict[Definition, Derived] = {}
        self.errors: dict[Definition, list[Diagnostic]] = {}
        self.uninferred: dict[Definition, Diagnostic] = {}  # also for one that it uses
        self._citable: dict[Definition, Theorem] = {}
        self._build = Builder(self.report_type_errors, self.prover)

    @property
    def theorems(self) -> list[Theorem]:
        return list(self._citable.values())

    def add(self, definition: Definition) -> None:
        resolver, stated = AnnotationResolver.of(definition, self.metric, self.bare), None
        errors = [
            e
            for e in definition.errors
            if self.report_type_errors or not isinstance(e, RefusedByKernel)
        ]
        if not errors and (lacking := [u for u in definition.uses if u in self.uninferred]):
            self.uninferred[definition] = self.uninferred[lacking[0]]
            return
        try:
            stated = claim(definition.signature, resolver) if definition.signature else None
            if definition.body and not errors and all(u in self._citable for u in definition.uses):
                build, kind = self._build, RecordingDeriver if self.recording else Deriver
                deriver = kind(build, definition, resolver, self._citable)
                theorem = self._derive(deriver, definition.body, stated)
                if self.metric is REVERSIBILITY and definition.inverts:
                    build.origins |= whole_call_origins(theorem, definition.span)
                self._citable[definition] = theorem
                self.derived[definition] = Derived(
                    theorem, build.origins, build.has_loose_loop, sources_of(deriver, theorem)
                )
                return
        except NotInferred as error:
            self.uninferred[definition] = error.diagnostic
            return
        except (Rejected, RuleError, LimitError, RecursionError) as error:
            errors = errors or [failure_in(definition, error)]
        if errors:
            self.errors[definition] = errors
        if stated:
            scope, type_ = empty_scope(self.metric), without_holes(stated.type)
            stand_in = Step(scope, EMPTY, UnitValue(), type_)
            self._citable[definition] = Theorem(definition.key, stand_in, scope, ZERO, ())

    def _derive(self, deriver: Deriver, body: core.Expr, stated: Claim | None) -> Theorem:
        build, definition = self._build, deriver.definition
        top = Place(empty_scope(self.metric), ())
        build.begin(body.span, definition not in self.unsimplified, definition.lends)
        if isinstance(body, core.Recursive) and stated and definition.signature:
            inside = partial(deriver.recursive_body, body, top)
            recursion = Recursion(build, body, top.scope, stated, inside)
            step = recursion.step(self.prover, _last_bound(definition.signature))
        else:
            step = deriver.derive(body, top, stated.type if stated else ANY)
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
        arithmetic, own = simplifier(scope), call[-1].effect
        closed = self._build.closed(scope, size, loose)
        if loose and self._build.sampling and self.prover and closed.size > _NEAT:
            for guess in islice(piecewise.neater(scope, arithmetic.exact(size), closed), 2):
                if self.prover.proves_all([*at_most(scope, size, guess, About.EFFECT)]):
                    return guess
        is_as_short = own.size < closed.size or (own.size == closed.size and not loose)
        return own if is_as_short and arithmetic.exact(own) is closed else closed

    def _theorem(self, name: str, step: Step, bound: Index, origin: Origin) -> Theorem:
        theorem = theorems.theorem(name, step, bound)
        for goal in theorem.goals:
            self._build.origins.setdefault((goal, False), origin)
        return theorem


def _last_bound(type_: surface.Type) -> Span:
    spans = [stage.bounds.span for stage in surface.stages_of(type_)[0] if stage.bounds]
    return spans[-1] if spans else type_.span
