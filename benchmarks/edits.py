"""How long `pqr lsp` takes from an edit at the end of shor.pq to its diagnostics, over the protocol."""

import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = ROOT / "proofs" / "shor.pq"

_FACTORING = """
factoring :: forall n. forall a. forall[width: 4*n + 2] modulus. List[2*n] Bit
factoring n a modulus = orderFinding @n @(2*n) @a @modulus
"""
_MEASURED = [
    ("qdiscardAll state", "cdiscardAll (measureAll state)"),
    ("/2 + 1] modulus", "/2 + n + 1] modulus"),
]

# Each with what it replaces, and the codes of the diagnostics that must come of it.
EDITS = {
    "the last definition measures `n` more qubits, and claims `n` more gates": (_MEASURED, []),
    "it claims one wire too few": ([("2*n + t + 2", "2*n + t + 1")], ["false-bound"]),
    "a new definition calls it": ([("  bits\n", "  bits\n" + _FACTORING)], []),
    "its last line is half typed": ([("  bits\n", "  (bi")], ["syntax"]),
}


def seconds_of_each_edit() -> dict[str, float]:
    """On a new server that has checked the file once. Each text is one that it has never seen."""
    sys.path.append(str(ROOT / "tests" / "editing"))
    from editor import Editor

    original, seconds = PROGRAM.read_text(), {}
    with Editor() as editor:
        uri = editor.open(PROGRAM.as_uri(), original)
        for name, (replacements, expected) in EDITS.items():
            editor.rewrite(uri, original)
            editor.diagnostics(uri)
            started = time.perf_counter()
            for old, new in replacements:
                editor.replace(uri, old, new)
            codes = [each["code"] for each in editor.diagnostics(uri)]
            seconds[name] = time.perf_counter() - started
            if codes != expected:
                raise RuntimeError(f"where {name}, the diagnostics are {codes}")
    return seconds
