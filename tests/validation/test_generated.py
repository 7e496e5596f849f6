"""Generated functions, and near misses of them, against Qiskit."""

import random
from collections import Counter

import pytest
from examining import Examined, Wrong, claim_one_too_low
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from mistranslations import BUGS, planted
from python_generator import FEATURES, METHODS, MISSES, program

from pqr.runtime.options import Options, session
from pqr.translation.gates import NO_METHOD, STANDARD
from pqr.validation.functions import METRICS
from pqr_certificates.status import Status


@pytest.fixture(scope="module")
def solver():
    with session(Options(timeout=1, jobs=1), every_solver=False) as panel:
        yield panel


def tally(count, first_seed, examine, misses=(None,)):
    """What became of each function that Hypothesis draws. It shrinks one that is mistranslated."""
    outcomes = {}

    @seed(first_seed)
    @settings(max_examples=count)
    @given(st.data())
    def holds(data):
        def below(limit):
            return data.draw(st.sampled_from(range(limit)))

        generated = program(below, misses[below(len(misses))])
        if generated not in outcomes:
            outcomes[generated] = examine(Examined(generated.text))

    holds()
    return outcomes


def share(outcomes, *wanted):
    return sum(outcome in wanted for outcome in outcomes.values()) / len(outcomes)


def gate_for_gate(solver):
    def examine(examined):
        outcome = examined.compare(solver)
        return "exact" if outcome == "translated" and examined.translated.is_exact else outcome

    return examine


def with_proofs(solver, metrics, claims):
    """A bound that is attained is then claimed one lower, and that must be rejected."""

    def examine(examined):
        outcome = examined.compare(solver, metrics)
        for metric in metrics if outcome == "proved" else ():
            if text := claim_one_too_low(examined, metric):
                lower = Examined(text)
                status = lower.report(solver, [metric]).status
                lower.require(status is not Status.PROVED, "a false claim is proved")
                claims.update(error.code for error in lower.checked.diagnostics)
        return outcome

    return examine


@pytest.mark.parametrize("count", [40, pytest.param(300, marks=pytest.mark.long)])
def test_a_translation_has_qiskits_gates(solver, count):
    outcomes = tally(count, count, gate_for_gate(solver))
    assert share(outcomes, "exact", "translated") > 0.9 and share(outcomes, "exact") > 0.7


@pytest.mark.parametrize("count", [25, pytest.param(200, marks=pytest.mark.long)])
def test_a_near_miss_is_refused_or_translated_truly(solver, count):
    outcomes = tally(count, count, gate_for_gate(solver), MISSES)
    assert all(share(outcomes, outcome) for outcome in ("exact", "refused", "raises"))


@pytest.mark.parametrize(
    ("count", "metrics"),
    [(6, METRICS[:2]), pytest.param(20, METRICS, marks=pytest.mark.long)],
)
def test_qiskits_circuits_are_within_the_bounds(solver, count, metrics):
    claims = Counter()
    assert share(tally(count, count, with_proofs(solver, metrics, claims)), "proved") > 0.7
    assert claims["false-bound"] > count / 2


def test_the_generator_reaches_every_form_and_every_gate_method():
    below = random.Random(1).randrange
    assert set().union(*[program(below).features for _ in range(1000)]) == FEATURES
    methods = {name for names in METHODS.values() for name in names}
    assert methods == STANDARD.keys() - NO_METHOD - {"reset", "delay"}


@pytest.mark.long
@pytest.mark.parametrize("bug", BUGS)
def test_generated_functions_expose_a_planted_bug(solver, bug):
    """Hypothesis draws otherwise in each of its versions, so `random` makes the choices here."""
    below, (*_, feature, miss) = random.Random(1).randrange, BUGS[bug]
    programs = (program(below, miss) for _ in range(5000))
    metrics = ["gatecount"] if feature == "unknown data" else ()
    with planted(bug), pytest.raises(Wrong, match="differs from its|does not raise"):
        for text in (each.text for each in programs if feature in {*each.features, each.miss}):
            Examined(text).compare(solver, metrics)
    Examined(text).compare(solver, metrics)  # without the bug, nothing is wrong with it
