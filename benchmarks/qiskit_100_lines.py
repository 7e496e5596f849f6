"""One function of 100 lines: it prepares two registers, adds them, evolves the sum and estimates a phase."""

from math import pi

from qiskit import AncillaRegister, ClassicalRegister, QuantumCircuit, QuantumRegister


def experiment(n, pattern, angles, steps=2):
    if n < 2:
        raise ValueError("the registers need two qubits each")
    a = QuantumRegister(n, "a")
    b = QuantumRegister(n, "b")
    carry = AncillaRegister(1, "carry")
    flag = AncillaRegister(1, "flag")
    result = ClassicalRegister(n, "result")
    check = ClassicalRegister(1, "check")
    qc = QuantumCircuit(a, b, carry, flag, result, check)
    used = 0

    # A basis state in one register, and an entangled one in the other.
    for i in range(n):
        if pattern[i] == "1":
            qc.x(a[i])
    qc.h(b[0])
    for i in range(1, n):
        qc.cx(b[i - 1], b[i])
    qc.barrier()

    def majority(x, y, z):
        qc.cx(z, y)
        qc.cx(z, x)
        qc.ccx(x, y, z)

    def unmajority(x, y, z):
        qc.ccx(x, y, z)
        qc.cx(z, x)
        qc.cx(x, y)

    # Add a to b.
    majority(carry[0], b[0], a[0])
    for i in range(n - 1):
        majority(a[i], b[i + 1], a[i + 1])
    qc.cx(a[-1], flag[0])
    for i in reversed(range(n - 1)):
        unmajority(a[i], b[i + 1], a[i + 1])
    unmajority(carry[0], b[0], a[0])
    qc.barrier()

    # Trotter steps of a chain, on the sum.
    for _ in range(steps):
        for qubit in b:
            qc.rx(angles[used], qubit)
            used += 1
            qc.rz(angles[used], qubit)
            used += 1
        for i in range(0, n - 1, 2):
            qc.cx(b[i], b[i + 1])
            qc.rz(angles[used], b[i + 1])
            qc.cx(b[i], b[i + 1])
        for i in range(1, n - 1, 2):
            qc.cx(b[i], b[i + 1])
            qc.rz(angles[used], b[i + 1])
            qc.cx(b[i], b[i + 1])
        used += 1
    qc.barrier()

    # Mark the state of all ones.
    qc.x(flag)
    qc.h(flag)
    qc.mcx(b[:], flag[0])
    qc.h(flag)
    qc.x(flag)
    qc.barrier()

    # Reuse the first register, to count in.
    for qubit in a:
        qc.reset(qubit)
        qc.h(qubit)
    power = 1
    for qubit in a:
        qc.cp(angles[0] * power, qubit, flag[0])
        power *= 2
    qc.barrier()

    # The inverse Fourier transform.
    for i in range(n // 2):
        qc.swap(a[i], a[n - 1 - i])
    for target in range(n):
        for control in range(target):
            angle = -pi / 2 ** (target - control)
            qc.cp(angle, a[control], a[target])
        qc.h(a[target])
    qc.barrier()

    # Read it out, and clear the flag.
    qc.measure(a, result)
    qc.measure(flag, check)
    with qc.if_test((check[0], 1)):
        qc.x(flag[0])
    for qubit in b:
        qc.sdg(qubit)
        qc.h(qubit)
    qc.name = f"experiment-{n}"
    qc.metadata = {"angles": used}
    print(f"{qc.name} uses {used} angles")

    return qc
