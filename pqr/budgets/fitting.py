"""The largest size whose proved bounds are within a budget. No circuit is built."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce

from pqr_certificates.status import Status, UsageError
from pqr_kernel.facts import both
from pqr_kernel.indices import (
    ONE,
    PLUS,
    TWO,
    Free,
    Index,
    Num,
    Operator,
    combine,
    minus,
    operate,
    plus,
)
from pqr_kernel.metrics import count
from pqr_kernel.nodes import substitute
from pqr_kernel.theorems import stages

from ..algebra.simplify import Simplifier
from ..algebra.values import value_of
from ..language.core import Definition
from ..output.tables import html_table, html_texts, table
from ..report.text import diagnostic_text, notes_text
from ..results.reports import Report, Theorem, is_input_depth
from ..running.sizes import point_of, written_indices
from ..runtime.given import natural
from ..runtime.metrics import spelt
from .enclosures import SIZE
from .search import Constraint, Search, Unsettled

LARGEST, NONE, EVERY, ENDLESS, UNKNOWN = "largest", "none", "every", "endless", "unknown"

_MAKERS = {  # the operations that need a wire of their own, if none is reused
    "width": "gates:QInit0,QInit1,CInit0,CInit1",
    "qubits": "gates:QInit0,QInit1",
    "bits": "gates:CInit0,CInit1,Meas",
}
_ENDERS = {"width": ",QTerm0,QTerm1,QDiscard,CDiscard", "qubits": ",QTerm0,QTerm1,QDiscard,Meas"}


@dataclass
class Fit:
    """`answer` is "largest", and then `size` has it; or "none", "every", "endless" or "unknown"."""

    name: str
    index: str
    budget: dict[str, int]
    status: Status
    report: Report = field(repr=False)  # of checking the definition
    answer: str = UNKNOWN
    size: int | None = None
    binding: list[str] = field(default_factory=list)  # the budgets that the next size exceeds
    bound: dict[str, int] = field(default_factory=dict)  # at `size`, or at `least` if none fits
    reuse: bool = True  # whether wires are counted as the width counts them
    gap: int | None = None  # a size that does not fit although a larger one does
    precondition: str | None = None  # only the sizes that meet it are counted
    least: int = 0  # the smallest of those

    def __bool__(self) -> bool:
        return self.status is Status.PROVED

    def __str__(self) -> str:
        figures = table(self._figures, numbers=(1, 2)) if self.bound else ""
        return "\n\n".join(filter(None, [self._title, figures, "\n".join(notes_text(self.notes))]))

    def _repr_html_(self) -> str:
        texts = [*notes_text(self.notes), *map(diagnostic_text, self.report.diagnostics)]
        return html_table(self._title, self._figures) + html_texts(texts)

    @property
    def notes(self) -> list[str]:
        notes = list(self.report.notes)
        if self.gap is not None:
            notes.append(f"{self.index}={self.gap} does not fit, although a larger size does")
        if self.precondition:
            notes.append(f"only sizes with {self.precondition} count")
        if not self.reuse:
            notes.append("wires are counted without reuse, since reusing one can deepen a circuit")
        return notes

    @property
    def _title(self) -> str:
        binding, binds = " and ".join(self.binding), "binds" if len(self.binding) == 1 else "bind"
        why = "has no closed form that settles it" if self.report.proved else "is not proved"
        answers = {
            LARGEST: f"the largest size that fits is {self.index}={self.size}; {binding} {binds}",
            NONE: f"no size fits; {self.index}={self.least} exceeds {binding}",
            EVERY: "every size fits",
            ENDLESS: "there is no largest size that fits",
            UNKNOWN: f"cannot tell which sizes fit: the bound {why}",
        }
        return f"{self.name}: {answers[self.answer]}"

    @property
    def _figures(self) -> list[list[object]]:
        heading: list[object] = ["metric", "budget", f"at {self.index}={self.size or self.least}"]
        return [heading, *[[m, self.budget[m], size] for m, size in self.bound.items()]]


def budget_of(given: Mapping[str, int]) -> dict[str, int]:
    named = given.items() if isinstance(given, Mapping) else ()
    budget = {spelt(m): natural(most, f"the budget for {m}") for m, most in named}
    if not budget or "none" in budget:
        raise UsageError("give a budget for a metric that counts something, as in width=1000")
    return budget


def _reuses(budget: Mapping[str, int]) -> bool:
    """A reused wire can deepen a circuit, so one circuit need not meet both bounds."""
    return _MAKERS.keys().isdisjoint(budget) or not any(
        name.partition("(")[0] in ("depth", "tdepth") for name in budget
    )


def _inverts(wires: str, definitions: Sequence[Definition]) -> bool:
    """Then a count of the qubits that are made does not carry over, but one of both their ends does."""
    return wires in _ENDERS and any(definition.inverts for definition in definitions)


def _makers(wires: str, definitions: Sequence[Definition]) -> str:
    return spelt(_MAKERS[wires] + (_ENDERS[wires] if _inverts(wires, definitions) else ""))


def metrics_for(budget: Mapping[str, int], definitions: Sequence[Definition]) -> list[str]:
    counted = [] if _reuses(budget) else [name for name in budget if name in _MAKERS]
    return [*budget, *[_makers(name, definitions) for name in counted]]


def varying_index(first: Theorem, sizes: Mapping[str, int], needed: Sequence[str]) -> str:
    """The one index that has no size. Those that are not `needed` may lack one too."""
    point_of(first, dict.fromkeys(written_indices(first), 0) | dict(sizes))  # refuses a bad size
    unfixed = [name for name in written_indices(first) if name not in sizes]
    varying = [name for name in unfixed if name in needed] or unfixed[:1]
    if not varying:
        has = "has a size for every index" if sizes else "has no index"
        raise UsageError(f"`{first.name}` {has}, so there is no size to vary")
    if len(varying) > 1:
        example = " ".join(f"{name}=4" for name in varying[1:])
        raise UsageError(
            f"`{first.name}` has the indices {', '.join(varying)}: fix all but one, as in {example}"
        )
    return varying[0]


def _limits(theorem: Theorem) -> dict[str, Index]:
    """For each index written `i < I`, by how much it is past its limit."""
    limits = {
        name: (i, theorem.bound.scope.limits[i.level])
        for name, i in written_indices(theorem).items()
    }
    return {name: minus(plus(i, ONE), limit) for name, (i, limit) in limits.items() if limit}


def _inputs(theorem: Theorem) -> Index:
    scope, call, _ = stages(theorem.derivation.scope, theorem.derivation.type)
    return combine(PLUS, [count(scope.metric, stage.argument) for stage in call])


def _results(theorem: Theorem) -> Index:
    scope, _, result = stages(theorem.derivation.scope, theorem.derivation.type)
    return count(scope.metric, result)


def _in_one_variable(
    theorem: Theorem, index: Index, varying: str, sizes: Mapping[str, int]
) -> Index:
    indices = written_indices(theorem)
    mentioned = [binder for at, binder in enumerate(theorem.bound.binders) if index.free >> at & 1]
    if any(binder.implicit and not is_input_depth(binder) for binder in mentioned):
        raise UsageError(
            f"the {theorem.metric} of `{theorem.name}` depends on what it is given as an argument; "
            "write a definition that passes it one, and ask about that"
        )
    point = point_of(theorem, dict.fromkeys(indices, 0) | dict(sizes))
    values: dict[Free, Index] = {Free(level): Num(value) for level, value in enumerate(point)}
    return Simplifier((), 1).exact(substitute(index, values | {indices[varying]: SIZE}))


def fit_theorems(
    report: Report, name: str, budget: dict[str, int], sizes: Mapping[str, int]
) -> Fit:
    """`report` is about one definition, under the metrics that the budget needs."""
    fit = Fit(name, "", budget, report.status, report, reuse=_reuses(budget))
    if not report.proved:
        return fit
    theorems = {theorem.metric: theorem for theorem in report.theorems}
    parts = {metric: [(theorems[metric], theorems[metric].bound.index)] for metric in budget}
    twice = set()  # the budgets whose parts count each wire at its start and at its end
    for metric in [] if fit.reuse else _MAKERS.keys() & budget.keys():
        made = theorems[_makers(metric, report.definitions)]
        parts[metric] = [(theorems[metric], _inputs(theorems[metric])), (made, made.bound.index)]
        if _inverts(metric, report.definitions):
            parts[metric].append((theorems[metric], _results(theorems[metric])))
            twice.add(metric)
    first = theorems[next(iter(budget))]
    parts |= {f"the limit of {i}": [(first, past)] for i, past in _limits(first).items()}
    condition = reduce(both, first.bound.scope.conditions, ONE)
    needed = [
        index_name
        for theorem, index in [
            (first, condition),
            *[part for each in parts.values() for part in each],
        ]
        for index_name, variable in written_indices(theorem).items()
        if index.free & variable.free
    ]
    fit.index = varying_index(first, sizes, needed)
    constraints = {}
    for what, each in parts.items():
        total = combine(PLUS, [_in_one_variable(*part, fit.index, sizes) for part in each])
        total = operate(Operator.QUOTIENT, total, TWO) if what in twice else total
        constraints[what] = Constraint(total, budget.get(what, 0))
    fit.precondition = first.bound.precondition
    try:
        _answer(fit, constraints, _in_one_variable(first, condition, fit.index, sizes))
    except Unsettled:
        fit.answer, fit.size, fit.status = UNKNOWN, None, Status.NOT_PROVED
    return fit


def _answer(fit: Fit, constraints: dict[str, Constraint], precondition: Index) -> None:
    search = Search(list(constraints.values()), precondition)
    if (least := search.next_allowed(0)) is None:
        raise UsageError(f"no size of `{fit.index}` meets the precondition {fit.precondition}")
    fit.least = least
    last = search.last(fitting=True)
    if isinstance(last, float):
        gap = search.last(fitting=False)
        if isinstance(gap, float):  # sizes that fit and sizes that do not both go on for ever
            gap = search.last(fitting=False, most=1000)
            fit.answer = ENDLESS
        else:
            fit.answer = EVERY if gap is None else ENDLESS
        fit.gap = gap if isinstance(gap, int) else None
        return
    fit.answer, fit.size = NONE if last is None else LARGEST, last
    shown = least if last is None else last
    fit.bound = {metric: value_of(constraints[metric].bound, [shown]) for metric in fit.budget}
    beyond = least if last is None else search.next_allowed(last + 1)
    fit.binding = ["the precondition"]
    if beyond is not None:
        fit.binding = [what for what, each in constraints.items() if not each.holds_at(beyond)]
    if last and isinstance(gap := search.last(fitting=False, most=last), int):
        fit.gap = gap
