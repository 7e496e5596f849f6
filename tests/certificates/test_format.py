"""The frozen certificates, the limits, and certificates with one field changed."""

import pytest
from forging import lines_of, text_of
from hypothesis import given, settings
from hypothesis import strategies as st

from pqr import Status
from pqr.circuits.call import build
from pqr.circuits.measure import size_of
from pqr.running.sizes import outside_limits
from pqr_certificates import reader, version1
from pqr_certificates.schema import FORMS, VERSION
from pqr_certificates.writer import dumps
from pqr_kernel.errors import LimitError
from pqr_kernel.theorems import stages
from support import ROOT, replay

FROZEN = ROOT / "tests" / "frozen"
EVERYTHING = (FROZEN / "version2.cert").read_text()


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_a_frozen_certificate_replays_against_its_source(panel, version):
    text, source = (
        (FROZEN / f"version{version}{suffix}").read_text() for suffix in (".cert", ".pq")
    )
    assert lines_of(text)[0]["version"] == version
    assert replay(panel, text, source).proved


@pytest.mark.parametrize("name", ["statements", "costs"])
def test_what_the_language_spells_out_still_means_what_it_did(panel, name):
    text, source = ((FROZEN / f"{name}{suffix}").read_text() for suffix in (".cert", ".pq"))
    assert replay(panel, text, source).proved


def test_a_translation_still_means_what_it_did(pqr):
    outcome = pqr("replay", FROZEN / "python.cert", "--source", FROZEN / "python.py")
    assert (outcome.status, outcome.err) == (0, "")


@pytest.mark.parametrize("path", sorted(FROZEN.glob("released/*.cert")), ids=lambda path: path.stem)
def test_a_released_certificate_replays_against_its_source(panel, path):
    source = path.with_suffix(".pq").read_text()
    report = replay(panel, path.read_text(), source, allow_assumptions=True)
    assumed = {place for theorem in report.theorems for place in theorem.assumptions}
    assert (report.proved, assumed) == (True, {"20:32"} if path.stem == "left_out" else set())


@pytest.mark.parametrize(
    ("names", "tables"), [(["version1"], version1.FORMS), (["version2", "costs"], FORMS)]
)
def test_the_frozen_certificates_have_every_kind_of_line(names, tables):
    lines = [line for name in names for line in lines_of((FROZEN / f"{name}.cert").read_text())[1:]]
    found = {(line["is"], line["form"]) for line in lines}
    assert found == {(table, form) for table, forms in tables.items() for form in forms}


def test_what_is_read_is_written_back_the_same():
    assert dumps(reader.loads(EVERYTHING.encode())) == EVERYTHING


def test_the_extensions_of_a_theorem_include_those_of_what_it_cites(panel):
    report = replay(panel, EVERYTHING)
    assert report.theorem("plain").extensions == []
    assert report.theorem("pop").extensions == [
        "assumption",
        "bounded index",
        "index abstraction",
        "taking a list apart",
    ]
    assert report.theorem("triangle").extensions == [
        "bounded sum",
        "index abstraction",
        "position-dependent list",
        "quotient",
    ]
    assert report.theorem("halves", "gatecount").extensions == [
        "bounded index", "branch on indices", "condition", "index abstraction", "metric gatecount",
        "precondition", "quotient", "recursion", "splitting and joining lists", "taking a list apart",
    ]  # fmt: skip
    assert report.theorem("fresh").extensions == ["bang with an effect"]
    assert report.theorem("turns", "gatecount").extensions == [
        "Nat", "bounded sum", "index abstraction", "list of units", "metric gatecount", "quotient"
    ]  # fmt: skip
    assert report.theorem("boxed").extensions == [
        "bang with an effect",
        "index abstraction",
        "wide tuple",
    ]


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: ("\ufeff" + text).encode("utf-16-be"),
        lambda text: text.rstrip().encode(),
        lambda text: (text + "\n\n").encode(),
    ],
)
def test_a_certificate_survives_an_editor(saved):
    assert dumps(reader.loads(saved(EVERYTHING))) == EVERYTHING


def line(table, number, form, **fields):
    return {"is": table, "id": number, "form": form, **fields}


HEADER, N = lines_of(EVERYTHING)[0], line("index", 0, "free", level=0)


def doubling(count):
    return [line("index", at + 1, "op", symbol="+", left=at, right=at) for at in range(count)]


def rewriting():
    """Each line asks for one large type to be rewritten anew."""
    bound = line("index", 0, "bound", offset=0)
    numbers = [line("index", at, "num", value=at) for at in range(1, 3000)]
    types = [
        line("type", 0, "wire", kind="Bit", depth=0),
        line("type", 1, "tensor", parts=[0] * 50_000),
    ]
    types.append(
        line(
            "type",
            2,
            "forall",
            name="i",
            implicit=False,
            limit=None,
            captured=1,
            effect=1,
            body=1,
            condition=None,
        )
    )
    start = [
        line("scope", 0, "empty", metric="depth"),
        line("step", 0, "var", scope=0, name="f", type=2),
    ]
    return [
        bound,
        *numbers,
        *types,
        *start,
        *[line("step", at, "at", value=0, index=at) for at in range(1, 3000)],
    ]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([N, *doubling(60)], "more than 200000 parts"),
        (
            [N, *[line("index", at + 1, "op", symbol="-", left=at, right=0) for at in range(500)]],
            "nested more than 400 deep",
        ),
        (
            [line("index", 0, "num", value=2), *[{**each, "symbol": "*"} for each in doubling(20)]],
            "more than 4096 bits",
        ),
        (
            [
                line("index", 0, "num", value=10**20),
                line("index", 1, "op", symbol="^", left=0, right=0),
            ],
            "^a power has more than 65536 bits$",
        ),
        (
            [
                N,
                line("index", 1, "num", value=65),
                line("index", 2, "op", symbol="^", left=0, right=1),
            ],
            "^an index is raised to a power above 64$",
        ),
        ([line("index", 0, "free", level=10**30)], "more than 1000 index variables"),
        (
            [
                N,
                *[
                    line("fact", at, "upper", term=0, index=0, facts=[at - 1] * bool(at))
                    for at in range(17)
                ],
            ],
            "^facts are nested more than 16 deep$",
        ),
        (
            [line("scope", 0, "empty", metric="w" * reader.MAX_LINE)],
            "^a line of the certificate is longer than 4 MiB$",
        ),
        (rewriting(), "far larger than the text that describes them"),
    ],
    ids=["size", "nesting", "number", "power", "exponent", "variables", "facts", "line", "work"],
)
def test_limits(lines, message):
    with pytest.raises(LimitError, match=message):
        reader.loads(text_of([HEADER, *lines]).encode())


def test_the_size_of_a_file_is_limited():
    with pytest.raises(
        LimitError, match=f"^the certificate is larger than {reader.MAX_BYTES >> 20} MiB$"
    ):
        reader.loads(bytes(reader.MAX_BYTES + 1))


def confirm(theorem):
    scope, call, _ = stages(theorem.derivation.scope, theorem.derivation.type)
    for size in range(3) if all(stage.argument.bundle for stage in call) else ():
        point = [size] * len(scope.limits)
        if not outside_limits(theorem, point):
            built = build(theorem.derivation.term, theorem.derivation.type, tuple(point), 10**5)
            bound = theorem.bound.at(dict.fromkeys(theorem.bound.variables, size))
            assert size_of(built.circuit, theorem.derivation.scope.metric) <= bound


@pytest.mark.long
def test_with_one_field_changed_it_is_refused_or_still_true(panel):
    lines, statuses = lines_of(EVERYTHING), []
    fields = [(at, name) for at, each in enumerate(lines) for name in each if name != "id"]
    words = sorted({value for each in lines for value in each.values() if isinstance(value, str)})

    @settings(max_examples=1000)
    @given(st.randoms(use_true_random=True))
    def replayed(random):
        at, name = random.choice(fields)
        old = lines[at][name]
        options = [random.choice(words), random.choice([None, True, 1.5, -1, [], {}, [0, 0]])]
        if type(old) is int:
            options += [old - 1, old + 1, 0, random.randrange(old + 1)] * 3
        if type(old) is list:
            options += [old[::-1], old[1:], old + old[:1]] * 3
        report = replay(
            panel,
            text_of([*lines[:at], lines[at] | {name: random.choice(options)}, *lines[at + 1 :]]),
        )
        statuses.append(report.status)
        for theorem in report.theorems:
            if theorem.status is Status.PROVED:
                confirm(theorem)

    replayed()
    assert set(statuses) <= {Status.PROVED, Status.REJECTED, Status.NOT_PROVED}
    assert min(statuses.count(Status.PROVED), statuses.count(Status.REJECTED)) > 20


def test_a_choice_names_one_of_the_two_relations(panel):
    lines = [
        each | {"relation": "<"} if "relation" in each else each for each in lines_of(EVERYTHING)
    ]
    report = replay(panel, text_of(lines))
    assert report.status is Status.REJECTED
    assert "a relation is one of <= =" in report.diagnostics[0].message
