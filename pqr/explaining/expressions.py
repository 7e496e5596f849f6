"""What one expression costs, each time that it runs."""

from typing import NamedTuple

from pqr_certificates.printing import Printer
from pqr_kernel.indices import ZERO, Index
from pqr_kernel.steps import Step

from ..algebra.simplify import simplifier
from ..derive.recording import Sources
from ..language import core
from ..language.source import Span

_Site = core.Call | core.Loop | core.Fold  # what has a share of its own

CALL, LOOP = "call", "loop"
_LONGEST = 200  # parts of a cost that is still worth simplifying and reading


class Cost(NamedTuple):
    """A width counts the expression's own wires, and a depth is the one that it reaches."""

    span: Span
    formula: str


def site_of(step: Step, sources: Sources) -> _Site | None:
    return next((expr for expr in sources.get(step, ()) if isinstance(expr, _Site)), None)


def kind_of(site: _Site) -> str:
    return CALL if isinstance(site, core.Call) else LOOP


def cost_at(sources: Sources, offset: int) -> Cost | None:
    """Of the smallest call or loop around this offset. It holds if the theorem is proved."""
    around = [
        (site.span, step)
        for step in sources
        if (site := site_of(step, sources)) and step.effect
        if site.span.start <= offset < site.span.end
    ]
    if not around:
        return None
    span = min((span for span, _ in around), key=lambda span: span.end - span.start)
    # A call on two rows that may be the same has a step for each case.
    formulas = [_formula(step, step.effect or ZERO) for own, step in around if own == span]
    return Cost(span, " or ".join(dict.fromkeys(formulas)))


def _formula(step: Step, effect: Index) -> str:
    if effect.size > _LONGEST:
        return "a formula that is too long to show"
    closed = simplifier(step.scope).exact(effect)
    return Printer(step.scope).index(closed if closed.size <= effect.size else effect)
