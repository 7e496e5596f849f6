from qiskit import QuantumCircuit
from qiskit.circuit.library import QFTGate


# pqr: gatecount <= n*rounds + 3
def Ring(n, secret, rounds=1, closes=True):
    qc = QuantumCircuit(n, 1)
    for _ in range(rounds):
        for i in range(n):
            if secret[i]:
                qc.rzz(0.5, i - 1, i)
    qc.append(QFTGate(n), range(n))
    qc.measure(-1, 0)
    if not closes:
        with qc.if_test((0, 1)):
            qc.x(0)
    return qc
