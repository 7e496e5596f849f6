"""All that evaluation, measurement, drawing and export know about each gate, in one table."""

from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple, assert_never

from pqr_kernel.types import WireKind

Kinds = tuple[WireKind, ...]
Q, B = WireKind.QUBIT, WireKind.BIT


class Action(Enum):
    INITIALISE = auto()
    DISCARD = auto()
    MEASURE = auto()
    UNITARY = auto()
    CONDITIONED = auto()  # a unitary on its second wire, if the bit on its first is 1


class Angle(Enum):
    """What the numbers that a gate is given mean, as a part of a whole turn."""

    NONE = auto()
    HALVINGS = auto()  # 1/2^k
    HALVINGS_BACK = auto()  # -1/2^k
    FRACTION = auto()  # a/b, or nothing where b is 0


class Row(NamedTuple):
    action: Action
    takes: Kinds
    gives: Kinds
    mark: str  # in a drawing
    qasm: str = ""  # of an initialisation: what turns a wire from 0 into its value
    angle: Angle = Angle.NONE
    has_size: bool = False  # it has that many controls more
    clifford: bool = True  # at angle and size 0


def _unitary(wires: int, mark: str, qasm: str, angle: Angle = Angle.NONE) -> Row:
    return Row(Action.UNITARY, (Q,) * wires, (Q,) * wires, mark, qasm, angle)


TABLE = {
    "QInit0": Row(Action.INITIALISE, (), (Q,), "|0>"),
    "QInit1": Row(Action.INITIALISE, (), (Q,), "|1>", "x {};"),
    "CInit0": Row(Action.INITIALISE, (), (B,), "0"),
    "CInit1": Row(Action.INITIALISE, (), (B,), "1", "{} = 1;"),
    "QDiscard": Row(Action.DISCARD, (Q,), (), "|"),
    "CDiscard": Row(Action.DISCARD, (B,), (), "|"),
    "Meas": Row(Action.MEASURE, (Q,), (B,), "M"),
    "Hadamard": _unitary(1, "H", "h"),
    "PauliX": _unitary(1, "X", "x"),
    "PauliY": _unitary(1, "Y", "y"),
    "PauliZ": _unitary(1, "Z", "z"),
    "T": _unitary(1, "T", "t")._replace(clifford=False),
    "R": _unitary(1, "R", "p", Angle.HALVINGS),
    "Rinv": _unitary(1, "R-", "p", Angle.HALVINGS_BACK),
    "Phase": _unitary(1, "P", "p", Angle.FRACTION),
    "CPhase": _unitary(2, "P", "cp", Angle.FRACTION),
    "CNot": _unitary(2, "X", "cx"),
    "CZ": _unitary(2, "Z", "cz"),
    "CR": _unitary(2, "R", "cp", Angle.HALVINGS),
    "CRinv": _unitary(2, "R-", "cp", Angle.HALVINGS_BACK),
    "CCNot": Row(Action.CONDITIONED, (B, Q), (B, Q), "X", "x"),
    "CCZ": Row(Action.CONDITIONED, (B, Q), (B, Q), "Z", "z"),
    "Toffoli": _unitary(3, "X", "ccx")._replace(clifford=False),
    "MCNot": _unitary(1, "X", "x")._replace(has_size=True),
}


class Gate(NamedTuple):
    name: str
    size: int = 0  # the controls of an MCNot
    angle: tuple[int, ...] = ()

    @property
    def row(self) -> Row:
        return TABLE[self.name]

    @property
    def kinds(self) -> tuple[Kinds, Kinds]:
        """Of the wires that it takes, and of those that it gives."""
        row, controls = TABLE[self.name], (Q,) * self.size
        return controls + row.takes, controls + row.gives

    @property
    def is_clifford(self) -> bool:
        """A phase is, in quarter turns; a controlled one, in half turns."""
        row = self.row
        parts = 4 // max(1, len(row.takes))
        match row.angle:
            case Angle.NONE:
                return row.clifford and self.size <= 1
            case Angle.HALVINGS | Angle.HALVINGS_BACK:
                (halvings,) = self.angle
                return halvings < parts.bit_length()
            case Angle.FRACTION:
                numerator, denominator = self.angle
                return not denominator or Fraction(parts * numerator, denominator).denominator == 1
        assert_never(row.angle)
