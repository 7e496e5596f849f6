import json
import random
import re
import shlex
from pathlib import Path

import pytest
from planting import BUGS, IN_THE_COMPARISON, SIGNS, planted

from pqr.crosscheck.campaign import RULES
from pqr.crosscheck.generator import FEATURES, program
from pqr.crosscheck.near_misses import Change, near_miss, rewritten
from pqr.crosscheck.properties import Examiner
from pqr.crosscheck.retyping import Broken
from pqr.language.source import Source
from pqr.runtime.options import Options, session


@pytest.mark.long
def test_a_seeded_campaign_reaches_every_rule_and_finds_nothing(pqr):
    outcome = pqr("fuzz", "--count", 150, "--seed", 1, "--jobs", 2, "--json")
    result = json.loads(outcome.out)
    assert (outcome.status, result["failure"], result["programs"]) == (0, None, 150)
    assert result["rules"].keys() == RULES
    assert result["features"].keys() == FEATURES
    assert len(result["metrics"]) == 10
    assert result["programs_not_proved"] <= 2
    assert result["rules"]["fold"] > 60
    assert result["theorems_compared"] > 420
    assert result["forgeries_accepted"] < 60 < 300 < result["forgeries"]
    assert 60 < result["near_misses_accepted"] < result["near_misses"] - 60


def test_a_short_campaign_finds_nothing(pqr):
    outcome = pqr("fuzz", "--count", 15, "--seed", 2, "--jobs", 1, "--json")
    result = json.loads(outcome.out)
    assert (outcome.status, result["failure"], result["programs"]) == (0, None, 15)
    assert result["theorems_compared"] > 40


def near_misses(examiner, text, metric, changes, sign):
    for each in dict.fromkeys(
        [text, *[near_miss(text, metric, "1", change) for change in changes]]
    ):
        if (
            re.search(sign, each)
            and (checked := examiner.check(Source("t.pq", each), metric)).report.proved
        ):
            examiner.evaluate(checked, metric)


def forgeries(examiner, text, metric, changes, sign):
    source, others = (
        Source("t.pq", text),
        dict.fromkeys(rewritten(text, change) for change in changes),
    )
    others = [each for each in others if each != text and re.search(sign, each)]
    if others and (checked := examiner.check(source, metric)).report.proved:
        examiner.one_meaning(source, checked, metric)
        for each in others:
            examiner.changed(source, checked, Source("other.pq", each), metric)


def problems(bug):
    """Hypothesis draws otherwise in each of its versions, so `random` makes the choices here."""
    below, metric, sign = random.Random(1).randrange, BUGS[bug][-1], SIGNS.get(bug, "")
    search = forgeries if bug in IN_THE_COMPARISON else near_misses
    with session(Options(timeout=0.5, jobs=1), every_solver=False) as panel:
        for _ in range(5000 if sign else 500):
            changes = [Change(below(100), below(100), below(100)) for _ in range(4)]
            if len(text := program(below, metric).text) < 1100:
                try:
                    search(Examiner(panel), text, metric, changes, sign)
                except Broken as problem:
                    yield str(problem)


@pytest.mark.long
@pytest.mark.parametrize("bug", BUGS)
def test_generated_programs_expose_a_planted_bug(bug):
    unsound = (
        ("one circuit", "forgery")
        if bug in IN_THE_COMPARISON
        else ("total correctness", "subject reduction")
    )
    with planted(bug):
        assert any(problem.startswith(unsound) for problem in problems(bug))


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
