"""Edits that write the bounds that were left out, or correct a false one.

Each is only a guess until the edited text has been checked, and only then is it offered.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, product

from pqr_certificates.printing import Printer
from pqr_certificates.status import Status, UsageError
from pqr_kernel.indices import ZERO, Free, Index
from pqr_kernel.nodes import substitute
from pqr_kernel.scopes import About, Scope
from pqr_kernel.types import Bang

from ..algebra.simplify import simplifier
from ..language import surface
from ..language.annotations import claimed_metrics
from ..language.core import Definition
from ..language.diagnostics import Diagnostic
from ..language.parser import parse
from ..language.source import Source, Span
from ..replaying.gaps import clipped
from ..report.outcome import Statement
from ..results.reports import is_input_depth
from .analysis import Analysis
from .inlays import left_out, proved_bounds, signed_names
from .messages import Action
from .positions import Buffer, place_of
from .problems import problem_of
from .shapes import TOP, as_written
from .signatures import Edit, bounds_on_results, entry_span, last_bounds, with_bounds

Check = Callable[[str, Sequence[str]], Analysis]  # another text, also under these metrics

_MOST_TRIES = 8  # to correct one bound
_LONGEST_TITLE = 90
_LONGEST_BOUND = 400  # characters; nobody wants a longer one in a signature


def _from_depth_0(index: Index, statement: Statement, scope: Scope) -> str:
    """A written depth counts from that of the inputs."""
    binders = enumerate(statement.bound.binders)
    starts = {Free(at): ZERO for at, binder in binders if is_input_depth(binder)}
    if not any(index.free & start.free for start in starts):
        return Printer(scope).index(index)
    return Printer(scope).index(simplifier(scope).exact(substitute(index, starts)))


def _writable(statement: Statement, definition: Definition) -> str | None:
    """No text can name the cost of an input, or the size of what a type variable stands for."""
    bound = statement.bound
    for at, binder in enumerate(bound.binders):
        is_nameless = binder.name in definition.lengths
        is_nameless |= binder.implicit and not is_input_depth(binder)
        if is_nameless and bound.index.free >> at & 1:
            return None
    text = _from_depth_0(bound.index, statement, bound.scope)
    return text if len(text) <= _LONGEST_BOUND else None


def _loses_an_input(statement: Statement) -> bool:
    """A written depth counts from the deepest input, so it is weaker than one that ignores some."""
    bound = statement.bound
    starts = [at for at, binder in enumerate(bound.binders) if is_input_depth(binder)]
    return not all(bound.index.free >> at & 1 for at in starts)


def _bounds_of_others(analysis: Analysis, key: str) -> dict[tuple[str, str], str]:
    statements = [each for own in proved_bounds(analysis).values() for each in own]
    return {(each.name, each.metric): str(each.bound) for each in statements if each.name != key}


def _proved(analysis: Analysis) -> set[tuple[str, str]]:
    return {(s.name, s.metric) for each in proved_bounds(analysis).values() for s in each}


def _diagnostics(analysis: Analysis) -> list[Diagnostic]:
    return analysis.checked.report.diagnostics if analysis.checked else []


class Proposer:
    def __init__(self, analysis: Analysis, definition: Definition, check: Check) -> None:
        self.analysis, self.definition, self._check = analysis, definition, check
        self.source, self.signature = analysis.program.source, as_written(definition).signature

    def actions(self) -> list[Action]:
        unproved = [
            s for s in self.analysis.statements(self.definition) if s.status is Status.REJECTED
        ]
        corrections = [action for each in unproved if (action := self._correction(each))]
        return [*corrections, *self._completion()]

    def _action(self, title: str, edit: Edit, mends: Sequence[Diagnostic] = ()) -> Action:
        line_end = self.source.line_end if isinstance(self.source, Buffer) else "\n"
        problems = tuple([problem_of(each, self.source) for each in mends])
        text = edit.text.replace("\n", line_end)
        return Action(clipped(title, _LONGEST_TITLE), place_of(edit.span), text, problems)

    def _checked(self, edit: Edit, *also: str) -> Analysis | None:
        try:
            return self._check(edit.applied(), also)
        except UsageError:  # past a limit
            return None

    def _stands(self, edit: Edit, metrics: Sequence[str], changes_no_other: bool = False) -> bool:
        """These are proved, as is all that was. Only what was not proved may get a new message.

        That is a user of a false bound, whose own bound may prove too low once it is corrected.
        """
        after, before = self._checked(edit), _proved(self.analysis)
        if not after or not _proved(after) >= before | {(self.definition.key, m) for m in metrics}:
            return False
        others = [_bounds_of_others(each, self.definition.key) for each in (self.analysis, after)]
        if changes_no_other and not others[0].items() <= others[1].items():
            return False
        theorems = self.analysis.checked.report.theorems if self.analysis.checked else []
        failing = {each.name for each in theorems if each.status is not Status.PROVED}
        excused = {each.name for each in self.analysis.program.own if each.key in failing}
        excused.discard(self.definition.name)

        def counted(analysis: Analysis) -> Counter[tuple[str, str | None]]:
            found = _diagnostics(analysis)
            return Counter((d.code, d.definition) for d in found if d.definition not in excused)

        return counted(after) <= counted(self.analysis)

    def _completion(self) -> Iterator[Action]:
        proved = proved_bounds(self.analysis).get(self.definition, [])
        missing = left_out(self.analysis, self.definition, proved)
        missing = [each for each in missing if not _loses_an_input(each)]
        bounds = {s.metric: text for s in missing if (text := _writable(s, self.definition))}
        if bounds and not self._is_good(bounds):
            alone = {
                m: text
                for m, text in bounds.items()
                if bounds.keys() - {m} and self._is_good({m: text})
            }
            bounds = alone if len(alone) <= 1 or self._is_good(alone) else {}
        if bounds and (edit := self._writing(bounds)):
            what = "Write the bounds into the signature" if self.signature else "Write a signature"
            yield self._action(f"{what}: {_listed(bounds)}", edit)

    def _is_good(self, bounds: dict[str, str]) -> bool:
        edit = self._writing(bounds)
        return edit is not None and self._stands(edit, [*bounds], changes_no_other=True)

    def _writing(self, bounds: dict[str, str]) -> Edit | None:
        name, span, shape = self.definition.name, self.definition.span, self.definition.shape
        if self.signature:
            signed = signed_names(self.analysis.outline)[span.start]
            return with_bounds(self.signature, signed, _listed(bounds))
        type_ = (
            shape.body if isinstance(shape, Bang) and not isinstance(shape.body, Bang) else shape
        )
        line = Source("", f"{name} :: {Printer(TOP, effects=False).type(type_)}")
        bare = next(parse(line))
        if not isinstance(bare, surface.Signature):
            return None
        text = with_bounds(bare.type, bare.name.span, _listed(bounds)).applied()
        return Edit(span._replace(end=span.start), text + "\n")

    def _correction(self, statement: Statement) -> Action | None:
        metric, checked = statement.metric, self.analysis.checked
        if not (checked and self.signature):
            return None
        mends = [
            each
            for each in checked.report.diagnostics
            if each.code == "false-bound" and each.definition == self.definition.name
            if each.metric in (metric, None) and each.span and self._is_its_own(each.span)
        ]
        claims = [
            (bounds, entry_span(bounds, key))
            for bounds in bounds_on_results(self.signature)
            for key, about in zip(
                bounds.by_metric, claimed_metrics(bounds, checked.certificate.bare), strict=True
            )
            if about == metric
        ]
        if not (mends and claims):
            return None
        formulas = [*dict.fromkeys([*self._inferred(metric, claims), *self._needed(statement)])]
        for (_, span), formula in islice(product(claims, formulas), _MOST_TRIES):
            if formula != span.text and self._stands(edit := Edit(span, formula), [metric]):
                return self._action(f"Correct the {metric} to {formula}", edit, mends)
        return None

    def _is_its_own(self, span: Span) -> bool:
        """A later definition may have the same name."""
        _, entry = self.analysis.outline.around(span.start)
        starts = entry.tokens[0].start if entry and entry.tokens else None
        return span.source is self.source and starts == self.definition.span.start

    def _inferred(self, metric: str, claims: list[tuple[surface.Bounds, Span]]) -> Iterator[str]:
        """With the claim left out. What a recursion needs under a false claim is false too."""
        bounds, span = claims[0]
        if not self.signature or bounds is not last_bounds(self.signature):
            return
        others = [key for key in bounds.by_metric if entry_span(bounds, key) != span]
        kept = [f"{key}: " * bool(key) + entry_span(bounds, key).text for key in others]
        after = self._checked(Edit(bounds.span, f"[{', '.join(kept)}]" if kept else " "), metric)
        for definition, statements in proved_bounds(after).items() if after else ():
            if definition.key == self.definition.key:
                found = [
                    _writable(each, definition) for each in statements if each.metric == metric
                ]
                yield from filter(None, found)

    def _needed(self, statement: Statement) -> Iterator[str]:
        attempts = self.analysis.checked.attempts if self.analysis.checked else {}
        for gap, _ in attempts[statement.metric].own_gaps(self.definition):
            goal = gap.demand.goal
            if goal.about in (About.EFFECT, About.DEPTH):
                yield _from_depth_0(simplifier(goal.scope).loose(goal.left), statement, goal.scope)


def _listed(bounds: dict[str, str]) -> str:
    return ", ".join(f"{metric}: {text}" for metric, text in bounds.items())
