"""A certificate as text. The order follows the derivations alone, so the bytes are reproducible."""

import json
from typing import Any

from pqr_kernel.facts import Fact, Law
from pqr_kernel.nodes import Node
from pqr_kernel.scopes import Scope
from pqr_kernel.steps import Step, walk
from pqr_kernel.theorems import Theorem

from .metric_names import nickname_in
from .schema import FORMAT, FORMS, VERSION, Certificate, goal_key

_encode = json.JSONEncoder(separators=(",", ":")).encode


def dumps(certificate: Certificate) -> str:
    header = {"format": FORMAT, "version": VERSION, "source": certificate.source_hash}
    line = _encode({**header, "bare": certificate.bare._asdict()})
    if certificate.python is not None:  # a reader counts brackets before it decodes a line
        words = [
            _encode(word).replace("[", r"\u005b").replace("{", r"\u007b")
            for word in certificate.python
        ]
        line = f'{line[:-1]},"python":[{",".join(words)}]}}'
    writer = _Writer(line)
    unwritten, seen = dict(certificate.facts), set[Step]()
    for theorem in certificate.theorems:
        owners: list[Step | Theorem] = [*walk([theorem.derivation], seen), theorem]
        for owner in owners:
            writer.number("step" if isinstance(owner, Step) else "theorem", owner)
            for key in map(goal_key, owner.goals):
                if facts := unwritten.pop(key, ()):
                    writer.number("choice", (*key, facts))
    for key, facts in unwritten.items():  # for what the comparison with the source asks
        if facts:
            writer.number("choice", (*key, facts))
    return "\n".join([*writer.lines, _encode({"end": len(writer.lines)}), ""])


class _Writer:
    def __init__(self, header: str) -> None:
        self.lines = [header]
        self.numbers: dict[str, dict[Any, int]] = {table: {} for table in FORMS}

    def number(self, table: str, entry: Any) -> int:
        """The entry's number in its table; it is written, after its parts, the first time."""
        numbers = self.numbers[table]
        if entry not in numbers:
            form, arguments = _describe(entry)
            fields = zip(FORMS[table][form].fields, arguments, strict=False)
            written = {name: self._field(kind, argument) for (name, kind), argument in fields}
            self.lines.append(_encode({"is": table, "id": len(numbers), "form": form, **written}))
            numbers[entry] = len(numbers)
        return numbers[entry]

    def _field(self, kind: str, argument: Any) -> Any:
        if kind.endswith("*"):
            return [self._field(kind[:-1], each) for each in argument]
        kind = kind.removesuffix("?")
        return self.number(kind, argument) if kind in FORMS and argument is not None else argument


def _describe(entry: Any) -> tuple[str, tuple[Any, ...]]:
    match entry:
        case Step():
            return entry.rule, entry.given
        case Node():
            return type(entry).__name__.lower(), entry.fields
        case Scope(metric, None) if nickname_in(metric.name):
            return "weighted", (metric.name, metric.weights.keys(), metric.weights.values())
        case Scope(metric, None):
            return "empty", (metric.name,)
        case Scope(_, outer, name, limit, condition):
            return ("given", (outer, condition)) if condition else ("extend", (outer, name, limit))
        case Theorem(name, derivation, _, bound):
            return "theorem", (name, derivation, bound)
        case Fact(kind, term, index, facts):
            return kind, (term, index, facts)
        case Law(kind, indices):
            return kind, indices
    return "goal", entry
