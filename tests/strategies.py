"""Indices of every form, for Hypothesis."""

from functools import cache
from itertools import product

from hypothesis import strategies as st

from pqr.circuits.arithmetic import meaning
from pqr.circuits.values import Budget
from pqr_kernel.indices import (
    MAX,
    MINUS,
    PLUS,
    TIMES,
    TWO,
    Aggregate,
    Comparison,
    Free,
    Num,
    Operator,
    conditional,
    negation,
    operate,
    over,
    power,
)
from pqr_kernel.nodes import abstract

BASES = st.builds(Num, st.integers(2, 4))


@cache
def conditions(variables, height):
    part = indices(variables, height)
    comparison = st.builds(operate, st.sampled_from(Comparison), part, part)
    joined = st.builds(operate, st.sampled_from([Operator.MIN, MAX]), comparison, comparison)
    return st.one_of(comparison, joined, st.builds(negation, comparison))


@cache
def indices(variables, height, most=3):
    leaves = st.builds(Num, st.integers(0, most)) | st.builds(Free, st.integers(0, variables - 1))
    if not height:
        return leaves
    part, body = indices(variables, height - 1, most), indices(variables + 1, height - 1, most)
    small = st.builds(operate, st.sampled_from([PLUS, MINUS]), leaves, leaves) | leaves
    return st.one_of(
        st.builds(operate, st.sampled_from([MINUS, PLUS, MAX, TIMES, Operator.MIN]), part, part),
        st.builds(
            over,
            st.sampled_from(Aggregate),
            small,
            body.map(lambda b: abstract(b, Free(variables))),
        ),
        st.builds(operate, st.sampled_from([Operator.QUOTIENT, Operator.REMAINDER]), part, small),
        st.one_of(
            st.builds(power, st.builds(Num, st.integers(0, 4)), small),
            st.builds(power, small, st.builds(Num, st.integers(0, 3))),
            st.builds(operate, st.just(Operator.LOG), st.just(TWO), part),
        ),
        st.builds(conditional, conditions(variables, 0), part, part),
        st.builds(operate, st.sampled_from([MINUS, PLUS]), part, part),
        leaves,
    )


def value(index, point):
    """By the evaluator, which shares no arithmetic with the kernel."""
    return meaning(index, tuple(point), Budget(10**7))


def points(variables, below=4):
    return list(product(range(below), repeat=variables))
