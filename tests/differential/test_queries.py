from itertools import product
from random import Random

import pytest

from pqr.differential import variants
from pqr.differential.judgments import JudgmentGenerator
from pqr.differential.models import declared, read_model, satisfies
from pqr.differential.queries import generated
from pqr.differential.smtlib import problem_of, status_of
from pqr_certificates.counterexamples import fails_at


def test_a_true_judgment_holds_at_every_small_point():
    for seed in range(400):
        goal, _ = JudgmentGenerator(Random(seed)).true()
        points = product([0, 1, 2, 5], repeat=len(goal.scope.limits))
        assert not any(fails_at(goal, point) for point in points), seed


def test_a_seed_gives_the_same_queries_and_some_are_hard():
    families = list(generated(3, 200))
    scripts = [case.script for family in families for case in family.cases]
    assert families == list(generated(3, 200)) and len(scripts) == 200
    for sign in ("QF_NIA", "(declare-fun m", "(declare-fun t", "1844674407370955161"):
        assert any(sign in script for script in scripts), sign


@pytest.mark.parametrize("change", [variants.renamed, variants.reordered, variants.padded])
def test_a_variant_has_the_same_models(change):
    random, outcomes = Random(0), set()
    for family in generated(0, 100):
        problem = problem_of(family.cases[0].script)
        variant = change(problem, random)
        for _ in range(20):
            values = [random.randint(0, 2) for _ in declared(problem)]
            both = [
                satisfies(dict(zip(declared(p), values, strict=True)), p)
                for p in (problem, variant)
            ]
            outcomes.add(tuple(both))
    assert outcomes == {(True, True), (False, False)}


@pytest.mark.parametrize(
    ("formula", "holds"),
    [
        ("(= (div x 2) (- 4))", True),
        ("(= (div x (- 2)) 4)", True),
        ("(= (mod x (- 2)) 1)", True),
        ("(let ((x 1) (y x)) (< y 0 x))", True),
        ("(=> p (not p) false)", True),
        ("(! (distinct x (abs x) 7) :named n)", False),
        ("(xor p (= |x| (- 0 3 4)))", False),
        ("(= (div x 0) 0)", None),
        ("(= p 1)", None),
        ("(< x 1.5)", None),
        ("(forall ((y Int)) p)", None),
    ],
)
def test_exact_evaluation(formula, holds):
    script = f"(declare-const x Int) (declare-fun p () Bool) (assert {formula}) (check-sat)"
    assert satisfies(read_model("((x (- 7))\n (p true))"), problem_of(script)) is holds


def test_the_status_is_that_of_the_first_question():
    text = "; (set-info :status sat)\n(set-info :status unsat)(check-sat)(set-info :status sat)"
    assert status_of(text) == "unsat" and status_of("(set-info :status unknown)(check-sat)") is None
