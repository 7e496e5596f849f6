"""Calls of the file's own functions, and the values of its top-level names."""

import ast
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from .arguments import Arguments
from .integers import Int
from .scopes import Frame, Module
from .state import FIXED_LISTS, Raises, State
from .statements import Exits, Follower
from .syntax import bindings_in, body_of, contains, globals_of, locals_of, span_of
from .tail_calls import as_a_loop
from .trees import within
from .values import (
    NONE,
    Cell,
    External,
    Fixed,
    Form,
    Function,
    Gate,
    Keywords,
    List,
    Refusal,
    Spoiled,
    Unknown,
    Value,
    is_plain,
)

_DEEPEST_RECURSION = 40
_CACHES = ("functools.cache", "functools.lru_cache")
# Decorators of other packages that hand back the function's own result.
_TRANSPARENT = ("functools.wraps", "typing.", "qiskit.utils.", "pytest.mark.", "pytest.fixture")
_REGISTERS = "register_benchmark"  # MQT Bench's, which its files import by a relative name


class Interpreter(Follower):
    def __init__(self, module: Module, state: State) -> None:
        super().__init__(module, state)
        self.calls: list[tuple[Function, tuple[Value, ...]]] = []
        self.entered: set[ast.AST] = set()
        self._known: dict[str, Value] = {}
        self._frames: list[Frame] = []  # of calls that have ended, which closures can still see

    def of_the_file(self, name: str) -> Value:
        if name in self._known:
            return self._known[name]
        if not isinstance(statement := self.module.meaning(name), ast.stmt):
            return statement
        self._known[name] = Unknown(is_own=True)  # for a definition that mentions itself
        value = self.before_the_call(
            lambda: self._defined(name, statement),
            self.module.is_only_read(name) if not isinstance(statement, ast.FunctionDef) else False,
        )
        is_closure = any(
            isinstance(each, Function) and each.scope is not self.top for each in within(value)
        )
        if is_closure or any(
            isinstance(each, Cell) and each != FIXED_LISTS for each in within(value)
        ):
            del self._known[name]  # its variables are on this path alone
        else:
            self._known[name] = value
        return value

    def _defined(self, name: str, statement: ast.stmt) -> Value:
        if isinstance(statement, ast.FunctionDef):
            return self.decorated(statement)
        written: Any = statement  # an assignment, with or without an annotation
        value = self.value_or_data(written.value)
        self.frame = self.top.inner({own: True for own, _ in bindings_in([statement])})
        self.assign(
            written.targets[0] if isinstance(written, ast.Assign) else written.target, value
        )
        return self.variable(name)

    def before_the_call(self, follow: Callable[[], Value], keeps_lists: bool) -> Value:
        """What Python works out when it loads the file. Earlier calls may have changed any of it since."""
        state, start, around, first = self.state, self.state.now, self.frame, self.state.number()
        steps, losses, kept = state.steps, state.losses, list(state.kept)
        state.steps, self.frame = [], self.top
        why = state.refusal(
            "this is shared between calls, so it is not followed", "make it within the function"
        )
        try:
            value = follow()
        except Raises:
            value = Unknown(why, is_own=True)
        except Refusal as refusal:
            value = Unknown(refusal, is_own=True)
        finally:
            made = {cell: content for cell, content in state.store.items() if cell.number > first}
            state.go_back(start)
            state.steps, state.losses, state.kept, self.frame = steps, losses, kept, around

        def lasting(own: Value, keeps_lists: bool) -> Value:
            if (
                isinstance(own, List)
                and keeps_lists
                and is_plain(items := made[own.cell])
                and isinstance(items, tuple)
            ):
                return Fixed(Form.LIST, items, FIXED_LISTS)
            if isinstance(own, List):
                return Unknown(why, is_own=True, is_container=True)
            if isinstance(own, Function):
                return replace(
                    own,
                    defaults={
                        name: lasting(each, self.module.is_only_read(name))
                        for name, each in own.defaults.items()
                    },
                )
            return own if is_plain(own) else Unknown(why, is_own=True)

        changing = self._nonlocal_cells(first)
        for cell, content in made.items():
            is_steady = (
                cell.is_variable and cell not in changing and not isinstance(content, Spoiled)
            )
            state.store[cell] = lasting(content, False) if is_steady else Spoiled(why)
        return lasting(value, keeps_lists)

    def _nonlocal_cells(self, first: int) -> set[Cell]:
        return {
            cell
            for frame in self._frames
            if frame.number > first
            for name, cell in frame.cells.items()
            if name in self.module.nonlocals
        }

    def decorated(self, node: ast.FunctionDef) -> Value:
        """A decorator of this file's is followed. One from elsewhere could do anything, but for a few."""
        state, value = self.state, self._Lambda(node)
        found: Value = value
        for decorator in reversed(node.decorator_list):
            with state.at(span_of(self.module.source, decorator)):
                head = self.value(decorator.func if isinstance(decorator, ast.Call) else decorator)
                name = head.name if isinstance(head, External) else ""
                if name in _CACHES and isinstance(found, Function):
                    found = replace(found, is_cached=True)
                elif isinstance(head, External | Unknown) and not (
                    name.startswith(_TRANSPARENT) or name.endswith(f".{_REGISTERS}")
                ):
                    help = "define the decorator in this file, or let the decorated function call a plain one"
                    raise state.refusal(
                        "this decorator is unknown code, and may change the circuit", help
                    )
                elif not isinstance(head, External):
                    found = self.call(
                        self.value(decorator), Arguments((found,), {}), "this decorator"
                    )
        return found

    def enter(self, function: Function, given: Arguments) -> Value:
        state, node, start = self.state, function.node, self.state.now
        try:
            self._refuse_recursion(function, given)
            if contains(node, ast.Yield, ast.YieldFrom):
                raise state.refusal("a generator is not understood", "return a list")
            if function.is_cached and self.calls:
                return self._cached(function, given)
            return self._followed(function, given)
        except Refusal as why:
            state.go_back(start)
            state.losses += 1
            state.give_away((function, *given.values), why)
            return Unknown(why, is_own=True)

    def _cached(self, function: Function, given: Arguments) -> Value:
        """A second call gives the same object, and does nothing else."""
        why = self.state.refusal(
            "what a cached function returns is shared between calls", "take the cache off"
        )
        if not is_plain(given.values) or function.scope is not self.top:
            raise why
        found = self._followed(function, given)
        if not (is_plain(found) or isinstance(found, Gate)):
            raise why
        return found

    def _refuse_recursion(self, function: Function, given: Arguments) -> None:
        numbers = tuple([each for each in given.values if isinstance(each, Int)])
        earlier = [
            own
            for called, own in self.calls
            if (called.node, called.scope) == (function.node, function.scope)
        ]
        is_falling = numbers not in earlier and all(each.constant is not None for each in numbers)
        if earlier and not (is_falling and len(earlier) < _DEEPEST_RECURSION):
            raise self.state.refusal("recursion on a size is not understood", "write it as a loop")

    def _followed(self, function: Function, given: Arguments) -> Value:
        node, around, body = function.node, self.frame, body_of(function.node)
        values, scope = self._bound(function, given), function.scope
        if not isinstance(scope, Frame):
            raise TypeError(scope)
        self.frame = frame = scope.inner(locals_of(node), globals_of(node))
        self.calls.append(
            (function, tuple([each for each in given.values if isinstance(each, Int)]))
        )
        self.entered.add(node)
        try:
            for name, value in values.items():
                self.bind(name, value)
            if loop := as_a_loop(node):
                own = self.variable(loop.name)
                if isinstance(own, Function) and (own.node, own.scope, own.is_cached) == (
                    node,
                    scope,
                    False,
                ):
                    body = loop.body
            return self.block(body, Exits(lambda: NONE))
        finally:
            self.frame = around
            self.calls.pop()
            if contains(node, ast.Lambda, ast.FunctionDef, ast.GeneratorExp, ast.ClassDef):
                self._frames.append(frame)
            else:  # nothing can see its variables any more
                for cell in frame.cells.values():
                    self.state.store.pop(cell, None)

    def _bound(self, function: Function, given: Arguments) -> dict[str, Value]:
        own = function.node.args
        names = [each.arg for each in (*own.posonlyargs, *own.args)]
        by_name = [each.arg for each in (*own.args, *own.kwonlyargs)]
        values = dict(zip(names, given.positional, strict=False))
        more, others = (
            given.positional[len(names) :],
            [pair for pair in given.named.items() if pair[0] not in by_name],
        )
        is_twice = any(name in values for name in given.named if name in by_name)
        values = (
            function.defaults
            | values
            | {name: value for name, value in given.named.items() if name in by_name}
        )
        if (
            is_twice
            or (more and not own.vararg)
            or (others and not own.kwarg)
            or {*names, *by_name} - values.keys()
        ):
            raise self.state.refusal(
                "these arguments do not fit the function's parameters", "give each of them once"
            )
        values |= {own.vararg.arg: Fixed(Form.TUPLE, more)} if own.vararg else {}
        return values | (
            {own.kwarg.arg: Keywords(tuple(others), self.state.cell())} if own.kwarg else {}
        )
