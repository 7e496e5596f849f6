"""Values, terms and circuits.

The kernel builds them and never substitutes in them, so their variables can keep their names.
An index in a term names a variable by its position in the index context of that place.
"""

from __future__ import annotations

from dataclasses import dataclass

from .indices import Index, Symbol
from .types import Type


class TermNode:
    """A value V or a computation M. `Term` lists the forms."""

    def __repr__(self) -> str:  # a term may be too deep to print by recursion
        return f"<{type(self).__name__}>"


@dataclass(eq=False, repr=False)
class UnitValue(TermNode):
    pass


@dataclass(eq=False, repr=False)
class Var(TermNode):
    name: str


@dataclass(eq=False, repr=False)
class Label(TermNode):
    number: int


@dataclass(eq=False, repr=False)
class Abs(TermNode):
    name: str
    domain: Type
    body: Term


@dataclass(eq=False, repr=False)
class Lift(TermNode):
    body: Term


@dataclass(eq=False, repr=False)
class Pair(TermNode):
    parts: tuple[Term, ...]


@dataclass(eq=False, repr=False)
class Nil(TermNode):
    pass


@dataclass(eq=False, repr=False)
class Cons(TermNode):
    head: Term
    tail: Term


@dataclass(eq=False, repr=False)
class Fold(TermNode):
    """Binds the next index variable in `step`."""

    step: Term
    initial: Term


@dataclass(frozen=True)
class Operation:
    """`gate(inputs) -> outputs`, on bundles. `size` is the number of controls of an MCNot."""

    gate: str
    inputs: Term
    outputs: Term
    size: int = 0


@dataclass(eq=False, repr=False)
class Boxed(TermNode):
    """The circuit `id; operations...` between two bundles."""

    inputs: Term
    operations: tuple[Operation, ...]
    outputs: Term


@dataclass(eq=False, repr=False)
class App(TermNode):
    function: Term
    argument: Term


@dataclass(eq=False, repr=False)
class Dest(TermNode):
    names: tuple[str, ...]
    value: Term
    body: Term


@dataclass(eq=False, repr=False)
class Force(TermNode):
    value: Term


@dataclass(eq=False, repr=False)
class Box(TermNode):
    inputs: Type
    value: Term


@dataclass(eq=False, repr=False)
class Apply(TermNode):
    circuit: Term
    wires: Term


@dataclass(eq=False, repr=False)
class Return(TermNode):
    value: Term


@dataclass(eq=False, repr=False)
class Let(TermNode):
    name: str
    bound: Term
    body: Term


# Extensions.


@dataclass(eq=False, repr=False)
class IndexAbs(TermNode):
    """Binds the next index variable in `body`."""

    body: Term


@dataclass(eq=False, repr=False)
class IndexApp(TermNode):
    value: Term
    index: Index


@dataclass(eq=False, repr=False)
class Uncons(TermNode):
    names: tuple[str, ...]  # the tail, then the head
    value: Term
    body: Term


@dataclass(eq=False, repr=False)
class Drop(TermNode):
    value: Term
    body: Term


@dataclass(eq=False, repr=False)
class Assume(TermNode):
    value: Term
    type: Type
    place: str


@dataclass(eq=False, repr=False)
class Gate(TermNode):
    name: str
    size: Index
    angle: tuple[Term, ...]


@dataclass(eq=False, repr=False)
class Number(TermNode):
    index: Index


@dataclass(eq=False, repr=False)
class Arithmetic(TermNode):
    symbol: Symbol
    left: Term
    right: Term


@dataclass(eq=False, repr=False)
class Units(TermNode):
    length: Index


@dataclass(eq=False, repr=False)
class Branch(TermNode):
    """`if`, on an index or on a Nat. It takes `then` unless that is 0."""

    condition: Index | Term
    then: Term
    otherwise: Term


@dataclass(eq=False, repr=False)
class Rec(TermNode):
    """Lifted, and binds the next index variable in `body`, where it is itself `name`."""

    name: str
    body: Term


@dataclass(eq=False, repr=False)
class Split(TermNode):
    position: Index
    value: Term


@dataclass(eq=False, repr=False)
class Append(TermNode):
    first: Term
    second: Term


@dataclass(eq=False, repr=False)
class Definition(TermNode):
    """The closed value of an earlier theorem."""

    name: str
    value: Term


Value = (
    UnitValue | Var | Label | Abs | Lift | Pair | Nil | Cons | Fold | Boxed
    | IndexAbs | Assume | Gate | Number | Arithmetic | Units | Rec | Split | Append | Definition
)  # fmt: skip
Computation = App | Dest | Force | Box | Apply | Return | Let | IndexApp | Uncons | Drop | Branch
Term = Value | Computation
