"""Certificates that lie about weights, declared gates, `when` and `inverse`."""

from dataclasses import replace

import pytest
from forging import changed, from_theorems, lines_of, text_of, with_hash_of

from pqr import Status
from pqr.checking.program import check_program
from pqr.language.modules import load
from pqr.language.source import Source
from pqr.runtime.options import Options
from pqr_certificates.writer import dumps
from pqr_kernel import extensions, rules, theorems
from pqr_kernel.indices import ONE, ZERO
from pqr_kernel.metrics import BUILT_IN, REVERSIBILITY
from pqr_kernel.scopes import empty_scope
from pqr_kernel.types import Circ
from support import certificate_of, replay

WEIGHED = "metric t = %s\nf :: Qubit -o[t: 1] Qubit\nf q = tgate q"


def reason(report):
    assert not report.proved
    return report.status, report.diagnostics[0].message


def test_other_weights_under_the_same_name(panel):
    source = WEIGHED % "2*T"
    forged = with_hash_of(source, certificate_of(panel, WEIGHED % "T"))
    assert reason(replay(panel, forged, source)) == (
        Status.REJECTED,
        "the certificate has other weights for `t` than this program",
    )
    assert "no theorem" in reason(replay(panel, forged, source, metrics=["t"]))[1]
    assert "metric t = T" in replay(panel, forged).notes
    assert "metric t = 3*S + T" in replay(panel, certificate_of(panel, WEIGHED % "T + 3*S")).notes


def test_other_weights_under_a_name_of_the_standard_library(panel):
    source = "f = tgate"
    forged = with_hash_of(source, certificate_of(panel, f"metric t7 = S\n{source}", "t7"))
    assert "no theorem about t7" in str(replay(panel, forged, source, metrics=["t7"]))


GATES = "gate A :: Qubit\ngate B :: Qubit\ngate Row :: forall n. List[n] Qubit\n"


@pytest.mark.parametrize(
    ("honest", "other"),
    [
        ("f = A", "f = B"),
        ("f = when S", "f = when T"),
        ("f = when A", "f = when B"),
        ("f = inverse S", "f = inverse T"),
        ("f = inverse S", "f = S @0"),
        ("f = S @0", "f = inverse S"),
    ],
)
def test_a_certificate_is_not_that_of_another_gate(panel, honest, other):
    forged = with_hash_of(GATES + other, certificate_of(panel, GATES + honest))
    status, message = reason(replay(panel, forged, GATES + other))
    assert status is Status.REJECTED and ("another program" in message or "not in this" in message)


@pytest.mark.parametrize("name", ["A", "when A"])
def test_a_declared_gate_under_the_name_of_another(panel, name):
    source = f"{GATES}f = {name}"
    forged = changed(certificate_of(panel, source), {"form": "declared"}, name="B")
    assert "about another program" in reason(replay(panel, forged, source))[1]


def test_a_declared_gate_on_other_wires(panel):
    honest, source = (f"gate U :: List[{n}] Qubit\nf = let u = U in ()" for n in (1, 2))
    forged = with_hash_of(source, certificate_of(panel, honest))
    assert "`U` is about another program" in reason(replay(panel, forged, source))[1]


TWO_CIRCUITS = "f = let a = S @0 in let b = T @0 in inverse a"


def test_the_inverse_of_another_circuit(panel):
    forged = changed(
        certificate_of(panel, TWO_CIRCUITS), {"form": "var", "name": "$inverted"}, name="b"
    )
    assert "about another program" in reason(replay(panel, forged, TWO_CIRCUITS))[1]


def test_a_circuit_for_its_inverse(panel):
    lines = lines_of(certificate_of(panel, TWO_CIRCUITS))
    held = {line["id"]: line for line in lines if line.get("is") == "step"}
    for at, line in enumerate(lines):
        if line.get("form") == "inverse":
            lines[at] = held[line["circuit"]] | {"id": line["id"]}
    assert "about another program" in reason(replay(panel, text_of(lines), TWO_CIRCUITS))[1]


NOT_ASSUMED = "that an inverse exists cannot rest on the assumption that"
RESET = "f = inverse Reset"


def test_a_certificate_cannot_leave_out_that_its_inverses_exist(panel):
    program = load(Source("t.pq", RESET))
    whole = check_program(program, Options(["tcount"]), panel, report_type_errors=False).certificate
    kept = [each for each in whole.theorems if each.scope.metric is not REVERSIBILITY]
    forged = dumps(replace(whole, theorems=kept))
    for source, metrics in ((None, []), (RESET, []), (RESET, ["tcount"])):
        report = replay(panel, forged, source, metrics=metrics)
        assert reason(report) == (
            Status.NOT_PROVED,
            "the certificate has no theorem that the inverses in `f` exist",
        )
        assert report.theorem("f", "tcount").status is Status.NOT_PROVED
    for metrics in ([], ["tcount"]):
        report = replay(panel, dumps(whole), RESET, metrics=metrics)
        assert reason(report) == (Status.REJECTED, "it is false that 2 <= 1")
        assert report.theorem("f", "tcount").status is Status.REJECTED


def test_nobody_may_assume_that_a_circuit_has_an_inverse(panel):
    def theorem(metric, effect):
        reset = extensions.gate(empty_scope(metric), "Reset", ZERO, (ZERO,), ())
        assumed = extensions.assume(reset, Circ(effect, *reset.type.fields[1:]), "1:1")
        lifted = rules.lift(rules.return_(extensions.inverse(assumed, ZERO)))
        return theorems.theorem("f", lifted, effect)

    forged = from_theorems("", theorem(BUILT_IN["width"], ONE), theorem(REVERSIBILITY, ZERO))
    report = replay(panel, forged, allow_assumptions=True)
    assert reason(report) == (Status.NOT_PROVED, f"{NOT_ASSUMED} 1 <= 0")


def test_a_cost_may_still_be_assumed_beside_an_inverse(panel):
    text = "f = (inverse T !:: Circ[tcount: 0](Qubit, Qubit))"
    certificate = certificate_of(panel, text, "tcount", allow_assumptions=True)
    assert replay(panel, certificate, text, allow_assumptions=True).proved
    assert replay(panel, certificate, text).status is Status.NOT_PROVED


def test_with_no_source_a_note_says_what_ties_the_two_theorems(panel):
    text = "f = inverse T"
    certificate = certificate_of(panel, text)
    assert "only a source shows" in replay(panel, certificate).notes[0]
    assert replay(panel, certificate, text).notes == []


def test_that_its_inverses_exist_is_no_theorem_under_the_metric_that_is_asked_for(panel):
    text = "metric m = S\ng = sgate\nf = inverse Sdg"
    report = replay(panel, certificate_of(panel, text), text, metrics=["m"])
    assert reason(report) == (Status.NOT_PROVED, "the certificate has no theorem about `f`")
