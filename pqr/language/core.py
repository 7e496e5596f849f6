"""The core program: the one meaning of a source, which no metric, solver or certificate has a say in.

Every `force`, `lift` and index argument is explicit, and each node has its shape and its span. An
index names a variable by its position among the `forall`s and folds around it.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from pqr_kernel.indices import Index, Symbol
from pqr_kernel.scopes import Goal
from pqr_kernel.types import Type

from . import surface
from .diagnostics import Diagnostic
from .kinds import Flow
from .shapes import ERROR
from .source import Span


class Annotation(NamedTuple):
    """A type as it was written, bounds and all, with what each name of an index stands for."""

    type: surface.Type
    names: Mapping[str, Index]


@dataclass
class Force:
    span: Span


@dataclass
class At:
    """An index argument. None is a ghost that is left out, which each derivation may choose."""

    span: Span
    index: Index | None


class Coercion(NamedTuple):
    """A function or circuit, put under the bangs and `forall`s that `shape` starts with.

    `uses` take it to its first argument. Unless it is `needed`, that changes nothing.
    """

    shape: Type
    uses: list[Force | At]
    needed: bool


class Fitted(NamedTuple):
    """An expression where a known shape is wanted."""

    value: Expr
    coercion: Coercion | None


@dataclass
class Argument:
    span: Span
    fitted: Fitted
    to_circuit: bool


Use = Force | At | Argument


@dataclass(eq=False, repr=False)
class Typed:
    span: Span
    shape: Type


@dataclass(eq=False, repr=False)
class Variable(Typed):
    name: str


@dataclass(eq=False, repr=False)
class Reference(Typed):
    definition: Definition


@dataclass(eq=False, repr=False)
class Instance(Typed):
    """A use of a definition that has type variables. It `means` the one for these types."""

    means: Expr


@dataclass(eq=False, repr=False)
class Tuple(Typed):
    parts: list[Expr]  # none, for ()


class Handed(Tuple):
    """The value of an expression, and then each outer variable that it has lent."""


@dataclass(eq=False, repr=False)
class Cells(Typed):
    """`tail : heads[0] : heads[1] ...`, where no tail is `[]`."""

    tail: Expr | None
    heads: list[Expr]


@dataclass(eq=False, repr=False)
class Call(Typed):
    head: Expr
    uses: list[Use]


@dataclass(eq=False, repr=False)
class Lambda(Typed):
    parameter: surface.Name
    domain: Annotation | None  # a definition's parameter has its type from the signature
    body: Expr


@dataclass(eq=False, repr=False)
class Forall(Typed):
    name: str
    limit: Index | None
    condition: Index | None
    body: Expr


@dataclass(eq=False, repr=False)
class Recursive(Typed):
    """The abstraction, lifted. Within it, `name` is itself at smaller indices."""

    name: str
    abstraction: Forall


@dataclass(eq=False, repr=False)
class If(Typed):
    condition: Index | Expr  # on indices, or a Nat
    then: Expr
    otherwise: Expr


@dataclass(eq=False, repr=False)
class Split(Typed):
    position: Index
    value: Expr


@dataclass(eq=False, repr=False)
class Append(Typed):
    first: Expr
    second: Expr


@dataclass(eq=False, repr=False)
class Lift(Typed):
    body: Expr


@dataclass(eq=False, repr=False)
class Box(Typed):
    function: Expr
    uses: list[Force | At]  # which take the lifted function to its argument


@dataclass(eq=False, repr=False)
class Fold(Typed):
    step: Expr
    name: str  # of the fold's index, which `uses` are under
    uses: list[Force | At]
    initial: Expr
    elements: Expr


class Pattern(Enum):
    WHOLE = auto()
    TUPLE = auto()
    CONS = auto()  # the tail, then the head


class Binding(NamedTuple):
    pattern: Pattern
    names: list[surface.Name]
    value: Expr
    span: Span
    keeps_a_loan: bool = False  # it only names a lent variable anew, before another hides it


@dataclass(eq=False, repr=False)
class Block(Typed):
    bindings: list[Binding]
    body: Expr


@dataclass(eq=False, repr=False)
class Ascription(Typed):
    fitted: Fitted
    annotation: Annotation
    assumed: bool
    of_a_place: bool = False  # its depths count from that of the definition's inputs


@dataclass(eq=False, repr=False)
class Result(Typed):
    """What follows the parameters of a definition, with what is left of its signature."""

    fitted: Fitted
    written: surface.Type


@dataclass(eq=False, repr=False)
class Arithmetic(Typed):
    symbol: Symbol
    left: Expr
    right: Expr


@dataclass(eq=False, repr=False)
class Number(Typed):
    index: Index


@dataclass(eq=False, repr=False)
class Units(Typed):
    length: Index


@dataclass(eq=False, repr=False)
class Gate(Typed):
    name: str
    size: Index
    depths: tuple[Index, ...]
    angle: list[Expr]


@dataclass(eq=False, repr=False)
class Declared(Typed):
    name: str
    wires: Type
    depth: Index


@dataclass(eq=False, repr=False)
class When(Typed):
    gate: Expr
    depth: Index


@dataclass(eq=False, repr=False)
class Inverse(Typed):
    circuit: Expr


class Selector(NamedTuple):
    """The element of a list at `start`, or the slice from there that ends before `end`."""

    start: Index
    end: Index | None


@dataclass(eq=False, repr=False)
class Lent(Variable):
    """`&root[...]`. While it is lent it has a name of its own, unless it is all of `root`."""

    root: str
    selectors: tuple[Selector, ...]


@dataclass(eq=False, repr=False)
class Restored(Typed):
    """What a call hands back, which must have the lengths of what it was lent."""

    value: Expr


class Cut(NamedTuple):
    """`part` is taken out of the list `source`, which leaves `front` and `back`.

    The next cut in that list is made in `front`. With `closes`, that has `back` joined to it first.
    """

    source: str
    selector: Selector
    front: str
    part: str
    back: str
    closes: bool


class Fork(NamedTuple):
    """Other cuts are needed where two places lie in the same row."""

    condition: Index
    then: Plan
    otherwise: Plan


Plan = list[Cut] | Fork


@dataclass(eq=False, repr=False)
class Lend(Typed):
    """Take the `places` out of their `roots`, run the `calls` on them, and put them back.

    `calls` hands back the places, and the whole hands back the roots. It `means` its `plan`.
    """

    places: list[Lent]
    roots: list[Variable]
    calls: Expr
    requirements: list[Requirement]  # the places exist, and those of one call do not overlap
    plan: Plan
    means: Expr


@dataclass(eq=False, repr=False)
class Loop(Typed):
    """`fold(step, initial, range @limit)`. Both hand on the variables that the loop lends."""

    name: str
    limit: Index
    initial: Expr
    step: Lambda


Expr = (
    Variable | Reference | Instance | Tuple | Cells | Call | Lambda | Forall | Lift | Box | Fold
    | Block | Recursive | If | Split | Append | Ascription | Result | Arithmetic | Number | Units
    | Gate | Declared | When | Inverse | Restored | Lend | Loop
)  # fmt: skip


def result_of(expr: Expr) -> Expr:
    while isinstance(expr, Block):
        expr = expr.body
    return expr


class Requirement(NamedTuple):
    """What the shapes need of lengths and limits. Each derivation proves it again."""

    goal: Goal
    subject: str
    span: Span
    is_certain: bool  # False where a shape is a guess, as of a list whose elements differ
    problem: str = ""  # what is wrong with the subject, if it is about a place


@dataclass(eq=False, repr=False)
class Generic:
    """What it takes to make a definition again, for other values of its type variables."""

    variables: list[str]
    opaque: Definition  # elaborated with the variables as they are
    equation: surface.Equation | None
    visible: Mapping[str, Definition]
    instances: dict[Type, Definition] = field(default_factory=dict)  # by the tuple of the types


@dataclass(eq=False, repr=False)
class Definition:
    """With `errors`, its body is only the checker's best guess, or None."""

    name: str
    module: str  # "" for the file being checked
    key: str  # the name of its theorems, which no other definition has
    span: Span
    signature: surface.Type | None = None
    is_recursive: bool = False
    body: Expr | None = None  # lifted
    shape: Type = ERROR
    flows: list[Flow] = field(default_factory=list)  # between the kinds that each use solves
    errors: list[Diagnostic] = field(default_factory=list)
    requirements: list[Requirement] = field(default_factory=list)
    bounds: list[surface.Bounds] = field(default_factory=list)
    ascribed: list[surface.Type] = field(default_factory=list)
    variables: set[str] = field(default_factory=set)  # the names that it binds to values
    uses: dict[Definition, None] = field(default_factory=dict)
    lends: bool = False  # it has a place or a loop, or one that it uses has
    loops: bool = False  # it has a `for`
    inverts: bool = False  # it has an `inverse`, or one that it uses has
    constant: surface.Expr | None = None  # as it is written, if it is that of one gate
    conditioned: Definition | None = None  # `when` of that gate
    is_declared_gate: bool = False
    generic: Generic | None = None
    lengths: list[str] = field(default_factory=list)  # an instance's indices for its types
    function_types: frozenset[Type] = frozenset()  # in an instance's types, with every index 0
    remark: str = ""  # what an instance's types are
    claims: Definition | None = None  # of a Python function: the one that states them
    used_at: Span | None = None  # where an instance is first needed
