"""One type for two: those of the branches of an `if`, or of the elements on each side of `++`."""

from collections.abc import Callable
from enum import Enum

from pqr_kernel.indices import ZERO, Index
from pqr_kernel.types import Arrow, Bang, Circ, Forall, List, Tensor, Type, Wire

from .shapes import Unknown


class Side(Enum):
    """How an index of a supertype must stand to the one that it replaces."""

    AT_LEAST = 1
    EXACTLY = 0
    AT_MOST = -1

    def __neg__(self) -> "Side":
        return Side(-self.value)


Choose = Callable[[Index, Index, Side], Index]


def joined(a: Type, b: Type, choose: Choose, side: Side = Side.AT_LEAST) -> Type:
    """`choose` gives an index for each two that differ. Where the forms differ, it has the first's."""

    def part(x: Type, y: Type, side: Side = side) -> Type:
        return joined(x, y, choose, side)

    def index(x: Index, y: Index, side: Side = side) -> Index:
        return x if x is y else choose(x, y, side)

    match a, b:
        case Unknown(), _:
            return b
        case _ if a is b:
            return a
        case Wire(), Wire():
            return Wire(a.kind, index(a.depth, b.depth))
        case Tensor(), Tensor() if len(a.parts) == len(b.parts):
            return Tensor(tuple(map(part, a.parts, b.parts)))
        case List(), List():
            filled = [each.element for each in (a, b) if each.length is not ZERO]
            element = filled[0] if len(filled) == 1 else part(a.element, b.element)
            return List(index(a.length, b.length, Side.EXACTLY), element)
        case Bang(), Bang():
            return Bang(index(a.effect, b.effect), part(a.body, b.body))
        case Circ(), Circ():
            wires = part(a.inputs, b.inputs, -side), part(a.outputs, b.outputs)
            return Circ(index(a.effect, b.effect), *wires)
        case Arrow(), Arrow():
            costs = index(a.effect, b.effect), index(a.captured, b.captured, Side.EXACTLY)
            return Arrow(part(a.domain, b.domain, -side), part(a.codomain, b.codomain), *costs)
        case Forall(), Forall():
            costs = index(a.captured, b.captured, Side.EXACTLY), index(a.effect, b.effect)
            body, condition = part(a.body, b.body), a.condition or b.condition
            return Forall(a.name, a.implicit, a.limit or b.limit, *costs, body, condition)
    return a
