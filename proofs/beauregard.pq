-- Beauregard's order finding (2003) for a modulus of n bits. One control qubit serves for all t bits,
-- since the inverse Fourier transform is semiclassical (Griffiths and Niu, 1996): each bit is measured
-- before the next is begun. The bits read as in shor.pq, and factoring takes t = 2n.
import std.registers
import modular_multiplier
import shor

beauregard :: forall n. forall t. forall a. forall[qubits: 2*n + 3] modulus. List[t] Bit
beauregard n t a modulus =
  let (control, xs, bits) = (force qinit0, one @n, cinitAll @t) in
  for j < t {
    hadamard &control;
    multiplyModulo (squared @(t-1-j) (nat @a) (nat @modulus)) (nat @modulus) (&control, &xs);
    for k < j { when (MakeRinvGate @(j-k+1)) (&bits[k], &control) };
    hadamard &control;
    measInto &control &bits[j];
    when PauliX (&bits[j], &control)
  };
  qterm0 control;
  qdiscardAll xs;
  bits
