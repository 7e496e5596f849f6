"""The name of a metric, as a signature spells it. A name never passes for other weights."""

import re
from collections.abc import Sequence
from functools import cache

from pqr_kernel.errors import require
from pqr_kernel.indices import Num
from pqr_kernel.metrics import BUILT_IN, REVERSIBILITY, Metric

RESERVED = frozenset({*BUILT_IN, REVERSIBILITY.name, "gates"})

_NAME = re.compile(r"[^\W\d][\w']*")
_OF_GATES = re.compile(r"(gates|depth)\((.*)\)")


def is_gate_name(name: str) -> bool:
    return bool(_NAME.fullmatch(name)) and name[0].isupper()


def nickname_in(name: str) -> str | None:
    """`t`, of the metrics `t` and `depth(t)`."""
    inner = name[6:-1] if name.startswith("depth(") and name.endswith(")") else name
    is_free = _NAME.fullmatch(inner) and not is_gate_name(inner) and inner not in RESERVED
    return inner if is_free else None


def gates_in(name: str) -> list[str]:
    """Those of `gates(CNot,CZ)` and of `depth(CNot,CZ)`. Any other name has none."""
    listed = _OF_GATES.fullmatch(name)
    gates = listed[2].split(",") if listed else []
    return gates if all(map(is_gate_name, gates)) else []


@cache
def metric_named(name: str) -> Metric:
    """A built-in metric, or one in which each gate that it lists weighs 1."""
    if name in BUILT_IN:
        return BUILT_IN[name]
    gates = gates_in(name)
    require(gates and gates == sorted(set(gates)), f"{name!a} is not a metric")
    return _with_weights(name, gates, [1] * len(gates))


@cache
def weighted(name: str, gates: tuple[str, ...], weights: tuple[int, ...]) -> Metric:
    require(nickname_in(name), "a metric with weights is `t` or `depth(t)`, for a name of its own")
    in_order = gates and list(gates) == sorted(set(gates)) and all(map(is_gate_name, gates))
    require(in_order, "a metric names some gates, each once and in order")
    require(len(weights) == len(gates), "there is one weight for each gate")
    return _with_weights(name, gates, [Num(each).value for each in weights])  # which limits them


def _with_weights(name: str, gates: Sequence[str], weights: Sequence[int]) -> Metric:
    is_depth, by_gate = name.startswith("depth("), dict(zip(gates, weights, strict=True))
    return Metric(name, weights=by_gate, adds_up=not is_depth, is_depth=is_depth)


def declaration_of(metric: Metric) -> str | None:
    """`metric t = T + 7*Toffoli`, if its name does not say what it counts."""
    terms = [gate if n == 1 else f"{n}*{gate}" for gate, n in metric.weights.items()]
    nickname = nickname_in(metric.name)
    return nickname and f"metric {nickname} = {' + '.join(terms)}"
