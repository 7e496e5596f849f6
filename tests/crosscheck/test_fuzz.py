import json
import math
import random
import shlex
from pathlib import Path

import pytest
from planting import BUGS, IN_THE_COMPARISON, planted

from pqr.crosscheck.campaign import RULES, Batch, Search, Target
from pqr.crosscheck.generator import FEATURES
from pqr.crosscheck.properties import Examiner
from pqr.crosscheck.retyping import Broken
from pqr.runtime.options import Options, session


def test_a_seeded_campaign_reaches_every_rule_and_finds_nothing(pqr):
    outcome = pqr("fuzz", "--count", 250, "--seed", 1, "--jobs", 2, "--json")
    result = json.loads(outcome.out)
    assert (outcome.status, result["failure"], result["programs"]) == (0, None, 250)
    assert result["rules"].keys() == RULES
    assert result["features"].keys() == FEATURES
    assert len(result["metrics"]) == 8
    assert result["programs_not_proved"] <= 3
    assert result["rules"]["fold"] > 100
    assert result["theorems_compared"] > 700
    assert result["forgeries_accepted"] < 100 < 500 < result["forgeries"]
    assert 100 < result["near_misses_accepted"] < result["near_misses"] - 100


def problems(batch, programs):
    """Hypothesis draws otherwise in each of its versions, so `random` makes the choices here."""
    below = random.Random(1).randrange
    with session(batch.options, every_solver=False) as panel:
        for _ in range(programs):
            search = Search(batch, Examiner(panel))
            try:
                search.attempt(below)
            except Broken as problem:
                yield str(problem)


@pytest.mark.parametrize("bug", BUGS)
def test_generated_programs_expose_a_planted_bug(bug):
    options = Options(metrics=[BUGS[bug][-1]], timeout=0.5, jobs=1)
    target, unsound = Target.KERNEL, ("total correctness", "subject reduction")
    if bug in IN_THE_COMPARISON:
        target, unsound = Target.COMPARISON, ("one circuit", "forgery")
    batch = Batch("", 1, math.inf, options, shrink=False, target=target)
    with planted(bug):
        assert any(problem.startswith(unsound) for problem in problems(batch, programs=600))


def test_a_failure_is_shrunk_and_written_with_its_command(pqr):
    with planted("force costs nothing"):
        outcome = pqr("fuzz", "--metric", "gates:QInit0", "--jobs", 1, "-o", "found")
        (path,) = Path("found").iterdir()
        problem, command, *program = path.read_text().splitlines()
        words = shlex.split(command.removeprefix("-- Reproduce with: pqr "))
        assert (outcome.status, pqr(*words).status) == (4, 4)
    assert problem.startswith("-- total correctness: the gates(QInit0) is 1, above 0")
    assert len(program) <= 5
    assert pqr(*words).status == 0


def test_the_summary_of_a_timed_campaign(pqr):
    outcome = pqr("fuzz", "--seconds", 1, "--jobs", 1)
    assert outcome.status == 0
    assert "the bound was exact in" in outcome.out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--count 0", "the count must be at least 1"),
        ("--seconds nan", "the seconds must be"),
        ("gone.pq", "cannot read it"),
    ],
)
def test_bad_options(pqr, words, message):
    outcome = pqr("fuzz", *words.split())
    assert (outcome.status, message in outcome.err) == (2, True)


def test_a_type_is_the_same_when_reading_it_again_folds_a_maximum(pqr, write):
    text = "main :: forall n. forall m. Qubit -o[max(n, max(n, m+1))] Qubit\nmain n m q = q"
    outcome = pqr("fuzz", write("main.pq", text), "--metric", "width")
    assert outcome.status == 0 and "every property holds" in outcome.out
