"""cvc5 and z3 through PySMT, which parses the very text that the kernel printed."""

import io
import os
import sys
from contextlib import suppress
from typing import Any

from .answers import Answer

os.environ["PYSMT_CYTHON"] = "false"  # or PySMT compiles its parser into the home folder

_BRIEF_MILLISECONDS = 1000
_QUERIES_PER_ENVIRONMENT = 200  # an environment keeps every formula that it has seen


class Embedded:
    def __init__(self, name: str) -> None:
        self.name, self.asked = name, 0
        self.parser: Any = None
        self.solver_class: Any
        if name == "z3":
            import z3
            from pysmt.solvers.z3 import Z3Solver

            self.solver_class, self.version = Z3Solver, z3.get_version_string()
        else:
            sys.modules["z3"] = None  # type: ignore[assignment]  # or PySMT loads that too
            import cvc5
            from pysmt.solvers.cvcfive import CVC5Solver

            self.solver_class, self.version = CVC5Solver, cvc5.__version__
        self._renew()

    def _renew(self) -> None:
        from pysmt.environment import reset_env
        from pysmt.smtlib.parser import SmtLibParser

        self.parser = SmtLibParser(reset_env())

    def _options(self, milliseconds: int) -> dict[str, object]:
        if self.name == "z3":
            # z3's tactics are slower to start than its plain core, and settle a little more.
            plain = milliseconds <= _BRIEF_MILLISECONDS
            return {"timeout": milliseconds, "combined_solver.ignore_solver1": plain}
        # PySMT 0.9.6 switches these two on, and they can crash cvc5.
        return {"tlimit-per": milliseconds, "ite-simp": "false", "simp-ite-compress": "false"}

    def solve(self, text: str, seconds: float) -> Answer:
        try:
            return self._solve(text, seconds)
        except Exception:
            self._renew()  # PySMT's type checker keeps its stack after a failure
            raise

    def _solve(self, text: str, seconds: float) -> Answer:
        from pysmt.exceptions import SolverReturnedUnknownResultError

        self.asked += 1
        if self.asked % _QUERIES_PER_ENVIRONMENT == 0:
            self._renew()
        script = self.parser.get_script(io.StringIO(text))
        # The script's own logic: PySMT's detection would hand cvc5 a linear one for products.
        (logic,) = (command.args[0] for command in script.filter_by_command_name("set-logic"))
        options = self._options(max(1, round(seconds * 1000)))
        with self.solver_class(
            self.parser.env, logic, generate_models=True, incremental=False, solver_options=options
        ) as solver:
            for command in script.filter_by_command_name("assert"):
                solver.add_assertion(command.args[0])
            try:
                if not solver.solve():
                    return Answer("unsat")
            except SolverReturnedUnknownResultError:
                return Answer("unknown")
            symbols = [command.args[0] for command in script.filter_by_command_name("declare-fun")]
            with suppress(Exception):  # `sat` counts against a proof even with no model
                values = [int(solver.get_value(symbol).constant_value()) for symbol in symbols]
                return Answer("sat", dict(zip(map(str, symbols), values, strict=True)))
            return Answer("sat")
