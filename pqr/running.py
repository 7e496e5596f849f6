"""Build a definition's circuit at given sizes, and set what is measured beside what is proved."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pqr_certificates.printing import Printer, names_in
from pqr_kernel.indices import Free
from pqr_kernel.theorems import stages

from .elaborate.refute import TooCostly, value_of
from .errors import Status, UsageError
from .evaluate.call import Built, build
from .evaluate.measure import measure
from .evaluate.values import Stuck, TooLarge
from .options import natural
from .results import Report, Theorem
from .syntax.diagnostics import Diagnostic
from .syntax.signatures import binders_of

DEFAULT_LIMIT = 2_000_000


class LimitReached(UsageError):
    """The circuit is larger than evaluation was allowed to build."""


@dataclass
class Run:
    """`measured` and `bound` are by metric. Both are empty if no circuit was built."""

    name: str
    sizes: dict[str, int]
    status: Status
    report: Report = field(repr=False)  # of checking the definition
    measured: dict[str, int] = field(default_factory=dict)
    bound: dict[str, int] = field(default_factory=dict)
    diagnostics: list[Diagnostic] = field(default_factory=list)
    _built: Built | None = field(default=None, repr=False)

    def qasm(self, reuse: bool = True) -> str:
        """The circuit as OpenQASM 3. With `reuse`, discarded wires are used again."""
        from .evaluate.qasm import to_qasm

        if self._built is None:
            raise UsageError("no circuit was built: see the diagnostics")
        return to_qasm(self._built, reuse)

    def drawing(self) -> str | None:
        """The circuit as text, if it is small."""
        from .evaluate.drawing import draw

        return draw(self._built.circuit) if self._built else None

    def __bool__(self) -> bool:
        return self.status is Status.PROVED

    def __str__(self) -> str:
        from .report.tables import run_text

        return run_text(self)

    def _repr_html_(self) -> str:
        from .report.notebook import run_html

        return run_html(self)


def written_indices(theorem: Theorem) -> dict[str, Free]:
    """The indices that a user gives a value to. Those that share a name are `n`, `n2`, ..."""
    binders = binders_of(theorem.derivation.scope, theorem.derivation.type)
    levels = [level for level, binder in enumerate(binders) if not binder.implicit]
    scope = theorem.derivation.scope
    for level in levels:
        scope = scope.extend(binders[level].name)
    return dict(zip(names_in(scope), map(Free, levels), strict=True))


def point_of(theorem: Theorem, sizes: Mapping[str, int]) -> list[int]:
    """A value for each variable of the theorem's scope. The implicit ones are 0."""
    indices, scope = written_indices(theorem), theorem.bound._scope
    for name, size in sizes.items():
        if name not in indices:
            known = f"its indices are: {', '.join(indices)}" if indices else "it has none"
            raise UsageError(f"`{theorem.name}` has no index `{name}`; {known}")
        natural(size, f"the index `{name}`")
    missing = [name for name in indices if name not in sizes]
    if missing:
        example = " ".join(f"{name}=3" for name in missing)
        raise UsageError(
            f"`{theorem.name}` needs a size for the index `{'`, `'.join(missing)}`, as in {example}"
        )
    point = [0] * len(scope.limits)
    for name, variable in indices.items():
        point[variable.level] = int(sizes[name])
    return point


def outside_limits(theorem: Theorem, point: list[int]) -> str | None:
    for name, variable in written_indices(theorem).items():
        limit = theorem.bound._scope.limits[variable.level]
        if limit is not None and point[variable.level] >= value_of(limit, point):
            return f"the index `{name}` must be below {value_of(limit, point)}"
    return None


def refuse_other_arguments(theorem: Theorem) -> None:
    scope, call, _ = stages(theorem.derivation.scope, theorem.derivation.type)
    for stage in call:
        if not stage.argument.bundle:
            shape = Printer(scope, effects=False).type(stage.argument)
            what = (
                "a function"
                if "-o" in shape or "!" in shape
                else "a circuit"
                if "Circ" in shape
                else "a number"
            )
            raise UsageError(
                f"`{theorem.name}` needs {what} as an argument, of type `{shape}`, and only wires can be "
                "made up; write a definition that passes it one, and run that"
            )


def run_theorems(report: Report, sizes: Mapping[str, int], limit: int) -> Run:
    """`report` is about one definition. Its circuit is built if it is proved."""
    theorems = report.theorems
    run = Run(theorems[0].name if theorems else "", dict(sizes), report.status, report)
    if not report.proved:
        return run
    first = theorems[0]
    refuse_other_arguments(first)
    point = point_of(first, sizes)
    try:
        if problem := outside_limits(first, point):
            raise UsageError(problem)
        run._built = build(first.derivation.term, first.derivation.type, tuple(point), limit)
        _, _, result = stages(first.derivation.scope, first.derivation.type)
        if result.bundle:
            run._built.circuit.close(run._built.result)
        run.bound = {t.metric: value_of(t.bound._index, point_of(t, sizes)) for t in theorems}
    except (TooLarge, TooCostly):
        raise LimitReached(
            f"evaluation went past the limit of {limit:,} gates, wires and list cells; --limit raises it"
        ) from None
    except Stuck as stuck:
        run._built = None
        return _failed(run, f"evaluation is stuck: {stuck}")
    run.measured = measure(run._built.circuit, run.bound)
    for metric, bound in run.bound.items():
        if run.measured[metric] > bound:
            _failed(
                run, f"the circuit has {metric} {run.measured[metric]}, above its bound of {bound}"
            )
    return run


def _failed(run: Run, message: str) -> Run:
    """Under an assumption, that is the assumption's fault and no contradiction."""
    assumed = [d for d in run.report.diagnostics if d.code == "assumption"]
    run.status = Status.NOT_PROVED if assumed else Status.CONTRADICTION
    diagnostic = Diagnostic(
        "failed-assumption" if assumed else "contradiction",
        message,
        status=run.status,
        place=run.report.file,
    )
    diagnostic.notes = [f"the proof rests on the assumption at {d.span}" for d in assumed]
    diagnostic.help = "" if assumed else "this is a fault in pqr or in a solver: please report it"
    run.diagnostics.append(diagnostic)
    return run
