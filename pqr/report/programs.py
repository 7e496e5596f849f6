"""The term of a derivation, in the language's own notation."""

from collections.abc import Sequence
from typing import Any

from pqr_certificates.printing import Printer
from pqr_kernel.indices import Index
from pqr_kernel.scopes import Scope
from pqr_kernel.steps import Step
from pqr_kernel.theorems import Theorem
from pqr_kernel.types import Forall, Type

from ..syntax.modules import PRELUDE

_ATOMS = ("var", "unit", "nil", "pair", "apply", "cite", "number", "gate", "units")


class _Complete(Printer):
    """Leaves nothing to be inferred, and makes implicit indices written ones."""

    def _forall(self, type_: Forall) -> str:
        limit = f" < {self.index(type_.limit)}" if type_.limit else ""
        captured, name = self.index(type_.captured), self._bind(type_.name)
        text = f"forall{self._cost(type_.effect, captured)} {name}{limit}. {self.type(type_.body)}"
        self.bound.pop()
        return text

    def _cost(self, effect: Index, captured: str = "0") -> str:
        metric = self.scope.metric
        return (
            f"[{metric.name}: {self.index(effect)}]"
            if metric.is_depth
            else super()._cost(effect, captured)
        )


class TermPrinter:
    """Prints about `room` constructs of a term, and `...` for the rest."""

    def __init__(self, room: float) -> None:
        self.room = room

    def name(self, variable: str) -> str:
        return variable

    def type(self, scope: Scope, type_: Type) -> str:
        return Printer(scope, effects=False).type(type_)

    def operand(self, step: Step) -> str:
        text = self.term(step)
        while step.rule in ("vsub", "csub"):
            step = step.given[0]
        return text if step.rule in _ATOMS or text == "..." else f"({text})"

    def term(self, step: Step) -> str:
        while step.rule in ("vsub", "csub") and self.room > -50:
            step, self.room = step.given[0], self.room - 0.1
        self.room -= 1
        return "..." if self.room < 0 else self.construct(step)

    def construct(self, step: Step) -> str:
        term, operand, name = self.term, self.operand, self.name
        match _parts(step):
            case "var", _, variable, _:
                return name(variable)
            case "abs", variable, domain, body:
                return f"\\{name(variable)} :: {self.type(step.scope, domain)}. {term(body)}"
            case "app", function, argument:
                return f"{operand(function)} {operand(argument)}"
            case "lift" | "force" | "box" | "return" as word, premise:
                return f"{word} {operand(premise)}"
            case "apply", circuit, wires:
                return f"apply({term(circuit)}, {term(wires)})"
            case "cons", head, tail:
                return f"{operand(tail)} : {operand(head)}"
            case "fold", function, initial, _:
                return (
                    f"fold_{binder(function.scope, False)} {operand(function)} {operand(initial)}"
                )
            case "pair", parts:
                shown = [term(part) for part in parts if self.room >= 0]
                return f"({', '.join(shown or ['...'])})"
            case "let", variable, bound, body:
                return f"let {name(variable)} = {term(bound)} in {term(body)}"
            case "dest" | "uncons" as rule, names, whole, body:
                pattern = (", " if rule == "dest" else " : ").join(
                    map(name, names[: int(min(len(names), self.room + 8))])
                )
                return f"let ({pattern}) = {term(whole)} in {term(body)}"
            case "drop", dropped, body:
                return f"let _ = {term(dropped)} in {term(body)}"
            case "forall", body, _:
                return f"forall {binder(body.scope)}. {term(body)}"
            case "at", abstraction, index:
                return f"{operand(abstraction)} @({Printer(step.scope).index(index)})"
            case "assume", premise, type_, _:
                return f"{operand(premise)} !:: {self.type(step.scope, type_)}"
            case "arithmetic", symbol, left, right:
                return f"{operand(left)} {symbol} {operand(right)}"
            case "gate", _, gate, _, _, angle:
                return f"#{gate}" + f"({', '.join(map(term, angle))})" * bool(angle)
            case "number", _, index:
                return Printer(step.scope).index(index, level=3)
            case "units", _, length:
                return f"#units{{{Printer(step.scope).index(length)}}}"
            case "cite", _, theorem:
                return str(theorem.name.removeprefix(f"{PRELUDE}."))
        return "[]" if step.rule == "nil" else "()"


def _parts(step: Step) -> tuple[Any, ...]:
    return step.rule, *step.given


def binder(scope: Scope, limited: bool = True) -> str:
    printer = Printer(scope)
    return printer.free[-1] + (
        f" < {printer.index(scope.limit)}" if limited and scope.limit else ""
    )


class _ProgramPrinter(TermPrinter):
    """Every `force`, index and subsumption is written out, so that it can be read again."""

    def name(self, variable: str) -> str:
        return variable.replace("%", "t'").replace("$", "u'")

    def type(self, scope: Scope, type_: Type) -> str:
        return _Complete(scope).type(type_)

    def operand(self, step: Step) -> str:
        return f"({self.term(step)})"

    def term(self, step: Step) -> str:
        match _parts(step):
            case "vsub" | "csub", premise, type_, *_:
                text = self.term(premise)
                return (
                    text
                    if type_ is premise.type
                    else f"(({text}) :: {self.type(step.scope, type_)})"
                )
            case "nil", scope, type_:
                return f"([] :: {self.type(scope, type_)})"
            case "return", premise:
                return self.term(premise)
            case "app", function, cells if function.rule == "fold":
                lifted, initial, _ = function.given
                repeated = f"lift forall {binder(lifted.scope)}. force {self.operand(lifted)}"
                return f"fold({repeated}, {self.term(initial)}, {self.term(cells)})"
            case "force", cited if cited.rule == "cite" and self.term(cited)[0].isupper():
                return self.term(cited)  # a constant is forced wherever it is named
        return self.construct(step)


def program_text(theorems: Sequence[Theorem]) -> str:
    """A program of one file that states the theorems' types, and leaves nothing out."""
    printer, lines = _ProgramPrinter(float("inf")), []
    for theorem in theorems:
        step = theorem.derivation
        if not theorem.name.startswith(f"{PRELUDE}."):
            lines.append(f"{theorem.name} :: {printer.type(step.scope, step.type)}")
            while step.rule == "vsub":
                step = step.given[0]
            lines.append(f"{theorem.name} = {printer.term(step.given[0])}")
    return "\n".join(lines) + "\n"
