"""A Qiskit circuit with its file's own sub-circuits written out, and Qiskit's figures for it."""

from collections.abc import Iterator, Sequence
from typing import Any

from qiskit.circuit import (
    AnnotatedOperation,
    Barrier,
    IfElseOp,
    Instruction,
    InverseModifier,
    QuantumCircuit,
)
from qiskit.circuit.controlflow import condition_resources

from .messages import Applied, Listing, Real
from .ownership import is_own


def circuit_in(result: object) -> Any:
    """The one circuit that a function's result is or holds, or None."""
    if isinstance(result, tuple):
        circuits = [part for part in result if isinstance(part, QuantumCircuit)]
        circuits = circuits or [part.definition for part in result if is_own(part)]
        return circuits[0] if len(circuits) == 1 else None
    if isinstance(result, Instruction | AnnotatedOperation):
        circuit = QuantumCircuit(result.num_qubits, result.num_clbits)
        circuit.append(result, circuit.qubits, circuit.clbits)
        return circuit
    return result if isinstance(result, QuantumCircuit) else None


def written_out(circuit: Any) -> Real:
    """Qiskit takes a block under `if_test` for one gate, and we count each. A bound covers both."""
    qubits, bits = range(circuit.num_qubits), range(circuit.num_clbits)
    listing = Listing(len(qubits), len(bits), list(_gates(circuit, qubits, bits, True)))
    ways = [_rebuilt(listing)]
    if circuit.has_control_flow_op():
        ways.append(_rebuilt(listing._replace(gates=list(_gates(circuit, qubits, bits, False)))))
    measured = {
        "qubits": circuit.num_qubits,
        "gatecount": max(way.size() for way in ways),
        "depth": max(way.depth() for way in ways),
    }
    return Real(listing, measured)


def _gates(
    circuit: Any, qubits: Sequence[int], bits: Sequence[int], opens_blocks: bool
) -> Iterator[Applied]:
    places = dict(zip([*circuit.qubits, *circuit.clbits], [*qubits, *bits], strict=True))
    for instruction in circuit.data:
        operation = _without_annotations(instruction.operation)
        on = tuple([places[qubit] for qubit in instruction.qubits])
        into = tuple([places[bit] for bit in instruction.clbits])
        if is_own(operation):
            yield from _gates(operation.definition, on, into, opens_blocks)
        elif isinstance(operation, IfElseOp):
            read = frozenset(places[bit] for bit in condition_resources(operation.condition).clbits)
            gates = [Applied(operation.name, on, into)]
            if opens_blocks:
                gates = [g for block in operation.blocks for g in _gates(block, on, into, True)]
            for gate in gates:
                is_free = gate.name == "barrier"
                yield gate if is_free else gate._replace(conditions=gate.conditions | read)
        else:
            yield Applied("barrier" if _is_directive(operation) else operation.name, on, into)


def _is_directive(operation: object) -> bool:
    """Qiskit's `size` and `depth` pass over these."""
    return getattr(operation, "_directive", False)


def _without_annotations(operation: Any) -> Any:
    """An inverse that is left to the transpiler is still the file's own."""
    if not isinstance(operation, AnnotatedOperation) or not is_own(operation.base_op):
        return operation
    if not all(isinstance(each, InverseModifier) for each in operation.modifiers):
        return operation
    return operation.base_op.inverse() if len(operation.modifiers) % 2 else operation.base_op


def _rebuilt(listing: Listing) -> Any:
    circuit = QuantumCircuit(listing.qubits, listing.bits)
    qubits, bits = list(circuit.qubits), list(circuit.clbits)
    for gate in listing.gates:
        on, into = gate.qubits, sorted({*gate.bits, *gate.conditions})
        is_barrier = gate.name == "barrier"
        operation = Barrier(len(on)) if is_barrier else Instruction("g", len(on), len(into), [])
        circuit._append(operation, [qubits[at] for at in on], [bits[at] for at in into])
    return circuit
