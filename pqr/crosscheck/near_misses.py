"""A generated program, changed a little: into one that is mostly wrong, or into another circuit."""

import re
from typing import NamedTuple

_ON_A_QUBIT = r"\b(?:tgate|hadamard|qnot|pauli.)\b"
_REWRITES = [
    # An index that is left out, written, or another.
    (r"(\bg\d+) @\d", r"\1"),
    (r"(\brepeat\d+|rgate|cr) @[\w+]+", r"\1"),
    (r"(\brepeat\d+|\bg\d+|rgate|cr|range|nat) @[\w+]+", r"\g<0>+1"),
    (r"(\beach\d+|\bg\d+|mcnot) (?![@=:])", r"\1 @1 "),
    # Another condition, or another cut.
    (r"(?<=\(if )([^\n]*?) (<|==|>=) ", r"\1 != "),
    (r"(?<=\)/)2(?= xs)", "3"),
    # Other places, or fewer steps.
    (r"(&xs\d+\[[^\]]*\]) (&xs\d+\[[^\]]*\])(?=[; ]+[}\n])", r"\2 \1"),
    (r"(for \w+ < )([^{]*) \{", r"\1(\2)/2 {"),
    # Another gate, or one more or less.
    (r"\b(?:hadamard|qnot|pauliY)\b", "pauliZ"),
    (r"\btgate\b", "hadamard"),
    (r"(?<=[qc])init0", "init1"),
    (rf"{_ON_A_QUBIT} (q\d+)", r"\1"),
    (rf"{_ON_A_QUBIT} (q\d+)", r"pauliY (\g<0>)"),
    (r"\binverse (?=\(\\\(u, us\)[^\n]*; \(u, us\)\))", "box "),
    (r"(?<=when )(?:T|Hadamard)\b", "S"),
    (r"(?<=[ (])(?:sgate|tdg|rgate @3) &u", "qnot &u"),
    # Other wires, or another angle.
    (r"\b(q\d+)(,? )(q\d+)(?=[ )]+(?:in|\n))", r"\3\2\1"),
    (r"(?<=\* )3|(?<=\()[57](?= [/%])", "4"),
    (r"(?<= )\*(?= 3)|(?<= )-(?= 1)", "+"),
]


class Change(NamedTuple):
    """Any three naturals: which kind of change, where, and with what."""

    kind: int
    site: int
    detail: int


def near_miss(text: str, metric: str, bound: str, change: Change) -> str:
    """`bound` is the one that was inferred for `main`."""
    small = ["0", "1", "2", "3", "n", "n+1"][change.detail % 6]
    others = re.findall(r"\b(?:q|b|xs)\d+", text) or ["()"]
    other = others[change.detail % len(others)]
    changes = [
        # A bound that is too low, on the whole or on a part.
        (r"(?m)^(main ::.*\}\)* -o)(?! .*\{depth)", rf"\1[{metric}: ({bound}) - 1]"),
        (r"-o(?= )|Circ(?=\()", rf"\g<0>[{metric}: {small}]"),
        (r"-o(?= )", f"-o[{small}+2]"),
        # A wire that is dropped.
        (r"[qc]discard \w+", "()"),
        (r"[qc]discard \w+", r"lift (\g<0>)"),
        (r"[qc]discard \w+", r"forall unused. \g<0>"),
        (r"let _ = fold", "let _ = "),
        # A wire that is copied, or taken for another.
        (r"let (q\d+) = [^\n]* in\n", r"\g<0>  let _ = qdiscard \1 in\n"),
        (r"let _ = [qc]discard \w+ in", r"\g<0> \g<0>"),
        (r"(?<=[ (])(?:q|b|xs)\d+", other),
        (r"qinit", "cinit"),
        # Another index.
        (r"(?:List\[|@|< )[\w+*-]+(?=[\]),. ])", r"\g<0>+1"),
        (r"(?:List\[|@|< )[\w+*-]+(?=[\]),. ])", r"\g<0>-1"),
        (r"(forall \w+) < [^.]*", r"\1"),
        # A place that is one off, or that meets another.
        (r"(?<=&)xs\d+(?:\[[^\]]*\])?\[[^\]]*(?=\])", r"\g<0>+1"),
        (r"(?<=&)xs\d+(?:\[[^\]]*\])?\[[^\]]*(?=\])", r"\g<0>-1"),
        (r"(for \w+ < [^{]*) \{", r"\1+1 {"),
        (r"(&xs\d+)(\[[^ ]*) \1\[[^ ;]*", r"\1\2 \1\2"),
        (r"(?<=\[)(i\d+)\+1\b", r"2*\1"),
        (r"&(?=q\d)", ""),
        # An inverse of what has none.
        (r"\w+ &u;", "reset &u;"),
        (r"qterm1 a", "qdiscard a"),
        (r"\w+ &u;", "let b = force cinit0 in Probe (&u, &b); cdiscard b;"),
        # A size that should have been ruled out.
        (r" >= 1 then", " >= 0 then"),
        (r"split @\(", "split @(1+"),
        (r"(\br\d+ @)\(i[-/]\d\)", r"\1i"),
        (r"xs\d+(?=\) in)", r"(let rest : x = \g<0> in rest : x)"),
        (r"(?<=\(\), )xs\d+(?=\) in)", r"(let rest : x = \g<0> in rest : x)"),
    ]
    if "depth" in metric:
        changes += [(r"(?:Qubit|Bit)(?!\{)", rf"\g<0>{{{change.detail % 2}}}")] * 4
        taken, claimed = [(0, 9), (9, 0), (9, 9), (0, 9)][change.detail % 4]
        narrow = rf"(\\w :: Qubit{{{taken}}}. \g<0> w)"
        changes += [(_ON_A_QUBIT, f"({narrow} :: Qubit{{{claimed}}} -o Qubit)")] * 3
    return _changed(text, changes, change)


def rewritten(text: str, change: Change) -> str:
    """Mostly of the same types and bounds, so that only the comparison can tell the two apart."""
    return _changed(text, _REWRITES, change)


def _changed(text: str, changes: list[tuple[str, str]], change: Change) -> str:
    first = change.kind % len(changes)
    for old, new in changes[first:] + changes[:first]:
        if sites := list(re.finditer(old, text)):
            site = sites[change.site % len(sites)]
            return text[: site.start()] + site.expand(new) + text[site.end() :]
    return text


def every_rewrite(text: str, most: int) -> list[str]:
    """Each kind of change, at its first places."""
    changes = (Change(kind, site, 0) for site in range(most) for kind in range(len(_REWRITES)))
    return [each for each in dict.fromkeys(rewritten(text, c) for c in changes) if each != text]
