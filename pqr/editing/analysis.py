"""A snapshot as a program, and what a check makes of it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from pqr_certificates.status import Status, UsageError
from pqr_certificates.verdicts import given_inverses

from ..checking.program import Checked, check_program
from ..language.core import Definition
from ..language.modules import Program, load
from ..language.source import Source
from ..report.outcome import Statement, statement_of
from ..runtime.options import Options, session
from ..runtime.settings import Settings
from ..translation.loading import load_program
from ..translation.parsing import NO_PYTHON
from .memory import Memory
from .messages import Action
from .outline import Outline
from .snapshots import Overlay, Snapshot


@dataclass
class Analysis:
    snapshot: Snapshot
    program: Program
    checked: Checked | None = None
    actions: dict[int, list[Action]] = field(default_factory=dict)  # that were asked for, by offset

    @cached_property
    def outline(self) -> Outline:
        return Outline(self.program.source)

    def definition_at(self, offset: int) -> Definition | None:
        """The one of its own whose equation starts there."""
        return next((each for each in self.program.own if each.span.start == offset), None)

    def statements(self, definition: Definition) -> Iterator[Statement]:
        """Under each metric. It may be an imported one."""
        attempts = self.checked.attempts.values() if self.checked else ()
        verdicts = [each.verdicts[definition] for each in attempts if definition in each.verdicts]
        counting = [
            each for each in given_inverses(verdicts) if each.theorem.scope.metric.name != "none"
        ]
        return map(statement_of, counting)


def holds_outright(statement: Statement) -> bool:
    """Even with `--allow-assumptions`, what rests on one does not."""
    return statement.status is Status.PROVED and not statement.assumptions


def _is_about_circuits(python: str) -> bool:
    return "QuantumCircuit(" in python


def loaded(snapshot: Snapshot, files: Overlay) -> Program:
    """Python's own tools say if a file is no Python. Nor is it a fault to build no circuit."""
    if not snapshot.is_python:
        return load(snapshot.source(), files)
    try:
        program = load_program(snapshot.source(), Settings())
    except UsageError:  # it is too large or too deep
        if _is_about_circuits(snapshot.text):
            raise
        return Program(Source(snapshot.name, ""))
    if not program.own:
        errors = program.errors if _is_about_circuits(snapshot.text) else []
        rejected = [each for each in errors if each.status is Status.REJECTED]
        program.errors = [each for each in rejected if not each.message.startswith(NO_PYTHON)]
    return program


def analysed(
    snapshot: Snapshot, files: Overlay, options: Options, memory: Memory, also: Sequence[str] = ()
) -> Analysis:
    with session(options, every_solver=False, running=memory.pool) as panel:
        program = loaded(snapshot, files)
        if snapshot.is_python and not (program.own or program.errors):
            return Analysis(snapshot, program)
        panel.start()
        checked = check_program(
            program, options, panel, also=also, recording=True, means=memory.means()
        )
        return Analysis(snapshot, program, checked)
