"""The surface syntax: a program as it is written.

Nodes are named tuples, which are quick to define and to build. Compare them with `is`.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import NamedTuple, assert_never

from pqr_kernel import types
from pqr_kernel.indices import Aggregate, Operator, Symbol
from pqr_kernel.metrics import Metric

from .diagnostics import Diagnostic
from .source import Span


class Name(NamedTuple):
    """A variable, in an index, a pattern or an expression."""

    text: str
    span: Span

    @property
    def is_written(self) -> bool:
        """False of the names that stand for `_`, and for the inner parts of a pattern."""
        return not self.text.startswith("$")

    @property
    def subject(self) -> str:
        return f"`{self.text}`" if self.is_written else "what `_` stands for"


class Literal(NamedTuple):
    value: int
    span: Span


class IndexOp(NamedTuple):
    """A condition is an index, as in the kernel: `and` is `min`, `or` is `max`, `not C` is `1 - C`."""

    symbol: Symbol
    left: Index
    right: Index
    span: Span


class IndexRange(NamedTuple):
    symbol: Aggregate
    name: str
    limit: Index
    body: Index
    span: Span


class IndexIf(NamedTuple):
    condition: Index
    then: Index
    otherwise: Index
    span: Span


Index = Name | Literal | IndexOp | IndexRange | IndexIf


def names_in(index: Index, deciding: bool = False, bound: Collection[str] = ()) -> Iterator[Name]:
    """Those that no range within it binds. With `deciding`, only those in the condition of an `if`."""
    match index:
        case Name():
            yield from [] if deciding or index.text in bound else [index]
        case Literal():
            pass
        case IndexOp(_, left, right):
            yield from (*names_in(left, deciding, bound), *names_in(right, deciding, bound))
        case IndexRange(_, name, limit, body):
            yield from (
                *names_in(limit, deciding, bound),
                *names_in(body, deciding, {*bound, name}),
            )
        case IndexIf(condition, then, otherwise):
            yield from names_in(condition, False, bound)
            yield from (*names_in(then, deciding, bound), *names_in(otherwise, deciding, bound))
        case _:
            assert_never(index)


class Bounds(NamedTuple):
    """`[I, J]`, `{I}` or `[metric: I, ...]`. A bare one is under the key ""."""

    by_metric: dict[str, Index]
    captured: Index | None
    of_a_wire: bool
    span: Span
    metrics: dict[str, Metric]  # what each key stood for, where it was written


class PlainType(NamedTuple):
    type: types.Type  # () or Nat
    span: Span


class WireType(NamedTuple):
    kind: types.WireKind
    bounds: Bounds | None
    span: Span


class TypeVariable(NamedTuple):
    name: str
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
    condition: Index | None
    body: Type
    span: Span


Stage = BangType | ArrowType | CircType | ForallType
Data = PlainType | WireType | TypeVariable | TupleType | ListType
Type = Data | Stage


def stages_of(type_: Type) -> tuple[list[Stage], Data]:
    """The parts of a call, and its result."""
    stages = []
    while isinstance(type_, Stage):
        stages.append(type_)
        type_ = type_.body
    return stages, type_


class TuplePattern(NamedTuple):
    parts: list[Pattern]
    span: Span


class ConsPattern(NamedTuple):
    parts: list[Pattern]  # the tail, then the head
    span: Span


Pattern = Name | TuplePattern | ConsPattern


class Tuple(NamedTuple):
    parts: list[Expr]  # none, for ()
    span: Span


class Cells(NamedTuple):
    """`tail : heads[0] : heads[1] ...`, where no tail is `[]`."""

    tail: Expr | None
    heads: list[Expr]
    span: Span


class Force(NamedTuple):
    span: Span


class At(NamedTuple):
    given: Index
    span: Span


class Argument(NamedTuple):
    value: Expr
    span: Span
    circuit: Span | None = None  # that of the circuit, in apply(circuit, value)


Use = Force | At | Argument


class Call(NamedTuple):
    """`force f @n x` is `f`, used in three ways in a row."""

    head: Expr
    uses: list[Use]
    span: Span


class Lambda(NamedTuple):
    pattern: Pattern
    domain: Type | None
    body: Expr
    span: Span


class Forall(NamedTuple):
    name: str
    limit: Index | None
    condition: Index | None
    body: Expr
    span: Span


class Lift(NamedTuple):
    body: Expr
    span: Span


class Box(NamedTuple):
    function: Expr
    span: Span


class Inverse(NamedTuple):
    circuit: Expr
    span: Span


class When(NamedTuple):
    gate: Expr
    span: Span


class Fold(NamedTuple):
    step: Expr
    initial: Expr
    elements: Expr
    span: Span


class Binding(NamedTuple):
    pattern: Pattern
    value: Expr


class IndexBinding(NamedTuple):
    """`let @name = given`"""

    name: Name
    given: Index


class Statement(NamedTuple):
    """`value;`"""

    value: Expr


Entry = Binding | IndexBinding | Statement


class Block(NamedTuple):
    """A row of `let`s and statements."""

    bindings: list[Entry]
    body: Expr
    span: Span


class If(NamedTuple):
    condition: Index  # whose names may be those of Nats
    then: Expr
    otherwise: Expr
    span: Span
    has_braces: bool = False


class For(NamedTuple):
    name: Name
    limit: Index
    body: Expr
    span: Span


def has_braces(expr: Expr) -> bool:
    return isinstance(expr, For) or isinstance(expr, If) and expr.has_braces


class Selector(NamedTuple):
    """`[start]`, or `[start..end]`."""

    start: Index
    end: Index | None


class Lent(NamedTuple):
    """`&qs[i]`"""

    root: Name
    selectors: list[Selector]
    span: Span


class Split(NamedTuple):
    position: Index
    value: Expr
    span: Span


class Append(NamedTuple):
    first: Expr
    second: Expr
    span: Span


class Ascription(NamedTuple):
    value: Expr
    type: Type
    assumed: bool
    span: Span


class Arithmetic(NamedTuple):
    symbol: Operator
    left: Expr
    right: Expr
    span: Span


class Primitive(NamedTuple):
    """`#name(numbers){indices}`, which only the prelude may write."""

    name: str
    numbers: list[Expr]
    indices: list[Index]
    span: Span


class Declared(NamedTuple):
    """The primitive of a declared gate. No text spells it."""

    name: str
    wires: Type
    depth: Index
    span: Span


Expr = (
    Name | Literal | Tuple | Cells | Call | Lambda | Forall | Lift | Box | Fold | Block
    | If | For | Lent | Split | Append | Ascription | Arithmetic | Inverse | When
    | Primitive | Declared
)  # fmt: skip


def call(head: Expr, uses: list[Use], span: Span) -> Call:
    """`(f x) y` is `f x y`: one call, whose later arguments can determine its earlier indices."""
    if isinstance(head, Call):
        return Call(head.head, head.uses + uses, span)
    return Call(head, uses, span)


def result_of(expr: Expr) -> Expr:
    while isinstance(expr, Block):
        expr = expr.body
    return expr


class Import(NamedTuple):
    module: str
    span: Span


class Signature(NamedTuple):
    name: Name
    type: Type
    bounds: list[Bounds]  # all that it has
    is_recursive: bool
    type_variables: list[str]


class Equation(NamedTuple):
    name: Name
    parameters: list[Pattern]
    body: Expr
    bounds: list[Bounds]


class MetricDeclaration(NamedTuple):
    name: Name
    weights: dict[str, int]


class GateDeclaration(NamedTuple):
    name: Name
    type: Type


class Unparsed(NamedTuple):
    name: str | None
    is_signature: bool
    error: Diagnostic
    span: Span


Declaration = Import | Signature | Equation | MetricDeclaration | GateDeclaration | Unparsed
