"""Python's operators. What is not known exactly is unknown data."""

import ast
import operator
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from .arithmetic import chosen, decided, floor_quotient, power, remainder
from .integers import (
    FALSE,
    ONE,
    TRUE,
    TWO,
    ZERO,
    Applied,
    Condition,
    Int,
    at_most,
    below,
    both,
    either,
    equal,
    integer,
    negated,
    unequal,
)
from .sequences import AreSizes, current, is_sequence, items_of, new_list, times
from .state import FIXED_LISTS, State
from .trees import For, length_of, written_out
from .values import (
    NONE,
    Bit,
    Choice,
    Constant,
    External,
    Fixed,
    Form,
    Function,
    Keywords,
    List,
    Ratio,
    Register,
    Stream,
    Truth,
    Unknown,
    Value,
    choice,
    is_one_integer,
    unknown_from,
)

_ON_CONSTANTS: dict[type[ast.AST], Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.BitAnd: operator.and_,
    ast.BitOr: operator.or_,
    ast.BitXor: operator.xor,
    ast.RShift: operator.rshift,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.In: lambda part, whole: part in whole,
}
_ORDERS: dict[type[ast.AST], Callable[[Int, Int], Condition]] = {
    ast.Lt: below,
    ast.LtE: at_most,
    ast.Gt: lambda left, right: below(right, left),
    ast.GtE: lambda left, right: at_most(right, left),
    ast.Eq: equal,
}
_DENIED: dict[type[ast.AST], type[ast.AST]] = {
    ast.NotEq: ast.Eq,
    ast.NotIn: ast.In,
    ast.IsNot: ast.Is,
}
_WHOLE = (ast.Add, ast.Sub, ast.Mult, ast.FloorDiv, ast.Mod)
_LONGEST_TEXT = 4096


def of_python(given: object) -> Value:
    if isinstance(given, bool):
        return Truth(TRUE if given else FALSE)
    if isinstance(given, int):
        return integer(given)
    if isinstance(given, list | tuple):
        items = (*map(of_python, given),)
        return (
            Fixed(Form.LIST, items, FIXED_LISTS)
            if isinstance(given, list)
            else Fixed(Form.TUPLE, items)
        )
    is_short = not isinstance(given, str) or len(given) <= _LONGEST_TEXT
    return Constant(given) if isinstance(given, str | float | None) and is_short else Unknown()


def to_python(value: Value) -> Any:
    """`...` if it is no constant."""
    if isinstance(value, Truth) and value.condition in (TRUE, FALSE):
        return value.condition == TRUE
    if isinstance(value, Int) and value.constant is not None:
        return value.constant
    return value.value if isinstance(value, Constant) else ...


def computed(function: Callable[..., Any], *operands: Value) -> Value | None:
    """By Python itself, if all are constants."""
    given = [to_python(each) for each in operands]
    with suppress(ArithmeticError, TypeError, ValueError, LookupError):
        return None if ... in given else of_python(function(*given))
    return None


def arithmetic_on_data(*operands: Value) -> Unknown:
    """It remembers the parameters that would make it an integer."""
    found, parts = unknown_from(*operands), [o for o in operands if isinstance(o, Unknown)]
    if not parts or not all(isinstance(each, Int | Unknown) for each in operands):
        return found
    integers = frozenset().union(*[part.integers for part in parts])
    integers = integers if all(part.integers for part in parts) else frozenset()
    return Unknown(found.why, found.is_own, integers=integers, length_of=found.length_of)


def _fraction(state: State, value: Value) -> tuple[Int, Int] | None:
    if isinstance(value, Truth) and not state.has_numpy_integers:  # whose truths do not add up
        return chosen(state.facts, value.condition, ONE, ZERO), ONE
    if isinstance(value, Constant) and isinstance(number := value.value, float):
        is_short = abs(number) < 1024 and (number * 1024).is_integer()
        return (integer(int(number * 1024)), integer(1024)) if is_short else None
    if isinstance(value, Ratio):
        return value.value, value.divisor
    return (value, ONE) if isinstance(value, Int) else None


def _ratio(value: Int, divisor: Int) -> Value:
    while divisor.constant and divisor.offset % 2 == 0 and all(n % 2 == 0 for _, n in value.terms):
        value, divisor = (
            Int(tuple([(m, n // 2) for m, n in value.terms])),
            integer(divisor.offset // 2),
        )
    is_exact = "~^" not in value.key + divisor.key or (fits_a_float(value) and _is_binary(divisor))
    return Ratio(value, divisor) if is_exact else Unknown()


def fits_a_float(value: Int) -> bool:
    """Floats hold 53 bits. That is plenty for a size, but of its powers only those of 2 are exact."""
    return "~^" not in value.key or _is_binary(value)


def _is_binary(divisor: Int) -> bool:
    """Does dividing by it round nothing off?"""
    if len(divisor.terms) != 1:
        return False
    ((atoms, factor),) = divisor.terms
    are_powers = all(isinstance(a, Applied) and a.symbol == "^" and a.left == TWO for a in atoms)
    return are_powers and factor & (factor - 1) == 0


def _positive_divisor(state: State, value: Int, divisor: Int) -> tuple[Int, Int] | None:
    if not state.has_numpy_integers:  # which only warn
        state.require(unequal(divisor, 0), "this divides by 0")
    if state.facts.proves(at_most(1, divisor)):
        return value, divisor
    return (-value, -divisor) if state.facts.proves(at_most(divisor, -1)) else None


def _on_integers(state: State, kind: type[ast.AST], left: Int, right: Int) -> Value | None:
    if kind in (ast.Add, ast.Sub, ast.Mult):
        found: Int = _ON_CONSTANTS[kind](left, right)
        return found
    is_positive = at_most(0, right)
    if kind in (ast.FloorDiv, ast.Mod) and decided(state.facts, is_positive) not in (TRUE, FALSE):
        again = partial(binary, state, kind, left, right)
        return state.branch(is_positive, again, again)
    if kind in (ast.Div, ast.FloorDiv, ast.Mod):
        if (signed := _positive_divisor(state, left, right)) is None or kind is ast.Div:
            return signed and _ratio(*signed)
        if kind is ast.FloorDiv:
            return floor_quotient(state.facts, *signed)
        return remainder(state.facts, *signed) * (1 if signed[1] == right else -1)
    if kind in (ast.LShift, ast.RShift):
        state.require(at_most(0, right), "this shifts by a negative count")
        scale = power(state.facts, TWO, right)
        return left * scale if kind is ast.LShift else floor_quotient(state.facts, left, scale)
    if kind is ast.BitAnd and "~^" not in left.key + right.key:
        for value, mask in ((left, right), (right, left)):
            if mask.constant and mask.offset > 0 and mask.offset & (mask.offset + 1) == 0:
                return remainder(state.facts, value, mask + 1)
    if kind is ast.Pow and left == -ONE and state.facts.is_natural(right):
        return ONE - remainder(state.facts, right, TWO) * 2
    if kind is ast.Pow and (right.constant is not None or (left.constant or 0) > 1):
        exact = power(state.facts.given(at_most(0, right)), left, right)
        return choice(state.facts, at_most(0, right), exact, Unknown(is_float=True))
    return None


def _on_fractions(state: State, kind: type[ast.AST], *sides: tuple[Int, Int]) -> Value | None:
    """Only where floats are exact: `n/49*49` is not `n`."""
    (a, b), (c, d) = sides
    if not (_is_binary(b) and _is_binary(d) and b.constant and d.constant):
        return None
    if kind in (ast.Add, ast.Sub):
        return _ratio(_ON_CONSTANTS[kind](a * d, c * b), b * d)
    if kind is ast.Div and (signed := _positive_divisor(state, a * d, b * c)):
        return _ratio(*signed)
    return _ratio(a * c, b * d) if kind is ast.Mult else None


def _on_sequences(state: State, kind: type[ast.AST], left: Value, right: Value) -> Value | None:
    def form(value: Value) -> Form | None:
        return (
            Form.LIST
            if isinstance(value, List)
            else value.form
            if isinstance(value, Fixed)
            else None
        )

    if kind is ast.Mult and isinstance(left, Int):
        left, right = right, left
    if form(left) not in (Form.LIST, Form.TUPLE):
        return None
    if kind is ast.Add and form(left) == form(right):
        items = items_of(state, left) + items_of(state, right)
    elif kind is ast.Mult and isinstance(right, Int):
        items = times(state, items_of(state, left), right)
    else:
        return None
    return new_list(state, items) if form(left) is Form.LIST else Fixed(Form.TUPLE, items)


def binary(state: State, kind: type[ast.AST], left: Value, right: Value) -> Value:
    if isinstance(left, Choice):
        return state.cases(left, lambda case: binary(state, kind, case, right))
    if isinstance(right, Choice):
        return state.cases(right, lambda case: binary(state, kind, left, case))
    left, right = current(state, left), current(state, right)
    is_safe = kind in _ON_CONSTANTS and not (kind is ast.Mod and is_sequence(left))
    is_safe &= not (
        kind is ast.Mult
        and any(abs(s.offset) > _LONGEST_TEXT for s in (left, right) if isinstance(s, Int))
    )
    found = computed(_ON_CONSTANTS[kind], left, right) if is_safe else None
    if (
        found is None
        and isinstance(left, Truth)
        and isinstance(right, Truth)
        and kind in (ast.BitAnd, ast.BitOr)
    ):
        return Truth((both if kind is ast.BitAnd else either)(left.condition, right.condition))
    first, second = _fraction(state, left), _fraction(state, right)
    if found is None and first and second:
        are_whole = isinstance(left, Int | Truth) and isinstance(right, Int | Truth)
        found = (
            _on_integers(state, kind, first[0], second[0])
            if are_whole
            else _on_fractions(state, kind, first, second)
        )
    if found := found or _on_sequences(state, kind, left, right):
        return found
    floats = [side for side in (left, right) if isinstance(side, Unknown) and side.is_float]
    if floats and all(isinstance(side, Int) or side in floats for side in (left, right)):
        return Unknown(is_float=True)
    if kind in _WHOLE and is_one_integer(left) and is_one_integer(right):
        return Unknown(is_single=True)
    lost(state, left, right)
    is_whole = kind is not ast.Div or isinstance(right, Int)
    return arithmetic_on_data(left, right) if is_whole else unknown_from(left, right)


def lost(state: State, *operands: Value) -> None:
    """What they hold goes into a result that is unknown data."""
    why = state.refusal(
        "this mixes a list or a circuit with what is not understood", "keep them apart"
    )
    for operand in operands:
        is_copied = isinstance(operand, List | Fixed) and operand is current(state, operand)
        if not isinstance(operand, Unknown):
            state.give_away(items_of(state, operand) if is_copied else operand, why)


def unary(state: State, kind: type[ast.AST], operand: Value) -> Value:
    if kind is ast.Not:
        condition = truth(state, operand)
        return Truth(negated(condition)) if condition else unknown_from()
    if kind is ast.Invert:
        return binary(state, ast.Sub, -ONE, operand) if isinstance(operand, Int) else Unknown()
    return binary(state, ast.Mult, operand, -ONE if kind is ast.USub else ONE)


def truth(state: State, value: Value) -> Condition | None:
    """None where unknown data decides."""
    value = current(state, value)
    if isinstance(value, Choice):
        value = state.cases(value, lambda case: _as_truth(truth(state, case)))
    if isinstance(value, Truth):
        return decided(state.facts, value.condition)
    if isinstance(value, Constant):
        return TRUE if value.value else FALSE
    if fraction := _fraction(state, value):
        return decided(state.facts, unequal(fraction[0], 0))
    if isinstance(value, Fixed) and value.form not in (Form.TUPLE, Form.RANGE, Form.LIST):
        return None
    if isinstance(value, Register | Fixed | List):
        length = length_of(state.facts, items_of(state, value))
        return decided(state.facts, at_most(1, length)) if length else None
    if isinstance(value, Keywords):
        return TRUE if value.pairs else FALSE
    return TRUE if isinstance(value, Bit | Function | Stream) else None


def _as_truth(condition: Condition | None) -> Value:
    return Truth(condition) if condition else Unknown()


def compared(state: State, kind: type[ast.AST], left: Value, right: Value) -> Value:
    if isinstance(left, Choice):
        return state.cases(left, lambda case: compared(state, kind, case, right))
    if isinstance(right, Choice):
        return state.cases(right, lambda case: compared(state, kind, left, case))
    left, right = current(state, left), current(state, right)
    condition = _comparison(state, _DENIED.get(kind, kind), left, right)
    return _as_truth(condition and (negated(condition) if kind in _DENIED else condition))


def _comparison(state: State, kind: type[ast.AST], left: Value, right: Value) -> Condition | None:
    for data, other in ((left, right), (right, left)):  # as in `if i < k`
        is_with_a_size = isinstance(other, Int) and other.constant is None and kind in _ORDERS
        if is_with_a_size and isinstance(data, Unknown) and data.integers:
            raise AreSizes(data.integers)
    if any(isinstance(side, Unknown | External) for side in (left, right)):
        return None
    if NONE in (left, right) and kind in (ast.Is, ast.Eq):
        is_array = any(isinstance(s, Fixed) and s.form in _MAYBE_ARRAYS for s in (left, right))
        return None if is_array and kind is ast.Eq else TRUE if left == right else FALSE
    if kind is ast.Is:
        are_truths = {type(left), type(right)} == {Truth} and not state.has_numpy_integers
        return _comparison(state, ast.Eq, left, right) if are_truths else None
    if isinstance(found := computed(_ON_CONSTANTS[kind], left, right), Truth):
        return found.condition
    if kind is ast.In:
        return _membership(state, left, right)
    first, second = _fraction(state, left), _fraction(state, right)
    if first and second and _is_binary(first[1]) and _is_binary(second[1]):
        return _ORDERS[kind](first[0] * second[1], second[0] * first[1])
    if kind is ast.Eq and isinstance(left, Bit) and isinstance(right, Bit):
        is_one_register = left.register.number == right.register.number
        return equal(left.offset, right.offset) if is_one_register else None
    is_mixed = {type(left), type(right)} == {Int, Constant}
    return (
        FALSE if kind is ast.Eq and is_mixed and (is_sequence(left) or is_sequence(right)) else None
    )


_MAYBE_ARRAYS = (Form.DATA, Form.ARRAY)


def _membership(state: State, part: Value, whole: Value) -> Condition | None:
    if not isinstance(whole, List | Fixed) or (
        isinstance(whole, Fixed) and whole.form in _MAYBE_ARRAYS
    ):
        lost(state, *[whole] * isinstance(whole, Stream))
        return None
    items = items_of(state, whole)
    loop = items[0] if len(items) == 1 else None
    item = loop.body[0] if isinstance(loop, For) and len(loop.body) == 1 else None
    if isinstance(loop, For) and isinstance(item, Int) and isinstance(part, Int):
        start = item - integer(loop.index)
        if loop.index not in start.variables:
            return both(at_most(start, part), below(part, start + loop.count))
    if (flat := written_out(state.facts, items, 64)) is None:
        return None
    cases = [truth(state, compared(state, ast.Eq, part, item)) for item in flat]
    return None if None in cases else either(*filter(None, cases))


def rounded(state: State, how: str, value: Ratio) -> Int:
    """`how` is `floor`, `ceil` or `int`."""
    down = floor_quotient(state.facts, value.value, value.divisor)
    up = floor_quotient(state.facts, value.value + value.divisor - 1, value.divisor)
    return {"floor": down, "ceil": up}.get(how) or chosen(
        state.facts, at_most(0, value.value), down, up
    )
