"""What a goal that was not proved means to the user."""

from collections.abc import Sequence

from pqr_certificates.panel import Panel
from pqr_certificates.printing import Printer
from pqr_certificates.replay import Gap, Replayed
from pqr_kernel.indices import ZERO, Free
from pqr_kernel.nodes import substitute
from pqr_kernel.scopes import Goal
from pqr_kernel.theorems import Theorem, stages

from .. import results
from ..elaborate.builder import SIMPLIFICATION, Origin
from ..elaborate.refute import TooCostly, relevant, value_of
from ..elaborate.simplify import simplifier
from ..errors import Status
from ..syntax.diagnostics import Diagnostic
from ..syntax.signatures import binders_of

_TRIAL_LIMIT = 200_000

_PROBLEMS = {
    "effect": "{subject} costs {left} in {metric}, but at most {right} is allowed",
    "depth": "{subject} has a wire of {metric} {left}, but at most {right} is allowed",
    "length": "{subject} has a list of length {left} where the length is {right}",
    "capture": "{subject} holds {left} wires in a closure, but its type says {right}",
    "limit": "{subject} lets an index go up to {left}, but it must stay below {right}",
    "argument": "{subject} must be below {right}",
    "nonempty": "{subject} takes the head off a list of length {right}, which may be empty",
    "empty": "{subject} is never used, so its list of length {left} is lost",
}


def status_of(gap: Gap, point: Sequence[int] | None, allow_assumptions: bool) -> Status:
    """`point` is where exact evaluation shows the goal to be false."""
    if gap.standing == "disputed":
        return Status.CONTRADICTION
    if gap.place is not None:
        return Status.PROVED if allow_assumptions else Status.NOT_PROVED
    return Status.NOT_PROVED if point is None else Status.REJECTED


def theorem_of(replayed: Replayed, name: str, status: Status) -> results.Theorem:
    theorem = replayed.theorem
    bound = results.Bound._of(theorem.bound, theorem.derivation)
    assumptions = list(dict.fromkeys(gap.place for gap in replayed.gaps if gap.place))
    metric = theorem.scope.metric.name
    return results.Theorem(
        name,
        metric,
        status,
        replayed.type,
        bound,
        assumptions,
        replayed.extensions,
        theorem.derivation,
    )


def clipped(text: str, most: int = 400) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."


def describe(gap: Gap, point: Sequence[int] | None, panel: Panel) -> Diagnostic:
    """What can be said with no source at hand."""
    goal, printer = gap.goal, Printer(gap.goal.scope)
    statement = clipped(printer.goal(goal))
    if gap.standing == "disputed":
        diagnostic = Diagnostic("contradiction", f"the solvers disagree about {statement}")
    elif gap.place is not None:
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
    else:
        diagnostic = Diagnostic("false-bound", f"it is false that {statement}")
    if point is not None:
        diagnostic.counterexample = {printer.free[level]: point[level] for level in relevant(goal)}
        diagnostic.notes.append(_failure(goal, point, diagnostic.counterexample))
    if point is None or gap.standing == "disputed":
        diagnostic.notes.append(panel.account(gap.script) or "no solver was asked")
    return diagnostic


def _failure(goal: Goal, point: Sequence[int], sizes: dict[str, int]) -> str:
    where = ", ".join(f"{name} = {value}" for name, value in sizes.items())
    left, right = value_of(goal.left, point), value_of(goal.right, point)
    outcome = f"{left} is {'above' if goal.relation == '<=' else 'not'} {right}"
    if goal.about in ("nonempty", "argument"):
        outcome = (
            "the list is empty" if goal.about == "nonempty" else f"{left - 1} is not below {right}"
        )
    return f"it fails at {where}: {outcome}" if where else f"it fails: {outcome}"


def explain(
    gap: Gap,
    origin: Origin,
    point: Sequence[int] | None,
    panel: Panel,
    name: str,
    theorem: Theorem | None,
) -> Diagnostic:
    """In the user's terms. With a `theorem`, its program is run where a bound fails."""
    goal, diagnostic = gap.goal, describe(gap, point, panel)
    diagnostic.span = origin.span
    if diagnostic.code != "false-bound" or point is None or origin.subject == SIMPLIFICATION:
        return diagnostic
    printer, arithmetic, metric = (
        Printer(goal.scope),
        simplifier(goal.scope),
        goal.scope.metric.name,
    )
    left = clipped(printer.index(arithmetic.exact(goal.left)))
    right = clipped(printer.index(goal.right if origin.is_claim else arithmetic.exact(goal.right)))
    diagnostic.help = origin.help
    if origin.is_claim and goal.about == "effect":
        needed = clipped(printer.index(arithmetic.loose(goal.left)))
        diagnostic.message = f"the bound on the {metric} of `{name}` does not hold"
        diagnostic.label = f"claims {right}"
        diagnostic.notes.insert(0, f"the program needs {needed}")
        diagnostic.notes += _trial(theorem, goal, point) if theorem else []
        if goal.scope.metric.is_depth and theorem:  # a written depth counts from the inputs'
            binders = binders_of(theorem.derivation.scope, theorem.derivation.type)
            depths = [at for at, b in enumerate(binders) if b.implicit and b.name[0] == "d"]
            from_zero = substitute(goal.left, {Free(at): ZERO for at in depths})
            needed = clipped(printer.index(arithmetic.loose(from_zero)))
        diagnostic.help = f"write {needed}, or leave the bound out to have it inferred"
        return diagnostic
    diagnostic.message = _PROBLEMS[goal.about].format(
        subject=origin.subject, left=left, right=right, metric=metric
    )
    if goal.about not in ("effect", "depth"):
        diagnostic.code = "never-used" if goal.about == "empty" else "type"
    if goal.about == "capture":
        diagnostic.help = (
            f"a bare `[I]` is short for `[I, 0]`: write `[I, {left}]`, or name the metric"
        )
    elif goal.about == "depth" and not origin.help:
        diagnostic.help = (
            "leave a depth or an `@` out to infer it, or write the inputs' depths: `Qubit{0}`"
        )
    return diagnostic


def _trial(theorem: Theorem, goal: Goal, point: Sequence[int]) -> list[str]:
    """Does the circuit really exceed the claim at these sizes?"""
    from ..evaluate.call import build
    from ..evaluate.measure import measure
    from ..evaluate.values import Stuck, TooLarge

    derivation, metric = theorem.derivation, goal.scope.metric.name
    _, call, _ = stages(derivation.scope, derivation.type)
    if goal.scope.limits != theorem.scope.limits or not all(
        stage.argument.bundle for stage in call
    ):
        return []
    try:
        built = build(derivation.term, derivation.type, tuple(point), _TRIAL_LIMIT)
        claimed, size = value_of(goal.right, point), measure(built.circuit, [metric])[metric]
        whole = value_of(theorem.bound, point)
    except (TooLarge, TooCostly):
        return ["the circuit there is too large to build and measure"]
    except Stuck:
        return []
    if size > whole:
        return [f"the circuit built there has {metric} {size}, so it really exceeds the claim"]
    if whole != claimed:
        return [f"the whole call there, of which this bound is a part, has {metric} {size}"]
    if goal.scope.metric.is_depth:
        cause = "the inputs' depths count too, or the type system over-approximates"
        return [f"the circuit built there has {metric} {size}, from inputs of depth 0: {cause}"]
    return [f"the circuit built there has {metric} {size}: the type system over-approximates"]
