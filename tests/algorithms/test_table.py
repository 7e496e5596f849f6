"""The table in docs/algorithms.md says what is proved and what is measured."""

import re

import pytest

from pqr.checking.names import definition_named
from pqr.checking.program import check_program
from pqr.language.modules import load
from pqr.language.source import read_source
from pqr.running.runs import run_theorems
from pqr.running.sizes import written_indices
from pqr.runtime.options import Options
from support import PROOFS, ROOT

PAGE = (ROOT / "docs" / "algorithms.md").read_text()
ROWS = re.findall(r"^\| \[(\w+)\]\S+ \| `(\w+)` \| (.*?) \|", PAGE, re.MULTILINE)
DATA = {"a": 1, "b": 2, "modulus": 2, "secret": 1, "item": 1}


def cell(panel, file, name, metrics):
    program = load(read_source(PROOFS / f"{file}.pq"))
    report = check_program(
        program, Options(metrics), panel, [definition_named(program, name)]
    ).report
    indices = written_indices(report.theorems[0])
    runs = [
        run_theorems(report, {i: DATA.get(i, size) for i in indices}, 10**6) for size in range(1, 5)
    ]
    assert all(run.status == 0 for run in runs)
    exact = {m: all(run.measured[m] == run.bound[m] for run in runs) for m in metrics}
    return "<br>".join(f"{m} {'=' if exact[m] else '≤'} `{report.bound(name, m)}`" for m in metrics)


@pytest.mark.parametrize(("file", "name", "stated"), ROWS, ids=[row[1] for row in ROWS])
def test_a_row(panel, file, name, stated):
    assert cell(panel, file, name, re.findall(r"(\w+) [=≤] ", stated)) == stated


def test_every_program_has_a_row_and_no_assumption():
    programs = {path.stem: path.read_text() for path in PROOFS.glob("*.pq")}
    assert {row[0] for row in ROWS} == programs.keys() - {"qft", "overview"}
    assert not any("!::" in text for text in programs.values())
