"""The lines of format version 1, as far as they differ from today's."""

from dataclasses import replace
from functools import cache
from typing import Any

from pqr_kernel import extensions
from pqr_kernel.errors import require
from pqr_kernel.facts import FactKind, Facts
from pqr_kernel.gates import GATES
from pqr_kernel.indices import MAX, MINUS, PLUS, TIMES, Index, Num, Operator, operate
from pqr_kernel.scopes import Scope, empty_scope
from pqr_kernel.steps import Step
from pqr_kernel.theorems import Theorem
from pqr_kernel.types import Forall

from . import schema
from .metric_names import gates_in, metric_named
from .schema import GoalKey, form, goal_key, named

_LATER = {
    "index": {"if"},
    "scope": {"given", "weighted"},
    "step": {"rec", "if", "test", "split", "append", "declared", "when", "inverse"},
    "fact": schema.FORMS["fact"].keys() - set(FactKind),
    "choice": {"goal"},
}
_LATER_GATES = "QTerm0 QTerm1 MeasInto Reset S Sdg Tdg RX RY Swap CSwap Barrier"
_GATES = GATES.keys() - _LATER_GATES.split()
_ARITHMETIC = [PLUS, MINUS, TIMES, Operator.QUOTIENT]


def _operation(symbol: Operator, left: Index, right: Index) -> Index:
    is_positive = isinstance(right, Num) and right.value > 0
    require(symbol is not Operator.QUOTIENT or is_positive, "a divisor is a literal above 0")
    return operate(symbol, left, right)


@cache
def _empty(metric: str) -> Scope:
    is_later = metric.startswith("depth(") or not _GATES.issuperset(gates_in(metric))
    require(not is_later, f"{metric!a} is not a metric")
    return empty_scope(replace(metric_named(metric), in_version_1=True))


def _gate(scope: Scope, name: str, *others: Any) -> Step:
    require(name in _GATES, f"{name!a} is not a gate")
    return extensions.gate(scope, name, *others)


def _choice(owner: Step | Theorem, position: int, facts: Facts) -> tuple[GoalKey, Facts]:
    require(position < len(owner.goals), "facts are chosen for a goal that exists")
    return goal_key(owner.goals[position]), facts


def _forall(*fields: Any) -> Forall:
    with_no_precondition: list[Any] = [*fields, None]
    return Forall(*with_no_precondition)


FORMS = {
    table: {name: each for name, each in forms.items() if name not in _LATER.get(table, ())}
    for table, forms in schema.FORMS.items()
}
FORMS["index"]["op"] = FORMS["index"]["op"]._replace(
    build=named([*_ARITHMETIC, MAX], "an operator", _operation)
)
FORMS["step"]["arithmetic"] = FORMS["step"]["arithmetic"]._replace(
    build=named([*_ARITHMETIC, Operator.REMAINDER], "an operator on Nat", extensions.arithmetic)
)
FORMS["step"]["gate"] = FORMS["step"]["gate"]._replace(build=_gate)
FORMS["type"]["forall"] = schema.Form(_forall, FORMS["type"]["forall"].fields[:-1])
FORMS["scope"]["empty"] = form(_empty, "metric:word")
FORMS["choice"] = {
    "step": form(_choice, "of:step goal:natural facts:fact*"),
    "theorem": form(_choice, "of:theorem goal:natural facts:fact*"),
}
