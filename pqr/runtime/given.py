"""Checks of what a caller of the API passes, which no argument parser has seen."""

from typing import Any

from pqr_certificates.status import UsageError

from ..language.diagnostics import suggestion
from .options import Options


def options_from(given: dict[str, Any]) -> Options:
    known = list(Options.__dataclass_fields__)
    for name in given.keys() - known:
        help = suggestion(name, known) or f"the options are {', '.join(known)}"
        raise UsageError(f"there is no option `{name}`; {help}")
    return Options(**given)


def natural(number: Any, what: str) -> int:
    """NumPy's integers are whole numbers too."""
    if isinstance(number, bool) or not hasattr(number, "__index__") or number < 0:
        raise UsageError(f"{what} must be a whole number from 0 up, not {number!r}")
    return int(number)


class UnknownIndex(UsageError):
    def __init__(self, message: str, name: str = "") -> None:
        super().__init__(message)
        self.name = name
