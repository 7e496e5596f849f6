"""Each way to forge a certificate that we know of, and the refusal that it meets."""

import json

import pytest
from forging import changed, from_theorems, lines_of, text_of, with_hash_of

from notation import scope_of, type_
from pqr import Status
from pqr_certificates.writer import dumps
from pqr_kernel import extensions as x
from pqr_kernel import rules as r
from pqr_kernel.indices import ONE, ZERO, Free, Num
from pqr_kernel.theorems import cite, theorem
from support import CASES, PROOFS, certificate_of, checked, replay

QFT = (PROOFS / "qft.cert").read_text()
HEADER, STEP, LIFT = {"version": 2}, {"is": "step"}, {"form": "lift"}
NUMBER, THEOREM, CHOICE = {"form": "num"}, {"is": "theorem"}, {"is": "choice"}
TOP = scope_of()


def appended(line):
    lines = lines_of(QFT)
    number = sum(each.get("is") == line["is"] for each in lines)
    return text_of([*lines, {**line, "id": number}])


def last(table):
    return next(line for line in reversed(lines_of(QFT)) if line.get("is") == table)


INVALID = {
    "a step that cites itself": (
        changed(QFT, LIFT, body=lambda line: line["id"]),
        "body is not the id of an earlier step",
    ),
    "a step that cites a later one": (
        changed(QFT, {"form": "abs"}, body=lambda line: line["id"] + 1),
        "body is not the id of an earlier step",
    ),
    "a step cited from the end": (
        changed(QFT, LIFT, body=-1),
        "body is not the id of an earlier step",
    ),
    "true for a step": (changed(QFT, LIFT, body=True), "body is not the id of an earlier step"),
    "a theorem that cites itself": (
        changed(QFT, {"form": "cite"}, theorem=last("theorem")["id"]),
        "theorem is not the id of an earlier theorem",
    ),
    "a missing last line": (
        QFT[: QFT.rindex('{"end"')],
        "the certificate is cut short: its last line is missing",
    ),
    "a line too few": (
        QFT.replace(json.dumps(last("theorem"), separators=(",", ":")) + "\n", ""),
        "the last line counts the lines before it",
    ),
    "text after the end": (QFT + QFT, "the last line counts the lines before it"),
    "a count of 1.0": (QFT[:-2] + ".0}", "the last line counts the lines before it"),
    "no theorem": (text_of(lines_of(QFT)[:2]), "a certificate has a theorem"),
    "a repeated key": (QFT.replace('"value":0', '"value":1,"value":0', 1), "a key is repeated"),
    "an unknown field": (changed(QFT, STEP, effect=0), "unknown field 'effect'"),
    "a missing field": (QFT.replace(',"value":0', "", 1), "no field 'value'"),
    "an unknown field in the header": (
        changed(QFT, HEADER, trusted=True),
        "unknown field 'trusted'",
    ),
    "true for a number": (changed(QFT, NUMBER, value=True), "value is not a valid natural"),
    "1.0 for a number": (changed(QFT, NUMBER, value=1.0), "value is not a valid natural"),
    "a negative number": (changed(QFT, NUMBER, value=-1), "value is not a valid natural"),
    "1 for a flag": (
        changed(QFT, {"is": "step", "form": "forall"}, implicit=1),
        "implicit is not a valid flag",
    ),
    "a number for a list": (changed(QFT, {"form": "pair"}, parts=0), "parts is a list"),
    "a nested line": (
        changed(QFT, {"form": "pair"}, parts=[[[[0]]]]),
        "this is not a line of a pqr certificate: each is one flat JSON object",
    ),
    "an id out of turn": (changed(QFT, STEP, id=0), "ids count up from 0"),
    "true for an id": (changed(QFT, {"is": "step", "id": 1}, id=True), "ids count up from 0"),
    "an unknown rule": (
        changed(QFT, STEP, form="axiom"),
        "unknown kind of line: 'step', of the form 'axiom'",
    ),
    "a label": (changed(QFT, STEP, form="lab"), "unknown kind of line: 'step', of the form 'lab'"),
    "a list for a table": (
        changed(QFT, STEP, **{"is": []}),
        "unknown kind of line: [], of the form 'lift'",
    ),
    "a fact that is not offered": (
        changed(QFT, {"form": "attained"}, form="positive"),
        "unknown kind of line: 'fact', of the form 'positive'",
    ),
    "a fact about the wrong term": (
        changed(QFT, {"form": "attained"}, term=0),
        "a fact is refused: the fact is about a bounded max",
    ),
    "minus zero": (QFT.replace('"value":0', '"value":-0', 1), "a natural has no sign"),
    "facts chosen twice": (appended(last("choice")), "facts are chosen once for a goal"),
    "a theorem stated twice": (
        appended(last("theorem")),
        "a definition has one theorem for each metric",
    ),
    "a name that prints as a statement": (
        changed(QFT, THEOREM, name="qft\n  width: 0"),
        "name is not a valid title",
    ),
    "an index that prints as a number": (
        changed(QFT, {"form": "extend"}, name="0"),
        "name is not a valid name",
    ),
    "a name without end": (
        changed(QFT, {"form": "extend"}, name="n" * 1001),
        "name is not a valid name",
    ),
    "a tuple of one": (
        changed(QFT, {"form": "tensor"}, parts=[0]),
        "a tuple has at least two components",
    ),
    "a redefined primitive": (
        changed(QFT, {"form": "gate"}, name="Wormhole"),
        "rule gate: 'Wormhole' is not a gate",
    ),
    "a redefined metric": (
        changed(QFT, {"form": "empty"}, metric="cheap"),
        "'cheap' is not a metric",
    ),
    "an unknown version": (
        changed(QFT, HEADER, version=3),
        "unknown format version 3: this pqr reads versions 1 to 2",
    ),
    "version 0": (
        changed(QFT, HEADER, version=0),
        "unknown format version 0: this pqr reads versions 1 to 2",
    ),
    "true for a version": (
        changed(QFT, HEADER, version=True),
        "unknown format version True: this pqr reads versions 1 to 2",
    ),
    "another format": (changed(QFT, HEADER, format="lean"), "this is not a pqr certificate"),
    "no hash": (changed(QFT, HEADER, source="0"), "source is a SHA-256 in hexadecimal"),
    "no bare": (changed(QFT, HEADER, bare=None), "bare is an object"),
    "half a bare": (changed(QFT, HEADER, bare={"effect": None}), "no field 'depth'"),
    "a depth for an effect": (
        changed(QFT, HEADER, bare={"effect": "depth", "depth": None}),
        "bare effect names a metric of that kind",
    ),
    "a number for a metric": (
        changed(QFT, HEADER, bare={"effect": None, "depth": 1}),
        "bare depth names a metric of that kind",
    ),
}


@pytest.mark.parametrize("forgery", INVALID)
def test_invalid(panel, forgery):
    text, reason = INVALID[forgery]
    report = replay(panel, text)
    assert (report.status, report.theorems) == (Status.REJECTED, [])
    assert report.diagnostics[0].message.endswith(f" {reason}")


def test_a_refusal_names_the_line_the_step_and_the_rule(panel):
    lines = lines_of(QFT)
    at = max(at for at, line in enumerate(lines) if line.get("form") == "lift")
    (error,) = replay(panel, changed(QFT, LIFT, body=0)).diagnostics
    assert str(error).startswith(
        f"t.cert:{at + 1}:1: invalid certificate: step {lines[at]['id']}, rule lift: a lifted term uses no linear"
    )


def test_a_lowered_bound_is_refuted(panel):
    zero = next(
        line["id"] for line in lines_of(QFT) if line.get("value") == 0 and line["is"] == "index"
    )
    report = replay(panel, changed(QFT, THEOREM, bound=zero))
    assert (report.status, report.diagnostics[0].counterexample) == (Status.REJECTED, {"n": 1})


def test_without_its_facts_a_true_bound_is_undecided(panel):
    report = replay(panel, text_of([line for line in lines_of(QFT) if line.get("is") != "choice"]))
    assert (report.status, report.diagnostics[0].code) == (Status.NOT_PROVED, "undecided")


def function(scope, name, domain, body=None):
    domain = type_(domain, scope)
    variable = r.var(scope, name, domain)
    return r.abs_(name, domain, body(variable) if body else r.return_(variable))


def under(value, *implicit):
    for flag in implicit:
        value = x.forall(r.return_(value), flag)
    return value


def defining(name, value, bound):
    return theorem(name, r.lift(r.return_(value)), bound)


def test_a_binder_does_not_capture_a_variable_of_the_same_name(panel):
    value = under(function(scope_of("n", "n"), "qs", "List[n] Qubit"), False, False)
    report = replay(panel, from_theorems("", defining("f", value, Free(1))))
    assert report.diagnostics[0].message == "it is false that n <= n2"


def test_a_limit_does_not_leak_to_the_same_judgment_elsewhere(panel):
    theorems = [
        defining(name, under(function(scope_of(binder), "qs", "List[n] Qubit"), False), ZERO)
        for name, binder in (("vacuous", "n<1"), ("false", "n"))
    ]
    report = replay(panel, from_theorems("", *theorems))
    assert [theorem.status for theorem in report.theorems] == [Status.PROVED, Status.REJECTED]


def losing(place="1:1"):
    def body(qs):
        return x.drop(x.assume(qs, type_("List[0] Qubit", TOP), place), r.return_(r.unit(TOP)))

    return defining("f", function(TOP, "qs", "List[3] Qubit", body), Num(3))


def test_an_assumption_behind_a_citation_is_reported(panel):
    hidden = losing()
    report = replay(panel, from_theorems("", hidden, defining("g", cite(TOP, hidden), Num(3))))
    assert report.status is Status.NOT_PROVED
    assert report.theorem("g").assumptions == ["1:1"]


def test_an_assumption_does_not_excuse_the_same_goal_where_it_is_not_assumed(panel):
    def body(qs):
        return x.drop(qs, r.return_(r.unit(TOP)))

    plain = defining("g", function(TOP, "qs", "List[3] Qubit", body), Num(3))
    report = replay(panel, from_theorems("", losing(), plain), allow_assumptions=True)
    assert [theorem.status for theorem in report.theorems] == [Status.PROVED, Status.REJECTED]


def test_a_theorem_about_another_metric_cannot_be_cited(panel):
    text = certificate_of(panel, "f = force qinit0", "gatecount", "width")
    assert (
        "the cited theorem is about the same metric"
        in replay(panel, changed(text, {"form": "cite"}, theorem=0)).diagnostics[0].message
    )


FALSE = "f :: Qubit -o[{}0] Qubit\nf q = tgate q"


@pytest.mark.parametrize("written", ["", "width: ", "gatecount: "])
@pytest.mark.parametrize("metric", ["none", "tdepth"])
def test_a_certificate_does_not_choose_which_claims_count(panel, written, metric):
    source = FALSE.format(written)
    text = certificate_of(panel, source, metric)
    report = replay(panel, text, source)
    assert (report.status, report.diagnostics[0].code) == (Status.NOT_PROVED, "no-theorem")
    assert replay(panel, text, source, metrics=[metric]).proved


def test_a_recorded_meaning_does_not_excuse_the_metric_that_is_asked_for(panel):
    source = FALSE.format("")
    text = certificate_of(panel, source, "bits", "width")
    assert replay(panel, text, source).notes == ["bare bounds [I] were read as bits"]
    report = replay(panel, text, source, metrics=["width", "bits"])
    assert "no theorem for this bound on the width" in report.diagnostics[0].message


def test_a_prelude_gate_defined_as_the_identity(panel):
    source, top = FALSE.format("tcount: "), scope_of(metric="tcount")
    free = defining("prelude.tgate", under(function(top.extend("d"), "q", "Qubit"), False), ZERO)
    gate = x.at(r.var(top, "%0", free.derivation.type.body), ZERO)
    gate = r.let("%0", r.force(cite(top, free)), gate)
    body = function(
        top, "q", "Qubit", lambda q: r.let("%0", gate, r.app(r.var(top, "%0", gate.type), q))
    )
    text = from_theorems(source, free, defining("f", body, ZERO))
    assert replay(panel, text).proved
    assert "`tgate` is about another program" in replay(panel, text, source).diagnostics[0].message


PROGRAM = (CASES / "holds" / "fourier_terse.pq").read_text()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("hadamard t", "t", "`stage` is about another program"),
        ("hadamard t", "hadamard (hadamard t)", "`stage` is about another program"),
        ("@(k+1-s)", "@(k-s)", "`stage` is about another program"),
        ("c t in", "t c in", "`stage` is about another program"),
        ("rev done", "done", "`stage` is about another program"),
        ("n*(n+1)/2", "n", "it is false that n*(n+1)/2 <= n"),
        (
            "fourier :: forall n.",
            "fourier :: forall n < 9.",
            "`fourier` does not state this signature",
        ),
        ("fourier", "transform", "a theorem about `fourier`, which is not in this program"),
    ],
)
def test_another_programs_hash_pasted_in(panel, old, new, message):
    source = PROGRAM.replace(old, new) + "\ncrutch = (hadamard, cr)"
    report = replay(
        panel, with_hash_of(source, certificate_of(panel, PROGRAM, "width", "gatecount")), source
    )
    assert report.status is Status.REJECTED
    assert message in report.diagnostics[0].message


def test_a_definition_that_the_certificate_leaves_out(panel):
    source = "f = ()\ng = \\q :: Qubit. q"
    report = replay(panel, with_hash_of(source, certificate_of(panel, "f = ()")), source)
    assert (report.status, report.diagnostics[0].message) == (
        Status.NOT_PROVED,
        "the certificate has no theorem about `g`",
    )


def shifted():
    inner = under(function(scope_of("e", "n", "m"), "qs", "List[n] Qubit"), False, False)
    return defining("f", under(r.abs_("u", type_("()", TOP), r.return_(inner)), True), Free(1))


def renamed():
    return defining(
        "f", under(function(scope_of("m", "n"), "qs", "List[m] Qubit"), False, False), Free(0)
    )


def narrowed():
    top = scope_of(metric="gatecount")
    value = function(
        top,
        "g",
        "Qubit -o[0] Qubit",
        lambda g: r.return_(function(top, "q", "Qubit", lambda q: r.app(g, q))),
    )
    return defining("f", value, ZERO)


@pytest.mark.parametrize(
    ("source", "forged", "message"),
    [
        (
            "f :: () -o forall n. forall m. List[n] Qubit -o[width: m] List[n] Qubit\nf u n m qs = qs",
            shifted,
            "does not state this signature",
        ),
        (
            "f :: forall n. forall m. List[n] Qubit -o List[n] Qubit\nf n m qs = qs",
            renamed,
            "does not state this signature",
        ),
        (
            "f = \\g :: Qubit -o[gatecount: 5] Qubit. \\q :: Qubit. g q",
            narrowed,
            "is about another program",
        ),
        ("f :: List[3] Qubit -o ()\nf qs = ()", losing, "is about another program"),
    ],
)
def test_a_true_theorem_that_is_not_the_sources(panel, source, forged, message):
    text = from_theorems(source, forged())
    assert replay(panel, text, allow_assumptions=True).proved
    assert message in replay(panel, text, source, allow_assumptions=True).diagnostics[0].message


def test_an_assumption_must_be_where_the_source_has_it(panel):
    source = (CASES / "holds" / "rests_on_assumption.pq").read_text()
    text = changed(dumps(checked(panel, source).certificate), {"form": "assume"}, place="1:1")
    assert "is about another program" in replay(panel, text, source).diagnostics[0].message


def test_another_derivation_of_the_same_program_is_accepted(panel):
    source = "f :: Qubit -o[width: 2] Qubit\nf q = q"

    def roundabout(q):
        return r.csub(
            r.csub(r.let("%0", r.return_(q), r.return_(r.var(TOP, "%0", q.type))), q.type, ONE),
            q.type,
            Num(2),
        )

    text = from_theorems(source, defining("f", function(TOP, "q", "Qubit", roundabout), Num(2)))
    assert text != certificate_of(panel, source)
    assert replay(panel, text, source).proved
