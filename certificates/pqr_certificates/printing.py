"""Indices, types and statements in the language's own notation."""

import re
from collections.abc import Sequence
from itertools import chain, count
from typing import assert_never

from pqr_kernel.errors import Work
from pqr_kernel.indices import (
    ONE,
    ZERO,
    Bound,
    Comparison,
    Free,
    If,
    Index,
    Num,
    Op,
    Operator,
    Range,
    Symbol,
)
from pqr_kernel.scopes import About, Goal, Relation, Scope
from pqr_kernel.types import Arrow, Bang, Circ, Forall, List, Nat, Tensor, Type, Unit, Wire

_SUM, _PRODUCT, _POWER, _ATOM = 1, 2, 3, 4
_OR, _AND = 1, 2


def names_in(scope: Scope) -> list[str]:
    """A distinct name for each variable of Θ, as close as can be to the one that it was given."""
    given = []
    while scope.outer is not None:
        given += [] if scope.condition else [scope.name]
        scope = scope.outer
    names: list[str] = []
    for name in reversed(given):
        names.append(_unused(name, names))
    return names


def _unused(name: str, taken: Sequence[str]) -> str:
    spare = "ijk" if name == "k" else ""
    candidates = chain([name], spare, (f"{name}{number}" for number in count(2)))
    used = set(taken)
    return next(candidate for candidate in candidates if candidate not in used)


class Printer:
    """Prints under the variables of one scope. With `effects` off, what a call costs is left out."""

    def __init__(self, scope: Scope, effects: bool = True) -> None:
        self.scope, self.effects = scope, effects
        self.free = names_in(scope)
        self.bound: list[str] = []

    def index(self, index: Index, level: int = 0, spaced: bool = True) -> str:
        Work.spend(1)
        match index:
            case Num(value):
                return str(value)
            case Free(position):
                return self.free[position]
            case Bound(offset):
                return self.bound[-1 - offset]
            case Op():
                return self._operation(index, level, spaced)
            case If(condition, then, otherwise):
                branches = self.index(then, _SUM, spaced), self.index(otherwise, 0, spaced)
                text = f"if {self.condition(condition)} then {branches[0]} else {branches[1]}"
                return f"({text})" if level else text
            case Range(symbol, limit, body):
                upto, name = self.index(limit, _SUM, False), self._bind("k")
                text = self.index(body, _PRODUCT)
                self.bound.pop()
                text = f"{symbol}[{name if body.loose & 1 else '_'}<{upto}] {text}"
                return f"({text})" if level else text
        assert_never(index)

    def _operation(self, index: Op, level: int, spaced: bool) -> str:
        match symbol := index.symbol:
            case Operator.MAX | Operator.MIN:
                parts = [self.index(part, 0, spaced) for part in _operands(index, symbol)]
                return f"{symbol}({', '.join(parts)})"
            case Operator.LOG:
                return f"log2({self.index(index.right, 0, spaced)})"
            case Comparison():
                return self.index(If(index, ONE, ZERO), level, spaced)
            case Operator.PLUS | Operator.MINUS:
                own, left, right = _SUM, _SUM, _PRODUCT
            case Operator.TIMES | Operator.QUOTIENT | Operator.REMAINDER:
                own, left, right = _PRODUCT, _PRODUCT, _POWER
            case Operator.POWER:
                own, left, right = _POWER, _ATOM, _ATOM
            case _:
                assert_never(symbol)
        spaced = spaced and own >= level
        between = f" {symbol} " if own == _SUM and spaced else symbol
        text = (
            self.index(index.left, left, spaced) + between + self.index(index.right, right, spaced)
        )
        return text if own >= level else f"({text})"

    def condition(self, index: Index, level: int = 0) -> str:
        """That the index is not 0."""
        Work.spend(1)
        if isinstance(index, Op) and isinstance(index.symbol, Comparison):
            return f"{self.index(index.left, _SUM)} {index.symbol} {self.index(index.right, _SUM)}"
        if isinstance(index, Op) and index.symbol in (Operator.MIN, Operator.MAX):
            own, word = (_OR, "or") if index.symbol is Operator.MAX else (_AND, "and")
            text = (
                f"{self.condition(index.left, own)} {word} {self.condition(index.right, own + 1)}"
            )
            return text if own >= level else f"({text})"
        if isinstance(index, Op) and index.symbol is Operator.MINUS and index.left is ONE:
            return f"not ({self.condition(index.right)})"
        return f"{self.index(index, _SUM)} > 0"

    def type(self, type_: Type, operand: bool = False) -> str:
        Work.spend(1)
        match type_:
            case Unit():
                return "()"
            case Nat():
                return "Nat"
            case Wire(kind, depth):
                shown = self.effects and (self.scope.metric.is_depth or depth is not ZERO)
                return f"{kind}{{{self.index(depth)}}}" if shown else kind
            case Tensor(parts):
                return f"({', '.join([self.type(part) for part in parts])})"
            case Bang(effect, body):
                cost, text = self._cost(effect), self.type(body, True)
                return f"!{cost}{' ' if cost and text[0] != '(' else ''}{text}"
            case List(length, element):
                upto, name = self.index(length, _SUM, False), self._bind("k")
                text = self.type(element, True)
                self.bound.pop()
                # The position may occur only in a depth that is not printed.
                is_named = element.loose & 1 and name in re.findall(r"[\w']+", text)
                return f"List[{f'{name}<' if is_named else ''}{upto}] {text}"
            case Circ(effect, inputs, outputs):
                return f"Circ{self._cost(effect)}({self.type(inputs)}, {self.type(outputs)})"
            case Arrow(domain, codomain, effect, captured):
                cost = self._cost(effect, self.index(captured))
                text = f"{self.type(domain, True)} -o{cost} {self.type(codomain)}"
            case Forall():
                text = self._forall(type_)
            case _:
                assert_never(type_)
        return f"({text})" if operand else text

    def goal(self, goal: Goal) -> str:
        """The goal, which must be under this printer's scope, with the limits that it assumes."""
        limits = zip(self.free, goal.scope.limits, strict=True)
        given = [f"{name} < {self.index(limit)}" for name, limit in limits if limit]
        given += [self.condition(condition, _AND) for condition in goal.scope.conditions]
        text = f"{self.index(goal.left)} {goal.relation} {self.index(goal.right)}"
        if (goal.left, goal.relation, goal.about) == (ONE, Relation.AT_MOST, About.CONDITION):
            text = self.condition(goal.right)
        return f"{text}, given {', '.join(given)}" if given else text

    def _forall(self, type_: Forall) -> str:
        limit = f" < {self.index(type_.limit)}" if type_.limit else ""
        captured, name = self.index(type_.captured), self._bind(type_.name)
        limit += f" | {self.condition(type_.condition)}" if type_.condition else ""
        free = type_.effect is ZERO and type_.captured is ZERO
        cost, body = "" if free else self._cost(type_.effect, captured), self.type(type_.body)
        self.bound.pop()
        if type_.implicit and not self.effects:
            return body
        return f"forall{cost} {f'{{{name}}}' if type_.implicit else name}{limit}. {body}"

    def _cost(self, effect: Index, captured: str = "0") -> str:
        if not self.effects:
            return ""
        return f"[{self.index(effect)}{'' if captured == '0' else f', {captured}'}]"

    def _bind(self, name: str) -> str:
        self.bound.append(_unused(name, self.free + self.bound))
        return self.bound[-1]


def _operands(index: Index, symbol: Symbol) -> list[Index]:
    if isinstance(index, Op) and index.symbol is symbol:
        return _operands(index.left, symbol) + _operands(index.right, symbol)
    return [index]
