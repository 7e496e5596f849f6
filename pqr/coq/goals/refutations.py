"""The steps that a search takes, and those that matter as a term of Coq's type `refutation`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import assert_never

from .polynomials import Inequality

Literal = int  # an inequality, by the search's number for it; its opposite is the negative


@dataclass(eq=False)
class Given:
    """One of `literals` holds, as in each step. This one is a condition, or defines an atom."""

    literals: Sequence[Literal]
    text: str


@dataclass(eq=False)
class Multiplied:
    """The first or the second inequality fails, or else their product, the third, holds."""

    literals: Sequence[Literal]


@dataclass(eq=False)
class Sum:
    literals: Sequence[Literal]
    multiples: Sequence[int]


@dataclass(eq=False)
class Chain:
    literals: Sequence[Literal]
    reasons: Sequence["Step"]


@dataclass(eq=False)
class Postponed:
    literals: Sequence[Literal]


Step = Given | Multiplied | Sum | Chain | Postponed


def needed_by(last: Step) -> list[Step]:
    """Each comes after its reasons. What is given comes first, as it brings the inequalities."""
    done: dict[Step, None] = {}
    waiting = [last]
    while waiting:
        step = waiting[-1]
        reasons = [r for r in step.reasons if r not in done] if isinstance(step, Chain) else []
        if reasons:
            waiting += reasons
        else:
            done[waiting.pop()] = None
    return sorted(done, key=lambda step: not isinstance(step, Given))


def _list(numbers: Iterable[int]) -> str:
    return f"[{';'.join(map(str, numbers))}]"


class RefutationWriter:
    """Numbers inequalities and conflicts as Coq's checker will. A conflict is a clause, denied."""

    def __init__(self, inequalities: Sequence[Inequality]) -> None:
        self._inequalities = inequalities
        self._names: dict[Literal, int] = {}
        self._named = 0
        self._places: dict[Step, int] = {}
        self._texts: list[str] = []

    def texts(self, steps: Sequence[Step]) -> list[str]:
        """Each is a constructor that lacks its last argument, the rest of the refutation."""
        for step in steps:
            self._texts.append(self._step(step))
            self._places[step] = len(self._texts)
        return self._texts

    def _step(self, step: Step) -> str:
        conflict = [-literal for literal in step.literals]
        match step:
            case Given(_, text):
                self._name(conflict)
                return text
            case Multiplied():
                first, second = self._names_of(conflict[:2])
                self._name(conflict)
                return f"Multiplied ({first}) ({second})"
            case Sum(_, multiples):
                return f"Sum {_list(multiples)} {_list(self._names_of(conflict))}"
            case Chain(_, reasons):
                places = _list(self._places[reason] for reason in reasons)
                return f"Chain {_list(self._names_of(conflict))} {places}"
            case Postponed():
                return f"Postponed {_list(self._names_of(conflict))}"
        assert_never(step)

    def _name(self, conflict: Sequence[Literal]) -> None:
        for literal in conflict:
            self._named += 1
            self._names.setdefault(literal, self._named)
            self._names.setdefault(-literal, -self._named)

    def _names_of(self, conflict: Sequence[Literal]) -> list[int]:
        """An inequality that no clause has brought is written out first."""
        for literal in map(abs, conflict):
            if literal not in self._names:
                terms = [f"Term ({c}) {_list(m)}" for m, c in self._inequalities[literal]]
                self._texts.append(f"Cut [{'; '.join(terms)}]")
                self._name([literal, -literal])
        return [self._names[literal] for literal in conflict]
