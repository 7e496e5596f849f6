"""Values, terms and circuits.

The kernel builds them and never substitutes in them, so their variables can keep their names.
An index in a term names a variable by its position in the index context of that place.
"""

from dataclasses import dataclass

from .nodes import Index
from .types import Type


class Term:
    """A value V or a computation M."""

    def __repr__(self) -> str:  # a term may be too deep to print by recursion
        return f"<{type(self).__name__}>"


@dataclass(eq=False, repr=False)
class UnitValue(Term):
    pass


@dataclass(eq=False, repr=False)
class Var(Term):
    name: str


@dataclass(eq=False, repr=False)
class Label(Term):
    number: int


@dataclass(eq=False, repr=False)
class Abs(Term):
    name: str
    domain: Type
    body: Term


@dataclass(eq=False, repr=False)
class Lift(Term):
    body: Term


@dataclass(eq=False, repr=False)
class Pair(Term):
    parts: tuple[Term, ...]


@dataclass(eq=False, repr=False)
class Nil(Term):
    pass


@dataclass(eq=False, repr=False)
class Cons(Term):
    head: Term
    tail: Term


@dataclass(eq=False, repr=False)
class Fold(Term):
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
class Boxed(Term):
    """The circuit `id; operations...` between two bundles."""

    inputs: Term
    operations: tuple[Operation, ...]
    outputs: Term


@dataclass(eq=False, repr=False)
class App(Term):
    function: Term
    argument: Term


@dataclass(eq=False, repr=False)
class Dest(Term):
    names: tuple[str, ...]
    value: Term
    body: Term


@dataclass(eq=False, repr=False)
class Force(Term):
    value: Term


@dataclass(eq=False, repr=False)
class Box(Term):
    inputs: Type
    value: Term


@dataclass(eq=False, repr=False)
class Apply(Term):
    circuit: Term
    wires: Term


@dataclass(eq=False, repr=False)
class Return(Term):
    value: Term


@dataclass(eq=False, repr=False)
class Let(Term):
    name: str
    bound: Term
    body: Term


# Extensions.


@dataclass(eq=False, repr=False)
class IndexAbs(Term):
    """Binds the next index variable in `body`."""

    body: Term


@dataclass(eq=False, repr=False)
class IndexApp(Term):
    value: Term
    index: Index


@dataclass(eq=False, repr=False)
class Uncons(Term):
    names: tuple[str, ...]  # the tail, then the head
    value: Term
    body: Term


@dataclass(eq=False, repr=False)
class Drop(Term):
    value: Term
    body: Term


@dataclass(eq=False, repr=False)
class Assume(Term):
    value: Term
    type: Type
    place: str


@dataclass(eq=False, repr=False)
class Gate(Term):
    name: str
    size: Index
    angle: tuple[Term, ...]


@dataclass(eq=False, repr=False)
class Number(Term):
    index: Index


@dataclass(eq=False, repr=False)
class Arithmetic(Term):
    symbol: str
    left: Term
    right: Term


@dataclass(eq=False, repr=False)
class Units(Term):
    length: Index


@dataclass(eq=False, repr=False)
class Definition(Term):
    """The closed value of an earlier theorem."""

    name: str
    value: Term
