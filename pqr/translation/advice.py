"""Words for a Python file that is nearly what `pqr` reads. It is loaded only for an error."""

import ast
import re


def for_a_claim(text: str) -> str:
    """It is not of the form `METRIC <= BOUND`."""
    if text.lstrip().startswith("metric "):
        return "weights are declared in a .pq file, which `pqr translate FILE.py -o FILE.pq` writes"
    if listed := re.match(r"\s*(gates|depth):([\w,]+)\s*<=", text):
        return f"in a claim, that metric is written `{listed[1]}({listed[2]})`"
    return "as in `# pqr: gatecount <= n*(n+1)/2`"


def for_a_bound(rest: str) -> str:
    """`rest` is what is left of a claim where it cannot be read."""
    if re.match(r"\.\d", rest):
        return "a bound has whole numbers: for 2.5*n, write `5*n/2`, which rounds down"
    return "claims have commas between them" if re.match(r"and\b", rest) else ""


def for_no_builder(tree: ast.Module) -> str:
    """What to do, by where the file makes a circuit, if it does."""
    for statement in tree.body:
        if not any(map(_makes_a_circuit, ast.walk(statement))):
            continue
        if isinstance(statement, ast.ClassDef):
            return f"move the method of `{statement.name}` to the top level, with the sizes as parameters"
        if isinstance(statement, ast.FunctionDef):
            return f"let `{statement.name}` end by returning its circuit"
        return (
            f"put the code from line {statement.lineno} on in a function of the size, "
            "as in `def build(n):`, which ends in `return qc`"
        )
    return (
        "add one that makes `qc = QuantumCircuit(n)`, calls any function that adds gates to it, "
        "and ends in `return qc`"
    )


def _makes_a_circuit(node: ast.AST) -> bool:
    callee = node.func if isinstance(node, ast.Call) else None
    return getattr(callee, "id", getattr(callee, "attr", None)) == "QuantumCircuit"
