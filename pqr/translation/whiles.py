"""How many steps a `while` takes, where its test is on a counter that steps, doubles or halves."""

from collections.abc import Callable

from pqr_kernel.indices import Comparison, Operator

from .arithmetic import clipped, floor_quotient, log2_up
from .integers import TWO, ZERO, Applied, Condition, Int, Sign, Variable, integer, polynomial
from .loops import repeat
from .state import State


def steps_of(state: State, test: Callable[[], Condition | None], body: Callable[[], object]) -> Int:
    """The loop is followed for any number of steps, to see what its test is before each."""
    start, losses, limit = state.now, state.losses, state.variable("steps")
    finished: list[Int] = []  # a step that raises says nothing of the counter
    seen: list[tuple[Int, Condition | None]] = []

    def step(index: Int) -> None:
        known, state.facts = state.facts, start.facts  # the test is wanted past the last step too
        seen.append((index, test()))
        state.facts = known
        body()
        finished.append(index)

    try:
        repeat(state, integer(limit), step)
    finally:
        state.go_back(start)
        state.losses = losses
    index, condition = seen[-1]
    (variable,) = index.variables
    count = _first_failure(state, variable, condition) if len(finished) == len(seen) else None
    if count is None or any(each.number >= limit.number for each in count.variables):
        help = "write it as a `for` over a range"
        raise state.refusal("the number of steps of this `while` has no formula in the sizes", help)
    return count


def _first_failure(state: State, index: Variable, condition: Condition | None) -> Int | None:
    facts = state.facts
    if not isinstance(condition, Sign):
        return None
    varying = [(m, n) for m, n in condition.value.terms if index in Int(((m, n),)).variables]
    if len(varying) != 1 or len(varying[0][0]) != 1:
        return None
    ((atom,), factor), rest = varying[0], condition.value - polynomial(varying)
    if condition.symbol is Comparison.UNEQUAL:  # as in `while n != 0: n -= 1`
        is_met = atom == index and abs(factor) == 1 and facts.is_natural(rest * -factor)
        return rest * -factor if is_met else None
    doubling = Applied(Operator.POWER, TWO, integer(index))
    if condition.symbol is not Comparison.AT_LEAST:
        return None
    if factor < 0 and atom == index:
        return floor_quotient(facts, rest, integer(-factor)) + 1
    if factor < 0 and atom == doubling:
        return log2_up(floor_quotient(facts, clipped(facts, rest), integer(-factor)) + 1)
    start = atom.left if isinstance(atom, Applied) else ZERO
    is_halving = atom == Applied(Operator.QUOTIENT, start, integer(doubling))
    if is_halving and factor == 1 and (rest.constant or 0) < 0 and index not in start.variables:
        return log2_up(floor_quotient(facts, clipped(facts, start), -rest) + 1)
    return None
