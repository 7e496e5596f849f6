"""What came of one file: each theorem with its verdict, and the diagnostics. Printers decide nothing."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pqr_certificates.metric_names import declaration_of, nickname_in
from pqr_certificates.printing import Printer
from pqr_certificates.status import Status, UsageError, worst
from pqr_certificates.verdicts import Verdict, given_inverses
from pqr_kernel.indices import Index
from pqr_kernel.scopes import Scope
from pqr_kernel.steps import Step
from pqr_kernel.theorems import Theorem
from pqr_kernel.types import Forall

from ..language.core import Definition
from ..language.diagnostics import Diagnostic
from ..language.signatures import binders_of


@dataclass(frozen=True)
class StatedBound:
    """A bound on the whole call of a definition. `binders` has one for each variable of `scope`."""

    index: Index
    scope: Scope
    binders: tuple[Forall, ...]

    def __str__(self) -> str:
        return Printer(self.scope).index(self.index)


def bound_of(theorem: Theorem) -> StatedBound:
    """A written index keeps its name, even after an implicit one that has it too."""
    scope = theorem.derivation.scope
    binders = binders_of(scope, theorem.derivation.type)
    written = {binder.name for binder in binders if not binder.implicit}
    for binder, limit in zip(binders, theorem.scope.limits, strict=True):
        hides = binder.implicit and binder.name in written
        scope = scope.extend(f"{binder.name}'" if hides else binder.name, limit)
    for condition in theorem.scope.conditions:
        scope = scope.given(condition)
    return StatedBound(theorem.bound, scope, tuple(binders))


@dataclass(frozen=True)
class Statement:
    """A definition's type and bound under one metric. It holds if `status` is PROVED."""

    name: str
    metric: str
    status: Status
    type: str
    bound: StatedBound
    assumptions: list[str]  # the places of those that it rests on
    extensions: list[str]
    derivation: Step = field(repr=False)
    uncounted: list[str] = field(default_factory=list)  # what a T count leaves out


def statement_of(verdict: Verdict) -> Statement:
    theorem, places = verdict.theorem, [gap.demand.place for gap in verdict.gaps]
    about = theorem.name, theorem.scope.metric.name, verdict.status, verdict.type
    rests_on = list(dict.fromkeys(filter(None, places))), verdict.extensions
    return Statement(*about, bound_of(theorem), *rests_on, theorem.derivation, verdict.uncounted)


class Heading(NamedTuple):
    """Of a definition that stands for a Python function."""

    title: str
    data: tuple[str, ...]  # the parameters that are unknown data
    branches_on_data: bool


@dataclass
class Outcome:
    file: str
    status: Status
    theorems: Sequence[Statement] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    obligations: int = 0
    certificate: str | None = field(default=None, repr=False)  # its text, from `certify`
    definitions: Sequence[Definition] = field(default=(), repr=False)  # if there is a source
    headings: dict[str, Heading] = field(default_factory=dict, repr=False)

    @property
    def proved(self) -> bool:
        return self.status is Status.PROVED


def concluded(file: str, verdicts: Sequence[Verdict], diagnostics: list[Diagnostic]) -> Outcome:
    """A file is proved if it has a theorem, each is proved, and each diagnostic is a warning."""
    theorems = [statement_of(verdict) for verdict in given_inverses(verdicts)]
    statuses = [theorem.status for theorem in theorems] or [Status.NOT_PROVED]
    statuses += [verdict.status for verdict in verdicts]
    status = worst(*statuses, *[diagnostic.status for diagnostic in diagnostics])
    notes = [declaration_of(theorem.derivation.scope.metric) for theorem in theorems]
    notes += [
        t_count_note(t.name, t.metric, t.uncounted, theorems) for t in theorems if t.uncounted
    ]
    return Outcome(file, status, theorems, diagnostics, [*dict.fromkeys(filter(None, notes))])


def t_count_note(name: str, metric: str, gates: Iterable[str], beside: Iterable[Statement]) -> str:
    """It says which T count, if a program's own is printed `beside` it."""
    metrics = [each.derivation.scope.metric for each in beside]
    is_one_of_several = any(nickname_in(each.name) and "T" in each.weights for each in metrics)
    which = f" `{nickname_in(metric) or metric}`" if is_one_of_several else ""
    listed = ", ".join(gates)
    return f"the T count{which} of `{name}` leaves out gates that are not Clifford gates: {listed}"


def unusable(name: str, error: UsageError) -> Outcome:
    """So that one unreadable file does not stop the others."""
    message = str(error).removeprefix(f"{name}: ")
    diagnostic = Diagnostic("unusable", message, status=Status.UNUSABLE, place=name)
    return concluded(name, [], [diagnostic])
