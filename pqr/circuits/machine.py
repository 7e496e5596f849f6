"""(C, M) ⇓ (D, V). A rule is a generator that yields the evaluations of its premises."""

from collections.abc import Generator
from functools import partial
from types import GeneratorType
from typing import Any

from pqr_kernel.terms import Term
from pqr_kernel.types import Type

from .arithmetic import Sizes, meaning
from .circuit import Boxed, Circuit, inverse
from .compiler import Compiled
from .gates import Gate
from .places import part, replaced
from .values import (
    NIL,
    Budget,
    Cells,
    Natural,
    Recursive,
    Stuck,
    TooLarge,
    Value,
    labels_in,
    list_of,
)

Evaluation = Generator[Any, Value, Value]


class Machine(dict[Term, Value]):
    """It maps a closed term to its value, and compiles it when it is first needed."""

    def __init__(self, limit: int) -> None:
        self.budget = Budget(limit)
        self.circuit = Circuit(self.budget)

    def __missing__(self, term: Term) -> Value:
        compiled = Compiled(term)
        names: dict[str, Any] = {
            **{each.__name__: each for each in (partial, meaning, Cells, Gate, Natural, inverse)},
            "fold": self._fold,
            "box": self._box,
            "declared": self._declared,
            "units": self._units,
            "Recursive": self._recursive,
            "split": self._split,
            "append": self._append,
            "part": partial(part, self.budget),
            "replaced": partial(replaced, self.budget),
            "NIL": NIL,
            "parts": _parts,
            "misused": _misused,
            "constants": compiled.constants,
            "machine": self,
            "budget": self.budget,
            "GeneratorType": GeneratorType,
        }
        exec(compiled.code, names)
        self[term] = names["result"]
        return self[term]

    def use(self, how: str, callee: Value, argument: Value = None) -> Value:
        """`force` a value, give it an index (`at`) or an argument (`app`), or `apply` it."""
        if how == "apply":
            return self.circuit.append(callee, argument)
        try:
            return self._finish(callee(how, argument))
        except (TypeError, AttributeError) as error:  # only an ill-typed program comes to this
            raise Stuck(f"a value is used as what it is not: {error}") from None

    def _finish(self, result: Value) -> Value:
        """Run an evaluation. What it yields is a value, or an evaluation that comes first."""
        waiting: list[Evaluation] = []
        while waiting or type(result) is GeneratorType:
            if type(result) is GeneratorType:
                self.budget.calls_left -= 1
                if self.budget.calls_left < 0 or len(waiting) > self.budget.deepest:
                    raise TooLarge
                waiting.append(result)
                result = None
            try:
                result = waiting[-1].send(result)
            except StopIteration as returned:
                waiting.pop()
                result = returned.value
        return result

    def _fold(self, steps: Value, accumulator: Value, how: str, cells: Value) -> Evaluation:
        """`fold_i V W`, where `steps` gives V for each i."""
        if how != "app" or type(cells) is not Cells:
            raise Stuck("a fold is given something other than a list")
        self.budget.spend(cells.length)
        for position in range(cells.length):
            step = yield steps("at", position)("force", None)
            accumulator = yield step("app", (accumulator, cells.head))
            cells = cells.tail
        return accumulator

    def _box(self, lifted: Value, type_: Type, sizes: Sizes) -> Evaluation:
        outer, self.circuit = self.circuit, Circuit(self.budget)
        inputs = self.circuit.fresh_labels(type_, sizes)
        function = yield lifted("force", None)
        outputs = yield function("app", inputs)
        self.circuit.close(outputs)
        boxed, self.circuit = Boxed(inputs, self.circuit, outputs), outer
        return boxed

    def _declared(self, name: str, wires: Type, sizes: Sizes) -> Gate:
        scratch = Circuit(self.budget)
        scratch.fresh_labels(wires, sizes)
        return Gate(name, declared=tuple(scratch.inputs.values()))

    def _units(self, length: int) -> Cells:
        self.budget.spend(length)
        return list_of([()] * length)

    def _recursive(self, body: Value = None, limit: int | None = None) -> Recursive:
        """Each recursive call makes one, and costs as a step of a fold does."""
        self.budget.spend(1)
        return Recursive(body, limit)

    def _split(self, position: int, cells: Cells) -> tuple[Cells, Cells]:
        if position > cells.length:
            raise Stuck("a list is split past its end")
        self.budget.spend(cells.length - position)
        later = []
        while cells.length > position:
            later.append(cells.head)
            cells = cells.tail
        return cells, list_of(reversed(later))

    def _append(self, first: Cells, second: Cells) -> Cells:
        self.budget.spend(second.length)
        return list_of(second.elements(), first)


def _misused(how: str) -> Stuck:
    return Stuck(f"`{how}` meets a value that it cannot use")


def _parts(how: str, value: Value, wanted: int) -> tuple[Value, ...]:
    if how == "Drop":
        if any(True for _ in labels_in(value)):
            raise Stuck("a list that is dropped still holds wires")
        return ()
    if how == "Uncons":
        if type(value) is not Cells or not value.length:
            raise Stuck("the head is taken off an empty list")
        return value.tail, value.head
    if type(value) is not tuple or len(value) != wanted:
        raise Stuck("a pattern does not fit its value")
    return value
