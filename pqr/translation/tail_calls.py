"""A function that ends by calling itself, as a loop."""

import ast
from functools import lru_cache
from typing import NamedTuple

from .syntax import contains, jumps_among


class Loop(NamedTuple):
    name: str  # which must stand for the function itself
    body: list[ast.stmt]


@lru_cache(maxsize=1 << 10)
def as_a_loop(node: ast.FunctionDef | ast.Lambda) -> Loop | None:
    """`if stop: return x; rest; f(arguments)` is `while not stop: rest; parameters = arguments`."""
    if isinstance(node, ast.Lambda) or contains(
        node, ast.Lambda, ast.FunctionDef, ast.GeneratorExp
    ):
        return None
    statements, own = node.body[bool(ast.get_docstring(node)) :], node.args
    if len(statements) < 2 or own.vararg or own.kwarg or own.kwonlyargs or own.posonlyargs:
        return None
    first, *rest, last = statements
    call = last.value if isinstance(last, ast.Expr | ast.Return) else None
    if not (
        isinstance(first, ast.If) and not first.orelse and isinstance(first.body[-1], ast.Return)
    ):
        return None
    if not (isinstance(call, ast.Call) and getattr(call.func, "id", "") == node.name):
        return None
    if jumps_among(rest) or call.keywords or len(call.args) != len(own.args):
        return None
    if any(isinstance(each, ast.Starred) for each in call.args):
        return None
    targets = ast.Tuple([ast.Name(each.arg, ast.Store()) for each in own.args], ast.Store())
    step = ast.Assign([targets], ast.Tuple(call.args, ast.Load()))
    loop = ast.While(ast.UnaryOp(ast.Not(), first.test), [*rest, ast.copy_location(step, last)], [])
    # A call whose result is dropped returns None, unless it stops at once.
    ending = first.body if isinstance(last, ast.Return) else _without_results(first.body, last)
    if ending is None:
        return None
    looped = ast.fix_missing_locations(ast.copy_location(loop, first))
    return Loop(node.name, [first, looped, *ending])


def _without_results(body: list[ast.stmt], at: ast.stmt) -> list[ast.stmt] | None:
    *before, returned = body
    result = ast.iter_child_nodes(returned)
    dropped = [
        ast.copy_location(ast.Expr(each), at) for each in result if isinstance(each, ast.expr)
    ]
    return None if jumps_among(before) else [*before, *dropped]
