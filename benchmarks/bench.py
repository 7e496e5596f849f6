"""Whole-process times and peak memory, as Markdown tables. docs/performance.md gives the method."""

import argparse
import compileall
import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

import edits

from programs import SHAPES

ROOT = Path(__file__).resolve().parent.parent
PQR = [str(Path(sys.executable).with_name("pqr"))]
SIZES = {
    "chain": (1000, 10_000),
    "calls": (300, 3000),
    "wide": (500, 5000),
    "literal": (500, 5000),
    "live": (500, 5000),
    "nest": (5, 50),
    "places": (3000, 30_000),
    "branches": (3000, 30_000),
}
_ASSUMING = "--allow-assumptions"  # for files that were written for a peer
SUITES = ("proofs", "products", "large", "loops", "python", "run", "editor", "solvers")


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # of the largest process

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def once(command: list[str], output: Path) -> Cost:
    started = time.perf_counter()
    with output.open("w") as file:
        process = subprocess.Popen(command, stdout=file, stderr=file)
        _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    unit = 1 << 20 if sys.platform == "darwin" else 1 << 10
    return Cost(time.perf_counter() - started, usage.ru_maxrss / unit)


class Bench:
    def __init__(self, folder: Path, runs: int, peer: str | None) -> None:
        self.folder, self.runs, self.peer = folder, runs, peer
        self.output, self.failed = folder / "output", False

    def cost(self, *command: object) -> str:
        try:
            costs = [once(list(map(str, command)), self.output) for _ in range(self.runs)]
        except (subprocess.CalledProcessError, OSError) as error:
            self.failed |= command[0] == PQR[0]
            return f"failed: {getattr(error, 'returncode', error)}"
        return str(Cost(median(c.seconds for c in costs), max(c.megabytes for c in costs)))

    def checkers(self, programs: dict[str, Path]) -> None:
        heading("Program", "check", "certify", "replay", "Certificate", *["peer"] * bool(self.peer))
        for name, program in programs.items():
            certificate = self.folder / f"{program.stem}.cert"
            costs = [
                self.cost(*PQR, "check", program, _ASSUMING),
                self.cost(*PQR, "certify", program, "-o", certificate, _ASSUMING),
                self.cost(*PQR, "replay", certificate, _ASSUMING),
                f"{certificate.stat().st_size / 1000:,.0f} kB" if certificate.exists() else "",
            ]
            row(name, *costs, *[self.cost(*shlex.split(self.peer), program)] if self.peer else [])

    def proofs(self) -> None:
        programs = [*sorted(ROOT.glob("proofs/*.pq")), ROOT / "tests/programs/nested_maxima.pq"]
        self.checkers({program.name: program for program in programs})

    def products(self) -> None:
        programs = [
            *sorted(ROOT.glob("tests/cases/products/*.pq")),
            ROOT / "tests/cases/holds/parity_tree.pq",
        ]
        self.checkers({program.name: program for program in programs})

    def large(self) -> None:
        programs = {}
        for shape, sizes in SIZES.items():
            for size in sizes:
                programs[f"{shape} {size}"] = path = self.folder / f"{shape}{size}.pq"
                path.write_text(SHAPES[shape](size))
        self.checkers(programs)

    def loops(self) -> None:
        (straight := self.folder / "places.pq").write_text(SHAPES["places"](3000))
        heading("Program", "check")
        for name, program in (
            ("loops.pq", ROOT / "benchmarks/loops.pq"),
            ("places 3000", straight),
        ):
            metrics = [f"--metric={metric}" for metric in ("width", "gatecount", "depth")]
            row(name, self.cost(*PQR, "check", program, *metrics))

    def python(self) -> None:
        self.checkers({path.name: path for path in sorted(ROOT.glob("benchmarks/qiskit_*.py"))})

    def run(self) -> None:
        heading("n", "Gates", "By loops", "By folds")
        for n in (125, 250, 500, 1000):
            programs = [ROOT / "benchmarks" / name for name in ("loops.pq", "rotations.pq")]
            costs = [
                self.cost(*PQR, "run", each, "qft", f"n={n}", "--limit", 10**7) for each in programs
            ]
            row(n, f"{n * (n + 1) // 2:,}", *costs)

    def editor(self) -> None:
        checks, sessions = [], []
        for _ in range(self.runs):  # in turns, so that both meet the same noise
            checks.append(once([*PQR, "check", str(edits.PROGRAM)], self.output).seconds)
            sessions.append(edits.seconds_of_each_edit())
        heading("In shor.pq", "Time", "Share of a fresh `check`")
        row("a fresh `check`", f"{median(checks):.2f} s", "")
        for name in edits.EDITS:
            seconds = median(session[name] for session in sessions)
            row(name, f"{seconds:.2f} s", f"{seconds / median(checks):.0%}")
            self.failed |= seconds > median(checks) / 5

    def solvers(self) -> None:
        heading("Queries", "diff-solvers", "Queries a second")
        for count in (1500, 6000):
            words = ["diff-solvers", "--count", str(count), "-o", str(self.folder), "--json"]
            cost = once([*PQR, *words], self.output)
            queries = json.loads(self.output.read_text())["queries"]
            row(f"{queries:,}", cost, f"{queries / cost.seconds:.0f}")


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*names: str) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", nargs="*", help=f"{', '.join(SUITES)}, or programs (default: all)")
    parser.add_argument("--runs", type=int, default=3, help="of each command (default: 3)")
    parser.add_argument("--peer", metavar="COMMAND", help="another checker, given each file too")
    arguments = parser.parse_args()
    files = [name for name in arguments.what if name not in SUITES]
    for name in files:
        if not Path(name).is_file():
            parser.error(f"{name} is neither a suite nor a file")
    peer = arguments.peer and shlex.split(arguments.peer)
    if peer and not shutil.which(peer[0]):
        parser.error(f"there is no program {peer[0]}")
    if arguments.runs < 1:
        parser.error("--runs is at least 1")
    for package in ("pqr", "kernel", "certificates"):  # as an installed package would be
        compileall.compile_dir(ROOT / package, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), arguments.runs, arguments.peer)
        if files:
            bench.checkers({name: Path(name).resolve() for name in files})
        for suite in SUITES:
            if suite in (arguments.what or SUITES):
                getattr(bench, suite)()
    return bench.failed


if __name__ == "__main__":
    sys.exit(main())
