"""One call, described alike by our evaluator and by the semantics of Model.v."""

import json
import re
from itertools import count
from typing import NamedTuple

from pqr.circuits.call import build_definition
from pqr.circuits.gates import Gate
from pqr.circuits.measure import Measured
from pqr.circuits.values import labels_in
from pqr.coq.metrics import metric_text
from pqr.coq.syntax import list_of
from pqr.coq.terms import term_text
from pqr.coq.types import type_text
from pqr.language.core import Definition
from pqr.report.outcome import bound_of
from pqr_certificates.metric_names import metric_named, weighted
from pqr_kernel.gates import GATES
from pqr_kernel.metrics import BUILT_IN, REVERSIBILITY
from pqr_kernel.theorems import Theorem
from pqr_kernel.types import WireKind

_WEIGHTS = {"Barrier": 2, "Box": 7, "CNot": 2, "Meas": 4, "QDiscard": 5, "QInit1": 1, "T": 3}
_FURTHER = [
    *map(metric_named, ["gates(CNot,QInit0)", "depth(Hadamard,QTerm0,Tdg)"]),
    *[weighted(name, tuple(_WEIGHTS), tuple(_WEIGHTS.values())) for name in ("w", "depth(w)")],
]
METRICS = [*BUILT_IN.values(), *_FURTHER, REVERSIBILITY]
LIMIT = 3000  # of gates, wires and list cells in one call

# Coq prints a list of numbers much faster than a record, and a wire is twice its label, plus 1 for a bit.
_PRELUDE = f"""\
From PQR Require Import Running.Calls.
Set Printing Depth 1000000. Set Printing Width 1000000.
Definition numbers := map (fun w => 2 * label w + N.b2n (same_kind (kind_of w) Bit))%N.
Definition operation_shown (op : operation) :=
  let g := gate_of op in
  let details := map N.of_nat (Nat.b2n (inverted g) :: conditions g :: angle g) in
  (gate_name g, [details; numbers (takes op); numbers (gives op)]).
Definition shown program type sizes :=
  do b <- run_call (100 * 100) program (stages_at type (map N.to_nat sizes) []);
  Some (map (fun m => N.of_nat (measured m b)) {list_of(map(metric_text, METRICS))},
        numbers (inputs_of b), map operation_shown (circuit_of b), numbers (wires (result_of b))).
Open Scope string_scope. Open Scope N_scope.
"""


class Call(NamedTuple):
    title: str
    definition: Definition  # what our evaluator runs
    theorem: Theorem  # whose term Coq runs
    sizes: tuple[int, ...]  # one for each binder of the theorem, even an implicit one


class Description(NamedTuple):
    """Its wires are numbered in the order in which they are made."""

    figures: dict[str, int]
    inputs: list
    operations: list
    outputs: list


def _described(figures, inputs, operations, outputs):
    """A wire that is made is given as its label and its kind, and one that is used as its label."""
    numbers, fresh = {}, count()

    def made(wires):
        numbers.update((label, next(fresh)) for label, _ in wires)
        return [kind for _, kind in wires]

    def used(labels):
        return [numbers.pop(label, "no such wire") for label in labels]

    kinds = made(inputs)
    steps = [(gate, used(taken), made(given)) for gate, taken, given in operations]
    return Description(figures, kinds, steps, used(outputs))


def by_evaluator(call):
    binders = bound_of(call.theorem).binders
    written = [n for n, binder in zip(call.sizes, binders, strict=True) if not binder.implicit]
    circuit, _, result = build_definition(call.definition, tuple(written), LIMIT)
    has_inverse = all(op.gate.has_inverse for op in circuit.operations)
    figures = Measured(circuit, _FURTHER).sizes | {"none": 0, REVERSIBILITY.name: 1 - has_inverse}
    operations = [
        ((g.name, g.angle, g.conditions, g.inverted), taken, [*zip(given, g.kinds[1], strict=True)])
        for g, taken, given in circuit.operations
    ]
    return _described(figures, circuit.inputs.items(), operations, labels_in(result))


def script_of(calls):
    """Each term is defined once, after those that it cites."""
    names, lines = {}, []

    def named(text):
        if text not in names:
            names[text] = f"part_{len(names)}"
            lines.append(f"Definition {names[text]} := {text}.")
        return names[text]

    def term_named(term):
        return named(term_text(term, lambda cited: term_named(cited.value)))

    for call in calls:
        derivation = call.theorem.derivation
        term, type_ = term_named(derivation.term), named(type_text(derivation.type))
        lines.append(f"Eval vm_compute in shown {term} {type_} {list_of(map(str, call.sizes))}.")
    return _PRELUDE + "\n".join(lines) + "\n"


def by_coq(coqc, script):
    """A description for each call of the script, or None where it is stuck."""
    done = coqc(script)
    assert done.returncode == 0, done.stderr
    answers = re.findall(r"^ *= (.*?)^ *: option", done.stdout, re.MULTILINE | re.DOTALL)
    return [None if answer.strip() == "None" else _read(answer) for answer in answers]


def _read(answer):
    as_json = answer.removeprefix("Some").translate(str.maketrans(";()", ",[]"))
    figures, inputs, operations, outputs = json.loads(as_json)

    def with_kinds(wires):
        return [(wire, WireKind.BIT if wire % 2 else WireKind.QUBIT) for wire in wires]

    steps = [
        (
            (name, tuple(angle), conditions, inverted and _marks_inverse(name)),
            taken,
            with_kinds(given),
        )
        for name, ((inverted, conditions, *angle), taken, given) in operations
    ]
    named = {metric.name: figure for metric, figure in zip(METRICS, figures, strict=True)}
    return _described(named, with_kinds(inputs), steps, outputs)


def _marks_inverse(name):
    """Model.v marks even a gate that is its own inverse, which the evaluator leaves as it is."""
    gate = Gate(name, angle=(0,) * GATES[name].angle) if name in GATES else None
    return gate is None or gate.inverse() != gate
