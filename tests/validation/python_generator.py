"""Generated Qiskit functions. Each is named `main`, and unless it is a near miss works at large sizes.

Every choice is a number below a limit, and 0 is the simplest, which is what shrinks well.
"""

from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple

HEADER = """\
import functools
import itertools
import math
import operator
import random

from qiskit import AncillaRegister, ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit.library import CXGate, HGate, QFTGate, RZGate, SwapGate, XGate
"""

# By the number of qubits: the methods, with their numbers of angles.
METHODS = {
    1: dict.fromkeys(["h", "x", "y", "z", "s", "sdg", "t", "tdg", "sx", "sxdg", "id"], 0)
    | {"p": 1, "rx": 1, "ry": 1, "rz": 1, "r": 2, "rv": 3, "u": 3},
    2: dict.fromkeys(["cx", "cz", "cy", "ch", "swap", "iswap", "dcx", "ecr", "cs", "csdg"], 0)
    | dict.fromkeys(["cp", "crx", "cry", "crz", "rxx", "ryy", "rzz", "rzx"], 1)
    | {"csx": 0, "cu": 4},
    3: dict.fromkeys(["ccx", "cswap", "ccz", "rccx"], 0),
    4: {"rcccx": 0},
}
MISSES = ("off by one", "repeated qubit", "second name", "unknown code")


class Generated(NamedTuple):
    text: str
    features: frozenset[str]
    miss: str | None


class Row(NamedTuple):
    """Wires that a function can index. A row with no name is the circuit's own numbering."""

    length: str
    name: str = ""

    def at(self, index):
        return f"{self.name}[{index}]" if self.name else str(index)

    @property
    def whole(self):
        return self.name or f"range({self.length})"

    @property
    def listed(self):
        return f"list({self.whole})"


@dataclass
class Module:
    below: object
    miss: str | None
    has_missed: bool = False
    definitions: list[str] = field(default_factory=list)
    parameters: list[str] = field(default_factory=list)  # of `main`, after its sizes
    features: set[str] = field(default_factory=set)
    numbers: count = field(default_factory=count)

    def one_of(self, options):
        return list(options)[self.below(len(options))]

    def chance(self, one_in):
        return self.below(one_in) == one_in - 1

    def name(self, initial):
        return f"{initial}{next(self.numbers)}"

    def misses(self, kind):
        """A near miss is wrong in one place."""
        is_here = self.miss == kind and not self.has_missed and not self.chance(3)
        self.has_missed |= is_here
        return is_here


@dataclass
class Block:
    module: Module
    circuit: str
    row: Row
    bits: Row | None  # as long as the row
    integers: tuple[str, ...]
    wires: tuple[str, ...] = ()  # different qubits, which the loop around it gives
    within: tuple[str, ...] = ()
    is_unitary: bool = False  # it must be fit for `to_gate` and `inverse`
    indent: int = 1
    lines: list[str] = field(default_factory=list)

    def say(self, *lines):
        self.lines += ["    " * self.indent + line for line in lines]

    def inner(self, heading, construct, wires=None, integers=(), **changes):
        self.say(heading)
        return replace(
            self,
            wires=self.wires if wires is None else tuple(wires),
            integers=(*self.integers, *integers),
            within=(*self.within, construct),
            indent=self.indent + 1,
            **changes,
        )

    def fill(self, most=2):
        for _ in range(1 + self.module.below(most)):
            is_full = len(self.within) >= 2 or self.module.chance(2) and bool(self.within)
            fitting = [name for name, (_, fits) in STATEMENTS.items() if fits(self)]
            name = "gate" if is_full and not self.module.chance(4) else self.module.one_of(fitting)
            self.module.features.add(name)
            STATEMENTS[name][0](self)

    def integer(self):
        """Of either sign, and small."""
        choose = self.module
        a, b = choose.one_of(self.integers[::-1]), choose.one_of(self.integers)
        k, d = choose.one_of([1, 2, 3, 5]), choose.one_of([2, 3])
        plain = [a, f"{a} - {k}", f"{k} - {a}", f"{a} + {b}", f"2 * {a} - {b}", f"{a} * {b} % 4"]
        rounded = [f"({a} - {k}) // {d}", f"({k} - {a}) % {d}", f"-{a} // {d}", f"{a} // -{d}"]
        rounded += [f"{a} % -{d}", f"int({a} / 2)", f"int(({a} - {k}) / {d})"]
        rounded += [f"math.ceil({a} / {d})", f"({a} - {k}) >> 1"]
        others = [f"abs({a} - {k})", f"min({a}, {k})", f"max({a} - {k}, {b} - 4)", f"1 << {a} % 3"]
        others += [f"2 ** ({a} % 3)", f"({a} if {a} < {k} else {k} - {b})"]
        others += [f"len({self.row.listed}[{k}:])", f"len(range({k}, {a}, {d}))"]
        return choose.one_of(choose.one_of([plain, rounded, others]))

    def condition(self, depth=1):
        choose = self.module
        operator = choose.one_of(["<", "<=", "==", "!=", ">=", ">"])
        own = f"{self.integer()} {operator} {choose.one_of([1, 0, 2, -1, *self.integers])}"
        if not depth or not choose.chance(3):
            return own
        other, a = self.condition(0), choose.one_of(self.integers)
        joined = [f"{own} and {other}", f"{own} or {other}", f"not {own}"]
        return choose.one_of([*joined, f"1 <= {a} < 4", f"{a} % 2", f"{a} in (1, 3)"])

    def qubits(self, number):
        choose, row, length = self.module, self.row, self.row.length
        if len(self.wires) >= number and not choose.chance(6):
            wires = list(self.wires)
        else:
            groups = [[0, 1, 2], [-1, 0, 1], [f"{length} - 1", f"({length}) // 2", 0], [-2, -1, 0]]
            wires = [row.at(index) for index in choose.one_of(groups)]
        wires = [wires.pop(choose.below(len(wires))) for _ in range(number)]
        if number > 1 and choose.misses("repeated qubit"):
            wires[-1] = choose.one_of([wires[0], row.at(-1), row.at(4), row.at(f"({length}) // 2")])
        if choose.misses("off by one"):
            wires[0] = row.at(choose.one_of([length, f"-({length}) - 1", f"2 * ({length}) - 6"]))
        return wires

    def call(self, wires):
        choose = self.module
        method, angles = choose.one_of(METHODS[len(wires)].items())
        angle = choose.one_of(["0.5", f"math.pi / 2 ** {self.integers[-1]}", "random.random()"])
        self.say(f"{self.circuit}.{method}({', '.join([*[angle] * angles, *wires])})")

    def gate(self):
        self.call(self.qubits(self.module.one_of([1, 2, 1, 2, 3])))

    def part(self):
        """A slice, which may be empty or reach past an end."""
        a = self.module.one_of(self.integers)
        cuts = ["1:", ":-1", "::2", "1::2", "::-1", "-2:", "1:-1", ":2", "-2::-1", "::-2"]
        if self.module.chance(3):
            return f"{self.row.listed}[{self.module.one_of([f':{a} - 3', f'{a} - 4:', '2:5'])}]"
        return f"{self.row.name or self.row.listed}[{self.module.one_of(cuts)}]"


STATEMENTS = {}


def statement(name, fits=lambda block: True):
    def register(function):
        STATEMENTS[name] = function, fits
        return function

    return register


def shallow(block):
    return len(block.within) < 2


def outermost(block):
    return not block.within


def measures(block):
    return block.bits is not None and not block.is_unitary


def in_a_loop(block):
    return block.within[-1:] == ("for",)


statement("gate")(Block.gate)


@statement("range", shallow)
def _range(block):
    i, n = block.module.name("i"), block.row.length
    past = " + 1" if block.module.misses("off by one") else ""
    steps, indices = block.module.one_of(
        [
            (f"range({n}{past})", [i]),
            (f"range({n} - 1{past})", [i, f"{i} + 1"]),
            (f"range(1, {n}{past})", [i, 0]),
            (f"range(2, {n}{past})", [i, f"{i} - 1", f"{i} - 2"]),
            (f"range({n}{past})", [f"{i} - 1", i]),
            (f"range({n}{past})", [i, f"({i} + 1) % ({n})"]),
            (f"range(({n}) // 2{past})", [i, f"{n} - 1 - {i}"]),
            (f"range(int(({n}) / 2){past})", [f"2 * {i}", f"2 * {i} + 1"]),
            (f"range(0, {n} - 1{past}, 2)", [i, f"{i} + 1"]),
            (f"range(1, {n}{past}, 3)", [i, f"{i} - 1"]),
            (f"range({n} - 1{past}, 0, -1)", [i, f"{i} - 1"]),
            (f"range({n} - 1{past}, -1, -2)", [i]),
            (f"range(-2, {n} - 2{past})", [i]),
        ]
    )
    if block.module.chance(3):
        block.module.features.add("reversed")
        steps = f"reversed({steps})"
    block.inner(f"for {i} in {steps}:", "for", map(block.row.at, indices), [i]).fill()


@statement("triangle", outermost)
def _triangle(block):
    i, j, n = block.module.name("i"), block.module.name("j"), block.row.length
    outer = block.inner(f"for {i} in range({n}):", "for", [block.row.at(i)], [i])
    same = block.module.misses("repeated qubit")
    steps = [f"range({i})", f"range({i} + 1, {n})", f"reversed(range({i}))"]
    steps = f"range({i}, {n})" if same else block.module.one_of(steps)
    inner = outer.inner(f"for {j} in {steps}:", "for", map(block.row.at, [i, j]), [j])
    inner.call(inner.qubits(2))
    if block.module.chance(2):
        outer.gate()


@statement("repetition")
def _repetition(block):
    block.inner(f"for _ in range({block.integer()}):", "for").gate()


@statement("computed index")
def _computed_index(block):
    block.call([block.row.at(f"({block.integer()}) % {block.module.one_of([2, 3])} - 1")])


@statement("loop over wires", shallow)
def _over_wires(block):
    q, whole = block.module.name("q"), block.row.whole
    items = block.module.one_of([whole, block.part(), f"reversed({whole})"])
    block.inner(f"for {q} in {items}:", "for", [q]).fill()


@statement("enumerate", shallow)
def _enumerate(block):
    i, q, row = block.module.name("i"), block.module.name("q"), block.row
    items, wires = block.module.one_of(
        [
            (f"enumerate({row.whole})", [q]),
            (f"enumerate({row.listed}[1:])", [q, row.at(i)]),
            (f"enumerate({row.listed}[:-1], 1)", [q, row.at(i)]),
            (f"enumerate({block.part()}, start=2)", [q]),
            (f"enumerate(reversed({row.whole}))", [q]),
            (f"reversed(list(enumerate({row.whole})))", [q]),
        ]
    )
    block.inner(f"for {i}, {q} in {items}:", "for", wires, [i]).fill()


@statement("zip", shallow)
def _zip(block):
    a, b, row = block.module.name("a"), block.module.name("b"), block.row.name or block.row.listed
    pairs = [("[:-1]", "[1:]"), ("", "[1:]"), ("[::2]", "[1::2]"), ("[2:]", "")]
    is_miss = block.module.misses("repeated qubit")
    left, right = ("", "[::-1]") if is_miss else block.module.one_of(pairs)
    inner = block.inner(f"for {a}, {b} in zip({row}{left}, {row}{right}):", "for", [a, b])
    inner.call([a, b])


@statement("itertools", outermost)
def _itertools(block):
    a, b, row = block.module.name("a"), block.module.name("b"), block.row.listed
    pairs = [f"pairwise({row})", f"combinations({row}, 2)", f"product({row}[:2], {row}[2:])"]
    block.inner(f"for {a}, {b} in itertools.{block.module.one_of(pairs)}:", "for").call([a, b])


@statement("if", shallow)
def _if(block):
    block.inner(f"if {block.condition()}:", "if").fill()
    if block.module.chance(3):
        block.inner(f"elif {block.condition()}:", "if").gate()
    if block.module.chance(2):
        block.inner("else:", "if").gate()


def _leave(block, how):
    block.gate() if block.module.chance(2) else None
    leaving = block.inner(f"if {block.condition()}:", "if")
    leaving.gate() if block.module.chance(2) else None
    leaving.say(how)
    block.gate()


@statement("early return", outermost)
def _return(block):
    _leave(block, f"return {block.circuit}")


def _loop(block):
    i = block.module.name("i")
    return block.inner(f"for {i} in range({block.row.length}):", "for", [block.row.at(i)], [i])


@statement("continue", shallow)
def _continue(block):
    _leave(block if in_a_loop(block) else _loop(block), "continue")


@statement("break", outermost)
def _break(block):
    inner = _loop(block)
    i = inner.integers[-1]
    inner.gate() if block.module.chance(2) else None
    limit = block.module.one_of([f"{i} >= 3", f"{i} == 2", f"2 * {i} > {block.row.length}"])
    inner.inner(f"if {limit}:", "if").say("break")
    inner.gate()


@statement("while", outermost)
def _while(block):
    k, n = block.module.name("k"), block.row.length
    start, condition, step = block.module.one_of(
        [
            ("0", f"{k} < {n}", "+= 1"),
            ("1", f"{k} <= {n} - 1", "+= 2"),
            (f"{n} - 1", f"{k} >= 0", "-= 1"),
            (f"{n} - 1", f"{k} > 0", "-= 2"),
            ("1", f"{k} < {n}", "*= 2"),
            (f"{n} - 1", f"{k} > 0", "//= 2"),
        ]
    )
    block.say(f"{k} = {start}")
    inner = block.inner(f"while {condition}:", "while", [block.row.at(k)], [k])
    inner.gate()
    inner.say(f"{k} {step}")


@statement("counter", shallow)
def _counter(block):
    choose, k, n = block.module, block.module.name("k"), block.row.length
    start, step = choose.one_of([("0", "+= 1"), (f"{n} - 1", "-= 1"), ("-1", "+= 1")])
    block.say(f"{k} = {start}")
    inner = _loop(block)
    lines = [lambda: inner.call([block.row.at(k)]), lambda: inner.say(f"{k} {step}")]
    is_late = start == "-1" or choose.misses("off by one")
    for line in reversed(lines) if is_late else lines:
        line()
    if choose.chance(2):
        block.inner(f"for _ in range({k}):", "for").gate()


@statement("assignment", shallow)
def _assignment(block):
    choose, k, other = block.module, block.module.name("k"), block.module.name("k")
    block.say(f"{k}, {other} = {block.integer()}, {block.integer()}")
    if choose.chance(2):
        block.inner(f"if {block.condition()}:", "if").say(f"{k} {choose.one_of('+-*')}= 2")
    if choose.chance(2):
        block.say(f"{k}, {other} = {other}, {k}")
    block.inner(f"for _ in range({k}):", "for").gate()


@statement("list built in a loop", outermost)
def _built_list(block):
    items, i, row = block.module.name("items"), block.module.name("i"), block.row
    block.say(f"{items} = []")
    if block.module.chance(2):
        inner = block.inner(f"for {i} in range({row.length} - 1):", "for")
        inner.say(f"{items}.append(({row.at(i)}, {row.at(f'{i} + 1')}))")
        block.inner(f"for a, b in {items}:", "for").call(["a", "b"])
    else:
        inner = block.inner(f"for {i} in range(1, {row.length}):", "for")
        inner.say(block.module.one_of(["{}.append({})", "{} += [{}]"]).format(items, row.at(i)))
        block.say(f"{block.circuit}.cx({row.at(0)}, {items}[-1])", f"{block.circuit}.h({items})")


@statement("comprehension", shallow)
def _comprehension(block):
    items, row, n = block.module.name("items"), block.row, block.row.length
    made = [
        f"[{row.at('j')} for j in range(1, {n})]",
        f"[{row.at(f'{n} - 1 - j')} for j in range({n})]",
        f"[{row.at('2 * j')} for j in range(({n}) // 2)]",
        f"[w for w in {block.part()}]",
        f"[{row.at(-1)}] + {row.listed}[:-1]",
        f"[{row.at('j')} for j in range({n}) if j % 2 == 0]",
    ]
    block.say(f"{items} = {block.module.one_of(made)}")
    i = block.module.name("i")
    wires = [f"{items}[{i}]", f"{items}[{i} + 1]"]
    block.inner(f"for {i} in range(len({items}) - 1):", "for", wires, [i]).gate()


@statement("broadcast")
def _broadcast(block):
    row, sliced = block.row, block.row.name or block.row.listed
    start = 0 if block.module.misses("repeated qubit") else 1
    end = "" if block.module.misses("off by one") else "-1"
    pairs = [[row.at(0), f"{sliced}[{start}:]"], [f"{sliced}[:{end}]", f"{sliced}[1:]"]]
    pairs += [[f"{sliced}[:-1]", row.at(-1)], [f"[{row.at(0)}, {row.at(2)}]", row.at(1)]]
    block.call(block.module.one_of([[row.whole], [block.part()], *pairs]))


@statement("mcx")
def _mcx(block):
    row, (a, b, c) = block.row, block.qubits(3)
    wires = [f"[{a}], {b}", f"[{a}, {b}], {c}", f"{row.listed}[:-1], {row.at(-1)}"]
    wires += [f"{row.listed}[1:], {row.at(0)}"]
    method = block.module.one_of(["mcx(", "mcx(", "mcp(0.5, "])
    block.say(f"{block.circuit}.{method}{block.module.one_of(wires)})")


@statement("four qubits")
def _four_qubits(block):
    block.call([block.row.at(index) for index in (1, -1, 0, 2)])


@statement("library gate")
def _library_gate(block):
    row, (a, b) = block.row, block.qubits(2)
    applied = [f"HGate(), [{a}]", f"CXGate(), [{a}, {b}]", f"RZGate(0.5), [{a}]"]
    applied += [f"SwapGate(), qargs=[{a}, {b}]", f"QFTGate({row.length}), {row.whole}"]
    applied += [f"XGate().control({row.length} - 1), {row.whole}"]
    block.say(f"{block.circuit}.append({block.module.one_of(applied)})")


@statement("barrier", lambda block: not block.is_unitary)
def _barrier(block):
    wires = ["", block.row.whole, ", ".join(block.qubits(2)), f"{block.row.listed}[1:]"]
    block.say(f"{block.circuit}.barrier({block.module.one_of(wires)})")


@statement("reset", lambda block: not block.is_unitary)
def _reset(block):
    block.say(f"{block.circuit}.reset({block.module.one_of([*block.qubits(1), block.row.whole])})")


@statement("measure", measures)
def _measure(block):
    (qubit,), row, bits = block.qubits(1), block.row, block.bits
    wires = [f"{qubit}, {bits.at(0)}", f"{qubit}, {bits.at(-1)}", f"{row.whole}, {bits.whole}"]
    wires += [f"{row.listed}[::-1], {bits.whole}"]
    block.say(f"{block.circuit}.measure({block.module.one_of(wires)})")


@statement("if_test", lambda block: measures(block) and shallow(block))
def _if_test(block):
    choose, bits = block.module, block.bits
    read = choose.one_of([bits.at(0), bits.at(-1), bits.name or bits.at(1)])
    if choose.chance(2):
        block.say(f"{block.circuit}.measure({block.qubits(1)[0]}, {bits.at(0)})")
    other = choose.name("otherwise") if choose.chance(4) else ""
    heading = f"with {block.circuit}.if_test(({read}, 1)){other and f' as {other}'}:"
    inner = block.inner(heading, "if_test")
    for _ in range(choose.one_of([1, 1, 2])):
        inner.gate()
    if other:
        block.inner(f"with {other}:", "if_test").gate()


@statement("alias", shallow)
def _alias(block):
    name = block.module.name("same")
    block.say(f"{name} = {block.circuit}")
    replace(block, circuit=name).gate()
    block.gate()


@statement("copy", outermost)
def _copy(block):
    name = block.module.name("other")
    block.say(f"{name} = {block.circuit}.copy()")
    replace(block, circuit=name).gate()
    if block.module.chance(2):
        block.say(f"{block.circuit}.compose({name}, inplace=True)")


def _function(block, heading, **changes):
    """A block for the body of a function at the top of the module."""
    return replace(block, wires=(), within=("def",), indent=1, lines=[heading], **changes)


def _made(block, length):
    """The text of a unitary circuit of that many qubits."""
    choose, name = block.module, block.module.name("part")
    if choose.chance(3):
        block.say(f"{name} = QuantumCircuit({length})")
        inside = {"circuit": name, "row": Row(length), "bits": None, "is_unitary": True}
        replace(block, wires=(), within=(*block.within, "part"), **inside).fill()
        return name
    inside = {"circuit": "sub", "row": Row("size"), "integers": ("size",)}
    body = _function(block, f"def {name}(size):", bits=None, is_unitary=True, **inside)
    body.say("sub = QuantumCircuit(size)")
    body.fill()
    body.say("return sub")
    choose.definitions.append("\n".join(body.lines))
    return f"{name}({length})"


def _placed(block):
    """A number of qubits, and where they go."""
    row, n = block.row, block.row.length
    sliced = row.name or row.listed
    return block.module.one_of(
        [
            (n, row.whole),
            (n, f"{sliced}[::-1]"),
            (f"{n} - 1", f"{sliced}[1:]"),
            (n, f"{row.listed}[1:] + [{row.at(0)}]"),
            (f"({n} + 1) // 2", f"{sliced}[::2]"),
            ("3", f"[{', '.join(block.qubits(3))}]"),
        ]
    )


def _changed(block, made, changes):
    change = block.module.one_of(["", *changes])
    block.module.features.update([change[1:].partition("(")[0]] if change else [])
    return made + change


@statement("compose", shallow)
def _compose(block):
    choose, circuit, (length, wires) = block.module, block.circuit, _placed(block)
    changes = [".inverse()", ".inverse()", ".to_gate()", ".power(2)", ".repeat(2)"]
    changes += [".reverse_ops()", ".reverse_bits()"]
    made = _changed(block, _made(block, length), changes)
    given = choose.one_of([f"{made}, {wires}", f"{made}, qubits={wires}", made])
    forms = [f"{circuit}.compose({given}, inplace=True)"] * 2
    forms += [f"{circuit}.compose({given})"]  # which changes nothing
    if outermost(block):
        forms += [f"{circuit} = {circuit}.compose({given})"]
        forms += [f"{circuit}.compose({given}, front=True, inplace=True)"]
    block.say(choose.one_of(forms))


@statement("append", shallow)
def _append(block):
    length, wires = _placed(block)
    changes = [".to_gate()", ".to_gate().inverse()", ".inverse().to_gate()"]
    changes += [] if block.is_unitary else [".to_instruction()", ".inverse()"]
    made = _made(block, length)
    made = f"{made}.to_gate()" if block.is_unitary else _changed(block, made, changes)
    block.say(f"{block.circuit}.append({made}, {wires})")


@statement("control", outermost)
def _control(block):
    made = _made(block, f"{block.row.length} - 1")
    block.say(
        f"{block.circuit}.append({made}.to_gate().control(1, annotated=True), {block.row.whole})"
    )


@statement("helper", shallow)
def _helper(block):
    choose, name = block.module, block.module.name("helper")
    inside = {"circuit": "circuit", "row": Row("len(wires)", "wires"), "integers": ("k",)}
    body = _function(block, f"def {name}(circuit, wires, k=2):", bits=None, **inside)
    if choose.chance(3):
        choose.features.add("statistics")
        choose.definitions.append(f"{name}_calls = 0")
        body.say(f"global {name}_calls", f"{name}_calls += 1")
    if choose.chance(3):
        body.inner(f"if {body.condition()}:", "if").say("return")
    body.fill()
    choose.definitions.append("\n".join(body.lines))
    row = block.row
    wires = choose.one_of([row.name or row.listed, f"{row.listed}[1:]", f"{row.listed}[::-1]"])
    more = choose.one_of(["", f", {block.integer()}", f", k={block.integers[-1]}"])
    block.say(f"{name}({block.circuit}, {wires}{more})")


@statement("nested function", outermost)
def _nested(block):
    name, k = block.module.name("nested"), block.module.name("k")
    block.say(f"{k} = 1")
    inner = block.inner(f"def {name}(u, v):", "def", ["u", "v"], [k])
    inner.inner(f"for _ in range({k}):", "for").gate()
    block.say(f"{name}({', '.join(block.qubits(2))})")
    if block.module.chance(2):  # a closure sees the later value
        block.say(f"{k} = 2", f"{name}({', '.join(block.qubits(2))})")


def _parameter(block, text):
    if text not in block.module.parameters:
        block.module.parameters.append(text)


@statement("default", outermost)
def _default(block):
    name, value = block.module.name("flag"), block.module.one_of(["True", "False", "None", "2"])
    _parameter(block, f"{name}={value}")
    test = block.module.one_of([name, f"not {name}", f"{name} is None"])
    block.inner(f"if {test}:", "if").fill()


@statement("unknown data", outermost)
def _unknown_data(block):
    inner = _loop(block)
    test = "random.random() < 0.5"
    if block.module.chance(2):
        _parameter(block, "secret")
        test = f'secret[{inner.integers[-1]}] == "1"'
    for heading in [f"if {test}:", "else:"][: 1 + block.module.below(2)]:
        branch = inner.inner(heading, "if")
        for _ in range(1 + block.module.below(2)):
            branch.call(branch.qubits(1))


@statement("random qubit", outermost)
def _random_qubit(block):
    row = block.row
    one = row.at(f"random.randrange({row.length})")
    two = f"*random.sample({row.listed}, 2)"
    call = block.module.one_of([f"h({one})", f"x(random.choice({row.listed}))", f"cx({two})"])
    (_loop(block) if block.module.chance(2) else block).say(f"{block.circuit}.{call}")


def _second_name(block):
    circuit, (qubit,) = block.circuit, block.qubits(1)
    block.module.definitions.append("def itself(x):\n    return x")
    forms = [
        [f"twin = {circuit} if n % 2 else {circuit}.copy()"],
        [f"twin = [{circuit}][0]"],
        [f"twin = itself({circuit})"],
        [f"twin = {{'it': {circuit}}}['it']"],
        [f"twin = {circuit}", f"{circuit} = {circuit}.copy()"],
        [f"twin = {circuit}.copy()", "for _ in range(n - 3):", f"    twin = {circuit}"],
        [f"twin = {circuit}.copy()", "if random.random() < 2:", f"    twin = {circuit}"],
        [f"twin, _ = {circuit}, 0"],
    ]
    block.say(*block.module.one_of(forms), f"twin.x({qubit})")


def _unknown_code(block):
    circuit, (qubit,) = block.circuit, block.qubits(1)
    forms = [
        f"operator.methodcaller('x', {qubit})({circuit})",
        f"getattr({circuit}, 'xy'[n % 2])({qubit})",
        f"functools.partial({circuit}.x, {qubit})()",
        f"list(map({circuit}.x, {block.row.whole}))",
        f"{circuit}.data.extend(list({circuit}.data))",
        f"QuantumCircuit.x({circuit}, {qubit})",
        f"angle = [{circuit}.x(w) for w in {block.row.whole}]",
        f"print(end='' if {circuit}.x({qubit}) else '')",
        f"(lambda: {circuit}.x({qubit}))()",
        f"eval('{circuit}.x({qubit})')",
        f"locals()['{circuit}'].x({qubit})",
        f"sorted({block.row.whole}, key=lambda w: len({circuit}.x(w)))",
    ]
    block.say(block.module.one_of(forms))


def _opening(module, sizes):
    """The circuit of `main`, and a row of it that grows with `n`."""
    length, other = module.one_of(["n", "n + 3", "n + 1", "n + 3"]), sizes[-1]
    row, bits, qr = Row(length), None, f"qr = QuantumRegister({length}, 'data')"
    cr, extra = f"cr = ClassicalRegister({length}, 'c')", f"extra = AncillaRegister({other}, 'a')"
    named, named_bits = Row(length, "qr"), Row(length, "cr")
    feature, row, bits, lines = module.one_of(
        [
            ("numbers", row, None, [f"qc = QuantumCircuit({length})"]),
            ("numbers", row, row, [f"qc = QuantumCircuit({length}, {length})"]),
            (
                "numbers",
                Row("qc.num_qubits", "qc.qubits"),
                None,
                [f"qc = QuantumCircuit({length})"],
            ),
            ("register", named, named_bits, [qr, cr, "qc = QuantumCircuit(qr, cr)"]),
            ("registers", named, None, [qr, extra, "qc = QuantumCircuit(extra, qr)"]),
            (
                "registers",
                named,
                named_bits,
                [qr, cr, extra, "qc = QuantumCircuit(ClassicalRegister(1), qr, cr, extra)"],
            ),
            ("add_register", named, None, [qr, "qc = QuantumCircuit(2)", "qc.add_register(qr)"]),
        ]
    )
    module.features.add(feature)
    block = Block(module, "qc", row, bits, tuple(sizes))
    if module.chance(4):
        module.features.add("raise")
        bad = module.one_of(["n < 2", "n <= 2", f"{other} > n", "not n"])
        block.say(f"if {bad}:", "    raise ValueError('a bad size')")
    block.say(*lines)
    if feature == "registers" and module.chance(2):
        block.inner("for ancilla in extra:", "for").call([row.at(0), "ancilla"])
    return block


DECORATOR = """\
def counting(function):
    @functools.wraps(function)
    def wrapper(*args, **kwargs):
        STATISTICS["calls"] += 1
        return function(*args, **kwargs)

    return wrapper"""


def program(below, miss=None):
    """`below(limit)` makes each choice. A near miss of that kind is made, if there is a place for it."""
    module = Module(below, miss)
    sizes = ["n", "m"] if module.chance(4) else ["n"]
    block = _opening(module, sizes)
    block.fill()
    if wrong := {"second name": _second_name, "unknown code": _unknown_code}.get(miss):
        wrong(block)
        module.has_missed = True
    if module.chance(5):
        module.features.add("measure_all")
        block.say("qc.measure_all()")
    block.say("return qc")
    heading = (
        f"def main({', '.join([*sizes, *sorted(module.parameters, key=lambda p: '=' in p)])}):"
    )
    if module.chance(12):
        module.features.add("decorator")
        module.definitions += ['STATISTICS = {"calls": 0}', DECORATOR]
        heading = f"@counting\n{heading}"
    text = "\n\n\n".join([HEADER.rstrip(), *module.definitions, "\n".join([heading, *block.lines])])
    return Generated(text + "\n", frozenset(module.features), miss if module.has_missed else None)


FEATURES = frozenset(
    {*STATEMENTS, "reversed", "statistics", "decorator", "measure_all", "raise"}
    | {"numbers", "register", "registers", "add_register"}
    | {"inverse", "to_gate", "to_instruction", "power", "repeat", "reverse_ops", "reverse_bits"}
)
