"""Long programs in other styles, under metrics that they were not annotated for."""

import pytest

from support import ROOT, check

PROGRAMS = ROOT / "tests" / "programs"


@pytest.mark.parametrize(
    ("file", "metric", "name", "bound"),
    [
        ("nested_maxima", "width", "orderFinding", "2*n + t + 2"),
        ("nested_maxima", "gatecount", "adder", "6*n + 1"),
        ("long_tuples", "width", "shift~2", "13"),
        ("long_tuples", "gatecount", "shift~2", "7*n"),
    ],
)
def test_a_long_program(panel, file, metric, name, bound):
    bare = file == "long_tuples" and metric != "width"
    first = ["width"] * bare  # so that a bare bound still means a width
    report = check(panel, (PROGRAMS / f"{file}.pq").read_text(), *first, metric)
    assert report.proved and str(report.bound(name, metric)) == bound
