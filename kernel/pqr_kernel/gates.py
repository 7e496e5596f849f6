"""The elementary operations. A certificate can name them, never define them."""

from dataclasses import dataclass

from .types import WireKind


@dataclass(frozen=True)
class Signature:
    inputs: tuple[WireKind, ...]
    outputs: tuple[WireKind, ...]
    angle: int = 0  # how many Nat values give its angle
    has_size: bool = False  # its first wire stands for a list, of the gate's size
    counts: bool = True  # as a gate, and as a layer
    reversible: bool = True


Q, B = WireKind.QUBIT, WireKind.BIT

_NAMES = {
    Signature((), (Q,), counts=False): "QInit0 QInit1",
    Signature((Q,), (), counts=False): "QTerm0 QTerm1",
    Signature((), (B,), counts=False, reversible=False): "CInit0 CInit1",
    Signature((Q,), (), counts=False, reversible=False): "QDiscard",
    Signature((B,), (), counts=False, reversible=False): "CDiscard",
    Signature((Q,), (B,), reversible=False): "Meas",
    Signature((Q, B), (Q, B), reversible=False): "MeasInto",
    Signature((Q,), (Q,), reversible=False): "Reset",
    Signature((Q,), (Q,)): "Hadamard PauliX PauliY PauliZ S Sdg T Tdg",
    Signature((Q,), (Q,), angle=1): "R Rinv",
    Signature((Q,), (Q,), angle=2): "Phase RX RY",
    Signature((Q, Q), (Q, Q)): "CNot CZ Swap",
    Signature((Q, Q), (Q, Q), angle=1): "CR CRinv",
    Signature((Q, Q), (Q, Q), angle=2): "CPhase",
    Signature((B, Q), (B, Q)): "CCNot CCZ",
    Signature((Q, Q, Q), (Q, Q, Q)): "Toffoli CSwap",
    Signature((Q, Q), (Q, Q), has_size=True): "MCNot",
    Signature((Q,), (Q,), has_size=True, counts=False): "Barrier",
}
GATES = {name: signature for signature, names in _NAMES.items() for name in names.split()}

# The inverse of any other gate has that gate's name.
_PAIRS = "QInit0 QTerm0, QInit1 QTerm1, S Sdg, T Tdg, R Rinv, CR CRinv"
INVERSES = [pair.split() for pair in _PAIRS.split(",")]
