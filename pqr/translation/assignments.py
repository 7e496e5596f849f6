"""Assignments, to variables and into lists and objects."""

import ast
from abc import ABC
from collections.abc import Sequence

from . import methods
from .arguments import Arguments
from .expressions import Evaluator
from .integers import Int, at_most, equal, integer
from .operators import binary
from .sequences import (
    current,
    from_the_start,
    item_at,
    items_of,
    new_list,
    size_of,
    sliced,
)
from .state import FIXED_LISTS, OWN_GATES
from .trees import within, written_out
from .values import (
    NONE,
    YES,
    Circuit,
    Fixed,
    Form,
    Gate,
    List,
    Unknown,
    Value,
    is_plain,
    unknown_from,
)

_LONGEST = 64  # list whose items are kept apart, so that one can be replaced


class Assigner(Evaluator, ABC):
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
            raise state.refusal("this target has a call in it", "give its value a name first")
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
            items = written_out(state.facts, state.contents(owner.cell), _LONGEST)
            if items is not None:
                at = from_the_start(
                    state, index, integer(len(items)), "this index is out of range"
                ).offset
                state.write(owner.cell, (*items[:at], value, *items[at + 1 :]))
                return NONE
        state.give_away((owner, index, value), why)
        return NONE
