"""All that evaluation, measurement, drawing and export know about each gate, in one table."""

from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple, assert_never

from pqr_kernel.types import WireKind

Kinds = tuple[WireKind, ...]
Q, B = WireKind.QUBIT, WireKind.BIT


class Action(Enum):
    INITIALISE = auto()
    TERMINATE = auto()  # a qubit, whose value the program knows
    DISCARD = auto()
    MEASURE = auto()  # into a new bit, or into the one that it is given
    RESET = auto()
    UNITARY = auto()
    BARRIER = auto()
    DECLARED = auto()


class Angle(Enum):
    """What the numbers that a gate is given mean, as a part of a whole turn."""

    NONE = auto()
    HALVINGS = auto()  # 1/2^k
    HALVINGS_BACK = auto()  # -1/2^k
    FRACTION = auto()  # a/b, or nothing where b is 0
    ROTATION = auto()  # the same, but a whole turn changes the sign


class Row(NamedTuple):
    action: Action
    takes: Kinds
    gives: Kinds
    mark: str  # in a drawing
    qasm: str = ""  # of an initialisation or a termination: what turns 0 into its value, and back
    angle: Angle = Angle.NONE
    has_size: bool = False  # it has that many qubits more
    clifford: bool = True  # at angle and size 0
    targets: int | None = 1  # how many of its last wires are no controls; None for all
    conditions: int = 0  # how many of its first wires are bits that must be 1


def _unitary(wires: int, mark: str, qasm: str, angle: Angle = Angle.NONE) -> Row:
    return Row(Action.UNITARY, (Q,) * wires, (Q,) * wires, mark, qasm, angle)


TABLE = {
    "QInit0": Row(Action.INITIALISE, (), (Q,), "|0>"),
    "QInit1": Row(Action.INITIALISE, (), (Q,), "|1>", "x {};"),
    "CInit0": Row(Action.INITIALISE, (), (B,), "0"),
    "CInit1": Row(Action.INITIALISE, (), (B,), "1", "{} = 1;"),
    "QTerm0": Row(Action.TERMINATE, (Q,), (), "<0|"),
    "QTerm1": Row(Action.TERMINATE, (Q,), (), "<1|", "x {};"),
    "QDiscard": Row(Action.DISCARD, (Q,), (), "|"),
    "CDiscard": Row(Action.DISCARD, (B,), (), "|"),
    "Meas": Row(Action.MEASURE, (Q,), (B,), "M"),
    "MeasInto": Row(Action.MEASURE, (Q, B), (Q, B), "M", targets=2),
    "Reset": Row(Action.RESET, (Q,), (Q,), "|0>", "reset"),
    "Barrier": Row(Action.BARRIER, (), (), ":", "barrier", has_size=True, targets=None),
    "Hadamard": _unitary(1, "H", "h"),
    "PauliX": _unitary(1, "X", "x"),
    "PauliY": _unitary(1, "Y", "y"),
    "PauliZ": _unitary(1, "Z", "z"),
    "S": _unitary(1, "S", "s"),
    "Sdg": _unitary(1, "Sdg", "sdg"),
    "T": _unitary(1, "T", "t")._replace(clifford=False),
    "Tdg": _unitary(1, "Tdg", "tdg")._replace(clifford=False),
    "R": _unitary(1, "R", "p", Angle.HALVINGS),
    "Rinv": _unitary(1, "R-", "p", Angle.HALVINGS_BACK),
    "Phase": _unitary(1, "P", "p", Angle.FRACTION),
    "RX": _unitary(1, "RX", "rx", Angle.ROTATION),
    "RY": _unitary(1, "RY", "ry", Angle.ROTATION),
    "CPhase": _unitary(2, "P", "cp", Angle.FRACTION),
    "CNot": _unitary(2, "X", "cx"),
    "CZ": _unitary(2, "Z", "cz"),
    "Swap": _unitary(2, "x", "swap")._replace(targets=2),
    "CR": _unitary(2, "R", "cp", Angle.HALVINGS),
    "CRinv": _unitary(2, "R-", "cp", Angle.HALVINGS_BACK),
    "CCNot": Row(Action.UNITARY, (B, Q), (B, Q), "X", "x", conditions=1),
    "CCZ": Row(Action.UNITARY, (B, Q), (B, Q), "Z", "z", conditions=1),
    "Toffoli": _unitary(3, "X", "ccx")._replace(clifford=False),
    "CSwap": _unitary(3, "x", "cswap")._replace(clifford=False, targets=2),
    "MCNot": _unitary(1, "X", "x")._replace(has_size=True),
}

_PAIRS = {
    "QInit0": "QTerm0",
    "QInit1": "QTerm1",
    "S": "Sdg",
    "T": "Tdg",
    "R": "Rinv",
    "CR": "CRinv",
}
_INVERSES = _PAIRS | {second: first for first, second in _PAIRS.items()}
_NO_GATES = (Action.INITIALISE, Action.TERMINATE, Action.DISCARD, Action.BARRIER)


class Gate(NamedTuple):
    name: str
    size: int = 0  # the controls of an MCNot, or the qubits of a barrier
    angle: tuple[int, ...] = ()
    conditions: int = 0  # the bits that `when` has put before its wires
    inverted: bool = False  # where its inverse has no other name and is not itself
    declared: Kinds | None = None  # its wires, if it is a black box

    @property
    def row(self) -> Row:
        if (wires := self.declared) is None:
            return TABLE[self.name]
        return Row(Action.DECLARED, wires, wires, self.name, clifford=False, targets=None)

    @property
    def kinds(self) -> tuple[Kinds, Kinds]:
        """Of the wires that it takes, and of those that it gives."""
        row, first = self.row, (B,) * self.conditions + (Q,) * self.size
        takes, gives = first + row.takes, first + row.gives
        return (gives, takes) if self.inverted else (takes, gives)

    @property
    def counts(self) -> bool:
        """As a gate, and as a layer."""
        return self.row.action not in _NO_GATES

    @property
    def has_inverse(self) -> bool:
        row = self.row
        match row.action:
            case Action.UNITARY | Action.TERMINATE | Action.BARRIER:
                return True
            case Action.INITIALISE | Action.DECLARED:
                return B not in row.gives
            case Action.DISCARD | Action.MEASURE | Action.RESET:
                return False
        assert_never(row.action)

    def inverse(self) -> "Gate":
        """A gate that has none gets a formal one, which no proved program applies."""
        if self.name in _INVERSES:
            return self._replace(name=_INVERSES[self.name])
        is_its_own = self.has_inverse and not self.angle and self.declared is None
        return self if is_its_own else self._replace(inverted=not self.inverted)

    def when(self) -> "Gate":
        return self._replace(conditions=self.conditions + 1)

    @property
    def is_clifford(self) -> bool:
        """A phase is, in quarter turns; a controlled one, in half turns."""
        row = self.row
        parts = 4 // max(1, len(row.takes))
        match row.angle:
            case Angle.NONE:
                return row.clifford and (self.size <= 1 or row.action is Action.BARRIER)
            case Angle.HALVINGS | Angle.HALVINGS_BACK:
                (halvings,) = self.angle
                return halvings < parts.bit_length()
            case Angle.FRACTION | Angle.ROTATION:
                numerator, denominator = self.angle
                return not denominator or Fraction(parts * numerator, denominator).denominator == 1
        assert_never(row.angle)
