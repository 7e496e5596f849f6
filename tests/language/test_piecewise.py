"""The tools that guess depths by position, against exact arithmetic."""

import numpy as np
import pytest

import notation
from pqr.algebra.cases import coarse, has_cases
from pqr.algebra.piecewise.peaks import peak
from pqr.algebra.piecewise.pruning import pruned
from pqr.algebra.piecewise.samples import samples
from pqr.algebra.piecewise.simplex import minimum
from pqr_certificates.counterexamples import is_allowed
from pqr_certificates.interpreter import value_at
from pqr_certificates.printing import Printer

STEP = notation.scope_of("n", "m", "i<n")


def index(text):
    return notation.index(text, STEP)


@pytest.mark.parametrize(
    "text",
    [
        "n - i + m*i",
        "i / m + i % m",
        "2^i + log2(n)",
        "min(i, m) + max(n, 3)",
        "max[t<i] (if t % 3 == m then t else 0)",
    ],
)
def test_samples_are_in_scope_and_have_the_real_values(text):
    scope = STEP.given(index("if m != i then 1 else 0"))
    points = samples(scope, index(text))
    rows = [*zip(*[column[:300].tolist() for column in points.columns], strict=True)]
    assert len(rows) == 300 and all(is_allowed(scope, row) for row in rows)
    assert points.values(index(text))[:300].tolist() == [value_at(index(text), row) for row in rows]


def test_cases_that_cannot_arise_are_pruned():
    text = "max(if i < n then n - (n - i) else 7, if i == 91 and m == 17 then n else 0)"
    assert (
        Printer(STEP).index(pruned(STEP, index(text)))
        == "max(i, if i == 91 and m == 17 then n else 0)"
    )


@pytest.mark.parametrize(
    "text",
    [
        "if 2*i + 1 == m then i + 3 else 0",
        "if i % 3 == 1 and i < m then n - i else 1",
        "min(i, n - i)",
    ],
)
def test_a_peak_is_the_largest_value(text):
    found = peak(STEP, index(text))
    for point in [(n, m) for n in range(12) for m in range(12)]:
        values = [value_at(index(text), (*point, i)) for i in range(point[0])]
        assert value_at(found, point) == max(values, default=0)


@pytest.mark.parametrize(
    "text",
    [
        "n - (if i < m then i else 2)",
        "3 * (if i % 2 == 0 then i else m) + (n - i)/2",
        "n / i + (n + m) % i + (if i < m then 1 else 0)",
        "m - n % (i + 1) + sum[t<i] (if t < m then t else i)",
    ],
)
def test_a_coarse_bound_has_no_cases_and_is_above_every_value(text):
    found = coarse(index(text), STEP.variable, index("n - 1"))
    assert not has_cases(found) and not found.free & STEP.variable.free
    for point in [(n, m, i) for n in range(9) for m in range(9) for i in range(n)]:
        assert value_at(index(text), point) <= value_at(found, point[:2])


def test_what_is_not_affine_has_no_peak():
    assert peak(STEP, index("i * (n - i)")) is None


def test_the_simplex_method():
    rows, costs = np.array([[1.0, 2], [3, 1], [1, 0], [0, 1]]), np.array([1.0, 1])
    assert minimum(costs, rows, np.array([4.0, 7, 0, 0])) == pytest.approx([2, 1])
    assert minimum(costs, np.array([[1.0, -1], [-1, 1]]), np.array([1.0, 0])) is None
