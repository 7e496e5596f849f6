"""The lines of a certificate, as docs/format.md specifies them. Reader and writer share this."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import partial
from typing import Any, NamedTuple

from pqr_kernel import extensions, indices, rules, theorems, types
from pqr_kernel.errors import RuleError, require
from pqr_kernel.facts import Fact, FactKind, Facts, Law, LawKind
from pqr_kernel.indices import Comparison, Index, Operator
from pqr_kernel.metrics import REVERSIBILITY
from pqr_kernel.scopes import Goal, Relation, Scope, empty_scope
from pqr_kernel.steps import Step
from pqr_kernel.theorems import Theorem

from .metric_names import is_gate_name, metric_named, weighted

FORMAT = "pqr-certificate"
VERSION = 2


class GoalKey(NamedTuple):
    """A goal's identity: Θ counts, but neither the names in it nor the metric."""

    limits: tuple[Index | None, ...]
    conditions: tuple[Index, ...]
    left: Index
    relation: Relation
    right: Index


def goal_key(goal: Goal) -> GoalKey:
    return GoalKey(goal.scope.limits, goal.scope.conditions, goal.left, goal.relation, goal.right)


class DefaultMetrics(NamedTuple):
    """The metrics that a bound `[I]` and a depth `{I}` are about, where they name none."""

    effect: str | None
    depth: str | None


@dataclass
class Certificate:
    source_hash: str
    bare: DefaultMetrics
    theorems: list[Theorem] = field(default_factory=list)
    facts: dict[GoalKey, Facts] = field(default_factory=dict)
    python: tuple[str, ...] | None = None  # if its source is Python: how the parameters were set


class Form(NamedTuple):
    """How to build an entry, from fields written `name:kind` in the order of the arguments.

    A kind is a table or a kind of scalar; `kind*` is a list of them, and `kind?` may be null.
    """

    build: Callable[..., Any]
    fields: tuple[tuple[str, str], ...]


def form(build: Callable[..., Any], fields: str = "") -> Form:
    return Form(build, tuple((f.partition(":")[0], f.partition(":")[2]) for f in fields.split()))


def named(members: Sequence[StrEnum], what: str, build: Callable[..., Any]) -> Callable[..., Any]:
    """`build`, for a line whose first field is a word that must be one of the `members`."""

    def built(word: str, *fields: Any) -> Any:
        if word not in members:
            raise RuleError(f"{what} is one of {' '.join(members)}")
        return build(members[members.index(word)], *fields)

    return built


_SYMBOLS = [*Operator, *Comparison]
_operation = named(_SYMBOLS, "an operator", indices.operate)
_arithmetic = named(_SYMBOLS, "an operator on Nat", extensions.arithmetic)
_range = named([*indices.Aggregate], "a range", indices.over)
_wire = named([*types.WireKind], "a wire", types.Wire)


def _law(kind: LawKind, names: str) -> Form:
    fields = " ".join(f"{name}:index" for name in names.split())
    return form(lambda *given: Law(kind, given), fields)


def _choice(
    limits: Any, conditions: Any, left: Index, relation: str, right: Index, facts: Facts
) -> tuple[GoalKey, Facts]:
    require(relation in list(Relation), "a relation is one of <= =")
    return GoalKey(limits, conditions, left, Relation(relation), right), facts


def _empty(metric: str) -> Scope:
    return empty_scope(REVERSIBILITY if metric == REVERSIBILITY.name else metric_named(metric))


def _declared(scope: Scope, name: str, wires: types.Type, depth: Index) -> Step:
    require(is_gate_name(name), "the name of a gate starts in upper case")
    return extensions.declared(scope, name, wires, depth)


def _tensor(parts: tuple[types.Type, ...]) -> types.Tensor:
    require(len(parts) >= 2, "a tuple has at least two components")
    return types.Tensor(parts)


FORMS: dict[str, dict[str, Form]] = {
    "index": {
        "num": form(indices.Num, "value:natural"),
        "free": form(indices.Free, "level:natural"),
        "bound": form(indices.Bound, "offset:natural"),
        "op": form(_operation, "symbol:word left:index right:index"),
        "range": form(_range, "symbol:word limit:index body:index"),
        "if": form(indices.conditional, "condition:index then:index else:index"),
    },
    "type": {
        "unit": form(types.Unit),
        "nat": form(types.Nat),
        "wire": form(_wire, "kind:word depth:index"),
        "bang": form(types.Bang, "effect:index body:type"),
        "tensor": form(_tensor, "parts:type*"),
        "arrow": form(types.Arrow, "domain:type codomain:type effect:index captured:index"),
        "list": form(types.List, "length:index element:type"),
        "circ": form(types.Circ, "effect:index inputs:type outputs:type"),
        "forall": form(
            types.Forall,
            "name:name implicit:flag limit:index? captured:index effect:index body:type condition:index?",
        ),
    },
    "scope": {
        "empty": form(_empty, "metric:metric"),
        "weighted": form(
            lambda *given: empty_scope(weighted(*given)),
            "metric:metric gates:name* weights:natural*",
        ),
        "extend": form(Scope.extend, "outer:scope name:name limit:index?"),
        "given": form(Scope.given, "outer:scope condition:index"),
    },
    "step": {
        "unit": form(rules.unit, "scope:scope"),
        "var": form(rules.var, "scope:scope name:variable type:type"),
        "abs": form(rules.abs_, "name:variable domain:type body:step"),
        "app": form(rules.app, "function:step argument:step"),
        "lift": form(rules.lift, "body:step"),
        "force": form(rules.force, "value:step"),
        "apply": form(rules.apply, "circuit:step wires:step"),
        "box": form(rules.box, "value:step"),
        "nil": form(rules.nil, "scope:scope type:type"),
        "cons": form(rules.cons, "head:step tail:step"),
        "fold": form(rules.fold, "step:step initial:step list:type"),
        "dest": form(rules.dest, "names:variable* value:step body:step"),
        "pair": form(rules.pair, "parts:step*"),
        "return": form(rules.return_, "value:step"),
        "let": form(rules.let, "name:variable bound:step body:step"),
        "vsub": form(rules.vsub, "value:step type:type"),
        "csub": form(rules.csub, "body:step type:type effect:index"),
        "forall": form(extensions.forall, "body:step implicit:flag"),
        "at": form(extensions.at, "value:step index:index"),
        "rec": form(extensions.rec, "name:variable body:step"),
        "if": form(extensions.if_, "then:step else:step"),
        "test": form(extensions.test, "value:step then:step else:step"),
        "split": form(extensions.split, "position:index value:step"),
        "append": form(extensions.append, "first:step second:step"),
        "uncons": form(extensions.uncons, "names:variable* value:step body:step"),
        "drop": form(extensions.drop, "value:step body:step"),
        "assume": form(extensions.assume, "value:step type:type place:place"),
        "gate": form(extensions.gate, "scope:scope name:word size:index depths:index* angle:step*"),
        "declared": form(_declared, "scope:scope name:name wires:type depth:index"),
        "when": form(extensions.when, "gate:step depth:index"),
        "inverse": form(extensions.inverse, "circuit:step depth:index"),
        "number": form(extensions.number, "scope:scope index:index"),
        "arithmetic": form(_arithmetic, "symbol:word left:step right:step"),
        "units": form(extensions.units, "scope:scope length:index"),
        "cite": form(theorems.cite, "scope:scope theorem:theorem"),
    },
    "theorem": {"theorem": form(theorems.theorem, "name:title step:step bound:index")},
    "fact": {
        "attained": form(partial(Fact, FactKind.ATTAINED), "term:index"),
        "bounds": form(partial(Fact, FactKind.BOUNDS), "term:index index:index"),
        "upper": form(partial(Fact, FactKind.UPPER), "term:index index:index facts:fact*"),
        "lower": form(partial(Fact, FactKind.LOWER), "term:index index:index facts:fact*"),
        "termwise": form(partial(Fact, FactKind.TERMWISE), "term:index index:index facts:fact*"),
        "linear": _law(LawKind.LINEAR, ""),
        "product": _law(LawKind.PRODUCT, "a b c d"),
        "exponents": _law(LawKind.EXPONENTS, "base first second whole"),
        "bases": _law(LawKind.BASES, "base other exponent"),
        "growth": _law(LawKind.GROWTH, "base other first second"),
    },
    "choice": {
        "goal": form(
            _choice,
            "limits:index?* conditions:index* left:index relation:word right:index facts:fact*",
        )
    },
}
