"""A cell of Python as a file of its own, with the imports that the notebook has made."""

import ast
import builtins
import re
import sys
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from types import ModuleType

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

    @property
    def functions(self) -> list[str]:
        """Found in a cell that does not parse too, which must replace the run before it."""
        return re.findall(r"(?m)^def\s+(\w+)", self.body)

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
