"""Help for an error that has been found. It is loaded only then, so no proof rests on it."""

import re
from collections.abc import Collection, Container, Iterable, Mapping
from pathlib import Path

from pqr_kernel.gates import GATES
from pqr_kernel.scopes import Scope
from pqr_kernel.types import NAT, UNIT, Arrow, Bang, Circ, Forall, List, Tensor, Type, Wire

from . import core, habits, surface
from .diagnostics import suggestion
from .shapes import TypeVariable, front, shown

_STANDARD = Path(__file__).parent.parent / "library" / "std"

_LOGARITHM = "the logarithm is `log2(n)`, to the base 2 and rounded up"
_FOR_A_FUNCTION = {
    **dict.fromkeys(["log", "ln", "lg", "log10", "log_2"], _LOGARITHM),
    **dict.fromkeys(["pow", "exp"], "a power is written with `^`, as in `2^n`"),
    "sqrt": "there is no square root: name the root, as in `forall r. List[r^2] Qubit`, "
    "or write `2^((log2(n)+1)/2)`, which is never smaller than that of `n`",
    "ceil": "`/` rounds down, so `(n+w-1)/w` is `n/w` rounded up; `log2` rounds up already",
    "floor": "`/` rounds down already; `log2(n+1) - 1` is the logarithm rounded down",
    "mod": "a remainder is written `n % m`",
    "abs": "a difference stops at 0, so a distance is `max(n-m, m-n)`",
}

_ONE_ELEMENT = (
    "a gate takes one element, as in `hadamard &qs[i]`; in `qs : q` the list is on the left"
)

_FOR_A_TOKEN = {
    "->": "a function type is written with `-o`, and a function as `\\x :: Type. body`",
    "→": "a function type is written with `-o`",
    "⊗": "a tuple type is written `(A, B)`",
    "≜": "a definition is written with `=`",
    "Σ": "a sum is written `sum[k<n] ...`",
    "∑": "a sum is written `sum[k<n] ...`",
    "**": "a power is written with `^`, as in `2^n`",
    "^": "a power is an index: as a Nat it is `nat @(2^n)`",
    "√": _FOR_A_FUNCTION["sqrt"],
    "&": "conditions are joined with `and`",
    "²": "a power is written with `^`, as in `n^2`",
    ";": "a `let` ends in `in`, and a `;` stands between statements",
    "#": "a comment starts with `--`",
    "{-": "this comment is never closed with `-}`",
}

# Each pattern is sought in the line, with the place of the error marked by \0.
_FOR_A_LINE = {
    **habits.FOR_A_LINE,
    r"^\s*\0?\s*\{\s*\"": "if this is a certificate, `pqr replay` checks it",
    r"^from\b|^import .*\0": "a whole module is imported by its name: `import std.lists`, `import lib.layers`",
    **{rf"\b{name}\s*\0\(": help for name, help in _FOR_A_FUNCTION.items()},
    r"\blog2 \0[\w]": "write its brackets: `log2(n)`",
    r"forall\S* \w+ \0(<=|≤|>|≥|!=|==)": "a limit has `<`; other conditions follow a bar: `forall n | n >= 1.`",
    r"(\bif\b|\|).*\0\|\|": "conditions are joined with `or`",
    r"(\bif\b|\|)[^.]*[^<>!=]\0=": "equality is written `==`",
    r"\bfor \w+ \0": "a loop counts from 0, as in `for i < n { ... }`; `let @j = a + i in` starts it elsewhere",
    r"\bfor \0\(|\bfor [^{]*\0:": "a loop is written `for i < n { ... }`",
    r"\bif .*\bentry \0@": "name the number first: `let x = entry @i table in if x == 1 ...`",
    r"\bif [^{]*\w \0@": "a condition has no calls: name the number first, as in `let x = nat @i in if x ...`",
    r"\w\[.*\] *\0=": "a place changes by being lent to a call, as in `hadamard &qs[i]`",
    r"&\w+\[[^\]]*\0[:,]": "a slice is `qs[a..b]`, which ends before `b`, and a place in a grid is `g[y][x]`",
    r"&\w+\[(.*\.\.)?\s*\0(\]|\.\.)": "a slice has both its ends, as in `qs[0..n]`",
    r"&\w+\[\0-": "an index is never negative: the last element is `qs[n-1]`",
    r"\}\s*\0": "statements have a `;` between them, also after a `}`",
    r"\blen\s*\0\(": "a list's length is in its type: name it there, as in `forall n. List[n] Qubit`",
    r"\bwhen \w+ \0\{": "`when` takes one gate, then the bit and the wires: `when PauliX (&m, &q)`",
    r"^metric .*\d\0\.\d": "a weight is a whole number: count in a smaller unit",
    r"\b(rx|ry|c?phase) +\(?\d*\0[-.]": habits.ANGLE,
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

_CONTROLLED = (
    "there is no `controlled`, since its cost depends on how each gate is built: write the gates with "
    "their controls (`cnot`, `toffoli`, `cswap`, `cphase`), or declare a `gate` that takes the control. "
    "Under a bit, write `when G`"
)
_FOR_A_NAME = {
    **habits.FOR_A_NAME,
    "rec": "`rec` stands before a signature: `rec f :: forall n. ...`",
    "return": "there is no `return`: the last expression is the result",
    "where": "there is no `where`: use `let ... in`, or an earlier definition",
    "measure": "a qubit is measured with `meas`",
    **dict.fromkeys(["controlled", "control", "ctrl"], _CONTROLLED),
    **dict.fromkeys(["adjoint", "dagger"], "a circuit is undone by `inverse`"),
}


def for_syntax(token: str, before: str, after: str) -> str:
    """`before` and `after` are the line on each side of the error."""
    line = f"{before[-200:]}\0{after[:200]}"
    found = (help for pattern, help in _FOR_A_LINE.items() if re.search(pattern, line))
    return _FOR_A_TOKEN.get(token) or next(found, "")


def for_a_name(
    written: surface.Name,
    known: list[str],
    owner: str,
    indices: Container[str],
    stands_for: Mapping[str, str],
) -> str:
    """`stands_for` has the signature's name for each parameter of `owner` that is an index."""
    name, (source, start, end) = written
    before = source.text[max(0, start - 40) : start]
    if stands_for.get(name, name) != name:
        return f"`{name}` stands for an index; is `{stands_for[name]}` missing before it?"
    if (
        name in indices
        and re.search(r"\blet \w+ *=[^@;]*$", before)
        and " in " not in before[before.rfind("let ") :]
        and not re.search(r"\w( +|\()$", before)  # an argument
    ):
        return f"`{name}` is an index: `let @j = ...` names one, and `nat @{name}` is its Nat"
    if name in indices:
        return f"`{name}` is an index: pass it as `@{name}`, or as a Nat with `nat @{name}`"
    if name == owner:
        return f"a definition calls itself only if its signature says so: `rec {name} :: forall n. ...`"
    for module in sorted(_STANDARD.glob("*.pq")):
        if f"\n{name} ::" in module.read_text(encoding="utf-8"):
            return f"it is in the standard library: add `import std.{module.stem}`"
    gate = habits.for_a_called_name(name, before, source.text[end : end + 9])
    return _FOR_A_NAME.get(name) or gate or suggestion(name, known)


def for_a_metric(name: str, known: list[str], gates: Collection[str]) -> str:
    if f"\nmetric {name} =" in (_STANDARD / "metrics.pq").read_text(encoding="utf-8"):
        return "it is in the standard library: add `import std.metrics`"
    listed = f"the metrics are {', '.join(known)}, gates(NAME, ...) and depth(NAME, ...)"
    if habit := habits.for_a_metric(name, gates):
        return habit
    if "," in name:
        return "give --metric once for each"
    if name in GATES or name in gates:
        return f"a gate is counted by `gates({name})`"
    return listed if name == "gates" else suggestion(name, known) or listed


def for_an_index(name: str, known: Iterable[str]) -> str:
    binding = f"bind it with `forall {name}.` or `let @{name} = ...`; a Nat is no index"
    return _FOR_A_FUNCTION.get(name) or suggestion(name, known) or binding


def for_a_surplus(shape: Type, argument: surface.Argument, uses: list[core.Use]) -> str:
    """An argument is given to what cannot take it, after these uses."""
    given = [use.fitted.value.shape for use in uses if isinstance(use, core.Argument)]
    if argument.circuit:
        return "call it as `f x`, or `box` it" if isinstance(shape, Arrow) else ""
    if argument.span.text.startswith("["):
        return "an element is lent to a call, as in `hadamard &qs[i]`; a Nat is read by `entry @i table`"
    line, column = argument.span.source.position(argument.span.start)
    if not argument.span.source.line(line)[: column - 1].strip():
        return "if this starts a new statement, the one before it must end in `;`"
    if uses and not given and argument.span.text == "()":
        return "it takes no argument: `force` it"
    if NAT in given and any(isinstance(use, core.At) and use.index is None for use in uses):
        return "an index is given with `@`, as in `rgate @3 q`"
    return "there may be an argument too many"


def for_a_mismatch(scope: Scope, given: Type, wanted: Type, otherwise: str) -> str:
    needs = shown(scope, wanted)
    if shown(scope, given) == needs:
        return "write the depths and bounds that are left out of the function types here"
    for each in (given, wanted):
        if isinstance(each, TypeVariable):
            likely = suggestion(each.name, ["Qubit", "Bit", "Nat"]) if len(each.name) > 2 else ""
            return f"`{each.name}` starts in lower case, so it stands for any type. {likely}".strip(
                ". "
            )
    if isinstance(front(given)[1], Circ) and isinstance(front(wanted)[1], Arrow):
        return "it is a circuit: make it a function with `lift (\\wires. circuit wires)`"
    if isinstance(given, Bang) and shown(scope, given.body) == needs:
        return "it is lifted: `force` it"
    if isinstance(wanted, Bang) and not isinstance(given, Bang):
        return "a value that may be used many times is written `lift (...)`, with all of it inside"
    if isinstance(given, Forall) and not given.implicit:
        return f"give its index `{given.name}` with `@`"
    if isinstance(given, Arrow) and not isinstance(wanted, Arrow):
        return "it is a function: an argument may be missing"
    if isinstance(given, Tensor) and isinstance(wanted, Wire):
        return otherwise or "a gate takes its wires one after the other, as in `cnot a b`"
    if isinstance(given, List) and isinstance(wanted, Wire):
        return otherwise or _ONE_ELEMENT
    if given is UNIT and wanted.bundle:
        return (
            otherwise or "statements give `()`: end them with the wires to return, as in `...; qs`"
        )
    return otherwise


def for_a_box(shape: Type, inverted: bool) -> str:
    """It is no function from wires to wires."""
    if not inverted:
        return "a function of several wires takes them as one tuple"
    if not isinstance(shape, Arrow):
        return (
            "to undo what makes wires from none, write a function: `inverse (\\(). force qinit0)`"
        )
    if not shape.domain.bundle:
        return "give it all but its wires first, in brackets: `inverse (rx 1 8) &q`"
    if isinstance(shape.codomain, Bang):
        return "its result is lifted: `force` it"
    return "it must take its wires as one tuple: `inverse CNot (&a, &b)`, or `inverse (\\(a, b). cnot a b)`"


def for_a_gate(name: str, known: list[str]) -> str:
    if gate := habits.gate_meant(name, known):
        return f"that gate is `{gate}` here"
    if name == "ccz":  # the nearest spelling would be another gate
        return "`CCZ` is a Z under a classical bit; Qiskit's `ccz` is `CCPauliZ`, in a file that has one"
    return suggestion(name, known) or f"the gates are {', '.join(known)}"


def for_a_module(name: str, folder: Path, is_standard: bool) -> str:
    known = [f"std.{path.stem}" for path in _STANDARD.glob("*.pq")]
    return habits.for_a_module(name) or suggestion(
        name, known if is_standard else [*known, *[p.stem for p in folder.glob("*.pq")]]
    )
