"""When a script counts as proved: `quorum` solvers say `unsat`, and none says `sat`."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from .answers import Answer, Query, Solver
from .pool import Pool

Standing = Literal["proved", "satisfiable", "undecided", "disputed"]

FIRST_TRY_SECONDS = 1.0


@dataclass
class Panel:
    """With `ask_all` off, a solver is asked only where those before it fell short."""

    pool: Pool
    solvers: Sequence[Solver]
    quorum: int
    seconds: float
    ask_all: bool
    progress: Callable[[int, int], None] = lambda done, total: None
    answers: dict[str, dict[Solver, Answer]] = field(default_factory=dict)
    allowed: dict[tuple[str, Solver], float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not 1 <= self.quorum <= len(set(self.solvers)):
            raise ValueError("the quorum is between 1 and the number of solvers")

    def start(self) -> None:
        for solver in self.solvers[: None if self.ask_all else 1]:
            self.pool.start(solver)

    def standing(self, script: str) -> Standing:
        verdicts = [answer.verdict for answer in self.answers.get(script, {}).values()]
        if "sat" in verdicts:
            return "disputed" if "unsat" in verdicts else "satisfiable"
        return "proved" if verdicts.count("unsat") >= self.quorum else "undecided"

    def account(self, script: str) -> str:
        """What each solver said, in the panel's order."""
        answers = self.answers.get(script, {})
        said = [(solver.name, answers[solver]) for solver in self.solvers if solver in answers]
        return ", ".join(f"{n}: {a.verdict}{f' ({a.detail})' if a.detail else ''}" for n, a in said)

    def settle(self, scripts: Iterable[str], patient: bool = True) -> None:
        """Ask about the scripts: briefly, then if `patient` for as long as is allowed."""
        pending = list(dict.fromkeys(scripts))
        brief = min(FIRST_TRY_SECONDS, self.seconds)
        for seconds in (brief, self.seconds) if patient else (brief,):
            for group in [self.solvers] if self.ask_all else [[s] for s in self.solvers]:
                pending = [script for script in pending if self.standing(script) == "undecided"]
                self._ask([Query(s, x, seconds) for x in pending for s in group])

    def _ask(self, queries: list[Query]) -> None:
        queries = [query for query in queries if self._worth_asking(query)]
        for done, (number, answer) in enumerate(self.pool.ask(queries), 1):
            solver, script, seconds, _ = queries[number]
            self.answers.setdefault(script, {})[solver] = answer
            self.allowed[script, solver] = seconds
            self.progress(done, len(queries))

    def _worth_asking(self, query: Query) -> bool:
        earlier = self.answers.get(query.script, {}).get(query.solver)
        if earlier is None:
            return True
        gave_up = earlier.verdict in ("timeout", "unknown")
        return gave_up and self.allowed[query.script, query.solver] < query.seconds
