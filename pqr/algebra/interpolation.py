"""An index that has given values, as a sum of multiples of a few simple functions."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement

from pqr_certificates.interpreter import value_at
from pqr_kernel.indices import ONE, TWO, Free, Index, Num, Operator, operate, plus, power

from .polynomials import NOTHING, Poly
from .rendering import render

Point = tuple[int, ...]
Basis = list[Poly]

SIZE = Free(0)  # the index that a recursion is on


def log2(index: Index) -> Index:
    return operate(Operator.LOG, TWO, index)


def _families() -> Iterator[Basis]:
    one, n = Poly.of(1), Poly.of(SIZE)

    def exponential(base: int) -> Poly:
        return Poly.of(power(Num(base), SIZE))

    yield [one, n, n * n, n * n * n, n * n * n * n]
    for base in (2, 3, 4):
        yield [one, n, n * n, *[exponential(base) * factor for factor in (one, n, n * n)]]
    for log in (log2(SIZE), log2(plus(SIZE, ONE))):
        rounded = [Poly.of(power(Num(base), log)) for base in (2, 3)]
        yield [one, Poly.of(log), Poly.of(log) * log, n, n * log, *rounded]
    for divisor in (2, 3):
        share = Poly.of(operate(Operator.QUOTIENT, SIZE, Num(divisor)))
        yield [one, n, share, n * share, share * share, Poly.of(power(TWO, render(share)))]
    yield [one, *map(exponential, range(2, 10))]


def _polynomials_in(variables: Sequence[Free]) -> Iterator[Basis]:
    linear = [Poly.of(1), *map(Poly.of, variables)]
    yield linear
    quadratic = [a * b for a, b in combinations_with_replacement(linear, 2)]
    yield quadratic
    yield [*linear, *[Poly.of(power(TWO, variable)) for variable in variables]]


def _multiples(basis: Basis, values: dict[Point, Fraction]) -> list[Fraction] | None:
    """By Gauss's elimination, a row at a time, so that a basis that does not fit is soon left."""
    atoms, pivots = {atom for each in basis for atom in each.atoms}, dict[int, list[Fraction]]()
    for point, value in values.items():
        at = {atom: value_at(atom, point) for atom in atoms}
        row = [*[Fraction(each.value(at)) for each in basis], value]
        for column, pivot in pivots.items():
            if row[column]:
                row = [a - row[column] * b for a, b in zip(row, pivot, strict=True)]
        first = next((column for column, entry in enumerate(row) if entry), None)
        if first == len(basis):
            return None
        if first is not None:
            row = [entry / row[first] for entry in row]
            for column, pivot in pivots.items():
                pivots[column] = [a - pivot[first] * b for a, b in zip(pivot, row, strict=True)]
            pivots[first] = row
    return [pivots[column][-1] if column in pivots else Fraction(0) for column in range(len(basis))]


def _combined(basis: Basis, multiples: Sequence[Fraction | Poly]) -> Poly:
    return sum([each * multiple for each, multiple in zip(basis, multiples, strict=True)], NOTHING)


def polynomial_through(basis: Basis, values: dict[Point, Fraction]) -> Poly | None:
    multiples = _multiples(basis, values)
    return None if multiples is None else _combined(basis, multiples)


def fitted(lines: Sequence[dict[Point, int]], others: Sequence[Free]) -> Index | None:
    """On each line only SIZE varies. The multiples that fit each are then fitted over the `others`."""
    for family in _families():
        fits: dict[Point, list[Fraction]] = {}
        for line in lines:
            if (multiples := _multiples(family, {p: Fraction(v) for p, v in line.items()})) is None:
                break
            fits[next(iter(line))] = multiples
        else:
            for basis in _polynomials_in(others) if fits else ():
                columns = [
                    _multiples(basis, {p: row[at] for p, row in fits.items()})
                    for at in range(len(family))
                ]
                factors = [_combined(basis, column) for column in columns if column is not None]
                if len(factors) == len(family):
                    return render(_combined(family, factors))
    return None
