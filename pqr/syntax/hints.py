"""Help for habits from other languages. It changes no verdict."""

import re
from pathlib import Path

_STANDARD = Path(__file__).parent.parent / "library" / "std"

_FOR_A_TOKEN = {
    "->": "a function type is written with `-o`, and a function as `\\x :: Type. body`",
    "→": "a function type is written with `-o`",
    "⊗": "a tuple type is written `(A, B)`",
    "≤": "a limit is written with `<`",
    "≜": "a definition is written with `=`",
    "Σ": "a sum is written `sum[k<n] ...`",
    "∑": "a sum is written `sum[k<n] ...`",
    "^": "there are no powers: write `n*n`",
    ";": "bindings are chained with `let ... in let ... in ...`",
    "#": "a comment starts with `--`",
    "{-": "this comment is never closed with `-}`",
}

# Each pattern is sought in the line, with the place of the error marked by \0.
_FOR_A_LINE = {
    r"^\s*\0?\s*\{\s*\"": "if this is a certificate, `pqr replay` checks it",
    r"^from\b|^import .*\0": "a whole module is imported by its name: `import std.lists`, `import lib.layers`",
    r"\bwhere\b": "there is no `where`: use `let ... in`, or an earlier definition",
    r"forall\S* \w+ \0\w": "each index has a `forall` of its own: `forall n. forall m.`",
    r"\bfold \0": "a fold is written `fold(step, initial, list)`",
    r"\bapply \0": "a circuit is applied as `apply(circuit, wires)`",
    r"(::|-o|[(,])\s*\0\[\s*[A-Z]": "a list type has a length: `List[n] Qubit`",
    r"\d\0[a-z(]": "a product is written with `*`",
    r"[\[{,]\s*\w+\s*\0=": "a bound is written with a colon: `[width: n]`",
    r"\w \0\. \w": "there is no composition: write `f (g x)`",
    r"\blet\b.*=.*(\0,|\0=)": "each binding has a `let ... in` of its own",
}

_FOR_A_NAME = {
    "if": "there is no `if`: a bit controls a gate through `ccnot` or `ccz`",
    "return": "there is no `return`: the last expression is the result",
    "where": "there is no `where`: use `let ... in`, or an earlier definition",
    "measure": "a qubit is measured with `meas`",
}


def for_syntax(token: str, before: str, after: str) -> str:
    """`before` and `after` are the line on each side of the error."""
    line = f"{before[-200:]}\0{after[:200]}"
    found = (help for pattern, help in _FOR_A_LINE.items() if re.search(pattern, line))
    return _FOR_A_TOKEN.get(token) or next(found, "")


def for_a_name(name: str) -> str:
    for module in sorted(_STANDARD.glob("*.pq")):
        if f"\n{name} ::" in module.read_text(encoding="utf-8"):
            return f"it is in the standard library: add `import std.{module.stem}`"
    return _FOR_A_NAME.get(name, "")
