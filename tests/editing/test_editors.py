"""The very lines of docs/editors.md, in a real Neovim and a real Emacs."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from support import BIN, ROOT

pytestmark = pytest.mark.long

HERE = Path(__file__).parent
FILES = {
    "lib.pq": "-- Two gates.\ntwice = \\q :: Qubit. hadamard (hadamard q)\n",
    "main.pq": "import lib\n\nf :: Qubit -o[gatecount: 1] Qubit\nf q = {- 𝜓 -} twice q\n",
    "pairs.py": """from qiskit import QuantumCircuit

def pairs(n):
    qc = QuantumCircuit(n)
    for i in range(0, n, 2):
        qc.cx(i, i + 1)
    return qc
""",
}
LOAD_EGLOT = ["emacs", "--batch", "-f", "package-initialize", "-l", "eglot"]
# The language of its lines in the docs, and the command that runs them and then the session.
EDITORS = {
    "nvim": ("lua", ["--headless", "-n", "-u", "init.lua", "-S", HERE / "drive_neovim.lua"]),
    "emacs": (
        "elisp",
        ["--batch", "-f", "package-initialize", "-l", "init.elisp", "-l", HERE / "drive_emacs.el"],
    ),
}


@pytest.mark.parametrize("editor", EDITORS)
def test_an_error_is_shown_and_mended_and_hover_and_definition_work(editor, write, tmp_path):
    if not shutil.which(editor):
        pytest.skip(f"needs {editor}")
    if editor == "emacs" and subprocess.run(LOAD_EGLOT, capture_output=True).returncode:
        pytest.skip("needs Eglot")
    language, arguments = EDITORS[editor]
    page = (ROOT / "docs/editors.md").read_text()
    lines = "".join(re.findall(rf"^```{language}\n(.*?)^```$", page, re.MULTILINE | re.DOTALL))
    for name, text in {**FILES, f"init.{language}": lines}.items():
        write(name, text)
    environment = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
    environment |= {"HOME": str(tmp_path), "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(
        [editor, *arguments],
        cwd=tmp_path,
        env=environment | {"LC_ALL": "C.UTF-8"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    seen = json.loads((tmp_path / "seen.json").read_text())
    assert "problem" not in seen, (seen, done.stderr)
    assert seen["diagnostic"]["line"] == 3 and "gatecount" in seen["diagnostic"]["message"]
    assert seen["mended"] is True
    if "hint" in seen:  # Neovim has them from 0.10
        assert seen["hint"] == ", width: 1"
    assert "q :: Qubit" in seen["hover"]
    assert seen["definition"]["file"] == "lib.pq" and seen["definition"]["text"].startswith("twice")
    assert seen["python"]["line"] == 6 and "out of range" in seen["python"]["message"]
