"""What is taken for the circuit that a function really builds. No translation is involved."""

from contextlib import closing

import pytest

from pqr.validation.calling import answer
from pqr.validation.messages import Request, Trouble
from pqr.validation.ownership import tracking
from pqr.validation.points import small_points
from pqr.validation.running import Runner

OPENING = """
from qiskit import QuantumCircuit, converters
from qiskit.circuit import Gate, Parameter
from qiskit.circuit.library import QFTGate, real_amplitudes

def pair():
    part = QuantumCircuit(2, name="cx")
    part.s(0)
    part.cx(0, 1)
    return part
"""
PAIR, BACKWARDS = ["s q2", "cx q2, q0"], ["cx q2, q0", "sdg q2"]


def request(name="f", lengths=(), data=(), **arguments):
    return Request(name, arguments, dict(lengths), data, tuple(arguments.values()), 1)


def reply_of(text, asked):
    names = {}
    with tracking("own.py"):
        exec(compile(OPENING + text, "own.py", "exec"), names)
        return answer(names, "own.py", asked)


def real_of(*lines, result="qc"):
    body = ["qc = QuantumCircuit(3, 2)", *lines, f"return {result}"]
    (real,) = reply_of("def f():\n" + "".join(f"    {line}\n" for line in body), request())
    return real


@pytest.mark.parametrize(
    ("made", "gates"),
    [
        ("pair()", PAIR),
        ("pair().to_gate()", PAIR),
        ("pair().copy().to_instruction().copy()", PAIR),
        ("converters.circuit_to_gate(pair())", PAIR),
        ("pair().inverse()", BACKWARDS),
        ("pair().to_gate().inverse()", BACKWARDS),
        ("pair().to_gate().inverse(annotated=True)", BACKWARDS),
        ("pair().power(2)", PAIR * 2),
        ("pair().to_gate().repeat(2).inverse()", BACKWARDS * 2),
        ("pair().compose(pair())", PAIR * 2),
        ("pair().to_gate().power(2)", ["unitary q2, q0"]),
        ("QFTGate(2)", ["qft q2, q0"]),
        ("QFTGate(2).inverse()", ["qft_dg q2, q0"]),
        ("real_amplitudes(2)", ["RealAmplitudes q2, q0"]),
        ("real_amplitudes(2, reps=0).compose(pair())", ["ry q2", "ry q0", *PAIR]),
    ],
)
def test_only_the_files_own_circuits_are_written_out(made, gates):
    real = real_of(f"qc.append({made}, [2, 0])")
    assert [str(gate) for gate in real.listing.gates] == gates
    assert real.measured["gatecount"] == len(gates)


@pytest.mark.parametrize(("controls", "annotated"), [(1, True), (1, False), (0, False)])
@pytest.mark.parametrize("made", ["pair()", "pair().to_gate()"])
def test_a_controlled_circuit_is_one_gate(made, controls, annotated):
    real = real_of(
        f"qc.append({made}.control({controls}, annotated={annotated}), range({controls + 2}))"
    )
    assert real.measured["gatecount"] == 1


def test_a_circuit_is_still_the_files_own_once_its_parameters_are_bound():
    lines = ["part = pair()", "part.rx(Parameter('a'), 0)", "qc.append(part.to_gate(), [0, 1])"]
    assert real_of(*lines, result="qc.assign_parameters([1])").measured["gatecount"] == 3


@pytest.mark.parametrize("result", ["pair().to_gate()", "(1, pair(), 'text')"])
def test_a_result_that_holds_one_circuit(result):
    assert real_of(result=result).measured == {"qubits": 2, "gatecount": 2, "depth": 2}


@pytest.mark.parametrize("result", ["None", "(pair(), pair())"])
def test_a_result_that_does_not(result):
    assert "not one circuit" in reply_of(f"def f():\n    return {result}", request()).what


def test_a_barrier_aligns_wires_and_is_no_gate():
    real = real_of("qc.h(0)", "qc.barrier()", "qc.h(1)")
    assert real.measured == {"qubits": 3, "gatecount": 2, "depth": 2}


def test_each_gate_of_both_branches_counts():
    lines = ["with qc.if_test((1, 0)) as other:", "    qc.x(2)", "with other:", "    qc.h(0)"]
    real = real_of(*lines)
    assert [str(gate) for gate in real.listing.gates] == ["x q2 if c1", "h q0 if c1"]
    assert real.measured["gatecount"] == 2


def test_a_block_is_never_less_than_qiskit_takes_it_for():
    before, after = ["qc.h(1)"] * 3, ["qc.h(0)"] * 3
    real = real_of(*before, "with qc.if_test((0, 1)):", "    qc.x([0, 1])", *after)
    assert real.measured["depth"] == 7
    assert real_of("with qc.if_test((0, 1)):", "    pass").measured["gatecount"] == 1


@pytest.mark.parametrize(
    ("parameter", "use", "shown"),
    [
        ("x", "qc.rx(int(x[n - 1] == '1'), 0)", "x = '111'"),
        ("x", "qc.rx(x & 1, 0)", "x = 7"),
        ("x: float", "qc.rx(x, 0)", "x = 0.3"),
        ("x", "qc.rx(x[2 * n] / 2, 0)", "x = [1, 1, "),
        ("x", "qc.rx(x[1, 2], 0)", "x = array("),
        ("x: Gate", "qc.append(x, range(n))", "x = Instruction("),
    ],
)
def test_data_is_made_up_until_a_call_works(parameter, use, shown):
    text = f"def f(n, /, {parameter}):\n    qc = QuantumCircuit(n)\n    {use}\n    return qc"
    (real,) = reply_of(text, request(n=3, data=("x",)))
    assert real.made_up.startswith(shown)


def test_a_list_is_made_up_at_its_length():
    text = "def f(xs):\n    return QuantumCircuit(len(xs))"
    assert reply_of(text, request(lengths={"xs": 5}))[0].measured["qubits"] == 5


def test_the_sizes_are_the_least_that_are_admitted():
    points = small_points(["n"], lambda sizes: sizes["n"] >= 40 and sizes["n"] % 2 == 0)
    assert [point["n"] for point in points] == list(range(40, 56, 2))
    points = small_points(["n", "k"], lambda sizes: sizes["k"] < sizes["n"])
    assert points[0] == {"n": 1, "k": 0} and len({str(point) for point in points}) == 30
    assert small_points(["n"], lambda sizes: False) == []


TROUBLES = """
import os, sys, time
from qiskit import QuantumCircuit
print("loading")
def fine(): print("noise"); os.write(1, b"more"); return QuantumCircuit(2)
def leaves(): sys.exit(5)
def crashes(): os.kill(os.getpid(), 9)
def ends(): os._exit(7)
def hangs(): time.sleep(600)
def asks(): input()
def lacks(): import absent_module
if __name__ == "__main__":
    sys.exit(1)
"""


def test_the_process_survives_what_a_function_does(write, tmp_path, capfd):
    expected = {
        "leaves": "called `sys.exit(5)`",
        "crashes": "ended its process, with signal 9",
        "ends": "ended its process, with exit status 7",
        "asks": "raised EOFError",
        "lacks": "No module named 'absent_module'",
        "gone": "is no function once the file has run",
    }
    with closing(Runner(tmp_path / write("random.py", TROUBLES), 60)) as run:
        for name, what in expected.items():
            assert what in run(request(name)).what
        assert run(request("leaves")).line == 6
        run.seconds = 0.1
        assert "took more than 0.1 s" in run(request("hangs")).what
        run.seconds = 60
        assert run(request("fine"))[0].measured["qubits"] == 2
    assert capfd.readouterr() == ("", "")
    assert [path.name for path in tmp_path.iterdir()] == ["random.py"]


@pytest.mark.parametrize(
    ("files", "imports"),
    [
        (["sizes.py", "a-b.py"], "from sizes import N"),
        (["p/__init__.py", "p/q/__init__.py", "p/sizes.py", "p/q/f.py"], "from ..sizes import N"),
    ],
)
def test_a_file_imports_its_neighbours(write, tmp_path, files, imports):
    for name in files:
        write(name, "N = 4")
    write(files[-1], f"{imports}\nimport qiskit\ndef f(): return qiskit.QuantumCircuit(N)")
    with closing(Runner(tmp_path / files[-1], 60)) as run:
        assert run(request())[0].measured["qubits"] == 4


def test_a_file_that_cannot_be_imported(write, tmp_path):
    with closing(Runner(tmp_path / write("f.py", "\nimport absent_module"), 60)) as run:
        trouble, what, line = run(request())
    assert (trouble, line) == (Trouble.NO_IMPORT, 2) and "absent_module" in what
