"""The text of a translation, with the place in the Python file that each line comes from."""

import re
from collections.abc import Container, Sequence
from typing import NamedTuple

from pqr_kernel.gates import GATES

from ..language.lexer import KEYWORDS
from ..language.modules import prelude, standard_metrics
from ..language.source import Span
from .claims import Claim
from .declarations import Gates, tuple_of
from .functions import Translated
from .integers import FALSE, TRUE, ZERO, Int, Variable, negated
from .notation import Notation
from .places import Call, Place
from .syntax import words
from .trees import For, If, Tree, items_in
from .values import Requirement, Trail

_WORDS = KEYWORDS | set(
    words("if then else for and or not split rec when inverse metric gate min max sum log2 _")
)
_NO_SIZES = KEYWORDS | {"then", "when", "_"}  # an index may be named like the other words
ANGLE = "1 360"
# The prelude's function for each gate of the kernel.
_FUNCTIONS = {
    "Hadamard": "hadamard",
    "PauliX": "qnot",
    "PauliY": "pauliY",
    "PauliZ": "pauliZ",
    "S": "sgate",
}
_FUNCTIONS |= {"Sdg": "sdg", "T": "tgate", "Tdg": "tdg", "CNot": "cnot", "CZ": "cz", "Swap": "swap"}
_FUNCTIONS |= {"Toffoli": "toffoli", "CSwap": "cswap", "Reset": "reset", "MeasInto": "measInto"}
_FUNCTIONS |= {
    "Phase": "phase",
    "CPhase": "cphase",
    "RX": "rx",
    "RY": "ry",
    "MCNot": "mcnot",
    "Barrier": "barrier",
}
_IMPORTED = words("qinitAll cinitAll measureAll qdiscardAll cdiscardAll require")


class Line(NamedTuple):
    text: str
    span: Span | None = None
    problem: str | None = None  # why Python raises, if this line does not check
    trail: Trail | None = None  # of a gate


class Unit(NamedTuple):
    """A function that is ready to be written."""

    function: Translated
    calls: Tree
    span: Span
    title: str
    bounds: list[tuple[Claim, str]]


def fresh(wanted: str, taken: set[str], reserved: Container[str] = _WORDS) -> str:
    name = wanted if re.fullmatch(r"(?!λ)[^\W\d]\w{0,150}", wanted) else "x"
    while name in taken or name in reserved:
        name += "'"
    taken.add(name)
    return name


def size_names(variables: Sequence[Variable]) -> dict[Variable, str]:
    taken: set[str] = set()
    return {variable: fresh(variable.name, taken, _NO_SIZES) for variable in variables}


def written(units: Sequence[Unit]) -> list[Line]:
    gates = Gates([call for unit in units for call in items_in(unit.calls)])
    taken = {*prelude(), *_IMPORTED}
    names = {u.function.name: fresh(_lowered(u.function.name), taken) for u in units}
    head = ["import std.registers"]
    head += ["import std.python"] * any(unit.function.requirements for unit in units)
    head += ["import std.metrics"] * any(
        claim.metric.removeprefix("depth(").rstrip(")") in standard_metrics()
        for u in units
        for claim, _ in u.bounds
    )
    declared = [*gates.declarations(), *gates.metrics()]
    if any(GATES[name].angle for name in gates.uses if name in GATES):
        head.insert(
            0, f"-- Angles are not followed: each is written as `{ANGLE}`, which is one degree."
        )
    lines = [Line(text) for text in (*head, *[""] * bool(declared), *declared)]
    for unit in units:
        name, definition = names[unit.function.name], _Definition(unit, gates)
        lines += [Line(""), *definition.lines(name)]
        if unit.bounds:
            lines += [
                Line(""),
                *definition.claims(fresh(f"claims_{unit.function.name}", taken), name),
            ]
    return lines


def _lowered(name: str) -> str:
    capitals = len(name) - len(name.lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ"))
    lowered = name[:capitals].lower() + name[capitals:]
    return f"_{lowered}" if lowered[0].isupper() else lowered


class _Definition:
    def __init__(self, unit: Unit, gates: Gates) -> None:
        self.unit, self.function, self.gates = unit, unit.function, gates
        self.names = size_names(self.function.variables)
        self.notation, self.taken = Notation(self.names), set(self.names.values())
        self.qs, self.cs, self.data = [fresh(name, self.taken) for name in ("qs", "cs", "data")]
        self.spares: dict[tuple[str, int], str] = {}

    def lines(self, name: str) -> list[Line]:
        function, span, operand = self.function, self.unit.span, self.notation.operand
        head = [Line(f"-- {self.unit.title}"), *self._signature(name, [])]
        head.append(Line(f"{' '.join([name, *self.names.values()])} =", span))
        checks, gates = self._block(function.requirements, 1), self._block(self.unit.calls, 1)
        if has_data(self.unit.calls + function.requirements):
            head.append(
                Line(f"  let {self.data} = 1 in  -- unknown, so the worse branch counts", span)
            )
        if checks:
            head += [Line("  -- Python raises nowhere."), *_ended(checks)]
        lists = [(self.qs, self.qs, function.qubits), (self.cs, self.cs, function.bits)]
        lists = lists[: 1 + (function.bits != ZERO)]
        result = Line(f"  {tuple_of([own for own, _, _ in lists])}", span)
        for own, root, size in [
            *lists,
            *[(own, root, ZERO) for (root, _), own in self.spares.items()],
        ]:
            maker = "qinitAll" if root == self.qs else "cinitAll"
            head.append(Line(f"  let {own} = {maker} @{operand(size)} in", span))
        return [*head, *_ended(gates), result]

    def claims(self, name: str, of: str) -> list[Line]:
        """A definition of their own, so that the function's bounds are still inferred."""
        sizes = list(size_names(self.function.variables).values())
        call = " ".join([of, *[f"@{size}" for size in sizes]]) if sizes else f"force {of}"
        equation = Line(f"{' '.join([name, *sizes])} = {call}", self.unit.span)
        return [*self._signature(name, self.unit.bounds), equation]

    def _signature(self, name: str, bounds: list[tuple[Claim, str]]) -> list[Line]:
        function, index, span = self.function, self.notation.index, self.unit.span
        lists = [f"List[{index(function.qubits)}] Qubit", f"List[{index(function.bits)}] Bit"]
        result, sizes = (
            tuple_of(lists[: 1 + (function.bits != ZERO)]),
            list(size_names(function.variables).values()),
        )
        given = (
            ""
            if function.precondition == TRUE
            else f" | {self.notation.condition(function.precondition)}"
        )
        head = f"{name} :: {''.join(f'forall {size}. ' for size in sizes[:-1])}{'forall' if sizes else '!'}"
        tail = f" {sizes[-1]}{given}. {result}" if sizes else f" {result}"
        if not bounds:
            return [Line(head + tail if sizes else f"{name} :: {result}", span)]
        claims = [Line(f"    {claim.metric}: {bound},", claim.span) for claim, bound in bounds]
        claims[-1] = claims[-1]._replace(text=claims[-1].text[:-1])
        return [Line(f"{head}[", span), *claims, Line(f"  ]{tail}", span)]

    def _block(self, tree: Tree, depth: int) -> list[Line]:
        statements = [self._statement(node, depth) for node in tree]
        return [line for lines in statements[:-1] for line in _ended(lines)] + (statements or [[]])[
            -1
        ]

    def _statement(self, node: object, depth: int) -> list[Line]:
        indent, span = "  " * depth, next(items_in((node,))).span
        if isinstance(node, For):
            spare = [name for name in (node.index.name, *"ijkl") if name not in self.taken]
            limit, outer = self.notation.compared(node.count), dict(self.names)
            name = self.names[node.index] = fresh(next(iter(spare), node.index.name), self.taken)
            lines = [
                Line(f"{indent}for {name} < {limit} {{", span),
                *self._block(node.body, depth + 1),
            ]
            self.taken.remove(name)
            self.names.update(outer)
            return [*lines, Line(f"{indent}}}", span)]
        if isinstance(node, If):
            test, then, otherwise = node.condition, node.then, node.otherwise
            if test and not then:
                test, then, otherwise = negated(test), otherwise, then
            condition = self.notation.condition(test) if test else f"{self.data} == 1"
            lines = [Line(f"{indent}if {condition} {{", span), *self._block(then, depth + 1)]
            lines += (
                [Line(f"{indent}}} else {{", span), *self._block(otherwise, depth + 1)]
                if otherwise
                else []
            )
            return [*lines, Line(f"{indent}}}", span)]
        if isinstance(node, Requirement):
            holds = (
                "0"
                if node.condition == FALSE
                else f"(if {self.notation.condition(node.condition)} then 1 else 0)"
            )
            return [Line(f"{indent}require @{holds}", span, node.problem)]
        if not isinstance(node, Call):
            raise TypeError(node)
        return [Line(indent + self._call(node), span, trail=node.trail or Trail(span))]

    def _place(self, root: str, place: Place, width: Int) -> str:
        index = self.notation.index
        if place.is_single:
            return f"&{root}[{index(place.start)}]"
        is_whole = (place.start, place.end) == (ZERO, width)
        return f"&{root}" if is_whole else f"&{root}[{index(place.start)}..{index(place.end)}]"

    def _list(self, places: Sequence[Place], is_alone: bool) -> str:
        width = self.function.qubits if is_alone and len(places) == 1 else ZERO - 1
        texts = [
            self._place(self.qs, place, width)
            for place in sorted(places, key=lambda p: p.is_single)
        ]
        if not places or all(place.is_single for place in places):
            return f"[{', '.join(texts)}]" if places else f"&{self.qs}[0..0]"
        return texts[0] if len(texts) == 1 else f"({' : '.join(texts)})"

    def _wires(self, name: str, call: Call) -> list[str]:
        if name == "Barrier":
            return [self._list(call.qubits, True)]
        if name == "MCNot":
            return [
                self._list(call.qubits[:-1], False),
                self._place(self.qs, call.qubits[-1], ZERO),
            ]
        qubits, bits, are_single = (
            self.gates.shape(name)
            if name not in GATES
            else (len(call.qubits), len(call.bits), True)
        )
        found = []
        for root, places, wanted, width in (
            (self.qs, call.qubits, qubits, self.function.qubits),
            (self.cs, call.bits, bits, self.function.bits),
        ):
            texts = [
                self._place(root, place, width if wanted == 1 else ZERO - 1) for place in places
            ]
            found += [
                f"[{text}]" if place.is_single and not are_single else text
                for text, place in zip(texts, places, strict=True)
            ]
            found += [f"&{self._spare(root, at)}" for at in range(wanted - len(places))]
        return found

    def _spare(self, root: str, number: int) -> str:
        """An empty list, for a gate that takes more lists elsewhere."""
        if (root, number) not in self.spares:
            self.spares[root, number] = fresh(f"no_{root}{number + 1}", self.taken)
        return self.spares[root, number]

    def _call(self, call: Call) -> str:
        name = self.gates.name(call)
        wires, angle = (
            self._wires(name, call),
            f" {ANGLE}" * (name in GATES and GATES[name].angle > 0),
        )
        if name in GATES and not call.conditions:
            return f"{_FUNCTIONS[name]}{angle} {' '.join(wires)}"
        is_made = name in GATES and (angle or GATES[name].has_size)
        gate, argument = f"Make{name}{angle}" if is_made else name, tuple_of(wires)
        for bit in reversed(call.conditions):
            gate = f"when ({gate})" if " " in gate else f"when {gate}"
            argument = f"(&{self.cs}[{self.notation.index(bit)}], {argument})"
        return f"{gate} {argument}"


def _ended(lines: list[Line]) -> list[Line]:
    return [*lines[:-1], lines[-1]._replace(text=f"{lines[-1].text};")] if lines else []


def has_data(tree: Tree) -> bool:
    """Does unknown data pick a branch in it?"""
    return any(
        has_data(node.body)
        if isinstance(node, For)
        else node.condition is None or has_data(node.then + node.otherwise)
        for node in tree
        if isinstance(node, For | If)
    )
