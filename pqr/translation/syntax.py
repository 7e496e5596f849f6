"""What can be read off Python's syntax tree."""

import ast
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache

from ..language.source import Source, Span

Definitions = ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef
Comprehension = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp
Loop = ast.For | ast.While


def offset_of(source: Source, line: int, column: int) -> int:
    """Python counts columns in bytes."""
    text = source.line(line)
    start = source.offset(line)
    return start + (
        column
        if text.isascii()
        else len(text.encode(errors="replace")[:column].decode(errors="ignore"))
    )


def span_of(source: Source, node: ast.expr | ast.stmt) -> Span:
    start = offset_of(source, node.lineno, node.col_offset)
    return Span(
        source, start, offset_of(source, node.end_lineno or node.lineno, node.end_col_offset or 0)
    )


def in_one_scope(nodes: Iterable[ast.AST]) -> Iterator[ast.AST]:
    """These and all below them, but not the bodies of functions and classes, nor the targets of comprehensions."""
    for node in nodes:
        yield node
        own = (
            node.body
            if isinstance(node, Definitions)
            else [node.body]
            if isinstance(node, ast.Lambda)
            else []
        )
        own = [node.target] if isinstance(node, ast.comprehension) else own
        yield from in_one_scope(part for part in ast.iter_child_nodes(node) if part not in own)


def bindings_in(nodes: Iterable[ast.AST]) -> Iterator[tuple[str, ast.AST]]:
    for node in in_one_scope(nodes):
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            yield node.id, node
        elif isinstance(node, ast.Import | ast.ImportFrom):
            yield from [(name, node) for name in imports_of(node)]
        elif isinstance(node, Definitions | ast.ExceptHandler | ast.MatchAs | ast.MatchStar):
            yield from [(node.name, node)] if node.name else []
        elif isinstance(node, ast.MatchMapping) and node.rest:
            yield node.rest, node


def imports_of(node: ast.Import | ast.ImportFrom) -> dict[str, str]:
    """The full name of each that it binds."""
    if isinstance(node, ast.ImportFrom):
        module = "." * node.level + (node.module or "")
        return {each.asname or each.name: f"{module}.{each.name}" for each in node.names}
    roots = [(each, each.name.partition(".")[0]) for each in node.names]
    return {each.asname or root: each.name if each.asname else root for each, root in roots}


def parameters_of(node: ast.FunctionDef | ast.Lambda) -> list[ast.arg]:
    return [*named_parameters_of(node), *filter(None, [node.args.vararg, node.args.kwarg])]


def named_parameters_of(node: ast.FunctionDef | ast.Lambda) -> list[ast.arg]:
    """Without `*args` and `**kwargs`."""
    return [*node.args.posonlyargs, *node.args.args, *node.args.kwonlyargs]


def defaults_of(node: ast.FunctionDef | ast.Lambda) -> dict[str, ast.expr]:
    own = node.args
    pairs = [*zip(reversed([*own.posonlyargs, *own.args]), reversed(own.defaults), strict=False)][
        ::-1
    ]
    return {
        each.arg: value
        for each, value in [*pairs, *zip(own.kwonlyargs, own.kw_defaults, strict=True)]
        if value
    }


@lru_cache(maxsize=1 << 10)
def body_of(node: ast.FunctionDef | ast.Lambda) -> list[ast.stmt]:
    return (
        node.body
        if isinstance(node, ast.FunctionDef)
        else [ast.copy_location(ast.Return(node.body), node.body)]
    )


def declared(nodes: Iterable[ast.AST], kind: type[ast.Global | ast.Nonlocal]) -> set[str]:
    return {name for node in nodes if isinstance(node, kind) for name in node.names}


@lru_cache(maxsize=1 << 10)
def locals_of(node: ast.FunctionDef | ast.Lambda) -> dict[str, bool]:
    """Each local variable, and whether it keeps its first value."""
    body = body_of(node)
    counts = Counter(
        [*[each.arg for each in parameters_of(node)], *[name for name, _ in bindings_in(body)]]
    )
    counts.update(
        name
        for name, _ in bindings_in(
            each for each in body if not isinstance(each, ast.Assign | ast.FunctionDef)
        )
    )
    counts.update(declared(ast.walk(node), ast.Nonlocal) & counts.keys())
    outer = declared(in_one_scope(body), ast.Global) | declared(in_one_scope(body), ast.Nonlocal)
    return {name: count == 1 for name, count in counts.items() if name not in outer}


@lru_cache(maxsize=1 << 10)
def names_in(node: ast.AST) -> list[str]:
    """Those that it may take from the scope around it."""
    names = dict.fromkeys(each.id for each in ast.walk(node) if isinstance(each, ast.Name))
    own = locals_of(node) if isinstance(node, ast.FunctionDef | ast.Lambda) else {}
    defaults = (
        [*node.args.defaults, *filter(None, node.args.kw_defaults)]
        if own and isinstance(node, ast.FunctionDef | ast.Lambda)
        else []
    )
    return [name for name in names if name not in own] + [
        name for each in defaults for name in names_in(each)
    ]


@lru_cache(maxsize=1 << 12)
def jumps_in(node: ast.AST) -> frozenset[type[ast.stmt]]:
    """The kinds of `return`, `break` and `continue` that can leave this statement."""
    if isinstance(node, ast.Return | ast.Break | ast.Continue):
        return frozenset({type(node)})
    if isinstance(node, Definitions | ast.expr):
        return frozenset()
    if isinstance(node, Loop):
        return jumps_among(node.body) & {ast.Return} | jumps_among(node.orelse)
    return jumps_among(ast.iter_child_nodes(node))


def jumps_among(nodes: Iterable[ast.AST]) -> frozenset[type[ast.stmt]]:
    return frozenset().union(*map(jumps_in, nodes))


@lru_cache(maxsize=1 << 10)
def contains(node: ast.FunctionDef | ast.Lambda, *kinds: type[ast.AST]) -> bool:
    """In its own body, and not in that of a function within it."""
    return any(isinstance(each, kinds) for each in in_one_scope(body_of(node)))


@lru_cache(maxsize=1 << 10)
def globals_of(node: ast.FunctionDef | ast.Lambda) -> frozenset[str]:
    return frozenset(declared(in_one_scope(body_of(node)), ast.Global))


def root_of(node: ast.AST) -> str:
    """`a`, of `a.b[0].c`."""
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return node.id if isinstance(node, ast.Name) else ""


def words(text: str) -> tuple[str, ...]:
    return tuple(text.split())
