"""The gates and the metrics that a file can name, and the one name that each has in a program."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count

from pqr_certificates.metric_names import is_gate_name, metric_named, weighted
from pqr_kernel.gates import GATES
from pqr_kernel.metrics import BUILT_IN, Metric

from .lexer import with_costs_marked
from .source import Source
from .surface import Name


class UnknownName(Exception):
    def __init__(self, name: str, message: str, help: str) -> None:
        self.name, self.message, self.help = name, message, help


def nicknamed(name: str, weights: Mapping[str, int]) -> Metric:
    gates = tuple(sorted(weights))
    return weighted(name, gates, tuple([weights[gate] for gate in gates]))


@dataclass
class Vocabulary:
    """What is declared, by the names that are written."""

    gates: dict[str, str] = field(default_factory=dict)
    metrics: dict[str, Metric] = field(default_factory=dict)

    def gate(self, name: str) -> str:
        if name not in GATES and name not in self.gates:
            from . import hints

            help = hints.for_a_gate(name, [*GATES, *self.gates])
            if name in self.metrics or name in BUILT_IN:
                help = f"`{name}` is a metric, and only gates can stand here"
            raise UnknownName(name, f"there is no gate `{name}`", help)
        return self.gates.get(name, name)

    def metric(self, name: str) -> Metric:
        if name not in BUILT_IN and name not in self.metrics:
            from . import hints

            help = hints.for_a_metric(name, [*BUILT_IN, *self.metrics], self.gates)
            raise UnknownName(name, f"there is no metric `{name}`", help)
        return BUILT_IN.get(name) or self.metrics[name]

    def of(self, function: str, names: Sequence[str]) -> Metric:
        """`gates(names)` or `depth(names)`."""
        first, *others = names
        if function == "depth" and not others and not is_gate_name(first):
            if first in BUILT_IN:
                help = "the built-in depths are `depth` and `tdepth`; others need a `metric`"
                raise UnknownName(first, f"there is no metric `depth({first})`", help)
            counted = self.metric(first)
            return nicknamed(f"depth({counted.name})", counted.weights)
        return metric_named(f"{function}({','.join(sorted({*map(self.gate, names)}))})")


class Keys:
    """Two declarations may have one name, but a certificate and a report must tell them apart.

    The one that the file being checked sees keeps its name. Another is `t'lib`, after its module.
    """

    def __init__(self) -> None:
        self._owners: dict[str, tuple[object, int]] = {}

    def reserve(self, source: Source) -> None:
        """For the last of its declarations of each name, unless an earlier file has that name."""
        if re.search(r"\b(metric|gate)\b", source.text):
            declared = [tokens[1] for tokens, is_one in with_costs_marked(source) if is_one]
            for name in reversed(declared):
                self._owners.setdefault(name.text, _place(source, name.start))

    def key(self, name: Name, module: str) -> str:
        place, suffix = _place(name.span.source, name.span.start), re.sub(r"\W", "'", module)
        keys = (f"{name.text}'{suffix}{n if n > 1 or not suffix else ''}" for n in count(1))
        key = name.text
        while self._owners.setdefault(key, place) != place:
            key = next(keys)
        return key


def _place(source: Source, start: int) -> tuple[object, int]:
    return source.path and source.path.resolve(), start
