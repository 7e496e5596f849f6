"""The example notebook, and an interrupt, in a real kernel."""

import copy
import os
import sys
import time

import nbformat
import pytest
from jupyter_client.manager import start_new_kernel
from nbclient import NotebookClient

from support import ROOT, processes_with

pytestmark = pytest.mark.long

EXAMPLE = ROOT / "docs/examples/costs.ipynb"


@pytest.fixture(autouse=True)
def own_settings(tmp_path, monkeypatch):
    """So the kernel is this Python, and leaves the user's history alone."""
    monkeypatch.chdir(tmp_path)
    for name in ("IPYTHONDIR", "JUPYTER_DATA_DIR"):
        monkeypatch.setenv(name, str(tmp_path))


def shown(notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return [dict(output.data) if "data" in output else dict(output) for output in outputs]


def test_the_example_shows_what_it_was_saved_with():
    saved = nbformat.read(EXAMPLE, as_version=4)
    fresh = NotebookClient(copy.deepcopy(saved), timeout=120, record_timing=False).execute()
    if os.environ.get("RENEW_GOLDEN"):
        fresh.metadata = saved.metadata
        nbformat.write(saved := fresh, EXAMPLE)
    assert shown(fresh) == shown(saved)
    qft, counts, shares, parity, phases, false = [each["text/plain"] for each in shown(fresh)]
    assert "gatecount: n*(n+1)/2" in qft and counts == "(36, 36, 500000500000)"
    assert "n*(n-1)/2" in shares and ": proved" in parity
    assert "tcount: r\n" in phases and ": proved" in phases
    assert false.endswith(": rejected")


def test_an_interrupt_stops_the_solver_and_leaves_the_kernel_usable(write, tmp_path):
    write("slow.py", "import pathlib, time; pathlib.Path('asked').touch(); time.sleep(100)")
    solver = f"--solver 'slow={sys.executable} {tmp_path}/slow.py' --timeout 90"
    claim = "f :: forall n. Qubit -o[gatecount: 2*n] Qubit\nf n q = for i < n { tgate &q }; q"
    manager, client = start_new_kernel()
    try:
        client.execute_interactive("%load_ext pqr", timeout=60)
        client.execute(f"%%pqr {solver}\n{claim}")
        deadline = time.monotonic() + 60
        while not (tmp_path / "asked").exists():
            assert time.monotonic() < deadline
            time.sleep(0.05)
        manager.interrupt_kernel()
        reply = client.get_shell_msg(timeout=60)["content"]
        assert (reply["ename"], reply["evalue"]) == (
            "UsageError",
            "interrupted, and nothing is proved",
        )
        assert not processes_with(f"{tmp_path}/slow.py")
        messages = []
        cell = "%%pqr --metric gatecount\ng = f @3"
        client.execute_interactive(cell, timeout=60, output_hook=messages.append)
        (output,) = [each["content"]["data"] for each in messages if "data" in each["content"]]
        assert "gatecount: 6\nIn[3]: proved" in output["text/plain"]
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
