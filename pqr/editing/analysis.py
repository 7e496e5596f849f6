"""A snapshot as a program, and what a check makes of it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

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
from .memory import Memory
from .messages import Action
from .snapshots import Overlay, Snapshot


@dataclass
class Analysis:
    snapshot: Snapshot
    program: Program
    checked: Checked | None = None
    actions: dict[int, list[Action]] = field(default_factory=dict)  # that were asked for, by offset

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


def loaded(snapshot: Snapshot, files: Overlay) -> Program:
    if not snapshot.is_python:
        return load(snapshot.source(), files)
    try:
        return load_program(snapshot.source(), Settings())
    except UsageError:  # it is too large or too deep, which is for Python's own tools to say
        return Program(Source(snapshot.name, ""))


def analysed(
    snapshot: Snapshot, files: Overlay, options: Options, memory: Memory, also: Sequence[str] = ()
) -> Analysis:
    """A Python file that builds no circuit, or is no Python, is none of our business."""
    with session(options, every_solver=False, running=memory.pool) as panel:
        program = loaded(snapshot, files)
        if snapshot.is_python and not program.own:
            return Analysis(snapshot, program)
        panel.start()
        checked = check_program(
            program, options, panel, also=also, recording=True, means=memory.means()
        )
        return Analysis(snapshot, program, checked)
