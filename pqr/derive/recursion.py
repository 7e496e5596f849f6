"""`rec`: its body needs its own type, so what the signature leaves out is guessed, and then checked.

A first derivation, with an unsolved function in each gap, gives the recurrences to guess from.
"""

from collections.abc import Callable
from enum import Enum, auto
from itertools import count
from typing import NamedTuple

from pqr_kernel import extensions
from pqr_kernel.indices import MAX, ZERO, Aggregate, Free, Index, combine, over, plus
from pqr_kernel.nodes import abstract, instantiate, substitute
from pqr_kernel.scopes import About, Goal, Relation, Scope
from pqr_kernel.steps import Step, shaped
from pqr_kernel.theorems import stages
from pqr_kernel.types import Arrow, Bang, Circ, Forall, List, Tensor, Type, Wire

from ..algebra.cases import has_unsolved, unsolved
from ..algebra.guesses import Equation, Guesser
from ..algebra.prove import Prover
from ..algebra.simplify import simplifier
from ..language import core
from ..language.annotations import HOLE, has_holes
from ..language.diagnostics import Rejected
from ..language.errors import Mismatch
from ..language.shapes import parts_of
from ..language.signatures import Callee, Claim, OpenStage, with_effects
from ..language.source import Span
from .builder import Builder, NotInferred, Origin
from .types import same_shape, without_holes

_MOST_GUESSES = 6
_EARLY_ROUNDS = 3


class _Role(Enum):
    DEPTH = auto()
    COST = auto()  # of the last stage of a call
    EARLY = auto()  # the cost of another stage
    HELD = auto()


class _Gap(NamedTuple):
    """What a signature leaves out, and what a derivation has there. Lists' positions end `inner`."""

    role: _Role
    scope: Scope
    inner: Scope
    found: Index

    @property
    def largest(self) -> Index:
        """At any position."""
        index, scope = self.found, self.inner
        while scope is not self.scope and scope.outer and scope.limit:
            if index.free & scope.variable.free:
                index = over(Aggregate.MAX, scope.limit, abstract(index, scope.variable))
            scope = scope.outer
        return index

    def within(self, bound: Index) -> Goal:
        relation = Relation.EQUAL if self.role is _Role.HELD else Relation.AT_MOST
        return Goal(self.inner, self.found, relation, bound, About.EFFECT)


def _filled(
    scope: Scope, inner: Scope, ours: Type, found: Type, fill: Callable[[_Gap], Index]
) -> Type:
    """`ours`, with each gap filled in turn: a stage's after those of its result."""

    def gap(role: _Role, written: Index, index: Index, scope: Scope, inner: Scope) -> Index:
        return fill(_Gap(role, scope, inner, index)) if has_holes(written) else written

    i = Free(len(inner.limits))
    match ours, found:
        case _ if not has_holes(ours):
            return ours
        case Wire(), Wire():
            return Wire(ours.kind, gap(_Role.DEPTH, ours.depth, found.depth, scope, inner))
        case Tensor(), Tensor():
            pairs = zip(ours.parts, found.parts, strict=True)
            return Tensor(tuple([_filled(scope, inner, a, b, fill) for a, b in pairs]))
        case List(), List():
            elements = instantiate(ours.element, i), instantiate(found.element, i)
            element = _filled(scope, inner.extend("k", found.length), *elements, fill)
            return List(ours.length, abstract(element, i))
        case ((Bang() | Forall() | Arrow() | Circ()), (Bang() | Forall() | Arrow() | Circ())):
            stage, other = OpenStage.of(ours, i), OpenStage.of(found, i)
            under = inner.entering(ours) if isinstance(ours, Forall) else inner
            result = _filled(under, under, stage.result, other.result, fill)
            role = _Role.EARLY if isinstance(result, Callee) else _Role.COST
            return stage._replace(
                argument=stage.argument and without_holes(stage.argument),
                captured=gap(_Role.HELD, stage.captured, other.captured, inner, inner),
                effect=gap(role, stage.effect, other.effect, under, under),
                result=result,
            ).close()
    return without_holes(ours)


def _input_depths(scope: Scope, type_: Type) -> list[Free]:
    """The indices that are the depths of input wires, and that no length or condition mentions."""
    inner, call, _ = stages(scope, type_)
    depths, others = list[Free](), [Free(0), *inner.conditions, *filter(None, inner.limits)]
    pending = [stage.argument for stage in call]
    for part in pending:  # grows as it is read
        if isinstance(part, Wire) and isinstance(part.depth, Free):
            depths.append(part.depth)
        others += [part.length] if isinstance(part, List) else []
        pending += parts_of(part) if isinstance(part, List | Tensor) else ()
    return [d for d in dict.fromkeys(depths) if not any(d.free & other.free for other in others)]


def _unsolved(number: int, scope: Scope, depths: list[Free]) -> Index:
    variables = [Free(level) for level in range(len(scope.limits))]
    return unsolved(number, [ZERO if each in depths else each for each in variables])


class Recursion:
    """`body` derives what stands under the first index, given the types of `rec`'s name and of all."""

    def __init__(
        self,
        build: Builder,
        expr: core.Recursive,
        scope: Scope,
        stated: Claim,
        body: Callable[[Type, Forall], Step],
    ) -> None:
        self.build, self.expr, self.scope, self.body = build, expr, scope, body
        _, call, _ = stages(scope, stated.type)
        written = stated.whole_call or call[-1].effect
        self.written = None if has_holes(written) else written
        # A claim that is true may be too weak for the induction, so its place is a gap too.
        opened = with_effects(stated.type, {len(call) - 1: HOLE})
        first = shaped(shaped(opened, Bang, "it is lifted").body, Forall, "it takes an index")
        self.open = Forall(expr.abstraction.name, *first.fields[1:])  # as its parameter is named

    def _type(self, found: Type, fill: Callable[[int, _Gap], Index]) -> Forall:
        numbers = count()
        type_ = _filled(
            self.scope, self.scope, self.open, found, lambda gap: fill(next(numbers), gap)
        )
        return shaped(type_, Forall, "it takes an index")

    def _gaps(self, found: Type) -> list[_Gap]:
        gaps: list[_Gap] = []

        def note(_: int, gap: _Gap) -> Index:
            gaps.append(gap)
            return ZERO

        self._type(found, note)
        return gaps

    def _derived(self, bounds: dict[int, Index]) -> tuple[Step, Forall, list[_Gap]]:
        """The body, if its own calls have these bounds; the type with them; and what it needs."""
        own = self._type(self.open, lambda number, _: bounds[number])
        self.build.recursive = Forall(own.name, False, Free(0), *own.fields[3:])
        try:
            body = self.build.computation(self.body(Bang(ZERO, self.build.recursive), self.open))
        except Rejected as error:
            # The shapes fit, so only a cost that the signature leaves out can be in the way.
            if isinstance(error.diagnostic, Mismatch) and self.scope.metric.name != "none":
                raise self._not_inferred() from None
            raise
        under = abstract(body.effect or ZERO, Free(0)), abstract(body.type, Free(0))
        found = Forall(own.name, False, own.limit, ZERO, *under, own.condition)
        if not same_shape(found, own):
            raise self._not_inferred()
        return body, own, self._gaps(found)

    def _recurrences(self) -> tuple[dict[int, Index], dict[int, Index], dict[int, Equation]]:
        """The gaps that are plain to see; and for each other, what it counts from and what it adds.

        What comes before the last stage is mostly plain, and a coercion needs it so. A depth that
        depends on those of the inputs counts from the deepest, so those are no arguments of it.
        """
        gaps = dict(enumerate(self._gaps(self.open)))
        claimed = max(n for n, gap in gaps.items() if gap.role is _Role.COST)
        depths = _input_depths(self.scope, self.open)
        plain = {n: ZERO for n, gap in gaps.items() if gap.role in (_Role.EARLY, _Role.HELD)}
        masks = dict.fromkeys(gaps, 0) | {claimed: self.written.free if self.written else 0}
        for round_ in count(1):
            starts = {
                n: combine(MAX, [d for d in depths if d.free & masks[n]])
                for n in gaps
                if n not in plain
            }
            unknown = {
                n: plus(start, _unsolved(n, gaps[n].scope, depths)) for n, start in starts.items()
            }
            found = [gap.largest for gap in self._derived(plain | unknown)[2]]
            values = {n: simplifier(gaps[n].scope).exact(found[n]) for n in plain}
            more = {n for n in starts for d in depths if d.free & found[n].free & ~masks[n]}
            if values == plain and not more:
                break
            masks |= {n: masks[n] | found[n].free for n in more}
            plain = {
                n: value
                for n, value in values.items()
                if not has_unsolved(value) and (value is plain[n] or round_ < _EARLY_ROUNDS)
            }
        at_zero = dict.fromkeys(depths, ZERO)
        written = {claimed: substitute(self.written, at_zero)} if self.written else {}
        equations = {
            n: Equation(gaps[n].scope, substitute(found[n], at_zero), written.get(n))
            for n in starts
        }
        return plain, starts, equations

    def step(self, prover: Prover | None, claim: Span) -> Step:
        """With no prover, the first guess is taken."""
        bounds, starts, equations = self._recurrences()
        guesser, failing, given_up = Guesser(equations), list(equations), set[int]()
        for left in reversed(range(_MOST_GUESSES)):
            for n in failing:
                guess = guesser.choose(n) if left else None
                if self.written and equations[n].written and guess in (None, equations[n].written):
                    bounds[n] = self.written
                    given_up |= set() if guess else {n}  # the checker will say why it fails
                elif guess:
                    bounds[n] = plus(starts[n], guess)
                else:
                    raise self._not_inferred()
            body, own, gaps = self._derived(bounds)
            open_ = [n for n in equations if n not in given_up and gaps[n].found is not bounds[n]]
            proved = prover.proves([gaps[n].within(bounds[n]) for n in open_]) if prover else []
            if not (failing := [n for n, holds in zip(open_, proved, strict=False) if not holds]):
                stated = instantiate(own.body, Free(0)), instantiate(own.effect, Free(0))
                body = self.build.weakened(
                    body, stated[0], Origin("the bound", claim, is_claim=True), stated[1]
                )
                return self.build(extensions.rec, self.expr.name, body)
        raise self._not_inferred()

    def _not_inferred(self) -> NotInferred:
        metric = self.scope.metric
        message = f"cannot infer a bound on the {metric.name} of the recursive `{self.expr.name}`"
        help = f"write one on its last arrow, as in `-o[{metric.name}: ...]`"
        if metric.is_depth:
            help += f", and on the wires that it returns, as in `Qubit{{{metric.name}: ...}}`"
        return NotInferred(message, self.expr.span, help)
