import pytest

import pqr as api
from simulation import Exported

TWICE = "twice q = hadamard (hadamard q)\n"
SIGNED = "twice :: Qubit -o Qubit\n" + TWICE
MAIN = """import lib.gates
import std.lists
f :: forall n. List[n] Qubit -o[gatecount: 2*n] List[n] Qubit
f n qs = map twice qs
"""


def test_a_certificate_replays_alone_and_its_source_covers_the_imports(pqr, write, tmp_path):
    write("lib/gates.pq", SIGNED)
    assert pqr("certify", write("main.pq", MAIN)).status == 0
    assert pqr("replay", ".").status == 0
    write("lib/gates.pq", SIGNED.replace("(hadamard", "(tgate"))
    status, _, err = pqr("replay", "main.cert", "--source", "main.pq")
    assert status == 1 and "twice" in err
    (tmp_path / "lib/gates.pq").unlink()
    assert pqr("replay", "main.cert").status == 0


def test_a_false_bound_in_an_imported_file_is_reported_there(pqr, write):
    write("lib/gates.pq", "twice :: Qubit -o[gatecount: 1] Qubit\n" + TWICE)
    status, _, err = pqr("check", write("main.pq", MAIN))
    assert status == 1 and err.startswith("lib/gates.pq:")


def test_no_bound_in_an_imported_file_passes_in_silence(pqr, write):
    write("lib/gates.pq", "twice :: Qubit -o[depth: 1] Qubit\n" + TWICE)
    assert pqr("check", write("main.pq", MAIN)).status == 1
    out = pqr("certify", "main.pq", "--metric", "gatecount").out
    assert "unchecked: bounds on depth, on line 1 of lib/gates.pq" in out
    status, _, err = pqr("replay", ".")
    assert status == 3 and "no theorem for this bound on the depth of `twice`" in err
    write("lib/gates.pq", SIGNED + "unused :: Qubit -o[0] Qubit\nunused q = q")
    status, _, err = pqr("replay", ".")
    assert status == 3 and "gates.pq: not proved: this program has no certificate" in err


@pytest.mark.parametrize(
    ("files", "reason"),
    [
        ({"a.pq": "import b\nf = ()", "b.pq": "import a\ng = ()"}, "a cycle: a.pq -> b.pq -> a.pq"),
        ({"a.pq": "import a\nf = ()"}, "a cycle: a.pq -> a.pq"),
        ({"a.pq": "import b\nf = ()"}, "a.pq:1:1: error: cannot import `b`: there is no file b.pq"),
        ({"a.pq": "import std.list\nf = ()"}, "did you mean `std.lists`"),
        (
            {"a.pq": "import std.lists\nimport b\nf = ()", "b.pq": "zip = ()"},
            "`zip` is defined both in",
        ),
    ],
)
def test_a_bad_import(pqr, write, files, reason):
    for name, text in files.items():
        write(name, text)
    status, _, err = pqr("check", "a.pq")
    assert status == 1 and reason in err


@pytest.mark.parametrize(
    ("body", "output"),
    [
        ("reverse [a, b, c]", "cba"),
        ("append [a] [b, c]", "abc"),
        ("map qnot (map qnot [a, b, c])", "abc"),
        ("let (xs, ys) = unzip (zip [a, b] [c, force qinit0]) in append ys xs", "c0ab"),
        (
            "mapPairs (lift \\(x, y) :: (Qubit, Qubit). (y, x)) (zip [a, b] [c, force qinit0])",
            "ca0b",
        ),
        ("appendBits (measureAll [a, b]) (reverseBits (measureAll (qinitAll @1 : c)))", "abc0"),
        ("let _ = cdiscardAll (cinitAll @2) in let _ = qdiscardAll [a, c] in b", "b"),
    ],
)
def test_the_standard_library_keeps_the_order(body, output):
    text = (
        f"import std.lists\nimport std.registers\nf = \\(a, b, c) :: (Qubit, Qubit, Qubit). {body}"
    )
    circuit = Exported(api.run(text, "f").qasm())
    for one in "abc":
        wanted = tuple(int(wire == one) for wire in output)
        assert circuit.distribution([int(wire == one) for wire in "abc"]) == {wanted: 1}
