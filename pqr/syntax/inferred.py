"""An index that the source leaves out must not be able to change the circuit.

Either the length of an argument determines it, or evaluation never reads it.
"""

from collections.abc import Hashable, Iterator, Sequence
from functools import lru_cache

from pqr_kernel.indices import Free, Index, Num, Op
from pqr_kernel.steps import Step
from pqr_kernel.theorems import Theorem
from pqr_kernel.types import Arrow, Bang, Circ, Forall, List, Tensor, Type, Wire

from .erasure import Erased, erase
from .source import Span

Binders = tuple[Step | None, ...]  # the `forall` step that bound each variable in scope, if any


def exact_lengths(type_: Type, in_functions: bool) -> Iterator[Index]:
    """The lengths that a value of the type fixes. An empty list fixes nothing about its elements."""
    match type_:
        case List(length):
            yield length
        case Tensor(parts):
            for part in parts:
                yield from exact_lengths(part, in_functions)
        case Arrow() | Circ() | Bang() | Forall(_, True, None) if in_functions:
            for field in type_.fields:
                if isinstance(field, Type):
                    yield from exact_lengths(field, True)


def all_lengths(type_: Type) -> int:
    """The variables that occur in the type's lengths, as a mask."""
    mask = type_.length.free if isinstance(type_, List) else 0
    for part in type_.parts if isinstance(type_, Tensor) else type_.fields:
        if isinstance(part, Type):
            mask |= all_lengths(part)
    return mask


def determined(unknowns: Sequence[Free], lengths: Sequence[Index]) -> set[Free]:
    found: set[Free] = set()
    for _ in unknowns:
        open_ = sum(unknown.free for unknown in unknowns if unknown not in found)
        solvable = [length for length in lengths if not length.loose and length.free & open_]
        found.update(
            u for u in unknowns for i in solvable if i.free & open_ == u.free and _grows(i, u)
        )
    return found


def _grows(index: Index, variable: Free) -> bool:
    """Is the index strictly increasing in the variable, so that its value fixes the variable's?"""
    if not isinstance(index, Op):
        return index is variable
    sides = [side for side in (index.left, index.right) if side.free & variable.free]
    scaled = any(isinstance(side, Num) and side.value for side in (index.left, index.right))
    if index.symbol == "+" or (index.symbol == "*" and scaled):
        return bool(sides) and all(_grows(side, variable) for side in sides)
    return False


@lru_cache(maxsize=1 << 12)
def _shape(type_: Type) -> int:
    """Subtypes have one shape. Two shapes that collide are only treated with more care."""
    parts = type_.parts if isinstance(type_, Tensor) else type_.fields
    mark = type_.kind if isinstance(type_, Wire) else isinstance(type_, Forall) and type_.implicit
    return hash((type(type_).__name__, mark, *[_shape(p) for p in parts if isinstance(p, Type)]))


class Reads:
    """Which index abstractions evaluation reads the index of.

    Where a call's callee is not known, it may be any abstraction whose type has that shape.
    """

    def __init__(self) -> None:
        self._read: list[Hashable] = []
        self._passed_to: dict[Hashable, list[Hashable]] = {}
        self._guessed: list[tuple[Hashable, str, Span]] = []
        self._known: dict[Theorem, list[Step]] = {}

    def read(self, mask: int, binders: Binders) -> None:
        self._read += _among(mask, binders)

    def given(
        self, at: Step, callee: Step | None, binders: Binders, guessed_at: Span | None
    ) -> None:
        """Note an index argument, and where it was guessed if it was."""
        abstraction, index = at.given
        target = callee or _shape(abstraction.type)
        if index.free:
            self._passed_to.setdefault(target, []).extend(_among(index.free, binders))
        if guessed_at:
            self._guessed.append((target, abstraction.type.name, guessed_at))

    def abstractions(self, erased: Erased) -> list[Step]:
        """The `forall` steps that take a value's index arguments, as far as they are known."""
        while erased.rule in ("lift", "abs", "let", "dest", "uncons"):
            erased = erased.body
        match erased.rule:
            case "forall":
                return [erased.step, *self.abstractions(erased.body)]
            case "force" | "app" | "at":
                return self.abstractions(erased.operands[0])[erased.rule == "at" :]
            case "cite":
                theorem = erased.step.given[1]
                if theorem not in self._known:
                    self._known[theorem] = self.abstractions(erase(theorem.derivation))
                return self._known[theorem]
        return []

    def wrongly_guessed(self) -> list[tuple[str, Span]]:
        read: set[Hashable] = set()
        pending = list(self._read)
        while pending:
            if (binder := pending.pop()) not in read:
                read.add(binder)
                pending += self._passed_to.get(binder, [])
                if isinstance(binder, Step):
                    pending.append(_shape(binder.type))
        return [(name, span) for target, name, span in self._guessed if target in read]


def _among(mask: int, binders: Binders) -> list[Hashable]:
    return [binder for level, binder in enumerate(binders) if binder and mask >> level & 1]
