"""The value of an index at any sizes, however large."""

from collections.abc import Sequence

from pqr_certificates.interpreter import TooCostly, value_at
from pqr_kernel.indices import Free, Index, Num
from pqr_kernel.nodes import substitute

from .simplify import Simplifier


def value_of(index: Index, point: Sequence[int]) -> int:
    """A range too long to go through is put in closed form. `TooCostly` if it has none."""
    try:
        return value_at(index, point)
    except TooCostly:
        values = {Free(level): Num(value) for level, value in enumerate(point)}
        return value_at(Simplifier((), 0).exact(substitute(index, values)), ())
