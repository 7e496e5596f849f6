"""A loop under a depth, where it needs an invariant. These are tried in turn:

1. a timetable, if the places are affine in the indices (`timing.py`);
2. blocks, if each step keeps to a stretch of its own, as `qs[y*w + x]` does for each `y`;
3. a timetable whose invariants search the earlier steps, as for `qs[y*w + x]` by columns;
4. one step after another, which always holds.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from pqr_kernel import extensions
from pqr_kernel.errors import LimitError
from pqr_kernel.facts import below
from pqr_kernel.indices import (
    ONE,
    ZERO,
    Aggregate,
    Free,
    Index,
    conditional,
    over,
    plus,
    times,
)
from pqr_kernel.nodes import abstract, substitute
from pqr_kernel.scopes import About, Scope
from pqr_kernel.steps import Step, shaped, walk
from pqr_kernel.types import UNIT, Arrow, Tensor, Type

from ..algebra.cases import has_cases, has_searches, without_cases
from ..algebra.piecewise.peaks import largest
from ..algebra.piecewise.samples import samples
from ..algebra.piecewise.waits import NoSchedule
from ..algebra.polynomials import TooLarge
from ..algebra.simplify import open_ranges, simplifier
from ..language import core
from ..language.annotations import has_holes
from ..language.signatures import ascribed
from .builder import Origin
from .deriving import Deriving, Place, Timing
from .effort import most_parts
from .loops import Loop
from .nests import is_affine_nest, is_strided_nest, stretch_starts, written_invariants
from .timing import Trace
from .wires import Leaf, chosen, deepest, leaves, with_depths, without_dead_cases

_BEFORE = "before"  # the implicit index for how deep the earlier steps have gone
_LONGEST_DEPTH = 400
_WRITTEN_HELP = (
    "an invariant holds before each step, and also at the index that is one past the last"
)


_Depth = Callable[[Index, Leaf], Index]  # of a wire of the accumulator, given an index


def _uniform(depth: Index, _: Leaf) -> Index:
    return depth


def loop_under_a_depth(deriver: Deriving, expr: core.Loop, place: Place) -> Step:
    own, build = _Search(deriver, expr, place), deriver.build
    if deriver.timing:
        return own.timed(deriver.timing)
    for attempt in own.attempts() if build.sampling else ():
        visible = dict(deriver.locals.visible)
        with suppress(NoSchedule, LimitError, TooLarge):
            if (found := attempt()) and own.is_proved(found):
                return own.tidied(found)
        deriver.locals.visible = visible
    build.has_loose_loop = True
    return own.tidied(own.one_after_another())


class _Search(Loop):
    def __init__(self, deriver: Deriving, expr: core.Loop, place: Place) -> None:
        super().__init__(deriver, expr, place)
        self.level = len(place.variables)  # of its index, in the core program
        self.written: dict[int, tuple[Type, core.Ascription]] = {}  # by its part of the accumulator
        for part, ascription in written_invariants(expr):
            type_ = ascribed(deriver.resolver, ascription, self.place.variables, self.scope)
            if not has_holes(type_) and isinstance(self.initial.type, Tensor):
                self.written[part] = chosen(ONE, type_, self.initial.type.parts[part]), ascription
        self.start = self._inferred_part(self.initial.type)
        # Then its goals have products of its own indices, and their laws take long to find.
        self.is_hard = is_strided_nest(expr, self.level) or not is_affine_nest(expr, self.level)

    def _with_parts(self, type_: Type, parts: dict[int, Type]) -> Type:
        if not (parts and isinstance(type_, Tensor)):
            return type_
        return Tensor(tuple([parts.get(at, own) for at, own in enumerate(type_.parts)]))

    def _as_written(self, type_: Type) -> Type:
        return self._with_parts(type_, {at: own for at, (own, _) in self.written.items()})

    def _inferred_part(self, type_: Type) -> Type:
        return self._with_parts(type_, dict.fromkeys(self.written, UNIT))

    def step(self, accumulator: Type, scope: Scope | None = None) -> Step:
        return super().step(self._as_written(accumulator), scope)

    def folded(self, invariant: Type, step: Step, size: Index | None = None) -> Step:
        """What is written of the invariant is weakened to first, so that a failure is about that."""
        build, initial = self.build, self.initial
        function = shaped(step.type, Arrow, "a step is a function")
        for at, (own, ascription) in self.written.items():
            name, span = f"`{ascription.fitted.value.span.text[1:]}`", ascription.span
            first, following = [
                {at: substitute(own, {self.i: i})} for i in (ZERO, plus(self.i, ONE))
            ]
            origin = Origin(f"before the first step, {name}", span, help=_WRITTEN_HELP)
            initial = build.weakened(initial, self._with_parts(initial.type, first), origin)
            returned = self._with_parts(function.codomain, following)
            function = Arrow(function.domain, returned, function.effect, function.captured)
            step = build.weakened(step, function, origin._replace(subject=f"after a step, {name}"))
        whole = self.fold(self._as_written(invariant), initial, step)
        if self.deriver.timing and self.deriver.timing.is_provisional:
            return whole
        size = size or largest(self.scope, function.effect, build.sampling)
        return build.weakened(whole, whole.type, self.origin, size)

    def tidied(self, whole: Step) -> Step:
        """With shorter depths after the loop: equal ones if they can be proved so, and none too long."""

        def bounded(wire: Leaf) -> Index:
            if wire.depth.size > _LONGEST_DEPTH or has_searches(wire.depth):
                return simplifier(wire.scope).loose(without_cases(wire.depth))
            return wire.depth

        searches = any(has_searches(wire.depth) for wire in leaves(self.outer, whole.type).values())
        if self.build.sampling and not searches:
            whole = self.build.guessed(
                whole, without_dead_cases(self.outer, whole.type), self.origin
            )
        return self.build.weakened(whole, with_depths(self.outer, whole.type, bounded), self.origin)

    def attempts(self) -> Iterator[Callable[[], Step | None]]:
        wires = leaves(self.outer, self.start).values()
        if all(w.depth.size <= self.deriver.longest_start for w in wires if has_cases(w.depth)):
            yield self.by_timetable
        if any(has_cases(wire.depth) for wire in leaves(self.outer, self.initial.type).values()):
            yield self.from_a_level_start
        yield self.by_blocks
        yield partial(self.by_timetable, by_search=True)

    def from_a_level_start(self) -> Step | None:
        """The depths that earlier statements left may be too uneven for a timetable."""
        exact, start = self.start, leaves(self.outer, self.start)
        self.start = with_depths(
            self.outer, exact, lambda wire: deepest(self.outer, [start[wire.path]], True)
        )
        try:
            return self.by_timetable()
        finally:
            self.start = exact

    def is_proved(self, whole: Step) -> bool:
        """What was guessed of its depths. Nothing can be proved yet of a recursion's unsolved ones."""
        goals = [goal for step in walk([whole], set()) for goal in step.goals]
        own = [g for g in goals if g.about in (About.DEPTH, About.EFFECT) and self.build.is_own(g)]
        return self.build.are_proved(own, is_thorough=self.is_hard)

    def timed(self, timing: Timing) -> Step:
        start = self.start
        return self.folded(*timing.invariant(self.expr, self.scope, start, self.step))

    def by_timetable(self, by_search: bool = False) -> Step | None:
        if not (is_strided_nest if by_search else is_affine_nest)(self.expr, self.level):
            return None
        if not (parts := most_parts(self.expr, self.level)):
            return None
        trace = Trace(self.build, self.i.level, by_search)
        self.build.traces += 1
        try:
            with self.deriver.timed_by(trace):
                self.timed(trace)
        finally:
            self.build.traces -= 1
        with self.deriver.timed_by(timetable := trace.solved(parts)):
            return self.timed(timetable)

    def _for_any_depth(self, depth: _Depth) -> tuple[Step, Arrow]:
        """The step under an implicit index, by which its accumulator has these depths; and its type at 0."""
        scope, start = self.scope.extend(_BEFORE), self.start
        step = self.step(with_depths(scope, start, partial(depth, scope.variable)), scope)
        at_zero = shaped(substitute(step.type, {scope.variable: ZERO}), Arrow, "it is a function")
        return self.build(extensions.forall, self.build.computation(step), True), at_zero

    def _folded_at(
        self, step: Step, value: Index, depth: _Depth, size: Index | None = None
    ) -> Step:
        start = self.start
        invariant = with_depths(self.scope, start, partial(depth, value))
        return self.folded(invariant, self.build(extensions.at, step, value), size)

    def _returned(self, function: Arrow) -> list[Leaf]:
        return [*leaves(self.scope, self._inferred_part(function.codomain)).values()]

    def by_blocks(self) -> Step | None:
        starts = stretch_starts(self.expr, self.level)
        wires = leaves(self.scope, self.start)
        if not starts or any(
            path[0] not in starts or wire.scope is self.scope for path, wire in wires.items()
        ):
            return None
        lists = {path: len(w.scope.limits) - len(self.scope.limits) for path, w in wires.items()}
        points, first = samples(self.scope), {}
        for part, candidates in starts.items():
            first[part] = min(
                map(self.place.placed, candidates), key=lambda c: sum(points.values(c).tolist())
            )

        def depth(done: Index, wire: Leaf) -> Index:
            k = Free(len(wire.scope.limits) - lists[wire.path])
            return conditional(below(k, first[wire.path[0]]), done, wire.depth)

        step, function = self._for_any_depth(depth)
        loose = [
            wire._replace(depth=without_cases(wire.depth)) for wire in self._returned(function)
        ]
        done = largest(self.scope, deepest(self.scope, loose, sampling=False))
        return self._folded_at(step, simplifier(self.outer).loose(done), depth)

    def one_after_another(self) -> Step:
        before = leaves(self.outer, self.start)
        start = deepest(self.outer, [*before.values()], self.build.sampling)
        step, function = self._for_any_depth(_uniform)
        rate = deepest(self.scope, self._returned(function), self.build.sampling)
        ends_deepest = simplifier(self.scope).at_most(without_cases(function.effect), rate)
        for total in self._totals(rate):
            size = substitute(plus(start, total), {self.i: self.limit}) if ends_deepest else None
            whole = self._folded_at(step, plus(start, total), _uniform, size)
            if self.is_proved(whole):
                break
        return whole

    def _totals(self, rate: Index) -> Iterator[Index]:
        """What the steps before this one add up to, or more."""
        total = over(Aggregate.SUM, self.i, abstract(rate, self.i))
        up_to_the_end = simplifier(self.outer.extend(self.expr.name, plus(self.limit, ONE)))
        if rate.free & self.i.free and not open_ranges(closed := up_to_the_end.exact(total)):
            yield closed
        yield times(
            self.i, simplifier(self.outer).loose(largest(self.scope, rate, self.build.sampling))
        )
