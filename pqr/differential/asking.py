"""Put queries to the solvers, and get a model with each `sat` where it can be checked."""

from collections.abc import Generator, Sequence
from contextlib import suppress

from pqr_certificates.answers import Answer, Query, Solver
from pqr_certificates.pool import Pool

from .models import asking_for_model, declared, read_model, satisfies, some_model
from .smtlib import Unreadable, problem_of, script_text


def ask(pool: Pool, queries: Sequence[Query]) -> Generator[tuple[int, Answer], None, None]:
    """A foreign script goes as it is. Its model comes from a second query, as a second answer."""
    numbers, again, first = [], [], []
    for number, answer in pool.ask(queries):
        query = queries[number]
        if query.foreign and answer.verdict == "sat":
            answer = answer._replace(detail="")
            with suppress(Unreadable):
                problem = problem_of(query.script)
                if not declared(problem):
                    answer = answer._replace(model={})
                elif satisfies(some_model(problem), problem) is not None:
                    numbers.append(number)
                    first.append(answer)
                    again.append(query._replace(script=script_text(asking_for_model(problem))))
        yield number, answer
    for at, answer in pool.ask(again):
        if answer.verdict == "sat" and (model := read_model(answer.detail)) is not None:
            yield numbers[at], first[at]._replace(model=dict(model))


def answers_to(
    pool: Pool, solvers: Sequence[Solver], script: str, seconds: float, foreign: bool
) -> dict[Solver, Answer]:
    answers = dict(ask(pool, [Query(solver, script, seconds, foreign) for solver in solvers]))
    return {solver: answers[number] for number, solver in enumerate(solvers)}
