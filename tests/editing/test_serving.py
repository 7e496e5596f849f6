"""What an editor sees, over the protocol."""

import json
import re

import pytest
from editor import Editor, covered, offset

BELL = """\
-- Two entangled qubits.
bell :: Qubit -o Qubit -o[gatecount: 2] (Qubit, Qubit)
bell a b = let a = hadamard a in cnot a b
"""
LAYER = """\
layer :: forall n. List[n] Qubit -o[gatecount: n, depth: 1] List[n] Qubit
layer n qs = for i < n { hadamard &qs[i] }; qs
"""
FALSE = (
    "pad :: forall n. List[n] Qubit -o[width: n] List[n+1] Qubit\npad n qs = qs : force qinit0\n"
)
QISKIT = """\
from qiskit import QuantumCircuit
open("ran", "w")

# pqr: gatecount <= n
def layer(n, twice=False):
    qc = QuantumCircuit(n)
    for i in range(n):
        qc.h(i)
    return qc
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    for name in ("z3", "json", "multiprocessing"):
        (folder / f"{name}.py").write_text("open('ran', 'w')")
    with Editor(folder=folder) as running:
        yield running
    assert not (folder / "ran").exists()


@pytest.fixture
def editor(server):
    yield server
    for uri in list(server.texts):
        server.close(uri)


def labels(editor, uri):
    return [each["label"] for each in editor.settled_hints(uri)]


def hover(editor, uri, where):
    editor.diagnostics(uri)
    found = editor.at("hover", uri, where)
    return found and found["contents"]["value"]


def codes(diagnostics):
    return [each["code"] for each in diagnostics]


def test_a_false_bound_has_its_counterexample_and_goes_when_mended(editor):
    uri = editor.open("untitled:Untitled-1", FALSE)
    (found,) = editor.diagnostics(uri)
    assert (found["code"], found["severity"]) == ("false-bound", 1)
    assert covered(FALSE, found["range"]) == "[width: n]"
    assert "note: it fails at n = 0: 1 is above 0" in found["message"]
    assert "help: write n + 1" in found["message"]
    assert found["data"] == {"counterexample": {"n": 0}}
    editor.replace(uri, "width: n", "width: n + 1")
    assert editor.diagnostics(uri) == []


def test_related_places_and_closing(editor):
    text = "copy :: Qubit -o (Qubit, Qubit)\ncopy q = (q, q)\n"
    uri = editor.open("untitled:copy", text)
    (found,) = editor.diagnostics(uri)
    (related,) = found["relatedInformation"]
    assert related["location"]["uri"] == uri
    assert offset(text, related["location"]["range"]["start"]) == text.index("q, q")
    editor.close(uri)
    editor.until(lambda: editor.shown(uri) == [])


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_positions_are_in_utf_16_whatever_the_text_holds(editor, line_end):
    assert editor.greeting["capabilities"]["positionEncoding"] == "utf-16"
    text = "\ufeff{- 😀é -} f = oops\n\f\n-- 𝜓\ng = {- 😀😀 -} \\𝑞 :: Qubit. nope 𝑞\n"
    uri = editor.open("untitled:wide", text := text.replace("\n", line_end))
    assert [covered(text, each["range"]) for each in editor.diagnostics(uri)] == ["oops", "nope"]
    editor.replace(uri, "nope", "hadamard")
    editor.replace(uri, "oops", "force qinit0")
    assert editor.diagnostics(uri) == []
    text, found = editor.texts[uri], editor.at("definition", uri, "hadamard |𝑞")
    assert offset(text, found["range"]["start"]) == text.index("𝑞")
    assert covered(text, found["range"]) == "𝑞"
    editor.apply(*editor.at("codeAction", uri, "|g = "))
    assert f"g :: Qubit -o[width: 1] Qubit{line_end}g = " in editor.texts[uri]
    assert editor.diagnostics(uri) == []


def test_imports_read_open_buffers_and_follow_the_disk(editor, tmp_path):
    (folder := tmp_path / "mes données 100%").mkdir()
    library, main = folder / "lib.pq", (folder / "main.pq").as_uri()
    editor.open(main, "import lib\nmain :: ![width: 1] Qubit\nmain = force fresh\n")
    assert "there is no file" in editor.diagnostics(main)[0]["message"]

    library.write_text("fresh = force qinit0\n")
    editor.until(lambda: editor.shown(main) == [])

    wider = "fresh = let q = force qinit0 in qdiscard (force qinit0); q\n"
    editor.open(library.as_uri(), wider)
    editor.until(lambda: codes(editor.shown(main)) == ["false-bound"])
    editor.rewrite(library.as_uri(), "fresh = force qinit1\n")
    editor.until(lambda: editor.shown(main) == [])
    editor.rewrite(library.as_uri(), wider)
    editor.until(lambda: codes(editor.shown(main)) == ["false-bound"])
    editor.close(library.as_uri())
    editor.until(lambda: editor.shown(main) == [])


def test_an_error_in_an_import_is_shown_there_and_at_the_import(editor, tmp_path):
    (tmp_path / "inner.pq").write_text(FALSE)
    (tmp_path / "outer.pq").write_text("import inner\npadded = pad @2\n")
    text, inner = "import std.lists\nimport outer\nmain = padded\n", tmp_path / "inner.pq"
    main = editor.open((tmp_path / "main.pq").as_uri(), text)
    (found,) = editor.diagnostics(main)
    assert covered(text, found["range"]) == "outer"
    assert found["message"].startswith("in inner.pq: the bound on the width of `pad` does not hold")
    assert codes(editor.shown(inner.as_uri())) == ["false-bound"]
    assert labels(editor, main) == []
    assert "width: `2` (**not proved**)" in hover(editor, main, "= pad|ded")

    inner.write_text(FALSE.replace("width: n", "width: n + 1"))
    assert labels(editor, main) in ([], [" [width: 3]"])  # a request looks at the disk
    editor.until(lambda: editor.shown(main) == editor.shown(inner.as_uri()) == [])
    assert labels(editor, main) == [" [width: 3]"]


def test_hover_gives_types_bounds_and_costs(editor):
    text = f"import std.registers\n{BELL}{LAYER}main = layer (qinitAll @3)\n"
    uri = editor.open("untitled:hover", text)
    assert "qs :: List[n] Qubit" in hover(editor, uri, "&q|s[i]")
    assert "`i` is an index" in hover(editor, uri, "qs[|i]")
    assert "depth: `Qubit{d + 1}`" in hover(editor, uri, "cnot |a b")
    loop = hover(editor, uri, "f|or i")
    assert "`for i < n { hadamard &qs[i] }`" in loop and "- gatecount: `n`\n" in loop
    assert "- gatecount: `1`\n" in hover(editor, uri, "&q|s[i]")
    own = hover(editor, uri, "be|ll a b")
    assert (
        "Two entangled qubits." in own and "- width: `2`\n- gatecount: `2`\n- depth: `d + 2`" in own
    )
    imported = hover(editor, uri, "qinit|All")
    assert "qinitAll :: forall n. List[n] Qubit" in imported
    assert "A whole call:\n- width: `n`" in imported and "runs:\n- width: `3`" in imported
    assert "A whole call:\n- width: `2`\n- gatecount: `1`" in hover(editor, uri, "cn|ot")
    assert "main :: List[3] Qubit" in hover(editor, uri, "|main")
    assert hover(editor, uri, "entan|gled") is None


def test_no_internal_name_is_shown(editor):
    text = (
        "import std.lists\n"
        "f = \\((a, _), b) :: ((Qubit, ()), Qubit). tgate &a; cnot (tgate a) (hadamard b)\n"
        "f :: forall n. List[n] Qubit -o[tcount: 0] List[n] Qubit\n"
        "f n qs = for i < n { phase 1 8 &qs[i] }; fold(\\(r, q). r : q, [], reverse qs)\n"
    )
    uri = editor.open("untitled:names", text)
    assert editor.diagnostics(uri) == []
    shown = [hover(editor, uri, found.start()) for found in re.finditer(r"\w+", text)]
    everything = json.dumps([shown, editor.hints(uri)])
    assert "T count of `f` leaves out" in everything and "where `a` is `Qubit`" in everything
    assert re.findall(r"[$%]\w+|~\d|at-[A-Z]", everything) == []


def test_hints_stand_where_the_bounds_would_be_written(editor):
    text = BELL + LAYER + "one :: Qubit\none = force qinit1\ntwo = (force one, force one)\n"
    uri = editor.open("untitled:hints", text)
    for hint in reversed(editor.settled_hints(uri)):
        at = offset(text, hint["position"])
        text = f"{text[:at]}«{hint['label']}»{text[at:]}"
    assert "-o[gatecount: 2«, width: 2, depth: d + 2»] (Qubit" in text
    assert "-o[gatecount: n, depth: 1«, width: n»] List" in text
    assert "one ::« ![width: 1, gatecount: 0, depth: 0]» Qubit" in text
    assert "two« [width: 2, gatecount: 0, depth: 0]» = " in text


@pytest.mark.parametrize(
    "text, why",
    [
        (FALSE, "**not proved**"),
        ("pad :: Qubit -o Qubit\npad q = oops q\n", "**not proved**"),
        ("pad = (\\q :: Qubit. hadamard q) !:: Qubit -o[0] Qubit\n", "**not proved**, assuming"),
    ],
)
def test_what_is_not_proved_has_no_hint_and_no_action(editor, text, why):
    uri = editor.open("untitled:doubt", text + "user = pad\nfine = force qinit0\n")
    assert editor.diagnostics(uri) != []
    assert labels(editor, uri) == [" [width: 1]"]
    assert why in hover(editor, uri, "us|er")
    assert editor.at("codeAction", uri, "us|er") == []


def test_the_signature_of_a_definition_with_an_error_is_no_theorem(editor):
    uri = editor.open("untitled:claim", "f :: Qubit -o[tcount: 0] Qubit\nf q = oops q\n")
    assert hover(editor, uri, "|f ::").endswith("**not proved** here for: tcount.")


def test_a_hint_is_never_that_of_an_earlier_text(editor):
    uri = editor.open("untitled:stale", "f = force qinit0\n")
    assert labels(editor, uri) == [" [width: 1]"]
    editor.replace(uri, "force qinit0", "(force qinit0, force qinit0)")
    assert [each["label"] for each in editor.hints(uri)] in ([], [" [width: 2]"])
    assert labels(editor, uri) == [" [width: 2]"]
    assert any(each["method"] == "workspace/inlayHint/refresh" for each in editor.heard)


def test_actions_write_and_correct_bounds(editor):
    uri = editor.open("untitled:actions", BELL + FALSE)
    (diagnostic,) = editor.diagnostics(uri)
    fix, rest = editor.at("codeAction", uri, "[wid|th: n]")
    assert (fix["title"], fix["kind"]) == ("Correct the width to n + 1", "quickfix")
    assert fix["diagnostics"] == [diagnostic] and rest["title"].endswith("gatecount: 0")
    editor.apply(fix)
    assert editor.diagnostics(uri) == []
    editor.apply(*editor.at("codeAction", uri, "be|ll ::"))
    assert "-o[gatecount: 2, width: 2] (Qubit" in editor.texts[uri]
    assert editor.diagnostics(uri) == [] and editor.at("codeAction", uri, "be|ll ::") == []


def test_definitions_are_found_across_files(editor, tmp_path):
    (tmp_path / "lib.pq").write_text("metric t = T\ngate Box :: Qubit\n" + BELL)
    text = "import lib\nimport std.lists\nf :: Qubit -o[t: 0, gates(Box): 0] Qubit\nf q = q\n"
    text += "g = (bell, reverse, hadamard, f, later\nf = f\nlater = 1\n"
    uri = editor.open((tmp_path / "main.pq").as_uri(), text)

    def target(where):
        found = editor.at("definition", uri, where)
        return found and (found["uri"].rpartition("/")[2], found["range"]["start"]["line"])

    assert target("be|ll") == ("lib.pq", 3)
    assert target("[|t:") == target("import l|ib") == ("lib.pq", 0)
    assert target("B|ox") == ("lib.pq", 1)
    assert target("f = |f") == target(", |f,") == ("main.pq", 2)
    assert target("rev|erse")[0] == "lists.pq"
    assert target("f, la|ter") is None

    place = editor.at("definition", uri, "hada|mard")
    with open(place["uri"].removeprefix("file://")) as file:
        prelude = file.read()
    assert covered(prelude, place["range"]) == "hadamard"
    assert editor.diagnostics(editor.open(place["uri"], prelude)) == []


def test_symbols(editor):
    text = "import std.lists\nmetric t = T\ngate Box :: Qubit\n" + BELL + "half x = let"
    found = editor.symbols(editor.open("untitled:symbols", text))
    assert [covered(text, each["selectionRange"]) for each in found] == ["t", "Box", "bell", "half"]
    assert covered(text, found[2]["range"]) == BELL.partition("\n")[2].strip()


@pytest.mark.parametrize(
    "typed, wanted, unwanted",
    [
        ("f n qs = let (a, b) = bell ", "qs bell hadamard reverse force for", "a b f width"),
        ("f n qs = let (a, b) = x in for i < n { cnot &", "a b qs", "i bell let"),
        ("f n qs = for i < n { cnot &qs[", "i n max", "bell hadamard"),
        ("f n qs = for i < n { }; g (\\x. x) @", "n", "i x bell"),
        ("f :: forall n. List[n] Qubit -o[", "width tcount t gates n", "bell none"),
        ("f :: Qubit -o[width: 1, gates(", "Hadamard CNot Box", "width bell"),
        ("f :: Qubit -o Qubit{", "depth tdepth", "width"),
        ("f :: forall n. Li", "List Qubit forall", "bell"),
        ("metric u = 2*", "T Toffoli Box", "bell width"),
        ("import s", "std.lists std.registers side", "main bell"),
        ("f :: Qubit\n", "f import metric gate", "bell"),
        ("f = bell -- be", "", "bell"),
        ("f = {- be", "", "bell"),
    ],
)
def test_completion_in_half_typed_text(editor, tmp_path, typed, wanted, unwanted):
    (tmp_path / "side.pq").write_text("metric t = T\ngate Box :: Qubit\n")
    before = f"import std.lists\nimport side\n{BELL}{typed}"
    uri = editor.open((tmp_path / "main.pq").as_uri(), before + "\nlater = bell\n")
    offered = {each["label"] for each in editor.at("completion", uri, len(before))}
    assert offered >= set(wanted.split())
    assert offered & {"later", *unwanted.split()} == set()


def test_python_gets_diagnostics_and_bounds_alone(editor, tmp_path):
    uri = editor.open((tmp_path / "layer.py").as_uri(), QISKIT, "python")
    assert editor.diagnostics(uri) == []
    (hint,) = editor.settled_hints(uri)
    assert hint["label"].startswith(" qubits: n, gatecount: n, depth: ")
    assert hint["label"].endswith("; with twice=False")
    assert QISKIT[: offset(QISKIT, hint["position"])].endswith("twice=False):")
    for method in ("hover", "definition", "completion", "codeAction"):
        assert editor.at(method, uri, "qc|.h") is None
    assert editor.symbols(uri) is None

    editor.replace(uri, "<= n", "<= n - 1")
    (found,) = editor.diagnostics(uri)
    assert found["code"] == "false-bound" and found["range"]["start"]["line"] == 3
    editor.replace(uri, "qc.h(i)", "qc.h(i + 1)")
    assert "raises" in codes(editor.diagnostics(uri)) and labels(editor, uri) == []


@pytest.mark.parametrize(
    "text", ["", "def f(n):\n    return n\n", "# pqr: depth <= 1\nx = 1\n", QISKIT + "def (", "\0"]
)
def test_other_python_is_met_with_silence(editor, text):
    uri = editor.open("untitled:script", text, "python")
    assert editor.diagnostics(uri) == [] and editor.hints(uri) == []


def test_what_cannot_be_checked_says_why(editor, tmp_path):
    (tmp_path / "binary.pq").write_bytes(b"\0\1\2")
    uri = editor.open((tmp_path / "main.pq").as_uri(), "import binary\nf = force qinit0\n")
    (found,) = editor.diagnostics(uri)
    assert "binary.pq: this is not a text file" in found["message"]
    assert editor.at("hover", uri, "qin|it0") is None
    (tmp_path / "binary.pq").write_text(BELL)
    editor.notify("workspace/didChangeWatchedFiles", changes=[])
    editor.until(lambda: editor.shown(uri) == [])


@pytest.mark.parametrize("uri", ["file:///a%00.pq", "file:///%ff.pq", "odd://[host/a.pq"])
def test_a_uri_that_names_no_file(editor, uri):
    assert codes(editor.diagnostics(editor.open(uri, "f = oops"))) == ["unknown-name"]
