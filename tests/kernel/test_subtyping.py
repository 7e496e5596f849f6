import pytest

from notation import goals_text, scope_of, type_
from pqr_kernel.errors import RuleError
from pqr_kernel.indices import ZERO
from pqr_kernel.subtyping import subtype
from pqr_kernel.types import UNIT, Forall

SCOPE = scope_of("a", "b", "c", "d", metric="depth")


def goals(sub, sup):
    return goals_text(subtype(SCOPE, type_(sub, SCOPE), type_(sup, SCOPE)))


@pytest.mark.parametrize(
    ("sub", "sup", "needed"),
    [
        ("((), Nat, Bit{a})", "((), Nat, Bit{a})", []),
        ("Bit{1}", "Bit{2}", []),
        ("Bit{2}", "Bit{1}", ["depth: 2 <= 1"]),
        ("![a] Bit{c}", "![b] Bit{d}", ["depth: c <= d", "effect: a <= b"]),
        (
            "(Bit{a}, Bit{c}, Bit{a})",
            "(Bit{b}, Bit{d}, Bit{b})",
            ["depth: a <= b", "depth: c <= d"],
        ),
        ("Bit{a} -o Bit{c}", "Bit{b} -o Bit{d}", ["depth: b <= a", "depth: c <= d"]),
        ("() -o[a, c] ()", "() -o[b, d] ()", ["effect: a <= b", "capture: c = d"]),
        ("List[k<a] Bit{k}", "List[b] Bit{c}", ["length: a = b", "depth: k <= c, given k < a"]),
        (
            "Circ[a](Bit{a}, Bit{c})",
            "Circ[c](Bit{b}, Bit{d})",
            ["depth: b <= a", "depth: c <= d", "effect: a <= c"],
        ),
        (
            "forall[i, c] i < a. Bit{i}",
            "forall[a, d] j < b. Bit{c}",
            [
                "limit: b <= a",
                "capture: c = d",
                "effect: j <= a, given j < b",
                "depth: j <= c, given j < b",
            ],
        ),
        ("forall i. Bit{i}", "forall i < a. Bit{a}", ["depth: i <= a, given i < a"]),
        ("forall i | i > a. ()", "forall i. ()", ["condition: i > a"]),
        ("forall i. Bit{i}", "forall i | i < a. Bit{a}", ["depth: i <= a, given i < a"]),
        (
            "forall[i] i | i != a. ()",
            "forall[b] j < b | j > a. ()",
            ["condition: j != a, given j < b, j > a", "effect: j <= b, given j < b, j > a"],
        ),
        # What holds under an empty range must not leak out of it.
        ("forall[0, 1] i < 0. ()", "forall[0, 0] i < 0. ()", ["capture: 1 = 0"]),
        ("forall[0, 1] i. ()", "forall[0, 0] i | i < 0. ()", ["capture: 1 = 0"]),
    ],
)
def test_accepted(sub, sup, needed):
    assert goals(sub, sup) == needed


@pytest.mark.parametrize(
    ("sub", "sup", "condition"),
    [
        ("()", "Nat", "a subtype has the same shape"),
        ("!Bit", "Bit", "a subtype has the same shape"),
        ("List[0] Bit", "List[0] ()", "a subtype has the same shape"),
        ("Bit", "Qubit", "a subtype has the same kind of wire"),
        ("(Bit, Bit, Bit)", "(Bit, Bit)", "a subtype has as many components"),
        ("forall i < a. ()", "forall i. ()", "a bounded index does not become unbounded"),
    ],
)
def test_refused(sub, sup, condition):
    with pytest.raises(RuleError) as refusal:
        goals(sub, sup)
    assert refusal.value.condition == condition


def test_an_implicit_index_stays_apart_from_a_written_one():
    sub, sup = (Forall("i", implicit, None, ZERO, ZERO, UNIT, None) for implicit in (True, False))
    with pytest.raises(RuleError, match="^a subtype has the same implicit indices$"):
        subtype(SCOPE, sub, sup)
