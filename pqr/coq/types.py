"""The kernel's types as those that the checker computes with."""

from typing import assert_never

from pqr_kernel.types import Arrow, Bang, Circ, Forall, List, Nat, Tensor, Type, Unit, Wire

from .indices import index_text
from .syntax import applied, flag, list_of, option, string


def type_text(type_: Type) -> str:
    match type_:
        case Unit():
            return "TUnit"
        case Nat():
            return "TNat"
        case Wire(kind, depth):
            return applied("TWire", kind, index_text(depth))
        case Bang(effect, body):
            return applied("TBang", index_text(effect), type_text(body))
        case Tensor(parts):
            return applied("TTensor", list_of([type_text(part) for part in parts]))
        case Arrow(domain, codomain, effect, captured):
            costs = index_text(effect), index_text(captured)
            return applied("TArrow", type_text(domain), type_text(codomain), *costs)
        case List(length, element):
            return applied("TList", index_text(length), type_text(element))
        case Circ(effect, inputs, outputs):
            return applied("TCirc", index_text(effect), type_text(inputs), type_text(outputs))
        case Forall(name, implicit, limit, captured, effect, body, condition):
            return applied(
                "TForall",
                string(name),
                flag(implicit),
                option(index_text(limit) if limit else None),
                index_text(captured),
                index_text(effect),
                type_text(body),
                option(index_text(condition) if condition else None),
            )
    assert_never(type_)
