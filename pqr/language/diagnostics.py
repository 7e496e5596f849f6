"""What is wrong, where, and what to do about it."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from pqr_certificates.status import Status

from .source import Span


@dataclass
class Diagnostic:
    code: str
    message: str
    span: Span | None = None
    label: str = ""
    related: list[tuple[Span, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    help: str = ""
    status: Status = Status.REJECTED  # PROVED makes it a warning
    definition: str | None = None
    metric: str | None = None
    counterexample: dict[str, int] | None = None
    place: str = ""  # where there is no span: a file's name, or a place that a certificate gives

    def __str__(self) -> str:
        where = self.span or self.place
        return f"{where}: {self.message}" if where else self.message


class Rejected(Exception):
    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic


def rejected(code: str, message: str, span: Span, help: str = "", label: str = "") -> Rejected:
    status = Status.UNUSABLE if code == "limit" else Status.REJECTED
    return Rejected(Diagnostic(code, message, span, label, help=help, status=status))


def suggestion(name: str, known: Iterable[str]) -> str:
    from difflib import get_close_matches

    spelt = {each.lower(): each for each in known if each[0] not in "$%"}
    nearest = get_close_matches(name.lower()[:100], spelt, n=1)
    return f"did you mean `{spelt[nearest[0]]}`?" if nearest else ""
