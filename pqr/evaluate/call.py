"""The whole call of a definition: its force, each index, and each argument on fresh wires."""

from typing import NamedTuple

from pqr_kernel.terms import Term
from pqr_kernel.types import Arrow, Bang, Circ, Forall, Type

from .arithmetic import Sizes
from .circuit import Circuit
from .machine import Machine
from .values import Value


class Built(NamedTuple):
    circuit: Circuit
    arguments: list[Value]
    result: Value


def build(value: Term, type_: Type, sizes: Sizes, limit: int) -> Built:
    """`sizes` has a number for each `forall` that the call passes."""
    machine, taken = Machine(limit), 0
    uses: list[tuple[str, Value]] = []
    while isinstance(type_, Bang | Forall | Arrow | Circ):
        if isinstance(type_, Bang | Forall):
            uses.append(("at", sizes[taken]) if isinstance(type_, Forall) else ("force", None))
            taken, type_ = taken + isinstance(type_, Forall), type_.body
        elif isinstance(type_, Arrow):
            uses.append(("app", machine.circuit.fresh_labels(type_.domain, (), sizes[:taken])))
            type_ = type_.codomain
        else:
            uses.append(("apply", machine.circuit.fresh_labels(type_.inputs, (), sizes[:taken])))
            type_ = type_.outputs
    result = machine[value]
    for how, argument in uses:
        result = machine.use(how, result, argument)
    return Built(machine.circuit, [given for how, given in uses if how in ("app", "apply")], result)
