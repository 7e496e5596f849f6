"""Following statements. One that is not understood may do anything to what it mentions."""

import ast
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from pqr_kernel.errors import LimitError

from . import builtin
from .assignments import Assigner
from .conditioning import conditioned, tested_bits
from .facts import Facts
from .integers import FALSE, TRUE, Condition, integer
from .library import imported
from .loops import repeat
from .operators import truth
from .sequences import (
    items_of,
    sources_of,
    unchanged,
)
from .state import Raises
from .syntax import bindings_in, imports_of, jumps_among, jumps_in, names_in, span_of
from .trees import For, is_flat, substituted, written_out
from .values import (
    NONE,
    Circuit,
    Else,
    Fixed,
    Form,
    Hopeless,
    Method,
    Refusal,
    Spoiled,
    Unknown,
    Value,
)
from .whiles import steps_of

_MOST_STEPS = 64  # of a loop that is written out because it may end early

Next = Callable[[], Value]  # follows the rest, and gives what the function returns
_HELP = {
    ast.Try: "build the circuit outside the `try`",
    ast.With: "build the circuit outside the `with`; only `if_test` is understood",
    ast.Match: "write it with `if`",
    ast.Delete: "leave it out",
}


class Exits(NamedTuple):
    """Where the end of a block, a `continue` and a `break` go on."""

    end: Next
    to_next_step: Next | None = None
    out_of_loop: Next | None = None


def _nothing() -> Value:
    return NONE


def _leading_break(first: ast.stmt, rest: list[ast.stmt]) -> ast.expr | None:
    """The test of `if test: break`, if it has no effect and that is the only `break`."""
    if not isinstance(first, ast.If) or first.orelse or ast.Break in jumps_among(rest):
        return None
    is_pure = not any(isinstance(part, ast.Call | ast.NamedExpr) for part in ast.walk(first.test))
    return first.test if is_pure and isinstance(first.body[0], ast.Break) else None


class Follower(Assigner, ABC):
    @abstractmethod
    def decorated(self, node: ast.FunctionDef) -> Value: ...

    def passed_over(self, node: ast.AST, follow: Callable[[], Value]) -> Value:
        state, start = self.state, self.state.now
        try:
            return follow()
        except LimitError as error:
            why = state.refusal(str(error), "make it simpler")
        except Refusal as refusal:
            why = refusal
        if jumps_in(node):
            raise why
        state.go_back(start)
        self.lose(node, why)
        return Unknown(why, is_own=True)

    def lose(self, node: ast.AST, why: Refusal) -> None:
        if any(name in builtin.REFLECTIVE or name == "vars" for name in names_in(node)):
            raise Hopeless(why)
        state, (values, variables) = self.state, self.frame.reachable(node)
        state.losses += 1
        state.may_raise |= any(isinstance(part, ast.Raise | ast.Assert) for part in ast.walk(node))
        state.give_away(tuple(values), why)
        runs_later = (
            ast.Lambda | ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef | ast.GeneratorExp
        )
        if any(isinstance(part, runs_later) for part in ast.walk(node)):
            for variable in variables:
                state.spoil(variable, why)
        for name, _ in bindings_in([node]):
            self.bind(name, Unknown(why, is_own=True))

    def block(self, statements: Sequence[ast.stmt], exits: Exits) -> Value:
        """What follows a statement that may jump is followed within each of its branches."""
        for at, statement in enumerate(statements):
            self.state.spend()
            with self.state.at(span_of(self.module.source, statement)):
                if jumps_in(statement):
                    rest = exits._replace(end=partial(self.block, statements[at + 1 :], exits))
                    return self._jumping(statement, rest)
                self.passed_over(statement, partial(self._plain, statement))
        return exits.end()

    def _plain(self, node: ast.stmt) -> Value:
        if isinstance(node, ast.If | ast.For | ast.While):
            return self._jumping(node, Exits(_nothing))
        if (method := getattr(self, f"_{type(node).__name__}", None)) is None:
            raise self._not_understood(node)
        method(node)
        return NONE

    def _not_understood(self, node: ast.stmt) -> Refusal:
        help = _HELP.get(type(node), "move it out of the function")
        return self.state.refusal("this kind of statement is not understood", help)

    def _jumping(self, node: ast.stmt, exits: Exits) -> Value:
        if isinstance(node, ast.Return):
            return self.value_or_data(node.value) if node.value else NONE
        if isinstance(node, ast.If):
            sides = [partial(self.block, own, exits) for own in (node.body, node.orelse)]
            return self.branch(node.test, *sides)
        if isinstance(node, ast.For):
            return self._for(node, exits)
        if isinstance(node, ast.While):
            return self._while(node, exits)
        target = exits.to_next_step if isinstance(node, ast.Continue) else exits.out_of_loop
        if target is None or not isinstance(node, ast.Continue | ast.Break):
            raise self._not_understood(node)
        return target()

    def _step(self, body: Sequence[ast.stmt]) -> Value:
        return self.block(body, Exits(_nothing, _nothing, _nothing))

    def _for(self, node: ast.For, exits: Exits) -> Value:
        state, sequence, jumps = self.state, self.iterable(node.iter), jumps_among(node.body)
        if not jumps & {ast.Break, ast.Return}:
            self.go_through(sequence, node.target, lambda: self._step(node.body))
            return self.block(node.orelse, exits)
        sources, items = (
            sources_of(state, sequence),
            items_of(state, sequence, "the number of steps of this loop"),
        )
        if (flat := written_out(state.facts, items, _MOST_STEPS)) is not None:

            def step(at: int) -> Value:
                unchanged(state, sources)
                if at == len(flat):
                    return self.block(node.orelse, exits)
                self.assign(node.target, flat[at])
                return self.block(
                    node.body, Exits(lambda: step(at + 1), lambda: step(at + 1), exits.end)
                )

            return step(0)
        if ast.Return in jumps or node.orelse:
            what = "`return` in" if ast.Return in jumps else "`else` after"
            raise state.refusal(
                f"{what} a loop over a size is not understood", "give the loop its exact range"
            )
        is_one_range = len(items) == 1 and isinstance(items[0], For) and is_flat(items[0].body)
        before = state.number() if is_one_range else None
        self.go_through(
            Fixed(Form.TUPLE, items), node.target, partial(self._until_break, node, before)
        )
        unchanged(state, sources)
        why = state.refusal("where this loop stops is not known", "give the loop its exact range")
        for name, _ in bindings_in([node.target]):
            self.bind(name, Unknown(why, is_own=True))
        return exits.end()

    def _until_break(self, node: ast.For, before: int | None) -> Value:
        """Any step may be past the `break`, unless that comes first and its test stays true.

        `before` is below the number of the loop's index, if it is over one range.
        """
        state, (first, *rest) = self.state, node.body
        index = state.steps[-1].index if state.steps else None
        if before and index and index.number > before and (test := _leading_break(first, rest)):
            stops = truth(state, self.value(test)) or TRUE
            later = substituted(Facts(), stops, {index: integer(index) + 1})
            newest = max(stops.variables, key=lambda each: each.number, default=None)
            if newest == index and state.facts.given(stops).proves(later):
                return state.branch(stops, _nothing, lambda: self._step(rest))
        return state.branch(None, lambda: self._step(node.body), _nothing)

    def _while(self, node: ast.While, exits: Exits) -> Value:
        state = self.state
        calls = [part for part in ast.walk(node.test) if isinstance(part, ast.Call | ast.NamedExpr)]
        if jumps_among(node.body) & {ast.Break, ast.Return} or any(
            ast.unparse(c)[:4] != "len(" for c in calls
        ):
            raise state.refusal(
                "this `while` is not understood", "write it as a `for` over a range"
            )

        def test() -> Condition | None:
            return truth(state, self.value(node.test))

        def counted() -> None:
            count = steps_of(state, test, lambda: self._step(node.body))
            repeat(state, count, lambda _: self._step(node.body), "i")

        def entered() -> None:
            """That it takes a step may be what makes its counter a natural."""
            state.branch(test(), counted, _nothing)

        def step_by_step() -> None:
            for _ in range(_MOST_STEPS):
                if test() != TRUE:
                    return
                self._step(node.body)

        start = state.now
        for attempt in (counted, entered):
            try:
                attempt()
                break
            except Refusal as refusal:
                state.go_back(start)
                why = refusal
        else:
            step_by_step()
            if test() != FALSE:
                raise why
        return self.block(node.orelse, exits)

    def _Expr(self, node: ast.Expr) -> None:
        self.value(node.value)

    def _Pass(self, node: ast.stmt) -> None:
        """Nor do `global` and `nonlocal` do anything when they are reached."""

    _Global = _Nonlocal = _Pass

    def _Import(self, node: ast.Import | ast.ImportFrom) -> None:
        for name, full in imports_of(node).items():
            self.bind(name, imported(full))

    _ImportFrom = _Import

    def _FunctionDef(self, node: ast.FunctionDef) -> None:
        self.bind(node.name, self.decorated(node))

    def _Raise(self, node: ast.stmt) -> Value:
        self.state.require(FALSE, "")
        raise Raises

    def _Assert(self, node: ast.Assert) -> None:
        self.branch(node.test, _nothing, lambda: self._Raise(node))

    def _With(self, node: ast.With) -> None:
        state, (item, *others) = self.state, node.items
        head = item.context_expr
        callee = self.value(head.func if isinstance(head, ast.Call) else head)
        is_test = (
            isinstance(head, ast.Call) and isinstance(callee, Method) and callee.name == "if_test"
        )
        if others or not (is_test or isinstance(callee, Else)):
            raise self._not_understood(node)
        if (
            isinstance(callee, Method)
            and isinstance(callee.owner, Circuit)
            and isinstance(head, ast.Call)
        ):
            condition, _ = self.arguments(head, is_own=True).bound(state, "condition label")
            callee = Else(callee.owner, tested_bits(state, callee.owner, condition), None)
        if not isinstance(callee, Else):
            raise self._not_understood(node)
        body = callee.circuit.body
        if isinstance(before := state.store[body], Spoiled):
            raise before.why
        self.block(node.body, Exits(_nothing))
        if isinstance(after := state.store[body], Spoiled):
            raise after.why
        if after[: len(before)] != before:
            raise self._not_understood(node)
        added = after[len(before) :]
        state.write(
            body, before + conditioned(state, callee.circuit, added, callee.bits, callee.then or ())
        )
        if item.optional_vars:
            self.assign(item.optional_vars, replace(callee, then=added))
