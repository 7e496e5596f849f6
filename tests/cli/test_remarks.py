"""What is true but could mislead gets a note or a warning, from every command that prints it."""

import json

import pytest

import pqr as api

TOFFOLI = """f :: forall n. (Qubit, Qubit, Qubit) -o[tcount: 0] (Qubit, Qubit, Qubit)
f n (a, b, c) = toffoli (hadamard a) b c
"""
LEAVES_OUT = "the T count of `f` leaves out gates that are not Clifford gates: Toffoli"


@pytest.mark.parametrize(
    "command",
    [
        "check a.pq",
        "replay a.cert",
        "replay .",
        "run a.pq f n=1",
        "run a.pq f n=1 --metric width",
        "fit a.pq f --budget tcount=0",
        "plot a.pq f n=0..1 -o a.svg",
        "show a.pq",
    ],
)
def test_a_t_count_names_what_it_leaves_out(pqr, write, command):
    pqr("certify", write("a.pq", TOFFOLI))
    status, out, err = pqr(*command.split())
    assert (status, (out + err).count(LEAVES_OUT)) == (0, 1)
    assert LEAVES_OUT in pqr(*command.split(), "--json").out


def test_no_note_where_nothing_is_left_out(pqr, write):
    write("a.pq", "f = \\q :: Qubit. tgate (hadamard q)\ng = \\q :: Qubit. rgate @2 q\n" + TOFFOLI)
    assert "note" not in pqr("run", "a.pq", "f~1", "--metric", "tcount").out
    assert "note" not in pqr("run", "a.pq", "g", "--metric", "width").out  # a quarter turn
    assert "leaves out" not in pqr("check", "a.pq", "--metric", "gatecount").out


def test_an_import_that_replaces_a_prelude_name_gets_a_warning(pqr, write):
    write("util.pq", "tgate = \\q :: Qubit. q")
    write("a.pq", "import util\nf :: Qubit -o[tcount: 0] Qubit\nf q = tgate q")
    for command in ("certify a.pq", "replay .", "run a.pq f"):
        status, _, err = pqr(*command.split())
        assert (status, "warning: `util` replaces the prelude's `tgate`" in err) == (0, True)


@pytest.mark.parametrize("command", ["check a.pq", "run a.pq f", "replay a.pq"])
def test_bounds_that_a_metric_leaves_unchecked_are_listed(pqr, write, command):
    pqr("certify", write("a.pq", "f :: Qubit -o[width: 1, depth: 1] Qubit\nf q = tgate q"))
    assert "unchecked" not in pqr(*command.split()).out
    assert "unchecked: bounds on depth, on line 1" in pqr(*command.split(), "--metric", "width").out


@pytest.mark.parametrize("bound", ["1", "width: 1"])
@pytest.mark.parametrize("file", ["lib.pq", "a.pq"])
def test_a_bound_on_part_of_a_call_gets_a_warning(pqr, write, bound, file):
    write("lib.pq", f"g :: Qubit -o[{bound}] Qubit -o (Qubit, Qubit)\ng a b = cnot a b")
    write("a.pq", "import lib\nf = g")
    for command in ("certify", "replay"):
        status, _, err = pqr(command, file)
        assert (status, err.startswith("lib.pq:1:14: warning: this bounds only what `g`")) == (
            0,
            True,
        )


@pytest.mark.parametrize("character", "\x85\u2028\u2029\u202e\u2066\u200f\x0c\x1e")
def test_a_character_that_can_hide_code_is_refused(character):
    (error,) = api.check(f"-- a{character}f :: Qubit -o[0] Qubit\nf = \\q :: Qubit. q").diagnostics
    assert f"U+{ord(character):04X}" in error.message and error.status is api.Status.REJECTED


def test_a_page_break_at_the_end_of_a_line_hides_nothing():
    assert api.check("f = ()\n\x0c\ng = ()")


CHAIN = """f :: forall n. ()
f n = fold(\\(_, _) :: ((), ()). qdiscard (hadamard (force qinit1)), (), range @n)
"""


def test_run_shows_the_circuits_with_and_without_reuse(pqr, write):
    result = json.loads(pqr("run", write("a.pq", CHAIN), "f", "n=3", "--json").out)
    assert (result["measured"]["width"], result["measured"]["depth"]) == (1, 1)
    assert result["circuits"] == {
        "reuse": {"qubits": 1, "bits": 0, "depth": 3, "tdepth": 0},
        "no_reuse": {"qubits": 3, "bits": 0, "depth": 1, "tdepth": 0},
    }
    out = pqr("run", "a.pq", "f", "n=3").out
    assert "with reuse          1     0      3       0\nwithout reuse       3     0      1" in out
    assert "`qinit1` counts as no gate here, but becomes an `x` gate in OpenQASM" in out
    assert "reuse" not in pqr("run", "a.pq", "f", "n=1").out


SHADOWED = "f = force qinit0\nf = (force qinit0, force qinit0)\n"


def test_a_name_means_its_last_definition():
    checked = api.certify(SHADOWED)
    for report in (checked, api.replay(checked.certificate)):
        assert [str(report.bound(name)) for name in ("f", "f~1", "f~2")] == ["2", "1", "2"]
    assert api.run(SHADOWED, "f").measured["width"] == 2
    with pytest.raises(api.UsageError, match="has no theorem about the width of `f`"):
        api.check(SHADOWED + "f = nothing").bound("f")


LAYER = "layer :: Qubit -o[depth: BOUND] Qubit\nlayer q = tgate q"
IMPORTER = "import lib\nf = \\q :: Qubit. hadamard @0 (layer q)\ng = layer"


def test_a_metric_that_only_an_import_names_does_not_fail_the_importer(pqr, write):
    write("lib.pq", LAYER.replace("BOUND", "1"))
    status, out, _ = pqr("certify", write("a.pq", IMPORTER))
    assert (status, "no bound on the depth was found for: f;" in out, "depth: d + 1" in out) == (
        0,
        True,
        True,
    )
    assert pqr("replay", ".").status == 0
    assert "has a wire of depth" in pqr("check", "a.pq", "--metric", "depth").err
    write("lib.pq", LAYER.replace("BOUND", "0"))
    status, _, err = pqr("check", "a.pq")
    assert (status, "the bound on the depth of `layer` does not hold" in err) == (1, True)
