"""Every test here that asks for `library` or `coqc` needs Coq, and is skipped without it."""

import fcntl
import shutil
import subprocess

import pytest

from support import ROOT


@pytest.fixture(scope="session")
def library():
    """The folder of the built library. Of several processes, one builds it while the others wait."""
    if not shutil.which("coqc"):
        pytest.skip("Coq is not installed")
    folder = ROOT / "metatheory"
    with open(folder / "Makefile") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        done = subprocess.run(["make", "-C", folder], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return folder


@pytest.fixture(scope="session")
def coqc(library, tmp_path_factory):
    """Compiles a text, and gives the finished process, with `returncode`, `stdout` and `stderr`."""

    def compiled(text, timeout=600):
        folder = tmp_path_factory.mktemp("coq")
        (folder / "Text.v").write_text(text, encoding="utf-8")
        command = ["coqc", "-q", "-noglob", "-Q", library, "PQR", "Text.v"]
        return subprocess.run(
            command, cwd=folder, capture_output=True, encoding="utf-8", timeout=timeout
        )

    return compiled
