"""Generated statements that lend places, in loops and branches, and calls that are polymorphic."""

from collections.abc import Callable

from .blocks import Block, Typed
from .shapes import BIT, QUBIT, UNIT, Shape, list_of, tuple_of

FEATURES = frozenset(
    {
        "lambda with no type",
        "loop within a loop",
        "nested place",
        "places in no plain order",
        "polymorphic call",
        "slice",
        "statement if",
    }
)

GENERIC = """\
flip :: forall i. List[i] a -o List[i] a
flip i ws = fold(\\(us, w). us : w, [], ws)
each :: forall i. !(a -o b) -o List[i] a -o List[i] b
each i f ws = fold(\\(us, w). us : f w, [], flip ws)
"""

_ON_ONE = ["tgate", "hadamard", "qnot", "rgate @2"]
_ON_TWO = ["cnot", "cz", "cr @3"]
# A limit, and the positions that are there, and differ, at each step `i` below it in a list of `n`.
_STEPS = [
    ("{n}", ["{i}"]),
    ("({n})-1", ["{i}", "{i}+1"]),
    ("({n})/2", ["2*{i}+1", "2*{i}"]),
    ("({n})/2", ["{i}", "({n})-1-{i}"]),
    ("({n})-1", ["0", "{i}+1"]),
    ("({n})-2", ["{i}+1", "({n})-1", "{i}"]),
]


def _variable(block: Block, shape: Shape, fits: Callable[[Shape], bool]) -> Typed:
    """One that stays in the block, since it is only lent."""
    found = [each for each in block.linear if fits(each.shape)]
    if found and not block.choose.chance(6):
        return block.choose.one_of(found)
    text = block.make(shape)
    block.lines.append(f"let {(made := block.named(shape)).text} = {text} in")
    return made


def _register(block: Block) -> Typed:
    shape = list_of(block.size().plus(block.choose.below(3)), QUBIT)
    return _variable(block, shape, lambda found: found.form == "List" and found.parts == (QUBIT,))


def _call(block: Block, places: list[str]) -> str:
    gates = [_ON_ONE, _ON_TWO, ["toffoli"]][len(places) - 1]
    return " ".join([block.choose.one_of(gates), *[f"&{place}" for place in places]])


def _braces(block: Block, index: str, statements: list[str]) -> str:
    """They may also make and discard wires of their own."""
    inner = block.inner("braces", index=index)
    inner.act(1 if block.choose.chance(4) else 0)
    inner.lines += [f"{statement};" for statement in statements]
    return f"{{{inner.closed(UNIT).text} }}"


def _on_places(block: Block, i: str, places: list[str]) -> list[str]:
    choose, calls = block.choose, [_call(block, places)]
    if choose.chance(3):
        calls.append(_call(block, places[::-1][: 1 + choose.below(len(places))]))
    if choose.chance(4):
        choose.features.add("statement if")
        other = f" else {{ {_call(block, places[:1])} }}" if choose.chance(2) else ""
        condition = choose.one_of([f"{i} % 2 == 0", f"{i} < {block.size()}"])
        calls = [f"if {condition} {{ {'; '.join(calls)} }}{other}"]
    return calls


def _loop(block: Block) -> None:
    choose, i = block.choose, block.choose.name("i")
    shared = [_variable(block, QUBIT, QUBIT.__eq__).text] if choose.chance(4) else []
    register = _register(block)
    shared = [name for name in shared if any(each.text == name for each in block.variables)]
    limit, positions = choose.one_of(_STEPS)
    if any("-1" in position for position in positions):
        choose.features.add("places in no plain order")
    places = [f"{register.text}[{p.format(i=i, n=register.shape.length)}]" for p in positions]
    body = _on_places(block, i, [*shared, *places][:3])
    if choose.chance(4):
        choose.features.add("loop within a loop")
        j = choose.name("i")
        body.append(
            f"for {j} < {i} {{ {_call(block, [f'{register.text}[{p}]' for p in (j, i)])} }}"
        )
    block.lines.append(
        f"for {i} < {limit.format(n=register.shape.length)} {_braces(block, i, body)};"
    )


def _grid(block: Block) -> None:
    choose, y, x = block.choose, block.choose.name("i"), block.choose.name("i")
    choose.features.add("nested place")
    shape = list_of(block.size(), list_of(block.size().plus(1), QUBIT))
    grid = _variable(block, shape, shape.__eq__).text
    height, width = f"({shape.length})", f"({shape.parts[0].length})"
    row = choose.one_of([y, f"{height}-1-{y}", "0"])
    call = _call(block, [f"{grid}[{y}][{x}]", f"{grid}[{row}][{x}+1]"])
    block.lines.append(f"for {y} < {height} {{ for {x} < {width}-1 {{ {call} }} }};")


def _slice(block: Block) -> None:
    choose, (text, shape), i = block.choose, _register(block), block.choose.name("i")
    choose.features.add("slice")
    ends = choose.one_of([f"0..{i}", f"{i}+1..{shape.length}", f"{i}/2..{i}"])
    block.lines.append(f"for {i} < {shape.length} {{ mcnot &{text}[{ends}] &{text}[{i}] }};")


def _lent(block: Block) -> None:
    block.lines.append(f"{_call(block, [_variable(block, QUBIT, QUBIT.__eq__).text])};")


def _polymorphic(block: Block) -> None:
    choose = block.choose
    choose.features.add("polymorphic call")
    shape = list_of(block.size(), block.bundle(1))
    found = block.take(lambda each: each.form == "List" and each.is_bundle and not each.name)
    text, shape = found or (block.make(shape), shape)
    if choose.chance(2):
        block.let(f"flip ({text} :: {shape})", shape)
        return
    choose.features.add("lambda with no type")
    (element,) = shape.parts
    bodies = [("w", element), ("(force cinit0, w)", tuple_of(BIT, element))]
    body, result = choose.one_of([("meas (tgate w)", BIT), *bodies] if element == QUBIT else bodies)
    block.let(f"each (lift \\w. {body}) ({text} :: {shape})", list_of(shape.length, result))


STATEMENTS: list[Callable[[Block], None]] = [
    _loop,
    _loop,
    _loop,
    _grid,
    _slice,
    _lent,
    _polymorphic,
    _polymorphic,
]
