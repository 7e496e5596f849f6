"""Generated nests of loops with affine places, each written in pqr and for Qiskit.

`python nests.py COUNT [SEED]` prints how often the inferred depth is exact, for docs/testing.md.
"""

import sys
import time
from functools import cache
from itertools import product
from random import Random
from statistics import median
from typing import NamedTuple

from qiskit import QuantumCircuit, qasm3

from pqr.checking.program import check_program
from pqr.language.modules import load
from pqr.language.source import Source
from pqr.running.runs import run_theorems
from pqr.runtime.options import Options, session

GATES = {
    1: [("hadamard", "h"), ("tgate", "t")],
    2: [("cnot", "cx"), ("cz", "cz")],
    3: [("toffoli", "ccx")],
}
SMALL, LARGE = [(0, 0), (1, 1), (2, 3), (3, 0), (5, 2)], [(12, 5), (17, 4), (13, 8)]
COLUMNS = ["Programs", "Count", "Exact", "Within a quarter", "Looser", "Worst ratio"]
COLUMNS += ["Not exact, and noted", "Median time", "Slowest"]


class Call(NamedTuple):
    gate: tuple[str, str]
    places: list[str]
    guards: list[str]  # without which a place would be missing, or two would meet


class Loop(NamedTuple):
    index: str
    limit: str
    body: list


@cache
def compiled(text):
    return compile(text.replace("/", "//"), "index", "eval")


def value(text, variables):
    """No text has a difference within another, so only the whole can stop at 0."""
    return eval(compiled(text), {}, variables)


def points(loops):
    found = [{"n": n, "m": m} for n, m in product(range(10), range(5))]
    for index, limit in loops:
        found = [{**point, index: step} for point in found for step in range(value(limit, point))]
    return found


def call(random, loops):
    """Mostly the first of many tries that needs no guard. Else the last, with those that it needs."""
    indices, count = [index for index, _ in loops], random.choice([1, 2, 2, 2, 2, 3])
    i, j = indices[-1], random.choice(indices)
    forms = [
        i,
        i,
        f"{i}+1",
        f"{i}+2",
        f"2*{i}",
        f"2*{i}+1",
        f"2*{i}+2",
        f"n-1-{i}",
        f"n-2-{i}",
        "0",
        "n-1",
    ]
    forms += [j, j, f"{i}+{j}+1", f"{i}+{j}", f"n/2+{i}"]
    everywhere = points(loops)
    for _ in range(random.choice([1, 40, 40, 40])):
        places = random.sample(sorted(set(forms)), count)
        conditions = [f"{place} < n" for place in places]
        conditions += [f"{place[2:].replace('-', '+')} <= n" for place in places if "-" in place]
        conditions += [f"{a} != {b}" for at, a in enumerate(places) for b in places[:at]]
        guards = [c for c in conditions if not all(value(c, point) for point in everywhere)]
        if not guards:
            break
    return Call(random.choice(GATES[count]), places, guards)


def loop(random, outer=()):
    index, limits = "ijk"[len(outer)], ["n", "n-1", "n-2", "n/2", "m", "2"]
    for other, _ in outer:
        limits += [other, f"n-1-{other}"]
    loops = (*outer, (index, random.choice(limits)))
    nesting = [0.45, 0.15, 0][len(outer)]
    parts = [loop if random.random() < nesting else call for _ in range(random.choice([1, 1, 2]))]
    return Loop(*loops[-1], [part(random, loops) for part in parts])


def in_pqr(statement):
    if isinstance(statement, Loop):
        return f"for {statement.index} < {statement.limit} {{ {'; '.join(map(in_pqr, statement.body))} }}"
    text = " ".join([statement.gate[0], *[f"&qs[{place}]" for place in statement.places]])
    return f"if {' and '.join(statement.guards)} {{ {text} }}" if statement.guards else text


def in_python(statement, indent=""):
    if isinstance(statement, Loop):
        body = "".join(in_python(each, indent + " ") for each in statement.body)
        return f"{indent}for {statement.index} in range({statement.limit}):\n{body}"
    guard = " and ".join(statement.guards) or "True"
    return f"{indent}if {guard}: circuit.{statement.gate[1]}({', '.join(statement.places)})\n"


def gates_of(circuit):
    return [(each.name, [circuit.find_bit(q).index for q in each.qubits]) for each in circuit.data]


def trial(panel, seed):
    """The program, and its inferred depth over Qiskit's at each large size. All else is asserted."""
    random = Random(seed)
    nests = [loop(random) for _ in range(random.choice([1, 1, 2]))]
    text = "f :: forall n. forall m. List[n] Qubit -o List[n] Qubit\n"
    text += f"f n m qs = {'; '.join(map(in_pqr, nests))}; qs\n"
    report = check_program(
        load(Source("nest.pq", text)), Options(["gatecount", "depth"]), panel
    ).report
    assert report.proved, f"{text}{report}"
    ratios = []
    for n, m in SMALL + LARGE:
        run, circuit = run_theorems(report, {"n": n, "m": m}, 10**6), QuantumCircuit(n)
        exec(
            "".join(map(in_python, nests)).replace("/", "//"), {"n": n, "m": m, "circuit": circuit}
        )
        assert run.measured["depth"] == circuit.depth() <= run.bound["depth"], (text, n, m)
        assert run.measured["gatecount"] == circuit.size() <= run.bound["gatecount"], (text, n, m)
        if (n, m) in (*SMALL[1:], LARGE[0]):
            assert gates_of(qasm3.loads(run.qasm())) == gates_of(circuit), (text, n, m)
        if (n, m) in LARGE:
            ratios.append(
                run.bound["depth"] / circuit.depth() if circuit.size() else 1 + run.bound["depth"]
            )
    return text, max(ratios), any("may be loose" in note for note in report.notes)


def main(count, first=0):
    rows = {"With no `if`": [], "With an `if`": []}
    with session(Options(), every_solver=False) as panel:
        for seed in range(first, first + count):
            started = time.perf_counter()
            text, ratio, is_noted = trial(panel, seed)
            seconds = time.perf_counter() - started
            rows["With an `if`" if " if " in text else "With no `if`"].append(
                (ratio, is_noted, seconds)
            )
            print(f"{seed}: {ratio:.2f}, {seconds:.1f} s, {text.splitlines()[1]}", file=sys.stderr)
    print(f"| {' | '.join(COLUMNS)} |\n{'|---' * len(COLUMNS)}|")
    for name, found in rows.items():
        ratios, noted, seconds = zip(*found, strict=True)
        close = sum(1 < ratio <= 1.25 for ratio in ratios)
        counts = [ratios.count(1), close, len(ratios) - ratios.count(1) - close]
        told = sum(ratio > 1 and note for ratio, note in zip(ratios, noted, strict=True))
        cells = [
            name,
            len(found),
            *counts,
            f"{max(ratios):.1f}",
            told,
            f"{median(seconds):.1f} s",
            f"{max(seconds):.0f} s",
        ]
        print(f"| {' | '.join(map(str, cells))} |")


if __name__ == "__main__":
    sys.setrecursionlimit(100_000)
    main(*map(int, sys.argv[1:]))
