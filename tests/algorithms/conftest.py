from functools import cache

import pytest

from pqr.checking.names import definition_named
from pqr.checking.program import check_program
from pqr.language.modules import load
from pqr.language.source import read_source
from pqr.running.runs import run_theorems
from pqr.runtime.options import Options, session
from simulation import Exported
from support import PROOFS


@pytest.fixture(scope="module")
def run():
    """Builds a definition of proofs/, which is checked once for all sizes."""
    with session(Options(), every_solver=False) as panel:

        @cache
        def report(file, name, metrics):
            program = load(read_source(PROOFS / f"{file}.pq"))
            return check_program(
                program, Options(metrics), panel, [definition_named(program, name)]
            ).report

        def built(file, name, metrics=("width",), **sizes):
            result = run_theorems(report(file, name, metrics), sizes, 10**6)
            assert result.status == 0, str(result)
            return result

        yield built


@pytest.fixture
def circuit(run):
    return lambda *definition, **sizes: Exported(run(*definition, **sizes).qasm())
