"""(C, M) ⇓ (D, V). A rule is a generator that yields the evaluations of its premises."""

from collections.abc import Generator
from typing import Any

from pqr_kernel.terms import Term
from pqr_kernel.types import Type

from .arithmetic import Sizes, meaning
from .circuit import Boxed, Circuit
from .compiler import SIZES, Closure, Code, Compiler, Folding, Frame
from .values import Budget, Cells, Stuck, TooLarge, Value, labels_in

Evaluation = Generator[Any, Value, Value]


class Machine:
    def __init__(self, limit: int) -> None:
        self.budget = Budget(limit)
        self.circuit = Circuit(self.budget)
        self._compiler = Compiler(self.budget)

    def value(self, term: Term) -> Value:
        return self._compiler.closed(term)

    def use(self, how: str, callee: Value, argument: Value = None) -> Value:
        """`force` a value, give it an index (`at`) or an argument (`app`), or `apply` it."""
        if how == "apply":
            return self.circuit.append(callee, argument)
        stack, result = [self._call(how, callee, argument)], None
        while stack:
            try:
                stack.append(stack[-1].send(result))
                result = None
            except StopIteration as returned:
                stack.pop()
                result = returned.value
        return result

    def _call(self, how: str, callee: Value, argument: Value) -> Evaluation:
        self.budget.calls_left -= 1
        if self.budget.calls_left < 0:
            raise TooLarge
        if type(callee) is Folding and how == "app":
            return self._fold(callee, argument)
        frame = _enter(how, callee, argument)
        return self._run(callee.code, frame)

    def _run(self, code: Code, frame: Frame) -> Evaluation:
        for how, slot, first, second in code.instructions:
            value = first(frame)
            if how in ("at", "app", "force"):
                given = second and (
                    meaning(second, frame[SIZES], self.budget) if how == "at" else second(frame)
                )
                if type(value) is Closure and not value.code.instructions:  # it just returns
                    frame[slot] = value.code.result(_enter(how, value, given))
                else:
                    frame[slot] = yield self._call(how, value, given)
            elif how == "apply":
                frame[slot] = self.circuit.append(value, second(frame))
            elif how == "set":
                frame[slot] = value
            elif how == "box":
                frame[slot] = yield self._box(value, second, frame[SIZES])
            else:
                for place, part in zip(slot, _parts(how, value, len(slot)), strict=True):
                    frame[place] = part
        return code.result(frame)

    def _fold(self, folding: Folding, cells: Value) -> Evaluation:
        if type(cells) is not Cells:
            raise Stuck("a fold is given something other than a list")
        self.budget.spend(cells.length)
        accumulator = folding.initial
        for position in range(cells.length):
            lifted = folding.step.code.result(_enter("at", folding.step, position))
            step = yield self._call("force", lifted, None)
            accumulator = yield self._call("app", step, (accumulator, cells.head))
            cells = cells.tail
        return accumulator

    def _box(self, lifted: Value, type_: Type, sizes: Sizes) -> Evaluation:
        outer, self.circuit = self.circuit, Circuit(self.budget)
        inputs = self.circuit.fresh_labels(type_, sizes)
        function = yield self._call("force", lifted, None)
        outputs = yield self._call("app", function, inputs)
        self.circuit.close(outputs)
        boxed, self.circuit = Boxed(inputs, self.circuit, outputs), outer
        return boxed


def _enter(how: str, callee: Value, argument: Value) -> Frame:
    if type(callee) is not Closure or callee.code.used_by != how:
        raise Stuck(f"`{how}` meets a value that it cannot use")
    sizes = (*callee.sizes, argument) if how == "at" else callee.sizes
    return [callee.captured, sizes, argument, *callee.code.slots]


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
