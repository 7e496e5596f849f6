"""The tables in docs/algorithms.md say what is certified and what is measured."""

import re
from functools import cache

import pytest

from pqr.algebra.values import value_of
from pqr.checking.names import definition_named
from pqr.circuits.call import build_definition
from pqr.circuits.measure import Measured
from pqr.language.modules import load
from pqr.language.source import read_source
from pqr.report.outcome import bound_of
from pqr.runtime.options import within_limits
from pqr_certificates import reader
from support import PROOFS, ROOT

PAGE = (ROOT / "docs" / "algorithms.md").read_text()
PUBLISHED, _, TEXTBOOK = PAGE.partition("## Textbook")
ROW = re.compile(r"^\| \[[^]]*\]\(../proofs/(\w+).pq\) \| `(\w+)` \| (.*?) \|", re.MULTILINE)
ROWS = [(*row, (3, 4, 5)) for row in ROW.findall(PUBLISHED)]
ROWS += [(*row, (1, 2, 3, 4)) for row in ROW.findall(TEXTBOOK)]
DATA = {"a": 1, "b": 2, "m": 2, "modulus": 2, "secret": 1, "item": 1}


@cache
def certified(file):
    """Replay ties the certificate to its program, so no solver is needed here."""
    theorems = reader.loads((PROOFS / f"{file}.cert").read_bytes()).theorems
    program = load(read_source(PROOFS / f"{file}.pq"))
    return program, {(each.name, each.scope.metric.name): each for each in theorems}


def is_attained(bound, sizes, measured):
    point = [0 if each.implicit else sizes[each.name] for each in bound.binders]
    assert measured <= value_of(bound.index, point)
    return measured == value_of(bound.index, point)


def cell(file, name, metrics, sizes):
    program, theorems = certified(file)
    bounds = {metric: bound_of(theorems[name, metric]) for metric in metrics}
    indices = [each.name for each in bounds[metrics[0]].binders if not each.implicit]
    exact = dict.fromkeys(metrics, True)
    for size in sizes:
        given = {index: DATA.get(index, size) for index in indices}
        built = build_definition(definition_named(program, name), (*given.values(),), 10**6)
        measured = Measured(built.circuit, [each.scope.metric for each in bounds.values()]).sizes
        for metric, bound in bounds.items():
            exact[metric] &= is_attained(bound, given, measured[metric])
    return "<br>".join(f"{m} {'=' if exact[m] else '≤'} `{bounds[m]}`" for m in metrics)


@pytest.mark.parametrize(
    ("file", "name", "stated", "sizes"), ROWS, ids=[".".join(row[:2]) for row in ROWS]
)
def test_a_row(file, name, stated, sizes):
    with within_limits():
        assert cell(file, name, re.findall(r"([\w()]+) [=≤] ", stated), sizes) == stated


def test_every_program_has_a_row_and_no_assumption():
    programs = {path.stem: path.read_text() for path in PROOFS.glob("*.pq")}
    assert {row[0] for row in ROWS} == programs.keys() - {"qft", "overview"}
    assert not any("!::" in text for text in programs.values())
