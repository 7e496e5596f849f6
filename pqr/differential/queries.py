"""Where queries come from: certificates, the user's scripts, and generators."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from random import Random
from typing import NamedTuple

from pqr_certificates import reader, reliance
from pqr_certificates.interpreter import TooCostly
from pqr_certificates.reader import InvalidCertificate
from pqr_certificates.schema import DefaultMetrics
from pqr_certificates.status import UsageError
from pqr_kernel.metrics import BUILT_IN
from pqr_kernel.obligations import obligation

from ..algebra.facts import EFFORTS, choose
from ..crosscheck.generator import program
from ..derive.definitions import Module
from ..language.folders import files_in, is_certificate, is_program
from ..language.modules import load, with_dependencies
from ..language.source import Source, decode, read_bytes
from ..showing.scripts import scripts_of
from .judgments import JudgmentGenerator
from .smtlib import status_of
from .variants import variant_of

MAX_SCRIPT_BYTES = 16 << 20
_OF_EACH_PROGRAM = 16


class Case(NamedTuple):
    origin: str
    script: str
    foreign: bool = False  # the user's own, which each solver reads for itself


class Family(NamedTuple):
    """Queries with one answer, which may be known."""

    cases: list[Case]
    expected: str | None = None
    generated: bool = False


def files_of(paths: Sequence[Path]) -> list[Path]:
    found = []
    for path in paths:
        inside = files_in(path) if path.is_dir() else ()
        wanted = [file for file in inside if is_certificate(file) or file.suffix.lower() == ".smt2"]
        if path.is_dir() and not wanted:
            raise UsageError(f"{path}: there is no certificate and no .smt2 file in this folder")
        if not path.exists():
            raise UsageError(f"{path}: there is no such file or folder")
        found += wanted or [path]
    return list(dict.fromkeys(found))


def from_file(path: Path, seed: int) -> list[Family]:
    if not is_certificate(path):
        text = decode(read_bytes(path, MAX_SCRIPT_BYTES), str(path))
        script = re.sub(r"\r\n?", "\n", text.lstrip("\ufeff"))  # solvers refuse a byte-order mark
        if not re.search(r"^[^;\n]*\(\s*check-sat", script, re.MULTILINE):
            hint = "; certify it, and give the certificate" if is_program(path) else ""
            raise UsageError(f"{path}: this is no SMT-LIB script with a (check-sat){hint}")
        return [Family([Case(str(path), script, foreign=True)], status_of(script))]
    try:
        scripts = scripts_of(reader.loads(read_bytes(path, reader.MAX_BYTES)))
    except InvalidCertificate as error:
        raise UsageError(f"{path}: invalid certificate: {error}") from None
    # A certificate may be a false one, so its obligations have no expected answer.
    return [
        Family(_with_variant(Case(f"{path}, {name}", script), Random(f"{seed} {name}")))
        for name, script in scripts.items()
    ]


def _with_variant(case: Case, random: Random) -> list[Case]:
    how, script = variant_of(case.script, random)
    return [case, Case(f"{case.origin}, {how}", script)]


def generated(seed: int, total: int | None) -> Iterator[Family]:
    made = 0
    for family in _endless(seed):
        if total is not None and made >= total:
            return
        yield family._replace(cases=family.cases[: None if total is None else total - made])
        made += len(family.cases)


def _endless(seed: int) -> Iterator[Family]:
    """In each ten queries: three true, three false, a variant of one of each, and two of programs."""
    obligations = _of_programs(seed)
    for number in count():
        random, origin = Random(f"{seed} {number}"), f"seed {seed}, judgment {number}"
        if number % 8 >= 6:
            yield Family([next(obligations)], generated=True)
            continue
        case = Case(origin, _judgment(random, true=number % 2 == 0))
        cases = _with_variant(case, random) if number % 8 >= 4 else [case]
        yield Family(cases, "sat" if number % 2 else "unsat", generated=True)


def _judgment(random: Random, true: bool) -> str:
    while True:
        with suppress(TooCostly):  # a maximum over too many terms to find the gap
            goal, facts = (
                JudgmentGenerator(random).true() if true else JudgmentGenerator(random).false()
            )
            if goal.left is not goal.right and goal.left.free | goal.right.free:
                return obligation(goal, facts).script


def _of_programs(seed: int) -> Iterator[Case]:
    """The longest obligations of generated programs. A sum's may lack the facts that prove it."""
    for number in count():
        random = Random(f"{seed} program {number}")
        metric = BUILT_IN[random.choice(["width", "gatecount", "depth"])]
        module = Module(metric, DefaultMetrics(None, None))
        source = Source("generated.pq", program(random.randrange).text)
        for definition in with_dependencies(load(source).own):
            module.add(definition)
        goals = [goal for owner in reliance.owners(module.theorems) for goal in owner.goals]
        scripts = {obligation(goal, tuple(choose(goal, EFFORTS[0]))).script for goal in goals}
        for script in sorted(scripts, key=lambda text: (-len(text), text))[:_OF_EACH_PROGRAM]:
            yield Case(f"seed {seed}, program {number}", script)
