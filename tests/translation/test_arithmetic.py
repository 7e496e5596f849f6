"""The translator's integers are Python's, and what it deduces of them is true."""

import operator
from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from pqr.language.annotations import index_of
from pqr.language.index_parser import IndexParser
from pqr.language.lexer import declarations
from pqr.language.source import Source
from pqr.translation import arithmetic
from pqr.translation.facts import Facts
from pqr.translation.integers import TWO, Variable, at_most, holds_at, integer, unequal, value_at
from pqr.translation.notation import Notation
from pqr_certificates import interpreter
from pqr_kernel.indices import Free

N, M = Variable(1, "n"), Variable(2, "m")
POINTS = [{N: n, M: m} for n, m in product(range(7), repeat=2)]

leaves = st.sampled_from([N, M]) | st.integers(-4, 6)
kinds = st.sampled_from(["+", "-", "*", "//", "%", "max", "min", "if", "2**"])
formulas = st.recursive(leaves, lambda inner: st.tuples(kinds, inner, inner), max_leaves=6)
RING = {"+": operator.add, "-": operator.sub, "*": operator.mul}


def in_python(formula, point):
    if not isinstance(formula, tuple):
        return point.get(formula, formula)
    kind, a, b = formula[0], in_python(formula[1], point), in_python(formula[2], point)
    others = {"//": a // max(b, 1), "%": a % max(b, 1), "max": max(a, b), "min": min(a, b)}
    others |= {"if": a + 1 if a <= b else b - 2, "2**": 2 ** min(max(a, 0), 5)}
    return RING[kind](a, b) if kind in RING else others[kind]


def translated(facts, formula):
    if not isinstance(formula, tuple):
        return integer(formula)
    kind, a, b = formula[0], translated(facts, formula[1]), translated(facts, formula[2])
    if kind in ("//", "%"):
        divide = arithmetic.floor_quotient if kind == "//" else arithmetic.remainder
        return divide(facts, a, arithmetic.larger(facts, b, integer(1)))
    if kind in ("max", "min"):
        return (arithmetic.larger if kind == "max" else arithmetic.smaller)(facts, a, b)
    if kind == "2**":
        return arithmetic.power(
            facts, TWO, arithmetic.smaller(facts, arithmetic.clipped(facts, a), integer(5))
        )
    return (
        arithmetic.chosen(facts, at_most(a, b), a + 1, b - 2) if kind == "if" else RING[kind](a, b)
    )


def as_an_index(value):
    source = Source("", Notation({N: "n", M: "m"}).index(value))
    return index_of(
        IndexParser(source, declarations(source)[0]).index(), {"n": Free(0), "m": Free(1)}, 2
    )


@settings(max_examples=250)
@given(formulas, formulas, formulas)
def test_a_formula_has_pythons_value_wherever_the_facts_hold(formula, known, asked):
    fact = at_most(0, translated(Facts(), known))
    facts = Facts().given(fact)
    value, other = translated(facts, formula), translated(facts, asked)
    rewritten, index = arithmetic.rewritten(facts, value, {}), as_an_index(value)
    proved = [
        claim for claim in (at_most(value, other), unequal(value, other)) if facts.proves(claim)
    ]
    for point in POINTS:
        if holds_at(fact, point):
            wanted = in_python(formula, point)
            assert value_at(value, point) == value_at(rewritten, point) == wanted
            assert interpreter.value_at(index, [*point.values()]) == max(0, wanted)
            assert all(holds_at(claim, point) for claim in proved)


def test_the_facts_prove_what_loops_need():
    n, m, i, j = map(integer, (N, M, Variable(3, "i"), Variable(4, "j")))
    half = arithmetic.floor_quotient(Facts(), n, TWO)
    assert Facts().given(at_most(i + 1, half)).proves(unequal(i, n - 1 - i))
    assert (
        Facts()
        .given(at_most(i + 1, n))
        .given(at_most(j + 1, m))
        .proves(at_most(i * m + j + 1, n * m))
    )
    assert not Facts().given(at_most(i + 1, n)).proves(unequal(i, n - 1 - i))
