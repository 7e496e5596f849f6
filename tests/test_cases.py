"""The table in `cases/`: a file, a command, its exit status, and a line or measurements."""

import json

import pytest

from support import CASES

ROWS = [line.split("\t") for line in (CASES / "cases.tsv").read_text().splitlines()[1:]]


@pytest.mark.parametrize("row", ROWS, ids=[" ".join(row[:2]) for row in ROWS])
def test_case(pqr, row):
    file, words, status, expectations = [*row, ""][:4]
    command, *rest = words.split()
    outcome = pqr(command, CASES / file, *rest, "--json")
    result, wanted = json.loads(outcome.out), dict(e.split("=") for e in expectations.split())
    assert outcome.status == int(status)
    if "line" in wanted:
        assert result["files"][0]["diagnostics"][0]["span"]["line"] == int(wanted.pop("line"))
    if status == "1":
        assert result["files"][0]["diagnostics"][0]["code"] not in ("syntax", "unknown-name")
    for key, figure in wanted.items():
        column, _, metric = key.rpartition(".")
        assert result[column or "measured"][metric] == int(figure), key
