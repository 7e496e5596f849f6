"""Type variables, and lambdas with no types."""

import pytest

import pqr as api
from pqr import Status
from support import certificate_of, check, replay

LISTS = "import std.lists\nimport std.registers\n"
FLIP = "flip :: forall n. List[n] a -o{} List[n] a\nflip n xs = fold(\\(out, x). out : x, [], xs)\n"
HALVES = """rec turn :: forall n. List[n] a -o List[n] a
turn n xs = if n <= 1 then xs else let (us, ws) = split @(n/2) xs in turn ws ++ turn us
"""


def shape_of(panel, text):
    report = check(panel, text, "width", "depth")
    assert report.proved, str(report)
    return str(report).rpartition("f :: ")[2].partition("\n")[0]


@pytest.mark.parametrize(
    ("text", "shape"),
    [
        (LISTS + "f = map meas (qinitAll @2)", "List[2] Bit"),
        (LISTS + "f = zip (cinitAll @2) [1, 2]", "List[2] (Bit, Nat)"),
        (
            LISTS + "f = unzip (map (lift \\q. (3, q)) (qinitAll @2))",
            "(List[2] Nat, List[2] Qubit)",
        ),
        (LISTS + "f = map reverse [qinitAll @3]", "List[1] List[3] Qubit"),
        (LISTS + "f = map qdiscardAll [qinitAll @3]", "List[1] ()"),
        (LISTS + "f = append [] [cinitAll @3]", "List[1] List[3] Bit"),
        (LISTS + "f = reverse []", "List[0] Qubit"),
        (LISTS + "f = let g = reverse in g [1]", "List[1] Nat"),
        (LISTS + "f = let _ : g = reverse [\\q. tgate q] in g (force qinit0)", "Qubit"),
        (LISTS + HALVES + "f = turn [qinitAll @2, qinitAll @2]", "List[2] List[2] Qubit"),
        (
            "swap :: (a, b) -o (b, a)\nswap (x, y) = (y, x)\nf = swap (1, force cinit0)",
            "(Bit, Nat)",
        ),
        ("same :: a -o a\nsame x = x\nf = same (\\q. tgate q) (force qinit0)", "Qubit"),
        ("f = (\\(q, n). phase n 2 q) (force qinit0, 1)", "Qubit"),
        ("f = let g = \\(a, b). cnot a b in g (force qinit0, force qinit1)", "(Qubit, Qubit)"),
        ("f = box \\q. meas q", "Circ(Qubit, Bit)"),
        (
            "f :: forall n. List[n] Bit -o List[n] Bit\nf = forall n. \\bs. bs",
            "forall n. List[n] Bit -o List[n] Bit",
        ),
        ("f = fold(\\(out, _). out : 1 : 2, [0], range @3)", "List[7] Nat"),
        ("f = fold(\\(out, _). out ++ out, [0], range @3)", "List[8] Nat"),
        ("f = fold(forall s. \\(out, _). out ++ range @s, [], range @4)", "List[6] ()"),
        (
            "f = fold(\\((rest : x, out), y). (rest, out : (x, y)), ([1, 2], []), [(), ()])",
            "(List[0] Nat, List[2] (Nat, ()))",
        ),
        (
            "f = forall s. fold(\\(out, _). out : range @s, [], range @2)",
            "forall s. List[2] List[s] ()",
        ),
    ],
)
def test_what_is_inferred(panel, text, shape):
    assert shape_of(panel, text) == shape


def test_a_table_is_read_in_order():
    table = "map (lift \\x. x + 1) (reverse [0, 2, 4])"
    text = f"{LISTS}f :: forall i < 3. Qubit\nf i = phase (entry @i ({table})) 8 (force qinit0)"
    assert "5*pi/4" in api.run(text, "f", {"i": 0}).qasm().replace(" ", "")


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        ("f :: a -o (a, a)\nf x = (x, x)", "used-twice", "`x` is used twice"),
        ("f :: List[1] a -o ()\nf (_ : x) = ()", "never-used", "its `a` is lost"),
        ("f :: a -o b\nf x = x", "type", "has type `a`, but `b` is needed"),
        ("f :: a -o Qubit\nf x = tgate x", "type", "has type `a`, but `Qubit` is needed"),
        (
            "f :: a -o a\nf x = (x :: b)",
            "unknown-name",
            "the type variable `b` is not in the signature",
        ),
        ("f = \\x :: a. x", "unknown-name", "the type variable `a` is not in the signature"),
        ("f :: Circ(a, a) -o ()\nf c = ()", "type", "only wires"),
        ("f = \\x. x", "cannot-infer", "the type of this parameter cannot be inferred"),
        (
            "f = fold(\\(out, _). [1], [], range @3)",
            "type",
            "what the fold's step returns has a list of length 1",
        ),
        (
            "rec f :: forall n. a -o ()\nf n x = f @(n-1) (x, 1)",
            "type",
            "but `a` is needed",
        ),
        (FLIP.format("[width: n]"), "false-bound", "the bound on the width of `flip`"),
        (FLIP.format("[bits: 0]"), "false-bound", "the bound on the bits of `flip`"),
        (FLIP.format("[qubits: 0]"), "false-bound", "the bound on the qubits of `flip`"),
        (
            "f :: !(a -o[depth: 1] a) -o a -o[depth: 1] a\nf g x = g (g x)",
            "false-bound",
            "the depth of `f`",
        ),
        (
            "f :: ![gatecount: 0] (List[0] a, Qubit)\nf = ([], tgate (force qinit0))",
            "false-bound",
            "the gatecount of `f`",
        ),
        (
            "late :: Qubit -o a -o forall i. a\nlate q x = forall i. qdiscard q; x\nf = late (force qinit0) ()",
            "copied",
            "inside a duplicable `forall`",
        ),
        (
            FLIP.format("") + "f = \\xs :: List[k<2] List[k] Qubit. flip xs",
            "type",
            "this argument has type `List[k<2] List[k] Qubit`",
        ),
    ],
)
def test_a_refusal(panel, text, code, message):
    report = check(panel, text)
    assert report.status is Status.REJECTED
    assert report.diagnostics[0].code == code and message in report.diagnostics[0].message


def test_each_use_has_theorems_of_its_own_which_replay_needs(panel):
    text = FLIP.format("[gatecount: 0]") + "f = (flip [1], flip [force cinit0], flip [2])"
    certificate = certificate_of(panel, text)
    names = {theorem.name for theorem in replay(panel, certificate, text).theorems}
    assert {"flip", "at-Nat.flip", "at-Bit.flip", "f"} <= names and len(names) <= 5
    assert replay(panel, certificate, text).proved
    swapped = (
        certificate.replace("at-Nat", "at-X").replace("at-Bit", "at-Nat").replace("at-X", "at-Bit")
    )
    assert replay(panel, swapped, text).diagnostics[0].code == "unfaithful"


def test_a_chain_of_instances_has_a_limit(panel):
    text = "g0 :: a -o a\ng0 x = x\n" + "".join(
        f"g{n + 1} :: a -o a\ng{n + 1} x = let (x, _) = g{n} (x, 1) in let (x, _) = g{n} (x, ()) in x\n"
        for n in range(8)
    )
    errors = check(panel, text, "none").diagnostics
    assert errors and all("is used at more than 100 types" in error.message for error in errors)


def test_the_instances_of_a_definition_do_not_repeat_its_warning(panel):
    text = "never :: forall n | n < n. a -o a\nnever n x = x\n"
    text += "f :: forall n | n < n. (Nat, ())\nf n = (never @n 1, never @n ())"
    assert [warning.message for warning in check(panel, text).diagnostics] == [
        f"no small size meets the precondition of `{name}`" for name in ("never", "f")
    ]
