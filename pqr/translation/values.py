"""What a Python value is known to be."""

from __future__ import annotations

import ast
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TYPE_CHECKING, Protocol

from pqr_kernel.types import WireKind

from ..language.source import Span
from .arithmetic import chosen, decided
from .facts import Facts
from .integers import FALSE, TRUE, Condition, Int, both, either, negated
from .trees import Term, Tree, within

_MOST_CHOICES = 8  # between plain values, before they are taken as unknown


class Refusal(Exception):
    """What cannot be translated. With a `parameter`, it could be if that one's length were a size."""

    def __init__(self, message: str, span: Span, help: str, parameter: str = "") -> None:
        super().__init__(message)
        self.message, self.span, self.help, self.parameter = message, span, help, parameter


class Hopeless(Exception):
    """A refusal that is never passed over, whether or not the circuit depends on it."""

    def __init__(self, why: Refusal) -> None:
        self.why = why


@dataclass(frozen=True)
class Cell:
    """A variable, or the inside of a list or a circuit. One that is made later has a higher number."""

    number: int
    is_variable: bool = field(default=False, compare=False)


@dataclass(frozen=True)
class Spoiled:
    """What a cell holds, for good, once code that was not followed can change it."""

    why: Refusal


@dataclass(frozen=True)
class Unknown:
    """Data. It is never a list or a circuit that is still followed."""

    why: Refusal | None = field(default=None, compare=False)
    is_own: bool = False  # it may be something that this file made, and that was lost from sight
    is_float: bool = False
    is_single: bool = False  # one integer or one bit, and no list of them
    is_container: bool = False  # a built-in one, which does nothing with what it is given
    integers: frozenset[str] = frozenset()  # it would be known if these parameters were sizes
    length_of: str = ""  # or if this one's length were
    parameter: str = ""  # that it is
    is_length: bool = False


@dataclass(frozen=True)
class Constant:
    value: str | float | None


@dataclass(frozen=True)
class Truth(Term):
    condition: Condition


@dataclass(frozen=True)
class Ratio(Term):
    """A float that is the quotient of two integers. The divisor is positive."""

    value: Int
    divisor: Int


@dataclass(frozen=True)
class Logarithm(Term):
    """`log2` of a positive integer, as a float."""

    of: Int


@dataclass(frozen=True)
class Register(Term):
    number: int
    kind: WireKind
    size: Int


@dataclass(frozen=True)
class Bit(Term):
    register: Register
    offset: Int


class Form(Enum):
    TUPLE = auto()
    RANGE = auto()
    UNPACKED = auto()  # `*registers`, where their number depends on the sizes
    LIST = auto()  # one of many that a loop made, or one that outlives the call
    ARRAY = auto()  # of integers
    DATA = (
        auto()
    )  # an array, a vector of parameters or an argument, of which only the length is known


@dataclass(frozen=True)
class Fixed(Term):
    """A sequence that is only read. If Python can change it, it holds while `watched` is as long as `age`."""

    form: Form
    items: Tree
    watched: Cell | None = None
    age: int = 0


@dataclass(frozen=True)
class List(Term):
    cell: Cell


class Sources(tuple[tuple[Cell, object], ...]):
    """Cells, each with what it held. They are no part of the value that has them."""


@dataclass(frozen=True)
class Stream(Term):
    """An iterator. Python reads its `sources` late, so they must not change before it is used up."""

    cell: Cell
    sources: Sources


@dataclass(frozen=True)
class Circuit(Term):
    registers: Cell
    body: Cell
    library_name: str = ""  # if Qiskit's library made it
    library_length: int = 0  # of its body then; with more, it is the file's own


@dataclass(frozen=True)
class Gate(Term):
    """With a `body`, it is one of the file's own circuits."""

    name: str
    qubits: Int | None = None
    bits: Int | None = None
    body: Tree | None = None
    is_circuit: bool = False  # of the library, so that `compose` would write it out
    is_standard: bool = True


@dataclass(frozen=True, eq=False)
class Trail:
    """A place in the file, and those from which it was reached. It is only for `pqr explain`."""

    span: Span
    around: tuple[Trail, ...] = ()


@dataclass(frozen=True)
class Operation(Term):
    """An item of a circuit's body. Its wires are positions."""

    name: str
    qubits: Tree
    bits: Tree
    span: Span
    conditions: Tree = ()
    is_exact: bool = True
    is_standard: bool = True  # its definition is that of its name: it has no open control
    nesting: int = 0  # the sub-circuits that Qiskit has around it
    trail: Trail | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Requirement(Term):
    """Python raises unless the condition holds. With no `problem`, a `raise` of the file's does."""

    condition: Condition
    problem: str
    span: Span


class Scope(Protocol):
    def reachable(self, node: ast.AST) -> tuple[list[Value], list[Cell]]:
        """The values that this code can get at, and the variables through which it may get others."""


@dataclass(frozen=True, eq=False)
class Function:
    number: int
    node: ast.FunctionDef | ast.Lambda
    scope: Scope
    defaults: dict[str, Value]
    is_cached: bool = False


@dataclass(frozen=True)
class Method(Term):
    owner: Value
    name: str


@dataclass(frozen=True)
class Else(Term):
    """What `with qc.if_test(...) as` gives: the bits that it tests, if they are known, and its block."""

    circuit: Circuit
    bits: tuple[Tree, bool]
    then: Tree | None


@dataclass(frozen=True)
class External:
    """What is imported or built in, by its full name. `()` stands for a call."""

    name: str


@dataclass(frozen=True)
class Keywords(Term):
    """What `**kwargs` holds."""

    pairs: tuple[tuple[str, Value], ...]
    watched: Cell


@dataclass(frozen=True)
class Choice(Term):
    condition: Condition | None  # None where unknown data decides
    then: Value
    otherwise: Value


@dataclass(frozen=True)
class Stale(Term):
    """What a loop left in a variable. If that is ever read, `held` is lost from sight."""

    held: tuple[Value, ...]
    why: Refusal


@dataclass(frozen=True)
class Unbound:
    """What a variable holds before it is assigned."""


if TYPE_CHECKING:
    _Number = Int | Truth | Ratio | Logarithm
    _Collection = Register | Fixed | List | Stream | Keywords
    _Code = Function | Method | External | Else
    _Unsure = Unknown | Choice | Stale | Unbound
    Value = _Unsure | Constant | _Number | Bit | _Collection | Circuit | Gate | _Code
else:
    Value = object

NONE, UNBOUND, YES, NO = Constant(None), Unbound(), Truth(TRUE), Truth(FALSE)


def unknown_from(*operands: Value) -> Unknown:
    """What is computed from these. It keeps the first reason why one of them is unknown."""
    parts = [part for part in within(operands) if isinstance(part, Unknown)]
    why = next((part.why for part in parts if part.why), None)
    is_own = any(part.is_own for part in parts)
    length_of = next((part.length_of for part in parts if part.length_of), "")
    return Unknown(why, is_own or not is_plain(operands), length_of=length_of)


def is_plain(value: object) -> bool:
    """Is there nothing in it that can change, or that can change something?"""
    return not any(map(_is_live, within(value)))


def _is_live(part: object) -> bool:
    return isinstance(part, Cell | Function) or (isinstance(part, Gate) and part.body is not None)


def is_one_integer(value: object) -> bool:
    return isinstance(value, Int) or (isinstance(value, Unknown) and value.is_single)


def is_pending(value: Value) -> bool:
    """Must a variable that holds it be looked at again when it is read?"""
    return any(isinstance(part, Unbound | Stale) for part in within(value))


def _is_data(value: Value) -> bool:
    is_float = isinstance(value, Constant) and isinstance(value.value, float)
    return is_float or isinstance(value, Unknown)


def choice(facts: Facts, condition: Condition | None, then: Value, otherwise: Value) -> Value:
    if then == otherwise or (condition := condition and decided(facts, condition)) == TRUE:
        return then
    if condition == FALSE:
        return otherwise
    if condition and isinstance(then, Int) and isinstance(otherwise, Int):
        return chosen(facts, condition, then, otherwise)
    if condition and isinstance(then, Truth) and isinstance(otherwise, Truth):
        cases = both(condition, then.condition), both(negated(condition), otherwise.condition)
        return Truth(decided(facts, either(*cases)))
    found = Choice(condition, then, otherwise)
    is_large = sum(isinstance(part, Choice) for part in within(found)) > _MOST_CHOICES
    is_data = (all if condition else any)(map(_is_data, (then, otherwise)))
    if (is_data or is_large) and is_plain(found) and not is_pending(found):
        return unknown_from(found)
    return found
