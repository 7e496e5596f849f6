"""The steps that cut places out of their lists and join them again, as `language/loans.py` lays down."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from pqr_kernel import extensions, rules
from pqr_kernel.extensions import shifted
from pqr_kernel.facts import below
from pqr_kernel.indices import ONE, Free, Index, conditional, minus, plus
from pqr_kernel.nodes import abstract, instantiate
from pqr_kernel.scopes import Scope
from pqr_kernel.steps import Step, shaped
from pqr_kernel.types import List, Tensor, Type

from ..language.core import Cut
from ..language.lengths import collected
from ..language.places import end_of
from .builder import Builder, Origin
from .wires import at_place


class _Pieces(NamedTuple):
    whole: List
    closed: List  # without the part


def pieces_of(scope: Scope, roots: dict[str, Type], cuts: Sequence[Cut]) -> list[_Pieces]:
    """The types that each cut meets, as they are plainest to write."""
    types, found, k = dict(roots), [], Free(len(scope.limits))
    for cut in cuts:
        whole, (start, end) = shaped(types[cut.source], List, "a list is cut"), cut.selector
        size = ONE if end is None else collected(minus(end, start))
        closed = List(start, whole.element)
        if cut.closes:
            element = instantiate(whole.element, conditional(below(k, start), k, plus(k, size)))
            closed = List(collected(minus(whole.length, size)), abstract(element, k))
        types[cut.part], types[cut.front] = at_place(scope, whole, [cut.selector]), closed
        found.append(_Pieces(whole, closed))
    return found


class Cutter:
    """It gathers bindings from first to last, and `around` puts them around what follows."""

    def __init__(
        self, build: Builder, scope: Scope, types: dict[str, Type], origin: Origin
    ) -> None:
        self.build, self.scope, self.types, self.origin = build, scope, dict(types), origin
        self._bindings: list[Callable[[Step], Step]] = []

    def around(self, body: Step) -> Step:
        for binding in reversed(self._bindings):
            body = self.build.because(self.origin, binding(self.build.computation(body)))
        return body

    def variable(self, name: str, wanted: Type | None = None) -> Step:
        step = self.build(rules.var, self.scope, name, self.types[name])
        return self.build.weakened(step, wanted or step.type, self.origin)

    def let(self, names: tuple[str, ...], value: Step) -> None:
        build = self.build

        def taken_apart(body: Step) -> Step:
            return build.on_values([value], lambda whole: build(rules.dest, names, whole, body))

        if len(names) == 1:
            self.types[names[0]] = value.type
            self._bindings.append(lambda body: build.let(names[0], value, body, self.origin.span))
        else:
            parts = shaped(value.type, Tensor, "a tuple is taken apart").parts
            self.types |= dict(zip(names, parts, strict=True))
            self._bindings.append(taken_apart)

    def _split(self, names: tuple[str, str], position: Index, source: str) -> None:
        step = self.build(extensions.split, position, self.variable(source))
        self.let(names, self.build.because(self.origin, step))

    def _list(self, name: str, element: Type) -> Step:
        return self.variable(
            name, List(shaped(self.types[name], List, "it is a list").length, element)
        )

    def _appended(self, first: Step, name: str) -> Step:
        start = shaped(first.type, List, "lists are joined")
        second = self._list(name, shifted(self.scope, start.element, start.length))
        return self.build(extensions.append, first, second)

    def take(self, cut: Cut, pieces: _Pieces) -> None:
        self._split((cut.front, cut.back), end_of(cut.selector), cut.source)
        if cut.selector.end is None:
            front = self.variable(cut.front)
            self._bindings.append(
                partial(self.build, extensions.uncons, (cut.front, cut.part), front)
            )
            list_ = shaped(front.type, List, "a list is taken apart")
            last = minus(list_.length, ONE)
            self.types[cut.front] = List(last, list_.element)
            self.types[cut.part] = instantiate(list_.element, last)
        else:
            self._split((cut.front, cut.part), cut.selector.start, cut.front)
        if cut.closes:
            joined = self._appended(self._list(cut.front, pieces.closed.element), cut.back)
            self.let((cut.front,), self.build.weakened(joined, pieces.closed, self.origin))

    def put(self, cut: Cut, pieces: _Pieces) -> None:
        if cut.closes:
            self._split((cut.front, cut.back), cut.selector.start, cut.front)
        front = self._list(cut.front, pieces.whole.element)
        if cut.selector.end is None:
            list_ = shaped(front.type, List, "a tail is a list")
            head = self.variable(cut.part, instantiate(list_.element, list_.length))
            front = self.build(rules.cons, head, front)
        else:
            front = self._appended(front, cut.part)
        whole = self.build.weakened(self._appended(front, cut.back), pieces.whole, self.origin)
        self.let((cut.source,), whole)
