import json
import shlex
import signal
import subprocess
import time
from pathlib import Path

import pytest

from support import BIN, PQR, PROOFS, processes_with

WRAPPER = Path(__file__).parent / "wrapper.sh"
SAT = "(set-logic QF_LIA)(declare-const x Int)(assert (> x 3))(assert (< x 9))(check-sat)\n"
UNSAT = SAT.replace("9", "2")


def wrapped(fault):
    return "other=" + shlex.join(["sh", str(WRAPPER), fault, str(BIN / "z3")])


@pytest.fixture
def against(pqr):
    def campaign(fault, *words, first=("--solver", "cvc5")):
        status, out, _ = pqr("diff-solvers", *words, *first, "--solver", wrapped(fault), "--json")
        result = json.loads(out)
        assert status == result["status"]
        return result

    return campaign


def faults(result):
    return [finding for finding in result["findings"] if finding["kind"] != "slow"]


def script_of(finding):
    lines = Path(finding["file"]).read_text().splitlines()
    return " ".join(line for line in lines if not line.startswith((";", "(set-")))


@pytest.mark.parametrize(
    ("fault", "kind", "column", "needed"),
    [
        ("always-unsat", "wrong unsat", "wrong", "(check-sat)"),
        ("product-unsat", "wrong unsat", "wrong", "(* "),
        ("always-sat", "wrong sat", "wrong", "(assert"),
        ("wrong-model", "invalid model", "wrong", "(assert"),
        ("crash", "crash", "crashed", "(ite "),
        ("rubbish", "crash", "crashed", "(check-sat)"),
        ("flood", "crash", "crashed", "(check-sat)"),
        ("glutton", "crash", "crashed", "(check-sat)"),
    ],
)
@pytest.mark.long
def test_each_fault_is_caught_classed_shrunk_and_reproduced(
    pqr, against, fault, kind, column, needed
):
    result = against(fault, "--count", 8, "--seed", 1)
    found = faults(result)
    assert result["status"] == 4
    assert {(finding["kind"], finding["solver"]) for finding in found} == {(kind, "other")}
    assert sum(finding["occurrences"] for finding in found) == result["solvers"]["other"][column]
    assert len(found) <= 3 and result["solvers"]["cvc5"][column] == 0
    for finding in found:
        assert needed in script_of(finding) and len(script_of(finding)) < 200
    text = Path(found[0]["file"]).read_text()
    assert "other (version 1.0-wrapped)" in text and found[0]["command"] in text
    status, out, _ = pqr(*shlex.split(found[0]["command"])[1:])
    assert status == 4 and f"{kind}: other" in out


def test_a_fault_that_every_solver_shares_is_caught(against):
    found = faults(against("always-unsat", "--count", 4, first=()))
    assert [finding["kind"] for finding in found] == ["wrong unsat"]


def test_a_hang_costs_one_query_and_leaves_no_process(against):
    result = against("hang", "--count", 3, "--seed", 1, "--timeout", 0.5)
    assert result["status"] == 0 and result["queries"] == 3
    assert result["solvers"]["other"]["gave_up"] > 0
    assert not processes_with("sleep 987")
    for finding in result["findings"]:
        assert finding["kind"] == "slow" and "(ite " in script_of(finding)


@pytest.mark.parametrize(
    ("fault", "column"),
    [
        ("none", "proved"),
        ("no-model", "refuted"),
        ("unknown", "gave_up"),
        ("linear", "unsupported"),
    ],
)
def test_an_honest_solver_is_never_accused(against, fault, column):
    result = against(fault, "--count", 30, "--seed", 1)
    assert (result["status"], faults(result), result["queries"]) == (0, [], 30)
    assert result["expected"] == {"sat": 12, "unsat": 12}
    assert result["solvers"]["other"][column] > 0


def test_the_obligations_of_a_certificate_and_their_variants(pqr):
    status, out, _ = pqr("diff-solvers", PROOFS / "qft.cert", "--json")
    result = json.loads(out)
    assert status == 0 and result["queries"] > 10
    assert [solver["proved"] for solver in result["solvers"].values()] == [result["queries"]] * 2
    assert all(solver["version"][0].isdigit() for solver in result["solvers"].values())


def test_a_file_with_no_status_is_judged_by_a_model(against, write):
    (finding,) = faults(against("always-unsat", write("a.smt2", SAT)))
    assert (finding["kind"], finding["solver"]) == ("wrong unsat", "other")


def test_a_file_that_cannot_be_evaluated_gives_a_disagreement_or_is_judged_by_its_status(
    against, write
):
    real = SAT.replace("Int", "Real").replace("LIA", "LRA")
    (finding,) = faults(against("always-unsat", write("a.smt2", real)))
    assert (finding["kind"], finding["solver"]) == ("disagreement", None)
    (finding,) = faults(against("always-unsat", write("b.smt2", "(set-info :status sat)" + real)))
    assert (finding["kind"], finding["solver"]) == ("wrong unsat", "other")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_as_an_editor_saves_it(pqr, write, encoding):
    status, out, _ = pqr("diff-solvers", write("a.smt2", f"; é\r{SAT}".encode(encoding)), "--json")
    assert status == 0 and [each["refuted"] for each in json.loads(out)["solvers"].values()] == [
        1,
        1,
    ]


def test_a_status_that_a_model_refutes_accuses_no_solver(pqr, write):
    status, out, _ = pqr(
        "diff-solvers", write("a.smt2", "(set-info :status unsat)" + SAT), "--json"
    )
    (finding,) = json.loads(out)["findings"]
    assert (status, finding["kind"], finding["solver"]) == (4, "wrong status", None)


@pytest.mark.parametrize(
    ("script", "status", "note"),
    [
        (SAT.replace("> x", "> y"), 0, "note: z3 refused a.smt2: (error"),
        ("(set-info :status sat)" + UNSAT, 4, "all solvers agree on a.smt2; is its :status right?"),
    ],
)
def test_a_likely_slip_in_a_file_is_pointed_out(pqr, write, script, status, note):
    outcome = pqr("diff-solvers", write("a.smt2", script))
    assert outcome.status == status and note in outcome.out


def test_a_bad_file_is_named_and_the_others_are_still_tried(pqr, write):
    write("folder/a.smt2", "hello")
    write("folder/b.cert", "{}")
    write("folder/c.smt2", UNSAT)
    status, out, err = pqr("diff-solvers", "folder")
    assert status == 2 and "1 query " in out
    assert "a.smt2: this is no SMT-LIB script" in err and "b.cert: invalid certificate" in err


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (["--solver", "mine=no-such-solver"], "there is no program `no-such-solver`"),
        (["missing.smt2"], "missing.smt2: there is no such file"),
        (["."], "no certificate and no .smt2 file"),
        (["--count", "0"], "at least 1"),
    ],
)
def test_bad_usage(pqr, words, reason):
    status, _, err = pqr("diff-solvers", *words)
    assert status == 2 and reason in err


def test_an_interruption_keeps_what_was_found(tmp_path):
    words = ["diff-solvers", "--seconds", "600", "--solver", wrapped("always-unsat"), "--json"]
    with subprocess.Popen([*PQR, *words], cwd=tmp_path, stdout=subprocess.PIPE) as process:
        while process.poll() is None and not list(tmp_path.glob("pqr-findings/*.smt2")):
            time.sleep(0.1)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate()[0])
    assert process.returncode == 4 and result["interrupted"]
    assert (tmp_path / result["findings"][0]["file"]).exists()


@pytest.mark.parametrize("command", ["check", "certify", "replay"])
def test_a_disagreement_in_a_proof_is_a_contradiction(pqr, write, command):
    name = "qft.cert" if command == "replay" else "qft.pq"
    given = write(name, (PROOFS / name).read_bytes())
    status, _, err = pqr(command, given, "--solver", "z3", "--solver", wrapped("always-sat"))
    assert status == 4 and "disagree" in err
