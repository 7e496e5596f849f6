"""What the API returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pqr_certificates.printing import Printer, names_in
from pqr_kernel.indices import Index
from pqr_kernel.scopes import Scope
from pqr_kernel.steps import Step
from pqr_kernel.theorems import stages

from .errors import Status, UsageError
from .options import metric_from, natural
from .syntax.diagnostics import Diagnostic
from .syntax.signatures import binders_of


@dataclass(frozen=True)
class Bound:
    """A bound on the whole call of a definition, as an expression in its indices."""

    _index: Index
    _scope: Scope
    _implicit: frozenset[int]

    @staticmethod
    def _of(index: Index, derivation: Step) -> "Bound":
        scope, binders = derivation.scope, binders_of(derivation.scope, derivation.type)
        written = {binder.name for binder in binders if not binder.implicit}
        limits = stages(scope, derivation.type)[0].limits
        for binder, limit in zip(binders, limits, strict=True):
            hides = binder.implicit and binder.name in written
            scope = scope.extend(binder.name + "'" * hides, limit)
        return Bound(index, scope, frozenset(at for at, b in enumerate(binders) if b.implicit))

    def __str__(self) -> str:
        return Printer(self._scope).index(self._index)

    def __repr__(self) -> str:
        return f"Bound({str(self)!r})"

    @property
    def _names(self) -> list[str]:
        return names_in(self._scope)

    @property
    def variables(self) -> list[str]:
        """The indices that the expression mentions."""
        return [name for at, name in enumerate(self._names) if self._index.free >> at & 1]

    def at(self, sizes: Mapping[str, int] | None = None, /, **named: int) -> int:
        """The bound at these sizes. The depth of the inputs is 0 unless it is given."""
        from .elaborate.refute import TooCostly, value_of

        given = {**(sizes or {}), **named}
        for name, size in given.items():
            if name not in self._names:
                raise UsageError(
                    f"there is no index `{name}`; the indices are: {', '.join(self._names) or 'none'}"
                )
            given[name] = natural(size, f"the index `{name}`")
        for at, name in enumerate(self._names):
            is_depth = at in self._implicit and name[0] == "d"
            if name in self.variables and name not in given and not is_depth:
                raise UsageError(f"the bound {self} needs a value for the index `{name}`")
        try:
            return value_of(self._index, [given.get(name, 0) for name in self._names])
        except TooCostly:
            raise UsageError(
                f"{self} has no closed form, and these sizes are too large without one"
            ) from None

    def to_sympy(self) -> Any:
        """The same expression over non-negative integer symbols. It needs SymPy."""
        from .report.symbolic import to_sympy

        return to_sympy(self._index, self._names)


@dataclass(frozen=True)
class Theorem:
    """A definition's type and bound under one metric. It holds if `status` is PROVED."""

    name: str
    metric: str
    status: Status
    type: str
    bound: Bound
    assumptions: list[str]  # the places of those that it rests on
    extensions: list[str]
    derivation: Step = field(repr=False)


@dataclass
class Report:
    """The outcome of checking, certifying or replaying one file."""

    file: str
    status: Status
    theorems: list[Theorem] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    obligations: int = 0
    certificate: str | None = field(default=None, repr=False)  # its text, from `certify`

    @property
    def proved(self) -> bool:
        return self.status is Status.PROVED

    def __bool__(self) -> bool:
        return self.proved

    def theorem(self, name: str, metric: str = "width") -> Theorem:
        metric = metric_from(metric).name
        for theorem in reversed(self.theorems):
            if (theorem.name, theorem.metric) == (name, metric):
                return theorem
        others = any(theorem.name == name for theorem in self.theorems)
        help = f"; ask for it with metrics=[{metric!r}]" * others
        raise UsageError(f"{self.file} has no theorem about the {metric} of `{name}`{help}")

    def bound(self, name: str, metric: str = "width") -> Bound:
        """The bound, if it is proved."""
        theorem = self.theorem(name, metric)
        if theorem.status is not Status.PROVED:
            raise UsageError(f"the bound on the {metric} of `{name}` is not proved")
        return theorem.bound

    def __str__(self) -> str:
        from .report.text import report_text

        return report_text(self)

    def _repr_html_(self) -> str:
        from .report.notebook import report_html

        return report_html(self)


def unusable(name: str, error: UsageError) -> Report:
    """So that one unreadable file does not stop the others."""
    diagnostic = Diagnostic(
        "unusable", str(error).removeprefix(f"{name}: "), status=Status.UNUSABLE, place=name
    )
    return Report(name, Status.UNUSABLE, diagnostics=[diagnostic])
