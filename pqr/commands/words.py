"""Sizes, budgets and counts, as they are given on the command line."""

import math
import re
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from pqr_certificates.status import UsageError
from pqr_kernel.metrics import BUILT_IN

from ..language.source import is_python
from ..runtime.given import UnknownIndex


def extent_of(arguments: Namespace, default: int) -> tuple[int | None, float]:
    """How many cases a campaign tries, if that is limited, and for how many seconds at most."""
    count, seconds = arguments.count, arguments.seconds
    if count is not None and count < 1:
        raise UsageError("the count must be at least 1")
    if seconds is not None and not 0 < seconds < math.inf:
        raise UsageError("the seconds must be a number above 0")
    return (default if seconds is None and count is None else count), seconds or math.inf


def assignments(words: Sequence[str], what: str, example: str) -> dict[str, int]:
    """`name=number`, for sizes and for budgets."""
    found: dict[str, int] = {}
    for word in words:
        name, has_value, value = word.rpartition("=")
        if not has_value or not name:
            raise UsageError(f"`{word}` does not give a number to {what}, as {example} does")
        if not re.fullmatch(r"[0-9]+(_[0-9]+)*", value) or len(value) > 1000:
            in_full = (
                "; write it out, as in 1_000_000" if re.search(r"\d(e|\^|\*\*)\d", value) else ""
            )
            raise UsageError(
                f"`{name}` must be a whole number from 0 up, not `{value[:40]}`{in_full}"
            )
        if name in found:
            raise UsageError(f"`{name}` is given twice")
        found[name] = int(value)
    return found


@contextmanager
def advice_on_sizes(arguments: Namespace) -> Iterator[None]:
    """`name=number` may have been meant for a budget, or for a parameter that has a default."""
    try:
        yield
    except UnknownIndex as error:
        name = error.name
        if name in BUILT_IN and "budget" in arguments:
            raise UsageError(f"{error}; each budget follows a --budget of its own") from None
        if is_python(arguments.file.name):
            help = f"if it is a parameter with a default, pass --vary {name} too"
            raise UsageError(f"{error}; {help}") from None
        raise
