"""All that is known at one point of a function, and how the two sides of a branch come together."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count, takewhile
from typing import Any, NamedTuple

from ..language.source import Span
from .arithmetic import decided
from .facts import Facts
from .integers import FALSE, TRUE, Condition, Variable, negated
from .trees import Tree, branched, items_in, mapped, on_each_side, within
from .values import (
    NONE,
    UNBOUND,
    Cell,
    Choice,
    Circuit,
    Function,
    Gate,
    Hopeless,
    Refusal,
    Requirement,
    Spoiled,
    Stale,
    Trail,
    Unbound,
    Unknown,
    Value,
    choice,
    is_pending,
)

_MOST_STEPS = 100_000

_UNBOUND = "this variable has no value yet"  # which is as sure as a `raise`

REQUIREMENTS = Cell(0)
FIXED_LISTS = Cell(1)  # spoiled once any `Fixed` that Python can change may have been
OWN_GATES = Cell(2)  # the same, for the definitions of the file's own gates

Side = Callable[[], Value | None]
Store = dict[Cell, Any]  # a value, a tree or `Spoiled`


class Raises(Exception):
    """The path ends here, in an exception of Python's. The requirements say so already."""


class Moment(NamedTuple):
    store: Store
    facts: Facts


@dataclass
class Step:
    """Of a loop that is followed once for all its steps. `read` has the cells whose start mattered."""

    index: Variable
    start: Store
    read: set[Cell] = field(default_factory=set)
    mixed: dict[Cell, list[Value]] = field(default_factory=dict)  # of a variable's start and more

    def depends_on_start(self, cell: Cell, content: object) -> bool:
        known = self.start.get(cell, UNBOUND), *self.mixed.get(cell, ())
        return any(content is each for each in known)


class State:
    def __init__(self, span: Span) -> None:
        self.store: Store = dict.fromkeys([REQUIREMENTS, FIXED_LISTS, OWN_GATES], ())
        self.facts, self.trail = Facts(), Trail(span)
        self.steps: list[Step] = []
        self.sizes: set[Variable] = set()
        self.kept: list[Value] = []  # in globals, where the file's other code can find them
        self.unsplit: set[int] = set()  # registers that stand for several of Qiskit's
        self.endless: dict[Variable, Refusal] = {}  # for data, so no result may mention one
        self.anywhere: set[Variable] = set()  # each stands for a qubit that data chooses
        self.counters: dict[Span, list[Cell]] = {}  # that a loop was found to carry
        self.frozen: set[Cell] = set()  # lists of a loop's steps, of which a `Fixed` is a copy
        self.is_guessing = False  # how long a loop over data can be
        self.has_numpy_integers = False
        self.may_raise = False  # for some data, which the requirements say nothing of
        self.losses = 0  # how often something was given up that writing a loop out might keep
        self._numbers, self._work = count(len(self.store)), 0

    def number(self) -> int:
        return next(self._numbers)

    def variable(self, name: str) -> Variable:
        return Variable(self.number(), name)

    def spend(self, steps: int = 1) -> None:
        self._work += steps
        if self._work > _MOST_STEPS:
            raise Hopeless(self.refusal("this takes too many steps to follow", "make it simpler"))

    def refusal(self, message: str, help: str, parameter: str = "") -> Refusal:
        return Refusal(message, self.span, help, parameter)

    @property
    def span(self) -> Span:
        return self.trail.span

    @contextmanager
    def at(self, span: Span) -> Iterator[None]:
        before, self.trail = self.trail, Trail(span, (self.trail,))
        try:
            yield
        finally:
            self.trail = before

    @property
    def now(self) -> Moment:
        return Moment(dict(self.store), self.facts)

    def go_back(self, moment: Moment) -> None:
        self.store, self.facts = dict(moment.store), moment.facts

    def cell(self, content: Tree = ()) -> Cell:
        self.spend(len(content) // 8)
        self.store[made := Cell(self.number())] = content
        return made

    def read(self, cell: Cell) -> Any:
        content = self.store.get(cell, UNBOUND)
        for step in self.steps:  # what has only grown still begins as it did
            if not cell.is_variable or step.depends_on_start(cell, content):
                step.read.add(cell)
        return content

    def contents(self, cell: Cell) -> Tree:
        content: Tree | Spoiled = self.read(cell)
        if isinstance(content, Spoiled):
            raise content.why
        return content

    def write(self, cell: Cell, content: Any) -> None:
        if isinstance(held := self.store.get(cell), Spoiled):
            self.give_away(content, held.why)
        else:
            self.store[cell] = content

    def mix(self, cell: Cell, value: Value, *parts: Value) -> None:
        """Give a variable a value that is made of earlier ones, without reading those."""
        for step in self.steps:
            if any(step.depends_on_start(cell, part) for part in parts):
                step.mixed.setdefault(cell, []).append(value)
        self.write(cell, value)

    def extend(self, cell: Cell, more: Tree) -> None:
        self.spend(len(more) // 8)
        held = self.store[cell]
        self.write(cell, more if isinstance(held, Spoiled) else held + more)

    def require(self, condition: Condition, problem: str) -> None:
        if (condition := decided(self.facts, condition)) != TRUE:
            self.extend(REQUIREMENTS, (Requirement(condition, problem, self.span),))
            self.facts = self.facts.given(condition)
        if condition == FALSE:
            raise Raises

    def spoil(self, cell: Cell, why: Refusal) -> None:
        if not isinstance(held := self.read(cell), Spoiled):
            self.store[cell] = Spoiled(why)
            self.losses += 1
            self.give_away((held, *[FIXED_LISTS] * (cell in self.frozen)), why)

    def give_away(self, value: object, why: Refusal, seen: set[Function] | None = None) -> None:
        """Code that is not followed gets it, and may do anything to it, now or later."""
        seen = set() if seen is None else seen
        for part in within(value):
            if isinstance(part, Cell):
                self.spoil(part, why)
            elif isinstance(part, Gate) and part.body is not None:
                self.spoil(OWN_GATES, why)
            elif isinstance(part, Unknown) and part.is_own and self.kept:
                kept, self.kept = self.kept, []
                self.give_away(tuple([each for each in kept if self._exists(each)]), why, seen)
                self.kept = kept
            elif isinstance(part, Function) and part not in seen:
                seen.add(part)
                values, variables = part.scope.reachable(part.node)
                self.give_away((*values, *part.defaults.values()), why, seen)
                for variable in variables:
                    self.spoil(variable, why)

    def _exists(self, value: Value) -> bool:
        return all(part in self.store for part in within(value) if isinstance(part, Cell))

    def keep(self, value: Value, why: Refusal) -> None:
        """A circuit that is put in a global is followed until something is done with that."""
        loop = self.steps[-1].index.number if self.steps else 0  # whose next step might do that
        if isinstance(value, Gate) or (isinstance(value, Circuit) and value.body.number > loop):
            self.kept.append(value)
        elif isinstance(value, Choice):
            self.keep(value.then, why)
            self.keep(value.otherwise, why)
        elif not isinstance(value, Unknown):
            self.give_away(value, why)

    def branch(self, condition: Condition | None, then: Side, otherwise: Side) -> Value:
        """With no condition, unknown data decides."""
        if (condition := condition and decided(self.facts, condition)) in (TRUE, FALSE):
            return (then() if condition == TRUE else otherwise()) or NONE
        self.spend(10)
        start, ends, values = self.now, list[Moment](), list[Value | None]()
        for facts, side in zip(on_each_side(self.facts, condition), (then, otherwise), strict=True):
            self.go_back(Moment(start.store, facts))
            try:
                values.append(side() or NONE)
            except Raises:
                values.append(None)
            ends.append(self.now)
        earlier = len(start.store[REQUIREMENTS])
        sides = [end.store[REQUIREMENTS][earlier:] for end in ends]
        alive = [(end, value) for end, value in zip(ends, values, strict=True) if value is not None]
        if condition is None and alive:
            sides = self._under_data(start.facts, sides, [value is not None for value in values])
        self.go_back(alive[0][0] if len(alive) == 1 else start)
        if len(alive) == 2:
            self._join(condition, ends[0].store, ends[1].store)
        self.store[REQUIREMENTS] = start.store[REQUIREMENTS] + branched(condition, *sides)
        if not alive:
            raise Raises
        return (
            alive[0][1]
            if len(alive) == 1
            else choice(self.facts, condition, *[v for _, v in alive])
        )

    def _under_data(self, facts: Facts, sides: list[Tree], goes_on: list[bool]) -> list[Tree]:
        """Data that meets a `raise` is no data of the function's. Any other way to raise still counts."""
        kept = [mapped(facts, side, _unless_intended) for side in sides]
        self.may_raise |= any(
            not _unless_intended(facts, each) for each in items_in(sides[0] + sides[1])
        )
        if all(goes_on):
            return kept
        ended, only = goes_on.index(False), goes_on.index(True)
        return [branched(None, kept[ended], ()) + sides[only]] * 2

    def _join(self, condition: Condition | None, then: Store, otherwise: Store) -> None:
        lost = []
        for cell in then | otherwise:
            first, second = then.get(cell, UNBOUND), otherwise.get(cell, UNBOUND)
            if first is second or cell == REQUIREMENTS:
                self.store[cell] = first
            elif isinstance(first, Spoiled) or isinstance(second, Spoiled):
                spoiled, other = (first, second) if isinstance(first, Spoiled) else (second, first)
                self.store[cell] = spoiled
                lost.append((other, spoiled.why))
            elif cell.is_variable:
                self.mix(cell, choice(self.facts, condition, first, second), first, second)
            elif isinstance(first, Unbound) or isinstance(second, Unbound):
                self.store[cell] = second if isinstance(first, Unbound) else first
            else:
                pairs = zip(first, second, strict=False)
                shared = len([*takewhile(lambda pair: pair[0] is pair[1], pairs)])
                self.store[cell] = first[:shared] + branched(
                    condition, first[shared:], second[shared:]
                )
        for content, why in lost:
            self.give_away(content, why)

    def cases(self, value: Value, use: Callable[[Value], Value | None]) -> Value:
        """Go on with each value that it may be."""
        if not isinstance(value, Choice):
            return use(value) or NONE
        self.spend()
        return self.branch(
            value.condition,
            lambda: self.cases(value.then, use),
            lambda: self.cases(value.otherwise, use),
        )

    def assigned(self, value: Value) -> Value:
        """The value of a variable that is read, which raises where it has none."""
        if isinstance(value, Unbound):
            self.require(FALSE, _UNBOUND)
        if isinstance(value, Stale):
            self.give_away(value.held, value.why)
            self.losses += 1
            return Unknown(value.why, is_own=True)
        if not isinstance(value, Choice):
            return value
        condition = value.condition and decided(self.facts, value.condition)
        if condition in (TRUE, FALSE):
            return self.assigned(value.then if condition == TRUE else value.otherwise)
        if UNBOUND not in (value.then, value.otherwise):
            return self.cases(value, self.assigned) if is_pending(value) else value
        if condition:
            self.require(negated(condition) if value.then == UNBOUND else condition, _UNBOUND)
        return self.assigned(value.otherwise if value.then == UNBOUND else value.then)


def _unless_intended(_: Facts, requirement: Requirement) -> Tree:
    return (requirement,) if requirement.problem not in ("", _UNBOUND) else ()
