"""Theorems as numbered steps and obligations, all in plain text, for each format to lay out."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import islice
from typing import NamedTuple

from pqr_certificates.panel import Panel
from pqr_certificates.printing import Printer
from pqr_certificates.schema import Certificate, GoalKey, goal_key
from pqr_kernel.indices import Index
from pqr_kernel.obligations import obligation
from pqr_kernel.scopes import Goal, Scope
from pqr_kernel.steps import Step, walk
from pqr_kernel.theorems import Theorem
from pqr_kernel.types import Type

from ..derive.recording import Sources
from ..explaining.expressions import kind_of, site_of
from ..language import core
from ..replaying.gaps import clipped
from ..report.outcome import Statement
from ..results.reports import verdict_with_assumptions
from .names import PlainNames, plain_title
from .terms import TermPrinter

_MOST_VARIABLES, _TERM_ROOM, _LARGEST_SHOWN, _LONGEST = 4, 5, 2000, 160
_BRANCHES = ("if", "test")
_OF_INTEREST = {"cite", "gate", "declared", "when", "inverse", "box", "circ", "assume"}
_OF_INTEREST |= {"rec", *_BRANCHES}


class Line(NamedTuple):
    """`given ⊢ term : type ; effect`. A value has no effect."""

    rule: str
    given: str
    term: str
    type: str
    effect: str
    premises: list[int]
    obligations: list[int]
    role: str  # "call" or "loop" for one of the source, "bookkeeping", or nothing

    def judgment(self, turnstile: str) -> str:
        effect = f" ; {self.effect}" if self.effect else ""
        return f"{self.given} {turnstile} {self.term} : {self.type}{effect}".lstrip()


class Shown(NamedTuple):
    goal: str
    standing: str
    scripts: list[str]  # the inductions that it is given, then its own


class Heading(NamedTuple):
    title: str
    root: int


@dataclass
class Exhibit:
    title: str
    headings: list[Heading] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    obligations: list[Shown] = field(default_factory=list)
    numbers: dict[Step, int] = field(default_factory=dict)  # of each step's line

    def within(self, root: int, depth: int | None) -> Iterator[tuple[int, int, bool]]:
        """Depth first: each line, its level, and whether its premises follow. They do so once."""
        stack, opened = [(root, 0)], set()
        while stack:
            number, level = stack.pop()
            opens = number not in opened and (depth is None or level < depth)
            yield number, level, opens
            if opens:
                opened.add(number)
                stack += [(premise, level + 1) for premise in reversed(self.lines[number].premises)]


@lru_cache(maxsize=1 << 12)
def _text(scope: Scope, node: Index | Type) -> str:
    if node.size > _LARGEST_SHOWN:
        return "..."
    printer = Printer(scope)
    text = printer.type(node) if isinstance(node, Type) else printer.index(node)
    return clipped(text, _LONGEST)


class _Brief(TermPrinter):
    def __init__(self, name: Callable[[str], str]) -> None:
        super().__init__(_TERM_ROOM)
        self._name = name

    def name(self, variable: str) -> str:
        return self._name(variable)

    def title(self, theorem: str) -> str:
        return plain_title(theorem)

    def type(self, scope: Scope, type_: Type) -> str:
        return clipped(super().type(scope, type_), 40) if type_.size <= _LARGEST_SHOWN else "..."


def _given(step: Step, name: Callable[[str], str]) -> str:
    scope = step.scope
    limits = zip(Printer(scope).free, scope.limits, strict=True)
    indices = [f"{name} < {_text(scope, limit)}" if limit else name for name, limit in limits]
    indices += [
        Printer(scope).condition(c) if c.size <= _LARGEST_SHOWN else "..." for c in scope.conditions
    ]
    entries = islice(step.context, _MOST_VARIABLES + 1)
    variables = [f"{name(entry.name)} : {_text(scope, entry.type)}" for entry in entries]
    if len(variables) > _MOST_VARIABLES:
        variables[-1] = "..."
    return clipped("; ".join(filter(None, map(", ".join, (indices, variables)))), _LONGEST)


def _role(step: Step, sources: Sources) -> str:
    """Where the source is known, a call or a loop is one step, with its rules within it."""
    if site := site_of(step, sources):
        return kind_of(site)
    does_work = step.rule == "fold" or (step.rule in ("app", "apply") and step.type.bundle)
    return "" if step.rule in _OF_INTEREST or (does_work and not sources) else "bookkeeping"


def _as_written(step: Step, sources: Sources) -> str | None:
    """A loop or a branch is given by its head, since what is in it follows."""
    branches = [expr for expr in sources.get(step, ()) if isinstance(expr, core.If)]
    expr = site_of(step, sources) or (branches[0] if branches and step.rule in _BRANCHES else None)
    text = " ".join(expr.span.text[:_LONGEST].split()) if expr else None
    if text and isinstance(expr, core.Loop | core.If):
        return re.sub(r"(\{|\bthen\b).*", r"\1 ...", text)
    return text


def with_verdicts(
    stated: Sequence[Statement], certificate: Certificate
) -> list[tuple[Theorem, str]]:
    by_name = {(each.name, each.scope.metric.name): each for each in certificate.theorems}
    return [(by_name[each.name, each.metric], verdict_with_assumptions(each)) for each in stated]


def exhibit(
    title: str,
    theorems: Sequence[tuple[Theorem, str]],
    certificate: Certificate,
    panel: Panel,
    sources: Sources | None = None,
) -> Exhibit:
    """Each theorem comes with its verdict. The panel has been asked about the obligations."""
    found, goals, sources = Exhibit(title), dict[GoalKey, int](), sources or {}
    names = PlainNames([theorem.derivation for theorem, _ in theorems], sources)

    def shown(goal: Goal) -> int:
        if (key := goal_key(goal)) not in goals:
            goals[key] = len(found.obligations)
            scripts = [part.script for part in obligation(goal, certificate.facts.get(key, ()))]
            proved = all(panel.standing(script) == "proved" for script in scripts)
            small = goal.left.size + goal.right.size <= _LARGEST_SHOWN
            text = clipped(Printer(goal.scope).goal(goal), 2 * _LONGEST) if small else "..."
            found.obligations.append(Shown(text, "proved" if proved else "NOT PROVED", scripts))
        return goals[key]

    def line(step: Step) -> Line:
        name = partial(names.of, step.scope)
        term = _as_written(step, sources) or _Brief(name).term(step)
        return Line(
            step.rule,
            _given(step, name),
            clipped(term, _LONGEST // 2),
            _text(step.scope, step.type),
            "" if step.effect is None else _text(step.scope, step.effect),
            [found.numbers[premise] for premise in step.premises],
            list(map(shown, step.goals)),
            _role(step, sources),
        )

    seen: set[Step] = set()
    for theorem, verdict in theorems:
        for step in walk([theorem.derivation], seen):
            found.lines.append(line(step))
            found.numbers[step] = len(found.lines) - 1
        bound = f"{theorem.scope.metric.name} <= {_text(theorem.scope, theorem.bound)}"
        found.headings.append(Heading(f"{theorem.name}: {bound} ({verdict})", len(found.lines)))
        premises, needed = [found.numbers[theorem.derivation]], list(map(shown, theorem.goals))
        found.lines.append(Line("theorem", "", theorem.name, bound, "", premises, needed, ""))
    return found
