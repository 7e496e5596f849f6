"""What many tests share: paths, and checking a text on solvers that are already running."""

import shutil
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from pqr.checking.program import check_program
from pqr.language.modules import load
from pqr.language.source import Source
from pqr.replaying.certificate import replay_certificate
from pqr.results.reports import published
from pqr.runtime.options import Options
from pqr_certificates.writer import dumps

ROOT = Path(__file__).parent.parent
PROOFS, CASES = ROOT / "proofs", ROOT / "tests" / "cases"
BIN = Path(sys.executable).parent
PQR = [sys.executable, "-m", "pqr"]
AWKWARD_FILE = '<b>"&\\ $x_%#{~^é@DATA@.pq'
AWKWARD = """-- </script> \\end{document} "
é_f' :: forall assert. forall div. List[assert+div] Qubit -o[div+assert] List[div+assert] Qubit
é_f' assert div check_sat = check_sat
"""


def checked(panel, text, *metrics, **options):
    return check_program(load(Source("t.pq", text)), Options(metrics=metrics, **options), panel)


def check(panel, text, *metrics, **options):
    return checked(panel, text, *metrics, **options).report


def certificate_of(panel, text, *metrics, **options):
    result = checked(panel, text, *metrics, **options)
    assert result.report.proved, str(result.report)
    return dumps(result.certificate)


def replay(panel, certificate, source=None, **options):
    source = source and Source("t.pq", source)
    return published(
        replay_certificate("t.cert", certificate.encode(), source, Options(**options), panel)
    )


def processes_with(text):
    """The command lines of the running processes that hold this text."""
    lines = []
    for path in Path("/proc").glob("[0-9]*/cmdline"):
        with suppress(OSError):
            lines.append(path.read_bytes().replace(b"\0", b" ").decode(errors="replace"))
    return [line for line in lines if text in line]


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")
