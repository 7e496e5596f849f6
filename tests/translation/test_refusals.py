"""What is not translated, and why. Each of these would get a false bound from a careless reading."""

from textwrap import dedent, indent

import pytest

from pqr.language.source import Source
from pqr.runtime.options import within_limits
from pqr.runtime.settings import Settings
from pqr.translation.loading import load_program
from pqr_certificates.status import Status

HEAD = """\
import functools, random
import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit.library import QFTGate, TwoLocal
from elsewhere import unknown
"""


def program_of(body, before=""):
    body = indent(dedent(body).strip(), "    ")
    text = f"{HEAD}{dedent(before)}\ndef f(n):\n    qc = QuantumCircuit(n)\n{body}\n    return qc\n"
    with within_limits():
        return load_program(Source("t.py", text), Settings())


def error_of(body, before=""):
    """It must point at the line that ends in `# here`."""
    program = program_of(body, before)
    (error,) = program.own[-1].errors
    assert error.span.source is program.source
    assert program.source.line(program.source.position(error.span.start)[0]).endswith("# here")
    assert error.help
    return error


REFUSED = [
    ("for i, bit in enumerate(bin(2**n)):\n    qc.mcry(1, [i], 0)  # here", "", "`mcry`"),
    ("qc.mcx([0, 1, 2], 3)\nqc = qc.decompose()  # here", "", "what `decompose` makes"),
    ("for q in zip(*[QuantumRegister(1)] * n):  # here\n    qc.h(0)", "", "number of these"),
    ("xs = [0]\nfor _ in range(30):\n    xs = xs + xs  # here", "", "too many steps"),
    ("unknown(qc)  # here", "", "`unknown` is unknown code"),
    ("unknown([1, (qc,)])  # here", "", "`unknown` is unknown code"),
    ("unknown(qc.h)  # here", "", "`unknown` is unknown code"),
    ("unknown(lambda: qc.h(0))  # here", "", "`unknown` is unknown code"),
    ("unknown.field = qc  # here", "", "setting `field`"),
    ("unknown(qc.qubits)  # here\nqc.h(0)", "", "`unknown` is unknown code"),
    ("qs = [0]\nunknown(qs)  # here\nqc.h(qs)", "", "`unknown` is unknown code"),
    (
        "qs = list(range(n))\nrandom.shuffle(qs)\nqc.h(range(qs[0]))  # here",
        "",
        "depends on unknown data",
    ),
    ("unknown(lambda: late.h(0))  # here\nlate = qc", "", "`unknown` is unknown code"),
    (
        "k = 1\ndef more():\n    nonlocal k\n    k += 1\nunknown(more)  # here\nqc.h(range(k))",
        "",
        "unknown code",
    ),
    ("global last\nlast = qc\nlast.h(0)  # here", "", "unknown code"),
    ("kept.append(qc)\nkept[-1].h(0)  # here", "kept = []", "unknown code"),
    ("qc.data.append(1)  # here", "", "`data` of a circuit"),
    ("qc.h(0).inverse()  # here", "", "a gate that was just added"),
    ("qc.mcrx(1, [0], 1)  # here", "", "`mcrx` of a circuit"),
    ("qc.compose(TwoLocal(n), inplace=True)  # here", "", "gates are not known"),
    ("qc.append(QFTGate(n), range(n))\nqc = qc.decompose()  # here", "", "what `decompose` makes"),
    ("qc.cx(0, 1, ctrl_state=0)\nqc = qc.decompose()  # here", "", "what `decompose` makes"),
    ("qc.h(np.argsort(np.zeros(n)))  # here", "", "this qubit depends on unknown data"),
    ("for _ in range(int(np.sqrt(n))):  # here\n    qc.h(0)", "", "depends on unknown data"),
    ("for _ in range(int(n / 49 * 49)):  # here\n    qc.h(0)", "", "depends on unknown data"),
    ("for _ in range(n / 2):  # here\n    qc.h(0)", "", "is not an integer"),
    (
        "for _ in enumerate(np.argsort(np.zeros(n))):  # here\n    qc.h(0)",
        "",
        "depends on unknown data",
    ),
    ("while random.random() < 0.5:  # here\n    qc.h(0)", "", "this `while`"),
    ("k = 0\nfor i in range(n):  # here\n    k = k * k + i\nqc.h(range(k))", "", "no formula"),
    (
        "qc.h(0)\nfor _ in range(n):  # here\n    qc.compose(qc.copy(), inplace=True)",
        "",
        "changes and uses",
    ),
    ("qs = [0]\nfor q in qs:  # here\n    qs.append(q)\n    qc.h(q)", "", "changes while"),
    (
        "pairs = zip(range(n), range(n))  \nlist(pairs)  # here\nfor a, _ in pairs:\n    qc.h(a)",
        "",
        "used twice",
    ),
    ("any(qc.h(i) for i in range(n))  # here", "", "has an effect"),
    ("try:  # here\n    qc.h(n)\nexcept Exception:\n    qc.h(0)", "", "kind of statement"),
    (
        "for i in range(n):  # here\n    qc.h(i)\n    if i * i > n:\n        return qc",
        "",
        "`return` in a loop",
    ),
    ("eval('qc.h(0)')  # here", "", "can reach every variable"),
    ("qc.h(0)", "QuantumCircuit.h = unknown  # here", "what the names in this file mean"),
    ("qc.h(range(K))", "K = 1\nK = 2  # here", "what `K` stands for"),
    (
        "qc.h(range(K))  # here",
        "K = 1\ndef more():\n    global K\n    K += 1",
        "depends on unknown data",
    ),
    ("qc.h(QS)  # here", "QS = [0]\nQS.append(1)", "shared between calls"),
    ("g(qc)  # here", "def g(qc, qs=[0]):\n    qs.append(0)\n    qc.h(qs)", "shared between calls"),
    (
        "g(qc, n)",
        "def g(qc, n):\n    if n:\n        g(qc, n - 1)  # here\n        qc.h(0)",
        "recursion",
    ),
    ("g(qc)", "@unknown  # here\ndef g(qc):\n    qc.h(0)", "this decorator is unknown code"),
    (
        "g(1).h(0)\nqc.compose(g(1), inplace=True)  # here",
        "@functools.cache\ndef g(n):\n    return QuantumCircuit(n)",
        "cached",
    ),
    (
        "g = QuantumCircuit(1).to_gate()\ng.definition = unknown  # here\nqc.append(g, [0])",
        "",
        "`definition`",
    ),
    ("other = qc\nfor _ in range(n):  # here\n    qc = qc.compose(other)", "", "no formula"),
    (
        "k = 0\nfor q in (i for i in range(n) if i <= k):  # here\n    qc.h(q)\n    k += 1",
        "",
        "changes while",
    ),
    ("a, b = [0], [0, 0]\nmin(a, b, key=len).append(0)  # here\nqc.h(a)", "", "which of these"),
    (
        "g(qc)",
        "def g(qc, **named):\n    named['k'] = 3\n    h(qc, **named)  # here\ndef h(qc, k=1):\n    qc.h(range(k))",
        "keyword arguments",
    ),
    (
        "angles = np.zeros(n)\nangles.resize(2 * n)  # here\nfor a in angles:\n    qc.rx(a, 0)",
        "",
        "`resize`",
    ),
    ("qc.h(range(int(np.log2(2**n - 1))))  # here", "", "depends on unknown data"),
    (
        "seen, k = [], 0\nfor i in range(n):  # here\n    qc.h(range(k + 1))\n    seen.append(i)\n    k = len(seen)",
        "",
        "this loop",
    ),
    (
        "rows = []\nfor i in range(n):  # here\n"
        "    if i % 2 == 0:\n        row = []\n        rows.append(row)\n"
        "    row.append(i)\nfor row in rows:\n    qc.h(row)",
        "",
        "this loop",
    ),
    (
        "rows = []\nfor i in range(n):  # here\n"
        "    if i % 2 == 0:\n        row = [i]\n        rows.append(row)\n"
        "row.append(0)\nfor each in rows:\n    qc.h(each)",
        "",
        "this loop",
    ),
    (
        "k = 0\nfor i, bit in enumerate(bin(random.getrandbits(99))):  # here\n    k += 1\nqc.h([0] * k)",
        "",
        "depends on unknown data",
    ),
]


@pytest.mark.parametrize(("body", "before", "reason"), REFUSED, ids=[row[0] for row in REFUSED])
def test_it_is_refused(body, before, reason):
    error = error_of(body, before)
    assert (error.code, error.status) == ("untranslatable", Status.NOT_PROVED)
    assert reason in error.message


RAISING = [
    ("qc.h(n)  # here", "this qubit is out of range"),
    ("qc.h(-n - 1)  # here", "this qubit is out of range"),
    (
        "for i in range(0, n, 2):\n    qc.cx(i, i + 1)  # here",
        "at n = 5: this qubit is out of range",
    ),
    ("qc.cx(n - 1, 8 % n)  # here", "at n = 9: this is given one qubit twice"),
    (
        "a = QuantumRegister(9)\nqc.add_register(a)\nqc.h(a[n])  # here",
        "at n = 9: this index is out of range",
    ),
    ("qc.h(range(n, 7))  # here", "out of range"),
    ("qc.h(0)\nqc.h(1 // (n - 6) * 0)  # here", "at n = 6"),
    ("qc.barrier()\nqc.to_gate()  # here", "`to_gate` takes only unitary gates"),
    ("for i in range(n):\n    assert i != 7  # here", "at n = 8"),
]


@pytest.mark.parametrize(("body", "reason"), RAISING, ids=[row[0] for row in RAISING])
def test_it_raises_at_a_size_that_is_not_small(body, reason):
    error = error_of(body)
    assert (error.code, error.status) == ("raises", Status.REJECTED)
    assert reason in error.message


def test_what_raises_only_for_some_data_is_not_called_false():
    error = error_of(
        "for i in range(n):\n    if random.random() < 0.5:\n        qc.h(i + 1)  # here"
    )
    assert (error.code, error.status) == ("raises", Status.NOT_PROVED)


@pytest.mark.parametrize(
    ("body", "title"),
    [
        ("pass", "f(n)"),
        ("qc.h(0)", "f(n), if n >= 1"),
        ("qc.h(range(n))", "f(n), if n >= 1"),
        ("for i in range(4000):\n    qc.h(i % n)", "f(n), if n >= 1"),
        ("for i in range(300):\n    qc.h(i)", "f(n), if n >= 300"),
        ("qc.h(9)", "f(n), if n >= 10"),
        ("for i in range(n):\n    qc.cx(i, (i + 2) % n)", "f(n), if n >= 3"),
        ("if n % 2:\n    raise ValueError\nqc.h(0)", "f(n), if n >= 1 and n % 2 == 0"),
        ("assert 100 <= n < 200", "f(n), if n >= 100 and n <= 199"),
        ("qc.h(range(2 ** (n - 3) - 2 ** (n - 3) + 1))", "f(n), if n >= 3"),
        ("if unknown():\n    raise ValueError", "f(n)"),
    ],
)
def test_the_precondition_is_the_least(body, title):
    assert program_of(body).units["f"].title == title


def test_code_that_is_not_understood_is_passed_over_if_the_circuit_does_not_depend_on_it():
    body = """
        try:
            table = {k: unknown(k) for k in range(n)}
        except ValueError:
            table = None
        while unknown(table):
            print(table)
        qc.rx(table[0], 0)
    """
    assert program_of(body).functions["f"].is_exact


@pytest.mark.parametrize("stars", ["qiskit qiskit.circuit.library", "math qiskit numpy"])
def test_the_usual_packages_may_be_imported_whole(stars):
    imports = "".join(f"from {module} import *\n" for module in stars.split())
    assert program_of("qc.append(RXGate(pi), [0])", imports).functions["f"].is_exact


def test_a_parameter_that_may_be_a_list_is_not_taken_for_a_size():
    before = "def g(n, qubits):\n    qc = QuantumCircuit(n)\n    qc.h(qubits)\n    return qc"
    (error,) = program_of("pass", before).own[0].errors
    assert "`qubits` may be a list of any length" in error.message
