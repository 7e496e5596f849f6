"""The outcome for a translation, in the terms of the Python file."""

from collections.abc import Iterator
from contextlib import suppress
from copy import copy

from pqr_certificates.status import Status, worst
from pqr_kernel.errors import LimitError

from ..language.diagnostics import Diagnostic
from ..report.outcome import Heading, Outcome
from .conditioning import EMPTY_BLOCK
from .gates import BARRIER, MCP, MCX, MEASURE, STANDARD
from .integers import FALSE
from .preconditions import Failure, failure_at
from .program import PythonProgram, raising
from .trees import items_in
from .values import Requirement
from .writing import Line, Unit, has_data, size_names

_RAISES = {
    "no-such-place": "this wire is out of range",
    "overlap": "this is given one wire twice",
    "precondition": "",
}


def presented(program: PythonProgram, outcome: Outcome) -> None:
    """No verdict gets better here."""
    names = {definition.key: definition.name for definition in program.own}
    outcome.theorems = [
        each for each in outcome.theorems if each.name in names or each.status is not Status.PROVED
    ]
    shown = {
        key: program.units[name]
        for key, name in names.items()
        if any(t.name == key for t in outcome.theorems)
    }
    outcome.headings = {
        key: Heading(unit.title, unit.function.data, has_data(unit.calls))
        for key, unit in shown.items()
    }
    moved = [_moved(program, diagnostic) for diagnostic in outcome.diagnostics]
    firsts = {(d.span, d.metric or d.code != "raises" and d.message): d for d in reversed(moved)}
    outcome.diagnostics = sorted(
        firsts.values(), key=lambda each: each.span.start if each.span else 0
    )
    if (
        outcome.status is Status.REJECTED
        and moved
        and all(d.status is not Status.REJECTED for d in moved)
    ):
        outcome.status = worst(
            Status.NOT_PROVED, *[each.status for each in moved]
        )  # only some data may raise
    notes = [note.partition("; ")[0] if "may be loose" in note else note for note in outcome.notes]
    notes = [note for note in notes if not note.startswith("bare bounds")]
    outcome.notes = [
        *notes,
        *[
            note
            for unit in shown.values()
            for note in _notes(unit, {each.metric for each in outcome.theorems})
        ],
        *program.notes,
    ]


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


def _moved(program: PythonProgram, diagnostic: Diagnostic) -> Diagnostic:
    span = diagnostic.span
    if span is None or span.source is program.source:
        return diagnostic
    unit, line = program.units.get(diagnostic.definition or ""), Line("")
    if span.source.text == program.text:
        line = program.lines[span.source.position(span.start)[0] - 1]
    found = copy(diagnostic)
    found.span, found.related = line.span or (unit.span if unit else None), []
    found.place = program.source.name
    claims = {claim.metric: claim.span for claim, _ in unit.bounds} if unit else {}
    if unit and found.span == unit.span and diagnostic.metric in claims:
        found.span = claims[diagnostic.metric or ""]
    if unit and found.span and diagnostic.code in _RAISES and diagnostic.counterexample is not None:
        problem = _RAISES[diagnostic.code] if line.problem is None else line.problem
        return raising(
            unit.function.name,
            _failure(unit, diagnostic.counterexample, Requirement(FALSE, problem, found.span)),
        )
    if diagnostic.code == "false-bound":
        found.help = diagnostic.help.partition(";")[0].replace(
            "leave the bound out", "leave the claim out"
        )
        if unit and not unit.function.is_exact:
            found.notes = [note for note in found.notes if not note.startswith("the circuit built")]
            found.notes.append("that is for the worse branches, where unknown data decides")
        found.notes = [
            note.replace(", from inputs of depth 0: the inputs' depths count too, or", ":")
            for note in found.notes
        ]
    if (
        diagnostic.code == "undecided"
        and found.span != (unit and unit.span)
        and found.span not in claims.values()
    ):
        found.message, found.notes = (
            "could not decide whether this ever raises",
            [diagnostic.message, *found.notes],
        )
    return found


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
