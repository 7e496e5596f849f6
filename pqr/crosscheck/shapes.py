"""The generator's own types. They have lengths but no bounds, which the checker is to infer."""

from collections import Counter
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Size:
    """A linear expression. The generator subtracts only where a limit keeps it from going below 0."""

    terms: tuple[tuple[str, int], ...] = ()
    constant: int = 0

    @staticmethod
    def of(name: str) -> "Size":
        return Size(((name, 1),))

    def plus(self, other: "Size | int", times: int = 1) -> "Size":
        other = Size((), other) if isinstance(other, int) else other
        terms = Counter(dict(self.terms))
        terms.update({name: times * factor for name, factor in other.terms})
        kept = tuple(sorted(term for term in terms.items() if term[1]))
        return Size(kept, self.constant + times * other.constant)

    def at(self, name: str, value: "Size") -> "Size":
        factor = dict(self.terms).get(name, 0)
        return self.plus(Size.of(name), -factor).plus(value, factor)

    @property
    def is_positive(self) -> bool:
        return self.constant > 0 and all(factor > 0 for _, factor in self.terms)

    def __str__(self) -> str:
        terms = [(name if abs(k) == 1 else f"{abs(k)}*{name}", k) for name, k in self.terms]
        terms.append((str(abs(self.constant)), self.constant))
        added = "+".join(text for text, factor in terms if factor > 0) or "0"
        return added + "".join(f"-{text}" for text, factor in terms if factor < 0)


@dataclass(frozen=True)
class Shape:
    form: str  # Qubit, Bit, Nat, tuple, List, -o, !, Circ or forall
    parts: tuple["Shape", ...] = ()
    size: Size | None = None  # a list's length, or a forall's limit
    name: str = ""  # of the position or the index, which no other binder has

    def at(self, name: str, value: Size) -> "Shape":
        parts = self.parts if name == self.name else tuple(p.at(name, value) for p in self.parts)
        return replace(self, parts=parts, size=self.size and self.size.at(name, value))

    def inside(self, value: Size) -> "Shape":
        """A list's element at a position, or a forall's body at an index."""
        return self.parts[0].at(self.name, value) if self.name else self.parts[0]

    @property
    def length(self) -> Size:
        return self.size or Size()

    def resized(self, length: Size) -> "Shape":
        return replace(self, size=length)

    @property
    def is_parameter(self) -> bool:
        if self.form in ("tuple", "List", "forall"):
            return all(part.is_parameter for part in self.parts)
        return self.form in ("Nat", "!", "Circ")

    def has_only(self, *forms: str) -> bool:
        return self.form in forms and all(part.has_only(*forms) for part in self.parts)

    @property
    def is_bundle(self) -> bool:
        return self.has_only("Qubit", "Bit", "tuple", "List")

    def __str__(self) -> str:
        if self.form == "List":
            return f"List[{self.name and self.name + '<'}{self.size}] {self.parts[0]}"
        if self.form == "-o":
            return "({} -o {})".format(*self.parts)
        if self.form == "!":
            return f"!{self.parts[0]}"
        if self.form in ("tuple", "Circ"):
            return f"{self.form.removeprefix('tuple')}({', '.join(map(str, self.parts))})"
        return self.form


QUBIT, BIT, NAT, UNIT = Shape("Qubit"), Shape("Bit"), Shape("Nat"), Shape("tuple")


def tuple_of(*parts: Shape) -> Shape:
    return parts[0] if len(parts) == 1 else Shape("tuple", parts)


def list_of(length: Size, element: Shape, position: str = "") -> Shape:
    return Shape("List", (element,), length, position)
