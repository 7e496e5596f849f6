"""The variables in scope, and the errors of using a linear one twice, never, or under a `lift`.

These are judged last, when the elements of each `[]` are known.
"""

from dataclasses import dataclass, field

from pqr_kernel.indices import ZERO
from pqr_kernel.scopes import About, Scope, equal
from pqr_kernel.types import List, Tensor, Type

from .errors import Copied, NeverUsed, UsedTwice
from .metavariables import Metavariables
from .shapes import Unknown, has_form
from .source import Span
from .surface import Name


@dataclass
class Enclosure:
    """A construct that may hold no linear variable, if the value that it makes is duplicable."""

    what: str
    outer: "Enclosure | None"
    makes: Type | None = None


@dataclass(slots=True)
class _Local:
    name: Name
    shape: Type
    scope: Scope
    enclosure: Enclosure | None
    shadowed: "_Local | None"
    uses: list[tuple[Span, Enclosure | None]] = field(default_factory=list)
    hidden_at: Span | None = None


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

    def bind(self, name: Name, shape: Type, scope: Scope) -> None:
        shadowed = self.visible.get(name.text)
        if shadowed:
            shadowed.hidden_at = name.span
        self.visible[name.text] = _Local(name, shape, scope, self.enclosure, shadowed)
        self._all.append(self.visible[name.text])

    def use(self, name: Name) -> Type:
        local = self.visible[name.text]
        local.uses.append((name.span, self.enclosure))
        return self.metas.known(local.shape)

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
                self._unused(local, shape)
            elif len(local.uses) > 1:
                (first, _), (again, _) = local.uses[:2]
                errors.append(UsedTwice(local.scope, local.name.text, shape, first, again))
            for span, enclosure in local.uses[:1]:
                while enclosure and enclosure is not local.enclosure:
                    if self._is_duplicable(enclosure):
                        errors.append(Copied(local.name, span, enclosure.what))
                        break
                    enclosure = enclosure.outer

    def _is_duplicable(self, enclosure: Enclosure) -> bool:
        made = enclosure.makes and self.metas.known(enclosure.makes, finally_=True)
        return made is not None and made.parameter and not has_form(made, Unknown)

    def _unused(self, local: _Local, shape: Type) -> None:
        lists = droppable(shape)
        if lists is None:
            self.metas.errors.append(NeverUsed(local.scope, local.name, shape, local.hidden_at))
        for list_ in lists or ():
            empty = equal(local.scope, list_.length, ZERO, About.EMPTY)
            self.metas.require(empty, local.name.subject, local.name.span)
