"""The syntax tree. Desugaring keeps these classes; it flattens patterns and resolves names.

Nodes are named tuples, which are quick to define and to build. Compare them with `is`.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from .diagnostics import Diagnostic
from .source import Span


class Name(NamedTuple):
    """A variable, in an index, a pattern or an expression."""

    text: str
    span: Span


class Literal(NamedTuple):
    value: int
    span: Span


class IndexOp(NamedTuple):
    symbol: str
    left: Index
    right: Index
    span: Span


class IndexRange(NamedTuple):
    symbol: str
    name: str
    limit: Index
    body: Index
    span: Span


Index = Name | Literal | IndexOp | IndexRange


class Bounds(NamedTuple):
    """`[I, J]`, `{I}` or `[metric: I, ...]`. A bare one is under the key ""."""

    by_metric: dict[str, Index]
    captured: Index | None
    span: Span


class BaseType(NamedTuple):
    name: str  # (), Nat, Qubit or Bit
    bounds: Bounds | None
    span: Span


class TupleType(NamedTuple):
    parts: list[Type]
    span: Span


class ListType(NamedTuple):
    name: str
    length: Index
    element: Type
    span: Span


class BangType(NamedTuple):
    bounds: Bounds | None
    body: Type
    span: Span


class ArrowType(NamedTuple):
    bounds: Bounds | None
    domain: Type
    body: Type
    span: Span


class CircType(NamedTuple):
    bounds: Bounds | None
    domain: Type
    body: Type
    span: Span


class ForallType(NamedTuple):
    bounds: Bounds | None
    name: str
    limit: Index | None
    body: Type
    span: Span


Type = BaseType | TupleType | ListType | BangType | ArrowType | CircType | ForallType


class TuplePattern(NamedTuple):
    parts: list[Pattern]
    span: Span


class ConsPattern(NamedTuple):
    parts: list[Pattern]  # the tail, then the head
    span: Span


Pattern = Name | TuplePattern | ConsPattern


class Global(NamedTuple):
    definition: Definition
    span: Span


class Tuple(NamedTuple):
    parts: list[Expr]  # none, for ()
    span: Span


class Nil(NamedTuple):
    span: Span


class Cons(NamedTuple):
    tail: Expr
    heads: list[Expr]
    span: Span


class Force(NamedTuple):
    span: Span


class At(NamedTuple):
    given: Index
    span: Span


class Argument(NamedTuple):
    value: Expr
    to_circuit: bool  # as in apply(circuit, value)
    span: Span


Use = Force | At | Argument


class Call(NamedTuple):
    """`force f @n x` is `f`, used in three ways in a row."""

    head: Expr
    uses: list[Use]
    span: Span


class Lambda(NamedTuple):
    pattern: Pattern
    domain: Type | None  # a definition's parameter has its type from the signature
    body: Expr
    span: Span


class Forall(NamedTuple):
    name: str
    limit: Index | None
    from_signature: bool
    body: Expr
    span: Span


class Lift(NamedTuple):
    body: Expr
    span: Span


class Box(NamedTuple):
    function: Expr
    span: Span


class Fold(NamedTuple):
    step: Expr
    initial: Expr
    elements: Expr
    span: Span


class Binding(NamedTuple):
    pattern: Pattern
    value: Expr


class Block(NamedTuple):
    """A row of `let`s."""

    bindings: list[Binding]
    body: Expr
    span: Span


class Ascription(NamedTuple):
    value: Expr
    type: Type
    assumed: bool
    span: Span


class Result(NamedTuple):
    """What follows the parameters of a definition that has a signature."""

    value: Expr
    span: Span


class Arithmetic(NamedTuple):
    symbol: str
    left: Expr
    right: Expr
    span: Span


class Primitive(NamedTuple):
    """`#name(numbers){indices}`, which only the prelude may write."""

    name: str
    numbers: list[Expr]
    indices: list[Index]
    span: Span


Expr = (
    Name | Literal | Global | Tuple | Nil | Cons | Call | Lambda | Forall | Lift | Box | Fold
    | Block | Ascription | Result | Arithmetic | Primitive
)  # fmt: skip


class Import(NamedTuple):
    module: str
    span: Span


class Signature(NamedTuple):
    name: Name
    type: Type
    bounds: list[tuple[bool, Bounds]]  # all that it has, each with whether it is a wire's depth


class Equation(NamedTuple):
    name: Name
    parameters: list[Pattern]
    body: Expr
    bounds: list[tuple[bool, Bounds]]


class Unparsed(NamedTuple):
    name: str | None
    is_signature: bool
    error: Diagnostic
    span: Span


Declaration = Import | Signature | Equation | Unparsed


@dataclass(eq=False, repr=False)
class Definition:
    name: str
    module: str  # "" for the file being checked
    key: str  # the name of its theorems, which no other definition has
    span: Span
    signature: Type | None = None
    body: Expr | None = None  # lifted; None where there is an error
    error: Diagnostic | None = None
    bounds: list[tuple[bool, Bounds]] = field(default_factory=list)
    uses: dict[Definition, None] = field(default_factory=dict)
