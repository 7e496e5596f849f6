"""The variables in scope, and the errors of using a linear one twice, never, or under a `lift`.

These are judged last, when the elements of each `[]` are known.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from pqr_kernel.indices import ZERO
from pqr_kernel.scopes import About, Scope, equal
from pqr_kernel.types import List, Tensor, Type

from . import core
from .diagnostics import Diagnostic
from .errors import (
    CannotHandBack,
    Copied,
    LentTooLate,
    NeedsAType,
    NeverUsed,
    UsedInOneBranch,
    UsedTwice,
)
from .metavariables import Metavariables, Place
from .shapes import Inferred, Unknown, has_form
from .source import Span
from .surface import Name


@dataclass
class Enclosure:
    """A construct that may hold no linear variable, if the value that it makes is duplicable."""

    what: str
    outer: "Enclosure | None"
    makes: Type | None
    help: str


_Use = tuple[Span, Enclosure | None]


@dataclass(slots=True, eq=False)
class _Local:
    name: Name
    shape: Type
    place: Place
    enclosure: Enclosure | None
    shadowed: "_Local | None"
    number: int  # of the variables that were bound before it
    uses: list[_Use] = field(default_factory=list)  # on the way through the branches that has most
    other_uses: tuple[_Use, ...] = ()
    left_by: tuple["Branch", ...] = ()  # branches that do not use it, though their siblings do
    hidden_at: Span | None = None
    lent_at: Span | None = None


@dataclass
class Branch:
    span: Span
    scope: Scope
    first_own: int  # the number of the first variable that it binds
    outer: "Branch | None"
    uses: dict[_Local, list[_Use]] = field(default_factory=dict)  # of the variables from outside


class Mark(NamedTuple):
    """How many variables had been bound, and how many loans made."""

    variables: int
    loans: int


def droppable(shape: Type) -> list[List] | None:
    """The lists that must be empty for a value to be left unused. None if it never may be."""
    if shape.parameter or isinstance(shape, List):
        return [shape] if isinstance(shape, List) and not shape.parameter else []
    parts = [droppable(part) for part in shape.parts] if isinstance(shape, Tensor) else [None]
    return None if None in parts else [list_ for part in parts for list_ in part or ()]


class Locals:
    def __init__(self, metas: Metavariables) -> None:
        self.metas, self.visible, self._all = metas, dict[str, _Local](), list[_Local]()
        self.enclosure: Enclosure | None = None
        self._branch: Branch | None = None
        self._loans: list[tuple[_Local, Span]] = []
        self.mentioned: list[str] = []  # each name that has been used, in order

    def bind(self, name: Name, shape: Type, place: Place) -> None:
        shadowed = self.visible.get(name.text)
        if shadowed:
            shadowed.hidden_at = name.span
        local = _Local(name, shape, place, self.enclosure, shadowed, len(self._all))
        self.visible[name.text] = local
        self._all.append(local)
        self.metas.definition.variables.add(name.text)

    def is_innermost(self, name: str, place: Place) -> bool:
        """Is there a variable of this name, and no index of it that was bound later?"""
        local = self.visible.get(name)
        return local is not None and name not in place.binders[len(local.place.binders) :]

    def use(self, name: Name) -> Type:
        local = self.visible[name.text]
        self._uses_of(local).append((name.span, self.enclosure))
        self.mentioned.append(name.text)
        return self.metas.known(local.shape)

    def lend(self, name: Name) -> None:
        """That is no use of it, as it comes back with the shape that it had."""
        local = self.visible[name.text]
        if has_form(self.metas.known(local.shape), Inferred):  # so it is not known to be linear
            self.metas.errors.append(NeedsAType(local.name.span))
        elif given_away := self._used_up_at(local):
            self.metas.errors.append(LentTooLate(name, given_away))
        self._loans.append((local, name.span))
        local.lent_at = name.span

    def _used_up_at(self, local: _Local) -> Span | None:
        uses, branch = local.uses, self._branch
        while branch and not uses:
            uses, branch = branch.uses.get(local, []), branch.outer
        return uses[0][0] if uses and not self.metas.known(local.shape).parameter else None

    @property
    def mark(self) -> Mark:
        return Mark(len(self._all), len(self._loans))

    def lent_since(self, mark: Mark) -> list[core.Variable]:
        """The variables from before the mark that have been lent since, and are not used up."""
        first: dict[_Local, Span] = {}
        for local, span in self._loans[mark.loans :]:
            if local.number < mark.variables and not self._used_up_at(local):
                first.setdefault(local, span)
        self._loans[mark.loans :] = first.items()
        return [core.Variable(span, each.shape, each.name.text) for each, span in first.items()]

    def refuse_loans(self, mark: Mark) -> None:
        """What has been elaborated since cannot hand anything back."""
        if len(self._loans) > mark.loans:
            self.metas.errors += [CannotHandBack(v.name, v.span) for v in self.lent_since(mark)]
            del self._loans[mark.loans :]

    @contextmanager
    def enclosed(self, what: str, makes: Type | None = None, help: str = "") -> Iterator[Enclosure]:
        enclosure = self.enclosure = Enclosure(what, self.enclosure, makes, help)
        yield enclosure
        self.enclosure = enclosure.outer

    def _uses_of(self, local: _Local) -> list[_Use]:
        if self._branch and local.number < self._branch.first_own:
            return self._branch.uses.setdefault(local, [])
        return local.uses

    @contextmanager
    def branch(self, span: Span, scope: Scope) -> Iterator[Branch]:
        outer, self._branch = self._branch, Branch(span, scope, len(self._all), self._branch)
        yield self._branch
        self._branch = outer

    def join(self, first: Branch, second: Branch) -> None:
        """One of the two runs, so together they use a variable once if each does."""
        for local in first.uses | second.uses:
            fewer, more = sorted([each.uses.get(local, []) for each in (first, second)], key=len)
            self._uses_of(local).extend(more)
            local.other_uses += tuple(fewer[:1])
            local.left_by += tuple([each for each in (first, second) if local not in each.uses])

    def release(self, name: Name) -> None:
        if shadowed := self.visible.pop(name.text).shadowed:
            self.visible[name.text] = shadowed

    def judge(self) -> None:
        errors = self.metas.errors
        for local in self._all:
            shape = self.metas.known(local.shape, finally_=True)
            if shape.parameter:
                continue
            if not local.uses:
                error = NeverUsed(
                    local.place.scope, local.name, shape, local.hidden_at, local.lent_at
                )
                self._unused(local, shape, local.place.scope, error)
            elif len(local.uses) > 1:
                (first, _), (again, _) = local.uses[:2]
                errors.append(UsedTwice(local.place.scope, local.name.text, shape, first, again))
            for branch in local.left_by if len(local.uses) == 1 else ():
                where = local.uses[0][0], branch.span
                one_sided = UsedInOneBranch(branch.scope, local.name.text, shape, *where)
                self._unused(local, shape, branch.scope, one_sided)
            for span, enclosure in (*local.uses[:1], *local.other_uses):
                while enclosure and enclosure is not local.enclosure:
                    if self._is_duplicable(enclosure):
                        errors.append(
                            Copied(local.name, span, shape, enclosure.what, enclosure.help)
                        )
                        break
                    enclosure = enclosure.outer

    def _is_duplicable(self, enclosure: Enclosure) -> bool:
        made = enclosure.makes and self.metas.known(enclosure.makes, finally_=True)
        return made is not None and made.parameter and not has_form(made, Unknown)

    def _unused(self, local: _Local, shape: Type, scope: Scope, error: Diagnostic) -> None:
        lists = droppable(shape)
        if lists is None:
            self.metas.errors.append(error)
        for list_ in lists or ():
            empty = equal(scope, list_.length, ZERO, About.EMPTY)
            self.metas.require(empty, local.name.subject, error.span or local.name.span)
