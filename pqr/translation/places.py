"""The wires of an operation as the language's places: single wires, and slices."""

from dataclasses import dataclass, field, replace
from itertools import combinations, permutations
from typing import Any, NamedTuple

from ..language.source import Span
from .arithmetic import chosen, clipped, decided
from .facts import Facts
from .gates import BARRIER, MCX, MEASURE, STANDARD
from .integers import FALSE, TRUE, ZERO, Int, at_most, both, either, equal, integer
from .trees import For, If, Tree, branched, mapped, on_each_side, written_out
from .values import Operation, Trail

_MOST_SINGLES = 32


class Place(NamedTuple):
    start: Int
    end: Int
    is_single: bool


@dataclass(frozen=True)
class Call:
    """With `is_exact` false, it may be on more wires than Qiskit's."""

    name: str
    qubits: tuple[Place, ...]
    bits: tuple[Place, ...]
    conditions: tuple[Int, ...]
    span: Span
    is_exact: bool
    trail: Trail | None = field(compare=False)


def calls_in(facts: Facts, body: Tree, qubits: Int, bits: Int) -> Tree:
    return mapped(facts, body, lambda facts, operation: _calls(facts, operation, qubits, bits))


def _calls(facts: Facts, op: Operation, qubits: Int, bits: Int) -> Tree:
    if cases := _cases(facts, op):
        test, *sides = cases
        pairs = zip(on_each_side(facts, test), sides, strict=True)
        return branched(test, *[_calls(own, side, qubits, bits) for own, side in pairs])
    if op.name in (*STANDARD, MEASURE):
        singles = [tuple(map(_single, wires)) for wires in (op.qubits, op.bits)]
        return (
            Call(op.name, singles[0], singles[1], op.conditions, op.span, op.is_exact, op.trail),
        )
    target = op.qubits[-1:] if op.name == MCX else ()
    own = _places(facts, op.qubits[: len(op.qubits) - len(target)], qubits)
    own_bits = _places(facts, op.bits, bits)
    if (
        own is not None
        and op.name == BARRIER
        and not (fits_one_list(own) and _are_apart(facts, own))
    ):
        own = None
    if own == () and op.name == BARRIER:
        return ()
    call = Call(
        op.name,
        (*(own or ()), *map(_single, target)),
        own_bits or (),
        op.conditions,
        op.span,
        op.is_exact,
        op.trail,
    )
    # A gate on every wire is never less deep.
    if own is None and target:
        last = qubits - 1
        call = replace(call, qubits=(Place(ZERO, last, False), _single(last)), is_exact=False)
    elif own is None:
        call = replace(call, qubits=(Place(ZERO, qubits, False),), is_exact=False)
    if own_bits is None or (own_bits and op.conditions):
        call = replace(call, bits=(Place(ZERO, bits, False),), conditions=(), is_exact=False)
    return (call,)


def _cases(facts: Facts, op: Operation) -> tuple[Any, Operation, Operation] | None:
    """Where its wires depend on a condition, or a bit that it is under may be one that it has anyway."""
    for at, node in enumerate(op.qubits):
        if isinstance(node, If):
            then, otherwise = [
                replace(op, qubits=op.qubits[:at] + side + op.qubits[at + 1 :])
                for side in (node.then, node.otherwise)
            ]
            return node.condition, then, otherwise
    own = op.bits if op.name == MEASURE else ()
    for at, bit in enumerate(op.conditions):
        for other in (*own, *op.conditions[:at]):
            if (is_same := decided(facts, equal(bit, other))) != FALSE:
                without = replace(op, conditions=op.conditions[:at] + op.conditions[at + 1 :])
                return (TRUE, without, without) if is_same == TRUE else (is_same, without, op)
    return None


def _single(position: Int) -> Place:
    return Place(position, position + 1, True)


def _places(facts: Facts, wires: Tree, width: Int) -> tuple[Place, ...] | None:
    """In any order. None if the wires are no fixed number of stretches."""
    found: list[Place] = []
    for node in wires:
        if isinstance(node, For) and (slices := _slices(facts, node)) is not None:
            found += slices
        elif (singles := written_out(facts, (node,), _MOST_SINGLES)) is not None:
            found += map(_single, singles)
        else:
            return None
    found = list(dict.fromkeys(found))
    if not all(place.is_single for place in found):
        while pair := next((p for p in permutations(found, 2) if p[0].end == p[1].start), None):
            found = [
                Place(pair[0].start, pair[1].end, False),
                *[each for each in found if each not in pair],
            ]
    return tuple([place if place.is_single else _in_range(facts, place, width) for place in found])


def _slices(facts: Facts, loop: For) -> list[Place] | None:
    index, count, found = integer(loop.index), clipped(facts, loop.count), []
    for item in loop.body:
        starts = [item - index, item + index - count + 1] if isinstance(item, Int) else []
        if not (starts := [start for start in starts if loop.index not in start.variables]):
            return None
        found.append(Place(starts[0], starts[0] + count, False))
    return found


def _in_range(facts: Facts, place: Place, width: Int) -> Place:
    """An empty slice may start anywhere in Python."""
    if facts.proves(both(at_most(0, place.start), at_most(place.end, width))):
        return place
    has_any = at_most(place.start + 1, place.end)
    return Place(
        chosen(facts, has_any, place.start, ZERO), chosen(facts, has_any, place.end, ZERO), False
    )


def fits_one_list(places: tuple[Place, ...]) -> bool:
    return sum(not place.is_single for place in places) <= 1


def _are_apart(facts: Facts, places: tuple[Place, ...]) -> bool:
    pairs = combinations(places, 2)
    return all(
        facts.proves(either(at_most(a.end, b.start), at_most(b.end, a.start))) for a, b in pairs
    )
