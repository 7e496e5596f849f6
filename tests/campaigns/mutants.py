"""Mutation testing of the kernel, replay and the comparison, with mutmut, on a copy under `src/`.

Prints the score, and each survivor that equivalent-mutants.txt does not explain. Arguments are
patterns for `mutmut run`, such as 'pqr_kernel.rules*'.
"""

import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
COPY = ROOT / "build" / "mutation"
REPLAY = ("metric_names", "panel", "reader", "reliance", "schema", "verdicts", "version1")
COMPARISON = ("comparison", "erasure", "whole_calls")
MUTATED = [
    "src/pqr_kernel/*.py",
    *[f"src/pqr_certificates/{name}.py" for name in REPLAY],
    *[f"src/pqr/language/{name}.py" for name in COMPARISON],
]
TESTS = ["tests/kernel", "tests/certificates"]
SLOW = ("unsat_never", "one_field", "by_linear_scripts", "closed_forms_agree", "has_a_model")
PYTEST = ["-p", "no:xdist", "-p", "no:pqr", "-k", f"not ({' or '.join(SLOW)})"]
KILLED = ("killed", "timeout", "segfault")

SETTINGS = f"""
[tool.pytest.ini_options]
pythonpath = ["src", "tests"]

[tool.mutmut]
source_paths = ["src"]
only_mutate = {MUTATED}
also_copy = ["tests", "proofs", "docs", "conformance"]
pytest_add_cli_args = {PYTEST}
pytest_add_cli_args_test_selection = {TESTS}
# These mostly crash at once or repeat another mutant, which would only inflate the score.
disable_mutation_types = ["argument.removal", "assignment", "string.wrap", "string.lower"]
timeout_multiplier = 4.0
"""


class Exposed(ast.NodeTransformer):
    """mutmut skips decorated functions, which every rule is, and it removes no statement."""

    def visit_Module(self, module):
        self.generic_visit(module)
        body = []
        for node in module.body:
            body.append(node)
            if isinstance(node, ast.FunctionDef):
                decorators, node.decorator_list = map(ast.unparse, node.decorator_list), []
                kept = [each for each in decorators if "cache" not in each]  # would hide a mutant
                body += [ast.parse(f"{node.name} = {each}({node.name})").body[0] for each in kept]
        return ast.Module(body, [])

    def visit_Call(self, call):
        self.generic_visit(call)
        if ast.unparse(call.func) in (
            "require",
            "_need",
        ):  # a mutant with True has lost the side condition
            call.args[0] = ast.BoolOp(ast.Or(), [call.args[0], ast.Constant(False)])
        return call


def copy():
    shutil.rmtree(COPY, ignore_errors=True)
    junk = shutil.ignore_patterns("__pycache__")
    for package in ("kernel/pqr_kernel", "certificates/pqr_certificates", "pqr"):
        shutil.copytree(ROOT / package, COPY / "src" / Path(package).name, ignore=junk)
    for folder in ("tests", "proofs", "docs", "conformance"):
        shutil.copytree(ROOT / folder, COPY / folder, ignore=junk)
    for path in (path for pattern in MUTATED for path in COPY.glob(pattern)):
        path.write_text(ast.unparse(Exposed().visit(ast.parse(path.read_text()))) + "\n")
    (COPY / "pyproject.toml").write_text(SETTINGS)


def mutmut(*words):
    command = [sys.executable, "-m", "mutmut", *words]
    return subprocess.run(command, cwd=COPY, check=True, capture_output=True, text=True).stdout


def change_of(mutant):
    """The function, and the line as the mutant has it."""
    lines = mutmut("show", mutant).splitlines()
    added = [line[1:].strip() for line in lines if line[:1] == "+" and line[:3] != "+++"]
    removed = [line[1:].strip() for line in lines if line[:1] == "-" and line[:3] != "---"]
    function = (
        mutant.partition("__mutmut")[0].replace(".x_", ".").replace(".xǁ", ".").replace("ǁ", ".")
    )
    return f"{function}: {added[0] if added else 'without ' + removed[0]}"


def dies_afresh(mutant):
    """mutmut switches a mutant on after the imports, which misses code that they run or intern."""
    command = [sys.executable, "-m", "pytest", "-xq", *PYTEST, *TESTS]
    environment = os.environ | {
        "MUTANT_UNDER_TEST": mutant,
        "PYTHONPATH": str(COPY / "mutants/src"),
    }
    done = subprocess.run(command, cwd=COPY / "mutants", env=environment, capture_output=True)
    return done.returncode != 0


def main():
    copy()
    subprocess.run([sys.executable, "-m", "mutmut", "run", *sys.argv[1:]], cwd=COPY, check=True)
    if dies_afresh(""):
        return "the tests fail with no mutant"
    listed = [line.strip().split(": ") for line in mutmut("results", "--all", "1").splitlines()]
    results = {mutant: result for mutant, result in listed if result != "not checked"}
    alive = {m: change_of(m) for m, result in results.items() if result not in KILLED}
    explained = Path(__file__).with_name("equivalent-mutants.txt").read_text().splitlines()
    unexplained = [c for m, c in alive.items() if c not in explained and not dies_afresh(m)]
    harmless = sum(change in explained for change in alive.values())
    killed = len(results) - harmless - len(unexplained)
    print(*unexplained, sep="\n")
    print(
        f"{len(results)} mutants: {killed} killed, {harmless} harmless, {len(unexplained)} others"
    )
    return bool(unexplained)


if __name__ == "__main__":
    sys.exit(main())
