"""When a script counts as proved, with solvers whose answers are given."""

import pytest

from pqr_certificates.answers import Answer, Solver
from pqr_certificates.panel import Panel

A, B = Solver("a"), Solver("b")


class Scripted:
    """A pool in which each solver gives its answers in turn, and then repeats the last."""

    def __init__(self, a, b):
        self.answers, self.asked, self.started = {A: a.split(), B: b.split()}, [], []

    def start(self, solver):
        self.started.append(solver)

    def ask(self, queries):
        for number, query in enumerate(queries):
            self.asked.append(f"{query.solver.name}{query.seconds:g}")
            left = self.answers[query.solver]
            verdict = left.pop(0) if left[1:] else left[0]
            yield number, Answer(verdict, detail="signal 11" * (verdict == "crash"))


@pytest.mark.parametrize(
    ("a", "b", "quorum", "ask_all", "standing", "asked"),
    [
        ("unsat", "unsat", 2, True, "proved", "a1 b1"),
        ("unsat", "sat", 1, True, "disputed", "a1 b1"),
        ("sat", "unknown", 1, True, "satisfiable", "a1 b1"),
        ("unsat", "crash", 1, True, "proved", "a1 b1"),
        ("unsat", "crash", 2, True, "undecided", "a1 b1"),
        ("unsat", "timeout", 2, True, "undecided", "a1 b1 b9"),
        ("unsat", "unknown unsat", 2, True, "proved", "a1 b1 b9"),
        ("unsat", "timeout sat", 2, True, "disputed", "a1 b1 b9"),
        ("unsat", "sat", 1, False, "proved", "a1"),
        ("sat", "unsat", 1, False, "satisfiable", "a1"),
        ("timeout", "unsat", 1, False, "proved", "a1 b1"),
        ("timeout unsat", "timeout", 1, False, "proved", "a1 b1 a9"),
    ],
)
def test_the_standing_of_a_script(a, b, quorum, ask_all, standing, asked):
    pool = Scripted(a, b)
    panel = Panel(pool, [A, B], quorum, 9, ask_all)
    assert panel.standing("script") == "undecided"
    panel.start()
    for _ in range(2):  # nothing is asked again without more time
        panel.settle(["script", "script"])
    assert (panel.standing("script"), " ".join(pool.asked)) == (standing, asked)
    assert pool.started == [A, B][: 1 + ask_all]


def test_a_brief_try_its_progress_and_its_account():
    pool, seen = Scripted("unknown", "crash"), []
    panel = Panel(pool, [A, B], 1, 9, True, lambda *progress: seen.append(progress))
    assert panel.account("script") == ""
    panel.settle(["script"], patient=False)
    assert (pool.asked, seen) == (["a1", "b1"], [(1, 2), (2, 2)])
    assert panel.account("script") == "a: unknown, b: crash (signal 11)"


@pytest.mark.parametrize(("solvers", "quorum"), [([A, B], 0), ([A, B], 3), ([A, A], 2)])
def test_a_quorum_that_cannot_be_met_or_means_nothing(solvers, quorum):
    with pytest.raises(ValueError, match="^the quorum is between 1 and the number of solvers$"):
        Panel(None, solvers, quorum, 1, True)
