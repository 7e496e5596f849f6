"""Functions that must be translated. A name that ends in `_loosely` need only get a true bound."""

import copy
import functools
import itertools
import math
import random
from math import pi

import numpy as np
from qiskit import AncillaRegister, ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import ParameterVector
from qiskit.circuit.classical import expr
from qiskit.circuit.library import (
    QFT,
    HGate,
    MCXGate,
    QFTGate,
    RZGate,
    XGate,
    efficient_su2,
    n_local,
    real_amplitudes,
    z_feature_map,
    zz_feature_map,
)
from qiskit.synthesis import adder_ripple_c04, synth_qft_full

LAYERS = 3
PAIRS = [(0, 1), (1, 2)]
gates_so_far = 0
last_circuit = None
log = []


def ranges(n):
    qc = QuantumCircuit(n + 2)
    for i in range(n - 1, -1, -2):
        qc.h(i)
    for i in range(-n, 0, 3):
        qc.t(i)
    for i in reversed(range(1, n, 2)):
        qc.cx(i, i + 1)
    return qc


def negative_arithmetic(n):
    qc = QuantumCircuit(2 * n + 5)
    for i in range(n):
        qc.x((i - 3) // 2)
        qc.y((i - 5) % 3)
        qc.z(int((i - 4) / 3))
        qc.s(-(i % -2))
        qc.t(abs(i - 2) + min(i - 3, 1) + max(i - 4, -1) + 2)
    return qc


def rounding(n):
    qc = QuantumCircuit(n + 1)
    qc.x(math.ceil(n / 3))
    qc.x(int(np.floor(n / 2 + 0.5)))
    qc.x(int(n * 0.75))
    qc.x(math.ceil(math.log2(n)))
    qc.x(int(math.log2(n)))
    qc.x(n.bit_length())
    qc.x(n >> 1)
    qc.x(n & 1)
    return qc


def slices(n):
    a, b = QuantumRegister(n, "a"), QuantumRegister(n + 1, "b")
    qc = QuantumCircuit(a, b)
    for q in [*a[1:-1], *b[::-2], *b[-3:], *a[5:2:-1], *(a[:] + b[:])[n // 2 : n + 2]]:
        qc.h(q)
    return qc


def broadcasts(n):
    a, b, c = QuantumRegister(n), QuantumRegister(n), ClassicalRegister(n)
    one = AncillaRegister(1)
    qc = QuantumCircuit(a, one, b, c)
    qc.cx(a, b)
    qc.cz(one, a)
    qc.crz(0.1, b[::-1], one[0])
    qc.reset(a[1:])
    qc.measure(b, c[::-1])
    qc.measure(one[0], c)
    return qc


def zips(n):
    q = QuantumRegister(n)
    qc = QuantumCircuit(q)
    for k, (a, b) in enumerate(zip(q[::2], q[1::2], strict=False), 1):
        qc.cp(pi / k, a, b)
    for a, b in itertools.pairwise(q):
        qc.swap(a, b)
    for a, b in itertools.combinations(range(n), 2):
        qc.rzz(1, a, b)
    for i, gate in itertools.product(range(n), [qc.x, qc.z]):
        gate(i)
    return qc


def comprehensions(n):
    qc = QuantumCircuit(n)
    pairs = [[i, j] for i in range(n) for j in range(i) if (i + j) % 2]
    evens = [j for j in range(n) if j % 2 == 0]
    for pair in pairs:
        qc.cx(*pair)
    qc.x(evens)
    qc.y(evens[-1])
    qc.z(len(evens) - 1)
    return qc


def lists(n):
    qc, order = QuantumCircuit(2 * n + 1), [2 * n]
    for i in range(n):
        order.append(i)
        order += [n + i]
    order.reverse()
    first, *rest = order
    qc.h(order.pop())
    for q in rest:
        qc.cx(first, q)
    return qc


def counters(n):
    qc, k, stride, previous = QuantumCircuit(2**n + n * n), 0, 1, None
    for i in range(n):
        for _ in range(i + 1):
            qc.h(k)
            k += 1
        qc.t(stride)
        stride *= 2
        if previous is not None:
            qc.cx(previous, i)
        previous = i
    qc.x(k - 1)
    return qc


def jumps(n):
    qc = QuantumCircuit(n)
    if n == 1:
        return qc
    for i in range(n):
        if i % 3 == 1:
            continue
        for j in range(n):
            if j >= i:
                break
            qc.cx(j, i)
    for i in range(3):
        if i >= n:
            return qc
        qc.x(i)
    qc.measure_all()
    return qc


def whiles(n):
    qc, i, step, k = QuantumCircuit(n), 0, 1, n - 1
    while i < n - 1:
        qc.cx(i, i + 1)
        i += 2
    while step < n:
        qc.cz(0, step)
        step *= 2
    while k > 0:
        qc.h(k)
        k //= 2
    return qc


def tree(depth):
    qc = QuantumCircuit(1 << depth)
    for level in range(depth):
        for j in range(2**level):
            qc.cx(j, j + (1 << level))
    return qc


def _rotations(circuit, n):
    if n == 0:
        return
    n -= 1
    circuit.h(n)
    for qubit in range(n):
        circuit.cp(pi / 2 ** (n - qubit), qubit, n)
    _rotations(circuit, n)


def tail_call(n):
    qc = QuantumCircuit(n)
    _rotations(qc, n)
    return qc


def ladder(n):
    qc = QuantumCircuit(n)
    for i in range(n - 1):
        qc.cx(i, i + 1)
        qc.t(i)
    return qc


def nesting(n):
    a, b = QuantumRegister(n), QuantumRegister(n)
    qc, inner = QuantumCircuit(a, b), ladder(n)
    qc.append(inner.to_gate(), b[::-1])
    qc.append(inner.inverse().to_instruction(), a)
    qc.compose(ladder(n + 1), [b[0], *a], inplace=True)
    qc.compose(inner.reverse_bits(), front=True, inplace=True)
    qc.compose(inner.power(2), b, inplace=True)
    inner.x(0)
    for _ in range(n):
        qc = qc.compose(inner)
    return copy.deepcopy(qc) & inner.tensor(ladder(1))


def black_boxes(n):
    qc = QuantumCircuit(n + 2)
    qc.append(QFTGate(n).inverse(), range(n))
    qc.append(ladder(n).to_gate().control(1), [n + 1, *range(n)])
    qc.append(ladder(2).to_gate().control(1), [n + 1, 0, n])
    qc.append(MCXGate(n), range(1, n + 2))
    qc.append(RZGate(0.5).control(1), [0, n])
    qc.append(XGate().control(2), [0, n, n + 1])
    qc.append(HGate(), [range(n)])
    qc.mcx([n + 1, *range(n)], n)
    qc.add_register(QuantumRegister(2, "more"))
    qc.mcx([0, 1, 2], 4)
    qc.mcp(0.3, list(range(n)), n)
    return qc


def decomposed(n):
    qc = QuantumCircuit(n)
    qc.append(ladder(n), range(n))
    qc.swap(0, n - 1)
    qc.barrier()
    qc.crz(1, 0, 1)
    return qc.decompose(reps=2)


def library_circuits(n, reps):
    assert reps >= 1
    qc = synth_qft_full(n, approximation_degree=reps, insert_barriers=True)
    qc.compose(synth_qft_full(n, do_swaps=False, inverse=True), inplace=True)
    qc.compose(z_feature_map(n, reps), inplace=True)
    for at, kind in enumerate(["linear", "reverse_linear", "full", "circular", "pairwise"]):
        qc.compose(real_amplitudes(n, kind, reps, parameter_prefix=f"a{at}"), inplace=True)
        qc.compose(zz_feature_map(n, reps, kind).assign_parameters([1] * n), inplace=True)
    return qc.compose(efficient_su2(n, reps=reps, insert_barriers=True))


def conditioned(n):
    q, c = QuantumRegister(n), ClassicalRegister(2)
    qc = QuantumCircuit(q, c)
    for i in range(n):
        qc.measure(i, i % 2)
        with qc.if_test((c[0], 1)) as otherwise:
            qc.x(i)
        with otherwise:
            qc.rz(1, i)
        with qc.if_test((c, 3)):
            qc.p(1, i)
    return qc


def conditioned_blocks_loosely(n):
    q, c = QuantumRegister(n), ClassicalRegister(n)
    qc = QuantumCircuit(q, c)
    qc.measure(q, c)
    with qc.if_test((c, 1)):
        qc.h(q)
    with qc.if_test(expr.logic_not(c[0])):
        qc.x(0)
        qc.x(-1)
    return qc


def _counted(function):
    @functools.wraps(function)
    def wrapper(*arguments, **named):
        global gates_so_far
        qc = function(*arguments, **named)
        gates_so_far += qc.size()
        qc.x(0)
        return qc

    return wrapper


@_counted
def decorated(n, layers=LAYERS):
    global last_circuit
    qc, angles, used = QuantumCircuit(n), ParameterVector("t", n * layers), 0

    def rotate(qubit):
        nonlocal used
        qc.ry(angles[used], qubit)
        used += 1

    for _ in range(layers):
        for qubit in range(n):
            rotate(qubit)
    for a, b in PAIRS:
        qc.cx(a, b)
    last_circuit = qc
    log.append(qc.depth())
    print(f"{qc.name} has {qc.num_qubits} qubits")
    return qc


def two_shapes(n):
    if n % 2:
        qc = QuantumCircuit(n, 1)
        qc.measure(0, 0)
    else:
        qc = QuantumCircuit(QuantumRegister(n))
        qc.add_register(QuantumRegister(2, "extra"))
    qc.h(-1)
    return qc


def related(n, k):
    qc = QuantumCircuit(n)
    for i in range(k):
        qc.x(i)
    return qc


def random_edges_loosely(n):
    qc, edges = QuantumCircuit(n), []
    for i in range(n):
        for j in range(i):
            if random.random() < 0.5:
                edges.append((i, j))
    for i, j in edges:
        qc.cz(i, j)
    return qc


def hidden_bits_loosely(n):
    qc, bits = QuantumCircuit(n + 1), format(random.getrandbits(n + 1) // 2, f"0{n}b")
    for i, bit in enumerate(reversed(bits)):
        if bit == "1":
            qc.cx(i, n)
    return qc


def early_stop_loosely(n):
    qc = QuantumCircuit(n)
    for i in range(n):
        qc.h(i)
        if random.random() < 0.1:
            break
        qc.t(i)
    return qc


def strided_barrier_loosely(n):
    qc = QuantumCircuit(n + 1)
    qc.h(0)
    qc.barrier(qc.qubits[::2])
    qc.h(-1)
    return qc


def after_a_loop(n):
    qc, k = QuantumCircuit(n), 0
    for i in range(n):
        qc.h(k)
        k = (i + 1) % n
    for j in range(k, n):
        qc.x(j)
    return qc


def taking_over_bits(n):
    qc, reading, whole = QuantumCircuit(n), QuantumCircuit(n, n), QFT(n)
    copy.copy(whole).h(0)
    reading.measure(range(n), range(n))
    return qc.compose(whole).compose(reading)


def some_registers(n):
    registers = [QuantumRegister(n)]
    if n > 1:
        registers.append(AncillaRegister(n - 1))
    qc = QuantumCircuit(*registers)
    qc.h(qc.qubits)
    return qc


def measuring_block_loosely(n):
    qc = QuantumCircuit(3, 3)
    for _ in range(n):
        qc.measure(2, 2)
    with qc.if_test((0, 1)):
        qc.measure(0, 1)
        qc.measure(1, 2)
    for _ in range(n):
        qc.measure(2, 1)
    return qc


def maybe_no_control_loosely(n):
    qc = QuantumCircuit(n + 1)
    qc.append(ladder(2).to_gate().control(n - 1), range(n + 1))
    return qc


def chosen_qubits_loosely(n):
    rng, q = np.random.default_rng(), QuantumRegister(n)
    qc, order = QuantumCircuit(q), list(range(n))
    for _ in range(n):
        shuffled = rng.permutation(n)
        for k in range(n // 2):
            qc.append(ladder(2).to_gate(), [int(shuffled[2 * k]), int(shuffled[2 * k + 1])])
    a, b = random.sample(range(n), 2)
    random.shuffle(order)
    qc.cx(a, b)
    qc.h(q[(random.randrange(n) + 1) % n])
    qc.compose(ladder(n), order, inplace=True)
    return qc.to_gate()


def more_library_circuits(n):
    qc = adder_ripple_c04(n, "full")
    qc.compose(adder_ripple_c04(n), inplace=True)
    qc.compose(adder_ripple_c04(n, kind="fixed"), inplace=True)
    qc.compose(n_local(n, ["rx", "h"], ["cz", "rzz"], reps=2, parameter_prefix="a"), inplace=True)
    qc.compose(n_local(n, "ry", "cx", "circular", insert_barriers=True), inplace=True)
    return qc.compose(
        efficient_su2(n, ["rz"], skip_final_rotation_layer=True, parameter_prefix="b")
    )


def chosen_gates_loosely(n):
    qc, gates = QuantumCircuit(n), [XGate(), ladder(1).to_gate(), HGate()]
    for i in range(n):
        random.choice([qc.x, qc.t])(i)
        qc.append(gates[random.randrange(3)], [i])
    return qc
