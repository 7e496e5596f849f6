"""Which expression of the source each step of a derivation is for."""

from copy import copy
from functools import cached_property

from pqr_kernel.steps import Step, walk
from pqr_kernel.theorems import Theorem
from pqr_kernel.types import Type

from ..language import core
from .deriving import Place
from .expressions import Deriver
from .types import ANY

Sources = dict[Step, tuple[core.Expr, ...]]  # the innermost expression first


class RecordingDeriver(Deriver):
    """Equal steps are shared, so each expression gets a copy that is its alone.

    Loops and recursions are derived many times. Only the copies that end up in the theorem count.
    """

    @cached_property
    def sources(self) -> Sources:
        return {}

    def derive(self, expr: core.Expr, place: Place, hint: Type = ANY) -> Step:
        step = super().derive(expr, place, hint)
        own = copy(step)
        self.sources[own] = (*self.sources.get(step, ()), expr)
        return own


def sources_of(deriver: Deriver, theorem: Theorem) -> Sources:
    if not isinstance(deriver, RecordingDeriver):
        return {}
    steps = walk([theorem.derivation], set())
    return {step: deriver.sources[step] for step in steps if step in deriver.sources}
