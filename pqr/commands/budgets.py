"""`fit` and `plot`."""

import re
from argparse import Namespace
from pathlib import Path

from pqr_certificates.status import Status, UsageError

from .. import api
from ..budgets import plotting
from ..budgets.fitting import varying_index
from ..cli.arguments import options_of
from ..cli.printing import complain
from ..cli.terminal import Terminal
from ..output.files import refuse_to_overwrite, write_atomically
from ..report.data import diagnostic_data
from ..report.text import notes_text
from ..running.sizes import refuse_other_arguments, written_indices
from ..runtime.options import Options, within_limits
from .words import advice_on_sizes, assignments

_DEFAULT_SPAN, _DEFAULT_LIMIT = (0, 10), 500_000
_BETWEEN_BUDGETS = re.compile(r"(?<=\d),(?![A-Z])")  # not after the `QInit0` of a list of gates


def fit(arguments: Namespace, terminal: Terminal) -> Status:
    words = [word for given in arguments.budget for word in _BETWEEN_BUDGETS.split(given)]
    budget = assignments([word.replace("<=", "=") for word in words], "a metric", "width=1000")
    sizes = assignments(arguments.sizes, "an index", "m=4")
    options = options_of(arguments, terminal)
    with advice_on_sizes(arguments):
        found = api.fit(arguments.file, arguments.name, budget, sizes, **options)
    complain(terminal, found.report.diagnostics)
    if found.report.proved:
        terminal.say(str(found))
    keys = (
        "size",
        "answer",
        "index",
        "binding",
        "bound",
        "budget",
        "reuse",
        "gap",
        "status",
        "precondition",
        "least",
    )
    data = {key: getattr(found, key) for key in (*keys, "notes")}
    data["diagnostics"] = [diagnostic_data(d) for d in found.report.diagnostics]
    size = {found.index: found.size} if found.index else {}
    terminal.data(size | data | size)  # the index's own name comes first, and wins
    return found.status


def _spans(words: list[str]) -> tuple[dict[str, tuple[int, int]], dict[str, int]]:
    """The indices that are given a range, and those that are given a size."""
    matches = {
        word: re.fullmatch(r"(.+)=([0-9]{1,99})(?:\.\.|:|-)([0-9]{1,99})", word) for word in words
    }
    spans = {found[1]: (int(found[2]), int(found[3])) for found in matches.values() if found}
    sizes = assignments([word for word in words if not matches[word]], "an index", "n=1..10 or m=4")
    if len(spans) + len(sizes.keys() - spans.keys()) < len(words) or len(spans) > 1:
        raise UsageError("give one index a range, as in n=1..10, and each of the others one size")
    if any(first > last for first, last in spans.values()):
        raise UsageError("a range goes from the smaller size to the larger, as in n=1..10")
    return spans, sizes


def plot(arguments: Namespace, terminal: Terminal) -> Status:
    output = arguments.output or Path(f"{arguments.name}.png")
    format_ = output.suffix.lower()[1:]
    if format_ not in plotting.FORMATS:
        raise UsageError(f"{output}: a picture's name ends in .png or .svg")
    refuse_to_overwrite(output, arguments.file)
    spans, sizes = _spans(arguments.sizes)
    plotting.require_matplotlib()
    options = Options(**options_of(arguments, terminal))
    report = api.check_definition(arguments.file, arguments.name, options)
    diagnostics, data, status = report.diagnostics, dict[str, object](), report.status
    if report.proved:
        first = report.theorems[0]
        refuse_other_arguments(first)
        index = next(iter(spans), None) or varying_index(first, sizes, list(written_indices(first)))
        span, limit = spans.get(index, _DEFAULT_SPAN), arguments.limit or _DEFAULT_LIMIT
        with within_limits():
            curves = plotting.curves_of(report, index, span, sizes, limit, options.progress)
        write_atomically(output, plotting.picture(curves, sizes, format_))
        terminal.say(*notes_text(report.notes), f"wrote {output}")
        if curves.too_large is not None:
            terminal.complain(
                f"note: from {index}={curves.too_large} on, the circuits are past the limit of "
                f"{limit:,} and are not measured; --limit raises it"
            )
        diagnostics, status = [*diagnostics, *curves.diagnostics], curves.status
        data = {"file": str(output), "bound": curves.bound, "measured": curves.measured}
        data["notes"] = report.notes
    complain(terminal, diagnostics)
    terminal.data(
        {"status": status, **data, "diagnostics": list(map(diagnostic_data, diagnostics))}
    )
    return status
