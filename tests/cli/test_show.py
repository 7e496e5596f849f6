import html
import re
import subprocess
from pathlib import Path

import pytest

from support import AWKWARD, AWKWARD_FILE, PROOFS, needs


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
