"""Identifiers and comments from a certificate's names, which are untrusted text."""

import re
from collections.abc import Container
from itertools import chain, count

_KEYWORDS = """
    as at by cofix else end exists exists2 fix for forall fun if IF in let match mod return then
    using where with Prop Set SProp Type Axiom CoFixpoint Definition Fixpoint Hypothesis Parameter
    Theorem Variable lazymatch multimatch rew do check require because"""
# Every word that a statement may use. A size of that name would change what it says.
_VOCABULARY = """
    whole_call Forced Size Argument Wires Unit Nat Wire Qubit Bit Tensor List Bang Arrow ForAll Circ
    None Some True negb max min max_below sum_below N nat Count Depth Listed Reversibility
    width qubits bits none gatecount tcount depth tdepth"""
# These would only mislead a reader.
_FAMILIAR = "O S False true false t_gates"
RESERVED = frozenset(f"{_KEYWORDS} {_VOCABULARY} {_FAMILIAR}".split())


def identifier(name: str, taken: Container[str]) -> str:
    """In ASCII, as close to the name as can be, and neither reserved nor taken."""
    spelled = re.sub(r"[^\x00-\x7f]", lambda found: f"u{ord(found[0]):04x}", name)
    stem = re.sub(r"[^A-Za-z0-9']+", "_", spelled).rstrip("_")
    stem = stem if stem[:1].isalpha() else f"x{stem}"
    candidates = chain([stem], (f"{stem}_{number}" for number in count(2)))
    return next(each for each in candidates if each not in RESERVED and each not in taken)


def comment(text: str) -> str:
    """Coq reads strings and comments within a comment, so the marks of both are escaped."""
    escaped = re.sub(r'[^ -~]|["*]', lambda found: f"\\u{ord(found[0]):04x}", text)
    return f"(* {escaped} *)"
