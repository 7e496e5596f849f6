"""Well-typed programs, directed by types. Each has a `main` on the indices `n` and `m`."""

import re
from collections.abc import Callable
from typing import NamedTuple

from . import costs, decisions, statements
from .blocks import Block, Chooser, Typed
from .shapes import BIT, NAT, QUBIT, UNIT, Shape, Size, list_of, tuple_of

_OWN_FEATURES = frozenset(
    {
        "accumulator that changes",
        "bounded index",
        "box within a box",
        "closure that captures wires",
        "empty list",
        "fold within a fold",
        "higher-order function",
        "index solved from a length",
        "input with a ghost index",
        "input with a read index",
        "position-dependent list",
    }
)
FEATURES = _OWN_FEATURES | decisions.FEATURES | statements.FEATURES | costs.FEATURES

_TWO = (QUBIT, QUBIT)
_GATES: list[tuple[str, tuple[Shape, ...], Shape]] = [
    *[(g, (QUBIT,), QUBIT) for g in ("tgate {}", "hadamard {}", "qnot {}", "apply(T, {})")],
    *[(g, (QUBIT,), QUBIT) for g in ("pauliY {}", "pauliZ {}", "rgate @2 {}", "invrgate @1 {}")],
    *[(f"{g} {{}} {{}}", _TWO, tuple_of(*_TWO)) for g in ("cnot", "cz", "cr @3", "invcr @2")],
    *[(f"{g} {{}} {{}}", (BIT, QUBIT), tuple_of(BIT, QUBIT)) for g in ("ccnot", "ccz")],
    ("toffoli {} {} {}", (QUBIT,) * 3, tuple_of(QUBIT, *_TWO)),
    *[(g, (QUBIT,), QUBIT) for g in ("sgate {}", "Sdg {}", "tdg {}", "reset {}")],
    *[(f"{g} {{}} 8 {{}}", (NAT, QUBIT), QUBIT) for g in ("rx", "ry")],
    *[(f"qterm{value} {{}}", (QUBIT,), UNIT) for value in (0, 1)],
    ("swap {} {}", _TWO, tuple_of(*_TWO)),
    ("cswap {} {} {}", (QUBIT,) * 3, tuple_of(QUBIT, *_TWO)),
    ("measInto {} {}", (QUBIT, BIT), tuple_of(QUBIT, BIT)),
    ("meas {}", (QUBIT,), BIT),
    ("apply(makeRGate ({} + 1), ({}, {}))", (NAT, *_TWO), tuple_of(*_TWO)),
    ("phase {} ({} * 3) {}", (NAT, NAT, QUBIT), QUBIT),
    ("cphase (5 / {}) (7 % {} - 1) {} {}", (NAT, NAT, *_TWO), tuple_of(*_TWO)),
]


class Generated(NamedTuple):
    text: str
    features: frozenset[str]


def _gate(block: Block) -> None:
    template, inputs, output = block.choose.one_of(_GATES)
    block.let(template.format(*map(block.make, inputs)), output)


def _controlled(block: Block) -> None:
    shape = list_of(block.size(), QUBIT)
    controls = block.take(lambda found: found.parts == (QUBIT,) and found.form == "List")
    text, shape = controls or (block.make(shape), shape)
    if block.choose.chance(3):
        block.let(f"barrier {text}", shape)
    else:
        block.let(f"mcnot {text} {block.make(QUBIT)}", tuple_of(shape, QUBIT))


def _new(block: Block) -> None:
    shape = block.bundle(1)
    block.let(block.inner("value").make(shape), shape)


def _discard(block: Block) -> None:
    if found := block.take(lambda shape: not shape.is_parameter):
        block.use_up(found)


def _head(block: Block) -> None:
    if cells := block.take(lambda shape: shape.form == "List" and shape.length.is_positive):
        block.take_head(cells)


def _grow(block: Block) -> None:
    if cells := block.take(lambda shape: shape.form == "List"):
        length = cells.shape.length
        head = block.make(cells.shape.inside(length))
        block.let(f"{cells.text} : {head}", cells.shape.resized(length.plus(1)))


def _call(block: Block) -> None:
    if callee := block.take(lambda shape: shape.form in ("-o", "!", "Circ", "forall")):
        block.let(*block.call(callee))


def _domain(block: Block) -> Shape:
    """Often the type of what is at hand, so that a call works on wires that have a past."""
    at_hand = [variable.shape for variable in block.linear if variable.shape.is_bundle]
    return (
        block.choose.one_of(at_hand) if at_hand and not block.choose.chance(3) else block.bundle()
    )


def _scratch(block: Block) -> None:
    """Two wires for a moment, so that the circuit is widest here, with whatever waits."""
    block.let("let (v, w) = (force qinit0, force qinit0) in let _ = qdiscard v in qdiscard w", UNIT)


def _define(block: Block, value: Typed) -> None:
    block.let(*value)
    if block.choose.chance(3):
        _scratch(block)
    block.act(1)
    _call(block)


def _closure(block: Block) -> None:
    _define(block, block.inner("function", captures=True).function(_domain(block), None))


def _lifted(block: Block) -> None:
    inner = block.inner("lift")
    if block.choose.chance(3):  # it builds something each time that it is forced
        inner.act(2)
        text, shape = inner.closed(None)
    else:
        text, shape = inner.function(_domain(block), None)
    _define(block, Typed(f"lift {text.lstrip(' ')}", Shape("!", (shape,))))


def _box(block: Block) -> None:
    inner = block.inner("box")
    if "box" not in block.within and block.choose.chance(3):
        _box(inner)
    text, shape = inner.function(_domain(block), None, lambda kept: kept.is_bundle)
    _define(block, Typed(f"box (lift {text})", Shape("Circ", shape.parts)))


def _higher_order(block: Block) -> None:
    block.choose.features.add("higher-order function")
    sides = (_domain(block), block.bundle(1))
    function = Shape("-o", sides)
    taken = block.choose.one_of([function, Shape("!", (function,)), Shape("Circ", sides)])
    inner = block.inner("function", captures=True)
    parameter = inner.named(taken)
    inner.let(*inner.call(inner.used(parameter)))
    inner.act(2)
    text, shape = inner.closed(None)
    _define(block, Typed(f"(\\{parameter.text} :: {taken}.{text})", Shape("-o", (taken, shape))))


def _abstraction(block: Block, captures: bool) -> Typed:
    name = block.choose.name("i")
    limit = block.size().plus(1) if block.choose.chance(3) else None
    if limit:
        block.choose.features.add("bounded index")
    inner = block.inner("function", captures, name)
    body = inner.function(
        block.choose.one_of([list_of(Size.of(name), QUBIT), inner.bundle()]), None
    )
    binder = f"{name} < {limit}" if limit else name
    return Typed(f"forall {binder}. {body.text}", Shape("forall", (body.shape,), limit, name))


def _forall(block: Block) -> None:
    _define(block, _abstraction(block, captures=True))


def _solved_index(block: Block) -> None:
    """The length of the argument solves an index that turns a qubit."""
    block.choose.features.add("index solved from a length")
    name, i, shape = block.choose.name("each"), block.choose.name("i"), list_of(block.size(), QUBIT)
    more = block.choose.one_of([0, 1])
    shape, taken = shape.resized(shape.length.plus(more)), list_of(Size.of(i).plus(more), QUBIT)
    function = f"forall {i}. \\(ws, w) :: ({taken}, Qubit). (ws, rgate @{i} w)"
    block.lines.append(f"let {name} = lift {function} in")
    block.let(f"{name} ({block.make(shape)}, {block.make(QUBIT)})", tuple_of(shape, QUBIT))


def _repeated(block: Block) -> None:
    """No length shows the index, but it counts gates."""
    name, i = block.choose.name("repeat"), block.choose.name("i")
    function = f"forall {i}. \\w :: Qubit. fold(\\(w, _) :: (Qubit, ()). tgate w, w, range @{i})"
    block.lines.append(f"let {name} = lift {function} in")
    block.let(f"{name} @{block.size()} {block.make(QUBIT)}", QUBIT)


def _indexed_input(block: Block) -> None:
    """A function takes a `forall`. It may leave that index out only if what it is given has a ghost."""
    is_read, g, i = block.choose.chance(2), block.choose.name("g"), block.choose.name("i")
    block.choose.features.add(f"input with a {'read' if is_read else 'ghost'} index")
    given = f"(lift forall {i}. \\w :: Qubit. {f'rgate @{i}' if is_read else 'tgate'} w)"
    index = " @2" if is_read or block.choose.chance(2) else ""
    taken, wire = "!(forall k. Qubit -o Qubit)", block.make(QUBIT)
    if block.choose.chance(2):  # within a tuple it is not coerced, so its kind goes another way
        block.let(f"(\\({g}, w) :: ({taken}, Qubit). {g}{index} w) ({given}, {wire})", QUBIT)
    else:
        block.let(f"(\\{g} :: {taken}. \\w :: Qubit. {g}{index} w) {given} {wire}", QUBIT)


def _fold(block: Block) -> None:
    choose, length = block.choose, block.size()
    cells = None if choose.chance(4) else block.take(lambda shape: shape.form == "List")
    cells = cells or Typed(f"range @{length}", list_of(length, UNIT))
    length = cells.shape.length
    carried = [v.shape for v in block.linear if v.shape.is_bundle and choose.chance(2)][:2]
    rate, peeled = choose.one_of([1, 0, 1, 2]), choose.chance(5)
    element = block.bundle(0) if cells.shape.name or choose.chance(3) else cells.shape.parts[0]

    def accumulator(s: Size) -> Shape:
        shrinking = [list_of(length.plus(s, -1), QUBIT)] if peeled else []
        growing = [list_of(Size().plus(s, rate), element)] if rate else []
        return tuple_of(*shrinking, *carried, *growing)

    block.let(*block.fold(cells, accumulator, most=3, peeled=peeled))


def _ascribe(block: Block) -> None:
    data = ("Qubit", "Bit", "tuple", "List")
    if found := block.take(
        lambda s: (
            s.has_only(*data) or s.form in ("-o", "Circ") and all(p.is_bundle for p in s.parts)
        )
    ):
        sign = "!::" if found.shape.is_bundle and block.choose.chance(2) else "::"
        block.let(f"({found.text} {sign} {found.shape})", found.shape)


_STATEMENTS: list[Callable[[Block], None]] = [
    *[_gate] * 5,
    *[_fold] * 3,
    *[_box, _closure, _new] * 2,
    *[_discard, _head, _grow, _call, _controlled, _lifted, _higher_order, _forall, _ascribe],
    *[_scratch, _solved_index, _repeated, _indexed_input, _indexed_input],
    *decisions.STATEMENTS,
    *statements.STATEMENTS,
    *costs.STATEMENTS,
]


def _statement(block: Block) -> None:
    block.choose.one_of(_STATEMENTS)(block)


def program(below: Callable[[int], int], metric: str = "width") -> Generated:
    """It declares what the metric that it will be checked under may name."""
    choose = Chooser(below, _statement, fuel=3 + 3 * below(5))
    top, declarations = Block(choose, (), []), []
    if choose.chance(3):
        text, shape = _abstraction(top, captures=False)
        declarations.append(f"{top.named(Shape('!', (shape,))).text} = {text}\n")
    declaration, recursive = decisions.recursive(top) if choose.chance(6) else ("", None)
    declarations += [declaration] if declaration else []
    main = Block(choose, ("n", "m"), top.variables)
    domains = [main.bundle() for _ in range(1 + below(2))]
    parameters = " ".join([main.pattern(domain) for domain in domains])
    if recursive:
        main.let(*main.call(recursive))
        _call(main)
    for _ in range(4):
        main.act(3)
    main.shown = [v for v in main.variables if v.shape.form in ("Circ", "Nat")][-1:]
    text, shape = main.closed(None, lambda kept: kept.is_bundle)
    inputs = re.sub(r"Qubit|Bit", r"\g<0>{depth: 0, tdepth: 0}", " -o ".join(map(str, domains)))
    declarations.append(f"main :: forall n. forall m. {inputs} -o {shape}")
    declarations.append(f"main n m {parameters} = {text.lstrip(' ')}\n")
    if "polymorphic call" in choose.features:
        declarations.insert(0, statements.GENERIC)
    if "declared gate" in choose.features or re.search(rf"{costs.WEIGHTED}|Box|Probe", metric):
        declarations.insert(0, costs.DECLARATIONS)
    return Generated("\n".join(declarations), frozenset(choose.features))
