"""What the derivation of every form needs: the builder, the variables, and the loops around."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from pqr_kernel.indices import Index
from pqr_kernel.scopes import Scope
from pqr_kernel.steps import Step
from pqr_kernel.types import Type

from ..language import core
from ..language.annotations import AnnotationResolver, Variables, placed
from .builder import Builder, Origin
from .locals import Locals
from .types import ANY


class Place(NamedTuple):
    scope: Scope
    variables: Variables

    def placed(self, index: Index) -> Index:
        return placed(index, self.variables)


class Timing(ABC):
    """How the depths in a nest of loops are chosen. `timing.py` has the two ways."""

    is_provisional = False  # its goals will never be proved

    def __init__(self, build: Builder) -> None:
        self.build = build

    @abstractmethod
    def read(self, scope: Scope, type_: Type) -> Type:
        """The type at which calls see a place."""

    @abstractmethod
    def written(self, lend: core.Lend, calls: Step, origin: Origin) -> tuple[Step, Type]:
        """The calls, and a supertype of theirs, with their times for the depths that they give back."""

    @abstractmethod
    def invariant(
        self, loop: core.Loop, scope: Scope, start: Type, step: Callable[[Type], Step]
    ) -> tuple[Type, Step]:
        """The accumulator at the last index of `scope`, and the `step` that takes it."""


class Deriving(ABC):
    def __init__(self, builder: Builder, resolver: AnnotationResolver, longest_start: int) -> None:
        self.build, self.resolver, self.locals = builder, resolver, Locals(builder)
        self.timing: Timing | None = None  # of the nest of loops that is being derived
        self.longest_start = longest_start

    @abstractmethod
    def derive(self, expr: core.Expr, place: Place, hint: Type = ANY) -> Step:
        """A hint is the type that will be needed, if that is known."""

    @contextmanager
    def timed_by(self, timing: Timing | None) -> Iterator[None]:
        """What is derived within goes by this timing."""
        outer, simplifying = self.timing, self.build.simplifying
        self.timing = timing
        if self.build.sampling:
            self.build.simplifying = timing is None  # the timing sees to its own depths
        try:
            yield
        finally:
            self.timing, self.build.simplifying = outer, simplifying
