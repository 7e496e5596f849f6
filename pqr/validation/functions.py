"""Hold one translated function, and its proved bounds, to the circuits that it really builds."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import assert_never

from pqr_certificates.interpreter import TooCostly
from pqr_certificates.status import Status, worst
from pqr_kernel.errors import LimitError

from ..algebra.values import value_of
from ..circuits.call import build_definition
from ..circuits.values import Stuck, TooLarge
from ..language.core import Definition
from ..language.diagnostics import Diagnostic
from ..language.source import Source, Span
from ..report.text import counted
from ..results.reports import Theorem
from ..running.sizes import point_of, written_indices
from ..translation.functions import Translated
from .comparison import first_difference, listing_of
from .messages import Failure, Listing, Real, Reply, Request, Trouble
from .points import LARGEST, Point, point_text, small_points

METRICS = ("qubits", "gatecount", "depth")
RAISED = (
    "really-raises"  # a difference that makes no bound false, so the other sizes are still tried
)
_LIMIT = 200_000  # of gates, wires and list cells
_FEWEST = 3  # sizes to compare, since at the least ones a loop may not run at all
_SAMPLES = 4  # of unknown data, where it picks branches
_FAULT = "this is a fault in pqr, so do not rely on this function's bounds: please report it"

Call = Callable[[Request], Reply]


class CannotImport(Exception):
    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic


@dataclass
class Validated:
    name: str
    is_exact: bool
    bounds: dict[str, Theorem]  # those that are proved, by metric
    compared: list[Point] = field(default_factory=list)
    skipped: list[tuple[Point, str]] = field(default_factory=list)  # and why
    attained: Counter[str] = field(default_factory=Counter)  # at how many of the compared sizes
    diagnostics: list[Diagnostic] = field(default_factory=list)

    @property
    def status(self) -> Status:
        return worst(*[diagnostic.status for diagnostic in self.diagnostics])


def request_for(translated: Translated, point: Point) -> Request:
    lengths = {name: point[size] for name, size in translated.lengths.items()}
    sizes = {name: size for name, size in point.items() if name not in translated.lengths.values()}
    data = tuple([name for name in translated.data if name not in lengths])
    wanted = 1 if translated.is_exact else _SAMPLES
    arguments = {**translated.given, **sizes}
    return Request(translated.name, arguments, lengths, data, tuple(point.values()), wanted)


def line_span(source: Source, number: int) -> Span | None:
    if not 0 < number <= source.text.count("\n") + 1:
        return None
    start, line = source.offset(number), source.line(number)
    return Span(source, start + len(line) - len(line.lstrip()), start + len(line.rstrip()))


class Validation:
    def __init__(
        self,
        source: Source,
        definition: Definition,
        translated: Translated,
        theorems: Sequence[Theorem],
        call: Call,
    ) -> None:
        self.source, self.definition, self.translated = source, definition, translated
        self.call = call
        proved = [t for t in theorems if t.name == definition.key and t.status is Status.PROVED]
        self.is_proved = bool(proved)  # which says that it builds a circuit at each admitted size
        bounds = {theorem.metric: theorem for theorem in proved if theorem.metric in METRICS}
        self.found = Validated(translated.name, translated.is_exact, bounds)

    def run(self, points: Iterable[Point] | None = None) -> Validated:
        """It stops at the first difference, which is at the least sizes."""
        found, translated = self.found, self.translated
        for point in (
            small_points(translated.sizes, translated.admits) if points is None else points
        ):
            self._try(point)
            if any(diagnostic.code != RAISED for diagnostic in found.diagnostics):
                return found
        if not found.diagnostics and len(found.compared) < (_FEWEST if found.skipped else 1):
            self._too_few()
        return found

    def _try(self, point: Point) -> None:
        ours: Listing | Stuck
        try:
            sizes = tuple([point[name] for name in self.translated.sizes])
            ours = listing_of(build_definition(self.definition, sizes, _LIMIT))
            bounds = {metric: _bound_at(each, sizes) for metric, each in self.found.bounds.items()}
        except (TooLarge, TooCostly, LimitError):
            self.found.skipped.append((point, "its circuit is too large"))
            return
        except Stuck as stuck:
            ours, bounds = stuck, {}
        reply = self.call(request_for(self.translated, point))
        if isinstance(reply, Failure):
            self._failed(point, reply)
        elif isinstance(ours, Listing):
            self._compare(point, reply, ours, bounds)
        elif self.is_proved or self.translated.is_exact:
            self._differs(point, f"Qiskit builds a circuit, but the translation is stuck: {ours}")
        else:
            self.found.skipped.append((point, f"its translation is stuck: {ours}"))

    def _compare(
        self, point: Point, reals: list[Real], ours: Listing, bounds: dict[str, int]
    ) -> None:
        for real in reals:
            problems = [first_difference(real.listing, ours)] if self.translated.is_exact else []
            problems += [
                f"Qiskit's circuit has {metric} {real.measured[metric]}, above the proved bound of {bound}"
                for metric, bound in bounds.items()
                if real.measured[metric] > bound
            ]
            if found := [problem for problem in problems if problem]:
                data = [f"it was called with {real.made_up}"] if real.made_up else []
                self._differs(point, found[0], notes=[*found[1:], *data])
                return
        if not bounds and not self.translated.is_exact:
            self.found.skipped.append((point, "it has no proved bound, and no exact translation"))
            return
        self.found.compared.append(point)
        self.found.attained.update(
            metric
            for metric, bound in bounds.items()
            if any(real.measured[metric] == bound for real in reals)
        )

    def _failed(self, point: Point, failure: Failure) -> None:
        translated, what = self.translated, failure.what
        span = line_span(self.source, failure.line or 0)
        match failure.trouble:
            case Trouble.NO_IMPORT:
                diagnostic = Diagnostic("cannot-import", f"importing the file {what}", span)
                diagnostic.status, diagnostic.place = Status.UNUSABLE, self.source.name
                raise CannotImport(diagnostic)
            case Trouble.NO_ANSWER:
                message = f"`{translated.name}`{_at(point)} {what}"
                self._say("not-compared", message, Status.NOT_PROVED, span)
            case Trouble.RAISED | Trouble.NO_CIRCUIT:
                if translated.data or translated.lengths:
                    names = ", ".join(dict.fromkeys([*translated.data, *translated.lengths]))
                    why = f"no value that was made up for {names} works; with the first, it {what}"
                    self.found.skipped.append((point, why))
                    return
                self.found.skipped.append((point, f"it {what}"))
                is_promised = self.is_proved and translated.is_exact and not translated.may_raise
                if is_promised and not self.found.diagnostics:
                    self._raised(point, what, span)
            case _:
                assert_never(failure.trouble)

    def _too_few(self) -> None:
        why, help = f"its precondition admits no sizes up to {LARGEST}", ""
        if self.found.skipped:
            point, reason = self.found.skipped[-1]
            why = f"{_at(point)}, {reason}".lstrip(", ")
            help = "give a value with --set NAME=VALUE" if self.translated.data else ""
        number = len(self.found.compared)
        extent = f"only {counted(number, 'size')}" if number else "no size"
        message = f"`{self.translated.name}` was compared at {extent}: {why}"
        self._say("not-compared", message, Status.NOT_PROVED).help = help

    def _raised(self, point: Point, what: str, span: Span | None) -> None:
        message = (
            f"`{self.translated.name}`{_at(point)} {what}, but its translation builds a circuit"
        )
        diagnostic = self._say(RAISED, message, Status.CONTRADICTION, span)
        diagnostic.counterexample = point
        diagnostic.help = (
            "if it is not meant for those sizes, start it with `if ...: raise ValueError`"
        )

    def _differs(self, point: Point, how: str, notes: Sequence[str] = ()) -> None:
        message = f"`{self.translated.name}` differs from its translation{_at(point)}: {how}"
        diagnostic = self._say("differs", message, Status.CONTRADICTION)
        diagnostic.counterexample, diagnostic.notes, diagnostic.help = point, list(notes), _FAULT

    def _say(self, code: str, message: str, status: Status, span: Span | None = None) -> Diagnostic:
        diagnostic = Diagnostic(code, message, span or self.definition.span, status=status)
        diagnostic.definition = self.translated.name
        self.found.diagnostics.append(diagnostic)
        return diagnostic


def _at(point: Point) -> str:
    return f" at {point_text(point)}" if point else ""


def _bound_at(theorem: Theorem, sizes: Sequence[int]) -> int:
    named = dict(zip(written_indices(theorem), sizes, strict=True))
    return value_of(theorem.bound.index, point_of(theorem, named))
