"""What indices and types have in common: sharing, variables and substitution.

Nodes are interned, so equal means identical. They are locally nameless: a variable of the index
context is `Free`, by its position there, and one bound inside the node is `Bound`, by the number of
binders in between. Only indices with no loose `Bound` are substituted, so nothing is captured.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar, Self, TypeVar, cast, dataclass_transform
from weakref import WeakValueDictionary

from .errors import LimitError, Work, require

MAX_NESTING = 400
MAX_SIZE = 200_000
MAX_VARIABLES = 1000


class Interned(type):
    table: ClassVar[WeakValueDictionary[tuple[Any, ...], Any]] = WeakValueDictionary()

    def __call__(cls, *fields: Any) -> Any:
        node = Interned.table.get((cls, fields))
        if node is None:
            node = super().__call__(*fields)
            node.summarise(fields)
            Interned.table[cls, fields] = node
        return node


@dataclass_transform(eq_default=False)
class Node(metaclass=Interned):
    """Each form is a dataclass."""

    binds: ClassVar[tuple[int, ...]] = ()  # the positions of the fields under this node's binder
    free = 0  # bit n: `Free(n)` occurs
    loose = 0  # bit n: `Bound(n)` points out of this node
    height = 1
    size = 1  # as a tree, without sharing

    def __init_subclass__(cls) -> None:
        dataclass(cls, eq=False)

    def summarise(self, fields: tuple[Any, ...]) -> None:
        self.fields = fields
        for position, field in enumerate(fields):
            for child in field if isinstance(field, tuple) else (field,):
                if isinstance(child, Node):
                    self.free |= child.free
                    self.loose |= child.loose >> (position in self.binds)
                    self.height = max(self.height, child.height + 1)
                    self.size += child.size
        if self.height > MAX_NESTING:
            raise LimitError(f"an index or a type is nested more than {MAX_NESTING} deep")
        if self.size > MAX_SIZE:
            raise LimitError(f"an index or a type has more than {MAX_SIZE} parts")

    def rebuild(self, *fields: Any) -> "Node":
        return cast(Self, type(self)(*fields))


class IndexNode(Node):
    """What every form of index is. `indices.Index` lists the forms."""


class Free(IndexNode):
    level: int

    def __post_init__(self) -> None:
        self.free = _bit(self.level)


class Bound(IndexNode):
    offset: int

    def __post_init__(self) -> None:
        self.loose = _bit(self.offset)


def _bit(position: int) -> int:
    require(position >= 0, "a variable's number is a natural")
    if position >= MAX_VARIABLES:
        raise LimitError(f"more than {MAX_VARIABLES} index variables are in scope")
    return 1 << position


N = TypeVar("N", bound=Node)


def _rewrite(root: N, affected: Callable[[Node, int], int], leaf: Callable[[Any, int], Node]) -> N:
    """Replace the affected variables; both functions also get the number of binders crossed."""
    done: dict[tuple[Node, int], Node] = {}

    def visit(node: Any, depth: int) -> Any:
        if isinstance(node, tuple):
            return tuple([visit(part, depth) for part in node])
        if not isinstance(node, Node) or not affected(node, depth):
            return node
        if isinstance(node, Free | Bound):
            return leaf(node, depth)
        if (node, depth) not in done:
            Work.spend(1 + len(node.fields[0]) if type(node.fields[0]) is tuple else 1)
            fields = [visit(f, depth + (at in node.binds)) for at, f in enumerate(node.fields)]
            done[node, depth] = node.rebuild(*fields)
        return done[node, depth]

    return cast(N, visit(root, 0))


@lru_cache(maxsize=1 << 14)
def instantiate(body: N, index: IndexNode) -> N:
    """`body{index/k}`, where `k` is the binder that `body` stood under."""
    require(not index.loose, "a substituted index has no loose variable")
    return _rewrite(
        body,
        lambda node, depth: node.loose >> depth,
        lambda bound, depth: index if bound.offset == depth else Bound(bound.offset - 1),
    )


@lru_cache(maxsize=1 << 14)
def abstract(node: N, variable: Free) -> N:
    """`node` as the body of a binder for `variable`."""
    require(not node.loose, "an abstracted node has no loose variable")
    return _rewrite(node, lambda part, _: part.free & variable.free, lambda _, depth: Bound(depth))


def substitute(node: N, values: Mapping[Free, IndexNode]) -> N:
    """`node{I/i, J/j, ...}`, all at once."""
    require(not any(i.loose for i in values.values()), "a substituted index has no loose variable")
    replaced = sum(variable.free for variable in values)
    return _rewrite(node, lambda part, _: part.free & replaced, lambda free, _: values[free])
