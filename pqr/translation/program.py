"""A Python file as a program: a definition for each function that builds a circuit."""

import ast
from dataclasses import dataclass, field, replace

from pqr_certificates.status import Status, UsageError
from pqr_kernel.errors import LimitError

from ..language.comments import CLAIMS
from ..language.core import Definition
from ..language.diagnostics import Diagnostic, Rejected, suggestion
from ..language.modules import Program, load
from ..language.source import Source, Span
from ..runtime.settings import Settings
from .builders import builders_in
from .claims import Claim, about_near_claims, bound_of, claims_in
from .facts import Facts
from .functions import Fails, NoCircuit, Translated, name_span, translate
from .integers import TRUE, Int, integer
from .notation import Notation
from .parsing import parsed
from .places import calls_in
from .preconditions import Failure
from .scopes import Module
from .syntax import defaults_of, parameters_of
from .trees import items_in
from .values import Refusal
from .writing import Line, Unit, has_data, size_names, written


@dataclass
class PythonProgram(Program):
    lines: list[Line] = field(default_factory=list)
    units: dict[str, Unit] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(f"{line.text}\n" for line in self.lines)

    def line_at(self, span: Span | None) -> Line:
        """Of the text. For a place anywhere else, it is a line that comes from nowhere."""
        if span is None or span.source.text != self.text:
            return Line("")
        return self.lines[span.source.position(span.start)[0] - 1]

    @property
    def functions(self) -> dict[str, Translated]:
        return {name: unit.function for name, unit in self.units.items()}


def load_python(source: Source, settings: Settings) -> PythonProgram:
    program = PythonProgram(source, usual_metrics=("qubits", "gatecount", "depth"))
    try:
        module = Module(source, parsed(source))
    except Rejected as error:
        program.errors.append(error.diagnostic)
        return program
    claims, program.errors = claims_in(source, module.tree)
    program.notes += about_near_claims(source, module.tree)
    nodes = builders_in(module.tree, claims)
    _refuse_unknown_settings(source, nodes, settings)
    refused = _translate_each(
        program, module, {node: claims.get(node, []) for node in nodes}, settings
    )
    definitions = _definitions(program)
    for node in nodes:
        if node in refused:
            span, errors = name_span(module, node), [refused[node]]
            program.own.append(Definition(node.name, "", node.name, span, errors=errors))
        elif node.name in definitions:
            program.own += definitions[node.name]
    if not (program.own or program.errors):
        from .advice import for_no_builder

        message = (
            "no function at the top level of this file builds a `QuantumCircuit` and returns it"
        )
        span, help = Span(source, 0, 0), for_no_builder(module.tree)
        program.errors.append(
            Diagnostic("untranslatable", message, span, help=help, status=Status.NOT_PROVED)
        )
    return program


def _translate_each(
    program: PythonProgram,
    module: Module,
    claims: dict[ast.FunctionDef, list[Claim]],
    settings: Settings,
) -> dict[ast.FunctionDef, Diagnostic]:
    """Those that are translated become the program's units. This gives the errors of the others."""
    refused = {}
    for node, own in claims.items():
        try:
            program.units[node.name] = _unit(module, node, settings, own)
        except (NoCircuit, Refusal, Fails, Rejected, LimitError) as problem:
            if own or not isinstance(problem, NoCircuit):
                refused[node] = replace(_diagnostic(module, node, problem), definition=node.name)
    for node, error in list(refused.items()):
        if not claims[node] and _is_a_helper(node, error, program):
            program.notes.append(
                f"`{node.name}` is bounded only where it is called: {error.message}"
            )
            del refused[node]
    return refused


def _refuse_unknown_settings(
    source: Source, nodes: list[ast.FunctionDef], settings: Settings
) -> None:
    known = dict.fromkeys(each.arg for node in nodes for each in parameters_of(node))
    for name in (*settings.values, *settings.varied):
        if name not in known:
            help = suggestion(name, known) or f"their parameters are: {', '.join(known) or 'none'}"
            raise UsageError(
                f"{source.name}: no function that builds a circuit has a parameter `{name}`; {help}"
            )


def _unit(module: Module, node: ast.FunctionDef, settings: Settings, claims: list[Claim]) -> Unit:
    if module.tampering:
        raise module.tampering
    if module.meaning(node.name) is not node:
        raise Refusal(
            f"the name `{node.name}` may stand for something else",
            name_span(module, node),
            "define it once, below any `import *`",
        )
    function = translate(module, node, settings)
    facts, notation = Facts().given(function.precondition), Notation(size_names(function.variables))
    calls = calls_in(facts, function.body, function.qubits, function.bits)
    is_exact = (
        function.is_exact and not has_data(calls) and all(call.is_exact for call in items_in(calls))
    )
    values = _integers(node, function)
    bounds = [(claim, bound_of(claim, values, facts, notation)) for claim in claims]
    return Unit(
        replace(function, is_exact=is_exact),
        calls,
        name_span(module, node),
        _title(function, notation),
        bounds,
    )


def _integers(node: ast.FunctionDef, function: Translated) -> dict[str, Int]:
    """What a claim may mention: the sizes, and the parameters that have a natural as their value."""
    written = {name: getattr(default, "value", None) for name, default in defaults_of(node).items()}
    fixed = {
        name: integer(n)
        for name, n in (written | function.given).items()
        if type(n) is int and n >= 0
    }
    return fixed | {variable.name: integer(variable) for variable in function.variables}


def _title(function: Translated, notation: Notation) -> str:
    parts = [f"{function.name}({', '.join(function.sizes)})"]
    parts += [f"with {', '.join(function.shown)}"] if function.shown else []
    parts += [f"for any {', '.join(function.data)}"] if function.data else []
    parts += (
        [f"if {notation.condition(function.precondition)}"] if function.precondition != TRUE else []
    )
    return "".join(c if c.isprintable() else "?" for c in ", ".join(parts))


def raising(name: str, failure: Failure) -> Diagnostic:
    sizes = {variable.name: size for variable, size in failure.point.items()}
    where = (
        f" at {', '.join(f'{size} = {value}' for size, value in sizes.items())}" if sizes else ""
    )
    verb = "may raise" if failure.depends_on_data else "raises"
    message = ": ".join(filter(None, [f"`{name}` {verb}{where}", failure.requirement.problem]))
    found = Diagnostic(
        "raises", message, failure.requirement.span, counterexample=sizes, definition=name
    )
    found.help = "if it is not meant for those sizes, start it with `if ...: raise ValueError`"
    if failure.depends_on_data:
        found.status, found.notes = Status.NOT_PROVED, ["whether it does depends on unknown data"]
    return found


def _diagnostic(module: Module, node: ast.FunctionDef, problem: Exception) -> Diagnostic:
    if isinstance(problem, Rejected):
        return problem.diagnostic
    if isinstance(problem, Fails):
        return raising(node.name, problem.failure)
    if not isinstance(problem, Refusal):
        message = "it returns no circuit" if isinstance(problem, NoCircuit) else str(problem)
        problem = Refusal(
            message, name_span(module, node), "return a circuit that the function builds"
        )
    message = f"`{node.name}` cannot be translated: {problem.message}"
    return Diagnostic(
        "untranslatable", message, problem.span, help=problem.help, status=Status.NOT_PROVED
    )


def _is_a_helper(node: ast.FunctionDef, refusal: Diagnostic, program: PythonProgram) -> bool:
    """It was followed where a function that is translated calls it, so it lacks only its arguments."""
    is_called = any(node in function.calls for function in program.functions.values())
    return is_called and refusal.code == "untranslatable" and bool(parameters_of(node))


def _definitions(program: PythonProgram) -> dict[str, list[Definition]]:
    """Those of each function, under its own name, which the language might not allow."""
    if not program.units:
        return {}
    program.lines = written(list(program.units.values()))
    loaded = load(Source(program.source.name, program.text))
    program.errors += loaded.errors
    program.declared, program.gates = loaded.declared, loaded.gates
    in_order, found = iter(loaded.own), dict[str, list[Definition]]()
    for name, unit in program.units.items():
        plain = next(in_order)
        plain.key = f"{name}'" if name in program.gates else name
        plain.claims = _of_claims(next(in_order), unit) if unit.bounds else None
        # A name stands for the last definition that has it.
        found[name] = [plain.claims, plain] if plain.claims else [plain]
        for each in found[name]:
            each.name, each.span = name, unit.span
            each.errors = [_explained(program, unit, error) for error in each.errors[:1]]
    return found


def _of_claims(definition: Definition, unit: Unit) -> Definition:
    """With each bound at its comment."""
    spans = {claim.metric: claim.span for claim, _ in unit.bounds}
    definition.key = f"{CLAIMS}{unit.function.name}"
    definition.bounds = [
        bounds._replace(
            by_metric={metric: index},
            metrics={metric: bounds.metrics[metric]},
            span=spans.get(metric, unit.span),
        )
        for bounds in definition.bounds
        for metric, index in bounds.by_metric.items()
    ]
    return definition


def _explained(program: PythonProgram, unit: Unit, error: Diagnostic) -> Diagnostic:
    """An error in the text is the user's only where it is in a claim."""
    line = program.line_at(error.span)
    if any(line.span == claim.span for claim, _ in unit.bounds):
        return Diagnostic(
            error.code, error.message, line.span, help=error.help, status=error.status
        )
    message = f"`{unit.function.name}` has a translation that does not check: {error.message}"
    help = "this may raise for some data; if it cannot, it is a fault in pqr: please report it"
    return Diagnostic(
        "untranslatable", message, line.span or unit.span, help=help, status=Status.NOT_PROVED
    )
