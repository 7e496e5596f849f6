"""Writing an export over an earlier one. A record of hashes tells our files from the user's."""

import re
from collections.abc import Mapping
from hashlib import sha256
from pathlib import Path

from pqr_certificates.status import UsageError

from ..output.files import make_folder, write_atomically

RECORD = ".pqr-coq"

_HEADING = "The files that `pqr coq` wrote here, and may replace:\n"
_ENTRY = re.compile(r"^([0-9a-f]{64})  ((?:\w+/)*\w+(?:\.\w+)?)$", re.MULTILINE)
_PREFERRED_BY_MAKE = {"GNUmakefile", "makefile"}
_COMPILED = (".vo", ".vos", ".vok")


def holds_an_export(folder: Path) -> bool:
    return (folder / RECORD).is_file()


def write_folder(folder: Path, files: Mapping[str, str]) -> None:
    """Changes nothing if a file is in the way that is not, to the byte, one that we wrote."""
    make_folder(folder)
    if rivals := _PREFERRED_BY_MAKE & {path.name for path in folder.iterdir()}:
        why = "is what `make` would run, in place of the check"
        raise UsageError(f"{folder / min(rivals)} {why}: move it, or choose another folder")
    earlier = _recorded(folder)
    wanted = {(name, _hash(text.encode())) for name, text in files.items()}
    names = sorted({name for name, _ in earlier | wanted})
    present = {name: _hash_of(folder / name) for name in names}
    for name in files:
        if present[name] is not None and (name, present[name]) not in earlier | wanted:
            was_ours = any(name == other for other, _ in earlier)
            why = "was changed after `pqr coq` wrote it" if was_ours else "is not from `pqr coq`"
            raise UsageError(f"{folder / name} {why}: move it, or choose another folder")

    for parent in sorted({(folder / name).parent for name in files}):
        make_folder(parent)

    # The Makefile goes first and comes back last, so a folder that is half written checks nothing.
    _record(folder, earlier | wanted)
    (folder / "Makefile").unlink(missing_ok=True)
    for name in sorted(names, key=lambda name: name == "Makefile"):
        path, found = folder / name, (name, present[name])
        if name.endswith(".v") and not (name.startswith("library/") and found in wanted & earlier):
            for suffix in _COMPILED:
                path.with_suffix(suffix).unlink(missing_ok=True)
        if name in files and (found not in wanted or name == "Makefile"):
            write_atomically(path, files[name])
        elif name not in files and found in earlier:
            path.unlink()
    _record(folder, wanted)


def _hash(data: bytes) -> str:
    return sha256(data).hexdigest()


def _hash_of(path: Path) -> str | None:
    """None if nothing is there. A link, a folder or a device matches no hash."""
    if path.is_symlink() or (path.exists() and not path.is_file()):
        return ""
    return _hash(path.read_bytes()) if path.exists() else None


def _recorded(folder: Path) -> set[tuple[str, str]]:
    path = folder / RECORD
    if (found := _hash_of(path)) is None:
        return set()
    text = path.read_text(encoding="utf-8", errors="replace") if found else ""
    if not text.startswith(_HEADING):
        raise UsageError(f"{path} is not from `pqr coq`: move it, or choose another folder")
    return {(name, digest) for digest, name in _ENTRY.findall(text)}


def _record(folder: Path, entries: set[tuple[str, str]]) -> None:
    lines = [f"{digest}  {name}\n" for name, digest in sorted(entries)]
    write_atomically(folder / RECORD, _HEADING + "".join(lines))
