"""`if`, preconditions, `let @`, `split`, `++`, and the newer forms of index."""

import json

import pytest

import pqr as api
from pqr import Status, UsageError
from support import certificate_of, check, replay

TIMES = "fold(forall s. \\(q, _) :: (Qubit, ()). {}, q, range @({}))"


def repeating(body, count):
    return f"f :: forall n. forall m. Qubit -o Qubit\nf n m q = {TIMES.format(body, count)}"


def gates(count):
    return f"fold(\\(q, _) :: (Qubit, ()). tgate q, q, range @({count}))"


@pytest.mark.parametrize(
    ("text", "bound"),
    [
        (repeating("tgate q", "n-(n-m)"), "min(n, m)"),
        (repeating("tgate q", "min(n, m) + (n-m)"), "n"),
        (repeating("tgate q", "if n < m then m else n"), "max(n, m)"),
        (repeating("tgate q", "2^n * 2^n * 3^m"), "4^n*3^m"),
        (repeating("tgate q", "n*n*n + n*n"), "n^3 + n^2"),
        (repeating("tgate q", "log2(2^(n+1)) + (2*m+1) % 2"), "n + 2"),
        (repeating(gates("2^s"), "n+1"), "2^(n+1) - 1"),
        (repeating(gates("2^(n-1-s)"), "n"), "2^n - 1"),
        (repeating(gates("m * 3^s"), "n"), "m*(3^n-1)/2"),
        (repeating(gates("min(s, m)"), "n"), "if n <= m then n*(n-1)/2 else m*(2*n-m-1)/2"),
        (repeating("if s < m then tgate q else q", "n"), "min(n, m)"),
        (repeating("if s % 2 == 0 then tgate q else q", "n"), "(n+1)/2"),
        (repeating("if s == 0 then q else tgate q", "n"), "n - 1"),
    ],
)
def test_inferred(panel, text, bound):
    assert str(check(panel, text, "tcount").bound("f", "tcount")) == bound


@pytest.mark.parametrize(
    ("index", "value"),
    [
        ("2*3^2", 18), ("2^3^2", 512), ("2^3-1", 7), ("0^0", 1), ("0^n", 0), ("log2(0) + log2(1)", 0),
        ("log2(n)", 3), ("n/0", 0), ("n%0", 5), ("n%3*2", 4), ("min(n, 9, 4)", 4),
        ("if n > 4 or n < 2 and n == 0 then 1 else 2 + 1", 1), ("if not n > 4 or (n) == 5 then 1 else 0", 1),
        ("if (n > 4 or n < 2) and (n+1)*2 == 0 then 1 else 2 + 1", 3), ("if n ≥ 5 and n ≠ 6 then 1 else 0", 1),
    ],
)  # fmt: skip
def test_what_an_index_means(panel, index, value):
    text = f"f :: forall n. Qubit -o[tcount: {index}] Qubit\nf n q = {gates(index)}"
    bound = check(panel, text, "tcount").bound("f", "tcount")
    assert (
        bound.at(n=5)
        == value
        == bound.to_sympy().subs(dict.fromkeys(bound.to_sympy().free_symbols, 5))
    )
    printed = text.replace(f"tcount: {index}", f"tcount: {bound}")
    assert check(panel, printed, "tcount").bound("f", "tcount").index is bound.index


@pytest.mark.parametrize(("count", "most"), [("m / 2^(s+1)", 9), ("log2(s)", 3)])
def test_a_depth_with_no_closed_form_gets_a_looser_one(panel, count, most):
    bound = check(panel, repeating(gates(count), "n"), "depth").bound("f", "depth")
    assert bound.at(n=3, m=8) == most


def test_each_element_keeps_its_depth_through_a_join_and_a_split(panel):
    both = "(List[n] Qubit{0}, List[m] Qubit{5})"
    text = f"f :: forall n. forall m. {both} -o {both}\nf n m (a, b) = split @n (a ++ b)"
    assert check(panel, text, "depth").proved
    swapped = check(panel, text.replace("a ++ b", "b ++ a"), "depth")
    assert (
        swapped.status is Status.REJECTED
        and "has a wire of depth" in swapped.diagnostics[0].message
    )


def test_a_list_that_is_empty_in_one_branch_may_be_left_there(panel):
    text = "f :: forall n. List[n] Qubit -o List[n] Qubit\nf n qs = if n {} then [] else qs"
    assert check(panel, text.format("== 0")).proved
    (error,) = check(panel, text.format("<= 1")).diagnostics
    assert error.counterexample == {"n": 1}


@pytest.mark.parametrize(
    ("binders", "count"),
    [
        ("forall n. \\n :: Nat.", "1"),
        ("\\n :: Nat. forall n.", "if n > 0 then 1 else 0"),
        ("\\n :: Nat. let @n = 0 in", "0"),
    ],
)
def test_the_innermost_binder_says_whether_a_condition_is_on_data(panel, binders, count):
    text = f"f = {binders} \\q :: Qubit. if n > 0 then tgate q else q"
    assert str(check(panel, text, "tcount").bound("f", "tcount")) == count


@pytest.mark.parametrize("body", ["nat @(if n == 0 then 0 else 1)", "forall m | m < n. 1"])
def test_a_nat_that_hides_an_index_decides_no_index(panel, body):
    (error,) = check(panel, f"f = forall n. \\n :: Nat. {body}").diagnostics
    assert error.message == "`n` is a variable here, and this condition is on indices"


def test_a_condition_on_data_gives_no_hypothesis(panel):
    text = "f :: forall n. Nat -o List[n] Qubit -o List[n] Qubit\n"
    text += "f n x qs = if n >= 1 and x > 0 then (let r : q = qs in r : q) else qs"
    assert check(panel, text.replace(" and x > 0", "")).proved
    assert "may be empty" in check(panel, text).diagnostics[0].message


def test_a_condition_on_data_is_evaluated(pqr, write):
    text = "bit = forall k. \\x :: Nat. \\q :: Qubit. if x / 2^k % 2 == 1 and log2(x) < 4 then tgate q else q\n"
    path = write("t.pq", text + "f = forall k. \\q :: Qubit. bit @k 13 q")
    assert json.loads(pqr("run", path, "f", "k=0", "--json").out)["measured"]["tcount"] == 0
    write("t.pq", path.read_text().replace("13", "5"))
    runs = [json.loads(pqr("run", path, "f", f"k={k}", "--json").out) for k in range(3)]
    assert [run["measured"]["tcount"] for run in runs] == [1, 0, 1]


HEAD = "head :: forall n | n >= 1. List[n] Qubit -o List[n] Qubit\nhead n (r : q) = r : q\n"


def test_a_theorem_prints_its_precondition_and_a_size_must_meet_it(panel, pqr, write):
    report = replay(panel, certificate_of(panel, HEAD), HEAD)
    assert (
        "forall n | n >= 1." in report.theorem("head").type
        and "if n &gt;= 1" in report._repr_html_()
    )
    with pytest.raises(UsageError, match="^the precondition n >= 1 is false at n = 0$"):
        report.bound("head").at(n=0)
    status, _, err = pqr("run", write("t.pq", HEAD), "head", "n=0")
    assert (status, "the precondition n >= 1 is false at n = 0" in err) == (2, True)


@pytest.mark.parametrize(
    ("condition", "warned"), [("n < 0", True), ("n > 3 and n < 4", True), ("n == 777", False)]
)
def test_a_precondition_that_no_small_size_meets_gets_a_warning(panel, condition, warned):
    text = f"f :: forall n | {condition}. Qubit -o Qubit\nf n q = q"
    for report in (check(panel, text), replay(panel, certificate_of(panel, text), text)):
        assert (
            report.proved
            and [d.code for d in report.diagnostics] == ["unmet-precondition"] * warned
        )


def test_a_precondition_goes_with_a_function_that_is_passed_on(panel):
    user = "use :: !(forall k{}. List[k] Qubit -o List[k] Qubit) -o ()\nuse g = ()\nf = use head"
    assert check(panel, HEAD + user.format(" | k > 3"), "gatecount", "depth").proved
    (error,) = check(panel, HEAD + user.format(""), "gatecount").diagnostics
    assert (error.code, error.counterexample) == ("precondition", {"k": 0})


def test_an_index_of_a_precondition_is_read(panel):
    text = "g :: forall d | d >= 1. Qubit{d} -o Qubit\ng d q = q\nf = g (hadamard (force qinit0))"
    assert "the index `d` is left out" in check(panel, text, "depth").diagnostics[0].message


GRID = (
    "g :: forall l. forall w. List[l] List[w] Qubit -o List[l] List[w] Qubit\ng l w rows = rows\n"
)
TREE = "g :: forall k. List[2^k] Qubit -o List[2^k] Qubit\ng k qs = qs\n"


@pytest.mark.parametrize(
    ("text", "solved"),
    [
        (GRID + "f = forall n. \\x :: List[n] List[2*n+1] Qubit. g x", "@n @(2*n + 1)"),
        (GRID + "f = g []", "@0 @0"),
        (TREE + "f = \\x :: List[8] Qubit. g x", "@3"),
        (TREE + "f = forall n. \\x :: List[2*2^n] Qubit. g x", "@(n + 1)"),
        (TREE + "f = forall n | n > 0. \\x :: List[2^n - 2^(n-1)] Qubit. g x", "@(n - 1)"),
    ],
)
def test_an_index_is_solved_within_a_list_or_a_power(pqr, write, text, solved):
    status, out, _ = pqr("show", "--core", write("t.pq", text), "f")
    assert (status, f"force g {solved} " in out) == (0, True), out


WORDS = """
if = \\a :: Qubit. \\t :: (). \\e :: (). tgate a
split :: forall min. (Qubit, ()) -o Qubit
split min (then, else) = if then else ()
log2 = \\rec :: Qubit. split @2 (rec, ())
f :: forall if. forall min. forall not. Qubit -o[tcount: 2 + if - if] Qubit
f if min not q = let and = nat @min % 2 in log2 (split @min (q, ()))
"""


def test_a_name_in_scope_beats_a_word():
    assert api.run(WORDS, "f", {"if": 1, "min": 2, "not": 3}).measured["tcount"] == 2


def test_an_imported_name_beats_a_word_and_a_word_is_free_again_after_its_scope(pqr, write):
    write("own.pq", "split = forall k. \\q :: Qubit. tgate q")
    text = "import own\nf = forall n. \\q :: Qubit. let q = (\\if :: Qubit. if) q in if n > 0 then split @1 q else q"
    out = json.loads(pqr("run", write("t.pq", text), "f", "n=1", "--json").out)
    assert out["measured"]["tcount"] == 1


def test_the_printed_core_keeps_each_name_apart(pqr, write):
    text = """f = forall n. forall k. let @h = n + k in \\n :: Nat. \\qs :: List[k<h] Qubit{k + h}.
      (if h > 0 then 1 else 2, if n > h then 3 else 4, qs)"""
    first = pqr("show", "--core", write("t.pq", text), "--metric", "depth")
    again = pqr("show", "--core", write("u.pq", first.out), "--metric", "depth")
    assert (first.status, again.status) == (0, 0)
    assert "List[k'<(n2 + k)] Qubit{k'+(n2 + k)}" in first.out
    assert "if n2 + k > 0 then" in first.out and "if n > n2 + k then" in first.out


def test_a_call_in_a_condition_is_to_be_named_first(panel):
    text = "f :: Nat -o Qubit -o Qubit\nf x q = if x / nat @2 == 1 { tgate &q }; q"
    (error,) = check(panel, text).diagnostics
    assert error.code == "syntax" and "name the number first" in error.help
