"""What is asked of a solver and what comes back."""

from typing import Literal, NamedTuple

Verdict = Literal["unsat", "sat", "unknown", "timeout", "unsupported", "error", "crash"]


class Solver(NamedTuple):
    """cvc5 or z3 through PySMT, or else a command that reads SMT-LIB on its standard input."""

    name: str
    command: tuple[str, ...] = ()


WANTS_A_CORE = "(set-option :produce-unsat-cores true)"  # which lasts for its script alone

CVC5, Z3 = Solver("cvc5"), Solver("z3")


class Query(NamedTuple):
    solver: Solver
    script: str
    seconds: float
    foreign: bool = False  # not written by the kernel: the solver reads it, and PySMT does not


class Answer(NamedTuple):
    verdict: Verdict
    model: dict[str, int] | None = None
    detail: str = ""
    seconds: float = 0.0


class SolverUnavailable(Exception):
    """A solver could not be started."""
