"""Types:  A, B ::= 1 | w | !A | A (x) B | A -o[I, J] B | List[I] A | Circ[I](T, U)

Extensions: `Nat`, `forall`, a depth on a wire, an effect on a bang, and a position in a list.
"""

from enum import StrEnum

from .errors import require
from .indices import Index
from .nodes import Node


class WireKind(StrEnum):
    QUBIT = "Qubit"
    BIT = "Bit"


class TypeNode(Node):
    """What every form of type is. `Type` lists the forms."""

    parameter = False  # a type P, whose values may be copied and dropped
    bundle = False  # a type T, whose values are arrangements of wires


class Unit(TypeNode):
    parameter = bundle = True


class Nat(TypeNode):
    parameter = True


class Wire(TypeNode):
    kind: WireKind
    depth: Index
    bundle = True

    def __post_init__(self) -> None:
        require(type(self.kind) is WireKind, "a wire is a Qubit or a Bit")


class Bang(TypeNode):
    effect: Index
    body: "Type"
    parameter = True


class Tensor(TypeNode):
    parts: tuple["Type", ...]

    def __post_init__(self) -> None:
        self.parameter = all(part.parameter for part in self.parts)
        self.bundle = all(part.bundle for part in self.parts)


class Arrow(TypeNode):
    domain: "Type"
    codomain: "Type"
    effect: Index
    captured: Index


class List(TypeNode):
    """`List[k<length] element`. The head is at position `length - 1`."""

    length: Index
    element: "Type"
    binds = (1,)

    def __post_init__(self) -> None:
        self.parameter, self.bundle = self.element.parameter, self.element.bundle


class Circ(TypeNode):
    effect: Index
    inputs: "Type"
    outputs: "Type"
    parameter = True

    def __post_init__(self) -> None:
        require(self.inputs.bundle and self.outputs.bundle, "a circuit takes and gives wires only")


class Forall(TypeNode):
    """`forall[effect, captured] name < limit | condition. body`.

    No program writes an `implicit` index: the rules only keep it apart.
    """

    name: str
    implicit: bool
    limit: Index | None
    captured: Index
    effect: Index
    body: "Type"
    condition: Index | None
    binds = (4, 5, 6)

    def __post_init__(self) -> None:
        require(not (self.implicit and self.limit), "an implicit index has no limit")
        require(not (self.implicit and self.condition), "an implicit index has no precondition")
        self.parameter = self.body.parameter


Type = Unit | Nat | Wire | Bang | Tensor | Arrow | List | Circ | Forall

UNIT: Type = Unit()
NAT: Type = Nat()
