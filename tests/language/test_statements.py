"""`;`, places, loops and statement `if`: what they build, and what is refused."""

from itertools import permutations

import pytest

import pqr as api
from pqr import Status
from pqr.checking.names import definition_named
from pqr.circuits.call import build, build_definition
from pqr.circuits.values import labels_in
from pqr.language.modules import load
from pqr.language.source import Source
from pqr.showing.core_program import core_text
from support import check, checked

REGISTER = "f :: forall n{}. List[n] Qubit -o List[n] Qubit\nf n qs = {}; qs\n"
GRID = "f :: forall n. List[n] List[n] Qubit -o List[n] List[n] Qubit\nf n g = {}; g\n"
WIRES = "f :: forall n. (Qubit, Qubit) -o (Qubit, Qubit)\nf n (a, b) = {}; (a, b)\n"
BUMP = "bump :: Nat -o Nat\nbump x = x + 1\n"
ALL = "all :: forall n. List[n] Qubit -o List[n] Qubit\nall n qs = for i < n { tgate &qs[i] }; qs\n"


def register(statements, given=""):
    return ALL + REGISTER.format(given and f" | {given}", statements)


def described(built):
    """Each gate with its wires, numbered as they came in or were made; and then the results."""
    wire = {label: at for at, label in enumerate(built.circuit.inputs)}
    gates, made = [], len(wire)
    for gate, inputs, outputs in built.circuit.operations:
        wires = [wire[label] for label in inputs] or [made]
        made += not inputs
        wire |= dict(zip(outputs, wires, strict=False))
        gates.append(
            f"{gate.name}{''.join(f'@{x}' for x in gate.angle)} {' '.join(map(str, wires))}"
        )
    return "; ".join(gates), [wire[label] for label in labels_in(built.result)]


def circuit(panel, text, *sizes):
    """The evaluator's arrays, the kernel's cuts and the printed core must all give the same."""
    result, program = checked(panel, text, "gatecount"), load(Source("t.pq", text))
    assert result.report.proved, str(result.report)
    derivation = result.report.theorem("f", "gatecount").derivation
    again = load(Source("core.pq", core_text(program, program.own)))
    assert not [error for each in again.own for error in each.errors]
    own, printed = [
        build_definition(definition_named(p, "f"), sizes, 10**5) for p in (program, again)
    ]
    assert described(own) == described(printed)
    assert described(own) == described(build(derivation.term, derivation.type, sizes, 10**5))
    gates, results = described(own)
    assert results == sorted(results)
    return gates


@pytest.mark.parametrize(
    ("text", "n", "gates"),
    [
        (register("for i < n-1 { cnot &qs[i] &qs[i+1] }"), 3, "CNot 0 1; CNot 1 2"),
        (register("for i < n/2 { cnot &qs[n-1-i] &qs[i] }"), 5, "CNot 4 0; CNot 3 1"),
        (register("for i < n { cz &qs[i] &qs[(i+1) % n] }", "n > 1"), 2, "CZ 0 1; CZ 1 0"),
        (register("for i < n { }; for i < n { tgate &qs[i]; }"), 1, "T 0"),
        (register("all &qs[1..n][1..n-1]; tgate &qs[1..n][0]", "n > 1"), 4, "T 2; T 3; T 1"),
        (register("for i < n { mcnot &qs[i+1..n] &qs[i] }"), 2, "MCNot 1 0; MCNot 1"),
        (register("mcnot &qs[n/2..n/2] &qs[1]", "n > 1"), 2, "MCNot 1"),
        (register("mcnot [&qs[2], &qs[0]] &qs[1]", "n > 2"), 3, "MCNot 2 0 1"),
        (register("mcnot (&qs[2..n] : &qs[0]) &qs[1]", "n > 2"), 4, "MCNot 2 3 0 1"),
        (
            register("apply(CNot, (&qs[1], &qs[0])); phase 1 8 &qs[0]", "n > 1"),
            2,
            "CNot 1 0; Phase@1@8 0",
        ),
        (register("tgate &qs[0]; all &qs; tgate &qs[0]", "n > 0"), 2, "T 0; T 0; T 1; T 0"),
        (
            register("tgate &qs[0]; hadamard &qs[n-1]; tgate &qs[0]", "n > 0"),
            1,
            "T 0; Hadamard 0; T 0",
        ),
        (
            GRID.format("for y < n { for x < n { if x != y { cz &g[y][x] &g[x][y] } } }"),
            2,
            "CZ 1 2; CZ 2 1",
        ),
        (GRID.format("for y < n { if n > 1 { cz &g[0][0] &g[y][1] } }"), 2, "CZ 0 1; CZ 0 3"),
        (ALL + GRID.format("for y < n { all &g[y][y..n] }"), 2, "T 0; T 1; T 3"),
        (
            WIRES.format("if n == 0 { tgate &a } else if n == 1 { tgate &b } else { cz &a &b }"),
            1,
            "T 1",
        ),
        (WIRES.format("if n == 0 then tgate &a else tgate &b; cz &a &b"), 0, "T 0; CZ 0 1"),
        (WIRES.format("let () = tgate &a in let _ = tgate &b in cz &a &b"), 0, "T 0; T 1; CZ 0 1"),
        (WIRES.format("let x = (tgate &a; 3) in phase x 8 &b"), 0, "T 0; Phase@3@8 1"),
        (WIRES.format("let x = nat @n in if x > 1 { tgate &a }"), 2, "T 0"),
        (BUMP + WIRES.format("let x = 0 in for i < n { bump &x }; phase x 8 &a"), 3, "Phase@3@8 0"),
        (
            WIRES.format("for i < n { tgate &a; let a = force qinit0 in tgate &a; qdiscard a }"),
            1,
            "T 0; QInit0 2; T 2; QDiscard 2",
        ),
        (
            WIRES.format(
                "if n > 0 { let a = force qinit0 in qdiscard a } else { tgate &a }; tgate &a"
            ),
            1,
            "QInit0 2; QDiscard 2; T 0",
        ),
        (
            BUMP
            + WIRES.format(
                "let xs = [1, 2] in let ys = xs in bump &xs[0]; bump &xs[0]; let zs = xs in for i < 1 { bump &xs[0] };"
                "phase (entry @0 xs) (entry @0 ys) &a; phase (entry @0 zs) (entry @1 xs) &b"
            ),
            0,
            "Phase@4@1 0; Phase@3@2 1",
        ),
        (
            "f :: forall n. Qubit -o Qubit\nf n q = if n == 0 then q else hadamard &q; tgate &q; q",
            0,
            "",
        ),
    ],
)
def test_what_statements_build(panel, text, n, gates):
    assert circuit(panel, text, n) == gates


@pytest.mark.parametrize("order", list(permutations(["a", "b", "c"])), ids="".join)
def test_places_in_any_order(panel, order):
    text = "f :: forall a < 4. forall b < 4 | b != a. forall c < 4 | c != a and c != b."
    text += (
        "List[4] Qubit -o List[4] Qubit\nf a b c qs = toffoli &qs[{}] &qs[{}] &qs[{}]; qs".format(
            *order
        )
    )
    sizes = {"a": 3, "b": 0, "c": 2}
    assert (
        circuit(panel, text, *sizes.values()) == f"Toffoli {' '.join(str(sizes[x]) for x in order)}"
    )


def test_a_long_row_of_calls_on_many_places(panel):
    pairs = [(at * 7 % 300, (at * 7 + 151) % 300) for at in range(200)]
    calls = "; ".join(f"cnot &qs[{a}] &qs[{b}]" for a, b in pairs)
    text = f"f :: List[300] Qubit -o List[300] Qubit\nf qs = {calls}; qs"
    run = api.run(text, "f", {})
    assert run.status is Status.PROVED
    assert described(run._built)[0] == "; ".join(f"CNot {a} {b}" for a, b in pairs)


def test_a_place_costs_no_copy_of_its_register():
    text = REGISTER.format("", "for i < n { tgate &qs[i] }")
    assert api.run(text, "f", {"n": 20_000}, limit=200_000).measured["tcount"] == 20_000


GROW = "grow :: forall n. List[n] Qubit -o List[n+1] Qubit\ngrow n qs = qs : force qinit0\n"


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        (
            register("for i < n { cnot &qs[i] &qs[i+1] }"),
            "no-such-place",
            "`qs[i+1]` does not exist at n = 1, i = 0",
        ),
        (register("tgate &qs[n-1]"), "no-such-place", "`qs[n-1]` does not exist at n = 0"),
        (register("all &qs[1..n]"), "no-such-place", "`qs[1..n]` does not exist at n = 0"),
        (register("all &qs[0..n+1]"), "no-such-place", "`qs[0..n+1]` does not exist at n = 0"),
        (
            register("tgate &qs[0..1][1]", "n > 5"),
            "no-such-place",
            "`qs[0..1][1]` does not exist at n = 6",
        ),
        (
            GRID.format("for y < n { tgate &g[y][y+1] }"),
            "no-such-place",
            "`g[y][y+1]` does not exist at n = 1, y = 0",
        ),
        (
            register("cz &qs[0] &qs[n-1]", "n > 0"),
            "overlap",
            "`qs[0]` and `qs[n-1]` overlap at n = 1",
        ),
        (register("mcnot &qs[0..n/2+1] &qs[2]", "n > 2"), "overlap", "overlap at n = 4"),
        (GRID.format("for y < n { cz &g[y][0] &g[0][y] }"), "overlap", "overlap at n = 1, y = 0"),
        (register("mcnot &qs &qs[0]", "n > 0"), "overlap", "one is within the other"),
        (WIRES.format("cz &a &a"), "overlap", "`a` and `a` are the same place"),
        (
            WIRES.format("let c = a in tgate &a; let a = c in ()"),
            "used-twice",
            "it has been given away",
        ),
        (WIRES.format("meas &a"), "type", "hands back has type `Bit`, but `Qubit` is needed"),
        (GROW + register("grow &qs"), "type", "a list of length n + 1 where the length is n"),
        (GROW + register("grow &qs[0..n/2]"), "type", "hands back has a list of length"),
        (
            WIRES.format("for i < n { qdiscard a }; let a = force qinit0 in ()"),
            "copied",
            "used up inside a loop",
        ),
        (
            WIRES.format("if n > 0 { qdiscard a } else { qdiscard a }; let a = force qinit0 in ()"),
            "copied",
            "used up inside the braces of an `if`",
        ),
        (
            WIRES.format("for i < n { 3 }"),
            "type",
            "a block has the type `()`, but this has type `Nat`",
        ),
        (WIRES.format("3"), "type", "what stands before `;` has the type `()`"),
        (WIRES.format("let g = \\u :: (). tgate &a in g ()"), "type", "cannot hand it back"),
        (
            BUMP + WIRES.format("let x = 1 in let g = \\u :: (). bump &x in g ()"),
            "type",
            "cannot hand it back",
        ),
        (WIRES.format("let _ = (tgate &a, 1) in ()"), "type", "cannot hand it back"),
        (WIRES.format("let c = &a in ()"), "type", "`&` lends a place to a call"),
        (WIRES.format("tgate &a[0]"), "type", "`[...]` needs a list"),
        (WIRES.format("tgate &hadamard"), "type", "only a variable can be lent"),
        (WIRES.format("apply(CNot, (&a, force qinit0))"), "never-used", "and then it is lost"),
        (WIRES.format("let c = force qinit0 in cz &a &c"), "never-used", "`c` is only lent"),
        (register("for i < n { tgate qs[i] }"), "type", "`qs[i]` is a place, so it needs an `&`"),
        (register("for i < n { tgate &qs[i] } all &qs"), "syntax", "expected `;` after the `}`"),
        (register("for i in 0..n { }"), "syntax", "as in `for i < n { ... }`"),
    ],
)
def test_a_refusal_speaks_of_what_was_written(panel, text, code, message):
    report = check(panel, text, "width", "depth")
    assert report.status is Status.REJECTED
    assert all(error.code == code and message in error.message for error in report.diagnostics)
    assert not any(word in str(report) for word in ("fold", "split", "$"))


def test_for_is_still_a_name(panel):
    text = (
        "for :: Qubit -o Qubit\nfor q = tgate q\nf :: forall n. Qubit -o Qubit\nf n q = for (for q)"
    )
    assert circuit(panel, text, 0) == "T 0; T 0"


def test_a_brace_may_stand_in_column_1(panel):
    assert circuit(panel, WIRES.format("for i < n {\n  tgate &a\n}"), 1) == "T 0"


def test_a_loop_reads_its_limit_and_its_places(panel):
    for statement in ("for i < k { tgate &qs[0] }", "tgate &qs[k % 2]"):
        text = f"g :: forall k. List[2] Qubit -o List[2] Qubit\ng k qs = {statement}; qs\n"
        (error,) = check(panel, text + "f = \\qs :: List[2] Qubit. g qs").diagnostics
        assert "the index `k` is left out, but it can change the circuit" in error.message


def test_an_entry_must_exist(panel):
    (error,) = check(panel, "f :: forall i. Nat\nf i = entry @i [4, 5]").diagnostics
    assert error.code == "precondition" and error.counterexample == {"i": 2}
