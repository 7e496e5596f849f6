"""The HTML page, in Chromium."""

import html
import json
import os
import re
import subprocess
from pathlib import Path

from support import AWKWARD, AWKWARD_FILE, PROOFS, needs

_HELPERS = """
const all = selector => [...document.querySelectorAll(selector)];
const first = selector => document.querySelector(selector);
const texts = selector => all(selector).map(each => each.textContent);
const click = (selector, text) => all(selector).find(each => each.textContent.includes(text)).click();
"""


def in_chromium(page, script, width=1300):
    """What the script returns, once the page has been drawn."""
    probe = f"document.body.dataset.result = JSON.stringify((() => {{ {_HELPERS} {script} }})());"
    probed = Path(page).read_text().replace("</body>", f"<script>{probe}</script></body>")
    Path("probe.html").write_text(probed)
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    flags += f" disable-sync user-data-dir=profile dump-dom window-size={width},800"
    flags += " no-sandbox" if os.geteuid() == 0 else ""
    command = ["chromium", *[f"--{flag}" for flag in flags.split()]]
    command.append(Path("probe.html").resolve().as_uri())
    shown = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    return json.loads(html.unescape(re.search('data-result="([^"]*)"', shown)[1]))


def data_of(page):
    return json.loads(
        re.search(r'type="application/json">(.*?)</script>', Path(page).read_text())[1]
    )


@needs("chromium")
def test_it_opens_on_the_costs_and_a_line_opens_its_part_of_the_derivation(pqr):
    assert pqr("explain", PROOFS / "ghz.pq", "ghz", "n=3", "-o", "a.html").status == 0
    script = """
        const opening = [first(".claim").textContent, first("aside").hidden, all(".step").length,
                         texts("svg .operation > title"), texts("tbody .formula").filter(Boolean)];
        click("tbody tr:not(.inner)", "for i < n");
        const part = [texts("aside .term"), all("aside .bookkeeping").length, first("aside").textContent];
        const beside = first("aside").offsetLeft >= first("main").offsetWidth;
        for (let round = 0; round < 200; round++)
            all("aside .folded, aside [aria-expanded=false]").forEach(each => each.click());
        const unfolded = [all("aside .bookkeeping").length, first("aside").textContent];
        click("nav button", "depth");
        return [opening, part, beside, unfolded, texts(".peak .code"), first("aside").hidden];"""
    opening, (terms, bookkeeping, part), beside, (unfolded, whole), *depth = in_chromium(
        "a.html", script
    )
    assert opening == [
        "gatecount ≤ n + 1, which is 4 at n=3 (proved)",
        *[True, 0, [*["QInit0"] * 4, "Hadamard", *["CNot"] * 3], ["0", "1", "n", "n"]],
    ]
    assert (terms, bookkeeping, beside) == (
        ["for i < n { …", "cnot &qs[i] &qs[i+1]", "cnot"],
        0,
        True,
    )
    assert "qs[i+1] : Qubit" in part and "steps of bookkeeping" in part
    assert unfolded > 30 and not re.search(r"[$%]", whole)
    assert depth == [["    ↳ cnot &qs[i] &qs[i+1]"], True]


@needs("chromium")
def test_a_narrow_page_shows_obligations_and_keeps_names_as_text(pqr, write):
    pqr("show", write(AWKWARD_FILE, AWKWARD), "-o", "a.html")
    script = """
        click("button", "The whole derivation");
        first(".obligation").click();
        const seen = [first("h1").textContent, texts(".code")[0], first("aside pre").textContent];
        const fits = document.documentElement.scrollWidth <= innerWidth && first("aside").offsetLeft === 0;
        first("aside .rule").click();
        return [...seen, fits, all(".step").length];"""
    title, line, smt, fits, steps = in_chromium("a.html", script, width=500)
    assert (title, line, fits, steps) == (AWKWARD_FILE, AWKWARD.splitlines()[1], True, 1)
    assert smt.startswith("(set-logic QF_LIA)")


@needs("chromium")
def test_a_page_of_ten_thousand_steps_draws_only_what_is_unfolded(pqr, write):
    lets = "".join(f"  let q{at + 1} = tgate q{at} in\n" for at in range(1500))
    pqr("show", write("a.pq", f"f = \\q0 :: Qubit.\n{lets}  q1500"), "-o", "a.html")
    script = (
        'click("button", "The whole derivation"); return [data.lines.length, all(".step").length];'
    )
    steps, drawn = in_chromium("a.html", script)
    assert steps > 10_000 > 50 > drawn > 3


@needs("chromium")
def test_what_is_not_proved_is_in_plain_sight(pqr, write):
    text = "f :: Qubit -o[0] Qubit\nf q = q\ng :: Qubit -o Qubit\ng q = f q"
    assert pqr("show", write("a.pq", text), "-o", "a.html").status == 1
    script = """
        const seen = [first(".verdict").textContent, first(".claim.open").textContent, all("table, svg").length];
        first("select").value = "f"; first("select").onchange();
        click("button", "The whole derivation");
        return [...seen, first(".claim.open").textContent, texts(".obligation.open"), texts(".problem")];"""
    verdict, user, figures, claim, failing, (problem,) = in_chromium("a.html", script)
    assert "rejected" in verdict and "does not hold" in problem
    assert ("NOT PROVED" in user, figures) == (True, 0)
    assert (claim, failing) == ("width ≤ 0 (NOT PROVED)", ["NOT PROVED: 1 ≤ 0"])


def test_a_certificate_has_its_circuit_and_no_internal_name(pqr):
    assert pqr("show", PROOFS / "ghz.cert", "--metric", "gatecount", "-o", "a.html").status == 0
    data = data_of("a.html")
    assert (data["hasSource"], data["circuits"]["ghz"]["caption"]) == (False, "The circuit at n=4")
    assert len(data["circuits"]["ghz"]["gates"]) == 10
    assert not re.search(r"[$%]", json.dumps(data["lines"]))


def test_a_size_is_found_that_meets_the_precondition_and_none_for_a_function(pqr, write):
    text = """f :: forall n. forall m | n > m and m > 1. List[n] Qubit -o List[n] Qubit
f n m qs = hadamard &qs[m]; qs
g :: !(Qubit -o Qubit) -o Qubit -o Qubit
g h q = h q"""
    assert pqr("show", write("a.pq", text), "-o", "a.html").status == 0
    circuits = data_of("a.html")["circuits"]
    assert circuits["f"]["caption"] == "The circuit at n=3 m=2"
    assert "takes more than wires" in circuits["g"]


def test_a_python_circuit_is_drawn_without_the_angles_that_it_does_not_know(pqr, write):
    text = (
        "from qiskit import *\ndef f(n):\n  qc = QuantumCircuit(n+1)\n  qc.rx(0.3, n)\n  return qc"
    )
    assert pqr("show", write("a.py", text), "--metric", "gatecount", "-o", "a.html").status == 0
    data = data_of("a.html")
    assert data["circuits"]["f"]["gates"][-1][3] == [[4, "RX"]]
    assert not [line for line in data["lines"] if "1 360" in line[2]]


def test_a_drawing_says_where_python_may_build_another_circuit(pqr, write):
    text = "from qiskit import *\ndef f(bits):\n  qc = QuantumCircuit(1)\n  if bits[0]: qc.x(0)\n  return qc"
    assert pqr("show", write("a.py", text), "--metric", "gatecount", "-o", "a.html").status == 0
    assert "Python may build another" in data_of("a.html")["circuits"]["f"]["caption"]
