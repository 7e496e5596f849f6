"""Help for what comes naturally after Python and Qiskit. Like `hints`, it is loaded only for an error."""

import re
from collections.abc import Collection

from pqr_kernel.gates import GATES

ANGLE = "an angle is a/b of a turn, for two naturals, as in `rx 1 8 &q`"
_IN_PYTHON = "Python goes in a file whose name ends in .py, which every command takes too"
_WEIGHTS = (
    "weights are declared in a .pq file, as in `metric cost = 10*CNot + T`; "
    "`pqr translate FILE.py -o FILE.pq` makes one of a Python file"
)

# Each pattern is sought in the line, with the place of the error marked by \0.
FOR_A_LINE = {
    r"^def \w+\s*\(": f"a definition is `f x = ...`, below `f :: Type`; {_IN_PYTHON}",
    r"^from (qiskit|numpy|math)\b": f"the gates need no import; {_IN_PYTHON}",
    r"^\w+ *\0: ": "a signature has two colons: `f :: Qubit -o Qubit`",
    r"\w\0\.[a-z_]+\(": "there are no methods: a gate stands before its wires, as in `cnot &a &b`",
    r"&[\w\[\]+*-]+\0, *&": "a gate takes its wires with no commas, as in `cnot &a &b`",
    r"\b(rz|p|cp) +\(?\d*\0[-.]": f"{ANGLE}; that gate is `phase` or `cphase` here",
    r"\b(Qubit|Bit)\0\[|\bList\[(Qubit|Bit)\] *\0": "a register has the type `List[n] Qubit`",
    r"forall\S* \w+\0,": "each index has a `forall` of its own: `forall n. forall m.`",
    r"\w */\0/": "`/` rounds down already",
    r"\0(//|\"\"\")": "a comment starts with `--`",
    r"\0elif\b": "write `else if`",
    r"\bif [^{]*\0:": "a branch is written `if i == 0 { ... }`",
    r"\bwhile\b.*\0": "there is no `while`: a loop has a limit, as in `for i < n { ... }`",
    r"\bfor \w+ \0in (?!range\b)[a-z]": "a loop counts positions: `for i < n { hadamard &qs[i] }`",
    r"^\s+\w+ \0= .*;\s*$": "a size is named by `let @m = ... in`, and a value by `let x = ... in`",
    r";\s*\0\s*(--.*)?$": "after the last `;` comes the result, such as the wires to return",
    r"(-o|!) *\[[^\]]*\0(<=|≤)": "a bound is written with a colon: `[gatecount: n]`",
    r"\bO\0\(": "a bound has its constants, as in `3*n + 1`; leave it out to have it inferred",
}

# Qiskit's names, with our gate and our function. The nearest spelling would be another gate.
_GATES = {
    "h": ("Hadamard", "hadamard"),
    "x": ("PauliX", "qnot"),
    "y": ("PauliY", "pauliY"),
    "z": ("PauliZ", "pauliZ"),
    "s": ("S", "sgate"),
    "t": ("T", "tgate"),
    "cx": ("CNot", "cnot"),
    "ccx": ("Toffoli", "toffoli"),
    "mcx": ("MCNot", "mcnot"),
    "p": ("Phase", "phase"),
    "rz": ("Phase", "phase"),
    "cp": ("CPhase", "cphase"),
}
_ON_ONE_QUBIT = ("sx", "sxdg", "u")
_ON_TWO_QUBITS = ("cy", "ch", "crx", "cry", "crz", "rxx", "ryy", "rzz", "ecr", "iswap")
FOR_A_NAME = {
    "pauliX": "that gate is `qnot` here",
    "pi": ANGLE,
    **dict.fromkeys(
        ["QuantumCircuit", "QuantumRegister"],
        "`qinitAll @n` makes a register, after `import std.registers`",
    ),
}

_METRICS = {
    **dict.fromkeys(["size", "ops", "gate", "count_ops"], "all gates are counted by `gatecount`"),
    **dict.fromkeys(["2q", "num_nonlocal_gates"], "two-qubit gates are counted by `twoQubit`"),
    "t": "T gates are counted by `tcount`, or by `t7` with 7 for each Toffoli",
}


def for_a_called_name(name: str, before: str, after: str) -> str:
    """Only where it stands before an argument: elsewhere `x` or `t` is more likely a variable."""
    is_first = re.search(r"([=;{($.]|\b(in|then|else))\s*$", before)
    has_argument = re.match(r"\(| +(?!(in|then|else)\b)[\w(]", after)
    if not (re.match(r" +(&|\d)", after) or (is_first and has_argument)):
        return ""
    if name.lower() in _GATES:
        return f"that gate is `{_GATES[name.lower()][1]}` here"
    if name in (*_ON_ONE_QUBIT, *_ON_TWO_QUBITS):
        wires = "Qubit" if name in _ON_ONE_QUBIT else "(Qubit, Qubit)"
        return f"the prelude has no such gate: declare it, as in `gate {name.upper()} :: {wires}`"
    return ""


def gate_meant(name: str, known: Collection[str]) -> str | None:
    """A translation declares `RZ` and `CCPauliZ` where its Python has `rz` and `ccz`."""
    spelt = {each.lower(): each for each in known if each not in ("CCZ", "CCNot")}
    usual = {"ccz": "ccpauliz", "ccnot": "toffoli"}.get(name.lower(), name.lower())
    return spelt.get(usual) or _GATES.get(usual, (None,))[0]


def for_a_metric(name: str, gates: Collection[str]) -> str:
    if "=" in name:
        return _WEIGHTS
    if name in _METRICS:
        return _METRICS[name]
    gate = gate_meant(re.sub(r"[-_]?count$", "", name), [*GATES, *gates])
    is_misspelt_metric = gate in ("T", "Toffoli") and name.lower() != "ccx"
    return f"a gate is counted by `gates({gate})`" if gate and not is_misspelt_metric else ""


def for_a_module(name: str) -> str:
    is_python = name.partition(".")[0] in ("qiskit", "numpy", "math")
    return f"the gates need no import; {_IN_PYTHON}" if is_python else ""


def for_a_gate_call(name: str, problem: str, arguments: int) -> str:
    """`problem` is the message about an argument of the prelude's `name`."""
    lacks_a_bit = "Bit` is needed" in problem or "`(Bit, Qubit)`" in problem
    if name.lower() == "ccnot" and lacks_a_bit:
        return f"`{name}` is an X under one classical `Bit`: Qiskit's `ccx` is `toffoli &a &b &t`"
    if name.lower() == "ccz" and lacks_a_bit:
        instead = "`hadamard &t; toffoli &a &b &t; hadamard &t`"
        return f"`{name}` is a Z under one classical `Bit`: Qiskit's `ccz` is {instead}"
    if name in ("rx", "ry", "phase", "cphase") and problem.endswith("`Nat` is needed"):
        return ANGLE
    if name in GATES and len(GATES[name].inputs) == arguments > 1:
        return f"`{name}` takes its wires as one tuple, as in `CNot (&a, &b)`"
    return ""
