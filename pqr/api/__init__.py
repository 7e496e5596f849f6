"""The functions of the public API, which the command line calls too."""

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pqr_certificates.panel import Panel
from pqr_certificates.status import UsageError

from ..language.source import Source, is_python, read_bytes, read_source
from ..runtime.given import options_from
from ..runtime.options import Options, session, within_limits

if TYPE_CHECKING:
    from ..budgets.fitting import Fit
    from ..checking.program import Checked
    from ..explaining.explanations import Explanation
    from ..language.core import Definition
    from ..language.modules import Program
    from ..results.reports import Report
    from ..running.runs import Run

Text = str | os.PathLike[str]
_QUICK_TO_PARSE = 10_000  # characters; parsing them twice costs less than a solver's late start
Further = Callable[[Sequence["Definition"]], Sequence[str]]  # more metrics to check these under


def _no_more(_: object) -> Sequence[str]:
    return ()


def _is_text(given: Text, pattern: str) -> bool:
    return isinstance(given, str) and bool(re.search(pattern, given)) and not os.path.exists(given)


def source_of(program: Text) -> Source:
    """A string is the program itself if it has a line break or `=`, and is not a file's name."""
    if _is_text(program, r"^$|[\n=]") and not str(program).lower().endswith((".pq", ".py")):
        return Source("<text>", str(program))
    return read_source(Path(program))


def program_of(program: Text, options: Options) -> "Program":
    with within_limits():
        return _loaded(source_of(program), options)


def _loaded(source: Source, options: Options) -> "Program":
    from ..runtime.settings import settings_of
    from ..translation.loading import load_program

    return load_program(source, settings_of(options))


def check(program: Text, **options: Any) -> "Report":
    """Prove a program's signatures, and infer the bounds that it leaves out."""
    return check_definition(program, None, options_from(options))


def _parses(source: Source) -> bool:
    from ..language.parser import parse
    from ..language.surface import Unparsed

    return not any(isinstance(each, Unparsed) for each in parse(source))


def _checked(
    source: Source,
    options: Options,
    panel: Panel,
    name: str | None = None,
    further: Further = _no_more,
    recording: bool = False,
) -> "Checked":
    """The solvers load while the program and the checker do, but not for a syntax error."""
    if is_python(source.name) or (len(source.text) < _QUICK_TO_PARSE and _parses(source)):
        panel.start()
    from ..checking.names import definition_named
    from ..checking.program import check_program

    program, roots = _loaded(source, options), None
    if not program.errors and not any(definition.errors for definition in program.own):
        panel.start()
    if name is not None:
        roots = [] if program.errors else [definition_named(program, name)]
    return check_program(program, options, panel, roots, further(roots or []), recording=recording)


def certify(program: Text, output: Text | None = None, **options: Any) -> "Report":
    """Check on every solver. If all is proved, the report has the certificate's text.

    It is written to `output`, or else beside a program that is a file.
    """
    from ..output.files import refuse_to_overwrite, write_atomically

    chosen, source = options_from(options), source_of(program)
    path = source.path
    target = Path(output) if output is not None else path and path.with_suffix(".cert")
    if target:
        refuse_to_overwrite(target, path)
    if target and path and output is None:
        _refuse_to_take_over(target, path)
    with session(chosen, every_solver=True) as panel:
        checked = _checked(source, chosen, panel)
        if checked.report.proved and checked.certificate.theorems:
            from pqr_certificates.writer import dumps

            checked.report.certificate = dumps(checked.certificate)
    if target and checked.report.certificate:
        write_atomically(target, checked.report.certificate)
        checked.report.notes.append(f"wrote {target}")
    elif target and checked.report.theorems and not checked.report.proved:
        checked.report.notes.append(f"{target} is not written until all of the file is proved")
    return checked.report


def _refuse_to_take_over(certificate: Path, program: Path) -> None:
    """`a.pq` and `a.py` would both have `a.cert`."""
    from ..language.folders import pairing_of

    owner = pairing_of(certificate).program
    if owner and is_python(owner.name) != is_python(program.name):
        raise UsageError(f"{certificate} is the certificate of {owner}; name another with -o")


def replay(certificate: Text, source: Text | None = None, **options: Any) -> "Report":
    """Check a certificate from scratch; with a `source`, also that it is about that program."""
    from pqr_certificates.reader import MAX_BYTES

    from ..replaying.certificate import replay_certificate
    from ..results.reports import published

    if _is_text(certificate, r"^\W*\{"):
        name, data = "<text>", str(certificate).encode()
    else:
        name, data = str(certificate), read_bytes(Path(certificate), MAX_BYTES)
    chosen = options_from(options)
    with session(chosen, every_solver=True) as panel:
        program = None if source is None else source_of(source)
        return published(replay_certificate(name, data, program, chosen, panel))


def run(
    program: Text,
    name: str,
    sizes: Mapping[str, int] | None = None,
    limit: int | None = None,
    **options: Any,
) -> "Run":
    """Prove a definition, build its circuit on fresh wires, and measure it."""
    from ..running.runs import DEFAULT_LIMIT, run_theorems

    if limit is not None and limit < 1:
        raise UsageError("the limit must be at least 1")
    report = check_definition(program, name, options_from(options))
    with within_limits():
        return run_theorems(report, sizes or {}, limit or DEFAULT_LIMIT)


def explain(
    program: Text, name: str, sizes: Mapping[str, int] | None = None, **options: Any
) -> "Explanation":
    """Prove a definition, and give each call and each loop in it its share of the cost."""
    with explaining(program, name, sizes or {}, options_from(options)) as (explanation, _, _):
        return explanation


@contextmanager
def explaining(
    program: Text, name: str, sizes: Mapping[str, int], options: Options
) -> Iterator[tuple["Explanation", "Checked", Panel]]:
    """With the solvers still running."""
    from ..explaining.explanations import Explanation, breakdowns, refuse_to_explain_nothing

    if Path(program).suffix == ".cert":
        raise UsageError(f"{program} is a certificate, which has no source: give its program")
    refuse_to_explain_nothing(options)
    source = source_of(program)
    with session(options, every_solver=False) as panel:
        checked = _checked(source, options, panel, name, recording=True)
        found = Explanation(name, dict(sizes), checked.report, breakdowns(checked, sizes))
        yield found, checked, panel


def fit(
    program: Text,
    name: str,
    budget: Mapping[str, int],
    sizes: Mapping[str, int] | None = None,
    **options: Any,
) -> "Fit":
    """The largest value of the index that `sizes` leaves out at which the proved bounds fit."""
    from ..budgets.fitting import budget_of, fit_theorems, metrics_for

    limits = budget_of(budget)
    report = check_definition(program, name, options_from(options), partial(metrics_for, limits))
    with within_limits():
        return fit_theorems(report, name, limits, sizes or {})


def check_definition(
    program: Text, name: str | None, options: Options, further: Further = _no_more
) -> "Report":
    """Check one definition and those that it uses, or with no name all."""
    source = source_of(program)
    with session(options, every_solver=False) as panel:
        return _checked(source, options, panel, name, further).report
