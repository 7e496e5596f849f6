"""A circuit as OpenQASM 3. Registers are taken to start at 0; a reused qubit is reset."""

import math
from fractions import Fraction

from .call import Built
from .circuit import Gate
from .layout import lay_out
from .values import labels_in

_NAMES = {"Hadamard": "h", "PauliX": "x", "PauliY": "y", "PauliZ": "z", "T": "t"}
_NAMES |= {"CNot": "cx", "CZ": "cz", "Toffoli": "ccx", "CCNot": "x", "CCZ": "z"}


def to_qasm(built: Built, reuse: bool = True) -> str:
    circuit, layout = built.circuit, lay_out(built.circuit, reuse)

    def wire(label: int) -> str:
        kind, position = layout.places[label]
        return f"{'q' if kind == 'Q' else 'c'}[{position}]"

    lines = ["OPENQASM 3.0;", 'include "stdgates.inc";']
    lines += [
        f"{declared}[{layout.sizes[kind]}] {name};"
        for kind, declared, name in (("Q", "qubit", "q"), ("B", "bit", "c"))
        if layout.sizes[kind]
    ]
    lines.append(f"// inputs: {' '.join(map(wire, circuit.inputs))}".rstrip())
    # Few readers take an assignment to a bit, so a reused one is cleared only if it is an output.
    uncleared: set[int] = set()
    for gate, inputs, outputs in circuit.operations:
        operands = [wire(label) for label in inputs]
        if gate.name in ("QInit0", "QInit1"):
            lines += [f"reset {wire(outputs[0])};"] * (outputs[0] in layout.reused)
            lines += [f"x {wire(outputs[0])};"] * (gate.name == "QInit1")
        elif gate.name == "CInit1":
            lines.append(f"{wire(outputs[0])} = 1;")
        elif gate.name == "CInit0":
            uncleared |= layout.reused & {outputs[0]}
        elif gate.name == "Meas":
            lines.append(f"{wire(outputs[0])} = measure {operands[0]};")
        elif gate.name in ("CCNot", "CCZ"):
            line = f"if ({operands[0]}) {_NAMES[gate.name]} {operands[1]};"
            if inputs[0] in uncleared:
                uncleared.add(outputs[0])
                line = f"// never runs, as its bit is 0: {line}"
            lines.append(line)
        elif outputs:
            lines.append(f"{_name(gate)} {', '.join(operands)};")
    lines += [f"{wire(label)} = 0;" for label in circuit.alive if label in uncleared]
    lines.append(f"// outputs: {' '.join(map(wire, labels_in(built.result)))}".rstrip())
    return "\n".join(lines) + "\n"


def _name(gate: Gate) -> str:
    if gate.name == "MCNot":
        return f"ctrl({gate.size}) @ x" if gate.size else "x"
    if not gate.angle:
        return _NAMES[gate.name]
    sign = "-" if gate.name.endswith("inv") else ""
    angle = _fraction(*gate.angle) if gate.name.endswith("Phase") else _turn(*gate.angle)
    return f"{'cp' if gate.name[0] == 'C' else 'p'}({sign}{angle})"


def _fraction(numerator: int, denominator: int) -> str:
    """Of a whole turn; nothing, where the denominator is 0."""
    halves = Fraction(2 * (numerator % denominator), denominator) if denominator else Fraction(0)
    if halves.denominator >> 31:
        return repr(float(halves) * math.pi)
    return f"{halves.numerator}*pi/{halves.denominator}" if halves else "0"


def _turn(halvings: int) -> str:
    """2π/2ⁿ"""
    if halvings > 31:
        return repr(math.ldexp(math.tau, -min(halvings, 2000)))
    return ("2*pi", "pi")[halvings] if halvings < 2 else f"pi/{1 << halvings - 1}"
