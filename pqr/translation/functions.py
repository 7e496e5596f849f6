"""One function of the file: its sizes, the sizes that it works at, and its circuit."""

import ast
from collections.abc import Mapping
from dataclasses import dataclass, replace

from pqr_kernel.errors import LimitError

from ..language.source import Span
from ..runtime.settings import Settings
from .arguments import Arguments
from .arithmetic import chosen, larger
from .integers import FALSE, TRUE, ZERO, Condition, Int, Variable, holds_at, integer
from .interpreter import Interpreter
from .operators import of_python
from .preconditions import Failure, inferred
from .scopes import Module
from .sequences import AreSizes, data_of
from .state import FIXED_LISTS, OWN_GATES, REQUIREMENTS, Raises, State
from .syntax import defaults_of, named_parameters_of, span_of
from .trees import Tree, is_flat, substituted, variables_in
from .values import (
    NONE,
    Choice,
    Circuit,
    Fixed,
    Gate,
    Hopeless,
    Refusal,
    Unknown,
    Value,
    unknown_from,
)
from .wires import B, Q, width

_INTEGERS = frozenset({"int", "np.int64", "numpy.int64", "Integral", "numbers.Integral"})


class NoCircuit(Exception):
    """What it returns is known, and is no circuit."""


class Fails(Exception):
    def __init__(self, failure: Failure) -> None:
        self.failure = failure


@dataclass(frozen=True)
class Translated:
    name: str
    variables: tuple[Variable, ...]
    lengths: dict[str, str]  # the parameters whose length is a size, and the name of that
    given: dict[str, object]  # by `--set`
    shown: tuple[str, ...]  # each parameter that has a value, as `swaps=True`
    data: tuple[str, ...]
    precondition: Condition = TRUE
    requirements: Tree = ()
    qubits: Int = ZERO
    bits: Int = ZERO
    body: Tree = ()
    is_exact: bool = True  # is the circuit Qiskit's, and not just no smaller?
    may_raise: bool = False  # for some unknown data, at a size that it admits
    calls: frozenset[ast.AST] = frozenset()

    @property
    def sizes(self) -> tuple[str, ...]:
        return tuple([variable.name for variable in self.variables])

    def admits(self, sizes: Mapping[str, int]) -> bool:
        return holds_at(self.precondition, {each: sizes[each.name] for each in self.variables})


def translate(module: Module, node: ast.FunctionDef, settings: Settings) -> Translated:
    """A parameter with no annotation is data until it is used as an integer."""
    parameters, defaults = named_parameters_of(node), defaults_of(node)
    free = {
        each.arg: each
        for each in parameters
        if each.arg not in defaults and each.arg not in settings.values
    }
    sizes = {name for name, each in free.items() if _annotation(each) in _INTEGERS} | set(
        settings.varied
    )
    lengths: set[str] = set()
    while True:
        try:
            first = _Call(module, node, settings, sizes, lengths).followed(TRUE)
            break
        except AreSizes as found:
            sizes |= found.names
        except Refusal as refusal:
            if refusal.parameter not in free.keys() - lengths - sizes:
                raise
            lengths.add(refusal.parameter)
    precondition = inferred(first.requirements, first.variables)
    if isinstance(precondition, Failure):
        raise Fails(precondition)
    if precondition == TRUE:
        return first
    try:
        return _Call(module, node, settings, sizes, lengths).followed(precondition)
    except AreSizes:
        return replace(first, precondition=precondition)


def _annotation(parameter: ast.arg) -> str:
    written = ast.unparse(parameter.annotation).strip("'") if parameter.annotation else ""
    return (
        ""
        if "int" in written.replace("[", " ").replace("]", " ").split()
        and written.startswith(("Optional[int", "int |", "Union[int"))
        else written
    )


class _Call:
    def __init__(
        self,
        module: Module,
        node: ast.FunctionDef,
        settings: Settings,
        sizes: set[str],
        lengths: set[str],
    ) -> None:
        self.node, self.state = node, State(name_span(module, node))
        self.interpreter = Interpreter(module, self.state)
        parameters, defaults, state = named_parameters_of(node), defaults_of(node), self.state
        self.values: dict[str, Value] = {}
        variables, shown, data, named = [], [], [], {}
        for parameter in parameters:
            if (name := parameter.arg) in sizes:
                variables.append(state.variable(name))
                self.values[name] = integer(variables[-1])
            elif name in lengths:
                named[name] = f"len_{name}" + "_" * sum(
                    each.arg.startswith(f"len_{name}") for each in parameters
                )
                variables.append(state.variable(named[name]))
                self.values[name] = replace(
                    data_of(state, integer(variables[-1])), watched=FIXED_LISTS
                )
            elif name in settings.values:
                self.values[name] = of_python(settings.values[name])
                shown.append(f"{name}={settings.values[name]!r}")
            elif name in defaults:
                shown.append(f"{name}={ast.unparse(defaults[name])}")
            else:
                integers = frozenset() if _annotation(parameter) else frozenset({name})
                self.values[name] = Unknown(integers=integers, parameter=name)
                data.append(name)
        given = {
            each.arg: settings.values[each.arg]
            for each in parameters
            if each.arg in settings.values
        }
        state.sizes = set(variables)
        self.outline = Translated(
            node.name, tuple(variables), named, given, tuple(shown), tuple(data)
        )

    def _arguments(self) -> Arguments:
        names = [each.arg for each in (*self.node.args.posonlyargs, *self.node.args.args)]
        leading = next((at for at, name in enumerate(names) if name not in self.values), len(names))
        named = {name: value for name, value in self.values.items() if name not in names[:leading]}
        return Arguments(tuple([self.values[name] for name in names[:leading]]), named)

    def followed(self, precondition: Condition) -> Translated:
        state, interpreter = self.state, self.interpreter
        state.facts = facts = state.facts.given(precondition)
        self.body, self.is_exact, sizes = state.cell(), True, (ZERO, ZERO)
        try:
            function = interpreter.of_the_file(self.node.name)
            if isinstance(function, Unknown) and not function.why:
                raise state.refusal("this name is also given another value", "rename one of them")
            result = interpreter.call(function, self._arguments(), f"`{self.node.name}`")
            if not any(isinstance(each, Circuit | Gate | Unknown) for each in _cases(result)):
                raise NoCircuit
            sizes = self._widths(state.cases(result, self._returned))
            state.contents(OWN_GATES)
        except Raises:
            state.store[self.body] = ()
        except Hopeless as hopeless:
            raise hopeless.why from None
        except (LimitError, RecursionError):
            raise state.refusal("this is too large to follow", "make it simpler") from None
        qubits, bits = [substituted(facts, size, {}) for size in sizes]
        body, requirements = [
            substituted(facts, state.contents(c), {}) for c in (self.body, REQUIREMENTS)
        ]
        for variable in variables_in((body, requirements, qubits, bits)) & state.endless.keys():
            raise state.endless[variable]
        return replace(
            self.outline,
            precondition=precondition,
            requirements=requirements,
            qubits=qubits,
            bits=bits,
            body=body,
            is_exact=self.is_exact,
            may_raise=state.may_raise,
            calls=frozenset(interpreter.entered - {self.node}),
        )

    def _returned(self, value: Value) -> Value:
        """Add its gates to the body, and give its numbers of qubits and bits."""
        state = self.state
        if isinstance(value, Fixed) and is_flat(value.items):
            circuits = [
                each
                for each in value.items
                if any(isinstance(case, Circuit | Gate) for case in _cases(each))
            ]
            if len(circuits) == 1:
                return state.cases(circuits[0], self._returned)
        if value == NONE:  # as good as a `raise`
            state.require(FALSE, "")
        if isinstance(value, Circuit):
            value = Gate(
                "", width(state, value, Q), width(state, value, B), state.contents(value.body)
            )
        if isinstance(value, Gate) and value.body is not None:
            state.extend(self.body, value.body)
            return replace(value, name="", body=None)
        why = unknown_from(value).why
        if isinstance(value, Gate):
            raise state.refusal(
                "this returns something of the library's, whose gates are not known",
                "append it to a circuit",
            )
        raise why or state.refusal(
            "this is not known to return one circuit", "return the circuit that it builds"
        )

    def _widths(self, value: Value) -> tuple[Int, Int]:
        if isinstance(value, Gate) and value.qubits and value.bits:
            return value.qubits, value.bits
        if not isinstance(value, Choice):
            raise self.state.refusal(
                "this may return too many different circuits", "give each a function"
            )
        sides, facts = (
            zip(self._widths(value.then), self._widths(value.otherwise), strict=True),
            self.state.facts,
        )
        self.is_exact &= value.condition is not None
        qubits, bits = [
            chosen(facts, value.condition, *pair) if value.condition else larger(facts, *pair)
            for pair in sides
        ]
        return qubits, bits


def _cases(value: Value) -> list[Value]:
    if isinstance(value, Choice):
        return _cases(value.then) + _cases(value.otherwise)
    return (
        [case for item in value.items for case in _cases(item)]
        if isinstance(value, Fixed)
        else [value]
    )


def name_span(module: Module, node: ast.FunctionDef) -> Span:
    whole = span_of(module.source, node)
    start = module.source.text.find(node.name, whole.start + len("def"), whole.end)
    return Span(module.source, start, start + len(node.name)) if start > 0 else whole
