"""The variables in scope, with their types under one metric."""

from collections.abc import Sequence
from dataclasses import dataclass

from pqr_kernel import extensions, rules
from pqr_kernel.indices import ZERO
from pqr_kernel.scopes import Scope
from pqr_kernel.steps import Step
from pqr_kernel.types import List, Type

from ..language.errors import NeverUsed
from ..language.linearity import droppable
from ..language.shapes import skeleton
from ..language.surface import Name
from .builder import SIMPLIFICATION, Builder, Origin
from .types import without_holes


@dataclass(slots=True)
class _Local:
    type: Type
    shadowed: "_Local | None"
    is_open: bool
    seen_as: Sequence[Type]  # supertypes, each of the one before
    used: bool = False


class Locals:
    def __init__(self, builder: Builder) -> None:
        self.build = builder
        self.visible: dict[str, _Local] = {}

    def bind(
        self, name: Name, type_: Type, is_open: bool = False, seen_as: Sequence[Type] = ()
    ) -> None:
        """An open variable holds a `[]` of functions, whose implicit indices its first use gives."""
        self.visible[name.text] = _Local(type_, self.visible.get(name.text), is_open, seen_as)

    def is_open(self, name: str) -> bool:
        return self.visible[name].is_open

    def use(self, name: str, scope: Scope, hint: Type) -> Step:
        local = self.visible[name]
        if local.is_open and isinstance(hint, List):
            local.type = List(ZERO, skeleton(without_holes(hint.element)))
        local.used, local.is_open = True, False
        step = self.build(rules.var, scope, name, local.type)
        for type_ in local.seen_as:
            step = self.build.weakened(step, type_, Origin(SIMPLIFICATION, self.build.fallback))
        return step

    def release(self, name: Name, body: Step) -> Step:
        """End the variable's scope. An unused list is dropped, which is right if it is empty."""
        local = self.visible.pop(name.text)
        if local.shadowed:
            self.visible[name.text] = local.shadowed
        if local.used or not droppable(local.type):
            return body
        unused = self.build(rules.var, body.scope, name.text, local.type)
        dropped = self.build(extensions.drop, unused, self.build.computation(body))
        return self.build.because(Origin(name.subject, name.span, help=NeverUsed.HELP), dropped)
