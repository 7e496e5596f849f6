"""One theorem's cost, by call and by loop."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import or_
from typing import NamedTuple

from pqr_certificates.interpreter import TooCostly
from pqr_certificates.printing import Printer, names_in
from pqr_certificates.status import Status, UsageError
from pqr_kernel.errors import LimitError
from pqr_kernel.indices import ZERO, Free, Index
from pqr_kernel.nodes import substitute
from pqr_kernel.scopes import Scope
from pqr_kernel.steps import Step

from ..algebra.prove import Prover
from ..algebra.values import value_of
from ..derive.definitions import Derived
from ..language.core import Definition
from ..language.modules import Program
from ..language.source import Span
from ..results.reports import Bound, Theorem, is_input_depth
from ..translation.program import PythonProgram
from . import sites
from .occurrences import DataBranch, Followed, followed
from .peaks import highest, steps_at
from .sites import Site
from .totals import Totals

_LONGEST_FORMULA = 400  # parts


@dataclass(frozen=True)
class Share:
    """What a call or a loop adds to a count, or the width or the depth that it reaches.

    That is over the whole call of the definition, unless it is `per_call` of the function around it.
    """

    span: Span = field(repr=False)
    kind: str
    formula: str
    value: int | None
    per_call: bool
    steps: list[Step] = field(repr=False)
    runs: bool = True  # False where the formula is for other sizes than these
    is_peak: bool = False

    @property
    def line(self) -> int:
        return self.span.source.position(self.span.start)[0]

    @property
    def text(self) -> str:
        return self.span.text


@dataclass
class Breakdown:
    """`bound` is the theorem's, and `total` what its calls and loops come to."""

    theorem: Theorem
    definitions: list[Span]
    bound: str
    bound_value: int | None
    total: str
    total_value: int | None
    shares: list[Share]
    remarks: list[str] = field(default_factory=list)
    peak_steps: Mapping[str, int] = field(default_factory=dict)

    @property
    def adds_up(self) -> bool:
        return self.theorem.bound.scope.metric.adds_up


class _Sizes(NamedTuple):
    """`indices` stand for the theorem's variables. Those in the mask `known` have a value in `point`."""

    indices: list[Index]
    point: list[int]
    known: int

    def value(self, index: Index) -> int | None:
        with suppress(LimitError, TooCostly):
            return None if index.free & ~self.known else value_of(index, self.point)
        return None


def _sizes_of(bound: Bound, given: Mapping[str, int]) -> _Sizes:
    """Inputs are at depth 0, as for `run`."""
    names = names_in(bound.scope)
    if given:
        bound.at(given)  # which refuses a name that it lacks, and sizes that are too few
    point = [given.get(name, 0) for name in names]
    known = sum(1 << level for level, name in enumerate(names) if name in given)
    indices: list[Index] = [
        ZERO if is_input_depth(binder) and not point[level] else Free(level)
        for level, binder in enumerate(bound.binders)
    ]
    sizes = _Sizes(indices, point, known)
    for name, limit in zip(names, bound.scope.limits, strict=True):
        end = sizes.value(limit) if limit else None
        if name in given and end is not None and given[name] >= end:
            raise UsageError(f"the index `{name}` must be below {end}")
    return sizes


class _Figures:
    """Formulas as they are printed, with their values at the sizes."""

    def __init__(self, bound: Bound, total: Index, totals: Totals, sizes: _Sizes) -> None:
        self.scope, self.totals, self.sizes = bound.scope, totals, sizes
        self.bound = substitute(bound.index, {Free(at): i for at, i in enumerate(sizes.indices)})
        may_be_equal = totals.adds_up and sizes.value(total) == sizes.value(self.bound)
        self._like_the_bound = (
            total if may_be_equal and totals.are_equal(total, self.bound) else None
        )

    def plain(self, exact: Index) -> Index:
        """The shortest formula that has the right value, unless its place does not run."""
        if exact is self._like_the_bound:
            return self.bound
        plain, value = self.totals.plain(exact, self.bound), self.sizes.value(exact)
        return exact if value and value != self.sizes.value(plain) else plain

    def text(self, index: Index, scope: Scope | None = None) -> str:
        is_long = index.size > _LONGEST_FORMULA
        return "(too long to show)" if is_long else Printer(scope or self.scope).index(index)

    def _per_call(self, step: Step) -> str:
        totals = Totals(step.scope, self.totals.prover)
        exact = totals.closed(step.scope, step.effect or ZERO)
        return self.text(totals.plain(exact), step.scope)

    def share(self, site: Site) -> tuple[Share, Index | None]:
        if not site.occurrences:
            formula = " or ".join(dict.fromkeys(map(self._per_call, site.steps)))
            return Share(site.span, site.kind, formula, None, True, site.steps), None
        exact = self.totals.total(site.occurrences)
        plain, value = self.plain(exact), self.sizes.value(exact)
        runs = value is None or value == self.sizes.value(plain)
        return Share(site.span, site.kind, self.text(plain), value, False, site.steps, runs), plain


def breakdown(
    program: Program,
    definition: Definition,
    theorem: Theorem,
    derived: Derived,
    prover: Prover,
    given: Mapping[str, int],
) -> Breakdown:
    scope, sizes = derived.theorem.scope, _sizes_of(theorem.bound, given)
    run, totals = followed(derived.theorem, derived.sources, sizes.indices), Totals(scope, prover)
    total = totals.total(run.outermost)
    figures = _Figures(theorem.bound, total, totals, sizes)
    if not isinstance(program, PythonProgram):
        listing = sites.of_a_program(definition, derived.sources, run)
    elif scope.metric.wires:
        listing = sites.Listing([], [])
    else:
        listing = sites.of_python(program, definition, derived.sources, run)
    shares = [figures.share(site) for site in listing.sites]
    found = Breakdown(
        theorem,
        listing.definitions,
        figures.text(figures.bound),
        sizes.value(figures.bound),
        figures.text(figures.plain(total) if sizes.value(total) != 0 else total),
        sizes.value(total),
        [share for share, _ in shares],
    )
    if not found.adds_up:
        _mark_peaks(found, listing.sites, [plain for _, plain in shares], totals, sizes)
    if isinstance(program, PythonProgram):
        found.peak_steps = {}  # a translation counts its loops in its own way
    found.remarks += _remarks(found, run)
    needed = reduce(or_, [plain.free for _, plain in shares if plain], 0) & ~sizes.known
    if given and needed:
        missing = [
            name for at, name in enumerate(names_in(theorem.bound.scope)) if needed >> at & 1
        ]
        found.remarks.append(f"some figures need a size for {', '.join(missing)} too")
    return found


def _remarks(found: Breakdown, run: Followed) -> Iterator[str]:
    if not found.definitions:
        yield "a Qiskit circuit has all its wires from the start, so no call adds one"
    elif any(isinstance(part, DataBranch) for each in run.occurrences for part in each.path):
        yield "where data picks a branch, each is shown as if it were taken, and the worse one counts"
    if any(share.per_call for share in found.shares):
        yield "`per call` is for one call of the function around it, which other code calls"
    if found.theorem.status is not Status.PROVED:
        yield "the figures do not rest on the claim that is not proved"


def _mark_peaks(
    found: Breakdown,
    listed: Sequence[Site],
    formulas: Sequence[Index | None],
    totals: Totals,
    sizes: _Sizes,
) -> None:
    """A loop reaches what the calls in it do, so only the innermost count."""
    counted = [at for at, formula in enumerate(formulas) if formula]
    values = [value for at in counted if (value := found.shares[at].value) is not None]
    if len(values) == len(counted):
        top = max(values, default=0)
        reaching = [at for at in counted if top and found.shares[at].value == top]
    else:
        top, best = 0, highest(totals.scope, [each for each in formulas if each])
        reaching = [at for at in counted if formulas[at] in best.formulas]
        if best.only_for_large_sizes:
            found.remarks.append("the peak is the one at large sizes")
        elif not best.is_certain:
            found.remarks.append("the sizes decide which of these is the peak: give them to see")
    peaks = _innermost(listed, reaching)
    for at in peaks:
        found.shares[at] = replace(found.shares[at], is_peak=True)
    if top:
        tried = (steps_at(each, totals, sizes.point, top) for each in listed[peaks[0]].occurrences)
        found.peak_steps = next((steps for steps in tried if steps is not None), {})


def _innermost(listed: Sequence[Site], chosen: Sequence[int]) -> list[int]:
    """The sites are in order, so one that holds others is followed by one of them."""
    following = [*chosen[1:], None]
    return [
        at
        for at, after in zip(chosen, following, strict=False)
        if after is None or not listed[after].span.is_within(listed[at].span)
    ]
