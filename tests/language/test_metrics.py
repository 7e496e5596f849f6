"""Metrics with weights, declared gates and `when`."""

import json

import pytest

import pqr as api
from support import check

ONE_OF_EACH = """
f :: (Qubit, Qubit, Qubit) -o (Qubit, Qubit, Qubit)
f (a, b, c) = tgate &a; tdg &b; toffoli &a &b &c; cswap &a &b &c; cz &a &b; rx 1 8 &c; (a, b, c)
"""


def errors(panel, text, *metrics):
    report = check(panel, text, *metrics)
    assert not report.proved
    return [(each.code, each.message) for each in report.diagnostics]


@pytest.mark.parametrize(
    ("metric", "bound"),
    [("tcount", 2), ("tdepth", 1), ("toffolis", 2), ("twoQubit", 1), ("rotations", 1), ("t7", 16),
     ("t4", 10), ("depth:t7", 15), ("depth(twoQubit)", 1), ("depth:Toffoli,CSwap", 2)],
)  # fmt: skip
def test_the_standard_metrics_need_no_import_on_the_command_line(panel, metric, bound):
    assert check(panel, ONE_OF_EACH, metric).bound("f", metric).at() == bound


def test_weights_add_up_and_a_declared_metric_is_checked_without_a_bound(panel):
    report = check(panel, "metric m = T + 2*Tdg + 3*T + 0*CZ" + ONE_OF_EACH)
    assert {each.metric: str(each.bound) for each in report.theorems} == {"width": "3", "m": "6"}
    assert report.notes == [
        "metric m = 0*CZ + 4*T + 2*Tdg",
        "the T count `m` of `f` leaves out gates that are not Clifford gates: CSwap, RX, Toffoli",
    ]


def test_a_wire_carries_a_weighted_depth(panel):
    text = "metric ns = 9*T\nf :: Qubit{depth(ns): 1} -o Qubit{depth(ns): %d}\nf q = tgate q"
    assert check(panel, text % 10).proved
    assert errors(panel, text % 9)[0][0] == "false-bound"


def test_two_names_for_the_same_weights_each_keep_their_bound(panel):
    text = "metric a = T\nmetric b = T\nf :: Qubit -o[a: 1, b: 0, gates(T): 1] Qubit\nf q = tgate q"
    assert errors(panel, text) == [("false-bound", "the bound on the b of `f` does not hold")]


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        *[
            (f"metric {name} = T", "redefined", "is built in")
            for name in ("width", "none", "gates", "reversibility")
        ],
        ("metric Cost = T", "syntax", "starts in lower case"),
        ("metric m = T + Nothing", "unknown-name", "there is no gate `Nothing`"),
        ("metric m = T\nmetric n = 2*m", "unknown-name", "there is no gate `m`"),
        ("metric m = T - Tdg", "syntax", "expected `+`"),
        ("metric m = 0.5*T", "syntax", "expected `*` and a gate"),
        ("metric m =", "syntax", "expected a gate"),
        (
            "g :: Qubit -o[m: 1] Qubit\ng q = q\nmetric m = T",
            "unknown-name",
            "there is no metric `m`",
        ),
        (
            "g :: Qubit -o[depth(tcount): 1] Qubit\ng q = q",
            "unknown-name",
            "no metric `depth(tcount)`",
        ),
        (
            "metric m = T\ng :: Qubit{m: 1} -o Qubit\ng q = q",
            "syntax",
            "a wire carries only a `depth`",
        ),
        ("gate CNot :: Qubit", "redefined", "a built-in gate"),
        ("gate q = hadamard q", "parameters", "has parameters but no signature"),
        ("gate u :: Qubit", "syntax", "starts in upper case"),
        ("gate U :: Qubit -o Qubit", "type", "a gate takes only wires"),
        ("gate U :: (Nat, a)", "type", "a gate takes only wires"),
        ("gate U :: Qubit{1}", "type", "has no bounds"),
        ("gate U :: List[n] Qubit", "unknown-name", "the index `n` is not in scope"),
        (
            "gate U :: forall n | n > 0. List[n] Qubit\ng = U ([] :: List[0] Qubit)",
            "precondition",
            "may break",
        ),
        ("g = when Meas", "type", "`Meas` does not return the wires that it takes"),
        ("g = when QInit0", "type", "`QInit0` does not return the wires that it takes"),
        ("g = when tgate", "type", "the constant of one gate"),
        ("g = when (box tgate)", "type", "the constant of one gate"),
        ("g = let c = box hadamard in when c", "type", "the constant of one gate"),
        ("g = when Nothing", "unknown-name", "`Nothing` is not defined"),
    ],
)
def test_refused(panel, text, code, message):
    ((found, said),) = errors(panel, f"{text}\nf = ()")
    assert (found, message in said) == (code, True), said


def test_controlled_is_not_offered_and_the_help_says_what_to_write(panel):
    (error,) = check(panel, "f = controlled T").diagnostics
    assert "there is no `controlled`" in error.help and "declare a `gate`" in error.help


def test_the_new_words_and_names_yield_to_a_program_that_has_them(panel):
    text = """
metric :: Qubit -o Qubit
metric x = tgate x
gate :: Qubit -o Qubit
gate when = metric when
inverse = gate
swap :: Qubit -o[tcount: 2] Qubit
swap reset = inverse (gate reset)
"""
    assert check(panel, text).proved


@pytest.mark.parametrize(
    ("gate", "wires", "figures"),
    [
        ("T", "Qubit", [2, 1, 1, 1]),
        ("(MakeMCNot @2)", "(List[2] Qubit, Qubit)", [4, 1, 0, 1]),
        ("(when Tdg)", "(Bit, Qubit)", [3, 1, 1, 1]),
        ("U", "List[3] Qubit", [4, 1, 0, 1]),
        ("(MakeBarrier @2)", "List[2] Qubit", [3, 0, 0, 0]),
    ],
)
def test_a_conditioned_gate_weighs_as_the_gate_does_and_has_one_wire_more(
    panel, gate, wires, figures
):
    text = f"gate U :: forall n. List[n] Qubit\nf :: (Bit, {wires}) -o (Bit, {wires})\nf w = when {gate} w"
    metrics = "width", "gatecount", "tcount", "depth"
    report = check(panel, text, *metrics)
    assert [report.bound("f", metric).at() for metric in metrics] == figures


def test_a_conditioned_gate_waits_for_its_bit(panel):
    text = (
        "f :: (Qubit, Qubit) -o[depth: %d] (Bit, Qubit)\nf (a, b) = when S (meas (hadamard a), b)"
    )
    assert check(panel, text % 3).proved
    assert errors(panel, text % 2)[0][0] == "false-bound"


LIBRARY = """
gate U :: Qubit
metric t = 2*U
twice :: Qubit -o[t: %d, gates(U): 2] Qubit
twice q = U (U q)
"""
USER = """
import lib
gate U :: Qubit
metric t = 5*U
f :: Qubit -o[t: 5, gates(U): 1, gatecount: 3] Qubit
f q = U (twice q)
"""


def test_two_declarations_are_two_gates_and_a_bound_keeps_its_metric(pqr, write):
    write("lib.pq", LIBRARY % 4), write("a.pq", USER)
    measured = json.loads(pqr("run", "a.pq", "f", "--json").out)["measured"]
    assert [measured[m] for m in ("t", "gates(U)", "t'lib", "gates(U'lib)")] == [5, 1, 4, 2]
    assert (pqr("certify", "a.pq").status, pqr("replay", ".").status) == (0, 0)
    core = write("core.pq", pqr("show", "--core", "a.pq").out)
    assert json.loads(pqr("run", core, "f", "--json").out)["measured"] == measured
    write("lib.pq", LIBRARY % 3)
    assert "the bound on the t'lib of `twice` does not hold" in pqr("check", "a.pq").err
    write("lib.pq", LIBRARY.replace("2*U", "3*U") % 4)
    assert "other weights for `t'lib`" in pqr("replay", "a.pq").err


def test_the_name_that_a_file_sees_is_the_one_that_is_printed(pqr, write):
    write("inner.pq", "metric t = 9*T\ng :: Qubit -o[t: 9] Qubit\ng q = tgate q")
    write("first.pq", "import inner\nh = g"), write("second.pq", "metric t = 2*T")
    write("a.pq", "import first\nimport second\nf :: Qubit -o[t: 2] Qubit\nf q = h q")
    assert json.loads(pqr("run", "a.pq", "f", "--metric", "t", "--json").out)["bound"] == {"t": 2}
    write("b.pq", "metric t = T\ng :: Qubit -o[t: 1] Qubit\ng q = tgate q\nmetric t = 4*T\nf = g")
    assert json.loads(pqr("run", "b.pq", "f", "--json").out)["bound"] == {
        "width": 1,
        "t'1": 1,
        "t": 4,
    }


def test_a_name_is_not_taken_by_what_the_file_does_not_see(pqr, write):
    (
        write("old.pq", "metric t7 = S"),
        write("new.pq", "metric t7 = 100*T"),
        write("far.pq", "import old"),
    )
    for imports, bound in (("{-\nimport old\n-}\nimport new", 100), ("import far", 1)):
        path = write("a.pq", f"{imports}\nf = tgate (force qinit0)")
        assert api.run(path, "f", metrics=["t7"]).bound == {"t7": bound}
    equation = "import new\nmetric :: Qubit -o Qubit\nmetric t7 = tgate t7"
    assert api.run(write("b.pq", equation), "metric", metrics=["t7"]).bound == {"t7": 100}


def test_two_imports_must_agree_on_a_metric_unless_the_file_has_its_own(pqr, write):
    (
        write("one.pq", "metric t = T"),
        write("same.pq", "metric t = T"),
        write("two.pq", "metric t = 2*T"),
    )
    assert pqr("check", write("a.pq", "import one\nimport same\nf = ()")).status == 0
    clash = pqr("check", write("b.pq", "import one\nimport two\nf = ()"))
    assert (clash.status, "`t` has other weights in `two`" in clash.err) == (1, True)
    assert pqr("check", write("c.pq", "metric t = S\nimport one\nimport two\nf = ()")).status == 0


LADDER = """metric ns = 30*CNot + 2*QInit0
f :: forall n. List[n+1] Qubit -o List[n+1] Qubit
f n qs = for i < n { cnot &qs[i] &qs[i+1] }; qs
"""


def test_a_metric_in_fit_plot_replay_and_the_api(pqr, write):
    path = write("a.pq", LADDER)
    budgets = ["--budget", "depth:ns=100,gates(QInit0,CNot)=5", "--budget", "qubits=99"]
    found = json.loads(pqr("fit", path, "f", *budgets, "--json").out)
    assert (found["n"], found["binding"], found["reuse"]) == (3, ["depth(ns)"], False)
    drawn = json.loads(pqr("plot", path, "f", "n=1..2", "--metric", "ns", "--json").out)
    assert drawn["measured"] == drawn["bound"] == {"ns": {"1": 30, "2": 60}}
    assert api.fit(path, "f", {"ns": 90}).size == 3
    assert api.certify(path).bound("f", "ns").at(n=2) == 60
    replayed = pqr("replay", "a.cert", "--metric", "ns")
    assert "note: metric ns = 30*CNot + 2*QInit0" in replayed.out and "width" not in replayed.out
    assert pqr("replay", "a.cert", "--metric", "depth:ns").status == 3


@pytest.mark.parametrize(
    ("metric", "message"),
    [("nss", "did you mean `ns`"), ("depth:nz", "no metric `nz`"), ("depth:", "no metric ``"),
     ("gates:ccx", "that gate is `Toffoli` here"),
     ("depth:Not", "no gate `Not`"), ("CNot", "gates(CNot)"), ("reversibility", "no metric")],
)  # fmt: skip
def test_a_metric_that_the_program_does_not_have(pqr, write, metric, message):
    outcome = pqr("check", write("a.pq", LADDER), "--metric", metric)
    assert (outcome.status, message in outcome.err) == (2, True)


def test_an_error_in_a_metric_is_said_before_that_it_is_unknown(pqr, write):
    outcome = pqr("check", write("a.pq", "metric ns = Not\nf = ()"), "--metric", "ns")
    assert (outcome.status, "a.pq:1:13" in outcome.err) == (1, True)


def test_a_shared_file_of_gates_and_metrics(pqr, write):
    shared = write("shared.pq", "gate U :: Qubit\nmetric ns = 9*U")
    user = write("a.pq", "import shared\nf :: Qubit -o[depth(ns): 9] Qubit\nf = U")
    outcome = pqr("certify", shared, user)
    assert (outcome.status, "nothing to prove" in outcome.out) == (0, True)
    replayed = pqr("replay", ".")
    assert (replayed.status, "bare" in replayed.out, shared.with_suffix(".cert").exists()) == (
        0,
        False,
        False,
    )
    assert pqr("check", write("bad.pq", "gate U :: Nat")).status == 1
