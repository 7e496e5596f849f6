"""Indices, types, substitution, wire counts and the costs of gates."""

import pytest

from notation import index, scope_of, type_
from pqr.circuits.gates import TABLE, Angle, Gate
from pqr_certificates.metric_names import metric_named
from pqr_certificates.printing import Printer
from pqr_kernel import nodes
from pqr_kernel.errors import LimitError, RuleError, Work
from pqr_kernel.gates import GATES
from pqr_kernel.indices import (
    ONE,
    PLUS,
    ZERO,
    Aggregate,
    Bound,
    Free,
    Num,
    Op,
    Operator,
    Range,
    combine,
    operate,
    over,
)
from pqr_kernel.metrics import count, gate_type
from pqr_kernel.nodes import abstract, instantiate, substitute
from pqr_kernel.scopes import Scope
from pqr_kernel.types import UNIT, Tensor, Wire, WireKind

S, N, M = scope_of("n", "m"), Free(0), Free(1)


@pytest.mark.parametrize(
    ("written", "folded"),
    {
        "n+0": "n", "0+n": "n", "n-0": "n", "0-n": "0 - n", "max(n, 0)": "n", "max(0, n)": "n",
        "max(n, n)": "n", "n*1": "n", "1*n": "n", "n*0": "0", "0*n": "0", "n+n": "n + n",
        "2+3": "5", "2-3": "0", "3-2": "1", "2*3": "6", "7/2": "3", "max(2, 3)": "3", "0/2": "0",
        "sum[k<n] m": "n*m", "max[k<n] m": "max[_<n] m", "max[k<0] k": "0", "max[k<n] 0": "0",
        "sum[k<0] k": "0", "sum[k<n] k": "sum[k<n] k",
        "sum[k<n] sum[j<m] k": "sum[k<n] m*k",
    }.items(),
)  # fmt: skip
def test_only_literals_and_units_are_folded(written, folded):
    assert Printer(S).index(index(written, S)) == folded


def test_many_indices_combine_as_a_balanced_tree():
    assert combine(PLUS, []) is ZERO
    assert combine(PLUS, [N, M, N]) is index("n+m+n", S)
    assert combine(PLUS, [N] * 1024).height == 11


def test_substitution_cannot_capture():
    wider = scope_of("k", "m")
    substituted = substitute(index("max[k<3] k + m", S), {M: N})
    assert Printer(wider).index(substituted) == "max[i<3] (i+k)"
    assert substitute(index("n - m", S), {N: M, M: N}) is index("m - n", S)


def test_abstraction_and_instantiation_count_the_binders_between():
    nested = type_("forall[n, n] i < n. List[k<n+i] List[n+k] Bit", S)
    expected = type_("forall[m, m] i < m. List[k<m+i] List[m+k] Bit", S)
    assert instantiate(abstract(nested, N), M) is expected
    assert instantiate(Op(Operator.PLUS, Bound(0), Bound(2)), N) is Op(Operator.PLUS, N, Bound(1))


@pytest.mark.parametrize(
    ("attempt", "condition"),
    [
        (lambda: Num(-1), "a literal is a natural"),
        (lambda: Free(-1), "a variable's number is a natural"),
        (lambda: operate("**", N, ONE), "an operator is one of the kernel's"),
        (lambda: operate(Operator.POWER, N, M), "a power has a literal base or a literal exponent"),
        (lambda: Op(Operator.POWER, ONE, N), "a power has a literal base or a literal exponent"),
        (lambda: Op(Operator.POWER, N, ONE), "a power has a literal base or a literal exponent"),
        (lambda: operate(Operator.LOG, Num(3), Num(9)), "a logarithm has the base 2"),
        (lambda: S.given(Free(2)), "every index variable is in scope"),
        (lambda: over("min", M, N), "a range is a max or a sum"),
        (lambda: Wire("Trit", ZERO), "a wire is a Qubit or a Bit"),
        (lambda: instantiate(N, Bound(0)), "a substituted index has no loose variable"),
        (lambda: substitute(N, {N: Bound(0)}), "a substituted index has no loose variable"),
        (lambda: abstract(Bound(0), N), "an abstracted node has no loose variable"),
        (lambda: S.extend("i", Free(2)), "every index variable is in scope"),
        (
            lambda: Scope(metric_named("bits"), S, "i", None, None),
            "an index context has one metric",
        ),
        (lambda: metric_named("length"), "'length' is not a metric"),
        (lambda: metric_named("gates()"), "'gates()' is not a metric"),
        (lambda: metric_named("gates(T,CNot)"), "'gates(T,CNot)' is not a metric"),
        (lambda: metric_named("gates(Oracle,T)"), "'gates(Oracle,T)' is not a metric"),
    ],
)
def test_malformed(attempt, condition):
    with pytest.raises(RuleError) as refusal:
        attempt()
    assert str(refusal.value) == condition


def nested(height):
    node = N
    for _ in range(height - 1):
        node = Range(Aggregate.MAX, node, M)
    return node


@pytest.mark.parametrize(
    ("build", "most", "message"),
    [
        (nested, nodes.MAX_NESTING, "an index or a type is nested more than 400 deep"),
        (
            lambda n: Tensor((UNIT,) * (n - 1)),
            nodes.MAX_SIZE,
            "an index or a type has more than 200000 parts",
        ),
        (lambda n: Free(n - 1), nodes.MAX_VARIABLES, "more than 1000 index variables are in scope"),
        (lambda n: Num(1 << n - 1), 4096, "a number has more than 4096 bits"),
    ],
)
def test_limits(build, most, message):
    build(most)
    with pytest.raises(LimitError, match=f"^{message}$"):
        build(most + 1)


def test_work_is_rationed_only_within_a_limit():
    with Work.limited(9):
        substitute(nested(10), {N: ONE})
        with pytest.raises(
            LimitError, match="^the terms are far larger than the text that describes them$"
        ):
            Work.spend(1)
    Work.spend(10**9)
    with Work.limited(3), pytest.raises(LimitError, match="far larger"):
        substitute(Tensor((Wire(WireKind.BIT, N), UNIT)), {N: ONE})


@pytest.mark.parametrize(
    ("metric", "written", "wires"),
    [
        ("width", "((), Nat, !Qubit, Circ(Bit, Bit), List[n] Nat, forall[0, 3] i. ())", "0"),
        ("width", "(Qubit, Bit)", "2"),
        ("qubits", "(Qubit, Bit, Bit)", "1"),
        ("bits", "(Qubit, Bit, Bit)", "2"),
        ("gatecount", "List[n] Qubit", "0"),
        ("width", "List[n] (Qubit, Bit)", "n*2"),
        ("width", "List[k<n] List[k] Bit", "sum[k<n] k"),
        ("width", "(() -o[9, n] (), forall[9, m] i. Bit)", "n + m"),
    ],
)
def test_wire_count(metric, written, wires):
    scope = scope_of("n", "m", metric=metric)
    assert Printer(scope).index(count(scope.metric, type_(written, scope))) == wires


@pytest.mark.parametrize(
    ("metric", "gate", "written"),
    [
        ("width", "QInit0", "Circ[1]((), Qubit)"),
        ("width", "CDiscard", "Circ[1](Bit, ())"),
        ("bits", "Meas", "Circ[1](Qubit, Bit)"),
        ("qubits", "CCNot", "Circ[1]((Bit, Qubit), (Bit, Qubit))"),
        ("gatecount", "QInit0", "Circ[0]((), Qubit)"),
        ("gatecount", "QDiscard", "Circ[0](Qubit, ())"),
        ("gatecount", "Meas", "Circ[1](Qubit, Bit)"),
        ("tcount", "T", "Circ[1](Qubit, Qubit)"),
        ("tcount", "Hadamard", "Circ[0](Qubit, Qubit)"),
        ("depth", "QInit1", "Circ[0]((), Qubit{0})"),
        ("depth", "QDiscard", "Circ[0](Qubit{n}, ())"),
        (
            "depth",
            "CZ",
            "Circ[max(n, m)+1]((Qubit{n}, Qubit{m}), (Qubit{max(n, m)+1}, Qubit{max(n, m)+1}))",
        ),
        ("tdepth", "Hadamard", "Circ[n](Qubit{n}, Qubit{n})"),
        ("tdepth", "T", "Circ[n+1](Qubit{n}, Qubit{n+1})"),
    ],
)
def test_the_cost_of_a_gate(metric, gate, written):
    scope = scope_of("n", "m", metric=metric)
    depths = (N, M)[: len(GATES[gate].inputs)]
    assert gate_type(scope.metric, gate, ZERO, depths) is type_(written, scope)


@pytest.mark.parametrize("name", sorted(GATES.keys() - {"MCNot"}))
def test_the_evaluator_agrees_on_the_wires_of_each_gate(name):
    signature, row = GATES[name], TABLE[name]
    gate = Gate(name, int(signature.has_size), (1, 9)[2 - signature.angle :])
    assert (signature.inputs, signature.outputs) == gate.kinds
    assert (signature.has_size, bool(signature.angle)) == (
        row.has_size,
        row.angle is not Angle.NONE,
    )
    assert signature.clifford == gate._replace(size=2 * gate.size).is_clifford
    assert TABLE.keys() == GATES.keys()
