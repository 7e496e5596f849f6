"""The elementary operations. A certificate can name them, never define them."""

from dataclasses import dataclass

from .types import WireKind


@dataclass(frozen=True)
class Signature:
    inputs: tuple[WireKind, ...]
    outputs: tuple[WireKind, ...]
    angle: int = 0  # how many Nat values give its angle
    has_size: bool = False  # its first wire stands for a list of controls, of the gate's size
    clifford: bool = True  # it can be built with no T gate, at every angle and size

    @property
    def keeps_its_wires(self) -> bool:
        """False of an initialisation and of a discard, which count as no gate and no layer."""
        return bool(self.inputs and self.outputs)


Q, B = WireKind.QUBIT, WireKind.BIT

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
    "T": Signature((Q,), (Q,), clifford=False),
    "R": Signature((Q,), (Q,), angle=1, clifford=False),
    "Rinv": Signature((Q,), (Q,), angle=1, clifford=False),
    "Phase": Signature((Q,), (Q,), angle=2, clifford=False),
    "CPhase": Signature((Q, Q), (Q, Q), angle=2, clifford=False),
    "CNot": Signature((Q, Q), (Q, Q)),
    "CZ": Signature((Q, Q), (Q, Q)),
    "CR": Signature((Q, Q), (Q, Q), angle=1, clifford=False),
    "CRinv": Signature((Q, Q), (Q, Q), angle=1, clifford=False),
    "CCNot": Signature((B, Q), (B, Q)),
    "CCZ": Signature((B, Q), (B, Q)),
    "Toffoli": Signature((Q, Q, Q), (Q, Q, Q), clifford=False),
    "MCNot": Signature((Q, Q), (Q, Q), has_size=True, clifford=False),
}
