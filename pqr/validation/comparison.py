"""Is the translation's circuit the real one? Each wire must have the same gates, in the same order."""

import re
from collections import defaultdict, deque
from functools import cache

from pqr_kernel.types import WireKind

from ..circuits.call import Built
from ..circuits.gates import Action
from ..circuits.layout import lay_out
from ..circuits.values import labels_in
from ..translation.gates import STANDARD
from .messages import Applied, Listing

_CONTROLLED_NOTS = {"MCNot", "MCX", "CNot", "Toffoli"}
_REAL_CONTROLLED_NOT = re.compile(r"x|cx|ccx|c\dx|mcx.*")
_OPEN_CONTROLS = re.compile(r"_o\d+$")
_NAMES = {"measure": "MeasInto", "reset": "Reset", "barrier": "Barrier"}


def listing_of(built: Built) -> Listing:
    """A wire has the number of its place in the result."""
    built.circuit.close(built.result)
    places = lay_out(built.circuit, reuse=False).places
    numbers: dict[WireKind, dict[int, int]] = {kind: {} for kind in WireKind}
    for kind, position in [*[places[label] for label in labels_in(built.result)], *places.values()]:
        numbers[kind].setdefault(position, len(numbers[kind]))
    gates = []
    for gate, inputs, _ in built.circuit.operations:
        if gate.row.action is not Action.INITIALISE:
            wires = [(kind, numbers[kind][at]) for kind, at in map(places.__getitem__, inputs)]
            read, own = wires[: gate.conditions], wires[gate.conditions :]
            qubits = tuple([at for kind, at in own if kind is WireKind.QUBIT])
            bits = tuple([at for kind, at in own if kind is WireKind.BIT])
            conditions = frozenset(at for _, at in read)
            gates.append(Applied(gate.name, qubits, bits, conditions, gate.inverted))
    return Listing(len(numbers[WireKind.QUBIT]), len(numbers[WireKind.BIT]), gates)


def first_difference(real: Listing, ours: Listing) -> str | None:
    if real.qubits != ours.qubits:
        return f"Qiskit's circuit has {real.qubits} qubits, and the translation's {ours.qubits}"
    if real.bits != ours.bits:
        return f"Qiskit's circuit has {real.bits} bits, and the translation's {ours.bits}"
    waiting: defaultdict[str, deque[int]] = defaultdict(deque)
    for at, gate in enumerate(ours.gates):
        for wire in _wires(gate):
            waiting[wire].append(at)
    for number, gate in enumerate(real.gates, 1):
        for wire in _wires(gate):
            if not waiting[wire]:
                return f"Qiskit's gate {number} is `{gate}`, where the translation has no more on {wire}"
            if not _is_same(gate, other := ours.gates[waiting[wire].popleft()]):
                return f"Qiskit's gate {number} is `{gate}`, where the translation has `{other}`"
    if left := [queue[0] for queue in waiting.values() if queue]:
        return f"the translation has `{ours.gates[min(left)]}` after Qiskit's last gate there"
    return None


def _wires(gate: Applied) -> list[str]:
    """A gate on no wire still counts, but a barrier on none is nothing."""
    bits = sorted({*gate.bits, *gate.conditions})
    wires = [*[f"q{at}" for at in gate.qubits], *[f"c{at}" for at in bits]]
    return wires or ([] if gate.name in ("barrier", "Barrier") else ["no wire"])


@cache
def _real_names(name: str, is_inverted: bool) -> frozenset[str]:
    """What Qiskit may call one of our gates. A library gate has no such name."""
    table = {real: standard.pq_name for real, standard in STANDARD.items()} | _NAMES
    names = {real for real, ours in table.items() if ours == name}
    partners = {real.removesuffix("dg") if real.endswith("dg") else f"{real}dg" for real in names}
    if partners & table.keys():
        return frozenset(partners if is_inverted else names)
    # An inverse that is no standard gate goes by the gate's name, as one with another angle does.
    return frozenset(names | partners | {f"{real}_dg" for real in names})


def _is_same(real: Applied, ours: Applied) -> bool:
    name = _OPEN_CONTROLS.sub("", real.name)
    if set(_wires(real)) != set(_wires(ours)) or real.conditions - {*real.bits} != ours.conditions:
        return False
    if ours.name in _CONTROLLED_NOTS:
        has_target = ours.name == "MCX" or real.qubits[-1:] == ours.qubits[-1:]
        return has_target and _REAL_CONTROLLED_NOT.fullmatch(name) is not None
    if names := _real_names(ours.name, ours.is_inverted):
        return name in names and (name == "barrier" or real.qubits == ours.qubits)
    # A library gate can be a standard one at some sizes, as `control(n)` is at 1.
    return name not in _NAMES
