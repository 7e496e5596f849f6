"""Help for a file that does not exist. It is loaded only then."""

from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path

_READ = [".py", ".pq", ".cert"]


def nearest_file(path: Path) -> str:
    """The end of a message, if a file of that kind has nearly that name."""
    with suppress(OSError, ValueError):
        kinds = [path.suffix] if path.suffix in _READ else _READ
        beside = [each.name for each in path.parent.iterdir() if each.suffix in kinds]
        stems = {Path(name).stem: name for name in sorted(beside)}
        if nearest := get_close_matches(path.stem, stems, n=1):
            return f"; did you mean `{path.with_name(stems[nearest[0]])}`?"
    return ""
