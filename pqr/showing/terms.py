"""The term of a derivation, in the language's own notation."""

import re
from collections.abc import Sequence
from typing import assert_never

from pqr_certificates.printing import Printer
from pqr_kernel import terms
from pqr_kernel.indices import Index
from pqr_kernel.scopes import Scope
from pqr_kernel.steps import Step
from pqr_kernel.theorems import Theorem
from pqr_kernel.types import Forall, Type

from ..language.annotations import PRELUDE
from ..language.gates import CONDITIONED, is_a_gate
from .conditions import data_condition
from .declarations import constant_named, is_constant

_SUBSUMPTIONS = ("vsub", "csub")
_Atom = (
    terms.Var | terms.UnitValue | terms.Nil | terms.Pair | terms.Apply | terms.Definition
    | terms.Number | terms.Gate | terms.Declared | terms.Units
)  # fmt: skip


class _Complete(Printer):
    """Leaves nothing to be inferred, and makes implicit indices written ones."""

    def _forall(self, type_: Forall) -> str:
        limit = f" < {self.index(type_.limit)}" if type_.limit else ""
        captured, name = self.index(type_.captured), self._bind(type_.name)
        limit += f" | {self.condition(type_.condition)}" if type_.condition else ""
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

    def title(self, theorem: str) -> str:
        return theorem

    def type(self, scope: Scope, type_: Type) -> str:
        return Printer(scope, effects=False).type(type_)

    def operand(self, step: Step) -> str:
        text = self.term(step)
        return text if isinstance(step.term, _Atom) or text == "..." else f"({text})"

    def term(self, step: Step) -> str:
        while step.rule in _SUBSUMPTIONS and self.room > -50:
            (step,), self.room = step.premises, self.room - 0.1
        self.room -= 1
        return "..." if self.room < 0 else self.construct(step)

    def construct(self, step: Step) -> str:
        term, operand, name, premises = self.term, self.operand, self.name, step.premises
        match form := step.term:
            case terms.Var():
                return name(form.name)
            case terms.UnitValue():
                return "()"
            case terms.Nil():
                return "[]"
            case terms.Abs():
                return f"\\{name(form.name)} :: {self.type(step.scope, form.domain)}. {term(*premises)}"
            case terms.App():
                return " ".join(map(operand, premises))
            case terms.Lift() | terms.Force() | terms.Box() | terms.Return():
                return f"{step.rule} {operand(*premises)}"
            case terms.Apply():
                return f"apply({', '.join(map(term, premises))})"
            case terms.Cons():
                head, tail = premises
                return f"{operand(tail)} : {operand(head)}"
            case terms.Fold():
                function, initial = premises
                return (
                    f"fold_{binder(function.scope, False)} {operand(function)} {operand(initial)}"
                )
            case terms.Pair():
                shown = [term(part) for part in premises if self.room >= 0]
                return f"({', '.join(shown or ['...'])})"
            case terms.Let():
                return self._binding(name(form.name), *premises)
            case terms.Dest() | terms.Uncons():
                names = form.names[: int(min(len(form.names), self.room + 8))]
                between = ", " if isinstance(form, terms.Dest) else " : "
                return self._binding(f"({between.join(map(name, names))})", *premises)
            case terms.Drop():
                return self._binding("_", *premises)
            case terms.IndexAbs():
                (body,) = premises
                return f"forall {binder(body.scope)}. {term(body)}"
            case terms.Rec():
                (body,) = premises
                return f"rec {name(form.name)}. forall {binder(body.scope)}. {term(body)}"
            case terms.Branch():
                *_, then, otherwise = premises
                return f"if {self._condition(step.scope, form)} then {operand(then)} else {term(otherwise)}"
            case terms.Split():
                return f"split @({Printer(step.scope).index(form.position)}) {operand(*premises)}"
            case terms.Append():
                return " ++ ".join(map(operand, premises))
            case terms.IndexApp():
                return f"{operand(*premises)} @({Printer(step.scope).index(form.index)})"
            case terms.Assume():
                return f"{operand(*premises)} !:: {self.type(step.scope, form.type)}"
            case terms.Arithmetic():
                return f" {form.symbol} ".join(map(operand, premises))
            case terms.Gate():
                angle = f"({', '.join(map(term, premises))})" if premises else ""
                return f"#{form.name}{angle}"
            case terms.Declared():
                return f"#{form.name}"
            case terms.When() | terms.Inverse():
                return f"{step.rule} {operand(*premises)}"
            case terms.Number():
                return Printer(step.scope).index(form.index, level=3)
            case terms.Units():
                return f"#units{{{Printer(step.scope).index(form.length)}}}"
            case terms.Definition():
                if CONDITIONED in form.name:
                    return f"({constant_named(form.name)})"
                return self.title(form.name.removeprefix(f"{PRELUDE}."))
            case terms.Label():
                return f"@{form.number}"
            case terms.Boxed():
                return "(a boxed circuit)"
        assert_never(form)

    def _condition(self, scope: Scope, branch: terms.Branch) -> str:
        if isinstance(branch.condition, terms.Term):
            return data_condition(scope, branch.condition, self.name)
        return Printer(scope).condition(branch.condition)

    def _binding(self, pattern: str, bound: Step, body: Step) -> str:
        return f"let {pattern} = {self.term(bound)} in {self.term(body)}"


def binder(scope: Scope, limited: bool = True) -> str:
    printer, limit = Printer(scope), scope.limits[-1]
    below = f" < {printer.index(limit)}" if limited and limit else ""
    given = f" | {printer.condition(scope.condition)}" if scope.condition else ""
    return printer.free[-1] + below + given


class _ProgramPrinter(TermPrinter):
    """Every `force`, index and subsumption is written out, so that it can be read again."""

    def name(self, variable: str) -> str:
        return variable.replace("%", "t'").replace("$", "u'")

    def title(self, theorem: str) -> str:
        return re.sub(r"\W", "'", theorem)

    def type(self, scope: Scope, type_: Type) -> str:
        return _Complete(scope).type(type_)

    def operand(self, step: Step) -> str:
        return f"({self.term(step)})"

    def term(self, step: Step) -> str:
        first = step.premises[0] if step.premises else step
        if step.rule == "return" or (step.rule in _SUBSUMPTIONS and step.type is first.type):
            return self.term(first)
        if step.rule in _SUBSUMPTIONS:
            return f"(({self.term(first)}) :: {self.type(step.scope, step.type)})"
        if isinstance(step.term, terms.Units):
            return f"MakeUnitList @({Printer(step.scope).index(step.term.length)})"
        if step.rule == "nil":
            return f"([] :: {self.type(step.scope, step.type)})"
        if (step.rule, first.rule) == ("app", "fold"):
            (lifted, initial), (_, cells) = first.premises, step.premises
            repeated = f"lift forall {binder(lifted.scope)}. force {self.operand(lifted)}"
            return f"fold({repeated}, {self.term(initial)}, {self.term(cells)})"
        if step.rule == "inverse":
            return f"({self.construct(step)} :: {self.type(step.scope, step.type)})"
        if (step.rule, first.rule) == ("force", "cite") and is_constant(self.term(first)):
            return self.term(first)  # a constant is forced wherever it is named
        return self.construct(step)


def program_text(theorems: Sequence[Theorem]) -> str:
    """A program of one file that states the theorems' types, and leaves out only its gates' declarations."""
    printer, lines = _ProgramPrinter(float("inf")), []
    for theorem in theorems:
        step = theorem.derivation
        if not (theorem.name.startswith(f"{PRELUDE}.") or is_a_gate(theorem.name)):
            left = printer.title(theorem.name)
            signature = f"{left} :: {printer.type(step.scope, step.type)}"
            while step.rule == "vsub":
                (step,) = step.premises
            (body,) = step.premises
            if step.rule == "rec":
                signature, left = f"rec {signature}", f"{left} {Printer(body.scope).free[0]}"
            lines += [signature, f"{left} = {printer.term(body)}"]
    return "\n".join(lines) + "\n"
