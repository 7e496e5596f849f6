"""Each form of Python that is understood, against the circuits that Qiskit builds."""

import ast
import os
from functools import partial
from pathlib import Path

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import get_standard_gate_name_mapping

from pqr.checking.program import check_program
from pqr.language.source import Source, read_source
from pqr.runtime.options import Options, within_limits
from pqr.runtime.settings import Settings
from pqr.translation.decomposition import DEFINITIONS
from pqr.translation.gates import CONTROLLED, INVERSES, IRREGULAR_INVERSES, NO_METHOD, STANDARD
from pqr.translation.loading import load_program
from pqr.validation.calling import answer
from pqr.validation.functions import Validation
from pqr.validation.ownership import tracking

FILE = Path(__file__).with_name("understood.py")
FUNCTIONS = [each.name for each in ast.parse(FILE.read_text()).body if hasattr(each, "args")]
NAMES = [name for name in FUNCTIONS if not name.startswith("_")]
GATES = get_standard_gate_name_mapping()


@pytest.fixture(scope="module")
def program():
    with within_limits():
        return load_program(read_source(FILE), Settings())


def validated(program, name, panel=None, metrics=()):
    (definition,) = [each for each in program.own if each.name == name]
    assert not definition.errors
    theorems, names, file = [], {}, program.source.name
    if panel:
        report = check_program(program, Options(metrics=metrics), panel, [definition]).report
        assert report.proved, str(report)
        theorems = report.theorems
    exec(compile(program.source.text, file, "exec"), names)
    with within_limits(), tracking(file):
        call = partial(answer, names, file)
        found = Validation(
            program.source, definition, program.functions[name], theorems, call
        ).run()
    assert not [*map(str, found.diagnostics)]
    assert len(found.compared) >= 3
    return found


@pytest.mark.parametrize("name", [name for name in NAMES if not name.endswith("_loosely")])
def test_it_has_qiskits_gates(program, name):
    assert validated(program, name).is_exact


@pytest.mark.parametrize("name", [name for name in NAMES if name.endswith("_loosely")])
def test_it_is_within_its_bounds(program, panel, name):
    found = validated(program, name, panel)
    assert not found.is_exact
    assert found.bounds.keys() == {"qubits", "gatecount", "depth"}


@pytest.mark.long
@pytest.mark.parametrize("name", NAMES)
def test_it_is_proved_never_to_raise(program, panel, name):
    assert validated(program, name, panel, ["gatecount"]).bounds


def test_its_text_stays_the_same(program):
    """Released certificates are compared with it."""
    frozen = FILE.parent.parent / "frozen" / "understood.pq"
    if os.environ.get("RENEW_GOLDEN"):
        frozen.write_text(program.text)
    assert program.text == frozen.read_text()


def test_every_standard_gate_has_its_method_with_its_parameters():
    lines = []
    for name, gate in STANDARD.items():
        angles, qubits = ["1"] * len(gate.angles), [f"n + {k}" for k in range(len(gate.qubits))]
        named = map("{}={}".format, [*gate.angles, *gate.qubits], [*angles, *qubits])
        lines += [f"qc.{name}({', '.join(named)})"] * (name not in NO_METHOD)
        module = "circuit" if name in ("reset", "delay") else "circuit.library"
        made = f"qiskit.{module}.{gate.class_name}({', '.join(angles)})"
        lines.append(f"qc.append({made}, [{', '.join(qubits[::-1])}])")
    body = "".join(f"    {line}\n" for line in lines)
    head = "import qiskit.circuit.library\ndef all_gates(n):\n    qc = qiskit.QuantumCircuit(n + 4)"
    text = f"{head}\n{body}    return qc"
    with within_limits():
        assert validated(load_program(Source("gates.py", text), Settings()), "all_gates").is_exact


@pytest.mark.parametrize("name", DEFINITIONS)
def test_a_definition_is_qiskits(name):
    circuit = QuantumCircuit(GATES[name].num_qubits)
    circuit.append(GATES[name], circuit.qubits)
    real = [
        (each.name, [circuit.find_bit(q).index for q in each.qubits])
        for each in circuit.decompose()
    ]
    assert real == DEFINITIONS[name]


def test_inverses_and_controls_have_qiskits_names():
    unitary = STANDARD.keys() & GATES.keys() - IRREGULAR_INVERSES - {"reset", "delay"}
    assert {name: GATES[name].inverse().name for name in unitary} == {
        name: INVERSES.get(name, name) for name in unitary
    }
    assert {name: GATES[name].control(1, annotated=False).name for name in CONTROLLED} == CONTROLLED
