"""What is still unknown in one definition, and how shapes that must fit make it known."""

from itertools import count
from typing import NamedTuple, assert_never

from pqr_certificates.printing import names_in
from pqr_kernel.indices import ZERO, Index
from pqr_kernel.scopes import Goals, Scope
from pqr_kernel.types import UNIT, Arrow, Bang, Circ, Forall, List, Nat, Tensor, Type, Unit, Wire

from .core import Definition, Requirement
from .errors import ReadLeftOut
from .kinds import AnyKind, Flows, Kind, KindVariable
from .shapes import (
    ERROR,
    QUBIT,
    Binder,
    Inferred,
    Unknown,
    has_form,
    parts_of,
    rebuilt,
    skeleton,
    with_kinds,
)
from .source import Span


class Equation(NamedTuple):
    """Two lengths that should be equal, within as many lists as have the lengths `around`."""

    given: Index
    wanted: Index
    around: tuple[Index, ...]


Equations = list[Equation]


class Place(NamedTuple):
    """The index variables and the conditions around an expression."""

    scope: Scope
    names: dict[str, Index]
    kinds: tuple[AnyKind, ...]
    binders: tuple[str, ...]  # the names as they were bound, the innermost last

    def under(self, name: str, limit: Index | None, kind: AnyKind) -> "Place":
        scope = self.scope.extend(name, limit)
        inner = self._replace(scope=scope, kinds=(*self.kinds, kind))
        return inner.naming(name, scope.variable)

    def naming(self, name: str, index: Index) -> "Place":
        return self._replace(names={**self.names, name: index}, binders=(*self.binders, name))

    def given(self, condition: Index | None) -> "Place":
        return self._replace(scope=self.scope.given(condition))


class Metavariables:
    def __init__(self, definition: Definition) -> None:
        self.definition, self.errors, self.flows = definition, definition.errors, Flows()
        self._numbers, self._elements = count(), dict[Type, Type]()
        self.inferred: list[Type] = []  # each `Inferred` that has a shape, in order

    def unknown(self, kind: type[Unknown] = Unknown) -> Type:
        return kind(next(self._numbers))

    def inherit(self, other: "Metavariables") -> None:
        """Know what the other does, and change nothing of it."""
        self._numbers, self._elements = other._numbers, dict(other._elements)

    def revise(self, unknown: Type, shape: Type) -> None:
        self._elements[unknown] = shape

    def known(self, shape: Type, finally_: bool = False) -> Type:
        """The shape as far as it is known. Finally, elements that nothing gave a shape are `()`.

        A type argument is then `Qubit`, which is all that the standard library once took.
        """
        if not has_form(shape, Unknown) or shape is ERROR:
            return shape
        if shape in self._elements:
            return self.known(self._elements[shape], finally_)
        if isinstance(shape, Unknown):
            return shape if not finally_ else QUBIT if isinstance(shape, Inferred) else UNIT
        return rebuilt(shape, lambda part: self.known(part, finally_))

    def passes(self, index: Index | Type, place: Place, kind: AnyKind, span: Span) -> None:
        """The index goes where it has this kind, so its variables are read if that is."""
        for level in range(index.free.bit_length()):
            if index.free >> level & 1:
                is_ghost = place.kinds[level] is Kind.GHOST
                name = names_in(place.scope)[level] if is_ghost else ""
                self.flows.add(kind, place.kinds[level], name, span)

    def require(self, goals: Goals, subject: str, span: Span, certain: bool = True) -> None:
        self.definition.requirements += [Requirement(g, subject, span, certain) for g in goals]

    def fits(
        self,
        given: Type,
        wanted: Type,
        span: Span,
        lengths: Equations,
        around: tuple[Index, ...] = (),
    ) -> bool:
        """Is `given` a subtype of `wanted`, but for its lengths?

        `lengths` gets those, but for any under a `forall`, or that depend on a position.
        """
        given, wanted = self.known(given), self.known(wanted)
        if given is wanted or ERROR in (given, wanted):
            return True
        for this, other in ((given, wanted), (wanted, given)):
            if isinstance(this, Unknown) and _occurs(this, other):
                return False
            if isinstance(this, Inferred) and type(other) is not Unknown:
                if not other.loose:  # it cannot depend on a position, or on a `forall` around it
                    self._elements[this] = other
                    self.inferred.append(this)
                return not other.loose
            if type(this) is Unknown:
                self._elements[this] = with_kinds(skeleton(other))
                return self.fits(given, wanted, span, lengths if ZERO in around else [], around)
        pairs = list(zip(parts_of(given), parts_of(wanted), strict=False))
        match given:
            case Unit() | Nat() | Wire():
                return False
            case Tensor():
                same_form = isinstance(wanted, Tensor) and len(given.parts) == len(wanted.parts)
            case Bang():
                same_form = isinstance(wanted, Bang)
            case Arrow() | Circ():
                same_form = type(wanted) is type(given)
                pairs[:1] = [(b, a) for a, b in pairs[:1]]  # what it takes goes the other way
            case List():
                if same_form := isinstance(wanted, List):
                    if not (given.length.loose or wanted.length.loose):
                        lengths.append(Equation(given.length, wanted.length, around))
                    around += (given.length, wanted.length)
            case Forall():
                if not (isinstance(given, Binder) and isinstance(wanted, Binder)):
                    return False
                self.flows.add(given.kind, wanted.kind, wanted.name, span)
                same_form, lengths = given.limit is None or wanted.limit is not None, []
            case _:
                assert_never(given)
        distinct = dict.fromkeys(pairs)
        return same_form and all(self.fits(a, b, span, lengths, around) for a, b in distinct)

    def instance(self, used: Definition) -> Type:
        """A definition's shape for one use, with new variables for the kinds that each use solves."""
        if not used.flows:
            return used.shape
        new: dict[AnyKind, AnyKind] = {flow.source: KindVariable() for flow in used.flows}
        for source, target, name, span in used.flows:
            self.flows.add(new[source], new[target], name, span)
        return with_kinds(used.shape, lambda binder: new.get(binder.kind, binder.kind))

    def generalise(self, shape: Type) -> None:
        """Give the definition its shape. A kind stays a variable only if an input may decide it."""
        self.errors += [ReadLeftOut(flow.name, flow.span) for flow in self.flows.broken()]
        shape, read = self.known(shape, finally_=True), self.flows.reached(Kind.READ)
        takes_functions, variables = _takes_a_forall(shape), dict[AnyKind, None]()

        def settled(binder: Binder) -> AnyKind:
            if binder.kind in read:
                return Kind.READ
            if not takes_functions or Kind.GHOST in self.flows.reached(binder.kind):
                return Kind.GHOST
            variables[binder.kind] = None
            return binder.kind

        self.definition.shape = with_kinds(shape, settled)
        self.definition.flows = self.flows.among(variables, self.definition.span)


def _occurs(unknown: Type, shape: Type) -> bool:
    return shape is unknown or any(_occurs(unknown, part) for part in parts_of(shape))


def _takes_a_forall(shape: Type) -> bool:
    if isinstance(shape, Arrow) and has_form(shape.domain, Forall):
        return True
    return has_form(shape, Forall) and any(map(_takes_a_forall, parts_of(shape)))
