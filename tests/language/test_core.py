"""The core program: the kinds of indices, going on after an error, and `show --core`."""

import json

import pytest

from pqr import Status
from pqr.language.modules import load
from pqr.language.source import Source
from pqr.showing.core_program import core_text
from support import CASES, PROOFS, ROOT, check

REPEAT = """repeat :: forall k. Qubit -o Qubit
repeat k q = fold(\\(q, _) :: (Qubit, ()). tgate q, q, range @k)
once :: forall k. Qubit -o Qubit
once k q = tgate q
"""
CALLEE = "!(forall k. Qubit -o Qubit)"
GUESS = f"guess :: {CALLEE} -o Qubit -o Qubit\nguess g q = g q\n"
PASS = f"pass :: {CALLEE} -o {CALLEE}\npass g = g\n"
ROUTES = {
    "a call": "{f} q",
    "an input": "guess {f} q",
    "a lambda": f"(\\g :: {CALLEE}. g q) {{f}}",
    "a function that returns its input": "pass {f} q",
    "a tuple": "let (g, _) = ({f}, ()) in g q",
    "a list": "let _ : g = [{f}, once] in guess g q",
    "an empty list": "let gs = [] in let _ : g = gs : {f} in guess g q",
    "an ascription": f"({{f}} :: {CALLEE}) q",
    "an assumption": f"({{f}} !:: {CALLEE}) q",
    "another index": "(lift forall j. \\q :: Qubit. {f} @(2*j) q) q",
    "a box": "apply(box {f}, q)",
    "a coercion": "(\\g :: Qubit -o Qubit. g q) {f}",
    "a fold": f"fold(\\(q, g) :: (Qubit, {CALLEE}). g q, q, [{{f}}])",
    "an input's input": f"(\\h :: !({CALLEE} -o Qubit -o Qubit). h {{f}} q) guess",
}


def main_with(route, function):
    return (
        f"{REPEAT}{GUESS}{PASS}main :: Qubit -o Qubit\nmain q = {ROUTES[route].format(f=function)}"
    )


@pytest.mark.parametrize("route", ROUTES)
def test_a_ghost_may_be_left_out_and_a_read_index_may_not(panel, route):
    assert check(panel, main_with(route, "once"), "none").proved
    (error,) = check(panel, main_with(route, "repeat"), "none").diagnostics
    assert error.message.endswith("is left out, but it can change the circuit")


def test_the_kind_of_an_input_is_solved_at_each_use(panel):
    text = f"{REPEAT}{GUESS}{PASS}main = \\q :: Qubit. guess (pass once) (pass repeat @2 q)"
    assert check(panel, text, "none").proved


@pytest.mark.parametrize(
    ("body", "codes"),
    [
        ("let a = hadamrd q in let b = tgat a in (b, qs)", ["unknown-name", "unknown-name"]),
        ("let a = cdiscard q in (force cinit0, qs)", ["type", "type"]),
        ("let a = force qinit0 in (q, cnot q)", ["never-used", "never-used", "type", "used-twice"]),
        ("let rest : r = qs in (tgat q, rest : r)", ["type", "unknown-name"]),
        ("let (a, b) = q in (cnot a b, qs)", ["pattern", "type"]),
        ("let r = nothing q in (tgate r, qs)", ["unknown-name"]),
    ],
)
def test_each_slip_has_one_message(panel, body, codes):
    text = f"f :: forall n. Qubit -o List[n] Qubit -o (Qubit, List[n] Qubit)\nf n q qs = {body}"
    report = check(panel, text, "width", "depth")
    assert (report.status, sorted(d.code for d in report.diagnostics)) == (Status.REJECTED, codes)


def test_the_core_shows_forces_solved_indices_ghosts_and_kinds(pqr, write):
    text = f"{REPEAT}f :: forall n. List[n+1] Qubit -o (List[n+1] Qubit, Qubit)\n"
    outcome = pqr("show", "--core", write("a.pq", text + "f n cs = mcnot cs (once (force qinit0))"))
    assert outcome.status == 0
    assert "-- shape: !(forall read k. Qubit -o Qubit)\nrepeat ::" in outcome.out
    assert "-- shape: !(forall ghost k. Qubit -o Qubit)\nonce ::" in outcome.out
    assert "force mcnot @(n + 1) {- @_ @_ -} cs (force once {- @_ -} (force qinit0))" in outcome.out


SHADOWS = """import std.lists
std'lists'reverse = ()
tgate = \\q :: Qubit. tgate (tgate q)
f = forall n. \\(xs, ((), _ : y)) :: (List[n] Qubit, ((), List[1] Bit)).
  forall n. \\ys :: List[k<n] Qubit. (map tgate xs, y, reverse ys, (nat @n + 1) * 2)
"""
PROGRAMS = [
    *[PROOFS / f"{name}.pq" for name in ("adder", "fourier", "grover", "shor", "repetition_code")],
    *sorted(CASES.glob("holds/*.pq")),
    ROOT / "tests" / "frozen" / "statements.pq",
    ROOT / "tests" / "frozen" / "version1.pq",
    ROOT / "tests" / "frozen" / "released" / "left_out.pq",
    "shadows.pq",
]


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: str(path).rpartition("/")[2])
@pytest.mark.long
def test_the_printed_core_checks_with_the_same_bounds(pqr, write, path):
    def bounds(path):
        (file,) = json.loads(pqr("check", path, "--allow-assumptions", "--json").out)["files"]
        return {
            (d["name"], m): (t["bound"], t["verdict"])
            for d in file["definitions"]
            for m, t in d["theorems"].items()
        }

    write("shadows.pq", SHADOWS)
    assert (
        pqr(
            "show", "--core", path, "-o", "core.pq", "--metric", "none", "--allow-assumptions"
        ).status
        == 0
    )
    original, printed = bounds(path), bounds("core.pq")
    assert original and original.items() <= printed.items()


def test_printing_the_printed_core_changes_nothing():
    texts = [SHADOWS]
    for _ in range(3):
        program = load(Source("a.pq", texts[-1]))
        texts.append(core_text(program, program.own))
    assert texts[2] == texts[3] != texts[0]


def test_the_core_of_one_definition_has_what_it_uses(pqr, write):
    out = pqr("show", "--core", write("a.pq", f"{REPEAT}f = once"), "f").out
    assert "once k q =" in out and "repeat" not in out


@pytest.mark.parametrize(
    ("text", "words", "status", "message", "is_printed"),
    [
        ("f = g", [], 1, "`g` is not defined", False),
        ("f :: Qubit -o[0] Qubit\nf q = q", [], 1, "does not hold", True),
        ("f = ()", ["g"], 2, "has no definition `g`", False),
        ("f = ()", ["--format", "dot"], 2, "do not go with --core", False),
    ],
)
def test_show_core_ends_as_check_does(pqr, write, text, words, status, message, is_printed):
    outcome = pqr("show", "--core", write("a.pq", text), *words)
    assert (outcome.status, message in outcome.err, bool(outcome.out)) == (status, True, is_printed)


def test_a_certificate_has_no_core(pqr):
    outcome = pqr("show", "--core", PROOFS / "qft.cert")
    assert (outcome.status, "--core needs a program" in outcome.err) == (2, True)
