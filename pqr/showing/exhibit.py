"""Theorems as numbered steps and obligations, all in plain text, for each format to lay out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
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

from ..replaying.gaps import clipped
from .terms import TermPrinter

_MOST_VARIABLES, _TERM_ROOM, _LARGEST_SHOWN, _LONGEST = 4, 5, 2000, 160


class Line(NamedTuple):
    """`given ⊢ term : type`, where the type has the effect after it if the step is a computation."""

    rule: str
    given: str
    term: str
    type: str
    premises: list[int]
    obligations: list[int]

    def judgment(self, turnstile: str) -> str:
        return f"{self.given} {turnstile} {self.term} : {self.type}".lstrip()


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
    def type(self, scope: Scope, type_: Type) -> str:
        return clipped(super().type(scope, type_), 40) if type_.size <= _LARGEST_SHOWN else "..."


def _given(step: Step) -> str:
    scope = step.scope
    limits = zip(Printer(scope).free, scope.limits, strict=True)
    indices = [f"{name} < {_text(scope, limit)}" if limit else name for name, limit in limits]
    indices += [
        Printer(scope).condition(c) if c.size <= _LARGEST_SHOWN else "..." for c in scope.conditions
    ]
    variables = [
        f"{e.name} : {_text(scope, e.type)}" for e in islice(step.context, _MOST_VARIABLES + 1)
    ]
    if len(variables) > _MOST_VARIABLES:
        variables[-1] = "..."
    return clipped("; ".join(filter(None, map(", ".join, (indices, variables)))), _LONGEST)


def exhibit(
    title: str, theorems: Sequence[tuple[Theorem, str]], certificate: Certificate, panel: Panel
) -> Exhibit:
    """Each theorem comes with its verdict. The panel has been asked about the obligations."""
    found, numbers, goals = Exhibit(title), dict[Step, int](), dict[GoalKey, int]()

    def shown(goal: Goal) -> int:
        if (key := goal_key(goal)) not in goals:
            goals[key] = len(found.obligations)
            scripts = [part.script for part in obligation(goal, certificate.facts.get(key, ()))]
            proved = all(panel.standing(script) == "proved" for script in scripts)
            small = goal.left.size + goal.right.size <= _LARGEST_SHOWN
            text = clipped(Printer(goal.scope).goal(goal), 2 * _LONGEST) if small else "..."
            found.obligations.append(Shown(text, "proved" if proved else "NOT PROVED", scripts))
        return goals[key]

    seen: set[Step] = set()
    for theorem, verdict in theorems:
        for step in walk([theorem.derivation], seen):
            effect = "" if step.effect is None else f" ; {_text(step.scope, step.effect)}"
            term = clipped(_Brief(_TERM_ROOM).term(step), _LONGEST // 2)
            premises, needed = [numbers[p] for p in step.premises], list(map(shown, step.goals))
            numbers[step] = len(found.lines)
            found.lines.append(
                Line(
                    step.rule,
                    _given(step),
                    term,
                    _text(step.scope, step.type) + effect,
                    premises,
                    needed,
                )
            )
        bound = f"{theorem.scope.metric.name} <= {_text(theorem.scope, theorem.bound)}"
        found.headings.append(Heading(f"{theorem.name}: {bound} ({verdict})", len(found.lines)))
        premises, needed = [numbers[theorem.derivation]], list(map(shown, theorem.goals))
        found.lines.append(Line("theorem", "", theorem.name, bound, premises, needed))
    return found
