"""A circuit as OpenQASM 3. Registers are taken to start at 0; a reused qubit is reset."""

import math
from fractions import Fraction
from typing import assert_never

from .call import Built
from .gates import Action, Angle, B, Gate, Q
from .layout import REGISTERS, lay_out
from .values import labels_in


def to_qasm(built: Built, reuse: bool = True) -> str:
    circuit, layout = built.circuit, lay_out(built.circuit, reuse)

    def wire(label: int) -> str:
        kind, position = layout.places[label]
        return f"{REGISTERS[kind]}[{position}]"

    lines = ["OPENQASM 3.0;", 'include "stdgates.inc";']
    for kind, size in layout.sizes.items():
        if size:
            lines.append(f"{kind.lower()}[{size}] {REGISTERS[kind]};")
    lines.append(f"// inputs: {' '.join(map(wire, circuit.inputs))}".rstrip())
    # Few readers take an assignment to a bit, so a reused one is cleared only if it is an output.
    uncleared: set[int] = set()
    for gate, inputs, outputs in circuit.operations:
        operands, row = [wire(label) for label in inputs], gate.row
        match row.action:
            case Action.UNITARY:
                lines.append(f"{_name(gate)} {', '.join(operands)};")
            case Action.INITIALISE:
                (label,) = outputs
                if label in layout.reused and row.gives == (Q,):
                    lines.append(f"reset {wire(label)};")
                if row.qasm:
                    lines.append(row.qasm.format(wire(label)))
                elif label in layout.reused and row.gives == (B,):
                    uncleared.add(label)
            case Action.MEASURE:
                lines.append(f"{wire(outputs[0])} = measure {operands[0]};")
            case Action.CONDITIONED:
                line = f"if ({operands[0]}) {row.qasm} {operands[1]};"
                if inputs[0] in uncleared:
                    uncleared.add(outputs[0])
                    line = f"// never runs, as its bit is 0: {line}"
                lines.append(line)
            case Action.DISCARD:
                pass
            case _:
                assert_never(row.action)
    lines += [f"{wire(label)} = 0;" for label in circuit.alive if label in uncleared]
    lines.append(f"// outputs: {' '.join(map(wire, labels_in(built.result)))}".rstrip())
    return "\n".join(lines) + "\n"


def _name(gate: Gate) -> str:
    row = gate.row
    match row.angle:
        case Angle.NONE:
            return f"ctrl({gate.size}) @ {row.qasm}" if gate.size else row.qasm
        case Angle.HALVINGS:
            return f"{row.qasm}({_turn(*gate.angle)})"
        case Angle.HALVINGS_BACK:
            return f"{row.qasm}(-{_turn(*gate.angle)})"
        case Angle.FRACTION:
            return f"{row.qasm}({_fraction(*gate.angle)})"
    assert_never(row.angle)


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
