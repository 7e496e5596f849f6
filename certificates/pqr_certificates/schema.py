"""The lines of a certificate, as docs/format.md specifies them. Reader and writer share this."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from functools import partial
from typing import Any, NamedTuple

from pqr_kernel import extensions, indices, rules, theorems, types
from pqr_kernel.errors import require
from pqr_kernel.indices import Index
from pqr_kernel.metrics import metric_named
from pqr_kernel.obligations import Fact, FactKind
from pqr_kernel.scopes import Goal, Relation, Scope, empty_scope
from pqr_kernel.terms import NatOperator
from pqr_kernel.theorems import Theorem

FORMAT = "pqr-certificate"
VERSION = 1

GoalKey = tuple[tuple[Index | None, ...], Index, Relation, Index]


def goal_key(goal: Goal) -> GoalKey:
    """A goal's identity: Θ counts, but neither the names in it nor the metric."""
    return goal.scope.limits, goal.left, goal.relation, goal.right


class DefaultMetrics(NamedTuple):
    """The metrics that a bound `[I]` and a depth `{I}` are about, where they name none."""

    effect: str | None
    depth: str | None


@dataclass
class Certificate:
    source_hash: str
    bare: DefaultMetrics
    theorems: list[Theorem] = field(default_factory=list)
    facts: dict[GoalKey, tuple[Fact, ...]] = field(default_factory=dict)


class Form(NamedTuple):
    """How to build an entry, from fields written `name:kind` in the order of the arguments.

    A kind is a table or a kind of scalar; `kind*` is a list of them, and `kind?` may be null.
    """

    build: Callable[..., Any]
    fields: tuple[tuple[str, str], ...]


def _form(build: Callable[..., Any], fields: str = "") -> Form:
    return Form(build, tuple((f.partition(":")[0], f.partition(":")[2]) for f in fields.split()))


def _named(kind: type[StrEnum], condition: str, build: Callable[..., Any]) -> Callable[..., Any]:
    """`build`, for a line whose first field is a word that must name a member of `kind`."""

    def built(word: str, *fields: Any) -> Any:
        require(word in list(kind), condition)
        return build(kind(word), *fields)

    return built


_operation = _named(indices.Operator, "an operator is one of + - * / max", indices.operate)
_range = _named(indices.Aggregate, "a range is a max or a sum", indices.over)
_wire = _named(types.WireKind, "a wire is a Qubit or a Bit", types.Wire)
_arithmetic = _named(NatOperator, "an operator on Nat is one of + - * / %", extensions.arithmetic)


def _tensor(parts: tuple[types.Type, ...]) -> types.Tensor:
    require(len(parts) >= 2, "a tuple has at least two components")
    return types.Tensor(parts)


FORMS: dict[str, dict[str, Form]] = {
    "index": {
        "num": _form(indices.Num, "value:natural"),
        "free": _form(indices.Free, "level:natural"),
        "bound": _form(indices.Bound, "offset:natural"),
        "op": _form(_operation, "symbol:word left:index right:index"),
        "range": _form(_range, "symbol:word limit:index body:index"),
    },
    "type": {
        "unit": _form(types.Unit),
        "nat": _form(types.Nat),
        "wire": _form(_wire, "kind:word depth:index"),
        "bang": _form(types.Bang, "effect:index body:type"),
        "tensor": _form(_tensor, "parts:type*"),
        "arrow": _form(types.Arrow, "domain:type codomain:type effect:index captured:index"),
        "list": _form(types.List, "length:index element:type"),
        "circ": _form(types.Circ, "effect:index inputs:type outputs:type"),
        "forall": _form(
            types.Forall,
            "name:name implicit:flag limit:index? captured:index effect:index body:type",
        ),
    },
    "scope": {
        "empty": _form(lambda metric: empty_scope(metric_named(metric)), "metric:word"),
        "extend": _form(Scope.extend, "outer:scope name:name limit:index?"),
    },
    "step": {
        "unit": _form(rules.unit, "scope:scope"),
        "var": _form(rules.var, "scope:scope name:variable type:type"),
        "abs": _form(rules.abs_, "name:variable domain:type body:step"),
        "app": _form(rules.app, "function:step argument:step"),
        "lift": _form(rules.lift, "body:step"),
        "force": _form(rules.force, "value:step"),
        "apply": _form(rules.apply, "circuit:step wires:step"),
        "box": _form(rules.box, "value:step"),
        "nil": _form(rules.nil, "scope:scope type:type"),
        "cons": _form(rules.cons, "head:step tail:step"),
        "fold": _form(rules.fold, "step:step initial:step list:type"),
        "dest": _form(rules.dest, "names:variable* value:step body:step"),
        "pair": _form(rules.pair, "parts:step*"),
        "return": _form(rules.return_, "value:step"),
        "let": _form(rules.let, "name:variable bound:step body:step"),
        "vsub": _form(rules.vsub, "value:step type:type"),
        "csub": _form(rules.csub, "body:step type:type effect:index"),
        "forall": _form(extensions.forall, "body:step implicit:flag"),
        "at": _form(extensions.at, "value:step index:index"),
        "uncons": _form(extensions.uncons, "names:variable* value:step body:step"),
        "drop": _form(extensions.drop, "value:step body:step"),
        "assume": _form(extensions.assume, "value:step type:type place:place"),
        "gate": _form(
            extensions.gate, "scope:scope name:word size:index depths:index* angle:step*"
        ),
        "number": _form(extensions.number, "scope:scope index:index"),
        "arithmetic": _form(_arithmetic, "symbol:word left:step right:step"),
        "units": _form(extensions.units, "scope:scope length:index"),
        "cite": _form(theorems.cite, "scope:scope theorem:theorem"),
    },
    "theorem": {"theorem": _form(theorems.theorem, "name:title step:step bound:index")},
    "fact": {
        "attained": _form(partial(Fact, FactKind.ATTAINED), "term:index"),
        "bounds": _form(partial(Fact, FactKind.BOUNDS), "term:index index:index"),
        "upper": _form(partial(Fact, FactKind.UPPER), "term:index index:index facts:fact*"),
        "lower": _form(partial(Fact, FactKind.LOWER), "term:index index:index facts:fact*"),
        "termwise": _form(partial(Fact, FactKind.TERMWISE), "term:index index:index facts:fact*"),
    },
    "choice": {
        "step": _form(lambda *fields: fields, "of:step goal:natural facts:fact*"),
        "theorem": _form(lambda *fields: fields, "of:theorem goal:natural facts:fact*"),
    },
}
