"""Generated statements with declared gates, `when` and `inverse`, and a metric with weights."""

from collections.abc import Callable

from .blocks import Block
from .shapes import BIT, QUBIT, Shape, list_of, tuple_of

FEATURES = frozenset(
    {
        "conditioned gate",
        "declared gate",
        "inverse",
        "inverse of an argument",
        "inverse that ends a wire",
    }
)

WEIGHTED = "cost"
DECLARATIONS = f"""\
gate Box :: forall i. (List[i] Qubit, Qubit)
gate Probe :: (Qubit, Bit)
metric {WEIGHTED} = 3*T + 3*Tdg + 2*CNot + 7*Box + 4*Meas + 5*QDiscard + QInit1 + QTerm1
"""

_TWO = tuple_of(QUBIT, QUBIT)
_CONDITIONED = [
    *[(gate, QUBIT) for gate in ("T", "Hadamard", "Reset", "(MakeRGate @2)", "(MakeRY 1 3)")],
    *[(gate, _TWO) for gate in ("CNot", "Swap")],
    ("MeasInto", tuple_of(QUBIT, BIT)),
    ("(when Tdg)", tuple_of(BIT, QUBIT)),
]
# On the qubit `u` and the register `us` of `n` qubits.
_REVERSIBLE = [
    *[f"{gate} &u" for gate in ("tgate", "tdg", "hadamard", "sgate", "rgate @3", "rx 1 5")],
    "for j < {n} {{ cnot &us[j] &u; tgate &us[j] }}",
    "for j < ({n})-1 {{ cnot &us[j] &us[j+1] }}",
    "mcnot &us &u",
    "barrier &us",
    "Box (&us, &u)",
    "let a = force qinit1 in cnot &a &u; qterm1 a",
]


def _conditioned(block: Block) -> None:
    block.choose.features.add("conditioned gate")
    gate, wires = block.choose.one_of(_CONDITIONED)
    both = tuple_of(BIT, wires)
    block.let(f"when {gate} {block.make(both)}", both)


def _declared(block: Block) -> None:
    block.choose.features.add("declared gate")
    wires = tuple_of(list_of(block.size(), QUBIT), QUBIT)
    gate, shape = block.choose.one_of(
        [("Box", wires), ("Probe", tuple_of(QUBIT, BIT)), ("when Box", tuple_of(BIT, wires))]
    )
    block.let(f"{gate} {block.make(shape)}", shape)


def _reversible(block: Block) -> tuple[str, Shape, Shape]:
    """A function that has an inverse, with what it takes and what it gives."""
    choose, length = block.choose, block.size()
    taken = given = tuple_of(QUBIT, list_of(length, QUBIT))
    steps = [choose.one_of(_REVERSIBLE).format(n=length) for _ in range(1 + choose.below(3))]
    if any("Box" in step for step in steps):
        choose.features.add("declared gate")
    result = "(u, us)"
    if choose.chance(3):
        choose.features.add("inverse that ends a wire")
        result, given = "(cnot u (force qinit0), us)", tuple_of(_TWO, taken.parts[1])
    return f"(\\(u, us) :: {taken}. {'; '.join(steps)}; {result})", taken, given


def _inverse(block: Block) -> None:
    block.choose.features.add("inverse")
    function, taken, given = _reversible(block)
    wires = block.make(given)
    if block.choose.chance(3):
        block.choose.features.add("inverse of an argument")
        undo = f"(\\c :: Circ({taken}, {given}). \\w :: {given}. inverse c w)"
        block.let(f"{undo} (box {function}) {wires}", taken)
    else:
        block.let(f"inverse {function} {wires}", taken)


STATEMENTS: list[Callable[[Block], None]] = [_conditioned, _declared, _inverse, _inverse]
