"""What to say to a command line that is almost right. It imports nothing heavy."""

import argparse
import re
import shlex
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NoReturn

_FOR_A_MISSING_ARGUMENT = {
    "COMMAND": "start with `pqr check FILE`, for a .py or a .pq file; `pqr --help` has the rest",
    "NAME": "NAME is a function or a definition in the file; `pqr check FILE` lists them",
    "--budget": "each budget follows a --budget, as in --budget depth=1000",
}
_SIZES_ARE_SET = (
    "the bounds are for all sizes: `--set {0}` fixes one of a Python function, "
    "and `pqr run FILE NAME {0}` builds that circuit"
)
_FOR_A_SUFFIX = {
    ".ipynb": "a notebook is not read: save the function in a .py file",
    ".qasm": "OpenQASM is not read: give the .py file that builds the circuit from its size",
}


class AdvisingParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        advice = self._advice(message)
        super().error(f"{message}\nhelp: {advice}" if advice else message)

    def _advice(self, message: str) -> str:
        problem, _, listed = message.partition(": ")
        first = listed.replace(",", " ").partition(" ")[0]
        if problem == "the following arguments are required":
            return _FOR_A_MISSING_ARGUMENT.get(first, "")
        if problem != "unrecognized arguments":
            return ""
        size = re.match(r"--?(\w+)[ =](\d+)\b", listed)
        options = [each for each in self._option_string_actions if each.startswith("--")]
        starting = [each for each in options if each[1:].startswith(first)]
        if nearest := _nearest(first.partition("=")[0], options, 0.8):
            return f"did you mean `{nearest}`?"
        if size and "INDEX=SIZE" in self.format_usage():
            return f"a size is written {size[1]}={size[2]}"
        return f"did you mean `{starting[0]}`?" if len(starting) == 1 else ""


def _nearest(word: str, known: Collection[str], cutoff: float = 0.6) -> str | None:
    from difflib import get_close_matches

    return next(iter(get_close_matches(word[:100], known, 1, cutoff)), None)


def as_meant(words: Sequence[str]) -> list[str]:
    """`help run` is `run --help`, and `n = 3` is `n=3`."""
    found = [*words[1:2], "--help"] if list(words[:1]) == ["help"] else list(words)
    while "=" in found[2:-1]:
        at = found.index("=", 2)
        found[at - 1 : at + 2] = ["".join(found[at - 1 : at + 2])]
    return found


def for_an_unknown_command(words: Sequence[str], commands: Collection[str]) -> str:
    first, *rest = words
    if suffix := Path(first).suffix.lower():
        command = rest.pop(0) if rest and rest[0] in commands else None
        command = command or ("replay" if suffix == ".cert" else "check")
        return (
            f"a command comes before the file, as in: {shlex.join(['pqr', command, first, *rest])}"
        )
    nearest = _nearest(first, commands)
    help = f"did you mean `{nearest}`?" if nearest else f"the commands are {', '.join(commands)}"
    return f"there is no command `{first}`; {help}"


def for_a_file(path: Path, is_first: bool, has_metrics: bool) -> str:
    """Help for a word that `check` or `certify` took for a program, and could make nothing of."""
    word = str(path)
    try:
        if path.is_dir():
            return f"name the programs in it, as in {shlex.quote(word)}/*.pq"
        if path.exists():
            return _FOR_A_SUFFIX.get(path.suffix.lower(), "")
    except (OSError, ValueError):
        return ""
    if re.fullmatch(r"\w+=\d+", word):
        return _SIZES_ARE_SET.format(word)
    is_name = not is_first and not path.suffix and len(path.parts) == 1
    if is_name and has_metrics:
        return "if that is a metric, give --metric once for each"
    if is_name or re.search(r"\.(py|pq)::?\w+$", word):
        return "give only files: each function or definition in them is checked"
    return ""
