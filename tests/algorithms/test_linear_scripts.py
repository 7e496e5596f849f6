"""The certified programs need only linear arithmetic, which every solver decides."""

import shutil
import subprocess

import pytest

from pqr.checking.program import check_program
from pqr.language.modules import load
from pqr.language.source import read_source
from pqr.runtime.options import Options
from pqr.showing.scripts import scripts_of
from pqr_certificates import reader
from pqr_certificates.writer import dumps
from support import BIN, CASES, PROOFS

SOLVERS = {
    "yices": [str(BIN / "yices-smt2")],
    "Debian's z3": ["/usr/bin/z3", "-in"],
    "Debian's cvc5": ["/usr/bin/cvc5", "--lang", "smt2"],
}


@pytest.fixture(scope="module")
def scripts(panel):
    certificates = [path.read_bytes() for path in sorted(PROOFS.glob("*.cert"))]
    for name in ("approximate_fourier_exact", "surface_code"):
        checked = check_program(
            load(read_source(CASES / "products" / f"{name}.pq")), Options(), panel
        )
        assert checked.report.proved
        certificates.append(dumps(checked.certificate).encode())
    return sorted(
        {text for data in certificates for text in scripts_of(reader.loads(data)).values()}
    )


@pytest.mark.long
def test_every_script_is_linear_and_other_solvers_prove_it(scripts):
    assert len(scripts) > 400 and all(text.startswith("(set-logic QF_LIA)") for text in scripts)
    missing = [name for name, (program, *_) in SOLVERS.items() if not shutil.which(program)]
    for name in SOLVERS.keys() - missing:
        whole = "(reset)\n".join(scripts)
        answers = subprocess.run(SOLVERS[name], input=whole, capture_output=True, text=True).stdout
        assert answers.split() == ["unsat"] * len(scripts), name
    if missing:
        pytest.skip(f"not installed: {', '.join(missing)}")
