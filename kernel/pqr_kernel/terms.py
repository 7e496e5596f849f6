"""Values, terms and circuits.

The kernel builds them and never substitutes in them, so their variables can keep their names.
An index in a term names a variable by its position in the index context of that place.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import dataclass_transform

from .indices import Index, Symbol
from .types import Type


@dataclass_transform(eq_default=False)
class TermNode:
    """A value V or a computation M. `Term` lists the forms, and each is a dataclass."""

    def __init_subclass__(cls) -> None:
        dataclass(cls, eq=False, repr=False)

    def __repr__(self) -> str:  # a term may be too deep to print by recursion
        return f"<{type(self).__name__}>"


class UnitValue(TermNode):
    pass


class Var(TermNode):
    name: str


class Label(TermNode):
    number: int


class Abs(TermNode):
    name: str
    domain: Type
    body: Term


class Lift(TermNode):
    body: Term


class Pair(TermNode):
    parts: tuple[Term, ...]


class Nil(TermNode):
    pass


class Cons(TermNode):
    head: Term
    tail: Term


class Fold(TermNode):
    """Binds the next index variable in `step`."""

    step: Term
    initial: Term


@dataclass(frozen=True)
class Operation:
    """`gate(inputs) -> outputs`, on bundles. `size` is the length of its list, if it takes one."""

    gate: str
    inputs: Term
    outputs: Term
    size: int = 0
    kept: Type | None = None  # the wires of a gate that is declared, or is under `when`


class Boxed(TermNode):
    """The circuit `id; operations...` between two bundles."""

    inputs: Term
    operations: tuple[Operation, ...]
    outputs: Term


class App(TermNode):
    function: Term
    argument: Term


class Dest(TermNode):
    names: tuple[str, ...]
    value: Term
    body: Term


class Force(TermNode):
    value: Term


class Box(TermNode):
    inputs: Type
    value: Term


class Apply(TermNode):
    circuit: Term
    wires: Term


class Return(TermNode):
    value: Term


class Let(TermNode):
    name: str
    bound: Term
    body: Term


# Extensions.


class IndexAbs(TermNode):
    """Binds the next index variable in `body`."""

    body: Term


class IndexApp(TermNode):
    value: Term
    index: Index


class Uncons(TermNode):
    names: tuple[str, ...]  # the tail, then the head
    value: Term
    body: Term


class Drop(TermNode):
    value: Term
    body: Term


class Assume(TermNode):
    value: Term
    type: Type
    place: str


class Gate(TermNode):
    name: str
    size: Index
    angle: tuple[Term, ...]


class Declared(TermNode):
    name: str
    wires: Type


class When(TermNode):
    gate: Term


class Inverse(TermNode):
    circuit: Term


class Number(TermNode):
    index: Index


class Arithmetic(TermNode):
    symbol: Symbol
    left: Term
    right: Term


class Units(TermNode):
    length: Index


class Branch(TermNode):
    """`if`, on an index or on a Nat. It takes `then` unless that is 0."""

    condition: Index | Term
    then: Term
    otherwise: Term


class Rec(TermNode):
    """Lifted, and binds the next index variable in `body`, where it is itself `name`."""

    name: str
    body: Term


class Split(TermNode):
    position: Index
    value: Term


class Append(TermNode):
    first: Term
    second: Term


class Definition(TermNode):
    """The closed value of an earlier theorem."""

    name: str
    value: Term


Value = (
    UnitValue | Var | Label | Abs | Lift | Pair | Nil | Cons | Fold | Boxed | IndexAbs | Assume
    | Gate | Declared | When | Inverse | Number | Arithmetic | Units | Rec | Split | Append | Definition
)  # fmt: skip
Computation = App | Dest | Force | Box | Apply | Return | Let | IndexApp | Uncons | Drop | Branch
Term = Value | Computation
