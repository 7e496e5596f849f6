"""SMT-LIB text as nested tuples."""

import re
from collections.abc import Iterable, Iterator

Term = str | tuple["Term", ...]
Commands = tuple[Term, ...]

MAX_NESTING = 2000

_TOKEN = re.compile(r'[()]|;[^\n]*|"[^"]*(?:""[^"]*)*"|\|[^|]*\||[^\s();"|]+|\S')
_PLAIN = re.compile(r"\|([A-Za-z_]\w*)\|", re.ASCII)


class Unreadable(Exception):
    """The text is not a sequence of S-expressions that can be worked on."""


def parse(text: str) -> Commands:
    levels: list[list[Term]] = [[]]
    for token in _TOKEN.findall(text):
        if token == "(":
            levels.append([])
            if len(levels) > MAX_NESTING:
                raise Unreadable
        elif token == ")":
            if len(levels) == 1:
                raise Unreadable
            closed = tuple(levels.pop())
            levels[-1].append(closed)
        elif token[0] != ";":
            levels[-1].append(token)
    if len(levels) > 1:
        raise Unreadable
    return tuple(levels[0])


def symbol(atom: str) -> str:
    """`|x|` and `x` are one symbol."""
    return plain[1] if atom[0] == "|" and (plain := _PLAIN.fullmatch(atom)) else atom


def head(term: Term) -> Term:
    return term[0] if isinstance(term, tuple) and term else ""


def problem_of(script: str) -> Commands:
    """The commands up to the first question, which is the one that is judged; no `set-info`."""
    commands = parse(script)
    for at, command in enumerate(commands):
        if head(command) in ("check-sat", "check-sat-assuming"):
            return tuple(each for each in commands[: at + 1] if head(each) != "set-info")
    raise Unreadable


def status_of(script: str) -> str | None:
    """The answer that the script itself states for its first question."""
    status, tokens = None, [token for token in _TOKEN.findall(script) if token[0] != ";"]
    for token, following in zip(tokens, tokens[1:], strict=False):
        if token.startswith("check-sat"):
            break
        status = following if token == ":status" else status
    return status if status in ("sat", "unsat") else None


def term_text(term: Term) -> str:
    return term if isinstance(term, str) else f"({' '.join([term_text(part) for part in term])})"


def script_text(commands: Iterable[Term]) -> str:
    return "".join(term_text(command) + "\n" for command in commands)


def subterms(term: Term) -> Iterator[Term]:
    stack = [term]
    while stack:
        yield (term := stack.pop())
        stack.extend(reversed(term) if isinstance(term, tuple) else ())


def numeral(number: int) -> Term:
    return str(number) if number >= 0 else ("-", str(-number))
