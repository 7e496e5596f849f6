"""A derivation's term as an expression: without subtyping, and with temporaries put back.

The calculus applies values only, so `f (g x)` is `let %0 = g x in f %0`. Temporaries start with
`%`. They are put back only if each is used once, at once, and in the order that they were made in.
"""

from typing import NamedTuple

from pqr_kernel.steps import Step

STEP = "$step"  # holds a fold's step, or the function of a box
VIEW = "$view"  # holds a value that is about to be coerced
ASCRIBED = "$ascribed"  # holds a value whose type is written


class Unfaithful(Exception):
    """The derivation is not about the source."""


class Erased(NamedTuple):
    """One construct. What stands under its binders is erased when it is asked for."""

    rule: str
    step: Step
    operands: list["Erased"]

    @property
    def body(self) -> "Erased":
        return erase(self.step.premises[0 if self.rule == "fold" else -1])

    @property
    def bound(self) -> "Erased":
        return erase(self.step.given[1])

    def is_var(self, name: str) -> bool:
        return self.rule == "var" and self.step.given[1] == name

    def is_let(self, name: str) -> bool:
        return self.rule == "let" and self.step.given[0] == name


def erase(step: Step) -> Erased:
    step, pending = _bare(step), []
    while step.rule == "let" and step.given[0].startswith("%"):
        pending.append(step.given[:2])
        step = _bare(step.given[2])
    if len(pending) > 1 and len({name for name, _ in pending}) < len(pending):
        raise Unfaithful
    pending.reverse()
    erased = _operation(step, pending)
    if pending:
        raise Unfaithful
    return erased


def _bare(step: Step) -> Step:
    while step.rule in ("vsub", "csub", "return", "drop"):
        if step.rule == "drop" and step.given[0].rule != "var":
            raise Unfaithful
        step = step.given[step.rule == "drop"]
    return step


def _operation(step: Step, pending: list[tuple[str, Step]]) -> Erased:
    step = _bare(step)
    match step.rule:
        case "var" if step.given[1].startswith("%"):
            if not pending or pending[-1][0] != step.given[1]:
                raise Unfaithful
            return erase(pending.pop()[1])
        case "var" | "cite" | "abs" | "lift" | "forall" | "let":
            return Erased(step.rule, step, [])
        case "dest" | "uncons" | "fold":
            operands = [step.given[1]]
        case "cons":  # the tail is written, and evaluated, before the heads
            operands, tail = [], step
            while tail.rule == "cons":
                operands.append(tail.given[0])
                tail = _bare(tail.given[1])
            operands = [tail, *reversed(operands)]
        case _:
            operands = list(step.premises)
    return Erased(step.rule, step, [_operation(operand, pending) for operand in operands])


def uses_of(erased: Erased) -> tuple[Erased, list[Erased]]:
    """The head of a call, and how it is used, in order."""
    uses = []
    while erased.rule in ("force", "at", "app", "apply"):
        uses.append(erased)
        erased = erased.operands[0]
    return erased, uses[::-1]
