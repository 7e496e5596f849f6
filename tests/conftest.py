import os
import signal
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from pqr.cli.main import main
from pqr.runtime.options import Options, session

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A shell's `&` and `nohup` leave these ignored, and so would be the signals that tests send.
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """`.ci/run` installs all that any test needs, so there a skip is a failure."""
    report = yield
    if report.skipped and os.environ.get("PQR_NO_SKIP"):
        report.outcome, report.longrepr = "failed", f"no test may skip here: {report.longrepr}"
    return report


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def pqr(capsys, tmp_path, monkeypatch):
    """The command line, in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def command(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capsys.readouterr())

    return command


@pytest.fixture
def write(tmp_path):
    def written(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return Path(name)

    return written


@pytest.fixture(scope="module")
def panel():
    """Both solvers, kept running for a module's tests."""
    with session(Options(timeout=3), every_solver=True) as solvers:
        yield solvers
