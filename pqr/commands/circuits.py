"""`run`."""

from argparse import Namespace

from pqr_certificates.status import Status

from .. import api
from ..cli.arguments import options_of
from ..cli.printing import complain
from ..cli.terminal import Terminal
from ..output.files import refuse_to_overwrite, write_atomically
from ..report.data import diagnostic_data
from .words import advice_on_sizes, assignments


def run(arguments: Namespace, terminal: Terminal) -> Status:
    sizes = assignments(arguments.sizes, "an index", "n=3")
    if arguments.qasm:
        refuse_to_overwrite(arguments.qasm, arguments.file)
    options = options_of(arguments, terminal)
    with advice_on_sizes(arguments):
        result = api.run(arguments.file, arguments.name, sizes, arguments.limit, **options)
    qasm = arguments.qasm and result.measured and result.qasm(reuse=not arguments.no_reuse)
    diagnostics = [*result.report.diagnostics, *result.diagnostics]
    if result.measured and not terminal.as_json:
        terminal.say(str(result))
    complain(terminal, diagnostics)
    if qasm:
        write_atomically(arguments.qasm, qasm)
        terminal.say(f"\nwrote {arguments.qasm}")
    data: dict[str, object] = {
        "measured": result.measured,
        "bound": result.bound,
        "status": result.status,
    }
    data |= {"circuits": result.circuits, "notes": result.notes}
    data |= {"critical_paths": result.critical_paths}
    terminal.data(data | {"diagnostics": [diagnostic_data(d) for d in diagnostics]})
    return result.status
