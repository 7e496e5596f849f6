"""A circuit as OpenQASM 3. Registers are taken to start at 0; a discarded qubit is reset when it is reused."""

import math
from fractions import Fraction
from typing import assert_never

from .call import Built
from .gates import Action, Angle, Gate, Q
from .layout import REGISTERS, lay_out
from .values import labels_in


class NotExportable(Exception):
    """The circuit has a declared gate, which is named."""


def to_qasm(built: Built, reuse: bool = True) -> str:
    circuit, layout = built.circuit, lay_out(built.circuit, reuse)
    lines = ["OPENQASM 3.0;", 'include "stdgates.inc";']
    for kind, size in layout.sizes.items():
        if size:
            lines.append(f"{kind.lower()}[{size}] {REGISTERS[kind]};")
    lines.append(f"// inputs: {' '.join(map(layout.name, circuit.inputs))}".rstrip())
    # Few readers take an assignment to a bit, so a reused one is cleared only where that matters.
    uncleared: set[str] = set()
    for operation in circuit.operations:
        gate, inputs, outputs = operation
        bits = gate.conditions + gate.row.conditions
        conditions, operands = (
            [*map(layout.name, inputs[:bits])],
            [*map(layout.name, inputs[bits:])],
        )
        results = [*map(layout.name, outputs[bits:])]
        never_runs = not uncleared.isdisjoint(conditions)
        if gate.row.action is Action.INITIALISE:
            uncleared.discard(results[0])
            if outputs[0] in layout.reused and gate.row.gives == (Q,):
                lines.append(f"reset {results[0]};")
            elif outputs[0] in layout.reused and not gate.row.qasm:
                uncleared.add(results[0])
        if gate.row.action is Action.MEASURE and not never_runs:
            lines += [f"{results[-1]} = 0;"] if conditions and results[-1] in uncleared else []
            uncleared.discard(results[-1])
        if line := _statement(gate, operands, results):
            for depth, bit in enumerate(reversed(conditions)):
                line = f"if ({bit}) {{ {line} }}" if depth else f"if ({bit}) {line}"
            lines.append(f"// never runs, as its bit is 0: {line}" if never_runs else line)
    lines += [f"{name} = 0;" for name in map(layout.name, circuit.alive) if name in uncleared]
    lines.append(f"// outputs: {' '.join(map(layout.name, labels_in(built.result)))}".rstrip())
    return "\n".join(lines) + "\n"


def _statement(gate: Gate, operands: list[str], results: list[str]) -> str:
    row = gate.row
    match row.action:
        case Action.UNITARY | Action.RESET:
            return f"{_name(gate)} {', '.join(operands)};"
        case Action.BARRIER:  # with no operand it would be one on every qubit
            return f"barrier {', '.join(operands)};" if operands else ""
        case Action.INITIALISE | Action.TERMINATE | Action.DISCARD:
            return row.qasm.format(*operands, *results)
        case Action.MEASURE:
            return f"{results[-1]} = measure {operands[0]};"
        case Action.DECLARED:
            raise NotExportable(gate.name)
    assert_never(row.action)


def _name(gate: Gate) -> str:
    row, sign = gate.row, "-" if gate.inverted else ""
    match row.angle:
        case Angle.NONE:
            return f"ctrl({gate.size}) @ {row.qasm}" if gate.size else row.qasm
        case Angle.HALVINGS:
            return f"{row.qasm}({_turn(*gate.angle)})"
        case Angle.HALVINGS_BACK:
            return f"{row.qasm}(-{_turn(*gate.angle)})"
        case Angle.FRACTION | Angle.ROTATION:
            numerator, denominator = gate.angle
            period = 2 if row.angle is Angle.ROTATION else 1
            return f"{row.qasm}({sign}{_fraction(numerator, denominator, period)})"
    assert_never(row.angle)


def _fraction(numerator: int, denominator: int, period: int) -> str:
    """Of a whole turn, and below `period` of them; nothing, where the denominator is 0."""
    halves = 2 * (Fraction(numerator, denominator) % period) if denominator else Fraction(0)
    if halves.denominator >> 31:
        return repr(float(halves) * math.pi)
    return f"{halves.numerator}*pi/{halves.denominator}" if halves else "0"


def _turn(halvings: int) -> str:
    """2π/2ⁿ"""
    if halvings > 31:
        return repr(math.ldexp(math.tau, -min(halvings, 2000)))
    return ("2*pi", "pi")[halvings] if halvings < 2 else f"pi/{1 << halvings - 1}"
