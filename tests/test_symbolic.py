"""`to_sympy` gives an expression with the index's value at every size."""

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy.core.cache import clear_cache
from sympy.core.random import seed

from notation import index, scope_of
from pqr.algebra.symbolic import to_sympy
from pqr_certificates.interpreter import value_at

SCOPE, NAMES = scope_of("n", "m"), ["n", "m"]
SYMBOLS = [sympy.Symbol(name, integer=True, nonnegative=True) for name in NAMES]

NEWER = ["min({}, {})", "({}/{})", "({}%{})", "log2({}+{})", "(2^min({}-{}, 3))", "(({}+{})^2)"]
NEWER += ["(if {} < 2 and not n == m then {} else 1)"]


def texts(names, depth):
    leaves = st.sampled_from([*names, *names, "0", "1", "3"])
    if not depth:
        return leaves
    part, inner = texts(names, depth - 1), texts([*names, f"k{depth}"], depth - 1)
    forms = st.sampled_from(["({}+{})", "({}-{})", "({}*{})", "max({}, {})", "(({}+{})/2)", *NEWER])
    ranges = st.sampled_from([f"(max[k{depth}<{{}}] {{}})", f"(sum[k{depth}<{{}}] {{}})"])
    return st.builds(str.format, forms, part, part) | st.builds(str.format, ranges, leaves, inner)


def agrees(text):
    written = index(text, SCOPE)
    expression = to_sympy(written, NAMES)
    for point in ((0, 0), (1, 0), (0, 2), (3, 2)):
        value = expression.subs(dict(zip(SYMBOLS, point, strict=True))).doit()
        assert value == value_at(written, point), (text, point)


@pytest.mark.parametrize("text", ["max(n, max[k<n] k)", "n - (max[k<m] k*(m-k))", "sum[k<n] k/3"])
def test_a_range_within_an_operator(text):
    agrees(text)


@settings(max_examples=100)
@given(texts(NAMES, 3))
def test_any_index(text):
    agrees(text)


@pytest.mark.parametrize("text", ["sum[k<n] k/3", "sum[k<n] k%3", "sum[k<n] (2*k)/5 + m"])
def test_a_sum_of_quotients_in_whichever_order_sympy_tries_its_assumptions(text):
    for order in range(40):
        clear_cache()
        seed(order)
        agrees(text)
