"""The kernel's terms as those of Model.v, with one line for each `let`."""

from collections.abc import Callable
from typing import assert_never

from pqr_kernel import terms
from pqr_kernel.terms import Term
from pqr_kernel.types import List, Tensor, Type, Wire

from .indices import SYMBOLS, index_text
from .syntax import applied, bare, list_of, string

_DEEPEST_INDENT = 20

_Statement = terms.Let | terms.Dest | terms.Uncons | terms.Drop


def written_out(cited: terms.Definition) -> str:
    return term_text(cited.value)


def term_text(term: Term, cite: Callable[[terms.Definition], str] = written_out) -> str:
    """The term as an argument. `cite` gives the text that stands for a cited definition."""
    return _Printer(cite).text(term)


def shape_text(wires: Type) -> str:
    if isinstance(wires, Tensor):
        opened = "".join(f"(Beside {shape_text(part)} " for part in wires.parts)
        return f"{opened}NoWire{')' * len(wires.parts)}"
    if isinstance(wires, List):
        return applied("Row", index_text(wires.length), shape_text(wires.element))
    return applied("OneWire", wires.kind) if isinstance(wires, Wire) else "NoWire"


class _Printer:
    def __init__(self, cite: Callable[[terms.Definition], str]) -> None:
        self.cite, self.indent = cite, 1

    def text(self, term: Term) -> str:
        text = self.text
        match term:
            case terms.Let() | terms.Dest() | terms.Uncons() | terms.Drop():
                return self._row(term)
            case terms.UnitValue():
                return "(Tuple [])"
            case terms.Var(name):
                return applied("Var", string(name))
            case terms.Pair(parts):
                return applied("Tuple", self._list(parts))
            case terms.Abs(name, _, body):
                return applied("Abs", string(name), text(body))
            case terms.Lift(body):
                return applied("Lift", text(body))
            case terms.Nil():
                return "Nil"
            case terms.Cons(head, tail):
                return applied("Cons", text(head), text(tail))
            case terms.Fold(step, initial):
                return applied("Fold", text(step), text(initial))
            case terms.IndexAbs(body):
                return applied("IndexAbs", text(body))
            case terms.Rec(name, body):
                return applied("Rec", string(name), text(body))
            case terms.Definition():
                return applied("Defined", self.cite(term))
            case terms.Assume(value):
                return applied("Assumed", text(value))
            case terms.Split(position, value):
                return applied("Split", index_text(position), text(value))
            case terms.Append(first, second):
                return applied("Append", text(first), text(second))
            case terms.Units(length):
                return applied("Units", index_text(length))
            case terms.Number(index):
                return applied("Number", index_text(index))
            case terms.Arithmetic(symbol, left, right):
                return applied("Arithmetic", SYMBOLS[symbol], text(left), text(right))
            case terms.Gate(name, size, angle):
                return applied("Gate", string(name), index_text(size), self._list(angle))
            case terms.Declared(name, wires):
                return applied("Declared", string(name), shape_text(wires))
            case terms.When(gate):
                return applied("When", text(gate))
            case terms.Inverse(circuit):
                return applied("Inverse", text(circuit))
            case terms.Return(value):
                return applied("Return", text(value))
            case terms.App(function, argument):
                return applied("App", text(function), text(argument))
            case terms.Force(value):
                return applied("Force", text(value))
            case terms.Box(inputs, value):
                return applied("Box", shape_text(inputs), text(value))
            case terms.Apply(circuit, wires):
                return applied("Apply", text(circuit), text(wires))
            case terms.IndexApp(value, index):
                return applied("IndexApp", text(value), index_text(index))
            case terms.Branch(condition, then, otherwise):
                if isinstance(condition, terms.TermNode):
                    return applied("Test", text(condition), text(then), text(otherwise))
                return applied("Branch", index_text(condition), text(then), text(otherwise))
            case terms.Label() | terms.Boxed():
                raise ValueError("a label and a built circuit arise only at run time")
        assert_never(term)

    def _list(self, parts: tuple[Term, ...]) -> str:
        return list_of([bare(self.text(part)) for part in parts])

    def _row(self, term: Term) -> str:
        """By a loop, because a straight program is as deep as it is long."""
        start = "(\n" + "  " * min(self.indent, _DEEPEST_INDENT)
        self.indent += 1
        lines = []
        while isinstance(term, _Statement):
            lines.append(self._statement(term))
            term = term.body
        lines.append(bare(self.text(term)))
        self.indent -= 1
        return start + f" {start}".join(lines) + ")" * len(lines)

    def _statement(self, term: _Statement) -> str:
        match term:
            case terms.Let(name, bound):
                return f"Let {string(name)} {self.text(bound)}"
            case terms.Dest(names, value):
                return f"Dest {list_of(map(string, names))}%string {self.text(value)}"
            case terms.Uncons(names, value):
                return f"Uncons {' '.join(map(string, names))} {self.text(value)}"
            case terms.Drop(value):
                return f"Drop {self.text(value)}"
        assert_never(term)
