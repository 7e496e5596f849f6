"""Whether bounds on linear forms have a rational solution, by Dutertre and de Moura's simplex."""

from collections.abc import Iterable
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from pqr_kernel.errors import Work

from .polynomials import Monomial, Polynomial, collected

Number = int | Fraction  # an `int` wherever it is whole, which is many times faster
Row = dict[int, Number]
Multiples = dict[int, int]  # of literals, whose sum is negative at all naturals


class Limit(NamedTuple):
    value: int
    literal: int  # that asserts it, or 0 for the bound that every natural has


def _divided(left: Number, right: Number) -> Number:
    if right == 1 or right == -1:
        return left if right == 1 else -left
    return _plain(Fraction(left, right))


def _plain(number: Number) -> Number:
    return number.numerator if number.denominator == 1 else number


def _add_multiple(row: Row, factor: Number, other: Row) -> None:
    for variable, coefficient in other.items():
        if total := row.get(variable, 0) + factor * coefficient:
            row[variable] = total.numerator if total.denominator == 1 else total
        else:
            del row[variable]


class Simplex:
    """A variable is a monomial, or a form in them. A form has a row only while it has a limit."""

    def __init__(self) -> None:
        self.monomials: dict[Monomial, int] = {}
        self._variables: dict[Polynomial, int] = {}
        self._forms: list[Polynomial] = []
        self._values: dict[int, Number] = {}  # of the variables that are in the rows
        self._rows: dict[int, Row] = {}
        self._lower: dict[int, Limit] = {}
        self._upper: dict[int, Limit] = {}
        self._undoing: list[tuple[dict[int, Limit], int, Limit | None]] = []

    def variable(self, form: Polynomial) -> int:
        """The form has no constant and no common divisor, and its first coefficient is positive."""
        if form not in self._variables:
            for monomial, _ in form if len(form) > 1 else ():
                self.variable(((monomial, 1),))
            variable = self._variables[form] = len(self._forms)
            self._forms.append(form)
            if len(form) == 1:
                self.monomials[form[0][0]] = variable
                self._values[variable], self._lower[variable] = 0, Limit(0, 0)
        return self._variables[form]

    def value(self, variable: int) -> Number:
        if (found := self._values.get(variable)) is not None:
            return found
        values, monomials = self._values, self.monomials
        return _plain(sum([c * values[monomials[m]] for m, c in self._forms[variable]]))

    def mark(self) -> int:
        return len(self._undoing)

    def undo(self, mark: int) -> None:
        while len(self._undoing) > mark:
            limits, variable, old = self._undoing.pop()
            if old is None:
                del limits[variable]
                self._drop_if_free(variable)
            else:
                limits[variable] = old

    def _drop_if_free(self, variable: int) -> None:
        if variable in self._rows and variable not in self._lower and variable not in self._upper:
            del self._rows[variable], self._values[variable]

    def limit(self, variable: int, is_lower: bool, limit: Limit) -> Multiples | None:
        """Gives a contradiction, if the variable's other limit is one."""
        sign = 1 if is_lower else -1
        same, other = (self._lower, self._upper) if is_lower else (self._upper, self._lower)
        old = same.get(variable)
        if old is not None and sign * old.value >= sign * limit.value:
            return None
        if variable in other and sign * other[variable].value < sign * limit.value:
            return _whole([(limit, 1), (other[variable], 1)])
        if variable not in self._values:
            self._values[variable] = self.value(variable)
            row: Row = {}
            for monomial, coefficient in self._forms[variable]:
                part = self.monomials[monomial]
                _add_multiple(row, coefficient, self._rows.get(part, {part: 1}))
            self._rows[variable] = row
        self._undoing.append((same, variable, old))
        same[variable] = limit
        if variable not in self._rows and sign * self._values[variable] < sign * limit.value:
            self._move(variable, limit.value - self._values[variable])
        return None

    def _move(self, variable: int, step: Number) -> None:
        values = self._values
        values[variable] = _plain(values[variable] + step)
        for basic, row in self._rows.items():
            if variable in row:
                values[basic] = _plain(values[basic] + row[variable] * step)

    def solve(self) -> Multiples | None:
        """Moves to a solution, or gives a contradiction. It ends, by Bland's rule."""
        values, lower, upper = self._values, self._lower, self._upper
        while True:
            Work.spend(len(self._rows))
            broken = [
                basic
                for basic in self._rows
                if (basic in lower and values[basic] < lower[basic].value)
                or (basic in upper and values[basic] > upper[basic].value)
            ]
            if not broken:
                return None
            basic = min(broken)
            must_rise = basic in lower and values[basic] < lower[basic].value
            target = lower[basic] if must_rise else upper[basic]
            blocking: list[tuple[Limit, Number]] = [(target, 1)]
            for variable, coefficient in sorted(self._rows[basic].items()):
                limit = (upper if (coefficient > 0) == must_rise else lower).get(variable)
                if limit is None or limit.value != values[variable]:
                    self._move(variable, _divided(target.value - values[basic], coefficient))
                    self._pivot(basic, variable)
                    break
                blocking.append((limit, max(coefficient, -coefficient)))
            else:
                return _whole(blocking)

    def _pivot(self, leaving: int, entering: int) -> None:
        old = self._rows.pop(leaving)
        divisor = old.pop(entering)
        new = {variable: _divided(-each, divisor) for variable, each in old.items()}
        new[leaving] = _divided(1, divisor)
        changing = [row for row in self._rows.values() if entering in row]
        length = (divisor.numerator * divisor.denominator).bit_length()  # as fractions are slower
        Work.spend(len(changing) * len(new) * min(length, 10 + length // 10))
        for row in changing:
            _add_multiple(row, row.pop(entering), new)
        self._rows[entering] = new
        self._drop_if_free(entering)

    def fractional_forms(self) -> list[tuple[int, Polynomial]]:
        """Gomory's forms: each is whole at every integer point, and is not at this solution.

        With each is how many variables may move it. If none may, splitting on it ends the case.
        """
        found = []
        for basic, row in self._rows.items():
            if self._values[basic].denominator != 1:
                terms = list(self._forms[basic])
                for variable, coefficient in row.items():
                    terms += [(m, -round(coefficient) * c) for m, c in self._forms[variable]]
                Work.spend(len(terms))
                moving = [v for v, c in row.items() if c.denominator != 1 and not self._is_fixed(v)]
                found.append((len(moving), collected(terms)))
        return found

    def _is_fixed(self, variable: int) -> bool:
        lower, upper = self._lower.get(variable), self._upper.get(variable)
        return lower is not None and upper is not None and lower.value == upper.value


def _whole(blocking: Iterable[tuple[Limit, Number]]) -> Multiples:
    multiples = {limit.literal: factor for limit, factor in blocking if limit.literal}
    scale = lcm(*[factor.denominator for factor in multiples.values()])
    return {literal: int(factor * scale) for literal, factor in multiples.items()}
