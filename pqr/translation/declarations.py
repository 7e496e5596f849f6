"""The gates and metrics that a translation declares."""

import re
from collections.abc import Iterator, Sequence

from pqr_kernel.gates import GATES

from ..language.modules import prelude, standard_metrics
from .gates import BARRIER, MCP, MCX, MEASURE, STANDARD
from .places import Call, fits_one_list


class Gates:
    """What each gate is called, and a declaration for each that the kernel does not have."""

    def __init__(self, calls: Sequence[Call]) -> None:
        self.is_mcnot = all(fits_one_list(call.qubits[:-1]) for call in calls if call.name == MCX)
        self.uses: dict[str, list[Call]] = {}
        for call in calls:
            self.uses.setdefault(self.name(call), []).append(call)
        self.declared = {name: uses for name, uses in self.uses.items() if name not in GATES}

    def name(self, call: Call) -> str:
        if call.name in STANDARD:
            return STANDARD[call.name].pq_name
        known = {
            MEASURE: "MeasInto",
            BARRIER: "Barrier",
            MCX: "MCNot" if self.is_mcnot else "MCX",
            MCP: "MCPhase",
        }
        own = re.sub(
            r"[^A-Za-z0-9]", "", call.name.title() if call.name[:1].islower() else call.name
        )[:100]
        is_free = (
            own[:1].isupper()
            and own not in GATES
            and own not in prelude()
            and all(own != g.pq_name for g in STANDARD.values())
        )
        return known.get(call.name, own if is_free else f"Library{own}")

    def shape(self, name: str) -> tuple[int, int, bool]:
        """How many places of qubits it takes, how many of bits, and whether each is one wire."""
        uses = self.declared[name]
        sizes = {(len(call.qubits), len(call.bits)) for call in uses}
        are_single = all(place.is_single for call in uses for place in (*call.qubits, *call.bits))
        qubits, bits = [max(column) for column in zip(*sizes, strict=True)]
        return (qubits, bits, are_single and len(sizes) == 1) if qubits + bits else (1, 0, False)

    def declarations(self) -> Iterator[str]:
        for name in self.declared:
            qubits, bits, are_single = self.shape(name)
            kinds = ["Qubit"] * qubits + ["Bit"] * bits
            sizes = (
                []
                if are_single
                else ["n"]
                if len(kinds) == 1
                else [f"n{at + 1}" for at in range(len(kinds))]
            )
            wires = (
                kinds
                if are_single
                else [f"List[{n}] {kind}" for n, kind in zip(sizes, kinds, strict=True)]
            )
            yield f"gate {name} :: {''.join(f'forall {n}. ' for n in sizes)}{tuple_of(wires)}"

    def metrics(self) -> Iterator[str]:
        """The standard ones that would leave out a gate that is declared here."""
        own = [gate for gate in STANDARD.values() if gate.pq_name in self.declared]
        more = {
            "twoQubit": [gate.pq_name for gate in own if len(gate.qubits) == 2],
            "rotations": [gate.pq_name for gate in own if gate.angles and gate.pq_name != "Delay"],
        }
        for name, gates in more.items():
            if gates:
                yield f"metric {name} = {' + '.join([*standard_metrics()[name].weights, *gates])}"


def tuple_of(parts: Sequence[str]) -> str:
    return parts[0] if len(parts) == 1 else f"({', '.join(parts)})"
