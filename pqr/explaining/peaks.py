"""Where a width or a depth is largest: at which call, and in which step of its loops."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

from pqr_certificates.interpreter import TooCostly
from pqr_certificates.printing import names_in
from pqr_kernel.errors import LimitError
from pqr_kernel.indices import Index
from pqr_kernel.scopes import Scope

from ..algebra.polynomials import TooLarge
from ..algebra.simplify import simplifier
from ..algebra.values import value_of
from .occurrences import Occurrence
from .totals import Totals, at_large_sizes

_STEPS_TRIED = 300  # from each end of a loop
_MOST_COMPARED = 60


class Highest(NamedTuple):
    """Without sizes. If it `is_certain` there is one formula, and else the sizes decide."""

    formulas: list[Index]
    only_for_large_sizes: bool

    @property
    def is_certain(self) -> bool:
        return len(self.formulas) == 1


def highest(scope: Scope, formulas: Sequence[Index]) -> Highest:
    found = _not_below_another(scope, formulas)
    large = at_large_sizes(scope) if len(found) > 1 else None
    eventually = _not_below_another(large, found) if large else []
    return Highest(eventually, True) if len(eventually) == 1 else Highest(found, False)


def _not_below_another(scope: Scope, formulas: Sequence[Index]) -> list[Index]:
    arithmetic, found = simplifier(scope), list[Index]()

    def is_within(smaller: Index, larger: Index) -> bool:
        with suppress(LimitError, TooLarge):
            return arithmetic.at_most(smaller, larger)
        return False

    for formula in dict.fromkeys(formulas):
        if len(found) > _MOST_COMPARED:
            found.append(formula)
        elif not any(is_within(formula, other) for other in found):
            found = [*[other for other in found if not is_within(other, formula)], formula]
    return found


def steps_at(
    occurrence: Occurrence, totals: Totals, sizes: Sequence[int], peak: int
) -> Mapping[str, int] | None:
    """Values of the loops' indices at which it comes to `peak`, if some are found."""
    point = list(sizes)
    with suppress(LimitError, TooCostly):
        for at, part in enumerate(occurrence.path):
            if not isinstance(part, Scope) or part.limit is None:
                continue
            limit, inside = value_of(part.limit, point), totals.total([occurrence], at + 1)
            last = range(max(_STEPS_TRIED, limit - _STEPS_TRIED), limit)
            tried = chain(range(min(limit, _STEPS_TRIED)), last)
            step = next((k for k in tried if value_of(inside, [*point, k]) == peak), None)
            if step is None:
                return None
            point.append(step)
        runs = all(value_of(condition, point) for condition in occurrence.scope.conditions)
        if runs and value_of(occurrence.cost, point) == peak:
            return dict([*zip(names_in(occurrence.scope), point, strict=True)][len(sizes) :])
    return None
