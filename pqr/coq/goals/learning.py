"""Unit propagation, and learning from conflicts, over inequalities that the simplex keeps consistent."""

from collections import defaultdict
from typing import NamedTuple

from pqr_kernel.errors import Work

from .polynomials import Inequality, opposite, split_constant
from .refutations import Chain, Literal, Step, Sum
from .simplex import Limit, Multiples, Simplex

_FADING = 1.05  # how much more each conflict counts than the one before


class Assignment(NamedTuple):
    level: int
    position: int
    reason: Step | None  # a decision has none


class Learner:
    """A partial choice of inequalities. Once `refutation` is set, the clauses have no solution."""

    def __init__(self) -> None:
        self.simplex = Simplex()
        self.inequalities: list[Inequality] = [()]  # by number, from 1
        self.true: dict[Literal, Assignment] = {}
        self.activity = [0.0]
        self.refutation: Step | None = None
        self._literals: dict[Inequality, Literal] = {}
        self._bounds = [(0, 0)]  # each inequality says that a variable is at least a number
        self._trail: list[Literal] = []
        self._propagated = 0
        self._decisions: list[tuple[int, int]] = []  # where the trail and the simplex stood
        self._watching: dict[Literal, list[tuple[list[Literal], Step]]] = defaultdict(list)
        self._reward = 1.0

    def literal(self, inequality: Inequality) -> Literal:
        if inequality not in self._literals:
            number, form = split_constant(inequality)
            if (form[0][1] if form else number) < 0:
                return -self.literal(opposite(inequality))
            self._literals[inequality] = len(self.inequalities)
            self.inequalities.append(inequality)
            self._bounds.append((self.simplex.variable(form), -number))
            self.activity.append(0.0)
        return self._literals[inequality]

    def inequality(self, literal: Literal) -> Inequality:
        return self.inequalities[literal] if literal > 0 else opposite(self.inequalities[-literal])

    def is_met(self, literal: Literal) -> bool:
        """By the simplex's solution. A fraction may meet neither an inequality nor its opposite."""
        variable, least = self._bounds[abs(literal)]
        value = self.simplex.value(variable)
        return value >= least if literal > 0 else value <= least - 1

    def add(self, clause: Step) -> None:
        """It takes back every decision."""
        self._back_to(0)
        literals = sorted(dict.fromkeys(clause.literals), key=lambda each: -each in self.true)
        if self.refutation is not None or any(each in self.true for each in literals):
            return
        if not literals or -literals[0] in self.true:
            self._learn(clause)
        elif len(literals) == 1 or -literals[1] in self.true:
            self._assign(literals[0], clause)
        else:
            self._watch(literals, clause)

    def decide(self, literal: Literal) -> None:
        self._decisions.append((len(self._trail), self.simplex.mark()))
        self._assign(literal, None)

    def settle(self) -> None:
        """Until the simplex has a solution of all that is true, or there is a refutation."""
        while self.refutation is None and (conflict := self._propagate()) is not None:
            self._learn(conflict)

    def _watch(self, literals: list[Literal], clause: Step) -> None:
        for literal in literals[:2]:
            self._watching[literal].append((literals, clause))

    def _assign(self, literal: Literal, reason: Step | None) -> None:
        if reason is not None and not self._decisions and len(reason.literals) > 1:
            units = self._units({each for each in reason.literals if each != literal})
            reason = Chain([literal], [*units, reason])
        self.true[literal] = Assignment(len(self._decisions), len(self._trail), reason)
        self._trail.append(literal)

    def _units(self, false: set[Literal]) -> list[Step]:
        """The reasons for the opposites, in the order of the trail."""
        assignments = sorted(self.true[-literal] for literal in false)
        return [each.reason for each in assignments if each.reason is not None]

    def _back_to(self, level: int) -> None:
        if level < len(self._decisions):
            length, mark = self._decisions[level]
            for literal in self._trail[length:]:
                del self.true[literal]
            del self._trail[length:], self._decisions[level:]
            self._propagated = length
            self.simplex.undo(mark)

    def _propagate(self) -> Step | None:
        """Gives a clause that is false."""
        while self._propagated < len(self._trail):
            literal = self._trail[self._propagated]
            self._propagated += 1
            variable, least = self._bounds[abs(literal)]
            limit = Limit(least if literal > 0 else least - 1, literal)
            clash = _sum(self.simplex.limit(variable, literal > 0, limit))
            if conflict := clash or self._visit_watchers(-literal):
                return conflict
        return _sum(self.simplex.solve())

    def _visit_watchers(self, false: Literal) -> Step | None:
        true, watchers = self.true, self._watching[false]
        Work.spend(1 + len(watchers))
        staying = self._watching[false] = []
        for at, watcher in enumerate(watchers):
            literals, clause = watcher
            if literals[0] == false:
                literals[0], literals[1] = literals[1], false
            if literals[0] in true:
                staying.append(watcher)
                continue
            for other in range(2, len(literals)):
                if -literals[other] not in true:
                    literals[1], literals[other] = literals[other], false
                    self._watching[literals[1]].append(watcher)
                    break
            else:
                staying.append(watcher)
                if -literals[0] in true:
                    staying += watchers[at + 1 :]
                    return clause
                self._assign(literals[0], clause)
        return None

    def _learn(self, conflict: Step) -> None:
        """Resolves until one literal is left of the last level, and goes back to where it is forced."""
        true, seen = self.true, set(conflict.literals)
        level = max([true[-literal].level for literal in seen], default=0)
        if level == 0:
            self.refutation = Chain([], [*self._units(seen), conflict])
            return
        latest = {literal for literal in seen if true[-literal].level == level}
        resolved = set()
        while len(latest) > 1:
            literal = max(latest, key=lambda each: true[-each].position)
            latest.remove(literal)
            resolved.add(literal)
            new = self._causes(literal) - seen
            seen |= new
            latest |= {each for each in new if true[-each].level == level}
        Work.spend(len(seen))
        self._bump(seen)
        for literal in seen - resolved - latest:
            if true[-literal].reason is not None and self._causes(literal) <= seen:
                resolved.add(literal)  # the others imply it
        literals = sorted(seen - resolved, key=lambda each: -true[-each].position)
        learned = Chain(literals, [*self._units(resolved), conflict]) if resolved else conflict
        self._back_to(true[-literals[1]].level if len(literals) > 1 else 0)
        if len(literals) > 1:
            self._watch(literals, learned)
        self._assign(literals[0], learned)

    def _causes(self, false: Literal) -> set[Literal]:
        reason = self.true[-false].reason
        return set() if reason is None else set(reason.literals) - {-false}

    def _bump(self, literals: set[Literal]) -> None:
        for literal in literals:
            self.activity[abs(literal)] += self._reward
        self._reward *= _FADING
        if self._reward > 1e100:
            self.activity[:] = [each / self._reward for each in self.activity]
            self._reward = 1.0


def _sum(multiples: Multiples | None) -> Sum | None:
    if multiples is None:
        return None
    return Sum([-literal for literal in multiples], list(multiples.values()))
