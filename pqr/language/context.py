"""What the elaboration of every form needs: the unknowns, the variables, and where errors go."""

from abc import ABC, abstractmethod
from itertools import count
from typing import NamedTuple

from pqr_kernel.indices import Index
from pqr_kernel.types import List, Type

from . import core, surface
from .annotations import SHAPES, index_of
from .calls import Solver
from .core import Definition
from .diagnostics import Diagnostic, Rejected, rejected, suggestion
from .kinds import Kind
from .linearity import Locals
from .metavariables import Metavariables, Place
from .shapes import ERROR, Inferred, TypeVariable, front, has_form, shown, with_kinds
from .source import Span
from .written import type_variables_in


class Untyped(NamedTuple):
    """A function whose parameter has no written type, with the unknowns that stand for that."""

    function: core.Lambda
    place: Place
    unknowns: list[Type]


class Context(ABC):
    def __init__(self, definition: Definition) -> None:
        self.definition, self.errors = definition, definition.errors
        self.metas = Metavariables(definition)
        self.locals = Locals(self.metas)
        self.places: dict[int, core.Lent] = {}  # of the calls under way, by where they are written
        self.place_names: dict[tuple[str, tuple[core.Selector, ...]], str] = {}
        self.numbers = count()  # for the variables that no program names
        self.nodes: list[core.Expr] = []  # whose shapes are completed last
        self.untyped: list[Untyped] = []
        self.rehearsals = 0  # that this one is within

    @abstractmethod
    def infer(self, expr: surface.Expr, place: Place, hint: Type | None = None) -> core.Expr:
        """The `hint` is what will be wanted, and only gives types to parameters that have none."""

    @abstractmethod
    def lending(self, expr: surface.Expr, place: Place, hint: Type | None = None) -> core.Expr:
        """The same, where the caller sees to the outer variables that the expression lends."""

    @abstractmethod
    def name(self, name: surface.Name, place: Place) -> core.Expr: ...

    @abstractmethod
    def conditioned(self, expr: surface.When) -> core.Expr: ...

    @abstractmethod
    def is_defined(self, name: str) -> bool: ...

    @abstractmethod
    def call(self, expr: surface.Call, place: Place) -> core.Expr: ...

    @abstractmethod
    def rehearsal(self) -> "Context":
        """One that sees the same names, and whose errors and uses count for nothing."""

    def written(self, type_: surface.Type, place: Place) -> Type:
        try:
            shape = with_kinds(SHAPES.type_of(type_, place.names, len(place.kinds)))
        except Rejected as error:
            self.errors.append(error.diagnostic)
            return ERROR
        if type_ is not self.definition.signature and has_form(shape, TypeVariable):
            stated = {each.name for each in type_variables_in(self.definition.signature)}
            for name, span in (v for v in type_variables_in(type_) if v.name not in stated):
                message = f"the type variable `{name}` is not in the signature"
                help = suggestion(name, ["Qubit", "Bit", "Nat", *stated])
                self.errors.append(Diagnostic("unknown-name", message, span, help=help))
                return ERROR
        return shape

    def fitted(
        self, value: core.Expr, wanted: Type, place: Place, subject: str, span: Span, help: str = ""
    ) -> core.Fitted:
        solver = Solver(self.metas, place, span)
        fitted = solver.fitted(value, wanted, subject, span, help)
        solver.solve(wanted)
        return fitted

    def index(self, index: surface.Index, place: Place, is_condition: bool = False) -> Index | None:
        try:
            for name in surface.names_in(index, deciding=not is_condition):
                if self.locals.is_innermost(name.text, place):
                    message = f"`{name.text}` is a variable here, and this condition is on indices"
                    help = "only an `if` between expressions can decide by a Nat"
                    raise rejected("type", message, name.span, help)
            return index_of(index, place.names, len(place.kinds))
        except Rejected as error:
            self.errors.append(error.diagnostic)
            return None

    def read(
        self, written: surface.Index, place: Place, is_condition: bool = False
    ) -> Index | None:
        if index := self.index(written, place, is_condition):
            self.metas.passes(index, place, Kind.READ, written.span)
        return index

    def refuse(self, problem: str, value: core.Expr, place: Place, help: str = "") -> Diagnostic:
        """What has the shape ERROR has had its message."""
        shape = self.metas.known(value.shape)
        error = Diagnostic("type", f"{problem} {shown(place.scope, shape)}", value.span, help=help)
        if isinstance(shape, Inferred):
            error.help = "write the type of the parameter that it comes from"
        if front(shape)[1] is not ERROR:
            self.errors.append(error)
        return error

    def list_shape(self, value: core.Expr, user: str, place: Place) -> List | None:
        if isinstance(shape := self.metas.known(value.shape), List):
            return shape
        self.refuse(f"{user} needs a list, but this has type", value, place)
        return None
