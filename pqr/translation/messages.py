"""The outcome for a translation, in the terms of the Python file."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import copy

from pqr_certificates.status import Status, worst
from pqr_kernel.errors import LimitError
from pqr_kernel.indices import ZERO

from ..language.comments import CLAIMS
from ..language.diagnostics import Diagnostic
from ..report.outcome import Heading, Outcome, Statement
from .conditioning import EMPTY_BLOCK
from .gates import BARRIER, MCP, MCX, MEASURE, STANDARD
from .integers import FALSE
from .preconditions import Failure, failure_at
from .program import PythonProgram, raising
from .trees import items_in
from .values import Requirement
from .writing import Unit, has_data, size_names

_RAISES = {
    "no-such-place": "this wire is out of range",
    "overlap": "this is given one wire twice",
    "precondition": "",
}
# Qiskit's gates, and ours that they are easily taken for.
_TAKEN_FOR = {"ccz": ("CCZ", "Toffoli"), "rccx": ("Toffoli",), "rz": ("Phase",)}


def presented(program: PythonProgram, outcome: Outcome) -> None:
    """Nothing becomes proved here."""
    names = {definition.key: definition.name for definition in program.own}
    claimed = [t for t in outcome.theorems if t.name.startswith(CLAIMS)]
    given = [t for t in outcome.theorems if t.name not in names and t.status is Status.PROVED]
    outcome.theorems = [t for t in outcome.theorems if t not in claimed and t not in given]
    shown = {t.name: program.units[names[t.name]] for t in outcome.theorems if t.name in names}
    for key, unit in shown.items():
        outcome.headings[key] = Heading(unit.title, unit.function.data, has_data(unit.calls))

    moved = [_moved(program, diagnostic) for diagnostic in outcome.diagnostics]
    outcome.diagnostics = _each_once(moved)
    statuses = [diagnostic.status for diagnostic in moved]
    if outcome.status is Status.REJECTED and statuses and Status.REJECTED not in statuses:
        outcome.status = worst(Status.NOT_PROVED, *statuses)  # it may raise only for some data

    # Python has no bare bounds, and no way to write an invariant.
    notes = [note for note in outcome.notes if not note.startswith("bare bounds")]
    notes = [note.partition("; ")[0] if "may be loose" in note else note for note in notes]
    notes = [note.replace(f" of `{CLAIMS}", " of `") for note in notes]
    metrics = {theorem.metric for theorem in outcome.theorems}
    notes += [note for unit in shown.values() for note in _notes(unit, metrics)]
    notes += [
        note
        for each in outcome.theorems
        if each.name in shown
        for note in _look_alikes(shown[each.name], each)
    ]
    notes += _looser_claims(program, claimed, outcome.theorems)
    outcome.notes = [*dict.fromkeys(notes + program.notes)]


def _looser_claims(
    program: PythonProgram, claimed: list[Statement], inferred: Sequence[Statement]
) -> Iterator[str]:
    """Those that hold, and are not what is printed anyway."""
    printed = {(each.name, each.metric, str(each.bound)) for each in inferred}
    for each in claimed:
        name = each.name.removeprefix(CLAIMS)
        for claim, _ in program.units[name].bounds:
            is_new = (
                claim.metric == each.metric and (name, each.metric, str(each.bound)) not in printed
            )
            if is_new and each.status is Status.PROVED:
                yield f"the claim of `{name}` holds: {claim.span.text}"


def _each_once(diagnostics: list[Diagnostic]) -> list[Diagnostic]:
    """A line that raises breaks both its requirement and its place."""
    firsts: dict[object, Diagnostic] = {}
    for each in diagnostics:
        firsts.setdefault((each.span, each.code == "raises" or each.message, each.metric), each)
    return sorted(firsts.values(), key=lambda each: each.span.start if each.span else 0)


def _notes(unit: Unit, metrics: set[str]) -> Iterator[str]:
    name, calls = unit.function.name, list(items_in(unit.calls))
    if has_data(unit.calls):
        yield f"where unknown data picks a branch of `{name}`, the worse one counts"
    has_many = any(call.name in (MCX, MCP) for call in calls)
    if has_many and not metrics <= {"width", "qubits", "bits", "gatecount", "depth", "none"}:
        yield f"in `{name}`, an `mcx` or `mcp` counts under its own name, even where it has few controls"
    lines: dict[str, dict[int, None]] = {}
    for call in calls:
        if call.name not in (*STANDARD, MEASURE, BARRIER, MCX, MCP, EMPTY_BLOCK):
            lines.setdefault(call.name, {})[call.span.source.position(call.span.start)[0]] = None
    for gate, numbers in lines.items():
        what = {"Given": "what is appended", "ControlledCircuit": "a controlled circuit"}.get(
            gate, f"`{gate}`"
        )
        where = f"line{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}"
        yield f"in `{name}`, {what} counts as one gate, whatever is in it ({where})"


def _look_alikes(unit: Unit, theorem: Statement) -> Iterator[str]:
    metric = theorem.derivation.scope.metric
    for gate in dict.fromkeys(call.name for call in items_in(unit.calls)):
        if any(each in metric.weights for each in _TAKEN_FOR.get(gate, ())):
            own = STANDARD[gate].pq_name
            if metric.weight(own) is ZERO and own not in theorem.uncounted:
                yield f"`{theorem.metric}` leaves out the `{gate}` of `{unit.function.name}`, which is the gate `{own}`"


def _moved(program: PythonProgram, diagnostic: Diagnostic) -> Diagnostic:
    if diagnostic.span is None or diagnostic.span.source is program.source:
        return diagnostic
    found, line = copy(diagnostic), program.line_at(diagnostic.span)
    found.span, found.related, found.place = line.span, [], program.source.name
    if (unit := program.units.get(diagnostic.definition or "")) is None:
        return found
    if line.span in (None, unit.span) or any(line.span == claim.span for claim, _ in unit.bounds):
        claims = [claim.span for claim, _ in unit.bounds if claim.metric == diagnostic.metric]
        found.span = claims[0] if claims else line.span or unit.span
    elif diagnostic.code == "undecided":
        found.message = "could not decide whether this ever raises"
        found.notes = [diagnostic.message, *found.notes]
    if found.span and diagnostic.code in _RAISES and diagnostic.counterexample is not None:
        problem = _RAISES[diagnostic.code] if line.problem is None else line.problem
        requirement = Requirement(FALSE, problem, found.span)
        return raising(unit.function.name, _failure(unit, diagnostic.counterexample, requirement))
    if diagnostic.code == "false-bound":
        _about_a_claim(found, unit.function.is_exact)
    return found


def _about_a_claim(diagnostic: Diagnostic, is_exact: bool) -> None:
    about_inputs = ", from inputs of depth 0: the inputs' depths count too, or"
    diagnostic.help = diagnostic.help.partition(";")[0].replace("the bound", "the claim")
    diagnostic.notes = [note.replace(about_inputs, ":") for note in diagnostic.notes]
    if not is_exact:
        diagnostic.notes = [n for n in diagnostic.notes if not n.startswith("the circuit built")]
        diagnostic.notes.append(
            "that is for the worst case of what is not known, which may never occur"
        )


def _failure(unit: Unit, sizes: dict[str, int], otherwise: Requirement) -> Failure:
    """What Python meets first at these sizes."""
    point = {
        variable: sizes.get(name, 0)
        for variable, name in size_names(unit.function.variables).items()
    }
    with suppress(LimitError):
        if failure := failure_at(unit.function.requirements, point):
            return failure._replace(point=point)
    return Failure(point, otherwise, has_data(unit.calls) or has_data(unit.function.requirements))
