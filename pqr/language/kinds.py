"""Which indices evaluation reads. One that it reads is never left to a derivation."""

from collections.abc import Collection, Iterable
from enum import StrEnum, auto
from typing import NamedTuple

from .source import Span


class Kind(StrEnum):
    READ = auto()  # it can reach a `range`, a Nat, a gate's size, a boxed length, a condition or a read argument
    GHOST = auto()


class KindVariable:
    """A kind that is not known yet, or that each use of a definition solves."""


AnyKind = Kind | KindVariable


class Flow(NamedTuple):
    """If `source` is read, so is `target`. The index `name` at `span` is why."""

    source: AnyKind
    target: AnyKind
    name: str
    span: Span


class Flows:
    """Those of one definition."""

    def __init__(self) -> None:
        self._from: dict[AnyKind, list[Flow]] = {}

    def add(self, source: AnyKind, target: AnyKind, name: str, span: Span) -> None:
        if source is not Kind.GHOST and target is not Kind.READ:
            self._from.setdefault(source, []).append(Flow(source, target, name, span))

    def reached(self, start: AnyKind) -> dict[AnyKind, None]:
        """All that are read if this one is."""
        found, pending = dict[AnyKind, None](), [start]
        while pending:
            if (kind := pending.pop()) not in found:
                found[kind] = None
                pending += [flow.target for flow in self._from.get(kind, ())]
        return found

    def broken(self) -> Iterable[Flow]:
        """Those that would have a ghost read."""
        flows = (flow for kind in self.reached(Kind.READ) for flow in self._from.get(kind, ()))
        return [flow for flow in flows if flow.target is Kind.GHOST]

    def among(self, kinds: Collection[AnyKind], span: Span) -> list[Flow]:
        """The flows between these kinds, by way of any others."""
        return [Flow(a, b, "", span) for a in kinds for b in self.reached(a) if b in kinds]
