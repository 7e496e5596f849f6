"""A true theorem about a program that differs a little, or that says less, is refused."""

import pytest
from forging import changed, with_hash_of

from pqr import Status
from support import certificate_of, check, replay

Q, TWO = "f = \\q :: Qubit. ", "f = \\(a, b) :: (Qubit, Qubit). "
FOUR = "f = \\qs :: List[4] Qubit. "
SAME_FOR_ALL = "same :: a -o a\nsame x = x\n"
SAME = "same = lift forall n. \\xs :: List[n] (). xs\n"
TAKES = "takes = \\g :: !(forall k. Qubit -o Qubit). \\q :: Qubit. g @2 q\n"
STEP = "forall s. \\(q, _) :: (Qubit, ()). "
IF = "f = forall n. \\x :: Nat. if {} then {} else {}"
COUNT = "rec f :: forall n. Nat\nf n = if n == 0 then 0 else (f @({})) + 1"

# Each certificate is made from the first text, and is replayed against the second.
PAIRS = {
    "a variable": (TWO + "(a, b)", TWO + "(b, a)"),
    "a definition": (Q + "let g = hadamard in tgate q", Q + "let g = tgate in hadamard q"),
    "a variable for a definition": ("g = ()\nf = let x = g in x", "g = ()\nf = let x = g in g"),
    "a definition for a variable": ("g = ()\nf = let x = g in g", "g = ()\nf = let x = g in x"),
    "a unit": ("f = 1", "f = ()"),
    "a tuple's width": ("f = (1, 2)", "f = (1, 2, 3)"),
    "a tuple for a sum": ("f = 1 + 2", "f = (1, 2)"),
    "a sum for a tuple": ("f = (1, 2)", "f = 1 + 2"),
    "a list for a tuple": ("f = ([], 1)", "f = [1]"),
    "an empty list": ("f = ()", "f = []"),
    "a list's length": ("f = [1, 2]", "f = [1]"),
    "a list's tail": ("f = let xs = [1] in xs : 2", "f = let xs = [1] in [2]"),
    "another tail": ("f = let xs = [1] in [2]", "f = let xs = [1] in xs : 2"),
    "an element": ("f = [1, 2]", "f = [1, 3]"),
    "a number": ("f = 1", "f = 2"),
    "no number": ("f = ()", "f = 2"),
    "an operator": ("f = 1 + 2", "f = 1 * 2"),
    "an operand": ("f = 1 + 2", "f = 1 + 3"),
    "a force": ("f = lift ()", "f = force (lift ())"),
    "a force too many": ("f = force (lift lift ())", "f = force force (lift lift ())"),
    "an index for a force": ("f = \\g :: !Nat. force g", "f = \\g :: !Nat. g"),
    "a condition": (IF.format("n < 2", 1, 2), IF.format("n <= 2", 1, 2)),
    "a first branch": (IF.format("n < 2", 1, 2), IF.format("n < 2", 3, 2)),
    "a second branch": (IF.format("n < 2", 1, 2), IF.format("n < 2", 1, 3)),
    "a condition on data": (IF.format("x < 2", 1, 2), IF.format("x > 2", 1, 2)),
    "data for an index": (IF.format("x < 2", 1, 2), IF.format("n < 2", 1, 2)),
    "an index for data": (IF.format("n < 2", 1, 2), IF.format("x < 2", 1, 2)),
    "no branch": ("f = forall n. \\x :: Nat. 1", IF.format("n < 2", 1, 1)),
    "a named index": ("f = let @h = 2 in nat @h", "f = let @h = 3 in nat @h"),
    "the place of a split": ("f = split @1 [1, 2]", "f = split @2 [1, 2]"),
    "what is split": ("f = split @1 [1, 2]", "f = split @1 [1, 3]"),
    "no split": ("f = ([1], [2])", "f = split @1 [1, 2]"),
    "the order of two lists": ("f = [1] ++ [2]", "f = [2] ++ [1]"),
    "a tuple for two lists": ("f = ([1], [2])", "f = [1] ++ [2]"),
    "a precondition": ("f = forall n | n > 1. 1", "f = forall n | n > 0. 1"),
    "a precondition more": ("f = forall n | n > 1. 1", "f = forall n. 1"),
    "a precondition less": ("f = forall n. 1", "f = forall n | n > 1. 1"),
    "an inner precondition": ("f = (1, forall n | n < 0. 1)", "f = (1, forall n | n < 9. 1)"),
    "a recursive call": (COUNT.format("n-1"), COUNT.format("n/2")),
    "no recursion": ("f :: forall n. Nat\nf n = 1", "rec f :: forall n. Nat\nf n = 1"),
    "a recursion": ("rec f :: forall n. Nat\nf n = 1", "f :: forall n. Nat\nf n = 1"),
    "a written index": (Q + "rgate @2 q", Q + "rgate @3 q"),
    "a written ghost": (Q + "hadamard @2 q", Q + "hadamard @3 q"),
    "an outer index for an inner": (
        "f = forall n. forall m. nat @n",
        "f = forall n. forall m. nat @m",
    ),
    "an index that hides another": (
        "f = forall n. forall m. nat @n",
        "f = forall n. forall n. nat @n",
    ),
    "the names of indices": ("f = forall n. forall m. nat @n", "f = forall m. forall n. nat @m"),
    "a limit": ("f = forall n < 3. nat @n", "f = forall n < 4. nat @n"),
    "a limit more": ("f = forall n < 3. nat @n", "f = forall n. nat @n"),
    "a limit less": ("f = forall n. nat @n", "f = forall n < 3. nat @n"),
    "an inner limit": ("f = (forall n < 3. nat @n, ())", "f = (forall n < 4. nat @n, ())"),
    "a lift for a forall": ("f = (lift (), ())", "f = (forall n. (), ())"),
    "a forall for a lift": ("f = (forall n. (), ())", "f = (lift (), ())"),
    "a forall around a function": ("f = (forall n. \\x :: Nat. x, ())", "f = (\\x :: Nat. x, ())"),
    "a parameter": ("f = \\x :: Nat. \\y :: Nat. x", "f = \\y :: Nat. \\x :: Nat. x"),
    "a parameter's type": ("f = \\x :: Bit. x", "f = \\x :: Qubit. x"),
    "a parameter's length": ("f = \\x :: List[1] Bit. x", "f = \\x :: List[2] Bit. x"),
    "no function": ("f = lift ()", "f = \\x :: Nat. ()"),
    "a let's name": ("f = let x = 1 in let y = 2 in x", "f = let y = 1 in let x = 2 in x"),
    "a let's value": ("f = let x = 1 in x", "f = let x = 2 in x"),
    "a tuple's names": ("f = let (x, y) = (1, 2) in x", "f = let (y, x) = (1, 2) in x"),
    "a list's names": ("f = let x : y = [1] in x", "f = let y : x = [1] in x"),
    "a fold's step": (Q + f"fold({STEP}tgate q, q, range @2)", Q + f"fold({STEP}q, q, range @2)"),
    "a fold's list": (Q + f"fold({STEP}q, q, [()])", Q + f"fold({STEP}q, q, [(), ()])"),
    "a fold's start": (Q + f"fold({STEP}q, tgate q, [()])", Q + f"fold({STEP}q, q, [()])"),
    "a box for a fold": (f"f = box ({STEP[9:]}q)", f"f = fold({STEP[9:]}q, force qinit0, [()])"),
    "a fold for a box": (f"f = fold({STEP[9:]}q, force qinit0, [()])", f"f = box ({STEP[9:]}q)"),
    "a boxed function": ("f = box (\\q :: Qubit. q)", "f = box (\\q :: Qubit. tgate q)"),
    "an ascription": ("f = ()", "f = (() :: ())"),
    "an ascribed bound": (
        "f = ((\\q :: Qubit. q) :: Qubit -o[width: 2] Qubit)",
        "f = ((\\q :: Qubit. q) :: Qubit -o[width: 1] Qubit)",
    ),
    "an ascribed value": ("f = (1 :: Nat)", "f = (2 :: Nat)"),
    "an assumption for a proof": ("f = (1 !:: Nat)", "f = (1  :: Nat)"),
    "a proof for an assumption": ("f = (1  :: Nat)", "f = (1 !:: Nat)"),
    "an argument": (SAME + "f = same (range @1)", SAME + "f = same (range @2)"),
    "an index that a length does not pin": (
        SAME + "f = same @1 (range @1 !:: List[1] ())",
        SAME + "f = same @2 (range @1 !:: List[2] ())",
    ),
    "a loop's limit": (Q + "for i < 2 { tgate &q }; q", Q + "for i < 3 { tgate &q }; q"),
    "a loop's body": (Q + "for i < 2 { tgate &q }; q", Q + "for i < 2 { qnot &q }; q"),
    "a loop's index": (
        Q + "for i < 2 { for j < 2 { rgate @i &q } }; q",
        Q + "for i < 2 { for j < 2 { rgate @j &q } }; q",
    ),
    "what a loop lends": (
        TWO + "for i < 2 { tgate &a }; (a, b)",
        TWO + "for i < 2 { tgate &b }; (a, b)",
    ),
    "no loop": (Q + "tgate &q; q", Q + "for i < 1 { tgate &q }; q"),
    "a place": (FOUR + "tgate &qs[1]; qs", FOUR + "tgate &qs[2]; qs"),
    "the order of places": (FOUR + "cnot &qs[1] &qs[2]; qs", FOUR + "cnot &qs[2] &qs[1]; qs"),
    "a slice": (FOUR + "mcnot &qs[0..2] &qs[3]; qs", FOUR + "mcnot &qs[1..3] &qs[3]; qs"),
    "the type of an instance": (SAME_FOR_ALL + "f = same [1]", SAME_FOR_ALL + "f = same [()]"),
    "a coerced function": (
        TAKES + "f = (takes rgate, invrgate)",
        TAKES + "f = (takes invrgate, rgate)",
    ),
}


@pytest.mark.parametrize("difference", PAIRS)
def test_the_certificate_of_a_program_that_differs(panel, difference):
    certified, source = PAIRS[difference]
    text = certificate_of(panel, certified, allow_assumptions=True)
    assert check(panel, source, allow_assumptions=True).proved
    report = replay(panel, with_hash_of(source, text), source, allow_assumptions=True)
    assert report.status is Status.REJECTED
    reasons = ("is about another program", "which is not in this program")
    assert any(reason in report.diagnostics[0].message for reason in reasons)


def test_an_index_that_is_spelt_differently_costs_an_obligation(panel):
    certified, source = ("f = forall n. " + body for body in ("nat @(n+n)", "nat @(2*n)"))
    text = with_hash_of(source, certificate_of(panel, certified))
    alone, compared = replay(panel, text), replay(panel, text, source)
    assert (compared.proved, compared.obligations) == (True, alone.obligations + 1)


def test_a_certificate_cannot_give_an_index_that_the_source_leaves_out(panel):
    source = TAKES.replace(" @2", "") + "f = takes rgate"
    text = with_hash_of(source, certificate_of(panel, TAKES + "f = takes rgate"))
    (error,) = replay(panel, text, source).diagnostics
    assert error.message == "the index `k` is left out, but it can change the circuit"


def test_a_certificate_cannot_rename_an_index(panel):
    source = "f = forall n. forall m. \\qs :: List[n] Qubit. qs"
    text = certificate_of(panel, source)
    for old, new in (("n", "x"), ("m", "n"), ("x", "m")):
        text = changed(text, {"form": "extend", "name": old}, name=new)
    assert str(replay(panel, text).bound("f")) == "m"
    assert "is about another program" in replay(panel, text, source).diagnostics[0].message


def test_a_theorem_must_state_the_signature(panel):
    certified, source = (f"f :: {wire} -o {wire}\nf q = q" for wire in ("Bit", "Qubit"))
    text = with_hash_of(source, certificate_of(panel, certified))
    (error,) = replay(panel, text, source).diagnostics
    assert (error.code, "does not state this signature" in error.message) == ("unfaithful", True)


DERIVED_WITH_MORE = {
    "an implicit index before a written one": Q + "forall n. \\xs :: List[n] Qubit. (q, xs)",
    "an ascription whose inputs share a depth": (
        f"f = (({TWO[4:]}cnot a b) :: (Qubit, Qubit) -o (Qubit, Qubit))"
    ),
    "a depth that counts from an input's": "f = \\g :: Qubit -o Qubit{depth: 1}. g",
    "a coercion that holds a wire": (
        "takes = \\g :: Qubit -o (Qubit, Qubit). g\n"
        "f = \\a :: Qubit. takes (forall k. \\q :: Qubit. cnot a q)"
    ),
}


@pytest.mark.parametrize("case", DERIVED_WITH_MORE)
def test_what_a_derivation_may_add(panel, case):
    source = DERIVED_WITH_MORE[case]
    assert replay(panel, certificate_of(panel, source, "width", "depth"), source).proved


EARLY = "let a = tgate (force qinit0) in "
WHOLE_CALLS = {
    "a last forall": f"f :: forall[tcount: BOUND] n. Qubit\nf = {EARLY}forall n. a",
    "a forall after an arrow": "f :: Qubit -o forall[tcount: BOUND] n. Qubit\nf q = let a = tgate q in forall n. a",
    "an ascribed arrow": (
        "f = ((\\q :: Qubit. let a = tgate q in \\r :: Qubit. (a, r))"
        " :: Qubit -o Qubit -o[tcount: BOUND] (Qubit, Qubit))"
    ),
    "an ascribed forall": f"f = ((lift ({EARLY}forall n. a)) :: !(forall[tcount: BOUND] n. Qubit))",
    "a function in a tuple": (
        f"f :: (!(() -o[tcount: BOUND] Qubit), ())\nf = (lift ({EARLY}\\u :: (). a), ())"
    ),
    "a function in a list": (
        f"f :: List[1] !(() -o[tcount: BOUND] Qubit)\nf = [lift ({EARLY}\\u :: (). a)]"
    ),
}


@pytest.mark.parametrize("place", WHOLE_CALLS)
def test_a_bound_on_the_last_stage_covers_the_whole_call(panel, place):
    true, false = (WHOLE_CALLS[place].replace("BOUND", bound) for bound in "10")
    assert replay(panel, certificate_of(panel, true), true).proved
    (error,) = check(panel, false).diagnostics
    assert error.code == "false-bound" and any("1 is above 0" in note for note in error.notes)


def test_earlier_stages_with_bounds_of_their_own_are_not_counted_twice(panel):
    text = WHOLE_CALLS["an ascribed arrow"].replace("BOUND", "0").replace("-o Q", "-o[tcount: 1] Q")
    assert str(check(panel, text).bound("f", "tcount")) == "1"


BORROWS = "let _ = qdiscard (force qinit0) in "
THREE_STAGES = {
    # Under tcount the stages cost 1, 2 and 1, and under width 2, 3 and 2.
    "tcount": "\\q :: Qubit. let a = tgate q in \\u :: (). let b = tgate (tgate a) in \\u :: (). tgate b",
    "width": (
        f"\\q :: Qubit. {BORROWS}\\u :: (). let a = force qinit0 in {BORROWS}"
        f"let _ = qdiscard a in \\u :: (). {BORROWS}q"
    ),
}


@pytest.mark.parametrize(
    ("metric", "bounds", "holds"),
    [
        ("tcount", "__4", True),
        ("tcount", "__3", False),
        ("tcount", "1_3", True),
        ("tcount", "1_2", False),
        ("tcount", "_22", True),
        ("tcount", "_21", False),
        ("width", "__3", True),
        ("width", "__2", False),
        ("width", "3_2", True),
        ("width", "2_2", False),
        ("width", "_32", True),
    ],
)
def test_the_bounded_stages_together_cover_the_others(panel, metric, bounds, holds):
    a, b, c = ("" if bound == "_" else f"[{metric}: {bound}]" for bound in bounds)
    source = f"f = (({THREE_STAGES[metric]}) :: Qubit -o{a} () -o{b} () -o{c} Qubit)"
    errors = [d.message for d in check(panel, source).diagnostics if d.status is not Status.PROVED]
    assert ["the whole call" in message for message in errors] == ([] if holds else [True])


def test_wires_that_wait_do_not_raise_the_bound_on_the_last_stage(panel):
    function = "\\u :: (). \\q :: Qubit. let u = qdiscard q in \\v :: (). u"
    report = check(panel, f"f = (({function}) :: () -o Qubit -o () -o[width: 0] ())")
    assert "the whole call" in report.diagnostics[0].message


def test_a_whole_call_goes_through_a_lift(panel):
    source = (
        "f = ((\\q :: Qubit. let _ = qdiscard (tgate q) in lift ()) :: Qubit -o ![tcount: 0] ())"
    )
    assert "the whole call" in check(panel, source).diagnostics[0].message


@pytest.mark.parametrize(
    ("early", "bound"),
    [("", "max[k<n+2] k"), (BORROWS, "n + 1 + max[k<2] k")],
    ids=["a stage that only holds wires", "a stage that adds to them"],
)
def test_what_subtyping_proved_with_facts_is_not_asked_again_without(panel, early, bound):
    wires, late = "List[n] Qubit", "let b = force qinit0 in " + BORROWS * bool(early)
    function = f"\\a :: {wires}. {early}\\u :: (). {late}(a, b)"
    source = f"f = forall n. (({function}) :: {wires} -o () -o[width: {bound}] ({wires}, Qubit))"
    assert check(panel, source).proved


SLOW = "Qubit -o[tcount: 3] Qubit -o[tcount: 0] Qubit"
INPUTS = {
    "of a lambda": "f = \\g :: TAKEN. g",
    "within a lambda's tuple": "f = \\g :: (TAKEN, ()). g",
    "of an input": "f = \\g :: (TAKEN) -o (). g",
    "of a function in a tuple": f"f :: ((TAKEN) -o {SLOW}, ())\nf = (\\g :: {SLOW}. g, ())",
    "of an ascribed function in a list": f"f = ([\\g :: {SLOW}. g] :: List[1] ((TAKEN) -o {SLOW}))",
}


@pytest.mark.parametrize("place", INPUTS)
def test_no_cost_hides_in_what_the_type_of_an_input_leaves_out(panel, place):
    written = INPUTS[place].replace("TAKEN", SLOW)
    source = INPUTS[place].replace("TAKEN", SLOW.replace("[tcount: 3]", ""))
    text = certificate_of(panel, written)
    assert replay(panel, text, written).proved
    report = replay(panel, with_hash_of(source, text), source)
    assert report.status is Status.REJECTED
    assert report.diagnostics[0].message.startswith("it is false that 3 <= 0")
