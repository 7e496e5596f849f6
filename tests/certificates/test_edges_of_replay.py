"""Cases at the edge of a condition, which mutation testing showed to need a test of their own."""

from contextlib import contextmanager

import pytest
from forging import changed, lines_of, text_of

from pqr_certificates import reader, reliance, verdicts
from pqr_certificates.reader import InvalidCertificate
from pqr_kernel.errors import Work
from support import PROOFS, certificate_of, replay

QFT = (PROOFS / "qft.cert").read_text()
HEADER, LINES = lines_of(QFT)[0], len(QFT.splitlines())


def refusal(data):
    with pytest.raises(InvalidCertificate) as raised:
        reader.loads(data.encode() if isinstance(data, str) else data)
    return str(raised.value)


def scope_named(name):
    lines = [{"is": "scope", "id": 0, "form": "empty", "metric": "width"}]
    lines += [{"is": "scope", "id": 1, "form": "extend", "outer": 0, "name": name, "limit": None}]
    return text_of([HEADER, *lines])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\x80", "line 1: this is not a pqr certificate: it is not text"),
        (" \n", "line 1: the certificate is empty"),
        ("{}\n{}", "line 1: this is not a pqr certificate"),
        (QFT[:-3], f"line {LINES}: the certificate is cut short: its last line is missing"),
        (
            text_of([HEADER, {"a": {"b": {"c": {}}}}]),
            "line 2: this is not a line of a pqr certificate: each is one flat JSON object",
        ),
        (
            text_of([HEADER, {"is": "type", "id": 0, "form": "tensor", "parts": []}]),
            "line 2: a tuple has at least two components",
        ),
        (scope_named("n" * 1000), "line 3: a certificate has a theorem"),
        (scope_named("n" * 1001), "line 3: name is not a valid name"),
        (scope_named("n m"), "line 3: name is not a valid name"),
        (scope_named(7), "line 3: name is not a valid name"),
        (
            QFT.splitlines()[0] + '\n{"cut\n{"end": 2}',
            "line 2: this is not a line of a pqr certificate: each is one flat JSON object",
        ),
    ],
    ids=range(11),
)
def test_the_whole_of_a_refusal(data, message):
    assert refusal(data) == message


def test_a_refusal_with_no_line():
    assert str(InvalidCertificate(None, "why")) == "why"


def test_each_limit_is_itself_allowed(monkeypatch):
    monkeypatch.setattr(reader, "MAX_BYTES", len(QFT))
    monkeypatch.setattr(reader, "MAX_LINE", max(map(len, QFT.splitlines())))
    monkeypatch.setattr(reader, "MAX_FACT_NESTING", 1)
    assert reader.loads(QFT.encode()).facts


def test_the_work_that_is_allowed_grows_with_the_certificate(panel, monkeypatch):
    allowed = []

    @contextmanager
    def limited(amount):
        allowed.append(amount)
        yield

    monkeypatch.setattr(Work, "limited", limited)
    certificate = reader.loads(QFT.encode())
    allowed.clear()
    replay(panel, QFT)
    steps, theorems = len(list(reliance.owners(certificate.theorems))), len(certificate.theorems)
    assert allowed == [
        500_000 + 20 * LINES,
        500_000 + 20 * (steps + 1),
        2_000_000 + 1000 * theorems,
    ]


def test_each_goal_costs_work(monkeypatch):
    certificate, spent = reader.loads(QFT.encode()), []
    monkeypatch.setattr(verdicts, "obligation", lambda *_: None)
    monkeypatch.setattr(Work, "spend", spent.append)
    verdicts.obligations(certificate)
    assert sum(spent) == sum(len(owner.goals) for owner in reliance.owners(certificate.theorems))


def test_gathering_costs_work_only_where_a_set_grows(monkeypatch):
    theorems, spent = reader.loads(QFT.encode()).theorems, []
    monkeypatch.setattr(Work, "spend", spent.append)
    reliance.inherited(theorems, lambda _: range(8))
    assert spent == []
    first = next(reliance.owners(theorems))
    reliance.inherited(theorems, lambda owner: range(81) if owner is first else [-1])
    assert spent[0] == (81 + 1) // 8


@pytest.mark.parametrize(
    ("where", "field", "reason"),
    [
        ({"form": "wire"}, "kind", "a wire is one of Qubit Bit"),
        ({"form": "arithmetic"}, "symbol", "an operator on Nat is one of"),
    ],
)
def test_a_word_that_names_nothing_is_refused_with_the_choices(panel, where, field, reason):
    text = certificate_of(panel, "f = \\q :: Qubit. (q, 1 + 2)")
    (error,) = replay(panel, changed(text, where, **{field: "other"})).diagnostics
    assert reason in error.message
