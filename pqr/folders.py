"""The certificates of a project, each with the program beside it."""

import os
import shlex
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pqr_certificates.pool import Pool
from pqr_certificates.reader import MAX_BYTES

from .errors import Status, UsageError
from .options import Options, session, within_limits
from .replaying import replay_certificate
from .results import Report, unusable
from .syntax.diagnostics import Diagnostic
from .syntax.modules import load
from .syntax.source import read_bytes, read_source

_DEEPEST_MODULE = 4


class Pairing(NamedTuple):
    certificate: Path
    program: Path | None


def is_program(path: Path) -> bool:
    return path.suffix.lower() == ".pq"


def is_certificate(path: Path) -> bool:
    return path.suffix.lower() == ".cert"


def _beside(path: Path, suffix: str) -> Path | None:
    spellings = [path.with_suffix(spelt) for spelt in (suffix, suffix.upper(), suffix.title())]
    return next(filter(os.path.lexists, spellings), None)


def pairing_of(path: Path) -> Pairing:
    """Given a certificate or a program. The certificate of a program may be missing."""
    if is_program(path):
        return Pairing(_beside(path, ".cert") or path.with_suffix(".cert"), path)
    return Pairing(path, _beside(path, ".pq"))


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


def pairings_in(folder: Path) -> list[Pairing]:
    """A program that a certified one imports needs no certificate of its own."""
    paths = [path for path in files_in(folder) if is_program(path) or is_certificate(path)]
    if not any(map(is_certificate, paths)):
        raise UsageError(f"{folder}: there is no certificate in this folder")
    return list(dict.fromkeys(pairing_of(path) for path in paths if not is_imported(path)))


def is_imported(program: Path) -> bool:
    """Has it no certificate, but a certified program in its folder or above it that imports it?"""
    if not is_program(program) or os.path.lexists(pairing_of(program).certificate):
        return False
    folders = program.absolute().parents[:_DEEPEST_MODULE]
    beside = (pairing_of(path).program for folder in folders for path in folder.glob("*.cert"))
    return any(program.resolve() in _imports(importer) for importer in beside if importer)


def _imports(program: Path) -> list[Path]:
    """Those in which every written bound is one that the importer's certificate must prove."""
    with suppress(UsageError), within_limits():
        source = read_source(program)
        if "import" in source.text:
            loaded = load(source)
            used = set(loaded.claimants)
            claims = {path: [d for d in ds if d.bounds] for path, ds in loaded.imported.items()}
            return [path for path, definitions in claims.items() if used.issuperset(definitions)]
    return []


def replay_pairing(pairing: Pairing, options: Options, pool: Pool | None = None) -> Report:
    certificate, program = pairing
    try:
        if program and program.exists() and not os.path.lexists(certificate):
            help = f"make one with: {shlex.join(['pqr', 'certify', str(program)])}"
            message = "this program has no certificate"
            missing = Diagnostic(
                "no-certificate", message, help=help, status=Status.NOT_PROVED, place=str(program)
            )
            return Report(str(program), Status.NOT_PROVED, diagnostics=[missing])
        data, source = read_bytes(certificate, MAX_BYTES), read_source(program) if program else None
        with session(options, every_solver=True, running=pool) as panel:
            return replay_certificate(str(certificate), data, source, options, panel)
    except UsageError as error:
        return unusable(str(certificate), error)
