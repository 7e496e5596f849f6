"""How much of other people's Qiskit code gets a bound, and is each bound true?

    python tests/campaigns/qiskit_survey.py [FOLDER ...] [--each]

With no folder, it reads `qiskit.synthesis` and `qiskit.circuit.library` where they are installed.
It runs the code that it surveys. Qiskit alone decides which functions count: those at the top of a
file that have an integer parameter with no default, and return circuits that grow with it.
"""

import argparse
import ast
import re
import time
from collections import Counter
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from pqr.language.source import read_source
from pqr.runtime.options import Options, session
from pqr.runtime.settings import settings_of
from pqr.translation.loading import load_program
from pqr.validation.files import validate_program
from pqr.validation.functions import METRICS, RAISED
from pqr.validation.messages import Failure, Request, Trouble
from pqr.validation.running import Runner
from pqr_certificates.status import Status

_SIZES = (2, 3, 4, 5, 6, 7, 8, 9, 12, 17, 18, 26)
_SIZE_NAMES = r"n|m|k|n_?\w*|num_?\w+|\w*(size|width|qubits)"


class Result(NamedTuple):
    name: str
    has_bound: bool = False  # on each of the three metrics
    is_same: bool = False  # gate for gate
    attained: frozenset[str] = frozenset()  # the bounds that are Qiskit's figure at every size
    false: str = ""
    refusal: str = ""
    raises: bool = False  # at sizes that its precondition admits


def required(function):
    arguments = function.args
    first = [*arguments.posonlyargs, *arguments.args]
    last = zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True)
    return first[: len(first) - len(arguments.defaults)] + [a for a, given in last if not given]


def is_size(parameter):
    if parameter.annotation:
        return ast.unparse(parameter.annotation).strip("'") == "int"
    return re.fullmatch(_SIZE_NAMES, parameter.arg) is not None


def builds_from_a_size(function, run):
    sizes = [parameter.arg for parameter in required(function) if is_size(parameter)]
    data = tuple(parameter.arg for parameter in required(function) if not is_size(parameter))
    seen = set()
    for size in _SIZES if sizes else ():
        for others in dict.fromkeys([size, 1] if sizes[1:] else [size]):
            arguments = dict.fromkeys(sizes, others) | {sizes[0]: size}
            reply = run(Request(function.name, arguments, {}, data, (size,), 1))
            if not isinstance(reply, Failure):
                seen.add(tuple(reply[0].measured.values()))
            elif reply.trouble is Trouble.NO_IMPORT:
                raise ImportError(reply.what)
            elif reply.trouble is Trouble.NO_ANSWER:
                return False
            if len(seen) > 1:
                return True
    return False


def result_of(program, name, panel, run):
    definition = next((each for each in reversed(program.own) if each.name == name), None)
    if definition is None:
        errors = [error.message for error in program.errors]
        return Result(name, refusal=[*errors, "it is not taken for one that builds a circuit"][0])
    findings = validate_program(program, Options(), panel, run, [definition])
    problems = [
        d for d in findings.diagnostics if d.status is not Status.PROVED and d.code != RAISED
    ]
    false = "; ".join(str(each) for each in problems if each.status is Status.CONTRADICTION)
    refusal = problems[0].message if problems else ""
    if not findings.functions or len(findings.functions[0].bounds) < len(METRICS):
        return Result(name, false=false, refusal=refusal or "a metric has no bound")
    (found,) = findings.functions
    is_compared = bool(found.compared) and not problems
    attained = {m for m in METRICS if is_compared and found.attained[m] == len(found.compared)}
    is_same, raises = (
        is_compared and found.is_exact,
        any(d.code == RAISED for d in found.diagnostics),
    )
    return Result(name, True, is_same, frozenset(attained), false, refusal, raises)


def survey(path, panel):
    source = read_source(path)
    functions = [node for node in ast.parse(source.text).body if isinstance(node, ast.FunctionDef)]
    with closing(Runner(path, Options().timeout)) as run:
        names = [function.name for function in functions if builds_from_a_size(function, run)]
        program = names and load_program(source, settings_of(Options()))
        for name in names:
            yield result_of(program, name, panel, run)


def summary(results):
    def share(label, holds):
        number = sum(map(bool, map(holds, results)))
        print(f"{label:<44}{number:>4}  {number / max(len(results), 1):>4.0%}")

    share("functions that build a circuit from a size", lambda each: True)
    share("with bounds on qubits, gatecount and depth", lambda each: each.has_bound)
    share("the same as Qiskit's, gate for gate", lambda each: each.is_same)
    for metric in METRICS:
        share(f"whose {metric} is exact", lambda each, metric=metric: metric in each.attained)
    share("exact in all three", lambda each: len(each.attained) == len(METRICS))
    share("that raise at a size that is admitted", lambda each: each.raises)
    share("with a false bound or a wrong circuit", lambda each: each.false)
    print(*[f"FALSE: {each.false}" for each in results if each.false], sep="\n")
    refusals = [re.sub(r"`[^`]*`|\d+", "_", each.refusal) for each in results if not each.has_bound]
    for refusal, number in Counter(refusals).most_common():
        print(f"{number:>4}  {refusal}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--each", action="store_true", help="print a line for each function")
    arguments, qiskit = parser.parse_args(), Path(find_spec("qiskit").origin).parent
    folders = arguments.folders or [qiskit / "synthesis", qiskit / "circuit" / "library"]
    results = []
    with session(Options(jobs=1), every_solver=False) as panel:
        for path in sorted(path for folder in folders for path in folder.rglob("*.py")):
            started = time.monotonic()
            try:
                for each in survey(path, panel):
                    results.append(each)
                    if arguments.each:
                        how = each.refusal or f"exact: {', '.join(sorted(each.attained))}"
                        how += "; it raises at an admitted size" * each.raises
                        seconds, started = time.monotonic() - started, time.monotonic()
                        print(f"{path.name} {each.name} ({seconds:.0f} s): {how}", flush=True)
            except ImportError as error:
                print(f"{path.name} is left out: importing it {error}")
    summary(results)
    return int(any(each.false for each in results))


if __name__ == "__main__":
    raise SystemExit(main())
