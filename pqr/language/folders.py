"""Which certificates a run replays, each with the program beside it, and which are missing."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pqr_certificates.counterexamples import counterexample
from pqr_certificates.status import UsageError
from pqr_kernel.errors import LimitError

from .comments import claim_comments
from .core import Definition
from .modules import load, with_dependencies
from .source import is_python, read_source

NO_CERTIFICATE = "there is no certificate in this folder"


class Pairing(NamedTuple):
    """With a `problem`, `certificate` is a folder that cannot be replayed."""

    certificate: Path
    program: Path | None
    problem: str = ""


def is_program(path: Path) -> bool:
    return path.suffix.lower() in (".pq", ".py")


def counts(path: Path) -> bool:
    """Is it replayed where it is only found? A Python file is if it has a claim or a certificate."""
    if not is_python(path.name):
        return is_program(path) or is_certificate(path)
    return _is_of_python(_beside(path, ".cert")) or _has_a_claim(path)


def _is_of_python(certificate: Path | None) -> bool:
    """By its first line. Another's is no certificate of a script that only shares its name."""
    with suppress(OSError):
        if certificate and certificate.is_file():
            with open(certificate, "rb") as file:
                return b'"python"' in file.read(1 << 16).replace(b"\0", b"").split(b"\n")[0]
    return False


def _has_a_claim(path: Path) -> bool:
    """One that cannot be read as a program counts if it may have one."""
    try:
        return path.is_file() and bool(claim_comments(read_source(path)))
    except UsageError:
        with suppress(OSError):
            return bool(re.search(rb"(?i)#\s*pqr\s*:", path.read_bytes()))
        return True


def is_certificate(path: Path) -> bool:
    return path.suffix.lower() == ".cert"


def _beside(path: Path, suffix: str) -> Path | None:
    spellings = [path.with_suffix(spelt) for spelt in (suffix, suffix.upper(), suffix.title())]
    return next(filter(os.path.lexists, spellings), None)


def pairing_of(path: Path) -> Pairing:
    """Given a certificate or a program. The certificate of a program may be missing."""
    if is_program(path):
        return Pairing(_beside(path, ".cert") or path.with_suffix(".cert"), path)
    if not os.path.lexists(path):
        return Pairing(path, None)
    script, program = _beside(path, ".py"), _beside(path, ".pq")
    is_scripted = script and (_is_of_python(path) or (not program and _has_a_claim(script)))
    return Pairing(path, script if is_scripted else program)


def files_in(folder: Path) -> Iterator[Path]:
    """Hidden folders and Python environments are left out. One that cannot be read is an error."""

    def refuse(error: OSError) -> None:
        raise UsageError(f"{error.filename}: cannot read it: {error.strerror}")

    seen: set[str] = set()
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        real = os.path.realpath(parent)
        skipped = real in seen or ("pyvenv.cfg" in names and bool(seen))
        seen.add(real)
        folders[:] = [] if skipped else sorted(name for name in folders if name[0] != ".")
        yield from [] if skipped else [Path(parent, name) for name in sorted(names)]


def pairings_of(
    paths: Sequence[Path], found_in: Callable[[Path], Iterable[Path]] = files_in
) -> list[Pairing]:
    """All that one run replays, of these files and folders.

    A program in a folder needs no certificate if one in this same run covers it.
    """
    found, named = dict[Pairing, None](), {pairing_of(path) for path in paths if not path.is_dir()}
    for path in paths:
        found |= dict.fromkeys(_in_folder(path, found_in) if path.is_dir() else [pairing_of(path)])
    bare = {p: p.program for p in found if p not in named and not os.path.lexists(p.certificate)}
    importers = [p.program for p in found if bare and p.program and p.certificate.exists()]
    covered = {path for importer in importers for path in _covered_by(importer)}
    excused = {p for p, program in bare.items() if program and program.resolve() in covered}
    return [pairing for pairing in found if pairing not in excused]


def _in_folder(folder: Path, found_in: Callable[[Path], Iterable[Path]]) -> list[Pairing]:
    try:
        paths = [path for path in found_in(folder) if counts(path)]
    except UsageError as error:
        return [Pairing(folder, None, str(error))]
    if not any(map(is_certificate, paths)):
        return [Pairing(folder, None, f"{folder}: {NO_CERTIFICATE}")]
    return [pairing_of(path) for path in paths]


def _covered_by(importer: Path) -> list[Path]:
    """The imported files in which its certificate must prove every bound, and the rest checks."""
    with suppress(UsageError, LimitError, RecursionError):
        source = read_source(importer)
        may_import = "import" in source.text and not is_python(source.name)
        if may_import and not (program := load(source)).errors:
            used = set(program.claimants)
            rest = {path: set(own) - used for path, own in program.imported.items()}
            return [path for path, own in rest.items() if all(map(_needs_no_theorem, own))]
    return []


def _needs_no_theorem(definition: Definition) -> bool:
    if any(each.errors for each in with_dependencies([definition])) or definition.bounds:
        return False
    if definition.inverts:
        return False
    goals = {requirement.goal for requirement in definition.requirements}
    return all(counterexample(goal) is None for goal in goals)
