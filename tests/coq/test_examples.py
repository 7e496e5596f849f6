"""The Fourier transform of metatheory/Examples is the one of proofs/qft.cert. This needs no Coq."""

import os
import re

from pqr.coq.derivations import Translation
from pqr.coq.syntax import list_of
from support import PROOFS, ROOT

HEADING = """\
(** The lines of proofs/qft.cert. Do not edit: RENEW_GOLDEN=1 pytest tests/coq/test_examples.py writes this. *)

From PQR Require Import Checker.Derivations.
"""


def citing_by_id(line, library):
    """An export gives each derivation a library of its own, and `check_theorems` has one for all."""
    return re.sub(r"(by_cite \w+) (\d+)", lambda cite: f"{cite[1]} {library[int(cite[2])]}", line)


def derivations_text(certificate):
    translation, lines, claims = Translation(certificate), [], []
    for theorem in translation.tables["theorem"]:
        derivation = translation.derivation(theorem["step"], f"derivation_{theorem['id']}")
        claims.append(f"({derivation.name}, {translation.entry('index', theorem['bound'])})")
        lines += [
            citing_by_id(new, derivation.library) for new in translation.definitions[len(lines) :]
        ]
    return "\n".join([HEADING, *lines, f"Definition claims := {list_of(claims)}.\n"])


def test_the_derivations_are_those_of_the_certificate():
    path = ROOT / "metatheory" / "Examples" / "FourierDerivations.v"
    text = derivations_text((PROOFS / "qft.cert").read_bytes())
    if os.environ.get("RENEW_GOLDEN"):
        path.write_text(text)
    assert path.read_text() == text
