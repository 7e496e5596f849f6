"""`explain`."""

from argparse import Namespace
from typing import Any

from pqr_certificates.status import Status, UsageError

from .. import api
from ..cli.arguments import options_of
from ..cli.printing import complain
from ..cli.terminal import Terminal
from ..explaining.breakdowns import Breakdown
from ..output.files import refuse_to_overwrite, write_atomically
from ..report.data import diagnostic_data, span_data
from ..report.text import VERDICTS, notes_text
from ..runtime.options import Options
from .words import advice_on_sizes, assignments


def explain(arguments: Namespace, terminal: Terminal) -> Status:
    sizes = assignments(arguments.sizes, "an index", "n=3")
    options, output, html = Options(**options_of(arguments, terminal)), arguments.output, None
    if output:
        refuse_to_overwrite(output, arguments.file)
        if output.suffix.lower() not in (".html", ".htm"):
            raise UsageError(f"{output}: the page needs a name that ends in .html")
    explaining = api.explaining(arguments.file, arguments.name, sizes, options)
    with advice_on_sizes(arguments), explaining as (result, checked, panel):
        report = result.report
        if output and report.theorems:
            from ..showing.page import page

            html = page(report, report.theorems, checked.certificate, panel, checked, sizes)
    if sections := result.sections(terminal.colour):
        has_a_count = options.metrics or any(each.adds_up for each in result.breakdowns)
        more = [] if has_a_count else ["to see where the gates are, add --metric gatecount"]
        terminal.say("\n\n".join(sections), *notes_text([*report.notes, *more]))
    else:
        terminal.complain(*notes_text(report.notes))
    complain(terminal, report.diagnostics)
    if html:
        write_atomically(output, html)
        terminal.say(f"\nwrote {output}")
    terminal.data(
        {
            "status": result.status,
            "metrics": {each.theorem.metric: _data(each) for each in result.breakdowns},
            "notes": report.notes,
            "diagnostics": [diagnostic_data(each) for each in report.diagnostics],
        }
    )
    return result.status


def _data(breakdown: Breakdown) -> dict[str, Any]:
    shares = [
        {
            "span": span_data(share.span),
            "kind": share.kind,
            "formula": share.formula,
            "value": share.value,
            "per_call": share.per_call,
            "runs": share.runs,
            "is_peak": share.is_peak,
        }
        for share in breakdown.shares
    ]
    return {
        "verdict": VERDICTS[breakdown.theorem.status],
        "assumptions": breakdown.theorem.assumptions,
        "bound": {"formula": breakdown.bound, "value": breakdown.bound_value},
        "total": {"formula": breakdown.total, "value": breakdown.total_value},
        "shares": shares,
        "peak_steps": breakdown.peak_steps,
        "notes": breakdown.remarks,
    }
