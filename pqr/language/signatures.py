"""What a terse type means: what it leaves out of its inputs becomes implicit indices."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, assert_never

from pqr_kernel.indices import MAX, ZERO, Aggregate, Free, Index, combine, over, plus
from pqr_kernel.metrics import count
from pqr_kernel.nodes import abstract, instantiate
from pqr_kernel.scopes import Scope, empty_scope
from pqr_kernel.theorems import Theorem, stages
from pqr_kernel.types import Arrow, Bang, Circ, Forall, List, Nat, Tensor, Type, Unit, Wire

from . import core, surface
from .annotations import HOLE, AnnotationResolver, Variables, conforms, has_holes, lifted
from .shapes import skeleton

Callee = Bang | Forall | Arrow | Circ
_Binders = list[tuple[str, Free]]
DEPTH, COST, HELD = "d", "c", "h"  # implicit: an input wire's, and an input function's two
_MOST_DEPTHS = 32  # of one function; further wires share the last


class Claim(NamedTuple):
    """A signature, with holes only in its outputs, and its bound on the whole call if it has one."""

    type: Type
    whole_call: Index | None

    def is_stated_by(self, theorem: Theorem) -> bool:
        scope, type_ = theorem.derivation.scope, theorem.derivation.type
        claimed, stated = binders_of(scope, self.type), binders_of(scope, type_)
        # The bound names its indices by position, so the positions must be the same too.
        same_positions = self.whole_call is None or len(claimed) == len(stated)
        return same_positions and conforms(self.type, type_)


def binders_of(scope: Scope, type_: Type) -> list[Forall]:
    """The index abstractions that a whole call passes."""
    return [stage.type for stage in stages(scope, type_)[1] if isinstance(stage.type, Forall)]


def claim(signature: surface.Type, reading: AnnotationResolver) -> Claim:
    metric = reading.metric
    type_ = generalise(reading.type_of(lifted(signature), {}, 0), reading, 0, shared=True)
    _, call, _ = stages(empty_scope(metric), type_)
    earlier = {stage.effect for stage in call[:-1]}
    if call[-1].effect is not HOLE and HOLE in earlier and earlier <= {HOLE, ZERO}:
        return Claim(with_effects(type_, {len(call) - 1: HOLE}), call[-1].effect)
    arrows = [at for at, stage in enumerate(call) if isinstance(stage.type, Arrow | Circ)]
    if arrows and call[arrows[-1]].effect is HOLE and isinstance(call[arrows[-1]].type, Circ):
        arrows.pop()
    if not arrows or call[arrows[-1]].effect is HOLE:
        return Claim(type_, None)
    # The bound cannot stand for the whole call, so what is left out before it may build nothing.
    held: Index = ZERO
    idle = {}
    for at, stage in enumerate(call[: arrows[-1]]):
        held = plus(held, count(metric, stage.argument))
        if stage.effect is HOLE:
            idle[at] = held
    return Claim(with_effects(type_, idle), None)


def with_effects(type_: Type, effects: dict[int, Index], at: int = 0, level: int = 0) -> Type:
    """A closed type, with other effects on some of the stages of its call."""
    if not isinstance(type_, Callee):
        return type_
    stage = OpenStage.of(type_, Free(level))
    inner = level + 1 if isinstance(type_, Forall) else level
    result = with_effects(stage.result, effects, at + 1, inner)
    return stage._replace(effect=effects.get(at, stage.effect), result=result).close()


def generalise(type_: Type, resolver: AnnotationResolver, level: int, shared: bool) -> Type:
    """Fill the holes in the inputs of a call. With `shared`, wires with no depth share one."""
    return _Generaliser(resolver, level, shared).call(type_) if has_holes(type_) else type_


def ascribed(
    resolver: AnnotationResolver, expr: core.Ascription, variables: Variables, scope: Scope
) -> Type:
    """The type that is written. The depths of a place count from that of the definition's inputs."""
    written = resolver.annotated(expr.annotation, variables, scope)
    start, outer = ZERO, scope
    while expr.of_a_place and outer.outer is not None:
        if outer.name.startswith(DEPTH) and outer.variable not in variables:
            start = outer.variable
        outer = outer.outer
    if start is not ZERO:
        written = _Generaliser(resolver, len(scope.limits), True).counted_from(start, written)
    return generalise(written, resolver, len(scope.limits), shared=True)


class OpenStage(NamedTuple):
    """The outermost constructor of a callee, opened, so that all four can be treated alike."""

    type: Callee
    variable: Free
    argument: Type | None
    captured: Index
    effect: Index
    result: Type

    @staticmethod
    def of(type_: Callee, variable: Free) -> "OpenStage":
        match type_:
            case Bang(effect, body):
                return OpenStage(type_, variable, None, ZERO, effect, body)
            case Arrow(domain, codomain, effect, captured):
                return OpenStage(type_, variable, domain, captured, effect, codomain)
            case Circ(effect, inputs, outputs):
                return OpenStage(type_, variable, inputs, ZERO, effect, outputs)
            case Forall():
                opened = instantiate(type_.effect, variable), instantiate(type_.body, variable)
                return OpenStage(type_, variable, None, type_.captured, *opened)
        assert_never(type_)

    def close(self) -> Type:
        type_, variable, argument, captured, effect, result = self
        if isinstance(type_, Forall):
            effect, result = abstract(effect, variable), abstract(result, variable)
            binder = type_.name, type_.implicit, type_.limit
            return Forall(*binder, captured, effect, result, type_.condition)
        if argument is None:
            return Bang(effect, result)
        if isinstance(type_, Arrow):
            return Arrow(argument, result, effect, captured)
        return Circ(effect, argument, result)


class _Generaliser:
    def __init__(self, resolver: AnnotationResolver, level: int, shared: bool) -> None:
        self.metric, self.level, self.shared = resolver.metric, level, shared
        self.function_types, self.filled = resolver.function_types, dict[Type, Type]()
        self.implicit: _Binders = []
        self.depths: list[Free] = []

    def call(self, type_: Type) -> Type:
        call, result = self._open(type_)
        written = {s.type.name.rstrip("0123456789") for s in call if isinstance(s.type, Forall)}
        binders: dict[int, _Binders] = {}  # each as late as can be, for the sake of partial calls
        for at, stage in enumerate(call):
            if stage.argument is not None:
                self.implicit = []
                stage = stage._replace(argument=self._input(stage.argument, self._depth))
                binders[at] = [(f"{n}'" if n in written else n, i) for n, i in self.implicit]
            if self.shared and self.depths:  # a written depth counts from that of the inputs
                stage = stage._replace(effect=_after(self.depths[0], stage.effect))
            call[at] = stage
        if self.shared and self.depths:
            result = self.counted_from(self.depths[0], result)
        return _close(call, result, binders, HOLE)

    def counted_from(self, start: Index, type_: Type) -> Type:
        return self._data(type_, lambda depth: _after(start, depth), lambda function: function)

    def _fresh(self) -> Free:
        self.level += 1
        return Free(self.level - 1)

    def _index(self, name: str) -> Free:
        self.implicit.append((name, self._fresh()))
        return self.implicit[-1][1]

    def _depth(self) -> Index:
        if len(self.depths) < (1 if self.shared else _MOST_DEPTHS):
            self.depths.append(self._index(DEPTH))
        return self.depths[-1]

    def _open(self, type_: Type) -> tuple[list[OpenStage], Type]:
        call = []
        while isinstance(type_, Callee):
            call.append(OpenStage.of(type_, self._fresh()))
            type_ = call[-1].result
        return call, type_

    def _data(
        self, type_: Type, depth: Callable[[Index], Index], callee: Callable[[Type], Type]
    ) -> Type:
        """The type with each depth and each function in it replaced."""
        match type_:
            case Wire(kind, written):
                return Wire(kind, depth(written))
            case Tensor(parts):
                return Tensor(tuple([self._data(part, depth, callee) for part in parts]))
            case List(length, element):
                position = self._fresh()
                element = self._data(instantiate(element, position), depth, callee)
                if self.level == position.level + 1:  # nothing since needs a level of its own
                    self.level = position.level
                return List(length, abstract(element, position))
            case Bang() | Forall() | Arrow() | Circ():
                return callee(type_)
            case Unit() | Nat():
                return type_
        assert_never(type_)

    def _input(self, type_: Type, depth: Callable[[], Index]) -> Type:
        return self._data(type_, lambda given: depth() if given is HOLE else given, self._function)

    def _function(self, type_: Type) -> Type:
        """What one type variable stands for has the same costs wherever it occurs."""
        if type_ not in self.filled or skeleton(type_) not in self.function_types:
            self.filled[type_] = self._with_costs(type_)
        return self.filled[type_]

    def _with_costs(self, type_: Type) -> Type:
        """A function that is an input builds nothing before its last stage, which costs `c`."""
        if not has_holes(type_):
            return type_
        call, result = self._open(type_)
        start, first = self._fresh(), len(call)  # its own inputs' depth, and where that is bound
        held: Index = ZERO
        may_hold_wires = self.metric.wires and not type_.parameter
        if may_hold_wires and call[0].captured is call[-1].effect is HOLE:
            held = self._index(HELD)
        before = []
        for at, stage in enumerate(call):
            if stage.type.parameter or stage.captured is not HOLE:
                held = ZERO if stage.type.parameter else stage.captured
            before.append(held)
            stage = stage._replace(captured=held)
            if stage.argument is not None:
                argument = self._input(stage.argument, lambda: start)
                first = min(first, at) if argument.free & start.free else first
                stage = stage._replace(argument=argument)
                held = plus(held, count(self.metric, argument))
            idle = stage.effect is HOLE and at < len(call) - 1
            call[at] = stage._replace(effect=held) if idle else stage
        base = start if first < len(call) else ZERO
        depths = list(_depths(result)) if self.metric.is_depth else []
        cost = call[-1].effect
        if cost is HOLE:
            all_written = depths and not any(map(has_holes, depths))
            cost = combine(MAX, depths) if all_written else self._index(COST)
        call[-1] = call[-1]._replace(effect=plus(base, cost))
        result = self._data(result, lambda d: plus(base, cost if d is HOLE else d), self._function)
        if first == len(call):
            return _close(call, result, {}, ZERO)
        return _close(call, result, {first: [(DEPTH, start)]}, before[first])


def _after(start: Index, written: Index) -> Index:
    if written is HOLE:
        return HOLE
    return plus(start, written) if written.size == 1 else plus(written, start)  # as it reads best


def _depths(type_: Type) -> Iterator[Index]:
    match type_:
        case Wire(_, depth):
            yield depth
        case Tensor(parts):
            for part in parts:
                yield from _depths(part)
        case List(length, element):
            for depth in _depths(element):
                varies = depth.loose & 1
                yield over(Aggregate.MAX, length, depth) if varies else instantiate(depth, ZERO)
        case Unit() | Nat() | Bang() | Forall() | Arrow() | Circ():
            pass
        case _:
            assert_never(type_)


def _close(call: list[OpenStage], type_: Type, implicit: dict[int, _Binders], held: Index) -> Type:
    """Put the stages together again, each after the implicit indices that are listed for it."""
    for at, stage in reversed(list(enumerate(call))):
        type_ = stage._replace(result=type_).close()
        for name, variable in reversed(implicit.get(at, [])):
            type_ = Forall(name, True, None, held, held, abstract(type_, variable), None)
    return type_
