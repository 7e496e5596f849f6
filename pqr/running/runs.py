"""Build a definition's circuit at given sizes, and set what is measured beside what is proved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from pqr_certificates.interpreter import TooCostly
from pqr_certificates.metric_names import nickname_in
from pqr_certificates.status import Status, UsageError
from pqr_kernel.errors import LimitError
from pqr_kernel.theorems import stages

from ..algebra.cases import subterms
from ..algebra.polynomials import power_of
from ..algebra.values import value_of
from ..circuits.call import Built, build_definition
from ..circuits.gates import Gate
from ..circuits.measure import Measured, Metric, as_exported, can_reuse
from ..circuits.values import NumberTooLarge, Stuck, TooLarge
from ..language.diagnostics import Diagnostic
from ..output.tables import html_table, html_texts, table
from ..report.outcome import t_count_note
from ..report.text import diagnostic_text, notes_text
from ..results.reports import Report, Theorem
from .paths import Path, critical_paths, path_text
from .sizes import outside_limits, point_of, refuse_other_arguments, written_indices

DEFAULT_LIMIT = 2_000_000
_HOPELESS, _BRIEF_SHARE = 1000, 20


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
    _measured: Measured | None = field(default=None, repr=False)

    def qasm(self, reuse: bool = True) -> str:
        """The circuit as OpenQASM 3. With `reuse`, discarded wires are used again."""
        from ..circuits.qasm import NotExportable, to_qasm

        if self._built is None:
            raise UsageError("no circuit was built: see the diagnostics")
        if self.name in self.report.headings:
            raise UsageError(
                f"`{self.name}` cannot be exported: a translation does not follow angles; "
                "call the function, and use `qiskit.qasm3`"
            )
        try:
            return to_qasm(self._built, reuse)
        except NotExportable as gate:
            raise UsageError(
                f"`{self.name}` cannot be exported: the declared gate `{gate}` is a black box, "
                "with no OpenQASM; put a definition in its place"
            ) from None

    def drawing(self) -> str | None:
        """The circuit as text, if it is small."""
        from ..circuits.drawing import draw

        return draw(self._built.circuit) if self._built else None

    @cached_property
    def circuits(self) -> dict[str, dict[str, int]]:
        """The figures of the circuits with `reuse` and with `no_reuse`, if they are two."""
        if self._built is None or not can_reuse(self._built.circuit):
            return {}
        return {
            "reuse": as_exported(self._built.circuit, True, _metrics_of(self.report)),
            "no_reuse": as_exported(self._built.circuit, False, _metrics_of(self.report)),
        }

    @cached_property
    def critical_paths(self) -> dict[str, Path]:
        """For `depth`, and each other depth that was proved: the gates of one heaviest path."""
        proved = [metric.name for metric in _metrics_of(self.report) if metric.is_depth]
        return critical_paths(self._measured, ["depth", *proved]) if self._measured else {}

    @cached_property
    def notes(self) -> list[str]:
        notes = list(self.report.notes)
        if (heading := self.report.headings.get(self.name)) and heading.branches_on_data:
            notes.append("where unknown data picks a branch, this circuit has the first")
        gates = {each.gate for each in self._built.circuit.operations} if self._built else set()
        uncounted = sorted({gate.name for gate in gates if not gate.is_clifford} - {"T", "Tdg"})
        said = [t.uncounted for t in self.report.theorems if not nickname_in(t.metric)]
        if uncounted and not any(set(uncounted) <= set(each) for each in said):
            notes.append(t_count_note(self.name, "tcount", uncounted, self.report.theorems))
        if self.circuits:
            notes.append(
                "width is counted with reuse and depth without; in OpenQASM, reusing a discarded qubit adds a `reset`"
            )
        if Gate("QInit1") in gates:
            notes.append("`qinit1` counts as no gate here, but becomes an `x` gate in OpenQASM")
        return notes

    def __bool__(self) -> bool:
        return self.status is Status.PROVED

    def __str__(self) -> str:
        if not self.measured:
            return "\n".join(map(str, [*self.report.diagnostics, *self.diagnostics]))
        parts = [self._title, self.drawing(), table(self._figures, numbers=(1, 2))]
        if self.circuits:
            parts.append(table(self._both_circuits, numbers=range(1, len(self._both_circuits[0]))))
        parts.append("\n".join(self._paths))
        return "\n\n".join(filter(None, [*parts, "\n".join(notes_text(self.notes))]))

    def _repr_html_(self) -> str:
        tables = html_table(self._title, self._figures)
        if self.circuits:
            tables += html_table("as exported", self._both_circuits)
        diagnostics = map(diagnostic_text, [*self.report.diagnostics, *self.diagnostics])
        return tables + html_texts([self.drawing(), *self._paths, *diagnostics, *self.notes])

    @property
    def _paths(self) -> list[str]:
        return [path_text(depth, path) for depth, path in self.critical_paths.items() if path]

    @property
    def _title(self) -> str:
        return " ".join([self.name, *[f"{name}={size}" for name, size in self.sizes.items()]])

    @property
    def _figures(self) -> list[list[object]]:
        proved = {theorem.metric: theorem.bound for theorem in self.report.theorems}
        rows: list[list[object]] = [
            [metric, size, self.bound.get(metric, ""), proved.get(metric, "")]
            for metric, size in self.measured.items()
        ]
        return [["metric", "measured", "bound", ""], *rows]

    @property
    def _both_circuits(self) -> list[list[object]]:
        reused, apart = self.circuits.values()
        return [
            ["circuit", *reused],
            ["with reuse", *reused.values()],
            ["without reuse", *apart.values()],
        ]


def run_theorems(report: Report, sizes: Mapping[str, int], limit: int) -> Run:
    """`report` is about one definition. Its circuit is built if it is proved."""
    theorems = report.theorems
    run = Run(theorems[0].name if theorems else "", dict(sizes), report.status, report)
    if not report.proved:
        return run
    first = theorems[0]
    definition = next(each for each in report.definitions if each.key == first.name)
    refuse_other_arguments(first)
    if heading := report.headings.get(first.name):  # the bounds hold for any value of these
        sizes = {name: size for name, size in sizes.items() if name not in heading.data}
    point, allowed = point_of(first, sizes), limit
    try:
        if problem := outside_limits(first, point):
            raise UsageError(problem)
        bounds = {t.metric: value_of(t.bound.index, point_of(t, sizes)) for t in theorems}
        written = tuple([point[index.level] for index in written_indices(first).values()])
        if _is_hopeless(theorems, bounds, limit):
            allowed = limit // _BRIEF_SHARE
        run._built = build_definition(definition, written, allowed)
        _, _, result = stages(first.derivation.scope, first.derivation.type)
        if result.bundle:
            run._built.circuit.close(run._built.result)
        run.bound = bounds
    except (NumberTooLarge, LimitError):
        raise LimitReached(
            "at these sizes, a power or a product is too large to evaluate"
        ) from None
    except (TooLarge, TooCostly):
        problem = (
            "evaluation went" if allowed == limit else "an exponential bound puts the circuit far"
        )
        raise LimitReached(
            f"{problem} past the limit of {limit:,} gates, wires and list cells; --limit raises it"
        ) from None
    except Stuck as stuck:
        run._built = None
        return _failed(run, f"evaluation is stuck: {stuck}")
    run._measured = Measured(run._built.circuit, _metrics_of(report))
    run.measured = run._measured.sizes
    for metric, bound in run.bound.items():
        if run.measured[metric] > bound:
            _failed(
                run, f"the circuit has {metric} {run.measured[metric]}, above its bound of {bound}"
            )
    return run


def _metrics_of(report: Report) -> list[Metric]:
    return [theorem.derivation.scope.metric for theorem in report.theorems]


def _is_hopeless(theorems: Sequence[Theorem], bounds: Mapping[str, int], limit: int) -> bool:
    """Is an exponential bound far past the limit? It may be loose, so a brief try is still made."""
    exponential = [t for t in theorems if any(map(power_of, subterms(t.bound.index)))]
    return any(bounds[theorem.metric] > _HOPELESS * limit for theorem in exponential)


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
