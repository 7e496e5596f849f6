"""What a theorem says, in Model.v's words and in ordinary arithmetic.

Each text is convertible with what metatheory/Readable.v unfolds to, and Coq checks that it is.
"""

from collections import ChainMap
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import assert_never

from pqr_kernel.indices import ONE, Bound, Comparison, Free, If, Index, Num, Op, Operator, Range
from pqr_kernel.scopes import Goal, Scope
from pqr_kernel.theorems import Theorem
from pqr_kernel.types import Arrow, Bang, Circ, Forall, List, Nat, Tensor, Type, Unit, Wire

from .metrics import metric_text
from .names import identifier
from .syntax import applied, bare, list_of

LARGEST_UNARY = 1000  # Coq reads a `nat` in unary, so a larger one is written in binary

# The levels of Coq's notations. A part is put in parentheses where a lower level is expected.
_ATOM, _CALL, _POWER, _PRODUCT, _SUM, _NOT, _AND, _OR, _ANY = 0, 10, 30, 40, 50, 75, 80, 85, 200
_TEST = 70

_INFIX = {
    Operator.PLUS: ("+", _SUM),
    Operator.MINUS: ("-", _SUM),
    Operator.TIMES: ("*", _PRODUCT),
    Operator.QUOTIENT: ("/", _PRODUCT),
    Operator.REMAINDER: ("mod", _PRODUCT),
}
_RELATIONS = {
    Comparison.BELOW: "<",
    Comparison.AT_MOST: "<=",
    Comparison.EQUAL: "=",
    Comparison.UNEQUAL: "<>",
    Comparison.AT_LEAST: "<=",
    Comparison.ABOVE: "<",
}


def statement(theorem: Theorem, term: str, taken: Mapping[str, object]) -> str:
    """`term` names the theorem's term, and no size gets a name that is `taken`."""
    printer = _Printer(taken)
    call = printer.call(theorem, term)
    return printer.quantified(f"{call}\n    {printer.amount(theorem.bound, _ATOM)}")


def inverses_exist(theorem: Theorem, term: str, taken: Mapping[str, object]) -> str:
    printer = _Printer(taken)
    call = printer.call(theorem, term)
    printer.premises += [f"{name} = 0 ->" for name in printer.implicit]
    return printer.quantified(f"{call}\n    1")


def hypothesis(goal: Goal, taken: Mapping[str, object]) -> str:
    printer = _Printer(taken)
    printer.enter(goal.scope)
    claim = f"{printer.amount(goal.left, _SUM)} {goal.relation} {printer.amount(goal.right, _SUM)}"
    return printer.quantified(claim, " ")


def _within(level: int, own: int, text: str) -> str:
    return text if own <= level else f"({text})"


def _sides(comparison: Op) -> tuple[Index, Index]:
    if comparison.symbol in (Comparison.AT_LEAST, Comparison.ABOVE):
        return comparison.right, comparison.left
    return comparison.left, comparison.right


class _Printer:
    def __init__(self, taken: Mapping[str, object]) -> None:
        self.names: dict[str, object] = {}  # of the sizes and positions in scope, outermost first
        self.taken = ChainMap(self.names, dict(taken))
        self.premises: list[str] = []
        self.implicit: list[str] = []

    def quantified(self, conclusion: str, gap: str = "\n  ") -> str:
        premises = " ".join(self.premises).replace(", forall", "")
        return premises + gap + conclusion if premises else conclusion

    def enter(self, scope: Scope) -> None:
        if scope.outer is not None:
            self.enter(scope.outer)
            if scope.condition is None:
                self._size(scope.name, scope.limit)
            else:
                self._provided(scope.condition)

    def call(self, theorem: Theorem, term: str) -> str:
        """`whole_call`, but for its bound. The sizes that it takes go to the premises."""
        stages, type_ = [], theorem.derivation.type
        while isinstance(type_, Bang | Forall | Arrow | Circ):
            if isinstance(type_, Bang):
                stage, type_ = "Forced", type_.body
            elif isinstance(type_, Arrow):
                stage, type_ = f"Argument {self.type(type_.domain)}", type_.codomain
            elif isinstance(type_, Circ):
                stage, type_ = f"Wires {self.type(type_.inputs)}", type_.outputs
            else:
                name = self._size(type_.name, type_.limit)
                self._provided(type_.condition)
                self.implicit += [name] if type_.implicit else []
                stage, type_ = f"Size {name}", type_.body
            stages.append(stage)
        head = f"whole_call {metric_text(theorem.scope.metric)} {term}"
        return f"{head}\n    {list_of(stages)}\n    {self.type(type_)}"

    def _size(self, wanted: str, limit: Index | None) -> str:
        below = limit and self.amount(limit, _SUM)
        name = self._bind(wanted)
        self.premises.append(f"forall {name}, {name} < {below} ->" if below else f"forall {name},")
        return name

    def _provided(self, condition: Index | None) -> None:
        if condition is not None:
            self.premises.append(f"{self.proposition(condition, _OR)} ->")

    def _bind(self, wanted: str) -> str:
        spare = (name for name in "kji" if wanted == "k" and name not in self.taken)
        name = next(spare, None) or identifier(wanted, self.taken)
        self.names[name] = None
        return name

    @contextmanager
    def _binding(self, wanted: str) -> Iterator[str]:
        yield self._bind(wanted)
        self.names.popitem()

    def type(self, type_: Type) -> str:
        match type_:
            case Unit():
                return "Unit"
            case Nat():
                return "Nat"
            case Wire(kind, depth):
                return applied("Wire", kind, self.amount(depth, _ATOM))
            case Bang(effect, body):
                return applied("Bang", self.amount(effect, _ATOM), self.type(body))
            case Tensor(parts):
                return applied("Tensor", list_of([bare(self.type(part)) for part in parts]))
            case Arrow(domain, codomain, effect, captured):
                costs = self.amount(effect, _ATOM), self.amount(captured, _ATOM)
                return applied("Arrow", self.type(domain), self.type(codomain), *costs)
            case List(length, element):
                upto = self.amount(length, _ATOM)
                with self._binding("k") as name:
                    each = _function(name, element, bare(self.type(element)))
                return applied("List", upto, each)
            case Circ(effect, inputs, outputs):
                cost = self.amount(effect, _ATOM)
                return applied("Circ", cost, self.type(inputs), self.type(outputs))
            case Forall():
                return self._forall(type_)
        assert_never(type_)

    def _forall(self, type_: Forall) -> str:
        held = "None" if type_.parameter else applied("Some", self.amount(type_.captured, _ATOM))
        below = type_.limit and self.amount(type_.limit, _SUM)
        with self._binding(type_.name) as name:
            allowed = [f"{name} < {below}"] if below else []
            allowed += [self.proposition(type_.condition, _AND)] if type_.condition else []
            effect, body = self.amount(type_.effect), bare(self.type(type_.body))
        parts = " /\\ ".join(allowed) or "True", effect, body
        return applied("ForAll", held, *[f"(fun {name} => {part})" for part in parts])

    def amount(self, index: Index, level: int = _ANY) -> str:
        match index:
            case Num(value):
                is_small = value <= LARGEST_UNARY
                return str(value) if is_small else _within(level, _CALL, f"N.to_nat {value}")
            case Free(position):
                return [*self.names][position]
            case Bound(offset):
                return [*self.names][-1 - offset]
            case Op():
                return _within(level, *self._operation(index))
            case Range(symbol, limit, body):
                upto = self.amount(limit, _ATOM)
                with self._binding("k") as name:
                    each = _function(name, body, self.amount(body))
                return _within(level, _CALL, f"{symbol}_below {upto} {each}")
            case If(condition, then, otherwise):
                branches = f"then {self.amount(then, _SUM)} else {self.amount(otherwise)}"
                return _within(level, _ANY, f"if {self.test(condition)} {branches}")
        assert_never(index)

    def _operation(self, index: Op) -> tuple[int, str]:
        symbol, left, right = index.symbol, index.left, index.right
        if isinstance(symbol, Comparison):
            return _ANY, f"if {self.test(index)} then 1 else 0"
        if symbol in _INFIX:
            sign, own = _INFIX[symbol]
            return own, f"{self.amount(left, own)} {sign} {self.amount(right, own - 1)}"
        if symbol is Operator.POWER:
            return _POWER, f"{self.amount(left, _CALL)} ^ {self.amount(right, _CALL)}"
        if symbol is Operator.LOG:
            return _CALL, f"Nat.log2_up {self.amount(right, _ATOM)}"
        return _CALL, f"{symbol} {self.amount(left, _ATOM)} {self.amount(right, _ATOM)}"

    def test(self, index: Index, level: int = _ANY) -> str:
        """As a boolean, that the index is not 0."""
        if isinstance(index, Op) and isinstance(index.symbol, Comparison):
            left, right = [self.amount(side, _SUM) for side in _sides(index)]
            if index.symbol is Comparison.UNEQUAL:
                return _within(level, _CALL, f"negb ({left} =? {right})")
            return _within(level, _TEST, f"{left} {_RELATIONS[index.symbol]}? {right}")
        if isinstance(index, Op) and index.symbol in (Operator.MIN, Operator.MAX):
            sign, own = ("&&", _PRODUCT) if index.symbol is Operator.MIN else ("||", _SUM)
            both = f"{self.test(index.left, own)} {sign} {self.test(index.right, own - 1)}"
            return _within(level, own, both)
        if isinstance(index, Op) and index.symbol is Operator.MINUS and index.left is ONE:
            return _within(level, _CALL, f"negb {self.test(index.right, _ATOM)}")
        return _within(level, _TEST, f"0 <? {self.amount(index, _SUM)}")

    def proposition(self, index: Index, level: int) -> str:
        """That the index is not 0."""
        if isinstance(index, Op) and isinstance(index.symbol, Comparison):
            left, right = [self.amount(side, _SUM) for side in _sides(index)]
            return _within(level, _TEST, f"{left} {_RELATIONS[index.symbol]} {right}")
        if isinstance(index, Op) and index.symbol in (Operator.MIN, Operator.MAX):
            sign, own = ("/\\", _AND) if index.symbol is Operator.MIN else ("\\/", _OR)
            left, right = self.proposition(index.left, own - 1), self.proposition(index.right, own)
            return _within(level, own, f"{left} {sign} {right}")
        if isinstance(index, Op) and index.symbol is Operator.MINUS and index.left is ONE:
            return _within(level, _NOT, f"~ {self.proposition(index.right, _ATOM)}")
        return _within(level, _TEST, f"0 < {self.amount(index, _SUM)}")


def _function(name: str, body: Index | Type, text: str) -> str:
    return f"(fun {name if body.loose & 1 else '_'} => {text})"
