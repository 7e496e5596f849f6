"""What a goal that was not proved means to the user, as far as can be said with no derivation."""

from collections.abc import Sequence

from pqr_certificates.counterexamples import Evaluate, relevant
from pqr_certificates.interpreter import value_at
from pqr_certificates.panel import Panel
from pqr_certificates.printing import Printer
from pqr_certificates.verdicts import Gap
from pqr_kernel.metrics import REVERSIBILITY
from pqr_kernel.scopes import About, Goal, Relation

from ..language.diagnostics import Diagnostic


def clipped(text: str, most: int = 400) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."


def describe(gap: Gap, panel: Panel, value_of: Evaluate = value_at) -> Diagnostic:
    (goal, place), point = gap.demand, gap.point
    printer = Printer(goal.scope)
    statement = clipped(printer.goal(goal))
    if gap.standing == "disputed":
        diagnostic = Diagnostic("contradiction", f"the solvers disagree about {statement}")
    elif place is not None and goal.scope.metric is REVERSIBILITY:
        message = f"that an inverse exists cannot rest on the assumption that {statement}"
        diagnostic = Diagnostic("assumption", message)
        diagnostic.help = (
            "prove it, or keep it out of the definitions with `inverse` and of those that they use"
        )
    elif place is not None:
        diagnostic = Diagnostic("assumption", f"this assumes that {statement}")
        diagnostic.help = "to accept what rests on it, pass --allow-assumptions"
    elif point is None:
        diagnostic = Diagnostic("undecided", f"could not decide whether {statement}")
        diagnostic.help = "try a longer --timeout, or write the bound in another form"
        verdicts = {answer.verdict for answer in panel.answers.get(gap.script, {}).values()}
        if verdicts & {"crash", "error"}:
            diagnostic.help = "a solver failed; a command must read SMT-LIB on its standard input"
        elif "unsat" in verdicts:
            diagnostic.help = "try a longer --timeout, or a smaller --quorum"
        elif verdicts == {"sat"}:  # of a script that knows only some facts
            diagnostic.help = (
                "no size was found at which it fails, but the facts that pqr knows do not imply it, "
                "so more time will not help; write the bound in another form"
            )
    else:
        diagnostic = Diagnostic("false-bound", f"it is false that {statement}")
    if point is not None:
        sizes = {printer.free[level]: point[level] for level in relevant(goal)}
        where = ", ".join(f"{name} = {value}" for name, value in sizes.items())
        fails = f"it fails at {where}" if where else "it fails"
        diagnostic.notes.append(f"{fails}: {_failure(goal, point, value_of)}")
        diagnostic.counterexample = sizes
    if point is None or gap.standing == "disputed":
        diagnostic.notes.append(panel.account(gap.script) or "no solver was asked")
    diagnostic.status = gap.status
    return diagnostic


def _failure(goal: Goal, point: Sequence[int], value_of: Evaluate) -> str:
    left, right = value_of(goal.left, point), value_of(goal.right, point)
    if goal.relation is Relation.EQUAL:
        return f"{left} is not {right}"
    if goal.about is About.CONDITION:
        return "the precondition is false"
    if goal.about is About.SPLIT:
        return f"{left} is past the end, at {right}"
    if goal.about is About.NONEMPTY:
        return "the list is empty"
    if goal.about is About.ARGUMENT:
        return f"{left - 1} is not below {right}"
    return f"{left} is above {right}"
