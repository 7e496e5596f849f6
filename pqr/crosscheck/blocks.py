"""A row of `let`s that is being generated: how to make a value of any type, and to use any up."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import count
from textwrap import indent
from typing import NamedTuple, TypeVar

from .shapes import BIT, NAT, QUBIT, UNIT, Shape, Size, list_of, tuple_of

T = TypeVar("T")
_INITIALS = {"Qubit": "q", "Bit": "b", "List": "xs", "Nat": "k", "tuple": "t", "Circ": "c"}
_DEEPEST = 3


class Typed(NamedTuple):
    text: str
    shape: Shape


def together(values: Sequence[Typed]) -> Typed:
    text = ", ".join(value.text for value in values)
    return Typed(text if len(values) == 1 else f"({text})", tuple_of(*[v.shape for v in values]))


@dataclass
class Chooser:
    """Every choice is a number below a limit, and 0 is the simplest, which is what shrinks well."""

    below: Callable[[int], int]
    statement: Callable[["Block"], None]
    fuel: int
    numbers: "count[int]" = field(default_factory=count)
    features: set[str] = field(default_factory=set)

    def one_of(self, options: Sequence[T]) -> T:
        return options[self.below(len(options))]

    def chance(self, one_in: int) -> bool:
        return self.below(one_in) == one_in - 1

    def name(self, initial: str) -> str:
        return f"{initial}{next(self.numbers)}"


@dataclass
class Block:
    choose: Chooser
    indices: tuple[str, ...]
    variables: list[Typed]
    within: tuple[str, ...] = ()  # the constructs around it
    lines: list[str] = field(default_factory=list)
    shown: list[Typed] = field(default_factory=list)  # parameters that it returns too

    def size(self) -> Size:
        size = Size((), self.choose.one_of([0, 1, 2, 0, 1]))
        if self.indices and not self.choose.chance(3):
            size = size.plus(Size.of(self.choose.one_of(self.indices)))
        return size

    def bundle(self, depth: int = 2) -> Shape:
        form = self.choose.below(8 if depth else 3)
        if form < 3:
            return BIT if form == 2 else QUBIT
        if form < 5:
            return tuple_of(*[self.bundle(depth - 1) for _ in range(self.choose.one_of([2, 0, 3]))])
        if form == 7 and self.choose.chance(2):
            self.choose.features.add("position-dependent list")
            position = self.choose.name("p")
            return list_of(self.size(), list_of(Size.of(position), QUBIT), position)
        return list_of(self.size(), self.bundle(depth - 1))

    def named(self, shape: Shape) -> Typed:
        self.variables.append(Typed(self.choose.name(_INITIALS.get(shape.form, "f")), shape))
        return self.variables[-1]

    def pattern(self, shape: Shape) -> str:
        if shape.form == "tuple" and not self.choose.chance(5):
            return f"({', '.join([self.pattern(part) for part in shape.parts])})"
        return self.named(shape).text

    def let(self, text: str, shape: Shape) -> None:
        self.lines.append(f"let {'_' if shape == UNIT else self.pattern(shape)} = {text} in")

    def take(self, fits: Callable[[Shape], bool]) -> Typed | None:
        fitting = [variable for variable in reversed(self.variables) if fits(variable.shape)]
        return self.used(self.choose.one_of(fitting)) if fitting else None

    def used(self, variable: Typed) -> Typed:
        if not variable.shape.is_parameter:
            self.variables.remove(variable)
        return variable

    @property
    def linear(self) -> list[Typed]:
        return [variable for variable in self.variables if not variable.shape.is_parameter]

    def inner(self, construct: str, captures: bool = False, index: str = "") -> "Block":
        held = [self.used(v) for v in self.linear if captures and self.choose.chance(2)]
        if held:
            self.choose.features.add("closure that captures wires")
        if construct in self.within and construct in ("box", "fold"):
            self.choose.features.add(f"{construct} within a {construct}")
        parameters = [variable for variable in self.variables if variable.shape.is_parameter]
        indices = (*self.indices, index) if index else self.indices
        return Block(self.choose, indices, parameters + held, (*self.within, construct))

    def act(self, most: int) -> None:
        for _ in range(self.choose.below(most + 1) if len(self.within) <= _DEEPEST else 0):
            if self.choose.fuel > 0:
                self.choose.fuel -= 1
                self.choose.statement(self)

    def closed(self, wanted: Shape | None, kept: Callable[[Shape], bool] = bool) -> Typed:
        """The whole text. It gives a `wanted` value, or else all that is left and may be `kept`."""
        if wanted is not None:
            while parts := self.take(
                lambda shape: shape.form == "tuple" and not shape.is_parameter
            ):
                self._take_apart(parts)
        result = None if wanted is None else Typed(self.make(wanted), wanted)
        while left := [v for v in self.linear if result or not kept(v.shape)]:
            self.use_up(self.used(left[-1]))
        text, shape = result or together([*self.linear, *self.shown])
        return Typed(
            "\n" + indent("\n".join([*self.lines, text]), "  ") if self.lines else f" {text}", shape
        )

    def function(
        self, domain: Shape, codomain: Shape | None, kept: Callable[[Shape], bool] = bool
    ) -> Typed:
        """This block, as the body of a function."""
        pattern = self.pattern(domain)
        self.act(3)
        body = self.closed(codomain, kept)
        return Typed(f"(\\{pattern} :: {domain}.{body.text})", Shape("-o", (domain, body.shape)))

    def make(self, shape: Shape) -> str:
        """An expression of the type, from the variables where they fit."""
        found = None if self.choose.chance(8) else self.take(shape.__eq__)
        if found:
            return found.text
        if shape in (QUBIT, BIT):
            return f"(force {'q' if shape == QUBIT else 'c'}init{self.choose.below(2)})"
        if shape == NAT:
            return self.choose.one_of(["2", f"(nat @{self.size()})"])
        if shape.form == "tuple":
            return f"({', '.join([self.make(part) for part in shape.parts])})"
        if shape.form == "List":
            return self._list(shape)
        if shape.form == "!":
            return f"(lift{self.inner('lift').closed(shape.parts[0]).text})"
        domain, codomain = shape.parts
        if shape.form == "Circ":
            return f"(box {self.inner('box').function(domain, codomain).text})"
        return self.inner("function", captures=True).function(domain, codomain).text

    def _list(self, shape: Shape) -> str:
        length = shape.length
        if length == Size():
            self.choose.features.add("empty list")
            return f"([] :: {shape})"
        if length.is_positive:
            shorter = length.plus(-1)
            return f"({self.make(shape.resized(shorter))} : {self.make(shape.inside(shorter))})"
        units = Typed(f"range @{length}", list_of(length, UNIT))
        return self.fold(units, shape.resized, most=0).text

    def fold(
        self, cells: Typed, accumulator: Callable[[Size], Shape], most: int, peeled: bool = False
    ) -> Typed:
        """With `peeled`, the accumulator starts with a list that each step takes the head of."""
        name, length = self.choose.name("s"), cells.shape.length
        s, step = Size.of(name), self.inner("fold", index=name)
        if accumulator(s) != accumulator(Size()):
            self.choose.features.add("accumulator that changes")
        domain = tuple_of(accumulator(s), cells.shape.inside(length.plus(-1).plus(s, -1)))
        parts = accumulator(s).parts if accumulator(s).form == "tuple" else [accumulator(s)]
        taken = [step.named(part) for part in parts]
        pattern = f"({together(taken).text}, {step.pattern(domain.parts[1])})"
        if peeled:
            step.take_head(step.used(taken[0]))
        step.act(most)
        body = step.closed(accumulator(s.plus(1))).text
        limit = f" < {length}" if peeled or cells.shape.name or self.choose.chance(4) else ""
        function = f"lift forall {name}{limit}. \\{pattern} :: {domain}.{body}"
        initial = self.make(accumulator(Size()))
        return Typed(f"fold({function}, {initial}, {cells.text})", accumulator(length))

    def take_head(self, cells: Typed) -> None:
        shorter = cells.shape.length.plus(-1)
        tail = self.named(cells.shape.resized(shorter))
        self.lines.append(
            f"let {tail.text} : {self.pattern(cells.shape.inside(shorter))} = {cells.text} in"
        )

    def _take_apart(self, whole: Typed) -> None:
        parts = together([self.named(part) for part in whole.shape.parts])
        self.lines.append(f"let {parts.text} = {whole.text} in")

    def use_up(self, value: Typed) -> None:
        """One step towards having no wire of the value left."""
        text, shape = value
        if shape in (QUBIT, BIT):
            self.let(f"{'q' if shape == QUBIT else 'c'}discard {text}", UNIT)
        elif shape.form == "tuple":
            self._take_apart(value)
        elif shape.form != "List":
            self.let(*self.call(value))
        elif shape.length != Size():  # an empty list is just left
            self.let(*self.fold(value, lambda _: UNIT, most=0))

    def call(self, callee: Typed) -> Typed:
        text, shape = callee
        if shape.form == "!":
            forced = Typed(f"force {text}", shape.parts[0])
            return self.call(forced) if forced.shape.form in ("-o", "forall") else forced
        if shape.form == "forall":
            index = self.choose.one_of([Size(), shape.size.plus(-1)]) if shape.size else self.size()
            return Typed(f"({text} @{index})", shape.inside(index))
        argument = self.make(shape.parts[0])
        called = f"apply({text}, {argument})" if shape.form == "Circ" else f"{text} {argument}"
        return Typed(called, shape.parts[1])
