import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from support import PROOFS

AWKWARD_FILE = '<b>"&\\ $x_%#{~^é@DATA@.pq'
AWKWARD = """-- </script> \\end{document} "
é_f' :: forall assert. forall div. List[assert+div] Qubit -o[div+assert] List[div+assert] Qubit
é_f' assert div check_sat = check_sat
"""


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def test_a_tree_from_a_program_and_from_its_certificate(pqr):
    outcome = pqr("show", PROOFS / "qft.pq", "qft")
    assert outcome == pqr("show", PROOFS / "qft.cert", "qft")
    assert outcome.out.startswith("qft: width <= n (proved)\n  [theorem]")
    assert "|= max(n, max[k<n] (k+1+(n-1-k))) <= n  (proved)" in outcome.out
    assert pqr("show", PROOFS / "qft.pq").out.count("[theorem]") == 5


def test_the_depth_limit(pqr):
    lines = pqr("show", PROOFS / "qft.pq", "qft", "--depth", 1).out.splitlines()
    assert [line[:10] for line in lines[1:]] == ["  [theorem", "    [lift]", "      ... "]


def test_a_false_bound_is_shown_as_not_proved(pqr, write):
    status, out, _ = pqr("show", write("a.pq", "f :: Qubit -o[0] Qubit\nf q = q"))
    assert (status, "(rejected)" in out, "|= 1 <= 0  (NOT PROVED)" in out) == (1, True, True)


@pytest.mark.parametrize("suffix", [".pq", ".cert"])
def test_an_unknown_definition(pqr, suffix):
    status, _, err = pqr("show", PROOFS / f"qft{suffix}", "fft")
    assert (status, "has no definition `fft`; it has: rev, qlen" in err) == (2, True)


def test_no_name_of_the_users_reaches_smt_lib(pqr, write):
    assert (
        pqr("certify", write("a.pq", AWKWARD)).status
        == pqr("smt", "a.cert", "-o", "out").status
        == 0
    )
    words = {
        word
        for path in Path("out").iterdir()
        for word in re.findall(r"declare-fun (\S+)", path.read_text())
    }
    assert words == {"i0", "i1"}


@needs("dot")
def test_dot(pqr, write):
    pqr("show", write(AWKWARD_FILE, AWKWARD), "-o", "a.dot")
    drawn = subprocess.run(["dot", "-Tsvg", "a.dot"], capture_output=True, text=True, check=True)
    assert "\\check_sat :: List[assert+div] Qubit" in html.unescape(drawn.stdout)


@needs("pdflatex")
@pytest.mark.parametrize("text", [AWKWARD, (PROOFS / "qft.pq").read_text()], ids=["awkward", "qft"])
def test_latex_compiles(pqr, write, text):
    pqr("show", write(AWKWARD_FILE, text), "-o", "a.tex")
    subprocess.run(
        ["pdflatex", "-halt-on-error", "-no-shell-escape", "a.tex"], capture_output=True, check=True
    )
    assert Path("a.pdf").stat().st_size > 10_000


def in_chromium(page, script):
    """What the script returns, once the page has been drawn."""
    probe = (
        f"<script>document.body.dataset.result = JSON.stringify((() => {{ {script} }})());</script>"
    )
    Path("probe.html").write_text(Path(page).read_text().replace("</body>", probe + "</body>"))
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    flags += " disable-sync user-data-dir=profile dump-dom" + " no-sandbox" * (os.geteuid() == 0)
    command = [
        "chromium",
        *[f"--{flag}" for flag in flags.split()],
        Path("probe.html").resolve().as_uri(),
    ]
    shown = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    return json.loads(html.unescape(re.search('data-result="([^"]*)"', shown)[1]))


@needs("chromium")
def test_the_page_folds_shows_obligations_and_keeps_names_as_text(pqr, write):
    pqr("show", write(AWKWARD_FILE, AWKWARD), "-o", "a.html")
    script = """
        const first = selector => document.querySelector(selector);
        first(".obligation").click();
        const seen = [first("h1").textContent, first("aside").hidden, first("aside pre").textContent];
        first("main > .step > .conclusion > .rule").click();
        return [...seen, document.querySelectorAll(".step").length];"""
    title, hidden, smt, steps = in_chromium("a.html", script)
    assert (title, hidden, steps) == (AWKWARD_FILE, False, 1)
    assert smt.startswith("(set-logic QF_LIA)")


@needs("chromium")
def test_a_page_of_ten_thousand_steps_draws_only_what_is_unfolded(pqr, write):
    lets = "".join(f"  let q{at + 1} = tgate q{at} in\n" for at in range(2600))
    pqr("show", write("a.pq", f"f = \\q0 :: Qubit.\n{lets}  q2600"), "-o", "a.html")
    script = 'return [data.lines.length, document.querySelectorAll(".step").length];'
    steps, drawn = in_chromium("a.html", script)
    assert steps > 10_000 > 50 > drawn > 3
