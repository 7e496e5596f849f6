"""The lines of a certificate as a `derivation`, one by one.

No rule of the kernel runs here, so a certificate that the kernel refuses can be put to Coq too.
"""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from pqr_certificates import version1
from pqr_certificates.reader import lines_in
from pqr_certificates.schema import FORMS, VERSION
from pqr_kernel.errors import LimitError

from .indices import AGGREGATES, SYMBOLS
from .metrics import metric_text
from .syntax import applied, bare, flag, list_of, option, string

MAX_STEPS = 2_000_000  # without sharing, as Coq's checker walks them
_TALLEST = 50  # a taller derivation is defined in parts, which Coq reads with little stack

Line = dict[str, Any]

# What builds each form from its fields, in their order. A step is built by `by_<form>`.
_HEADS = {
    "index": {
        "num": "Num",
        "free": "Free",
        "bound": "Bound",
        "op": "operate",
        "range": "over",
        "if": "conditional",
    },
    "type": {form: f"T{form.title()}" for form in FORMS["type"]},
    "scope": {"empty": "Empty", "weighted": "Empty", "extend": "Extend", "given": "Given"},
}
_WORDS: dict[str, dict[Any, str]] = {
    "op": SYMBOLS,
    "arithmetic": SYMBOLS,
    "range": AGGREGATES,
    "wire": {"Qubit": "Qubit", "Bit": "Bit"},
}


class Derivation(NamedTuple):
    name: str
    metric: str
    library: list[int]  # the ids of the theorems that it cites


class Translation:
    """`definitions` grows by what each call needs. An entry is named after its table and its id."""

    def __init__(self, data: bytes) -> None:
        header, *lines, _ = map(json.loads, lines_in(data))
        self.version = f"Version{header['version']}"
        self.forms = FORMS if header["version"] == VERSION else version1.FORMS
        self.tables: dict[str, list[Line]] = {table: [] for table in self.forms}
        for line in lines:
            self.tables[line["is"]].append(line)
        self.definitions: list[str] = []
        self._names: dict[tuple[str, int | str], str] = {}
        self._steps = 0

    def entry(self, table: str, at: int) -> str:
        """The name of an index, a type or a scope."""
        if (table, at) not in self._names:
            line = self.tables[table][at]
            arguments = self._arguments(line, {})
            if line["form"] == "weighted":
                arguments = arguments[:1]
            elif line["form"] == "forall" and "condition" not in line:  # as in version 1
                arguments.append("None")
            text = applied(_HEADS[table][line["form"]], *arguments)
            self._names[table, at] = self._define(f"{table}_{at}", text)
        return self._names[table, at]

    def derivation(self, root: int, name: str) -> Derivation:
        uses = self._uses(root)
        library: dict[int, int] = {}
        texts: dict[int, str] = {}
        heights: dict[int, int] = {}
        for at in sorted(uses):
            line = self.tables["step"][at]
            if line["form"] == "cite":
                position = library.setdefault(line["theorem"], len(library))
                arguments = [self.entry("scope", line["scope"]), str(position)]
            else:
                arguments = self._arguments(line, texts)
            texts[at] = applied(f"by_{line['form']}", *arguments)
            heights[at] = 1 + max([heights[each] for each in self.premises(line)], default=0)
            if at != root and (uses[at] > 1 or heights[at] == _TALLEST):
                texts[at], heights[at] = self._define(f"{name}_step_{at}", texts[at]), 0
        return Derivation(self._define(name, texts[root]), self._metric(root), [*library])

    def premises(self, step: Line) -> Iterator[int]:
        for field, kind in self.forms["step"][step["form"]].fields:
            yield from [step[field]] if kind == "step" else step[field] if kind == "step*" else []

    def _uses(self, root: int) -> Counter[int]:
        """Of the steps above the root, how often each is a premise."""
        uses, waiting, steps = Counter([root]), [root], self.tables["step"]
        while waiting:
            for premise in self.premises(steps[waiting.pop()]):
                waiting += [] if premise in uses else [premise]
                uses[premise] += 1
        sizes: dict[int, int] = {}
        for at in sorted(uses):
            sizes[at] = 1 + sum(sizes[each] for each in self.premises(steps[at]))
            if self._steps + sizes[at] > MAX_STEPS:
                raise LimitError(f"without sharing, there are more than {MAX_STEPS:,} steps")
        self._steps += sizes[root]
        return uses

    def _metric(self, step: int) -> str:
        """That of the first leaf. The checker holds the others to its name."""
        line = self.tables["step"][step]
        while "scope" not in line:
            if (first := next(self.premises(line), None)) is None:
                return "none"  # a pair of nothing, which is refused under any metric
            line = self.tables["step"][first]
        line = self.tables["scope"][line["scope"]]
        while "outer" in line:
            line = self.tables["scope"][line["outer"]]
        build, fields = FORMS["scope"][line["form"]]
        given = [tuple(line[name]) if kind.endswith("*") else line[name] for name, kind in fields]
        return metric_text(build(*given).metric)

    def _arguments(self, line: Line, steps: dict[int, str]) -> list[str]:
        def argument(kind: str, found: Any) -> str:
            if kind.endswith("*"):
                return list_of([argument(kind[:-1], each) for each in found])
            if kind.endswith("?"):
                return option(None if found is None else argument(kind[:-1], found))
            if kind == "step":
                return steps[found]
            if kind in self.tables:
                return self.entry(kind, found)
            if kind == "word" and line["form"] in _WORDS:
                return _WORDS[line["form"]][found]
            if kind == "flag":
                return flag(found)
            return str(found) if kind == "natural" else self._string(found)

        fields = self.forms[line["is"]][line["form"]].fields
        return [argument(kind, line[field]) for field, kind in fields]

    def _string(self, text: str) -> str:
        """Coq is slow to read a string, so it reads each once."""
        if ("name", text) not in self._names:
            name = f"name_{len(self._names)}"
            self._names["name", text] = self._define(name, f"{string(text)}%string")
        return self._names["name", text]

    def _define(self, name: str, text: str) -> str:
        self.definitions.append(f"Definition {name} := {bare(text)}.")
        return name
