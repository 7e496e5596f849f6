"""A program: a file's definitions, with those of its imports and of the prelude."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import NamedTuple, assert_never

from pqr_certificates.status import Status, UsageError
from pqr_kernel.metrics import Metric

from . import gates, instances, surface
from .annotations import PRELUDE
from .core import Definition, Generic
from .diagnostics import Diagnostic, Rejected, rejected
from .elaboration import elaborate
from .lexer import deceptive_characters, declarations, skipped_pragmas
from .parser import parse
from .source import DISK, Files, Source, Span, read_source
from .vocabulary import Keys, Vocabulary, nicknamed

LIBRARY = Path(__file__).parent.parent / "library"
_STANDARD_METRICS = LIBRARY / "std" / "metrics.pq"


@dataclass
class Program:
    source: Source
    own: list[Definition] = field(default_factory=list)
    errors: list[Diagnostic] = field(default_factory=list)  # those that belong to no definition
    imported: dict[Path, list[Definition]] = field(default_factory=dict)
    warnings: list[Diagnostic] = field(default_factory=list)
    declared: Vocabulary = field(default_factory=Vocabulary)  # in any of its files, by key
    gates: dict[str, surface.GateDeclaration] = field(default_factory=dict)  # the same
    own_metrics: list[Metric] = field(default_factory=list)
    usual_metrics: tuple[str, ...] = ("width",)  # that are checked although nothing names them

    @property
    def claimants(self) -> list[Definition]:
        """Those whose written bounds count: its own definitions, and the imported ones that it uses."""
        return [each for each in with_dependencies(self.own) if each.module != PRELUDE]


def with_dependencies(roots: Iterable[Definition]) -> list[Definition]:
    """Each definition after those that it uses."""
    done: dict[Definition, None] = {}
    stack = [(root, False) for root in reversed(list(roots))]
    while stack:
        definition, expanded = stack.pop()
        if expanded:
            done[definition] = None
        elif definition not in done:
            stack.append((definition, True))
            stack.extend((used, False) for used in reversed(definition.uses))
    return list(done)


@cache
def prelude() -> dict[str, Definition]:
    source = read_source(LIBRARY / "prelude.pq")
    source.name = "<prelude>"
    return {each.name: each for each in _Loader().module(source, PRELUDE, {}).definitions}


@cache
def standard_metrics() -> dict[str, Metric]:
    return _Loader().module(read_source(_STANDARD_METRICS), "", prelude()).metrics


def load(source: Source, files: Files = DISK, earlier: Sequence[Source] = ()) -> Program:
    """It sees what the `earlier` sources declare or import, as a notebook's cell does."""
    loader, visible, vocabulary = _Loader(files), dict(prelude()), Vocabulary()
    loader.reserve_names(source, *reversed(earlier))
    for each in earlier:
        loader.read(each, each.name, visible, vocabulary)
    definitions, metrics = loader.read(source, "", visible, vocabulary)
    own = [each for each in definitions if not each.is_declared_gate]
    imported = {path: module.definitions for path, module in loader.loaded.items()}
    program = Program(source, own, loader.errors, imported, loader.warnings, loader.declared)
    program.gates, program.own_metrics = loader.gates, [*metrics.values()]
    if not (definitions or metrics or program.errors):
        message = "the file has no definitions" if source.text.strip() else "the file is empty"
        program.errors.append(Diagnostic("syntax", message, Span(source, 0, 0)))
    return program


def _elaborate_generic(
    definition: Definition,
    variables: list[str],
    equation: surface.Equation | None,
    visible: dict[str, Definition],
) -> None:
    """First with nothing known of its type variables, and then as one instance, for its theorems."""
    opaque = replace(definition, uses={}, variables=set(), ascribed=[])
    definition.generic = opaque.generic = Generic(variables, opaque, equation, visible)
    definition.signature, definition.requirements = None, []
    elaborate(opaque, equation, visible)  # the two have one list of errors
    if not definition.errors:
        types = instances.stand_ins(definition, len(variables))
        instances.specialise(definition, definition.generic, types, elaborate)


class _Module(NamedTuple):
    """What a file itself declares. A declared gate is a definition."""

    definitions: list[Definition]
    metrics: dict[str, Metric]


class _Loader:
    def __init__(self, files: Files = DISK) -> None:
        self.files = files
        self.errors: list[Diagnostic] = []
        self.warnings: list[Diagnostic] = []
        self.loaded: dict[Path, _Module] = {}
        self.loading: list[Source] = []
        self.keys: Counter[str] = Counter()
        self.declared, self.names = Vocabulary(), Keys()
        self.gates: dict[str, surface.GateDeclaration] = {}

    def reserve_names(self, *sources: Source) -> None:
        """The gates and metrics that these see at their end keep their names, then the standard ones."""
        for source in sources:
            self.names.reserve(source)
        if importers := [source for source in sources if "import" in source.text]:
            for source in importers:
                self._reserve_imported_names(source)
            self.names.reserve(read_source(_STANDARD_METRICS))

    def _reserve_imported_names(self, source: Source) -> None:
        self.loading.append(source)
        for first, *rest in declarations(source):
            with suppress(Rejected, UsageError):  # the import itself will say so
                module = "".join(token.text for token in rest) if first.kind == "import" else ""
                if re.fullmatch(r"\w+(\.\w+)*", module):
                    path, _ = self._find(surface.Import(module, Span(source, 0, 0)), "")
                    self.names.reserve(self.files.read(path))
        self.loading.pop()

    def module(self, source: Source, name: str, given: dict[str, Definition]) -> _Module:
        return self.read(source, name, dict(given), Vocabulary())

    def read(
        self, source: Source, name: str, visible: dict[str, Definition], vocabulary: Vocabulary
    ) -> _Module:
        """What the source declares or imports is added to `visible` and `vocabulary`."""
        self.loading.append(source)
        self.errors += deceptive_characters(source)
        self.warnings += skipped_pragmas(source)
        own = _Module([], {})
        signatures: dict[str, surface.Signature | surface.Unparsed] = {}
        for declaration in parse(source, visible, vocabulary, primitives=not visible):
            match declaration:
                case surface.Import():
                    try:
                        imported = self._import(declaration, name, visible)
                        _import_costs(declaration, imported, vocabulary, own)
                    except Rejected as error:
                        self.errors.append(error.diagnostic)
                        break  # each use of the module would be one more error
                case surface.MetricDeclaration(surface.Name(called), weights):
                    metric = nicknamed(self.names.key(declaration.name, name), weights)
                    self.declared.metrics[metric.name] = metric
                    own.metrics[called] = vocabulary.metrics[called] = metric
                case surface.GateDeclaration(surface.Name(called)):
                    visible[called] = self._declare(declaration, name)
                    vocabulary.gates[called] = visible[called].key
                    own.definitions.append(visible[called])
                case surface.Signature(surface.Name(called)) | surface.Unparsed(str(called), True):
                    self._unanswered(signatures.pop(called, None))
                    signatures[called] = declaration
                case surface.Equation(surface.Name(called)) | surface.Unparsed(str(called)):
                    signature = signatures.pop(called, None)
                    visible[called] = self._define(called, name, declaration, signature, visible)
                    own.definitions.append(visible[called])
                case surface.Unparsed():
                    self.errors.append(declaration.error)
                case _:
                    assert_never(declaration)
        for signature in signatures.values():
            self._unanswered(signature)
        self.loading.pop()
        return own

    def _declare(self, declaration: surface.GateDeclaration, module: str) -> Definition:
        key, (name, span) = self.names.key(declaration.name, module), declaration.name
        self.declared.gates[key], self.gates[key] = key, declaration
        definition = Definition(name, module, key, span, is_declared_gate=True)
        equation = gates.equation_of(declaration, key)
        elaborate(definition, equation, {})
        definition.constant = None if definition.errors else equation.body
        self.errors += definition.errors  # even if nothing uses it
        return definition

    def _define(
        self,
        name: str,
        module: str,
        equation: surface.Equation | surface.Unparsed,
        signature: surface.Signature | surface.Unparsed | None,
        visible: dict[str, Definition],
    ) -> Definition:
        key = f"{module}.{name}" if module else name
        self.keys[key] += 1
        span = equation.span if isinstance(equation, surface.Unparsed) else equation.name.span
        definition = Definition(name, module, f"{key}~{self.keys[key]}".removesuffix("~1"), span)
        if isinstance(signature, surface.Signature):
            definition.signature, definition.bounds = signature.type, list(signature.bounds)
            definition.is_recursive = signature.is_recursive
        parts = signature, equation
        definition.errors += [part.error for part in parts if isinstance(part, surface.Unparsed)]
        if name[0].isupper() and module != PRELUDE and not definition.errors:
            message = "a definition's name starts in lower case"
            definition.errors.append(Diagnostic("syntax", message, span))
        parsed = None if isinstance(equation, surface.Unparsed) or definition.errors else equation
        definition.bounds += parsed.bounds if parsed else []
        if isinstance(signature, surface.Signature) and signature.type_variables:
            _elaborate_generic(definition, signature.type_variables, parsed, dict(visible))
        else:
            elaborate(definition, parsed, visible)
        if module == PRELUDE and parsed and gates.gate_in(parsed.body):
            definition.constant = parsed.body
        return definition

    def _unanswered(self, signature: surface.Signature | surface.Unparsed | None) -> None:
        if isinstance(signature, surface.Unparsed):
            self.errors.append(signature.error)
        elif signature is not None:
            message = f"`{signature.name.text}` has a signature but no definition after it"
            self.errors.append(Diagnostic("syntax", message, signature.name.span))

    def _import(
        self, wanted: surface.Import, importer: str, visible: dict[str, Definition]
    ) -> _Module:
        path, module = self._find(wanted, importer)
        resolved = path.resolve()
        for position, source in enumerate(self.loading):
            if source.path and source.path.resolve() == resolved:
                cycle = " -> ".join([*(s.name for s in self.loading[position:]), source.name])
                raise rejected("import", f"the imports form a cycle: {cycle}", wanted.span)
        if resolved not in self.loaded:
            self.loaded[resolved] = self.module(self.files.read(path), module, prelude())
        imported = self.loaded[resolved]
        for name, definition in {each.name: each for each in imported.definitions}.items():
            earlier = visible.get(name, definition)
            if earlier is not definition and earlier is not prelude().get(name):
                other = f"`{earlier.module}`" if earlier.module != importer else "this file"
                message = f"`{name}` is defined both in `{wanted.module}` and in {other}"
                error = rejected("import", message, wanted.span, "rename one of them")
                error.diagnostic.related = [(d.span, "defined here") for d in (earlier, definition)]
                raise error
            if earlier is not definition:
                message = f"`{wanted.module}` replaces the prelude's `{name}` from here on"
                warning = Diagnostic("shadowed-prelude", message, wanted.span, status=Status.PROVED)
                warning.related, warning.help = [(definition.span, "defined here")], "rename it"
                self.warnings.append(warning)
            visible[name] = definition
        return imported

    def _find(self, wanted: surface.Import, importer: str) -> tuple[Path, str]:
        """The file, and a name for it that does not depend on where the project lies."""
        parts, beside = wanted.module.split("."), self.loading[-1].path
        if parts[0] == "std":
            folder, module = LIBRARY, wanted.module
        elif beside is None:
            message = "a program given as text can import only `std` modules"
            raise rejected("import", message, wanted.span)
        else:
            folder, module = beside.parent, ".".join([*importer.split(".")[:-1], *parts])
        if module == PRELUDE or "'" in module:
            raise rejected("import", f"a module cannot be named `{module}`", wanted.span)
        stem = folder.joinpath(*parts)
        for suffix in (".pq", ".PQ"):
            if self.files.has(stem.with_suffix(suffix)):
                return stem.with_suffix(suffix), module
        from . import hints

        is_standard = parts[0] == "std"
        why = "it is not in the standard library" if is_standard else f"there is no file {stem}.pq"
        help = hints.for_a_module(wanted.module, folder, is_standard)
        raise rejected("import", f"cannot import `{wanted.module}`: {why}", wanted.span, help)


def _import_costs(
    wanted: surface.Import, imported: _Module, vocabulary: Vocabulary, own: _Module
) -> None:
    """A file's own metric shadows an imported one."""
    vocabulary.gates |= {
        each.name: each.key for each in imported.definitions if each.is_declared_gate
    }
    for name, metric in imported.metrics.items():
        earlier = vocabulary.metrics.setdefault(name, metric)
        if earlier.weights != metric.weights and name not in own.metrics:
            message = f"the metric `{name}` has other weights in `{wanted.module}` than in an earlier import"
            help = f"rename one of them, or declare this file's own `{name}` before the imports"
            raise rejected("import", message, wanted.span, help)
