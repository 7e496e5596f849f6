"""What a name stands for: a local variable, or something that the file defines or imports."""

import ast
import builtins
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from ..language.source import Source
from .gates import STANDARD
from .library import imported
from .library_circuits import MODELS
from .state import State
from .syntax import bindings_in, declared, imports_of, names_in, root_of, span_of, words
from .values import UNBOUND, Cell, External, Refusal, Unknown, Value

# What `import *` brings in, as far as it matters. Any other package's may replace every name.
_STARS = {
    "qiskit": (
        *words("QuantumCircuit QuantumRegister ClassicalRegister AncillaRegister Parameter"),
        *words("ParameterVector Barrier Measure QFTGate MCXGate"),
        *[gate.class_name for gate in STANDARD.values()],
        *MODELS,
    ),
    "math": words("pi e floor ceil log2 log sqrt sin cos tan asin acos atan exp pow gcd comb"),
    "numpy": words("pi e floor ceil log2 sqrt sin cos exp arange array zeros random copy math")
    + words("abs all any bool divmod max min pow round sum"),
    "typing": (),
}
_HOMES = dict.fromkeys([*MODELS, "QFTGate", "MCXGate"], "qiskit.circuit.library")
_ONLY_READ = frozenset(words("len enumerate zip reversed list tuple sorted sum min max print"))


class Module:
    """The file's top level, which is never run. A name is known if it is bound just once."""

    def __init__(self, source: Source, tree: ast.Module) -> None:
        self.source, self.tree = source, tree
        self.bindings: dict[str, list[ast.AST]] = {}
        for name, node in bindings_in(tree.body):
            self.bindings.setdefault(name, []).append(node)
        self.changed = set(self._assigned_globals())
        self.nonlocals = declared(ast.walk(tree), ast.Nonlocal)
        self._only_read: dict[str, bool] = {}
        self.stars = [
            node for node in self.bindings.pop("*", []) if isinstance(node, ast.ImportFrom)
        ]
        self.statements = {
            id(node): statement for statement in tree.body for node in _targets(statement)
        }

    def _assigned_globals(self) -> Iterator[str]:
        for node in ast.walk(self.tree):
            if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
                shared = declared(ast.walk(node), ast.Global)
                yield from [name for name, _ in bindings_in(node.body) if name in shared]

    def meaning(self, name: str) -> Value | ast.stmt:
        """A value, or the one statement that gives it."""
        nodes = self.bindings.get(name, [])
        last = max((getattr(node, "lineno", 0) for node in nodes), default=0)
        for star in reversed([each for each in self.stars if each.lineno >= last]):
            package = "" if star.level else (star.module or "").partition(".")[0]
            if (
                package in _STARS
                and not nodes
                and name in _STARS[package]
                and name not in self.changed
            ):
                return imported(f"{_HOMES.get(name, star.module)}.{name}")
            if package not in _STARS or not all(_survives(node, name, package) for node in nodes):
                return self._unknown(
                    f"this may replace `{name}`", star, "import the names that you need"
                )
        if name in self.changed:
            return Unknown(is_own=True)
        if not nodes:
            return (
                External(f"builtins.{name}")
                if hasattr(builtins, name) and name[0] != "_"
                else Unknown()
            )
        full = {
            imports_of(n)[name] if isinstance(n, ast.Import | ast.ImportFrom) else "" for n in nodes
        }
        if len(full) == 1 and "" not in full:
            return imported(full.pop())
        if len(nodes) == 1 and id(nodes[0]) in self.statements:
            return self.statements[id(nodes[0])]
        help = "bind it once, at the top level of the file"
        return self._unknown(f"what `{name}` stands for is not followed", nodes[-1], help)

    def _unknown(self, message: str, node: ast.AST, help: str) -> Unknown:
        own = node if isinstance(node, ast.expr | ast.stmt) else self.tree.body[0]
        return Unknown(Refusal(message, span_of(self.source, own), help), is_own=True)

    def is_only_read(self, name: str) -> bool:
        """Is no use of this list one that could change it, or give it another name?"""
        if name not in self._only_read:
            self._only_read[name] = not self._other_uses(name)
        return self._only_read[name]

    def _other_uses(self, name: str) -> set[int]:
        uses = {
            id(n)
            for n in ast.walk(self.tree)
            if isinstance(n, ast.Name) and n.id == name and isinstance(n.ctx, ast.Load)
        }
        for node in ast.walk(self.tree):
            if isinstance(node, ast.For | ast.comprehension):
                uses.discard(id(node.iter))
            elif isinstance(node, ast.Subscript) and isinstance(node.ctx, ast.Load):
                uses.discard(id(node.value))
            elif isinstance(node, ast.Compare):
                uses -= {id(node.left), *map(id, node.comparators)}
            elif isinstance(node, ast.Call):
                called = node.func.attr if isinstance(node.func, ast.Attribute) else ""
                if called in STANDARD or (
                    root_of(node.func) in _ONLY_READ - self.bindings.keys() and not called
                ):
                    may_return_it = root_of(node.func) in ("min", "max", "sum")
                    uses -= {
                        *map(id, node.args if len(node.args) == 1 or not may_return_it else [])
                    }
        return uses

    @cached_property
    def tampering(self) -> Refusal | None:
        """A place where the file changes what its own names, Python's or Qiskit's, mean."""
        watched = {"__builtins__"}
        for node in ast.walk(self.tree):
            if isinstance(node, ast.Import | ast.ImportFrom):
                roots = (
                    "qiskit",
                    "builtins",
                    "math",
                    "numpy",
                    "itertools",
                    "functools",
                    "copy",
                    "sys",
                )
                watched |= {
                    name
                    for name, full in imports_of(node).items()
                    if full.partition(".")[0] in roots
                }
        for node in ast.walk(self.tree):
            target = node if isinstance(getattr(node, "ctx", None), ast.Store | ast.Del) else None
            if (
                isinstance(node, ast.Call)
                and root_of(node.func) in ("setattr", "delattr")
                and node.args
            ):
                target = node
            is_patch = isinstance(target, ast.Attribute | ast.Subscript | ast.Call) and (
                root_of(target.args[0] if isinstance(target, ast.Call) else target) in watched
                and not ast.unparse(target).startswith(("sys.path", "sys.argv", "sys.std"))
                or getattr(target, "attr", "")
                in ("__code__", "__defaults__", "__kwdefaults__", "__class__")
            )
            is_reflective = (
                isinstance(node, ast.Name)
                and node.id in ("exec", "globals")
                and node.id not in self.bindings
            )
            if (is_patch or is_reflective) and isinstance(node, ast.expr):
                message = "this can change what the names in this file mean"
                return Refusal(message, span_of(self.source, node), "move it to another file")
        return None


def _survives(binding: ast.AST, name: str, package: str) -> bool:
    """Does the name keep its meaning past an `import *` from this package?"""
    if not isinstance(binding, ast.Import | ast.ImportFrom):
        return package == "typing"
    return name not in _STARS[package] or imports_of(binding)[name].partition(".")[0] == package


def _targets(statement: ast.stmt) -> list[ast.AST]:
    if isinstance(statement, ast.Assign) and len(statement.targets) == 1:
        return list(ast.walk(statement.targets[0]))
    if isinstance(statement, ast.AnnAssign) and statement.value:
        return [statement.target]
    return [statement] if isinstance(statement, ast.FunctionDef) else []


@dataclass(eq=False)
class Frame:
    """The variables of one call, or of one comprehension. The outermost frame has none."""

    state: State
    of_the_file: Callable[[str], Value]
    outer: "Frame | None" = None
    cells: dict[str, Cell] = field(default_factory=dict)
    steady: frozenset[str] = frozenset()  # the variables that keep their first value
    globals: frozenset[str] = frozenset()
    number: int = 0

    def inner(self, variables: dict[str, bool], globals_: frozenset[str] = frozenset()) -> "Frame":
        number = self.state.number()
        cells = {name: Cell(self.state.number(), is_variable=True) for name in variables}
        steady = frozenset(name for name, is_steady in variables.items() if is_steady)
        return Frame(self.state, self.of_the_file, self, cells, steady, globals_, number)

    def owner(self, name: str) -> "Frame | None":
        if name in self.cells or name in self.globals:
            return self if name in self.cells else None
        return self.outer and self.outer.owner(name)

    def reachable(self, node: ast.AST) -> tuple[list[Value], list[Cell]]:
        values, variables, assigned = [], [], declared(ast.walk(node), ast.Nonlocal)
        for name in names_in(node):
            if (owner := self.owner(name)) is None:
                values.append(self.of_the_file(name))
                continue
            values.append(value := self.state.read(owner.cells[name]))
            if name not in owner.steady or name in assigned or value == UNBOUND:
                variables.append(owner.cells[name])
        return values, variables
