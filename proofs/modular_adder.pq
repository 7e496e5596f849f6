-- Beauregard's adder (2003) of a constant modulo N, under two controls. It works on the Fourier
-- transform of a number below N. N has n bits, and the register one more, for the sign.
import fourier

-- Adds a/d to a transformed register.
add :: forall m. Nat -o Nat -o List[m] Qubit -o[gatecount: m] List[m] Qubit
add m a d qs = for j < m { phase a (d * nat @(2^(m-j))) &qs[j] }; qs

addIf :: forall m. Nat -o Nat -o (Qubit, List[m] Qubit) -o[gatecount: m] (Qubit, List[m] Qubit)
addIf m a d (control, qs) = for j < m { cphase a (d * nat @(2^(m-j))) &control &qs[j] }; (control, qs)

-- To add this is to subtract a, or to add half of it is to subtract a/2, on m qubits.
negated :: forall m. Nat -o Nat
negated m a = let size = nat @(2^(m+1)) in size - a % size

addIfBoth :: forall m. Nat -o (Qubit, Qubit, List[m] Qubit) -o[gatecount: 3*m + 2] (Qubit, Qubit, List[m] Qubit)
addIfBoth m a (c1, c2, qs) =
  addIf a 2 (&c2, &qs);
  cnot &c1 &c2;
  addIf (negated @m a) 2 (&c2, &qs);
  cnot &c1 &c2;
  addIf a 2 (&c1, &qs);
  (c1, c2, qs)

copySign :: forall n. (List[n+1] Qubit, Qubit) -o[gatecount: (n+1)*(n+2) + 1] (List[n+1] Qubit, Qubit)
copySign n (qs, flag) = inverseFourier &qs; cnot &qs[n] &flag; fourier &qs; (qs, flag)

addModulo :: forall n. Nat -o Nat -o (Qubit, Qubit, List[n+1] Qubit)
  -o[width: n+4, gatecount: 2*n*n + 17*n + 24] (Qubit, Qubit, List[n+1] Qubit)
addModulo n a modulus (c1, c2, qs) =
  let below = force qinit0 in
  addIfBoth a (&c1, &c2, &qs);
  add (negated @(n+1) modulus) 1 &qs;
  copySign (&qs, &below);
  addIf modulus 1 (&below, &qs);
  -- The sum was reduced just when it is now less than a, which puts the flag back to 0.
  addIfBoth (negated @(n+1) a) (&c1, &c2, &qs);
  qnot &below;
  copySign (&qs, &below);
  qdiscard below;
  addIfBoth a (c1, c2, qs)

-- The same on a plain register: b becomes a + b mod N where both controls are 1.
modularAdder :: forall n. forall a. forall modulus. (Qubit, Qubit, List[n+1] Qubit)
  -o[width: n+4, gatecount: 3*n*n + 20*n + 26] (Qubit, Qubit, List[n+1] Qubit)
modularAdder n a modulus (c1, c2, qs) =
  fourier &qs;
  addModulo (nat @(a % modulus)) (nat @modulus) (&c1, &c2, &qs);
  (c1, c2, inverseFourier qs)
