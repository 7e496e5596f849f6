"""What the elaboration of every form needs: the unknowns, the variables, and where errors go."""

from abc import ABC, abstractmethod

from pqr_kernel.indices import Index
from pqr_kernel.types import List, Type

from . import core, surface
from .annotations import SHAPES, index_of
from .core import Definition
from .diagnostics import Diagnostic, Rejected, rejected
from .kinds import Kind
from .linearity import Locals
from .metavariables import Metavariables, Place
from .shapes import ERROR, front, shown, with_kinds


class Context(ABC):
    def __init__(self, definition: Definition) -> None:
        self.definition, self.errors = definition, definition.errors
        self.metas = Metavariables(definition)
        self.locals = Locals(self.metas)

    @abstractmethod
    def infer(self, expr: surface.Expr, place: Place) -> core.Expr: ...

    def written(self, type_: surface.Type, place: Place) -> Type:
        try:
            return with_kinds(SHAPES.type_of(type_, place.names, len(place.kinds)))
        except Rejected as error:
            self.errors.append(error.diagnostic)
            return ERROR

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
        if front(shape)[1] is not ERROR:
            self.errors.append(error)
        return error

    def list_shape(self, value: core.Expr, user: str, place: Place) -> List | None:
        if isinstance(shape := self.metas.known(value.shape), List):
            return shape
        self.refuse(f"{user} needs a list, but this has type", value, place)
        return None
