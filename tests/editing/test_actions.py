"""What a code action writes is proved by a fresh check."""

import re

import pytest
from in_process import checker, snapshot

from pqr.checking.program import check_program
from pqr.editing.messages import Check, Propose
from pqr.editing.positions import edited
from pqr.language.modules import load
from pqr.language.source import Source
from pqr.runtime.options import Options, session
from pqr_certificates.pool import Pool
from pqr_certificates.status import Status
from support import CASES, PROOFS


@pytest.fixture(scope="module")
def tools():
    with checker() as remembering, Pool(1) as pool:
        yield remembering, pool


def afresh(tools, text, path=None):
    with session(Options(), every_solver=False, running=tools[1]) as panel:
        return check_program(load(Source("t.pq", text, path)), Options(), panel).report


def with_every_action(tools, text, path=None):
    """The text after each definition's actions are taken, in order, and their titles."""
    remembering, titles, done = tools[0], [], 0
    while True:
        remembering.do(Check(now := snapshot(text, path)))
        own = remembering.analyses["test"].program.own
        while done < len(own) and not (
            actions := remembering.do(Propose(now, own[done].span.start))
        ):
            done += 1
        if done == len(own):
            return text, titles
        titles.append(actions[0].title)
        text = edited(text, actions[0].place.start, actions[0].place.end, actions[0].text)


@pytest.mark.parametrize(
    "before, after",
    [
        ("f :: (Qubit) {- -o -} -o (Qubit)\nf q = q", "-} -o[width: 1] (Qubit)"),
        ("f :: Qubit ⊸ Qubit\nf q = q", "⊸[width: 1] Qubit"),
        ("f :: (Circ(Qubit, Qubit))\nf = Hadamard @0", "(Circ[width: 1](Qubit"),
        ("f :: !(Qubit, Bit)\nf = (force qinit0, force cinit0)", "![width: 2](Qubit, Bit)"),
        ("f :: (Bit)\nf = force cinit0", "f :: ![width: 1] (Bit)"),
        ("-- It.\nf = lift (force qinit0)", "-- It.\nf :: !![width: 1] Qubit\nf ="),
        (
            "f = forall n | n > 0. \\qs :: List[n] Qubit. qs",
            "n | n > 0. List[n] Qubit -o[width: n] L",
        ),
        ("f :: Qubit -o[(1) - (1), 0] Qubit\nf q = q", "-o[1, 0] Qubit"),
        ("f :: Qubit -o[width: 1, depth: 0] Qubit\nf q = tgate q", "[width: 1, depth: 1]"),
        ("f :: Qubit{0} -o Qubit{1}\nf q = tgate (tgate q)", "depth: 2] Qubit{2}"),
        (
            "rec f :: forall n. Qubit -o[tcount: 1] Qubit\n"
            "f n q = if n == 0 then q else f @(n - 1) (tgate q)",
            "-o[tcount: n, width: 1] Qubit",
        ),
        (
            "f :: Qubit -o[tcount: 0] Qubit\nf q = tgate q\nf :: Qubit -o[tcount: 0] Qubit\nf q = f (f q)",
            "-o[tcount: 2, width: 1] Qubit\nf q = f (f q)",
        ),
    ],
)
def test_each_way_to_spell_a_signature(tools, before, after):
    text, _ = with_every_action(tools, before)
    assert after in text
    assert afresh(tools, text).proved


@pytest.mark.parametrize(
    "text",
    [
        "f :: !(Qubit -o Qubit) -o Qubit -o Qubit\nf g q = g q",  # no text names the cost of `g`
        "f :: a -o a\nf x = x",  # nor the wires of an `a`
        "f :: Qubit -o[0] Qubit\nf q = oops q",
    ],
)
def test_none_is_offered_where_none_would_check(tools, text):
    assert with_every_action(tools, text) == (text, [])


def without_widths(text):
    """Without the widths that stand before other bounds."""
    return re.sub(r"(-o|forall)\[width: [^][]*, (?=\w+: )", r"\1[", text)


@pytest.mark.long
def test_programs_that_are_proved_stay_so(tools):
    names = "overview qft ghz teleportation clifford_t swap_test temporary_and"
    paths = [*[PROOFS / f"{name}.pq" for name in names.split()], *sorted(CASES.glob("holds/*.pq"))]
    slow = ("surface_code_by_loops", "grid", "brickwork", "long_recursive_result")
    taken = 0
    for path in [each for each in paths if each.stem not in slow]:
        text, titles = with_every_action(tools, before := without_widths(path.read_text()), path)
        taken += len(titles)
        if titles and not (report := afresh(tools, text, path)).proved:
            earlier = afresh(tools, before, path).diagnostics  # it is for another metric
            assert {each.code for each in report.diagnostics} <= {each.code for each in earlier}, (
                path
            )
    assert taken > 30


@pytest.mark.long
def test_false_bounds_are_corrected(tools):
    corrected = 0
    for path in sorted(CASES.glob("fails/*.pq")):
        text, titles = with_every_action(tools, path.read_text(), path)
        if any(title.startswith("Correct") for title in titles):
            assert afresh(tools, text, path).status is Status.PROVED, path
            corrected += 1
    assert corrected >= 15
