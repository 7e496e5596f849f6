"""Following statements. One that is not understood may do anything to what it mentions."""

import ast
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from pqr_kernel.errors import LimitError

from . import builtin, methods
from .arguments import Arguments
from .conditioning import conditioned, tested_bits
from .expressions import Evaluator
from .facts import Facts
from .integers import FALSE, TRUE, Condition, Int, at_most, equal, integer
from .library import imported
from .loops import repeat
from .operators import binary, truth
from .sequences import (
    current,
    from_the_start,
    item_at,
    items_of,
    new_list,
    size_of,
    sliced,
    sources_of,
    unchanged,
)
from .state import FIXED_LISTS, OWN_GATES, Raises
from .syntax import bindings_in, imports_of, jumps_among, jumps_in, names_in, span_of
from .trees import is_flat, substituted, within, written_out
from .values import (
    NONE,
    YES,
    Circuit,
    Else,
    Fixed,
    Form,
    Gate,
    Hopeless,
    List,
    Method,
    Refusal,
    Spoiled,
    Unknown,
    Value,
    is_plain,
    unknown_from,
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


class Follower(Evaluator, ABC):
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
        self.go_through(
            Fixed(Form.TUPLE, items),
            node.target,
            lambda: self._until_break(
                node, len(items) == 1 and is_flat(getattr(items[0], "body", items))
            ),
        )
        unchanged(state, sources)
        why = state.refusal("where this loop stops is not known", "give the loop its exact range")
        for name, _ in bindings_in([node.target]):
            self.bind(name, Unknown(why, is_own=True))
        return exits.end()

    def _until_break(self, node: ast.For, is_one_range: bool) -> Value:
        """Any step may be past the `break`, unless that comes first and its test stays true."""
        state, (first, *rest) = self.state, node.body
        if is_one_range and isinstance(first, ast.If) and not first.orelse and state.steps:
            is_alone = isinstance(first.body[0], ast.Break) and ast.Break not in jumps_among(rest)
            is_pure = not any(
                isinstance(part, ast.Call | ast.NamedExpr) for part in ast.walk(first.test)
            )
            if is_alone and is_pure and (stops := truth(state, self.value(first.test))):
                index = state.steps[-1].index
                later = substituted(Facts(), stops, {index: integer(index) + 1})
                if max(
                    stops.variables, key=lambda each: each.number, default=None
                ) == index and state.facts.given(stops).proves(later):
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

    def _AnnAssign(self, node: ast.AnnAssign) -> None:
        if node.value:
            self.assign(node.target, self.value_or_data(node.value))

    def _Assign(self, node: ast.Assign) -> None:
        value = self._in_place(node) or self.value_or_data(node.value)
        for target in node.targets:
            self.assign(target, value)

    def _in_place(self, node: ast.Assign) -> Value | None:
        """`qc = qc.compose(...)` changes `qc` itself, if nothing else can see the old one."""
        state, call, (target, *others) = self.state, node.value, node.targets
        cell = self.frame.cells.get(target.id) if isinstance(target, ast.Name) else None
        if others or not (cell and state.steps and isinstance(call, ast.Call)):
            return None
        if ast.unparse(call.func) != f"{ast.unparse(target)}.compose":
            return None
        circuit: Value = state.read(cell)
        if not isinstance(circuit, Circuit):
            return None
        given = self.arguments(call, is_own=True)
        elsewhere = (
            *[content for own, content in state.store.items() if own != cell],
            *self.held,
            *state.kept,
        )
        is_alone = circuit.body.number > self.frame.number and circuit not in within(elsewhere)
        if (
            is_alone
            and len(given.positional) <= 3
            and "inplace" not in given.named
            and circuit == self.variable(ast.unparse(target))
        ):
            methods.on_a_circuit(
                state, circuit, "compose", given._replace(named=given.named | {"inplace": YES})
            )
            return circuit
        return methods.on_a_circuit(state, circuit, "compose", given)

    def _AugAssign(self, node: ast.AugAssign) -> None:
        state = self.state
        if not isinstance(node.target, ast.Name) and any(
            isinstance(part, ast.Call | ast.NamedExpr) for part in ast.walk(node.target)
        ):
            raise self._not_understood(node)
        left, right = self.value(node.target), self.value_or_data(node.value)

        def changed(own: Value) -> Value:
            own = current(state, own)
            if isinstance(own, Circuit) and isinstance(node.op, ast.BitAnd):
                methods.on_a_circuit(state, own, "compose", Arguments((right,), {"inplace": YES}))
            elif isinstance(own, List) and isinstance(node.op, ast.Add):
                state.extend(own.cell, items_of(state, right))
            elif isinstance(own, Circuit | List) or (isinstance(own, Fixed) and own.watched):
                raise state.refusal(
                    "this changes a list or a circuit in a way that is not understood",
                    "make a new one",
                )
            else:
                is_number = is_plain(right) and not unknown_from(right).is_own
                if isinstance(own, Unknown) and not (
                    is_number and isinstance(node.op, ast.Add | ast.Sub | ast.Mult)
                ):
                    message = "this may change a circuit that is kept in a global"
                    state.give_away(own, state.refusal(message, "use its own name"))
                return binary(state, type(node.op), own, right)
            return own

        self.assign(node.target, state.cases(left, changed))

    def bind(self, name: str, value: Value) -> None:
        if owner := self.frame.owner(name):
            self.state.write(owner.cells[name], value)
        else:
            why = self.state.refusal(f"the global `{name}` is not followed", "use a local variable")
            self.state.keep(value, why)

    def assign(self, target: ast.expr, value: Value) -> None:
        state = self.state
        if isinstance(target, ast.Name):
            self.bind(target.id, value)
        elif isinstance(target, ast.Tuple | ast.List):
            state.cases(value, lambda case: self._unpack(target.elts, current(state, case)))
        elif isinstance(target, ast.Attribute):
            state.cases(self.value(target.value), lambda case: self._set(case, target.attr, value))
        elif isinstance(target, ast.Subscript):
            owner, index = self.value(target.value), self.value(target.slice)
            state.cases(owner, lambda case: self._put(current(state, case), index, value))
        else:
            raise state.refusal("this target is not understood", "assign to a name")

    def _unpack(self, targets: Sequence[ast.expr], value: Value) -> Value:
        state = self.state
        if isinstance(value, Unknown):
            parts: list[Value] = [unknown_from(value)] * len(targets)
        else:
            items, stars = (
                items_of(state, value),
                [at for at, t in enumerate(targets) if isinstance(t, ast.Starred)],
            )
            length, count = size_of(state, items), len(targets)
            state.require(
                at_most(count - 1, length) if stars else equal(length, count),
                "this has another number of parts",
            )
            places = [
                integer(at) if not stars or at < stars[0] else length - (count - at)
                for at in range(count)
            ]
            parts = [
                new_list(state, sliced(state, items, integer(at), length - (count - at - 1), NONE))
                if at in stars
                else item_at(state, state.facts, items, place)
                for at, place in enumerate(places)
            ]
        for target, part in zip(targets, parts, strict=True):
            self.assign(target.value if isinstance(target, ast.Starred) else target, part)
        return NONE

    def _set(self, owner: Value, name: str, value: Value) -> Value:
        why = self.state.refusal(f"setting `{name}` is not understood", "use a variable")
        if not (isinstance(owner, Circuit | Gate) and name in methods.LABELS):
            self.state.give_away(OWN_GATES if isinstance(owner, Gate) else owner, why)
        self.state.give_away(value, why)
        return NONE

    def _put(self, owner: Value, index: Value, value: Value) -> Value:
        state = self.state
        why = state.refusal("this change to a list is not followed", "build the list with `append`")
        if isinstance(owner, Unknown) and owner.is_container:
            state.keep(value, why)
            return NONE
        is_array = (
            isinstance(owner, Fixed) and owner.form is Form.DATA and owner.watched != FIXED_LISTS
        )
        is_array = is_array and not any(each == Unknown(is_single=True) for each in within(owner))
        if is_array and isinstance(index, Int | Fixed):  # its length stays
            state.give_away(value, why)
            return NONE
        if isinstance(owner, List) and isinstance(index, Int) and index.constant is not None:
            items = written_out(state.facts, state.contents(owner.cell), _MOST_STEPS)
            if items is not None:
                at = from_the_start(
                    state, index, integer(len(items)), "this index is out of range"
                ).offset
                state.write(owner.cell, (*items[:at], value, *items[at + 1 :]))
                return NONE
        state.give_away((owner, index, value), why)
        return NONE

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
