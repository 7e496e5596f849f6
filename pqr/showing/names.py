"""Names for a reader, in the place of those that only a derivation has, such as `$step` and `%0`."""

import re
from collections.abc import Sequence

from pqr_kernel import terms
from pqr_kernel.scopes import Scope
from pqr_kernel.steps import Step, walk

from ..derive.recording import Sources
from ..language import core

_NUMBERED = {"%": "value", "$": "part"}


class PlainNames:
    """A lent place is called as in the source, and anything else by a name that is not in use."""

    def __init__(self, derivations: Sequence[Step], sources: Sources) -> None:
        steps = walk(derivations, set())
        self._taken = {step.term.name for step in steps if isinstance(step.term, terms.Var)}
        self._chosen: dict[str, str] = {}
        self._places = {
            (step.scope, expr.name): " ".join(expr.span.text[1:].split())
            for step, exprs in sources.items()
            for expr in exprs
            if isinstance(expr, core.Lent)
        }

    def of(self, scope: Scope, variable: str) -> str:
        if variable[:1] not in _NUMBERED:
            return variable
        if variable not in self._chosen:
            mark, name = variable[0], variable.lstrip("$%")
            name = name if name[:1].isalpha() else _NUMBERED[mark] + name
            while name in self._taken:
                name += "'"
            self._taken.add(name)
            self._chosen[variable] = name
        return self._places.get((scope, variable), self._chosen[variable])


def plain_title(theorem: str) -> str:
    """Without the types that a definition with type variables is used at."""
    return re.sub(r"(^|(?<=\.))at-[^.]*\.", "", theorem)
