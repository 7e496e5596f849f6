"""A newcomer's slips get help that says what to write."""

import pytest

ON_A_LIST = "f :: forall n. List[n+1] Qubit -o List[n+1] Qubit\n"
ON_A_QUBIT = "f :: Qubit -o Qubit\n"


@pytest.mark.parametrize(
    ("text", "help"),
    [
        (ON_A_QUBIT + "f q = rgate 3 q", "`rgate @3 q`"),
        (ON_A_QUBIT + "f q = g q where g = hadamard", "there is no `where`"),
        (ON_A_QUBIT + "f q = return q", "there is no `return`"),
        (ON_A_QUBIT + "f q = (hadamard . tgate) q", "no composition"),
        (ON_A_QUBIT + "f q = let a = q, b = a in b", "a `let ... in` of its own"),
        (ON_A_LIST + "f qs = qs", "is `n` missing before it?"),
        (ON_A_LIST + "f n (q : qs) = hadamard q : qs", "the list is on the left"),
        (ON_A_LIST + "f n qs = qs[0]", "is lent to a call"),
        (ON_A_LIST + "f n qs = reverse qs", "add `import std.lists`"),
        (ON_A_LIST + "f n qs = fold step [] qs", "`fold(step, initial, list)`"),
        (
            ON_A_LIST
            + "f n qs = fold(forall s. \\(q, r) :: (Qubit, List[s] Qubit). r : q, [], qs)",
            "(accumulator, element)",
        ),
        ("f = hadamard (qinit0 ())", "`force` it"),
        ("f = cnot(force qinit0, force qinit0)", "`cnot a b`"),
        ("f :: forall n m. ()\nf n m = ()", "`forall n. forall m.`"),
        ("f :: [Qubit] -o ()\nf q = ()", "`List[n] Qubit`"),
        ("f :: forall[2n] n. ()\nf n = ()", "with `*`"),
        ("f :: Qubit -o[width=1] Qubit\nf q = q", "`[width: n]`"),
        ("f :: Qubit -o[gates: 1] Qubit\nf q = q", "gates(NAME, ...)"),
        ("f :: Qubit -o[depth: 0] Qubit\nf q = hadamard q", "help: write 1, or"),
        ("type Pair = (Qubit, Qubit)", "types cannot be declared"),
        ("from std.lists import map", "`import std.lists`"),
        ('{"format": "pqr-certificate"}', "`pqr replay`"),
    ],
)
def test_a_slip(pqr, write, text, help):
    status, _, err = pqr("check", write("a.pq", text))
    assert status == 1 and help in err


def test_a_bound_before_the_last_arrow_gets_a_warning(pqr, write):
    program = write("a.pq", "f :: forall[gatecount: 0] n. Qubit -o Qubit\nf n q = hadamard q")
    for words in (["certify", program], ["replay", "."]):
        status, _, err = pqr(*words)
        assert status == 0 and "a.pq:1:12: warning: this bounds only what `f` builds before" in err
