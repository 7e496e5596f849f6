"""Exported circuits, as Qiskit reads and runs them."""

import re

from qiskit import QuantumCircuit, qasm3
from qiskit.quantum_info import Statevector


class Exported:
    """`inputs` and `outputs` are places in Qiskit's circuit, from left to right."""

    def __init__(self, text):
        self.circuit = qasm3.loads(text)
        ends = [re.search(rf"// {side}:(.*)", text)[1] for side in ("inputs", "outputs")]
        self.inputs, self.outputs = (re.findall(r"([qc])\[(\d+)\]", end) for end in ends)

    def state(self, bits=()):
        """The final state on a basis input, of a circuit with no measurement."""
        prepared = QuantumCircuit(self.circuit.num_qubits)
        for (_, place), bit in zip(self.inputs, bits, strict=True):
            if bit:
                prepared.x(int(place))
        return Statevector(prepared.compose(self.circuit))

    def branches(self, bits):
        """Every outcome of the measurements and resets: its weight, its state and its bits."""
        start = sum(
            b << int(at) for (kind, at), b in zip(self.inputs, bits, strict=True) if kind == "q"
        )
        given = {int(at): b for (kind, at), b in zip(self.inputs, bits, strict=True) if kind == "c"}
        found = [(1.0, Statevector.from_int(start, 2**self.circuit.num_qubits), given)]
        for instruction in self.circuit.data:
            found = [after for branch in found for after in self._after(instruction, *branch)]
        return found

    def _after(self, instruction, weight, state, bits):
        operation = instruction.operation
        qubits = [self.circuit.find_bit(qubit).index for qubit in instruction.qubits]
        if operation.name == "if_else":
            bit, wanted = operation.condition
            if bits.get(self.circuit.find_bit(bit).index, 0) == wanted:
                state = state.evolve(operation.blocks[0].data[0].operation, qubits)
            return [(weight, state, bits)]
        if operation.name not in ("measure", "reset"):
            return [(weight, state.evolve(operation, qubits), bits)]
        outcomes = []
        for value, chance in enumerate(state.probabilities(qubits)):
            if chance > 1e-9:
                projector = [[0, 0], [0, 0]]
                projector[value * (operation.name == "measure")][value] = chance**-0.5
                read = {self.circuit.find_bit(bit).index: value for bit in instruction.clbits}
                outcomes.append((weight * chance, state.evolve(projector, qubits), bits | read))
        return outcomes

    def distribution(self, bits=()):
        """The chance of each row of output bits, were the output qubits measured too."""
        qubits = [int(at) for kind, at in self.outputs if kind == "q"]
        chances = {}
        for weight, state, read in self.branches(bits):
            for value, chance in enumerate(state.probabilities(qubits) if qubits else [1.0]):
                row = tuple(
                    value >> qubits.index(int(at)) & 1 if kind == "q" else read.get(int(at), 0)
                    for kind, at in self.outputs
                )
                chances[row] = chances.get(row, 0) + weight * chance
        return {row: round(chance, 6) for row, chance in chances.items() if chance > 1e-7}


def bits_of(number, count):
    """The least significant first."""
    return tuple(number >> place & 1 for place in range(count))


def number_of(bits):
    return sum(bit << place for place, bit in enumerate(bits))


def readings(circuit):
    return {number_of(row): chance for row, chance in circuit.distribution().items()}
