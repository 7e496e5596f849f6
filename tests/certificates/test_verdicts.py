"""Each theorem's status, from the solvers' answers and from what it rests on."""

import pytest

from notation import index, scope_of
from pqr import Status
from pqr_certificates import counterexamples
from pqr_certificates.answers import Answer
from pqr_certificates.panel import Panel
from pqr_certificates.verdicts import Judge, obligations
from pqr_kernel.scopes import About, at_most
from support import checked

CHAIN = "a = ()\nb = a\nc = b\nd = ()"
TWO_GOALS = "".join(
    f"f{k} :: forall n. List[n] Qubit -o[n+{k}] List[n] Qubit\nf{k} n qs = qs\n" for k in (1, 2)
)


def judged(panel, text, *metrics, answers=("unsat", "unsat"), refused=(), **options):
    """With the same answers of the two solvers to every script."""
    certificate = checked(panel, text, *metrics).certificate
    needed, scripted = obligations(certificate), Panel(None, panel.solvers, 2, 1, True)
    for part in (part for parts in needed.values() for part in parts):
        scripted.answers[part.script] = dict(zip(panel.solvers, map(Answer, answers), strict=True))
    refused = [theorem for theorem in certificate.theorems if theorem.name in refused]
    verdicts = Judge(needed, scripted, **options).verdicts(certificate.theorems, {}, refused)
    return {verdict.theorem.name: verdict for verdict in verdicts}


def test_what_cites_a_refused_theorem_falls_with_it(panel):
    verdicts = judged(panel, CHAIN, refused=["b"])
    fallen = [name for name, verdict in verdicts.items() if verdict.status is Status.REJECTED]
    assert (fallen, list(verdicts)) == (["b", "c"], ["a", "b", "c", "d"])


@pytest.mark.parametrize(
    ("answers", "status"),
    [
        (("unsat", "unsat"), Status.PROVED),
        (("unsat", "unknown"), Status.NOT_PROVED),
        (("sat", "sat"), Status.NOT_PROVED),  # the goals are true, so no point refutes them
        (("unsat", "sat"), Status.CONTRADICTION),
    ],
)
def test_the_answers_decide(panel, answers, status):
    assert judged(panel, TWO_GOALS, answers=answers)["f1"].status is status


def test_past_the_last_search_a_gap_stays_undecided(panel):
    options = {"refute": lambda goal, models: [0], "most_searches": 1}
    verdicts = judged(panel, TWO_GOALS, answers=("sat", "sat"), **options)
    first, *later = [gap.status for verdict in verdicts.values() for gap in verdict.gaps]
    assert (first, set(later)) == (Status.REJECTED, {Status.NOT_PROVED})


@pytest.mark.parametrize(
    ("metric", "uncounted"),
    [("tcount", ["Toffoli"]), ("gates:T,Toffoli", []), ("gates:CNot", []), ("gatecount", [])],
)
def test_a_count_of_t_names_the_other_gates_that_need_it(panel, metric, uncounted):
    text = "f = \\(a, b, c) :: (Qubit, Qubit, Qubit). toffoli (tgate a) (hadamard b) c"
    assert judged(panel, text, metric)["f"].uncounted == uncounted


def test_a_search_that_has_used_its_time_leaves_the_small_points(monkeypatch):
    scope = scope_of("n")
    (goal,) = at_most(scope, index("n * (4 - n)", scope), index("3", scope), About.EFFECT)
    assert counterexamples.counterexample(goal) == [2]
    monkeypatch.setattr(counterexamples, "_SWEEP_SECONDS", -1)
    assert counterexamples.counterexample(goal) is None
