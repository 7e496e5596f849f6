"""Model.v runs the term of a theorem to the very circuit that our evaluator builds from the source.

A longer campaign, whose tallies pytest shows with `-s`:
SEMANTICS_PROGRAMS=300 SEMANTICS_SEED=1 SEMANTICS_PROOFS='*' pytest -s tests/coq/test_semantics.py
"""

import os
import random
import re
from collections import Counter
from contextlib import suppress
from itertools import cycle

import pytest
from evaluators import Call, Description, by_coq, by_evaluator, script_of

from pqr.algebra.values import value_of
from pqr.circuits.values import TooLarge
from pqr.coq.terms import term_text
from pqr.crosscheck.campaign import METRICS
from pqr.crosscheck.generator import program
from pqr.crosscheck.meaning import SIZES
from pqr.language.modules import load
from pqr.language.source import Source
from pqr.report.outcome import bound_of
from pqr_certificates.reader import loads
from pqr_kernel.gates import GATES
from pqr_kernel.theorems import stages
from support import ROOT, checked

pytestmark = pytest.mark.coq

PROGRAMS = int(os.environ.get("SEMANTICS_PROGRAMS", 20))
SEED = os.environ.get("SEMANTICS_SEED", "0")
PROGRAMS_IN_A_SCRIPT = 25
PROOFS = sorted(ROOT.glob(f"proofs/{os.environ.get('SEMANTICS_PROOFS', 'qft')}.pq"))
FROZEN = [ROOT / "tests" / "frozen" / f"{name}.pq" for name in ("costs", "statements", "version2")]


def is_allowed(scope, point):
    limits = zip(point, scope.limits, strict=True)
    return all(limit is None or n < value_of(limit, point) for n, limit in limits) and all(
        value_of(condition, point) for condition in scope.conditions
    )


def calls_of(source, certificate):
    """Of each definition that takes only wires. Its written indices take turns at a pair of sizes."""
    theorems = {theorem.name: theorem for theorem in reversed(certificate.theorems)}
    for definition in load(source).own:
        if not (theorem := theorems.get(definition.key)):
            continue
        scope, call, _ = stages(theorem.derivation.scope, theorem.derivation.type)
        binders = bound_of(theorem).binders
        points = [tuple(0 if b.implicit else next(n) for b in binders) for n in map(cycle, SIZES)]
        for point in dict.fromkeys(points):
            if all(stage.argument.bundle for stage in call) and is_allowed(scope, point):
                yield Call(
                    f"{definition.key} of {source.name} at {point}", definition, theorem, point
                )


def certified_calls(path):
    certificate = loads(path.with_suffix(".cert").read_bytes())
    return list(calls_of(Source(path.name, path.read_text(), path), certificate))


@pytest.fixture(scope="module")
def gate_calls(panel):
    text = (ROOT / "tests" / "coq" / "gates.pq").read_text()
    return list(calls_of(Source("gates.pq", text), checked(panel, text).certificate))


def has_a_long_number(call):
    """Model.v counts in unary, so an angle of 18 digits would fill the memory."""
    return re.search(r"\(Num \d{7}", term_text(call.theorem.derivation.term))


def compared(coqc, calls):
    """The description of each call that is not too large, on which the two must agree."""
    expected = {}
    for call in calls:
        with suppress(TooLarge):
            if not has_a_long_number(call):
                expected[call] = by_evaluator(call)
    for call, found in zip(expected, by_coq(coqc, script_of(expected)), strict=True):
        assert found == expected[call], call.title
    return expected


def tally_of(calls, agreed):
    operations = sum(len(each.operations) for each in agreed.values())
    return {"calls": len(agreed), "too large": len(calls) - len(agreed), "operations": operations}


def generated_calls(panel, number):
    """There are none if the program is not proved, as when its metric refuses an inverse."""
    below, metric = random.Random(f"{SEED}.{number}").randrange, METRICS[number % len(METRICS)]
    text = program(below, metric).text
    report, certificate, *_ = checked(panel, text, metric)
    return list(calls_of(Source(f"program {number}", text), certificate)) if report.proved else []


def test_generated_programs_build_the_same_circuits(panel, coqc):
    tally = Counter()
    for first in range(0, PROGRAMS, PROGRAMS_IN_A_SCRIPT):
        numbers = range(first, min(PROGRAMS, first + PROGRAMS_IN_A_SCRIPT))
        programs = [calls for number in numbers if (calls := generated_calls(panel, number))]
        calls = [call for calls in programs for call in calls]
        tally.update(programs=len(programs), **tally_of(calls, compared(coqc, calls)))
    print(dict(tally))
    assert tally["calls"] >= 3 * PROGRAMS and tally["operations"] >= 5 * tally["calls"]


def test_certified_proofs_build_the_same_circuits(coqc):
    tally = Counter()
    for path in PROOFS:
        calls = certified_calls(path)
        tally.update(files=min(1, len(calls)), **tally_of(calls, compared(coqc, calls)))
    print(dict(tally))
    assert tally["operations"]


def constructors_of(name):
    model = (ROOT / "metatheory" / "Model.v").read_text()
    return set(re.findall(r"(?:^|\|) *(\w+)", re.search(rf"Inductive {name} :=([^.]*)", model)[1]))


def test_every_form_and_every_gate_builds_the_same(gate_calls, coqc):
    agreed = compared(
        coqc, gate_calls + [call for path in FROZEN for call in certified_calls(path)]
    )
    terms = " ".join(term_text(call.theorem.derivation.term) for call in agreed)
    words = set(re.findall(r'"[^"]*"|\w+', terms))
    forms = set().union(*map(constructors_of, ["term", "shape", "index", "symbol", "aggregate"]))
    assert {"Var", "Test", "NoWire", "SumOver"} <= forms <= words
    assert set(GATES) <= {gate[0] for each in agreed.values() for gate, _, _ in each.operations}


PLANTED = {
    "another gate": ('Gate "CZ"', 'Gate "CNot"', {"figures", "operations"}),
    "another angle": ("Op Quotient", "Op Times", {"operations"}),
    "another weight": ('("Meas"%string, 4%N)', '("Meas"%string, 5%N)', {"figures"}),
    "wires that cross": ('Dest ["a"; "b"]', 'Dest ["b"; "a"]', {"operations"}),
}


@pytest.mark.parametrize("change", PLANTED)
def test_a_change_in_what_coq_runs_is_noticed(gate_calls, coqc, change):
    old, new, expected = PLANTED[change]
    calls = {call.definition: call for call in gate_calls}.values()  # each at its largest sizes
    found = by_coq(coqc, script_of(calls).replace(old, new))
    pairs = zip(map(by_evaluator, calls), found, strict=True)
    differing = {
        field
        for ours, theirs in pairs
        for field in Description._fields
        if getattr(ours, field) != getattr(theirs, field)
    }
    assert differing == expected
