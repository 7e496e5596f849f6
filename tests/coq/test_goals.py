"""Index goals are proved in Coq from a certificate's facts, with no solver, and false ones are not."""

import os
import re
import subprocess
import sys
from itertools import product
from random import Random

import pytest

from notation import index, scope_of
from pqr.coq.goals import entries, goals_file, search
from pqr.differential.judgments import JudgmentGenerator
from pqr_certificates.interpreter import TooCostly, value_at
from pqr_certificates.reader import loads
from pqr_certificates.verdicts import obligations
from pqr_kernel.facts import LINEAR, Fact, FactKind, Law, LawKind
from pqr_kernel.indices import (
    ONE,
    TWO,
    ZERO,
    Comparison,
    Free,
    If,
    Num,
    Op,
    Operator,
    conditional,
    negation,
)
from pqr_kernel.nodes import abstract
from pqr_kernel.obligations import obligation
from pqr_kernel.scopes import About, Goal, Relation
from support import ROOT

S = scope_of("n", "m")
N, M = Free(0), Free(1)


def goal(text, scope=S):
    relation = Relation.EQUAL if " = " in text else Relation.AT_MOST
    left, right = text.split(f" {relation} ")
    return Goal(scope, index(left, scope), relation, index(right, scope), About.EFFECT)


def law(kind, *indices):
    return Law(kind, tuple(index(each, S) for each in indices))


def of_k(text):
    inner = S.extend("k")
    return abstract(index(text, inner), inner.variable)


def is_found(*judgment):
    return not goals_file([judgment]).unproved


def goals_of(path):
    certificate = loads(path.read_bytes())
    return [(o.goal, certificate.facts.get(key, ())) for key, o in obligations(certificate).items()]


def assert_accepted(coqc, judgments):
    """The last lines fail unless each lemma says what it should, and rests on no axiom."""
    typed = ", ".join(f"(goal_{k}_true : is_true goal_{k})" for k in range(len(judgments)))
    done = coqc(
        f"{goals_file(judgments).text}Definition all := ({typed}).\nPrint Assumptions all.\n"
    )
    assert (done.returncode, done.stdout) == (0, "Closed under the global context\n"), done.stderr


def refusal(coqc, text):
    done = coqc(text)
    assert done.returncode != 0
    return " ".join(done.stderr.split())


PEAK, SQUARES, ODDS = (
    index(each, S) for each in ("max[k<n] (k+m)", "sum[k<n] k^2", "sum[k<n] (2*k+1)")
)
BY_FACT = {
    FactKind.ATTAINED: ("max[k<n] (k+m) <= n + m", Fact(FactKind.ATTAINED, PEAK)),
    FactKind.BOUNDS: ("n - 1 <= max[k<n] (k+m)", Fact(FactKind.BOUNDS, PEAK, index("n - 1", S))),
    FactKind.UPPER: ("sum[k<n] (2*k+1) <= n*n", Fact(FactKind.UPPER, ODDS, of_k("k*k"), (LINEAR,))),
    FactKind.LOWER: ("n*n <= sum[k<n] (2*k+1)", Fact(FactKind.LOWER, ODDS, of_k("k*k"), (LINEAR,))),
    FactKind.TERMWISE: (
        "sum[k<n] k^2 <= sum[k<n+m] (k^2+k)",
        Fact(FactKind.TERMWISE, SQUARES, index("sum[k<n+m] (k^2+k)", S), (LINEAR,)),
    ),
    LawKind.PRODUCT: ("(n-m)*(n-m) <= n*n", law(LawKind.PRODUCT, "n-m", "n", "0", "n + (n-m)")),
    LawKind.EXPONENTS: ("3^n * 3^m = 3^(n+m)", law(LawKind.EXPONENTS, "3", "n", "m", "n+m")),
    LawKind.BASES: ("2^n * 3^n = 6^n", law(LawKind.BASES, "2", "3", "n")),
    LawKind.GROWTH: ("2^n <= 3^(n+m)", law(LawKind.GROWTH, "2", "3", "n", "n+m")),
}
BY_DEFINITION = [
    "n/2 + (n+1)/2 = n",
    "m*(n/m) + n%m = n",
    "n/(m-m) = 0",
    "n + 1 <= 2^n",
    "2^(n-n) = 1",
    "n <= 2^log2(n)",
    "2^log2(n+1) <= 2*n + 1",
    "(n+m)^2 = n*n + 2*m*n + m^2",
]


def test_the_proof_has_and_uses_a_theorem_for_each_kind_of_fact():
    texts = {path.stem: path.read_text() for path in ROOT.glob("metatheory/Arithmetic/*.v")}
    proved = set(re.findall(r"^Theorem (\w+)", texts.pop("Facts"), re.M))
    defined = ("quotient", "remainder", "power", "logarithm")
    assert proved == {f"fact_{kind}" for kind in (*FactKind, *LawKind)} | {
        f"definition_of_{each}" for each in defined
    }
    assert proved <= set(re.findall(r"\w+", "".join(texts.values())))
    forms = re.search(r"Inductive fact :=(.*?)\.\n", texts["Arguments"], re.S)[1]
    assert {name.lower() for name in re.findall(r"\| (\w+)", forms)} == set(BY_FACT)
    assert {*BY_FACT, LawKind.LINEAR} == {*FactKind, *LawKind}


@pytest.mark.parametrize("kind", BY_FACT)
def test_a_fact_is_needed(kind):
    text, fact = BY_FACT[kind]
    assert is_found(goal(text), (LINEAR, fact))
    assert not is_found(goal(text), (LINEAR,))


@pytest.mark.coq
def test_coq_accepts_each_fact_and_definition(coqc):
    by_facts = [(goal(text), (LINEAR, fact)) for text, fact in BY_FACT.values()]
    assert_accepted(coqc, [*by_facts, *[(goal(text), (LINEAR,)) for text in BY_DEFINITION]])


@pytest.mark.coq
def test_a_later_fact_may_mention_a_witness_even_in_its_premise(coqc):
    scope = scope_of("n", "| n > 0", "m<n")
    term = index("max[w<n] sum[k<w] min(k, 1)", scope)
    inner = index("sum[k<w] min(k, 1)", scope.extend("w"))
    k = Free(3)
    facts = (Fact(FactKind.ATTAINED, term), Fact(FactKind.UPPER, inner, abstract(k, k)))
    assert_accepted(coqc, [(Goal(scope, term, Relation.AT_MOST, N, About.EFFECT), facts)])


@pytest.mark.coq
def test_each_form_has_its_value_as_a_number_and_as_a_condition(coqc):
    """The search and the checker must agree on the place of each clause of each form."""
    special = {Operator.POWER: Op(Operator.POWER, TWO, N), Operator.LOG: Op(Operator.LOG, TWO, N)}
    forms = [special.get(symbol) or Op(symbol, N, M) for symbol in (*Operator, *Comparison)]
    forms += [If(N, M, Free(2)), negation(N)]
    judgments = []
    for form, point in product(forms, [(0, 0, 1), (0, 2, 0), (1, 0, 2), (2, 2, 0), (3, 1, 1)]):
        if form not in special.values() or point[0] == 0:
            names = zip("nmk", point, strict=True)
            scope = scope_of(*"nmk", *[f"| {name} == {number}" for name, number in names])
            value = value_at(form, point)
            for left, right in ((form, value), (conditional(form, ONE, ZERO), min(value, 1))):
                judgments.append((Goal(scope, left, Relation.EQUAL, Num(right), About.EFFECT), ()))
    assert_accepted(coqc, judgments)


def generated(truth, count):
    for seed in range(count):
        generator = JudgmentGenerator(Random(seed))
        try:
            judgment = generator.true() if truth else generator.false()
        except TooCostly:
            continue
        if "QF_LIA" in obligation(*judgment).script:
            yield judgment


@pytest.mark.coq
def test_coq_accepts_generated_true_goals(coqc):
    judgments = list(generated(True, 300))
    assert len(judgments) > 200
    assert_accepted(coqc, judgments)


def test_no_proof_is_found_of_a_generated_false_goal():
    found = [is_found(*judgment) for judgment in generated(False, 300)]
    assert len(found) > 200 and not any(found)


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("conformance/false/*.cert")), ids=lambda p: p.stem
)
def test_a_false_certificate_has_a_goal_with_no_proof(path):
    assert not all(is_found(*judgment) for judgment in goals_of(path))


@pytest.mark.coq
def test_coq_stops_at_a_false_goal_and_prints_it(coqc):
    text = goals_file([(goal("n <= n + m"), ()), (goal("n + 1 <= max(n, m)"), ())], "some_").text
    assert "some_goal_1 is not proved: n + 1 <= max(n, m)" in refusal(coqc, text)


@pytest.mark.coq
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("IsAtMost", "IsEqual"),
        ("(Op Times (Free 0) (Free 0))", "(Op Times (Free 0) (Free 1))"),
        ("(Op Times (Bound 0) (Bound 0))", "(Op Times (Bound 0) (Free 2))"),
        ("Sum [1", "Sum [0"),
    ],
)
def test_coq_refuses_an_argument_that_does_not_fit(coqc, old, new):
    text, fact = BY_FACT[FactKind.UPPER]
    honest = goals_file([(goal(text), (LINEAR, fact))]).text
    assert old in honest
    assert "goal_0 is not proved" in refusal(coqc, honest.replace(old, new))


PARITY = goal("(n+m)%2 = 1", scope_of("n", "m", "| n%4 == 1", "| m%6 == 4"))
NOT_LINEAR = goal("(n+8)*n <= max(n, 8)*n + n*(n-(n-8))")


@pytest.mark.coq
def test_cuts_and_products_need_no_tactic(coqc):
    text = goals_file([(PARITY, ()), (NOT_LINEAR, ())]).text
    assert "Cut" in text and "Multiplied" in text and "Postponed" not in text
    assert_accepted(coqc, [(PARITY, ()), (NOT_LINEAR, ())])


@pytest.mark.coq
def test_what_the_search_leaves_goes_to_lia_or_nia(coqc, monkeypatch):
    monkeypatch.setattr(search, "MOST_CUTS", 0)
    monkeypatch.setattr(search, "MOST_GUESSES", 0)
    judgments = [(PARITY, ()), (goal("2*(n*m) <= n*n + m*m + (n-m)*n"), ())]
    assert re.findall(r"by_argument\w*", goals_file(judgments).text) == [
        "by_argument_and_lia",
        "by_argument_and_nia",
    ]
    assert_accepted(coqc, judgments)


@pytest.mark.coq
def test_coq_refuses_a_false_case_that_is_left_to_lia(coqc):
    text = goals_file([(goal("n <= m"), ())]).text.replace("by_argument ", "by_argument_and_lia ")
    text = text.replace(
        "Done", "(Asserted 0 (Postponed [-1] (Chain [1] [1] (Chain [] [3; 2] Done))))"
    )
    computed = text.partition("Lemma")[0] + "Compute check_goal goal_0 goal_0_argument."
    assert "= Some [[" in coqc(computed).stdout
    assert "goal_0 is not proved: n <= m" in refusal(coqc, text)


def pigeons(count):
    apart = [f"| x{i} != x{j}" for i in range(count) for j in range(i)]
    return goal("1 <= 0", scope_of(*[f"x{i}<{count - 1}" for i in range(count)], *apart)), ()


@pytest.mark.coq
def test_a_long_refutation_is_written_in_parts(coqc):
    assert "Definition goal_0_argument_1 " in goals_file([pigeons(6)]).text
    assert_accepted(coqc, [pigeons(6)])


def test_the_search_gives_up_at_its_limit_of_work(monkeypatch):
    assert is_found(*pigeons(4))
    monkeypatch.setattr(search, "MOST_WORK", 1000)
    assert not is_found(*pigeons(4))


def test_a_long_sum_of_maxima_is_bounded_without_cases():
    pairs = [(f"x{i}", f"x{i + 1}") for i in range(30)]
    maxima, sums = (
        " + ".join(form % pair for pair in pairs) for form in ("max(%s, %s)", "%s + %s")
    )
    assert is_found(goal(f"{maxima} <= {sums}", scope_of(*[f"x{i}" for i in range(31)])), ())


def test_entries_keep_the_place_of_a_condition_and_no_name():
    early, late = scope_of("n", "| n > 0", "m<n"), scope_of("n", "m<n", "| n > 0")
    assert entries(early) != entries(late)
    assert {entries(early)} == {entries(scope_of("a", "| a > 0", "b<a", metric="depth"))}


WRITER = """
import sys
from pqr.coq.goals import goals_file
from pqr_certificates.reader import loads
from pqr_certificates.verdicts import obligations
certificate = loads(sys.stdin.buffer.read())
print(goals_file([(o.goal, certificate.facts.get(k, ())) for k, o in obligations(certificate).items()]).text)
print(sorted({"z3", "cvc5", "pysmt"} & set(sys.modules)))
"""


def test_the_same_text_is_written_each_time_and_no_solver_is_loaded():
    first, second = [
        subprocess.check_output(
            [sys.executable, "-c", WRITER],
            input=(ROOT / "proofs" / "ghz_tree.cert").read_bytes(),
            env={**os.environ, "PYTHONHASHSEED": seed},
        )
        for seed in "12"
    ]
    assert first == second and first.endswith(b"Qed.\n\n[]\n")
