"""A cell of Python as a file of its own, with the imports that the notebook has made."""

import ast
import builtins
import re
import sys
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from types import ModuleType

from pqr_certificates.status import UsageError

from ..language.diagnostics import Diagnostic
from ..language.source import Source, Span
from ..translation.syntax import bindings_in

_LIBRARIES = (
    *("qiskit", "qiskit.circuit", "qiskit.circuit.library", "qiskit.synthesis"),
    *("math", "itertools", "functools", "copy", "random", "typing", "numpy", "numpy.random"),
)


@dataclass
class PythonCell:
    name: str
    body: str
    identity: str | None
    bound: dict[str, object] = field(default_factory=dict)  # its names, once it has been run

    @property
    def functions(self) -> list[str]:
        """Found in a cell that does not parse too, which must replace the run before it."""
        return re.findall(r"(?m)^def\s+(\w+)", self.body)

    def note_bindings(self, namespace: Mapping[str, object]) -> None:
        self.bound = {name: namespace.get(name) for name in self.functions}

    def refuse_if_replaced(self, namespace: Mapping[str, object]) -> None:
        """Its text would then be no account of what the notebook calls."""
        for name, function in self.bound.items():
            if namespace.get(name) is not function:
                help = "start that cell with `%%pqr --python --run`, and run it again"
                raise UsageError(f"`{name}` has been defined again since {self.name}; {help}")

    def source(self, namespace: Mapping[str, object]) -> Source:
        """The first line, where `%%pqr` stands, binds the names that the cell takes from other cells."""
        try:
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(self.body)
        except (SyntaxError, ValueError, MemoryError, RecursionError):
            tree = ast.Module([], [])  # the check will say what is wrong
        read = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
        taken = (read & namespace.keys()) - {bound for bound, _ in bindings_in(tree.body)}
        bindings = filter(None, [_binding(each, namespace[each]) for each in sorted(taken)])
        return Source(f"{self.name}.py", f"{'; '.join(bindings)}\n{self.body}")


def place_in_the_cell(diagnostics: Iterable[Diagnostic]) -> None:
    """One about the first line, which the user did not write, moves to a use of that name."""
    for diagnostic in diagnostics:
        if (span := diagnostic.span) and span.text.isidentifier():
            body = span.source.offset(2)
            use = re.compile(rf"(?<![\w.]){span.text}\b").search(span.source.text, body)
            if use and span.start < body:
                diagnostic.span = Span(span.source, *use.span())
                diagnostic.help = f"`{span.text}` comes from another cell: define it in this one"


def _binding(name: str, value: object) -> str | None:
    if isinstance(value, ModuleType):
        return f"import {value.__name__} as {name}"
    original = getattr(value, "__name__", name) if callable(value) else name
    for library in _LIBRARIES:
        if library in sys.modules and vars(sys.modules[library]).get(original, ...) is value:
            return f"from {library} import {original} as {name}"
    if isinstance(value, int | float | complex | str) and not hasattr(builtins, name):
        return None  # unknown data, so no bound rests on a value that another cell can change
    # The translator does not follow a name that is bound twice. An import would not do: what
    # another cell defines can reach this one's globals, and is no single gate of a library.
    return f"{name} = {name} = None"
