"""`smt`."""

import re
from argparse import Namespace
from pathlib import Path

from pqr_certificates.reader import MAX_BYTES, InvalidCertificate, loads
from pqr_certificates.status import Status

from ..cli.terminal import Terminal
from ..language.source import read_bytes
from ..output.files import make_folder, write_atomically
from ..report.text import counted
from ..runtime.options import within_limits
from ..showing.scripts import scripts_of
from .refusals import report_invalid


def smt(arguments: Namespace, terminal: Terminal) -> Status:
    folder: Path = arguments.output
    try:
        with within_limits():
            scripts = scripts_of(loads(read_bytes(arguments.certificate, MAX_BYTES)))
    except InvalidCertificate as error:
        return report_invalid(arguments.certificate, error, terminal)
    make_folder(folder)
    for name, script in scripts.items():
        write_atomically(folder / name, script)
    ours = re.compile(r"(obligation|assumed)-\d+\.smt2")
    others = sorted(
        p.name for p in folder.iterdir() if ours.fullmatch(p.name) and p.name not in scripts
    )
    terminal.say(f"wrote {counted(len(scripts), 'script')} to {folder}")
    if others:
        terminal.complain(
            f"note: {counted(len(others), 'older script')} in {folder}, from {others[0]} on, are not this certificate's"
        )
    terminal.data({"status": 0, "scripts": [str(folder / name) for name in scripts]})
    return Status.PROVED
