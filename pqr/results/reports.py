"""What the API returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from importlib.util import find_spec
from typing import Any

from pqr_certificates.interpreter import TooCostly
from pqr_certificates.printing import Printer, names_in
from pqr_certificates.status import Status, UsageError
from pqr_kernel.errors import LimitError
from pqr_kernel.facts import both
from pqr_kernel.types import Forall

from ..algebra.values import value_of
from ..language.signatures import DEPTH
from ..output.tables import html_table, html_texts
from ..report.outcome import Outcome, StatedBound, Statement
from ..report.text import VERDICTS, diagnostic_text, notes_text, theorems_text, verdict_text
from ..runtime.extras import missing_extra
from ..runtime.given import UnknownIndex, natural
from ..runtime.metrics import spelt


def verdict_with_assumptions(theorem: Statement) -> str:
    return ", assuming ".join([VERDICTS[theorem.status], *theorem.assumptions])


def is_input_depth(binder: Forall) -> bool:
    """Is it the depth of input wires, which `run` and `fit` take as 0?"""
    return binder.implicit and binder.name.startswith(DEPTH)


class Bound(StatedBound):
    """A bound on the whole call of a definition, as an expression in its indices."""

    def __repr__(self) -> str:
        return f"Bound({str(self)!r})"

    @property
    def _names(self) -> list[str]:
        return names_in(self.scope)

    @property
    def variables(self) -> list[str]:
        """The indices that the expression mentions."""
        return [name for at, name in enumerate(self._names) if self.index.free >> at & 1]

    def at(self, sizes: Mapping[str, int] | None = None, /, **named: int) -> int:
        """The bound at these sizes. The depth of the inputs is 0 unless it is given."""

        given = {**(sizes or {}), **named}
        for name, size in given.items():
            if name not in self._names:
                known = ", ".join(self._names) or "none"
                raise UnknownIndex(f"there is no index `{name}`; the indices are: {known}", name)
            given[name] = natural(size, f"the index `{name}`")
        for name, binder in zip(self._names, self.binders, strict=True):
            if name in self.variables and name not in given and not is_input_depth(binder):
                raise UsageError(f"the bound {self} needs a value for the index `{name}`")
        point = [given.get(name, 0) for name in self._names]
        valued = sum(1 << at for at, name in enumerate(self._names) if name in given)
        try:
            if problem := self.broken_precondition(point, valued):
                raise UsageError(problem)
            return value_of(self.index, point)
        except LimitError as error:
            raise UsageError(f"{self} is too large to evaluate at these sizes: {error}") from None
        except TooCostly:
            raise UsageError(
                f"{self} has no closed form, and these sizes are too large without one"
            ) from None

    @property
    def precondition(self) -> str | None:
        """What the sizes must meet for the bound to say anything, as in `n >= 1`."""
        conditions = self.scope.conditions
        return Printer(self.scope).condition(reduce(both, conditions)) if conditions else None

    def broken_precondition(self, point: Sequence[int], known: int = -1) -> str | None:
        """Of those that mention only `known` variables, which is a mask as in `Node.free`."""
        for condition in self.scope.conditions:
            if not condition.free & ~known and not value_of(condition, point):
                named = enumerate(self._names)
                sizes = [f"{name} = {point[at]}" for at, name in named if condition.free >> at & 1]
                where = f" at {', '.join(sizes)}" if sizes else ""
                return (
                    f"the precondition {Printer(self.scope).condition(condition)} is false{where}"
                )
        return None

    def to_sympy(self) -> Any:
        """The same expression over non-negative integer symbols. It needs SymPy."""
        if find_spec("sympy") is None:
            raise missing_extra("this needs SymPy", "sympy")
        from ..algebra.symbolic import to_sympy

        return to_sympy(self.index, self._names)


@dataclass(frozen=True)
class Theorem(Statement):
    """A definition's type and bound under one metric. It holds if `status` is PROVED."""

    bound: Bound


@dataclass
class Report(Outcome):
    """The outcome of checking, certifying or replaying one file."""

    theorems: list[Theorem] = field(default_factory=list)

    def __bool__(self) -> bool:
        return self.proved

    def theorem(self, name: str, metric: str = "width") -> Theorem:
        """Of several definitions `f`, this is the last. `f~1`, `f~2`, ... are each of them."""
        metric, key = spelt(metric), self._key_of(name)
        own = {theorem.metric: theorem for theorem in self.theorems if theorem.name == key}
        if metric not in own:
            help = f"; ask for it with metrics=[{metric!r}]" if own else ""
            raise UsageError(f"{self.file} has no theorem about the {metric} of `{name}`{help}")
        return own[metric]

    def _key_of(self, name: str) -> str:
        """The last definition counts even if it has an error, and so no theorem."""
        keys = [*[t.name for t in self.theorems], *[d.key for d in self.definitions]]
        parts = (key.partition("~") for key in keys)
        last = max((int(number or 1) for base, _, number in parts if base == name), default=1)
        return f"{name}~{last}" if last > 1 else name.removesuffix("~1")

    def bound(self, name: str, metric: str = "width") -> Bound:
        """The bound, if it is proved."""
        theorem = self.theorem(name, metric)
        if theorem.status is not Status.PROVED:
            raise UsageError(f"the bound on the {metric} of `{name}` is not proved")
        return theorem.bound

    def __str__(self) -> str:
        lines = [*theorems_text(self), *map(diagnostic_text, self.diagnostics)]
        return "\n".join([*lines, *notes_text(self.notes), verdict_text(self)])

    def _repr_html_(self) -> str:
        rows = [
            [
                self.headings[t.name].title if t.name in self.headings else t.name,
                t.metric,
                ", if ".join(filter(None, [str(t.bound), t.bound.precondition])),
                verdict_with_assumptions(t),
            ]
            for t in self.theorems
        ]
        table = html_table(
            verdict_text(self), [["definition", "metric", "bound", "verdict"], *rows]
        )
        return table + html_texts([*map(diagnostic_text, self.diagnostics), *self.notes])


def published(outcome: Outcome) -> Report:
    """The same outcome, with the methods that compute with its bounds."""
    report = Report(**vars(outcome))
    report.theorems = [
        replace(Theorem(**vars(each)), bound=Bound(**vars(each.bound))) for each in outcome.theorems
    ]
    return report
