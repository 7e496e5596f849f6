"""Qiskit's standard gates, and what each is called in a translation."""

from typing import NamedTuple


class Standard(NamedTuple):
    class_name: str
    pq_name: str  # a gate of the kernel's, or else one that the translation declares
    qubits: tuple[str, ...]  # the names of the method's parameters
    angles: tuple[str, ...] = ()


_ONE, _TWO = ("qubit",), ("qubit1", "qubit2")
_CONTROLLED = ("control_qubit", "target_qubit")
_TWICE = ("control_qubit1", "control_qubit2", "target_qubit")
_THRICE = ("control_qubit1", "control_qubit2", "control_qubit3", "target_qubit")
_THETA, _EULER = ("theta",), ("theta", "phi", "lam")

STANDARD = {
    "h": Standard("HGate", "Hadamard", _ONE),
    "x": Standard("XGate", "PauliX", _ONE),
    "y": Standard("YGate", "PauliY", _ONE),
    "z": Standard("ZGate", "PauliZ", _ONE),
    "s": Standard("SGate", "S", _ONE),
    "sdg": Standard("SdgGate", "Sdg", _ONE),
    "t": Standard("TGate", "T", _ONE),
    "tdg": Standard("TdgGate", "Tdg", _ONE),
    "id": Standard("IGate", "Id", _ONE),
    "sx": Standard("SXGate", "SX", _ONE),
    "sxdg": Standard("SXdgGate", "SXdg", _ONE),
    "p": Standard("PhaseGate", "Phase", _ONE, _THETA),
    "rx": Standard("RXGate", "RX", _ONE, _THETA),
    "ry": Standard("RYGate", "RY", _ONE, _THETA),
    "rz": Standard("RZGate", "RZ", _ONE, ("phi",)),
    "r": Standard("RGate", "RXY", _ONE, ("theta", "phi")),
    "rv": Standard("RVGate", "RV", _ONE, ("vx", "vy", "vz")),
    "u": Standard("UGate", "U", _ONE, _EULER),
    "u1": Standard("U1Gate", "U1", _ONE, _THETA),
    "u2": Standard("U2Gate", "U2", _ONE, ("phi", "lam")),
    "u3": Standard("U3Gate", "U3", _ONE, _EULER),
    "cx": Standard("CXGate", "CNot", _CONTROLLED),
    "cy": Standard("CYGate", "CY", _CONTROLLED),
    "cz": Standard("CZGate", "CZ", _CONTROLLED),
    "ch": Standard("CHGate", "CH", _CONTROLLED),
    "cs": Standard("CSGate", "CS", _CONTROLLED),
    "csdg": Standard("CSdgGate", "CSdg", _CONTROLLED),
    "csx": Standard("CSXGate", "CSX", _CONTROLLED),
    "cp": Standard("CPhaseGate", "CPhase", _CONTROLLED, _THETA),
    "crx": Standard("CRXGate", "CRX", _CONTROLLED, _THETA),
    "cry": Standard("CRYGate", "CRY", _CONTROLLED, _THETA),
    "crz": Standard("CRZGate", "CRZ", _CONTROLLED, _THETA),
    "cu": Standard("CUGate", "CU", _CONTROLLED, (*_EULER, "gamma")),
    "cu1": Standard("CU1Gate", "CU1", _CONTROLLED, _THETA),
    "cu3": Standard("CU3Gate", "CU3", _CONTROLLED, _EULER),
    "swap": Standard("SwapGate", "Swap", _TWO),
    "iswap": Standard("iSwapGate", "ISwap", _TWO),
    "dcx": Standard("DCXGate", "DCX", _TWO),
    "ecr": Standard("ECRGate", "ECR", _TWO),
    "rxx": Standard("RXXGate", "RXX", _TWO, _THETA),
    "ryy": Standard("RYYGate", "RYY", _TWO, _THETA),
    "rzz": Standard("RZZGate", "RZZ", _TWO, _THETA),
    "rzx": Standard("RZXGate", "RZX", _TWO, _THETA),
    "xx_plus_yy": Standard("XXPlusYYGate", "XXPlusYY", _TWO, ("theta", "beta")),
    "xx_minus_yy": Standard("XXMinusYYGate", "XXMinusYY", _TWO, ("theta", "beta")),
    "ccx": Standard("CCXGate", "Toffoli", _TWICE),
    "ccz": Standard("CCZGate", "CCPauliZ", _TWICE),  # the kernel's CCZ is a Z under a bit
    "cswap": Standard("CSwapGate", "CSwap", ("control_qubit", "target_qubit1", "target_qubit2")),
    "rccx": Standard("RCCXGate", "RCCX", _TWICE),
    "rcccx": Standard("RC3XGate", "RC3X", _THRICE),
    "c3sx": Standard("C3SXGate", "C3SX", _THRICE),
    "reset": Standard("Reset", "Reset", _ONE),
    "delay": Standard("Delay", "Delay", ("qarg",), ("duration",)),
}
# These have no fixed number of qubits, or have a bit too.
MEASURE, BARRIER, MCX, MCP = "measure", "barrier", "mcx", "mcp"

NO_METHOD = frozenset({"u1", "u2", "u3", "cu1", "cu3", "xx_plus_yy", "xx_minus_yy", "c3sx"})
NOT_UNITARY = frozenset({MEASURE, "reset", "Initialize"})
INVERSES = {"s": "sdg", "t": "tdg", "sx": "sxdg", "cs": "csdg"}
INVERSES |= {second: first for first, second in INVERSES.items()}
IRREGULAR_INVERSES = frozenset(
    {"iswap", "csx", "dcx", "rccx", "rcccx", "c3sx", "rv"}
)  # of no standard name
# What `.control()` makes of a gate, where Qiskit has a class for that.
CONTROLLED = {name: f"c{name}" for name in ("x", "y", "z", "h", "p", "rx", "ry", "rz", "cx", "cz")}
CONTROLLED |= {name: f"c{name}" for name in ("swap", "sx", "s", "sdg", "u", "u1", "u3")}
