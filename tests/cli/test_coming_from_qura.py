"""Where a program that QuRA accepts is read otherwise here, the message says why and what to do."""

import json

import pytest

from support import check

COUNTS, HOLDS = "count from the arrow that takes them", "counts the wires that it holds"
PAIR = "(Qubit, Qubit)"
CURRIED, CNOT = f"Qubit -o[0,0] Qubit -o[2,1] {PAIR}", "(\\a :: Qubit. \\b :: Qubit. cnot a b)"


def helps(panel, text, *metrics):
    report = check(panel, text, *metrics)
    assert not report.proved
    return "\n".join(each.help for each in report.diagnostics)


def many(count):
    names, wires = [f"q{k}" for k in range(count)], ", ".join(["Qubit"] * count)
    arrows = "Qubit -o[0,0] " * (count - 1) + f"Qubit -o[{count},0] ({wires})"
    return f"f :: {arrows}\nf {' '.join(names)} = ({', '.join(names)})"


def as_advised(text, diagnostics):
    """The text, with each annotation that a label or a help says to write."""
    edits = {}
    for each in diagnostics:
        marks = [(span, label.removeprefix("write ")) for span, label in each.related]
        marks = marks or [(each.span, each.help.split("write `")[1].split("`")[0])]
        edits |= {(span.start, span.end): written for span, written in marks}
    for (start, end), written in sorted(edits.items(), reverse=True):
        text = text[:start] + written + text[end:]
    return text


LISTS = "List[n] Qubit -o[0,0] Qubit -o[n+1,n] (List[n] Qubit, Qubit)"
MISCOUNTED = {
    "two": (f"f :: ![0]({CURRIED})\nf a b = cnot a b", "write `[1, 0]`"),
    "three": (many(3), "write `[2, 1]`"),
    "seven": (many(7), "write `[7, 6]`"),
    "a list": (f"f :: forall[0,0] n. {LISTS}\nf n xs t = mcnot xs t", "write `[n, 0]`"),
    "a tuple": (
        "f :: (Qubit, Bit) -o[0,0] () -o[2,2] (Qubit, Bit)\nf p u = p",
        "write `[2, 0]`",
    ),
    "the capture alone": (f"f :: Qubit -o[1] Qubit -o[2] {PAIR}\nf a b = cnot a b", HOLDS),
    "a forall": (
        f"f :: Qubit -o[0,0] forall[0,0] n. Qubit -o[2,1] {PAIR}\nf a n b = cnot a b",
        "write `[1, 1]`",
    ),
    "named": (
        f"f :: Qubit -o[width: 0, tcount: 0] Qubit -o[width: 2, tcount: 0] {PAIR}\nf a b = (a, b)",
        "write `[width: 1, tcount: 0]`",
    ),
    "no parameters": (f"f :: {CURRIED}\nf = cnot", COUNTS),
    "ascribed": (f"f = forall n. ((\\xs. \\t. mcnot xs t) :: {LISTS})", "write `[n, 0]`"),
    "an input": (
        f"g :: ({CURRIED}) -o {PAIR}\ng k = k (force qinit0) (force qinit0)\nf = g {CNOT}",
        COUNTS,
    ),
    "a lambda's input": (
        f"g = forall n. \\k :: ({LISTS}). k\nf = g @2 (\\xs :: List[2] Qubit. \\t :: Qubit. mcnot xs t)",
        "write `[n, 0]`",
    ),
}


@pytest.mark.parametrize("name", MISCOUNTED)
def test_the_help_for_held_wires_mends_the_program(panel, name):
    text, expected = MISCOUNTED[name]
    diagnostics = check(panel, text).diagnostics
    assert expected in "\n".join(each.help for each in diagnostics)
    assert all(COUNTS in each.help or HOLDS in each.help for each in diagnostics)
    assert check(panel, as_advised(text, diagnostics)).proved


def test_qura_is_named_only_for_a_zero(panel):
    assert "QuRA accepts 0" in helps(panel, MISCOUNTED["two"][0])
    said = helps(panel, f"f :: {PAIR} -o[1,0] () -o[2,2] {PAIR}\nf p u = p")
    assert (COUNTS in said, "QuRA" in said) == (True, False)


def test_bare_bounds_may_have_been_meant_as_gate_counts(panel):
    text = f"f :: Qubit -o[0,0] Qubit -o[1,0] {PAIR}\nf a b = cnot a b"
    assert "if the bounds count gates, pass `--metric gatecount`" in helps(panel, text)
    assert check(panel, text, "gatecount").proved
    assert "--metric gatecount" not in helps(panel, MISCOUNTED["named"][0])


def test_only_the_wires_of_the_metric_are_held(panel):
    text = "f :: (Qubit, Bit) -o[0,0] () -o[1,1] (Qubit, Bit)\nf p u = p"
    assert "write `[1, 0]`, or bound only the last arrow, as in `-o[qubits: I]`" in helps(
        panel, text, "qubits"
    )


def test_no_count_is_offered_for_a_type_variable(panel):
    said = helps(panel, "f :: a -o[0,0] Qubit -o (a, Qubit)\nf x q = (x, q)")
    assert ("bound only the last arrow" in said, "write `" in said) == (True, False)


@pytest.mark.parametrize(
    ("text", "metric"),
    [
        ("f :: Qubit -o[0,0] Qubit\nf q = q", "width"),
        (f"f :: Qubit -o[1,0] Qubit -o[1,1] {PAIR}\nf a b = cnot a b", "width"),
        (f"f :: Qubit -o[0,0] Qubit -o[1,0] {PAIR}\nf a = cnot (qnot a)", "gatecount"),
        (f"f :: () -o[0,0] Qubit -o[2,1] {PAIR}\nf u = cnot (force qinit0)", "width"),
        (
            f"f :: Qubit -o[0,0] () -o[2,2] {PAIR}\nf a = let b = force qinit0 in \\u. (a, b)",
            "width",
        ),
        ("f :: Qubit -o[1,1] Qubit\nf q = q", "width"),
    ],
)
def test_other_false_bounds_get_no_word_of_held_wires(panel, text, metric):
    said = helps(panel, text, metric)
    assert (COUNTS in said, HOLDS in said) == (False, False)


DUMMY = "f :: ![0](Qubit{0} -o[1,0] Qubit{0})\nf q = (force hadamard @0) q\n"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (DUMMY, ["width"]),
        ("f = \\q :: Qubit{0}. hadamard q\ng = f (f (force qinit0))", ["width"]),
        ("f :: forall d. Qubit{d} -o Qubit{d}\nf d q = hadamard q", ["width"]),
        (DUMMY + "g :: Qubit -o[tcount: 1] Qubit\ng q = tgate q", ["width", "tcount"]),
    ],
)
def test_the_help_for_a_dummy_depth_names_options_that_pass(panel, text, options):
    (error,) = check(panel, text).diagnostics
    assert f"pass `{' '.join(f'--metric {name}' for name in options)}`," in error.help
    assert "no --metric asks for the depth: it is checked because of `{" in error.notes[-1]
    assert check(panel, text, *options).proved


def test_a_dummy_depth_in_an_import_is_named_with_its_file(pqr, write):
    write("lib.pq", DUMMY)
    status, _, err = pqr("check", write("a.pq", "import lib\ng = f (force qinit0)"))
    assert (status, "because of `{0}` at lib.pq:1:16" in err) == (1, True)


@pytest.mark.parametrize(
    ("text", "metrics"),
    [
        (DUMMY, ["depth"]),
        (DUMMY, ["width", "depth"]),
        (DUMMY + "g :: Qubit -o[depth: 1] Qubit\ng q = tgate q", []),
        ("f :: Qubit{0} -o Qubit{1}\nf q = hadamard (hadamard q)", []),
        ("f :: Qubit{0} -o[0,0] Qubit\nf q = q", []),
    ],
)
def test_a_depth_that_is_meant_is_not_called_a_placeholder(panel, text, metrics):
    assert "placeholder" not in helps(panel, text, *metrics)


IDENTITY = "f = \\q :: Qubit. q\n"
PRAGMA = "warning: this pragma is skipped as a comment"


def test_a_pragma_gets_a_warning_and_changes_no_exit_code(pqr, write):
    write("lib.pq", "{-# metric gatecount #-}\n" + IDENTITY)
    write("a.pq", "import lib\ng = f {-# inline\n #-}")
    for command in ("check a.pq", "certify a.pq", "replay a.cert --source a.pq", "run a.pq g"):
        status, _, err = pqr(*command.split())
        assert (status, f"lib.pq:1:1: {PRAGMA}" in err, err.count(PRAGMA)) == (0, True, 2)
    (file,) = json.loads(pqr("check", "a.pq", "--json").out)["files"]
    assert [(d["severity"], d["code"]) for d in file["diagnostics"]] == [("warning", "pragma")] * 2
    status, _, err = pqr("check", write("b.pq", "{-# x #-}\nf = \\q :: Qubit. ()"))
    assert (status, PRAGMA in err) == (1, True)


@pytest.mark.parametrize(
    "comment", ["-- {-# x #-}", "{- {-# x #-} -}", "{- # x # -}", "{-# a heading -}", "{-#-}"]
)
def test_other_comments_get_no_warning(panel, comment):
    report = check(panel, f"{comment}\n{IDENTITY}")
    assert (report.proved, list(report.diagnostics)) == (True, [])
