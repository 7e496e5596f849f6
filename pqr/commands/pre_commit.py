"""The pre-commit hook: `pqr replay`, on the files that git tracks and on no others."""

import os
import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from pqr_certificates.status import Status

from ..cli import main
from ..language.folders import counts, is_certificate, is_program


def run() -> None:
    """pre-commit has put unstaged changes aside, so a tracked file is as it will be committed."""
    try:
        tracked = _tracked()
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"pqr: cannot ask git which files it tracks: {error}", file=sys.stderr)
        sys.exit(Status.UNUSABLE)
    if not any(map(counts, tracked)):
        print("git tracks no program and no certificate")
        return
    with TemporaryDirectory(prefix="pqr-") as folder:
        _mirror(tracked, Path(folder))
        with chdir(folder):
            main.run(["replay", *sys.argv[1:]])


def _tracked() -> list[Path]:
    command = ["git", "ls-files", "-z", "--recurse-submodules"]
    listed = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    return [Path(os.fsdecode(name)) for name in dict.fromkeys(listed.split(b"\0")) if name]


def _mirror(tracked: list[Path], mirror: Path) -> None:
    """A link for each file that replay may need. A link within the project stays within the mirror."""
    root = Path.cwd()
    for path in tracked:
        is_read = is_program(path) or is_certificate(path) or path.name == "pyvenv.cfg"
        if is_read or path.is_symlink() or os.access(path, os.X_OK):  # a solver may be a script
            target = Path(os.path.realpath(path))
            if path.is_symlink() and target.is_relative_to(root):
                target = mirror / target.relative_to(root)
            (mirror / path).parent.mkdir(parents=True, exist_ok=True)
            (mirror / path).symlink_to(target)
