"""Derivations that no source gives: the names that the comparison looks for, put to other uses."""

import pytest
from forging import changed, id_of, with_hash_of

from pqr import Status
from support import certificate_of, check, replay

# No program can write these names, so a forgery is certified with others and then renamed.
RESERVED = {"the_step": "$step", "the_view": "$view", "first": "%0", "second": "%1"}

PLAIN = "takes = \\g :: !(Qubit -o Qubit). g\n"
IDLE, TURN = ("lift \\(q, _) :: (Qubit, ()). " + body for body in ("q", "tgate q"))
WIRE = "lift \\q :: Qubit. "


def forged(panel, written, source):
    text = certificate_of(panel, written)
    for name, reserved in RESERVED.items():
        text = text.replace(f'"{name}"', f'"{reserved}"')
    return with_hash_of(source, text)


def assert_refused(panel, text, source):
    assert replay(panel, text).proved
    report = replay(panel, text, source)
    assert report.status is Status.REJECTED
    assert "is about another program" in report.diagnostics[0].message


FAITHFUL = {
    "temporaries": (
        "f = let first = 1 + 1 in let second = 2 + 2 in (first, second)",
        "f = (1 + 1, 2 + 2)",
    ),
    "a coercion": (
        PLAIN + "f = takes (let the_view = tgate in lift (the_view @0))",
        PLAIN + "f = takes tgate",
    ),
}


@pytest.mark.parametrize("case", FAITHFUL)
def test_the_renaming_alone_refuses_nothing(panel, case):
    written, source = FAITHFUL[case]
    assert replay(panel, forged(panel, written, source), source).proved


FORGED = {
    "temporaries out of order": (
        "f = let first = 1 + 1 in let second = 2 + 2 in (second, first)",
        "f = (1 + 1, 2 + 2)",
    ),
    "a temporary that hides another": (
        "f = let first = 1 + 1 in let first = 2 + 2 in (first, first)",
        "f = (1 + 1, 2 + 2)",
    ),
    "a coercion of another function": (
        PLAIN + "h = hadamard\nf = takes (let the_view = tgate in lift (hadamard @0))",
        PLAIN + "h = hadamard\nf = takes tgate",
    ),
    "a variable for a coercion": (
        PLAIN + f"f = let g = {WIRE}q in takes (let the_view = tgate in g)",
        PLAIN + f"f = let g = {WIRE}q in takes tgate",
    ),
    "a unit for a box": (f"f = (let the_step = {WIRE}q in (), ())", f"f = (box ({WIRE}q), ())"),
    "a call for a fold": (
        f"f = let g = lift \\u :: (). u in let the_step = {IDLE} in g ()",
        f"f = let g = lift \\u :: (). u in fold({IDLE}, force qinit0, [])",
    ),
    "a unit for a fold": (
        f"f = let the_step = {IDLE} in ()",
        f"f = fold({IDLE}, force qinit0, [])",
    ),
}


@pytest.mark.parametrize("case", FORGED)
def test_a_reserved_name_in_another_role(panel, case):
    written, source = FORGED[case]
    assert check(panel, source).proved
    assert_refused(panel, forged(panel, written, source), source)


def test_a_box_of_another_function_in_scope(panel):
    source = f"f = let g = {WIRE}q in box ({WIRE}tgate q)"
    text = changed(certificate_of(panel, source), {"form": "var", "name": "$step"}, name="g")
    assert_refused(panel, text, source)


def test_a_fold_of_another_function_in_scope(panel):
    idle, turn = (step.replace("lift", "lift forall s.") for step in (IDLE, TURN))
    source = f"f = \\q :: Qubit. let g = {idle} in fold({turn}, q, [()])"
    text = changed(certificate_of(panel, source), {"form": "var", "name": "$step"}, name="g")
    assert_refused(panel, text, source)


def test_an_inner_fold_that_takes_the_step_of_the_outer(panel):
    source = f"f = \\q :: Qubit. fold({IDLE}, fold({TURN}, q, [()]), [()])"
    inner_let = '"form":"let","name":"$step"'
    text = certificate_of(panel, source).replace(inner_let, '"form":"let","name":"unused"', 1)
    assert_refused(panel, text, source)


def test_a_box_that_takes_its_function_as_it_is(panel):
    source = f"f = box ({WIRE}q)"
    text = certificate_of(panel, source)
    held = id_of(text, form="var", name="$step")
    assert_refused(panel, changed(text, {"form": "box"}, value=held), source)


def test_a_coercion_cannot_put_off_a_cost(panel):
    late = "g = let _ = qdiscard (force qinit0) in forall k. \\q :: Qubit. q\n"
    helpers = late + PLAIN.replace("!", "![1]")
    written, source = (
        f"{helpers}f = takes {given}" for given in ("(let the_view = g in lift (the_view @0))", "g")
    )
    assert_refused(panel, forged(panel, written, source), source)


def test_a_gate_of_the_prelude_is_compared(panel):
    text = certificate_of(panel, "f = tgate")
    for forgery in ({"name": "Hadamard"}, {"depths": [id_of(text, form="num", value=0)]}):
        assert_refused(panel, changed(text, {"form": "gate"}, **forgery), "f = tgate")


def test_the_length_of_a_range_is_compared(panel):
    text = certificate_of(panel, "f = range").replace('"free","level":0', '"num","value":7')
    assert_refused(panel, text, "f = range")
