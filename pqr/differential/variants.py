"""Rewritings of a script of the kernel's that keep its answer."""

from collections.abc import Callable
from random import Random

from .models import declared
from .smtlib import Commands, Term, head, problem_of, script_text

_COMMUTATIVE = ("+", "*", "and", "or", "=")
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


def _rewritten(term: Term, change: Callable[[Term], Term]) -> Term:
    return change(term if isinstance(term, str) else tuple([_rewritten(t, change) for t in term]))


def renamed(problem: Commands, random: Random) -> Commands:
    old = declared(problem)
    numbers = random.sample(range(10 * len(old) + 10), len(old))
    new = {name: f"{random.choice('uvxyz')}{at}" for name, at in zip(old, numbers, strict=True)}

    def rename(term: Term) -> Term:
        return new.get(term, term) if isinstance(term, str) else term

    return tuple(_rewritten(command, rename) for command in problem)


def reordered(problem: Commands, random: Random) -> Commands:
    def swap(term: Term) -> Term:
        match term:
            case (str(name), a, b) if name in (*_COMMUTATIVE, *_MIRRORED) and random.random() < 0.5:
                return (_MIRRORED.get(name, name), b, a)
        return term

    *before, question = (_rewritten(command, swap) for command in problem)
    assertions = [command for command in before if head(command) == "assert"]
    random.shuffle(assertions)
    return (*[command for command in before if head(command) != "assert"], *assertions, question)


def padded(problem: Commands, random: Random) -> Commands:
    """Comparisons get the same term added on both sides. The kernel compares only integers."""
    names: list[Term] = []

    def pad(term: Term) -> Term:
        match term:
            case (str(name), a, b) if name in (*_MIRRORED, "=") and random.random() < 0.4:
                extra = random.choice([*names, str(random.randrange(10 ** random.randint(1, 20)))])
                return (name, ("+", a, extra), ("+", extra, b))
        return term

    commands = []
    for command in problem:
        commands.append(_rewritten(command, pad))
        names += declared((command,))
    return tuple(commands)


def variant_of(script: str, random: Random) -> tuple[str, str]:
    """How it was changed, and the new script."""
    change = random.choice([renamed, reordered, padded])
    return change.__name__, script_text(change(problem_of(script), random))
