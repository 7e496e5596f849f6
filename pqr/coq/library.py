"""The sources of the Coq library: in the wheel, or beside the package in a checkout."""

import re
from pathlib import Path

from pqr_certificates.status import UsageError

_HERE = Path(__file__).parent
_REQUIRE = re.compile(r"^From PQR Require (?:Import |Export )?(.*?)\.\s", re.MULTILINE | re.DOTALL)


def imports_of(text: str) -> list[str]:
    """The files of the library that a text requires, as in `Checker/Types`."""
    return [name.replace(".", "/") for names in _REQUIRE.findall(text) for name in names.split()]


def sources_for(names: list[str]) -> dict[str, str]:
    """The text of each of these files, and of all that they require."""
    shipped = _HERE / "metatheory"
    folder = shipped if shipped.is_dir() else _HERE.parent.parent / "metatheory"
    found: dict[str, str] = {}
    waiting = [*names]
    while waiting:
        if (name := waiting.pop()) not in found:
            try:
                found[name] = (folder / f"{name}.v").read_text(encoding="utf-8")
            except OSError:
                raise UsageError(f"this installation of pqr lacks metatheory/{name}.v") from None
            waiting += imports_of(found[name])
    return dict(sorted(found.items()))
