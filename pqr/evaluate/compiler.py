"""Terms as flat code over numbered slots, so that running needs neither substitution nor recursion.

A frame is a list: the captured values, the index variables, the argument, then the `let`s.
"""

from collections.abc import Callable
from operator import itemgetter
from typing import Any

from pqr_kernel import terms

from .arithmetic import OPERATORS, Sizes, meaning
from .circuit import Gate
from .values import NIL, Budget, Cells, Natural, Stuck, Value, list_of

Frame = list[Any]
Getter = Callable[[Frame], Value]
Instruction = tuple[str, Any, Getter, Any]  # what to do, where to put it, and its two operands

CAPTURED, SIZES, ARGUMENT = 0, 1, 2


class Code:
    """The body of a function (`app`), a lifted term (`force`) or an index abstraction (`at`)."""

    def __init__(self, used_by: str) -> None:
        self.used_by = used_by
        self.instructions: list[Instruction] = []
        self.slots: list[None] = []
        self.result: Getter


class Closure:
    __slots__ = ("captured", "code", "sizes")

    def __init__(self, code: Code, captured: list[Value], sizes: Sizes) -> None:
        self.code, self.captured, self.sizes = code, captured, sizes


class Folding:
    """`fold_i V W`, where `step` gives V for each i."""

    def __init__(self, step: Closure, initial: Value) -> None:
        self.step, self.initial = step, initial


class Compiler:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self._definitions: dict[terms.Term, Value] = {}

    def closed(self, term: terms.Term) -> Value:
        """The value of a closed term. A definition is compiled when it is first needed."""
        if term not in self._definitions:
            self._definitions[term] = _Body(self, None, Code("")).value(term)([[], ()])
        return self._definitions[term]


class _Body:
    def __init__(self, compiler: Compiler, outer: "_Body | None", code: Code) -> None:
        self.compiler, self.outer, self.code = compiler, outer, code
        self.budget = compiler.budget
        self.local: dict[str, list[int]] = {}
        self.captures: dict[str, int] = {}

    def variable(self, name: str) -> Getter:
        if self.local.get(name):
            return itemgetter(self.local[name][-1])
        if self.outer is None:
            raise Stuck(f"{name} is not bound")
        position = self.captures.setdefault(name, len(self.captures))
        return lambda frame: frame[CAPTURED][position]

    def closure(self, used_by: str, body: terms.Term, parameter: str = "") -> Getter:
        code = Code(used_by)
        inner = _Body(self.compiler, self, code)
        inner.local[parameter] = [ARGUMENT]
        code.result = inner.computation(body)
        captures = [self.variable(name) for name in inner.captures]
        if not captures:
            return lambda frame: Closure(code, [], frame[SIZES])
        return lambda frame: Closure(code, [get(frame) for get in captures], frame[SIZES])

    def value(self, term: terms.Term) -> Getter:
        budget = self.budget
        match term:
            case terms.Var(name):
                return self.variable(name)
            case terms.UnitValue():
                return lambda _: ()
            case terms.Nil():
                return lambda _: NIL
            case terms.Pair(parts):
                getters = [self.value(part) for part in parts]
                return lambda frame: tuple([get(frame) for get in getters])
            case terms.Cons():
                return self._list(term)
            case terms.Abs(name, _, body):
                return self.closure("app", body, name)
            case terms.Lift(body):
                return self.closure("force", body)
            case terms.IndexAbs(body):
                return self.closure("at", body)
            case terms.Fold(step, initial):
                steps, start = self.closure("at", terms.Return(step)), self.value(initial)
                return lambda frame: Folding(steps(frame), start(frame))
            case terms.Definition(_, value):
                return lambda _: self.compiler.closed(value)
            case terms.Assume(value):
                return self.value(value)
            case terms.Number(index):
                return lambda frame: Natural(meaning(index, frame[SIZES], budget))
            case terms.Arithmetic(symbol, left, right):
                operator, a, b = OPERATORS[symbol], self.value(left), self.value(right)
                return lambda frame: Natural(operator(a(frame).value, b(frame).value))
            case terms.Gate(name, size, angle):
                numbers = [self.value(number) for number in angle]
                return lambda frame: Gate(
                    name,
                    meaning(size, frame[SIZES], budget),
                    tuple([n(frame).value for n in numbers]),
                )
            case terms.Units(length):
                return lambda frame: _units(meaning(length, frame[SIZES], budget), budget)
        raise Stuck(f"{term!r} is not a value of a program")

    def _list(self, term: terms.Term) -> Getter:
        heads = []
        while isinstance(term, terms.Cons):
            heads.append(self.value(term.head))
            term = term.tail
        heads.reverse()
        tail, budget = self.value(term), self.budget

        def cells(frame: Frame) -> Cells:
            budget.spend(len(heads))
            return list_of([head(frame) for head in heads], tail(frame))

        return cells

    def computation(self, term: terms.Term) -> Getter:
        """Emit the term's instructions. What is returned gets its value once they have run."""
        bound: list[str] = []
        while isinstance(term, terms.Let | terms.Dest | terms.Uncons | terms.Drop):
            if isinstance(term, terms.Let):
                names, slots = (term.name,), [self._held(term.bound)]
                bound += self._bind(names, slots)
            else:
                parts = () if isinstance(term, terms.Drop) else term.names
                slots = [self._slot() for _ in parts]
                self.code.instructions.append(
                    (type(term).__name__, slots, self.value(term.value), None)
                )
                bound += self._bind(parts, slots)
            term = term.body
        result = (
            self.value(term.value)
            if isinstance(term, terms.Return)
            else itemgetter(self._use(term))
        )
        for name in bound:
            self.local[name].pop()
        return result

    def _bind(self, names: tuple[str, ...], slots: list[int]) -> tuple[str, ...]:
        for name, slot in zip(names, slots, strict=True):
            self.local.setdefault(name, []).append(slot)
        return names

    def _slot(self) -> int:
        self.code.slots.append(None)
        return ARGUMENT + len(self.code.slots)

    def _held(self, term: terms.Term) -> int:
        """The slot that holds the term's value."""
        result = self.computation(term)
        if isinstance(result, itemgetter):
            return int(result(range(ARGUMENT + len(self.code.slots) + 1)))
        self.code.instructions.append(("set", slot := self._slot(), result, None))
        return slot

    def _use(self, term: terms.Term) -> int:
        slot = self._slot()
        instruction: Instruction
        match term:
            case terms.App(function, argument):
                instruction = ("app", slot, self.value(function), self.value(argument))
            case terms.Force(value):
                instruction = ("force", slot, self.value(value), None)
            case terms.IndexApp(value, index):
                instruction = ("at", slot, self.value(value), index)
            case terms.Apply(circuit, wires):
                instruction = ("apply", slot, self.value(circuit), self.value(wires))
            case terms.Box(inputs, value):
                instruction = ("box", slot, self.value(value), inputs)
            case _:
                raise Stuck(f"{term!r} is not a computation")
        self.code.instructions.append(instruction)
        return slot


def _units(length: int, budget: Budget) -> Cells:
    budget.spend(length)
    return list_of([()] * length)
