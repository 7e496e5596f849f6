"""The Coq library has all that the kernel has. These tests read its text, and need no Coq."""

import re

from samples import VALID, lines_of

from pqr.coq.indices import AGGREGATES, SYMBOLS
from pqr_certificates.schema import FORMS
from pqr_kernel.gates import GATES, INVERSES
from pqr_kernel.indices import Aggregate, Comparison, Operator
from pqr_kernel.metrics import BUILT_IN
from support import ROOT

LIBRARY = ROOT / "metatheory"


def sentence(path, start):
    """The text of a definition, from after its first words."""
    return re.search(rf"^{start}\b(.*?)\.\n", (LIBRARY / path).read_text(), re.M | re.S)[1]


def constructors(path, name):
    return re.findall(r"(?:\||:=) *(\w+)", sentence(path, f"Inductive {name}"))


def strings(text):
    return re.findall(r'"(\w+)"', text)


def test_each_rule_is_checked_and_proved_sound():
    steps = FORMS["step"]
    assert {f"by_{form}" for form in steps} == {
        *constructors("Checker/Derivations.v", "derivation")
    }
    proofs = "".join(path.read_text() for path in LIBRARY.glob("Soundness/*.v"))
    assert set(re.findall(r"(?:Lemma|Theorem) (\w+)_rule_sound\b", proofs)) >= set(steps)


def test_each_form_of_index_and_type():
    assert {name.lower() for name in constructors("Model.v", "index")} == set(FORMS["index"])
    types = constructors("Checker/Types.v", "type_expr")
    assert {name[1:].lower() for name in types} == set(FORMS["type"])
    assert {SYMBOLS[each] for each in (*Operator, *Comparison)} == {
        *constructors("Model.v", "symbol")
    }
    assert {AGGREGATES[each] for each in Aggregate} == {*constructors("Model.v", "aggregate")}


def test_each_gate_has_the_same_signature():
    row = r"each \[(.*?)\] \[(.*?)\] \[(.*?)\] (\d+) (\w+) (\w+)"
    rows = re.findall(row, sentence("Model.v", "Definition gates"))
    found = {name: tuple(signature) for names, *signature in rows for name in strings(names)}
    assert found == {
        name: (
            *["; ".join(kind[0] for kind in kinds) for kinds in (gate.inputs, gate.outputs)],
            *[str(field).lower() for field in (gate.angle, gate.has_size, gate.reversible)],
        )
        for name, gate in GATES.items()
    }
    free = strings(sentence("Model.v", "Definition no_gates"))
    assert set(free) == {name for name, gate in GATES.items() if not gate.counts}


def test_each_pair_of_inverses():
    pairs = strings(sentence("Model.v", "Definition inverse_pairs"))
    assert pairs == [name for pair in INVERSES for name in pair]


def test_each_built_in_metric():
    model = (LIBRARY / "Model.v").read_text()
    found = dict(re.findall(r"^Definition (\w+) := (Width|Count|Depth) ", model, re.M))
    assert found == {
        name: "Depth" if metric.is_depth else "Count" if metric.adds_up else "Width"
        for name, metric in BUILT_IN.items()
    }


def test_the_certificates_that_coq_checks_in_ci_use_every_rule_and_fact():
    """A line counts only if a theorem or a choice of facts rests on it, as no other is exported."""
    used = set()
    for path in VALID:
        lines = lines_of(path.read_text())[1:]
        needed = set()
        for line in reversed(lines):
            if line["is"] in ("theorem", "choice") or (line["is"], line["id"]) in needed:
                used.add((line["is"], line["form"]))
                fields = FORMS[line["is"]].get(line["form"], FORMS["choice"]["goal"]).fields
                for field, kind in fields:
                    if kind.rstrip("*") in ("step", "fact"):
                        ids = line[field] if kind.endswith("*") else [line[field]]
                        needed |= {(kind.rstrip("*"), each) for each in ids}
    assert used >= {(table, form) for table in ("step", "fact") for form in FORMS[table]}
