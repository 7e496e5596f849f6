"""Each program in `diagnostics/` prints the `.txt` beside it. RENEW_GOLDEN=1 rewrites those."""

import json
import os
import pty
import subprocess
from contextlib import suppress

import pytest

from support import PQR, ROOT

GOLDEN = ROOT / "tests" / "diagnostics"


@pytest.mark.parametrize("name", sorted(path.stem for path in GOLDEN.glob("*.pq")))
def test_golden(pqr, monkeypatch, name):
    monkeypatch.chdir(GOLDEN)
    status, out, err = pqr("check", f"{name}.pq")
    printed, golden = f"{err}{out}exit {status}\n", GOLDEN / f"{name}.txt"
    if os.environ.get("RENEW_GOLDEN"):
        golden.write_text(printed)
    assert printed == golden.read_text()


def test_json_carries_the_same_with_spans(pqr):
    (file,) = json.loads(pqr("check", GOLDEN / "linearity.pq", "--json").out)["files"]
    twice = file["diagnostics"][0]
    assert [d["definition"] for d in file["diagnostics"]] == [
        "twice",
        "lost",
        "hidden",
        "lostList",
        "shared",
        "short",
    ]
    assert (twice["code"], twice["message"]) == ("used-twice", "`q` is used twice")
    places = [
        (span["line"], span["column"]) for span in (twice["related"][0]["span"], twice["span"])
    ]
    assert places == [(3, 20), (4, 7)]


@pytest.mark.parametrize(("no_colour", "coloured"), [("", True), ("1", False)])
def test_colour_on_a_terminal(no_colour, coloured):
    ours, theirs = pty.openpty()
    environment = os.environ | {"NO_COLOR": no_colour, "TERM": "xterm"}
    with subprocess.Popen(
        [*PQR, "check", GOLDEN / "syntax.pq"], stdout=theirs, stderr=theirs, env=environment
    ):
        os.close(theirs)
        shown = b""
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    assert (b"error:" in shown, b"\x1b[1;31m" in shown) == (True, coloured)
