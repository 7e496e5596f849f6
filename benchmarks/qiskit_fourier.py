"""The Fourier transform, as in the README but with no claim."""

from math import pi

from qiskit import QuantumCircuit


def qft(n, swaps=True):
    qc = QuantumCircuit(n)
    for target in range(n):
        qc.h(target)
        for control in range(target + 1, n):
            qc.cp(pi / 2 ** (control - target), control, target)
    if swaps:
        for i in range(n // 2):
            qc.swap(i, n - 1 - i)
    return qc
