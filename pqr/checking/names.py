"""The definition that a user asks for by name."""

import re

from pqr_certificates.status import UsageError

from ..language.core import Definition
from ..language.modules import Program


def definition_named(program: Program, name: str) -> Definition:
    """The last of that name, which is the one that later code would see."""
    for definition in reversed(program.own):
        if name in (definition.name, definition.key, f"{definition.key}~1"):
            return definition
    known = ", ".join(dict.fromkeys(definition.name for definition in program.own))
    order = "; the name stands alone, before the sizes, as in `NAME n=3`"
    help = order if re.search(r"[=(]", name) else ""
    raise UsageError(f"{program.source.name} has no definition `{name}`; it has: {known}{help}")
