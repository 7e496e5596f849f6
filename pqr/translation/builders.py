"""Which of a file's functions build a circuit, as far as their text shows."""

import ast
from collections.abc import Container

from .library_circuits import MODELS
from .syntax import bindings_in, imports_of, in_one_scope, parameters_of

# Calls that tell something of a circuit, and so give none.
_MEASURING = frozenset(
    {"run", "result", "get_counts", "depth", "size", "width", "count_ops", "draw", "len", "str"}
)
_NO_CIRCUIT = ast.Dict | ast.DictComp | ast.List | ast.ListComp | ast.Compare | ast.JoinedStr


def builders_in(tree: ast.Module, claimed: Container[ast.AST]) -> list[ast.FunctionDef]:
    """Those with a claim, and those that may return a circuit that they were not given."""
    makers = {"QuantumCircuit"}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            makers |= {name for name, full in imports_of(node).items() if _makes_one(full)}
    everywhere = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    found: set[ast.FunctionDef] = set()
    while more := {node for node in everywhere if node not in found and _builds(node, makers)}:
        found |= more
        makers |= {node.name for node in more}
    functions = [node for node in tree.body if isinstance(node, ast.FunctionDef)]
    last = {node.name: node for node in functions}
    return [
        node for node in functions if node in claimed or (last[node.name] is node and node in found)
    ]


def _makes_one(full_name: str) -> bool:
    last = full_name.rpartition(".")[2]
    return last == "QuantumCircuit" or (full_name.startswith("qiskit.") and last in MODELS)


def _builds(node: ast.FunctionDef, makers: set[str]) -> bool:
    promised = ast.unparse(node.returns).strip("'") if node.returns else "Any"
    takes_one = any(
        "Circuit" in ast.unparse(p.annotation) for p in parameters_of(node) if p.annotation
    )
    if promised.endswith("QuantumCircuit") and not takes_one:
        return True
    if not any(word in promised for word in ("Circuit", "Gate", "Instruction", "Any")):
        return False
    parts, names = list(in_one_scope(node.body)), set(makers)
    assignments = [each for each in parts if isinstance(each, ast.Assign | ast.AnnAssign)]
    while (
        more := {
            name
            for each in assignments
            if _may_be_one(each.value, names)
            for name, _ in bindings_in([each])
        }
        - names
    ):
        names |= more
    return any(isinstance(each, ast.Return) and _may_be_one(each.value, names) for each in parts)


def _may_be_one(node: ast.AST | None, names: set[str]) -> bool:
    if node is None or isinstance(node, _NO_CIRCUIT | ast.Lambda):
        return False
    if isinstance(node, ast.Name):
        return node.id in names
    if isinstance(node, ast.Attribute):
        return node.attr == "QuantumCircuit"
    if isinstance(node, ast.Call):
        head = node.func
        if getattr(head, "attr", getattr(head, "id", "")) in _MEASURING:
            return False
        parts = [head, getattr(head, "value", None), *node.args[:1]]
        is_passed_on = isinstance(head, ast.Name) or getattr(head, "attr", "") == "compose"
        return any(_may_be_one(part, names) for part in [*parts, *node.args * is_passed_on])
    return any(_may_be_one(part, names) for part in ast.iter_child_nodes(node))
