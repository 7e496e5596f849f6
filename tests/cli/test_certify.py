"""`check`, `certify`, `replay` and `smt` on one file, with good input and with bad."""

import json
import os
import subprocess
from pathlib import Path

import pytest

from support import BIN, PQR, PROOFS

QFT = (PROOFS / "qft.pq").read_text()
FALSE = "f :: Qubit -o[1] (Qubit, Qubit)\nf q = (q, force qinit0)\n"


def test_certify_replay_and_export(pqr, write):
    write("qft.pq", QFT)
    assert pqr("certify", "qft.pq", "-o", "proof.cert").status == 0
    replayed = pqr("replay", "proof.cert", "--source", "qft.pq")
    assert replayed.status == 0
    assert "type: ![0](forall n. List[n] Qubit -o[n] List[n] Qubit)" in replayed.out
    assert "extensions: Nat, index abstraction" in replayed.out
    assert pqr("smt", "proof.cert", "-o", "out").status == 0
    scripts = sorted(Path("out").iterdir())
    answers = [subprocess.run([BIN / "z3", s], capture_output=True, text=True) for s in scripts]
    assert {answer.stdout + answer.stderr for answer in answers} == {"unsat\n"}


@pytest.mark.parametrize("command", ["check", "certify"])
@pytest.mark.parametrize(
    ("content", "status", "message"),
    [
        ("f = (hadamard\n", 1, "a.pq:1:14: error: expected `,` or `)`"),
        ("f = hadamard (force cinit0)\n", 1, "a.pq:1:14: error: this argument has type `Bit`"),
        (FALSE, 1, "a.pq:1:14: error: the bound on the width of `f` does not hold"),
        ("", 1, "a.pq:1:1: error: the file is empty"),
        ("-- to do\n", 1, "a.pq:1:1: error: the file has no definitions"),
        (bytes(range(256)), 2, "a.pq: error: this is not a text file"),
    ],
)
def test_a_bad_program_leaves_the_certificate_untouched(
    pqr, write, command, content, status, message
):
    earlier = write("a.cert", "the earlier certificate")
    outcome = pqr(command, write("a.pq", content))
    assert (outcome.status, message in outcome.err) == (status, True), outcome.err
    assert earlier.read_text() == "the earlier certificate"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("check gone.pq", "gone.pq: error: cannot read it: No such file"),
        ("check folder", "folder: error: this is a folder"),
        ("replay gone.cert", "gone.cert: error: cannot read it: No such file"),
        ("smt gone.cert -o out", "gone.cert: cannot read it: No such file"),
        ("certify a.pq -o a.pq", "would overwrite the input"),
        ("certify a.pq -o gone/a.cert", "cannot write it"),
        ("certify a.pq a.pq -o b.cert", "-o names one certificate"),
        ("check a.pq --metric widht", "did you mean `width`?"),
        ("check a.pq --solver oracle", "there is no solver `oracle`"),
        ("check a.pq --quorum 3", "the quorum must be from 1 to the number of solvers, 2"),
        ("check a.pq --timeout nan", "the timeout must be above 0"),
        ("check a.pq --jobs 0", "the number of jobs must be at least 1"),
    ],
)
def test_what_cannot_start(pqr, write, words, message):
    write("folder/empty", "")
    write("a.pq", "f = ()\n")
    outcome = pqr(*words.split())
    assert (outcome.status, message in outcome.err) == (2, True), outcome.err


@pytest.mark.parametrize("command", [["replay"], ["smt", "-o", "out"], ["coq", "-o", "out"]])
@pytest.mark.parametrize(
    ("content", "message"),
    [
        ((PROOFS / "qft.cert").read_bytes()[:5000], "the certificate is cut short"),
        (b"", "a.cert:1:1: error: invalid certificate: the certificate is empty"),
        (bytes(range(256)), "it is not text"),
        (QFT, "this is not a line of a pqr certificate"),
    ],
    ids=["cut", "empty", "binary", "program"],
)
def test_a_bad_certificate(pqr, write, command, content, message):
    outcome = pqr(*command, write("a.cert", content))
    assert (outcome.status, message in outcome.err) == (1, True), outcome.err


def test_one_bad_file_does_not_stop_the_others(pqr, write):
    outcome = pqr("check", write("a.pq", FALSE), write("b.pq", QFT), "--json")
    assert [file["verdict"] for file in json.loads(outcome.out)["files"]] == ["rejected", "proved"]
    assert outcome.status == 1


def test_the_same_source_gives_the_same_bytes(tmp_path):
    def certified(seed, jobs):
        output, metrics = tmp_path / f"{seed}.cert", ["--metric=gatecount", "--metric=depth"]
        command = [*PQR, "certify", PROOFS / "overview.pq", "--metric=width", *metrics]
        environment = os.environ | {"PYTHONHASHSEED": seed}
        subprocess.run([*command, "-o", output, "--jobs", jobs], env=environment, check=True)
        return output.read_bytes()

    assert certified("1", "1") == certified("2", "3")
