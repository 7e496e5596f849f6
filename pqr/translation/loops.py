"""Following a loop once, for all of its steps.

A variable that one step leaves for the next gets a formula in the step's index, or becomes unknown.
A list or a circuit may only grow.
"""

from collections.abc import Callable
from typing import Any

from .arithmetic import clipped, floor_quotient, power, rewritten, total
from .facts import Facts
from .integers import TWO, Int, Variable, at_most, below, equal, integer
from .state import FIXED_LISTS, REQUIREMENTS, Moment, Raises, State, Step, Store
from .trees import If, Tree, mapped, repeated, substituted, variables_in, within
from .values import (
    UNBOUND,
    Cell,
    Fixed,
    Form,
    Function,
    List,
    Refusal,
    Register,
    Spoiled,
    Stale,
    Unknown,
    Value,
    choice,
)

_FEW_STEPS = 32  # a loop of no more is written out, where its steps are not all alike
_MOST_STEPS = 1024  # the same, where it could not be followed otherwise


def repeat(state: State, count: Int, step: Callable[[Int], object], name: str = "") -> None:
    if state.facts.proves(at_most(count, 0)):
        return
    steps, start, losses = count.constant, state.now, state.losses
    if steps != 1:
        try:
            is_even = _Loop(state, count, step, name or "i").follow()
            if steps is None or not name:
                return
            has_spoiled = any(
                isinstance(content, Spoiled) and content is not start.store.get(cell, content)
                for cell, content in state.store.items()
            )
            is_whole = is_even and state.losses == losses
            if is_whole or steps > (_MOST_STEPS if has_spoiled else _FEW_STEPS):
                return
        except Refusal:
            if steps is None or steps > _MOST_STEPS:
                raise
        state.go_back(start)
        state.losses = losses
    for index in range(steps or 0):
        step(integer(index))


class _Loop:
    def __init__(self, state: State, count: Int, step: Callable[[Int], object], name: str) -> None:
        self.state, self.count, self.step, self.span = state, count, step, state.span
        self.facts, self.index = state.facts, state.variable(name)
        self.inside = self.facts.given(below(integer(self.index), count))
        self.before = dict(state.store)
        self.carried: dict[Cell, Value] = {}  # what each holds before a step
        self.open: dict[Cell, Value] = {}  # those of them that have only a stand-in so far
        self.lagging: set[Cell] = set()  # whose formula does not hold after the last step
        self.stand_ins: set[Variable] = set()
        for cell in state.counters.get(self.span, ()):  # which saves a round in each loop of a nest
            if isinstance(self.before.get(cell), Int):
                self.open[cell] = self.carried[cell] = self._stand_in(cell)
                state.read(cell)

    def follow(self) -> bool:
        """Whether its steps differ only in where they start."""
        state = self.state
        while True:
            start = self.before | self.carried
            step = Step(self.index, start)
            state.go_back(Moment(start, self.inside))
            state.steps.append(step)
            try:
                self.step(integer(self.index))
                for cell, value in self.carried.items():  # the next step takes these as data
                    is_lost = isinstance(value, Unknown) and cell not in self.open
                    if is_lost and not isinstance(state.store[cell], Unknown):
                        state.give_away(state.store[cell], self._changes())
            except Raises:  # in the first step too, so there is none
                if self.open:
                    self._give_up()
                    continue
                raised = state.store[REQUIREMENTS][len(self.before[REQUIREMENTS]) :]
                state.go_back(Moment(self.before, self.facts.given(at_most(self.count, 0))))
                state.extend(REQUIREMENTS, repeated(self.facts, self.index, self.count, raised))
                if self.facts.proves(at_most(1, self.count)):
                    raise
                return False
            finally:
                state.steps.pop()
            after = state.store
            changed = [
                cell
                for cell, content in after.items()
                if cell.number < self.index.number
                and content is not (old := start.get(cell, UNBOUND))
                and (cell not in start or content != old or not cell.is_variable)
            ]
            if self._is_settled(step, changed, after):
                return self._leave(step, changed, after)

    def _is_settled(self, step: Step, changed: list[Cell], after: Store) -> bool:
        """Did the step start from what every step starts from? If not, it is made to."""
        needed = [c for c in changed if c.is_variable and c in step.read and c not in self.carried]
        if needed := [cell for cell in needed if not isinstance(after[cell], Spoiled)]:
            self._reopen(*needed)
            self.state.counters[self.span] = list(self.open)
            return False
        if self.open:
            solved = {cell: self._formula(cell, after[cell]) for cell in self.open}
            if not (found := {cell: formula for cell, formula in solved.items() if formula}):
                self._give_up()
                return False
            self.carried |= found
            self.open = {cell: value for cell, value in self.open.items() if cell not in found}
            return False
        spoiled = {cell: why for cell in changed if (why := self._spoils(cell, step, after[cell]))}
        if spoiled:
            self.state.go_back(Moment(self.before, self.facts))
            for cell, why in spoiled.items():
                self.state.spoil(cell, why)
            self._start_from(self.state.store)
        return not spoiled

    def _reopen(self, *more: Cell) -> None:
        """The formulas so far were found from a start that is not that of every step."""
        known = [cell for cell, value in self.carried.items() if not isinstance(value, Unknown)]
        self.open |= {cell: self._stand_in(cell) for cell in [*known, *more]}
        self.carried |= self.open

    def _start_from(self, store: Store) -> None:
        self.before = store
        self.carried = {
            c: v for c, v in self.carried.items() if not isinstance(store.get(c), Spoiled)
        }
        self.open = {}
        self._reopen()

    def _give_up(self) -> None:
        """Those that have no formula are unknown data."""
        state = self.state
        state.go_back(Moment(self.before, self.facts))
        for cell in self.open:
            if not isinstance(first := self.before.get(cell, UNBOUND), Unknown):
                state.give_away(first, self._changes())
                state.losses += 1
            self.carried[cell] = Unknown(self._changes(), is_own=True)
        self._start_from(state.store)

    def _changes(self) -> Refusal:
        help = "compute it from the loop's variable, or let each step only add to it"
        return Refusal("this loop changes a value in a way that has no formula", self.span, help)

    def _spoils(self, cell: Cell, step: Step, content: Any) -> Refusal | None:
        if isinstance(content, Spoiled) or cell.is_variable:
            return content.why if isinstance(content, Spoiled) else None
        old = step.start[cell]
        if content == old or (content[: len(old)] == old and cell not in step.read):
            return None
        help = "in a loop over a size, only add to a list or a circuit; read it, or add registers, outside"
        return Refusal("this loop both changes and uses a list or a circuit", self.span, help)

    def _stand_in(self, cell: Cell) -> Value:
        if not isinstance(self.before.get(cell), Int):
            return Unknown(self._changes())
        positive, negative = self.state.variable("plus"), self.state.variable("minus")
        self.stand_ins |= {positive, negative}
        return integer(positive) - integer(negative)

    def _formula(self, cell: Cell, following: Any) -> Value | None:
        """What it holds before step `index`, if a step takes its stand-in to `following`."""
        facts, i = self.facts, integer(self.index)
        first, stand_in = self.before.get(cell, UNBOUND), self.open[cell]
        self.lagging.discard(cell)
        if isinstance(first, Int) and isinstance(stand_in, Int) and isinstance(following, Int):
            added = following - stand_in
            if not added.variables & self.stand_ins:
                return (sum_ := total(facts, added, self.index, i)) and first + sum_
            factor = integer(dict(following.terms).get(stand_in.terms[0][0], 0))
            if factor.offset > 1 and following == stand_in * factor:
                return first * power(facts, factor, i)
            if following == floor_quotient(self.inside, stand_in, TWO):
                return floor_quotient(facts, first, power(facts, TWO, i))
        parts = [*within(following)]
        if variables_in(following) & self.stand_ins or any(map(self._is_new, parts)):
            return None
        if any(isinstance(part, Unknown | Spoiled) for part in parts):
            return None
        earlier = substituted(self.inside.given(at_most(1, i)), following, {self.index: i - 1})
        self.lagging.add(cell)
        return choice(self.inside, equal(i, 0), first, earlier)

    def _is_new(self, part: object) -> bool:
        """Each step makes one of its own."""
        return isinstance(part, Cell | Register | Function) and part.number > self.index.number

    def _outliving(self, value: Any) -> Any:
        """A value of one step, in a form that stands for that of each."""
        if isinstance(value, List) and self._is_new(value.cell):
            content = self.state.store[value.cell]
            if not isinstance(content, Spoiled) and not any(map(self._is_new, within(content))):
                self.state.frozen.add(value.cell)
                return Fixed(Form.LIST, content, FIXED_LISTS)
        if not any(map(self._is_new, within(value))):
            return value
        help = "use it within the step that makes it; or make one register before the loop, and slice it"
        message = "each step of this loop makes a new list, register or circuit"
        return Stale((value,), Refusal(message, self.span, help))

    def _leave(self, step: Step, changed: list[Cell], after: Store) -> bool:
        state, facts, is_even = self.state, self.facts, True
        new = {cell: content for cell, content in after.items() if self._is_new(cell)}
        state.go_back(Moment(new | self.before, facts))
        any_step, last = at_most(1, self.count), {self.index: self.count - 1}

        def kept(_: Facts, item: Any) -> Tree:
            item = self._outliving(item)
            return (state.assigned(item) if isinstance(item, Stale) else item,)

        for cell in dict.fromkeys([*changed, *self.carried]):
            carried, first = self.carried.get(cell), self.before.get(cell, UNBOUND)
            if isinstance(first, Spoiled):
                continue
            if not cell.is_variable:
                added = mapped(self.inside, after[cell][len(self.before[cell]) :], kept)
                state.extend(cell, repeated(facts, self.index, self.count, added))
                is_even = is_even and (cell == REQUIREMENTS or self._is_even(added))
            elif isinstance(carried, Int) and cell not in self.lagging:
                end = {self.index: clipped(facts, self.count)}
                state.write(cell, rewritten(facts, carried, end))
            elif isinstance(carried, Unknown):
                state.write(cell, carried)
            elif carried is None and step.depends_on_start(cell, after[cell]):
                state.mix(cell, Stale((first, after[cell]), self._changes()), first)
            else:
                final = self._outliving(after[cell])
                if not isinstance(final, Stale):
                    final = substituted(facts.given(any_step), final, last)
                parts = [] if facts.proves(any_step) else [first]
                state.mix(cell, choice(facts, any_step, final, first), *parts)
        return is_even

    def _is_even(self, tree: Tree) -> bool:
        for part in within(tree):
            if isinstance(part, If) and self.index in variables_in(part.condition):
                return False
            for atoms, _ in part.terms if isinstance(part, Int) else ():
                if atoms != (self.index,) and self.index in Int(((atoms, 1),)).variables:
                    return False
        return True
