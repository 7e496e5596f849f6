import pytest
import sympy

import pqr
from support import PROOFS

TEXT = (PROOFS / "fourier.pq").read_text()


def test_the_public_names():
    classes = ["Bound", "Diagnostic", "Explanation", "Fit", "Report", "Run", "Share", "Status"]
    classes += ["Theorem", "UsageError"]
    assert dir(pqr) == [*classes, "certify", "check", "explain", "fit", "replay", "run"]
    assert all(callable(getattr(pqr, name)) for name in dir(pqr))


def test_a_text_is_certified_and_replayed_without_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    report = pqr.certify(TEXT, metrics=["gatecount"])
    again = pqr.replay(report.certificate, TEXT, metrics=["gatecount"])
    assert again.proved and not list(tmp_path.iterdir())
    bound = again.bound("fourier", "gatecount")
    assert bound.at(n=100) == 5050
    (n,) = bound.to_sympy().free_symbols
    assert [bound.to_sympy().subs(n, size) for size in (0, 7)] == [0, sympy.Integer(28)]
    with pytest.raises(pqr.UsageError, match="needs a value for the index `n`"):
        bound.at()


def test_results_show_as_tables_in_a_notebook():
    fit = pqr.fit(PROOFS / "fourier.pq", "fourier", {"gatecount": 5050})
    run = pqr.run(TEXT, "fourier", {"n": 3})
    assert (fit.size, run.measured["gatecount"]) == (100, 6)
    for result, text in ((fit, "n=100"), (run, "gatecount"), (run.report, "n*(n+1)/2")):
        assert result._repr_html_().startswith("<table>") and text in result._repr_html_()


def test_an_unproved_bound_is_not_handed_out():
    report = pqr.check("f :: Qubit -o[0] Qubit\nf q = q")
    assert report.status is pqr.Status.REJECTED and report.diagnostics[0].code == "false-bound"
    assert not report
    with pytest.raises(pqr.UsageError, match="did you mean `metrics`"):
        pqr.check("f = ()", metric="width")
    with pytest.raises(pqr.UsageError, match="is not proved"):
        report.bound("f")


def test_chosen_gates_under_each_of_their_spellings():
    report = pqr.check("f = tgate (hadamard (force qinit0))", metrics=["gates:T,Hadamard"])
    for spelling in ("gates:T,Hadamard", "gates(T, Hadamard)"):
        assert report.bound("f", spelling).at() == 2
