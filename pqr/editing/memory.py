"""What one check leaves to the next: derivations, settled goals, and the solvers' answers.

No verdict is kept. Each check reads the files again, compares every theorem with the core program
that it finds, and has the judge go through every goal. An answer is kept under its whole script.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from copy import copy
from functools import cache, partial
from typing import Any, NamedTuple

from pqr_certificates.answers import Answer, Query, Solver
from pqr_certificates.panel import Panel
from pqr_certificates.pool import Pool
from pqr_certificates.schema import GoalKey, goal_key
from pqr_kernel.facts import Facts
from pqr_kernel.obligations import Obligation
from pqr_kernel.scopes import Goal
from pqr_kernel.steps import walk
from pqr_kernel.theorems import Theorem

from ..algebra.prove import Prover
from ..checking.attempts import Means
from ..derive.definitions import Derived, Module
from ..language.annotations import AnnotationResolver
from ..language.core import Definition
from ..language.diagnostics import Diagnostic
from .fingerprints import Fingerprint, fingerprint
from .recent import Clock, Recent

# Of what the last check did not use.
_MOST_STEPS = 50_000
_MOST_CHARACTERS = 8_000_000
_CHARACTERS_OF_AN_ENTRY = 1000  # what it takes besides its script
_WORDS_TO_A_STEP = 50

_FAULTS = ("crash", "error")  # which may not come again


class _Settled(NamedTuple):
    facts: Facts
    obligation: Obligation
    counterexample: list[int] | None
    answers: dict[str, dict[Solver, Answer]]


class _Outcome(NamedTuple):
    """What came of one definition under one metric. Numbers stand for spans and expressions."""

    citable: Theorem | None
    derived: Derived | None
    errors: list[Diagnostic] | None
    uninferred: Diagnostic | None

    def moved(self, span: Callable[[Any], Any], expression: Callable[[Any], Any]) -> "_Outcome":
        def diagnostic(old: Diagnostic) -> Diagnostic:
            new = copy(old)
            new.span = None if old.span is None else span(old.span)
            new.related = [(span(place), label) for place, label in old.related]
            new.notes = list(old.notes)
            return new

        derived = self.derived and self.derived._replace(
            origins={k: o._replace(span=span(o.span)) for k, o in self.derived.origins.items()},
            sources={k: (*map(expression, each),) for k, each in self.derived.sources.items()},
        )
        errors = self.errors and [*map(diagnostic, self.errors)]
        return _Outcome(
            self.citable, derived, errors, self.uninferred and diagnostic(self.uninferred)
        )


class Memory:
    def __init__(self, jobs: int | None) -> None:
        self.clock = Clock()
        self.outcomes = Recent[_Outcome](self.clock, _MOST_STEPS)
        self.stand_ins = Recent[Theorem](self.clock, _MOST_STEPS // 100)
        self.goals = Recent[_Settled](self.clock, _MOST_CHARACTERS)
        self.answers = Recent[Answer](self.clock, _MOST_CHARACTERS)
        self.pool = _Pool(jobs, self.answers)
        self._stores: list[Recent[Any]] = [self.outcomes, self.stand_ins, self.goals, self.answers]

    def means(self) -> Means:
        """For the next check."""
        for store in self._stores:
            store.trim()
        self.clock.check += 1
        module = partial(_Module, self, cache(fingerprint))
        return Means(module, partial(_Prover, self.goals), looks_for_loose_depths=False)

    def forget_doubts(self) -> None:
        for store in self._stores:
            store.forget_doubts()


class _Pool(Pool):
    def __init__(self, jobs: int | None, answers: Recent[Answer]) -> None:
        super().__init__(jobs)
        self.answers = answers

    def ask(self, queries: Sequence[Query]) -> Iterator[tuple[int, Answer]]:
        new = []
        for number, query in enumerate(queries):
            if answer := self.answers.get(query):
                yield number, answer
            else:
                new.append(number)
        # All are taken before any is given, so that an interruption finds the pool at rest.
        fresh = []
        for at, answer in super().ask([queries[number] for number in new]):
            query, is_doubtful = queries[new[at]], answer.verdict == "timeout"
            fresh.append((new[at], answer))
            if answer.verdict in _FAULTS:
                self.answers.clock.doubts += 1
            else:
                weight = len(query.script) + _CHARACTERS_OF_AN_ENTRY
                self.answers.put(query, answer, weight, is_doubtful)
        yield from fresh


class _Prover(Prover):
    """Guesses go to the solvers as ever, so that a derivation is the one that `check` finds."""

    def __init__(self, settled: Recent[_Settled], panel: Panel) -> None:
        super().__init__(panel)
        self.settled = settled

    def settle(self, goals: Iterable[Goal], patient: bool = True) -> None:
        new: dict[GoalKey, Goal] = {}
        for goal in goals:
            if known := self.settled.get(key := goal_key(goal)):
                self._recall(key, known)
            else:
                new[key] = goal
        super().settle(new.values(), patient)
        for key in new if patient else ():
            self._remember(key)

    def _recall(self, key: GoalKey, known: _Settled) -> None:
        self.facts[key], self.obligations[key] = known.facts, known.obligation
        if known.counterexample is not None:
            self.counterexamples[key] = known.counterexample
        for script, answers in known.answers.items():
            self.panel.answers.setdefault(script, {}).update(answers)
            self.panel.allowed |= {(script, solver): self.panel.seconds for solver in answers}

    def _remember(self, key: GoalKey) -> None:
        obligation, point = self.obligations[key], self.counterexamples.get(key)
        answers = {
            each.script: dict(self.panel.answers.get(each.script, {})) for each in obligation
        }
        is_open = point is None and not self.is_proved(key)
        verdicts = {answer.verdict for each in answers.values() for answer in each.values()}
        if not (is_open and verdicts.intersection(_FAULTS)):
            weight = sum(map(len, answers)) + _CHARACTERS_OF_AN_ENTRY
            known = _Settled(self.facts[key], obligation, point, answers)
            self.settled.put(key, known, weight, is_doubtful=is_open)


class _Module(Module):
    def __init__(
        self, memory: Memory, fingerprint_of: Callable[[Definition], Fingerprint], *given: Any
    ) -> None:
        super().__init__(*given)
        self.memory, self.fingerprint_of = memory, fingerprint_of

    def add(self, definition: Definition) -> None:
        cited = tuple([self._citable.get(used) for used in definition.uses])
        if definition.errors or None in cited:
            super().add(definition)
            self._reuse_stand_in(definition)
            return
        words, spans, expressions = self.fingerprint_of(definition)
        # A theorem is equal only to itself, so a change reaches all that cite it, however indirectly.
        resolver = AnnotationResolver.of(definition, self.metric, self.bare)
        key = words, cited, resolver, definition in self.unsimplified
        if known := self.memory.outcomes.get(key):
            self._take(definition, known.moved([*spans].__getitem__, [*expressions].__getitem__))
            return
        doubts = self.memory.clock.doubts
        super().add(definition)
        self._remember(key, definition, is_doubtful=self.memory.clock.doubts > doubts)

    def _reuse_stand_in(self, definition: Definition) -> None:
        """So that the users of a definition that has an error are not derived at each key."""
        if theorem := self._citable.get(definition):
            key = theorem.name, theorem.scope, theorem.derivation.type
            self._citable[definition] = self.memory.stand_ins.get(key) or theorem
            self.memory.stand_ins.put(key, self._citable[definition], 1)

    def _take(self, definition: Definition, outcome: _Outcome) -> None:
        if outcome.citable:
            self._citable[definition] = outcome.citable
        if outcome.derived:
            self.derived[definition] = outcome.derived
        if outcome.errors:
            self.errors[definition] = outcome.errors
        if outcome.uninferred:
            self.uninferred[definition] = outcome.uninferred

    def _remember(self, key: Hashable, definition: Definition, is_doubtful: bool) -> None:
        words, spans, expressions = self.fingerprint_of(definition)
        theorem, derived = self._citable.get(definition), self.derived.get(definition)
        errors, uninferred = self.errors.get(definition), self.uninferred.get(definition)
        try:
            outcome = _Outcome(theorem, derived, errors, uninferred)
            numbered = outcome.moved(spans.__getitem__, expressions.__getitem__)
        except KeyError:
            return  # it points at something that is not in the definition, and so could not be moved
        steps = sum(1 for _ in walk([theorem.derivation], set())) if theorem else 1
        weight = steps + len(words) // _WORDS_TO_A_STEP
        self.memory.outcomes.put(key, numbered, weight, is_doubtful)
