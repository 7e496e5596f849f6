"""What each answer amounts to, given what is known and what the models show."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from enum import StrEnum
from typing import NamedTuple

from pqr_certificates.answers import Answer, Solver

from .models import Model, satisfies
from .queries import Case, Family
from .smtlib import Unreadable, problem_of

Answers = Mapping[Solver, Answer]

SLOW_FACTOR, SLOW_SECONDS = 20, 1.0


class Kind(StrEnum):
    WRONG_UNSAT = "wrong unsat"
    WRONG_SAT = "wrong sat"
    INVALID_MODEL = "invalid model"
    CRASH = "crash"
    DISAGREEMENT = "disagreement"  # sat against unsat, and nothing shows who is right
    WRONG_STATUS = "wrong status"  # a model refutes the file's own `:status unsat`
    SLOW = "slow"


class Fault(NamedTuple):
    kind: Kind
    solver: Solver | None  # who is to blame, if that is known
    case: Case
    answers: Answers
    witness: Model | None = None  # it satisfies the script


class Judged(NamedTuple):
    outcomes: list[tuple[Solver, str, float]]  # a column of the table, and the time taken
    faults: list[Fault]


def checks(model: Model | None, script: str) -> bool | None:
    with suppress(Unreadable):
        return None if model is None else satisfies(model, problem_of(script))
    return None


def is_crash(answer: Answer) -> bool:
    """An `(error ...)` is an orderly refusal. Any other output that is no answer is not."""
    refused = answer.detail.startswith("(error")
    return answer.verdict == "crash" or (answer.verdict == "error" and not refused)


def is_slow(solver: Solver, answers: Answers, limit: float) -> bool:
    others = [answer for other, answer in answers.items() if other != solver]
    if not others or any(answer.verdict not in ("sat", "unsat") for answer in others):
        return False
    slowest = max(answer.seconds for answer in others)
    return seconds_of(answers[solver], limit) >= max(
        min(SLOW_SECONDS, limit), SLOW_FACTOR * slowest
    )


def seconds_of(answer: Answer, limit: float) -> float:
    return limit if answer.verdict == "timeout" else answer.seconds


def judge(family: Family, answered: Sequence[Answers], limit: float) -> Judged:
    """`answered` has the answers to each of the family's cases."""
    valid = [
        {solver: checks(answer.model, case.script) for solver, answer in answers.items()}
        for case, answers in zip(family.cases, answered, strict=True)
    ]
    truth = "sat" if any(any(each.values()) for each in valid) else family.expected
    judged, first = Judged([], []), family.cases[0]
    said: dict[str, int] = {}  # where each verdict was first given by a solver not found at fault
    for at, (case, answers) in enumerate(zip(family.cases, answered, strict=True)):
        witness = next((answers[solver].model for solver in answers if valid[at][solver]), None)
        for solver, answer in answers.items():
            kind = _kind(answer, truth, valid[at][solver])
            if kind is Kind.CRASH and "Expected result" in answer.detail and family.expected:
                # cvc5's program aborts, as it means to, where its answer is not the `:status`.
                answer = Answer("sat" if family.expected == "unsat" else "unsat")
                kind = _kind(answer, truth, None)
            judged.outcomes.append((solver, _column(answer, kind), seconds_of(answer, limit)))
            if not kind:
                said.setdefault(answer.verdict, at)
            if kind := kind or (Kind.SLOW if is_slow(solver, answers, limit) else None):
                judged.faults.append(Fault(kind, solver, case, answers, witness))
    if truth is None and {"sat", "unsat"} <= said.keys():
        at = max(said["sat"], said["unsat"])
        judged.faults.append(Fault(Kind.DISAGREEMENT, None, family.cases[at], answered[at]))
    if family.expected and truth != family.expected:
        judged.faults.append(Fault(Kind.WRONG_STATUS, None, first, answered[0]))
    return judged


def _kind(answer: Answer, truth: str | None, valid: bool | None) -> Kind | None:
    if answer.verdict in ("sat", "unsat") and truth not in (None, answer.verdict):
        return Kind.WRONG_SAT if answer.verdict == "sat" else Kind.WRONG_UNSAT
    if valid is False:
        return Kind.INVALID_MODEL
    return Kind.CRASH if is_crash(answer) else None


COLUMNS = ("proved", "refuted", "gave up", "unsupported", "wrong", "crashed")


def _column(answer: Answer, kind: Kind | None) -> str:
    if kind:
        return "crashed" if kind is Kind.CRASH else "wrong"
    settled = {"unsat": "proved", "sat": "refuted", "timeout": "gave up", "unknown": "gave up"}
    return settled.get(answer.verdict, "unsupported")
