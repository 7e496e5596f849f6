"""The `.pq` cells that have been run, and the program that one of them makes with the others.

As in Python, a name means its latest definition, in every cell. Only texts are kept, so whatever a
cell uses is read and proved again with it, and no verdict can be stale.
"""

import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import networkx

from pqr_certificates.status import Status, UsageError

from ..language.diagnostics import Diagnostic, suggestion
from ..language.lexer import Token, with_costs_marked
from ..language.modules import Program, load, with_dependencies
from ..language.source import Source, Span
from .python_cells import PythonCell


@dataclass
class Cell:
    name: str  # such as `In[3]`
    text: str
    identity: str | None  # what the front end calls it from run to run, if it says
    definitions: dict[str, list[Token]] = field(default_factory=dict)  # gates and metrics too
    imports: dict[str, list[Token]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        source = Source(self.name, self.text)
        self.text = source.text
        for tokens, declares_a_cost in with_costs_marked(source):
            first, second, *rest = tokens
            if first.kind == "import":
                module = "".join(token.text for token in tokens[1:])
                self.imports.setdefault(module, []).extend(tokens)
            else:
                is_recursive = (
                    first.text == "rec" and second.kind == "name" and rest[0].kind == "::"
                )
                name = second if declares_a_cost or is_recursive else first
                self.definitions.setdefault(name.text, []).extend(tokens)

    def source(self, only: Collection[Token] | None = None) -> Source:
        """Any other token is blanked, so that each place stays what it is in the cell."""
        characters = list(self.text)
        if only is not None:
            groups = [*self.definitions.values(), *self.imports.values()]
            for _, _, start, end in {token for group in groups for token in group}.difference(only):
                characters[start:end] = re.sub(".", " ", self.text[start:end])
        return Source(self.name, "".join(characters), Path(self.name))  # in the working directory

    def mentions(self, name: str) -> set[str]:
        """Local variables are among them, which at worst loads what is not needed."""
        return {token.text for token in self.definitions[name] if token.kind == "name"} - {name}


class Notebook:
    def __init__(self) -> None:
        self.owners: dict[str, Cell] = {}  # in the order in which the names were first defined
        self.importers: list[Cell] = []
        self.functions: dict[str, PythonCell] = {}  # unless a later `.pq` cell has the name

    def add(self, cell: Cell) -> None:
        self.owners |= dict.fromkeys(cell.definitions, cell)
        self.importers += [cell] if cell.imports else []
        for name in cell.definitions:
            self.functions.pop(name, None)
        self._forget_earlier_runs(cell)

    def add_python(self, cell: PythonCell) -> None:
        self.functions |= dict.fromkeys(cell.functions, cell)
        self._forget_earlier_runs(cell)

    def _forget_earlier_runs(self, latest: Cell | PythonCell) -> None:
        def stays(cell: Cell | PythonCell) -> bool:
            return latest.identity is None or cell.identity != latest.identity or cell is latest

        self.owners = {name: cell for name, cell in self.owners.items() if stays(cell)}
        self.functions = {name: cell for name, cell in self.functions.items() if stays(cell)}
        self.importers = [cell for cell in self.importers if stays(cell)]

    def program_of(self, cell: Cell, metrics: Iterable[str]) -> Program:
        program = self._program(source := cell.source(), cell.definitions, metrics)
        program.errors += _replaced_in_its_cell(program)
        if cell.imports and not cell.definitions:  # unlike such a file, it serves later cells
            program.errors = [each for each in program.errors if each.span != Span(source, 0, 0)]
        return program

    def program_named(self, name: str, metrics: Iterable[str]) -> Program:
        if (cell := self.owners.get(name)) is None:
            help = (
                suggestion(name, [*self.owners, *self.functions])
                or "run the `%%pqr` cell that does"
            )
            raise UsageError(f"no cell defines `{name}`; {help}")
        return self._program(cell.source(cell.definitions[name]), [name], metrics)

    def _program(self, source: Source, own: Collection[str], metrics: Iterable[str]) -> Program:
        wanted = {word for metric in metrics for word in re.findall(r"[\w']+", metric)}
        wanted = wanted.union(*[self.owners[name].mentions(name) for name in own])
        names = self._in_order_of_use(wanted, own)
        wanted = wanted.union(*[self.owners[name].mentions(name) for name in names])
        earlier = [self.owners[name].source(self.owners[name].definitions[name]) for name in names]
        imports, failed_imports = self._imports(wanted - self.owners.keys())
        program = load(source, earlier=(earlier := [*imports, *earlier]))
        # The warnings about other cells stand under those, and this one's imports have errors.
        program.warnings = [
            w for w in program.warnings if not w.span or w.span.source not in earlier
        ]
        program.warnings += [
            w for w in failed_imports if w.span and w.span.source.name != source.name
        ]
        program.errors += self._circles(program)
        return program

    def _in_order_of_use(self, wanted: set[str], own: Collection[str]) -> list[str]:
        """The definitions of other cells that are needed, each after those that it mentions."""
        rank = {name: at for at, name in enumerate(self.owners) if name not in own}
        needed, pending = set[str](), wanted & rank.keys()
        while pending:
            needed.add(name := pending.pop())
            pending |= (self.owners[name].mentions(name) & rank.keys()) - needed
        graph: networkx.DiGraph[str] = networkx.DiGraph()
        graph.add_nodes_from(needed)
        # In a circle, the mention of a later name is the likeliest to be just a local variable.
        uses = [
            (used, user) for user in needed for used in self.owners[user].mentions(user) & needed
        ]
        for used, user in sorted(uses, key=lambda use: (rank[use[0]], rank[use[1]])):
            if not networkx.has_path(graph, user, used):
                graph.add_edge(used, user)
        return list(networkx.lexicographical_topological_sort(graph, key=rank.__getitem__))

    def _imports(self, wanted: set[str]) -> tuple[list[Source], list[Diagnostic]]:
        """Those that give a wanted name, so that a broken file stops only the cells that use it.

        One that cannot be made gets a warning, since nothing says which names it would give.
        """
        latest = {module: cell for cell in self.importers for module in cell.imports}
        needed, warnings = [], []
        for module, cell in latest.items():
            source = cell.source(cell.imports[module])
            names = _imported_names(source)
            if names & wanted:
                needed.append(source)
            elif not names:
                _, _, start, end = cell.imports[module][0]
                message = f"`{module}` cannot be imported, so this cell has none of its names"
                help = "mend that import and run its cell again, or forget it with `%pqr reset`"
                span = Span(source, start, end)
                warnings.append(
                    Diagnostic("import", message, span, help=help, status=Status.PROVED)
                )
        return needed, warnings

    def _circles(self, program: Program) -> list[Diagnostic]:
        """Where a name of the notebook could not be loaded before a definition that uses it."""
        loaded_from = {cell.name for cell in self.owners.values()} | {""}
        found = []
        for user in with_dependencies(program.own):
            if user.module and user.module in loaded_from and user.name in self.owners:
                unknown = [e.span.text for e in user.errors if e.code == "unknown-name" and e.span]
                # The prelude's definition of a name must not pass for the notebook's.
                others = [used.name for used in user.uses if used.module not in loaded_from]
                missed = {*unknown, *others} & self.owners[user.name].mentions(user.name)
                for name in sorted(missed & self.owners.keys()):
                    cell = self.owners[name].name
                    message = (
                        f"`{user.name}` uses `{name}` of {cell}, which needs `{user.name}` first"
                    )
                    help = f"rename `{name}`, or give it a cell of its own that does not use `{user.name}`"
                    found.append(Diagnostic("import", message, user.span, help=help))
        return found


def _replaced_in_its_cell(program: Program) -> Iterator[Diagnostic]:
    """A file's definition keeps the earlier meaning of a name, but other cells would give it the later."""
    latest = {each.name: each for each in program.own}
    for user in latest.values():
        for name in dict.fromkeys(used.name for used in user.uses):
            if name in latest and latest[name].span.start > user.span.start:
                message = f"`{user.name}` uses `{name}`, which this cell defines again after it"
                help = f"in a notebook a name has one meaning: define `{name}` once, before its use"
                related = [(latest[name].span, "defined again here")]
                yield Diagnostic("import", message, user.span, related=related, help=help)


def _imported_names(source: Source) -> set[str]:
    with suppress(UsageError):  # an unreadable file gives none
        program = load(source)
        definitions = [each for module in program.imported.values() for each in module]
        return {each.name for each in definitions} | program.declared.metrics.keys()
    return set()
