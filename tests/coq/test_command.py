"""`pqr coq` itself, which needs no Coq."""

import json
from pathlib import Path

import pytest
from samples import (
    CONFORMANCE,
    COUNTING,
    FROZEN,
    certificate,
    closed,
    doubling,
    identity,
    lines_of,
    text_of,
)

from pqr.coq.folder import write_folder
from pqr.coq.names import comment
from pqr_kernel.indices import (
    ONE,
    TWO,
    Aggregate,
    Bound,
    Comparison,
    Free,
    Num,
    conditional,
    minus,
    operate,
    over,
    times,
)
from pqr_kernel.types import UNIT, List
from support import PROOFS, ROOT

QFT, GHZ = PROOFS / "qft.cert", PROOFS / "ghz.cert"


def contents(folder="out"):
    files = [path for path in Path(folder).rglob("*") if path.is_file()]
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}


def theorems():
    return " ".join(Path("out/Theorems.v").read_text().split())


def test_the_statement_of_the_fourier_transform(pqr):
    assert pqr("coq", QFT, "-o", "out") == (
        0,
        "wrote 7 theorems to out; to check: make -C out\n",
        "",
    )
    qubits = "(List n (fun _ => Wire Qubit 0))"
    stages = f"[Forced; Size n; Argument {qubits}]"
    assert f"qft_width : forall n, whole_call width qft_term {stages} {qubits} n." in theorems()
    assert "Defined rev_term" in theorems()
    assert contents()["library/Model.v"] == (ROOT / "metatheory/Model.v").read_bytes()


def test_limits_conditions_and_bounds_are_ordinary_arithmetic(pqr, write):
    n, m = Free(0), Free(1)
    scope = COUNTING.extend("n").given(operate(Comparison.AT_LEAST, n, TWO)).extend("m", n)
    largest = over(Aggregate.MAX, n, minus(m, minus(Bound(0), ONE)))
    bound = conditional(operate(Comparison.BELOW, n, Num(3)), largest, times(Num(10**20), m))
    text = certificate(closed("f", identity(scope, UNIT), bound))
    assert pqr("coq", write("a.cert", text), "-o", "out").status == 0
    assert "forall n, 2 <= n -> forall m, m < n -> whole_call gatecount" in theorems()
    branches = f"then max_below n (fun k => m - (k - 1)) else N.to_nat {10**20} * m"
    assert f"(if n <? 3 {branches})." in theorems()


def test_a_metric_is_stated_with_its_weights(pqr):
    assert pqr("coq", CONFORMANCE / "valid/weighted.cert", "-o", "out").status == 0
    weighted = next(
        line
        for line in lines_of((CONFORMANCE / "valid/weighted.cert").read_text())
        if "gates" in line
    )
    table = [
        f'("{gate}"%string, {n}%N)'
        for gate, n in zip(weighted["gates"], weighted["weights"], strict=True)
    ]
    assert f"whole_call (Count (Listed [{'; '.join(table)}]))" in theorems()


def test_no_size_hides_another_or_a_word_of_the_statement(pqr, write):
    scope = COUNTING.extend("n").extend("n").extend("List").extend("f_term").extend("θ")
    text = certificate(closed("f", identity(scope, List(Free(0), UNIT))))
    assert pqr("coq", write("a.cert", text), "-o", "out").status == 0
    assert "forall n n_2 List_2 f_term_2 u03b8, whole_call gatecount f_term " in theorems()
    assert "Argument (List n (fun _ => Unit))" in theorems()


def test_a_comment_cannot_be_closed_from_within():
    assert comment('a *) "b" (* \u202e') == r"(* a \u002a) \u0022b\u0022 (\u002a \u202e *)"


def test_assumptions_are_hypotheses_and_are_reported(pqr):
    status, out, _ = pqr("coq", FROZEN / "version2.cert", "-o", "out", "--json")
    listed = json.loads(out)["theorems"]
    assuming = [each for each in listed if each["assumptions"]]
    assert status == 0 and 0 < len(assuming) < len(listed)
    assert theorems().count("(* ASSUMES") == len(assuming)
    notes = pqr("coq", FROZEN / "version2.cert", "-o", "out").err
    for each in assuming:
        assert f"Theorem {each['name']} : (forall " in theorems()
        assert (
            f"{each['name']} has as a hypothesis what `!::` says at {each['assumptions'][0]}"
            in notes
        )


def test_inverse_needs_its_theorem_of_reversibility(pqr, write):
    text = (CONFORMANCE / "valid/inverse.cert").read_text()
    assert pqr("coq", write("a.cert", text), "-o", "out").status == 0
    assert "Theorem f_inverses_exist : whole_call Reversibility f_term" in theorems()
    without = text.replace('"reversibility"', '"none"')
    status, _, err = pqr("coq", write("a.cert", without), "-o", "other")
    assert status == 3 and "`f` uses `inverse`, and has no theorem of reversibility" in err
    assert not Path("other").exists()


def test_each_invalid_certificate_is_refused_for_its_reason(pqr):
    _, *rows = (CONFORMANCE / "reasons.tsv").read_text().splitlines()
    for path, reason in (row.split("\t") for row in rows):
        status, _, err = pqr("coq", CONFORMANCE / path, "-o", "out")
        assert status == 1 and reason in err, path
    assert rows and not Path("out").exists()


def test_a_derivation_that_is_enormous_without_sharing_is_past_a_limit(pqr, write):
    status, _, err = pqr("coq", write("a.cert", certificate(doubling(60))), "-o", "out")
    assert status == 2 and "without sharing, there are more than 2,000,000 steps" in err


def test_the_same_certificate_in_another_encoding_gives_the_same_files(pqr, write):
    other = write(
        "a.cert", text_of(lines_of(QFT.read_text())).replace("\n", "\r\n").encode("utf-16")
    )
    assert pqr("coq", QFT, "-o", "out").status == pqr("coq", other, "-o", "other").status == 0
    assert contents() == contents("other")


def test_an_export_replaces_an_earlier_one_and_nothing_else(pqr, write):
    assert pqr("coq", QFT, "-o", "out").status == pqr("coq", GHZ, "-o", "fresh").status == 0
    kept = {"Mine.v": b"mine", "Mine.vo": b"mine", "library/Model.vo": b"still right"}
    for name, data in {**kept, "Theorems.vo": b"stale", "evidence/Goals.vo": b"stale"}.items():
        write(f"out/{name}", data)
    assert pqr("coq", GHZ, "-o", "out").status == 0
    assert contents() == {**contents("fresh"), **kept}


def test_a_file_that_is_no_longer_exported_is_removed(tmp_path):
    write_folder(tmp_path, {"library/Old.v": "old", "library/Edited.v": "old", "Makefile": ""})
    (tmp_path / "library/Old.vo").write_text("stale")
    (tmp_path / "library/Edited.v").write_text("mine")
    write_folder(tmp_path, {"Makefile": ""})
    assert contents(tmp_path).keys() == {".pqr-coq", "Makefile", "library/Edited.v"}


@pytest.mark.parametrize("name", ["Makefile", "README.md", "library/Model.v", ".pqr-coq"])
def test_a_file_of_the_user_is_not_overwritten(pqr, write, name):
    write(f"out/{name}", "mine")
    status, _, err = pqr("coq", QFT, "-o", "out")
    assert status == 2 and f"out/{name} is not from `pqr coq`" in err
    assert contents() == {name: b"mine"}


@pytest.mark.parametrize("name", ["makefile", "GNUmakefile"])
def test_no_other_makefile_is_left_to_pass_for_the_check(pqr, write, name):
    write(f"out/{name}", "all:")
    status, _, err = pqr("coq", QFT, "-o", "out")
    assert status == 2 and f"out/{name} is what `make` would run" in err
    assert contents() == {name: b"all:"}


def test_a_goal_with_no_proof_is_reported_with_its_theorem(pqr):
    status, _, err = pqr("coq", CONFORMANCE / "false/bound.cert", "-o", "out")
    listed = json.loads(pqr("coq", CONFORMANCE / "false/bound.cert", "-o", "out", "--json").out)
    ((name, (goal,)),) = [(each["name"], each["unproved"]) for each in listed["theorems"]]
    assert status == 0 and f"`make` will fail: {name} needs {goal}, of which no proof" in err


def test_a_program_in_place_of_its_certificate(pqr):
    status, _, err = pqr("coq", PROOFS / "qft.pq", "-o", "out")
    assert status == 1 and "qft.pq` makes a certificate of a program" in err


def test_the_source_and_its_settings_are_named(pqr, write):
    header, *lines = lines_of(QFT.read_text())
    text = text_of([{**header, "python": ["layers=7", "k"]}, *lines])
    assert pqr("coq", write("a.cert", text), "-o", "out").status == 0
    assert header["source"] in theorems() and "with --vary k --set layers=7." in theorems()


def test_an_edited_file_is_not_overwritten(pqr, write):
    assert pqr("coq", QFT, "-o", "out").status == 0
    write("out/Theorems.v", "edited")
    before = contents()
    status, _, err = pqr("coq", GHZ, "-o", "out")
    assert status == 2 and "out/Theorems.v was changed after `pqr coq` wrote it" in err
    assert contents() == before


def test_a_refusal_says_that_the_folder_is_of_an_earlier_certificate(pqr, write):
    assert pqr("coq", QFT, "-o", "out").status == 0
    status, _, err = pqr("coq", write("a.cert", QFT.read_text()[:999]), "-o", "out")
    assert status == 1 and "cut short" in err and "out still holds an earlier export" in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["missing.cert", "-o", "out"], "missing.cert"),
        ([QFT, "-o", "file"], "file: cannot make this folder"),
        ([QFT, "-o", "."], "library: cannot make this folder"),
    ],
)
def test_what_cannot_be_read_or_written(pqr, write, words, message):
    write("file", ""), write("library", "")
    status, out, _ = pqr("coq", *words, "--json")
    assert status == 2 and message in json.loads(out)["error"]
    assert contents(".").keys() == {"file", "library"}
