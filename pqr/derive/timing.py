"""Depths through a nest of loops, for each position.

The nest is derived twice. A `Trace` has an unsolved time for what each call gives back, and so finds
what each call waits for. A `Timetable` then has the solved times. Before step `i`, a position is as
deep as the last call that it was lent to, or as it was before the loop.
"""

from collections.abc import Callable
from functools import reduce
from itertools import count

from pqr_kernel.facts import below
from pqr_kernel.indices import ONE, ZERO, Aggregate, Free, Index, conditional, maximum, over, plus
from pqr_kernel.nodes import abstract, substitute
from pqr_kernel.scopes import Scope
from pqr_kernel.steps import Step, effect, shaped
from pqr_kernel.types import Arrow, Type

from ..algebra.cases import Later, call_of, subterms, unsolved, with_calls
from ..algebra.piecewise.peaks import at_every_turn, peak
from ..algebra.piecewise.pruning import pruned
from ..algebra.piecewise.samples import samples
from ..algebra.piecewise.schedules import schedule
from ..algebra.piecewise.waits import Need, NoSchedule, at_arguments, timed
from ..algebra.simplify import open_ranges
from ..language import core
from .builder import Builder, Origin
from .deriving import Timing
from .wires import Leaf, Path, leaves, positions, with_depths

_FIRST_NUMBER = 1 << 20  # clear of those of a recursion, and of the traces around


def _variables(scope: Scope) -> list[Index]:
    return [Free(level) for level in range(len(scope.limits))]


def _so_far(
    loop: Scope, wire: Leaf, added: Index, is_rising: bool, by_search: bool
) -> tuple[Scope, Index]:
    """The peak of what the steps before this one have `added`, also once the last is done."""
    i, scope = loop.variable, loop.outer or loop
    scope = scope.extend(loop.name, plus(loop.limit or ZERO, ONE))
    for position in reversed([*positions(loop, wire)]):
        scope = scope.extend(position.name, position.limit)
    earlier = scope.extend("t", i)
    added = substitute(added, {i: earlier.variable})
    if by_search:
        return scope, over(Aggregate.MAX, i, abstract(added, earlier.variable))
    if (found := peak(earlier, added, is_rising)) is None:
        raise NoSchedule
    return scope, found


class Trace(Timing):
    is_provisional = True

    def __init__(self, build: Builder, level: int, by_search: bool) -> None:
        """`by_search`, the last call on a position is not worked out: an invariant goes through them all."""
        super().__init__(build)
        self.level, self._numbers = level, count(_FIRST_NUMBER * (build.traces + 1))
        self.by_search = by_search
        self._meanings: dict[int, Index] = {}  # of the unknowns that only stand for something
        self._positions: dict[int, list[Scope]] = {}  # that such a meaning is the largest over
        self.needs: dict[int, list[Need]] = {}
        self.numbers: dict[tuple[core.Lend, Path], int] = {}
        self.added: dict[tuple[core.Loop, Path], Index] = {}  # by one step, at each position

    def read(self, scope: Scope, type_: Type) -> Type:
        def opaque(wire: Leaf) -> Index:
            self._meanings[number := next(self._numbers)] = wire.depth
            self._positions[number] = [*positions(scope, wire)]
            return unsolved(number, _variables(scope))

        return with_depths(scope, type_, opaque)

    def written(self, lend: core.Lend, calls: Step, origin: Origin) -> tuple[Step, Type]:
        shared: dict[Need, int] = {}  # as the wires of one gate are

        def time(wire: Leaf) -> Index:
            varies = wire.depth.free >> len(calls.scope.limits)
            need = Need(wire.scope if varies else calls.scope, wire.depth)
            number = self.numbers.setdefault(
                (lend, wire.path), shared.get(need) or next(self._numbers)
            )
            shared.setdefault(need, number)
            if need not in self.needs.setdefault(number, []):
                self.needs[number].append(need)
            return unsolved(number, _variables(self.needs[number][0].scope), Later)

        type_ = with_depths(calls.scope, calls.type, time)
        return self.build.weakened(calls, calls.type, origin, ZERO), type_

    def invariant(
        self, loop: core.Loop, scope: Scope, start: Type, step: Callable[[Type], Step]
    ) -> tuple[Type, Step]:
        numbers = {path: next(self._numbers) for path in leaves(scope, start)}
        derived = step(
            with_depths(scope, start, lambda w: unsolved(numbers[w.path], _variables(w.scope)))
        )
        returned = leaves(scope, result_of(derived))

        def so_far(wire: Leaf) -> Index:
            own = numbers[wire.path]
            added = self.added[loop, wire.path] = timed(returned[wire.path].depth, {own: ZERO})
            times = {call_of(t)[0]: ZERO for t in subterms(added) if isinstance(t, Later)}
            apart = [timed(added, {n: ZERO for n in times if n != number}) for number in times]
            peaks = [_so_far(scope, wire, each, True, self.by_search)[1] for each in apart]
            self._meanings[own] = reduce(maximum, peaks, wire.depth)
            return self._meanings[own]

        return with_depths(scope, start, so_far), derived

    def _spelt_out(self, index: Index) -> Index:
        def meaning(number: int, arguments: list[Index]) -> Index | None:
            if number not in self._meanings:
                return None
            found = self._spelt_out(self._meanings[number])
            for position in self._positions.get(number, ()):
                found = at_every_turn(position, found)
            return at_arguments(found, arguments)

        return with_calls(index, meaning)

    def solved(self, most_parts: int) -> "Timetable":
        needs: dict[int, list[Need]] = {}
        for number, own in self.needs.items():
            needs[number] = [Need(scope, self._spelt_out(least)) for scope, least in own]
            most_parts -= sum(len(subterms(least)) for _, least in needs[number])
            if most_parts < 0:
                raise NoSchedule
        return Timetable(self, schedule(needs, self.level, is_exact=self.by_search))


class Timetable(Timing):
    def __init__(self, trace: Trace, times: dict[int, Index]) -> None:
        super().__init__(trace.build)
        self.trace, self.times = trace, times

    def read(self, scope: Scope, type_: Type) -> Type:
        return with_depths(scope, type_, lambda wire: pruned(wire.scope, wire.depth))

    def written(self, lend: core.Lend, calls: Step, origin: Origin) -> tuple[Step, Type]:
        scope = calls.scope
        type_ = with_depths(
            scope, calls.type, lambda w: self.times[self.trace.numbers[lend, w.path]]
        )
        times = [
            w.depth for w in leaves(scope, type_).values() if not w.depth.free >> len(scope.limits)
        ]
        size = reduce(maximum, dict.fromkeys(times), ZERO)
        if open_ranges(effect(calls)) or not samples(scope, effect(calls)).at_most(
            effect(calls), size
        ):
            size = effect(calls)
        return self.build.weakened(calls, calls.type, origin, pruned(scope, size)), type_

    def invariant(
        self, loop: core.Loop, scope: Scope, start: Type, step: Callable[[Type], Step]
    ) -> tuple[Type, Step]:
        def so_far(wire: Leaf) -> Index:
            added = pruned(wire.scope, timed(self.trace.added[loop, wire.path], self.times))
            inner, found = _so_far(scope, wire, added, False, self.trace.by_search)
            found = pruned(inner, found)
            if substitute(found, {i: ZERO}) is not ZERO:  # or the first step would need a goal
                found = conditional(below(ZERO, i), found, ZERO)
            return maximum(wire.depth, found)

        i = scope.variable
        invariant = with_depths(scope, start, so_far)
        return invariant, step(invariant)


def result_of(step: Step) -> Type:
    return shaped(step.type, Arrow, "a step is a function").codomain
