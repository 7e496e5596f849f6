"""The elementary operations. A certificate can name them, never define them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Signature:
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    angle: int = 0  # how many Nat values give its angle

    @property
    def keeps_its_wires(self) -> bool:
        """False of an initialisation and of a discard, which count as no gate and no layer."""
        return bool(self.inputs and self.outputs)


Q, B, CONTROLS = "Qubit", "Bit", "Controls"  # Controls: a list of qubits, of the gate's size

GATES = {
    "QInit0": Signature((), (Q,)),
    "QInit1": Signature((), (Q,)),
    "CInit0": Signature((), (B,)),
    "CInit1": Signature((), (B,)),
    "QDiscard": Signature((Q,), ()),
    "CDiscard": Signature((B,), ()),
    "Meas": Signature((Q,), (B,)),
    "Hadamard": Signature((Q,), (Q,)),
    "PauliX": Signature((Q,), (Q,)),
    "PauliY": Signature((Q,), (Q,)),
    "PauliZ": Signature((Q,), (Q,)),
    "T": Signature((Q,), (Q,)),
    "R": Signature((Q,), (Q,), angle=1),
    "Rinv": Signature((Q,), (Q,), angle=1),
    "Phase": Signature((Q,), (Q,), angle=2),
    "CPhase": Signature((Q, Q), (Q, Q), angle=2),
    "CNot": Signature((Q, Q), (Q, Q)),
    "CZ": Signature((Q, Q), (Q, Q)),
    "CR": Signature((Q, Q), (Q, Q), angle=1),
    "CRinv": Signature((Q, Q), (Q, Q), angle=1),
    "CCNot": Signature((B, Q), (B, Q)),
    "CCZ": Signature((B, Q), (B, Q)),
    "Toffoli": Signature((Q, Q, Q), (Q, Q, Q)),
    "MCNot": Signature((CONTROLS, Q), (CONTROLS, Q)),
}
