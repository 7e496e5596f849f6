"""Wire bundles, circuits and their size, configurations, and theorems."""

import pytest

from notation import goals_text, index, scope_of, type_
from pqr_certificates.printing import Printer
from pqr_kernel import circuits, rules, theorems
from pqr_kernel.errors import RuleError
from pqr_kernel.indices import ONE, ZERO, Free, Num
from pqr_kernel.terms import Cons, Label, Nil, Operation, Pair, UnitValue
from pqr_kernel.types import Wire, WireKind

TOP, NONE = scope_of(), UnitValue()
A, B, C, D, E = map(Label, range(5))
QUBIT, BIT = Wire(WireKind.QUBIT, ZERO), Wire(WireKind.BIT, ZERO)


def refusal(attempt, *given):
    with pytest.raises(RuleError) as refused:
        attempt(*given)
    return refused.value.condition


def test_a_bundle_gives_each_label_the_type_of_its_position():
    scope, goals = scope_of("n", metric="depth"), []
    wires = Pair((NONE, C, Cons(B, Cons(A, Nil()))))
    labels = circuits.bundle(scope, wires, type_("((), Bit{0}, List[k<n] Qubit{k})", scope), goals)
    assert labels == {0: QUBIT, 1: Wire(WireKind.QUBIT, ONE), 2: BIT}
    assert goals_text(goals) == ["length: n = 2"]


@pytest.mark.parametrize(
    ("wires", "written", "condition"),
    [
        (Pair((A, A)), "(Qubit, Qubit)", "label 0 occurs once in a bundle"),
        (Pair((A, B)), "(Qubit, Qubit, ())", "a bundle has the shape of its type"),
        (NONE, "Qubit", "a bundle has the shape of its type"),
        (A, "()", "a bundle has the shape of its type"),
        (Cons(A, B), "List[1] Qubit", "a bundle has the shape of its type"),
    ],
)
def test_refused_bundles(wires, written, condition):
    assert refusal(circuits.bundle, TOP, wires, type_(written, TOP), []) == condition


BORROWING = [  # two ancillas, one after the other, beside a bit
    Operation("QInit0", NONE, C),
    Operation("MCNot", Pair((Cons(C, Nil()), A)), Pair((Cons(D, Nil()), E)), size=1),
    Operation("QDiscard", D, NONE),
    Operation("QInit1", NONE, C),
    Operation("T", C, D),
    Operation("Meas", E, A),
]


@pytest.mark.parametrize(
    ("metric", "size"),
    {
        "width": 3,
        "qubits": 2,
        "bits": 2,
        "gatecount": 3,
        "tcount": 1,
        "depth": 2,
        "tdepth": 1,
        "none": 0,
        "gates(QInit0,QInit1)": 2,
    }.items(),
)
def test_the_size_of_a_circuit(metric, size):
    circuit = circuits.typed(scope_of(metric=metric), {0: QUBIT, 1: BIT}, BORROWING)
    assert circuit.size is Num(size)
    assert {n: wire.kind for n, wire in circuit.outputs.items()} == {0: "Bit", 1: "Bit", 3: "Qubit"}
    assert not circuit.goals


def test_the_identity_is_as_wide_as_its_wires():
    assert circuits.id_(TOP, {0: QUBIT, 1: BIT}).size is Num(2)


@pytest.mark.parametrize(
    ("operation", "condition"),
    [
        (Operation("Copy", A, C), "'Copy' is not a gate"),
        (Operation("T", C, D), "a label is an output of the circuit"),
        (Operation("T", B, C), "a gate is given the kinds of wire that it takes"),
        (Operation("T", A, B), "a gate's outputs are new labels"),
        (Operation("T", A, NONE), "a bundle has the shape of its type"),
        (Operation("CNot", Pair((A, A)), Pair((C, D))), "label 0 occurs once in a bundle"),
    ],
)
def test_refused_operations(operation, condition):
    assert refusal(circuits.typed, TOP, {0: QUBIT, 1: BIT}, [operation]) == condition


def test_a_configuration_leaves_the_outputs_that_its_program_does_not_hold():
    program = rules.return_(rules.lab(TOP, 2, QUBIT))
    circuit = theorems.configuration({0: QUBIT, 1: BIT}, (Operation("T", A, C),), program)
    assert (circuit.outputs, circuit.size) == ({1: BIT}, Num(2))


@pytest.mark.parametrize(
    ("program", "condition"),
    [
        (rules.unit(scope_of("n")), "a configuration has no free index variable"),
        (rules.var(TOP, "q", QUBIT), "a configuration has no free variable"),
        (rules.lab(TOP, 5, QUBIT), "a label is an output of the circuit"),
        (rules.lab(TOP, 0, BIT), "a label has the kind of wire that is asked for"),
    ],
)
def test_refused_configurations(program, condition):
    assert refusal(theorems.configuration, {0: QUBIT}, (), program) == condition


@pytest.mark.parametrize(
    ("metric", "written", "size"),
    [
        ("width", "![5] Qubit", "5"),
        (
            "width",
            "![2](forall[3] n. List[n] Bit -o[7] Circ[9](Qubit, ()))",
            "max(2 + (n+1), 3 + (n+1), 9)",
        ),
        ("gatecount", "![2](forall[n] n. Bit -o[7] Qubit -o[9] ())", "2 + (n+16)"),
    ],
)
def test_a_whole_call_counts_every_stage_and_the_arguments_to_come(metric, written, size):
    top = scope_of(metric=metric)
    scope, call, _ = theorems.stages(top, type_(written, top))
    assert Printer(scope).index(theorems.whole_call(scope, call)) == size


def test_a_theorem_must_prove_its_bound_under_the_limits_of_its_indices():
    from pqr_kernel.extensions import forall

    inner = scope_of("n<9")
    wire = rules.var(inner, "q", QUBIT)
    function = rules.return_(rules.abs_("q", QUBIT, rules.return_(wire)))
    lifted = rules.lift(rules.return_(forall(function, False)))
    theorem = theorems.theorem("f", lifted, index("n", inner))
    assert goals_text(theorem.goals) == ["effect: 1 <= n, given n < 9"]
    assert (theorem.name, theorem.derivation, theorem.scope, theorem.bound) == (
        "f",
        lifted,
        inner,
        Free(0),
    )


def lifted_unit(scope):
    return rules.lift(rules.return_(rules.unit(scope)))


@pytest.mark.parametrize(
    ("derivation", "bound", "condition"),
    [
        (rules.unit(TOP), ZERO, "the premise has a type of the form Bang"),
        (lifted_unit(scope_of("n<0")), ZERO, "a theorem has no free index variable"),
        (
            rules.var(TOP, "f", type_("!Qubit", TOP)),
            ZERO,
            "a theorem has no free variable and no label",
        ),
        (lifted_unit(TOP), Free(0), "every index variable is in scope"),
    ],
)
def test_refused_theorems(derivation, bound, condition):
    assert refusal(theorems.theorem, "f", derivation, bound) == condition
