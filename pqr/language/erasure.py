"""A derivation's term as an expression: without subtyping, and with temporaries put back.

The calculus applies values only, so `f (g x)` is `let %0 = g x in f %0`. Temporaries start with
`%`. They are put back only if each is used once, at once, and in the order that they were made in.
"""

from typing import NamedTuple, assert_never

from pqr_kernel import terms
from pqr_kernel.steps import Step
from pqr_kernel.types import Forall, Type

STEP = "$step"  # holds a fold's step, or the function of a box
VIEW = "$view"  # holds a value that is about to be coerced, or inverted
ASCRIBED = "$ascribed"  # holds a value whose type is written

_USES = terms.Force | terms.IndexApp | terms.App | terms.Apply
_Temporaries = list[tuple[str, Step]]


class Unfaithful(Exception):
    """The derivation is not about the source."""


class Erased(NamedTuple):
    """One construct. What stands under its binders is erased when it is asked for."""

    step: Step
    operands: list["Erased"]
    stated: Type  # the type that subtyping gave it

    @property
    def term(self) -> terms.Term:
        return self.step.term

    @property
    def body(self) -> "Erased":
        """Of an abstraction, a `let` or a pattern."""
        return erase(self.step.premises[-1])

    @property
    def held(self) -> "Erased":
        """What a `let` binds, or the step of a fold."""
        return erase(self.step.premises[0])

    @property
    def branches(self) -> list["Erased"]:
        return [erase(branch) for branch in self.step.premises[-2:]]

    def is_var(self, name: str) -> bool:
        return isinstance(self.term, terms.Var) and self.term.name == name

    def is_let(self, name: str) -> bool:
        return isinstance(self.term, terms.Let) and self.term.name == name

    def without_implicit_binders(self) -> "Erased":
        found = self
        while isinstance(found.term, terms.IndexAbs) and is_implicit(found.step):
            found = found.body
        return found

    def spine(self) -> tuple["Erased", list["Erased"]]:
        """The head of a call, and how it is used, in order."""
        head, uses = self, []
        while isinstance(head.step.term, _USES):
            uses.append(head)
            head = head.operands[0]
        return head, uses[::-1]


def is_implicit(step: Step) -> bool:
    return isinstance(step.type, Forall) and step.type.implicit


def erase(whole: Step) -> Erased:
    step = _bare(whole)
    pending: _Temporaries = []
    while isinstance(step.term, terms.Let) and step.term.name.startswith("%"):
        bound, body = step.premises
        pending.append((step.term.name, bound))
        step = _bare(body)
    if len(pending) > 1 and len({name for name, _ in pending}) < len(pending):
        raise Unfaithful
    pending.reverse()
    erased = _operation(step, pending)
    if pending:
        raise Unfaithful
    return erased if erased.stated is whole.type else erased._replace(stated=whole.type)


def _bare(step: Step) -> Step:
    """Past the rules that evaluation does not notice."""
    while step.rule in ("vsub", "csub", "return", "drop"):
        if step.rule == "drop" and step.premises[0].rule != "var":
            raise Unfaithful
        step = step.premises[-1]
    return step


def _operation(step: Step, pending: _Temporaries) -> Erased:
    step = _bare(step)
    operands: list[Step]
    match term := step.term:
        case terms.Var():
            if not term.name.startswith("%"):
                return Erased(step, [], step.type)
            if not pending or pending[-1][0] != term.name:
                raise Unfaithful
            return erase(pending.pop()[1])
        case terms.App() | terms.IndexApp() | terms.Force() | terms.Apply() | terms.Box():
            operands = list(step.premises)
        case terms.Definition() | terms.UnitValue() | terms.Nil() | terms.Number() | terms.Units():
            return Erased(step, [], step.type)
        case terms.Declared():
            return Erased(step, [], step.type)
        case terms.Abs() | terms.Lift() | terms.IndexAbs() | terms.Let() | terms.Rec():
            return Erased(step, [], step.type)
        case terms.Dest() | terms.Uncons():
            whole, _ = step.premises
            operands = [whole]
        case terms.Branch():
            *operands, _, _ = step.premises
        case terms.Split() | terms.Append() | terms.When() | terms.Inverse():
            operands = list(step.premises)
        case terms.Fold():
            _, initial = step.premises
            operands = [initial]
        case terms.Cons():  # the tail is written, and evaluated, before the heads
            heads, tail = [], step
            while isinstance(tail.term, terms.Cons):
                head, rest = tail.premises
                heads.append(head)
                tail = _bare(rest)
            operands = [tail, *reversed(heads)]
        case terms.Pair() | terms.Assume() | terms.Gate() | terms.Arithmetic():
            operands = list(step.premises)
        case terms.Label() | terms.Boxed() | terms.Return() | terms.Drop():
            raise Unfaithful
        case _:
            assert_never(term)
    return Erased(step, [_operation(operand, pending) for operand in operands], step.type)
