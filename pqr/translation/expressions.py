"""The value of an expression."""

import ast
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from pqr_kernel.errors import LimitError

from . import builtin, library, methods, operators
from .arguments import Arguments
from .gate_methods import HANDLE
from .iteration import each
from .operators import binary, compared, lost, of_python, truth
from .scopes import Frame, Module
from .sequences import (
    current,
    element,
    is_sequence,
    items_of,
    new_list,
    sliced,
    sources_of,
    unchanged,
)
from .state import State
from .syntax import bindings_in, defaults_of, names_in, span_of
from .trees import Tree, items_in, within, written_out
from .values import (
    NONE,
    UNBOUND,
    Choice,
    Circuit,
    Constant,
    External,
    Fixed,
    Form,
    Function,
    Gate,
    Keywords,
    List,
    Method,
    Register,
    Sources,
    Spoiled,
    Stream,
    Unbound,
    Unknown,
    Value,
    is_plain,
    unknown_from,
)

_MOST_UNPACKED = 256


class Evaluator(ABC):
    def __init__(self, module: Module, state: State) -> None:
        self.module, self.state = module, state
        self.frame = self.top = Frame(state, self.of_the_file)
        self.held: list[Value] = []  # what the loops under way go through

    @abstractmethod
    def of_the_file(self, name: str) -> Value: ...

    @abstractmethod
    def enter(self, function: Function, given: Arguments) -> Value: ...

    @abstractmethod
    def assign(self, target: ast.expr, value: Value) -> None: ...

    @abstractmethod
    def passed_over(self, node: ast.AST, follow: Callable[[], Value]) -> Value:
        """Follow the node, or else let it do anything to what it mentions."""

    def value(self, node: ast.expr) -> Value:
        self.state.spend()
        with self.state.at(span_of(self.module.source, node)):
            if (method := getattr(self, f"_{type(node).__name__}", None)) is None:
                raise self.state.refusal(
                    "this kind of expression is not understood", "write it with a loop"
                )
            try:
                found: Value = method(node)
            except LimitError as error:
                raise self.state.refusal(str(error), "make it simpler") from None
            return found

    def value_or_data(self, node: ast.expr) -> Value:
        return self.passed_over(node, lambda: self.value(node))

    def variable(self, name: str) -> Value:
        if (owner := self.frame.owner(name)) is None:
            return self.of_the_file(name)
        content = self.state.read(owner.cells[name])
        return (
            Unknown(content.why, is_own=True)
            if isinstance(content, Spoiled)
            else self.state.assigned(content)
        )

    def _Name(self, node: ast.Name) -> Value:
        return self.variable(node.id)

    def _Constant(self, node: ast.Constant) -> Value:
        return of_python(node.value)

    def _JoinedStr(self, node: ast.JoinedStr) -> Value:
        for part in node.values:
            self.value_or_data(part)
        return Unknown()

    def _FormattedValue(self, node: ast.FormattedValue) -> Value:
        for part in filter(None, [node.value, node.format_spec]):
            self.value(part)
        return Unknown()

    def _NamedExpr(self, node: ast.NamedExpr) -> Value:
        self.assign(node.target, value := self.value(node.value))
        return value

    def _Lambda(self, node: ast.FunctionDef | ast.Lambda) -> Function:
        defaults = {name: self.value_or_data(each) for name, each in defaults_of(node).items()}
        return Function(self.state.number(), node, self.frame, defaults)

    def items(self, nodes: Sequence[ast.expr]) -> Tree:
        found: list[object] = []
        for node in nodes:
            if isinstance(node, ast.Starred):
                found += items_of(self.state, self.iterable(node.value))
            else:
                found.append(self.value(node))
        return tuple(found)

    def _List(self, node: ast.List) -> Value:
        return new_list(self.state, self.items(node.elts))

    def _Tuple(self, node: ast.Tuple) -> Value:
        return Fixed(Form.TUPLE, self.items(node.elts))

    def _container(self, values: Tree) -> Value:
        why = self.state.refusal("a dictionary or a set is not followed", "use variables or a list")
        self.state.give_away(values, why)
        return Unknown(why, is_own=True, is_container=True)

    def _Set(self, node: ast.Set) -> Value:
        return self._container(self.items(node.elts))

    def _Dict(self, node: ast.Dict) -> Value:
        pairs = zip(node.keys, node.values, strict=True)
        return self._container(self.items([part for pair in pairs for part in pair if part]))

    def _BinOp(self, node: ast.BinOp) -> Value:
        left, right = self.value(node.left), self.value(node.right)
        if isinstance(left, Circuit) and isinstance(node.op, ast.BitAnd | ast.BitXor):
            name = "compose" if isinstance(node.op, ast.BitAnd) else "tensor"
            return methods.on_a_circuit(self.state, left, name, Arguments((right,), {}))
        return binary(self.state, type(node.op), left, right)

    def _UnaryOp(self, node: ast.UnaryOp) -> Value:
        return operators.unary(self.state, type(node.op), self.value(node.operand))

    def _short_circuit(self, needs_all: bool, first: Value, rest: Callable[[], Value]) -> Value:
        sides = [rest, lambda: first]
        return self.state.branch(truth(self.state, first), *(sides if needs_all else sides[::-1]))

    def _BoolOp(self, node: ast.BoolOp, start: int = 0) -> Value:
        first = self.value(node.values[start])
        if start + 1 == len(node.values):
            return first
        return self._short_circuit(
            isinstance(node.op, ast.And), first, lambda: self._BoolOp(node, start + 1)
        )

    def _Compare(self, node: ast.Compare, left: Value | None = None, start: int = 0) -> Value:
        left, written = left or self.value(node.left), node.comparators[start]
        is_set = isinstance(written, ast.Set) and isinstance(node.ops[start], ast.In | ast.NotIn)
        right = (
            Fixed(Form.TUPLE, self.items(written.elts))
            if isinstance(written, ast.Set) and is_set
            else self.value(written)
        )
        first = compared(self.state, type(node.ops[start]), left, right)
        if start + 1 == len(node.ops):
            return first
        return self._short_circuit(True, first, lambda: self._Compare(node, right, start + 1))

    def branch(
        self, test: ast.expr, then: Callable[[], Value], otherwise: Callable[[], Value]
    ) -> Value:
        """Where only a part of the test is data, as in `i < n - 1 and bits[i]`, the rest still counts."""
        state, tested = self.state, self.value_or_data(test)

        def by(value: Value) -> Value:
            return state.branch(truth(state, value), then, otherwise)

        return (
            by(tested)
            if truth(state, tested) or not isinstance(tested, Choice)
            else self._by_parts(tested, by)
        )

    def _by_parts(self, tested: Value, by: Callable[[Value], Value]) -> Value:
        if isinstance(tested, Choice) and tested.condition:
            sides = [partial(self._by_parts, own, by) for own in (tested.then, tested.otherwise)]
            return self.state.branch(tested.condition, *sides)
        return by(tested)

    def _IfExp(self, node: ast.IfExp) -> Value:
        return self.branch(
            node.test, lambda: self.value(node.body), lambda: self.value(node.orelse)
        )

    def _Attribute(self, node: ast.Attribute) -> Value:
        return self.state.cases(
            self.value(node.value), lambda case: self.attribute(case, node.attr)
        )

    def attribute(self, owner: Value, name: str) -> Value:
        owner = current(self.state, owner)
        if isinstance(owner, Method) and owner.name == HANDLE:
            help = "write `with qc.if_test(...):` for `c_if`, and the inverse gate itself for `inverse`"
            raise self.state.refusal(
                f"`{name}` of a gate that was just added is not understood", help
            )
        if isinstance(owner, Circuit | Gate):
            return methods.attribute(self.state, owner, name)
        if isinstance(owner, External):
            return library.imported(f"{owner.name}.{name}")
        if isinstance(owner, Register) and name in ("size", "name"):
            return owner.size if name == "size" else Unknown()
        if isinstance(owner, Function) and name in ("__name__", "__doc__"):
            return Unknown()
        if isinstance(owner, Unknown) and not owner.is_container:
            return unknown_from(owner)
        return Method(owner, name)

    def _Subscript(self, node: ast.Subscript) -> Value:
        owner, index = self.value(node.value), node.slice
        if not isinstance(index, ast.Slice):
            at = self.value(index)
            return self.state.cases(
                owner, lambda case: self._element(current(self.state, case), at)
            )
        ends = [
            self.value(each) if each else NONE for each in (index.lower, index.upper, index.step)
        ]
        return self.state.cases(owner, lambda case: self._slice(current(self.state, case), ends))

    def _Slice(self, node: ast.Slice) -> Value:
        """Within a tuple, as in `angles[:, k]`."""
        self.items([*filter(None, [node.lower, node.upper, node.step])])
        return Unknown()

    def _element(self, owner: Value, index: Value) -> Value:
        if is_sequence(owner):
            return element(self.state, owner, index)
        lost(self.state, owner, index)
        return unknown_from(owner)

    def _slice(self, owner: Value, ends: list[Value]) -> Value:
        state = self.state
        if not is_sequence(owner):
            lost(state, owner)
            return unknown_from(owner)
        if isinstance(owner, Constant):
            return (
                operators.computed(lambda text, *own: text[slice(*own)], owner, *ends) or Unknown()
            )
        items = sliced(state, items_of(state, owner), *ends)
        if isinstance(owner, Fixed) and owner.form is not Form.LIST:
            return replace(owner, items=items)
        return new_list(state, items)

    def iterable(self, node: ast.expr) -> Value:
        """A generator is followed only where it is used at once."""
        if not isinstance(node, ast.GeneratorExp):
            return self.value(node)
        state, before = self.state, self.state.now
        found = self.value_or_data(ast.copy_location(ast.ListComp(node.elt, node.generators), node))
        if any(
            state.store.get(cell) is not content
            for cell, content in before.store.items()
            if cell.number
        ):
            raise state.refusal("this generator has an effect", "write it as a loop")
        if not isinstance(found := current(state, found), List):
            return found
        # Python reads these as it goes.
        cells = [owner.cells[name] for name in names_in(node) if (owner := self.frame.owner(name))]
        held = [*within(tuple([state.store.get(cell) for cell in cells]))]
        for part in held:
            if isinstance(part, List) and part.cell not in cells:
                cells.append(part.cell)
                held += within(state.store.get(part.cell))
        cells += [each.registers for each in held if isinstance(each, Circuit)]
        if any(isinstance(each, Function) for each in held):
            cells = [cell for cell in state.store if cell.is_variable]
        contents = [(cell, state.store.get(cell, UNBOUND)) for cell in cells]
        sources = [pair for pair in contents if not isinstance(pair[1], Spoiled | Unbound)]
        return Stream(found.cell, Sources(sources))

    def _ListComp(self, node: ast.ListComp) -> Value:
        state, around = self.state, self.frame
        first, found = self.iterable(node.generators[0].iter), new_list(state, ())
        names = [name for name, _ in bindings_in(each.target for each in node.generators)]

        def level(at: int, tests: int = 0) -> Value:
            if at and tests < len(node.generators[at - 1].ifs):
                return self.branch(
                    node.generators[at - 1].ifs[tests], lambda: level(at, tests + 1), lambda: NONE
                )
            if at == len(node.generators):
                state.extend(found.cell, (self.value(node.elt),))
            else:
                own = node.generators[at]
                self.go_through(
                    self.iterable(own.iter) if at else first, own.target, lambda: level(at + 1)
                )
            return NONE

        self.frame = around.inner(dict.fromkeys(names, False))
        try:
            level(0)
        finally:
            self.frame = around
        return found

    def go_through(self, sequence: Value, target: ast.expr, body: Callable[[], object]) -> None:
        state = self.state
        sources, items = (
            sources_of(state, sequence),
            items_of(state, sequence, "the number of steps of this loop"),
        )
        if isinstance(sequence, Choice):
            sources = sources_of(
                state,
                *[each for each in within(sequence) if isinstance(each, List | Fixed | Stream)],
            )

        def step(item: Value) -> None:
            self.assign(target, item)
            body()
            unchanged(state, sources)

        self.held.append(Fixed(Form.TUPLE, items))
        try:
            each(
                state,
                items,
                step,
                target.id if isinstance(target, ast.Name) and target.id != "_" else "i",
            )
        finally:
            self.held.pop()

    def arguments(self, node: ast.Call, is_own: bool, takes_registers: bool = False) -> Arguments:
        positional: list[Value] = []
        for part in node.args:
            if isinstance(part, ast.Starred):
                positional += self._unpacked(self.items([part]), takes_registers)
            elif isinstance(part, ast.GeneratorExp) and not is_own:
                positional.append(self.iterable(part))
            else:
                positional.append(self.value_or_data(part))
        named: dict[str, Value] = {}
        for keyword in node.keywords:
            value = current(self.state, self.value_or_data(keyword.value))
            if keyword.arg is None and not isinstance(value, Keywords):
                raise self.state.refusal("these keyword arguments are not known", "write them out")
            named |= (
                dict(value.pairs)
                if keyword.arg is None and isinstance(value, Keywords)
                else {keyword.arg or "": value}
            )
        return Arguments(tuple(positional), named)

    def _unpacked(self, items: Tree, takes_registers: bool) -> Tree:
        if (flat := written_out(self.state.facts, items, _MOST_UNPACKED)) is not None:
            return flat
        if takes_registers and all(isinstance(each, Register) for each in items_in(items)):
            return (Fixed(Form.UNPACKED, items),)
        raise self.state.refusal(
            "the number of these arguments depends on the sizes", "give a list"
        )

    def _Call(self, node: ast.Call) -> Value:
        callee = self.value(node.func)
        name = callee.name.rpartition(".")[2] if isinstance(callee, External | Method) else ""
        given = self.arguments(node, not name, name in ("QuantumCircuit", "add_register"))
        what = f"`{node.func.attr if isinstance(node.func, ast.Attribute) else ast.unparse(node.func)[:40]}`"
        return self.state.cases(callee, lambda case: self.call(case, given, what))

    def call(self, callee: Value, given: Arguments, what: str) -> Value:
        state = self.state
        if isinstance(callee, Function):
            return self.enter(callee, given)
        if isinstance(callee, External):
            wanted = operators.to_python(given.values[1]) if len(given.values) == 2 else None
            if callee.name == "builtins.getattr" and isinstance(wanted, str):
                return state.cases(given.values[0], lambda case: self.attribute(case, wanted))
            root, _, name = callee.name.partition(".")
            return (
                builtin.call(state, name, given)
                if root == "builtins"
                else library.call(state, callee.name, given)
            )
        if isinstance(callee, Unknown) and callee.why and not is_plain(given.values):
            state.give_away(given.values, callee.why)
        if not isinstance(callee, Method):
            found = library.unknown_call(state, what, (callee, *given.values))
            return (
                replace(found, why=None)
                if isinstance(callee, Unknown) and not callee.why and is_plain(given.values)
                else found
            )
        owner = current(state, callee.owner)
        if isinstance(owner, Circuit) and callee.name != HANDLE:
            return methods.on_a_circuit(state, owner, callee.name, given)
        if isinstance(owner, Gate):
            return methods.on_a_gate(state, owner, callee.name, given)
        if isinstance(owner, List):
            return builtin.on_a_list(state, owner, callee.name, given)
        return builtin.on_data(state, owner, callee.name, given)
