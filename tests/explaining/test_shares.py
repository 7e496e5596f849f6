"""The figures of `explain`, against formulas worked out by hand and against real circuits."""

import random
from itertools import islice

import pytest

from pqr.algebra.guesses import Guesser
from pqr.checking.names import definition_named
from pqr.checking.program import check_program
from pqr.circuits.call import build_definition
from pqr.circuits.measure import size_of
from pqr.circuits.values import TooLarge
from pqr.crosscheck.generator import program as generated
from pqr.explaining import totals
from pqr.explaining.explanations import breakdown_of
from pqr.language.source import Source
from pqr.runtime.options import Options, session
from pqr.runtime.settings import settings_of
from pqr.translation.loading import load_program
from pqr_kernel.indices import ZERO
from support import check


@pytest.fixture(scope="module")
def solver():
    with session(Options(timeout=3, jobs=1), every_solver=False) as panel:
        yield panel


class Explained:
    def __init__(self, panel, text, metric, name="f", file="t.pq"):
        options = Options(metrics=[metric])
        program = load_program(Source(file, text), settings_of(options))
        self.definition = definition_named(program, name)
        self.checked = check_program(program, options, panel, [self.definition], recording=True)
        self.theorem = self.checked.report.theorem(name, metric)

    def at(self, **sizes):
        return breakdown_of(self.checked, self.theorem, sizes)

    def formulas(self):
        return [(each.line, each.formula) for each in self.at().shares]

    def measured(self, *sizes):
        circuit = build_definition(self.definition, sizes, 20_000).circuit
        return size_of(circuit, self.theorem.derivation.scope.metric)


TRIANGLE = """f :: forall n. List[n] Qubit -o List[n] Qubit
f n qs =
  for i < n {
    hadamard &qs[i];
    hadamard &qs[i];
    for j < i {
      if j % 2 == 0 { cnot &qs[j] &qs[i] };
      cz &qs[j] &qs[i];
      ()
    }
  };
  for i < n/2 {
    swap &qs[i] &qs[n-1-i];
    ()
  };
  qs
"""


def test_each_call_and_loop_has_a_formula(solver):
    found = dict(Explained(solver, TRIANGLE, "gatecount").formulas())
    assert found.keys() == {3, 4, 5, 6, 7, 8, 12, 13}
    assert [found[line] for line in (4, 5, 8, 12, 13)] == ["n", "n", "n*(n-1)/2", "n/2", "n/2"]


@pytest.mark.parametrize("line", [4, 7, 8, 13])
def test_a_share_is_what_the_circuit_loses_without_that_line(solver, line):
    lines = TRIANGLE.splitlines()
    lines[line - 1] = ""
    whole, without = [Explained(solver, t, "gatecount") for t in (TRIANGLE, "\n".join(lines))]
    for n in range(7):
        (share,) = [each for each in whole.at(n=n).shares if each.line == line]
        assert share.value == whole.measured(n) - without.measured(n)
        assert whole.at(n=n).total_value == whole.measured(n)


ANCILLAS = """import std.registers
f :: forall n. forall m. List[n] Qubit -o List[n] Qubit
f n m qs =
  for i < n {
    let scratch = qinitAll @(i+1) in
    cnot &qs[i] &scratch[i];
    qdiscardAll scratch
  };
  let other = qinitAll @m in
  qdiscardAll other;
  qs
"""


def peaks(breakdown):
    return [(each.line, each.value) for each in breakdown.shares if each.is_peak]


def test_a_width_counts_the_wires_that_stand_by_and_peaks_where_the_sizes_say(solver):
    found = Explained(solver, ANCILLAS, "width")
    assert dict(found.formulas()) == {
        4: "2*n",
        5: "2*n",
        6: "2*n",
        7: "2*n",
        9: "n + m",
        10: "n + m",
    }
    assert peaks(found.at(n=5, m=2)) == [(5, 10), (6, 10), (7, 10)]
    assert found.at(n=5, m=2).peak_steps == {"i": 4}
    assert found.at(n=10**9, m=2).peak_steps == {"i": 10**9 - 1}
    assert peaks(found.at(n=2, m=5)) == [(9, 7), (10, 7)]
    assert [line for line, _ in peaks(found.at())] == [5, 6, 7, 9, 10]
    assert "the sizes decide" in found.at().remarks[0]
    assert [each.runs for each in found.at(n=0, m=1).shares] == [True] * 6


def test_a_depth_peaks_at_the_last_gate_of_a_chain(solver):
    text = """f :: forall n. List[n+1] Qubit -o Qubit -o (List[n+1] Qubit, Qubit)
f n qs q =
  for i < n { cnot &qs[i] &qs[i+1] };
  hadamard &q;
  (qs, q)"""
    found = Explained(solver, text, "depth")
    assert (peaks(found.at(n=6)), found.at(n=6).peak_steps) == ([(3, 6)], {"i": 5})
    assert peaks(found.at(n=0)) == [(4, 1)]
    assert (peaks(found.at()), found.at().remarks) == (
        [(3, None)],
        ["the peak is the one at large sizes"],
    )


def test_a_local_function_is_followed_to_each_of_its_calls(solver):
    text = """f :: forall n. Qubit -o Qubit
f n q =
  let g = lift forall k. \\q :: Qubit.
    for i < k { tgate &q }; q in
  let q = g @n q in
  let q = g @3 q in
  fold(\\(q, _).
    g @2 q,
    q, range @n)"""
    assert Explained(solver, text, "tcount").formulas() == [
        *[(4, "3*n + 3")] * 2,
        *[(5, "n"), (6, "3"), (7, "2*n"), (8, "2*n")],
    ]


def test_a_function_that_is_handed_on_has_no_total(solver):
    text = """import std.lists
f :: forall n. List[n] Qubit -o Qubit -o (List[n] Qubit, Qubit)
f n qs q =
  let inner = lift \\q :: Qubit. tgate q in
  let outer = lift \\q :: Qubit. inner q in
  let q = inner q in
  (map outer qs, q)"""
    shares = Explained(solver, text, "tcount").at(n=5).shares
    assert [(each.line, each.value, each.per_call) for each in shares] == [
        *[(4, None, True), (5, None, True), (6, 1, False), (7, 5, False)]
    ]


def test_local_functions_that_double_are_not_followed_without_end(solver):
    lets = "".join(f"  let g{k + 1} = lift \\q :: Qubit. g{k} (g{k} q) in\n" for k in range(30))
    text = f"f = \\q :: Qubit.\n  let g0 = lift \\q :: Qubit. tgate q in\n{lets}  g30 q"
    found = Explained(solver, text, "tcount").at()
    assert (found.total_value, found.shares[-1].value) == (2**30, 2**30)
    assert (found.shares[0].formula, found.shares[0].per_call) == ("1", True)


ENDING_IN_A_FUNCTION = {
    "another": "f :: forall n. Qubit -o Qubit\nf n = wide",
    "partly applied": "f :: forall n. List[n] Qubit -o List[n] Qubit\nf n = map @n wide",
    "curried": "f :: forall n. Qubit -o Qubit{depth: 0} -o (Qubit, Qubit)\nf n a = let a = wide a in cz a",
    "chosen": "f :: forall n. Qubit -o Qubit\nf n = if n > 2 then \\q :: Qubit. wide q else \\q :: Qubit. tgate q",
    "boxed": "f = forall n. box (lift \\q :: Qubit. wide q)",
}
WIDE = """import std.lists
wide = \\q :: Qubit. let (q, a) = cnot q (force qinit0) in qdiscard a; tgate q
"""


@pytest.mark.parametrize("metric", ["width", "gatecount", "depth"])
@pytest.mark.parametrize("ending", ENDING_IN_A_FUNCTION)
def test_a_function_that_is_the_result_has_its_share(solver, ending, metric):
    found = Explained(solver, WIDE + ENDING_IN_A_FUNCTION[ending], metric)
    breakdown = found.at(n=3)
    assert found.measured(3) <= breakdown.total_value == breakdown.bound_value
    values = [each.value for each in breakdown.shares if not each.per_call]
    assert (sum if breakdown.adds_up else max)(values) == breakdown.total_value


def test_the_share_of_a_result_is_not_its_false_claim(solver):
    text = WIDE + "f :: Qubit -o[gatecount: 0] Qubit\nf = wide"
    found = Explained(solver, text, "gatecount").at()
    assert (found.bound_value, found.total_value) == (0, 2)


def test_a_total_has_its_own_value_where_nothing_runs(solver):
    text = "f :: forall n. List[n] Qubit -o List[n] Qubit\nf n qs = for i < n { tgate &qs[i] }; qs"
    found = Explained(solver, text, "depth").at(n=0)
    assert (found.total_value, found.total != "1") == (0, True)
    assert [(each.formula, each.runs) for each in found.shares] == [("1", False)] * 2


def test_branches_on_data_are_not_added_up(solver):
    text = """f :: Nat -o Qubit -o Qubit
f x q =
  if x == 1 then tgate q
  else tgate (tgate q)"""
    found = Explained(solver, text, "tcount").at()
    assert ([each.value for each in found.shares], found.total_value) == ([1, 2, 1], 2)
    assert "data picks a branch" in found.remarks[0]


def test_a_recursive_call_has_the_bound_at_its_size(solver):
    text = """rec f :: forall n. Qubit -o[gatecount: 2^n - 1] Qubit
f n q = if n == 0 then q else
  let q = f @(n-1) q in
  let q = hadamard q in
  f @(n-1) q"""
    found = Explained(solver, text, "gatecount")
    assert [each.value for each in found.at(n=4).shares] == [7, 1, 7]
    assert [each.value for each in found.at(n=0).shares] == [0, 0, 0]


FALSE = "f :: Qubit -o[gatecount: 1] Qubit\nf q = hadamard (tgate q)\n"


def test_a_false_claim_is_explained_but_nothing_that_rests_on_it(solver):
    found = Explained(solver, FALSE, "gatecount").at()
    assert (found.bound, found.total, found.theorem.status) == ("1", "2", 1)
    user = FALSE + "g :: Qubit -o[gatecount: 1] Qubit\ng q = hadamard (f q)"
    assert Explained(solver, user, "gatecount", "g").at() is None


def test_a_recursion_with_a_false_claim_is_explained_by_a_bound_that_holds(solver):
    text = """rec f :: forall n. Qubit -o[gatecount: 0] Qubit
f n q = if n == 0 then q else hadamard (f @(n-1) q)"""
    assert [each.value for each in Explained(solver, text, "gatecount").at(n=5).shares] == [5, 4]


@pytest.mark.parametrize(
    "text",
    [
        "rec f :: forall n. Qubit -o[gatecount: 0] Qubit\n"
        "f n q = if n == 0 then q else hadamard (f @(n-1) q)",
        "f :: Qubit -o Qubit\nf q = ((\\q :: Qubit. tgate q) :: Qubit -o[gatecount: 0] Qubit) q",
        "f :: Qubit -o Qubit\nf q = ((\\q :: Qubit. tgate q) !:: Qubit -o[gatecount: 0] Qubit) q",
        "f :: forall n. List[n] Qubit -o List[n] Qubit\nf n qs = hadamard &qs[0]; qs",
    ],
    ids=["recursion", "ascription", "assumption", "place"],
)
def test_no_figure_rests_on_a_step_that_is_not_proved(solver, text, monkeypatch):
    monkeypatch.setattr(Guesser, "choose", lambda *_: None)  # so a recursion has only its claim
    found = Explained(solver, text, "gatecount")
    assert (found.checked.report.proved, found.at()) == (False, None)


def test_a_wrong_closed_form_is_not_shown(solver, monkeypatch):
    class Wrong:
        def exact(self, _):
            return ZERO

    found = Explained(solver, TRIANGLE, "gatecount")
    right = [each.value for each in found.at(n=5).shares]
    monkeypatch.setattr(totals, "simplifier", lambda _: Wrong())
    assert [each.value for each in found.at(n=5).shares] == right


PYTHON = """from qiskit import QuantumCircuit
def layer(qc, n):
    for i in range(n):
        qc.h(i)
def chain(n):
    part = QuantumCircuit(n)
    for i in range(n - 1):
        part.cx(i, i + 1)
    return part
def f(n):
    qc = QuantumCircuit(n)
    layer(qc, n)
    made = chain(n)
    for _ in range(3):
        layer(qc, n)
        qc.compose(made, inplace=True)
    for k in range(2):
        if n == 0:
            return qc
        qc.x(0)
    qc.z(0)
    return qc
"""


def test_a_python_call_or_loop_has_the_gates_that_it_builds_or_appends(solver):
    found = Explained(solver, PYTHON, "gatecount", file="t.py").at(n=5)
    assert {each.line: each.value for each in found.shares} == {
        3: 20,
        4: 20,
        7: 12,
        8: 12,
        12: 5,
        13: 12,
        14: 27,
        15: 15,
        16: 12,
        17: 2,
        20: 2,
        21: 1,
    }
    names = {}
    exec(PYTHON, names)
    assert found.total_value == names["f"](5).size()


@pytest.mark.parametrize("statement", ["qc = qc.compose(made)", "qc &= made"])
def test_other_ways_to_append_have_the_same_share(solver, statement):
    text = PYTHON.replace("qc.compose(made, inplace=True)", statement)
    found = Explained(solver, text, "gatecount", file="t.py").at(n=5)
    assert {(14, 27), (16, 12)} <= {(each.line, each.value) for each in found.shares}


@pytest.mark.parametrize("count", [3, pytest.param(25, marks=pytest.mark.long)])
@pytest.mark.parametrize("metric", ["width", "gatecount", "depth"])
def test_the_shares_of_generated_programs_lie_between_the_circuit_and_the_bound(
    solver, metric, count
):
    below, compared = random.Random(count).randrange, 0
    texts = iter(lambda: generated(below, metric).text, None)
    for text in islice((text for text in texts if len(text) < 1000), count):
        if not (plain := check(solver, text, metric)).proved:
            continue
        found = Explained(solver, text, metric, "main")
        assert found.theorem.type == plain.theorem("main", metric).type
        for n, m in [(0, 2), (3, 1)]:
            breakdown = found.at(n=n, m=m)
            assert breakdown.total_value <= breakdown.bound_value, text
            assert all((each.value or 0) <= breakdown.total_value for each in breakdown.shares), (
                text
            )
            try:
                assert found.measured(n, m) <= breakdown.total_value, text
            except TooLarge:
                continue
            compared += 1
    assert compared >= count
