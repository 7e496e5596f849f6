"""A breakdown for each theorem whose figures stand."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from pqr_certificates.printing import names_in
from pqr_certificates.status import Status, UsageError
from pqr_kernel.scopes import Goal
from pqr_kernel.steps import Step, walk

from ..checking.attempts import Attempt
from ..checking.program import Checked
from ..derive.recording import Sources
from ..language.core import Definition
from ..output.tables import html_texts
from ..report.text import diagnostic_text, notes_text
from ..results.reports import Report, Theorem
from ..runtime.metrics import names_from
from ..runtime.options import Options, within_limits
from .breakdowns import Breakdown, Share, breakdown
from .expressions import site_of
from .text import breakdown_text

_ALONG_THE_CALL = ("lift", "return", "forall", "abs", "vsub", "csub", "let", "dest", "uncons")


@dataclass
class Explanation:
    """`shares` is by metric. It lacks a metric whose figures would rest on what is not proved."""

    name: str
    sizes: dict[str, int]
    report: Report = field(repr=False)
    breakdowns: list[Breakdown] = field(repr=False)

    @property
    def status(self) -> Status:
        return self.report.status

    @property
    def shares(self) -> dict[str, list[Share]]:
        return {each.theorem.metric: each.shares for each in self.breakdowns}

    def __bool__(self) -> bool:
        return self.status is Status.PROVED

    def sections(self, colour: bool = False) -> list[str]:
        titles = {key: heading.title for key, heading in self.report.headings.items()}
        with within_limits():  # a figure may have thousands of digits
            return [
                breakdown_text(each, titles.get(each.theorem.name, self.name), self.sizes, colour)
                for each in self.breakdowns
            ]

    def __str__(self) -> str:
        rest = [*map(diagnostic_text, self.report.diagnostics), *notes_text(self.report.notes)]
        return "\n\n".join(filter(None, [*self.sections(), "\n".join(rest)]))

    def _repr_html_(self) -> str:
        return html_texts([str(self)])


def refuse_to_explain_nothing(options: Options) -> None:
    if names_from(options.metrics) == ["none"]:
        raise UsageError("the metric `none` has no cost to explain")


def breakdowns(checked: Checked, sizes: Mapping[str, int]) -> list[Breakdown]:
    """The check has recorded its steps."""
    found = []
    for theorem in checked.report.theorems:
        if (each := breakdown_of(checked, theorem, sizes)) is not None:
            found.append(each)
    return found


def breakdown_of(checked: Checked, theorem: Theorem, sizes: Mapping[str, int]) -> Breakdown | None:
    attempt = checked.attempts[theorem.metric]
    definition = next(each for each in checked.report.definitions if each.key == theorem.name)
    is_proved = theorem.status is Status.PROVED
    if theorem.metric == "none" or not (is_proved or _only_its_claim_fails(attempt, definition)):
        return None
    if heading := checked.report.headings.get(theorem.name):  # the bounds hold for any of these
        sizes = {name: size for name, size in sizes.items() if name not in heading.data}
    others = {name for each in checked.report.theorems for name in names_in(each.bound.scope)}
    others -= set(names_in(theorem.bound.scope))  # such as an input's depth, under a count
    sizes = {name: size for name, size in sizes.items() if name not in others}
    derived, prover = attempt.derived[definition], attempt.task.prover
    return breakdown(checked.program, definition, theorem, derived, prover, sizes)


def _only_its_claim_fails(attempt: Attempt, definition: Definition) -> bool:
    """Then the steps for its calls and loops still hold, and may show why the claim does not."""
    theorem, verdict = attempt.derived[definition].theorem, attempt.verdicts[definition]
    used = [attempt.verdicts.get(each) for each in definition.uses]
    if definition.inverts or theorem in attempt.unfounded:
        return False
    if not all(each and each.status is Status.PROVED for each in used):
        return False
    outer = set(_outer_steps(theorem.derivation, attempt.derived[definition].sources))
    inner = {
        goal
        for step in walk([theorem.derivation], set())
        if step not in outer
        for goal in step.goals
    }
    claims: set[Goal] = {
        gap.demand.goal for gap, origin in attempt.own_gaps(definition) if origin.is_claim
    }
    return verdict.status is not Status.CONTRADICTION and all(
        gap.demand.goal in claims and gap.demand.goal not in inner for gap in verdict.gaps
    )


def _outer_steps(step: Step, sources: Sources) -> Iterator[Step]:
    """From the root to the result, and into no call. No figure is computed from their conclusions."""
    while step.rule in _ALONG_THE_CALL and site_of(step, sources) is None:
        yield step
        step = step.premises[-1]
