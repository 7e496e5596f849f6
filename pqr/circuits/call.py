"""The whole call of a definition: its force, each index, and each argument on fresh wires."""

from typing import NamedTuple, assert_never

from pqr_kernel.terms import Term
from pqr_kernel.types import Arrow, Bang, Circ, Forall, List, Nat, Tensor, Type, Unit, Wire

from ..language.core import Definition
from ..language.modules import with_dependencies
from .arithmetic import Sizes
from .circuit import Circuit
from .lowering import lowered
from .machine import Machine
from .values import Stuck, Value


class Built(NamedTuple):
    circuit: Circuit
    arguments: list[Value]
    result: Value


def build_definition(definition: Definition, sizes: Sizes, limit: int) -> Built:
    """The circuit of the core program, which is the one that every theorem is about."""
    term = lowered(with_dependencies([definition]))[definition]
    return build(term, definition.shape, sizes, limit)


def build(value: Term, type_: Type, sizes: Sizes, limit: int) -> Built:
    """`sizes` has a number for each `forall` that the call passes."""
    machine, taken = Machine(limit), 0
    uses: list[tuple[str, Value]] = []
    while not isinstance(type_, Unit | Nat | Wire | Tensor | List):
        match type_:
            case Bang():
                uses.append(("force", None))
                type_ = type_.body
            case Forall():
                uses.append(("at", sizes[taken]))
                taken, type_ = taken + 1, type_.body
            case Arrow(inputs, outputs) | Circ(_, inputs, outputs):
                wires = machine.circuit.fresh_labels(inputs, (), sizes[:taken])
                uses.append(("app" if isinstance(type_, Arrow) else "apply", wires))
                type_ = outputs
            case _:
                assert_never(type_)
    result = machine[value]
    for how, argument in uses:
        result = machine.use(how, result, argument)
    for gate, _, _ in machine.circuit.operations:
        if gate.inverted and not gate.has_inverse:
            raise Stuck(f"{gate.name} has no inverse")
    return Built(machine.circuit, [given for how, given in uses if how in ("app", "apply")], result)
