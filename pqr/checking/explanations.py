"""A false goal in the user's terms, with the help of closed forms and of the evaluator."""

from collections.abc import Sequence
from typing import assert_never

from pqr_certificates.interpreter import TooCostly
from pqr_certificates.panel import Panel
from pqr_certificates.printing import Printer
from pqr_certificates.verdicts import Gap
from pqr_kernel.errors import LimitError
from pqr_kernel.indices import ONE, ZERO, Free, Index, Op, minus
from pqr_kernel.metrics import REVERSIBILITY
from pqr_kernel.nodes import substitute
from pqr_kernel.scopes import About, Goal
from pqr_kernel.theorems import Theorem, stages

from ..algebra.simplify import simplifier
from ..algebra.values import value_of
from ..derive.builder import RECURSIVE_CALL, SIMPLIFICATION, Origin
from ..derive.inverses import THE_CIRCUIT, WHOLE_CALL
from ..language.core import Definition
from ..language.diagnostics import Diagnostic
from ..language.places import MISSING
from ..language.signatures import binders_of
from ..replaying.gaps import clipped, describe
from ..results.reports import is_input_depth
from .looseness import for_a_loose_depth

_TRIAL_LIMIT = 200_000


def explain(
    gap: Gap, origin: Origin, panel: Panel, definition: Definition, theorem: Theorem | None
) -> Diagnostic:
    """With a `theorem`, the definition is run where its bound fails."""
    goal, diagnostic = gap.demand.goal, describe(gap, panel, value_of)
    diagnostic.span = origin.span
    if origin.problem and diagnostic.code != "contradiction":
        return _about_a_place(diagnostic, gap, origin)
    if diagnostic.code != "false-bound" or gap.point is None or origin.subject == SIMPLIFICATION:
        return diagnostic
    arithmetic, metric = simplifier(goal.scope), goal.scope.metric
    if metric is REVERSIBILITY and goal.about is About.EFFECT:
        return _about_an_inverse(diagnostic, origin, definition)

    def shown(index: Index) -> str:
        return clipped(Printer(goal.scope).index(index))

    right = shown(goal.right if origin.is_claim else arithmetic.exact(goal.right))
    if origin.is_claim and goal.about is About.EFFECT:
        needed = goal.left
        diagnostic.message = f"the bound on the {metric.name} of `{definition.name}` does not hold"
        diagnostic.label = f"claims {right}"
        diagnostic.notes.insert(0, f"the program needs {shown(arithmetic.loose(needed))}")
        if theorem:
            diagnostic.notes += _trial(definition, theorem, goal, gap.point)
            binders = binders_of(theorem.derivation.scope, theorem.derivation.type)
            depths = [Free(level) for level, binder in enumerate(binders) if is_input_depth(binder)]
            needed = substitute(
                needed, dict.fromkeys(depths, ZERO)
            )  # a written one counts from them
        written = shown(arithmetic.loose(needed))
        diagnostic.help = f"write {written}, or leave the bound out to have it inferred"
        is_loose = metric.is_depth and "over-approximates" in diagnostic.notes[-1]
        if is_loose and (definition.lends or definition.inverts):
            diagnostic.help += f"; {for_a_loose_depth(definition)}"
        return diagnostic
    diagnostic.code, problem, help = _problem(goal, shown(arithmetic.exact(goal.left)), right)
    if goal.about is About.ARGUMENT and origin.subject == RECURSIVE_CALL:
        given = goal.left.left if isinstance(goal.left, Op) else minus(goal.left, ONE)
        diagnostic.code, problem = (
            "endless",
            f"may never end: its index, {shown(given)}, must be below {shown(goal.right)}",
        )
        help = "stop at those sizes with an `if`, as in `if n == 0 then ... else ...`"
    diagnostic.message = f"{origin.subject} {problem}"
    diagnostic.help = help if goal.about is About.CAPTURE else origin.help or help
    return diagnostic


def _about_an_inverse(diagnostic: Diagnostic, origin: Origin, definition: Definition) -> Diagnostic:
    acts = "may measure, reset, discard or write a bit"
    diagnostic.message = f"{origin.subject} {acts}, so the circuit has no inverse"
    if origin.subject == THE_CIRCUIT:
        diagnostic.message = f"{origin.subject} {acts}, so it has no inverse"
    if origin.subject == WHOLE_CALL:
        diagnostic.message = f"`{definition.name}` hands `inverse` a circuit that {acts}"
    sizes = ", ".join(f"{name} = {n}" for name, n in (diagnostic.counterexample or {}).items())
    diagnostic.code, diagnostic.notes = "no-inverse", [f"it does at {sizes}"] if sizes else []
    diagnostic.help = origin.help if origin.subject in (THE_CIRCUIT, WHOLE_CALL) else ""
    return diagnostic


def _about_a_place(diagnostic: Diagnostic, gap: Gap, origin: Origin) -> Diagnostic:
    goal, is_missing = gap.demand.goal, origin.problem == MISSING
    if gap.point is None:
        claim = "always exists" if is_missing else "never overlap"
        diagnostic.message = f"could not decide whether {origin.subject} {claim}"
        diagnostic.help = (
            "put the statement under an `if` that says so; it costs nothing where it is true"
        )
        return diagnostic
    sizes = ", ".join(f"{name} = {n}" for name, n in (diagnostic.counterexample or {}).items())
    diagnostic.code, diagnostic.notes = "no-such-place" if is_missing else "overlap", []
    diagnostic.message = f"{origin.subject} {origin.problem}" + (f" at {sizes}" if sizes else "")
    diagnostic.help = (
        "rule those sizes out with the loop's limit, an `if`, or a precondition "
        "such as `forall n | n >= 2.`"
    )
    if is_missing:
        end, most = value_of(goal.left, gap.point), value_of(goal.right, gap.point)
        diagnostic.notes = [f"it reaches to {end}, past the end at {most}"]
    return diagnostic


def _problem(goal: Goal, left: str, right: str) -> tuple[str, str, str]:
    """A code, what is wrong with the subject, and help."""
    metric, allowed = goal.scope.metric.name, f"but at most {right} is allowed"
    match goal.about:
        case About.EFFECT | About.SUMMAND | About.INDUCTION:
            return "false-bound", f"costs {left} in {metric}, {allowed}", ""
        case About.DEPTH:
            help = (
                "leave a depth or an `@` out to infer it, or write the inputs' depths: `Qubit{0}`"
            )
            return "false-bound", f"has a wire of {metric} {left}, {allowed}", help
        case About.LENGTH:
            return "type", f"has a list of length {left} where the length is {right}", ""
        case About.CAPTURE:
            help = f"a bare `[I]` is short for `[I, 0]`: write `[I, {left}]`, or name the metric"
            wires = "1 wire" if left == "1" else f"{left} wires"
            return "type", f"holds {wires} in a closure, but its type says {right}", help
        case About.LIMIT:
            return "type", f"lets an index go up to {left}, but it must stay below {right}", ""
        case About.ARGUMENT:
            return "type", f"must be below {right}", ""
        case About.CONDITION:
            needed = clipped(Printer(goal.scope).condition(goal.right))
            help = "test it with an `if`, or make it a precondition here too, after `|`"
            return "precondition", f"may break a precondition: it needs {needed}", help
        case About.SPLIT:
            return (
                "type",
                f"is at {left}, which may be past the end of a list of length {right}",
                "",
            )
        case About.NONEMPTY:
            return "type", f"takes the head off a list of length {right}, which may be empty", ""
        case About.EMPTY:
            return "never-used", f"is never used, so its list of length {left} is lost", ""
    assert_never(goal.about)


def _trial(definition: Definition, theorem: Theorem, goal: Goal, point: Sequence[int]) -> list[str]:
    """Does the circuit really exceed the claim at these sizes?"""
    from ..circuits.call import build_definition
    from ..circuits.measure import size_of
    from ..circuits.values import Stuck, TooLarge

    derivation, metric = theorem.derivation, goal.scope.metric.name
    _, call, _ = stages(derivation.scope, derivation.type)
    takes_wires = all(stage.argument.bundle for stage in call)
    is_whole = (goal.scope.limits, goal.scope.conditions) == (
        theorem.scope.limits,
        theorem.scope.conditions,
    )
    if not is_whole or not takes_wires:
        return []
    binders = binders_of(derivation.scope, derivation.type)
    sizes = tuple([size for size, b in zip(point, binders, strict=True) if not b.implicit])
    try:
        built = build_definition(definition, sizes, _TRIAL_LIMIT)
        claimed, size = value_of(goal.right, point), size_of(built.circuit, goal.scope.metric)
        whole = value_of(theorem.bound, point)
    except (TooLarge, TooCostly, LimitError):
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
