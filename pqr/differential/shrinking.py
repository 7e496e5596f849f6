"""Make a faulty query small, keeping its fault."""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import assert_never

from pqr_certificates.answers import CVC5, Z3, Answer, Solver
from pqr_certificates.pool import Pool

from .asking import answers_to
from .judging import SLOW_SECONDS, Fault, Kind, checks, is_crash, is_slow
from .models import Model, Unevaluable, satisfies, some_model, value_of
from .smtlib import Commands, Term, Unreadable, head, numeral, problem_of, script_text, subterms

_SECONDS = {Kind.SLOW: 3.0}
_OTHERWISE_SECONDS = 8.0


class Shrinker:
    """`fault` is at each moment the smallest that was seen, so an interruption loses nothing."""

    def __init__(self, pool: Pool, fault: Fault, limit: float) -> None:
        self.pool, self.fault = pool, fault
        self.accused = [fault.solver] if fault.solver else []
        self.others = [solver for solver in fault.answers if solver != fault.solver]
        taken = max(
            [a.seconds for a in fault.answers.values() if a.verdict != "timeout"], default=0
        )
        self.limit = min(limit, SLOW_SECONDS if fault.kind is Kind.SLOW else 0.3 + 5 * taken)

    def run(self) -> None:
        deadline = time.monotonic() + _SECONDS.get(self.fault.kind, _OTHERWISE_SECONDS)
        try:
            problem = problem_of(self.fault.case.script)
        except Unreadable:
            return
        evaluable, tried = satisfies(some_model(problem), problem) is not None, {problem}
        shrinking = self.fault.kind is not Kind.WRONG_STATUS
        while shrinking:
            shrinking = False
            for candidate in _smaller(problem, self.fault.witness or {}):
                if time.monotonic() > deadline:
                    break
                if (
                    candidate in tried
                    or evaluable
                    and satisfies(some_model(candidate), candidate) is None
                ):
                    continue
                tried.add(candidate)
                if smaller := self._with(script_text(candidate), evaluable):
                    self.fault, problem, shrinking = smaller, candidate, True
                    break
        missing = [solver for solver in self.others if solver not in self.fault.answers]
        answers = {**self.fault.answers, **self._ask(missing, self.fault.case.script)}
        self.fault = self.fault._replace(answers=answers)

    def _ask(self, solvers: Sequence[Solver], script: str) -> dict[Solver, Answer]:
        return answers_to(self.pool, solvers, script, self.limit, self.fault.case.foreign)

    def _with(self, script: str, evaluable: bool) -> Fault | None:
        """The same fault on this script, if it has it."""
        fault, witness = self.fault, self.fault.witness
        if fault.kind is Kind.WRONG_UNSAT and witness is not None and not checks(witness, script):
            return None
        answers = self._ask(self.accused, script)
        if fault.solver and not self._repeats(answers[fault.solver], fault.solver, script):
            return None
        evident = {
            Kind.INVALID_MODEL: True,
            Kind.CRASH: evaluable,
            Kind.WRONG_UNSAT: witness is not None,
        }
        if not evident.get(fault.kind):
            referees = self.others or [solver for solver in (Z3, CVC5) if solver != fault.solver]
            theirs = self._ask(referees, script)
            answers |= theirs
            if not self._borne_out({answer.verdict for answer in theirs.values()}, answers):
                return None
        witness = witness if checks(witness, script) else None
        return fault._replace(
            case=fault.case._replace(script=script), answers=answers, witness=witness
        )

    def _repeats(self, answer: Answer, solver: Solver, script: str) -> bool:
        match self.fault.kind:
            case Kind.CRASH:
                return is_crash(answer) and cause_of(answer) == cause_of(self.fault.answers[solver])
            case Kind.INVALID_MODEL:
                return checks(answer.model, script) is False
            case Kind.WRONG_SAT:
                return answer.verdict == "sat" and not checks(answer.model, script)
            case Kind.WRONG_UNSAT:
                return answer.verdict == "unsat"
            case Kind.SLOW | Kind.DISAGREEMENT | Kind.WRONG_STATUS:
                return answer.verdict == "timeout" or answer.seconds >= self.limit
        assert_never(self.fault.kind)

    def _borne_out(self, verdicts: set[str], answers: dict[Solver, Answer]) -> bool:
        """Where evaluation cannot show the fault, the other solvers must."""
        settled = verdicts & {"sat", "unsat"}
        match self.fault.kind:
            case Kind.WRONG_SAT:
                return settled == {"unsat"}
            case Kind.WRONG_UNSAT:
                return settled == {"sat"}
            case Kind.DISAGREEMENT:
                return len(settled) == 2
            case Kind.SLOW:
                return is_slow(self.accused[0], answers, self.limit)
            case Kind.CRASH | Kind.INVALID_MODEL | Kind.WRONG_STATUS:
                return bool(settled)
        assert_never(self.fault.kind)


def cause_of(answer: Answer) -> str:
    """What tells one kind of crash from another."""
    return " ".join(answer.detail.split()[: 3 if answer.verdict == "crash" else 0])


def _smaller(problem: Commands, witness: Model) -> Iterator[Commands]:
    """Fewer commands, many at a time first; then simpler terms, from the outside in."""
    removable = [at for at, c in enumerate(problem[:-1]) if head(c) != "set-logic"]
    removable = [at for at in removable if head(problem[at]) == "assert"] or removable
    size = len(removable)
    while size:
        for start in range(0, len(removable), size):
            gone = set(removable[start : start + size])
            yield _tidied(tuple(c for at, c in enumerate(problem) if at not in gone))
        size //= 2
    for at, command in enumerate(problem):  # to stay unsatisfiable, both sides must change at once
        match command:
            case ("assert", ("not", (_, left, right))) | ("assert", (_, left, right)) if (
                left != right
            ):
                for side in ("0", left, right):
                    yield _tidied(
                        (*problem[:at], ("assert", ("<", side, side)), *problem[at + 1 :])
                    )
    for at, command in reversed(list(enumerate(problem))):
        if isinstance(command, tuple) and head(command) in ("assert", "define-fun"):
            for term in _simpler(command[-1], witness):
                yield _tidied((*problem[:at], (*command[:-1], term), *problem[at + 1 :]))
    for at, command in enumerate(problem[:-1]):
        if head(command) not in ("set-logic", "assert"):
            yield (*problem[:at], *problem[at + 1 :])


def _simpler(term: Term, witness: Model) -> Iterator[Term]:
    if isinstance(term, str):
        yield from ["0", "1", "2"][: int(term[:2]) if term.isascii() and term.isdigit() else 0]
        return
    if head(term) != "-" or len(term) != 2:
        with suppress(Unevaluable):
            value = value_of(term, witness)
            yield str(value).lower() if isinstance(value, bool) else numeral(value)
    yield from term[1:]
    for at in range(1, len(term)):
        if len(term) > 3:
            yield (*term[:at], *term[at + 1 :])
        for part in _simpler(term[at], witness):
            yield (*term[:at], part, *term[at + 1 :])


def _tidied(problem: Commands) -> Commands:
    """Without the declarations and definitions that nothing uses."""
    used: set[Term] = set()
    kept = []
    for command in reversed(problem):
        naming = (
            head(command) in ("declare-fun", "declare-const", "define-fun") and len(command) > 1
        )
        if not naming or command[1] in used:
            kept.append(command)
            used.update(term for term in subterms(command) if isinstance(term, str))
    return tuple(reversed(kept))
