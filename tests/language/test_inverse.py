"""`inverse`: which circuits have one, and which costs carry over."""

import json

import pytest

from pqr import Status
from support import check

HELPERS = """
gate Black :: Qubit
gate Probe :: (Qubit, Bit)
undo :: Circ(Qubit, Qubit) -o Qubit -o Qubit
undo c q = inverse c q
around :: !(Qubit -o Qubit) -o !(Qubit -o Qubit) -o Qubit -o Qubit
around u v q = inverse u (v (u q))
rec times :: forall n. !(Qubit -o Qubit) -o Qubit -o Qubit
times n g q = if n > 0 { g &q; times @(n-1) g &q }; q
"""
ONE_WAY = {
    "Reset": "reset q",
    "Meas": "cdiscard (meas q); force qinit0",
    "QDiscard": "qdiscard (force qinit0); q",
    "CInit1": "let (b, q) = ccnot (force cinit1) q in cdiscard b; q",
    "Probe": "let (q, b) = Probe (q, force cinit0) in cdiscard b; q",
}
REVERSIBLE = ["Black q", "let (q, a) = cnot q (force qinit1) in qterm1 a; q", "inverse T q"]
WAYS = {
    "itself": "inverse g q",
    "boxed": "apply(inverse (box g), q)",
    "twice": "inverse (inverse g) q",
    "an argument": "undo (box g) q",
    "one of two arguments": "around g reset q",
    "an argument of a lambda": "(\\h :: !(Qubit -o Qubit). inverse h q) g",
    "an argument's argument": "(\\h :: (Circ(Qubit, Qubit) -o Qubit). h (box g)) (\\c. undo c q)",
    "in a recursion": "inverse (times @n g) q",
    "in a late step": "inverse (\\w :: Qubit. for i < n { if i == 40 { g &w } }; w) q",
    "by data": "let k = nat @n in inverse (\\w :: Qubit. if k == 1 then g w else w) q",
    "assumed": "inverse (g !:: !(Qubit -o Qubit)) q",
    "in a list": "fold(\\(w, c). undo c w, q, [box tgate, box g])",
}


def program(body, way):
    g = f"g :: Qubit -o Qubit\ng q = {body}"
    return f"{HELPERS}{g}\nf :: forall n. Qubit -o Qubit\nf n q = {WAYS[way]}"


def refusal(report):
    assert report.status is Status.REJECTED
    assert {each.status for each in report.theorems if each.name == "f"} == {Status.REJECTED}
    (error,) = report.diagnostics
    assert (error.code, error.definition) == ("no-inverse", "f")
    return error


@pytest.mark.parametrize("way", WAYS)
def test_however_a_circuit_comes_to_inverse_it_must_have_one(panel, way):
    assert check(panel, program("Black q", way), "tcount").proved
    refusal(check(panel, program("reset q", way), "tcount", allow_assumptions=True))


@pytest.mark.parametrize("gate", ONE_WAY)
def test_what_has_no_inverse_is_named(panel, gate):
    assert gate in refusal(check(panel, program(ONE_WAY[gate], "itself"), "none")).help


@pytest.mark.parametrize("body", REVERSIBLE)
def test_what_has_an_inverse(panel, body):
    assert check(panel, program(body, "an argument")).proved


def test_what_a_function_does_while_it_is_forced_counts_too(panel):
    text = "f = inverse (let _ = qdiscard (force qinit0) in \\q :: Qubit. q)"
    assert "before it takes its wires" in refusal(check(panel, text, "tcount")).message


def test_an_inverse_that_is_never_applied_must_exist_too(panel):
    refusal(check(panel, "f = let c = inverse Meas in ()"))


@pytest.mark.parametrize(
    "result", ["(turn {}, ())", "[turn T, turn {}]", "((), lift (\\q :: Qubit. turn {} q))"]
)
def test_an_inverse_that_is_only_returned_must_exist_too(panel, result):
    text = "turn :: Circ(Qubit, Qubit) -o Circ(Qubit, Qubit)\nturn c = inverse c\nf = "
    assert check(panel, text + result.format("S")).proved
    refusal(check(panel, text + result.format("Reset")))


def test_a_returned_function_may_invert_its_own_input(panel):
    assert check(panel, "f = ((), \\c :: Circ(Qubit, Qubit). inverse c)").proved


def test_a_circuit_builds_nothing_before_it_is_inverted(panel):
    text = "made = let _ = qdiscard (force qinit0) in T\nf = inverse made"
    assert "before this circuit is given" in refusal(check(panel, text, "tcount")).message


def test_an_assumed_length_cannot_hide_what_has_no_inverse(panel):
    text = "f = inverse (\\q :: Qubit. fold(\\(w, u). reset w, q, (range @3 !:: List[0] ())))"
    report = check(panel, text, allow_assumptions=True)
    assert report.status is Status.NOT_PROVED
    assert "an inverse exists cannot rest on the assumption" in report.diagnostics[-1].message


@pytest.mark.parametrize(
    "condition", ["n > 3", "n % 3 == 1", "n == 50", "n > 20 and n % 2 == 0", "n*n > 90"]
)
def test_a_recursion_that_measures_at_some_sizes_may_stand_beside_an_inverse(panel, condition):
    text = f"""
rec g :: forall n. !(Qubit -o Qubit) -o Qubit -o Qubit
g n h q = if {condition} {{ reset &q }}; if n > 0 {{ inverse h &q; g @(n-1) h &q }}; q
f :: forall n. Qubit -o Qubit
f n q = g @n tgate q
"""
    assert check(panel, text, "none").proved
    refusal(check(panel, text.replace("g @n tgate", "g @(n+1) reset"), "none"))


UNEVEN = "f :: Qubit -o%s Qubit\nf q = inverse sgate q\n"


def test_a_cost_does_not_carry_over_under_a_metric_that_weighs_an_inverse_otherwise(panel):
    for report in (check(panel, UNEVEN % "[gates(S): 1]"), check(panel, UNEVEN % "", "depth:S")):
        (error,) = report.diagnostics
        assert report.status is Status.NOT_PROVED
        assert "it weighs `S` and `Sdg` differently" in error.message
    unclaimed = check(panel, "metric m = S\n" + UNEVEN % "")
    assert unclaimed.proved and "no bound on the m was found for: f" in unclaimed.notes[-1]
    assert str(check(panel, UNEVEN % "", "gates:S,Sdg").bound("f", "gates:S,Sdg")) == "1"


def test_depths_do_not_run_backwards(panel):
    text = """
g :: (Qubit, Qubit) -o (Qubit, Qubit)
g (a, b) = (tgate (tgate a), b)
f :: (Qubit{0}, Qubit{5}) -o[depth: %d] (Qubit, Qubit)
f w = inverse g w
"""
    assert check(panel, text % 7).proved
    assert check(panel, text % 6).diagnostics[0].code == "false-bound"


SIZED = """
layer :: forall n | n >= 1. forall m. (List[n] Qubit, List[m] Qubit) -o (List[n] Qubit, List[m] Qubit)
layer n m (as, bs) = for i < m { cnot &as[0] &bs[i] }; (as, bs)
f :: forall k%s. (List[k] Qubit, List[2*k] Qubit) -o[gatecount: 2*k] (List[k] Qubit, List[2*k] Qubit)
f k (as, bs) = inverse layer (&as, &bs); (as, bs)
"""


def test_the_sizes_of_an_inverse_are_solved_where_it_is_called(panel):
    assert check(panel, SIZED % " | k >= 1").proved
    assert check(panel, SIZED % "").diagnostics[0].code == "precondition"


@pytest.mark.parametrize(
    "body",
    [
        "inverse (\\qs. for i < n { tgate &qs[i] }; qs) qs",
        "(inverse (\\qs. for i < n { tgate &qs[i] }; qs) :: Circ(List[n] Qubit, List[n] Qubit)) qs",
        "map (inverse tgate) qs",
        "map Tdg qs",
        "inverse (map tgate) qs",
        "inverse (map @n T) qs",
        "for i < n { inverse rgate @3 &qs[i]; inverse (rx 1 8) &qs[i]; T &qs[i] }; qs",
        "inverse (\\(). inverse (qtermAll @n) ()) qs; inverse (qtermAll @n) ()",
        "for i < n { inverse (\\q. tgate q) &qs[i] }; qs",
        "let c = (inverse T :: Circ(Qubit, Qubit)) in for i < n { c &qs[i] }; qs",
    ],
)
def test_the_ways_to_write_it(panel, body):
    signature = "f :: forall n. List[n] Qubit -o[tcount: n] List[n] Qubit"
    assert check(
        panel, f"import std.lists\nimport std.ancillas\n{signature}\nf n qs = {body}"
    ).proved


@pytest.mark.parametrize(("operand", "message"), [("3", "needs a circuit, or a function from wires"),
    ("cnot", "needs a circuit, or a function from wires"), ("(\\u :: (). q)", "`q` is linear")])  # fmt: skip
def test_what_it_does_not_take(panel, operand, message):
    report = check(
        panel, f"f = \\q :: Qubit. (inverse {operand}, {'()' if 'q)' in operand else 'q'})"
    )
    assert message in report.diagnostics[0].message


def test_a_definition_of_a_function_may_be_a_circuit(panel):
    text = (
        SIZED % " | k >= 1"
        + """
back :: forall k | k >= 1. (List[k] Qubit, List[2*k] Qubit) -o[gatecount: 2*k] (List[k] Qubit, List[2*k] Qubit)
back = inverse f
dagger :: Qubit -o[tcount: %d] Qubit
dagger = inverse tgate
"""
    )
    assert check(panel, text % 1).proved
    assert check(panel, text % 0).diagnostics[0].code == "false-bound"


@pytest.mark.parametrize(
    ("call", "help"),
    [
        ("inverse cnot &a &b", "`inverse CNot (&a, &b)`"),
        ("inverse rx 1 8 &a", "in brackets"),
        ("inverse qinit0 &a", "write a function"),
        ("rx 0.5 &a", "a/b of a turn"),
        ("ccx &a &b", "that gate is `toffoli` here"),
        ("when a { qnot &b }", "`when` takes one gate"),
    ],
)
def test_help_for_a_first_attempt(panel, call, help):
    text = f"f :: (Qubit, Qubit) -o (Qubit, Qubit)\nf (a, b) = {call}; (a, b)"
    assert help in check(panel, text).diagnostics[0].help


def test_a_depth_that_an_inverse_makes_loose_is_put_down_to_it(panel):
    text = """g :: (Qubit, Qubit) -o (Qubit, Qubit)
g (a, b) = (tgate a, b)
f :: (Qubit, Qubit) -o[depth: 1] (Qubit, Qubit)
f (a, b) = inverse g (a, tgate b)"""
    assert "an inverse starts after the deepest" in check(panel, text).diagnostics[0].help


def test_nothing_is_run_or_fitted_where_an_inverse_does_not_exist(pqr, write):
    path = write("a.pq", program("reset q", "an argument"))
    for words in (
        ["run", path, "f", "n=1"],
        ["fit", path, "f", "--budget", "tcount=1"],
        ["certify", path],
    ):
        outcome = pqr(*words)
        assert (outcome.status, "hands `inverse` a circuit that may" in outcome.err) == (1, True)


def test_fit_counts_the_qubits_that_an_inverse_makes(pqr, write):
    text = """import std.ancillas
f :: forall n. () -o List[n] Qubit
f n u = inverse (qtermAll @n) u"""
    found = pqr("fit", write("a.pq", text), "f", "--budget", "qubits=9,depth=1", "--json")
    assert json.loads(found.out)["n"] == 9


@pytest.mark.parametrize("wires", ["qubits", "width"])
def test_fit_counts_an_ancilla_once_beside_an_inverse(pqr, write, wires):
    text = """f :: forall n. Qubit -o Qubit
f n q = for i < n { qterm0 (force qinit0); cdiscard (meas (force qinit1)) }; %s q"""
    budget = f"{wires}=21,depth=1000"
    for gate in ("tdg", "inverse T"):
        found = pqr("fit", write("a.pq", text % gate), "f", "--budget", budget, "--json")
        assert json.loads(found.out)["n"] == 10


@pytest.mark.parametrize(
    ("levels", "operand", "status", "said"),
    [(5, "T", 0, "proved"), (5, "rgate", 1, "is left out"), (5, "nothing", 1, "not defined"),
     (6, "T", 2, "within 5 or more others"), (60, "nothing", 2, "within 5 or more others")],
)  # fmt: skip
def test_inverses_within_each_other(pqr, write, levels, operand, status, said):
    nested = "inverse (" * levels + operand + ")" * levels
    outcome = pqr("check", write("a.pq", f"f :: Qubit -o[depth: 1] Qubit\nf q = {nested} q"))
    assert (outcome.status, said in outcome.out + outcome.err) == (status, True)


def test_an_error_under_inverses_of_map_is_not_blamed_on_map(panel):
    text = """import std.lists
f :: forall n. List[n] Qubit -o List[n] Qubit
f n qs = inverse (map (inverse (map nothing))) qs"""
    assert {error.code for error in check(panel, text).diagnostics} == {
        "cannot-infer",
        "unknown-name",
    }
