"""The paper's programs have the paper's bounds, and no smaller ones."""

import re

import pytest

from pqr import Status
from support import PROOFS, check

TEXT = (PROOFS / "overview.pq").read_text() + (PROOFS / "qft.pq").read_text()
# For each: its width, where one less first fails, and a use of a wire that can be spoilt.
PROGRAMS = {
    "dumbNot": ("2", {}, "a in\n  q", "a"),
    "iter": ("max(w, 1)", {"w": 0, "n": 0}, "(force f) q,", "q"),
    "iterDumbNot": ("2", {}, "@n) q", "q"),
    "hadamardN": ("n", {"n": 1}, "(force hadamard) q,", "q"),
    "rev": ("n", {"n": 1}, "revQl : q in\n  fold(revStep", "q"),
    "qlen": ("n", {"n": 1}, "revQl : q) in", "q"),
    "rotate": ("e + 2", {"e": 0}, "cs : c)", "c"),
    "qftStep": ("j + 1", {"j": 0}, "qs : q\n", "q"),
    "qft": ("n", {"n": 1}, "(qftStep, [], ql)", "ql"),
}


def only_error(panel, text):
    report = check(panel, text)
    assert report.status is Status.REJECTED
    return report.diagnostics[0]


def test_the_bounds_are_the_papers(panel):
    bounds = {theorem.name: str(theorem.bound) for theorem in check(panel, TEXT).theorems}
    assert bounds == {name: row[0] for name, row in PROGRAMS.items()}


@pytest.mark.parametrize("name", PROGRAMS)
def test_one_wire_fewer_is_refuted(panel, name):
    signature = re.search(rf"^{name} ::.*?(?=^{name} )", TEXT, re.M | re.S)[0]
    lowered = re.sub(r"(.*-o\[[^]]*)\]", r"\1 - 1]", signature, count=1, flags=re.S)
    error = only_error(panel, TEXT.replace(signature, lowered))
    assert (error.code, error.definition) == ("false-bound", name)
    assert error.counterexample == PROGRAMS[name][1]


def spoilt(name, change):
    _, _, use, wire = PROGRAMS[name]
    assert TEXT.count(use) == 1
    return TEXT.replace(use, re.sub(rf"\b{wire}\b", change.format(wire), use, count=1))


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_wire_used_twice(panel, name):
    errors = check(panel, spoilt(name, "(let copy = {0} in {0})")).diagnostics
    assert [(e.code, e.definition) for e in errors] == [("never-used", name), ("used-twice", name)]


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_wire_dropped(panel, name):
    error = only_error(panel, spoilt(name, "(let lost = force qinit0 in {0})"))
    assert (error.code, error.definition) == ("never-used", name)
