"""The certificates of `conformance/` get their verdicts, and cover the format."""

import runpy

import pytest
from forging import lines_of

from pqr import Status
from pqr_certificates import schema, version1
from support import ROOT, replay

FOLDER = ROOT / "conformance"
CASES = {path: case for path, *case in runpy.run_path(str(FOLDER / "make.py"))["cases"]()}


def test_the_files_are_those_that_the_script_writes():
    files = {str(path.relative_to(FOLDER)): path.read_text() for path in FOLDER.glob("*/*.cert")}
    assert files == {path: text for path, (text, _) in CASES.items()}


@pytest.mark.parametrize("path", CASES)
def test_the_verdict(panel, path):
    (text, reason), folder = CASES[path], path.partition("/")[0]
    report = replay(panel, text)
    if folder == "valid":
        assert (report.status, report.diagnostics) == (Status.PROVED, [])
        return
    code = "invalid-certificate" if folder == "invalid" else "false-bound"
    assert (report.status, report.diagnostics[0].code) == (Status.REJECTED, code)
    assert reason in report.diagnostics[0].message


def test_the_valid_ones_have_every_form():
    texts = [text for path, (text, _) in CASES.items() if path.startswith("valid")]
    found = {(line["is"], line["form"]) for text in texts for line in lines_of(text)[1:]}
    tables = [*schema.FORMS.items(), *version1.FORMS.items()]
    assert found == {(table, form) for table, forms in tables for form in forms}


def test_each_step_and_fact_that_can_be_refused_is():
    refused = {path.partition("/")[2].split("-")[0] for path in CASES if path.startswith("invalid")}
    assert {*schema.FORMS["step"], *schema.FORMS["fact"]} - refused == {"unit", "linear"}
