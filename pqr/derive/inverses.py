"""`inverse`, and what is said when a circuit may have none."""

from pqr_kernel import extensions, rules, terms
from pqr_kernel.gates import INVERSES
from pqr_kernel.indices import ONE, ZERO
from pqr_kernel.metrics import REVERSIBILITY, Metric
from pqr_kernel.scopes import Goal
from pqr_kernel.steps import Step, shaped, walk
from pqr_kernel.theorems import Theorem
from pqr_kernel.types import Circ

from ..language import core
from ..language.annotations import Variables
from ..language.erasure import INVERTED
from ..language.source import Span
from .builder import Builder, NotInferred, Origin
from .calls import Call

THE_CIRCUIT, WHOLE_CALL = "this circuit", "a call of it"


def inverse(build: Builder, expr: core.Inverse, variables: Variables, held: Step) -> Step:
    """The circuit is taken at inputs of depth 0. Its inverse takes wires of any depth."""
    scope, metric, span = held.scope, held.scope.metric, expr.circuit.span
    if not metric.weighs_inverses_alike and build.report_type_errors:
        raise _weighs_otherwise(metric, expr.span)
    if held.effect:  # as for a function, since that part would not be inverted
        help = "build that outside the `inverse`, or within the circuit"
        early = Origin("what is built before this circuit is given", span, help=help)
        held = build.weakened(held, held.type, early, ZERO)
    inner = scope.extend("d") if metric.is_depth else scope
    call = Call(build, build(rules.var, inner, INVERTED, held.type), variables, span)
    call.reach_argument()
    forwards = build.simplified(call.built(dict.fromkeys(call.unknowns, ZERO)), span)
    circuit = shaped(forwards.type, Circ, "what is inverted is a circuit")
    # Where it depends on an input, each caller's theorem sees to it.
    is_known = not circuit.effect.free & ~sum(variable.free for variable in variables)
    is_in_doubt = metric is REVERSIBILITY and circuit.effect is not ZERO
    if is_in_doubt and is_known and build.report_type_errors:
        unitary = Circ(ZERO, circuit.inputs, circuit.outputs)
        forwards = build.weakened(forwards, unitary, Origin(THE_CIRCUIT, span, help=_one_way(held)))
    depth = inner.variable if metric.is_depth else ZERO
    result = build.on_values([forwards], lambda value: build(extensions.inverse, value, depth))
    if metric.is_depth:
        result = build(extensions.forall, build.computation(result), True)
    return build.let(INVERTED, held, result, expr.span)


def whole_call_origins(theorem: Theorem, span: Span) -> dict[tuple[Goal, bool], Origin]:
    """Of the goal that every inverse in a call exists."""
    return {
        (goal, False): Origin(WHOLE_CALL, span, help=_one_way(theorem.derivation))
        for goal in theorem.goals
        if goal.right is ONE
    }


def _one_way(step: Step) -> str:
    """Help, which names the gates with no inverse that the step has, or that what it cites has."""
    pending, seen, names = [step], set[Step](), dict[str, None]()
    for root in pending:  # grows as it is read
        for each in walk([root], seen):
            if each.rule == "cite":
                _, cited = each.given
                pending.append(cited.derivation)
            is_one_way = isinstance(each.type, Circ) and each.type.effect is not ZERO
            if is_one_way and isinstance(each.term, terms.Gate | terms.Declared):
                names[each.term.name] = None
    help = f"nothing undoes {' or '.join(names)}" if names else ""
    return (
        f"{help}; an ancilla that is back at 0 is released by `qterm0`"
        if "QDiscard" in names
        else help
    )


def _weighs_otherwise(metric: Metric, span: Span) -> NotInferred:
    gate, other = next((a, b) for a, b in INVERSES if metric.weight(a) is not metric.weight(b))
    message = (
        f"a bound on the {metric.name} does not carry over to an inverse: "
        f"it weighs `{gate}` and `{other}` differently, and an inverse turns each into the other"
    )
    return NotInferred(
        message, span, f"weigh `{gate}` and `{other}` alike, or write the inverse out"
    )
