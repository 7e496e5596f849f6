"""Writing files so that a failure or a kill leaves the old one whole, and nothing half-written."""

import errno
import os
import stat
from contextlib import suppress
from pathlib import Path

from pqr_certificates.status import UsageError


def refuse_to_overwrite(target: Path, *inputs: Path | None) -> None:
    for given in inputs:
        with suppress(OSError):
            if given is not None and target.samefile(given):
                raise UsageError(f"{target}: writing there would overwrite the input")
    if target.suffix.lower() in (".pq", ".py") and target.exists():
        raise UsageError(f"{target}: writing there would overwrite a program")


def write_atomically(path: Path, content: str | bytes) -> None:
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    try:
        mode = os.stat(path).st_mode if path.exists() else None
        if mode is not None and not stat.S_ISREG(mode):  # a pipe or a device is not replaced
            path.write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data, mode)
    except (OSError, ValueError) as error:
        raise UsageError(f"{path}: cannot write it: {getattr(error, 'strerror', error)}") from None


def _replace(path: Path, data: bytes, mode: int | None) -> None:
    temporary = path.with_name(f".pqr-{os.urandom(6).hex()}.tmp")
    try:
        descriptor, nameless = _create(temporary)
        with open(descriptor, "wb") as file:
            file.write(data)
            file.flush()
            if mode is not None:
                os.fchmod(descriptor, stat.S_IMODE(mode))
            os.fsync(descriptor)
            if nameless:
                _name(descriptor, temporary, data)
        os.replace(temporary, path)
    finally:
        with suppress(OSError):
            temporary.unlink()


def _create(temporary: Path) -> tuple[int, bool]:
    """Where the system allows, a file with no name until it is whole: a kill then leaves nothing."""
    if hasattr(os, "O_TMPFILE"):
        try:
            return os.open(temporary.parent, os.O_TMPFILE | os.O_WRONLY, 0o666), True
        except OSError as error:
            if error.errno not in (errno.EOPNOTSUPP, errno.EISDIR, errno.EINVAL):
                raise
    return os.open(temporary, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o666), False


def _name(descriptor: int, temporary: Path, data: bytes) -> None:
    try:
        os.link(f"/proc/self/fd/{descriptor}", temporary, src_dir_fd=descriptor)
    except OSError:  # there is no /proc, or no hard links
        temporary.write_bytes(data)


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UsageError(f"{folder}: cannot make this folder: {error.strerror}") from None
